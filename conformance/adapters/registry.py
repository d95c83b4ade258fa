"""Find the adapter that reaches a target: a built-in kind, or a plugin."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from conformance.adapters.base import Adapter, Target
from conformance.adapters.kinds import built_in_kinds, kinds_that_discover, needs_discovery
from conformance.errors import CalculatorError, OilcertError, suggest
from conformance.text import Text

if TYPE_CHECKING:
    from conformance.files.yaml_tree import Node

GROUP = "oilcert.adapters"

_MANIFESTS = {".yaml", ".yml"}
_RESERVED = {"command", "http", "library", "log", "modbus", "python", "sheet", "workbook"}
"""The kinds of release 1.0.0. A plugin may be older than any other built-in kind, so it keeps its name."""
_NO_ADAPTER_LINE = Text(
    'a manifest needs the line "adapter: NAME", with one of: {names}.',
    "в манифесте нужна строка «adapter: ИМЯ» с одним из имён: {names}.",
)
_UNKNOWN_ADAPTER = Text('there is no adapter "{name}". {advice}', "адаптера «{name}» нет. {advice}")
_UNLOADABLE = Text(
    'The adapter "{name}" ({opener}) cannot be loaded: {error}.',
    "Не удаётся загрузить адаптер «{name}» ({opener}): {error}.",
)
_UNKNOWN_FILE = Text(
    "{name} is no Python file, manifest or sheet. If it is a program, run: oilcert run -- {name}",
    "{name} — не файл Python, не манифест и не бланк. Если это программа, выполните: oilcert run -- {name}",
)
_NOT_FOUND = Text('There is no file or module "{name}".', "Нет файла или модуля «{name}».")


def resolve(target: Target) -> tuple[str, Callable[[], Adapter]]:
    """The adapter's name, and a function that opens one copy of the calculator."""
    if not target.command and Path(target.name).suffix.lower() in _MANIFESTS:
        from conformance.files.yaml_tree import load_yaml

        target = replace(target, manifest=target.manifest or load_yaml(Path(target.name)))
    name, opener = _named_in(target.manifest) if target.manifest else _without_manifest(target)
    _refuse_misplaced_options(name, target)
    try:
        open_adapter: Callable[[Target], Adapter] = resolve_name(opener)
    except OilcertError:
        raise
    except Exception as error:
        raise CalculatorError(_UNLOADABLE.format(name=name, opener=opener, error=error)) from error
    return name, partial(_opened, open_adapter, target)


def _opened(open_adapter: Callable[[Target], Adapter], target: Target) -> Adapter:
    try:
        return open_adapter(target)
    except OilcertError as error:
        # A heading or a file that is not found may have lost its end to a comment.
        cuts = list(target.manifest.cuts()) if target.manifest else []
        if not cuts or any(cut.en.partition(": ")[2] in error.text.en for cut in cuts):
            raise
        kind = CalculatorError if isinstance(error, CalculatorError) else OilcertError
        raise kind(Text.verbatim("\n").join([error.text, *cuts[:3]])) from error


def _named_in(manifest: "Node") -> tuple[str, str]:
    """The adapter's name and its opener."""
    from conformance.files.yaml_tree import fold

    key = manifest.at("adapter")
    typed = key.value if key is not manifest and isinstance(key.value, str) else None
    openers = {name: kind.opener for name, kind in built_in_kinds().items()}
    if typed not in _RESERVED:
        # Only now, since it reads the metadata of every installed package.
        from importlib.metadata import entry_points

        plugins = (item for item in entry_points(group=GROUP) if item.name not in _RESERVED)
        openers |= {item.name: f"{item.module}:{item.attr or ''}" for item in plugins}
    if typed is None:
        raise key.error(_NO_ADAPTER_LINE.format(names=", ".join(sorted(openers))))
    name = typed if typed in openers else fold(typed)
    if name not in openers:
        raise key.error(_UNKNOWN_ADAPTER.format(name=typed, advice=suggest(name, sorted(openers))))
    return name, openers[name]


def _without_manifest(target: Target) -> tuple[str, str]:
    kinds = built_in_kinds().values()
    suffix = "" if target.command else Path(target.name).suffix.lower()
    for kind in [kind for kind in kinds if suffix in kind.suffixes] or [kind for kind in kinds if kind.takes(target)]:
        return kind.name, kind.opener
    if not target.command and os.path.exists(target.name) and kinds_that_discover(Path(target.name)):  # noqa: PTH110
        raise OilcertError(needs_discovery(target.name))
    raise OilcertError((_UNKNOWN_FILE if Path(target.name).is_file() else _NOT_FOUND).format(name=target.name))


def _refuse_misplaced_options(name: str, target: Target) -> None:
    options = {kind.name: kind.own_options for kind in built_in_kinds().values() if kind.own_options}
    for group in options.values():
        if group != options.get(name) and any(getattr(target, field) for field in group.fields):
            raise OilcertError(group.misplaced.format(name=target.name))

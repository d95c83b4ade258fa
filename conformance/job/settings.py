"""Settings from `oilcert.toml` or `[tool.oilcert]`, under whatever the caller gives."""

import os
import shlex
import stat
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from msgspec import Struct, field
from msgspec.structs import replace

from conformance.adapters.base import DEFAULT_TIMEOUT
from conformance.data.record import ErrataPolicy, Level
from conformance.errors import OilcertError, suggest
from conformance.files.decoding import MEBIBYTE, read_text
from conformance.reports import FILE_NAMES
from conformance.runner.run import Settings
from conformance.text import Language

if TYPE_CHECKING:
    from conformance.files.yaml_tree import Node

OWN_FILE, PROJECT_FILE = "oilcert.toml", "pyproject.toml"
MAX_BYTES = MEBIBYTE // 2

_NEVER_IN_A_FILE = {
    "allow_writes": "consent to write to equipment cannot come from a file. Give --allow-writes on the command line.",
    "update_baseline": "a gate that refreshed its own baseline would always pass. Give --update-baseline by hand.",
}


class Options(Struct, kw_only=True):
    """What a settings file may hold. An empty text means that there is none."""

    version: Literal[1] = 1
    """Of this format."""
    target: str = ""
    command: tuple[str, ...] | str = ()
    standards: tuple[str, ...] = ()
    ops: tuple[str, ...] = ()
    level: Level = "standard"
    seed: int | Literal["fresh"] = 0
    errata: ErrataPolicy = "corrected"
    timeout: float = DEFAULT_TIMEOUT
    jobs: int = 1
    baseline: str = ""
    out: str = ""
    formats: tuple[str, ...] = ("html",)
    lang: Language = "en"
    details: str = ""
    identify: tuple[str, ...] = ()
    python: str = ""
    coverage: bool = False
    worksheet: str = ""
    tolerances: dict[str, float] = field(default_factory=dict)
    resolution: dict[str, float] = field(default_factory=dict)
    input_resolution: dict[str, float] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    def overridden(self, given: Mapping[str, Any]) -> "Options":
        """A table is overridden name by name; any other value, whole."""
        changes = {}
        for key, value in given.items():
            usual = getattr(self, key)
            changes[key] = usual | dict(value) if isinstance(usual, dict) else value
        return replace(self, **changes)

    def relative_to(self, folder: Path) -> "Options":
        """With its files taken from `folder`. The calculator is not among them: it is started there."""

        def placed(name: str) -> str:
            return name and str(folder / Path(name.replace("\\", "/")).expanduser())

        is_path = "/" in self.python.replace("\\", "/")
        return replace(
            self,
            baseline=placed(self.baseline),
            out=placed(self.out),
            details=placed(self.details),
            identify=tuple(map(placed, self.identify)),
            # A bare name is looked up on PATH.
            python=os.fspath(Path(placed(self.python)).absolute()) if is_path else self.python,
        )


@dataclass(frozen=True)
class SettingsFile:
    path: Path
    options: Options


def find_settings(folder: Path) -> SettingsFile | None:
    """The nearest settings, from `folder` up to the root of its repository."""
    for place in _upwards(folder):
        for path in (place / OWN_FILE, place / PROJECT_FILE):
            if os.path.isfile(path) and (found := _read(path)):  # noqa: PTH113 (False where access is denied)
                return found
    return None


def read_settings(path: Path) -> SettingsFile:
    if found := _read(path):
        return found
    raise OilcertError(f"{path} has no [tool.oilcert] table.")


def _upwards(folder: Path) -> Iterator[Path]:
    here = Path.cwd()
    start = folder.absolute()
    for place in (start, *start.parents):
        # Anybody may leave a file in a shared folder such as /tmp, and settings name a program to run.
        if place != start and place.stat().st_mode & stat.S_ISVTX:
            return
        yield place.relative_to(here) if place.is_relative_to(here) else place
        if (place / ".git").exists():
            return


def _read(path: Path) -> SettingsFile | None:
    text = read_text(path, MAX_BYTES)
    shared = path.name.lower() == PROJECT_FILE
    # Another tool's project file is not ours to find fault with.
    if shared and "oilcert" not in text:
        return None

    from conformance.files.toml_tree import toml_table
    from conformance.files.yaml_schema import convert

    table = toml_table(text, path, "tool", "oilcert")
    if not shared:
        whole = toml_table(text, path)
        if whole and not (table and isinstance(whole.value, dict) and len(whole.value) == 1):
            table = whole
    if table is None:
        return None
    _normalise_keys(table)
    options = convert(table, Options)
    _check(options, table)
    options.target = options.target.replace("\\", "/")
    if isinstance(options.command, str):
        options.command = _words(options.command, table.at("command"))
    return SettingsFile(path, options.relative_to(path.parent))


def _normalise_keys(table: "Node") -> None:
    """Keys may be written with hyphens, as the flags are."""
    if not isinstance(table.value, dict):
        return
    entries: dict[str, Node] = {}
    for key, child in table.value.items():
        name = key.lower().replace("-", "_")
        if name in _NEVER_IN_A_FILE:
            raise child.error(_NEVER_IN_A_FILE[name])
        if name in entries:
            raise child.error(f'"{key}" is given twice. Keep one.')
        if name in ("formats", "standards", "ops") and isinstance(child.value, str):
            child.value = [type(child)(word, child.path, child.line) for word in child.value.replace(",", " ").split()]
        entries[name] = child
    table.value = entries


def _check(options: Options, table: "Node") -> None:
    """What the run would refuse later, refused here with its line."""
    if options.target and options.command:
        raise table.at("command").error('name the calculator once: as "target" or as "command".')
    for name in options.formats:
        if name not in FILE_NAMES:
            raise table.at("formats").error(f'there is no report format "{name}". {suggest(name, FILE_NAMES)}')
    parts: list[tuple[Node, dict[str, Any]]] = [
        (table.at(key), {key: getattr(options, key)}) for key in ("standards", "ops", "seed", "timeout", "jobs")
    ]
    parts += [(table.at("tolerances", op), {"tolerances": {op: limit}}) for op, limit in options.tolerances.items()]
    for node, part in parts:
        try:
            Settings(**part)
        except OilcertError as error:
            raise node.error(str(error)) from error


def _words(command: str, node: "Node") -> tuple[str, ...]:
    """Split at spaces outside quotes. A backslash is part of a Windows path, and escapes nothing."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        return tuple(lexer)
    except ValueError as error:
        raise node.error('a quote in "command" is not closed. Write it as a list: ["program", "argument"].') from error

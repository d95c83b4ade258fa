"""Find the plugin that reaches a target."""

import re
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import entry_points
from pathlib import Path

from conformance.adapters.base import Adapter, Target
from conformance.errors import CalculatorError, OilcertError, suggest

GROUP = "oilcert.adapters"

_PYTHON = re.compile(r"(?is).+\.pyw?(:[\w.]+)?")
_MODULE = re.compile(r"[^\W\d]\w*(\.\w+)*(:[\w.]+)?")
_SHEETS = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}
_MANIFESTS = {".yaml", ".yml"}
_LIBRARIES = {".so", ".dll", ".dylib"}


def resolve(target: Target) -> tuple[str, Callable[[], Adapter]]:
    """The plugin's name, and a function that opens one copy of the calculator."""
    plugins = {plugin.name: plugin for plugin in entry_points(group=GROUP)}
    suffix = Path(target.name).suffix.lower()
    if not target.command and suffix in _MANIFESTS:
        from conformance.files.yaml_tree import fold, load_yaml

        manifest = load_yaml(Path(target.name))
        key = manifest.at("adapter")
        if key is manifest or not isinstance(key.value, str):
            raise key.error(f'a manifest needs the line "adapter: NAME", with one of: {", ".join(sorted(plugins))}.')
        kind = key.value if key.value in plugins else fold(key.value)
        if kind not in plugins:
            raise key.error(f'there is no adapter "{key.value}". {suggest(kind, sorted(plugins))}')
        target = replace(target, manifest=manifest)
    else:
        kind = _kind_by_name(target, suffix)
    if kind != "python" and (target.python or target.coverage):
        raise OilcertError(f"--python and --coverage are for Python calculators, and {target.name} is none.")
    if kind != "sheet" and (target.columns or target.worksheet):
        raise OilcertError(f"--column and --worksheet are for a sheet or log file, and {target.name} is none.")
    if kind not in plugins:
        raise OilcertError(
            f'The adapter "{kind}" is not registered. Install oilcert with pip, and do not just copy it.'
        )
    try:
        open_adapter: Callable[[Target], Adapter] = plugins[kind].load()
    except OilcertError:
        raise
    except Exception as error:
        raise CalculatorError(f'The adapter "{kind}" ({plugins[kind].value}) cannot be loaded: {error}.') from error
    return kind, lambda: open_adapter(target)


def _kind_by_name(target: Target, suffix: str) -> str:
    if target.command:
        return "command"
    if suffix in _SHEETS:
        return "sheet"
    if _PYTHON.fullmatch(target.name):
        return "python"
    if suffix in _LIBRARIES:
        raise OilcertError(f"A shared library needs a manifest that describes {target.name}: see oilcert init --help.")
    if Path(target.name).is_file():
        raise OilcertError(
            f"{target.name} is no Python file, manifest or sheet. If it is a program, run: oilcert run -- {target.name}"
        )
    if not _MODULE.fullmatch(target.name):
        raise OilcertError(f'There is no file or module "{target.name}".')
    return "python"

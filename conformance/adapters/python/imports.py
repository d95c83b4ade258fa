"""Which of the modules in this process a calculator's module imports, since here they are mixed with the caller's."""

import ast
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType

from conformance.adapters.process.loaded import own_modules
from conformance.adapters.process.worker import module_files


def imported_by(module: ModuleType, runtime_homes: list[Path]) -> set[str]:
    """Their names, by the import statements. Of an installed package, all that is loaded counts."""
    found: set[str] = set()
    waiting = [module]
    while waiting:
        for name in set(_imports(waiting.pop())) & sys.modules.keys() - found:
            found.add(name)
            for path in own_modules(module_files([name]), runtime_homes):
                if {"site-packages", "dist-packages"} & {*path.parts}:
                    found.update(other for other in list(sys.modules) if other.startswith(name + "."))
                else:
                    waiting.append(sys.modules[name])
    return found


def _imports(module: ModuleType) -> Iterator[str]:
    with suppress(OSError, SyntaxError, ValueError, ImportError):
        for node in ast.walk(ast.parse(Path(getattr(module, "__file__", None) or "").read_bytes())):
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), module.__package__)
                names = [f"{source}.{alias.name}" for alias in node.names]
            else:
                continue
            # Importing a.b.c runs a and a.b too.
            yield from (name.rsplit(".", cut)[0] for name in names for cut in range(name.count(".") + 1))

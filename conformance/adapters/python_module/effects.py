"""Whether Python code writes a file, or uses a device or the network, as far as its source tells."""

import ast
import re
from collections.abc import Iterator
from functools import lru_cache

from conformance.adapters.python_module.source import Function, Source, last_name

_MODULES = re.compile(
    r"shutil|subprocess|socket|serial|requests|urllib3?|httpx?|aiohttp|sqlite3|smtplib|ftplib|paho|pyodbc|psycopg2?"
    r"|pyvisa|usb|opcua|asyncua|snap7|(?i:\w*modbus\w*)"
)
_WRITES = {"write_text", "write_bytes", "unlink", "rmdir", "system", "to_csv", "to_excel"}


def reaches_out(function: Function, source: Source) -> bool:
    """Itself, or through the functions and constructors that it calls. Reading a file of constants does not count."""
    imported, by_name = _index(source)
    waiting, seen = [function], {function}
    while waiting:
        for node in ast.walk(waiting.pop()):
            if isinstance(node, ast.Name) and node.id in imported:
                return True
            if isinstance(node, ast.Call):
                if _writes(node):
                    return True
                called = set(by_name.get(last_name(node.func), ())) - seen
                seen |= called
                waiting += called
    return False


@lru_cache(maxsize=1)
def _index(source: Source) -> tuple[set[str], dict[str, list[Function]]]:
    """The names that stand for those modules, and what a call of each name may run."""
    imported: set[str] = set()
    by_name: dict[str, list[Function]] = {}
    for node in (node for tree in source.trees for node in ast.walk(tree)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            imported.update(_bound_to_modules(node))
        elif isinstance(node, Function):
            by_name.setdefault(node.name, []).append(node)
        elif isinstance(node, ast.ClassDef) and (start := source.methods(node).get("__init__")):
            by_name.setdefault(node.name, []).append(start)
    # Such as `port = serial.Serial("COM1")`.
    imported |= {
        name
        for name, value in source.variables.items()
        if value and any(isinstance(node, ast.Name) and node.id in imported for node in ast.walk(value))
    }
    return imported, by_name


def _bound_to_modules(statement: ast.Import | ast.ImportFrom) -> Iterator[str]:
    for alias in statement.names:
        module = statement.module or "" if isinstance(statement, ast.ImportFrom) else alias.name
        if _MODULES.fullmatch(module.partition(".")[0]):
            yield alias.asname or alias.name.partition(".")[0]


def _writes(call: ast.Call) -> bool:
    if last_name(call.func) != "open":
        return last_name(call.func) in _WRITES
    arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
    return any(isinstance(each, ast.Constant) and re.fullmatch(r"[wax][bt+]*", str(each.value)) for each in arguments)

"""Load a shared library and call it. This runs in the child process, on Python 3.8 and the standard library alone."""

from __future__ import annotations

import ctypes
import faulthandler
import sys
from pathlib import Path
from typing import Any, Callable

# No calculation ends in these bytes: they are a NaN with a payload, or an absurd integer.
_UNTOUCHED = b"\xa5\xa5\xa5\xff\xa5\xa5\xf5\xff\xff\xff\xa5\xa5\xa5\xa5\xa5\xa5"


class LibraryError(Exception):
    """A code and its values, like `Refusal` of the worker that this file runs in."""

    def __init__(self, code: str, **values: Any) -> None:
        super().__init__(code, values)
        self.oilcert_refusal = [code, values]


def c_type(name: str) -> Any:
    return None if name == "void" else getattr(ctypes, "c_" + name)


def limits(name: str) -> tuple[int, int]:
    """Of an integer type."""
    kind = c_type(name)
    size = 2 if name == "bool" else 1 << 8 * ctypes.sizeof(kind)
    return (-size // 2, size // 2 - 1) if kind(-1).value == -1 else (0, size - 1)


class _Call:
    """One function, with a cell for each of its arguments."""

    def __init__(self, library: ctypes.CDLL, plan: dict[str, Any]) -> None:
        self._plan = plan
        self._cells = [self._cell(parameter) for parameter in plan["parameters"]]
        pairs = list(zip(plan["parameters"], self._cells))
        self._arguments = [ctypes.pointer(cell) if self._by_pointer(item) else cell for item, cell in pairs]
        # Whatever the library may write to starts every call alike.
        self._fresh = [(cell, bytes(cell)) for item, cell in pairs if self._by_pointer(item)]
        self._inputs = [
            (item["input"], cell, dict(item["codes"]), None if isinstance(cell.value, float) else limits(item["type"]))
            for item, cell in pairs
            if item["input"]
        ]
        self._messages = [cell for item, cell in pairs if item["buffer"]]
        self._result = None if plan["result"] is None else self._cells[plan["result"]]
        self._status = None if plan["status"] is None else self._cells[plan["status"]]
        self._untouched = None
        if self._result is not None and not plan["parameters"][plan["result"]]["input"]:
            self._untouched = _UNTOUCHED[: ctypes.sizeof(self._result)]
            self._fresh.append((self._result, self._untouched))
        convention = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE) if plan["stdcall"] else ctypes.CFUNCTYPE
        try:
            self._function = convention(c_type(plan["returns"]), *map(type, self._arguments))((plan["symbol"], library))
        except AttributeError:
            raise LibraryError("no_function", symbol=plan["symbol"]) from None

    @staticmethod
    def _by_pointer(parameter: dict[str, Any]) -> bool:
        return bool(parameter["pointer"]) and not (parameter["fixed"] and parameter["constant"] is None)

    @staticmethod
    def _cell(parameter: dict[str, Any]) -> Any:
        constant = parameter["constant"]
        if parameter["buffer"] or isinstance(constant, str):
            return ctypes.create_string_buffer(parameter["buffer"] or constant.encode("utf-8"))
        if parameter["fixed"] and constant is None:
            return ctypes.c_void_p()
        return c_type(parameter["type"])(constant or 0)

    def __call__(self, **inputs: float) -> Any:
        for cell, content in self._fresh:
            ctypes.memmove(ctypes.byref(cell), content, len(content))
        for name, cell, codes, whole in self._inputs:
            value = codes.get(inputs[name], inputs[name])
            if whole and not whole[0] <= value <= whole[1]:
                raise LibraryError("does_not_fit", name=name, value=str(value))
            cell.value = round(value) if whole else value
        returned = self._function(*self._arguments)
        if self._plan["checked"]:
            self._check(int(returned if self._status is None else self._status.value))
        if self._result is None:
            return returned
        if bytes(self._result) == self._untouched:
            raise LibraryError("no_result", symbol=self._plan["symbol"])
        return self._result.value

    def _check(self, status: int) -> None:
        plan = self._plan
        if status != 0 if plan["ok"] is None else status in plan["ok"]:
            return
        words = [dict(plan["errors"]).get(status), *(_decoded(cell.value) for cell in self._messages)]
        meaning = "".join(f": {part}" for part in words if part)
        raise LibraryError("status", symbol=plan["symbol"], status=status, meaning=meaning)


def _decoded(message: bytes) -> str:
    try:
        text = message.decode("utf-8")
    except UnicodeDecodeError:
        text = message.decode("cp1251", "replace")
    return " ".join(text.split())[:200]


def _load(path: Path, mode: int) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(str(path), mode)
    except OSError as error:
        absent = isinstance(error, FileNotFoundError)
        raise LibraryError(
            "unloadable", file=str(path), error=str(error), absent=absent, python=sys.executable
        ) from None


def open_library(
    file: str, dependencies: list[str], setup: list[dict[str, Any]], calls: dict[str, dict[str, Any]]
) -> dict[str, Callable[..., Any]]:
    """A function for each operation, in the library's own units."""
    # After a crash in C, Python's own stack tells the user nothing.
    faulthandler.disable()
    for dependency in dependencies:
        _load(Path(dependency), ctypes.RTLD_GLOBAL)
    library = _load(Path(file), ctypes.RTLD_LOCAL)
    functions: dict[str, Callable[..., Any]] = {op: _Call(library, plan) for op, plan in calls.items()}
    for plan in setup:
        call = _Call(library, plan)
        call()
        # The library may keep a pointer that it was given.
        functions[f"_{len(functions)}"] = call
    return functions

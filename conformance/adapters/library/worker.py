"""Load a shared library and call it. This runs in the child process, on Python 3.8 and the standard library alone."""

from __future__ import annotations

import ctypes
import faulthandler
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable

# No calculation ends in these bytes: they are a NaN with a payload, or an absurd integer.
_UNTOUCHED = b"\xa5\xa5\xa5\xff\xa5\xa5\xf5\xff\xff\xff\xa5\xa5\xa5\xa5\xa5\xa5"
_SPARE_BYTES = 4096


class LibraryError(Exception):
    """A code and its values, like `Refusal` of the worker that this file runs in."""

    def __init__(self, code: str, **values: Any) -> None:
        super().__init__(code, values)
        self.oilcert_refusal = [code, values]


def c_type(name: str) -> Any:
    return None if name == "void" else getattr(ctypes, "c_" + name)


def limits(name: str) -> tuple[int, int]:
    """Of an integer type."""
    return _limits(c_type("uint16" if name == "wchar" else name))


def _limits(kind: Any) -> tuple[int, int]:
    size = 2 if kind is ctypes.c_bool else 1 << 8 * ctypes.sizeof(kind)
    return (-size // 2, size // 2 - 1) if kind(-1).value == -1 else (0, size - 1)


def _built(layout: Any) -> Any:
    """The ctypes type of a number, an array or a structure."""
    if isinstance(layout, str):
        return c_type(layout)
    if "item" in layout:
        return _built(layout["item"]) * layout["length"]
    members: dict[str, Any] = {"_fields_": [(name, _built(field)) for name, field in layout["fields"]]}
    if layout["pack"]:
        members.update(_pack_=layout["pack"], _layout_="ms")
    return type("Structure", (ctypes.Structure,), members)


def _box(kind: Any) -> Any:
    """A structure around one variable, so that it is read and written as a field is."""
    return type("Box", (ctypes.Structure,), {"_fields_": [("value", kind)]})


def _bytes_of(holder: Any, field: str) -> memoryview:
    place = getattr(type(holder), field)
    return memoryview((ctypes.c_char * place.size).from_buffer(holder, place.offset)).cast("B")


def _type_of(holder: Any, field: str) -> Any:
    return dict(holder._fields_)[field]


class _Call:
    """One function, with a box for each of its arguments, its globals and what it returns."""

    def __init__(self, library: ctypes.CDLL, plan: dict[str, Any]) -> None:
        self._plan = plan
        self._boxes: dict[str, Any] = {}
        self._arguments = [self._argument(parameter) for parameter in plan["parameters"]]
        returns = _built(plan["returns"]["type"])
        self._returned = self._boxes["return"] = _box(returns or ctypes.c_int)()
        self._function = _function(library, plan, returns, [*map(type, self._arguments)])
        for name, layout in plan["globals"]:
            try:
                self._boxes[name] = _box(_built(layout)).in_dll(library, name)
            except ValueError:
                raise LibraryError("no_global", symbol=name) from None
        exported = dict(plan["globals"])
        constants = [(path[0], *self._constant(path, value)) for path, value in plan["constants"]]
        # Globals are shared with other operations, and so are set for each call.
        self._globals = [setting for root, *setting in constants if root in exported]
        for root, holder, field, value in constants:
            if root not in exported:
                setattr(holder, field, value)
        self._inputs = [self._input(*entry) for entry in plan["inputs"]]
        self._messages = [self._at(path) for path in plan["messages"]]
        self._result = plan["result"] and self._at(plan["result"])
        self._status = plan["status"] and self._at(plan["status"])
        self._written: memoryview | None = None
        result = plan["result"] or ["return"]
        if result[0] not in (*exported, "return") and all(path != result for path, _, _ in plan["inputs"]):
            self._written = _bytes_of(*self._result)
            self._written[:] = self._untouched = _UNTOUCHED[: len(self._written)]
        # Whatever the library may write to starts every call alike.
        self._fresh = [self._start_of(parameter) for parameter in plan["parameters"] if parameter["pointer"]]

    def _argument(self, parameter: dict[str, Any]) -> Any:
        kind = _built(parameter["type"])
        # A pointer to one number may really be to a text or an array.
        room = bytearray(ctypes.sizeof(kind) + _SPARE_BYTES * parameter["pointer"])
        box = self._boxes[parameter["name"]] = _box(kind).from_buffer(room)
        return ctypes.c_void_p(ctypes.addressof(box)) if parameter["pointer"] else kind.from_buffer(box)

    def _at(self, path: list[str]) -> tuple[Any, str]:
        holder, field = self._boxes[path[0]], "value"
        for name in path[1:]:
            holder, field = getattr(holder, field), name
        return holder, field

    def _constant(self, path: list[str], value: Any) -> tuple[Any, str, Any]:
        holder, field = self._at(path)
        kind = _type_of(holder, field)
        if kind is ctypes.c_wchar_p:
            value = ctypes.cast(ctypes.create_unicode_buffer(value, len(value) + _SPARE_BYTES), kind)
        elif isinstance(value, str) and kind._type_ is not ctypes.c_wchar:
            value = value.encode("utf-8")
            if kind is ctypes.c_char_p:
                value = ctypes.cast(ctypes.create_string_buffer(value, len(value) + _SPARE_BYTES), kind)
        return holder, field, value

    def _input(self, path: list[str], name: str, codes: list[Any]) -> tuple[Any, ...]:
        holder, field = self._at(path)
        whole = None if isinstance(getattr(holder, field), float) else _limits(_type_of(holder, field))
        return name, holder, field, dict(codes), whole

    def _start_of(self, parameter: dict[str, Any]) -> tuple[memoryview, bytes]:
        box = self._boxes[parameter["name"]]
        memory = _bytes_of(box, "value")[: 4 * len(box.value) + 4 if parameter["text"] else None]
        return memory, bytes(memory)

    def __call__(self, **inputs: float) -> Any:
        for memory, content in self._fresh:
            memory[:] = content
        for holder, field, value in self._globals:
            setattr(holder, field, value)
        for name, holder, field, codes, whole in self._inputs:
            value = codes.get(inputs[name], inputs[name]) if codes else inputs[name]
            if whole and not whole[0] <= value <= whole[1]:
                raise LibraryError("does_not_fit", name=name, value=str(value))
            setattr(holder, field, round(value) if whole else value)
        returned = self._function(*self._arguments)
        if self._plan["returns"]["pointer"]:
            if not returned:
                raise LibraryError("no_result", symbol=self._plan["symbol"])
            returned = returned.contents
        if returned is not None:
            self._returned.value = returned
        if self._status:
            self._check(int(getattr(*self._status)))
        if self._written is not None and self._written == self._untouched:
            raise LibraryError("no_result", symbol=self._plan["symbol"])
        return self._result and getattr(*self._result)

    def _check(self, status: int) -> None:
        plan = self._plan
        if status != 0 if plan["ok"] is None else status in plan["ok"]:
            return
        words = [dict(plan["errors"]).get(status), *(_decoded(getattr(*place)) for place in self._messages)]
        meaning = "".join(f": {part}" for part in words if part)
        raise LibraryError("status", symbol=plan["symbol"], status=status, meaning=meaning)


def _function(library: ctypes.CDLL, plan: dict[str, Any], returns: Any, takes: list[Any]) -> Any:
    if any(map(_is_squeezed, takes if plan["returns"]["pointer"] else [returns, *takes])):
        raise LibraryError("squeezed", symbol=plan["symbol"])
    returns = ctypes.POINTER(returns) if plan["returns"]["pointer"] else returns
    plain, standard = ctypes.CFUNCTYPE, getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)
    symbol, size = plan["symbol"], sum(-(-ctypes.sizeof(kind) // 4) * 4 for kind in takes)
    spellings = [(symbol, standard if plan["stdcall"] or symbol.rpartition("@")[2].isdigit() else plain)]
    if ctypes.sizeof(ctypes.c_void_p) == 4:
        # As 32-bit compilers for Windows decorate a name.
        spellings += [(f"_{symbol}@{size}", standard), (f"{symbol}@{size}", standard), (f"_{symbol}", plain)]
    for name, convention in spellings:
        with suppress(AttributeError):
            return convention(returns, *takes)((name, library))
    raise LibraryError("no_function", symbol=symbol)


def _is_squeezed(kind: Any) -> bool:
    """A small packed structure, which ctypes would put in registers where 64-bit Unix does not."""
    if not getattr(kind, "_pack_", 0) or os.name == "nt" or ctypes.sizeof(kind) > 16:
        return False
    return any(getattr(kind, name).offset % ctypes.alignment(field) for name, field in kind._fields_)


def _decoded(message: bytes | str | None) -> str:
    if isinstance(message, bytes):
        try:
            message = message.decode("utf-8")
        except UnicodeDecodeError:
            message = bytes(message).decode("cp1251", "replace")  # type: ignore[arg-type]
    return " ".join((message or "").split())[:200]


def _load(path: Path, mode: int) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(str(path), mode)
    except OSError as error:
        absent = isinstance(error, FileNotFoundError)
        raise LibraryError(
            "unloadable", file=str(path), error=str(error), absent=absent, python=sys.executable
        ) from None


def open_library(
    file: str, dependencies: list[str], setup: dict[str, list[dict[str, Any]]], calls: dict[str, dict[str, Any]]
) -> dict[str, Callable[..., Any]]:
    """A function for each operation, in the library's own units. `setup` and `calls` are by standard."""
    # After a crash in C, Python's own stack tells the user nothing.
    faulthandler.disable()
    for dependency in dependencies:
        _load(Path(dependency), ctypes.RTLD_GLOBAL)
    library = _load(Path(file), ctypes.RTLD_LOCAL)
    functions = {(standard, op): _Call(library, plan) for standard in calls for op, plan in calls[standard].items()}
    # These are kept, since the library may hold on to a pointer that it was given.
    preparations = {standard: [_Call(library, plan) for plan in plans] for standard, plans in setup.items()}
    first = next(iter(setup))
    current: str | None = first
    for prepare in preparations[first]:
        prepare()
    switches = [place for place, plan in enumerate(setup[first]) if any(own[place] != plan for own in setup.values())]

    def function(standard: str, op: str) -> Callable[..., Any]:
        nonlocal current
        if standard != current:
            current = None
            for place in switches:
                preparations[standard][place]()
            current = standard
        return functions[standard, op]

    return {"_function": function}

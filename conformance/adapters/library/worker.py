"""Load a shared library and call it. This runs in the child process, on Python 3.8 and the standard library alone."""

from __future__ import annotations

import ctypes
import difflib
import faulthandler
import re
import struct
import sys
from pathlib import Path
from typing import Any, Callable, NamedTuple

# No calculation ends in these bytes: they are a NaN with a payload, or an absurd integer.
_UNTOUCHED = b"\xa5\xa5\xa5\xff\xa5\xa5\xf5\xff\xff\xff\xa5\xa5\xa5\xa5\xa5\xa5"
_SYSTEMS = {"ELF": "Linux", "PE": "Windows", "Mach-O": "macOS"}
_PROCESSORS = {
    "ELF": {3: "x86", 62: "x86-64", 40: "ARM", 183: "ARM64", 8: "MIPS", 20: "PowerPC", 21: "PowerPC", 243: "RISC-V"},
    "PE": {0x14C: "x86", 0x8664: "x86-64", 0x1C0: "ARM", 0x1C4: "ARM", 0xAA64: "ARM64"},
    "Mach-O": {7: "x86", 0x1000007: "x86-64", 12: "ARM", 0x100000C: "ARM64"},
}
_BYTES_SEARCHED = 1 << 25


class LibraryError(Exception):
    """Its words are for the user as they are."""


class Build(NamedTuple):
    """What a binary file was built for."""

    format: str
    bits: int
    processor: str

    def __str__(self) -> str:
        return f"{self.bits}-bit {_SYSTEMS[self.format]} on {self.processor}"


def builds_of(path: Path) -> list[Build]:
    """By its header: none if it is no binary, and several for a universal file of macOS."""

    def build(kind: str, wide: bool, code: int) -> Build:
        return Build(kind, 64 if wide else 32, _PROCESSORS[kind].get(code, f"processor {code:#x}"))

    try:
        with path.open("rb") as stream:
            head = stream.read(4096)
            if head[:4] == b"\x7fELF":
                order = ">" if head[5:6] == b"\2" else "<"
                return [build("ELF", head[4:5] == b"\2", struct.unpack_from(order + "H", head, 18)[0])]
            if head[:2] == b"MZ":
                stream.seek(struct.unpack_from("<I", head, 60)[0])
                mark, code, magic = struct.unpack("<4sH18xH", stream.read(26))
                return [build("PE", magic == 0x20B, code)] if mark == b"PE\0\0" else []
        if head[:4] in (b"\xce\xfa\xed\xfe", b"\xcf\xfa\xed\xfe"):
            codes = list(struct.unpack_from("<I", head, 4))
        elif head[:7] == b"\xca\xfe\xba\xbe\0\0\0":
            codes = [struct.unpack_from(">I", head, 8 + 20 * place)[0] for place in range(head[7])]
        else:
            codes = []
    except (OSError, IndexError, struct.error):
        return []
    return [build("Mach-O", code >> 24 == 1, code) for code in codes]


def _why_unloadable(path: Path, error: OSError) -> str:
    builds, ours = builds_of(path), builds_of(Path(sys.executable))
    if not builds:
        return f"{path.name} is not a shared library (.so, .dll or .dylib). Check the file's name."
    if ours and not set(builds) & set(ours):
        theirs, own = builds[0], ours[0]
        if theirs.format != own.format:
            advice = f"Run oilcert on {_SYSTEMS[theirs.format]}, or get a build for {_SYSTEMS[own.format]}."
        else:
            advice = (
                f"Get a {own.bits}-bit build for {own.processor}, or add the line "
                f'"python: PATH" with a {theirs.bits}-bit Python for {theirs.processor}.'
            )
        return f"{path.name} is built for {theirs}, and this Python for {own}. {advice}"
    words = str(error).replace(str(path), path.name)[:250]
    if isinstance(error, FileNotFoundError) or re.search("No such file|undefined symbol|not loaded|not found", words):
        return f'{path.name} needs a library that was not found ({words}). List its file under "dependencies".'
    return f"the system cannot load {path.name} ({words}). Check that it is a whole, undamaged shared library."


def _why_missing(path: Path, symbol: str) -> str:
    with path.open("rb") as stream:
        found = re.findall(rb"(?<=\0)[A-Za-z_?][\w@?$]{1,200}(?=\0)", stream.read(_BYTES_SEARCHED))
    names = sorted({name.decode("ascii") for name in found} - {symbol})
    mangled = [name for name in names if name.startswith(("_Z", "__Z", "?")) and symbol in name]
    same = [name for name in names if name.lower() == symbol.lower()]
    nearest = same or difflib.get_close_matches(symbol, names, n=1)
    if mangled:
        advice = f'It has the C++ name "{mangled[0]}": write that, or declare the function extern "C".'
    elif nearest:
        advice = f'Did you mean "{nearest[0]}"?'
    else:
        advice = "Check that the function is exported: a static function or a .NET method is not."
    return f'{path.name} exports no function "{symbol}". {advice}'


def c_type(name: str) -> Any:
    return None if name == "void" else getattr(ctypes, "c_" + name)


def limits(name: str) -> tuple[int, int]:
    """Of an integer type."""
    kind = c_type(name)
    size = 2 if name == "bool" else 1 << 8 * ctypes.sizeof(kind)
    return (-size // 2, size // 2 - 1) if kind(-1).value == -1 else (0, size - 1)


class _Call:
    """One function, with a cell for each of its arguments."""

    def __init__(self, library: ctypes.CDLL, path: Path, plan: dict[str, Any]) -> None:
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
            raise LibraryError(_why_missing(path, plan["symbol"])) from None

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
                raise LibraryError(f"{name} = {value} does not fit its C type")
            cell.value = round(value) if whole else value
        returned = self._function(*self._arguments)
        if self._plan["checked"]:
            self._check(int(returned if self._status is None else self._status.value))
        if self._result is None:
            return returned
        if bytes(self._result) == self._untouched:
            raise LibraryError(f"{self._plan['symbol']} reported no error, but wrote no result")
        return self._result.value

    def _check(self, status: int) -> None:
        plan = self._plan
        if status != 0 if plan["ok"] is None else status in plan["ok"]:
            return
        words = [dict(plan["errors"]).get(status), *(_decoded(cell.value) for cell in self._messages)]
        raise LibraryError(": ".join([f"{plan['symbol']} gave status {status}", *filter(None, words)]))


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
        raise LibraryError(_why_unloadable(path, error)) from None


def open_library(
    file: str, dependencies: list[str], setup: list[dict[str, Any]], calls: dict[str, dict[str, Any]]
) -> dict[str, Callable[..., Any]]:
    """A function for each operation, in the library's own units."""
    # After a crash in C, Python's own stack tells the user nothing.
    faulthandler.disable()
    for dependency in dependencies:
        _load(Path(dependency), ctypes.RTLD_GLOBAL)
    path = Path(file)
    library = _load(path, ctypes.RTLD_LOCAL)
    functions: dict[str, Callable[..., Any]] = {op: _Call(library, path, plan) for op, plan in calls.items()}
    for plan in setup:
        call = _Call(library, path, plan)
        call()
        # The library may keep a pointer that it was given.
        functions[f"_{len(functions)}"] = call
    return functions

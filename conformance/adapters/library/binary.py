"""Look inside a shared library's file, to say why it or one of its functions cannot be loaded."""

import difflib
import re
import struct
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from conformance.text import Text

_SYSTEMS = {"ELF": "Linux", "PE": "Windows", "Mach-O": "macOS"}
_PROCESSORS = {
    "ELF": {3: "x86", 62: "x86-64", 40: "ARM", 183: "ARM64", 8: "MIPS", 20: "PowerPC", 21: "PowerPC", 243: "RISC-V"},
    "PE": {0x14C: "x86", 0x8664: "x86-64", 0x1C0: "ARM", 0x1C4: "ARM", 0xAA64: "ARM64"},
    "Mach-O": {7: "x86", 0x1000007: "x86-64", 12: "ARM", 0x100000C: "ARM64"},
}
_BYTES_SEARCHED = 1 << 25
_NOT_FOUND = re.compile("No such file|undefined symbol|not loaded|not found")


class Build(NamedTuple):
    """What a binary file was built for."""

    format: str
    bits: int
    processor: str

    def text(self) -> Text:
        words = Text("{bits}-bit {system} on {processor}", "{bits}-разрядной {system} на {processor}")
        return words.format(bits=self.bits, system=_SYSTEMS[self.format], processor=self.processor)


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


def is_assembly(path: Path) -> bool:
    """Whether it is a Windows file with the header of .NET, the fifteenth of its data directories."""
    with suppress(OSError, struct.error), path.open("rb") as stream:
        if (head := stream.read(64))[:2] == b"MZ":
            stream.seek(struct.unpack_from("<I", head, 60)[0] + 24)
            optional = stream.read(240)
            directories = 112 if optional[:2] == b"\x0b\x02" else 96
            count, address = struct.unpack_from("<I112xI", optional, directories - 4)
            return bool(count > 14 and address)
    return False


def needs_host32(path: Path) -> bool:
    """Whether it is built for 32-bit x86 on this system, while this Python is not."""
    ours = "PE" if sys.platform == "win32" else "ELF" if sys.platform == "linux" else ""
    return sys.maxsize > 2**32 and builds_of(path) == [Build(ours, 32, "x86")]


def foreign_to_us(path: Path) -> Text | None:
    """Why no process that oilcert starts by itself could load it."""
    return None if needs_host32(path) else _mismatch(path, builds_of(path), builds_of(Path(sys.executable)))


def _mismatch(path: Path, builds: list[Build], ours: list[Build]) -> Text | None:
    if ours and not set(builds) & set(ours):
        theirs, own = builds[0], ours[0]
        if theirs.format != own.format:
            advice = Text(
                "Run oilcert on {theirs}, or get a build for {own}.",
                "Запустите oilcert в {theirs} или получите сборку для {own}.",
            ).format(theirs=_SYSTEMS[theirs.format], own=_SYSTEMS[own.format])
        else:
            advice = Text(
                'Get a {own_bits}-bit build for {own}, or add the line "python: PATH" with a {bits}-bit Python '
                "for {theirs}.",
                "Получите {own_bits}-разрядную сборку для {own} или добавьте строку «python: ПУТЬ» с "
                "{bits}-разрядным Python для {theirs}.",
            ).format(own_bits=own.bits, own=own.processor, bits=theirs.bits, theirs=theirs.processor)
        return Text(
            "{file} is built for {theirs}, and this Python for {own}. {advice}",
            "Библиотека {file} собрана для {theirs}, а этот Python — для {own}. {advice}",
        ).format(file=path.name, theirs=theirs.text(), own=own.text(), advice=advice)
    return None


def why_unloadable(file: str, error: str, absent: bool, python: str) -> Text:
    """From the system's `error` in the interpreter `python`; `absent` if it was about a missing file."""
    path = Path(file)
    builds, ours = builds_of(path), builds_of(Path(python))
    if not builds:
        return Text(
            "{file} is not a shared library (.so, .dll or .dylib). Check the file's name.",
            "{file} — не динамическая библиотека (.so, .dll или .dylib). Проверьте имя файла.",
        ).format(file=path.name)
    if mismatch := _mismatch(path, builds, ours):
        return mismatch
    words = error.replace(file, path.name)[:250]
    if absent or _NOT_FOUND.search(words):
        return Text(
            '{file} needs a library that was not found ({words}). List its file under "dependencies".',
            "для {file} нужна библиотека, которая не найдена ({words}). Укажите её файл в «dependencies».",
        ).format(file=path.name, words=words)
    return Text(
        "the system cannot load {file} ({words}). Check that it is a whole, undamaged shared library.",
        "система не может загрузить {file} ({words}). Проверьте, что это целая, неповреждённая динамическая "
        "библиотека.",
    ).format(file=path.name, words=words)


def why_missing(path: Path, symbol: str, *, is_variable: bool = False) -> Text:
    with path.open("rb") as stream:
        found = re.findall(rb"(?<=\0)[A-Za-z_?][\w@?$]{1,200}(?=\0)", stream.read(_BYTES_SEARCHED))
    names = sorted({name.decode("ascii") for name in found} - {symbol})
    mangled = [name for name in names if name.startswith(("_Z", "__Z", "?")) and symbol in name]
    same = [name for name in names if name.lower() == symbol.lower()]
    nearest = same or difflib.get_close_matches(symbol, names, n=1)
    if mangled:
        advice = Text(
            'It has the C++ name "{name}": write that, or declare the function extern "C".',
            'Её имя в C++ — «{name}»: укажите его или объявите функцию как extern "C".',
        ).format(name=mangled[0])
    elif nearest:
        advice = Text('Did you mean "{name}"?', "Возможно, имелось в виду «{name}»?").format(name=nearest[0])
    else:
        advice = Text(
            "Check that it is exported: what is static, or written for .NET, is not.",
            "Проверьте экспорт: статические имена и методы .NET не экспортируются.",
        )
    what = Text("variable", "переменную") if is_variable else Text("function", "функцию")
    return Text(
        '{file} exports no {what} "{symbol}". {advice}', "{file} не экспортирует {what} «{symbol}». {advice}"
    ).format(file=path.name, what=what, symbol=symbol, advice=advice)

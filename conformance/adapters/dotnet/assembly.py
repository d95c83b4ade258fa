"""What an assembly's file says of itself, read without a runtime."""

import re
import struct
from dataclasses import dataclass
from pathlib import Path

from conformance.errors import OilcertError
from conformance.text import Text

_CLI_DIRECTORY = 14
_IL_ONLY, _REQUIRES_32_BITS = 0x1, 0x2
_BYTES_READ = 1 << 28
_TARGET = re.compile(rb"\x01\x00[\x10-\x7f]\.NET(CoreApp|Standard|Framework),Version=v([0-9]+\.[0-9]+)")
_CUT_SHORT = Text(
    "{file} is a .NET assembly whose end is missing. Copy or download it again.",
    "Файл {file} — сборка .NET, у которой недостаёт конца. Скопируйте или загрузите его заново.",
)


@dataclass(frozen=True)
class Assembly:
    path: Path
    family: str
    """One of "Framework", "Standard" and "CoreApp", which is current .NET."""
    version: str
    is_32_bit: bool
    """It would run in a 32-bit process."""
    has_native_code: bool


def read_assembly(path: Path) -> Assembly | None:
    """None for any other file. The .exe of current .NET is only a launcher, and stands for the .dll beside it."""
    with path.open("rb") as stream:
        content = stream.read(_BYTES_READ)
    place = _flags_place(content)
    if place is None:
        library = path.with_suffix(".dll")
        is_launcher = path.suffix.lower() == ".exe" and path.with_suffix(".runtimeconfig.json").is_file()
        return read_assembly(library) if is_launcher and library.is_file() else None
    if _is_cut_short(content):
        raise OilcertError(_CUT_SHORT.format(file=path.name))
    (flags,) = struct.unpack_from("<I", content, place)
    target = _TARGET.search(content)
    family, version = (target[1].decode("ascii"), target[2].decode("ascii")) if target else ("Framework", "")
    if not target and b"\0mscorlib\0" not in content and b"\0System.Runtime\0" in content:
        family = "CoreApp"
    is_native = not flags & _IL_ONLY and family != "CoreApp"
    is_narrow = bool(flags & _REQUIRES_32_BITS) or (is_native and not _is_wide(content))
    return Assembly(path, family, version, is_narrow, is_native)


def as_32_bit(content: bytes) -> bytes:
    """An assembly for any processor, marked to run in a 32-bit process."""
    place, marked = _flags_place(content), bytearray(content)
    assert place is not None
    struct.pack_into("<I", marked, place, struct.unpack_from("<I", content, place)[0] | _REQUIRES_32_BITS)
    return bytes(marked)


def _is_cut_short(content: bytes) -> bool:
    (start,) = struct.unpack_from("<I", content, 60)
    sections, header_size = struct.unpack_from("<6xH12xH", content, start)
    table = start + 24 + header_size
    entries = content[table : table + 40 * sections]
    if len(entries) < 40 * sections:
        return True
    return any(len(content) < raw + size <= _BYTES_READ for size, raw in struct.iter_unpack("<16xII16x", entries))


def _is_wide(content: bytes) -> bool:
    start: int = struct.unpack_from("<I", content, 60)[0]
    return content[start + 24 : start + 26] == b"\x0b\x02"


def _flags_place(content: bytes) -> int | None:
    """Where the flags of the CLI header lie: ECMA-335, II.25."""
    try:
        (start,) = struct.unpack_from("<I", content, 60)
        mark, sections, header_size = struct.unpack_from("<4s2xH12xH", content, start)
        if content[:2] != b"MZ" or mark != b"PE\0\0":
            return None
        directories = start + 24 + (112 if _is_wide(content) else 96)
        (address,) = struct.unpack_from("<I", content, directories + 8 * _CLI_DIRECTORY)
        for section in range(sections):
            virtual, size, raw = struct.unpack_from("<12xIII", content, start + 24 + header_size + 40 * section)
            if 0 < virtual <= address < virtual + size:
                place: int = address - virtual + raw + 16
                return place if place + 4 <= len(content) else None
    except struct.error:
        pass
    return None

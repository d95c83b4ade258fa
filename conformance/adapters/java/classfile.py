"""What a class file holds that reflection does not tell: its parameters' names, its constants and its strings.

The layout is that of The Java Virtual Machine Specification, chapter 4.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

_UTF8, _LONG, _DOUBLE, _STRING = 1, 5, 6, 8
_SIZES = {3: 4, 4: 4, 5: 8, 6: 8, 7: 2, 8: 2, 9: 4, 10: 4, 11: 4, 12: 4, 15: 3, 16: 2, 17: 4, 18: 4, 19: 2, 20: 2}
_STATIC = 0x8
_PARAMETER = re.compile(r"\[*(?:L[^;]*;|[BCDFIJSZ])")


@dataclass
class ClassFile:
    name: str = ""
    """As the JVM has it, with dots: `oil.Calc$Row`."""
    parameters: dict[tuple[str, tuple[str, ...]], list[str]] = field(default_factory=dict)
    """By a method's name and its parameters' descriptors; only in a class compiled with debugging information."""
    constants: dict[str, int] = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)


class _Reader:
    def __init__(self, content: bytes, pool: dict[int, tuple[int, bytes]]) -> None:
        self._content, self._place, self.pool = content, 0, pool

    def take(self, size: int) -> bytes:
        self._place += size
        if self._place > len(self._content):
            raise ValueError(size)
        return self._content[self._place - size : self._place]

    def number(self, size: int = 2) -> int:
        return int.from_bytes(self.take(size))

    def text(self, index: int) -> str:
        tag, content = self.pool[index]
        return (content if tag == _UTF8 else self.pool[int.from_bytes(content)][1]).decode("utf-8", "replace")

    def attributes(self) -> Iterator[tuple[str, "_Reader"]]:
        for _ in range(self.number()):
            yield self.text(self.number()), _Reader(self.take(self.number(4)), self.pool)


def read_class(content: bytes) -> ClassFile | None:
    """None if it is no class file, or a damaged one."""
    try:
        return _read(_Reader(content, {})) if content[:4] == b"\xca\xfe\xba\xbe" else None
    except (ValueError, KeyError, struct.error):
        return None


def _read(reader: _Reader) -> ClassFile:
    reader.take(8)
    count, index = reader.number(), 1
    while index < count:
        tag = reader.number(1)
        reader.pool[index] = tag, reader.take(reader.number() if tag == _UTF8 else _SIZES[tag])
        index += 2 if tag in (_LONG, _DOUBLE) else 1
    reader.take(2)
    found = ClassFile(reader.text(reader.number()).replace("/", "."))
    found.texts = [reader.text(index) for index, (tag, _) in reader.pool.items() if tag == _STRING]
    reader.take(2)
    reader.take(2 * reader.number())
    for _ in ("fields", "methods"):
        for _member in range(reader.number()):
            flags, name, descriptor = reader.number(), reader.text(reader.number()), reader.text(reader.number())
            for attribute, body in reader.attributes():
                if attribute == "ConstantValue" and descriptor == "I":
                    found.constants[name] = struct.unpack(">i", reader.pool[body.number()][1])[0]
                elif attribute == "Code":
                    types = tuple(_PARAMETER.findall(descriptor.partition(")")[0]))
                    found.parameters[name, types] = _names(body, types, first=0 if flags & _STATIC else 1)
    return found


def _names(code: _Reader, types: tuple[str, ...], first: int) -> list[str]:
    code.take(4)
    code.take(code.number(4))
    code.take(8 * code.number())
    by_slot = {}
    for attribute, table in code.attributes():
        for _ in range(table.number() if attribute == "LocalVariableTable" else 0):
            start, _length, name, _type, slot = struct.unpack(">5H", table.take(10))
            if start == 0:
                by_slot[slot] = code.text(name)
    slots = [first + sum(2 if item in ("D", "J") else 1 for item in types[:place]) for place in range(len(types))]
    return [by_slot.get(slot, "") for slot in slots]

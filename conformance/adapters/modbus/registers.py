"""A value's place in a device, and its form as 16-bit words."""

import struct
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from conformance.adapters.modbus.schema import Kind, Order, Table
from conformance.text import Text, number

Words = tuple[int, ...]

_CODES = dict(zip(get_args(Kind), "fdhHiIqQ", strict=True))
# For one address, and for several.
_NAMES = {
    "holding": [Text("holding register", "регистр хранения"), Text("holding registers", "регистры хранения")],
    "input": [Text("input register", "входной регистр"), Text("input registers", "входные регистры")],
    "coil": [Text("coil", "дискретный выход")],
    "discrete": [Text("discrete input", "дискретный вход")],
}


def width_of(kind: Kind) -> int:
    return struct.calcsize(">" + _CODES[kind]) // 2


@dataclass(frozen=True)
class Register:
    table: Table
    address: int
    """As it travels, counted from 0."""
    kind: Kind = "uint16"
    order: Order = "ABCD"
    first_address: int = field(default=0, compare=False)

    @property
    def name(self) -> Text:
        """Numbered as the manifest counts. The Russian is in the nominative."""
        first, several = self.address + self.first_address, self.width > 1
        addresses = f" {first}-{first + self.width - 1}" if several else f" {first}"
        return _NAMES[self.table][several] + Text.verbatim(addresses)

    @property
    def shorter_number(self) -> int | None:
        """101 if the manifest says 40101: manuals put the table's digit in front, which is no part of the address."""
        digit, number = divmod(self.address + self.first_address, 10000)
        return number if number and digit in ((1,) if self.is_bit else (3, 4)) else None

    @property
    def width(self) -> int:
        return width_of(self.kind)

    @property
    def end(self) -> int:
        return self.address + self.width

    @property
    def is_bit(self) -> bool:
        return self.table in ("coil", "discrete")

    @property
    def is_integer(self) -> bool:
        return not self.kind.startswith("float")

    @property
    def limits(self) -> tuple[float, float]:
        if self.is_bit:
            return 0, 1
        if self.is_integer:
            return np.iinfo(self.kind).min, np.iinfo(self.kind).max
        largest = float(np.finfo(self.kind).max)
        return -largest, largest

    def fits(self, value: float) -> bool:
        low, high = self.limits
        return bool(np.isfinite(value)) and low <= (round(value) if self.is_integer else value) <= high

    def overlaps(self, other: "Register") -> bool:
        return self.table == other.table and self.address < other.end and other.address < self.end

    def encode(self, value: float) -> Words:
        """
        >>> [f"{word:04X}" for word in Register("holding", 0, "uint32", "CDAB").encode(0x0A0B0C0D)]
        ['0C0D', '0A0B']
        """
        packed = struct.pack(">" + _CODES[self.kind], round(value) if self.is_integer else value)
        return struct.unpack(self._word_format, packed)[:: self._direction]

    def decode(self, words: Words) -> float:
        packed = struct.pack(self._word_format, *words[:: self._direction])
        return float(struct.unpack(">" + _CODES[self.kind], packed)[0])

    def show(self, words: Words) -> Text:
        """The value, and the words too where they differ from it."""
        value = self.decode(words)
        shown = str(np.float32(value)) if self.kind == "float32" else number(value)
        raw = "" if words == (value,) else f" ({self.kind}: {' '.join(f'0x{word:04X}' for word in words)})"
        return Text(shown + raw, shown.replace(".", ",") + raw)

    @property
    def _word_format(self) -> str:
        return ("<" if self.order in ("BADC", "DCBA") else ">") + "H" * self.width

    @property
    def _direction(self) -> int:
        return -1 if self.order in ("CDAB", "DCBA") else 1


def adjacent_runs(registers: Iterable[Register]) -> list[list[Register]]:
    """Neighbours, which one request can carry, in the order in which the last of each run was given."""
    listed = list(registers)
    runs: list[list[Register]] = []
    for register in sorted(listed, key=lambda register: register.address):
        if runs and runs[-1][-1].end == register.address:
            runs[-1].append(register)
        else:
            runs.append([register])
    return sorted(runs, key=lambda run: max(map(listed.index, run)))

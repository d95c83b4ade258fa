"""The ids of a sheet's rows. Each carries the whole plan, so any row that survives tells what is missing.

An id is OC<format>-<plan>-<case number>-<seal>. The plan is a list of whole numbers, seven bits to a byte, in base 32.
The seal is a checksum of the rest and of the row's operation and inputs.
"""

import base64
import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from conformance.adapters.sheets.names import INPUTS
from conformance.standards import NUMBERED, OPERATIONS, Operation

FORMAT = 2
"""Also the version of the plan that chose the cases. Format 2 adds the steps of inputs."""
MAX_CASES = 1000
"""For one operation."""

_ID = re.compile(r"OC([0-9]{1,3})-([A-Z2-7]{4,600})-([0-9]{1,5})-([A-Z2-7]{4})")
_BEGINNING = re.compile(r"(?i)\W*OC[0-9]{1,3}-[A-Z2-7]{4}")


class RowId(NamedTuple):
    format: int
    plan: str
    number: int
    seal: str


def looks_like_id(cell: object) -> bool:
    return isinstance(cell, str) and bool(_BEGINNING.match(cell))


def parse_id(typed: str) -> RowId | None:
    parts = _ID.fullmatch(typed.upper())
    return RowId(int(parts[1]), parts[2], int(parts[3]), parts[4]) if parts else None


@dataclass(frozen=True)
class SheetPlan:
    counts: Mapping[Operation, int]
    """In the catalogue's order, in which the cases are numbered from 1."""
    seed: int
    fresh_seed: bool
    resolution: Mapping[str, float]
    ranges: Mapping[str, tuple[float, float]]
    input_resolution: Mapping[str, float] = field(default_factory=dict)
    format: int = FORMAT

    @cached_property
    def code(self) -> str:
        """Operations and inputs stand for their places in `NUMBERED`, which never change."""
        numbers = [self.seed * 2 + self.fresh_seed]
        groups: dict[tuple[int, float], int] = {}
        for operation, count in self.counts.items():
            key = (count, self.resolution.get(operation.name, 0.0))
            groups[key] = groups.get(key, 0) | 1 << NUMBERED.index(operation)
        numbers.append(len(groups))
        for (count, step), places in groups.items():
            first = (places & -places).bit_length() - 1
            numbers += [first, places >> first, count, *_decimal(step)]
        if self.format > 1:
            numbers.append(len(self.input_resolution))
            for name, step in self.input_resolution.items():
                numbers += [INPUTS.index(name), *_decimal(step)]
        for name, (low, high) in self.ranges.items():
            numbers += [INPUTS.index(name), *_decimal(low), *_decimal(high)]
        return _base32(b"".join(map(_packed, numbers)))

    @cached_property
    def size(self) -> int:
        return sum(self.counts.values())

    def row_id(self, number: int, operation: Operation, inputs: Mapping[str, float]) -> str:
        return f"OC{self.format}-{self.code}-{number:0{len(str(self.size))}}-{self.seal(number, operation, inputs)}"

    def seal(self, number: int, operation: Operation, inputs: Mapping[str, float]) -> str:
        # Twelve digits, so that the last bits, which a spreadsheet may change, do not count as an edit.
        typed = " ".join(f"{inputs[name] + 0.0:.12g}" for name in operation.input_names)
        return _base32(hashlib.sha256(f"{self.code} {number} {operation.id} {typed}".encode()).digest())[:4]


def decode_plan(code: str, format: int = FORMAT) -> SheetPlan | None:
    """None unless `code` is what some plan gives."""
    try:
        numbers = _unpacked(base64.b32decode(code + "=" * (-len(code) % 8)))
        seed, fresh = divmod(next(numbers), 2)
        counts, ranges = {}, {}
        resolution: dict[str, float] = {}
        for _ in range(next(numbers)):
            first, places, count, step = next(numbers), next(numbers), next(numbers), _number(numbers)
            for operation in (item for bit, item in enumerate(NUMBERED[first:]) if places >> bit & 1):
                counts[operation] = count
                resolution |= {operation.name: step} if step else {}
        steps = {}
        for _ in range(next(numbers) if format > 1 else 0):
            name = INPUTS[next(numbers)]
            steps[name] = _number(numbers)
        for place in numbers:
            ranges[INPUTS[place]] = (_number(numbers), _number(numbers))
    except (ValueError, OverflowError, IndexError, StopIteration):
        return None
    ordered = {operation: counts[operation] for operation in OPERATIONS if operation in counts}
    plan = SheetPlan(ordered, seed, bool(fresh), resolution, ranges, steps, format)
    is_sound = counts and all(0 < count <= MAX_CASES for count in counts.values()) and plan.code == code
    return plan if is_sound and all(step > 0 for step in steps.values()) else None


def _base32(content: bytes) -> str:
    return base64.b32encode(content).decode("ascii").rstrip("=")


def _packed(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _packed(number >> 7)


def _unpacked(content: bytes) -> Iterator[int]:
    number = shift = 0
    for byte in content:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            yield number
            number = shift = 0


def _decimal(value: float) -> list[int]:
    """Its digits and, unless they are 0, their exponent; each with its sign in the lowest bit."""
    exact = Decimal(repr(float(value))).normalize()
    exponent = int(exact.as_tuple().exponent)
    return [abs(part) * 2 + (part < 0) for part in (int(exact.scaleb(-exponent)), exponent)] if value else [0]


def _number(numbers: Iterator[int]) -> float:
    def signed(packed: int) -> int:
        return -(packed >> 1) if packed & 1 else packed >> 1

    digits = signed(next(numbers))
    value = float(f"{digits}e{signed(next(numbers))}") if digits else 0.0
    if abs(value) == float("inf"):
        raise OverflowError
    return value

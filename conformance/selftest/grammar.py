"""Faulty calculators from a grammar: kind × operation × input × place × size.

Each is the reference with one input mishandled. Its width is fitted, on a random sample that owes nothing to the plan,
so that its largest error is so many tolerances.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Literal, get_args

import numpy as np

from conformance.plan.domain import SMALLEST_AMOUNT, Domain
from conformance.standards import Columns, Floats, Input, Mask, Operation, length, take

Kind = Literal["shortcut", "threshold", "cache", "clamp", "rounding"]
KINDS: tuple[Kind, ...] = get_args(Kind)
SIZES = (1.5, 3.0, 10.0)
"""The largest error, in tolerances."""

_SAMPLE = 600
_SLIVERS = (0.001, 0.01)
"""The widths of a threshold's wrong branch, as shares of the range."""
_SMALL_AMOUNTS = (0.01, 0.1, 0.9)


@dataclass(frozen=True)
class Fault:
    operation: Operation
    kind: Kind
    item: Input
    size: float
    manner: str = ""
    """Of a cache: "deadband", "nearest" or "floor". Of a rounding: one of the last two."""
    mark: float | str = 0.0
    """Where it sits: a number, or the input that this one nearly equals."""
    side: int = 0
    """Above the mark, below it, or 0 for both."""
    only_if: tuple[str, float | str] | None = None
    """Another input, and what it must equal."""
    extent: float = 0.0
    """How far a threshold's wrong branch goes."""

    def __str__(self) -> str:
        place = f" at {self.mark}{('', '+', '-')[self.side]}" if not self.manner else f" ({self.manner})"
        condition = f" if {self.only_if[0]} = {self.only_if[1]}" if self.only_if else ""
        extent = self.extent or self.width
        what = f"{self.kind} of {self.item.name}{place}{condition}"
        return f"{self.operation.id}: {what}, {extent:.3g} wide, size {self.size:g}"

    @cached_property
    def width(self) -> float:
        """The move of the input that costs `size` tolerances where it costs most. Zero if it costs nothing."""
        operation, name = self.operation, self.item.name
        cases = self._sample()
        width = (SMALLEST_AMOUNT if self.item.is_amount else self.item.high - self.item.low) / 1000
        for _ in range(2):
            errors = [np.zeros(1)]
            for side in (self.side,) if self.side else (1, -1):
                shifted = cases | {name: cases[name] + side * width}
                legal = operation.admits(shifted)
                right = operation.expected(take(cases, legal))
                errors.append(np.abs(operation.expected(take(shifted, legal)) - right) / operation.allowance(right))
            # Not quite the largest, which may be a jump at the border of two groups of products.
            largest = float(np.quantile(np.concatenate(errors), 0.995))
            if largest < 1e-4:
                return 0.0
            width *= self.size / largest
        return width

    def _sample(self) -> Columns:
        domain = Domain(self.operation, {}, small_amounts=True)
        points = np.random.default_rng(0).uniform(-0.7, 1.7, (_SAMPLE, len(self.operation.inputs)))
        cases = domain.from_unit(points.clip(0, 1))
        if self.only_if:
            cases[self.only_if[0]] = _column(cases, self.only_if[1])
        if self.kind in ("shortcut", "clamp"):
            cases[self.item.name] = _column(cases, self.mark)
        fitted = domain.fitted(cases)
        in_place = self._applies(fitted) & ((fitted[self.item.name] == cases[self.item.name]) | bool(self.manner))
        return domain.within(take(fitted, in_place))

    def _applies(self, cases: Columns) -> Mask:
        if self.only_if is None:
            return np.ones(length(cases), dtype=np.bool_)
        return np.asarray(cases[self.only_if[0]] == _column(cases, self.only_if[1]))

    def answers(self, cases: Columns, right: Floats) -> Floats:
        """To these cases, asked in this order, given the right answers."""
        if self.kind == "cache":
            return right[self._remembered(cases)]
        values, mark = cases[self.item.name], _column(cases, self.mark)
        beyond = (values - mark) * self.side if self.side else np.abs(values - mark)
        if self.kind == "threshold":
            wrong = (beyond > 0) & (beyond < self.extent)
            return right + wrong * self.side * self.size * self.operation.allowance(right)
        if self.kind == "rounding":
            step = self.width * (2 if self.manner == "nearest" else 1)
            used = np.floor(values / step + (0.5 if self.manner == "nearest" else 0)) * step
        elif self.kind == "clamp":
            used = np.where(beyond < self.width, mark + self.side * self.width, values)
        else:
            used = np.where((beyond > 0) & (beyond < self.width) & self._applies(cases), mark, values)
        rows = np.flatnonzero(used != values)
        changed = take(cases | {self.item.name: used}, rows)
        legal = self.operation.admits(changed)
        answers = right.copy()
        answers[rows[legal]] = self.operation.expected(take(changed, legal))
        return answers

    def _remembered(self, cases: Columns) -> list[int]:
        """For each case, the one whose answer it gets."""
        values = cases[self.item.name]
        others = list(zip(*(cases[name].tolist() for name in cases if name != self.item.name), strict=True))
        others = others or [()] * len(values)
        # An amount spans nine orders of magnitude, so its deadband or key is relative.
        scaled = (np.log(values) * SMALLEST_AMOUNT if self.item.is_amount else values) / self.width
        if self.manner != "deadband":
            keys = np.floor(scaled + (0.5 if self.manner == "nearest" else 0)).tolist()
            first: dict[object, int] = {}
            return [first.setdefault(key, row) for row, key in enumerate(zip(keys, others, strict=True))]
        kept, places, numbers = 0, [], scaled.tolist()
        for row, number in enumerate(numbers):
            kept = kept if abs(number - numbers[kept]) < 1 and others[row] == others[kept] else row
            places.append(kept)
        return places


def _column(cases: Columns, value: float | str) -> Floats:
    return cases[value] if isinstance(value, str) else np.full(length(cases), float(value))


def every_fault(operation: Operation, kind: Kind) -> Iterator[Fault]:
    """Inputs that a table takes in steps are left out: no width gives their error a chosen size."""
    for item in operation.inputs:
        if not (item.choices or item.on_grid or item.band or item.node_step):
            for size in SIZES:
                yield from _faults(operation, kind, item, size)


def _faults(operation: Operation, kind: Kind, item: Input, size: float) -> Iterator[Fault]:
    low = SMALLEST_AMOUNT if item.is_amount else item.low
    if kind in ("cache", "rounding"):
        for manner in ("nearest", "floor", "deadband")[: 3 if kind == "cache" else 2]:
            yield Fault(operation, kind, item, size, manner)
    elif kind == "clamp":
        yield Fault(operation, kind, item, size, mark=low, side=1)
        if not item.is_amount:
            yield Fault(operation, kind, item, size, mark=item.high, side=-1)
    elif kind == "threshold" and item.is_amount:
        for limit in _SMALL_AMOUNTS:
            yield Fault(operation, kind, item, size, mark=limit, side=-1, extent=limit)
    elif kind == "threshold":
        for mark in dict.fromkeys((*item.neutral, *item.landmarks)):
            for side, sliver in ((side, sliver) for side in _sides(item, mark) if side for sliver in _SLIVERS):
                yield Fault(operation, kind, item, size, mark=mark, side=side, extent=sliver * (item.high - low))
    else:
        earlier = item.follows or item.at_most
        places: list[float | str] = [*item.neutral, earlier] if earlier else [*item.neutral]
        for place in places:
            for only_if in (None, *_conditions(operation, item, place)):
                for side in _sides(item, place):
                    yield Fault(operation, kind, item, size, mark=place, side=side, only_if=only_if)


def _sides(item: Input, mark: float | str) -> tuple[int, ...]:
    if isinstance(mark, str):
        return (-1,) if item.at_most else (0, 1, -1)
    return (1,) if mark <= item.low else (-1,) if mark >= item.high else (0, 1, -1)


def _conditions(operation: Operation, item: Input, mark: float | str) -> Iterator[tuple[str, float | str]]:
    """That another input of the same state is neutral too, or is unchanged too."""
    for other in operation.inputs:
        if other.choices and mark in other.choices:
            yield other.name, mark
        elif other.quantity != item.quantity and bool(other.follows) == bool(item.follows):
            if not isinstance(mark, str):
                yield from ((other.name, value) for value in other.neutral)
            elif other.follows:
                yield other.name, other.follows


def sampled_faults(operation: Operation, kind: Kind, count: int, seed: int) -> list[Fault]:
    """At most `count` different ones, without those that have no effect or would span a tenth of the range."""
    faults, chosen = list(every_fault(operation, kind)), list[Fault]()
    Random(f"{seed}/{operation.id}/{kind}").shuffle(faults)
    for fault in faults:
        if len(chosen) < count and (fault.extent or 0 < fault.width < (fault.item.high - fault.item.low) / 10):
            chosen.append(fault)
    return chosen

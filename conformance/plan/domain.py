"""The region in which an operation may be asked, and how to put cases inside it."""

from copy import copy

import numpy as np

from conformance.plan.grid import Grid, Grids
from conformance.standards import Columns, Floats, Indexes, Input, Mask, Operation, Ranges, take

# Single precision, which is honest, cannot tell a value this near a tie from the tie itself.
_NEAR_TIE = 0.001
# Smaller numbers would travel with an exponent, which tests a parser and not the arithmetic.
_TINIEST = 0.0001
_BAND_GAP = 0.01
SMALLEST_AMOUNT = 0.001
"""A kilogram or a litre: a sample."""


def first_of_each(cases: Columns) -> Indexes:
    """The place at which each distinct case first stands, in order."""
    order = np.lexsort(list(cases.values()))
    is_new = np.ones(len(order), dtype=np.bool_)
    is_new[1:] = np.any([np.diff(column[order]) != 0 for column in cases.values()], axis=0)
    return np.sort(order[is_new])


def distinct(cases: Columns) -> Columns:
    return take(cases, first_of_each(cases))


def where(rows: Mask, cases: Columns, others: Columns) -> Columns:
    return {name: np.where(rows, cases[name], others[name]) for name in others}


class Domain:
    """With `small_amounts`, a mass or volume goes down to SMALLEST_AMOUNT unless the calculator declares more."""

    def __init__(
        self, operation: Operation, declared: Ranges, grids: Grids | None = None, small_amounts: bool = False
    ) -> None:
        self.operation = operation
        self.grids = {name: grid for name, grid in (grids or {}).items() if name in operation.input_names}
        self.ranges = operation.narrowed(declared)
        for item in operation.inputs:
            if item.is_amount and small_amounts:
                own = declared.get(f"{operation.name}.{item.name}") or declared.get(item.name) or (0, 0)
                low = max(own[0], SMALLEST_AMOUNT)
                self.ranges[item.name] = (low, self.ranges[item.name][1])
            if grid := self.grids.get(item.name):
                self.ranges[item.name] = grid.inside(*self.ranges[item.name])

    def __hash__(self) -> int:
        return hash(self.operation.id)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and vars(self) == vars(other)

    def without_step(self, item: Input) -> "Domain":
        loose = copy(self)
        loose.grids = {name: grid for name, grid in self.grids.items() if name != item.name}
        return loose

    @property
    def free_inputs(self) -> list[Input]:
        """Those that can be moved."""
        return [item for item in self.operation.inputs if not item.choices and np.ptp(self.ranges[item.name]) > 0]

    @property
    def smooth_inputs(self) -> list[Input]:
        """The free ones that no table takes in steps."""
        return [item for item in self.free_inputs if not (item.on_grid or item.band or item.node_step)]

    def step(self, item: Input, values: Floats) -> Floats:
        """The least by which the input can move from these values. Zero if there is no such limit."""
        grid = self.grids.get(item.name)
        declared = grid.gap(values, grid.step) if grid else np.zeros_like(values)
        return np.maximum(declared, 10.0**-item.decimals if item.on_grid else 0.0)

    @property
    def is_empty(self) -> bool:
        return any(low > high for low, high in self.ranges.values()) or any(
            item.choices and not len(self.choices(item)) for item in self.operation.inputs
        )

    def choices(self, item: Input) -> Floats:
        low, high = self.ranges[item.name]
        return np.array([choice for choice in item.choices if low <= choice <= high], dtype=np.float64)

    def bounds(self, item: Input, cases: Columns) -> tuple[Floats | float, Floats | float]:
        """The input's range, given the inputs before it."""
        low, high = self.ranges[item.name]
        if item.step_from:
            origin, largest = item.step_from
            return np.maximum(low, cases[origin] - largest), np.minimum(high, cases[origin] + largest)
        return (low, np.minimum(high, cases[item.at_most])) if item.at_most else (low, high)

    def from_unit(self, points: Floats) -> Columns:
        """A case for each point of the unit cube. Amounts are spread over their orders of magnitude."""
        cases: Columns = {}
        for item, share in zip(self.operation.inputs, points.T, strict=False):
            low, high = self.bounds(item, cases)
            if item.choices:
                choices = self.choices(item)
                cases[item.name] = choices[np.minimum((share * len(choices)).astype(np.intp), len(choices) - 1)]
            elif item.is_amount:
                cases[item.name] = low * (high / low) ** share
            else:
                cases[item.name] = low * (1 - share) + high * share
        return cases

    def typed(self, cases: Columns, decimals: int | None = None) -> Columns:
        """As people type them: to each input's usual places, or to `decimals`."""
        return {
            item.name: self.rounded(item, cases[item.name], item.decimals if decimals is None else decimals)
            for item in self.operation.inputs
        }

    def rounded(self, item: Input, values: Floats, decimals: int) -> Floats:
        """To so many places of the standard's unit, or to about as fine a digit of the calculator's own."""
        grid = self.grids.get(item.name)
        if not (grid and grid.converts):
            return np.round(values, decimals)
        return grid.meant(np.round(grid.shown(values), grid.places(decimals, item.high)))

    def last_digit(self, item: Input, values: Floats, decimals: int) -> Floats:
        """The worth of the last digit that `rounded` keeps."""
        grid = self.grids.get(item.name, Grid())
        return grid.gap(values, 10.0 ** -grid.places(decimals, item.high))

    def fitted(self, cases: Columns) -> Columns:
        """Each case moved into the ranges, and out of the places that the standard leaves open."""
        moved: Columns = {}
        for item in self.operation.inputs:
            values = cases[item.name].clip(*self.bounds(item, moved))
            values = np.where(np.abs(values) < _TINIEST, 0.0, values)
            if grid := self.grids.get(item.name):
                values = grid.nearest(values)
            if item.on_grid:
                values = np.round(values, item.decimals)
            if item.band:
                last = np.round((np.floor(values / item.band) + 1) * item.band - _BAND_GAP, 2)
                values = np.minimum(values, last)
            if item.node_step:
                tie = (np.floor(values / item.node_step) + 0.5) * item.node_step
                values = np.where(np.abs(values - tie) < _NEAR_TIE, tie, values)
            moved[item.name] = values + 0.0
        inside = self.operation.aims.moved_inside(moved)
        for name, grid in self.grids.items():
            inside[name] = grid.onward(moved[name], inside[name])
        return inside

    def contains(self, cases: Columns) -> Mask:
        """Strictly inside, as a calculator's own range check in double or single precision would see it."""
        inside = self.operation.may_ask(cases)
        for item in self.operation.inputs:
            low, high = self.ranges[item.name]
            inside &= (cases[item.name] >= low) & (cases[item.name] <= high)
            if grid := self.grids.get(item.name):
                inside &= grid.holds(cases[item.name])
            if item.step_from:
                origin, largest = item.step_from
                for precision in (np.float64, np.float32):
                    with np.errstate(over="ignore", invalid="ignore"):
                        inside &= (
                            np.abs(cases[item.name].astype(precision) - cases[origin].astype(precision)) <= largest
                        )
        return inside

    def within(self, cases: Columns) -> Columns:
        return take(cases, self.contains(cases))

    def legal(self, cases: Columns) -> Columns:
        """The cases fitted, without any that still lie outside."""
        return self.within(self.fitted(cases))

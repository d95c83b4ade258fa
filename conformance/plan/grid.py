"""The values that a calculator can be given: multiples of a step, in its own unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from conformance.data.description import Description
from conformance.standards import Floats, Mask, Operation

FEWEST_STEPS = 10
"""A step that fits fewer times into the standard's range leaves too little to test."""
# In steps: far above binary noise, and far below a value that is meant to lie between two multiples.
_NOISE = 1e-6


@dataclass(frozen=True)
class Grid:
    """The calculator's number is the standard's times `scale`, or `scale` divided by it, plus `offset`."""

    step: float = 0.0
    """In the calculator's unit. Zero if it takes any number."""
    scale: float = 1.0
    offset: float = 0.0
    reciprocal: bool = False

    @property
    def converts(self) -> bool:
        return (self.scale, self.offset) != (1.0, 0.0)

    def shown(self, values: Floats) -> Floats:
        return (self.scale / values if self.reciprocal else values * self.scale) + self.offset

    def meant(self, shown: Floats) -> Floats:
        """In the standard's unit. A short decimal comes out exactly, so that 59 °F is 15 °C."""
        values = self.scale / (shown - self.offset) if self.reciprocal else (shown - self.offset) / self.scale
        short = np.round(values, 8)
        return np.where(np.abs(values - short) <= 1e-13 + 1e-14 * np.abs(values), short, values) + 0.0

    def gap(self, values: Floats, shown_gap: float) -> Floats:
        """A small difference in the calculator's unit, in the standard's, around these values."""
        return shown_gap / self.scale * (values * values if self.reciprocal else np.ones_like(values))

    def places(self, decimals: int, near: float) -> int:
        """The decimal places of the calculator's unit that are about as fine as so many of the standard's."""
        return max(0, decimals + round(math.log10(self.gap(np.array([float(near)]), 1.0)[0])))

    def nearest(self, values: Floats) -> Floats:
        # The noise decides a tie, such as 20.05 for tenths, the same way on every platform.
        return self.meant(np.floor(self.shown(values) / self.step + 0.5 + _NOISE) * self.step) if self.step else values

    def onward(self, start: Floats, values: Floats) -> Floats:
        """Values that were moved from a `start`, taken on in the same direction to the next of the grid's."""
        rows = (values != start) & ~self.holds(values)
        half_step = np.sign(values - start) * self.gap(values, self.step) / 2
        return np.where(rows, self.nearest(values + half_step), values) if rows.any() else values

    def holds(self, values: Floats) -> Mask:
        steps = self.shown(values) / self.step if self.step else np.zeros_like(values)
        return np.asarray(np.abs(steps - np.round(steps)) <= _NOISE + 1e-14 * np.abs(steps))

    def inside(self, low: float, high: float) -> tuple[float, float]:
        """The lowest and highest of its values in a range. Low exceeds high where there is none."""
        if not self.step or low > high:
            return low, high
        first, last = np.sort(self.shown(np.array([low, high], dtype=np.float64))) / self.step
        # A range that excludes zero, as that of a mass does, is never rounded to it.
        first, last = np.ceil(first - _NOISE * min(1, abs(first))), np.floor(last + _NOISE)
        if first > last:
            return high + self.step, low
        ends = np.clip(np.sort(self.meant(np.array([first, last]) * self.step)), low, high)
        return float(ends[0]), float(ends[1])


Grids = Mapping[str, Grid]
"""By input."""


def declared_steps(operation: Operation, declared: Mapping[str, float]) -> dict[str, float]:
    """By input. A family's step holds for its members, and a selector has none."""
    steps = {item: declared.get(item.name, declared.get(item.family or "")) for item in operation.inputs}
    return {item.name: step for item, step in steps.items() if step and not item.choices}


def input_grids(operation: Operation, description: Description) -> dict[str, Grid]:
    """For the inputs whose step the calculator declares."""
    grids = {name: Grid(step) for name, step in declared_steps(operation, description.input_resolution).items()}
    for unit in description.conversions:
        if unit.op == operation.name and unit.name in grids and not (unit.reciprocal or grids[unit.name].converts):
            # A tenth of a degree Fahrenheit is a short decimal only in its own unit.
            own = Grid(float(f"{grids[unit.name].step * unit.scale:.10g}"), unit.scale, unit.offset)
            if own.holds(np.zeros(1)).all():
                grids[unit.name] = own
    return grids


def coarse_inputs(operation: Operation, description: Description) -> list[str]:
    """The inputs whose declared step is too coarse for a run to show that the calculation is right."""
    steps = declared_steps(operation, description.input_resolution)
    return [
        item.name
        for item in operation.inputs
        if steps.get(item.name, 0) * FEWEST_STEPS > (item.high - item.low) * (1 + 1e-3)
    ]

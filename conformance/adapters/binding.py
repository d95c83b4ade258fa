"""An operation as a manifest describes it, and its cases on their way into the calculator's units and back."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from conformance.adapters.units import Unit
from conformance.files.yaml_tree import Node
from conformance.standards import Columns, Floats, Input, Mask, Operation, length
from conformance.text import Text

# Further than this from a limit, a value is not that limit blurred by conversion.
_BLUR = 1e-11

E = TypeVar("E")


@dataclass(frozen=True)
class Binding(Generic[E]):
    """One operation as a manifest describes it."""

    operation: Operation
    """Of the first standard that has it; the others have the same inputs."""
    entry: E
    node: Node
    units: dict[str, Unit]
    """By input."""
    result: Unit
    ranges: dict[str, tuple[float, float]]
    """By input: what may be asked, in the standard's units."""

    def check_mapped(self, mapped: Collection[str], node: Node | None = None) -> None:
        """Refuse an input that would never reach the calculator, unless its range is a single value."""
        for item in self.operation.inputs:
            low, high = self.ranges[item.name]
            if item.name not in mapped and low != high:
                usual = 0 if item.quantity.startswith("pressure") else 15 if item.quantity == "temperature" else low
                value = f"{self.units[item.name].to_calculator(np.array([float(usual)]))[0]:.14g}"
                raise (node or self.node).error(
                    Text(
                        'the input "{name}" of {op} is not passed to the calculator. Map it, or, if the calculator '
                        'knows one value only, declare that: "ranges: {{{name}: [{value}, {value}]}}".',
                        "входная величина «{name}» операции {op} не передаётся программе. Опишите её или, если "
                        "программа знает лишь одно значение, объявите это: «ranges: {{{name}: [{value}, "
                        "{value}]}}».",
                    ).format(name=item.name, op=self.operation.name, value=value)
                )

    def cannot_pass(self, inputs: Columns, mapped: Collection[str]) -> Mask:
        """The cases in which an input that is not mapped has another value than its only one: probes."""
        differs = [values != self.ranges[name][0] for name, values in inputs.items() if name not in mapped]
        return np.logical_or.reduce([np.zeros(length(inputs), dtype=np.bool_), *differs])  # type: ignore[no-any-return]

    def to_calculator(self, inputs: Columns) -> Columns:
        """The cases in the calculator's units."""
        return {name: self._sent(name, values) for name, values in inputs.items()}

    def from_calculator(self, inputs: Columns) -> Columns:
        return {name: self.units[name].from_calculator(values) for name, values in inputs.items()}

    def _sent(self, name: str, values: Floats) -> Floats:
        unit, (low, high) = self.units[name], self.ranges[name]
        sent = unit.to_calculator(values)
        if not unit.converts:
            return sent
        # A limit arrives as the short number that was typed for it; one that has none arrives just inside the range.
        for limit, inward in ((low, 1), (high, -1)):
            exact = limit * unit.scale + unit.offset
            short, blur = float(f"{exact:.9g}"), _BLUR * max(abs(exact), abs(unit.offset))
            safe = short if abs(short - exact) <= blur else exact + inward * (low < high) * blur / 50
            sent = np.where(values == limit, safe, sent)
        item = next(item for item in self.operation.inputs if item.name == name)
        return unit.kept_on_side(sent, values, _edge_sides(item, values) * (low < high))

    def held_in_single(self, inputs: Columns, names: Collection[str]) -> Columns:
        """The cases once the named inputs are float32, for `Adapter.held`.

        Where the nearest float32 lies outside the range or across a table's step, its neighbour is taken.
        """
        held = dict(inputs)
        for item in self.operation.inputs:
            # A value on a table's grid is read back to that grid.
            if item.name in names and not item.on_grid:
                held[item.name] = self._single(item, inputs[item.name])
        return held

    def _single(self, item: Input, values: Floats) -> Floats:
        unit, (low, high) = self.units[item.name], self.ranges[item.name]
        if low == high:
            return values
        nearest = self._sent(item.name, values).astype(np.float32)
        held = unit.from_calculator(nearest.astype(np.float64))
        astray = (values >= low) & (values <= high) & ((held < low) | (held > high))
        if item.band:
            astray |= np.floor(held / item.band) != np.floor(values / item.band)
        if item.node_step:
            astray |= np.floor(np.abs(held) / item.node_step + 0.5) != np.floor(np.abs(values) / item.node_step + 0.5)
        neighbour = np.nextafter(nearest, np.where(held < values, np.inf, -np.inf).astype(np.float32))
        return np.where(astray, unit.from_calculator(neighbour.astype(np.float64)), held)


def _edge_sides(item: Input, values: Floats) -> Floats:
    """For a value on a table's step or the standard's limit, the side to which it belongs: 1 or -1. Otherwise 0."""
    sides = np.zeros(len(values))
    with np.errstate(invalid="ignore"):
        if item.band:
            sides[values % item.band == 0] = 1
        if item.node_step:
            sides = np.where(values / item.node_step % 1 == 0.5, np.sign(values), sides)
    if not item.choices and not item.is_amount:
        sides[values == item.low], sides[values == item.high] = 1, -1
    return sides

"""An operation as a manifest describes it, and its cases on their way into the calculator's units and back."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from conformance.adapters.constants import Constant
from conformance.adapters.units import Unit
from conformance.files.yaml_tree import Node
from conformance.standards import Columns, Floats, Input, Mask, Operation, length
from conformance.text import Text

# Further than this from a limit, a value is not that limit blurred by conversion.
_BLUR = 1e-11
_PAST_BORDER = 1e-6
"""As a share of the value: more than a conversion in single precision can lose."""

SELECTOR = Text("input that selects (t_cal, table)", "входная величина для выбора варианта (t_cal, table)")
"""What a key under `codes` must be."""
_CONSTANT_INPUT = Text(
    '"{name}" is an input, so it cannot be a constant. To test one value only, give it under "ranges".',
    "«{name}» — входная величина и не может быть константой. Чтобы проверить одно значение, задайте его в «ranges».",
)

E = TypeVar("E")


@dataclass(frozen=True)
class Binding(Generic[E]):
    """One operation of one standard, as a manifest describes it."""

    operation: Operation
    entry: E
    node: Node
    units: dict[str, Unit]
    """By input."""
    result: Unit
    ranges: dict[str, tuple[float, float]]
    """By input: what may be asked, in the standard's units."""
    constants: dict[str, Constant] = field(default_factory=dict)
    """By name, for this standard. A kind takes such a name wherever it takes an input's."""
    steps: dict[str, float] = field(default_factory=dict)
    """By input, in the calculator's units: a declared step whose multiples a plan cannot aim at, as in °API."""

    @property
    def key(self) -> tuple[str, str]:
        """The standard and the operation's name."""
        return self.operation.standard, self.operation.name

    def check_mapped(self, mapped: Collection[str], node: Node | None = None) -> None:
        """Refuse an input that would never reach the calculator, unless its range is a single value."""
        for item in self.operation.inputs:
            low, high = self.ranges[item.name]
            if item.name in self.constants:
                raise self.constants[item.name].node.error(_CONSTANT_INPUT.format(name=item.name))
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
        if step := self.steps.get(name):
            # A held case has been through the standard's unit, and so is a hair off its step.
            nearest = np.round(np.rint(sent / step) * step, 12)
            return np.where(np.abs(sent - nearest) < 1e-4 * step, nearest, sent)
        if not unit.converts:
            return sent
        # A limit arrives as the short number that was typed for it; one that has none arrives just inside the range.
        for limit, inward in ((low, 1), (high, -1)):
            exact = float(unit.exactly(np.array([limit]))[0])
            short, blur = float(f"{exact:.9g}"), _BLUR * max(abs(exact), abs(unit.offset))
            safe = short if abs(short - exact) <= blur else exact + inward * unit.direction * (low < high) * blur / 50
            sent = np.where(values == limit, safe, sent)
        item = next(item for item in self.operation.inputs if item.name == name)
        return unit.kept_on_side(sent, values, _edge_sides(item, values) * (low < high))

    def held(self, inputs: Columns) -> Columns | None:
        """The cases on the calculator's own `steps`, inside the range, for `Adapter.held`. None if nothing moves.

        A border that has no short number in the calculator's unit is asked just above, since it cannot arrive exactly.
        """
        blurred = {item.name: found for item in self.operation.inputs if (found := self._blurred_borders(item))}
        if not self.steps and not blurred:
            return None
        held = dict(inputs)
        for name, borders in blurred.items():
            held[name] = inputs[name] * np.where(np.isin(inputs[name], borders), 1 + _PAST_BORDER, 1)
        for name, step in self.steps.items():
            unit, (low, high), values = self.units[name], self.ranges[name], inputs[name]
            first, last = np.sort(unit.to_calculator(np.array([low, high]))) / step
            counts = np.rint(unit.to_calculator(values) / step)
            inside = np.clip(counts, np.ceil(first - 1e-9), np.floor(last + 1e-9))
            held[name] = unit.from_calculator(np.where((values >= low) & (values <= high), inside, counts) * step)
        return held

    def _blurred_borders(self, item: Input) -> list[float]:
        sent = self.units[item.name].to_calculator(np.array(item.borders))
        top = self.ranges[item.name][1]
        return [at for at, own in zip(item.borders, sent, strict=True) if float(f"{own:.9g}") != own and at < top]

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
        neighbour = np.nextafter(
            nearest, (np.where(held < values, np.inf, -np.inf) * unit.direction).astype(np.float32)
        )
        return np.where(astray, unit.from_calculator(neighbour.astype(np.float64)), held)


def _edge_sides(item: Input, values: Floats) -> Floats:
    """For a value on a table's step, a border or a limit, the side to which it belongs: 1 or -1; else 0."""
    sides = np.isin(values, item.borders).astype(np.float64)
    with np.errstate(invalid="ignore"):
        if item.band:
            sides[values % item.band == 0] = 1
        if item.node_step:
            sides = np.where(values / item.node_step % 1 == 0.5, np.sign(values), sides)
    if not item.choices and not item.is_amount:
        sides[values == item.low], sides[values == item.high] = 1, -1
    return sides

"""What the stages may ask of a standard, its operations and their inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any, Literal, NamedTuple

import numpy as np

from conformance.standards.aims import Aims
from conformance.standards.columns import Columns, Floats, Mask, Ranges, length
from conformance.standards.readings import DisputedTable, Procedures
from conformance.standards.relations import Relation
from conformance.standards.working import Step, Working
from conformance.text import Text
from reference_impl import Table

Quantity = Literal[
    "density", "temperature", "fahrenheit", "pressure", "pressure_kpa", "mass", "volume", "choice",
    "expansion", "compressibility", "compressibility_kpa", "relative_density", "api", "barrels", "barrels_per_tonne",
]  # fmt: skip

UNITS: dict[Quantity, Text] = {
    "density": Text("kg/m³", "кг/м³"),
    "temperature": Text.verbatim("°C"),
    "fahrenheit": Text.verbatim("°F"),
    "pressure": Text("MPa", "МПа"),
    "pressure_kpa": Text("kPa", "кПа"),
    "mass": Text("t", "т"),
    "volume": Text("m³", "м³"),
    "choice": Text.verbatim(""),
    "expansion": Text.verbatim("1/°C"),
    "compressibility": Text("1/MPa", "1/МПа"),
    "compressibility_kpa": Text("1/kPa", "1/кПа"),
    "relative_density": Text.verbatim(""),
    "api": Text.verbatim("°API"),
    "barrels": Text("bbl", "барр."),
    "barrels_per_tonne": Text("bbl/t", "барр./т"),
}
PERCENT = Text.verbatim("%")

# Single precision moves a value by this share of itself at most; a limit held in it still counts as that limit.
SINGLE_PRECISION = 2.0**-23
_LARGEST_AMOUNT = 1e15


@dataclass(frozen=True)
class Input:
    name: str
    meaning: Text
    quantity: Quantity
    low: float
    high: float
    decimals: int = 1
    """Decimal places with which people type it."""
    landmarks: tuple[float, ...] = ()
    """Values at which code tends to branch."""
    choices: tuple[int, ...] = ()
    """The only values, for an input that selects something. These travel as integers."""
    family: str | None = None
    """The input whose declared range also holds for this one: `t` for `t1`."""
    on_grid: bool = False
    """Defined only for values typed with `decimals` places."""
    band: float | None = None
    """Looked up in bands of this width, whose printed edges leave a gap of 0.01."""
    node_step: float | None = None
    """Rounded to the nearest multiple of this by the procedure."""
    step_from: tuple[str, float] | None = None
    """At most so far from that other input."""
    at_most: str | None = None
    """Never above that other input."""
    neutral: tuple[float, ...] = ()
    """Values at which a correction vanishes, such as a base temperature or no pressure."""
    follows: str | None = None
    """The same quantity before the conversion, which changes nothing if the two are equal: `t1` for `t2`."""
    stated_at: float | None = None
    """The temperature of a density that is given at a fixed one, and no pressure."""
    prefixes: str = ""
    """Letters that people may type before the number, as in a table's name."""

    @property
    def unit(self) -> Text:
        return UNITS[self.quantity]

    @property
    def is_amount(self) -> bool:
        """A mass or volume: the result is proportional to it, and the standard sets it no range."""
        return self.quantity in ("mass", "volume")


@dataclass(frozen=True)
class Operation:
    standard: str
    name: str
    meaning: Text
    inputs: tuple[Input, ...]
    result: Quantity
    tolerance: float
    """In the result's unit, or in percent if `relative`."""
    relative: bool
    printed_step: float
    """The last digit that the standard prints: the coarsest resolution that can be judged before rounding."""
    clause: Text
    reference: Callable[..., Floats]
    is_lookup: bool = False
    """The standard itself rounds the result, so it moves in steps."""
    borrowed_from: Text | None = None
    """The document whose tolerance is used, where the standard states none."""
    tolerance_note: Text | None = None
    """How a borrowed tolerance was carried over, where that is not plain."""
    aims: Aims = field(default_factory=Aims, compare=False)
    procedures: Procedures | None = field(default=None, compare=False)
    """The acceptable readings. Without them, `reference` is the only one."""
    disputed_table: DisputedTable | None = None
    since: tuple[int, int] = (1, 0)
    """The release that first had it."""

    @property
    def borrowed_tolerance(self) -> bool:
        return self.borrowed_from is not None

    @property
    def id(self) -> str:
        return f"{self.standard}/{self.name}"

    @property
    def input_names(self) -> tuple[str, ...]:
        return tuple(item.name for item in self.inputs)

    @property
    def unit(self) -> Text:
        return UNITS[self.result]

    @property
    def error_unit(self) -> Text:
        return PERCENT if self.relative else self.unit

    def input_of(self, quantity: Quantity) -> Input | None:
        """The first input that measures this quantity."""
        return next((item for item in self.inputs if item.quantity == quantity and not item.choices), None)

    def expected(self, inputs: Columns) -> Floats:
        return np.asarray(self.reference(**inputs), dtype=np.float64)

    def allowance(self, expected: Floats, tolerance: float | None = None) -> Floats:
        """The tolerance in the result's unit, at each expected value."""
        limit = self.tolerance if tolerance is None else tolerance
        return np.abs(expected) * (limit / 100) if self.relative else np.full_like(expected, limit)

    def narrowed(self, declared: Ranges) -> dict[str, tuple[float, float]]:
        """Each input's range, cut to what a calculator declares. Low exceeds high where nothing is left."""
        ranges = {}
        for item in self.inputs:
            low, high = declared.get(item.name) or declared.get(item.family or "") or (item.low, item.high)
            ranges[item.name] = (max(low, item.low), min(high, item.high))
        return ranges

    def admits(self, inputs: Columns, declared: Ranges | None = None) -> Mask:
        """Which cases lie where the standard defines this operation, and inside the declared ranges."""
        declared = declared or {}
        inside = np.ones(length(inputs), dtype=np.bool_)
        ranges = self.narrowed(declared)
        with np.errstate(invalid="ignore"):
            for item in self.inputs:
                values = inputs[item.name]
                low, high = declared.get(item.name, (0, _LARGEST_AMOUNT)) if item.is_amount else ranges[item.name]
                inside &= np.isfinite(values) & (values >= low - abs(low) * SINGLE_PRECISION)
                inside &= values <= high + abs(high) * SINGLE_PRECISION
                inside &= _meets_conditions(item, inputs)
        return inside

    def meant(self, inputs: Columns) -> Columns:
        """Admitted cases without the noise of single precision, which must not move a typed value across a step."""
        if not self.is_lookup:
            return inputs
        cleaned = dict(inputs)
        for item in self.inputs:
            if item.on_grid or item.band or item.node_step:
                values = np.clip(inputs[item.name], item.low, item.high)
                cleaned[item.name] = np.round(values, item.decimals) if item.on_grid else values
        return cleaned

    def row(self, inputs: Mapping[str, Floats], index: int) -> dict[str, float]:
        """One case, with selectors as integers."""
        values = {item: float(inputs[item.name][index]) for item in self.inputs}
        return {
            item.name: int(value) if item.choices and value.is_integer() else value for item, value in values.items()
        }


@dataclass(frozen=True, eq=False)
class Standard:
    id: str
    title: Text
    subject: Text
    operations: tuple[Operation, ...]
    relations: tuple[Relation, ...]
    working: Callable[[], Working]
    symbols: Text
    """The legend of its inputs in a report."""
    tables: tuple[str, ...] = ()
    """The names that `full_table` takes."""
    full_table: Callable[[str], Table] | None = None
    cautions: Callable[[Mapping[str, float]], list[Text]] = lambda _: []
    """What to know before relying on the value at these inputs."""

    def explain(self, op: str, inputs: Mapping[str, float]) -> list[Step]:
        """The steps from the inputs, which the operation must accept, to its result, which is the last."""
        working = self.working()
        getattr(working, op)(**inputs)
        return working.steps


class Result(NamedTuple):
    """The fields of an operation that describe its result."""

    quantity: Quantity
    tolerance: float
    relative: bool
    printed_step: float


@dataclass(frozen=True)
class Definer:
    """Makes one standard's operations, each from the function of its name in the reference."""

    standard: str
    reference: ModuleType
    clauses: Mapping[str, str]
    borrowed_from: Text | None = None

    def __call__(self, name: str, meaning: Text, inputs: tuple[Input, ...], result: Result, **more: Any) -> Operation:
        clause, function = Text.verbatim(self.clauses[name]), getattr(self.reference, name)
        more = {"borrowed_from": self.borrowed_from} | more
        return Operation(self.standard, name, meaning, inputs, *result, clause, function, **more)


def _meets_conditions(item: Input, inputs: Columns) -> Mask | bool:
    values = inputs[item.name]
    if item.choices:
        return np.isin(values, item.choices)
    if item.is_amount:
        return (values > 0) & (values <= _LARGEST_AMOUNT)
    if item.on_grid:
        return np.abs(values - np.round(values, item.decimals)) <= np.abs(values) * SINGLE_PRECISION
    if item.step_from:
        origin, largest = item.step_from
        return np.abs(values - inputs[origin]) <= largest + 1e-10
    if item.at_most:
        return values <= inputs[item.at_most]
    return True

"""What the stages may ask of a standard, its operations and their inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from conformance.standards.aims import Aims
from conformance.standards.columns import Columns, Floats, Mask, Ranges, constant, length, take
from conformance.standards.names import SHORT_NAMES
from conformance.standards.readings import DisputedTable, Procedures
from conformance.standards.relations import Relation
from conformance.standards.working import Step, Working
from conformance.text import Text
from reference_impl import OutOfRangeError, Table

Quantity = Literal[
    "density", "temperature", "fahrenheit", "pressure", "pressure_kpa", "mass", "volume", "choice",
    "expansion", "compressibility", "compressibility_kpa", "relative_density", "api", "barrels", "barrels_per_tonne",
    "factor",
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
    "factor": Text.verbatim(""),
}
PERCENT = Text.verbatim("%")

# Single precision moves a value by this share of itself at most; a limit held in it still counts as that limit.
SINGLE_PRECISION = 2.0**-23
_LARGEST_AMOUNT = 1e15
_UNNAMED = Text.verbatim("")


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
    borders: tuple[float, ...] = ()
    """Values at which the result jumps. Each belongs to the side above it."""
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
    symbol: str = ""
    """As a formula writes it: ρ15, t, P."""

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
    derived: bool = False
    """It follows from the document's formulas, but the document does not define it."""
    symbol: str = ""
    """Its result as a formula writes it."""
    short_name: Text = _UNNAMED
    """Two to four words in lower case, for a narrow column or the middle of a sentence."""
    uncorrected: Callable[[Columns], Floats] | None = field(default=None, compare=False)
    """What is answered when no calculation is done: the density given, a factor of 1. A coefficient has nothing."""
    defined: Callable[[Columns], Mask] | None = field(default=None, compare=False)
    """Where the document's range is narrower than the inputs' own, as one of ρ15 is for an observed density."""
    known: Callable[[Columns], Mask] | None = field(default=None, compare=False)
    """The defined cases at which it is known what the document asks for. No other may pass or fail a calculator."""

    @property
    def borrowed_tolerance(self) -> bool:
        return self.borrowed_from is not None

    @cached_property
    def id(self) -> str:
        return f"{self.standard}/{self.name}"

    @cached_property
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
        """The reference. Where one input's range depends on another, NaN at a case outside it."""
        try:
            return np.asarray(self.reference(**inputs), dtype=np.float64)
        except OutOfRangeError:
            if self.defined is None:
                raise
        inside, values = self.defines(inputs), constant(inputs, np.nan)
        values[inside] = self.reference(**take(inputs, inside))
        return values

    def allowance(self, expected: Floats, tolerance: float | None = None) -> Floats:
        """The tolerance in the result's unit, at each expected value."""
        limit = self.tolerance if tolerance is None else tolerance
        return np.abs(expected) * (limit / 100) if self.relative else np.full_like(expected, limit)

    def _declared(self, item: Input, declared: Ranges) -> tuple[float, float] | None:
        """A range for this operation alone, under "OP.INPUT", goes before one for the input everywhere."""
        return declared.get(f"{self.name}.{item.name}") or declared.get(item.name)

    def narrowed(self, declared: Ranges) -> dict[str, tuple[float, float]]:
        """Each input's range, cut to what a calculator declares. Low exceeds high where nothing is left."""
        ranges = {}
        for item in self.inputs:
            low, high = self._declared(item, declared) or declared.get(item.family or "") or (item.low, item.high)
            ranges[item.name] = (max(low, item.low), min(high, item.high))
        return ranges

    def admits(self, inputs: Columns, declared: Ranges | None = None) -> Mask:
        """Which cases can be judged: those that it `defines`, without those that it `leaves_open`."""
        return _among(self.defines(inputs, declared), self.known, inputs)

    def leaves_open(self, inputs: Columns, declared: Ranges | None = None) -> Mask:
        """Which cases lie in range, but where it is not known what the document asks for."""
        inside = self.defines(inputs, declared)
        return inside & ~_among(inside, self.known, inputs)

    def may_ask(self, inputs: Columns) -> Mask:
        """Which cases may be planned: those that it admits, with a margin for a calculator's precision."""
        return _among(self.defines(inputs), self.aims.is_clear or self.known, inputs)

    def defines(self, inputs: Columns, declared: Ranges | None = None) -> Mask:
        """Which cases lie where the standard defines this operation, and inside the declared ranges."""
        declared = declared or {}
        inside = np.ones(length(inputs), dtype=np.bool_)
        ranges = self.narrowed(declared)
        with np.errstate(invalid="ignore"):
            for item in self.inputs:
                values = inputs[item.name]
                low, high = (
                    (self._declared(item, declared) or (0, _LARGEST_AMOUNT)) if item.is_amount else ranges[item.name]
                )
                inside &= np.isfinite(values) & (values >= low - abs(low) * SINGLE_PRECISION)
                inside &= values <= high + abs(high) * SINGLE_PRECISION
                inside &= _meets_conditions(item, inputs)
        return _among(inside, self.defined, inputs)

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
        case: dict[str, float] = {}
        for item in self.inputs:
            value = float(inputs[item.name][index])
            case[item.name] = int(value) if item.choices and value.is_integer() else value
        return case


class Reconstruction(NamedTuple):
    """Of a document whose text was not available. A calculator can agree with it, and never conforms to it."""

    source: Text
    """From what the calculation was put together."""
    unknown: Text
    """What stays unknown, and how that is kept from failing a calculator."""


@dataclass(frozen=True, eq=False)
class Standard:
    id: str
    title: Text
    subject: Text
    operations: tuple[Operation, ...]
    relations: tuple[Relation, ...]
    working: Callable[[], Working]
    tables: tuple[str, ...] = ()
    """The names that `full_table` takes."""
    full_table: Callable[[str], Table] | None = None
    table_title: Callable[[Table], Text] = lambda table: Text.verbatim(table.title)
    cautions: Callable[[Mapping[str, float]], list[Text]] = lambda _: []
    """What to know before relying on the value at these inputs."""
    family: str | None = None
    """The selector of a document that has an id for each class of product."""
    family_title: Text | None = None
    """That document's title, without the class."""
    product: Text | None = None
    """The class of product."""
    core: bool = True
    """One of the four documents that come first everywhere, and that are meant when none is named."""
    reconstructed: Reconstruction | None = None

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
    reference: Any
    """A module of the reference, or one of its classes of product."""
    clauses: Mapping[str, str | Text]
    borrowed_from: Text | None = None

    def __call__(self, name: str, meaning: Text, inputs: tuple[Input, ...], result: Result, **more: Any) -> Operation:
        clause, function = Text.of(self.clauses[name]), getattr(self.reference, name)
        symbol, short_name = SHORT_NAMES.get(name, ("", meaning))
        usual: dict[str, Any] = {"symbol": symbol, "short_name": short_name, "borrowed_from": self.borrowed_from}
        more = usual | {"uncorrected": _uncorrected(inputs, result.quantity)} | more
        return Operation(self.standard, name, meaning, inputs, *result, clause, function, **more)


def refusal_text(error: OutOfRangeError) -> Text:
    """Why the reference refused, in both languages."""
    return Text(str(error), error.russian or str(error))


def _uncorrected(inputs: tuple[Input, ...], result: Quantity) -> Callable[[Columns], Floats] | None:
    if result == "factor":
        return lambda cases: constant(cases, 1)
    given = next((item.name for item in inputs if item.quantity == result), None)
    return None if given is None else itemgetter(given)


def _among(rows: Mask, condition: Callable[[Columns], Mask] | None, inputs: Columns) -> Mask:
    """Those of the rows that meet the condition, which sees no others."""
    if condition is None:
        return rows
    narrowed = rows.copy()
    narrowed[rows] = condition(take(inputs, rows))
    return narrowed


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

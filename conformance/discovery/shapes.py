"""The ways in which a candidate's slots could be an operation's inputs, as far as its names allow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, product

from conformance.adapters.labels import skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.discovery.settings import has_known_role, must_be_set, product_switch, spare_values
from conformance.discovery.statements import BASES, SPECIAL_STANDARDS, Stated, Statement
from conformance.discovery.wiring import Setting
from conformance.standards import Input, Operation

# Costs are in decades of misfit: a way that costs 1 more must fit ten times better.
_REORDERED = 0.3
_LEFT_ALONE = 0.3
_LESS_LIKELY = 0.02
_MOST_ORDERS = 3000
_MOST_SHAPES = 300
_MOST_SPARE_VALUES = 4

FACTORS = ("ctl", "cpl", "ctpl")
# These differ from a plainer operation by less than a fault might, so only a name or an agreement selects them.
_SPECIAL = ("table_", "convert_linear", "hydrometer_")
_APPROXIMATES = pattern("linear~|approx~|tables?|tabl~|lookup|линейн~|табл~")
# These also take a base density, as one that was observed at the base temperature and no pressure.
_FROM_BASE = {"gross_mass": ("t1", "p1"), "density_to_20": ("t", "p")}


@dataclass(frozen=True)
class Shape:
    operation: Operation
    """Of the first standard that has it."""
    slots: dict[str, Stated]
    """By input."""
    fixed: dict[str, float]
    """The inputs that have no slot."""
    spare: dict[str, Setting]
    """By slot's key: what the other slots are given, but for the product switch."""
    guessed: frozenset[str]
    """The keys of those whose value is a guess."""
    is_named: bool
    """The names say that it is this operation, or one that differs in its base alone."""
    order_is_guessed: bool
    cost: float
    is_one_of_several: bool = False
    """The names allow another operation too."""

    @property
    def is_special(self) -> bool:
        return _is_special(self.operation)


def shapes_of(statement: Statement, operations: Sequence[Operation]) -> list[Shape]:
    """`operations` has one of each name."""
    named = _named_operations(statement)
    if statement.reads_hydrometer and statement.result.quantity == "density":
        named = _BY_HYDROMETER.get(statement.result.state, named) if named else named
    shapes = [
        shape
        for operation in operations
        if named is None or operation.name in named
        for shape in _shapes(statement, operation, named)
    ]
    shapes = _fullest(
        statement, [shape for shape in shapes if shape.is_named or shape.operation.result != "temperature"]
    )
    exact = [shape for shape in shapes if shape.operation.name == statement.op and "_" in statement.op]
    ordered = sorted(exact or shapes, key=lambda shape: shape.cost)
    # The plainest reading of the names is no guess, so long as trial calls leave it be.
    return [replace(shape, is_one_of_several=shape.operation != ordered[0].operation) for shape in ordered]


def _fullest(statement: Statement, shapes: list[Shape]) -> list[Shape]:
    """Where the names fit a plain operation, a fault may not pass for one that asks less of the calculator."""
    plain = [shape for shape in shapes if shape.is_named and not shape.is_special]
    if not plain:
        return shapes
    if not _APPROXIMATES.search(skeleton(statement.candidate.name)):
        shapes = [shape for shape in shapes if shape.is_named or not shape.is_special]
    if len(statement.candidate.outputs) > 1:
        return shapes

    def stated(shape: Shape) -> int:
        return sum(not each.is_silent for each in shape.slots.values())

    return [shape for shape in shapes if stated(shape) >= max(map(stated, plain))]


def _is_special(operation: Operation) -> bool:
    return operation.name.startswith(_SPECIAL) or operation.standard in SPECIAL_STANDARDS


def _named_operations(statement: Statement) -> tuple[str, ...] | None:
    """Those that its result may be, the likeliest first; None if the names are silent."""
    label = statement.result
    own = (statement.op,) if statement.op and ("_" in statement.op or statement.op not in FACTORS) else ()
    if label.quantity is None:
        return own if label.marks & {"foreign"} else own + _TWINS.get(statement.op or "", ()) or None
    results = label.results
    if label.quantity == "ctpl" and not any(stated.label.quantity == "pressure" for stated in statement.inputs):
        # With no pressure, what trade calls VCF is CTL.
        results = (*(name.replace("ctpl", "ctl") for name in results), *results)
    if results and label.state is None:
        results += _OF_UNSTATED_CONDITIONS.get(label.quantity, ())
    if label.quantity == "volume" and label.state is None and "foreign" not in label.marks:
        results += ("volume_to_15", "equilibrium_volume")
    return (*own, *results)


_BY_HYDROMETER: dict[str | None, tuple[str, ...]] = {
    None: ("hydrometer_density", "hydrometer_to_15", "hydrometer_to_20"),
    "observed": ("hydrometer_density",),
    "15": ("hydrometer_to_15",),
    "20": ("hydrometer_to_20",),
    "base": ("hydrometer_to_15", "hydrometer_to_20"),
}
_TWINS = {"convert": ("density_at", "density_to_15", "density_to_20", "density_from_20", "density_to_60f")}
_OF_UNSTATED_CONDITIONS = {
    "density": ("density_to_15", "density_to_20", "density_to_60f", "convert_linear"),
    "expansion": ("expansion_15", "table_expansion"),
    "compressibility": ("table_compressibility",),
}


def _shapes(statement: Statement, operation: Operation, named: tuple[str, ...] | None) -> Iterator[Shape]:
    switch = product_switch(statement.inputs)
    free = [stated for stated in statement.inputs if stated is not switch]
    options = [_options(item, free) for item in operation.inputs]
    held: dict[str, float] = {}
    bases = [one for one in free if one.label.quantity == "density" and one.label.state in ("15", "20")]
    if named and operation.name in _FROM_BASE and len(bases) == 1 and not options[operation.input_names.index("rho")]:
        held = dict(zip(_FROM_BASE[operation.name], (float(bases[0].label.state or 0), 0.0), strict=True))
        if operation.result == "density" and (bases[0].label.state, statement.result.state) != ("15", "20"):
            return
        options = [
            [None] if item.name in held else [bases[0]] if item.name == "rho" else own
            for item, own in zip(operation.inputs, options, strict=True)
        ]
    nameless = sum(map(_is_unknown, free))
    if nameless > len(operation.inputs) + _spare_allowed(statement):
        return
    orders = [
        order
        for order in islice(_distinct(options, ()), _MOST_ORDERS)
        if _is_usual(operation, order, free) and _uses_what_it_should(statement, operation, order, free)
    ]
    for order in orders[:_MOST_SHAPES]:
        slots = {item.name: stated for item, stated in zip(operation.inputs, order, strict=True) if stated}
        rest = [stated for stated in free if stated not in slots.values()]
        places = [free.index(stated) for stated in slots.values() if _is_open(stated, operation)]
        cost = (
            _LESS_LIKELY * (named.index(operation.name) if named else 0)
            + _LESS_LIKELY * sum(_rank(name, stated) for name, stated in slots.items())
            + _REORDERED * (places != sorted(places))
            + _LEFT_ALONE * sum(bool(stated.label.inputs) or not stated.slot.optional for stated in rest)
            + _LEFT_ALONE * (len(order) - len(slots))
            + _LEFT_ALONE * (_is_special(operation) and operation.name != statement.op)
        )
        needed = list(filter(must_be_set, rest))
        values = [spare_values(stated, _base_of(operation)) for stated in needed]
        unmapped = [item for item in operation.inputs if item.name not in slots]
        for spare in islice(product(*(settings for settings, _ in values)), _MOST_SPARE_VALUES):
            for fixed in product(*(item.choices or (held.get(item.name, 0),) for item in unmapped)):
                yield Shape(
                    operation,
                    slots,
                    {item.name: float(value) for item, value in zip(unmapped, fixed, strict=True)},
                    {stated.slot.key: setting for stated, setting in zip(needed, spare, strict=True)},
                    frozenset(stated.slot.key for stated, (_, guess) in zip(needed, values, strict=True) if guess),
                    _is_named(statement, operation, slots),
                    len(orders) > 1 and any(_is_open(stated, operation) for stated in slots.values()),
                    cost,
                )


def _distinct(
    options: list[list[Stated | None]], taken: tuple[Stated | None, ...]
) -> Iterator[tuple[Stated | None, ...]]:
    if len(taken) == len(options):
        yield taken
        return
    for stated in options[len(taken)]:
        if stated is None or all(stated is not other for other in taken):
            yield from _distinct(options, (*taken, stated))


def _options(item: Input, free: list[Stated]) -> list[Stated | None]:
    """The slots that may take an input. None stands for a calculator that lacks it."""
    stated = [one for one in free if item.name in _inputs_of(one) and one.slot.type in ("number", "integer")]
    silent = [one for one in free if _is_unknown(one) and not item.choices]
    if not silent and not stated and not item.choices:
        silent = [one for one in free if one.is_silent and not has_known_role(one)][:6]
    may_lack = item.quantity.startswith("pressure") or item.name == "t_cal"
    return [*stated, *silent, *[None] * may_lack]


@lru_cache(maxsize=256)
def _inputs_of(stated: Stated) -> tuple[str, ...]:
    label = stated.label
    if label.inputs == ("rho",) and label.state is None:
        # °API and relative density are at 60 °F unless they are called observed.
        bases = ("rho60", "rho") if label.unit in ("°API", "SG") else ("rho", "rho15", "rho60", "rho20")
        return (*bases, "reading")
    if label.inputs == ("reading",):
        return ("reading", "rho")
    if label.quantity == "temperature" and label.state == "observed" and not label.step and not label.place:
        return tuple(name for name in label.inputs if name != "t2") if label.inputs else ()
    return (*label.inputs, "reading") if label.inputs == ("rho",) else label.inputs


def _rank(name: str, stated: Stated) -> int:
    likely = _inputs_of(stated)
    return likely.index(name) if name in likely and stated.slot.name != name else 0


def _is_open(stated: Stated, operation: Operation) -> bool:
    """Whether its name leaves open which input it is."""
    return stated.is_silent or len(set(_inputs_of(stated)) & set(operation.input_names)) > 1


def _is_usual(operation: Operation, order: tuple[Stated | None, ...], free: list[Stated]) -> bool:
    """Of the hundreds of orders of five nameless numbers, those that keep the two states alike."""
    named = zip(operation.inputs, order, strict=True)
    places = {item.name: free.index(stated) for item, stated in named if stated and stated.is_silent}
    if not {"t1", "p1", "t2", "p2"} <= places.keys():
        return True
    t1, p1, t2, p2 = (places[name] for name in ("t1", "p1", "t2", "p2"))
    return (t1 < p1) == (t2 < p2) and (t1 < t2) == (p1 < p2) and (abs(t1 - p1) == 1 or abs(t1 - t2) == 1)


def _is_unknown(stated: Stated) -> bool:
    return stated.is_silent and not stated.slot.optional and not has_known_role(stated)


def _spare_allowed(statement: Statement) -> int:
    """How many nameless numbers may be left over."""
    return 2 if statement.result.quantity else 0


def _uses_what_it_should(
    statement: Statement, operation: Operation, order: tuple[Stated | None, ...], free: list[Stated]
) -> bool:
    """A pressure that it takes and ignores is a fault, so no way may leave such an input out."""
    rest = [stated for stated in free if stated not in order]
    unknown = list(filter(_is_unknown, rest))
    for item in (item for item, stated in zip(operation.inputs, order, strict=True) if not stated):
        if any(item.name in _inputs_of(stated) for stated in rest) or (unknown and not item.choices):
            return False
        if item.name == "p" and any(stated.slot.name in ("p", "P") for stated in rest):
            return False
    # Without pressure CPL is 1, and CTPL is CTL.
    if operation.name.startswith(("cpl", "ctpl")) and None in order:
        return False
    is_shared = len(statement.candidate.outputs) > 1
    ignored = [stated for stated in rest if stated.label.inputs and not stated.slot.optional and not is_shared]
    if operation.name in ("expansion", "expansion_15", "compressibility", "ctl", "ctl_60f"):
        ignored = [stated for stated in ignored if stated.label.quantity not in ("pressure", "volume")]
    # An object's constructor takes what all of its methods need.
    is_getter = statement.result.quantity is not None and operation.name != "expansion_15"
    return len(unknown) <= _spare_allowed(statement) and (not ignored or is_getter)


def _is_named(statement: Statement, operation: Operation, slots: dict[str, Stated]) -> bool:
    if operation.name == statement.op and statement.op != "convert":
        return operation.name != "celsius" or bool(statement.families)
    result = statement.result
    if result.quantity is None and statement.op is None:
        return False
    marks = {mark for stated in slots.values() for mark in stated.label.marks} | result.marks
    if _is_special(operation):
        is_hydrometer = operation.name.startswith("hydrometer_") and (
            "hydrometer" in marks or statement.reads_hydrometer
        )
        return is_hydrometer or (
            operation.standard in SPECIAL_STANDARDS and "rho20" in slots and slots["rho20"].label.state == "20"
        )
    if operation.result != "density":
        return result.quantity != "volume" or result.state is not None
    from_base = any(stated.label.state in BASES for stated in slots.values())
    return result.state is not None or from_base or operation.name == "convert"


def _base_of(operation: Operation) -> str:
    return next((base for base in ("20", "60f") if operation.name.endswith(base)), "15")

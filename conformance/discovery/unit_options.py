"""The units to try where none is stated. A stated one is the only option."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from conformance.adapters.candidates import Slot
from conformance.adapters.labels import Label
from conformance.adapters.units import Unit, parse_unit, standard_unit
from conformance.discovery.shapes import Shape
from conformance.discovery.statements import Statement
from conformance.standards.model import Quantity

_OTHER_UNIT = 0.7
_UNUSUAL = 0.15
_GUESSES = {
    "density": ("kg/m³", "g/cm³", "°API", "SG"),
    "temperature": ("°C", "°F", "K"),
    "pressure": ("MPa", "bar", "kPa", "psi", "kgf/cm²", "Pa", "atm"),
    "mass": ("t", "kg"),
    "expansion": ("1/°C", "1/°F", "1/°C ×1000", "1/°C ×1000000"),
    "compressibility": (
        *("1/MPa", "1/bar", "1/kPa", "1/psi", "1/(kgf/cm²)", "1/Pa", "1/MPa ×1000", "1/psi ×100000", "1/bar ×1000"),
    ),
}


class Option(NamedTuple):
    name: str
    """Empty for the standard's own."""
    unit: Unit
    cost: float = 0.0
    is_guess: bool = False


@cache
def _option(name: str, quantity: Quantity, cost: float = 0.0, is_guess: bool = False) -> Option:
    """A unit that is stated and unknown raises WrongValueError."""
    unit = parse_unit(name, quantity) if name else standard_unit(quantity)
    return Option(name, unit, cost, is_guess) if unit.converts else Option("", unit, cost)


def unit_choices(quantity: Quantity) -> list[str]:
    """The usual units of a quantity, for a form."""
    names = list(_GUESSES.get(_kind(quantity), ()))
    return names + [f"{name} abs" for name in names if _kind(quantity) == "pressure"]


def _kind(quantity: Quantity) -> str:
    return quantity.removesuffix("_kpa")


def stated_unit(label: Label, statement: Statement, quantity: Quantity) -> str:
    unit = label.unit or statement.units.get(_kind(quantity), "")
    return f"{unit} abs" if unit and label.absolute and not unit.endswith(" abs") else unit


def input_units(statement: Statement, shape: Shape, keep_own: bool, most: int) -> Iterator[dict[str, Option]]:
    """By input, the likeliest first. The inputs of one quantity that state no unit share one."""
    items = [item for item in shape.operation.inputs if item.name in shape.slots]
    settled: dict[str, Option] = {}
    unstated: dict[Quantity, list[str]] = {}
    counted: dict[str, list[Option]] = {}
    for item in items:
        siblings = [shape.slots[other.name].label for other in items if other.quantity == item.quantity]
        name = stated_unit(shape.slots[item.name].label, statement, item.quantity)
        name = name or next((label.unit for label in siblings if label.unit), "")
        if shape.slots[item.name].slot.type == "integer" and not item.choices:
            counted[item.name] = _counts(shape.slots[item.name].slot, name, item.quantity)
        elif item.choices or name or keep_own or _kind(item.quantity) not in _GUESSES:
            settled[item.name] = _option("" if item.choices else name, item.quantity)
        else:
            unstated.setdefault(item.quantity, []).append(item.name)
    in_trade_units = shape.operation.name.endswith("60f") or any(
        option.name in ("°API", "°F", "psi") for option in settled.values()
    )
    guesses = []
    for quantity, names in unstated.items():
        stated = shape.slots[names[0]]
        options = _guesses(quantity, ("°F", "psi") if in_trade_units else ())
        if _kind(quantity) == "pressure" and not stated.is_gauge:
            extra = 0 if stated.label.absolute else _OTHER_UNIT
            absolute = [_option(f"{o.name or o.unit.name} abs", quantity, o.cost + extra, True) for o in options]
            options = absolute if stated.label.absolute else options + absolute
        guesses.append(options)
    groups = [*unstated.values(), *([name] for name in counted)]
    for chosen in sorted(product(*guesses, *counted.values()), key=lambda options: sum(each.cost for each in options))[
        :most
    ]:
        yield settled | {
            name: option._replace(cost=option.cost / len(names))
            for names, option in zip(groups, chosen, strict=True)
            for name in names
        }


def _counts(slot: Slot, unit: str, quantity: Quantity) -> list[Option]:
    """A whole number may count tenths or hundredths, as in `dens_x100`."""
    if "×" in unit:
        return [_option(unit, quantity)]
    found = re.search(r"(?i)(?:x|_|mul)(10+)$", slot.name)
    plain = [_option(unit, quantity)] if unit else _guesses(quantity, ())
    return [
        _option(f"{each.name or each.unit.name} ×{factor}", quantity, each.cost + _UNUSUAL, each.is_guess or not found)
        if factor != "1"
        else each
        for each in plain
        for factor in ([found[1]] if found else ("1", "10", "100", "1000"))
        if factor == "1" or not each.unit.reciprocal
    ]


@cache
def _guesses(quantity: Quantity, likely: tuple[str, ...]) -> list[Option]:
    options = []
    for place, name in enumerate(_GUESSES.get(_kind(quantity), ("",))):
        is_usual = name in likely or not _option(name, quantity).name
        options.append(_option(name, quantity, 0 if is_usual else _OTHER_UNIT + _UNUSUAL * (place > 3), True))
    return options


def result_units(statement: Statement, shape: Shape, inputs: dict[str, Option], keep_own: bool) -> list[Option]:
    """Unless it is stated, the result's unit most likely follows from the inputs'."""
    quantity = shape.operation.result
    label = statement.result
    given = {_kind(item.quantity): inputs[item.name] for item in shape.operation.inputs[::-1] if item.name in inputs}
    kind = _kind(quantity)
    if kind not in (*_GUESSES, "volume") or kind == "temperature":
        return [_option("", quantity)]
    name = stated_unit(label, statement, quantity) if label.quantity in (kind, None) else ""
    if statement.output.type == "integer" and kind == "density":
        return _counts(statement.output, name, quantity)
    # A comment's °API may be the input's, in a function that goes from there to kg/m³.
    if name and (label.unit or name != "°API"):
        return [_option(name, quantity)]
    if kind == "volume":
        return [given["volume"]]
    if keep_own:
        return [_option("", quantity)]
    if kind == "density":
        same = given["density"]._replace(cost=0)
        return [same, *(_option(name, quantity, _OTHER_UNIT, True) for name in _GUESSES[kind])]
    source = given.get({"expansion": "temperature", "compressibility": "pressure"}.get(kind, ""))
    return _guesses(quantity, (f"1/{source.name}",) if source else ())

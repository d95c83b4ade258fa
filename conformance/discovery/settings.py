"""Values to try in a slot that takes none of an operation's inputs."""

import re
from collections.abc import Sequence
from functools import lru_cache

from conformance.adapters.labels import skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.discovery.products import is_product_switch, product_chosen
from conformance.discovery.statements import BASES, Stated
from conformance.discovery.wiring import Setting

MOST_VALUES = 8

_BY_NAME = (
    # A script's numbers have no types, so a count may look like a fraction.
    (pattern("digits?|decimals?|places|dp|знак~|znak~"), ("12",), ("12",)),
    (pattern("precision|prec|round~"), ("12",), ("0.000001", "12")),
    (pattern("iter~|steps|passes|итерац~"), ("100",), ("100",)),
    (pattern("eps|epsilon|tol|tolerance|accuracy|точност~|tochnost~"), ("0",), ("0.000001",)),
    (pattern("k 0"), ("0",), ("613.9723", "341.0957")),
    (pattern("k [12]|err~|status|count~|flags?|debug|verbose|version|id"), ("0",), ("0",)),
)
_UNLISTED = {
    "boolean": ("false", "true"),
    "integer": ("0", "1", "2", "3", "4"),
    "number": ("0", "1", "2", "3", "4"),
    "text": ("crude", "fuels", "lubricants", "A", "B", "D", "oil", "нефть"),
}
_UNUSED = {"temperature": "15", "volume": "1", "mass": "1", "density": "850"}


@lru_cache(maxsize=256)
def has_known_role(stated: Stated) -> bool:
    """It is a count of digits, a limit of iteration, a unit or the like: no input, and no product."""
    is_named = any(name.search(skeleton(stated.slot.name)) for name, _, _ in _BY_NAME)
    return stated.selects is not None or (is_named and not stated.label.quantity)


def product_switch(inputs: Sequence[Stated]) -> Stated | None:
    """The slot that selects the product: one that says so, or else the only one that could."""
    switches = [stated for stated in inputs if stated.is_switch or stated.slot.type == "integer"]
    switches = [stated for stated in switches if not stated.label.quantity and not has_known_role(stated)]
    named = [stated for stated in switches if any(product_chosen(choice.name) for choice in stated.slot.choices)]
    named += [stated for stated in switches if is_product_switch(stated.slot)]
    unnamed = [stated for stated in switches if not stated.slot.optional] or [
        stated for stated in switches if stated.slot.type == "integer"
    ]
    return named[0] if named else unnamed[0] if len(unnamed) == 1 else None


def switch_values(stated: Stated) -> list[tuple[str, Setting]]:
    """Each value with its name, where it has one."""
    slot = stated.slot
    if slot.choices:
        named = [choice for choice in slot.choices if product_chosen(choice.name)]
        choices = [*named, *(choice for choice in slot.choices if choice not in named)]
        return [(choice.name, Setting(choice.value, slot.type == "text")) for choice in choices[:MOST_VALUES]]
    return [("", Setting(value, slot.type == "text")) for value in _UNLISTED.get(slot.type, ())]


def spare_values(stated: Stated, base: str | None) -> tuple[list[Setting], bool]:
    """For a slot that must be given something: the values, and whether they are a guess.

    `base` is the state that the operation's base temperature has in a label.
    """
    label, words = stated.label, skeleton(stated.slot.name)
    if is_base_temperature(stated):
        celsius = {"20": "20", "60f": "15.5555555555556"}.get(base or "", "15")
        fahrenheit = {"20": "68", "60f": "60"}.get(base or "", "59")
        values = {"°C": [celsius], "°F": [fahrenheit]}.get(label.unit, [celsius, fahrenheit])
        return [Setting(value) for value in values], len(values) > 1
    if label.quantity:
        return [Setting(_UNUSED.get(label.quantity, "0"))], False
    for name, whole, fractional in _BY_NAME:
        if name.search(words) and stated.slot.type in ("integer", "number"):
            return [Setting(value) for value in (whole if stated.slot.type == "integer" else fractional)], True
    if stated.slot.type == "number" and not stated.slot.choices:
        return [Setting("0")], True
    return [setting for _, setting in switch_values(stated)], not stated.selects


def must_be_set(stated: Stated) -> bool:
    """A base temperature selects the operation, and a pressure left in a cell would colour the result."""
    holds_pressure = stated.label.quantity == "pressure" and bool(re.search("[1-9]", stated.slot.default or ""))
    return not stated.slot.optional or holds_pressure or is_base_temperature(stated)


def is_base_temperature(stated: Stated) -> bool:
    return stated.label.quantity == "temperature" and stated.label.state in BASES

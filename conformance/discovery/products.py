"""The standards and the classes of product that a file's words name."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeVar

from conformance.adapters.candidates import Choice, Slot
from conformance.adapters.labels import skeleton
from conformance.adapters.labels.spelling import pattern

T = TypeVar("T")
Product = Literal["crude", "fuels", "lubricants", "group"]
"""A "group" is a part of the fuels, such as gasolines, whose constants hold for some densities only."""

_PRODUCTS: tuple[tuple[Product, re.Pattern[str]], ...] = (
    ("lubricants", pattern("lub~|масл[оа]?|масел|смаз~|masl[oa]?|smaz~")),
    (
        "group",
        pattern(
            "gasolines?|petrol|naphtha|jet|kerosene|diesel|fuel ?oils?|heating|transition~|бензин~|керосин~|дизел~|дт"
            "|мазут~|реактивн~|переходн~|benzin~|kerosin~|dizel~|mazut~"
        ),
    ),
    (
        "fuels",
        pattern(
            "fuels?|refined|products|(?:oil|petroleum|generalized) ?product|нефтепродукт~|топлив~|nefteprodu~|topliv~"
        ),
    ),
    ("crude", pattern("crude~|нефть|нефти|neft|nefti")),
)
_PLAIN: dict[str, Product] = {"oil": "crude", "petroleum": "crude", "product": "fuels"}
# The petroleum measurement tables: 54A, 6B, 24D.
_LETTERS: dict[str, Product] = {"a": "crude", "b": "fuels", "d": "lubricants"}
_TABLE = re.compile(r"(?<!\S)(?:[56]|[25][34]|59|60|table|group|commodity) ([abd])(?!\S)")
_SWITCH = pattern(
    "produ[ck]t~|prod|commodity|fluid|liquid|medium|substance|type|kind|class|group|grade|table|oil"
    "|продукт~|нефтепродукт~|тип|вид|группа|среда|жидкост~|tip|vid|gruppa|sreda"
)
_LISTED = re.compile(r"(?<![\w.,])(\d{1,2}) ?[-–—=:] ?([^\W\d]+(?: [^\W\d]+){0,3})")
_FUEL = pattern("fuel|топливо|toplivo")
_NEGATED = pattern("no[nt]?|не|ne")

API = "api-11.1"
_NUMBERS = {
    "gost-8.602": r"8\W?602",
    "gost-8.610": r"8\W?610",
    "gost-8.599": r"8\W?599",
    "iso-9770": "9770",
    "r-50.2.076": r"50\W?2\W?076",
    API: r"(?:api|mpms|ch|chapter)\W{0,2}11\W?1(?!\W{0,3}(?:19)?80)|d\W?1250\W?(?:04|08|19|2004)",
}
_ANY_EDITION = re.compile(r"d\W?1250(?!\d)|mpms(?!\W*(?:ch\w*\W*)?\d)")
# The tables of 1980 bear the same name, and have GOST 8.602's formula.
_YEAR_1980 = re.compile(r"(?<![\d.])1980(?!\d)|(?:1250|11\W?1)\W?80|api\W?2540")
_EDITION_1980 = re.compile(rf"{_YEAR_1980.pattern}|2540|(?<!\d)5[34]\W?[abd](?![a-z])|table\W?5[34]")


def families_named(*texts: str) -> list[str]:
    """Those that the first text to name any names.

    >>> families_named("calc", "Расчёт по Р 50.2.076-2010"), families_named("AstmD1250"), families_named("D1250-80")
    (['r-50.2.076'], ['api-11.1'], [])
    """
    for text in texts:
        plain = text[:20_000].casefold().replace("_", " ")
        named = [family for family, number in _NUMBERS.items() if re.search(rf"(?<!\d){number}(?!\d)", plain)]
        if API not in named and _ANY_EDITION.search(plain) and not _EDITION_1980.search(plain):
            named.append(API)
        if named:
            return named
    return []


def names_1980(text: str) -> bool:
    return bool(_YEAR_1980.search(text[:20_000].casefold().replace("_", " ")))


def product_named(words: str) -> Product | None:
    """The product in the name of a function or class, unless it names several."""
    text, named = skeleton(words), []
    for product, known in _PRODUCTS:
        text, count = known.subn(" ", text)
        named += [product] * bool(count)
    table = _TABLE.search(text)
    return named[0] if len(named) == 1 else _LETTERS[table[1]] if table and not named else None


def product_chosen(name: str) -> Product | None:
    """The product that a value of a switch stands for.

    >>> [product_chosen(name) for name in ("CRUDE_OIL", "Нефтепродукты", "LubeOil", "FuelOil", "Special")]
    ['crude', 'fuels', 'lubricants', 'group', None]
    """
    words = skeleton(name).split()
    return product_named(name) or (_PLAIN.get(words[-1]) if words else None)


def products_of(names: Mapping[T, str]) -> dict[T, Product | None]:
    """For all the values of one switch. Beside gasoline and jet, a plain "fuel" is fuel oil, one more group."""
    products = {value: product_chosen(name) for value, name in names.items()}
    has_groups = "group" in products.values()
    return products | {value: "group" for value, name in names.items() if has_groups and _FUEL.search(skeleton(name))}


def is_product_switch(slot: Slot) -> bool:
    return any(product_chosen(choice.name) for choice in slot.choices) or bool(_SWITCH.search(skeleton(slot.name)))


def with_stated_products(slot: Slot, about: str) -> Slot:
    """With the values that words give it: `is_crude`, or a comment's "0 - crude, 1 - fuels". `about` is the call's."""
    if any(product_chosen(choice.name) for choice in slot.choices) or slot.type in ("text", "enum"):
        return slot
    if slot.type == "boolean":
        product = product_named(slot.name) or _PLAIN.get(skeleton(slot.name).removeprefix("is "))
        if product not in ("crude", "fuels", "lubricants") or _NEGATED.search(skeleton(slot.name)):
            return slot
        return replace(slot, choices=(Choice(product, "true"), Choice("", "false")))
    for text in (slot.about, about if is_product_switch(slot) else ""):
        choices = tuple(Choice(name.strip(), value) for value, name in _LISTED.findall(text[:4000]))
        if any(product_chosen(choice.name) for choice in choices):
            return replace(slot, type="integer", choices=choices)
    return slot

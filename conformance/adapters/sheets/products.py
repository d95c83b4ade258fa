"""The class of product that a log's words name."""

from collections.abc import Iterable

from conformance.adapters.labels.spelling import pattern, skeleton
from conformance.standards import STANDARDS

_CLASSES = {
    "crude": pattern("нефт[ьи]|нефтью|crude|сикн"),
    "fuels": pattern(
        r"топлив~|бензин~|дизел~|дизтоплив~|керосин~|мазут~|дт|аи \d+|тс 1"
        "|fuels?|diesel|gasoline|petrol|kerosene|jet|refined"
    ),
    "lubricants": pattern("масл[аоу]|масел|смазочн~|lube|lubri~"),
}
_HEADING = pattern("(?:(?:вид|тип|марка|наименование) )?(?:нефте)?продукта?|(?:вид|марка) топлива|product(?: name)?")


def product_class(lines: Iterable[str]) -> str | None:
    """None unless they name one alone."""
    words = [skeleton(line) for line in lines]
    named = [name for name, known in _CLASSES.items() if any(map(known.search, words))]
    return named[0] if len(named) == 1 else None


def class_of(standard: str) -> str:
    return standard.rpartition("-")[2] if STANDARDS[standard].family else "crude"


def heads_products(heading: str) -> bool:
    return bool(_HEADING.fullmatch(skeleton(heading)))

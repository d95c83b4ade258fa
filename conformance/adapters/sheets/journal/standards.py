"""Which standard a log is held to: the one that is asked for, or that the file names."""

import re
from collections.abc import Callable, Iterable

from conformance.adapters.questions import STANDARD, Option, Question
from conformance.adapters.sheets.products import class_of, product_class
from conformance.standards import FAMILIES, STANDARDS, standards_named
from conformance.text import Text

_DESIGNATED = re.compile(r"(?i)(?:гост|gost|iso|исо|api|mpms|astm|\b[рrp])\b\D{0,16}?(\d+(?:\.\d+)*)|\b(d) ?-?1250")
_SAME_AS_D1250 = "11.1"

_WHICH = Text("{file}: by which standard were the results calculated?", "{file}: по какому стандарту выполнен расчёт?")
_NAMED = Text("The log names {standard}, and is held to it.", "В журнале назван {standard}; по нему ведётся оценка.")


def choose_standards(
    file: Text, asked: tuple[str, ...], lines: Iterable[str], columns_judged: Callable[[str], int]
) -> tuple[tuple[str, ...], Question | None, list[Text]]:
    """The standards, a question if they are only a stand-in, and notes. A family needs its class of product."""
    lines = list(lines)
    product = product_class(lines)

    def classes(ids: Iterable[str]) -> list[str]:
        return [name for name in ids if not STANDARDS[name].family or product in (None, class_of(name))]

    settled = [name for name in standards_named(asked) if name in asked]
    families = [name for name in asked if name in FAMILIES and not set(FAMILIES[name]) & set(settled)]
    if asked and not families:
        return tuple(settled), None, []
    named: list[str] = []
    if families:
        options = classes(standards_named(families))
    else:
        possible = {name: count for name in STANDARDS if (count := columns_judged(name))}
        named = classes(name for name in possible if _is_named(name, lines))
        options = named or [name for name in possible if 2 * possible[name] > max(possible.values())]
        if not named and len(possible) < 2:
            return tuple(possible or list(STANDARDS)[:1]), None, []
    if len(options) == (len(families) or 1) and (families or named):
        return (
            (*settled, *options),
            None,
            [_NAMED.format(standard=STANDARDS[name].title) for name in options if not asked],
        )
    listed = tuple(Option(name, STANDARDS[name].title) for name in options)
    return (*settled, options[0]), Question(STANDARD, _WHICH.format(file=file), listed), []


def _is_named(standard: str, lines: list[str]) -> bool:
    number = re.search(r"\d+(?:\.\d+)*", STANDARDS[standard].title.en)
    found = {
        _SAME_AS_D1250 if item[2] or item[1] == "1250" else item[1]
        for line in lines
        for item in _DESIGNATED.finditer(line)
    }
    return number is not None and number[0] in found

"""Words and small forms that several parts of the protocol use."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime

from conformance.reports.digits import minus, numeral, with_unit
from conformance.results import Check, Results
from conformance.text import Text

BLANK = "_" * 12
OPERATION = Text("Operation", "Операция")
CASES = Text("Cases", "Число точек")
VERDICT = Text("Verdict", "Оценка")
NONE = Text("none", "нет")
CHECK_VERDICTS = {
    "pass": Text("pass", "соотв."),
    "fail": Text("FAIL", "НЕ СООТВ."),
    "inconclusive": Text("inconclusive", "не оценено"),
}

_LONGEST_DETAIL = 600


def typed(words: str) -> str:
    """A field as somebody typed it, on one line and of a length that fits a page."""
    line = re.sub(r"[ \t\r\n]+", " ", words).strip()
    return line if len(line) <= _LONGEST_DETAIL else f"{line[:_LONGEST_DETAIL]}…"


def dated(written: str) -> Text:
    """An ISO date or moment in each language's form. Anything else stays as it was written.

    >>> dated("2026-03-01T09:05:00+03:00").ru, dated("2026-03-01").ru, dated("1 March").ru
    ('01.03.2026, 09:05 (UTC+03:00)', '01.03.2026', '1 March')
    """
    try:
        moment = datetime.fromisoformat(written)
    except ValueError:
        return Text.verbatim(typed(written))
    time = f", {moment:%H:%M} ({moment.tzname()})" if moment.tzinfo else ""
    return Text(f"{moment:%Y-%m-%d}{time}", f"{moment:%d.%m.%Y}{time}")


def span(ends: tuple[float, float], unit: Text) -> Text:
    low, high = (minus(numeral(end + 0.0, ",.7g" if end >= 1e4 else ".7g")) for end in ends)
    if low == high:
        return with_unit(low, unit)
    form = Text("{low}\xa0to\xa0{high}", "от\xa0{low}\xa0до\xa0{high}")
    return with_unit(form.format(low=low, high=high), unit)


def by_standard(results: Results) -> Iterator[tuple[Text, list[Check]]]:
    for scope in results.scope:
        if checks := [check for check in results.checks if check.standard == scope.standard]:
            yield scope.title, checks


def title_of(results: Results, standard: str) -> Text:
    return next(scope.title for scope in results.scope if scope.standard == standard)


def named(results: Results, checks: Iterable[Check]) -> Text:
    """Operations under their standards' titles; a standard alone stands for all of its tested operations."""
    chosen = {check.id for check in checks}
    parts = []
    for title, tested in by_standard(results):
        ops = [check.op for check in tested if check.id in chosen]
        if len(ops) == len(tested) > 3:
            parts.append(
                Text("{title} (all tested operations)", "{title} (все проверенные операции)").format(title=title)
            )
        elif ops:
            parts.append(Text.verbatim("{title} ({ops})").format(title=title, ops=", ".join(ops)))
    return Text.verbatim("; ").join(parts)

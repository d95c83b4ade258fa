"""Words and small forms that several parts of the protocol use."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime

from conformance.data.results import Check, Results
from conformance.reports.digits import minus, numeral, with_unit
from conformance.text import Text

BLANK = "_" * 12
OPERATION = Text("Operation", "Операция")
CASES = Text("Cases", "Число точек")
VERDICT = Text("Verdict", "Оценка")
LIMIT_USED = Text("Limit used,\xa0%", "Доля предела,\xa0%")
NOTHING_TESTED = Text("No operation was tested.", "Ни одна операция не проверена.")
NONE = Text("none", "нет")
CHECK_VERDICTS = {
    "pass": Text("pass", "соотв."),
    "fail": Text("FAIL", "НЕ\xa0СООТВ."),
    "inconclusive": Text("inconclusive", "не\xa0оценено"),
}
_WIDENED = Text(
    "Where a resolution is declared, the limit is the tolerance widened by what rounding can add, and the share used "
    "counts only the error that rounding cannot explain.",
    "Если заявлена дискретность, предел равен допуску, расширенному на вклад округления, а в доле предела учтена "
    "только погрешность, не объяснимая округлением.",
)


def typed(words: str, longest: int = 600) -> str:
    """A field as somebody typed it, on one line and of a length that fits a page."""
    line = re.sub(r"[ \t\r\n]+", " ", words).strip()
    return line if len(line) <= longest else f"{line[:longest]}…"


def software(results: Results) -> tuple[str, str]:
    """Its name and version, short enough to leave the verdict on the first page."""
    return typed(results.calculator.name, 200), typed(results.calculator.version, 100)


def dated(written: str) -> Text:
    """An ISO date or moment in each language's form. Anything else stays as it was written.

    >>> dated("2026-03-01T09:05:00+03:00").ru, dated("2026-03-01").ru, dated("1 March").ru
    ('01.03.2026, 09:05 (UTC+03:00)', '01.03.2026', '1 March')
    """
    try:
        moment = datetime.fromisoformat(written)
    except ValueError:
        return Text.verbatim(typed(written, 40))
    time = f", {moment:%H:%M} ({moment.tzname()})" if moment.tzinfo else ""
    return Text(f"{moment:%Y-%m-%d}{time}", f"{moment:%d.%m.%Y}{time}")


def end_of_range(value: float) -> Text:
    """To seven digits, which also hides the noise of an input that a device held in single precision."""
    return minus(numeral(value, ",.7g") if 1e4 <= value < 1e7 else numeral(float(f"{value:.7g}")))


def span(ends: tuple[float, float], unit: Text) -> Text:
    low, high = map(end_of_range, ends)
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


def with_rounding(explanation: Text, results: Results) -> Text:
    """An explanation of limits, with what a declared resolution changes in it."""
    widened = any(check.limit != check.tolerance for check in results.checks)
    return Text.verbatim(" ").join([explanation, _WIDENED]) if widened else explanation

"""Words and small forms that the protocol and the programme share."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from conformance.data.checks import Check
from conformance.data.results import Results
from conformance.reports.digits import minus, numeral, with_unit
from conformance.reports.words import symbol
from conformance.standards import Input, find_standard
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
NOT_MEASURED = Text(
    "The identity is only declared: no file of the software was measured.",
    "Идентификационные данные только заявлены: цифровые идентификаторы файлов ПО не вычислялись.",
)
LEVELS = {
    "quick": Text("quick", "сокращённый"),
    "standard": Text("standard", "стандартный"),
    "exhaustive": Text("exhaustive", "полный"),
    "sheet": Text("a sheet of few cases", "бланк с малым числом точек"),
    "spot-check": Text("a spot check", "выборочная проверка"),
}
_SUBJECT = Text(
    "Test of software that converts the density and volume of {what}",
    "Проверка программного обеспечения (ПО) для пересчёта плотности и объёма {what}",
)
_SUBJECTS = {
    "spot-check": Text(
        "Spot check of a log of conversions of the density and volume of {what}",
        "Выборочная проверка журнала результатов пересчёта плотности и объёма {what}",
    ),
    "sheet": Text(
        "Check of conversions of the density and volume of {what}, typed into a sheet",
        "Проверка результатов пересчёта плотности и объёма {what}, внесённых в бланк",
    ),
}
_FILE_NAME = re.compile(r"\.([ct]sv|txt|xls[xmb]?|ods|ya?ml)$", re.IGNORECASE)
_OIL, _OIL_AND_PRODUCTS = Text("crude oil", "нефти"), Text("oil and oil products", "нефти и нефтепродуктов")
_APART = Text.verbatim("|{name}\xa0−\xa0{other}|\xa0≤\xa0{limit}")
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
    """Its name and version, short enough to leave the verdict on the first page.

    Answers from a file that names no software go by the file's name, which is not the software's.
    """
    name = results.calculator.name
    unnamed = results.answered_elsewhere and not results.details.software.name and _FILE_NAME.search(name)
    return "" if unnamed else typed(name, 200), typed(results.calculator.version, 100)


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


def bounds(item: Input, low: float, high: float) -> Text:
    form, values = "{low} ≤ {name} ≤ {high}", [value for value in item.choices if low <= value <= high]
    if low == high:
        form = "{name} = {high}"
    elif len(values) == 2:
        form = "{name} = {low} {either} {high}"
    return Text.verbatim(form.replace(" ", "\N{NO-BREAK SPACE}")).format(
        name=item.symbol, low=end_of_range(low), high=with_unit(end_of_range(high), item.unit), either=Text("or", "или")
    )


def restrictions(item: Input) -> Iterator[Text]:
    """What the standard demands of this input besides its range."""
    if item.step_from:
        limit = with_unit(end_of_range(item.step_from[1]), item.unit)
        yield _APART.format(name=item.symbol, other=symbol(item.step_from[0]), limit=limit)
    if item.at_most:
        yield Text.verbatim(f"{item.symbol}\xa0≤\xa0{symbol(item.at_most)}")


def subject(level: str, standards: Iterable[str]) -> Text:
    """What is tested, under the title of a protocol or a programme."""
    products = any(find_standard(name).product for name in standards)
    return _SUBJECTS.get(level, _SUBJECT).format(what=_OIL_AND_PRODUCTS if products else _OIL)


def moment(written: str) -> datetime:
    """For a file's properties. Neither the clock nor this machine's time zone may change the bytes."""
    try:
        found = datetime.fromisoformat(written)
        return found.replace(tzinfo=found.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        return datetime.fromtimestamp(0, UTC)


def by_standard(results: Results) -> Iterator[tuple[Text, list[Check]]]:
    for scope in results.scope:
        if checks := [check for check in results.checks if check.standard == scope.standard]:
            yield scope.title, checks


def with_rounding(explanation: Text, results: Results) -> Text:
    """An explanation of limits, with what a declared resolution changes in it."""
    widened = any(check.limit != check.tolerance for check in results.checks)
    return Text.verbatim(" ").join([explanation, _WIDENED]) if widened else explanation

"""The test programme that a run cites, and its departures from it, in words."""

from conformance.data.results import CitedProgramme, Departure, Results
from conformance.reports.digits import numeral, with_unit
from conformance.reports.phrases import LEVELS, NONE, dated, span, typed
from conformance.reports.words import named, operations_of_ids, symbol
from conformance.text import Text

_NUMBERED = Text("No.\xa0{number} of {date}", "№\xa0{number} от {date}")
_UNNUMBERED = Text("of {date}", "от {date}")
_OPERATIONS = {
    "omitted": Text("In the programme, but not tested: {ops}.", "Предусмотрено, но не проверено: {ops}."),
    "added": Text("Tested beyond the programme: {ops}.", "Проверено сверх программы испытаний: {ops}."),
    "incomplete": Text("Not all the cases were answered: {ops}.", "Результаты получены не во всех точках: {ops}."),
}
_SUBJECTS = {
    "name": Text("Name of the software", "Наименование ПО"),
    "version": Text("Version of the software", "Номер версии ПО"),
    "level": Text("Level", "Объём проверки"),
    "seed": Text("Seed", "Начальное число генератора"),
    "plan": Text("Version of the plan of cases", "Версия плана точек"),
    "errata": Text("Answers that repeat a misprint", "Повтор опечатки стандарта"),
    "tolerance": Text("Tolerance", "Допуск"),
    "range": Text("Range of {input}", "Диапазон {input}"),
    "resolution": Text("Resolution of the result", "Дискретность результата"),
    "input-resolution": Text("Resolution of {input}", "Дискретность {input}"),
}
_VALUES = {
    "level": LEVELS,
    "seed": {"fresh": Text("a random one", "случайное")},
    "errata": {"corrected": Text("not accepted", "не засчитывается"), "accept": Text("accepted", "засчитывается")},
}
_DIFFERS = Text(
    "{what}: {actual}; the programme has {agreed}.", "{what}: {actual}; по программе испытаний\xa0— {agreed}."
)


def citation(programme: CitedProgramme) -> Text:
    number = typed(programme.number, 60)
    return (_NUMBERED if number else _UNNUMBERED).format(number=number, date=dated(programme.date))


def departure_sentences(results: Results) -> list[Text]:
    return [_sentence(results, item) for item in results.programme.departures] if results.programme else []


def _sentence(results: Results, item: Departure) -> Text:
    among = [check.id for check in results.checks]
    if item.kind in _OPERATIONS:
        return _OPERATIONS[item.kind].format(ops=named(item.checks, among if item.kind == "incomplete" else ()))
    what = _SUBJECTS.get(item.kind, Text.verbatim("{kind}")).format(input=symbol(item.input), kind=item.kind)
    if item.checks:
        what = Text.verbatim("{what} ({ops})").format(what=what, ops=named(item.checks, among))
    return _DIFFERS.format(what=what, actual=_value(item, item.actual), agreed=_value(item, item.agreed))


def _value(item: Departure, value: str | float | tuple[float, float] | None) -> Text:
    if not value:
        return NONE
    if isinstance(value, str):
        return _VALUES.get(item.kind, {}).get(value, Text.verbatim(typed(value, 200)))
    units = {
        next((each.unit for each in operation.inputs if each.name == item.input), None)
        or (operation.error_unit if item.kind == "tolerance" else operation.unit)
        for operation in operations_of_ids(item.checks)
    }
    unit = units.pop() if len(units) == 1 else Text.verbatim("")
    return span(value, unit) if isinstance(value, tuple) else with_unit(numeral(value), unit)

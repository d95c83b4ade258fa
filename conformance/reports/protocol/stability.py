"""Relations between the software's own answers, and its behaviour outside the range."""

from collections import defaultdict

from conformance.data.results import Probe, PropertyResult, Results
from conformance.reports import digits, findings
from conformance.reports.document import Document, Head, Row
from conformance.reports.phrases import CASES, LIMIT_USED, VERDICT
from conformance.reports.protocol.measurements import verdict_cell
from conformance.reports.verdict import said
from conformance.reports.words import named, operation_words, symbol
from conformance.standards import find_operation
from conformance.text import Text

_KINDS = {
    "repetition": Text("Repeatability: the same answer twice", "Повторяемость результата"),
    "order": Text("Independence of the order of calls", "Независимость от порядка вызовов"),
    "monotonicity": Text("Monotonicity in each input", "Монотонность по каждой входной величине"),
    "round-trip": Text("Round trips: there and back", "Обратимость пересчёта"),
    "consistency": Text("Consistency between operations", "Согласованность операций между собой"),
}
_PROPERTY_HEADS = (
    Head(Text("Property", "Показатель"), 39.5),
    Head(Text("Relations", "Соотношений"), 14, numeric=True),
    Head(CASES, 11, numeric=True),
    Head(Text("Failed", "Нарушений"), 12, numeric=True),
    Head(LIMIT_USED, 12, numeric=True),
    Head(VERDICT, 11.5),
)
_KEY = Text(
    "Each limit is the largest gap that answers within tolerance can make. Continuity has no test of its own: a step "
    "in the answers shows as an error against the reference.",
    "Предел для каждого показателя — наибольшее расхождение, возможное между результатами, лежащими в допуске. "
    "Непрерывность отдельно не проверялась: скачок результата проявляется как погрешность.",
)
_BROKEN = Text(
    "In {ops}, “{statement}” fails in {failed:,} of {cases:,} cases; gap {gap}, limit {limit}.",
    "Свойство «{statement}» ({ops}) нарушено в {failed:,} из {cases:,} точек; расхождение {gap}, предел {limit}.",
)
_MORE_BROKEN = Text("Further failed relations, in results.json: {n}.", "Ещё нарушений в файле results.json: {n}.")
_BROKEN_SHOWN = 4
_PROBED = Text(
    "The software was also given inputs outside the range. Its answers there have no part in the verdict.",
    "ПО предъявлялись также значения вне диапазона. Ответы в этих точках на оценку не влияют.",
)
_PROBE_HEADS = (
    Head(Text("Behaviour", "Поведение"), 32),
    Head(CASES, 9, numeric=True),
    Head(Text("Operations", "Операций"), 11, numeric=True),
    Head(Text("Example", "Пример"), 48),
)
_NOT_ASKED = {
    "repetition": Text("repeatability", "повторяемость"),
    "order": Text("independence of order", "независимость от порядка вызовов"),
    "monotonicity": Text("monotonicity", "монотонность"),
    "round-trip": Text("round trips", "обратимость пересчёта"),
    "consistency": Text("consistency between operations", "согласованность операций"),
}
_OUTSIDE = Text("behaviour outside the range", "поведение вне диапазона")


def stability(document: Document, results: Results) -> None:
    document.section(Text("Stability", "Показатели устойчивости"))
    if results.properties:
        _properties(document, results)
    examined = {result.kind for result in results.properties}
    left = [name for kind, name in _NOT_ASKED.items() if kind not in examined] + [_OUTSIDE] * (not results.probes)
    if left:
        document.paragraph(Text("Not examined: {x}.", "Не проверялись: {x}.").format(x=findings.COMMA.join(left)))
    if results.probes:
        document.heading(Text("Behaviour outside the range (informative)", "Поведение вне диапазона (справочно)"))
        document.paragraph(_PROBED, leads_on=True)
        seen: dict[str, list[Probe]] = defaultdict(list)
        for probe in results.probes:
            seen[probe.behaviour].append(probe)
        rows = [_probe_row(document, seen[behaviour]) for behaviour in findings.BEHAVIOURS if behaviour in seen]
        document.table(_PROBE_HEADS, [("", rows)])
    if unreached := findings.unreached_lines(results):
        document.heading(Text("Coverage of the code (informative)", "Покрытие кода (справочно)"))
        document.bullets(unreached)


def _properties(document: Document, results: Results) -> None:
    rows = []
    for kind, label in _KINDS.items():
        if found := [result for result in results.properties if result.kind == kind]:
            failed = sum(result.failed for result in found)
            totals = map(digits.count, (len(found), sum(result.cases for result in found), failed))
            used = digits.percent(max(map(_share, found)))
            rows.append(document.row(label, *totals, used, verdict_cell("fail" if failed else "pass")))
    document.table(_PROPERTY_HEADS, [("", rows)])
    document.paragraph(_KEY, "note")
    broken = sorted((result for result in results.properties if result.failed), key=_share, reverse=True)
    more = [_MORE_BROKEN.format(n=len(broken) - _BROKEN_SHOWN)] if len(broken) > _BROKEN_SHOWN else []
    document.bullets([*(_broken(results, result) for result in broken[:_BROKEN_SHOWN]), *more])


def _share(result: PropertyResult) -> float:
    return result.max_gap / result.limit


def _broken(results: Results, result: PropertyResult) -> Text:
    gap, limit = digits.against(result.max_gap, result.limit, result.limit)
    return _BROKEN.format(
        ops=named([f"{result.standard}/{op}" for op in result.ops], [check.id for check in results.checks]),
        statement=said(result.statement, results),
        failed=result.failed,
        cases=result.cases,
        gap=digits.with_unit(gap, result.unit),
        limit=digits.with_unit(limit, result.unit),
    )


def _probe_row(document: Document, probes: list[Probe]) -> Row:
    first = probes[0]
    operation = find_operation(first.standard, first.op)
    unit = next(item.unit for item in operation.inputs if item.name == first.input)
    given = (
        Text("not a number", "нечисловое значение")
        if first.given is None
        else digits.with_unit(digits.numeral(first.given), unit)
    )
    example = Text("{op} at {input}\xa0=\xa0{given}", "{op} при {input}\xa0=\xa0{given}")
    example = example.format(op=operation_words(operation), input=symbol(first.input), given=given)
    if first.value is not None:
        value = digits.with_unit(digits.numeral(float(f"{first.value:.6g}")), operation.unit)
        example = Text("{x} gives {value}", "{x} даёт {value}").format(x=example, value=value)
    operations = {(probe.standard, probe.op) for probe in probes}
    counts = map(digits.count, (len(probes), len(operations)))
    return document.row(findings.BEHAVIOURS[first.behaviour], *counts, digits.minus(example))

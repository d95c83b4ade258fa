"""The errors: a row per operation, the worst cases, and the diagnosis."""

from collections import defaultdict
from collections.abc import Iterator

from conformance.data.apart import APART, telling_inputs
from conformance.data.checks import Case, Check, CheckVerdict
from conformance.data.results import Results
from conformance.reports import digits, findings
from conformance.reports.digits import minus
from conformance.reports.document import Document, Head, Row, Styled
from conformance.reports.findings import SEMICOLON, SPACE
from conformance.reports.phrases import (
    CASES,
    CHECK_VERDICTS,
    LIMIT_USED,
    NOTHING_TESTED,
    OPERATION,
    VERDICT,
    by_standard,
    with_rounding,
)
from conformance.reports.protocol import maps
from conformance.reports.verdict import cause_and_line, operations_said, said
from conformance.reports.words import capitalised, in_words, legend, operations_of_ids
from conformance.standards import find_operation
from conformance.text import Text

_WORST_ROWS, _WORST_OF_ONE, _NEAREST_ROWS = 12, 4, 6
_MESSAGE_HEIGHT = 12

_SUMMARY_HEADS = (
    Head(OPERATION, 29.5),
    Head(CASES, 8, numeric=True),
    Head(Text("Largest error, absolute", "Наибольшая погрешность, абс."), 17, numeric=True),
    Head(Text("Relative,\xa0%", "Отн.,\xa0%"), 11, numeric=True),
    Head(Text("Limit", "Предел"), 12, numeric=True),
    Head(LIMIT_USED, 11, numeric=True),
    Head(VERDICT, 11.5),
)
_KEY = Text(
    "An error is the answer less the reference; a relative one is in percent of the reference. The largest absolute "
    "and relative errors may lie at different cases. Annex A says where, and gives the bias.",
    "Погрешность\xa0— разность результата и опорного значения; относительная выражена в процентах опорного значения. "
    "Наибольшие по модулю абсолютная и относительная погрешности могут относиться к разным точкам. Подробнее\xa0— в "
    "приложении\xa0А.",
)
_ACCEPTED = Text("errors above the limit repeat misprints, and were accepted", "превышения — засчитанные опечатки")
_DERIVED = Text("a derived operation", "производная операция")
_WORST_HEADS = (
    Head(Text("Operation and inputs", "Операция и исходные данные"), 25),
    Head(Text("Unit", "Единица"), 8.5),
    Head(Text("Reference", "Опорное значение"), 15, numeric=True),
    Head(Text("Answer", "Результат"), 15, numeric=True),
    Head(Text("Error, absolute", "Погрешность, абс."), 14, numeric=True),
    Head(Text("Relative,\xa0%", "Отн.,\xa0%"), 11, numeric=True),
    Head(VERDICT, 11.5),
)
_WORST_KEY = Text(
    "An input marked ≈ is shortened here; the results of the run hold all its digits.",
    "Исходные данные со знаком ≈ округлены; полные значения хранятся в материалах испытаний.",
)
_DIAGNOSIS_KEY = Text(
    "A diagnosis is inferred from the answers alone. It points to a likely cause, and has no part in the verdict.",
    "Диагностика выполнена только по результатам вычислений. Она указывает вероятную причину и на оценку не влияет.",
)


def verdict_cell(verdict: CheckVerdict) -> Styled:
    if verdict == "pass":
        return Styled(CHECK_VERDICTS[verdict], "plain")
    return Styled(CHECK_VERDICTS[verdict], "alarm" if verdict == "fail" else "strong")


def accuracy(document: Document, results: Results, pictures: bool) -> None:
    document.section(Text("Results", "Результаты испытаний"))
    if not results.checks:
        document.paragraph(NOTHING_TESTED)
        return
    groups = [
        (title, [_summary_row(document, results, check) for check in checks]) for title, checks in by_standard(results)
    ]
    document.table(_SUMMARY_HEADS, groups, leads_on=True)
    symbols = legend(operations_of_ids(check.id for check in results.checks))
    document.paragraph(SPACE.join([with_rounding(_KEY, results), symbols]), "note", leads_on=True)
    maps.beside_results(document, results, pictures)
    _diagnosis(document, results)
    _worst_cases(document, results)
    _how_judged(document, results)


def _deviations(check: Check, case: Case) -> tuple[Text, Text]:
    """From the case's own figures, which the results of every release have."""
    if case.value is None or case.error is None:
        return digits.DASH, digits.DASH
    if find_operation(check.standard, check.op).relative:
        return digits.deviations(check, case.value - case.expected, case.error, case.expected)
    return digits.deviations(check, case.error, case.relative_error, case.expected)


def _largest(check: Check) -> tuple[Text, Text]:
    """The one in whose terms the limit is set has the digits that tell it from the limit."""
    error = digits.largest_error(check)[0]
    size = check.largest.expected if check.largest else 0
    if not find_operation(check.standard, check.op).relative:
        return error, digits.deviations(check, None, check.max_relative_error, size)[1]
    # The largest absolute error lies at the largest amounts, and is shown as finely as those deserve.
    if check.max_absolute_error and check.max_error and not digits.is_noise(check):
        size = 100 * check.max_absolute_error / check.max_error
    absolute = digits.deviations(check, check.max_absolute_error, None, size)[0]
    return digits.numeral(0) if digits.is_noise(check) and absolute != digits.DASH else absolute, error


def _summary_row(document: Document, results: Results, check: Check) -> Row:
    absolute, relative = _largest(check)
    in_percent = find_operation(check.standard, check.op).relative
    alarm = digits.exceeds_limit(check) and bool(check.failed)
    return document.row(
        in_words(check.meaning),
        digits.count(check.cases),
        Styled(
            digits.with_unit(absolute, check.unit) if absolute.en != "0" else absolute,
            "alarm" if alarm and not in_percent else "plain",
        ),
        Styled(relative, "alarm" if alarm and in_percent else "plain"),
        digits.with_unit(digits.largest_error(check)[1], check.error_unit),
        digits.percent(check.limit_used),
        verdict_cell(check.verdict),
        remark=Text.verbatim(" · ").join(_remarks(results, check)),
    )


def _remarks(results: Results, check: Check) -> Iterator[Text]:
    if check.derived:
        yield _DERIVED
    if check.verdict != "pass":
        yield findings.outcome(check)
    if check.failed and check.inconclusive:
        yield Text("{n:,} inconclusive", "не оценено {n:,}").format(n=check.inconclusive)
    if digits.exceeds_limit(check) and check.verdict == "pass" and results.errata_policy == "accept":
        yield _ACCEPTED


def _how_judged(document: Document, results: Results) -> None:
    noted: dict[Text, list[Check]] = defaultdict(list)
    for check in results.checks:
        # That an operation is derived is its last note, and is said in its row and in the method.
        for note in check.notes[:-1] if check.derived else check.notes:
            noted[said(note, results)].append(check)
    if noted:
        document.heading(Text("How particular operations were judged", "Особенности оценки отдельных операций"))
        form = Text.verbatim("{ops}. {note}")
        document.bullets(
            form.format(ops=capitalised(operations_said(results, checks)), note=note) for note, checks in noted.items()
        )


def _worst_cases(document: Document, results: Results) -> None:
    shown = _shown(results)
    groups = [
        (title, [_case_row(document, check, case) for check in checks for case in shown.get(check.id, ())])
        for title, checks in by_standard(results)
    ]
    if any(rows for _, rows in groups):
        document.heading(Text("Worst cases", "Точки с наибольшей погрешностью"))
        document.table(_WORST_HEADS, groups)
        if any("≈" in row.remark for _, rows in groups for row in rows):
            document.paragraph(_WORST_KEY, "note")


def _shown(results: Results) -> dict[str, list[Case]]:
    """By check: cases that did not pass; or, where the whole run has none, those nearest to their limits."""
    doubtful = {check.id: cases for check in results.checks if (cases := _not_passed(results, check))}
    if doubtful:
        each = min(max(1, _WORST_ROWS // len(doubtful)), _WORST_OF_ONE + results.answered_elsewhere)
        followers = {check.id for _, others in findings.by_cause(results) for check in others}
        return {name: cases[: 1 if name in followers else each] for name, cases in doubtful.items()}
    answered = (check for check in results.checks if check.worst)
    nearest = sorted(answered, key=lambda check: -round((check.max_error or 0) / check.tolerance, 2))
    nearest[1:] = [check for check in nearest[1:_NEAREST_ROWS] if not digits.is_noise(check)]
    return {check.id: [check.worst] for check in nearest if check.worst}


def _not_passed(results: Results, check: Check) -> list[Case]:
    """Distinct ones: the results of release 1.0.0 hold the crowd that the search leaves around one point."""
    kept: list[Case] = []
    for case in check.worst_cases:
        never_asked = case.status == "unanswered" and not results.answered_elsewhere
        if case.verdict != "pass" and not never_asked and not any(_are_near(check, case, other) for other in kept):
            kept.append(case)
    return kept


def _are_near(check: Check, one: Case, other: Case) -> bool:
    if one.row is not None or one.status != other.status:
        return False
    telling = telling_inputs(find_operation(check.standard, check.op))
    spans = {
        item.name: item.tested[1] - item.tested[0] for item in check.inputs if item.tested and item.name in telling
    }
    return all(abs(one.inputs[name] - other.inputs[name]) <= APART * width for name, width in spans.items())


def _case_row(document: Document, check: Check, case: Case) -> Row:
    expected, value = map(minus, digits.expected_and_value(check, case))
    remarks = [minus(digits.input_figures(check, case.inputs, further_decimals=3, units=True, symbols=True))]
    if case.row is not None:
        remarks.insert(0, Text("row {n}", "строка {n}").format(n=findings.row_name(case)))
    if case.misprint:
        remarks.append(Text("matches a misprint (annex\xa0C)", "совпадает с опечаткой (приложение\xa0В)"))
    return document.row(
        capitalised(find_operation(check.standard, check.op).short_name),
        check.unit,
        expected,
        findings.WITHOUT_NUMBER.get(case.status, value),
        *map(minus, _deviations(check, case)),
        verdict_cell(case.verdict),
        remark=SEMICOLON.join(remarks),
    )


def _diagnosis(document: Document, results: Results) -> None:
    if groups := findings.by_cause(results):
        document.heading(Text("Failures and their diagnosis", "Несоответствия и их диагностика"))
        document.paragraph(_DIAGNOSIS_KEY, "note", leads_on=True)
    for check, followers in groups:
        heading = Text("In {op}: {outcome}", "Операция {op}: {outcome}")
        document.heading(heading.format(op=operations_said(results, [check]), outcome=findings.outcome(check)), level=3)
        for entry in findings.diagnoses(results, check):
            cause, line = cause_and_line(entry, results)
            document.paragraph(cause, "strong", leads_on=bool(line.en))
            document.listing([line] if line.en else [])
        if followers:
            document.paragraph(findings.SAME_CAUSE.format(ops=operations_said(results, followers)))
        for case in findings.telling_cases(check):
            sentences = SPACE.join(findings.case_sentences(check, case, symbols=True))
            document.paragraph(minus(sentences), leads_on=bool(case.message))
            document.listing(findings.message_lines(case.words, _MESSAGE_HEIGHT))

"""The errors: a row per operation, the worst cases, and the diagnosis."""

from collections import defaultdict
from collections.abc import Iterator

from conformance.data.results import Case, Check, CheckVerdict, Results
from conformance.reports import digits, findings
from conformance.reports.digits import DASH, minus
from conformance.reports.document import Document, Head, Row, Styled
from conformance.reports.findings import SEMICOLON
from conformance.reports.protocol.phrases import (
    CASES,
    CHECK_VERDICTS,
    LIMIT_USED,
    NOTHING_TESTED,
    OPERATION,
    VERDICT,
    by_standard,
    named,
    title_of,
    with_rounding,
)
from conformance.text import Text

_SURE_DIGITS = 10
_WORST_ROWS = 18
_MESSAGE_HEIGHT = 12
_ERROR = Text("Error", "Погрешность")

_SUMMARY_HEADS = (
    Head(OPERATION, 18.5),
    Head(CASES, 8.5, numeric=True),
    Head(Text("Largest error", "Наибольшая погрешность"), 12.5, numeric=True),
    Head(Text("Limit", "Предел"), 11.5, numeric=True),
    Head(LIMIT_USED, 10.5, numeric=True),
    Head(Text("Bias", "Среднее"), 10, numeric=True),
    Head(Text("RMS", "СКЗ"), 9, numeric=True),
    Head(Text("Correct digits", "Верных цифр"), 8, numeric=True),
    Head(VERDICT, 11.5),
)
_KEY = Text(
    "An error is the answer less the reference. The largest error, the bias (mean error) and the root mean square "
    "(RMS) are in the unit of the limit, to a hundredth of the tolerance.",
    "Погрешность — разность результата и опорного значения. Наибольшая по модулю погрешность, её среднее и среднее "
    "квадратическое значение (СКЗ) даны в единицах предела, до сотой доли допуска.",
)
_ACCEPTED = Text("errors above the limit repeat misprints, and were accepted", "превышения — засчитанные опечатки")
_WORST_HEADS = (
    Head(Text("Operation and inputs", "Операция и исходные данные"), 32.5),
    Head(Text("Unit", "Единица"), 9),
    Head(Text("Reference", "Опорное значение"), 16, numeric=True),
    Head(Text("Answer", "Результат"), 16, numeric=True),
    Head(_ERROR, 15, numeric=True),
    Head(VERDICT, 11.5),
)
_WORST_KEY = Text(
    "An input marked ≈ is shortened here; results.json holds all its digits.",
    "Исходные данные со знаком ≈ округлены; полные значения хранятся в файле results.json.",
)
_DIAGNOSIS_KEY = Text(
    "A diagnosis is inferred from the answers alone. It points to a likely cause, and has no part in the verdict.",
    "Диагностика выполнена только по результатам вычислений. Она указывает вероятную причину и на оценку не влияет.",
)
_COMMAND = Text("The right calculation, step by step:", "Правильный расчёт по шагам выводит команда:")


def verdict_cell(verdict: CheckVerdict) -> Styled:
    if verdict == "pass":
        return Styled(CHECK_VERDICTS[verdict], "plain")
    return Styled(CHECK_VERDICTS[verdict], "alarm" if verdict == "fail" else "strong")


def accuracy(document: Document, results: Results) -> None:
    document.section(Text("Results", "Результаты испытаний"))
    if not results.checks:
        document.paragraph(NOTHING_TESTED)
        return
    groups = [(title, [_summary_row(document, check) for check in checks]) for title, checks in by_standard(results)]
    document.table(_SUMMARY_HEADS, groups)
    document.paragraph(with_rounding(_KEY, results), "note")
    _how_judged(document, results)
    _worst_cases(document, results)
    _diagnosis(document, results)


def _summary_row(document: Document, check: Check) -> Row:
    error, limit = digits.largest_error(check)
    correct = DASH if check.correct_digits is None else digits.count(check.correct_digits)
    return document.row(
        check.op,
        digits.count(check.cases),
        Styled(error, "alarm" if digits.exceeds_limit(check) and check.failed else "plain"),
        digits.with_unit(limit, check.error_unit),
        digits.percent(check.limit_used),
        minus(digits.error_figure(check, check.bias)),
        digits.error_figure(check, check.rms),
        f"≥\xa0{_SURE_DIGITS}" if (check.correct_digits or 0) >= _SURE_DIGITS else correct,
        verdict_cell(check.verdict),
        remark=Text.verbatim(" · ").join(_remarks(check)),
    )


def _remarks(check: Check) -> Iterator[Text]:
    yield check.meaning
    if check.largest and not digits.is_noise(check):
        inputs = minus(digits.input_figures(check, check.largest.inputs, further_decimals=1))
        yield Text("largest at {x}", "максимум при {x}").format(x=inputs)
    if check.verdict != "pass":
        yield findings.outcome(check)
    if check.failed and check.inconclusive:
        yield Text("{n:,} inconclusive", "не оценено {n:,}").format(n=check.inconclusive)
    if digits.exceeds_limit(check) and not check.failed:
        yield _ACCEPTED


def _how_judged(document: Document, results: Results) -> None:
    noted: dict[Text, list[Check]] = defaultdict(list)
    for check in results.checks:
        for note in check.notes:
            noted[note].append(check)
    if noted:
        document.heading(Text("How particular operations were judged", "Особенности оценки отдельных операций"))
        form = Text.verbatim("{ops}. {note}")
        document.bullets(form.format(ops=named(results, checks), note=note) for note, checks in noted.items())


def _worst_cases(document: Document, results: Results) -> None:
    doubtful = sum(check.verdict != "pass" for check in results.checks)
    each = max(1, _WORST_ROWS // doubtful) if doubtful else 0
    groups = [
        (title, [_case_row(document, check, case) for check in checks for case in _shown(check, each)])
        for title, checks in by_standard(results)
    ]
    if any(rows for _, rows in groups):
        document.heading(Text("Worst cases", "Точки с наибольшей погрешностью"))
        document.table(_WORST_HEADS, groups)
        if any("≈" in row.remark for _, rows in groups for row in rows):
            document.paragraph(_WORST_KEY, "note")


def _shown(check: Check, most: int) -> list[Case]:
    """So many cases that did not pass; or, where the whole run has none, the nearest to the limit."""
    if most:
        return [case for case in check.worst_cases if case.verdict != "pass"][:most]
    return [check.worst] if check.worst else []


def _case_row(document: Document, check: Check, case: Case) -> Row:
    expected, value = map(minus, digits.expected_and_value(check, case))
    error = minus(digits.error_figure(check, case.error))
    remarks = [minus(digits.input_figures(check, case.inputs, further_decimals=3, units=True))]
    if case.row is not None:
        remarks.insert(0, Text("row {n}", "строка {n}").format(n=findings.row_name(case)))
    if case.misprint:
        remarks.append(Text("matches the misprint {id}", "совпадает с опечаткой {id}").format(id=case.misprint))
    return document.row(
        check.op,
        check.unit,
        expected,
        findings.WITHOUT_NUMBER.get(case.status, value),
        digits.with_unit(error, check.error_unit) if check.error_unit != check.unit else error,
        verdict_cell(case.verdict),
        remark=SEMICOLON.join(remarks),
    )


def _diagnosis(document: Document, results: Results) -> None:
    if groups := findings.by_cause(results):
        document.heading(Text("Failures and their diagnosis", "Несоответствия и их диагностика"))
        document.paragraph(_DIAGNOSIS_KEY, leads_on=True)
    for check, followers in groups:
        heading = Text.verbatim("{title}, {op}: {outcome}")
        title = title_of(results, check.standard)
        document.heading(heading.format(title=title, op=check.op, outcome=findings.outcome(check)), level=3)
        for entry in findings.diagnoses(results, check):
            document.paragraph(Text(entry.text, entry.text_ru), "strong")
        if followers:
            document.paragraph(findings.SAME_CAUSE.format(ops=named(results, followers)))
        cases = findings.telling_cases(check)
        for case in cases:
            sentences = findings.SPACE.join(findings.case_sentences(check, case))
            document.paragraph(minus(sentences), leads_on=bool(case.message))
            document.listing(findings.message_lines(case.words, _MESSAGE_HEIGHT))
        for case in cases[:1]:
            document.paragraph(_COMMAND, leads_on=True)
            document.listing([findings.calc_command(check, case)])
    if results.hints:
        document.heading(Text("Advice", "Рекомендации"))
        document.bullets(hint.text for hint in results.hints)

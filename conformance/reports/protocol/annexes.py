"""The annexes, which alone hold identifiers, flags and commands."""

from conformance.data.checks import Check, InputScope
from conformance.data.results import ErratumMet, Results
from conformance.reports import digits, findings
from conformance.reports.digits import DASH, count, minus, numeral, with_unit
from conformance.reports.document import Document, Head, Row, Styled
from conformance.reports.findings import COMMA, SEMICOLON, SPACE
from conformance.reports.phrases import CASES, NONE, NOTHING_TESTED, OPERATION, bounds, by_standard, restrictions, span
from conformance.reports.protocol import maps
from conformance.reports.words import capitalised, operations_of_ids, symbol, without_flags
from conformance.standards import Input, find_operation
from conformance.standards.printed.wording import CAVEAT, KINDS, quoted
from conformance.text import Text

_SURE_DIGITS = 10
_MOST_COMMANDS = 6

_DETAIL_HEADS = (
    Head(OPERATION, 23),
    Head(Text("Bias", "Среднее"), 10, numeric=True),
    Head(Text("RMS", "СКЗ"), 9, numeric=True),
    Head(Text("Unit", "Единица"), 9),
    Head(Text("Correct digits", "Верных цифр"), 8, numeric=True),
    Head(Text("The largest error is at", "Точка наибольшей погрешности"), 41),
)
_DETAIL_KEY = Text(
    "The bias is the mean error, and RMS its root mean square. A place is not given for an error that shows as zero.",
    "Приведены среднее и среднее квадратическое значение (СКЗ) погрешности. Для погрешности, округляющейся до нуля, "
    "точка не указана.",
)
_OPERATION_HEADS = (
    Head(OPERATION, 26),
    Head(Text("Clause (formula)", "Пункт (формула)"), 17),
    Head(Text("Ranges tested", "Проверенные диапазоны"), 57),
)
_IDENTIFIERS = Text(
    "In brackets are the identifiers that commands and files use. Those of the inputs: {x}.",
    "В скобках\xa0— идентификаторы, принятые в командах и файлах. Идентификаторы входных величин: {x}.",
)
_ONLY_ROWS = Text(
    " A range is the span of the rows, and was not tested throughout.",
    " Диапазоны указаны по крайним точкам и не проверялись сплошь.",
)
_NARROWED = Text("(narrowed from {full})", "(полный диапазон {full})")
_STEP = Text("in steps of {x}", "с шагом {x}")
_CELLS = Text("table cells asked: {asked:,} of {total:,}", "проверено ячеек таблиц: {asked:,} из {total:,}")
_ERRATA = Text(
    "The cases met these places where the print disagrees with the standard’s own formulas. {caveat} The command "
    "“oilcert errata” gives the evidence.",
    "Испытания затронули следующие места, в которых напечатанное значение расходится с формулами самого стандарта. "
    "{caveat} Обоснование выводит команда «oilcert errata --lang ru».",
).format(caveat=CAVEAT)
_NO_ERRATA = Text("No case met a known misprint.", "Известные опечатки испытаниями не затронуты.")
_AS_PRINTED = Head(Text("Answers as printed", "Повторов опечатки"), 11, numeric=True)
_BEYOND_LIMIT = Head(Text("Repeats beyond the limit", "Повторов сверх предела"), 11, numeric=True)
_ERRATA_HEADS = (
    Head(Text("Where", "Место"), 38),
    Head(Text("Printed", "Напечатано"), 12, numeric=True),
    Head(Text("Right", "Должно быть"), 9, numeric=True),
    Head(CASES, 7, numeric=True),
    _AS_PRINTED,
    Head(Text("Judged against", "Оценено"), 23),
)
_TREATMENTS = {
    "corrected": Text("the right value", "по верному значению"),
    "accepted": Text("either value", "по любому из двух"),
    "printed-table": Text("the printed table", "по напечатанной таблице"),
}
_SAID_BY_OPTIONS = ("quick", "fixed-seed", "errata-accept")
_COMMANDS = Text(
    "The reference calculation of the failed cases of section\xa05, step by step:",
    "Опорный расчёт по шагам для несоответствий из раздела\xa05 выводят команды:",
)
_EVIDENCE = Text(
    "The folder of this run holds the cases, every answer, the results and a manifest of their digests. With oilcert "
    "{version} or later, and without the software under test, this command checks the digests, {covers}judges the "
    "answers again and compares the verdict:",
    "В папке испытаний хранятся точки, все ответы ПО, результаты и опись с их контрольными суммами. Следующая команда "
    "(oilcert {version} или новее; испытуемое ПО не требуется) сверяет контрольные суммы, {covers}заново оценивает "
    "ответы и сравнивает итог с записанным:",
)
_COVERS_THE_PLAN = Text("checks that the cases are those of the plan, ", "проверяет соответствие точек плану, ")
_VERIFY = Text("oilcert verify DIR [--key KEY.pub]", "oilcert verify ПАПКА [--key КЛЮЧ.pub] --lang ru")
_PROOF = Text(
    "DIR is the folder. If the laboratory signed it, give its public key as KEY.pub, and obtain that key apart "
    "from the folder. Without a signature, the check shows that the folder is consistent, not who made it or that the "
    "answers came from this software. The signature is not a qualified electronic signature.",
    "ПАПКА — материалы испытаний. Если исполнитель их подписал, укажите его открытый ключ КЛЮЧ.pub, полученный "
    "отдельно от папки. Без подписи проверка подтверждает только внутреннюю согласованность материалов, но не их "
    "авторство и не происхождение ответов. Эта подпись не является квалифицированной электронной подписью.",
)


def errors_in_detail(document: Document, results: Results, pictures: bool) -> None:
    document.heading(Text("Annex A. The errors in detail", "Приложение А. Характеристики погрешности"), level=1)
    groups = [(title, [_detail_row(document, check) for check in checks]) for title, checks in by_standard(results)]
    document.table(_DETAIL_HEADS, groups)
    document.paragraph(_DETAIL_KEY if groups else NOTHING_TESTED, "note")
    if pictures:
        maps.in_annex(document, results)


def _detail_row(document: Document, check: Check) -> Row:
    correct, place = DASH if check.correct_digits is None else count(check.correct_digits), DASH
    if check.largest and not digits.is_noise(check):
        place = minus(digits.input_figures(check, check.largest.inputs, further_decimals=1, symbols=True))
    return document.row(
        capitalised(find_operation(check.standard, check.op).short_name),
        minus(digits.error_figure(check, check.bias)),
        digits.error_figure(check, check.rms),
        check.error_unit,
        f"≥\xa0{_SURE_DIGITS}" if (check.correct_digits or 0) >= _SURE_DIGITS else correct,
        place,
    )


def operations(document: Document, results: Results) -> None:
    document.heading(Text("Annex B. Operations and ranges", "Приложение Б. Операции и диапазоны"), level=1)
    inputs = dict.fromkeys(item for op in operations_of_ids(c.id for c in results.checks) for item in op.input_names)
    names = COMMA.join(Text.verbatim(f"{symbol(name)}\xa0({name})") for name in inputs)
    key = _IDENTIFIERS.format(x=names) + _ONLY_ROWS if results.answered_elsewhere else _IDENTIFIERS.format(x=names)
    document.paragraph(key if inputs else NOTHING_TESTED, "note", leads_on=bool(inputs))
    groups = [
        (
            Text.verbatim("{s.title}. {s.subject} ({s.standard})").format(s=scope),
            [_operation_row(document, check) for check in results.checks if check.standard == scope.standard],
        )
        for scope in results.scope
    ]
    document.table(_OPERATION_HEADS, groups)


def _operation_row(document: Document, check: Check) -> Row:
    operation = find_operation(check.standard, check.op)
    ranges = [
        _range(item, scope, *scope.tested)
        for item, scope in zip(operation.inputs, check.inputs, strict=True)
        if scope.tested
    ]
    if ranges:
        ranges += [sentence for item in operation.inputs for sentence in restrictions(item)]
    if check.cells:
        ranges.append(_CELLS.format(asked=check.cells.asked, total=check.cells.total))
    name = Text.verbatim("{words} ({op})").format(words=capitalised(operation.short_name), op=check.op)
    return document.row(name, operation.clause, SEMICOLON.join(ranges) if ranges else NONE)


def _range(item: Input, scope: InputScope, low: float, high: float) -> Text:
    parts = [bounds(item, low, high)]
    if scope.resolution:
        parts.append(_STEP.format(x=with_unit(numeral(scope.resolution), scope.unit)))
    if scope.narrowed:
        parts.append(_NARROWED.format(full=span(scope.full, scope.unit)))
    return SPACE.join(parts)


def errata_met(document: Document, results: Results) -> None:
    document.heading(Text("Annex C. Errata that the run met", "Приложение В. Опечатки в стандартах"), level=1)
    document.paragraph(_ERRATA if results.errata else _NO_ERRATA, leads_on=bool(results.errata))
    groups = [
        (scope.title, [_erratum_row(document, met) for met in results.errata if met.standard == scope.standard])
        for scope in results.scope
    ]
    # Release 1.0.0 counted only the repeats that lie beyond the limit.
    narrower = any(met.as_printed is None for met in results.errata)
    document.table([_BEYOND_LIMIT if narrower and head is _AS_PRINTED else head for head in _ERRATA_HEADS], groups)


def _erratum_row(document: Document, met: ErratumMet) -> Row:
    kind = next((label for name, label in KINDS.items() if name == met.kind), Text.verbatim(met.kind))
    return document.row(
        met.where,
        minus(quoted(met.printed)),
        minus(quoted(met.right)),
        count(met.cases),
        count(met.followed if met.as_printed is None else met.as_printed),
        _TREATMENTS[met.treatment],
        remark=Text.verbatim("{id} · {kind}").format(id=met.id, kind=kind),
    )


def verification(document: Document, results: Results) -> None:
    document.heading(Text("Annex D. Commands and evidence", "Приложение Г. Команды и материалы испытаний"), level=1)
    _advice(document, results)
    # All that follows is kept on one page, so that the last page is never a stray line or two.
    suite, seed = results.suite, "fresh" if results.fresh_seed else results.seed
    conditions = "" if results.answered_elsewhere else f"--level {results.level} --seed {seed} "
    document.fields(
        [
            (Text("Options", "Параметры"), Styled(f"{conditions}--errata {results.errata_policy}", "code")),
            (Text("Platform", "Платформа"), suite.platform),
            (Text("SHA-256 of the printed values", "SHA-256 табличных данных"), Styled(suite.fixtures_sha256, "code")),
        ],
        leads_on=True,
    )
    covers = "" if results.answered_elsewhere else _COVERS_THE_PLAN
    document.paragraph(_EVIDENCE.format(version=suite.version, covers=covers), leads_on=True)
    document.listing([_VERIFY], leads_on=True)
    document.paragraph(_PROOF, leads_on=True)


def _advice(document: Document, results: Results) -> None:
    """With the sentences that the body of the protocol gives without their flags."""
    notes = [note.text for note in (*results.reasons, *results.caveats) if note.code not in _SAID_BY_OPTIONS]
    notes += [*results.calculator.notes, *(Text(e.text, e.text_ru) for e in results.diagnosis if not e.follows)]
    cut = [text for text in notes if without_flags(text) != text]
    document.bullets(dict.fromkeys([*(hint.text for hint in results.hints), *cut]))
    failures = [(check, findings.telling_case(check)) for check, _ in findings.by_cause(results)]
    if commands := [findings.calc_command(check, case) for check, case in failures if case]:
        document.paragraph(_COMMANDS, leads_on=True)
        document.listing(commands[:_MOST_COMMANDS], leads_on=True)

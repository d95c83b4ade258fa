"""Pictures, operations, errata, and how to check the evidence."""

from conformance.data.results import Check, ErratumMet, InputScope, Results
from conformance.reports.charts import charts, legend
from conformance.reports.digits import count, minus, with_unit
from conformance.reports.document import Document, Head, Pictures, Row
from conformance.reports.findings import SEMICOLON, SPACE
from conformance.reports.protocol.phrases import (
    CASES,
    NONE,
    NOTHING_TESTED,
    OPERATION,
    by_standard,
    end_of_range,
    named,
    span,
    with_rounding,
)
from conformance.standards import find_standard
from conformance.standards.printed.wording import CAVEAT, KINDS, quoted
from conformance.text import Text

# Below this share of the limit a picture would be blank.
_FLAT = 0.01
_FEWEST_DRAWN = 2
_APART = Text.verbatim("|{name}\xa0−\xa0{other}|\xa0≤\xa0{limit}")

_PICTURES = Text(
    "A map shows the largest share of the limit used in each cell of density and temperature, whatever the other "
    "inputs. A chart of bars shows the lowest and highest error along one input.",
    "На картах показана наибольшая доля предела в каждой ячейке по плотности и температуре при любых значениях "
    "остальных величин. На диаграммах — наименьшая и наибольшая погрешность в зависимости от одной величины.",
)
_NOT_DRAWN = Text(
    "Not drawn, because no error reaches 1\xa0% of the limit: {ops}.",
    "Не показаны операции, погрешность которых нигде не достигает 1\xa0% предела: {ops}.",
)
_NOTHING_TO_DRAW = Text("There is no answer to draw.", "Результатов для построения нет.")
_ELSEWHERE = Text(
    "The pictures are in the HTML, PDF and DOCX forms of this protocol.",
    "Рисунки приведены в протоколе в форматах HTML, PDF и DOCX.",
)
_OPERATION_HEADS = (
    Head(OPERATION, 21),
    Head(Text("Clause (formula)", "Пункт (формула)"), 16),
    Head(Text("Ranges tested", "Проверенные диапазоны"), 63),
)
_ERRATA = Text(
    "The cases met these places where the print disagrees with the standard’s own formulas. {caveat} The command "
    "“oilcert errata” gives the evidence.",
    "Испытания затронули следующие места, в которых напечатанное значение расходится с формулами самого стандарта. "
    "{caveat} Обоснование выводит команда «oilcert errata --lang ru».",
).format(caveat=CAVEAT)
_NO_ERRATA = Text("No case met a known misprint.", "Известные опечатки испытаниями не затронуты.")
_ERRATA_HEADS = (
    Head(Text("Where", "Место"), 38),
    Head(Text("Printed", "Напечатано"), 12, numeric=True),
    Head(Text("Right", "Должно быть"), 9, numeric=True),
    Head(CASES, 7, numeric=True),
    Head(Text("Answers as printed", "Повторов опечатки"), 11, numeric=True),
    Head(Text("Judged against", "Оценено"), 23),
)
_TREATMENTS = {
    "corrected": Text("the right value", "по верному значению"),
    "accepted": Text("either value", "по любому из двух"),
    "printed-table": Text("the printed table", "по напечатанной таблице"),
}
_EVIDENCE = Text(
    "The folder of this run holds the plan, every answer, the results and a manifest of their digests. With oilcert "
    "{version} or later, and without the software under test, this command checks the digests, checks that the "
    "answers cover the plan, judges them again and compares the verdict:",
    "В каталоге испытаний хранятся план, все ответы ПО, результаты и перечень их контрольных сумм. Следующая команда "
    "(oilcert {version} или новее; испытуемое ПО не требуется) сверяет контрольные суммы, проверяет полноту "
    "выполнения плана, заново оценивает ответы и сравнивает итог с записанным:",
)
_PROOF = Text(
    "DIR is the folder. If the laboratory signed it, give its public key as PUBLIC.pem, and obtain that key apart "
    "from the folder. Without a signature, the check shows that the folder is consistent, not who made it or that the "
    "answers came from this software. The signature is not a qualified electronic signature.",
    "DIR — каталог испытаний. Если исполнитель подписал каталог, укажите его открытый ключ PUBLIC.pem, полученный "
    "отдельно от каталога. Без подписи проверка подтверждает только внутреннюю согласованность материалов, но не их "
    "авторство и не происхождение ответов. Эта подпись не является квалифицированной электронной подписью.",
)


def error_pictures(document: Document, results: Results, pictures: bool) -> None:
    drawable = [check for check in results.checks if check.max_error is not None or check.failed]
    title = Text("Annex A. Pictures of the error", "Приложение А. Карты погрешности")
    document.heading(title, level=1, new_page=True)
    if not (pictures and drawable):
        document.paragraph(_ELSEWHERE if drawable else _NOTHING_TO_DRAW)
        return
    flat = [check for check in drawable if _is_flat(check)]
    flat = flat[max(0, _FEWEST_DRAWN - len(drawable) + len(flat)) :]
    drawn = {check.id for check in drawable} - {check.id for check in flat}
    document.paragraph(with_rounding(_PICTURES, results), leads_on=True)
    document.blocks.append(Pictures([legend(document.lang)]))
    for standard, checks in by_standard(results):
        if drawings := charts([check for check in checks if check.id in drawn], document.lang):
            document.heading(standard)
            document.blocks.append(Pictures(drawings))
    if flat:
        document.paragraph(_NOT_DRAWN.format(ops=named(results, flat)), "note")


def _is_flat(check: Check) -> bool:
    return check.verdict == "pass" and (check.max_error or 0) < _FLAT * check.tolerance


def operations(document: Document, results: Results) -> None:
    document.heading(Text("Annex B. Operations and ranges", "Приложение Б. Операции и диапазоны"), level=1)
    symbols = dict.fromkeys(find_standard(check.standard).symbols for check in results.checks)
    document.paragraph(Text.verbatim(" ").join(symbols) if symbols else NOTHING_TESTED, leads_on=True)
    groups = [
        (
            Text.verbatim("{title}. {subject}").format(title=scope.title, subject=scope.subject),
            [_operation_row(document, check) for check in results.checks if check.standard == scope.standard],
        )
        for scope in results.scope
    ]
    document.table(_OPERATION_HEADS, groups)


def _operation_row(document: Document, check: Check) -> Row:
    ranges = [_range(scope, *scope.tested) for scope in check.inputs if scope.tested]
    for scope in check.inputs if ranges else ():
        if scope.step_from:
            limit = with_unit(end_of_range(scope.step_from[1]), scope.unit)
            ranges.append(_APART.format(name=scope.name, other=scope.step_from[0], limit=limit))
        if scope.at_most:
            ranges.append(Text.verbatim(f"{scope.name}\xa0≤\xa0{scope.at_most}"))
    return document.row(check.op, check.clause, SEMICOLON.join(ranges) if ranges else NONE)


def _range(scope: InputScope, low: float, high: float) -> Text:
    form = "{name} = {high}" if low == high else "{low} ≤ {name} ≤ {high}"
    words = Text.verbatim(form.replace(" ", "\N{NO-BREAK SPACE}"))
    words = words.format(name=scope.name, low=end_of_range(low), high=with_unit(end_of_range(high), scope.unit))
    narrowed = Text("(narrowed from {full})", "(в стандарте {full})").format(full=span(scope.full, scope.unit))
    return SPACE.join([words, narrowed]) if scope.narrowed else words


def errata_met(document: Document, results: Results) -> None:
    document.heading(Text("Annex C. Errata that the run met", "Приложение В. Опечатки в стандартах"), level=1)
    document.paragraph(_ERRATA if results.errata else _NO_ERRATA, leads_on=bool(results.errata))
    groups = [
        (scope.title, [_erratum_row(document, met) for met in results.errata if met.standard == scope.standard])
        for scope in results.scope
    ]
    document.table(_ERRATA_HEADS, groups)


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
    document.heading(Text("Annex D. How to verify the evidence", "Приложение Г. Проверка материалов испытаний"), 1)
    document.paragraph(_EVIDENCE.format(version=results.suite.version), leads_on=True)
    document.listing(["oilcert verify DIR [--key PUBLIC.pem]"], leads_on=True)
    document.paragraph(_PROOF, leads_on=True)

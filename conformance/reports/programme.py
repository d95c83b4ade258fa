"""The test programme as a document, for the customer to agree."""

from collections.abc import Iterator

from conformance.data.details import LABELS
from conformance.data.programme import AgreedOperation, Programme, programme_digest
from conformance.reports import rules
from conformance.reports.digits import count, numeral, with_unit
from conformance.reports.document import Document, Head, Row, Styled, Words
from conformance.reports.findings import SEMICOLON, SPACE
from conformance.reports.phrases import BLANK, LEVELS, OPERATION, bounds, dated, moment, restrictions, subject, typed
from conformance.reports.words import in_words, legend, symbol, titles
from conformance.standards import find_standard
from conformance.text import Language, Text

_TITLE = Text("Test programme No. {number} of {date}", "Программа испытаний № {number} от {date}")
_HEADS = (
    Head(OPERATION, 50),
    Head(Text("Clause (formula)", "Пункт (формула)"), 20),
    Head(Text("Cases planned", "Точек по плану"), 13, numeric=True),
    Head(Text("Tolerance", "Допуск"), 17, numeric=True),
)
_IN_PLACE_OF = Text("the standard’s tolerance would be {x}", "допуск по стандарту\xa0— {x}")
_BORROWED_WOULD_BE = Text("the borrowed tolerance would be {x}", "заимствованный допуск\xa0— {x}")
_ROUNDED = Text("the result is rounded to {x}", "результат округляется до {x}")
_STEP = Text("{name} in steps of {x}", "{name} с шагом {x}")
_OWN_LIMITS = Text(
    "This programme sets limits of its own. The protocol will say whether they are met, and apart from that whether "
    "the standard’s are.",
    "Программой испытаний установлены собственные пределы. В протоколе будет отдельно указано, соблюдены ли они "
    "и соблюдены ли пределы стандарта.",
)
_PLANNED = Text(
    "The cases are fixed before any answer: an even spread over the ranges, their ends, the places where programs tend "
    "to branch, and the printed values that the level takes in. Further cases follow from the answers: around the "
    "largest errors, and to test the relations between answers, such as repeatability.",
    "Точки определяются до получения результатов: равномерно по диапазонам, на их границах, в местах вероятного "
    "ветвления алгоритма и в напечатанных значениях, предусмотренных объёмом проверки. По результатам добавляются "
    "точки в окрестности наибольших погрешностей и для проверки устойчивости, например повторяемости.",
)
_RECORDED = {
    "sheet": Text(
        "The cases of a sheet. The answers are obtained elsewhere and typed in.",
        "Точки бланка. Результаты получают вне oilcert и вносят в бланк.",
    ),
    "spot-check": Text(
        "The rows of a log. They are not planned, and need not cover the ranges.",
        "Строки журнала. Они не планируются и могут не охватывать диапазоны.",
    ),
}
_TOTAL = Text("Cases planned in all: {n:,}.", "Всего точек по плану: {n:,}.")
_ABOUT = Text(
    "The numbers are those of a trial draw, and will differ a little.",
    "Число точек приведено для пробной выборки и при испытаниях будет немного иным.",
)
_FRESH = Text(
    "drawn at random at the start, so that nobody knows the cases beforehand",
    "выбирается случайно в начале испытаний, чтобы точки не были известны заранее",
)
_FRESH_SHEET = Text("drawn at random when the sheet was written", "выбрано случайно при составлении бланка")
_FIXED = Text("{seed}; the cases can be known beforehand", "{seed}; точки могут быть известны заранее")
_SOME_CELLS = Text(
    "Only a part of the tables’ cells is asked, and a wrong one among the rest goes unseen.",
    "Проверяется только часть ячеек таблиц; ошибки в остальных не выявляются.",
)
_AGREES = Text(
    "A positive verdict will read “agrees with the calculation of {titles}, as reconstructed”, and will not state "
    "conformance to it.",
    "Положительное заключение будет означать согласие результатов с восстановленным алгоритмом {titles}, но не "
    "соответствие самому документу.",
)
_OUTPUT = Text(
    "The tests end in a protocol, and in a folder with every case and answer, from which the verdict can be checked "
    "without the software. The protocol cites this programme by the digest below, and lists every departure from its "
    "scope, cases, limits and rules. The programme covers the calculation alone: the documentation and the protection "
    "of the software are outside it.",
    "По результатам оформляют протокол и папку со всеми точками и ответами, по которой заключение можно проверить "
    "без испытуемого ПО. Протокол ссылается на настоящую программу по приведённой ниже контрольной сумме и содержит "
    "все отступления от её объёма, точек, пределов и правил. Программа охватывает только вычисления: проверка "
    "документации и защиты ПО в неё не входит.",
)


def programme_document(programme: Programme, lang: Language) -> Document:
    document, details = Document(lang, moment(programme.written)), programme.details
    operations = [item.operation for item in programme.operations]
    standards = list(dict.fromkeys(item.standard for item in programme.operations))
    date = dated(details.programme_date.strip() or programme.written[:10])
    title = _TITLE.format(number=typed(details.programme_number, 60) or BLANK, date=date)
    document.cover(title, subject(programme.level, standards), typed(details.laboratory))
    parties = ("laboratory", "customer", "developer", "place", "procedure")
    document.fields(
        [
            (Text("Software", "Наименование ПО"), Styled(typed(programme.name, 200), "strong")),
            (Text("Version", "Номер версии"), Styled(typed(programme.version, 100), "strong")),
            (Text("To be tested against", "Нормативные документы"), titles(standards)),
            *((LABELS[key], typed(getattr(details, key))) for key in parties),
        ]
    )

    document.section(Text("Scope and limits", "Объём испытаний и допуски"))
    groups = [
        (titles([name]), [_row(document, item) for item in programme.operations if item.standard == name])
        for name in standards
    ]
    document.table(_HEADS, groups)
    document.paragraph(legend(operations), "note")
    usual = [item.operation for item in programme.operations if item.tolerance == item.operation.tolerance]
    own = [_OWN_LIMITS] if len(usual) < len(operations) else []
    document.bullets([*own, *rules.not_the_documents_own(usual, operations)])

    document.section(Text("Cases and decision rule", "Точки и правило принятия решения"))
    document.fields(_method(programme))
    rebuilt = {name: found for name in standards if (found := find_standard(name).reconstructed)}
    rules.reconstructions(document, [(name, *found) for name, found in rebuilt.items()])
    if rebuilt:
        document.paragraph(_AGREES.format(titles=titles(rebuilt)))

    document.section(Text("Record and agreement", "Оформление результатов и согласование"))
    document.paragraph(_OUTPUT, leads_on=True)
    digest = Styled(programme_digest(programme.as_text()), "code")
    document.fields([(Text("SHA-256 of the programme", "SHA-256 программы испытаний"), digest)], leads_on=True)
    document.signatures(
        [
            (Text("For the laboratory", "От исполнителя"), typed(details.approved_by, 200)),
            (Text("For the customer", "От заказчика"), typed(details.agreed_by, 200)),
        ]
    )
    return document


def _row(document: Document, item: AgreedOperation) -> Row:
    operation = item.operation
    remarks = [bounds(each, *item.ranges.get(each.name, (each.low, each.high))) for each in operation.inputs]
    remarks += [sentence for each in operation.inputs for sentence in restrictions(each)]
    for each in operation.inputs:
        if step := item.input_resolution.get(each.name):
            remarks.append(_STEP.format(name=symbol(each.name), x=with_unit(numeral(step), each.unit)))
    if item.resolution:
        remarks.append(_ROUNDED.format(x=with_unit(numeral(item.resolution), operation.unit)))
    own = item.tolerance != operation.tolerance
    if own:
        form = _BORROWED_WOULD_BE if operation.borrowed_from else _IN_PLACE_OF
        remarks.append(form.format(x=with_unit(numeral(operation.tolerance), operation.error_unit)))
    tolerance = Styled(with_unit(numeral(item.tolerance), operation.error_unit), "strong" if own else "plain")
    cells = in_words(operation.meaning), operation.clause, count(item.cases), tolerance
    return document.row(*cells, remark=SEMICOLON.join(remarks))


def _method(programme: Programme) -> Iterator[tuple[Text, Words]]:
    agreed, level = programme.operations, programme.level
    operations, live = [item.operation for item in agreed], level not in _RECORDED
    yield rules.REFERENCE, rules.reference(programme.oilcert, operations)
    yield rules.LEVEL, LEVELS[level]
    cases = [_RECORDED.get(level, _PLANNED), _TOTAL.format(n=sum(item.cases for item in agreed))]
    cases += [_ABOUT] if live and programme.seed == "fresh" else []
    cases += [_SOME_CELLS] if level != "exhaustive" and any(item.is_lookup for item in operations) else []
    yield Text("Input data", "Модели исходных данных"), SPACE.join(cases)
    if level != "spot-check":
        fresh = _FRESH if live else _FRESH_SHEET
        yield rules.SEED, fresh if programme.seed == "fresh" else _FIXED.format(seed=programme.seed)
    rounded = any(item.resolution for item in agreed)
    logged = level == "spot-check" and any(item.input_resolution for item in agreed)
    yield rules.DECISION_RULE, rules.decision_rule(operations, rules.has_print(operations), rounded, logged)
    if rules.has_print(operations):
        yield rules.MISPRINTS, rules.ERRATA_POLICIES[programme.errata]

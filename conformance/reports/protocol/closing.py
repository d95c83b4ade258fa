"""What the protocol does not cover, and its conclusion."""

from collections.abc import Iterator

from conformance.data.details import LABELS
from conformance.data.results import Results
from conformance.reports import findings, verdict
from conformance.reports.departures import citation, departure_sentences
from conformance.reports.document import Document, Styled
from conformance.reports.findings import SEMICOLON, SPACE
from conformance.reports.phrases import BLANK, NONE, software, typed
from conformance.reports.words import titles
from conformance.text import Text

_LONGEST_FINDING = 3000
_NOT_EXAMINED = Text("not examined", "не проверялась")
_LABORATORYS = Text(
    "The findings on the documentation and on protection are the laboratory’s own. They were not obtained by these "
    "tests, and have no part in the verdict.",
    "Результаты проверки документации и защиты ПО внесены исполнителем. Они получены вне настоящих "
    "испытаний и на заключение не влияют.",
)
_ALSO = Text(
    "the source code, the user interface, and the instruments that supply the inputs",
    "исходный код, интерфейс пользователя и средства измерений, от которых поступают данные",
)
_SUPPLIED = Text(
    "the particulars of the customer and the developer, and all that is marked as declared",
    "сведения о заказчике и разработчике и всё, что отмечено как заявленное",
)
_SUPPLIED_ANSWERS = Text(
    "the file of answers (that this software computed them was not examined)",
    "файл с результатами (то, что они вычислены именно этим ПО, не проверялось)",
)
_SEE_FIRST_PAGE = Text("those beside the verdict on the first page", "указаны на первой странице")
_FOLLOWED = Text(
    "The run kept to the programme’s scope, cases, limits and rules.",
    "Отступлений от объёма, точек, пределов и правил программы испытаний нет.",
)
_DEPARTED = Text("The run departed from the programme as follows.", "Допущены следующие отступления.")

_SOFTWARE = Text("“{name}”, version {version},", "«{name}» версии {version}")
_UNVERSIONED = Text("“{name}”, of no stated version,", "«{name}» (версия не указана)")
_SUBJECTS = {
    "spot-check": Text("The logged results of the software {x}", "Внесённые в журнал результаты ПО {x}"),
    "sheet": Text("The answers on the sheet for the software {x}", "Внесённые в бланк результаты ПО {x}"),
}
_RESULTS = Text("The results of the software {x}", "Результаты вычислений ПО {x}")
_ITSELF = Text("The software {x}", "ПО {x}")
# What is said of the software itself, of its results, and of a reconstruction; if it passed, and if it failed.
_CONFORMS = (
    Text("conforms to {x}", "соответствует требованиям {x}"),
    Text("does not conform to {x}", "не соответствует требованиям {x}"),
)
_CONFORM = (
    Text("conform to {x}", "соответствуют требованиям {x}"),
    Text("do not conform to {x}", "не соответствуют требованиям {x}"),
)
_REBUILT = Text(
    "the calculation of {x}, as reconstructed,", "расчётом по {x}, восстановленным по косвенным источникам,"
)
_AGREES = (Text("agrees with {x}", "согласуется с {x}"), Text("does not agree with {x}", "не согласуется с {x}"))
_AGREE = (Text("agree with {x}", "согласуются с {x}"), Text("do not agree with {x}", "не согласуются с {x}"))
_MEET = (Text("meet {x}", "укладываются в {x}"), Text("do not meet {x}", "не укладываются в {x}"))
_PROGRAMMES = Text("the programme's limits", "пределы программы испытаний")
_UNAGREED = Text("the limits set for this run", "пределы, заданные для этих испытаний,")
_WHERE = (
    Text("in the operations and ranges of section\xa01", "в части операций и диапазонов, указанных в разделе\xa01"),
    Text("in the operations that section\xa05 marks as failed", "в части операций, отмеченных в разделе\xa05"),
)
_IN_ROWS = Text("in the rows that were judged", "в оценённых строках")
_RESERVED = Text(", with the reservations on the first page", ", с оговорками, приведёнными на первой странице")
_SPOT_CHECK = Text(
    "This is a spot check, which says nothing of other inputs.",
    "Проверка выборочная и на другие исходные данные не распространяется.",
)
_INCONCLUSIVE = Text(
    "These tests do not establish whether the software {software} conforms, for the reasons on the first page.",
    "Соответствие ПО {software} по результатам испытаний не установлено по причинам, указанным на первой странице.",
)
_AGREEMENT_OPEN = Text(
    "These tests do not establish whether the software {software} agrees with the reconstructed calculation, for the "
    "reasons on the first page.",
    "Согласие результатов ПО {software} с восстановленным алгоритмом не установлено по причинам, указанным на первой "
    "странице.",
)
_STATUS = Text(
    "The results relate only to the version and scope tested. This protocol is no certificate and confers no legal "
    "status by itself. It may be reproduced only in full.",
    "Результаты относятся только к испытанной версии ПО и указанному объёму испытаний. Протокол не является "
    "свидетельством об аттестации и сам по себе юридического статуса не даёт. Воспроизводится только полностью.",
)


def not_examined(document: Document, results: Results) -> None:
    document.section(Text("Limits of the examination, and departures", "Ограничения и отступления"))
    details = results.details
    found = {key: typed(getattr(details, key), _LONGEST_FINDING) for key in ("documentation", "protection")}
    names = {"documentation": Text("Documentation", "Документация")}
    names["protection"] = Text("Protection of the software", "Защита ПО")
    supplied = [_SUPPLIED, _SUPPLIED_ANSWERS] if results.answered_elsewhere else [_SUPPLIED]
    softened = verdict.reservations(results) or results.stop
    document.fields(
        [
            *((LABELS[key], words) if words else (names[key], _NOT_EXAMINED) for key, words in found.items()),
            (Text("Outside these tests", "В объём испытаний не входили"), _ALSO),
            (Text("Taken as supplied", "Принято без проверки"), SEMICOLON.join(supplied)),
            (Text("Reservations on the method", "Оговорки к методике"), _SEE_FIRST_PAGE if softened else NONE),
        ]
    )
    if any(found.values()):
        document.paragraph(_LABORATORYS, "note")
    if programme := results.programme:
        document.heading(Text("Test programme {x}", "Программа испытаний {x}").format(x=citation(programme)))
        digest = Styled(programme.sha256, "code")
        document.fields([(Text("SHA-256 of the programme", "SHA-256 программы испытаний"), digest)], leads_on=True)
        document.paragraph(_DEPARTED if programme.departures else _FOLLOWED, leads_on=bool(programme.departures))
        document.bullets(departure_sentences(results))


def _conclusions(results: Results) -> Iterator[Text]:
    """Who, what is claimed, and within what: each part follows from the record on its own."""
    name, version = software(results)
    which = (_SOFTWARE if version else _UNVERSIONED).format(name=name or BLANK, version=version)
    seen, rebuilt = findings.concerned(results, reconstructed=False), findings.concerned(results, reconstructed=True)
    if results.verdict == "inconclusive":
        yield (_AGREEMENT_OPEN if rebuilt and not seen else _INCONCLUSIVE).format(software=which)
        return
    failing, itself = results.verdict == "fails", not (results.answered_elsewhere or results.own_limits)
    if results.own_limits:
        claims = [_MEET[failing].format(x=_UNAGREED if findings.limits_not_agreed(results) else _PROGRAMMES)]
    else:
        claims = [(_CONFORMS if itself else _CONFORM)[failing].format(x=titles(seen))] if seen else []
        claims += [(_AGREES if itself else _AGREE)[failing].format(x=_REBUILT.format(x=titles(rebuilt)))] * bool(
            rebuilt
        )
    spot_check = results.level == "spot-check" and not failing
    yield Text.verbatim("{who} {claim} {where}{reserved}.").format(
        who=(_ITSELF if itself else _SUBJECTS.get(results.level, _RESULTS)).format(x=which),
        claim=Text(" and ", " и ").join(claims),
        where=_IN_ROWS if spot_check else _WHERE[failing],
        reserved=_RESERVED if verdict.reservations(results) else "",
    )
    if results.own_limits:
        yield findings.claim_sentences(results)[-1]
    if spot_check:
        yield _SPOT_CHECK


def conclusion(document: Document, results: Results) -> None:
    document.section(Text("Conclusion", "Заключение"))
    document.paragraph(SPACE.join(_conclusions(results)), "strong", leads_on=True)
    document.paragraph(_STATUS, "note", leads_on=True)
    document.signatures(
        [(LABELS[key], typed(getattr(results.details, key), 200)) for key in ("tested_by", "approved_by")]
    )

"""What the protocol does not cover, and its conclusion."""

from conformance.data.results import Results
from conformance.reports.document import Document
from conformance.reports.findings import COMMA, SEMICOLON, SPACE, claim_sentences
from conformance.reports.protocol.phrases import NONE, by_standard, software, typed
from conformance.text import Text

_PROTECTION = Text("not examined", "не проверялась")
_ALSO = Text(
    "the source code, the documentation, the user interface, and the instruments that supply the inputs",
    "исходный код, документация, интерфейс пользователя и средства измерений, от которых поступают данные",
)
_SUPPLIED = Text(
    "the particulars of the customer and the developer, and all that is marked as declared",
    "сведения о заказчике и разработчике и всё, что отмечено как заявленное",
)
_SUPPLIED_ANSWERS = Text(
    "the file of answers (that this software computed them was not examined)",
    "файл с результатами (то, что они вычислены именно этим ПО, не проверялось)",
)
_SEE_RESERVATIONS = Text("only those beside the verdict on the first page", "только указанные на первой странице")
_SOFTWARE = Text("“{name}”, version {version},", "«{name}» версии {version}")
_UNVERSIONED = Text("“{name}”, of no stated version,", "«{name}» (версия не указана)")
_CONCLUSIONS = {
    "conforms": Text(
        "The software {software} conforms to {standards} in the operations and ranges of section\xa01{reserved}.",
        "ПО {software} соответствует требованиям {standards} в части операций и диапазонов, указанных в "
        "разделе\xa01{reserved}.",
    ),
    "fails": Text(
        "The software {software} does not conform to {standards} in the operations that section\xa05 marks as "
        "failed{reserved}.",
        "ПО {software} не соответствует требованиям {standards} в части операций, отмеченных в разделе\xa05{reserved}.",
    ),
    "inconclusive": Text(
        "These tests do not establish whether the software {software} conforms, for the reasons on the first page.",
        "Соответствие ПО {software} по результатам испытаний не установлено по причинам, указанным на первой странице.",
    ),
}
_RECORDED_CONFORMS = {
    "spot-check": Text(
        "The logged results of the software {software} conform to {standards}; this is a spot check, which says "
        "nothing of other inputs{reserved}.",
        "Внесённые в журнал результаты ПО {software} соответствуют требованиям {standards}{reserved}; проверка "
        "выборочная и на другие исходные данные не распространяется.",
    ),
    "sheet": Text(
        "The answers on the sheet for the software {software} conform to {standards} in the operations and ranges of "
        "section\xa01{reserved}.",
        "Внесённые в бланк результаты ПО {software} соответствуют требованиям {standards} в части операций и "
        "диапазонов, указанных в разделе\xa01{reserved}.",
    ),
}
_OWN_LIMITS = {
    "conforms": Text(
        "The tested results of the software {software} meet the programme's limits in the operations and ranges of "
        "section\xa01{reserved}.",
        "Проверенные результаты ПО {software} укладываются в пределы программы испытаний в части операций и "
        "диапазонов, указанных в разделе\xa01{reserved}.",
    ),
    "fails": Text(
        "The software {software} fails the programme's limits in the operations that section\xa05 marks as "
        "failed{reserved}.",
        "ПО {software} не укладывается в пределы программы испытаний в части операций, отмеченных в "
        "разделе\xa05{reserved}.",
    ),
}
_AGREES = Text(
    "In the operations and ranges of section\xa01{reserved}, the software {software} agrees with the calculation of "
    "{standards}, as reconstructed.",
    "В части операций и диапазонов, указанных в разделе\xa01{reserved}, результаты ПО {software} согласуются с "
    "расчётом по {standards} (алгоритм восстановлен по косвенным источникам).",
)
_DISAGREES = Text(
    "The software {software} does not agree with the calculation of {standards}, as reconstructed, in the operations "
    "that section\xa05 marks as failed{reserved}.",
    "Результаты ПО {software} не согласуются с расчётом по {standards} (алгоритм восстановлен по косвенным "
    "источникам) в части операций, отмеченных в разделе\xa05{reserved}.",
)
_RESERVED = Text(", with the reservations on the first page", ", с оговорками, приведёнными на первой странице")
_STATUS = Text(
    "The results relate only to the version and scope tested. This protocol is no certificate and confers no legal "
    "status by itself. It may be reproduced only in full.",
    "Результаты относятся только к испытанной версии ПО и указанному объёму испытаний. Протокол не является "
    "свидетельством об аттестации и сам по себе юридического статуса не даёт. Воспроизводится только полностью.",
)


def not_examined(document: Document, results: Results) -> None:
    document.section(Text("Limits of the examination", "Ограничения и отступления"))
    recorded = results.level in _RECORDED_CONFORMS
    document.fields(
        [
            (Text("Protection of the software", "Защита ПО"), _PROTECTION),
            (Text("Also not examined", "Также не проверялись"), _ALSO),
            (
                Text("Data supplied by the customer", "Представлено заказчиком"),
                SEMICOLON.join([_SUPPLIED, _SUPPLIED_ANSWERS] if recorded else [_SUPPLIED]),
            ),
            (
                Text("Deviations from the method", "Отступления от методики"),
                _SEE_RESERVATIONS if results.caveats or results.stop else NONE,
            ),
        ]
    )


def conclusion(document: Document, results: Results) -> None:
    document.section(Text("Conclusion", "Заключение"))
    name, version = software(results)
    failing = results.verdict == "fails"
    standards = [title for title, checks in by_standard(results) if not failing or any(c.failed for c in checks)]
    form = _CONCLUSIONS[results.verdict]
    if results.verdict == "conforms":
        form = _RECORDED_CONFORMS.get(results.level, form)
    reserved = bool(results.caveats) or results.identity.status == "only-declared"
    rebuilt = [scope.title for scope in results.scope if scope.reconstructed and scope.title in standards]
    parts = [
        (form, [title for title in standards if title not in rebuilt]),
        (_DISAGREES if failing else _AGREES, rebuilt),
    ]
    parts = [part for part in parts if part[1]]
    if results.own_limits or results.verdict == "inconclusive":
        parts = [(_OWN_LIMITS.get(results.verdict, form), standards)]
    sentences = [
        wording.format(
            software=(_SOFTWARE if version else _UNVERSIONED).format(name=name, version=version),
            standards=COMMA.join(titles),
            reserved=_RESERVED if reserved else "",
        )
        for wording, titles in parts
    ]
    sentence = SPACE.join([*sentences, *(claim_sentences(results)[-1:] if results.own_limits else [])])
    document.paragraph(sentence, "strong", leads_on=True)
    document.paragraph(_STATUS, "note", leads_on=True)
    document.signatures(
        [
            (Text("Tested by", "Испытания провёл"), typed(results.details.tested_by, 200)),
            (Text("Approved by", "Протокол утвердил"), typed(results.details.approved_by, 200)),
        ]
    )

"""The test protocol: the results, laid out as a document."""

from conformance.data.results import Results
from conformance.reports.document import Document
from conformance.reports.phrases import moment
from conformance.reports.protocol import annexes, closing, front, measurements, method, stability
from conformance.text import Language, Text

_END = Text("End of the protocol", "Конец протокола")


def protocol(results: Results, lang: Language, pictures: bool = True) -> Document:
    document = Document(lang, moment(results.started))
    front.first_page(document, results)
    front.parties(document, results)
    front.identification(document, results)
    method.method(document, results)
    measurements.accuracy(document, results, pictures)
    stability.stability(document, results)
    closing.not_examined(document, results)
    closing.conclusion(document, results)
    annexes.errors_in_detail(document, results, pictures)
    annexes.operations(document, results)
    annexes.errata_met(document, results)
    annexes.verification(document, results)
    document.end_mark = document.say(_END)
    return document

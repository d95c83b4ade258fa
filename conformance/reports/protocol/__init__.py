"""The test protocol: the results, laid out as a document."""

from datetime import UTC, datetime

from conformance.data.results import Results
from conformance.reports.document import Document
from conformance.reports.protocol import annexes, closing, front, measurements, method, stability
from conformance.text import Language, Text

_END = Text("End of the protocol", "Конец протокола")


def protocol(results: Results, lang: Language, pictures: bool = True) -> Document:
    document = Document(lang, _moment(results.started))
    for write in (
        front.first_page,
        front.parties,
        front.identification,
        method.method,
        measurements.accuracy,
        stability.stability,
        closing.not_examined,
        closing.conclusion,
    ):
        write(document, results)
    annexes.error_pictures(document, results, pictures)
    for write in (annexes.operations, annexes.errata_met, annexes.verification):
        write(document, results)
    document.end_mark = document.say(_END)
    return document


def _moment(started: str) -> datetime:
    """For the file's properties. Neither the clock nor this machine's time zone may change the bytes."""
    try:
        moment = datetime.fromisoformat(started)
        return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        return datetime.fromtimestamp(0, UTC)

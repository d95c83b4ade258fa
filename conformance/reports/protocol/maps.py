"""Which operations are drawn beside the results, and which in the annex."""

from conformance.data.checks import Check
from conformance.data.results import Results
from conformance.reports.charts import charts, legend
from conformance.reports.document import Document, Pictures
from conformance.reports.findings import by_cause
from conformance.reports.verdict import operations_said
from conformance.text import Text

# Below this share of the limit a picture would be blank.
_FLAT = 0.01
_BESIDE_RESULTS = 3

_KEY = Text(
    "A map shows the largest share of the limit used in each cell of density and temperature, whatever the other "
    "inputs. A chart of bars shows the lowest and highest error along one input.",
    "На карте показана наибольшая доля предела в каждой ячейке по плотности и температуре при любых значениях "
    "остальных величин, на диаграмме\xa0— размах погрешности в зависимости от одной величины.",
)
_MORE = Text(" Annex A has further operations.", " Карты для других операций приведены в приложении\xa0А.")
_FURTHER = Text(
    "The key is in section\xa05. An operation that passes under several documents is drawn where its error is largest.",
    "Обозначения\xa0— как в разделе\xa05. Операция, проверенная по нескольким документам без несоответствий, показана "
    "для того из них, где погрешность наибольшая.",
)
_NOT_DRAWN = Text(
    "Not drawn, because no error reaches 1\xa0% of the limit: {ops}.",
    "Не показаны операции, погрешность которых нигде не достигает 1\xa0% предела: {ops}.",
)
_ELSEWHERE = Text(
    "The error maps are in the HTML, PDF and DOCX forms of this protocol.",
    "Карты погрешности приведены в протоколе в форматах HTML, PDF и DOCX.",
)


def _shared_out(results: Results) -> tuple[list[Check], list[Check], list[Check]]:
    """Beside the results, in the annex, and too flat to draw. An operation that passes is drawn once, at its worst."""
    leading = {check.id for check, _ in by_cause(results)}
    drawable = [check for check in results.checks if check.error_profiles or check.error_map]
    drawable = [check for check in drawable if check.max_error is not None or check.failed]
    ranked = sorted(drawable, key=lambda check: (check.id not in leading, not check.failed, -_used(check)))
    worst = {check.op: check.id for check in reversed(ranked)}
    drawn = ranked[:1] + [c for c in ranked[1:] if not _is_flat(c) and (c.failed or worst[c.op] == c.id)]
    further, flat = {c.id for c in drawn[_BESIDE_RESULTS:]}, {c.id for c in ranked[1:] if _is_flat(c)}
    return drawn[:_BESIDE_RESULTS], [c for c in drawable if c.id in further], [c for c in drawable if c.id in flat]


def _used(check: Check) -> float:
    """Without the noise of last bits, which must not choose the picture."""
    return round((check.max_error or 0) / check.tolerance, 3)


def _is_flat(check: Check) -> bool:
    return not check.failed and (check.max_error or 0) < _FLAT * check.tolerance


def beside_results(document: Document, results: Results, pictures: bool) -> None:
    beside, further, _ = _shared_out(results)
    if beside and not pictures:
        document.paragraph(_ELSEWHERE, "note")
    elif beside:
        drawings = charts(beside[:1], document.lang) + [charts([check], document.lang)[0] for check in beside[1:]]
        document.blocks += [Pictures(drawings[:2], leads_on=True), Pictures([legend(document.lang)])]
        document.blocks += [Pictures(drawings[place : place + 2]) for place in range(2, len(drawings), 2)]
        document.paragraph(_KEY + _MORE if further else _KEY, "note")


def in_annex(document: Document, results: Results) -> None:
    _, further, flat = _shared_out(results)
    if further:
        document.paragraph(_FURTHER, "note", leads_on=True)
        drawings = [charts([check], document.lang)[0] for check in further]
        document.blocks += [Pictures(drawings[place : place + 2]) for place in range(0, len(drawings), 2)]
    if flat:
        document.paragraph(_NOT_DRAWN.format(ops=operations_said(results, flat)), "note")

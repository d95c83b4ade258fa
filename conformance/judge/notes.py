"""How one operation was judged, where that is not plain."""

from collections.abc import Iterator

from conformance.judge.cases import Judged
from conformance.judge.rounding import MIN_CHANGEOVERS
from conformance.text import Text

_BEFORE_ROUNDING = Text(
    "Results are rounded to {r}, and were judged before rounding, with {n:,} changeover cases.",
    "Результат округляется до {r}; погрешность оценена до округления, точек смены показания: {n:,}.",
)
_ROUNDED_TABLE = Text(
    "Results are rounded to {r}, which hides nothing of a table's value.",
    "Результат округляется до {r}, что не скрывает разрядов табличного значения.",
)
_TOO_COARSE = Text(
    "Results are rounded to {r}, coarser than the standard prints ({step}): an error that this hides is inconclusive.",
    "Результат округляется до {r}, грубее, чем в стандарте ({step}): скрытую округлением погрешность оценить нельзя.",
)
_NO_CHANGEOVERS = Text(
    "Results are rounded to {r}, without {n} planned changeover cases on each side of a rounding boundary: an error "
    "that rounding hides is inconclusive.",
    "Результат округляется до {r}, а {n} запланированных точек смены показания с каждой стороны границы округления "
    "нет: скрытую округлением погрешность оценить нельзя.",
)
_BY_FORMULAS = Text(
    "Judged against the formulas, from which the printed {tables} differs.",
    "Оценено по формулам, с которыми расходятся напечатанные значения ({tables}).",
)
_LEFT_OUT = Text(
    "Left out, as outside the range of the standard or the declared one: {n:,}.",
    "Не оценивалось точек вне диапазона стандарта или заявленного диапазона: {n:,}.",
)
_STOPPED = Text(
    "Given up after crashes or time-outs; {n:,} cases were not asked.",
    "Проверка прекращена из-за сбоев или зависаний; не предъявлено точек: {n:,}.",
)
_NEAR_BOUNDARIES = Text(
    "Results are rounded to {r}. Rows within tolerance of a rounding boundary ({n:,}) rule out a systematic error "
    "before rounding.",
    "Результат округляется до {r}. Строки, отстоящие от границы округления не более чем на допуск ({n:,}), исключают "
    "систематическую погрешность до округления.",
)
_FEW_NEAR_BOUNDARIES = Text(
    "Results are rounded to {r}, and too few rows ({n:,}) lie within tolerance of a rounding boundary: {least} are "
    "needed on each side, spread over the log. An error that rounding hides is inconclusive; a longer log may do.",
    "Результат округляется до {r}, а строк, отстоящих от границы округления не более чем на допуск, мало ({n:,}): "
    "нужно по {least} с каждой стороны, в разных частях диапазона. Скрытую округлением погрешность оценить нельзя; "
    "может помочь более длинный журнал.",
)
_LEFT_OPEN = Text(
    "Left out, as it is not known what the document asks for there: {n:,}.",
    "Не оценивалось точек, для которых неизвестно, какой расчёт предписывает документ: {n:,}.",
)
_DERIVED = Text(
    "A derived operation: the standard does not state it, but it follows from the standard's formulas.",
    "Производная операция: в документе она не приведена, но следует из его формул.",
)


def notes(judged: Judged, not_asked: int) -> Iterator[Text]:
    """`not_asked` counts the cases that were left when the operation was given up."""
    operation = judged.operation
    if judged.rules.resolution is not None:
        yield _rounding(judged, judged.rules.resolution)
    if table := operation.disputed_table:
        yield table.as_printed if judged.printed_table else _BY_FORMULAS.format(tables=table.name)
    if judged.left_out:
        yield _LEFT_OUT.format(n=judged.left_out)
    if judged.left_open:
        yield _LEFT_OPEN.format(n=judged.left_open)
    if not_asked:
        yield _STOPPED.format(n=not_asked)
    if operation.derived:
        yield _DERIVED


def _rounding(judged: Judged, resolution: float) -> Text:
    operation, rules = judged.operation, judged.rules
    if judged.too_coarse:
        return _TOO_COARSE.format(r=resolution, step=operation.printed_step)
    if (rules.spot_check and rules.version > 1) or rules.uneven:
        form = _NEAR_BOUNDARIES if judged.before_rounding else _FEW_NEAR_BOUNDARIES
        return form.format(r=resolution, n=judged.changeovers, least=MIN_CHANGEOVERS)
    if not judged.before_rounding:
        return _NO_CHANGEOVERS.format(r=resolution, n=MIN_CHANGEOVERS)
    return (_BEFORE_ROUNDING if judged.changeovers else _ROUNDED_TABLE).format(r=resolution, n=judged.changeovers)

"""Answers that depend on earlier calls."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from conformance.diagnosis.changes import Finding
from conformance.diagnosis.liquids import LIQUID, LIQUIDS, liquid_of
from conformance.diagnosis.observations import HONEST, Observations, first_with_same
from conformance.diagnosis.settings import Iteration
from conformance.diagnosis.variables import Variable
from conformance.diagnosis.variant import Value
from conformance.diagnosis.wording import case_text, rounded_up, with_fix
from conformance.judge.cases import Judged
from conformance.standards import Indexes
from conformance.text import Text
from reference_impl.core import STOP_RULE

_DIFFERENT = Text(
    "The same inputs got different answers, such as {one} and then {other} for {case}",
    "При одних и тех же входных данных получены разные результаты, например {one}, а затем {other} при {case}",
)
_NO_NUMBER = Text("no number", "отказ")
_STALE = Text(
    "The failing answers match a calculation in which {name} is left over from {source}",
    "Несоответствующие результаты совпадают с расчётом, в котором значение {name} осталось от {source}",
)
_PREVIOUS = Text("the previous call", "предыдущего вызова")
_FIRST = Text("the first call", "первого вызова")
_ALIKE = Text("the first call with about the same {names}", "первого вызова с близким значением {names}")
_COPIED = Text(
    "Of {n:,} failing answers, {copies:,} repeat exactly the right answer to an earlier, different case",
    "Несоответствующие результаты ({copies:,} из {n:,}) в точности повторяют верный результат другого, "
    "более раннего вызова",
)
_DEADBAND = Text(
    "The failing answers repeat the answer to the call before, when {moves}, as with a deadband or a cache",
    "Несоответствующие результаты повторяют результат предыдущего вызова, когда {moves}, как при зоне "
    "нечувствительности или кэшировании",
)
_CACHED = Text(
    "The failing answers repeat the answer to an earlier call, when {moves}, as from a cache with too coarse a key",
    "Несоответствующие результаты повторяют результат более раннего вызова, когда {moves}, как при кэшировании по "
    "слишком грубому ключу",
)
_OTHER_PRODUCT = Text(
    'The one failing answer is the right one for "{name}", as from a cache that forgets the class of product',
    "Единственный несоответствующий результат верен для класса «{name}», как при кэшировании без учёта продукта",
)
_MOVE = Text("{name} differs by up to {x} {unit}", "{name} отличается не более чем на {x} {unit}")
_FROM_THEN_ON = Text(
    "Answers are right up to call {n:,} and wrong from then on, whatever the inputs",
    "До вызова № {n:,} результаты верны, а затем неверны при любых входных данных",
)
_PERIODIC = Text(
    "One call in every {n:,} fails, whatever the inputs",
    "Один вызов из каждых {n:,} даёт несоответствие при любых входных данных",
)
_KEPT = (
    Variable.RESULT, Variable.RHO15, Variable.BETA, Variable.GAMMA, Variable.KT, Variable.KP, Variable.GLASS,
    Variable.F_CELL, Variable.DENSITY, Variable.TEMPERATURE, Variable.PRESSURE,
)  # fmt: skip
_ITERATION = Iteration.STOP.to(STOP_RULE) | Iteration.PASSES.to(7)
_HISTORY, _ENOUGH = 400, 30
_FEWEST = 5
_NEAR = 0.02
"""Of an input's range, or of an amount."""


def changed_answer(judged: Judged, beyond: float) -> Finding | None:
    """A failing case that was asked twice, with answers further apart than half a tolerance and `beyond`."""
    first = first_with_same(list(judged.inputs.values()))
    gap = np.abs(judged.values - judged.values[first]) - beyond
    allowance = judged.operation.allowance(judged.expected, judged.rules.tolerance)
    differs = (gap > allowance / 2 + np.abs(judged.values) * 1e-6) | (judged.answered != judged.answered[first])
    differs &= judged.failed | judged.failed[first]
    if not differs.any():
        return None
    row = int(np.argmax(np.where(differs, np.fmin(gap, 1e300), -np.inf)))
    one, other = (
        Text.verbatim("{x:.8g}").format(x=float(judged.values[at])) if judged.answered[at] else _NO_NUMBER
        for at in (first[row], row)
    )
    case = case_text(judged.operation, judged.operation.row(judged.inputs, row))
    return with_fix("state", _DIFFERENT.format(one=one, other=other, case=case), "state")


def by_position(judged: Judged) -> Finding | None:
    """Failures that follow the count of calls."""
    rows = np.flatnonzero(judged.failed)
    gaps = np.unique(np.diff(judged.place[rows]))
    if len(rows) >= 3 and len(gaps) == 1 and gaps[0] >= 50 / (len(rows) - 2) + 1 and not judged.printed[rows].all():
        return with_fix("state", _PERIODIC.format(n=int(gaps[0])), "state")
    later = judged.failed[rows[0] :]
    # The printed cases come first, and they cover only a small part of the range.
    if len(later) >= 20 and later.mean() > 0.95 and (~judged.printed[: rows[0]]).sum() >= 20:
        return with_fix("state", _FROM_THEN_ON.format(n=int(rows[0])), "state")
    return None


def deadband(history: Observations) -> Finding | None:
    """Wrong answers that repeat the right one to nearly the same case. `history` is in the order asked."""
    rows, order = np.flatnonzero(history.failed), np.arange(len(history))
    if history.operation.is_lookup or not 0 < len(rows) <= len(history) / 2 or not history.shows_a_pattern:
        return None
    is_repeat = np.append(False, history.values[1:] == history.values[:-1])
    origins = {_DEADBAND: np.maximum.accumulate(np.where(is_repeat, 0, order))}
    # Rounded answers repeat by chance, so there only the call before can be the source, and it takes more of them.
    if not history.step:
        origins[_CACHED] = first_with_same([history.values])
    is_right = history.misfit(history.expected) <= HONEST
    for wording, origin in origins.items():
        # Where an input is rounded, near twins share an answer too, but the first of them is no better.
        if is_right[origin == order].mean() < 0.95:
            continue
        sources, gaps = origin[rows], {}
        kept = (sources < rows) & is_right[sources]
        for item in history.operation.inputs:
            column = history.inputs[item.name]
            gaps[item] = np.abs(column[rows] - column[sources])
            kept &= gaps[item] <= _NEAR * (column[rows] if item.is_amount else item.high - item.low)
        is_enough = kept.mean() >= 0.9 and len(np.unique(sources[kept])) >= (_FEWEST if history.step else 1)
        if is_enough and not _are_round(history, rows[kept], sources[kept]):
            moves = (
                _MOVE.format(name=item.name, x=rounded_up(gap[kept].max()), unit=item.unit)
                for item, gap in gaps.items()
                if gap[kept].any()
            )
            return with_fix("state", wording.format(moves=Text(" or ", " или ").join(moves)), "state")
    return None


def _are_round(history: Observations, rows: Indexes, sources: Indexes) -> bool:
    """The sources are round values, as when an input is rounded or a neutral value stands for those near it."""
    is_round = np.ones(len(rows), dtype=np.bool_)
    for item in history.operation.inputs:
        given, source = history.inputs[item.name][rows], history.inputs[item.name][sources]
        nearest = [
            (np.abs(np.round(source, decimals) - source) < 1e-9) & (np.abs(given - source) < 10.0**-decimals * 0.501)
            for decimals in range(4)
        ]
        is_round &= (given == source) | np.any(nearest, axis=0) | np.isin(source, item.neutral)
    return bool(is_round.mean() > 0.8)


def kept_product(judged: Judged) -> Finding | None:
    """Only the case that is asked for each class of product in turn fails, and with another class's answer."""
    own = liquid_of(judged.operation.standard)
    if not own.standard or judged.failed.sum() != 1 or judged.rules.spot_check or len(judged.values) < _HISTORY / 4:
        return None
    failure = Observations.of(judged.subset(judged.failed))
    for other in LIQUIDS.values():
        is_sibling = other is not own and other.document == own.document
        if is_sibling and failure.misfit(failure.predict(LIQUID.to(other))).max() <= HONEST:
            return with_fix("state", _OTHER_PRODUCT.format(name=other.name), "state")
    return None


def left_over(history: Observations) -> Finding | None:
    """A value kept from an earlier call, as by a cache with too short a key. `history` is in the order asked."""
    failures = np.flatnonzero(history.failed)
    if len(failures) < _FEWEST or not history.shows_a_pattern:
        return None
    early = history.subset(slice(max(_HISTORY, failures[:_ENOUGH][-1] + 1)))
    for source, rows in _sources(early):
        # A case that had nothing to inherit must be right.
        if (rows == np.arange(len(early)))[early.failed].mean() > 0.1:
            continue

        def recall(values: Value, rows: Indexes = rows) -> Value:
            return values[rows] if np.ndim(values) else values

        for kept in (variable for variable in _KEPT if variable in early.trace.values):
            matched = early.misfit(early.predict(kept.rounding.to(recall) | _ITERATION)) <= HONEST
            if matched[early.failed].mean() > 0.9 and matched.mean() > 0.9:
                return with_fix("state", _STALE.format(name=kept.wording, source=source), "state")
    return _copied(history)


def _sources(history: Observations) -> Iterator[tuple[Text, Indexes]]:
    order = np.arange(len(history))
    yield _PREVIOUS, np.maximum(order - 1, 0)
    yield _FIRST, np.zeros_like(order)
    names = history.operation.input_names
    keys = [(key, decimals) for key in (names[:1], names[:2], names) for decimals in (0, 1, 9)]
    keys += [(key, 9) for key in combinations(names, len(names) - 1) if key]
    for key, decimals in dict.fromkeys(keys):
        rows = first_with_same([np.round(history.inputs[name], decimals) for name in key])
        yield _ALIKE.format(names=", ".join(key)), rows


def _copied(history: Observations) -> Finding | None:
    if history.step or history.operation.is_lookup:
        return None
    first = first_with_same([history.values])
    copies = history.failed & ~history.failed[first]
    if len(np.unique(first[copies])) < _FEWEST or copies.sum() < 0.8 * history.failed.sum():
        return None
    return with_fix("state", _COPIED.format(n=int(history.failed.sum()), copies=int(copies.sum())), "state")

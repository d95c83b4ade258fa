"""Causes that show in the pattern of the failures, where no single calculation reproduces them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, product
from math import comb

import numpy as np

from conformance.data.answers import Status
from conformance.diagnosis.changes import Finding
from conformance.diagnosis.model import compute
from conformance.diagnosis.observations import HONEST, Observations
from conformance.diagnosis.regions import solved_rho15
from conformance.diagnosis.settings import Iteration, Scheme, Wiring
from conformance.diagnosis.variables import NODES, Variable
from conformance.diagnosis.variant import STANDARD, Variant
from conformance.diagnosis.wording import rounded_up, with_fix
from conformance.judge.cases import Judged, Rules
from conformance.standards import Columns, Floats, Mask
from conformance.standards.printed import errata
from conformance.text import Text
from reference_impl.core import STOP_RULE

_MISPRINTED = Text(
    "The failing answers ({n:,}) repeat values that the standard misprints ({ids})",
    "Несоответствующие результаты ({n:,}) повторяют опечатки стандарта ({ids})",
)
_ROUNDED = Text(
    "Answers are the right values rounded to {step}, which is too coarse for the tolerance; "
    "give more digits, or declare the resolution if it is no coarser than {printed} {unit}",
    "Результаты равны верным значениям, округлённым до {step}, что слишком грубо для допуска; "
    "выводите больше знаков либо заявите дискретность, если она не грубее {printed} {unit}",
)
_UNFINISHED = Text(
    "Each failing answer is an early approximation of ρ15, so the iteration stops too soon",
    "Каждый несоответствующий результат — одно из первых приближений ρ15: итерации прекращаются слишком рано",
)
_HANGS = Text(
    "The calculator hangs at scattered points ({n:,}) and is right between them, "
    "as an iteration that never settles does",
    "Программа зависает в отдельных точках ({n:,}), а между ними верна, как при итерациях, которые не сходятся",
)
_FLIPS = Text(
    "There is no answer ({n:,} cases) just where ρ15 lies half-way between multiples of {step} kg/m³, "
    "so a rounded approximation flips between two values",
    "Результата нет (точек: {n:,}) именно там, где ρ15 лежит посередине между кратными {step} кг/м³: "
    "округлённое приближение колеблется между двумя значениями",
)
_GIVES_UP = Text(
    "There is no answer ({n:,} cases) just where the iteration for ρ15 needs more than {passes} passes",
    "Результата нет (точек: {n:,}) именно там, где для нахождения ρ15 нужно шагов больше, чем {passes}",
)
_BAND_GAP = Text(
    "There is no answer where {name} is {low} to {high} above a multiple of {width}, so the bands leave gaps",
    "Результата нет, когда {name} на {low}–{high} больше кратного {width}: между диапазонами есть разрывы",
)
_NEIGHBOUR = Text(
    "The failing answers are those of a neighbouring row or column of the table",
    "Несоответствующие результаты взяты из соседней строки или соседнего столбца таблицы",
)
_ONLY_AT = Text("Answers fail only where {where}", "Несоответствия есть только там, где {where}")
_ON_STEP = Text("{name} is exactly on a node or edge of the table", "{name} лежит точно в узле или на границе таблицы")
_ON_TIE = Text("{name} is exactly half-way between two nodes", "{name} лежит точно посередине между узлами")
_BETWEEN = Text("{name} is between the table's nodes", "{name} лежит между узлами таблицы")
_AN_INPUT = Text("an input", "входная величина")
_JAGGED = Text(
    "The error, up to {x} {unit}, repeats exactly but jumps about between neighbouring cases, "
    "as when an intermediate value is rounded",
    "Погрешность (до {x} {unit}) воспроизводится, но скачет между соседними точками, "
    "как при округлении промежуточной величины",
)
_FEWEST = 5
_MOST_IDS = 3


def misprints(judged: Judged) -> Finding | None:
    followed = judged.failed & judged.follows_misprint
    # A calculator that holds the printed table gives the same value for the inputs round a misprinted cell.
    repeating = judged.failed & np.isin(judged.values, judged.values[followed])
    if repeating.sum() < 0.9 * judged.failed.sum():
        return None
    register = errata(judged.operation.standard)
    ids = [register[place].id for place in np.unique(judged.erratum[followed])]
    listed = ", ".join(ids[:_MOST_IDS]) + (", …" if len(ids) > _MOST_IDS else "")
    return with_fix("misprint", _MISPRINTED.format(n=int(repeating.sum()), ids=listed), tuple(ids))


def rounded_result(observed: Observations, rules: Rules) -> Finding | None:
    misfit = observed.misfit(observed.expected)
    # A few answers cannot show whether the calculator has honest noise, so all of the tolerance is theirs.
    if not observed.step or misfit.max() > (HONEST if len(observed) > 40 else 1):
        return None
    # A few answers cannot belie a declared step by their gaps.
    shown = rules if observed.step == rules.resolution else replace(rules, resolution=observed.step, uneven=None)
    if np.abs(observed.values - shown.rounded(observed.values)).max() > observed.step / 20:
        return None
    operation = observed.operation
    text = _ROUNDED.format(step=observed.step_text, printed=operation.printed_step, unit=operation.unit)
    return Finding("rounding", text, ("rounded", observed.step))


def one_of(
    observed: Observations, family: list[Variant], within: float = HONEST / 4
) -> tuple[Observations, Mask] | None:
    """Some failures and the members that give each, if nearly all have one and chance would not do as well."""
    failures = observed.subset(observed.failed).sample(200)
    if len(failures) < _FEWEST:
        return None
    predicted = np.array([failures.predict(variant) for variant in family])
    matches = failures.misfit(predicted) <= within
    # Errors a little larger than the real ones show how often chance gives a match.
    decoys = replace(failures, values=failures.values + (failures.values - failures.expected) * 0.37)
    by_chance = (decoys.misfit(predicted) <= within).any(axis=0).mean()
    is_telling = by_chance ** len(failures) < 1e-4 and by_chance < 0.8
    return (failures, matches) if is_telling and matches.any(axis=0).mean() > 0.9 else None


def unfinished(observed: Observations) -> Finding | None:
    if not observed.iterates or observed.operation.is_lookup:
        return None
    failures = observed.subset(observed.failed)
    unsolved = failures.misfit(failures.predict(Iteration.PASSES.to(0))) <= HONEST
    # An answer that is always the input itself is a shortcut, and no iteration at all.
    for scheme in (STANDARD, Variant.of(Scheme.RESIDUAL), Variant.of(Scheme.DAMPED)) if unsolved.mean() < 0.5 else ():
        if one_of(observed, [scheme | Iteration.PASSES.to(n) for n in range(8 if scheme is STANDARD else 16)]):
            return with_fix("iteration", _UNFINISHED, "unfinished")
    return None


def unsettled(judged: Judged) -> Finding | None:
    """Cases without an answer that the iteration accounts for."""
    rho15, lost = solved_rho15(judged.operation, judged.inputs), ~judged.answered
    if rho15 is None or lost.all():
        return None
    count = int(lost.sum())
    for step in (1.0, 0.1, 0.01, 0.001):
        from_tie = np.abs(rho15 / step % 1 - 0.5)
        reach = from_tie[lost].max()
        if reach < 0.15 and np.mean(from_tie <= reach) ** (len(np.unique(rho15[lost].round(1))) - 1) < 0.003:
            return with_fix("iteration", _FLIPS.format(n=count, step=step), "unsettled")
    for stop in (STOP_RULE, 1e-3, 1e-4, 1e-6) if count >= _FEWEST else ():
        final = compute(judged.operation, judged.inputs, Iteration.STOP.to(stop))
        for passes in range(2, 13):
            cut_short = Iteration.STOP.to(stop) | Iteration.PASSES.to(passes)
            slow = compute(judged.operation, judged.inputs, cut_short) != final
            if (slow ^ lost).sum() <= 0.05 * min(count, len(lost) - count):
                return with_fix("iteration", _GIVES_UP.format(n=count, passes=passes), "unsettled")
            if slow.sum() < count:
                break
    return None


def scattered_hangs(judged: Judged) -> Finding | None:
    hangs = judged.status == Status.TIMEOUT
    if (
        (hangs == judged.failed).all()
        and hangs.mean() < 0.5
        and solved_rho15(judged.operation, judged.inputs) is not None
    ):
        return with_fix("iteration", _HANGS.format(n=int(hangs.sum())), "unsettled")
    return None


def _places_in_table(judged: Judged) -> Iterator[tuple[Text, Mask]]:
    places: dict[Text, list[Mask]] = {_ON_TIE: [], _ON_STEP: [], _BETWEEN: []}
    for item in judged.operation.inputs:
        grid = NODES[Variable.ROW if item.quantity == "temperature" else Variable.COLUMN].step if item.on_grid else None
        if step := item.band or item.node_step or grid:
            share = np.abs(judged.inputs[item.name] / step % 1 - 0.5)
            on_step = share > 0.5 - 1e-4
            for wording, where in ((_ON_TIE, share < 1e-4), (_ON_STEP, on_step), (_BETWEEN, ~on_step)):
                places[wording].append(where)
                yield wording.format(name=item.name), where
    for wording, masks in places.items():
        if masks:
            yield wording.format(name=_AN_INPUT), np.asarray(np.any(masks, axis=0))


def band_gap(judged: Judged) -> Finding | None:
    """No number at the same place in every band."""
    for item, width in product(judged.operation.inputs, (10.0, 5.0, 1.0)):
        place = np.round(judged.inputs[item.name] % width, 6)
        low, high = float(place[judged.failed].min()), float(place[judged.failed].max())
        inside = (place >= low) & (place <= high)
        if high > 0 and judged.failed[inside].mean() > 0.9 and inside.mean() ** (judged.failed.sum() - 1) < 1e-4:
            text = _BAND_GAP.format(name=item.name, low=round(low, 2), high=round(high, 2), width=width)
            return with_fix("region", text, "gap")
    return None


def table_step(judged: Judged, observed: Observations) -> Finding | None:
    if not judged.operation.is_lookup:
        return None
    for where, inside in sorted(_places_in_table(judged), key=lambda place: int(place[1].sum())):
        if inside[judged.failed].all() and inside.mean() ** judged.failed.sum() < 1e-4:
            return with_fix("lookup", _ONLY_AT.format(where=where))
    nodes = [node for node in NODES if node in observed.trace.values]
    moves = ([node.offset.to(way * NODES[node].step) for way in (-1, 0, 1)] for node in nodes)
    family = [Variant.of(*moved, Wiring.AS_PRINTED.to(judged.printed_table)) for moved in product(*moves)]
    if "table" not in judged.inputs and one_of(observed, family):
        return with_fix("lookup", _NEIGHBOUR)
    return None


def _unsmooth(inputs: Columns, errors: Floats, degree: int) -> Floats:
    """What a polynomial in the inputs leaves of the errors, scaled for the freedom that it had."""
    scaled = [(column - column.mean()) / (np.ptp(column) / 2 + 1e-300) for column in inputs.values()]
    terms = combinations_with_replacement([np.ones(len(errors)), *scaled], degree)
    basis = np.column_stack([np.prod(term, axis=0) for term in terms])
    weights, _, rank, _ = np.linalg.lstsq(basis, errors)
    return np.asarray((errors - basis @ weights) / np.sqrt(1 - rank / len(errors)))


def jagged(observed: Observations) -> Finding | None:
    """Small errors all over the range that no smooth surface follows."""
    some = observed.subset(slice(None, None, len(observed) // 1500 + 1))
    errors = (some.values - some.expected) / some.tolerance
    off = some.misfit(some.expected) > HONEST
    if observed.operation.is_lookup or len(some) < 100 or off.mean() < 0.1 or np.abs(errors).max() > 200:
        return None
    rough = _unsmooth(some.inputs, errors, 3)
    # What a finer surface takes away was smooth after all.
    finest = max(degree for degree in range(3, 9) if comb(degree + len(some.inputs), degree) <= max(60, len(some) / 5))
    if _unsmooth(some.inputs, errors, finest).std() < 0.75 * rough.std():
        return None
    if observed.step and np.mean(rough**2) < 2 * np.mean((some.slack / some.tolerance) ** 2) / 3:
        return None
    # Truncation has a smooth part too: its mean, which is √3 times its scatter.
    if np.mean(rough**2) < 0.15 * np.mean(errors**2) or np.median(np.abs(rough)) < 0.25 * rough.std():
        return None
    operation = observed.operation
    largest = np.abs(observed.values - observed.expected) / (
        np.abs(observed.expected) / 100 if operation.relative else 1
    )
    return with_fix("rounding", _JAGGED.format(x=rounded_up(largest.max()), unit=operation.error_unit), "jagged")

"""Least squares for the numbers of many hypotheses at once, and the shortest digits that fit as well."""

from collections.abc import Sequence
from dataclasses import replace
from heapq import nsmallest

import numpy as np

from conformance.diagnosis.changes import Change, Hypothesis
from conformance.diagnosis.fitted_numbers import Estimate, FittedNumber
from conformance.diagnosis.observations import Observations
from conformance.diagnosis.slips import slips
from conformance.diagnosis.variables import CELLS, EXACT, Rounding, RowRoundings, Variable, Way, rounded
from conformance.diagnosis.variant import STANDARD, Setting, Variant
from conformance.standards import Floats

NUDGE = 1e-5
"""Of a number's scale, for a derivative."""
_ROUNDS = 6
_ROUNDINGS = frozenset(variable.rounding for variable in Variable)
_FINEST = 1e-3
"""In tolerances: a closer match than this is no better."""
_INDEPENDENT = 8
"""Residuals of a smooth error are alike, so thousands of them weigh no more than this many."""


def predict_each(observed: Observations, common: Variant, variants: Sequence[Variant]) -> Floats:
    """A row for each variant, which may change only numbers."""
    return np.broadcast_to(observed.predict(common.with_each(variants)), (len(variants), len(observed)))


def predict_all(observed: Observations, common: Variant, variants: Sequence[Variant]) -> Floats:
    """A row for each variant. Those that change only numbers, or only roundings, are computed together."""
    predicted = np.empty((len(variants), len(observed)))
    numeric, stepped = list[int](), list[int]()
    for row, variant in enumerate(variants):
        if _ROUNDINGS.issuperset(variant.changed):
            stepped.append(row)
        elif all(isinstance(key, Setting) and type(key.standard) is float for key in variant.changed):
            numeric.append(row)
        else:
            predicted[row] = observed.predict(common | variant)
    for rows, together in ((numeric, predict_each), (stepped, predict_rounded)):
        if rows:
            predicted[rows] = together(observed, common, [variants[row] for row in rows])
    return predicted


def predict_rounded(observed: Observations, common: Variant, variants: Sequence[Variant]) -> Floats:
    """A row for each variant, which may change only roundings."""
    together = common
    changed = {key for variant in variants for key in variant.changed}
    for variable in (variable for variable in Variable if variable.rounding in changed):
        if rows := {row: own for row, variant in enumerate(variants) if (own := variant[variable.rounding])}:
            others = common[variable.rounding] or observed.trace.prescribed.get(variable)
            together |= variable.rounding.to(RowRoundings(len(variants), rows, others))
    return np.broadcast_to(observed.predict(together), (len(variants), len(observed)))


def misfit_bits(observed: Observations, predicted: Floats) -> Floats:
    """What it takes to describe the residuals; fewer is better. A few wild ones do not decide it."""
    misfit = observed.misfit(predicted)
    typical = np.log2(misfit + _FINEST).mean(axis=-1)
    overall = np.log2(np.minimum(misfit, 2.0 ** typical[..., np.newaxis] + 2).mean(axis=-1) + _FINEST)
    return np.asarray(min(_INDEPENDENT, len(observed)) * (typical + overall) / 2)


def smoothed(observed: Observations, common: Variant) -> tuple[Variant, Floats]:
    """The variant without the rounding of a table's cells, which has no slope, and the slack that this needs."""
    cells = [cell for cell in CELLS if cell in observed.trace.values]
    if not cells:
        return common, observed.slack
    smooth = common | rounded(EXACT, *cells, Variable.ISO_TERM)
    middle = observed.predict(smooth)
    moved = (observed.predict(smooth | rounded(Rounding(CELLS[cell].step, Way.HALF), cell)) for cell in cells)
    return smooth, observed.slack + sum(np.nan_to_num(np.abs(values - middle)) for values in moved)


def fit(observed: Observations, common: Variant, numbers: Sequence[Sequence[FittedNumber]], starts: Floats) -> Floats:
    """Gauss-Newton for each row of numbers. All rows are equally long."""
    smooth, slack = smoothed(observed, common)
    rows, free = starts.shape
    scales = np.array([[number.scale for number in row] for row in numbers])
    # Relative to the error, so that a few huge answers do not outweigh the rest.
    weight = 1 / (observed.unit + slack + 0.02 * np.abs(observed.values - observed.expected))
    values, best, least = starts, starts, np.full(rows, np.inf)
    for _ in range(_ROUNDS):
        nudges = NUDGE * np.maximum(np.minimum(scales, 1e3 * np.abs(values) + 1e-3 * scales), np.abs(values))
        points = values[:, np.newaxis] + np.eye(free + 1, free, -1) * nudges[:, np.newaxis]
        variants = [
            Variant.of(*map(FittedNumber.variant, row, point))
            for row, some in zip(numbers, points.tolist(), strict=True)
            for point in some
        ]
        predicted = predict_each(observed, smooth, variants).reshape(rows, free + 1, -1)
        residuals = (observed.values - predicted[:, 0]) * weight
        loss = np.log1p(np.fmin(_beyond(residuals, slack * weight) ** 2, 1e30)).sum(axis=1)
        improved = loss < least * 0.98
        best, least = np.where((loss <= least)[:, np.newaxis], values, best), np.minimum(loss, least)
        if not improved.any():
            break
        slopes = (predicted[:, 1:] - predicted[:, :1]) * weight
        values = values + nudges * _step(slopes, residuals, slack * weight)
    return best


def _beyond(residuals: Floats, slack: Floats) -> Floats:
    return residuals - np.clip(residuals, -slack, slack)


def _step(slopes: Floats, residuals: Floats, slack: Floats) -> Floats:
    """The linear solution. A rounded answer only bounds the value, so then just the broken bounds pull."""
    usable = (np.abs(residuals) < 1e30) & (np.abs(slopes) < 1e30).all(axis=1)
    slopes, residuals = np.where(usable[:, np.newaxis], slopes, 0.0), np.where(usable, residuals, 0.0)
    step = _solve(slopes, residuals)
    for _ in range(0 if slack.any() else 2):
        # A few answers that no value explains, as beside a jump, must not hold the number back.
        left = np.abs(residuals - np.einsum("rk,rkn->rn", step, slopes))
        trust = 1 / np.maximum(left / (3 * left.mean(axis=1, keepdims=True) + 1), 1) ** 2
        step = _solve(slopes * trust[:, np.newaxis], residuals * trust)
    for _ in range(8 if slack.any() else 0):
        left = _beyond(residuals - np.einsum("rk,rkn->rn", step, slopes), slack)
        step = step + _solve(slopes * (left != 0)[:, np.newaxis], left)
    return step


def _solve(slopes: Floats, residuals: Floats) -> Floats:
    normal = slopes @ slopes.transpose(0, 2, 1)
    normal = normal + np.eye(slopes.shape[1]) * (normal * 1e-12 + 1e-200)
    return np.asarray(np.linalg.solve(normal, slopes @ residuals[..., np.newaxis])[..., 0])


def refitted(observed: Observations, hypothesis: Hypothesis) -> Hypothesis:
    free = [change for change in hypothesis.changes if isinstance(change, Estimate)]
    if not free:
        return hypothesis
    starts = np.array([[each.number.value_in(each) for each in free]])
    values = fit(observed, hypothesis.variant, [[each.number for each in free]], starts)[0].tolist()
    new: dict[Change, Change] = {each: each.number.at(value) for each, value in zip(free, values, strict=True)}
    return replace(hypothesis, changes=tuple(new.get(change, change) for change in hypothesis.changes))


def snapped(observed: Observations, hypothesis: Hypothesis) -> Hypothesis:
    """Each fitted number in turn becomes the simplest that fits, and the others are fitted again."""
    while free := [(place, each.number) for place, each in enumerate(hypothesis.changes) if isinstance(each, Estimate)]:
        hypothesis, (place, number) = refitted(observed, hypothesis), free[0]
        options = _spellings(number, number.value_in(hypothesis.changes[place]))
        predicted = predict_each(observed, hypothesis.variant, [option.variant for option in options])
        best = options[int(np.argmin(misfit_bits(observed, predicted) + [option.bits for option in options]))]
        kept = () if number.value_in(best) == number.nominal and number.given is STANDARD else (best,)
        hypothesis = replace(hypothesis, changes=(*hypothesis.changes[:place], *kept, *hypothesis.changes[place + 1 :]))
    return hypothesis


def spelt(hypothesis: Hypothesis) -> list[Hypothesis]:
    """Its one fitted number in each spelling, from the simplest."""
    [change] = hypothesis.changes
    assert isinstance(change, Estimate)
    options = _spellings(change.number, change.number.value_in(change))[1:]
    return [replace(hypothesis, changes=(each,)) for each in sorted(options, key=lambda each: each.bits)]


def _spellings(number: FittedNumber, value: float) -> list[Change]:
    options = [replace(number.at(number.nominal, 0.0), bits=0.0)]
    options += sorted(number.listed, key=lambda change: abs(number.value_in(change) - value))[:2]
    typed = slips(number.nominal) if np.isfinite(value) else {}
    options += [number.at(slip, typed[slip]) for slip in nsmallest(3, typed, key=lambda slip: abs(slip - value))]
    for digits in range(9) if np.isfinite(value) and value else ():
        short = f"{value:.{digits}e}"
        last_digit = 10.0 ** (int(short.partition("e")[2]) - digits)
        # Only the digits that differ from the right value have to be stated.
        stated = min(abs(value - number.nominal), abs(value)) / last_digit
        options.append(number.at(float(short), 2 + float(np.log2(1 + stated))))
    return options

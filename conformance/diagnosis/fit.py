"""Least squares for the numbers of many hypotheses at once, and the shortest digits that fit as well."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from conformance.diagnosis.changes import Change, Hypothesis
from conformance.diagnosis.fitted_numbers import KNOBS, Knob
from conformance.diagnosis.formulas import NOMINAL, Rounding, Settings
from conformance.diagnosis.model import CELLS
from conformance.diagnosis.observations import Evidence
from conformance.standards import Floats

NUDGE = 1e-5
"""Of a knob's scale, for a derivative."""
_ROUNDS = 6
_TYPO = 6.0
_FINEST = 1e-3
"""In tolerances: a closer match than this is no better."""
_INDEPENDENT = 8
"""Residuals of a smooth error are alike, so thousands of them weigh no more than this many."""


def predict_each(evidence: Evidence, common: Settings, variants: Sequence[Settings]) -> Floats:
    """A row for each variant, whose settings must be numbers."""
    columns = {
        key: np.array([variant.get(key, usual) for variant in variants], dtype=np.float64)[:, np.newaxis]
        for key in {key for variant in variants for key in variant}
        for usual in [common.get(key, NOMINAL.get(key, float(key.endswith("*"))))]
    }
    return np.broadcast_to(evidence.predict({**common, **columns}), (len(variants), len(evidence)))


def misfit_bits(evidence: Evidence, predicted: Floats) -> Floats:
    """What it takes to describe the residuals; fewer is better. A few wild ones do not decide it."""
    misfit = evidence.misfit(predicted)
    typical = np.log2(misfit + _FINEST).mean(axis=-1)
    overall = np.log2(np.minimum(misfit, 2.0 ** typical[..., np.newaxis] + 2).mean(axis=-1) + _FINEST)
    return np.asarray(min(_INDEPENDENT, len(evidence)) * (typical + overall) / 2)


def smoothed(evidence: Evidence, common: Settings) -> tuple[Settings, Floats]:
    """The settings without the rounding of a table's cells, which has no slope, and the slack that this needs."""
    cells = [name for name in CELLS if f"{name}~" in evidence.seen]
    if not cells:
        return common, evidence.slack
    smooth = {**common, **{f"{name}~": Rounding(1.0, "none") for name in (*cells, "iso_term")}}
    middle = evidence.predict(smooth)
    moved = (evidence.predict(smooth | {f"{name}~": Rounding(CELLS[name].step, "half")}) for name in cells)
    return smooth, evidence.slack + sum(np.nan_to_num(np.abs(values - middle)) for values in moved)


def fit(evidence: Evidence, common: Settings, knobs: Sequence[Sequence[Knob]], starts: Floats) -> Floats:
    """Gauss-Newton for each row of knobs. All rows have the same number of them."""
    smooth, slack = smoothed(evidence, common)
    rows, free = starts.shape
    scales = np.array([[knob.scale for knob in row] for row in knobs])
    # Relative to the error, so that a few huge answers do not outweigh the rest.
    weight = 1 / (evidence.unit + slack + 0.02 * np.abs(evidence.values - evidence.expected))
    values, best, least = starts, starts, np.full(rows, np.inf)
    for _ in range(_ROUNDS):
        nudges = NUDGE * np.maximum(np.minimum(scales, 1e3 * np.abs(values) + 1e-3 * scales), np.abs(values))
        points = values[:, np.newaxis] + np.eye(free + 1, free, -1) * nudges[:, np.newaxis]
        variants = [
            {
                key: value
                for knob, x in zip(row, point, strict=True)
                for key, value in (*knob.given.items(), (knob.key, x))
            }
            for row, some in zip(knobs, points.tolist(), strict=True)
            for point in some
        ]
        predicted = predict_each(evidence, smooth, variants).reshape(rows, free + 1, -1)
        residuals = (evidence.values - predicted[:, 0]) * weight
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
    for _ in range(8 if slack.any() else 0):
        left = _beyond(residuals - np.einsum("rk,rkn->rn", step, slopes), slack)
        step = step + _solve(slopes * (left != 0)[:, np.newaxis], left)
    return step


def _solve(slopes: Floats, residuals: Floats) -> Floats:
    normal = slopes @ slopes.transpose(0, 2, 1)
    normal = normal + np.eye(slopes.shape[1]) * (normal * 1e-12 + 1e-200)
    return np.asarray(np.linalg.solve(normal, slopes @ residuals[..., np.newaxis])[..., 0])


def refitted(evidence: Evidence, hypothesis: Hypothesis) -> Hypothesis:
    free = [change for change in hypothesis.changes if change.fitted]
    if not free:
        return hypothesis
    knobs = [KNOBS[change.fitted or ""] for change in free]
    starts = np.array([[change.settings[knob.key] for change, knob in zip(free, knobs, strict=True)]])
    values = fit(evidence, hypothesis.settings, [knobs], starts)[0].tolist()
    new = {change: knob.at(value) for change, knob, value in zip(free, knobs, values, strict=True)}
    return replace(hypothesis, changes=tuple(new.get(change, change) for change in hypothesis.changes))


def snapped(evidence: Evidence, hypothesis: Hypothesis) -> Hypothesis:
    """Each fitted number in turn becomes the simplest that fits, and the others are fitted again."""
    while free := next((change for change in hypothesis.changes if change.fitted), None):
        hypothesis = refitted(evidence, hypothesis)
        place = next(place for place, change in enumerate(hypothesis.changes) if change.fitted == free.fitted)
        knob = KNOBS[free.fitted or ""]
        options = _spellings(knob, hypothesis.changes[place].settings[knob.key])
        predicted = predict_each(evidence, hypothesis.settings, [option.settings for option in options])
        best = options[int(np.argmin(misfit_bits(evidence, predicted) + [option.bits for option in options]))]
        kept = () if best.settings[knob.key] == knob.nominal and not knob.given else (best,)
        hypothesis = replace(hypothesis, changes=(*hypothesis.changes[:place], *kept, *hypothesis.changes[place + 1 :]))
    return hypothesis


def _typos(value: float) -> set[float]:
    """With one digit changed, lost or doubled, or two exchanged."""
    digits, _, power = f"{value:.8e}".replace(".", "").partition("e")
    sign, digits = "-" * (value < 0), digits.strip("-0")
    typed = set()
    for place in range(len(digits) if len(digits) > 3 else 0):
        head, digit, tail = digits[:place], digits[place], digits[place + 1 :]
        typed |= {head + other + tail for other in (*"0123456789", "", digit * 2)} | {
            head + tail[:1] + digit + tail[1:]
        }
    return {float(f"{sign}0.{each}e{int(power) + 1}") for each in typed} - {value}


def _spellings(knob: Knob, value: float) -> list[Change]:
    options = [replace(knob.at(knob.nominal, 0.0), bits=0.0)]
    options += sorted(knob.listed, key=lambda change: abs(change.settings[knob.key] - value))[:2]
    options += [knob.at(typo, _TYPO) for typo in sorted(_typos(knob.nominal), key=lambda typo: abs(typo - value))[:1]]
    for digits in range(9) if np.isfinite(value) and value else ():
        short = f"{value:.{digits}e}"
        last_digit = 10.0 ** (int(short.partition("e")[2]) - digits)
        # Only the digits that differ from the right value have to be stated.
        stated = min(abs(value - knob.nominal), abs(value)) / last_digit
        options.append(knob.at(float(short), 2 + float(np.log2(1 + stated))))
    return options

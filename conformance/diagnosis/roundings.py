"""Changes that round a quantity, or round it otherwise than a table procedure says."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from conformance.data.results import Cause
from conformance.diagnosis.changes import LISTED, QUANTITIES, Change
from conformance.diagnosis.formulas import Rounding, Settings
from conformance.diagnosis.model import CELLS, NODES
from conformance.diagnosis.observations import Evidence
from conformance.text import Text

_WAYS = {
    "nearest": Text("rounded to {step}", "округлено до {step}"),
    "tie_down": Text("rounded to {step} with ties down", "округлено до {step}, половина — вниз"),
    "tie_even": Text("rounded to {step} with ties to even", "округлено до {step}, половина — к чётному"),
    "tie_away": Text("rounded to {step} with ties away from zero", "округлено до {step}, половина — от нуля"),
    "tie_inward": Text("rounded to {step} with ties towards zero", "округлено до {step}, половина — к нулю"),
    "unsigned": Text("rounded to {step} without regard to its sign", "округлено до {step} без учёта знака"),
    "twice": Text("rounded to {step} in two stages", "округлено до {step} в два приёма"),
    "by_halves": Text("rounded to {step} by way of half that", "округлено до {step} через половину этого шага"),
    "down": Text("rounded down to {step}", "округлено вниз до {step}"),
    "inward": Text("truncated to {step}", "усечено до {step}"),
    "up": Text("rounded up to {step}", "округлено вверх до {step}"),
    "next": Text("raised to the next {step} even from a node", "повышено до следующего кратного {step} даже в узле"),
    "previous": Text("lowered to the last {step} even from an edge", "понижено до кратного {step} даже на границе"),
    "none": Text("not rounded", "не округлено"),
}
_DIGITS = Text("{n} significant digits", "{n} значащих цифр")
_ROUNDED = Text("{name} is {how}", "значение {name} {how}")
_OTHERWISE = Text("{name} is {how} (it should be {right})", "значение {name} {how} (должно быть {right})")

# Quantities that people round to halves and fifths as well as to decimal places.
_MEASURED = ("density", "temperature", "fahrenheit", "pressure", "pressure_kpa", "rho15", "result")
_TOGETHER = (("beta", "gamma"), ("beta_t", "gamma"), ("kt", "kp"), ("rho_in_beta", "rho_in_gamma"))
_NOT_ROUNDED = {*CELLS, *NODES, "step_4", "glass_growth"}
_STEPS = [float(f"{digit}e{power}") for power in range(-12, 5) for digit in (1, 2, 2.5, 5)]


def _named(names: tuple[str, ...]) -> Text:
    joined = Text(" and ", " и ").join(QUANTITIES[name] for name in names)
    return joined if len(names) == 1 else Text(f"each of {joined.en}", joined.ru)


def _how(rounding: Rounding) -> Text:
    digits = _DIGITS.format(n=1 - round(np.log10(rounding.step)))
    return _WAYS[rounding.way].format(step=digits if rounding.significant else rounding.step)


@cache
def _rounded(names: tuple[str, ...], rounding: Rounding, bits: float, cause: Cause = "rounding") -> Change:
    settings = {f"{name}~": rounding for name in names}
    return Change(settings, cause, _ROUNDED.format(name=_named(names), how=_how(rounding)), bits, stepwise=True)


def _is_power_of_ten(step: float) -> bool:
    return f"{step:e}".startswith("1.0")


def roundings(evidence: Evidence, settings: Settings) -> Iterator[Change]:
    """For each quantity, the steps that are about as coarse as the errors require."""
    smooth = {**settings, **{f"{name}~": Rounding(1.0, "none") for name in (*CELLS, *NODES, "square", "iso_term")}}
    errors = np.quantile(np.abs(evidence.values - evidence.predict(settings)) / evidence.tolerance, 0.8)
    before = evidence.predict(smooth)
    for way in ("inward", "down", "up", "twice", "by_halves") if evidence.step else ():
        yield _rounded(("result",), Rounding(evidence.step or 0.0, way), LISTED - 0.5)
    for names in (*((name,) for name in QUANTITIES if name not in _NOT_ROUNDED), *_TOGETHER):
        if any(f"{name}~" not in evidence.seen for name in names):
            continue
        size = float(np.mean(np.abs(evidence.seen[f"{names[0]}~"]))) or 1.0
        moved = evidence.predict(smooth | {f"{name}~": Rounding(size * 1e-4, "half") for name in names})
        likely = size * 1e-4 * errors / np.quantile(np.abs(moved - before) / evidence.tolerance, 0.8)
        picks_cell = evidence.operation.is_lookup and names[0] in ("density", "temperature")
        for step in _STEPS:
            decimal = _is_power_of_ten(step)
            fits = (
                likely / 12 < step < likely * 5 if decimal else names[0] in _MEASURED and likely / 3 < step < likely * 3
            )
            hidden = (names[0] == "result" or not decimal) and step < (evidence.step or 0)
            if hidden or step > 1.3 * size or not (fits or (picks_cell and step in (0.1, 1.0))):
                continue
            for way in ("nearest", "inward", "up") if names[0] in _MEASURED else ("nearest", "inward"):
                bits = LISTED + 2 * (not decimal) + (names[0] != "result")
                yield _rounded(names, Rounding(step, way), bits, "lookup" if picks_cell else "rounding")
        if names[0] in ("result", "beta", "gamma"):
            for digits in range(2, 6) if names[0] == "result" else range(2, 4):
                yield _rounded(names, Rounding(10.0 ** (1 - digits), significant=True), LISTED + 2)


def _otherwise(names: tuple[str, ...], rounding: Rounding, cause: Cause, more: Settings | None = None) -> Change:
    what = _OTHERWISE.format(name=_named(names), how=_how(rounding), right=_how((NODES | CELLS)[names[0]]))
    settings = {**{f"{name}~": rounding for name in names}, **(more or {})}
    return Change(settings, cause, what, LISTED - 1 + ("_" in rounding.way) / 2, stepwise=True)


@cache
def table_steps() -> tuple[Change, ...]:
    """Each rounding of a table procedure, done in every other way."""
    changes = []
    for names in (*((name,) for name in NODES), ("band_row", "band_column")):
        right = NODES[names[0]]
        is_band = names[0].startswith("band")
        places = [key for key, name in (("band_rho", "band_row"), ("band_t", "band_column")) if name in names]
        changes += [
            _otherwise(names, Rounding(right.step, way), "lookup")
            for way in _WAYS
            if way not in (right.way, "by_halves")
        ]
        for step in (0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0):
            if step != right.step:
                middles = dict.fromkeys(places, step / 2)
                changes.append(_otherwise(names, Rounding(step, right.way), "lookup", middles))
        if is_band:
            for way in ("none", "nearest"):
                changes.append(_otherwise(names, Rounding(right.step, way), "lookup", dict.fromkeys(places, 0.0)))
    for names in (*((name,) for name in CELLS), ("beta_cell", "gamma_cell")):
        step = CELLS[names[0]].step
        others = [Rounding(step, way) for way in ("none", "inward", "up", "twice", "by_halves")]
        others += [Rounding(float(f"{step * times:.0e}")) for times in (0.1, 10, 100)]
        changes += [_otherwise(names, rounding, "rounding") for rounding in others]
    return tuple(changes)

"""Changes that round a variable, or round it otherwise than a table procedure says."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from conformance.data.results import Cause
from conformance.diagnosis.changes import LISTED, Change
from conformance.diagnosis.fit import predict_rounded
from conformance.diagnosis.formulas import Trace
from conformance.diagnosis.observations import Observations
from conformance.diagnosis.settings import Constant
from conformance.diagnosis.variables import CELLS, EXACT, NODES, PRESCRIBED, Rounding, Variable, Way, rounded
from conformance.diagnosis.variant import Variant
from conformance.text import Text

_WAYS = {
    Way.NEAREST: Text("rounded to {step}", "округлено до {step}"),
    Way.TIE_DOWN: Text("rounded to {step} with ties down", "округлено до {step}, половина — вниз"),
    Way.TIE_EVEN: Text("rounded to {step} with ties to even", "округлено до {step}, половина — к чётному"),
    Way.TIE_AWAY: Text("rounded to {step} with ties away from zero", "округлено до {step}, половина — от нуля"),
    Way.TIE_INWARD: Text("rounded to {step} with ties towards zero", "округлено до {step}, половина — к нулю"),
    Way.UNSIGNED: Text("rounded to {step} without regard to its sign", "округлено до {step} без учёта знака"),
    Way.TWICE: Text("rounded to {step} in two stages", "округлено до {step} в два приёма"),
    Way.BY_HALVES: Text("rounded to {step} by way of half that", "округлено до {step} через половину этого шага"),
    Way.DOWN: Text("rounded down to {step}", "округлено вниз до {step}"),
    Way.INWARD: Text("truncated to {step}", "усечено до {step}"),
    Way.UP: Text("rounded up to {step}", "округлено вверх до {step}"),
    Way.NEXT: Text("raised to the next {step} even from a node", "повышено до следующего кратного {step} даже в узле"),
    Way.PREVIOUS: Text("lowered to the last {step} even from an edge", "понижено до кратного {step} даже на границе"),
    Way.NONE: Text("not rounded", "не округлено"),
}
_DIGITS = Text("{n} significant digits", "{n} значащих цифр")
_ROUNDED = Text("{name} is {how}", "значение {name} {how}")
_OTHERWISE = Text("{name} is {how} (it should be {right})", "значение {name} {how} (должно быть {right})")

# Variables that people round to halves and fifths as well as to decimal places.
_MEASURED = (Variable.DENSITY, Variable.TEMPERATURE, Variable.FAHRENHEIT, Variable.PRESSURE, Variable.PRESSURE_KPA,
             Variable.RHO15, Variable.RESULT)  # fmt: skip
_TOGETHER = ((Variable.BETA, Variable.GAMMA), (Variable.BETA_T, Variable.GAMMA), (Variable.KT, Variable.KP),
             (Variable.RHO_IN_BETA, Variable.RHO_IN_GAMMA))  # fmt: skip
_NOT_ROUNDED = {*PRESCRIBED, Variable.STEP_4, Variable.GLASS_GROWTH, Variable.T_CAL, Variable.SHIFT_1968,
                Variable.T_SHIFT_1968, Variable.GROUP_DENSITY}  # fmt: skip
_ROUNDABLE = (*((variable,) for variable in Variable if variable not in _NOT_ROUNDED), *_TOGETHER)
_UNROUNDED = rounded(EXACT, *PRESCRIBED, Variable.RHO_SQUARED, Variable.ISO_TERM)
_PLACE_IN_BAND = {Variable.BAND_ROW: Constant.RHO_IN_BAND, Variable.BAND_COLUMN: Constant.T_IN_BAND}
_TIES = (Way.TIE_DOWN, Way.TIE_EVEN, Way.TIE_AWAY, Way.TIE_INWARD, Way.BY_HALVES)
_STEPS = [float(f"{digit}e{power}") for power in range(-12, 5) for digit in (1, 2, 2.5, 5)]


def _named(variables: tuple[Variable, ...]) -> Text:
    joined = Text(" and ", " и ").join(variable.wording for variable in variables)
    return joined if len(variables) == 1 else Text(f"each of {joined.en}", joined.ru)


def _how(rounding: Rounding) -> Text:
    digits = _DIGITS.format(n=1 - round(np.log10(rounding.step)))
    return _WAYS[rounding.way].format(step=digits if rounding.significant else rounding.step)


@cache
def _change(variables: tuple[Variable, ...], rounding: Rounding, bits: float, cause: Cause = "rounding") -> Change:
    def what() -> Text:
        return _ROUNDED.format(name=_named(variables), how=_how(rounding))

    return Change(rounded(rounding, *variables), cause, what, bits, stepwise=True)


@cache
def _is_power_of_ten(step: float) -> bool:
    return f"{step:e}".startswith("1.0")


def roundings(observed: Observations, variant: Variant, trace: Trace) -> Iterator[Change]:
    """For each variable, the steps that are about as coarse as the errors require."""
    smooth = variant | _UNROUNDED
    errors = np.quantile(np.abs(observed.values - observed.predict(variant)) / observed.tolerance, 0.8)
    before = observed.predict(smooth)
    for way in (Way.INWARD, Way.DOWN, Way.UP, Way.TWICE, Way.BY_HALVES) if observed.step else ():
        yield _change((Variable.RESULT,), Rounding(observed.step or 0.0, way), LISTED - 0.5)
    used = [variables for variables in _ROUNDABLE if all(variable in trace.values for variable in variables)]
    sizes = [float(np.mean(np.abs(trace.values[variables[0]]))) or 1.0 for variables in used]
    nudges = [rounded(Rounding(size * 1e-4, Way.HALF), *each) for each, size in zip(used, sizes, strict=True)]
    effects = np.quantile(np.abs(predict_rounded(observed, smooth, nudges) - before) / observed.tolerance, 0.8, axis=1)
    for variables, size, effect in zip(used, sizes, effects, strict=True):
        first, likely = variables[0], size * 1e-4 * errors / effect
        picks_cell = observed.operation.is_lookup and first in (Variable.DENSITY, Variable.TEMPERATURE)
        for step in _STEPS:
            decimal = _is_power_of_ten(step)
            fits = likely / 12 < step < likely * 5 if decimal else first in _MEASURED and likely / 3 < step < likely * 3
            hidden = (first is Variable.RESULT or not decimal) and step < (observed.step or 0)
            if hidden or step > 1.3 * size or not (fits or (picks_cell and step in (0.1, 1.0))):
                continue
            for way in (Way.NEAREST, Way.INWARD, Way.UP) if first in _MEASURED else (Way.NEAREST, Way.INWARD):
                bits = LISTED + 2 * (not decimal) + (first is not Variable.RESULT)
                yield _change(variables, Rounding(step, way), bits, "lookup" if picks_cell else "rounding")
        if first in (Variable.RESULT, Variable.BETA, Variable.GAMMA):
            for digits in range(2, 6) if first is Variable.RESULT else range(2, 4):
                yield _change(variables, Rounding(10.0 ** (1 - digits), significant=True), LISTED + 2)


def _otherwise(variables: tuple[Variable, ...], rounding: Rounding, cause: Cause, place: float | None = None) -> Change:
    """`place` is where in a band its value is taken, from the lower edge."""

    def what() -> Text:
        return _OTHERWISE.format(name=_named(variables), how=_how(rounding), right=_how(PRESCRIBED[variables[0]]))

    places = (_PLACE_IN_BAND[each].to(place) for each in variables if each in _PLACE_IN_BAND and place is not None)
    variant = Variant.of(rounded(rounding, *variables), *places)
    return Change(variant, cause, what, LISTED - 1 + (rounding.way in _TIES) / 2, stepwise=True)


@cache
def table_steps() -> tuple[Change, ...]:
    """Each rounding of a table procedure, done in every other way."""
    changes = []
    for variables in (*((each,) for each in NODES), (Variable.BAND_ROW, Variable.BAND_COLUMN)):
        right = NODES[variables[0]]
        changes += [
            _otherwise(variables, Rounding(right.step, way), "lookup")
            for way in _WAYS
            if way not in (right.way, Way.BY_HALVES)
        ]
        for step in (0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0):
            if step != right.step:
                changes.append(_otherwise(variables, Rounding(step, right.way), "lookup", step / 2))
        if variables[0] in _PLACE_IN_BAND:
            for way in (Way.NONE, Way.NEAREST):
                changes.append(_otherwise(variables, Rounding(right.step, way), "lookup", 0.0))
    for variables in (*((each,) for each in CELLS), (Variable.BETA_CELL, Variable.GAMMA_CELL)):
        step = CELLS[variables[0]].step
        others = [Rounding(step, way) for way in (Way.NONE, Way.INWARD, Way.UP, Way.TWICE, Way.BY_HALVES)]
        others += [Rounding(float(f"{step * times:.0e}")) for times in (0.1, 10, 100)]
        changes += [_otherwise(variables, rounding, "rounding") for rounding in others]
    return tuple(changes)

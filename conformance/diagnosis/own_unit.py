"""A result in the calculator's own unit, where its rounding is plain to see although the standard's unit hides it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from conformance.data.description import UNEVEN_STEP_AT, Conversion
from conformance.judge.cases import Judged
from conformance.judge.hints import common_step
from conformance.standards import Floats, Operation
from conformance.text import Text

_IN_UNIT = Text("{step} in the calculator's unit ({unit})", "{step} в единицах программы ({unit})")
_FEWEST = 6


def result_unit(operation: Operation, conversions: Sequence[Conversion]) -> Conversion | None:
    return next((each for each in conversions if (each.op, each.name) == (operation.name, "result")), None)


def own_numbers(values: Floats, unit: Conversion) -> Floats:
    return (unit.scale / values if unit.reciprocal is True else unit.scale * values) + unit.offset


def _steps_in_one(unit: Conversion) -> float:
    """The calculator's step for a step of 1 in the standard's unit."""
    return unit.scale / UNEVEN_STEP_AT**2 if unit.reciprocal is True else unit.scale


def own_step(step: float, unit: Conversion) -> float:
    return float(f"{step * _steps_in_one(unit):.6g}")


def step_text(step: float, unit: Conversion | None) -> Text:
    """In the standard's unit, unless it is no round number there."""
    if unit is None or float(f"{step:.2g}") == float(f"{step:.9g}"):
        return Text.verbatim("{step}").format(step=step)
    return _IN_UNIT.format(step=own_step(step, unit), unit=unit.unit)


def with_shown_step(judged: Judged, unit: Conversion | None) -> Judged:
    """As if the calculator had declared the rounding that its own numbers show. The outcomes stay as they were."""
    rules, values = judged.rules, judged.values[judged.answered]
    if unit is None or rules.resolution or len(np.unique(values)) < _FEWEST:
        return judged
    finest = float(judged.operation.allowance(judged.expected).min()) / 2
    if common_step(values, finest) or (unit.offset and unit.reciprocal is not True):
        return judged
    # Near 0 °API the noise of the conversion would be all that there is of the number.
    own = np.round(own_numbers(values, unit), 9 if unit.offset else 15)
    if not (step := common_step(own, finest * _steps_in_one(unit))):
        return judged
    rules = replace(rules, resolution=float(f"{step / _steps_in_one(unit):.12g}"))
    return replace(judged, rules=rules, reach=judged.reach + rules.step_at(judged.expected))

"""The cases of trial calls, and how far answers are from the reference."""

from functools import cache
from typing import NamedTuple

import numpy as np

from conformance.plan.domain import Domain
from conformance.standards import Columns, Floats, Operation

COUNT = 24
"""The first is an ordinary one, and serves alone to sift the ways of wiring."""

# By input, or else by quantity: the first value, and the span of the others. They lie well inside what any
# calculator takes, and across the groups of fuels.
_SPANS = {
    "density": (851.73, 762.0, 912.0),
    "temperature": (43.7, 1.0, 78.0),
    "t2": (27.9, 2.0, 70.0),
    "pressure": (2.37, 0.2, 5.9),
    "p2": (4.61, 0.2, 5.9),
    "pressure_kpa": (2370.0, 400.0, 5900.0),
    "pe_kpa": (60.0, 0.0, 100.0),
    "fahrenheit": (110.7, 35.0, 150.0),
    "volume": (1234.567, 100.0, 9000.0),
    "mass": (1234.567, 100.0, 9000.0),
}
_STRIDES = dict(zip(_SPANS, np.sqrt([2, 3, 5, 7, 11, 7, 13, 3, 17, 17]), strict=True))
_STEPS = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0)
NO_FIT = 1e9
NEAR = 0.5
"""Of the correction. An answer further off is not taken for an operation that nothing names."""
PLAUSIBLE = 3.0
"""So far off may a file's only function be, and still be wired. An inverted factor is off by 2."""


class Expected(NamedTuple):
    """NaN where a case lies outside the standard's range."""

    values: Floats
    allowance: Floats
    correction: Floats | None
    """How far the right answer is from making no calculation. A coefficient has none."""


class Misfit(NamedTuple):
    typical: float
    """In tolerances, beyond the rounding of the answers."""
    worst: float
    share: float
    """Of the correction, or of a coefficient and its changes."""

    @property
    def agrees(self) -> bool:
        return self.worst <= 1


@cache
def trial_cases(operation: Operation, fixed: tuple[tuple[str, float], ...]) -> Columns:
    """They serve every standard that has the operation."""
    cases: Columns = {}
    for item in operation.inputs:
        if item.choices:
            cases[item.name] = np.resize(np.array(item.choices, dtype=np.float64), COUNT)
            continue
        key = item.name if item.name in _SPANS else item.quantity
        first, low, high = _SPANS[key]
        values = np.round(low + (high - low) * (np.arange(COUNT) * _STRIDES[key] % 1), 2)
        cases[item.name] = np.concatenate([[first], values[1:]])
    cases |= {name: np.full(COUNT, value) for name, value in fixed}
    is_constrained = any(item.step_from or item.on_grid or item.band or item.node_step for item in operation.inputs)
    return Domain(operation, {}).fitted(cases) if is_constrained else cases


def expected_at(operation: Operation, cases: Columns) -> Expected:
    inside = operation.admits(cases)
    values = np.full(len(inside), np.nan)
    values[inside] = operation.expected({name: column[inside] for name, column in cases.items()})
    correction = np.abs(values - operation.uncorrected(cases)) if operation.uncorrected else None
    return Expected(values, operation.allowance(values), correction)


def misfit(answers: Floats, expected: Expected, half_step: Floats | float = 0.0) -> Misfit:
    """Refused cases are passed over, unless they are most of them."""
    asked = np.isfinite(expected.values[: len(answers)])
    rows = np.flatnonzero(asked & (np.abs(answers) < 1e100))
    if not len(rows) or 3 * len(rows) < asked.sum():
        return Misfit(NO_FIT, NO_FIT, NO_FIT)
    errors = np.maximum(
        np.abs(answers[rows] - expected.values[rows]) - np.broadcast_to(half_step, answers.shape)[rows], 0
    )
    used = errors / expected.allowance[rows]
    if expected.correction is not None:
        share = errors.sum() / max(expected.correction[rows].sum(), 1e-300)
    else:
        # Anything can have a coefficient's size in some unit, so it must also rise and fall with it.
        right = expected.values[rows]
        scaled = answers[rows] * (right.mean() / (answers[rows].mean() or 1))
        share = max(errors.sum() / np.abs(right).sum(), np.std(scaled - right) / (np.std(right) or 1))
    return Misfit(min(float(used.mean()), NO_FIT), min(float(used.max()), NO_FIT), min(float(share), NO_FIT))


def rounding_step(answers: Floats) -> float | None:
    """The coarsest power of ten of which all of a dozen different answers are multiples."""
    numbers = np.unique(answers[np.isfinite(answers)])
    if len(numbers) < 6:
        return None
    # Single precision blurs a multiple, and is itself no rounding.
    blur = np.abs(numbers) * 1.2e-7
    steps = [
        step
        for step in _STEPS
        if step > 8 * blur.max() and (np.abs(numbers - np.rint(numbers / step) * step) <= blur).all()
    ]
    return max(steps, default=None)

"""Whether rounded answers can show an error that is smaller than their step."""

import numpy as np

from conformance.judge.points import count_distinct, point_keys
from conformance.plan.changeover import changeover_sides
from conformance.standards import Columns, Floats, Mask

MIN_CHANGEOVERS = 5
"""On each side of a boundary, before a declared resolution is judged before rounding."""


def changeover_count(expected: Floats, allowance: Floats, resolution: float) -> tuple[int, bool]:
    """How many cases lie where a plan aims them, just over a tolerance from a boundary; and whether they are enough."""
    sides = changeover_sides(expected, allowance, resolution)
    return int((sides[0] | sides[1]).sum()), min(int(side.sum()) for side in sides) >= MIN_CHANGEOVERS


def bounded_by_boundaries(inputs: Columns, above: Mask, below: Mask) -> tuple[int, bool]:
    """The same for cases that nobody aimed.

    An answer A in steps of r was computed as at most A + r/2. If that is within tolerance of the reference, the case
    bounds the error from `above`, and a calculator that is too high by more than the tolerance cannot produce it.
    Both bounds are also required in each half of the cases along every input, against a bias that grows along one.
    """
    keys = point_keys(inputs)
    count = count_distinct(keys[above | below])
    if min(count_distinct(keys[side]) for side in (above, below)) < MIN_CHANGEOVERS:
        return count, False
    middles = [(column, np.median(column)) for column in inputs.values()]
    halves = [half for column, middle in middles for half in (column <= middle, column >= middle)]
    return count, all((side & half).any() for side in (above, below) for half in halves)

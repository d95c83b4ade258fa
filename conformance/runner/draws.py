"""The points from which the properties take their cases."""

import numpy as np

from conformance.plan.stream import Stream
from conformance.standards import OPERATIONS, Floats

# A seed's draws change with their number, so it grows only for an operation that needs more.
DIMENSIONS = max(6, *(len(operation.inputs) for operation in OPERATIONS))
_STEPS = 99
_AT_AN_END, _REPEATED = 0.2, 0.15


def draw_points(count: int, run_seed: int) -> Floats:
    """Points of the unit cube, a row each. Many coordinates lie at an end, or repeat another of their row."""
    stream = Stream(run_seed, "properties")
    place, kind, source = (stream.uniform(count * DIMENSIONS).reshape(count, DIMENSIONS) for _ in range(3))
    points = np.where(kind < _AT_AN_END, np.round(place), np.round(place * _STEPS) / _STEPS)
    others = np.take_along_axis(points, (source * DIMENSIONS).astype(np.intp), axis=1)
    points = np.where(kind > 1 - _REPEATED, others, points)
    points[0] = 0
    return points

"""Changeover cases, which hold a calculator that rounds its result to the tolerance before rounding.

The reference of such a case lies just over one tolerance from a rounding boundary. A calculator within tolerance cannot
cross that boundary; one that is further out, in that direction, shows the neighbouring digit.
"""

import numpy as np

from conformance.plan.domain import Domain, where
from conformance.standards import Columns, Floats, Input, Mask, Operation, interleave, length, take

_AIM = 1.01
"""Tolerances from the boundary at which cases are planned."""
_FARTHEST = 1.25
"""Tolerances from the boundary up to which a case counts."""
_STEPS_TRIED = np.array([0, 1, -1, 2, -2, 4, -4, 7, -7, 11, -11, 17, -17, 26, -26])


def is_too_coarse(operation: Operation, resolution: float) -> bool:
    return resolution > operation.printed_step * (1 + 1e-6)


def needs_changeover(operation: Operation, resolution: float) -> bool:
    """Not where the result is itself a rounded table value: there is nothing to see before rounding."""
    is_table_value = operation.is_lookup and len(operation.inputs) <= 3
    return not is_table_value and not is_too_coarse(operation, resolution)


def changeover_sides(expected: Floats, allowance: Floats, resolution: float) -> tuple[Mask, Mask]:
    """The cases that expose answers that are too low, and those that expose answers that are too high."""
    reach = (_FARTHEST - 1) * allowance
    above_boundary = np.mod(expected - allowance - resolution / 2, resolution)
    below_boundary = np.mod(resolution / 2 - expected - allowance, resolution)
    return (above_boundary > 0) & (above_boundary <= reach), (below_boundary > 0) & (below_boundary <= reach)


def changeover_cases(domain: Domain, near: Columns, resolution: float, tolerance: float | None = None) -> Columns:
    """For each case in `near`, one on either side of a nearby boundary, in a row: near twins also expose a cache."""
    (above, kept_above), (below, kept_below) = (
        beside_boundary(domain, near, resolution, tolerance, side) for side in (1, -1)
    )
    return take(interleave(above, below), np.column_stack([kept_above, kept_below]).ravel())


def at_boundaries(domain: Domain, cases: Columns, resolution: float, tolerance: float | None) -> Columns:
    """Each case twice, on either side of a nearby boundary; or as it is, where it cannot be moved to one."""
    sides = [beside_boundary(domain, cases, resolution, tolerance, side) for side in (1, -1)]
    return interleave(*(where(reached, beside, cases) for beside, reached in sides))


def input_to_move(domain: Domain) -> Input | None:
    free = domain.free_inputs
    return next((item for item in free if item.is_amount), free[0] if free else None)


def beside_boundary(
    domain: Domain, cases: Columns, resolution: float, tolerance: float | None, side: Floats | int
) -> tuple[Columns, Mask]:
    """The cases moved to just above a boundary (side 1) or just below it (-1), and those that got there."""
    item = input_to_move(domain)
    if item is None:
        return cases, np.zeros(length(cases), dtype=np.bool_)
    if item.name not in domain.grids:
        return _solved(domain, cases, item, resolution, tolerance, side)
    exact, _ = _solved(domain.without_step(item), cases, item, resolution, tolerance, side)
    return _among_multiples(domain, exact, item, resolution, tolerance, side)


def _among_multiples(
    domain: Domain, cases: Columns, item: Input, resolution: float, tolerance: float | None, side: Floats | int
) -> tuple[Columns, Mask]:
    """An input that moves in steps cannot be solved for, so the best of the multiples nearby is taken."""
    operation, tries = domain.operation, len(_STEPS_TRIED)
    near = {name: np.repeat(column, tries) for name, column in cases.items()}
    near[item.name] = near[item.name] + np.resize(_STEPS_TRIED, length(near)) * domain.step(item, near[item.name])
    near = domain.fitted(near)
    legal = domain.contains(near)
    expected = operation.expected(take(near, legal))
    allowance = operation.allowance(expected, tolerance)
    sides = np.repeat(np.broadcast_to(side, length(cases)), tries)[legal]
    # Rounded, so that the last bits of the reference, which differ between platforms, decide nothing.
    beyond = np.round(np.mod(sides * expected - allowance - resolution / 2, resolution) / allowance, 5)
    excess = np.full(len(legal), np.inf)
    excess[legal] = np.where((beyond > (_AIM - 1) / 2) & (beyond < _FARTHEST - _AIM), beyond, np.inf)
    best = np.argmin(excess.reshape(-1, tries), axis=1) + np.arange(length(cases)) * tries
    return take(near, best), np.isfinite(excess[best])


def _solved(
    domain: Domain, cases: Columns, item: Input, resolution: float, tolerance: float | None, side: Floats | int
) -> tuple[Columns, Mask]:
    operation = domain.operation
    low, high = domain.ranges[item.name]
    start = cases[item.name]
    # Towards the middle of the range, or of the band, so that a case at an edge stays inside.
    middle = (np.floor(start / item.band) + 0.5) * item.band if item.band else (low + high) / 2
    nudge = np.where(start < middle, 1.0, -1.0) * min(0.002, (high - low) / 4)
    cases = domain.fitted(cases)
    expected = operation.expected(cases)
    slope = (operation.expected(domain.fitted(cases | {item.name: start + nudge})) - expected) / nudge
    slope = np.where(slope == 0, np.inf, slope)

    # Each step of the result goes the way that the nudge moves it.
    offset = side * _AIM * operation.allowance(expected, tolerance)
    boundaries = (expected - offset) / resolution - 0.5
    boundary = (np.where(slope * nudge > 0, np.ceil(boundaries), np.floor(boundaries)) + 0.5) * resolution
    target = boundary + side * _AIM * operation.allowance(boundary, tolerance)
    for _ in range(3):
        cases = domain.fitted(cases | {item.name: cases[item.name] + (target - expected) / slope})
        expected = operation.expected(cases)
    reached = np.abs(expected - target) < (_AIM - 1) / 2 * operation.allowance(expected, tolerance)
    return cases, reached & domain.contains(cases)

"""Changeover cases that are easy to type."""

import numpy as np

from conformance.plan.changeover import changeover_sides, input_to_move
from conformance.plan.domain import Domain, first_of_each
from conformance.standards import Columns, Floats, Indexes, Input, Mask, Operation, concatenate, take

_LOOKED_AT_EACH_WAY = 120
# In tolerances of lost power: the price of one more digit to type, and of the farthest move from the aim.
_DIGIT_COST, _MOVE_COST = 0.03, 0.1
# So large a mass or volume makes the rounding of the result small beside its tolerance.
_LARGE_AMOUNT = 50_000


def sheet_changeovers(domain: Domain, cases: Columns, below: Mask, resolution: float) -> tuple[Columns, Indexes]:
    """The cases that could be moved beside a boundary, taking the two sides in turn, and the rows that they were."""
    item = input_to_move(domain)
    if item is None:
        return take(cases, slice(0)), np.arange(0)
    if item.is_amount:
        amounts = cases[item.name]
        cases = cases | {item.name: np.where(amounts < _LARGE_AMOUNT, np.round(amounts) + _LARGE_AMOUNT, amounts)}
    if undisputed := domain.operation.aims.without_disputed_table:
        # A table may be followed as printed, so every other case is at the boundary either way.
        level = np.where(below, np.cumsum(below), np.cumsum(~below)) % 2 == 0
        cases = {name: np.where(level, column, cases[name]) for name, column in undisputed(cases).items()}
    parts = [
        best_neighbours(domain, take(cases, rows), item, below[rows], resolution)
        for rows in (slice(start, start + 200) for start in range(0, len(below), 200))
    ]
    moved = concatenate([part for part, _ in parts])
    rows = first_of_each(moved)
    rows = rows[np.isfinite(np.concatenate([cost for _, cost in parts]))[rows]]
    turns = np.where(below[rows], np.cumsum(below[rows]), np.cumsum(~below[rows]))
    rows = rows[np.argsort(turns, kind="stable")]
    return take(moved, rows), rows


def best_neighbours(
    domain: Domain, cases: Columns, item: Input, below: Mask, resolution: float
) -> tuple[Columns, Floats]:
    """For each case, the nearby value of `item` that is the best changeover case, and its cost; infinite if none is."""
    operation, decimals = domain.operation, 0 if item.is_amount else item.decimals + 1
    steps = np.arange(-_LOOKED_AT_EACH_WAY, _LOOKED_AT_EACH_WAY + 1)
    moves = np.concatenate([steps / 10.0**decimals, steps / 10.0 ** (decimals + 1)])
    if grid := domain.grids.get(item.name):
        moves *= max(1.0, float(grid.gap(cases[item.name], grid.step).max(initial=0)) * 10.0**decimals)
    digits = np.repeat([0, 1], len(steps))
    near = {name: np.repeat(column, len(moves)) for name, column in cases.items()}
    near[item.name] = np.round(near[item.name] + np.tile(moves, len(below)), decimals + 1)
    near = domain.fitted(near)

    expected = operation.expected(near)
    allowance = operation.allowance(expected)
    side = np.repeat(np.where(below, -1, 1), len(moves))
    # Rounded, so that the last bits of the reference, which differ between platforms, decide nothing.
    excess = np.round(np.mod(side * expected - allowance - resolution / 2, resolution) / allowance, 7)
    counts = (excess > 1e-4) & (excess < resolution / allowance - 1e-4) & domain.contains(near)
    if operation.aims.has_one_reading:
        counts &= operation.aims.has_one_reading(near)
    for margin in (1 - 1e-6, 1 + 1e-6):
        above_boundary, below_boundary = changeover_sides(expected, allowance * margin, resolution)
        counts &= np.where(side > 0, above_boundary, below_boundary)
    if operation.procedures and not operation.is_lookup:
        counts[counts] = _holds_for_each_reading(operation, take(near, counts), side[counts], resolution)
    cost = np.where(counts, excess, np.inf).reshape(-1, len(moves))
    cost = cost + _DIGIT_COST * digits + _MOVE_COST * np.abs(moves) / moves.max()
    best = np.argmin(cost, axis=1) + np.arange(len(cost)) * len(moves)
    return take(near, best), cost.ravel()[best]


def _holds_for_each_reading(operation: Operation, cases: Columns, side: Indexes, resolution: float) -> Mask:
    """An answer is held to the nearest acceptable reading of a formula, so all must lie beside the boundary."""
    holds = np.ones(len(side), dtype=np.bool_)
    for procedure in operation.procedures(cases, False) if operation.procedures and len(side) else ():
        expected = procedure.finish()
        holds &= np.where(side > 0, *changeover_sides(expected, operation.allowance(expected), resolution))
    return holds

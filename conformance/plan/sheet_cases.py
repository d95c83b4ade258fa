"""The few cases of a sheet: easy to type, and chosen for their power."""

import numpy as np

from conformance.plan.aimed import aimed_cases
from conformance.plan.changeover import changeover_sides, needs_changeover
from conformance.plan.domain import Domain
from conformance.plan.printed_cases import printed_cases
from conformance.plan.stream import Stream
from conformance.standards import (
    Columns,
    Floats,
    Indexes,
    Input,
    Mask,
    Operation,
    Ranges,
    concatenate,
    length,
    take,
)

_MOST_CORNERS = 8
_MOST_EXTRA_DIGITS = 3
_LOOKED_AT_EACH_WAY = 120
# In tolerances of lost power: the price of one more digit to type, and of the farthest move from the aim.
_DIGIT_COST, _MOVE_COST = 0.03, 0.1
# So large a mass or volume makes the rounding of the result small beside its tolerance.
_LARGE_AMOUNT = 50_000


def sheet_cases(
    operation: Operation, count: int, seed: int, ranges: Ranges | None = None, resolution: float | None = None
) -> Columns:
    """`count` distinct cases inside the declared `ranges`, or all that can be typed if those are fewer.

    With a `resolution` that calls for them, they are changeover cases, half on each side of a boundary.
    """
    domain = Domain(operation, ranges or {})
    if domain.is_empty:
        return {name: np.empty(0) for name in operation.input_names}
    cases, places = _candidates(domain, Stream(seed, f"sheet/{operation.id}"), count)
    if resolution is not None and needs_changeover(operation, resolution):
        rows = np.arange(min(length(cases), 4 * count + 40))
        moved, rows = _changeovers(domain, take(cases, rows), places[rows] % 2 == 0, resolution)
        cases, places = concatenate([moved, cases]), np.concatenate([places[rows], places])
    chosen = _first_of_each(cases)[:count]
    return take(cases, chosen[np.argsort(places[chosen], kind="stable")])


def _candidates(domain: Domain, stream: Stream, count: int) -> tuple[Columns, Indexes]:
    """More cases than are needed, the most telling first, and the place of each in the order of typing."""
    aimed = domain.typed(aimed_cases(domain, stream, 1 + count // 500))
    # Each group with the turn at which it starts, and the turns between its cases.
    groups = [
        (_corners(domain), 0.5, 1.0),
        (_traps(domain, stream), 0.7, 1.0),
        (_misprints(domain, stream), 2.0, 3.5),
        (_at_telling_cells(domain, _spread(domain, stream, 4 * count + 40)), 0.0, 1.0),
        (take(aimed, np.argsort(stream.uniform(length(aimed)), kind="stable")), 30.0, 2.0),
        *((_spread(domain, stream, 2 * count, extra), 1e9 * extra, 1.0) for extra in range(1, _MOST_EXTRA_DIGITS + 1)),
    ]
    cases = domain.fitted(concatenate([group for group, _, _ in groups]))
    cases = {name: np.round(column, 6) for name, column in cases.items()}
    turns = np.concatenate([start + gap * np.arange(length(group)) for group, start, gap in groups])
    places = np.argsort(turns, kind="stable")
    places = places[domain.contains(cases)[places]]
    places = places[_first_of_each(take(cases, places))]
    return take(cases, places), places


def _first_of_each(cases: Columns) -> Indexes:
    return np.sort(np.unique(np.column_stack(list(cases.values())), axis=0, return_index=True)[1])


def _corners(domain: Domain) -> Columns:
    """Density, temperature and pressure at their ends, changing one at a time, which a stale cache misses."""
    inputs = domain.operation.inputs
    axes = [item for item in inputs if len(item.choices) <= 2 and not item.is_amount][:3]
    turn = np.arange(min(_MOST_CORNERS, 2 ** len(axes)))
    gray_code = turn ^ (turn >> 1)
    ends = {item.name: ((gray_code >> bit) & 1).astype(np.float64) for bit, item in enumerate(reversed(axes))}
    for item in inputs:
        if item.follows in ends:
            ends[item.name] = 1 - ends[item.follows]
        elif item.at_most in ends:
            ends |= {item.at_most: 1 - ends[item.at_most] / 2, item.name: ends[item.at_most] / 2}
    shares = [ends.get(item.name, turn / turn[-1]) for item in inputs]
    return _typed(domain, domain.from_unit(np.column_stack(shares)), np.ones(len(turn), dtype=np.bool_))


def _traps(domain: Domain, stream: Stream) -> Columns:
    operation = domain.operation
    cases = _spread(domain, stream, len(operation.aims.traps))
    names = {item.family: item.name for item in reversed(operation.inputs) if item.family}
    if density := operation.input_of("density"):
        names["density"] = density.name
    for row, trap in enumerate(operation.aims.traps):
        for key, value in trap.items():
            if (name := names.get(key, key)) in cases:
                cases[name][row] = cases[value][row] if isinstance(value, str) else value
    return cases


def _misprints(domain: Domain, stream: Stream) -> Columns:
    """Cells that a copy of the printed table gets wrong: one of each erratum, the widespread and gross ones first."""
    operation = domain.operation
    printed = printed_cases(operation)
    could_be_copied = operation.is_lookup or len(operation.inputs) == 1
    rows = np.flatnonzero((printed.erratum >= 0) & domain.contains(printed.inputs) & could_be_copied)
    digits_out = np.abs(printed.value[rows] - operation.expected(take(printed.inputs, rows))) / printed.last_digit[rows]
    weight = np.minimum(np.rint(digits_out), 3) + stream.uniform(len(rows))
    rows = rows[np.argsort(-weight, kind="stable")]
    rows = rows[np.sort(np.unique(printed.erratum[rows], return_index=True)[1])]
    is_widespread = ~printed.is_isolated_erratum[rows]
    return take(printed.inputs, np.concatenate([rows[is_widespread][:1], rows]))


def _at_telling_cells(domain: Domain, cases: Columns) -> Columns:
    move = domain.operation.aims.at_telling_cells
    return move(cases, domain.fitted, domain.ranges) if move else cases


def _spread(domain: Domain, stream: Stream, count: int, extra_digits: int = 0) -> Columns:
    """Over the whole range. Pressures, steps and a table's rows lean to the ends where errors are largest."""
    points = stream.spread(count, len(domain.operation.inputs))
    for place, item in enumerate(domain.operation.inputs):
        share = points[:, place]
        if item.choices:
            options = len(domain.choices(item))
            share[:] = ((np.arange(count) + int(share[0] * options)) % options + 0.5) / options
        elif item.step_from:
            share[:] = share * share * (3 - 2 * share)
        elif item.quantity.startswith("pressure") or (item.on_grid and item.quantity == "temperature"):
            share[:] = share * share if item.at_most else 1 - share * share
    return _typed(domain, domain.from_unit(points), np.arange(count) % 4 == 1, extra_digits)


def _typed(domain: Domain, cases: Columns, finer: Mask, extra_digits: int = 0) -> Columns:
    """The `finer` cases get hundredths, which expose an input that is rounded to tenths."""
    typed = {}
    for item in domain.operation.inputs:
        values, decimals = cases[item.name], item.decimals + extra_digits
        if item.is_amount:
            typed[item.name] = np.where(values < 100, np.round(values, decimals), np.round(values, extra_digits))
        else:
            typed[item.name] = np.round(values, decimals)
            if decimals == 1:
                typed[item.name] = np.where(finer, np.round(values, 2), typed[item.name])
    return typed


def _changeovers(domain: Domain, cases: Columns, below: Mask, resolution: float) -> tuple[Columns, Indexes]:
    """The cases that could be moved beside a boundary, taking the two sides in turn, and the rows that they were."""
    free = [item for item in domain.operation.inputs if not item.choices and np.ptp(domain.ranges[item.name]) > 0]
    if not free:
        return take(cases, slice(0)), np.arange(0)
    item = next((item for item in free if item.is_amount), free[0])
    if item.is_amount:
        amounts = cases[item.name]
        cases = cases | {item.name: np.where(amounts < _LARGE_AMOUNT, np.round(amounts) + _LARGE_AMOUNT, amounts)}
    if undisputed := domain.operation.aims.without_disputed_table:
        # A table may be followed as printed, so every other case is at the boundary either way.
        level = np.where(below, np.cumsum(below), np.cumsum(~below)) % 2 == 0
        cases = {name: np.where(level, column, cases[name]) for name, column in undisputed(cases).items()}
    parts = [
        _best_neighbours(domain, take(cases, rows), item, below[rows], resolution)
        for rows in (slice(start, start + 200) for start in range(0, len(below), 200))
    ]
    moved = concatenate([part for part, _ in parts])
    rows = _first_of_each(moved)
    rows = rows[np.isfinite(np.concatenate([cost for _, cost in parts]))[rows]]
    turns = np.where(below[rows], np.cumsum(below[rows]), np.cumsum(~below[rows]))
    rows = rows[np.argsort(turns, kind="stable")]
    return take(moved, rows), rows


def _best_neighbours(
    domain: Domain, cases: Columns, item: Input, below: Mask, resolution: float
) -> tuple[Columns, Floats]:
    """For each case, the nearby value of `item` that is the best changeover case, and its cost; infinite if none is."""
    operation, decimals = domain.operation, 0 if item.is_amount else item.decimals + 1
    steps = np.arange(-_LOOKED_AT_EACH_WAY, _LOOKED_AT_EACH_WAY + 1)
    moves = np.concatenate([steps / 10.0**decimals, steps / 10.0 ** (decimals + 1)])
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
    cost = np.where(counts, excess, np.inf).reshape(-1, len(moves))
    cost = cost + _DIGIT_COST * digits + _MOVE_COST * np.abs(moves) / moves.max()
    best = np.argmin(cost, axis=1) + np.arange(len(cost)) * len(moves)
    return take(near, best), cost.ravel()[best]

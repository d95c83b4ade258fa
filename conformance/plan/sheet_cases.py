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
    find_operation,
    length,
    take,
)
from reference_impl import bands, core, gost_8_602, gost_8_610, lookup

_Trap = dict[str, float | str]
"""Inputs to set, each to a number or to the value of another input."""

_MOST_CORNERS = 8
_MOST_EXTRA_DIGITS = 3
_LOOKED_AT_EACH_WAY = 120
# In tolerances of lost power: the price of one more digit to type, and of the farthest move from the aim.
_DIGIT_COST, _MOVE_COST = 0.03, 0.1
# So large a mass or volume makes the rounding of the result small beside its tolerance.
_LARGE_AMOUNT = 50_000

# Shortcuts at and beside the base temperatures and no pressure, and the gaps between other products' density bands.
# Two near twins in a row expose a cache with a coarse key.
_CONVERSION_TRAPS: tuple[_Trap, ...] = (
    {"t": 15, "p": 6.5, "t_cal": 20},
    {"t": 20, "p": 8, "t_cal": 15},
    {"density": 770.2, "t": 15, "p": 0},
    {"density": 787.7, "t": 20, "p": 0},
    {"density": 787.9, "t": 20.3, "p": 0.05},
    {"density": 838.4, "t": 15.04, "p": 0.4},
)
_SECOND_STATE_TRAPS: tuple[_Trap, ...] = (
    {"t2": "t1", "p1": 2, "p2": 7},
    {"t1": 15, "t2": 20, "p1": 0, "p2": 0},
    {"t1": 24.5, "t2": 20, "p1": 4.5, "p2": 0.05},
)
_BAND_TRAPS: tuple[_Trap, ...] = (
    {"density": 825, "t": 47.3},
    {"t": 20, "density": 771.4},
    {"density": 789.99, "t": 86.2},
    {"t": 64.99, "density": 762.8},
    {"t": 15},
    {"density": 827.3, "t": 28.5},
)
_GRID_TRAPS: tuple[_Trap, ...] = ({"t": 32.2}, {"t": 15}, {"t": 20}, {"t": 62.6}, {"density": 770.5, "t": 88.1})
# Ties of both parities and signs, in light oil, where one step of the table weighs most.
_ISO_TRAPS: tuple[_Trap, ...] = (
    {"density": 641, "t": 81.5, "p_kpa": 10000, "pe_kpa": 0},
    {"density": 644, "t": -12.375},
    {"density": 640, "t": 88.125, "p_kpa": 10200, "pe_kpa": 50},
    {"density": 652, "t": -0.125},
    {"density": 647, "t": 15},
    {"density": 638.9, "t": 89.2, "p_kpa": 10100, "pe_kpa": 100},
    {"density": 660, "t": -7.7},
    {"t": 20, "pe_kpa": "p_kpa"},
)
_MASS_TRAPS: tuple[_Trap, ...] = tuple({"density": rho20} for rho20 in (766.2, 766.25, 770.2, 783.8, 834.8, 800, 900))
_FAHRENHEIT_TRAPS: tuple[_Trap, ...] = tuple({"t_f": t_f} for t_f in (60, 32, 0, 59, 68, -0.5, 31.5))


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
    for later, earlier in (("t2", "t1"), ("p2", "p1")):
        if earlier in ends:
            ends[later] = 1 - ends[earlier]
    if "p_kpa" in ends:
        ends |= {"p_kpa": 1 - ends["p_kpa"] / 2, "pe_kpa": ends["p_kpa"] / 2}
    shares = [ends.get(item.name, turn / turn[-1]) for item in inputs]
    return _typed(domain, domain.from_unit(np.column_stack(shares)), np.ones(len(turn), dtype=np.bool_))


def _traps(domain: Domain, stream: Stream) -> Columns:
    operation = domain.operation
    traps = _traps_for(operation)
    cases = _spread(domain, stream, len(traps))
    density = next((item.name for item in operation.inputs if item.quantity == "density"), "")
    for row, trap in enumerate(traps):
        for key, value in trap.items():
            for name in {density if key == "density" else key, f"{key}1"} & cases.keys():
                cases[name][row] = cases[value][row] if isinstance(value, str) else value
    return cases


def _traps_for(operation: Operation) -> tuple[_Trap, ...]:
    inputs = operation.inputs
    second_state = _SECOND_STATE_TRAPS if "t2" in operation.input_names else ()
    if any(item.band for item in inputs):
        return _BAND_TRAPS + second_state
    if any(item.on_grid for item in inputs):
        return _GRID_TRAPS
    if any(item.node_step for item in inputs):
        return _ISO_TRAPS
    if any(item.quantity == "temperature" for item in inputs):
        return _CONVERSION_TRAPS + second_state
    return _MASS_TRAPS if inputs[0].quantity == "density" else _FAHRENHEIT_TRAPS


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
    """In B.3 to B.10: between rows, and in a nearby column whose cell shows the least error as another digit."""
    operation = domain.operation
    if "table" not in cases:
        return cases
    cases = domain.fitted(cases | {"t": lookup.node_temperature(cases["t"]) - 0.1})
    rho = np.clip(cases["rho"][:, np.newaxis] + np.arange(-6, 7), *domain.ranges["rho"])
    edition = gost_8_602 if operation.standard == "gost-8.602" else gost_8_610
    table, row = cases["table"][:, np.newaxis], lookup.node_temperature(cases["t"])[:, np.newaxis]
    cells = edition.unrounded_cell(table, lookup.node_density(rho), row)
    turn = np.arange(len(rho))
    side = np.where(turn % 2 == turn // 8 % 2, 1, -1)[:, np.newaxis]
    excess = np.mod(side * cells - operation.tolerance - operation.printed_step / 2, operation.printed_step)
    return cases | {"rho": rho[turn, np.argmin(np.round(excess, 7), axis=1)]}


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
    if domain.operation.is_lookup and "p2" in cases:
        # Table B.2 may be followed as printed. Without a step in pressure, a case is at the boundary either way.
        level = np.where(below, np.cumsum(below), np.cumsum(~below)) % 2 == 0
        cases = cases | {"p2": np.where(level, cases["p1"], cases["p2"])}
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
    if operation.is_lookup and "p2" in near:
        counts &= _has_one_expansion(operation.standard, near["rho"], near["t1"])
    for margin in (1 - 1e-6, 1 + 1e-6):
        above_boundary, below_boundary = changeover_sides(expected, allowance * margin, resolution)
        counts &= np.where(side > 0, above_boundary, below_boundary)
    cost = np.where(counts, excess, np.inf).reshape(-1, len(moves))
    cost = cost + _DIGIT_COST * digits + _MOVE_COST * np.abs(moves) / moves.max()
    best = np.argmin(cost, axis=1) + np.arange(len(cost)) * len(moves)
    return take(near, best), cost.ravel()[best]


def _has_one_expansion(standard: str, rho: Floats, t: Floats) -> Mask:
    """Where B.1 may be rounded either way, the other reading would take a case away from its boundary."""
    steps = bands.unrounded_coefficient(core.expansion, rho, t) / bands.PRINTED_STEP
    return np.asarray(np.abs(steps % 1 - 0.5) > 1.1 * find_operation(standard, "table_expansion").allowance(steps))

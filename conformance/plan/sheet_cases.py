"""The few cases of a sheet: easy to type, and chosen for their power."""

from functools import lru_cache, partial

import numpy as np

from conformance.plan import PLAN_VERSION
from conformance.plan.aimed import aimed_cases
from conformance.plan.changeover import needs_changeover
from conformance.plan.domain import Domain, distinct, first_of_each
from conformance.plan.grid import Grids
from conformance.plan.printed_cases import printed_cases
from conformance.plan.sheet_changeover import sheet_changeovers
from conformance.plan.sheet_shortcuts import shortcut_cases
from conformance.plan.stream import Stream
from conformance.standards import (
    Columns,
    Indexes,
    Mask,
    Operation,
    Ranges,
    concatenate,
    length,
    take,
)

_MOST_CORNERS = 8
_MOST_EXTRA_DIGITS = 3
_ROUNDED_CASES = 10
"""Changeover cases that are kept whatever else a sheet holds: a rounded result cannot be judged with fewer."""


def sheet_cases(
    operation: Operation,
    count: int,
    seed: int,
    ranges: Ranges | None = None,
    resolution: float | None = None,
    *,
    grids: Grids | None = None,
    version: int = PLAN_VERSION,
) -> Columns:
    """`count` distinct cases inside the `ranges` and on the `grids`, or all that can be typed if those are fewer.

    With a `resolution` that calls for them, they are changeover cases, half on each side of a boundary. From version 2,
    about half of them look for shortcuts; these come last, and some are twins that must be typed in their order.
    """
    whole = Domain(operation, ranges or {}, grids, small_amounts=version > 1)
    domain = Domain(operation, ranges or {}, grids)
    if whole.is_empty:
        return {name: np.empty(0) for name in operation.input_names}
    if resolution is not None and not needs_changeover(operation, resolution):
        resolution = None
    cases = _chosen(whole, whole if domain.is_empty else domain, count, seed, resolution, version)
    return {name: column.copy() for name, column in cases.items()}


@lru_cache(maxsize=64)
def _chosen(whole: Domain, domain: Domain, count: int, seed: int, resolution: float | None, version: int) -> Columns:
    """Kept, since a sheet is planned again each time that it is read."""
    operation = whole.operation
    stream = Stream(seed, f"sheet/{operation.id}")
    cases, places = _ranked(domain, stream, count, resolution, version)
    kept = 0 if resolution is None else _ROUNDED_CASES * (3 if operation.aims.without_disputed_table else 1)
    # A table's errors sit in its cells, and its steps leave little room for a shortcut.
    share = count // (4 if operation.is_lookup else 2)
    share += resolution is None and any(item.is_amount for item in operation.inputs)
    room = min(share, count - kept) if version > 1 else 0
    shortcuts = distinct(shortcut_cases(whole, stream, room, resolution)) if room > 0 else take(cases, slice(0))
    added = length(shortcuts)
    chosen = first_of_each(concatenate([shortcuts, cases]))[added:count] - added
    return concatenate([take(cases, chosen[np.argsort(places[chosen], kind="stable")]), shortcuts])


def _ranked(
    domain: Domain, stream: Stream, count: int, resolution: float | None, version: int
) -> tuple[Columns, Indexes]:
    """The candidates, after those of them that could be made changeover cases."""
    cases, places = _candidates(domain, stream, count, version)
    if resolution is not None:
        rows = np.arange(min(length(cases), 4 * count + 40))
        moved, rows = sheet_changeovers(domain, take(cases, rows), places[rows] % 2 == 0, resolution)
        cases, places = concatenate([moved, cases]), np.concatenate([places[rows], places])
    return cases, places


def _candidates(domain: Domain, stream: Stream, count: int, version: int) -> tuple[Columns, Indexes]:
    """More cases than are needed, the most telling first, and the place of each in the order of typing."""
    aimed = domain.typed(aimed_cases(domain, stream, 1 + count // 500))
    # Each group with the turn at which it starts, and the turns between its cases.
    groups = [
        (_corners(domain), 0.5, 1.0),
        (_traps(domain, stream), 0.7, 1.0 if version == 1 else 0.38),
        (_misprints(domain, stream), 2.0, 3.5),
        (_at_telling_cells(domain, _spread(domain, stream, 4 * count + 40)), 0.0, 1.0),
        (take(aimed, np.argsort(stream.uniform(length(aimed)), kind="stable")), 30.0, 2.0),
        *((_spread(domain, stream, 2 * count, extra), 1e9 * extra, 1.0) for extra in range(1, _MOST_EXTRA_DIGITS + 1)),
    ]
    cases = domain.fitted(concatenate([group for group, _, _ in groups]))
    cases = {name: column if name in domain.grids else np.round(column, 6) for name, column in cases.items()}
    turns = np.concatenate([start + gap * np.arange(length(group)) for group, start, gap in groups])
    places = np.argsort(turns, kind="stable")
    places = places[domain.contains(cases)[places]]
    places = places[first_of_each(take(cases, places))]
    return take(cases, places), places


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
        rounded = partial(domain.rounded, item, values)
        if item.is_amount:
            typed[item.name] = np.where(values < 100, rounded(decimals), rounded(extra_digits))
        else:
            typed[item.name] = rounded(decimals)
            if decimals == 1:
                typed[item.name] = np.where(finer, rounded(2), typed[item.name])
    return typed

"""The part of a sheet that finds shortcuts: the first rungs of the ladders, a chain of twins, and small amounts."""

from collections.abc import Callable

import numpy as np

from conformance.plan.aimed import random_cases
from conformance.plan.changeover import input_to_move
from conformance.plan.domain import Domain, distinct, where
from conformance.plan.ladders import Ranked, steepest_on_marks
from conformance.plan.neutral import FREE, at_rest, marks, moved, on_marks, settings
from conformance.plan.sensitivity import distance, near_same_end, reach, steep_corner
from conformance.plan.sheet_changeover import best_neighbours
from conformance.plan.stream import Stream
from conformance.standards import Columns, Floats, Input, Mask, concatenate, length, take

# In tolerances. Behind a rounded display a rung must clear a changeover case.
_RUNG, _ROUNDED_RUNG = 1.12, 1.3
_OTHER_READINGS = 0.75
"""In tolerances: how much further a case must go where a formula has other acceptable readings."""
_HIGHER_RUNGS = (30.0, 6.0)
_MARKEDLY_STEEPER = 0.8
_SCATTER = 0.04
"""The share of its range by which an input leaves a corner, so that the seed decides the cases."""
_LARGE_SHARE = 0.06
"""Of the largest amount: enough for the rounding of a result to be small beside its tolerance."""
_SMALL_TWIN = 0.001
"""Of the smallest amount: ten tolerances, or else the last digit that is typed."""
_CHAINS_TRIED = 32
_DECIMALS = 3
_SPARED = 10
# The turns at which each kind of case is given room.
_FIRST, _CHAIN, _OTHER_SIDE, _LATER = 1.0, 2.0, 3.0, 4.0


def shortcut_cases(domain: Domain, stream: Stream, room: int, resolution: float | None) -> Columns:
    """At most `room` cases. The twins come last, and must be typed in their order."""
    parts: list[Ranked] = [(random_cases(domain, stream, 0), np.empty(0))]
    for item in domain.smooth_inputs:
        parts += (_small_amounts if item.is_amount else _rungs)(domain, stream, item, resolution)
    turns = np.concatenate([turn for _, turn in parts])
    order = np.argsort(turns, kind="stable")
    # The less telling ones would cost a short sheet more, in its spread over the range, than they bring.
    singles = take(
        concatenate([cases for cases, _ in parts]), order[: max(int((turns < _LATER).sum()), room - _SPARED)]
    )
    singles = distinct(singles)
    chain = _chain(domain, stream, resolution)
    links = min(length(chain), max(room - int((turns < _CHAIN).sum()), room // 2))
    chain = take(chain, slice(links if links > 1 else 0))
    cases = concatenate([take(singles, slice(room - length(chain))), chain])
    # 60 °F is endless in °C.
    cases = {
        name: column if name in domain.grids else np.round(column, _DECIMALS + 1) for name, column in cases.items()
    }
    return domain.within(cases)


def _first_rung(domain: Domain) -> float:
    return _RUNG + (_OTHER_READINGS if domain.operation.procedures and not domain.operation.is_lookup else 0)


def _small_amounts(domain: Domain, stream: Stream, item: Input, resolution: float | None) -> list[Ranked]:
    """The smallest has a twin: the chain's, at a large amount, lies too far off for a deadband of a fixed width."""
    low, high = domain.ranges[item.name]
    cases = domain.typed(random_cases(domain, stream, 3))
    amounts = np.maximum(low, min(high, item.low) * np.array([0, 0.3, 0.03]) * (1 + stream.uniform(3)))
    cases = domain.fitted(cases | {item.name: domain.rounded(item, amounts, _DECIMALS)})
    smallest = take(cases, slice(1))
    by = _typed_offset(domain, item, smallest, smallest[item.name] * _SMALL_TWIN)
    cases = concatenate([smallest, moved(domain, smallest, item, by)[0], take(cases, slice(1, None))])
    legal = domain.contains(cases)
    # A rounded display would show both alike.
    legal[1] &= resolution is None
    return [(take(cases, legal), np.array([0, 0, _OTHER_SIDE, _LATER])[legal])]


def _scattered(domain: Domain, stream: Stream, corner: Columns, placed: Callable[[Columns], Columns] = dict) -> Columns:
    """Typed cases near the corner, with the inputs that must stand at given values `placed` there."""
    anywhere, cases = random_cases(domain, stream, length(corner)), dict(corner)
    for item in domain.free_inputs:
        cases[item.name] = corner[item.name] + (anywhere[item.name] - corner[item.name]) * _SCATTER
        if item.is_amount:
            cases[item.name] = np.full(length(corner), np.round(domain.ranges[item.name][1] * _LARGE_SHARE))
    cases = near_same_end(domain, placed(domain.typed(cases)), corner, anywhere, _SCATTER)
    return domain.fitted(placed(domain.typed(cases)))


def _typed_offset(domain: Domain, item: Input, cases: Columns, offsets: Floats) -> Floats:
    """Rounded away from zero, to what is easy to type."""
    last_digit = domain.last_digit(item, cases[item.name], _DECIMALS)
    digit = last_digit * 10.0 ** np.maximum(np.floor(np.log10(np.abs(offsets) / last_digit) + 1e-9) - 1, 0)
    return np.asarray(np.sign(offsets) * np.ceil(np.abs(offsets) / digit - 1e-6) * digit)


def _rungs(domain: Domain, stream: Stream, item: Input, resolution: float | None) -> list[Ranked]:
    found = [mark for mark in marks(domain, item) if mark.is_neutral]
    if not found:
        return []
    known = np.array(settings(domain))
    which, setting = np.repeat(np.arange(len(found)), len(known)), np.tile(known, len(found))
    cases = _scattered(
        domain,
        stream,
        steepest_on_marks(domain, item, found, which, setting),
        lambda cases: on_marks(domain, at_rest(domain, cases, setting, item), item, found, which),
    )
    legal = domain.contains(cases)
    reaches = np.full(len(which), np.inf)
    reaches[legal] = reach(domain, take(cases, legal), item)
    unit = distance(item, reaches)

    # First the setting in which a shortcut skips most, unless the error is markedly larger with no such setting.
    is_own = setting == np.array([mark.setting for mark in found])[which]
    is_steeper = (unit[setting == FREE] < _MARKEDLY_STEEPER * unit[is_own])[which]
    turns = np.where(is_own, np.where(is_steeper, _OTHER_SIDE - 0.5, _FIRST), _LATER)
    turns = np.where(~is_own & (setting >= 0) & (len(item.neutral) == 1), _OTHER_SIDE, turns)
    turns = np.where((setting == FREE) & is_steeper, _FIRST, turns)
    sides = np.where((which + (stream.uniform(1) < 0.5)) % 2 == 0, 1.0, -1.0)
    sides = np.where(moved(domain, cases, item, sides * unit)[1], sides, -sides)

    first = _first_rung(domain) if resolution is None else _ROUNDED_RUNG
    rungs = [(first, turns), (-first, np.maximum(turns, _OTHER_SIDE) + (turns > _FIRST))]
    rungs += [
        (rung, np.where(is_own, _OTHER_SIDE + 0.5, 2 * _LATER) + place) for place, rung in enumerate(_HIGHER_RUNGS)
    ]
    parts = []
    for tolerances, turn in rungs:
        rows = np.flatnonzero(legal)
        rung, possible = _off_marks(domain, take(cases, rows), item, (tolerances * sides * unit)[rows], resolution)
        parts.append((take(rung, possible), turn[rows][possible]))
    return parts


def _off_marks(
    domain: Domain, cases: Columns, item: Input, offsets: Floats, resolution: float | None
) -> tuple[Columns, Mask]:
    """Behind a rounded display, each is placed where the mark's own result would show as the wrong digit."""
    rungs, possible = moved(domain, cases, item, _typed_offset(domain, item, cases, offsets))
    primary, operation = input_to_move(domain), domain.operation
    if resolution is None or primary is None or primary == item or not possible.any():
        return rungs, possible
    rungs = where(possible, rungs, cases)
    on_mark = operation.expected(cases)
    beside, cost = best_neighbours(domain, rungs, primary, on_mark > operation.expected(rungs), resolution)
    settled = np.isfinite(cost)
    rungs = where(settled, beside, rungs)
    # A factor near 1 cannot be moved to a boundary by the other inputs, so the rung climbs until it passes one.
    for growth in 1.2 ** np.arange(13) if (possible & ~settled).any() else ():
        higher, legal = moved(domain, cases, item, _typed_offset(domain, item, cases, growth * offsets))
        expected = operation.expected(where(legal, higher, cases))
        hidden = resolution / 2 + 1.01 * operation.allowance(expected)
        shows = ~settled & legal & (np.abs(np.round(on_mark / resolution) * resolution - expected) > hidden)
        rungs = where(shows, higher, rungs)
        settled |= shows
    return rungs, possible


def _chain(domain: Domain, stream: Stream, resolution: float | None) -> Columns:
    """A case and then a twin in each input, each of the one before: the best of several near the steepest corner."""
    primary, start = input_to_move(domain), steep_corner(domain)
    if primary is None or not (length(start) and domain.smooth_inputs):
        return take(start, slice(0))
    cases = _scattered(domain, stream, take(start, np.zeros(_CHAINS_TRIED, dtype=np.intp)))
    for item in domain.free_inputs if resolution is not None else ():
        # A twin may then lie below, so the start needs room under it within its key.
        digit = domain.last_digit(item, cases[item.name], item.decimals + 1)
        cases[item.name] = cases[item.name] + digit * stream.pick(np.array([0.0, 4.0]), _CHAINS_TRIED)
    cases = domain.legal(cases)
    if not length(cases):
        return cases
    score = np.zeros(length(cases))
    if resolution is not None:
        beside, cost = best_neighbours(domain, cases, primary, np.ones(len(score), dtype=np.bool_), resolution)
        cases = where(np.isfinite(cost), beside, cases)
        score += np.isfinite(cost)
    links = [cases]
    for item in domain.smooth_inputs:
        before = links[-1]
        after, possible = moved(domain, before, item, _link(domain, before, item, resolution))
        possible &= np.sum([after[name] != before[name] for name in after], axis=0) == 1
        links.append(where(possible, after, before))
        score += possible * (4 + _share_keys(before[item.name], after[item.name]))
    chain = concatenate([take(link, np.array([np.argmax(score)])) for link in links])
    for item in domain.operation.inputs:
        if item.choices and len(choices := domain.choices(item)) > 1:
            last = take(chain, slice(-1, None))
            following = choices[(np.searchsorted(choices, last[item.name]) + 1) % len(choices)]
            chain = concatenate([chain, last | {item.name: following}])
    is_new = np.any([np.diff(column, prepend=np.nan) != 0 for column in chain.values()], axis=0)
    return domain.within(take(chain, is_new))


def _link(domain: Domain, cases: Columns, item: Input, resolution: float | None) -> Floats:
    """Upwards from a round value; or, behind a rounded display, across the nearest boundary to a changeover case."""
    reaches = reach(domain, cases, item)
    tolerances = np.full(len(reaches), _first_rung(domain))
    if resolution is not None:
        expected = domain.operation.expected(cases)
        boundary = (np.floor(expected / resolution) + 0.5) * resolution
        away = np.round((boundary - expected) / domain.operation.allowance(expected), 3)
        tolerances = np.sign(reaches) * np.where(away < 0, away - tolerances, away + tolerances)
    return _typed_offset(domain, item, cases, tolerances * distance(item, reaches))


def _share_keys(first: Floats, second: Floats) -> Floats:
    """In how many of two caches the twins meet: one rounds to the next decimal digit up, one truncates to it."""
    key = 10.0 ** np.ceil(np.log10(np.maximum(np.abs(second - first), 1e-9) * 1.1))
    alike = [np.floor(first / key + shift) == np.floor(second / key + shift) for shift in (1e-6, 0.5 + 1e-6)]
    return np.asarray(np.sum(alike, axis=0), dtype=np.float64)

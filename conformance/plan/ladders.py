"""Logarithmic ladders to each neutral value and landmark, from both sides, and down to small amounts.

A shortcut that takes a nearby value for the mark itself is wrong by as much as that distance moves the result. So a
ladder is measured in tolerances of the result, and its first rung lies just over one.
"""

import numpy as np

from conformance.plan.aimed import random_cases
from conformance.plan.domain import Domain, where
from conformance.plan.neutral import FREE, Mark, at_rest, marks, moved, on_marks, settings
from conformance.plan.sensitivity import at_every_corner, distance, reach, significant, steepest
from conformance.plan.stream import Stream
from conformance.standards import Columns, Floats, Indexes, Input, concatenate, take

FIRST_RUNG = 1.1
"""In tolerances."""
_NEXT_RUNGS = (1.4, 1.9, 2.5, 3.4, 4.6, 6.2, 8.4)
"""Asked at the steepest too: a rounding, or another acceptable reading, may hide the first."""
_LOWEST_RUNG = 0.5
_TOP_RUNG = 0.03
"""As a share of the range."""
_NEUTRAL_WEIGHT = 10
"""A neutral value gets so many rungs for each that a landmark gets."""
_SPARE = 1.6
"""Rungs that are made for each that is asked: half of a ladder to the end of a range lies outside it."""

Ranked = tuple[Columns, Floats]
"""Cases, each with its turn: the lower, the sooner it is given room in a plan."""


def ladder_cases(domain: Domain, stream: Stream, count: int, tolerance: float | None) -> Columns:
    """About `count` cases or more, the most telling first."""
    inputs = {item: marks(domain, item) for item in domain.free_inputs}
    weight = sum(_NEUTRAL_WEIGHT if mark.is_neutral else 1 for found in inputs.values() for mark in found)
    rounds = int(count * _SPARE / max(weight, 1)) + 1
    parts: list[Ranked] = [(random_cases(domain, stream, 0), np.empty(0))]
    for item, found in inputs.items():
        if item.is_amount:
            parts.append(_small_amounts(domain, stream, item, count // 4 + 1, rounds))
        else:
            parts.append(_ladders(domain, stream, item, found, rounds, tolerance))
    parts += _beside_solved_landmarks(domain, stream, rounds)
    turns = np.concatenate([turn for _, turn in parts])
    return take(concatenate([cases for cases, _ in parts]), np.argsort(turns, kind="stable"))


def steepest_on_marks(
    domain: Domain, item: Input, found: list[Mark], which: Indexes, setting: Indexes, tolerance: float | None = None
) -> Columns:
    """For each mark in `which` and its setting, the case on it where a shortcut is most wrong."""
    cases, run = at_every_corner(domain, len(which), item)
    cases = on_marks(domain, at_rest(domain, cases, setting[run], item), item, found, which[run])
    return steepest(domain, cases, item, len(which), tolerance)


def _ladders(
    domain: Domain, stream: Stream, item: Input, found: list[Mark], rounds: int, tolerance: float | None
) -> Ranked:
    known = np.array(settings(domain))
    is_neutral = np.array([mark.is_neutral for mark in found])
    own = np.array([mark.setting for mark in found])
    every_mark, every_setting = np.repeat(np.arange(len(found)), len(known)), np.tile(known, len(found))
    # The landmarks, which come last, share the steepest corners of the first of them.
    searched = min(len(found), int(is_neutral.sum()) + 1) * len(known)
    steep = steepest_on_marks(domain, item, found, every_mark[:searched], every_setting[:searched], tolerance)
    rows = np.arange(len(every_mark))
    steep = take(steep, np.where(rows < searched, rows, searched - len(known) + rows % len(known)))
    steep = on_marks(domain, steep, item, found, every_mark)

    # The first rung of every ladder, at its steepest. Before all else, a neutral value in its own setting and in none.
    is_likely = (every_setting == own[every_mark]) | (every_setting == FREE)
    first_turn = np.where(is_neutral[every_mark], np.where(is_likely, -2.0, -1.0), np.where(is_likely, 0.1, 1.0))
    climbing = np.flatnonzero(is_neutral[every_mark])
    fixed = np.concatenate([rows, np.tile(climbing, len(_NEXT_RUNGS))])
    rung = np.concatenate([np.zeros_like(rows), np.repeat(np.arange(len(_NEXT_RUNGS)) + 1, len(climbing))])
    fixed_turn = np.where(rung == 0, first_turn[fixed], np.where(is_likely[fixed], 0.1, 0.3) * rung)

    counts = np.where(is_neutral, _NEUTRAL_WEIGHT, 1) * rounds
    which = np.repeat(np.arange(len(found)), counts)
    rank = np.arange(len(which)) - np.repeat(np.cumsum(counts) - counts, counts)
    height, place, kind, pick = stream.spread(len(which), 4).T
    chosen = np.where(pick < 0.4, np.searchsorted(known, own[which]), (pick - 0.4) / 0.6 * len(known))
    chosen = np.minimum(chosen.astype(np.intp), len(known) - 1)
    cases = _surroundings(domain, stream, item, known[chosen], kind)
    cases = on_marks(domain, cases, item, found, which)
    at_steepest = take(steep, which * len(known) + chosen)
    cases = where(kind < 0.3, at_steepest, cases)
    return _rungs(
        domain,
        concatenate([take(steep, np.tile(fixed, 2)), cases]),
        item,
        sides=np.concatenate([np.repeat([1.0, -1.0], len(fixed)), np.where(place < 0.5, 1.0, -1.0)]),
        height=np.concatenate([-np.tile(np.take((FIRST_RUNG, *_NEXT_RUNGS), rung), 2), height]),
        turns=np.concatenate([np.tile(fixed_turn, 2), (rank + 0.5) / counts[which] * rounds]),
        tolerance=tolerance,
    )


def _surroundings(domain: Domain, stream: Stream, item: Input, setting: Indexes, kind: Floats) -> Columns:
    """The other inputs as people type them or at the ends of their ranges, in their setting wholly or in part."""
    count, inputs = len(setting), domain.operation.inputs
    points = stream.uniform(count * len(inputs)).reshape(count, len(inputs))
    cases = domain.typed(domain.from_unit(np.where((kind > 0.85)[:, np.newaxis], np.round(points), points)))
    only = {other.name: (kind < 0.65) | (stream.uniform(count) < 0.6) for other in inputs}
    return at_rest(domain, cases, setting, item, only)


def _rungs(
    domain: Domain,
    cases: Columns,
    item: Input,
    sides: Floats,
    height: Floats,
    turns: Floats,
    tolerance: float | None,
) -> Ranked:
    """The cases moved off their marks, to a `height` from 0 to 1 on the ladder; a negative one is in tolerances."""
    legal = domain.contains(cases)
    cases, sides, height, turns = take(cases, legal), sides[legal], height[legal], turns[legal]
    unit = distance(item, reach(domain, cases, item, tolerance))
    bottom, top = _LOWEST_RUNG * unit, np.maximum(_TOP_RUNG * (item.high - item.low), 4 * unit)
    offsets = np.where(height < 0, -height * unit, bottom * (top / bottom) ** height.clip(0))
    cases, possible = moved(domain, cases, item, sides * significant(offsets, 3))
    return take(cases, possible), turns[possible]


def _small_amounts(domain: Domain, stream: Stream, item: Input, count: int, rounds: int) -> Ranked:
    """From the smallest up to where the other cases begin, with the round values among them first."""
    low, high = domain.ranges[item.name]
    top = max(low, min(high, item.low))
    spread = significant(low * (top / low) ** stream.spread(count, 1)[:, 0], 4)
    values = np.concatenate([[low, low * 1.234, top / 100, top / 10, top / 2, top * 0.999], spread])
    cases = domain.fitted(random_cases(domain, stream, len(values)) | {item.name: np.round(values, 9)})
    turns = np.concatenate([np.full(6, -3.0), np.arange(count) / count * rounds])
    legal = domain.contains(cases)
    return take(cases, legal), turns[legal]


def _beside_solved_landmarks(domain: Domain, stream: Stream, rounds: int) -> list[Ranked]:
    """Observed densities whose base density climbs to a landmark, such as the border between two groups of products."""
    operation = domain.operation
    density, density_at = operation.input_of("density"), operation.aims.density_at
    if not (density and density_at and density.landmarks):
        return []
    count = rounds * len(density.landmarks)
    height, side = stream.spread(count, 2).T
    offsets = significant(0.01 * (100 * _TOP_RUNG * (density.high - density.low)) ** height, 3)
    base = np.resize(density.landmarks, count) + np.where(side < 0.5, offsets, -offsets)
    base = np.clip(base, density.low, density.high)
    cases = domain.fitted(domain.typed(random_cases(domain, stream, count)))
    t, p = operation.input_of("temperature"), operation.input_of("pressure")
    if t and density.stated_at is None:
        observed = density_at(base, cases[t.name], cases[p.name] if p else 0.0)
    else:
        observed = density_at(base, density.stated_at, 0.0)
    cases = domain.fitted(cases | {density.name: np.round(observed, 6)})
    legal = domain.contains(cases) & (observed > density.low) & (observed < density.high)
    return [(take(cases, legal), (np.arange(count) / count * rounds + 0.2)[legal])]

"""Rungs and twins in several inputs at once.

A shortcut or a cache whose margin is harmless in each input may still be wrong where the margins add up, as with a key
that rounds every input to hundredths.
"""

import numpy as np

from conformance.plan.aimed import corners, random_cases
from conformance.plan.changeover import at_boundaries, beside_boundary
from conformance.plan.domain import Domain, distinct, where
from conformance.plan.ladders import FIRST_RUNG
from conformance.plan.neutral import FREE, UNCHANGED, at_rest, moved, settings
from conformance.plan.sensitivity import near_same_end, reach, significant, steep_corner
from conformance.plan.stream import Stream
from conformance.standards import Columns, Floats, Input, Mask, concatenate, interleave, length, take

_FARTHEST = 2.5
"""In tolerances. A wider margin is over a tolerance in some input alone, and the other cases find it."""
_NEAR_CORNER = 0.02
_SPARE = 3
"""Cases that are made for each that is asked: a move may leave the range, or cost another input its place."""


def joint_rungs(
    domain: Domain, stream: Stream, count: int, resolution: float | None, tolerance: float | None
) -> Columns:
    """At most `count` cases in which every input that can be neutral is just off its neutral value."""
    parts, turns = [random_cases(domain, stream, 0)], [np.empty(0)]
    for setting in settings(domain):
        items = [item for item in domain.smooth_inputs if (item.follows if setting == UNCHANGED else item.neutral)]
        if setting == FREE or len(items) < 2:
            continue
        resting = corners(domain)
        resting = distinct(domain.legal(at_rest(domain, resting, np.full(length(resting), setting))))
        if not length(resting):
            continue
        steepness = np.sum([1 / np.abs(reach(domain, resting, item, tolerance)) for item in items], axis=0)
        # The steepest corners first, each with its result raised and lowered.
        order = np.argsort(-np.round(steepness, 3), kind="stable")
        rows = np.resize(np.repeat(order, 2), _SPARE * count)
        sides = np.resize([1.0, -1.0], len(rows))
        rungs, possible = _moved_together(domain, stream, take(resting, rows), items, sides, tolerance)
        parts.append(take(rungs, possible))
        turns.append(np.arange(possible.sum(), dtype=np.float64))
    rungs = take(concatenate(parts), np.argsort(np.concatenate(turns), kind="stable")[:count])
    if resolution is not None and length(rungs):
        rungs = at_boundaries(domain, rungs, resolution, tolerance)
    return take(distinct(rungs), slice(count))


def joint_twins(
    domain: Domain, stream: Stream, pairs: int, resolution: float | None, tolerance: float | None
) -> Columns:
    """At most so many pairs that differ a little in every input. With a `resolution`, the second is a changeover."""
    corner = steep_corner(domain)
    if len(domain.smooth_inputs) < 2 or not (pairs and length(corner)):
        return take(corner, slice(0))
    count = _SPARE * pairs
    corner, anywhere = take(corner, np.zeros(count, dtype=np.intp)), random_cases(domain, stream, count)
    near = {item.name: corner[item.name] for item in domain.operation.inputs}
    for name in (item.name for item in domain.free_inputs):
        near[name] = corner[name] + (anywhere[name] - corner[name]) * _NEAR_CORNER
    second = domain.legal(near_same_end(domain, near, corner, anywhere, _NEAR_CORNER))
    sides = np.resize([1.0, -1.0], length(second))
    if resolution is not None:
        beside, reached = beside_boundary(domain, second, resolution, tolerance, sides)
        second = where(reached, beside, second)
    first, possible = _moved_together(domain, stream, second, domain.smooth_inputs, -sides, tolerance)
    kept = np.flatnonzero(possible)[:pairs]
    return interleave(take(first, kept), take(second, kept))


def _moved_together(
    domain: Domain, stream: Stream, cases: Columns, items: list[Input], sides: Floats, tolerance: float | None
) -> tuple[Columns, Mask]:
    """Each case with all these inputs moved so that they raise the result (side 1), or all lower it.

    They share the distance in three ways, in turn: by the same number, as one margin for all would; equally in
    tolerances; and at random. The result moves by just over one tolerance, and by more in every other round.
    """
    count, turn = len(sides), np.arange(len(sides)) // 2
    reaches = np.array([reach(domain, cases, item, tolerance) for item in items])
    felt = np.isfinite(reaches)
    at_random = stream.uniform(reaches.size).reshape(reaches.shape) ** 2
    shares = np.where(felt, np.choose(turn % 3, [1 / np.abs(reaches), np.ones_like(reaches), at_random]), 0)
    tolerances = FIRST_RUNG * np.where(turn // 3 % 2 == 0, 1, (_FARTHEST / FIRST_RUNG) ** stream.uniform(count))
    offsets = sides * tolerances * np.where(felt, reaches, 0) * shares / np.maximum(shares.sum(axis=0), 1e-30)
    possible = felt.sum(axis=0) > 1
    for item, by in zip(items, offsets, strict=True):
        by = np.where(by == 0, 0, significant(np.where(by == 0, 1, by), 3))
        after, has_moved = moved(domain, cases, item, by)
        cases = where(has_moved, after, cases)
        # What is too small to be sent, as an amount's share may be, does not spoil the case.
        possible &= has_moved | (np.abs(by) < 0.02 * np.abs(reaches[items.index(item)]))
    return cases, possible & domain.contains(cases)

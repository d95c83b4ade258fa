"""Near twins: two cases in a row that differ in one input, by just enough for a stale answer to fail.

They expose a deadband, and a cache whose key is rounded or leaves an input out.
"""

import numpy as np

from conformance.plan.aimed import corners, random_cases
from conformance.plan.changeover import beside_boundary
from conformance.plan.domain import Domain, where
from conformance.plan.ladders import FIRST_RUNG
from conformance.plan.neutral import ANY, at_rest, moved, settings
from conformance.plan.sensitivity import at_every_corner, distance, near_same_end, reach, significant, steepest
from conformance.plan.stream import Stream
from conformance.standards import Columns, Floats, Input, Mask, concatenate, interleave, length, take

_FARTHEST = 8
"""In tolerances: some twins lie wider apart, for a calculator whose own error hides the nearest."""
_NEAR_CORNER = 0.02
"""The share of the range within which twins at the steepest corner are scattered, so that no two share a key."""
_ACROSS_AN_EDGE = 0.01


def twin_cases(
    domain: Domain, stream: Stream, pairs: int, resolution: float | None, tolerance: float | None
) -> Columns:
    """At most so many pairs, the inputs in turn. With a `resolution`, the second of each is a changeover case."""
    selectors = [item for item in domain.operation.inputs if item.choices and len(domain.choices(item)) > 1]
    inputs = [*domain.free_inputs, *selectors]
    parts, turns = [random_cases(domain, stream, 0)], [np.empty(0)]
    for item in inputs:
        count = pairs * 3 // (2 * len(inputs)) + 2
        first, second, possible = _pairs(domain, stream, item, count, resolution, tolerance)
        parts.append(interleave(take(first, possible), take(second, possible)))
        turns.append(np.repeat(np.arange(int(possible.sum())), 2))
    return take(concatenate(parts), np.argsort(np.concatenate(turns), kind="stable")[: 2 * pairs])


def _pairs(
    domain: Domain, stream: Stream, item: Input, count: int, resolution: float | None, tolerance: float | None
) -> tuple[Columns, Columns, Mask]:
    second = domain.legal(_places(domain, stream, item, count, tolerance))
    turn = np.arange(length(second))
    # Where the stale answer is to lie: below the right one, or above it.
    sides = np.where(turn % 2 == 0, 1.0, -1.0)
    if resolution is not None:
        beside, reached = beside_boundary(domain, second, resolution, tolerance, sides)
        second = where(reached, beside, second)
    if item.choices:
        choices = domain.choices(item)
        following = choices[(np.searchsorted(choices, second[item.name]) + 1) % len(choices)]
        first = second | {item.name: following}
        return first, second, domain.contains(first)
    reaches = reach(domain, second, item, tolerance)
    tolerances = np.where(turn % 3 == 2, _FARTHEST ** stream.uniform(len(turn)), 1) * FIRST_RUNG
    by = -sides * np.sign(reaches) * significant(tolerances * distance(item, reaches), 3)
    if width := item.band or item.node_step:
        second, by = _across_edges(domain, second, item, width, by)
    first, possible = moved(domain, second, item, by)
    differences = np.sum([first[name] != second[name] for name in first], axis=0)
    return first, second, possible & domain.contains(second) & (differences == 1)


def _places(domain: Domain, stream: Stream, item: Input, count: int, tolerance: float | None) -> Columns:
    """Near the steepest corner, anywhere and beside landmarks, with the other inputs free and neutral, in turn."""
    known = np.array([ANY, *settings(domain)[1:]])
    turn = np.arange(count)
    chosen = np.where(turn // 2 % 2 == 0, 0, len(known) - 1 - turn // 4 % max(len(known) - 1, 1))
    cases, run = at_every_corner(domain, len(known))
    cases = domain.fitted(at_rest(domain, cases, known[run], item))
    steep = take(cases if item.choices else steepest(domain, cases, item, len(known), tolerance), chosen)
    anywhere = random_cases(domain, stream, count)
    near = dict(anywhere)
    for name in (other.name for other in domain.free_inputs if not other.is_amount):
        near[name] = steep[name] + (anywhere[name] - steep[name]) * _NEAR_CORNER
    near = near_same_end(domain, at_rest(domain, near, known[chosen], item), steep, anywhere, _NEAR_CORNER)
    if item.landmarks and not item.is_amount:
        # Beside a landmark, such as the border of a group of products, the result may be steeper than at a corner.
        width = _NEAR_CORNER * (item.high - item.low)
        beside = stream.pick(np.array(item.landmarks, dtype=np.float64), count) + (stream.uniform(count) - 0.5) * width
        ends = take(corners(domain), (stream.uniform(count) * length(corners(domain))).astype(np.intp))
        anywhere = where(turn // 8 % 2 == 1, ends | {item.name: beside}, anywhere)
    return where(turn // 4 % 2 == 0, near, at_rest(domain, anywhere, known[chosen], item))


def _across_edges(domain: Domain, cases: Columns, item: Input, width: float, by: Floats) -> tuple[Columns, Floats]:
    """Most twins of an input that a table takes in steps stand on either side of an edge: only there do they differ."""
    shift = width / 2 if item.node_step else 0.0
    edges = np.round((cases[item.name] - shift) / width) * width + shift
    across = np.arange(len(by)) % 3 != 2
    sides = np.sign(by)
    values = np.where(across, np.round(edges - sides * _ACROSS_AN_EDGE, 6), cases[item.name])
    return domain.fitted(cases | {item.name: values}), np.where(across, 2 * sides * _ACROSS_AN_EDGE, by)

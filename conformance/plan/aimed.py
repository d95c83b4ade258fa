"""Cases aimed at where code breaks: corners, edges, landmarks, band edges and rounding ties."""

from functools import lru_cache
from itertools import product

import numpy as np

from conformance.plan.domain import Domain
from conformance.plan.stream import Stream
from conformance.standards import Columns, Floats, Input, concatenate, length

_BESIDE = np.array([-0.1, -0.002, 0.002, 0.1])
_STEPS_PER_ROUND = 24
_MIXED_PER_ROUND = 40
_EVERYDAY_PER_ROUND = 100


def aimed_cases(domain: Domain, stream: Stream, rounds: int) -> Columns:
    """The corners once, and each other aim `rounds` times with new values for the remaining inputs."""
    inputs = domain.operation.inputs
    parts = [corners(domain), _mixed(domain, stream, rounds * _MIXED_PER_ROUND)]
    for item in inputs:
        if not item.choices:
            steps = _steps(item, stream, rounds * _STEPS_PER_ROUND)
            values = np.concatenate([np.tile(_marks(domain, item, beside=True), rounds), steps])
            parts.append(_with(domain, stream, item, values))
    parts += [_unchanged(domain, stream, rounds * 4), *_solved_landmarks(domain, stream, rounds)]
    if any(item.quantity == "pressure" for item in inputs):
        parts.append(_everyday(domain, stream, rounds * _EVERYDAY_PER_ROUND))
    return concatenate([*parts, *_ties_at_corners(domain)])


def random_cases(domain: Domain, stream: Stream, count: int) -> Columns:
    return domain.from_unit(stream.spread(count, len(domain.operation.inputs)))


def _with(domain: Domain, stream: Stream, item: Input, values: Floats) -> Columns:
    """Cases with these values of one input. An input that it is tied to follows it."""
    cases = random_cases(domain, stream, len(values))
    if item.step_from:
        origin, largest = item.step_from
        cases[origin] = values + largest * (2 * stream.uniform(len(values)) - 1)
    return cases | {item.name: values}


def corners(domain: Domain) -> Columns:
    return {name: column.copy() for name, column in _corners(domain).items()}


@lru_cache(maxsize=4)
def _corners(domain: Domain) -> Columns:
    sides = [
        (np.arange(len(item.choices)) + 0.5) / len(item.choices) if item.choices else (0.0, 1.0)
        for item in domain.operation.inputs
    ]
    return domain.from_unit(np.array(list(product(*sides))))


def _ties_at_corners(domain: Domain) -> list[Columns]:
    """A tie that goes the wrong way may exceed the tolerance only where the table is steepest."""
    ends = corners(domain)
    parts = []
    for item in domain.operation.inputs:
        if step := item.node_step:
            node = np.round(ends[item.name] / step) * step
            inward = np.where(node < np.mean(domain.ranges[item.name]), step, -step)
            parts += [ends | {item.name: node + steps * inward} for steps in (0.5, 1.0, 1.5)]
    return parts


def _everyday(domain: Domain, stream: Stream, count: int) -> Columns:
    """A laboratory's daily cases, for which code has branches of its own: no pressure, and base temperatures."""
    cases = domain.typed(random_cases(domain, stream, count))
    for item in domain.operation.inputs:
        if item.quantity == "pressure":
            cases[item.name] = np.where(stream.uniform(count) < 0.75, 0.0, cases[item.name])
        elif item.family and item.neutral:
            base = stream.pick(np.array(item.neutral, dtype=np.float64), count)
            cases[item.name] = np.where(stream.uniform(count) < 0.4, base, cases[item.name])
    return cases


def _marks(domain: Domain, item: Input, beside: bool = False) -> Floats:
    low, high = domain.ranges[item.name]
    marks = np.array([low, high, *item.landmarks])
    if beside and item.quantity in ("density", "temperature", "fahrenheit"):
        marks = np.concatenate([marks, np.round(marks[:, np.newaxis] + _BESIDE, 6).ravel()])
    return marks[(marks >= low) & (marks <= high)]


def _steps(item: Input, stream: Stream, count: int) -> Floats:
    """Values at and beside the places where a table procedure steps."""
    if item.band:
        edges, beside = np.arange(item.low, item.high, item.band), [0.0, -0.01, 0.0, 0.01]
    elif item.node_step:
        edges, beside = np.arange(item.low, item.high, item.node_step) + item.node_step / 2, [0.0, -0.005, 0.0, 0.005]
    elif item.on_grid and item.quantity == "density":
        edges, beside = np.arange(item.low, item.high) + 0.5, [0.0, -0.1, 0.0, 0.1]
    else:
        return np.empty(0)
    chosen = edges[(stream.spread(count, 1)[:, 0] * len(edges)).astype(np.intp)]
    values: Floats = np.round(chosen + np.resize(beside, count), 6)
    if item.low < 0 and item.node_step:
        # Ties round away from zero, so the sign matters.
        values = np.concatenate([values, np.arange(-3.5, 4) * item.node_step, -values[values < -item.low]])
    return values


def _mixed(domain: Domain, stream: Stream, count: int) -> Columns:
    """Several inputs at an edge or a landmark at once, such as exactly 15 °C at zero pressure."""
    cases = random_cases(domain, stream, count)
    for item in domain.operation.inputs:
        if not item.choices:
            edges_twice = np.concatenate([_marks(domain, item), np.tile(domain.ranges[item.name], 2)])
            marked = stream.uniform(count) < 0.7
            cases[item.name] = np.where(marked, stream.pick(edges_twice, count), cases[item.name])
    return cases


def _unchanged(domain: Domain, stream: Stream, count: int) -> Columns:
    """The shortcuts that code takes: a temperature or pressure that does not change, or is the base one."""
    cases = domain.typed(random_cases(domain, stream, 3 * count))
    turn = np.arange(length(cases))
    for item in domain.operation.inputs:
        if earlier := item.follows or item.at_most:
            phase = int(item.quantity == "pressure")
            cases[item.name] = np.where(turn % 3 != phase, cases[earlier], cases[item.name])
        if item.at_most and item.neutral:
            cases[item.name] = np.where(turn % 3 == 1, item.neutral[0], cases[item.name])
    t, p = domain.operation.input_of("temperature"), domain.operation.input_of("pressure")
    if t and p and not t.family:
        for item, phase in ((t, 2), (p, 1)):
            if item.neutral:
                cases[item.name] = np.where(turn % 3 != phase, np.resize(item.neutral, len(turn)), cases[item.name])
    return cases


def _solved_landmarks(domain: Domain, stream: Stream, rounds: int) -> list[Columns]:
    """Observed densities whose base density, and not they themselves, lies beside a landmark."""
    operation = domain.operation
    density, density_at = operation.input_of("density"), operation.aims.density_at
    if not (density and density_at):
        return []
    base = np.tile((np.array(density.landmarks)[:, np.newaxis] + [-0.02, 0.02, 0.2]).ravel(), rounds)
    cases = random_cases(domain, stream, len(base))
    t, p = operation.input_of("temperature"), operation.input_of("pressure")
    if t and density.stated_at is None:
        # A light oil stays inside the range only while it is cool.
        cases[t.name] = np.minimum(cases[t.name], 10 + (base - density.low) * stream.uniform(len(base)))
        observed = density_at(base, cases[t.name], cases[p.name] if p else 0.0)
    else:
        observed = density_at(base, density.stated_at, 0.0)
    return [cases | {density.name: np.round(observed, 6)}]

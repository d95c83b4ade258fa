"""Which cases an operation is asked.

Stored evidence is checked against the plan that its level and seed give, so these cases are frozen: a release that
plans differently raises PLAN_VERSION and keeps this planner for the evidence that names version 1.
"""

import numpy as np

from conformance.data.record import Level
from conformance.plan.aimed import aimed_cases
from conformance.plan.changeover import changeover_cases, needs_changeover
from conformance.plan.domain import Domain
from conformance.plan.printed_cases import printed_cases
from conformance.plan.stream import Stream
from conformance.standards import Columns, Operation, Ranges, concatenate, length, take

PLAN_VERSION = 1

# Full-precision cases, typed cases, and cases for each aim.
_SIZES = {"quick": (120, 50, 1), "standard": (10_400, 2_000, 12), "exhaustive": (10_400, 2_000, 12)}
_QUICK_PRINTED = 40


def plan_cases(
    operation: Operation,
    level: Level,
    seed: int,
    ranges: Ranges | None = None,
    resolution: float | None = None,
    tolerance: float | None = None,
) -> Columns:
    """The inputs, inside the declared `ranges`. A declared `resolution` adds changeover cases."""
    domain = Domain(operation, ranges or {})
    if domain.is_empty:
        return {name: np.empty(0) for name in operation.input_names}
    stream = Stream(seed, operation.id)
    precise, typed, per_aim = _SIZES[level]
    spread = domain.from_unit(stream.spread(precise + typed, len(operation.inputs)))
    seeded = concatenate(
        [
            aimed_cases(domain, stream, per_aim),
            take(spread, slice(precise)),
            domain.typed(take(spread, slice(precise, precise + typed * 3 // 4))),
            domain.typed(take(spread, slice(precise + typed * 3 // 4, None)), decimals=0),
        ]
    )
    seeded = _distinct(domain.legal(seeded))
    parts = [_distinct(concatenate([domain.within(_printed(operation, level, stream)), seeded]))]
    if resolution is not None and needs_changeover(operation, resolution):
        parts.append(changeover_cases(domain, seeded, resolution, tolerance))
    if level == "exhaustive":
        parts += [domain.within(nodes) for nodes in operation.aims.table_nodes()]
    return concatenate(parts)


def _printed(operation: Operation, level: Level, stream: Stream) -> Columns:
    printed = printed_cases(operation)
    if level != "quick":
        return printed.inputs
    # The worked examples and gross misprints always, and a sample each of the other errata and of the clean cells.
    shuffled = np.argsort(stream.uniform(length(printed.inputs)), kind="stable")
    chosen = printed.is_example | printed.is_isolated_erratum
    for group in (printed.erratum >= 0, printed.erratum < 0):
        chosen[shuffled[group[shuffled]][:_QUICK_PRINTED]] = True
    return take(printed.inputs, chosen)


def _distinct(cases: Columns) -> Columns:
    order = np.lexsort(list(cases.values()))
    is_new = np.ones(len(order), dtype=np.bool_)
    is_new[1:] = np.any([np.diff(column[order]) != 0 for column in cases.values()], axis=0)
    return take(cases, np.sort(order[is_new]))

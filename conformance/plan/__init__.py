"""Which cases an operation is asked.

Stored evidence is checked against the plan that its version, level and seed give, so a released plan is frozen. Plan 1
is the printed values, the aimed cases and an even spread. Plan 2 is plan 1 and at most a fifth more: ladders and twins.
A limit that is looser than the standard's gets another fifth.
"""

from functools import lru_cache

import numpy as np

from conformance.data.record import Header, Level
from conformance.plan.aimed import aimed_cases
from conformance.plan.changeover import at_boundaries, changeover_cases, needs_changeover
from conformance.plan.domain import Domain, distinct
from conformance.plan.grid import Grids, input_grids
from conformance.plan.joint import joint_rungs, joint_twins
from conformance.plan.ladders import ladder_cases
from conformance.plan.printed_cases import printed_cases
from conformance.plan.stream import Stream
from conformance.plan.twins import twin_cases
from conformance.standards import Columns, Operation, Ranges, concatenate, length, take

PLAN_VERSIONS = (1, 2)
PLAN_VERSION = PLAN_VERSIONS[-1]

# Full-precision cases, typed cases, and cases for each aim.
_SIZES = {"quick": (120, 50, 1), "standard": (10_400, 2_000, 12), "exhaustive": (10_400, 2_000, 12)}
_QUICK_PRINTED = 40
_CASES_PER_ADDED = 5
_ADDED_PER_PAIR = 6
_ADDED_PER_JOINT = 24


def planned_cases(operation: Operation, header: Header) -> Columns:
    """What a run with this header asks. Its level is not that of a sheet or log."""
    conditions, description = header.conditions, header.description
    assert conditions.level in ("quick", "standard", "exhaustive")
    return plan_cases(
        operation,
        conditions.level,
        conditions.seed,
        description.ranges,
        description.resolution.get(operation.name),
        conditions.tolerance(operation),
        grids=input_grids(operation, description),
        version=header.suite.plan_version,
    )


def stated_ranges(operation: Operation, declared: Ranges, version: int) -> dict[str, tuple[float, float]]:
    """The range of each input under this version of the plan, as results and programmes give it."""
    ranges = Domain(operation, declared, small_amounts=version > 1).ranges
    return {name: (float(low), float(high)) for name, (low, high) in ranges.items()}


def plan_cases(
    operation: Operation,
    level: Level,
    seed: int,
    ranges: Ranges | None = None,
    resolution: float | None = None,
    tolerance: float | None = None,
    *,
    grids: Grids | None = None,
    version: int = PLAN_VERSION,
) -> Columns:
    """The inputs, inside the declared `ranges` and on the `grids`. A declared `resolution` adds changeover cases.

    The first of two twins stands at an even place, so whoever shares the cases out cuts them at even places only.
    """
    whole = Domain(operation, ranges or {}, grids, small_amounts=version > 1)
    domain = Domain(operation, ranges or {}, grids)
    if whole.is_empty:
        return {name: np.empty(0) for name in operation.input_names}
    if resolution is not None and not needs_changeover(operation, resolution):
        resolution = None
    parts = _first_plan(whole if domain.is_empty else domain, level, Stream(seed, operation.id), resolution, tolerance)
    if version > 1:
        room = sum(map(length, parts)) // _CASES_PER_ADDED
        # Under a looser limit the results still say whether the standard's is met, so the cases aim at that too.
        for aim in dict.fromkeys([min(operation.tolerance, tolerance or np.inf), tolerance or operation.tolerance]):
            parts += _added(whole, seed, sum(map(length, parts)) % 2, room, resolution, aim)
    if level == "exhaustive":
        parts += [domain.within(nodes) for nodes in operation.aims.table_nodes()]
    return concatenate(parts)


def _first_plan(
    domain: Domain, level: Level, stream: Stream, resolution: float | None, tolerance: float | None
) -> list[Columns]:
    operation = domain.operation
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
    seeded = distinct(domain.legal(seeded))
    parts = [distinct(concatenate([domain.within(_printed(operation, level, stream)), seeded]))]
    if resolution is not None:
        parts.append(changeover_cases(domain, seeded, resolution, tolerance))
    # Among few multiples, many cases are moved to the same one.
    return [distinct(concatenate(parts))] if domain.grids else parts


@lru_cache(maxsize=256)
def _added(domain: Domain, seed: int, odd: int, room: int, resolution: float | None, tolerance: float) -> list[Columns]:
    """The ladders and then the twins, to follow an even or an `odd` number of cases."""
    stream, joint = (Stream(seed, f"{purpose}/{domain.operation.id}") for purpose in ("2", "joint"))
    each = room // _ADDED_PER_JOINT
    together = joint_twins(domain, joint, each, resolution, tolerance)
    # Changeover cases are twins already, and each rung then takes two places, so it is the twins that make room.
    pairs = room // _ADDED_PER_PAIR - (length(together) // 2 if resolution else 0)
    twins = concatenate([together, twin_cases(domain, stream, pairs, resolution, tolerance)])
    room -= length(twins) + (odd + room) % 2
    if room < 0:
        return []
    if resolution is None:
        ladders = distinct(ladder_cases(domain, stream, room, tolerance))
    else:
        rungs = distinct(ladder_cases(domain, stream, room // 2, tolerance))
        ladders = distinct(at_boundaries(domain, rungs, resolution, tolerance))
    ladders = take(concatenate([joint_rungs(domain, joint, each, resolution, tolerance), ladders]), slice(room))
    return [ladders, take(twins, slice((odd + length(ladders)) % 2)), twins]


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

"""How two runs' answers differ on the cases that both were asked."""

from typing import NamedTuple, get_args

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from conformance.data.answers import Block, Status
from conformance.data.record import Level, Record
from conformance.standards import Columns, Indexes, Operation, concatenate

LAST_BITS = 1e-6
"""Of the tolerance. A smaller difference is the noise of double precision, as another compiler gives it."""
_SHARE_BY_SEED = 5 / 6
"""Of a plan. The rest is ladders and twins, which are measured in tolerances."""


class DriftCase(Struct):
    inputs: dict[str, float]
    old: float
    new: float


class Drift(Struct, kw_only=True):
    common: int
    """Distinct cases that both runs were asked, and responded to."""
    complete: bool
    """They include every planned case of one of the runs, but for those that its tolerance placed."""
    changed: int
    """Cases whose numbers differ by more than the last bits."""
    lost: int
    """Cases that had a number, and have none."""
    gained: int
    largest: float
    """In the unit of the operation's errors."""
    at: DriftCase | None


class _Answers(NamedTuple):
    inputs: Columns
    values: NDArray[np.float64]
    keys: NDArray[np.void]
    """The distinct inputs that got a response, in sorted order."""
    rows: Indexes
    """Where each was first asked."""
    planned: NDArray[np.void]


def drift(operation: Operation, old: Record, new: Record) -> Drift | None:
    """None unless both runs have cases of the operation."""
    before, after = _answers(operation, old), _answers(operation, new)
    if before is None or after is None:
        return None
    common, first, second = np.intersect1d(before.keys, after.keys, assume_unique=True, return_indices=True)
    rows = before.rows[first]
    was, now = before.values[rows], after.values[after.rows[second]]
    differing = np.flatnonzero(np.isfinite(was) & np.isfinite(now) & (was != now))
    distance = np.abs(np.clip(now[differing], -1e100, 1e100) - np.clip(was[differing], -1e100, 1e100))
    if operation.relative:
        distance *= 100 / np.maximum(np.abs(was[differing]), np.abs(now[differing])).clip(1e-100)
    worst = int(differing[distance.argmax()]) if len(differing) else None
    first_run, second_run = old.header.conditions, new.header.conditions
    same_draw = (first_run.level, first_run.seed) == (
        second_run.level,
        second_run.seed,
    ) and first_run.level in get_args(Level)
    needed = _SHARE_BY_SEED if same_draw and first_run.tolerance(operation) != second_run.tolerance(operation) else 1
    return Drift(
        common=len(common),
        complete=any(
            np.isin(answers.planned, common).mean() >= needed for answers in (before, after) if len(answers.planned)
        ),
        changed=int((distance > LAST_BITS * operation.tolerance).sum()),
        lost=int((np.isfinite(was) & np.isnan(now)).sum()),
        gained=int((np.isnan(was) & np.isfinite(now)).sum()),
        largest=float(distance.max(initial=0)),
        at=None
        if worst is None
        else DriftCase(operation.row(before.inputs, rows[worst]), float(was[worst]), float(now[worst])),
    )


def _answers(operation: Operation, record: Record) -> _Answers | None:
    blocks: list[Block] = [block for block in record.blocks if block.operation == operation and block.stage != "probe"]
    if not any(map(len, blocks)):
        return None
    inputs = concatenate([block.inputs for block in blocks])
    status = np.concatenate([block.status for block in blocks])
    planned = np.concatenate([np.full(len(block), block.stage == "plan") for block in blocks])
    # Adding zero makes -0.0 the same input as 0.0.
    table = np.column_stack(list(inputs.values())) + 0.0
    every = table.view(np.dtype((np.void, table.shape[1] * table.itemsize))).ravel()
    responded = np.flatnonzero(status != Status.UNANSWERED)
    keys, first = np.unique(every[responded], return_index=True)
    return _Answers(inputs, np.concatenate([block.values for block in blocks]), keys, responded[first], every[planned])

"""Relations between a calculator's own answers.

Each limit is the largest gap that acceptable answers can make, so a calculator within tolerance never fails one.
"""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from conformance.data.answers import Block
from conformance.data.results import PropertyResult
from conformance.judge.cases import Judged
from conformance.standards import STANDARDS, Columns, Floats, Indexes, Operation, take
from conformance.standards.relations import Relation
from conformance.text import Text

REPETITION, MONOTONICITY, ORDER = "repetition", "monotonicity", "order"
PRODUCT = "product"
"""One case that is asked for each class of product. It is judged by its reference alone."""

Kind = Literal["round-trip", "consistency", "monotonicity", "repetition", "order"]

_REPEATS = Text("the same answer twice in a row", "тот же результат при повторе")
_MONOTONIC = Text("the answer moves the right way with each input", "результат монотонен по каждой входной величине")
_ANY_ORDER = Text("the same answer in another order", "тот же результат при другом порядке вызовов")


class Leg:
    """A property's block, with what the judge found at its cases; NaN where a case has no number."""

    def __init__(self, block: Block, judged: Judged, offset: int) -> None:
        self.block = block
        own = judged.subset(slice(*np.searchsorted(judged.place, [offset, offset + len(block)])))
        self.values, self.expected, self.reach = (np.full(len(block), np.nan) for _ in range(3))
        rows = own.place - offset
        self.values[rows], self.expected[rows], self.reach[rows] = own.values, own.expected, own.reach
        self.values = np.clip(self.values, -1e100, 1e100)

    @property
    def reach_from_planned(self) -> Floats:
        """Inputs that the calculator could not hold exactly move its answer too."""
        operation, block = self.block.operation, self.block
        reach = self.reach.copy()
        if block.held is not None:
            rows = np.isfinite(reach) & operation.admits(block.planned)
            reach[rows] += np.abs(operation.expected(take(block.planned, rows)) - self.expected[rows])
        return reach


def own_properties(judged: Judged, blocks: list[Block]) -> tuple[list[PropertyResult], dict[tuple[str, int], Leg]]:
    """One operation's properties, and its legs of the relations between operations, by relation and place."""
    results: list[PropertyResult] = []
    legs = {}
    offset = 0
    for block in blocks:
        if block.stage == "property" and block.label != PRODUCT:
            leg = Leg(block, judged, offset)
            name, _, place = block.label.partition("#")
            if place.isdecimal():
                legs[name, int(place)] = leg
            else:
                results += _paired(leg, judged)
        offset += len(block)
    return results, legs


def _paired(leg: Leg, judged: Judged) -> Iterator[PropertyResult]:
    block, operation = leg.block, judged.operation
    kind: Kind
    if block.label == ORDER and block.rows is not None and len(judged.place):
        # The planned cases come first, so a row of the plan is also a place.
        found = np.minimum(np.searchsorted(judged.place, block.rows), len(judged.place) - 1)
        earlier = np.where(judged.place[found] == block.rows, judged.values[found], np.nan)
        kind, statement, inputs, gap, limit = "order", _ANY_ORDER, block.inputs, leg.values - earlier, 2 * leg.reach
    else:
        first, second = slice(0, len(block) - 1, 2), slice(1, None, 2)
        inputs, gap = take(block.inputs, first), leg.values[second] - leg.values[first]
        limit = leg.reach[first] + leg.reach[second]
        kind, statement = "repetition", _REPEATS
        if block.label == MONOTONICITY:
            kind, statement = "monotonicity", _MONOTONIC
            gap = np.maximum(-gap * np.sign(leg.expected[second] - leg.expected[first]), 0)
            # The references here are the nearest acceptable ones, not the proper ones.
            limit = 2 * limit if operation.is_lookup else limit
    yield from _result(f"{operation.id}/{kind}", kind, statement, [operation], inputs, gap, limit)


def relation_results(standard: str, legs: dict[tuple[str, int], Leg]) -> Iterator[PropertyResult]:
    for relation in STANDARDS[standard].relations:
        asked = [legs[key] for place in range(len(relation.legs)) if (key := (relation.name, place)) in legs]
        if len(asked) == len(relation.legs):
            yield from _relation_result(standard, relation, asked)


def _relation_result(standard: str, relation: Relation, legs: list[Leg]) -> Iterator[PropertyResult]:
    points = [leg.block.rows for leg in legs if leg.block.rows is not None]
    if len(points) < len(legs):
        return
    # Not np.intersect1d, whose first call imports the masked arrays: a thirtieth of a quick run.
    common = np.array(sorted(set.intersection(*(set(rows.tolist()) for rows in points))), dtype=np.intp)
    places: list[Indexes] = [np.searchsorted(rows, common) for rows in points]
    inputs = take(legs[0].block.planned, places[0])
    with np.errstate(all="ignore"):
        gap = relation.gap(inputs, [leg.values[rows] for leg, rows in zip(legs, places, strict=True)])
    limit = relation.limit(inputs, [leg.reach_from_planned[rows] for leg, rows in zip(legs, places, strict=True)])
    operations = [leg.block.operation for leg in legs]
    yield from _result(f"{standard}/{relation.name}", relation.kind, relation.statement, operations, inputs, gap, limit)


def _result(
    identifier: str,
    kind: Kind,
    statement: Text,
    operations: list[Operation],
    inputs: Columns,
    gap: Floats,
    limit: Floats,
) -> Iterator[PropertyResult]:
    share = np.abs(gap) / limit
    known = np.isfinite(share)
    if not known.any():
        return
    worst = int(np.where(known, share, -1).argmax())
    failed = int((share[known] > 1 + 1e-6).sum())
    yield PropertyResult(
        id=identifier,
        standard=operations[0].standard,
        kind=kind,
        ops=list(dict.fromkeys(operation.name for operation in operations)),
        statement=statement,
        verdict="fail" if failed else "pass",
        cases=int(known.sum()),
        failed=failed,
        max_gap=float(abs(gap[worst])),
        limit=float(limit[worst]),
        unit=operations[-1].unit,
        inputs=operations[0].row(inputs, worst),
    )

"""A calculator of the catalogue, and the adapter through which the runner reaches it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from conformance.adapters.base import Adapter, Batch
from conformance.data.description import Description
from conformance.data.results import Cause
from conformance.selftest.plain import CRASHES, HANGS, PlainCalculator, nearest
from conformance.selftest.plain_successors import plain_calculator
from conformance.standards import Columns, Floats, Operation, Ranges, select_operations

EDITION_2010 = ("gost-8.602", "gost-8.599", "iso-9770")
EDITION_2004 = ("gost-8.610",)


@dataclass(frozen=True)
class Specimen:
    id: str
    description: str
    cause: Cause | None
    """What a person would call its fault. An honest calculator has none."""
    operations: tuple[Operation, ...]
    """All that it offers. A fault breaks the rules in each of them."""
    changes: Mapping[str, Any]
    """The constants and methods of the plain calculator that it replaces."""
    rounds: bool
    """It shows the digits that the standards print, and declares so."""
    ranges: Ranges

    def resolution(self, operation: Operation) -> float | None:
        return operation.printed_step if self.rounds else None


def specimen(
    name: str,
    cause: Cause | None,
    description: str,
    ops: str,
    standards: tuple[str, ...] = EDITION_2010,
    rounds: bool = False,
    ranges: Ranges | None = None,
    **changes: Any,
) -> Specimen:
    """`ops` has the operations' names with spaces between them; empty means all."""
    operations = tuple(select_operations(standards, ops.split()))
    return Specimen(name, description, cause, operations, changes, rounds, ranges or {})


class SpecimenAdapter(Adapter):
    """Answers a batch at once, in this process. A hang or a crash is reported without happening."""

    def __init__(self, specimen: Specimen) -> None:
        self._specimen = specimen
        self._operations = {operation.id: operation for operation in specimen.operations}
        self._calculators: dict[str, PlainCalculator] = {
            each.id: type("Changed", (plain_calculator(each.standard),), dict(specimen.changes))(each.standard)
            for each in specimen.operations
        }

    def describe(self) -> Description:
        supports: dict[str, list[str]] = {}
        for operation in self._specimen.operations:
            supports.setdefault(operation.standard, []).append(operation.name)
        return Description(
            name=self._specimen.id,
            supports=supports,
            resolution={op.name: step for op in self._specimen.operations if (step := self._specimen.resolution(op))},
            ranges=dict(self._specimen.ranges),
        )

    def answers(self, operation: Operation, inputs: Columns) -> Floats:
        values = self._calculators[operation.id].compute(operation.name, inputs)
        step = self._specimen.resolution(operation)
        return nearest(values, step) if step else values

    def ask(self, batch: Batch) -> None:
        values = self.answers(self._operations[f"{batch.standard}/{batch.op}"], batch.inputs)
        broken = np.flatnonzero((values == HANGS) | (values == CRASHES))
        end = int(broken[0]) if len(broken) else len(values)
        batch.answer_many(0, values[:end])
        for index in np.flatnonzero(np.isnan(values[:end])).tolist():
            batch.fail(index, "ValueError: out of range")
        if len(broken) and values[end] == HANGS:
            batch.timed_out(end, "No answer in time.")
        elif len(broken):
            batch.crashed(end, "The calculator ended.")

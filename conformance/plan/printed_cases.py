"""The printed values that an operation can compute, as columns."""

from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from conformance.standards import Columns, Floats, Indexes, Mask, Operation, concatenate, find_operation, length, take
from conformance.standards.printed import errata, printed_values

_ISOLATED = 3
"""An erratum of at most so many values is a slip in one place, not a pattern."""


@dataclass(frozen=True)
class PrintedCases:
    inputs: Columns
    value: Floats
    last_digit: Floats
    erratum: Indexes
    """A place in the standard's errata, or -1."""
    is_example: Mask
    is_isolated_erratum: Mask

    @cached_property
    def _sorted_keys(self) -> tuple[NDArray[np.uint64], Indexes]:
        keys = _keys(self.inputs)
        # Where one case is printed twice, the erratum is the entry to find.
        order = np.lexsort([self.erratum < 0, keys])
        return keys[order], order

    def find(self, inputs: Columns) -> Indexes:
        """For each case, its place among the printed values, or -1."""
        found = np.full(length(inputs), -1)
        if len(self.value):
            # The printed fragments are small, so most cases are ruled out by their range alone.
            near = [
                (inputs[name] > column.min() - 1) & (inputs[name] < column.max() + 1)
                for name, column in self.inputs.items()
            ]
            rows = np.flatnonzero(np.all(near, axis=0))
            wanted = _keys({name: inputs[name][rows] for name in self.inputs})
            keys, order = self._sorted_keys
            place = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            found[rows] = np.where(keys[place] == wanted, order[place], -1)
        return found


def _keys(inputs: Columns) -> NDArray[np.uint64]:
    key = np.uint64(0)
    for column in inputs.values():
        millionths = np.rint(np.clip(column, -1e12, 1e12) * 1e6).astype(np.int64).view(np.uint64)
        key = (key ^ millionths) * np.uint64(0x9E3779B97F4A7C15)  # type: ignore[assignment]
    return np.asarray(key)


def printed_cases(operation: Operation) -> PrintedCases:
    return _printed_cases(operation.standard, operation.name)


@cache
def _printed_cases(standard: str, op: str) -> PrintedCases:
    inputs, facts = _own(standard, op)
    parts = [(inputs, facts)]
    if shared := find_operation(standard, op).aims.shared_cells:
        cells, cell_facts = _own(standard, shared.op)
        in_tables = cell_facts["is_example"] == 0
        cells, cell_facts = take(cells, in_tables), take(cell_facts, in_tables)
        parts += [(derived, take(cell_facts, rows)) for rows, derived in shared.as_inputs(cells)]
    facts = concatenate([part for _, part in parts])
    return PrintedCases(
        inputs=concatenate([part for part, _ in parts]),
        value=facts["value"],
        last_digit=facts["last_digit"],
        erratum=facts["erratum"].astype(np.intp),
        is_example=facts["is_example"] > 0,
        is_isolated_erratum=facts["is_isolated"] > 0,
    )


@cache
def _own(standard: str, op: str) -> tuple[Columns, Columns]:
    places = {erratum.id: place for place, erratum in enumerate(errata(standard))}
    values = [value for value in printed_values(standard) if value.op == op]
    covered = Counter(value.erratum for value in values)
    inputs = {name: [value.inputs[name] for value in values] for name in find_operation(standard, op).input_names}
    facts: dict[str, list[float]] = {
        "value": [value.value for value in values],
        "last_digit": [value.last_digit for value in values],
        "erratum": [places.get(value.erratum or "", -1) for value in values],
        "is_example": [value.source.startswith("example") for value in values],
        "is_isolated": [value.erratum is not None and covered[value.erratum] <= _ISOLATED for value in values],
    }
    return _columns(inputs), _columns(facts)


def _columns(lists: dict[str, list[float]]) -> Columns:
    return {name: np.array(column, dtype=np.float64) for name, column in lists.items()}

"""The values against which an answer may be measured: one for a formula, several where a table procedure rounds."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from conformance.plan.printed_cases import printed_cases
from conformance.standards import Columns, Floats, Indexes, Operation, find_operation
from reference_impl.lookup import round_half_up


@dataclass(frozen=True)
class References:
    acceptable: list[Floats]
    """The first is the reference proper."""
    misprinted: list[tuple[Floats, Indexes]]
    """What following the print would give, and the erratum's place in the register, which is -1 where there is none."""
    cell: Columns | None = None
    """The node of the table that each case reads."""


def references(
    operation: Operation, inputs: Columns, printed_table: bool, tolerance: float | None = None
) -> References:
    """With `printed_table`, whole tables that disagree with the formulas are taken as printed (rule 5)."""
    inputs = operation.meant(inputs)
    misprinted = [_as_printed(operation, inputs)]
    if operation.procedures is None:
        return References([operation.expected(inputs)], misprinted)
    acceptable = []
    procedures = operation.procedures(inputs, printed_table)
    for procedure in procedures:
        cells = [(find_operation(operation.standard, cell.op), cell) for cell in procedure.cells]
        readings = [
            _readings(table, cell.unrounded, tolerance if table == operation else None) for table, cell in cells
        ]
        acceptable += [procedure.finish(*values) for values in product(*readings)]
        for place, (table, cell) in enumerate(cells):
            value, erratum = _as_printed(table, cell.node)
            if (erratum >= 0).any():
                others = [*readings[:place], [value], *readings[place + 1 :]]
                misprinted += [(procedure.finish(*values), erratum) for values in product(*others)]
    return References(acceptable, misprinted, next((cell.node for cell in procedures[0].cells), None))


def _as_printed(operation: Operation, inputs: Columns) -> tuple[Floats, Indexes]:
    printed = printed_cases(operation)
    place = printed.find(inputs)
    # The place -1 reads the entry appended for cases that are not printed.
    return np.append(printed.value, np.nan)[place], np.append(printed.erratum, -1)[place]


def _readings(table: Operation, unrounded: Floats, tolerance: float | None) -> list[Floats]:
    """Rule 4: a cell's rounded value, then its neighbour where the boundary between them is within tolerance."""
    step = table.printed_step
    rounded = round_half_up(unrounded, step)
    away = unrounded - rounded
    near = step / 2 - np.abs(away) <= table.allowance(unrounded, tolerance)
    return [rounded, np.where(near, round_half_up(rounded + np.copysign(step, away), step), rounded)]

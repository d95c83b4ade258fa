"""The values against which an answer may be measured: one for a formula, several where a table procedure rounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from conformance.judge import whole_tables
from conformance.plan.printed_cases import printed_cases
from conformance.standards import Columns, Floats, Indexes, Operation, find_operation, take
from reference_impl import bands, core, gost_8_602, gost_8_610, iso_9770, lookup


@dataclass(frozen=True)
class _Cell:
    """The table entry that each case reads."""

    table: Operation
    """The operation that returns such an entry."""
    node: Columns
    unrounded: Floats

    def readings(self, tolerance: float | None) -> list[Floats]:
        """Rule 4: the rounded value, then its neighbour where the boundary between them is within tolerance."""
        step = self.table.printed_step
        rounded = lookup.round_half_up(self.unrounded, step)
        away = self.unrounded - rounded
        near = step / 2 - np.abs(away) <= self.table.allowance(self.unrounded, tolerance)
        return [rounded, np.where(near, lookup.round_half_up(rounded + np.copysign(step, away), step), rounded)]


@dataclass(frozen=True)
class _Procedure:
    cells: list[_Cell]
    finish: Callable[..., Floats]
    """From the cells' values to the result."""


@dataclass(frozen=True)
class References:
    acceptable: list[Floats]
    """The first is the reference proper."""
    misprinted: list[tuple[Floats, Indexes]]
    """What following the print would give, and the erratum's place in the register, which is -1 where there is none."""


def references(
    operation: Operation, inputs: Columns, printed_table: bool, tolerance: float | None = None
) -> References:
    """With `printed_table`, whole tables that disagree with the formulas are taken as printed (rule 5)."""
    inputs = operation.meant(inputs)
    misprinted = [_as_printed(operation, inputs)]
    if not operation.is_lookup:
        return References([operation.expected(inputs)], misprinted)
    acceptable = []
    for procedure in _PROCEDURES[operation.name](operation, inputs, printed_table):
        readings = [cell.readings(tolerance if cell.table == operation else None) for cell in procedure.cells]
        acceptable += [procedure.finish(*values) for values in product(*readings)]
        for place, cell in enumerate(procedure.cells):
            value, erratum = _as_printed(cell.table, cell.node)
            if (erratum >= 0).any():
                others = [*readings[:place], [value], *readings[place + 1 :]]
                misprinted += [(procedure.finish(*values), erratum) for values in product(*others)]
    return References(acceptable, misprinted)


def _as_printed(operation: Operation, inputs: Columns) -> tuple[Floats, Indexes]:
    printed = printed_cases(operation)
    place = printed.find(inputs)
    # The place -1 reads the entry appended for cases that are not printed.
    return np.append(printed.value, np.nan)[place], np.append(printed.erratum, -1)[place]


def _density(operation: Operation, inputs: Columns, printed_table: bool) -> list[_Procedure]:
    table, rho, t = inputs["table"], inputs["rho"], inputs["t"]
    edition = gost_8_602 if operation.standard == "gost-8.602" else gost_8_610
    compute = whole_tables.printed_density_cell if printed_table else edition.unrounded_cell
    upper = {"table": table, "rho": lookup.node_density(rho), "t": lookup.node_temperature(t)}
    cells = [_Cell(operation, upper, np.asarray(compute(**upper)))]
    # The text does not say which way a density that ends in .5 goes.
    lower = upper | {"rho": lookup.node_density(rho, tie_up=False)}
    tied = lower["rho"] != upper["rho"]
    if tied.any():
        unrounded = cells[0].unrounded.copy()
        unrounded[tied] = compute(**take(lower, tied))
        cells.append(_Cell(operation, lower, unrounded))
    finish = partial(lookup.density_from_cell, table=table, rho=rho, t=t)
    return [_Procedure([cell], partial(finish, node_rho=cell.node["rho"])) for cell in cells]


def _band(standard: str, op: str, rho: Floats, t: Floats, printed_table: bool) -> _Cell:
    if op == "table_expansion":
        unrounded = bands.unrounded_coefficient(core.expansion, rho, t)
    elif printed_table:
        unrounded = whole_tables.printed_b2(rho, t)
    else:
        unrounded = bands.unrounded_coefficient(core.compressibility, rho, t)
    return _Cell(find_operation(standard, op), {"rho": lookup.band_middle(rho), "t": lookup.band_middle(t)}, unrounded)


def _coefficient(operation: Operation, inputs: Columns, printed_table: bool) -> list[_Procedure]:
    cell = _band(operation.standard, operation.name, inputs["rho"], inputs["t"], printed_table)
    return [_Procedure([cell], np.asarray)]


def _convert(operation: Operation, inputs: Columns, printed_table: bool) -> list[_Procedure]:
    cells = [
        _band(operation.standard, op, inputs["rho"], inputs["t1"], printed_table)
        for op in ("table_expansion", "table_compressibility")
    ]
    return [_Procedure(cells, partial(core.linear_step, *(inputs[name] for name in operation.input_names)))]


def _factor_cell(operation: Operation, inputs: Columns) -> _Cell:
    node = {"rho15": lookup.iso_node_density(inputs["rho15"]), "t": lookup.iso_node_temperature(inputs["t"])}
    table = find_operation(operation.standard, "compressibility_factor")
    return _Cell(table, node, np.asarray(iso_9770.unrounded_factor(**node)))


def _factor(operation: Operation, inputs: Columns, _: bool) -> list[_Procedure]:
    return [_Procedure([_factor_cell(operation, inputs)], np.asarray)]


def _volume(operation: Operation, inputs: Columns, _: bool) -> list[_Procedure]:
    finish = partial(core.equilibrium_volume, inputs["volume"], p_kpa=inputs["p_kpa"], pe_kpa=inputs["pe_kpa"])
    return [_Procedure([_factor_cell(operation, inputs)], finish)]


_PROCEDURES: dict[str, Callable[[Operation, Columns, bool], list[_Procedure]]] = {
    "table_density": _density,
    "table_expansion": _coefficient,
    "table_compressibility": _coefficient,
    "table_convert": _convert,
    "compressibility_factor": _factor,
    "equilibrium_volume": _volume,
}

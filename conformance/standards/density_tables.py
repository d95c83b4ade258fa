"""Tables B.1 to B.10, which GOST 8.602 and GOST R 8.610 share: their look-ups, nodes, readings and steps."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from conformance.standards import inputs as i
from conformance.standards.aims import Aims, SharedCells, Trap
from conformance.standards.columns import Columns, Floats, Mask, Ranges, constant, mesh, take
from conformance.standards.density_formulas import BETA, DENSITY, GAMMA, SECOND_STATE_TRAPS, FormulaWorking
from conformance.standards.density_formulas import operations as formula_operations
from conformance.standards.model import UNITS, Definer, Input, Operation
from conformance.standards.readings import Cell, DisputedTable, Procedure
from conformance.standards.working import rounded, step_of
from conformance.text import Text
from reference_impl import Table, bands, core, lookup
from reference_impl.arrays import Values
from reference_impl.edition import ROUTES

SUBJECT = Text("Density of oil. Conversion tables", "Плотность нефти. Таблицы пересчёта")
_BAND_TITLES = {"B.1": "коэффициент объёмного расширения × 1000, 1/°C", "B.2": "коэффициент сжимаемости × 1000, 1/МПа"}
UnroundedCell = Callable[..., Values]

_TABLE = Input(
    "table",
    Text("table number, B.3 to B.10", "номер таблицы, В.3–В.10"),
    "choice",
    3,
    10,
    0,
    choices=(*range(3, 11),),
    prefixes="BВ",
    symbol="№",
)
_TABLE_RHO = replace(i.RHO, meaning=Text("density or reading", "плотность или показание ареометра"), on_grid=True)
_TABLE_T = replace(i.T, on_grid=True)
_BAND_RHO = replace(i.RHO, meaning=Text("density at t", "плотность при t"), band=5)
_BAND_RHO1 = replace(i.RHO1, band=5)
# The tables' last band ends at 99.99 °C.
_BAND_T = replace(i.T, high=99.99, band=5)
_BAND_T1 = replace(i.T1, high=99.99, band=5)

_BAND_TRAPS: tuple[Trap, ...] = (
    {"density": 825, "t": 47.3},
    {"t": 20, "density": 771.4},
    {"density": 789.99, "t": 86.2},
    {"t": 64.99, "density": 762.8},
    {"t": 15},
    {"density": 827.3, "t": 28.5},
)
_GRID_TRAPS: tuple[Trap, ...] = ({"t": 32.2}, {"t": 15}, {"t": 20}, {"t": 62.6}, {"density": 770.5, "t": 88.1})

# With these constants of ASTM D1250-80 for gasoline, ρ15 gives all 60 printed cells of B.2.
_GASOLINE_K0, _GASOLINE_K1 = 346.4228, 0.4388
_B2 = DisputedTable(
    Text("B.2", "В.2"),
    Text(
        "Judged against table B.2 as printed, which disagrees with the formulas; "
        "beyond the printed fragment it is inferred.",
        "Оценено по напечатанной таблице В.2, которая расходится с формулами; "
        "вне напечатанного фрагмента она восстановлена расчётом.",
    ),
)


def operations(
    define: Definer, printed_cell: UnroundedCell | None = None, disputed: DisputedTable | None = None
) -> list[Operation]:
    """The formulas' operations, aimed at the tables that they compute, and then the look-ups.

    `printed_cell` is what the `disputed` ones among B.3 to B.10 were computed from.
    """
    cell = define.reference.unrounded_cell
    grid = Aims(
        _GRID_TRAPS,
        table_nodes=partial(_grid_nodes, "table_density"),
        at_telling_cells=partial(_at_telling_cells, cell),
    )
    band = Aims(_BAND_TRAPS, table_nodes=_band_nodes)
    step = Aims(
        _BAND_TRAPS + SECOND_STATE_TRAPS,
        table_nodes=_step_nodes,
        without_disputed_table=_without_pressure_step,
        has_one_reading=_has_one_expansion,
    )
    lookups = [
        define("table_density", Text("Density from tables B.3–B.10", "Плотность по таблицам В.3–В.10"),
               (_TABLE, _TABLE_RHO, _TABLE_T), DENSITY, aims=grid,
               procedures=partial(_density, cell, printed_cell or cell), disputed_table=disputed),
        define("table_expansion", Text("βt from table B.1", "βt по таблице В.1"),
               (_BAND_RHO, _BAND_T), BETA, aims=band,
               procedures=partial(_coefficient, "table_expansion")),
        define("table_compressibility", Text("γt from table B.2", "γt по таблице В.2"),
               (_BAND_RHO, _BAND_T), GAMMA, aims=band,
               procedures=partial(_coefficient, "table_compressibility"), disputed_table=_B2),
        define("table_convert", Text("Formula (8) with tables B.1 and B.2", "Формула (8) с таблицами В.1 и В.2"),
               (_BAND_RHO1, _BAND_T1, i.P1, i.T2_NEAR, i.P2_NEAR), DENSITY, aims=step,
               procedures=_convert, disputed_table=_B2),
    ]  # fmt: skip
    return [*map(_aimed_at_cells, formula_operations(define)), *(replace(item, is_lookup=True) for item in lookups)]


def _aimed_at_cells(operation: Operation) -> Operation:
    shared = SharedCells("table_density", partial(_shared_cells, operation.name))
    aims = replace(operation.aims, table_nodes=partial(_grid_nodes, operation.name), shared_cells=shared)
    return replace(operation, aims=aims)


def _through(operation: str, table: int, rho: Floats, t: Floats) -> Columns | None:
    """Cells of one of tables B.3 to B.10 as inputs of this operation, if it computes that table."""
    route = ROUTES[table]

    def fixed(value: float | None) -> Floats:
        return t if value is None else np.full(len(t), float(value))

    if operation == "table_density":
        return {"table": fixed(table), "rho": rho, "t": t}
    if route.t_cal:
        computes = operation == f"hydrometer_to_{route.t_to}"
        return {"reading": rho, "t": t, "t_cal": fixed(route.t_cal)} if computes else None
    if operation == "convert":
        return {"rho": rho, "t1": fixed(route.t_from), "p1": fixed(0), "t2": fixed(route.t_to), "p2": fixed(0)}
    direct, density = {
        7: ("density_from_20", "rho20"),
        8: ("density_at", "rho15"),
        9: ("density_to_20", "rho"),
        10: ("density_to_15", "rho"),
    }[table]
    return {density: rho, "t": t, "p": fixed(0)} if operation == direct else None


def _shared_cells(op: str, cells: Columns) -> Iterator[tuple[Mask, Columns]]:
    for table in ROUTES:
        rows = cells["table"] == table
        if cases := _through(op, table, cells["rho"][rows], cells["t"][rows]):
            yield rows, cases


def _grid_nodes(op: str) -> list[Columns]:
    nodes = mesh(rho=lookup.grid(i.RHO.low, i.RHO.high, 1), t=lookup.grid(i.T.low, i.T.high, lookup.TEMPERATURE_STEP))
    return [cases for table in ROUTES if (cases := _through(op, table, **nodes))]


def _band_nodes() -> list[Columns]:
    width = lookup.BAND_WIDTH
    return [mesh(**{item.name: np.arange(item.low, item.high, width) + width / 2 for item in (_BAND_RHO, _BAND_T)})]


def _step_nodes() -> list[Columns]:
    [nodes] = _band_nodes()
    rho, t = nodes.values()
    return [
        {"rho": rho, "t1": t, "p1": constant(nodes, 0), "t2": np.where(t < 50, t + 5, t - 5), "p2": constant(nodes, 5)}
    ]


def _at_telling_cells(
    cell: UnroundedCell, cases: Columns, fitted: Callable[[Columns], Columns], ranges: Ranges
) -> Columns:
    """Between rows, and in a nearby column whose cell shows the least error as another digit."""
    cases = fitted(cases | {"t": lookup.node_temperature(cases["t"]) - 0.1})
    rho = np.clip(cases["rho"][:, np.newaxis] + np.arange(-6, 7), *ranges["rho"])
    table, row = cases["table"][:, np.newaxis], lookup.node_temperature(cases["t"])[:, np.newaxis]
    cells = np.asarray(cell(table, lookup.node_density(rho), row))
    turn = np.arange(len(rho))
    side = np.where(turn % 2 == turn // 8 % 2, 1, -1)[:, np.newaxis]
    excess = np.mod(side * cells - DENSITY.tolerance - DENSITY.printed_step / 2, DENSITY.printed_step)
    return cases | {"rho": rho[turn, np.argmin(np.round(excess, 7), axis=1)]}


def _without_pressure_step(cases: Columns) -> Columns:
    return cases | {"p2": cases["p1"]}


def _has_one_expansion(cases: Columns) -> Mask:
    """Where B.1 may be rounded either way, the other reading would take a case away from its boundary."""
    steps = bands.unrounded_coefficient(core.expansion, cases["rho"], cases["t1"]) / bands.PRINTED_STEP
    return np.asarray(np.abs(steps % 1 - 0.5) > 1.1 * (steps * (BETA.tolerance / 100)))


def _printed_b2(rho: Floats, t: Floats) -> Floats:
    """A band's γ in table B.2 as printed, before rounding."""
    observed, middle_t = lookup.band_middle(rho), lookup.band_middle(t)
    rho15 = observed
    for _ in range(20):
        rho15 = observed / core.temperature_factor((_GASOLINE_K0 + _GASOLINE_K1 * rho15) / rho15**2, middle_t)
    return core.compressibility(rho15, middle_t)


def _density(cell: UnroundedCell, printed_cell: UnroundedCell, inputs: Columns, as_printed: bool) -> list[Procedure]:
    table, rho, t = inputs["table"], inputs["rho"], inputs["t"]
    compute = printed_cell if as_printed else cell
    upper = {"table": table, "rho": lookup.node_density(rho), "t": lookup.node_temperature(t)}
    cells = [Cell("table_density", upper, np.asarray(compute(**upper)))]
    # The text does not say which way a density that ends in .5 goes.
    lower = upper | {"rho": lookup.node_density(rho, tie_up=False)}
    tied = lower["rho"] != upper["rho"]
    if tied.any():
        unrounded = cells[0].unrounded.copy()
        unrounded[tied] = compute(**take(lower, tied))
        cells.append(Cell("table_density", lower, unrounded))
    finish = partial(lookup.density_from_cell, table=table, rho=rho, t=t)
    return [Procedure([read], partial(finish, node_rho=read.node["rho"])) for read in cells]


def _band(op: str, rho: Floats, t: Floats, as_printed: bool) -> Cell:
    if op == "table_expansion":
        unrounded = bands.unrounded_coefficient(core.expansion, rho, t)
    else:
        unrounded = _printed_b2(rho, t) if as_printed else bands.unrounded_coefficient(core.compressibility, rho, t)
    return Cell(op, {"rho": lookup.band_middle(rho), "t": lookup.band_middle(t)}, unrounded)


def _coefficient(op: str, inputs: Columns, as_printed: bool) -> list[Procedure]:
    return [Procedure([_band(op, inputs["rho"], inputs["t"], as_printed)], np.asarray)]


def _convert(inputs: Columns, as_printed: bool) -> list[Procedure]:
    cells = [_band(op, inputs["rho"], inputs["t1"], as_printed) for op in ("table_expansion", "table_compressibility")]
    return [Procedure(cells, partial(core.linear_step, *(inputs[name] for name in ("rho", "t1", "p1", "t2", "p2"))))]


def _from_table(number: float, step: float) -> Text:
    return rounded(Text("table B.{n}: that", "таблица В.{n}: то же").format(n=number), step)


class TableWorking(FormulaWorking):
    cell_step: int
    offset_step: int
    """The steps of A.2 that read the cell, and that add the density's offset from its column."""

    def table_density(self, table: float, rho: float, t: float) -> float:
        step, unit = partial(step_of, "A.2"), UNITS["density"]
        how = Text("t rounded up to 0.2", "t с округлением вверх до 0,2")
        row = self.note(step(1), Text("row", "строка"), how, lookup.node_temperature(t), UNITS["temperature"])
        how = Text("density rounded to 1", "плотность с округлением до 1")
        column = self.note(step(2), Text("column", "столбец"), how, lookup.node_density(rho), unit)
        t_cal, t_from, t_to = ROUTES[int(table)]
        value = self.hydrometer_density(column, row, t_cal) if t_cal else column
        if t_from != 15:
            value = self.density_to_15(value, t_from or row, 0)
        if t_to != 15:
            value = self.density_at(value, t_to or row, 0)
        cell = float(lookup.round_half_up(value, 0.1))
        self.note(step(self.cell_step), Text("cell", "ячейка"), _from_table(table, 0.1), cell, unit)
        how = Text("density − column", "плотность − столбец")
        self.note(step(self.offset_step), Text("offset", "разность"), how, round(rho - column, 10), unit)
        how = Text("if t was rounded up", "если t округлена вверх")
        self.note(step(5), Text("allowance", "поправка"), how, lookup.temperature_allowance(table, t), unit)
        how = Text("cell + offset + allowance", "ячейка + разность + поправка")
        return self.note("A.2", "ρ", how, lookup.density_from_cell(cell, table, rho, t, column), unit)

    def _band(self, rho: float, t: float) -> tuple[float, float]:
        """ρ15 and t at the middle of the band."""
        how = Text("middle of the density's band", "середина интервала плотности")
        rho = self.note("A.1", "ρ", how, lookup.band_middle(rho), UNITS["density"])
        how = Text("middle of the temperature's band", "середина интервала температуры")
        t = self.note("A.1", "t", how, lookup.band_middle(t), UNITS["temperature"])
        return self.density_to_15(rho, t, 0), t

    def _expansion_cell(self, rho15: float, t: float) -> float:
        cell = lookup.round_half_up(self.expansion(rho15, t), bands.PRINTED_STEP)
        return self.note("A.1", "βt", _from_table(1, bands.PRINTED_STEP), cell, UNITS["expansion"])

    def _compressibility_cell(self, rho15: float, t: float) -> float:
        cell = lookup.round_half_up(self.compressibility(rho15, t), bands.PRINTED_STEP)
        errata = Text(" (for the print, see the errata)", " (о напечатанной таблице см. перечень опечаток)")
        return self.note("A.1", "γt", _from_table(2, bands.PRINTED_STEP) + errata, cell, UNITS["compressibility"])

    def table_expansion(self, rho: float, t: float) -> float:
        return self._expansion_cell(*self._band(rho, t))

    def table_compressibility(self, rho: float, t: float) -> float:
        return self._compressibility_cell(*self._band(rho, t))

    def table_convert(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        band = self._band(rho, t1)
        return self._linear_step(rho, t1, p1, t2, p2, self._expansion_cell(*band), self._compressibility_cell(*band))


def table_title(table: Table) -> Text:
    if table.name in _BAND_TITLES:
        return Text(table.title, _BAND_TITLES[table.name])
    t_cal, t_from, t_to = ROUTES[int(table.name.removeprefix("B."))]
    given = f"показаний ареометра, градуированного при {t_cal} °C," if t_cal else "плотности"
    return Text(table.title, f"пересчёт {given} при {t_from or 't'} °C в плотность при {t_to or 't'} °C, кг/м³")

"""Every operation that oilcert checks. Plans, help, sheets, templates and docs derive from these rows."""

from collections.abc import Iterable
from types import ModuleType
from typing import NamedTuple

from conformance.errors import OilcertError, suggest
from conformance.standards import inputs as i
from conformance.standards.model import Input, Operation, Quantity, Standard
from conformance.text import Text
from reference_impl import gost_8_599, gost_8_602, gost_8_610, iso_9770

_DENSITY_TABLES = Text("Density of oil. Conversion tables", "Плотность нефти. Таблицы пересчёта")
STANDARDS = {
    standard.id: standard
    for standard in (
        Standard("gost-8.602", Text("GOST 8.602-2010", "ГОСТ 8.602-2010"), _DENSITY_TABLES),
        Standard("gost-8.610", Text("GOST R 8.610-2004", "ГОСТ Р 8.610-2004"), _DENSITY_TABLES),
        Standard(
            "gost-8.599",
            Text("GOST R 8.599-2003", "ГОСТ Р 8.599-2003"),
            Text(
                "Density and volume of oil. Conversion factors for density and mass",
                "Плотность и объём нефти. Таблицы коэффициентов пересчёта плотности и массы",
            ),
        ),
        Standard(
            "iso-9770",
            Text("ISO 9770:1989", "ИСО 9770:1989"),
            Text("Compressibility factors for hydrocarbons", "Коэффициенты сжимаемости углеводородов"),
        ),
    )
}


class _Result(NamedTuple):
    quantity: Quantity
    tolerance: float
    relative: bool
    printed_step: float


class _Row(NamedTuple):
    name: str
    meaning: Text
    inputs: tuple[Input, ...]
    result: _Result
    clauses: tuple[str, ...]
    """One for each standard that has the row."""
    is_lookup: bool = False


_DENSITY = _Result("density", 0.01, False, 0.1)
_BETA = _Result("expansion", 0.01, True, 1e-6)
_GAMMA = _Result("compressibility", 0.01, True, 1e-6)
_HYDROMETER = (i.READING, i.T, i.T_CAL)

# fmt: off
_DENSITY_ROWS = (
    _Row("density_at", Text("Density at t and p from ρ15", "Плотность при t и p по ρ15"),
         (i.RHO15, i.T, i.P), _DENSITY, ("4.1 (1)", "4.1 (1)")),
    _Row("density_to_15", Text("Density reduced to 15 °C", "Приведение плотности к 15 °C"),
         (i.RHO, i.T, i.P), _DENSITY, ("4.5", "4.5")),
    _Row("density_to_20", Text("Density reduced to 20 °C", "Приведение плотности к 20 °C"),
         (i.RHO, i.T, i.P), _DENSITY, ("4.5, 4.1 (1)", "4.5, 4.2 (4)")),
    _Row("density_from_20", Text("Density at t and p from ρ20", "Плотность при t и p по ρ20"),
         (i.RHO20, i.T, i.P), _DENSITY, ("4.5, 4.1 (1)", "4.5, 4.1 (1)")),
    _Row("convert", Text("Density at t2 and p2, by way of ρ15", "Пересчёт плотности к t2 и p2 через ρ15"),
         (i.RHO1, i.T1, i.P1, i.T2, i.P2), _DENSITY, ("4.5, 4.1 (1)", "4.5, 4.1 (1)")),
    _Row("convert_linear", Text("Density at t2 and p2 by formula (8)", "Пересчёт плотности по формуле (8)"),
         (i.RHO1, i.T1, i.P1, i.T2_NEAR, i.P2_NEAR), _DENSITY, ("4.7 (8)", "4.5 (8)")),
    _Row("expansion", Text("Expansion coefficient βt", "Коэффициент объёмного расширения βt"),
         (i.RHO15, i.T), _BETA, ("4.4 (4)", "4.3 (6)")),
    _Row("compressibility", Text("Compressibility coefficient γt", "Коэффициент сжимаемости γt"),
         (i.RHO15, i.T), _GAMMA, ("4.3 (3)", "4.4 (7)")),
    _Row("hydrometer_density", Text("Density at t from a hydrometer", "Плотность при t по ареометру"),
         _HYDROMETER, _DENSITY, ("4.6 (5)–(7)", "4.6 (10)–(12)")),
    _Row("hydrometer_to_15", Text("Density at 15 °C from a hydrometer", "Плотность при 15 °C по ареометру"),
         _HYDROMETER, _DENSITY, ("4.6, 4.5", "4.6, 4.5")),
    _Row("hydrometer_to_20", Text("Density at 20 °C from a hydrometer", "Плотность при 20 °C по ареометру"),
         _HYDROMETER, _DENSITY, ("4.6, 4.5", "4.6, 4.5")),
    _Row("table_density", Text("Density from tables B.3–B.10", "Плотность по таблицам В.3–В.10"),
         (i.TABLE, i.TABLE_RHO, i.TABLE_T), _DENSITY, ("A.2", "A.2"), True),
    _Row("table_expansion", Text("βt from table B.1", "βt по таблице В.1"),
         (i.BAND_RHO, i.BAND_T), _BETA, ("A.1", "A.1"), True),
    _Row("table_compressibility", Text("γt from table B.2", "γt по таблице В.2"),
         (i.BAND_RHO, i.BAND_T), _GAMMA, ("A.1", "A.1"), True),
    _Row("table_convert", Text("Formula (8) with tables B.1 and B.2", "Формула (8) с таблицами В.1 и В.2"),
         (i.BAND_RHO1, i.BAND_T1, i.P1, i.T2_NEAR, i.P2_NEAR), _DENSITY, ("A.3", "4.5 (8), A.1"), True),
)

_MASS_ROWS = (
    _Row("density_20_to_15", Text("Density at 15 °C from ρ20", "Плотность при 15 °C по ρ20"),
         (i.RHO20,), _Result("density", 0.01, False, 0.01), ("3.3 (2)",)),
    _Row("relative_density", Text("Relative density ρ60/60", "Относительная плотность ρ60/60"),
         (i.RHO20,), _Result("relative_density", 0.00001, False, 0.00001), ("3.3 (5)",)),
    _Row("api_gravity", Text("API gravity", "Плотность в градусах API"),
         (i.RHO20,), _Result("api", 0.01, False, 0.01), ("3.3 (7)",)),
    _Row("barrels_per_tonne", Text("Barrels per tonne, K", "Коэффициент пересчёта тонн в баррели K"),
         (i.RHO20,), _Result("barrels_per_tonne", 0.01, True, 0.0001), ("3.3 (9)",)),
    _Row("barrels", Text("Barrels at 60 °F from mass", "Объём в баррелях при 60 °F по массе"),
         (i.RHO20, i.MASS), _Result("barrels", 0.01, True, 0.01), ("3.3 (8)",)),
    _Row("celsius", Text("Degrees Celsius from Fahrenheit", "Перевод температуры из °F в °C"),
         (i.T_F,), _Result("temperature", 0.01, False, 0.1), ("3.3 (1)",)),
)

_ISO_ROWS = (
    _Row("compressibility_factor", Text("Compressibility factor F", "Коэффициент сжимаемости F"),
         (i.ISO_RHO15, i.ISO_T), _Result("compressibility_kpa", 0.01, True, 1e-9), ("11.2.1.5.2M",), True),
    _Row("equilibrium_volume", Text("Volume at equilibrium pressure", "Объём при равновесном давлении"),
         (i.VOLUME, i.ISO_RHO15, i.ISO_T, i.P_KPA, i.PE_KPA), _Result("volume", 0.01, True, 0.1), ("11.2.1.4M",), True),
)
# fmt: on


def _operations(
    standard: str, module: ModuleType, rows: Iterable[_Row], edition: int = 0, borrowed: bool = False
) -> list[Operation]:
    return [
        Operation(
            standard=standard,
            name=row.name,
            meaning=row.meaning,
            inputs=row.inputs,
            result=row.result.quantity,
            tolerance=row.result.tolerance,
            relative=row.result.relative,
            borrowed_tolerance=borrowed,
            printed_step=row.result.printed_step,
            clause=Text.verbatim(row.clauses[edition]),
            reference=getattr(module, row.name),
            is_lookup=row.is_lookup,
        )
        for row in rows
    ]


OPERATIONS: tuple[Operation, ...] = (
    *_operations("gost-8.602", gost_8_602, _DENSITY_ROWS),
    *_operations("gost-8.610", gost_8_610, _DENSITY_ROWS, edition=1),
    *_operations("gost-8.599", gost_8_599, _MASS_ROWS, borrowed=True),
    *_operations("iso-9770", iso_9770, _ISO_ROWS, borrowed=True),
)


def operations_of(standard: str) -> dict[str, Operation]:
    """A standard's operations by name. A wrong name is refused with the nearest right one."""
    if standard not in STANDARDS:
        raise OilcertError(f'There is no standard "{standard}". {suggest(standard, STANDARDS)}')
    return {operation.name: operation for operation in OPERATIONS if operation.standard == standard}


def find_operation(standard: str, name: str) -> Operation:
    known = operations_of(standard)
    if name not in known:
        raise OilcertError(f'{standard} has no operation "{name}". {suggest(name, known)}')
    return known[name]


def select_operations(standards: Iterable[str] = (), names: Iterable[str] = ()) -> list[Operation]:
    """The operations that `--standard` and `--op` name, in catalogue order; an empty selector means all."""
    wanted = {standard: operations_of(standard) for standard in standards}
    pool = [operation for operation in OPERATIONS if not wanted or operation.standard in wanted]
    chosen = list(names)
    known = dict.fromkeys(operation.name for operation in pool)
    for name in chosen:
        if name not in known:
            raise OilcertError(
                f'There is no operation "{name}" in {", ".join(wanted or STANDARDS)}. {suggest(name, known)}'
            )
    return [operation for operation in pool if not chosen or operation.name in chosen]

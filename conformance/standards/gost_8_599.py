"""GOST R 8.599-2003: from the density at 20 °C and the mass to °API and barrels."""

from dataclasses import replace
from functools import partial

import numpy as np

from conformance.standards import inputs as i
from conformance.standards.aims import Aims, Trap
from conformance.standards.columns import Columns, Floats, constant
from conformance.standards.gost_8_602 import STANDARD as GOST_8_602
from conformance.standards.model import UNITS, Definer, Input, Result, Standard
from conformance.standards.relations import Leg, Relation, same_case
from conformance.standards.working import Working, formula
from conformance.text import Text
from reference_impl import core, gost_8_599, lookup

_MASS = Input("mass", Text("mass", "масса"), "mass", 1, 1_000_000, decimals=3, landmarks=(1000,), symbol="M")
_T_F = Input(
    "t_f", Text("temperature", "температура"), "fahrenheit", -22, 212, landmarks=(0, 32, 59, 60, 68), symbol="tF"
)

# d(°API)/d(ρ60/60) = 141.5 / ρ60/60², at the lightest oil.
_API_SLOPE = 141.5 / 0.76**2
_MASS_TRAPS: tuple[Trap, ...] = tuple({"density": rho20} for rho20 in (766.2, 766.25, 770.2, 783.8, 834.8, 800, 900))
_FAHRENHEIT_TRAPS: tuple[Trap, ...] = tuple({"t_f": t_f} for t_f in (60, 32, 0, 59, 68, -0.5, 31.5))
_CLAUSES = {
    "density_20_to_15": "3.3 (2)", "relative_density": "3.3 (5)", "api_gravity": "3.3 (7)",
    "barrels_per_tonne": "3.3 (9)", "barrels": "3.3 (8)", "celsius": "3.3 (1)",
}  # fmt: skip


def _nodes(**others: float) -> list[Columns]:
    rows = {"rho20": lookup.grid(i.RHO20.low, i.RHO20.high, 0.1)}
    return [rows | {name: constant(rows, value) for name, value in others.items()}]


def _relative_at_20(cases: Columns) -> Floats:
    return cases["rho20"] / gost_8_599.WATER_AT_60F


def _barrels_at_20(cases: Columns) -> Floats:
    return 1000 / (gost_8_599.CUBIC_METRES_PER_BARREL * cases["rho20"])


_AIMS = Aims(_MASS_TRAPS, core.density_at, _nodes)
define = Definer("gost-8.599", gost_8_599, _CLAUSES, borrowed_from=GOST_8_602.title)
_OPERATIONS = (
    define("density_20_to_15", Text("Density at 15 °C from ρ20", "Плотность при 15 °C по ρ20"),
           (i.RHO20,), Result("density", 0.01, False, 0.01), aims=_AIMS,
           symbol="ρ15", short_name=Text("ρ15 from ρ20", "ρ15 по ρ20")),
    define("relative_density", Text("Relative density ρ60/60", "Относительная плотность ρ60/60"),
           (i.RHO20,), Result("relative_density", 0.00001, False, 0.00001), aims=_AIMS,
           symbol="ρ60/60", short_name=Text("relative density", "относительная плотность"),
           uncorrected=_relative_at_20,
           tolerance_note=Text("That of ρ60/60 is 0.01 kg/m³ in other units.", "Допуск ρ60/60 отвечает 0,01 кг/м³.")),
    define("api_gravity", Text("API gravity", "Плотность в градусах API"),
           (i.RHO20,), Result("api", 0.01, False, 0.01), aims=_AIMS,
           symbol="ρAPI", short_name=Text("API gravity", "плотность в °API"),
           uncorrected=lambda case: 141.5 / _relative_at_20(case) - 131.5,
           tolerance_note=Text("That of °API is the last printed digit.",
                               "Допуск °API — единица последнего разряда таблицы.")),
    define("barrels_per_tonne", Text("Barrels per tonne, K", "Коэффициент пересчёта тонн в баррели K"),
           (i.RHO20,), Result("barrels_per_tonne", 0.01, True, 0.0001), aims=_AIMS,
           symbol="K", short_name=Text("barrels per tonne", "баррелей в тонне"), uncorrected=_barrels_at_20),
    define("barrels", Text("Barrels at 60 °F from mass", "Объём в баррелях при 60 °F по массе"),
           (i.RHO20, _MASS), Result("barrels", 0.01, True, 0.01),
           aims=replace(_AIMS, table_nodes=partial(_nodes, mass=1000)),
           symbol="V", short_name=Text("volume in barrels", "объём в баррелях"),
           uncorrected=lambda case: case["mass"] * _barrels_at_20(case)),
    define("celsius", Text("Degrees Celsius from Fahrenheit", "Перевод температуры из °F в °C"),
           (_T_F,), Result("temperature", 0.01, False, 0.1), aims=Aims(_FAHRENHEIT_TRAPS),
           symbol="t", short_name=Text("°C from °F", "перевод °F в °C"), uncorrected=lambda case: case["t_f"]),
)  # fmt: skip

_RELATIONS = (
    Relation(
        "relative_density=api_gravity",
        "consistency",
        Text("api_gravity follows from relative_density", "api_gravity следует из relative_density"),
        (same_case("relative_density"), same_case("api_gravity")),
        gap=lambda _, got: got[1] - (141.5 / got[0] - 131.5),
        limit=lambda _, errors: _API_SLOPE * errors[0] / (1 - np.minimum(errors[0], 0.75) / 0.76) + errors[1],
    ),
    Relation(
        "barrels=barrels_per_tonne",
        "consistency",
        Text(
            "barrels equals barrels_per_tonne times the mass", "barrels равно barrels_per_tonne, умноженному на массу"
        ),
        (same_case("barrels"), Leg("barrels_per_tonne", lambda case, _: {"rho20": case["rho20"]})),
        gap=lambda case, got: got[1] - got[0] / case["mass"],
        limit=lambda case, errors: errors[0] / case["mass"] + errors[1],
    ),
)


class _Working(Working):
    def celsius(self, t_f: float) -> float:
        return self.note("3.3 (1)", "t", "5/9·(t_f − 32)", gost_8_599.celsius(t_f), UNITS["temperature"])

    def density_20_to_15(self, rho20: float) -> float:
        rho15 = gost_8_599.density_20_to_15(rho20)
        how = formula("613.97226 / ρ15^2") + Text(", solved together with (2)", ", решается совместно с (2)")
        self.note("3.3 (3)", "α15", how, core.expansion_at_15(rho15), UNITS["expansion"])
        return self.note("3.3 (2)", "ρ15", "ρ20 / exp{−α15·5·[1 + 0.8·α15·5]}", rho15, UNITS["density"])

    def _density_at_60f(self, rho20: float) -> None:
        self.density_20_to_15(rho20)
        how = "ρ15·exp{−α15·0.5556·[1 + 0.8·α15·0.5556]}"
        self.note("3.3 (4)", "ρ60", how, gost_8_599.density_at_60f(rho20), UNITS["density"])

    def relative_density(self, rho20: float) -> float:
        self._density_at_60f(rho20)
        return self.note("3.3 (5)", "ρ60/60", "ρ60 / 999.01", gost_8_599.relative_density(rho20))

    def api_gravity(self, rho20: float) -> float:
        self.relative_density(rho20)
        return self.note("3.3 (7)", "ρAPI", "141.5 / (ρ60/60) − 131.5", gost_8_599.api_gravity(rho20), UNITS["api"])

    def barrels_per_tonne(self, rho20: float) -> float:
        self._density_at_60f(rho20)
        return self.note(
            "3.3 (9)", "K", "1000 / (0.1589873·ρ60)", gost_8_599.barrels_per_tonne(rho20), UNITS["barrels_per_tonne"]
        )

    def barrels(self, rho20: float, mass: float) -> float:
        self.barrels_per_tonne(rho20)
        return self.note("3.3 (8)", "V", "K·mass", gost_8_599.barrels(rho20, mass), UNITS["barrels"])


STANDARD = Standard(
    id=define.standard,
    title=Text("GOST R 8.599-2003", "ГОСТ Р 8.599-2003"),
    subject=Text(
        "Density and volume of oil. Conversion factors for density and mass",
        "Плотность и объём нефти. Таблицы коэффициентов пересчёта плотности и массы",
    ),
    operations=_OPERATIONS,
    relations=_RELATIONS,
    working=_Working,
    tables=gost_8_599.TABLES,
    full_table=gost_8_599.full_table,
    table_title=lambda table: Text(
        table.title,
        "пересчёт плотности при 20 °C в плотность при 15 °C, относительную плотность, °API и баррели в тонне",
    ),
)

"""An operation's calculation, step by step. Every value comes from the reference; this module only names it."""

from collections.abc import Mapping
from typing import NamedTuple

from conformance.standards import Operation
from reference_impl import bands, core, gost_8_599, gost_8_602, gost_8_610, iso_9770, lookup
from reference_impl.arrays import Values
from reference_impl.edition import ROUTES

_DENSITY = "kg/m³"


class Step(NamedTuple):
    clause: str
    symbol: str
    how: str
    value: float
    unit: str


def explain(operation: Operation, inputs: Mapping[str, float]) -> list[Step]:
    """The steps from the inputs, which the operation must accept, to its result, which is the last."""
    working = _WORKINGS[operation.standard]()
    getattr(working, operation.name)(**inputs)
    return working.steps


class _Working:
    """Has a method for each operation of a standard, which notes its steps and returns the result."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def note(self, clause: str, symbol: str, how: str, value: Values, unit: str = "") -> float:
        self.steps.append(Step(clause, symbol, how, float(value), unit))
        return float(value)


class _Gost8602(_Working):
    clauses: Mapping[str, str] = {
        "ρ": "4.1 (1)", "Kt": "4.1 (1)", "Kp": "4.1 (1)", "β15": "4.2 (2)", "γt": "4.3 (3)", "βt": "4.4 (4)",
        "K15": "4.6 (6)", "K20": "4.6 (7)", "ρt": "4.6 (5)", "step": "4.7 (8)",
        "cell": "A.2 step 3", "offset": "A.2 step 4",
    }  # fmt: skip
    glass_at_15 = "1 − 0.000023·(t − 15) − 0.00000002·(t − 15)^2"
    glass_factor = staticmethod(gost_8_602.glass_factor)

    def _beta15(self, rho15: float) -> float:
        return self.note(self.clauses["β15"], "β15", "613.97226 / ρ15^2", core.expansion_at_15(rho15), "1/°C")

    def expansion(self, rho15: float, t: float) -> float:
        self._beta15(rho15)
        how = f"β15 + 1.6·β15^2·(t − 15) at t = {t:.10g}"
        return self.note(self.clauses["βt"], "βt", how, core.expansion(rho15, t), "1/°C")

    def compressibility(self, rho15: float, t: float) -> float:
        how = f"0.001·exp(−1.6208 + 0.00021592·t + (870960 + 4209.2·t) / ρ15^2) at t = {t:.10g}"
        return self.note(self.clauses["γt"], "γt", how, core.compressibility(rho15, t), "1/MPa")

    def density_at(self, rho15: float, t: float, p: float, symbol: str = "ρ") -> float:
        kt = core.temperature_factor(self._beta15(rho15), t)
        self.note(self.clauses["Kt"], "Kt", f"exp{{−β15·(t − 15)·[1 + 0.8·β15·(t − 15)]}} at t = {t:.10g}", kt)
        if p:
            kp = core.pressure_factor(self.compressibility(rho15, t), p)
            self.note(self.clauses["Kp"], "Kp", f"1 / (1 − γt·p) at p = {p:.10g}", kp)
        how = "ρ15·Kt·Kp" if p else "ρ15·Kt"
        return self.note(self.clauses["ρ"], symbol, how, core.density_at(rho15, t, p), _DENSITY)

    def density_to_15(self, rho: float, t: float, p: float) -> float:
        approximations = list(core.approximations(rho, t, p))
        # Far outside the standard's range they may never settle, and then explain nothing.
        for count, found in enumerate(approximations if approximations[-1].settled else [], start=1):
            how = f"approximation {count}, with β15 = {found.beta15:.9f}"
            self.note("4.5", "ρ15", f"{how} and γt = {found.gamma:.9f}" if p else how, found.rho15, _DENSITY)
        return self.note("4.5", "ρ15", "formula (1) solved to convergence", core.solve_rho15(rho, t, p), _DENSITY)

    def density_to_20(self, rho: float, t: float, p: float) -> float:
        return self.density_at(self.density_to_15(rho, t, p), 20, 0, "ρ20")

    def density_from_20(self, rho20: float, t: float, p: float) -> float:
        return self.convert(rho20, 20, 0, t, p)

    def convert(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        return self.density_at(self.density_to_15(rho, t1, p1), t2, p2)

    def _linear_step(self, *values: float) -> float:
        how = "ρ1 / {[1 + βt·(t2 − t1)]·[1 − γt·(p2 − p1)]}"
        return self.note(self.clauses["step"], "ρ", how, core.linear_step(*values), _DENSITY)

    def convert_linear(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        rho15 = self.density_to_15(rho, t1, p1)
        return self._linear_step(rho, t1, p1, t2, p2, self.expansion(rho15, t1), self.compressibility(rho15, t1))

    def hydrometer_density(self, reading: float, t: float, t_cal: float) -> float:
        how = self.glass_at_15 if t_cal == 15 else "1 − 0.000025·(t − 20)"
        glass = self.note(self.clauses[f"K{t_cal:g}"], "K", how, self.glass_factor(t, t_cal))
        return self.note(self.clauses["ρt"], "ρt", "reading·K", reading * glass, _DENSITY)

    def hydrometer_to_15(self, reading: float, t: float, t_cal: float) -> float:
        return self.density_to_15(self.hydrometer_density(reading, t, t_cal), t, 0)

    def hydrometer_to_20(self, reading: float, t: float, t_cal: float) -> float:
        return self.density_to_20(self.hydrometer_density(reading, t, t_cal), t, 0)

    def table_density(self, table: float, rho: float, t: float) -> float:
        row = self.note("A.2 step 1", "row", "t rounded up to 0.2", lookup.node_temperature(t), "°C")
        column = self.note("A.2 step 2", "column", "density rounded to 1", lookup.node_density(rho), _DENSITY)
        t_cal, t_from, t_to = ROUTES[int(table)]
        value = self.hydrometer_density(column, row, t_cal) if t_cal else column
        if t_from != 15:
            value = self.density_to_15(value, t_from or row, 0)
        if t_to != 15:
            value = self.density_at(value, t_to or row, 0)
        how = f"table B.{table:g}: that, rounded to 0.1"
        cell = self.note(self.clauses["cell"], "cell", how, lookup.round_half_up(value, 0.1), _DENSITY)
        self.note(self.clauses["offset"], "offset", "density − column", round(rho - column, 10), _DENSITY)
        self.note("A.2 step 5", "allowance", "if t was rounded up", lookup.temperature_allowance(table, t), _DENSITY)
        result = lookup.density_from_cell(cell, table, rho, t, column)
        return self.note("A.2", "ρ", "cell + offset + allowance", result, _DENSITY)

    def _band(self, rho: float, t: float) -> tuple[float, float]:
        """ρ15 and t at the middle of the band."""
        rho = self.note("A.1", "ρ", "middle of the density's band", lookup.band_middle(rho), _DENSITY)
        t = self.note("A.1", "t", "middle of the temperature's band", lookup.band_middle(t), "°C")
        return self.density_to_15(rho, t, 0), t

    def _expansion_cell(self, rho15: float, t: float) -> float:
        cell = lookup.round_half_up(self.expansion(rho15, t), bands.PRINTED_STEP)
        return self.note("A.1", "βt", "table B.1: that, rounded to 0.000001", cell, "1/°C")

    def _compressibility_cell(self, rho15: float, t: float) -> float:
        cell = lookup.round_half_up(self.compressibility(rho15, t), bands.PRINTED_STEP)
        return self.note(
            "A.1", "γt", "table B.2: that, rounded to 0.000001 (for the print, see the errata)", cell, "1/MPa"
        )

    def table_expansion(self, rho: float, t: float) -> float:
        return self._expansion_cell(*self._band(rho, t))

    def table_compressibility(self, rho: float, t: float) -> float:
        return self._compressibility_cell(*self._band(rho, t))

    def table_convert(self, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
        band = self._band(rho, t1)
        return self._linear_step(rho, t1, p1, t2, p2, self._expansion_cell(*band), self._compressibility_cell(*band))


class _Gost8610(_Gost8602):
    clauses: Mapping[str, str] = {
        "ρ": "4.1 (1)", "Kt": "4.1 (2)", "Kp": "4.1 (3)", "β15": "4.3 (5)", "γt": "4.4 (7)", "βt": "4.3 (6)",
        "K15": "4.6 (11)", "K20": "4.6 (10)", "ρt": "4.6 (12)", "step": "4.5 (8)",
        "cell": "A.2 step 4", "offset": "A.2 step 6",
    }  # fmt: skip
    glass_at_15 = "1 − 0.000025·(t − 15)"
    glass_factor = staticmethod(gost_8_610.glass_factor)


class _Gost8599(_Working):
    def celsius(self, t_f: float) -> float:
        return self.note("3.3 (1)", "t", "5/9·(t_f − 32)", gost_8_599.celsius(t_f), "°C")

    def density_20_to_15(self, rho20: float) -> float:
        rho15 = gost_8_599.density_20_to_15(rho20)
        self.note("3.3 (3)", "α15", "613.97226 / ρ15^2, solved together with (2)", core.expansion_at_15(rho15), "1/°C")
        return self.note("3.3 (2)", "ρ15", "ρ20 / exp{−α15·5·[1 + 0.8·α15·5]}", rho15, _DENSITY)

    def _density_at_60f(self, rho20: float) -> None:
        self.density_20_to_15(rho20)
        how = "ρ15·exp{−α15·0.5556·[1 + 0.8·α15·0.5556]}"
        self.note("3.3 (4)", "ρ60", how, gost_8_599.density_at_60f(rho20), _DENSITY)

    def relative_density(self, rho20: float) -> float:
        self._density_at_60f(rho20)
        return self.note("3.3 (5)", "ρ60/60", "ρ60 / 999.01", gost_8_599.relative_density(rho20))

    def api_gravity(self, rho20: float) -> float:
        self.relative_density(rho20)
        return self.note("3.3 (7)", "ρAPI", "141.5 / (ρ60/60) − 131.5", gost_8_599.api_gravity(rho20), "°API")

    def barrels_per_tonne(self, rho20: float) -> float:
        self._density_at_60f(rho20)
        return self.note("3.3 (9)", "K", "1000 / (0.1589873·ρ60)", gost_8_599.barrels_per_tonne(rho20), "bbl/t")

    def barrels(self, rho20: float, mass: float) -> float:
        self.barrels_per_tonne(rho20)
        return self.note("3.3 (8)", "V", "K·mass", gost_8_599.barrels(rho20, mass), "bbl")


class _Iso9770(_Working):
    def compressibility_factor(self, rho15: float, t: float) -> float:
        step = "11.2.1.5.2M step {}".format
        terms = iso_9770.terms(rho15, t)
        self.note(step(1), "T", "t rounded to 0.25", lookup.iso_node_temperature(t), "°C")
        self.note(step(2), "RHO", "rho15 rounded to 2", lookup.iso_node_density(rho15), _DENSITY)
        self.note(step(3), "RHOSQR", "(RHO / 1000)^2, rounded to 0.00001", terms.rhosqr)
        self.note(step(4), "TERM1", "a constant", terms.term1)
        self.note(step(4), "TERM2", "0.00021592·T, rounded to 0.00001", terms.term2)
        self.note(step(4), "TERM3", "0.87096 / RHOSQR, rounded to 0.00001", terms.term3)
        self.note(step(4), "TERM4", "0.0042092·T / RHOSQR, rounded to 0.00001", terms.term4)
        how = "exp(TERM1 + TERM2 + TERM3 + TERM4) / 1000000"
        self.note(step(4), "F", how, iso_9770.unrounded_factor(rho15, t), "1/kPa")
        how = "that, rounded to 0.001 / 1000000"
        return self.note(step(4), "F", how, iso_9770.compressibility_factor(rho15, t), "1/kPa")

    def equilibrium_volume(self, volume: float, rho15: float, t: float, p_kpa: float, pe_kpa: float) -> float:
        result = core.equilibrium_volume(volume, self.compressibility_factor(rho15, t), p_kpa, pe_kpa)
        return self.note("11.2.1.4M", "Ve", "volume / [1 − F·(p_kpa − pe_kpa)]", result, "m³")


_WORKINGS: dict[str, type[_Working]] = {
    "gost-8.602": _Gost8602,
    "gost-8.610": _Gost8610,
    "gost-8.599": _Gost8599,
    "iso-9770": _Iso9770,
}

"""Every operation, built from the changeable formulas."""

from collections.abc import Callable
from itertools import product

import numpy as np

from conformance.diagnosis.formulas import Formulas, Rounding, Settings, Value
from conformance.diagnosis.other_models import GASOLINE
from conformance.standards import Columns, Floats, Operation
from reference_impl import bands, core, lookup
from reference_impl.edition import ROUTES

# How the standards round the cells of their tables.
CELLS = {
    "cell": Rounding(0.1),
    "beta_cell": Rounding(bands.PRINTED_STEP),
    "gamma_cell": Rounding(bands.PRINTED_STEP),
    "f_cell": Rounding(1e-9),
}
# How they find a cell's row and column.
NODES = {
    "row": Rounding(lookup.TEMPERATURE_STEP, "up"),
    "column": Rounding(1.0),
    "band_row": Rounding(lookup.BAND_WIDTH, "down"),
    "band_column": Rounding(lookup.BAND_WIDTH, "down"),
    "iso_row": Rounding(lookup.ISO_TEMPERATURE_STEP, "tie_away"),
    "iso_column": Rounding(lookup.ISO_DENSITY_STEP),
}
_ISO_TERM = Rounding(1e-5, "tie_away")
# By table: the calibration temperature, the given density's and the result's; 0 for none, or the row's own.
_ROUTES = np.array([[value or 0 for value in ROUTES.get(table, (0, 0, 0))] for table in range(max(ROUTES) + 1)]).T


def compute(operation: Operation, inputs: Columns, settings: Settings, seen: dict[str, Value] | None = None) -> Floats:
    """What a calculator with these settings would answer."""
    model = _Model(settings, seen)
    model.quadratic_glass = operation.standard == "gost-8.602" and not settings.get("as_printed")
    model.get(operation.name)
    rewired = dict(model.get("rewire") or ())
    given = {}
    for item in operation.inputs:
        values = inputs.get(rewired.get(item.name, item.name), inputs[item.name])
        if not item.choices:
            values = model.tap(f"input_{item.name}", model.tap(item.quantity, values))
        given[item.name] = values
    result = getattr(model, f"op_{operation.name}")(**given)
    return np.asarray(model.tap("result", 1 / result if model.get("result") == "reciprocal" else result))


def _interpolated(
    cell: Callable[[Value, Value], Value], at: tuple[Value, Value], steps: tuple[float, float], origin: float = 0.0
) -> Value:
    lows = [Rounding(step, "down")(values - origin) + origin for values, step in zip(at, steps, strict=True)]
    shares = [(values - low) / step for values, low, step in zip(at, lows, steps, strict=True)]
    return sum(
        cell(lows[0] + i * steps[0], lows[1] + j * steps[1]) * np.abs(1 - i - shares[0]) * np.abs(1 - j - shares[1])
        for i, j in product((0, 1), repeat=2)
    )


class _Model(Formulas):
    quadratic_glass = False

    def op_density_at(self, rho15: Value, t: Value, p: Value) -> Value:
        return self.density_at(rho15, t, p)

    def op_density_to_15(self, rho: Value, t: Value, p: Value) -> Value:
        return self.op_convert(rho, t, p, 15.0, 0.0) if self.get("route") else self.solve(rho, t, p)

    def op_density_to_20(self, rho: Value, t: Value, p: Value) -> Value:
        return self.op_convert(rho, t, p, self.get("twenty"), p if self.get("keeps_pressure") else None)

    def op_density_from_20(self, rho20: Value, t: Value, p: Value) -> Value:
        return self.op_convert(rho20, self.get("twenty"), p if self.get("keeps_pressure") else None, t, p)

    def op_convert(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        route = self.get("route")
        if route is None:
            self.get("two_legs")
            return self.density_at(self.solve(rho, t1, p1), t2, p2)
        p1, p2 = (0.0 if p is None else p for p in (p1, p2))
        if route == "linear":
            return self._linear(rho, t1, p1, t2, p2)
        if route == "pressure_difference":
            return self.density_at(self.solve(rho, t1), t2, p2 - p1)
        if route == "backwards":
            return self.density_at(self.solve(rho, t2, p2), t1, p1)
        basis = rho if route == "one_step_observed" else self.solve(rho, t1, p1)
        return rho * self.factor(basis, t2 - t1 + 15, None) / (1 - self.gamma(basis, t2, rho) * (p2 - p1))

    def _coefficients_at(self, choice: str, t1: Value, t2: Value) -> Value:
        return {"t2": t2, "mean": (t1 + t2) / 2}.get(self.get(choice), t1)

    def _linear(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        rho15 = self.solve(rho, t1, None if self.get("coefficients") == "no_pressure" else p1)
        t = self._coefficients_at("coefficients", t1, t2)
        alone = self.get("alone_at_t2")
        beta = self.beta_t(rho15, t2 if alone == "βt" else t, rho)
        return self._step(rho, t2 - t1, p1, p2, beta, self.gamma(rho15, t2 if alone == "γt" else t, rho))

    def _step(self, rho: Value, dt: Value, p1: Value, p2: Value, beta: Value, gamma: Value) -> Value:
        if self.get("step") == "exchanged":
            beta, gamma = gamma, beta
        density = self.linear_step(rho, dt, p2 - p1, beta, gamma)
        return density * p1 / p2 if self.get("step") == "times_pressures" else density

    def op_convert_linear(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        if self.get("from_bands"):
            return self.op_table_convert(rho, t1, p1, t2, p2)
        return (self.op_convert if self.get("rigorous") else self._linear)(rho, t1, p1, t2, p2)

    def op_expansion(self, rho15: Value, t: Value) -> Value:
        if self.get("from_bands"):
            return self.op_table_expansion(rho15, t)
        return self.beta_t(self._basis(rho15, t), t, core.density_at(rho15, t, 0.0))

    def op_compressibility(self, rho15: Value, t: Value) -> Value:
        if self.get("from_bands"):
            return self.op_table_compressibility(rho15, t)
        return self.gamma(self._basis(rho15, t), t, core.density_at(rho15, t, 0.0))

    def _basis(self, rho15: Value, t: Value) -> Value:
        basis = self.get("basis")
        return rho15 if basis is None else self.solve(rho15, t if basis == "observed" else 20.0)

    def op_hydrometer_density(self, reading: Value, t: Value, t_cal: Floats) -> Value:
        return self.tap("corrected", reading * self.glass(t, t_cal, self.quadratic_glass))

    def op_hydrometer_to_15(self, reading: Value, t: Value, t_cal: Floats) -> Value:
        if self.get("glass_last"):
            return self.op_hydrometer_density(self.solve(reading, t), t, t_cal)
        return self.solve(self.op_hydrometer_density(reading, t, t_cal), t)

    def op_hydrometer_to_20(self, reading: Value, t: Value, t_cal: Floats) -> Value:
        if self.get("glass_last"):
            return self.op_hydrometer_density(self.op_convert(reading, t, None, 20.0, None), t, t_cal)
        return self.op_convert(self.op_hydrometer_density(reading, t, t_cal), t, None, self.get("twenty"), None)

    def _own_base(self, base: Value) -> Value:
        return np.where(base == 20, self.get("twenty"), base)

    def op_table_density(self, table: Floats, rho: Value, t: Value) -> Value:
        number = read = table.astype(np.intp)
        for asked, used in self.get("tables") or ():
            read = np.where(number == asked, used, read)
        t_cal, *bases = _ROUTES[:, read]
        t_from, t_to = (self._own_base(base) for base in bases)
        if self.get("all_to_20"):
            t_to = np.full_like(t_to, 20)

        def cell(column: Value, row: Value) -> Value:
            given = column * np.where(t_cal > 0, self.glass(row, t_cal, self.quadratic_glass), 1.0)
            rho15 = np.where(t_from == 15, given, self.solve(given, np.where(t_from > 0, t_from, row)))
            density = np.where(t_to == 15, rho15, self.density_at(rho15, np.where(t_to > 0, t_to, row)))
            return self.tap("cell", density, CELLS["cell"])

        if self.get("interpolated"):
            return _interpolated(cell, (rho, t), (1.0, lookup.TEMPERATURE_STEP))
        row, column = self.tap("row", t, NODES["row"]), self.tap("column", rho, NODES["column"])
        sign, rounded = (
            np.where(_ROUTES[1, read if self.get("step_5_as_read") else number] > 0, 1.0, -1.0),
            np.abs(row - t) > 1e-6,
        )
        allowance = {
            None: sign * rounded,
            "always": sign,
            "subtracted": -1.0 * rounded,
            "added": 1.0 * rounded,
            "by_density": sign * (column - rho > 1e-6),
            "by_any_density": sign * (np.abs(column - rho) > 1e-6),
        }[self.get("step_5")]
        remainder = rho - column
        remainder = self.tap("step_4", np.abs(remainder) if self.get("step_4") == "added" else remainder)
        return cell(column, row) + remainder + self.get("allowance") * allowance

    def _band(self, name: str, rho: Value, t: Value) -> Value:
        if self.get("bands") == "exchanged":
            name = "beta_cell" if name == "gamma_cell" else "gamma_cell"

        def cell(rho: Value, t: Value) -> Value:
            as_gasoline = self.get("bands") == "gasoline" or (name == "gamma_cell" and self.settings.get("as_printed"))
            solver = Formulas(GASOLINE) if as_gasoline else self
            rho15 = rho if self.get("bands") == "unsolved" else solver.solve(rho, t)
            return self.tap(name, (self.beta_t if name == "beta_cell" else self.gamma)(rho15, t, rho), CELLS[name])

        if self.get("interpolated"):
            return _interpolated(cell, (rho, t), (lookup.BAND_WIDTH,) * 2, origin=lookup.BAND_WIDTH / 2)
        if self.get("bands") == "by_rho15":
            rho = core.solve_rho15(rho, t, 0.0)
        row, column = self.tap("band_row", rho, NODES["band_row"]), self.tap("band_column", t, NODES["band_column"])
        return cell(row + self.get("band_rho"), column + self.get("band_t"))

    def op_table_expansion(self, rho: Value, t: Value) -> Value:
        return self._band("beta_cell", rho, t)

    def op_table_compressibility(self, rho: Value, t: Value) -> Value:
        return self._band("gamma_cell", rho, t)

    def op_table_convert(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        if self.get("rigorous"):
            return self.op_convert(rho, t1, p1, t2, p2)
        if self.get("computed"):
            return self._linear(rho, t1, p1, t2, p2)
        t = self._coefficients_at("band_at", t1, t2)
        return self._step(rho, t2 - t1, p1, p2, self._band("beta_cell", rho, t), self._band("gamma_cell", rho, t))

    def op_density_20_to_15(self, rho20: Value) -> Value:
        if not (swapped := self.get("sides_swapped")):
            return self.solve(rho20, self.get("twenty"))
        rho15 = rho20
        for _ in range(swapped):
            rho15 = rho20 * self.factor(rho15, 20.0, None)
        return rho15

    def _rho60(self, rho20: Value) -> Value:
        self.get("two_legs")
        return self.tap("rho60", self.density_at(self.op_density_20_to_15(rho20), self.get("sixty")))

    def op_relative_density(self, rho20: Value) -> Value:
        rho60 = self._rho60(rho20)
        return self.tap("relative", rho60 / (rho60 if self.get("no_water") else self.get("water")))

    def op_api_gravity(self, rho20: Value) -> Value:
        relative = self.op_relative_density(rho20)
        return self.get("141.5") * (relative if self.get("api") == "multiplied" else 1 / relative) - self.get("131.5")

    def op_barrels_per_tonne(self, rho20: Value) -> Value:
        per_tonne = self.get("tonne") / (self.get("barrel") * self._rho60(rho20))
        return self.tap("per_tonne", 1 / per_tonne if self.get("per_tonne") == "inverted" else per_tonne)

    def op_barrels(self, rho20: Value, mass: Value) -> Value:
        return self.op_barrels_per_tonne(rho20) * mass

    def op_celsius(self, t_f: Value) -> Value:
        ratio, freezing = self.get("5/9"), self.get("32")
        forms = {"backwards": t_f / ratio + freezing, "late": t_f * ratio - freezing, "bare": t_f - freezing * ratio}
        return forms.get(self.get("fahrenheit"), (t_f - freezing) * ratio)

    def op_compressibility_factor(self, rho15: Value, t: Value) -> Value:
        def cell(rho: Value, t: Value) -> Value:
            rho, t = self.tap("rho_in_gamma", rho) / 1000, self.tap("t_in_gamma", t)
            square = self.tap("square", rho if self.get("gamma") == "unsquared" else rho * rho, _ISO_TERM)
            terms = self.gamma_terms(rho, t, square)
            exponent = self.get("A") + sum(self.tap("iso_term", term, _ISO_TERM) for term in terms)
            factor = np.exp(self.tap("gamma_exponent", exponent)) * 1e-6
            if self.get("gamma") == "2004":
                factor = self.gamma(rho * 1000, t, None) / 1000
            return self.tap("f_cell", factor, CELLS["f_cell"])

        if self.get("interpolated"):
            return _interpolated(cell, (rho15, t), (lookup.ISO_DENSITY_STEP, lookup.ISO_TEMPERATURE_STEP))
        return cell(self.tap("iso_column", rho15, NODES["iso_column"]), self.tap("iso_row", t, NODES["iso_row"]))

    def op_equilibrium_volume(self, volume: Value, rho15: Value, t: Value, p_kpa: Value, pe_kpa: Value) -> Value:
        compression = self.op_compressibility_factor(rho15, t) * self.tap("step_p", p_kpa - pe_kpa)
        return volume * self.tap("kp", self._kp(self.tap("compression", compression)))

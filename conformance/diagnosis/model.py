"""Every operation, built from the changeable formulas."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from conformance.diagnosis.formulas import Formulas, Trace
from conformance.diagnosis.liquids import GASOLINE, LIQUIDS, liquid_of
from conformance.diagnosis.settings import (
    AloneAtT2,
    BandAt,
    Bands,
    CelsiusForm,
    CoefficientsAt,
    Constant,
    GammaForm,
    Iteration,
    LinearStep,
    Rho15TakenFor,
    Route,
    Slip,
    Step5,
    Wiring,
)
from conformance.diagnosis.variables import PRESCRIBED, Rounding, Variable, Way
from conformance.diagnosis.variant import Value, Variant
from conformance.standards import Columns, Floats, Operation, length, take
from conformance.standards.model import Quantity
from reference_impl import core, lookup
from reference_impl.api_11_1 import T_60F
from reference_impl.edition import ROUTES

_ISO_TERM = Rounding(1e-5, Way.TIE_AWAY)
# By table: the calibration temperature, the given density's and the result's; 0 for none, or the row's own.
_ROUTES = np.array([[value or 0 for value in ROUTES.get(table, (0, 0, 0))] for table in range(max(ROUTES) + 1)]).T


class Edition(NamedTuple):
    beta_formula: str = ""
    quadratic_glass: bool = False


# The standards whose formulas these are. Another standard may mean other formulas by the same name of an operation.
EDITIONS = {
    "gost-8.602": Edition("(2)", quadratic_glass=True),
    "gost-8.610": Edition("(5)"),
    "gost-8.599": Edition("(3)"),
    "iso-9770": Edition(),
} | dict.fromkeys(LIQUIDS, Edition())
# The operations that are others over again, on the base of 60 °F.
_ON_60F = {"density_to_60f": "density_to_15", "density_from_60f": "density_at", "ctl_60f": "ctl", "cpl_60f": "cpl",
           "ctpl_60f": "ctpl"}  # fmt: skip
_BY_QUANTITY: dict[Quantity, Variable] = {
    "density": Variable.DENSITY, "temperature": Variable.TEMPERATURE, "fahrenheit": Variable.FAHRENHEIT,
    "pressure": Variable.PRESSURE, "pressure_kpa": Variable.PRESSURE_KPA, "mass": Variable.MASS,
    "volume": Variable.VOLUME,
}  # fmt: skip
_BY_NAME = {"t1": Variable.T1, "t2": Variable.T2, "p1": Variable.P1, "p2": Variable.P2, "p_kpa": Variable.P_KPA,
            "pe_kpa": Variable.PE_KPA}  # fmt: skip


def compute(operation: Operation, inputs: Columns, variant: Variant, trace: Trace | None = None) -> Floats:
    """What that variant would answer. Of an operation that has no model here, only the result can be changed."""
    model = _Model(variant, trace, liquid_of(operation.standard), base_temperature(operation))
    edition, formula = EDITIONS.get(operation.standard), _OPERATIONS.get(_ON_60F.get(operation.name, operation.name))
    if edition and formula:
        model.quadratic_glass = edition.quadratic_glass and not variant[Wiring.AS_PRINTED]
        result = formula(model, *model.given(operation, inputs))
    else:
        result = _reference(operation, inputs)
    return np.asarray(model.varied(Variable.RESULT, 1 / result if model.get(Slip.RESULT_INVERTED) else result))


def base_temperature(operation: Operation) -> float:
    return T_60F if operation.name in _ON_60F else 15.0


def _reference(operation: Operation, inputs: Columns) -> Floats:
    """Not a number outside the operation's range, where the reference would refuse."""
    admitted, values = operation.defines(inputs), np.full(length(inputs), np.nan)
    values[admitted] = operation.expected(take(inputs, admitted))
    return values


def _interpolated(
    cell: Callable[[Value, Value], Value], at: tuple[Value, Value], steps: tuple[float, float], origin: float = 0.0
) -> Value:
    lows = [Rounding(step, Way.DOWN)(values - origin) + origin for values, step in zip(at, steps, strict=True)]
    shares = [(values - low) / step for values, low, step in zip(at, lows, steps, strict=True)]
    return sum(
        cell(lows[0] + i * steps[0], lows[1] + j * steps[1]) * np.abs(1 - i - shares[0]) * np.abs(1 - j - shares[1])
        for i, j in product((0, 1), repeat=2)
    )


class _Model(Formulas):
    quadratic_glass = False

    def given(self, operation: Operation, inputs: Columns) -> list[Value]:
        rewired, given = dict(self.get(Wiring.INPUTS)), []
        for item in operation.inputs:
            values = inputs.get(rewired.get(item.name, item.name), inputs[item.name])
            for variable in (_BY_QUANTITY.get(item.quantity), _BY_NAME.get(item.name)):
                if variable and not item.choices:
                    values = self.varied(variable, values)
            given.append(values)
        return given

    def _tabulated(self, variable: Variable, values: Value) -> Value:
        return self.varied(variable, values, PRESCRIBED[variable])

    def op_density_at(self, rho15: Value, t: Value, p: Value) -> Value:
        return self.density_at(rho15, t, p)

    def op_density_to_15(self, rho: Value, t: Value, p: Value) -> Value:
        return self.op_convert(rho, t, p, 15.0, 0.0) if self.form(Route) else self.solve(rho, t, p)

    def op_density_to_20(self, rho: Value, t: Value, p: Value) -> Value:
        return self.op_convert(rho, t, p, self.get(Constant.T_20), p if self.get(Slip.KEEPS_PRESSURE) else None)

    def op_density_from_20(self, rho20: Value, t: Value, p: Value) -> Value:
        return self.op_convert(rho20, self.get(Constant.T_20), p if self.get(Slip.KEEPS_PRESSURE) else None, t, p)

    def op_convert(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        route = self.form(Route)
        if route is None:
            self.get(Wiring.TWO_LEGS)
            return self.density_at(self.solve(rho, t1, p1), t2, p2)
        p1, p2 = (0.0 if p is None else p for p in (p1, p2))
        if route is Route.LINEAR:
            return self._linear(rho, t1, p1, t2, p2)
        if route is Route.PRESSURE_DIFFERENCE:
            return self.density_at(self.solve(rho, t1), t2, p2 - p1)
        if route is Route.BACKWARDS:
            return self.density_at(self.solve(rho, t2, p2), t1, p1)
        basis = rho if route is Route.ONE_STEP_OBSERVED else self.solve(rho, t1, p1)
        return rho * self.factor(basis, t2 - t1 + 15, None) / (1 - self.gamma(basis, t2, rho) * (p2 - p1))

    def _linear(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        at = self.form(CoefficientsAt)
        rho15 = self.solve(rho, t1, None if at is CoefficientsAt.NO_PRESSURE else p1)
        t = t2 if at is CoefficientsAt.T2 else (t1 + t2) / 2 if at is CoefficientsAt.MEAN else t1
        alone = self.form(AloneAtT2)
        beta = self.beta_t(rho15, t2 if alone is AloneAtT2.BETA else t, rho)
        return self._step(rho, t2 - t1, p1, p2, beta, self.gamma(rho15, t2 if alone is AloneAtT2.GAMMA else t, rho))

    def _step(self, rho: Value, dt: Value, p1: Value, p2: Value, beta: Value, gamma: Value) -> Value:
        if self.form(LinearStep) is LinearStep.EXCHANGED:
            beta, gamma = gamma, beta
        density = self.linear_step(rho, dt, p2 - p1, beta, gamma)
        return density * p1 / p2 if self.form(LinearStep) is LinearStep.TIMES_PRESSURES else density

    def op_convert_linear(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        if self.get(Slip.BANDS_FOR_FORMULAS):
            return self.op_table_convert(rho, t1, p1, t2, p2)
        return (self.op_convert if self.get(Slip.ROUTE_THROUGH_RHO15) else self._linear)(rho, t1, p1, t2, p2)

    def op_expansion(self, rho15: Value, t: Value) -> Value:
        if self.get(Slip.BANDS_FOR_FORMULAS):
            return self.op_table_expansion(rho15, t)
        return self.beta_t(self._basis(rho15, t), t, core.density_at(rho15, t, 0.0))

    def op_compressibility(self, rho15: Value, t: Value) -> Value:
        if self.get(Slip.BANDS_FOR_FORMULAS):
            return self.op_table_compressibility(rho15, t)
        return self.gamma(self._basis(rho15, t), t, core.density_at(rho15, t, 0.0))

    def _basis(self, rho15: Value, t: Value, p: Value | None = None) -> Value:
        match self.form(Rho15TakenFor):
            case None:
                return rho15
            case Rho15TakenFor.RHO20:
                return self.solve(rho15, 20.0)
        return self.solve(rho15, t, p)

    def op_expansion_15(self, rho15: Value) -> Value:
        return self.beta15(rho15, rho15)

    def op_ctl(self, rho15: Value, t: Value) -> Value:
        return self.op_ctpl(rho15, t, None)

    def op_cpl(self, rho15: Value, t: Value, p: Value) -> Value:
        return self.factors(self.own_base(self._basis(rho15, t, p)), t, p)[1]

    def op_ctpl(self, rho15: Value, t: Value, p: Value) -> Value:
        rho15, base = self._basis(rho15, t, p), self.get(Wiring.FACTOR_BASE)
        return self.density_at(rho15, t, p) / (rho15 if base is None else self.density_at(rho15, base))

    def op_volume_to_15(self, volume: Value, rho15: Value, t: Value, p: Value) -> Value:
        return volume * self.op_ctpl(rho15, t, p)

    def op_gross_mass(self, volume: Value, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        return volume * self.varied(Variable.LINE_DENSITY, self.op_convert(rho, t1, p1, t2, p2)) / 1000

    def op_hydrometer_density(self, reading: Value, t: Value, t_cal: Floats) -> Value:
        return self.varied(Variable.CORRECTED_READING, reading * self.glass(t, t_cal, self.quadratic_glass))

    def op_hydrometer_to_15(self, reading: Value, t: Value, t_cal: Floats) -> Value:
        if self.get(Slip.GLASS_LAST):
            return self.op_hydrometer_density(self.solve(reading, t), t, t_cal)
        return self.solve(self.op_hydrometer_density(reading, t, t_cal), t)

    def op_hydrometer_to_20(self, reading: Value, t: Value, t_cal: Floats) -> Value:
        if self.get(Slip.GLASS_LAST):
            return self.op_hydrometer_density(self.op_convert(reading, t, None, 20.0, None), t, t_cal)
        return self.op_convert(self.op_hydrometer_density(reading, t, t_cal), t, None, self.get(Constant.T_20), None)

    def _table_base(self, base: Value) -> Value:
        return np.where(base == 20, self.get(Constant.T_20), base)

    def op_table_density(self, table: Floats, rho: Value, t: Value) -> Value:
        number = read = table.astype(np.intp)
        for asked, used in self.get(Wiring.TABLES):
            read = np.where(number == asked, used, read)
        t_cal, *bases = _ROUTES[:, read]
        t_from, t_to = (self._table_base(base) for base in bases)
        if self.get(Slip.ALL_TABLES_TO_20):
            t_to = np.full_like(t_to, 20)

        def cell(column: Value, row: Value) -> Value:
            given = column * np.where(t_cal > 0, self.glass(row, t_cal, self.quadratic_glass), 1.0)
            rho15 = np.where(t_from == 15, given, self.solve(given, np.where(t_from > 0, t_from, row)))
            density = np.where(t_to == 15, rho15, self.density_at(rho15, np.where(t_to > 0, t_to, row)))
            return self._tabulated(Variable.CELL, density)

        if self.get(Slip.INTERPOLATED):
            return _interpolated(cell, (rho, t), (1.0, lookup.TEMPERATURE_STEP))
        row, column = self._tabulated(Variable.ROW, t), self._tabulated(Variable.COLUMN, rho)
        sign = np.where(_ROUTES[1, read if self.get(Slip.STEP_5_OF_TABLE_READ) else number] > 0, 1.0, -1.0)
        is_raised = np.abs(row - t) > 1e-6
        allowance = {
            None: sign * is_raised,
            Step5.ALWAYS: sign,
            Step5.SUBTRACTED: -1.0 * is_raised,
            Step5.ADDED: 1.0 * is_raised,
            Step5.BY_DENSITY: sign * (column - rho > 1e-6),
            Step5.BY_ANY_DENSITY: sign * (np.abs(column - rho) > 1e-6),
        }[self.form(Step5)]
        remainder = rho - column
        remainder = self.varied(Variable.STEP_4, np.abs(remainder) if self.get(Slip.STEP_4_UNSIGNED) else remainder)
        return cell(column, row) + remainder + self.get(Constant.ALLOWANCE) * allowance

    def _band(self, table: Variable, rho: Value, t: Value) -> Value:
        if self.form(Bands) is Bands.EXCHANGED:
            table = Variable.BETA_CELL if table is Variable.GAMMA_CELL else Variable.GAMMA_CELL

        def cell(rho: Value, t: Value) -> Value:
            as_printed = table is Variable.GAMMA_CELL and self.get(Wiring.AS_PRINTED)
            solver = Formulas(GASOLINE) if as_printed or self.form(Bands) is Bands.GASOLINE else self
            rho15 = rho if self.form(Bands) is Bands.UNSOLVED else solver.solve(rho, t)
            return self._tabulated(table, (self.beta_t if table is Variable.BETA_CELL else self.gamma)(rho15, t, rho))

        if self.get(Slip.INTERPOLATED):
            return _interpolated(cell, (rho, t), (lookup.BAND_WIDTH,) * 2, origin=lookup.BAND_WIDTH / 2)
        if self.form(Bands) is Bands.BY_RHO15:
            rho = core.solve_rho15(rho, t, 0.0)
        row, column = self._tabulated(Variable.BAND_ROW, rho), self._tabulated(Variable.BAND_COLUMN, t)
        return cell(row + self.get(Constant.RHO_IN_BAND), column + self.get(Constant.T_IN_BAND))

    def op_table_expansion(self, rho: Value, t: Value) -> Value:
        return self._band(Variable.BETA_CELL, rho, t)

    def op_table_compressibility(self, rho: Value, t: Value) -> Value:
        return self._band(Variable.GAMMA_CELL, rho, t)

    def op_table_convert(self, rho: Value, t1: Value, p1: Value, t2: Value, p2: Value) -> Value:
        if self.get(Slip.ROUTE_THROUGH_RHO15):
            return self.op_convert(rho, t1, p1, t2, p2)
        if self.get(Slip.FORMULAS_FOR_BANDS):
            return self._linear(rho, t1, p1, t2, p2)
        at = self.form(BandAt)
        t = t2 if at is BandAt.T2 else (t1 + t2) / 2 if at is BandAt.MEAN else t1
        return self._step(rho, t2 - t1, p1, p2, self.op_table_expansion(rho, t), self.op_table_compressibility(rho, t))

    def op_density_20_to_15(self, rho20: Value) -> Value:
        if not (swapped := self.get(Iteration.PASSES_WITH_SIDES_SWAPPED)):
            return self.solve(rho20, self.get(Constant.T_20))
        rho15 = rho20
        for _ in range(swapped):
            rho15 = rho20 * self.factor(rho15, 20.0, None)
        return rho15

    def _rho60(self, rho20: Value) -> Value:
        self.get(Wiring.TWO_LEGS)
        return self.varied(Variable.RHO60, self.density_at(self.op_density_20_to_15(rho20), self.get(Constant.T_60F)))

    def op_relative_density(self, rho20: Value) -> Value:
        rho60 = self._rho60(rho20)
        water = rho60 if self.get(Slip.NO_WATER) else self.get(Constant.WATER_DENSITY)
        return self.varied(Variable.RELATIVE_DENSITY, rho60 / water)

    def op_api_gravity(self, rho20: Value) -> Value:
        relative = self.op_relative_density(rho20)
        ratio = relative if self.get(Slip.API_MULTIPLIED) else 1 / relative
        return self.get(Constant.API_NUMERATOR) * ratio - self.get(Constant.API_OFFSET)

    def op_barrels_per_tonne(self, rho20: Value) -> Value:
        per_tonne = self.get(Constant.TONNE) / (self.get(Constant.BARREL) * self._rho60(rho20))
        return self.varied(Variable.PER_TONNE, 1 / per_tonne if self.get(Slip.PER_TONNE_INVERTED) else per_tonne)

    def op_barrels(self, rho20: Value, mass: Value) -> Value:
        return self.op_barrels_per_tonne(rho20) * mass

    def op_celsius(self, t_f: Value) -> Value:
        ratio, freezing = self.get(Constant.DEGREE_F), self.get(Constant.FREEZING_F)
        return {
            None: (t_f - freezing) * ratio,
            CelsiusForm.BACKWARDS: t_f / ratio + freezing,
            CelsiusForm.LATE: t_f * ratio - freezing,
            CelsiusForm.NO_BRACKETS: t_f - freezing * ratio,
        }[self.form(CelsiusForm)]

    def op_compressibility_factor(self, rho15: Value, t: Value) -> Value:
        def cell(rho: Value, t: Value) -> Value:
            rho, t = self.varied(Variable.RHO_IN_GAMMA, rho) / 1000, self.varied(Variable.T_IN_GAMMA, t)
            square = rho if self.form(GammaForm) is GammaForm.UNSQUARED else rho * rho
            terms = self.gamma_terms(rho, t, self.varied(Variable.RHO_SQUARED, square, _ISO_TERM))
            varying = sum(self.varied(Variable.ISO_TERM, term, _ISO_TERM) for term in terms)
            exponent = self.get(Constant.GAMMA_A) + varying
            factor = np.exp(self.varied(Variable.GAMMA_EXPONENT, exponent)) * 1e-6
            if self.form(GammaForm) is GammaForm.API_2004:
                factor = self.gamma(rho * 1000, t, None) / 1000
            return self._tabulated(Variable.F_CELL, factor)

        if self.get(Slip.INTERPOLATED):
            return _interpolated(cell, (rho15, t), (lookup.ISO_DENSITY_STEP, lookup.ISO_TEMPERATURE_STEP))
        return cell(self._tabulated(Variable.ISO_COLUMN, rho15), self._tabulated(Variable.ISO_ROW, t))

    def op_equilibrium_volume(self, volume: Value, rho15: Value, t: Value, p_kpa: Value, pe_kpa: Value) -> Value:
        compression = self.op_compressibility_factor(rho15, t) * self.varied(Variable.STEP_P, p_kpa - pe_kpa)
        return volume * self.varied(Variable.KP, self._kp(self.varied(Variable.COMPRESSION, compression)))


_OPERATIONS: dict[str, Callable[..., Value]] = {
    method.__name__.removeprefix("op_"): method
    for method in (
        _Model.op_density_at, _Model.op_density_to_15, _Model.op_density_to_20, _Model.op_density_from_20,
        _Model.op_convert, _Model.op_convert_linear, _Model.op_expansion, _Model.op_compressibility,
        _Model.op_hydrometer_density, _Model.op_hydrometer_to_15, _Model.op_hydrometer_to_20, _Model.op_table_density,
        _Model.op_table_expansion, _Model.op_table_compressibility, _Model.op_table_convert, _Model.op_density_20_to_15,
        _Model.op_relative_density, _Model.op_api_gravity, _Model.op_barrels_per_tonne, _Model.op_barrels,
        _Model.op_celsius, _Model.op_compressibility_factor, _Model.op_equilibrium_volume, _Model.op_expansion_15,
        _Model.op_ctl, _Model.op_cpl, _Model.op_ctpl, _Model.op_volume_to_15, _Model.op_gross_mass,
    )
}  # fmt: skip

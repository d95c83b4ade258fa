"""A plain, right calculator of the core documents, on arrays. The catalogue's calculators each change a part of it.

It is written from the standards and shares nothing with `reference_impl`, so that it can disagree with it.
"""

from typing import Any

import numpy as np

from conformance.standards import Columns, Floats

REFUSES, HANGS, CRASHES = np.nan, np.inf, -np.inf
"""Answers that stand for these events."""

Values = Floats | float


def nearest(values: Values, step: float) -> Floats:
    """A tie, give or take binary noise, goes up."""
    return np.asarray(np.floor(values / step + 0.5000001) * step)


class PlainCalculator:
    k0, base, curvature, beta_slope = 613.97226, 15.0, 0.8, 1.6
    gamma_a, gamma_b, gamma_c, gamma_d = -1.62080, 0.00021592, 0.87096e6, 4.2092e3
    passes, stop = 60, 1e-7
    glass_linear, glass_15, glass_15_squared = 0.000025, 0.000023, 0.00000002
    sixty_fahrenheit, water, barrel, api_scale, api_zero = 15.5556, 999.01, 0.1589873, 141.5, 131.5
    cell_step, row_allowance, band_step, factor_step = 0.1, 0.1, 1e-6, 1e-9

    def __init__(self, standard: str) -> None:
        self.standard = standard
        self.memory: dict[Any, Any] = {}

    def compute(self, op: str, inputs: Columns) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self.shown(getattr(self, op)(**self.taken(inputs)), inputs), dtype=np.float64)

    def taken(self, inputs: Columns) -> Columns:
        return inputs

    def shown(self, answers: Floats, inputs: Columns) -> Floats:
        return answers

    # The formulas of the two density GOSTs.

    def beta15(self, rho15: Floats) -> Floats:
        return self.k0 / rho15**2

    def expansion(self, rho15: Floats, t: Values) -> Floats:
        beta15 = self.beta15(rho15)
        return beta15 + self.beta_slope * beta15**2 * (t - self.base)

    def compressibility(self, rho15: Floats, t: Values) -> Floats:
        return np.exp(self.gamma_a + self.gamma_b * t + (self.gamma_c + self.gamma_d * t) / rho15**2) / 1000

    def kt(self, rho15: Floats, t: Values) -> Floats:
        expanded = self.beta15(rho15) * (t - self.base)
        return np.exp(-expanded * (1 + self.curvature * expanded))

    def kp(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return 1 / (1 - self.compressibility(rho15, t) * p)

    def density_at(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return rho15 * self.kt(rho15, t) * self.kp(rho15, t, p)

    def ctl(self, rho15: Floats, t: Values) -> Floats:
        return self.kt(rho15, t)

    def cpl(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return self.kp(rho15, t, p)

    def ctpl(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return self.kt(rho15, t) * self.kp(rho15, t, p)

    def expansion_15(self, rho15: Floats) -> Floats:
        return self.beta15(rho15)

    def volume_to_15(self, volume: Floats, rho15: Floats, t: Values, p: Values) -> Floats:
        return volume * self.ctpl(rho15, t, p)

    def gross_mass(self, volume: Floats, rho: Floats, t1: Values, p1: Values, t2: Values, p2: Values) -> Floats:
        return volume * self.convert(rho, t1, p1, t2, p2) / 1000

    def improved(self, rho15: Floats, rho: Floats, t: Values, p: Values) -> Floats:
        return rho * (rho15 / self.density_at(rho15, t, p))

    def unsettled(self, rho15: Floats) -> Values:
        """What the iteration gives when it runs out of passes."""
        return rho15

    def density_to_15(self, rho: Floats, t: Values, p: Values) -> Floats:
        rho15, settled = rho, np.zeros(rho.shape, dtype=np.bool_)
        for _ in range(self.passes):
            better = np.where(settled, rho15, self.improved(rho15, rho, t, p))
            rho15, settled = better, ~(np.abs(better - rho15) > self.stop)
            if settled.all():
                break
        return np.where(settled, rho15, self.unsettled(rho15))

    def convert(self, rho: Floats, t1: Values, p1: Values, t2: Values, p2: Values) -> Floats:
        return self.density_at(self.density_to_15(rho, t1, p1), t2, p2)

    def density_to_20(self, rho: Floats, t: Values, p: Values) -> Floats:
        return self.convert(rho, t, p, 20.0, 0.0)

    def density_from_20(self, rho20: Floats, t: Values, p: Values) -> Floats:
        return self.convert(rho20, 20.0, 0.0, t, p)

    def step(self, rho: Floats, by_heat: Floats, by_pressure: Floats) -> Floats:
        return rho / ((1 + by_heat) * (1 - by_pressure))

    def coefficients_at(self, rho: Floats, t1: Floats, p1: Floats, t2: Floats) -> tuple[Floats, Floats]:
        return self.density_to_15(rho, t1, p1), t1

    def convert_linear(self, rho: Floats, t1: Floats, p1: Floats, t2: Floats, p2: Floats) -> Floats:
        at = self.coefficients_at(rho, t1, p1, t2)
        return self.step(rho, self.expansion(*at) * (t2 - t1), self.compressibility(*at) * (p2 - p1))

    def has_quadratic_glass(self, t_cal: Floats) -> Any:
        return (t_cal == 15) & (self.standard == "gost-8.602")

    def glass(self, t: Floats, t_cal: Floats) -> Floats:
        quadratic = 1 - self.glass_15 * (t - t_cal) - self.glass_15_squared * (t - t_cal) ** 2
        return np.where(self.has_quadratic_glass(t_cal), quadratic, 1 - self.glass_linear * (t - t_cal))

    def hydrometer_density(self, reading: Floats, t: Floats, t_cal: Floats) -> Floats:
        return reading * self.glass(t, t_cal)

    def hydrometer_to_15(self, reading: Floats, t: Floats, t_cal: Floats) -> Floats:
        return self.density_to_15(self.hydrometer_density(reading, t, t_cal), t, 0.0)

    def hydrometer_to_20(self, reading: Floats, t: Floats, t_cal: Floats) -> Floats:
        return self.density_to_20(self.hydrometer_density(reading, t, t_cal), t, 0.0)

    # Their tables.

    def unrounded_cell(self, table: Floats, rho: Floats, t: Floats) -> Floats:
        given = np.where(table <= 6, self.hydrometer_density(rho, t, np.where(table <= 4, 20, 15).astype(t.dtype)), rho)
        base, from_base = np.where(table % 2 == 1, 20, 15).astype(t.dtype), (table == 7) | (table == 8)
        return self.convert(given, np.where(from_base, base, t), 0.0, np.where(from_base, t, base), 0.0)

    def cell(self, table: Floats, rho: Floats, t: Floats) -> Floats:
        return nearest(self.unrounded_cell(table, rho, t), self.cell_step)

    def row(self, t: Floats) -> Floats:
        return np.ceil(np.rint(t * 10) / 2) / 5

    def column(self, rho: Floats) -> Floats:
        return nearest(rho, 1)

    def allowance(self, table: Floats) -> Floats:
        return np.where((table == 7) | (table == 8), self.row_allowance, -self.row_allowance)

    def table_density(self, table: Floats, rho: Floats, t: Floats) -> Floats:
        row, column = self.row(t), self.column(rho)
        return self.cell(table, column, row) + (rho - column) + np.where(row - t > 0.05, self.allowance(table), 0)

    def band(self, values: Floats) -> Floats:
        return np.asarray(np.floor(values / 5) * 5 + 2.5)

    def band_rho15(self, rho: Floats, t: Floats) -> Floats:
        return self.density_to_15(rho, t, 0.0)

    def b2_rho15(self, rho: Floats, t: Floats) -> Floats:
        return self.band_rho15(rho, t)

    def tabulated(self, values: Floats, step: float) -> Floats:
        return nearest(values, step)

    def table_expansion(self, rho: Floats, t: Floats) -> Floats:
        rho, t = self.band(rho), self.band(t)
        return self.tabulated(self.expansion(self.band_rho15(rho, t), t), self.band_step)

    def table_compressibility(self, rho: Floats, t: Floats) -> Floats:
        rho, t = self.band(rho), self.band(t)
        return self.tabulated(self.compressibility(self.b2_rho15(rho, t), t), self.band_step)

    def table_convert(self, rho: Floats, t1: Floats, p1: Floats, t2: Floats, p2: Floats) -> Floats:
        beta, gamma = self.table_expansion(rho, t1), self.table_compressibility(rho, t1)
        return self.step(rho, beta * (t2 - t1), gamma * (p2 - p1))

    # GOST R 8.599.

    def density_20_to_15(self, rho20: Floats) -> Floats:
        return self.density_to_15(rho20, 20.0, 0.0)

    def rho60(self, rho20: Floats) -> Floats:
        return self.density_at(self.density_20_to_15(rho20), self.sixty_fahrenheit, 0.0)

    def relative_density(self, rho20: Floats) -> Floats:
        return self.rho60(rho20) / self.water

    def api_gravity(self, rho20: Floats) -> Floats:
        return self.api_scale / self.relative_density(rho20) - self.api_zero

    def barrels_per_tonne(self, rho20: Floats) -> Floats:
        return 1000 / (self.barrel * self.rho60(rho20))

    def barrels(self, rho20: Floats, mass: Floats) -> Floats:
        return mass * self.barrels_per_tonne(rho20)

    def celsius(self, t_f: Floats) -> Floats:
        return (t_f - 32) / 1.8

    # ISO 9770.

    def iso_column(self, rho15: Floats) -> Floats:
        return nearest(rho15, 2)

    def iso_row(self, t: Floats) -> Floats:
        return np.sign(t) * nearest(np.abs(t), 0.25)

    def iso_term(self, values: Floats) -> Floats:
        return np.sign(values) * nearest(np.abs(values), 0.00001)

    def iso_cell(self, rho15: Floats, t: Floats) -> Floats:
        square = self.iso_term((rho15 / 1000) ** 2)
        terms = (self.gamma_b * t, self.gamma_c / 1e6 / square, self.gamma_d / 1e6 * t / square)
        return self.tabulated(np.exp(self.gamma_a + sum(map(self.iso_term, terms))) / 1e6, self.factor_step)

    def compressibility_factor(self, rho15: Floats, t: Floats) -> Floats:
        return self.iso_cell(self.iso_column(rho15), self.iso_row(t))

    def decompressed(self, volume: Floats, factor: Floats, excess_kpa: Floats) -> Floats:
        return volume / (1 - factor * excess_kpa)

    def equilibrium_volume(self, volume: Floats, rho15: Floats, t: Floats, p_kpa: Floats, pe_kpa: Floats) -> Floats:
        return self.decompressed(volume, self.compressibility_factor(rho15, t), p_kpa - pe_kpa)

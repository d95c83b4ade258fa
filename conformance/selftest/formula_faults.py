"""Calculators with a wrong formula of the two density GOSTs."""

import numpy as np

from conformance.selftest.overrides import (
    api_2004_density_at,
    gasoline_beta15,
    product_beta15,
    rounded,
    taking,
    then,
    truncated,
)
from conformance.selftest.plain import HANGS, REFUSES, PlainCalculator, nearest
from conformance.selftest.specimen import EDITION_2004, specimen

_BOTH_WAYS = "density_at density_to_15"
_AT_20 = "density_to_20 density_from_20"
_REDUCED_READINGS = "hydrometer_to_15 hydrometer_to_20"
_READINGS = f"hydrometer_density {_REDUCED_READINGS}"
_PRESSURES, _TEMPERATURES, _DENSITIES = "p p1 p2", "t t1 t2", "rho rho15 rho20 reading"

# fmt: off
_CONSTANTS = (
    specimen("k0-digits-swapped", "constant", "K0 = 613.79",
             f"{_BOTH_WAYS} {_AT_20} expansion hydrometer_to_15 table_density table_expansion", k0=613.79),
    specimen("k0-613.87", "constant", "K0 = 613.87226, which is just over the tolerance in hot oil",
             "density_at convert expansion", k0=613.87226),
    specimen("k0-631", "constant", "K0 = 631.97226",
             "convert_linear hydrometer_to_20 table_convert density_20_to_15 api_gravity", k0=631.97226),
    specimen("k0-613-in-8.610", "constant", "K0 = 613",
             f"{_BOTH_WAYS} {_AT_20} convert expansion table_expansion", EDITION_2004, k0=613),
    specimen("curvature-0.08", "constant", "0.08 for 0.8 in formula (1)", "density_at density_to_20", curvature=0.08),
    specimen("beta-slope-0.8", "constant", "0.8 for 1.6 in formula (4)",
             "expansion convert_linear table_expansion table_convert", beta_slope=0.8),
    specimen("gamma-a-1.62", "constant", "−1.62 for −1.62080 in γ",
             "compressibility density_at table_compressibility compressibility_factor", gamma_a=-1.62),
    specimen("gamma-b-0.0002", "constant", "0.0002 for 0.00021592 in γ",
             "compressibility density_from_20 table_compressibility", gamma_b=0.0002),
    specimen("gamma-c-digits-swapped", "constant", "0.87906 for 0.87096 in γ",
             "compressibility density_to_15 convert_linear table_compressibility table_convert", EDITION_2004,
             gamma_c=0.87906e6),
    specimen("gamma-d-4.2", "constant", "4.2 for 4.2092 in γ",
             "compressibility compressibility_factor", gamma_d=4.2e3),
    specimen("glass-0.000023", "constant", "0.000023 for 0.000025 in the glass correction",
             f"{_READINGS} table_density", EDITION_2004, glass_linear=0.000023),
    specimen("glass-square-tenth", "constant", "2e-9 for 2e-8 in formula (6)",
             "hydrometer_density hydrometer_to_20", glass_15_squared=2e-9),
    specimen("calibration-always-20", "constant", "every hydrometer is taken as calibrated at 20 °C",
             _READINGS, EDITION_2004, taken=taking("t_cal", lambda t_cal: t_cal * 0 + 20)),
    specimen("base-60-fahrenheit", "constant", "15 °C taken for 60 °F", f"{_BOTH_WAYS} expansion", base=15.5556),
)

_TERMS = (
    specimen("no-curvature", "term", "formula (1) lacks 0.8·β·Δt", "density_at convert hydrometer_to_15", curvature=0),
    specimen("curvature-reversed", "term", "1 − 0.8·β·Δt in formula (1)", _AT_20, curvature=-0.8),
    specimen("wrong-direction", "term", "the correction to 15 °C is applied the wrong way",
             "density_to_15 hydrometer_to_15", density_to_15=lambda c, rho, t, p: c.density_at(rho, t, p)),
    specimen("pressure-ignored", "term", "no correction for pressure",
             "density_to_15 density_from_20 convert_linear table_convert", taken=taking(_PRESSURES, np.zeros_like)),
    specimen("pressure-reversed", "term", "1 + γ·p for 1 − γ·p",
             "density_at convert", kp=lambda c, rho15, t, p: 1 / (1 + c.compressibility(rho15, t) * p)),
    specimen("pressure-first-order", "term", "times 1 + γ·p, for divided by 1 − γ·p",
             "density_at density_to_20", kp=lambda c, rho15, t, p: 1 + c.compressibility(rho15, t) * p),
    specimen("final-pressure-ignored", "term", "p2 is never used", "convert", taken=taking("p2", np.zeros_like)),
    specimen("beta-at-15", "term", "β15 for βt", "expansion convert_linear table_expansion", beta_slope=0),
    specimen("gamma-without-b", "term", "γ lacks 0.00021592·t",
             "compressibility density_to_15 table_compressibility equilibrium_volume", gamma_b=0),
    specimen("step-reversed", "term", "formula (8) with p1 − p2", "convert_linear table_convert",
             step=lambda c, rho, by_heat, by_pressure: rho / ((1 + by_heat) * (1 + by_pressure))),
    specimen("step-first-order", "term", "formula (8) as ρ·(1 − β·Δt + γ·Δp)", "convert_linear table_convert",
             step=lambda c, rho, by_heat, by_pressure: rho * (1 - by_heat + by_pressure)),
    specimen("no-glass", "term", "no glass correction", f"{_REDUCED_READINGS} table_density",
             glass=lambda c, t, t_cal: 1.0),
    specimen("glass-without-square", "term", "formula (6) lacks its square", _READINGS, glass_15_squared=0),
    specimen("glass-square-reversed", "term", "formula (6) adds its square", "hydrometer_density",
             glass_15_squared=-2e-8),
)

_UNITS = (
    specimen("pressure-in-bar", "unit", "MPa taken for bar", "density_to_15 convert table_convert",
             taken=taking(_PRESSURES, lambda p: p / 10)),
    specimen("pressure-in-kgf", "unit", "1 MPa taken as 10 kgf/cm²", "density_at convert_linear",
             taken=taking(_PRESSURES, lambda p: p * 0.980665)),
    specimen("pressure-absolute", "unit", "absolute pressure for gauge", f"density_at {_AT_20}",
             taken=taking(_PRESSURES, lambda p: p + 0.101325)),
    specimen("kelvin-273", "unit", "into kelvins with 273.15, and back with 273",
             "density_to_15 expansion compressibility", taken=taking(_TEMPERATURES, lambda t: t + 0.15)),
    specimen("answer-in-grams", "unit", "the answer is in g/cm³", "density_to_20 hydrometer_density",
             shown=lambda c, answers, x: answers / 1000),
    specimen("coefficient-times-1000", "unit", "a coefficient comes as the tables print it, times 1000",
             "expansion compressibility table_expansion table_compressibility",
             shown=lambda c, answers, x: answers * 1000),
    specimen("k0-per-fahrenheit", "unit", "K0 per °F, with °C", "density_at expansion", k0=341.0957),
)

_ITERATIONS = (
    specimen("one-pass", "iteration", "ρ15 from one pass",
             "density_to_15 density_from_20 convert_linear density_20_to_15 relative_density", passes=1),
    specimen("two-passes", "iteration", "the iteration ends after two passes",
             "density_to_15 convert hydrometer_to_20 table_density table_compressibility", passes=2),
    specimen("five-passes", "iteration", "the iteration ends after five passes",
             "density_to_15 hydrometer_to_15", passes=5),
    specimen("stop-at-0.1", "iteration", "the iteration stops at 0.1 kg/m³", "density_to_15 density_to_20", stop=0.1),
    specimen("stop-at-1", "iteration", "the iteration stops at 0.001 g/cm³", "convert hydrometer_to_20", stop=1.0),
    specimen("endless-flip", "iteration", "the iteration never ends where a rounded ρ15 flips between two values",
             "density_to_15 density_to_20", stop=0.005, unsettled=lambda c, rho15: HANGS,
             **rounded("improved", 0.01)),
    specimen("gives-up", "iteration", "an error where seven passes do not settle",
             "density_to_15", passes=7, stop=0.001, unsettled=lambda c, rho15: REFUSES),
)

_ROUNDINGS = (
    specimen("beta-to-1e-6", "rounding", "β15 rounded to 1e-6", f"{_BOTH_WAYS} expansion",
             **rounded("beta15", 1e-6)),
    specimen("gamma-to-1e-6", "rounding", "γ rounded to 1e-6", "compressibility",
             **rounded("compressibility", 1e-6)),
    specimen("gamma-to-1e-5", "rounding", "γ rounded to 1e-5", "density_at convert_linear",
             **rounded("compressibility", 1e-5)),
    specimen("rho15-to-tenths", "rounding", "ρ15 rounded to 0.1 on the way",
             f"{_AT_20} convert hydrometer_to_20 relative_density", **rounded("density_to_15", 0.1)),
    specimen("glass-to-four-places", "rounding", "the glass factor rounded to four places", _READINGS,
             **rounded("glass", 1e-4)),
    specimen("kt-to-four-places", "rounding", "the temperature factor rounded to four places",
             "density_at density_from_20", **rounded("kt", 1e-4)),
    specimen("tenths-undeclared", "rounding", "shows tenths, and does not declare it",
             "density_to_15 convert_linear hydrometer_density table_convert",
             shown=lambda c, answers, x: nearest(answers, 0.1)),
    specimen("temperature-to-tenths", "rounding", "temperature rounded to 0.1 °C",
             "density_to_20 convert hydrometer_to_15", taken=taking(_TEMPERATURES, lambda t: nearest(t, 0.1))),
    specimen("density-to-tenths", "rounding", "the given density rounded to 0.1",
             "density_at compressibility hydrometer_density density_20_to_15",
             taken=taking(_DENSITIES, lambda rho: nearest(rho, 0.1))),
    specimen("pressure-to-tenths", "rounding", "pressure rounded to 0.1 MPa", "density_from_20 table_convert",
             taken=taking(_PRESSURES, lambda p: nearest(p, 0.1))),
)

_MODELS = (
    specimen("products-by-density", "model", "refined products' constants, chosen by density",
             f"{_BOTH_WAYS} expansion density_20_to_15", beta15=product_beta15),
    specimen("gasoline-by-default", "model", "gasoline's constants, as after a misspelt product name",
             "density_to_20 convert hydrometer_to_15 table_expansion barrels_per_tonne", beta15=gasoline_beta15),
    specimen("switch-in-grams", "model", "a switch compares g/cm³ with kg/m³, so every oil is fuel oil",
             "density_at density_from_20", beta15=lambda c, rho15: (186.9696 + 0.4862 * rho15) / rho15**2),
    specimen("lubricating-oil", "model", "the constants of lubricating oil", "density_to_15 expansion",
             beta15=lambda c, rho15: 0.6278 / rho15),
    specimen("api-2004", "model", "API MPMS 11.1-2004", f"{_BOTH_WAYS} density_to_20",
             density_at=api_2004_density_at),
    specimen("mendeleev", "model", "Mendeleev's linear correction, 1.825 − 0.001315·ρ per °C", "density_from_20",
             density_from_20=lambda c, rho20, t, p: (rho20 - (1.825 - 0.001315 * rho20) * (t - 20))
             * c.kp(c.density_20_to_15(rho20), t, p)),
    specimen("glass-of-8.610", "model", "GOST 8.602 with the linear glass correction of GOST R 8.610", _READINGS,
             has_quadratic_glass=lambda c, t_cal: False),
    specimen("glass-of-8.602", "model", "GOST R 8.610 with formula (6) of GOST 8.602",
             "hydrometer_density table_density", EDITION_2004, has_quadratic_glass=lambda c, t_cal: t_cal == 15),
    specimen("linear-for-rigorous", "model", "formula (8) over any step", "convert",
             convert=PlainCalculator.convert_linear),
    specimen("rigorous-for-linear", "model", "the way through ρ15 in place of formula (8)", "convert_linear",
             convert_linear=PlainCalculator.convert),
    specimen("coefficients-at-observed", "model", "formula (8) with coefficients at the observed density",
             "convert_linear", coefficients_at=lambda c, rho, t1, p1, t2: (rho, t1)),
    specimen("coefficients-at-mean", "model", "formula (8) with coefficients at the mean temperature", "convert_linear",
             coefficients_at=lambda c, rho, t1, p1, t2: (c.density_to_15(rho, t1, p1), (t1 + t2) / 2)),
    specimen("gamma-of-iso", "model", "γ from the rounded table of ISO 9770", "compressibility density_at",
             compressibility=lambda c, rho15, t: c.compressibility_factor(rho15, t) * 1000),
)

_MISPRINTS = (
    specimen("gamma-milli-twice", "misprint", "the 10⁻³ of formula (3), on top of that in (7)", _BOTH_WAYS,
             EDITION_2004, **then("compressibility", lambda gamma: gamma / 1000)),
    specimen("divided-by-glass", "misprint", "the reading is divided by K, as in formula (9)", _READINGS, EDITION_2004,
             **then("glass", lambda k: 1 / k)),
)

_DECLARING_TENTHS = (
    specimen("tenths-k0-613.79", "constant", "K0 = 613.79, behind declared rounding",
             "density_to_15 density_from_20 expansion", rounds=True, k0=613.79),
    specimen("tenths-truncated", "rounding", "declares rounding, and truncates",
             "density_at convert_linear hydrometer_density table_convert celsius", rounds=True,
             shown=lambda c, answers, x: truncated(answers, 0.1)),
    specimen("tenths-rounded-twice", "rounding", "rounds to 0.05 and then to the declared tenths",
             "density_to_20 convert", rounds=True, shown=lambda c, answers, x: nearest(answers, 0.05)),
    specimen("tenths-offset", "constant", "0.013 kg/m³ too low, behind declared rounding",
             "density_to_15 hydrometer_to_20 table_convert", rounds=True, shown=lambda c, answers, x: answers - 0.013),
    specimen("tenths-four-passes", "iteration", "four passes, behind declared rounding",
             "density_to_20 hydrometer_to_15", rounds=True, passes=4),
    specimen("tenths-glass-of-8.610", "model", "the other edition's glass correction, behind declared rounding",
             "hydrometer_density", rounds=True, has_quadratic_glass=lambda c, t_cal: False),
)
# fmt: on

FORMULA_FAULTS = (*_CONSTANTS, *_TERMS, *_UNITS, *_ITERATIONS, *_ROUNDINGS, *_MODELS, *_MISPRINTS, *_DECLARING_TENTHS)

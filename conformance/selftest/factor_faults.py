"""Calculators with a wrong correction factor, volume or mass, and the faults that were found in public calculators."""

import numpy as np

from conformance.selftest.overrides import api_2004_density_at, product_beta15, rounded, taking, then, truncated
from conformance.selftest.plain import PlainCalculator, Values, nearest
from conformance.selftest.specimen import EDITION_2004, specimen
from conformance.standards import Floats

_AMOUNTS = "volume_to_15 gross_mass"
_BY_HEAT = f"ctl ctpl expansion_15 {_AMOUNTS}"


def _inverted(factors: Floats) -> Floats:
    return 1 / factors


def _api_2004_ctpl(c: PlainCalculator, rho15: Floats, t: Values, p: Values) -> Floats:
    return nearest(api_2004_density_at(c, rho15, t, p) / rho15, 1e-5)


def _beta_of_relative_density(c: PlainCalculator, rho15: Floats) -> Floats:
    return c.k0 / (1000 * PlainCalculator(c.standard).density_at(rho15, c.sixty_fahrenheit, 0.0) / 999.016) ** 2


def _kt_with_slipped_shift(c: PlainCalculator, rho15: Floats, t: Values) -> Floats:
    alpha, rise = 341.0957 / rho15**2, 1.8 * t + 32 - 60
    return np.exp(-alpha * rise * (1 + 0.8 * alpha * (rise + 1.374979547)))


def _beta_in_unusual_bands(c: PlainCalculator, rho15: Floats) -> Floats:
    lighter = [(346.4228 + 0.4388 * rho15) / rho15**2, 594.5418 / rho15**2]
    return np.select([rho15 < 779, rho15 < 839], lighter, (186.9696 + 0.4862 * rho15) / rho15**2)


def _per_degree(rho: Floats) -> Floats:
    return nearest(1.825 - 0.001315 * (np.floor(rho / 10) * 10 + 5), 0.001)


# fmt: off
_FACTORS = (
    specimen("factors-k0-613.79", "constant", "K0 = 613.79", "ctl ctpl expansion_15", k0=613.79),
    specimen("factors-k0-631", "constant", "K0 = 631.97226", _BY_HEAT, EDITION_2004, k0=631.97226),
    specimen("factors-gamma-digits-swapped", "constant", "0.87906 for 0.87096 in γ", f"cpl ctpl {_AMOUNTS}",
             gamma_c=0.87906e6),
    specimen("factors-k0-behind-rounding", "constant", "K0 = 613.79, behind four declared places", "ctl ctpl",
             rounds=True, k0=613.79),
    specimen("ctl-without-curvature", "term", "Kt lacks 0.8·β·Δt", "ctl volume_to_15", curvature=0),
    specimen("cpl-first-order", "term", "1 + γ·p for Kp", "cpl ctpl", EDITION_2004,
             kp=lambda c, rho15, t, p: 1 + c.compressibility(rho15, t) * p),
    specimen("ctpl-without-cpl", "term", "CTL is given for CTPL", f"ctpl {_AMOUNTS}", kp=lambda c, rho15, t, p: 1.0),
    specimen("factors-added", "term", "Kt + Kp − 1 for Kt·Kp", "ctpl volume_to_15",
             ctpl=lambda c, rho15, t, p: c.kt(rho15, t) + c.kp(rho15, t, p) - 1),
    specimen("factor-inverted", "term", "the reciprocal of the factor", "ctl cpl ctpl",
             shown=lambda c, answers, x: _inverted(answers)),
    specimen("volume-divided", "term", "the volume is divided by CTPL", "volume_to_15", **then("ctpl", _inverted)),
    specimen("mass-of-rho15", "term", "the observed volume is multiplied by ρ15", "gross_mass",
             convert=lambda c, rho, t1, p1, t2, p2: c.density_to_15(rho, t1, p1)),
    specimen("cpl-in-bar", "unit", "MPa taken for bar", "cpl volume_to_15", taken=taking("p", lambda p: p / 10)),
    specimen("cpl-absolute", "unit", "absolute pressure for gauge", "cpl ctpl",
             taken=taking("p", lambda p: p + 0.101325)),
    specimen("beta15-per-fahrenheit", "unit", "K0 per °F, with °C", "expansion_15 ctl", k0=341.0957),
    specimen("mass-in-kilograms", "unit", "the mass is in kg", "gross_mass", **then("gross_mass", lambda m: m * 1000)),
    specimen("mass-after-two-passes", "iteration", "the iteration ends after two passes", "gross_mass", passes=2),
    specimen("four-places-undeclared", "rounding", "shows four places, and does not declare it", "ctl cpl ctpl",
             shown=lambda c, answers, x: nearest(answers, 1e-4)),
    specimen("four-places-truncated", "rounding", "declares four places, and truncates", "ctl cpl", rounds=True,
             shown=lambda c, answers, x: truncated(answers, 1e-4)),
    specimen("factors-beta-to-1e-6", "rounding", "β15 rounded to 1e-6", "ctl expansion_15", **rounded("beta15", 1e-6)),
    specimen("amounts-kt-to-three-places", "rounding", "Kt rounded to three places", _AMOUNTS, **rounded("kt", 1e-3)),
    specimen("factors-of-products", "model", "refined products' constants, chosen by density", _BY_HEAT,
             beta15=product_beta15),
    specimen("ctl-linear", "model", "1 − β·Δt for Kt", "ctl volume_to_15",
             kt=lambda c, rho15, t: 1 - c.beta15(rho15) * (t - 15)),
    specimen("mass-in-air", "model", "the weight in air, with 1.1 kg/m³ taken off", "gross_mass",
             **then("convert", lambda rho: rho - 1.1)),
)

_OF_PUBLIC_CALCULATORS = (
    specimen("api-2004-five-places", "model", "API MPMS 11.1-2004, with its factor rounded to five places",
             "density_at ctl", density_at=lambda c, rho15, t, p: rho15 * _api_2004_ctpl(c, rho15, t, p),
             ctl=lambda c, rho15, t: _api_2004_ctpl(c, rho15, t, 0.0)),
    specimen("beta-of-relative-density", "term", "β15 from 1000 times the relative density, in place of ρ15",
             "density_at ctl expansion_15", beta15=_beta_of_relative_density),
    specimen("base-60f-shift-slipped", "model", "a base of 60 °F, and a hundred times the term that shifts it",
             "density_at ctl", kt=_kt_with_slipped_shift),
    specimen("inverted-in-unusual-bands", "model", "an inverted factor, with products that end at 779 and 839 kg/m³",
             "density_at ctl", beta15=_beta_in_unusual_bands, **then("kt", _inverted)),
    specimen("mean-correction-by-bands", "model", "a mean correction for each degree, by bands of 10 kg/m³",
             "density_to_20 density_from_20", ranges={"p": (0, 0)},
             density_to_20=lambda c, rho, t, p: rho + _per_degree(rho) * (t - 20),
             density_from_20=lambda c, rho20, t, p: rho20 - _per_degree(rho20) * (t - 20)),
)
# fmt: on

FACTOR_FAULTS = (*_FACTORS, *_OF_PUBLIC_CALCULATORS)

"""Calculators that differ from the reference, and keep to the judging rules. None may ever fail."""

from typing import Any

import numpy as np

from conformance.selftest.overrides import Method, call_numbers, group_held, printed_b2_rho15, then
from conformance.selftest.plain import REFUSES, PlainCalculator, Values, nearest
from conformance.selftest.plain_successors import (
    API_CLASSES,
    API_CRUDE,
    API_FUELS,
    API_LUBRICANTS,
    CLASSES,
    R_CLASSES,
    R_CRUDE,
    R_FUELS,
    R_LUBRICANTS,
    Customary,
)
from conformance.selftest.specimen import EDITION_2004, specimen
from conformance.standards import CORE, Columns, Floats, find_operation

_ALMOST = 0.99
_SOLVING = "density_to_15 density_to_20 convert convert_linear hydrometer_to_15 table_density density_20_to_15"
_B2 = "table_compressibility table_convert"
_NARROW = {"t": (5.0, 60.0), "p": (0.0, 6.3), "rho": (780.0, 900.5), "rho15": (800.0, 900.0), "t_cal": (20.0, 20.0)}


def _off_by(tolerances: Method) -> Method:
    def compute(c: PlainCalculator, op: str, inputs: Columns) -> Floats:
        right = PlainCalculator.compute(c, op, inputs)
        allowance = find_operation(c.standard, op).allowance(np.nan_to_num(right))
        return np.asarray(right + tolerances(c, right) * allowance)

    return compute


def _either_way(c: PlainCalculator, answers: Floats) -> Floats:
    return np.where(call_numbers(c, answers) % 2 == 0, _ALMOST, -_ALMOST)


def _bisection(c: PlainCalculator, rho: Floats, t: Values, p: Values) -> Floats:
    low, width = np.full_like(rho, 700.0), 300.0
    while width > 0.005:
        width /= 2
        low = np.where(c.density_at(low + width, t, p) < rho, low + width, low)
    return low + width / 2


def _newton(c: PlainCalculator, rho15: Floats, rho: Floats, t: Values, p: Values) -> Floats:
    here = c.density_at(rho15, t, p)
    return rho15 - (here - rho) / (c.density_at(rho15 + 1, t, p) - here)


def _refusing_outside(c: PlainCalculator, answers: Floats, inputs: Columns) -> Floats:
    for name, values in inputs.items():
        low, high = _NARROW.get(name.rstrip("12") if name[0] in "tp" else name, (-np.inf, np.inf))
        answers = np.where((values < low) | (values > high), REFUSES, answers)
    return answers


def _in_single_precision(c: PlainCalculator, inputs: Columns) -> Columns:
    return {name: values.astype(np.float32) for name, values in inputs.items()}


def _within_class(c: PlainCalculator, base: Floats) -> Floats:
    groups, high = CLASSES[c.standard]
    # As in C, where a float is widened to meet a literal.
    wide = base.astype(np.float64)
    return np.where((wide >= groups[0].low) & (wide < high), base, REFUSES)


def _within_customary_range(c: Customary, answers: Floats, inputs: Columns) -> Floats:
    for name, values in inputs.items():
        if name[0] == "t":
            answers = np.where((values * 1.8 + 32 < -58) | (values * 1.8 + 32 > 302), REFUSES, answers)
        elif name[0] == "p":
            answers = np.where(values * 1000 / c.psi_in_kpa > 1500, REFUSES, answers)
    return answers


def _through_60f(c: Customary, rho: Floats, t1: Values, p1: Values, t2: Values, p2: Values) -> Floats:
    return c.density_from_60f(c.density_to_60f(rho, t1, p1), t2, p2)


_AS_IMPLEMENTED: dict[str, Any] = {
    "stop": 0.01,
    "passes": 30,
    "unsettled": lambda c, rho15: REFUSES,
    "checked": _within_class,
}
_IN_RANGE: dict[str, Any] = {"checked": _within_class, "shown": _within_customary_range}
_FIVE_PLACES = then("reported", lambda ctpl: np.round(ctpl.astype(np.float64), 5).astype(ctpl.dtype))
_R_SOLVING = "density_to_15 density_from_20 convert"

PLAIN = specimen("plain", None, "the formulas in double precision", "", CORE)
PLAIN_SUCCESSORS = (
    specimen("r-plain", None, "R 50.2.076 in double precision", "", R_CLASSES),
    specimen("api-plain", None, "API MPMS 11.1 with CTPL unrounded; refuses what is outside the range", "", API_CLASSES,
             **_IN_RANGE),
)  # fmt: skip

# fmt: off
_OF_THE_CORE = (
    PLAIN,
    specimen("k0-613.9723", None, "K0 = 613.9723",
             "density_at density_to_15 expansion table_density table_expansion relative_density", k0=613.9723),
    specimen("gamma-b-0.000216", None, "0.000216 in γ",
             f"density_at convert compressibility {_B2} compressibility_factor", gamma_b=0.000216),
    specimen("single-precision", None, "single precision throughout", "", stop=0.0005, taken=_in_single_precision),
    specimen("stop-rule", None, "the iteration stops at 0.01 kg/m³, as in 4.5",
             f"{_SOLVING} density_from_20 table_expansion relative_density", stop=0.01),
    specimen("bisection", None, "bisection to 0.005 kg/m³", _SOLVING, density_to_15=_bisection),
    specimen("newton", None, "Newton's method, with a numerical slope", _SOLVING, (*EDITION_2004, "gost-8.599"),
             improved=_newton, stop=0.01),
    specimen("hundredths", None, "densities to 0.01, undeclared", "density_at density_to_15 convert table_convert",
             shown=lambda c, answers, x: nearest(answers, 0.01)),
    specimen("five-places", None, "factors to 0.00001, undeclared", "ctl cpl ctpl",
             shown=lambda c, answers, x: nearest(answers, 1e-5)),
    specimen("amounts-by-rounded-factors", None, "amounts from a Kt in four places, which is within 0.01 %",
             "volume_to_15", **then("kt", lambda kt: nearest(kt, 1e-4))),
    specimen("printed-digits", None, "shows the digits that the standards print, and declares it", "", rounds=True),
    specimen("half-goes-down", None, "a density that ends in .5 goes to the column below", "table_density",
             CORE, column=lambda c, rho: np.ceil(rho - 0.5)),
    specimen("half-goes-even", None, "a density that ends in .5 goes to the even column", "table_density",
             CORE, column=lambda c, rho: np.rint(rho)),
    specimen("printed-b2", None, "B.2 as printed, throughout", _B2, CORE, b2_rho15=printed_b2_rho15),
    specimen("printed-b2-tenths", None, "B.2 as printed, and declared tenths", _B2, rounds=True,
             b2_rho15=printed_b2_rho15),
    specimen("printed-b5-b6", None, "B.5 and B.6 as printed, throughout", "table_density",
             has_quadratic_glass=lambda c, t_cal: False),
    specimen("cells-nearly-out", None, "table cells are almost a tolerance out before they are rounded",
             f"table_density table_expansion {_B2} compressibility_factor equilibrium_volume",
             tabulated=lambda c, values, step: nearest(values * (1 + _ALMOST * 1e-4), step),
             **then("unrounded_cell", lambda cells: cells - _ALMOST * 0.01)),
    specimen("iso-plain-formula", None, "ISO's terms are not rounded, only F is",
             "compressibility_factor equilibrium_volume", iso_term=lambda c, values: values),
    specimen("other-water-and-barrel", None, "water of 999.016 kg/m³, a barrel of 159 litres",
             "relative_density api_gravity barrels_per_tonne barrels", water=999.016, barrel=0.159),
    specimen("nearly-out", None, "0.99 of the tolerance too high, everywhere", "",
             compute=_off_by(lambda c, answers: _ALMOST)),
    specimen("nearly-out-either-way", None, "0.99 of the tolerance out, up and down in turn", "",
             compute=_off_by(_either_way)),
    specimen("nearly-out-rounded", None, "0.99 of the tolerance out, up and down in turn, behind declared rounding", "",
             rounds=True, compute=_off_by(_either_way)),
    specimen("narrowed", None, "declares narrower ranges, and refuses what is outside them", "",
             ranges=_NARROW, shown=_refusing_outside),
)

# Each reading of what is not known of the successors.
_READINGS = (
    specimen("r-group-at-each-step", None, "substitution to 0.01 kg/m³; refuses what is outside the class", "",
             (R_FUELS,), **_AS_IMPLEMENTED),
    specimen("r-group-after-converging", None, "the group is chosen after converging", _R_SOLVING, (R_FUELS,),
             density_to_15=group_held(rounds=4), **_AS_IMPLEMENTED),
    specimen("r-each-step-single", None, "the group at each step, in single precision", f"{_R_SOLVING} ctl", (R_FUELS,),
             taken=_in_single_precision, **_AS_IMPLEMENTED),
    specimen("r-after-converging-single", None, "the group after converging, in single precision", "convert",
             (R_FUELS,), taken=_in_single_precision, density_to_15=group_held(rounds=4), **_AS_IMPLEMENTED),
    specimen("r-one-group-single", None, "crude oil and lubricants in single precision", "convert compressibility ctpl",
             (R_CRUDE, R_LUBRICANTS), taken=_in_single_precision, **_AS_IMPLEMENTED),
    specimen("r-printed-digits", None, "shows tenths and four places, and declares it", "density_to_15 ctl", (R_FUELS,),
             rounds=True, **_AS_IMPLEMENTED),
    specimen("api-rounded-ctpl", None, "CTPL is rounded to five places before it is used",
             "convert ctpl density_from_60f gross_mass", (API_CRUDE,), **_FIVE_PLACES, **_IN_RANGE),
    specimen("api-rounded-on-60f", None, "a metric density goes through ρ60, with CTPL rounded both ways",
             "density_at convert", (API_FUELS,), convert=_through_60f,
             density_at=lambda c, rho15, t, p: c.convert(rho15, 15.0, 0.0, t, p), **_FIVE_PLACES, **_IN_RANGE),
    specimen("api-rounded-single", None, "CTPL rounded, in single precision", "density_to_60f ctpl_60f", (API_FUELS,),
             taken=_in_single_precision, stop=0.0002, **_FIVE_PLACES, **_IN_RANGE),
    specimen("api-single", None, "CTPL unrounded, in single precision", "density_to_15 cpl_60f", (API_LUBRICANTS,),
             taken=_in_single_precision, stop=0.0002, **_IN_RANGE),
)
# fmt: on

HONEST = (*_OF_THE_CORE, *PLAIN_SUCCESSORS, *_READINGS)

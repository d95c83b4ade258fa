"""Calculators that differ from the reference, and keep to the judging rules. None may ever fail."""

import numpy as np

from conformance.selftest.overrides import Method, call_numbers, printed_b2_rho15, then
from conformance.selftest.plain import REFUSES, PlainCalculator, Values, nearest
from conformance.selftest.specimen import EDITION_2004, EVERY_STANDARD, specimen
from conformance.standards import OPERATIONS, Columns, Floats

_BY_NAME = {operation.name: operation for operation in OPERATIONS}
_ALMOST = 0.99
_SOLVING = "density_to_15 density_to_20 convert convert_linear hydrometer_to_15 table_density density_20_to_15"
_B2 = "table_compressibility table_convert"
_NARROW = {"t": (5.0, 60.0), "p": (0.0, 6.3), "rho": (780.0, 900.5), "rho15": (800.0, 900.0), "t_cal": (20.0, 20.0)}


def _off_by(tolerances: Method) -> Method:
    def compute(c: PlainCalculator, op: str, inputs: Columns) -> Floats:
        right = PlainCalculator.compute(c, op, inputs)
        return np.asarray(right + tolerances(c, right) * _BY_NAME[op].allowance(np.nan_to_num(right)))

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


PLAIN = specimen("plain", None, "the formulas in double precision", "", EVERY_STANDARD)

# fmt: off
HONEST = (
    PLAIN,
    specimen("k0-613.9723", None, "K0 = 613.9723",
             "density_at density_to_15 expansion table_density table_expansion relative_density", k0=613.9723),
    specimen("gamma-b-0.000216", None, "0.000216 in γ",
             f"density_at convert compressibility {_B2} compressibility_factor", gamma_b=0.000216),
    specimen("single-precision", None, "single precision throughout", "", stop=0.0005,
             taken=lambda c, x: {name: values.astype(np.float32) for name, values in x.items()}),
    specimen("stop-rule", None, "the iteration stops at 0.01 kg/m³, as in 4.5",
             f"{_SOLVING} density_from_20 table_expansion relative_density", stop=0.01),
    specimen("bisection", None, "bisection to 0.005 kg/m³", _SOLVING, density_to_15=_bisection),
    specimen("newton", None, "Newton's method, with a numerical slope", _SOLVING, (*EDITION_2004, "gost-8.599"),
             improved=_newton, stop=0.01),
    specimen("hundredths", None, "densities to 0.01, undeclared", "density_at density_to_15 convert table_convert",
             shown=lambda c, answers, x: nearest(answers, 0.01)),
    specimen("printed-digits", None, "shows the digits that the standards print, and declares it", "", rounds=True),
    specimen("half-goes-down", None, "a density that ends in .5 goes to the column below", "table_density",
             EVERY_STANDARD, column=lambda c, rho: np.ceil(rho - 0.5)),
    specimen("half-goes-even", None, "a density that ends in .5 goes to the even column", "table_density",
             EVERY_STANDARD, column=lambda c, rho: np.rint(rho)),
    specimen("printed-b2", None, "B.2 as printed, throughout", _B2, EVERY_STANDARD, b2_rho15=printed_b2_rho15),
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
# fmt: on

"""A second implementation of every operation, from the standards' text, in 40-digit and exact arithmetic.

It shares no code with reference_impl, and takes each input as the decimal that was typed. A function per
operation takes numbers and returns a float; those that differ between the density GOSTs take `standard`.
"""

import math
from fractions import Fraction
from functools import cache, wraps

from tests import oracle_products
from tests.digits import exact, exp, in_forty_digits, real

STANDARDS = ["gost-8.602", "gost-8.610", "gost-8.599", "iso-9770"]

HALF = Fraction(1, 2)


def nearest(number, step):
    return math.floor(exact(number) / exact(step) + HALF) * exact(step)


def operation(function):
    """Inputs become 40-digit numbers, and the result a float. `function.precise` skips that last step."""

    def precise(*numbers, **named):
        named = {name: value if name == "standard" else real(value) for name, value in named.items()}
        return function(*map(real, numbers), **named)

    @in_forty_digits
    @wraps(function)
    def rounded(*numbers, **named):
        return float(precise(*numbers, **named))

    rounded.precise = precise
    return rounded


def typed(number):
    """The decimal that a 40-digit input stands for."""
    return Fraction(f"{number:.29e}")


# GOST 8.602 and GOST R 8.610

_K0, _POINT_8, _ONE_POINT_6 = map(real, ("613.97226", "0.8", "1.6"))
_G = tuple(map(real, ("-1.62080", "0.00021592", "0.87096e6", "4.2092e3")))


def _beta(rho15, t):
    beta15 = _K0 / rho15**2
    return beta15 + _ONE_POINT_6 * beta15**2 * (t - 15)


def _gamma(rho15, t):
    return exp(_G[0] + _G[1] * t + _G[2] / rho15**2 + _G[3] * t / rho15**2) / 1000


def _formula_1(rho15, t, p):
    beta15 = _K0 / rho15**2
    heated = rho15 * exp(-beta15 * (t - 15) * (1 + _POINT_8 * beta15 * (t - 15)))
    return heated / (1 - _gamma(rho15, t) * p) if p else heated


def _rho15(rho, t, p):
    """By the secant method, from above."""
    older, newer = rho + 160, rho + 150
    older_miss = _formula_1(older, t, p) - rho
    while abs(newer - older) > 1e-22:
        miss = _formula_1(newer, t, p) - rho
        older, newer, older_miss = newer, newer - miss * (newer - older) / (miss - older_miss), miss
    return newer


def _formula_8(rho, t1, p1, t2, p2, beta, gamma):
    return rho / (1 + beta * (t2 - t1)) / (1 + gamma * (p1 - p2))


def _through_glass(reading, t, t_cal, standard):
    if t_cal == 15 and standard == "gost-8.602":
        return reading * (1 - real("0.000023") * (t - 15) - real("0.00000002") * (t - 15) ** 2)
    return reading * (1 - real("0.000025") * (t - t_cal))


@operation
def density_at(rho15, t, p):
    return _formula_1(rho15, t, p)


@operation
def density_to_15(rho, t, p):
    return _rho15(rho, t, p)


@operation
def density_to_15_iterated(rho, t, p):
    found = [rho * rho / _formula_1(rho, t, p)]
    while len(found) < 2 or abs(found[-1] - found[-2]) > real("0.01"):
        found.append(rho * found[-1] / _formula_1(found[-1], t, p))
    return found[-1]


@operation
def density_to_20(rho, t, p):
    return _formula_1(_rho15(rho, t, p), 20, 0)


@operation
def density_from_20(rho20, t, p):
    return _formula_1(_rho15(rho20, 20, 0), t, p)


@operation
def convert(rho, t1, p1, t2, p2):
    return _formula_1(_rho15(rho, t1, p1), t2, p2)


@operation
def convert_linear(rho, t1, p1, t2, p2):
    rho15 = _rho15(rho, t1, p1)
    return _formula_8(rho, t1, p1, t2, p2, _beta(rho15, t1), _gamma(rho15, t1))


@operation
def expansion(rho15, t):
    return _beta(rho15, t)


@operation
def compressibility(rho15, t):
    return _gamma(rho15, t)


@operation
def hydrometer_density(reading, t, t_cal, standard="gost-8.602"):
    return _through_glass(reading, t, t_cal, standard)


@operation
def hydrometer_to_15(reading, t, t_cal, standard="gost-8.602"):
    return _rho15(_through_glass(reading, t, t_cal, standard), t, 0)


@operation
def hydrometer_to_20(reading, t, t_cal, standard="gost-8.602"):
    return _formula_1(_rho15(_through_glass(reading, t, t_cal, standard), t, 0), 20, 0)


@operation
def unrounded_cell(table, rho, t, standard="gost-8.602"):
    return {
        3: lambda: hydrometer_to_20.precise(rho, t, 20, standard=standard),
        4: lambda: hydrometer_to_15.precise(rho, t, 20, standard=standard),
        5: lambda: hydrometer_to_20.precise(rho, t, 15, standard=standard),
        6: lambda: hydrometer_to_15.precise(rho, t, 15, standard=standard),
        7: lambda: density_from_20.precise(rho, t, 0),
        8: lambda: density_at.precise(rho, t, 0),
        9: lambda: density_to_20.precise(rho, t, 0),
        10: lambda: density_to_15.precise(rho, t, 0),
    }[int(table)]()


@operation
def table_density(table, rho, t, standard="gost-8.602"):
    rho, t = typed(rho), typed(t)
    row, column = Fraction(math.ceil(t * 5), 5), nearest(rho, 1)
    density = nearest(unrounded_cell.precise(table, column, row, standard=standard), "0.1") + rho - column
    if row > t:
        density += Fraction(1 if table in (7, 8) else -1, 10)
    return density


def _band_value(formula, rho, t):
    rho, t = (real(typed(value) // 5 * 5 + Fraction(5, 2)) for value in (rho, t))
    return real(nearest(formula(_rho15(rho, t, 0), t), "0.000001"))


@operation
def table_expansion(rho, t):
    return _band_value(_beta, rho, t)


@operation
def table_compressibility(rho, t):
    return _band_value(_gamma, rho, t)


@operation
def table_convert(rho, t1, p1, t2, p2):
    return _formula_8(rho, t1, p1, t2, p2, _band_value(_beta, rho, t1), _band_value(_gamma, rho, t1))


# GOST R 8.599


@cache
def _rho15_and_rho60(rho20):
    rho15 = _rho15(rho20, 20, 0)
    return rho15, _formula_1(rho15, real("15.5556"), 0)


@operation
def density_20_to_15(rho20):
    return _rho15_and_rho60(rho20)[0]


@operation
def relative_density(rho20):
    return _rho15_and_rho60(rho20)[1] / real("999.01")


@operation
def api_gravity(rho20):
    return real("141.5") * real("999.01") / _rho15_and_rho60(rho20)[1] - real("131.5")


@operation
def barrels_per_tonne(rho20):
    return 1 / (real("0.1589873") * _rho15_and_rho60(rho20)[1] / 1000)


@operation
def barrels(rho20, mass):
    return barrels_per_tonne.precise(rho20) * mass


@operation
def celsius(t_f):
    return 5 * (t_f - 32) / 9


# ISO 9770, 11.2.1.5.2M. The terms are whole numbers of 0.00001, and int() is the text's INT.


@cache
def _iso_temperature(t):
    """Step 1, then 420.92·T, 0.5·SIGN and TERM2."""
    t = exact(t)
    whole = int(t)
    sign = 1 if t - whole >= 0 else -1
    quarters = sum(abs(t - whole) >= exact(edge) for edge in ("0.125", "0.375", "0.625", "0.875"))
    t = whole + Fraction(quarters, 4) * sign
    half = -HALF if t < 0 else HALF
    return exact("420.92") * t, half, int(exact("21.592") * t + half)


@cache
def _iso_density(rho15):
    """Steps 2 and 3, then RHOSQR and TERM3."""
    rhoh = int(exact(rho15) / 2)
    rho = Fraction(2 + 2 * rhoh if exact(rho15) - 2 * rhoh >= 1 else 2 * rhoh, 1000)
    rhosqr = Fraction(int(rho * rho * 100_000 + HALF), 100_000)
    return rhosqr, int(87_096 / rhosqr + HALF)


def iso_exponent(rho15, t):
    scaled_t, half, term2 = _iso_temperature(t)
    rhosqr, term3 = _iso_density(rho15)
    return -162_080 + term2 + term3 + int(scaled_t / rhosqr + half)


@in_forty_digits
def _iso_thousandths(rho15, t):
    return int(exp(real(iso_exponent(rho15, t)) / 100_000) * 1000 + real("0.5"))


def compressibility_factor(rho15, t):
    return _iso_thousandths(rho15, t) / 10**9


def equilibrium_volume(volume, rho15, t, p_kpa, pe_kpa):
    factor = Fraction(_iso_thousandths(rho15, t), 10**9)
    return float(exact(volume) / (1 - factor * (exact(p_kpa) - exact(pe_kpa))))


def compute(standard, op, **inputs):
    """Any operation, by name."""
    if standard not in STANDARDS or op not in globals():
        return oracle_products.compute(standard, op, **inputs)
    if op.startswith("hydrometer") or op in ("table_density", "unrounded_cell"):
        inputs["standard"] = standard
    return globals()[op](**inputs)

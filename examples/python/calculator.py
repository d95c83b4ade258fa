"""A calculator for all four standards, written from their texts with the standard library alone. It conforms."""

import math

NAME = "Example calculator"
VERSION = "1.0"
STANDARDS = ["gost-8.602", "gost-8.610", "gost-8.599", "iso-9770"]


def _beta15(rho15):
    return 613.97226 / rho15**2


def _correction(rho15, t, p):
    growth = _beta15(rho15) * (t - 15)
    return math.exp(-growth * (1 + 0.8 * growth)) / (1 - compressibility(rho15, t) * p)


def _linear(rho, t1, p1, t2, p2, beta, gamma):
    return rho / ((1 + beta * (t2 - t1)) * (1 - gamma * (p2 - p1)))


# GOST 8.602 and GOST R 8.610: the formulas


def expansion(rho15, t):
    return _beta15(rho15) + 1.6 * _beta15(rho15) ** 2 * (t - 15)


def compressibility(rho15, t):
    return 1e-3 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)


def density_at(rho15, t, p):
    return rho15 * _correction(rho15, t, p)


def density_to_15(rho, t, p):
    rho15 = rho
    for _ in range(50):
        previous, rho15 = rho15, rho / _correction(rho15, t, p)
        if abs(rho15 - previous) <= 0.01:
            return rho15
    raise ValueError("the iteration does not converge")


def density_to_20(rho, t, p):
    return convert(rho, t, p, 20, 0)


def density_from_20(rho20, t, p):
    return convert(rho20, 20, 0, t, p)


def convert(rho, t1, p1, t2, p2):
    return density_at(density_to_15(rho, t1, p1), t2, p2)


def convert_linear(rho, t1, p1, t2, p2):
    rho15 = density_to_15(rho, t1, p1)
    return _linear(rho, t1, p1, t2, p2, expansion(rho15, t1), compressibility(rho15, t1))


def hydrometer_density(reading, t, t_cal, standard):
    if t_cal == 15 and standard == "gost-8.602":
        return reading * (1 - 0.000023 * (t - 15) - 0.00000002 * (t - 15) ** 2)
    return reading * (1 - 0.000025 * (t - t_cal))


def hydrometer_to_15(reading, t, t_cal, standard):
    return density_to_15(hydrometer_density(reading, t, t_cal, standard), t, 0)


def hydrometer_to_20(reading, t, t_cal, standard):
    return density_to_20(hydrometer_density(reading, t, t_cal, standard), t, 0)


# GOST 8.602 and GOST R 8.610: the tables


def table_density(table, rho, t, standard):
    tenths = round(t * 10)
    rounded_up = tenths % 2
    row, column = (tenths + rounded_up) / 10, round(rho)
    if table in (7, 8):
        cell = convert(column, 20 if table == 7 else 15, 0, row, 0)
        return round(cell, 1) + (rho - column) + 0.1 * rounded_up
    density = hydrometer_density(column, row, 20 if table <= 4 else 15, standard) if table <= 6 else column
    cell = convert(density, row, 0, 20 if table % 2 else 15, 0)
    return round(cell, 1) + (rho - column) - 0.1 * rounded_up


def _in_band(formula, rho, t):
    rho, t = rho // 5 * 5 + 2.5, t // 5 * 5 + 2.5
    return round(formula(density_to_15(rho, t, 0), t), 6)


def table_expansion(rho, t):
    return _in_band(expansion, rho, t)


def table_compressibility(rho, t):
    return _in_band(compressibility, rho, t)


def table_convert(rho, t1, p1, t2, p2):
    return _linear(rho, t1, p1, t2, p2, table_expansion(rho, t1), table_compressibility(rho, t1))


# GOST R 8.599


def density_20_to_15(rho20):
    return density_to_15(rho20, 20, 0)


def relative_density(rho20):
    return density_from_20(rho20, 15.5556, 0) / 999.01


def api_gravity(rho20):
    return 141.5 / relative_density(rho20) - 131.5


def barrels_per_tonne(rho20):
    return 1000 / (0.1589873 * density_from_20(rho20, 15.5556, 0))


def barrels(rho20, mass):
    return barrels_per_tonne(rho20) * mass


def celsius(t_f):
    return (t_f - 32) * 5 / 9


# ISO 9770


def _nearest(value):
    return int(value + math.copysign(0.5, value))


def compressibility_factor(rho15, t):
    t = _nearest(t * 4) / 4
    square = _nearest((_nearest(rho15 / 2) * 0.002) ** 2 * 1e5) / 1e5
    exponent = -162080 + _nearest(21.592 * t) + _nearest(87096 / square) + _nearest(420.92 * t / square)
    return _nearest(math.exp(exponent / 1e5) * 1000) * 1e-9


def equilibrium_volume(volume, rho15, t, p_kpa, pe_kpa):
    return volume / (1 - compressibility_factor(rho15, t) * (p_kpa - pe_kpa))

"""A scalar calculator of the two successors, written apart from the reference, for faults to be edited into."""

import math

CELSIUS = {
    "crude": [(0, 613.9723, 0, 0)],
    "fuels": [(0, 346.4228, 0.43884, 0), (770.9, 2690.7440, 0, -0.0033762), (788.0, 594.5418, 0, 0),
              (838.7, 186.9696, 0.4862, 0)],
    "lubricants": [(0, 0, 0.6278, 0)],
}  # fmt: skip
FAHRENHEIT = {
    "crude": [(0, 341.0957, 0, 0)],
    "fuels": [(0, 192.4571, 0.2438, 0), (770.352, 1489.067, 0, -0.0018684), (787.5195, 330.301, 0, 0),
              (838.3127, 103.872, 0.2701, 0)],
    "lubricants": [(0, 0, 0.34878, 0)],
}  # fmt: skip
FOLLOWS = None
"""The standard by which it calculates, whatever it is asked for."""


def _is_api(standard):
    return (FOLLOWS or standard).startswith("api")


def _constants(density, standard):
    product = (FOLLOWS or standard).rpartition("-")[2]
    rows = (FAHRENHEIT if _is_api(standard) else CELSIUS).get(product, CELSIUS["crude"])
    return [row[1:] for row in rows if density >= row[0]][-1]


def _factors_15(rho15, t, p, standard):
    k0, k1, k2 = _constants(rho15, standard)
    beta = (k0 + k1 * rho15) / rho15**2 + k2
    gamma = 1e-3 * math.exp(-1.6208 + 0.00021592 * t + (870960 + 4209.2 * t) / rho15**2)
    return math.exp(-beta * (t - 15) * (1 + 0.8 * beta * (t - 15))), 1 / (1 - gamma * p)


def _factors_60(rho60, t, p, standard):
    k0, k1, k2 = _constants(rho60, standard)
    shift = 0
    for a in (-3.536296, 7.438081, -1.871251, -4.089591, 1.269056, 1.080760, -0.267408, -0.148759):
        shift = (shift + a) * t / 630
    tf = (t - shift) * 1.8 + 32
    a = 0.01374979547 / 2 * ((k0 / rho60 + k1) / rho60 + k2)
    b = (2 * k0 + k1 * rho60) / (k0 + (k1 + k2 * rho60) * rho60)
    star = rho60 * (1 + (math.exp(a * (1 + 0.8 * a)) - 1) / (1 + a * (1 + 1.6 * a) * b))
    alpha, dt = (k0 / star + k1) / star + k2, tf - 60.0068749
    fp = math.exp(-1.9947 + 0.00013427 * tf + (793920 + 2326 * tf) / star**2)
    return math.exp(-alpha * dt * (1 + 0.8 * alpha * (dt + 0.01374979547))), 1 / (1 - 1e-5 * fp * p * 145.0377)


def _factor(base, t, p, standard):
    return math.prod((_factors_60 if _is_api(standard) else _factors_15)(base, t, p, standard))


def _base(rho, t, p, standard):
    base = max(rho, 680) if _is_api(standard) else rho
    for _ in range(60):
        improved = rho / _factor(base, t, p, standard)
        if abs(improved - base) <= 1e-5:
            break
        base = (base + improved) / 2 if _is_api(standard) else improved
    return improved


def convert(rho, t1, p1, t2, p2, standard):
    base = _base(rho, t1, p1, standard)
    return base * _factor(base, t2, p2, standard)


def density_to_15(rho, t, p, standard):
    return convert(rho, t, p, 15, 0, standard)


def density_to_20(rho, t, p, standard):
    return convert(rho, t, p, 20, 0, standard)


def density_to_60f(rho, t, p, standard):
    return _base(rho, t, p, standard)


def density_at(rho15, t, p, standard):
    return rho15 * ctpl(rho15, t, p, standard)


def density_from_60f(rho60, t, p, standard):
    return rho60 * ctpl_60f(rho60, t, p, standard)


def ctpl(rho15, t, p, standard):
    return convert(rho15, 15, 0, t, p, standard) / rho15


def ctl(rho15, t, standard):
    return ctpl(rho15, t, 0, standard)


def cpl(rho15, t, p, standard):
    return ctpl(rho15, t, p, standard) / ctl(rho15, t, standard)


def ctpl_60f(rho60, t, p, standard):
    return _factor(rho60, t, p, standard)


def ctl_60f(rho60, t, standard):
    return ctpl_60f(rho60, t, 0, standard)


def expansion_15(rho15, standard):
    k0, k1, k2 = _constants(rho15, standard)
    return k0 / rho15**2 + k1 / rho15 + k2


def volume_to_15(volume, rho15, t, p, standard):
    return volume * ctpl(rho15, t, p, standard)


def gross_mass(volume, rho, t1, p1, t2, p2, standard):
    return volume * convert(rho, t1, p1, t2, p2, standard) / 1000

"""The benchmark's subject: a plain iterating calculator. The benchmark sets PASSES so that a call takes 10 µs."""

import math

STANDARDS = ["gost-8.602"]
PASSES = 7


def _correction(rho15, t, p):
    growth = 613.97226 / rho15**2 * (t - 15)
    gamma = 1e-3 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
    return math.exp(-growth * (1 + 0.8 * growth)) / (1 - gamma * p)


def convert(rho, t1, p1, t2, p2):
    rho15 = rho
    for _ in range(PASSES):
        rho15 = rho / _correction(rho15, t1, p1)
    return rho15 * _correction(rho15, t2, p2)


def density_to_15(rho, t, p):
    return convert(rho, t, p, 15, 0)


def density_to_20(rho, t, p):
    return convert(rho, t, p, 20, 0)


def density_from_20(rho20, t, p):
    return convert(rho20, 20, 0, t, p)

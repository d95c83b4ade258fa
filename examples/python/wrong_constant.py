"""A GOST 8.602 calculator with one slip: two digits of K0 have changed places. It fails."""

import math

NAME = "Example calculator with a wrong constant"
VERSION = "1.0"
STANDARDS = ["gost-8.602"]

K0 = 613.79226  # Formula (2) has 613.97226.


def expansion(rho15, t):
    beta15 = K0 / rho15**2
    return beta15 + 1.6 * beta15**2 * (t - 15)


def compressibility(rho15, t):
    return 1e-3 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)


def density_at(rho15, t, p):
    growth = K0 / rho15**2 * (t - 15)
    return rho15 * math.exp(-growth * (1 + 0.8 * growth)) / (1 - compressibility(rho15, t) * p)


def density_to_15(rho, t, p):
    rho15 = rho
    for _ in range(50):
        previous, rho15 = rho15, rho15 * rho / density_at(rho15, t, p)
        if abs(rho15 - previous) <= 0.01:
            return rho15
    raise ValueError("the iteration does not converge")


def density_to_20(rho, t, p):
    return density_at(density_to_15(rho, t, p), 20, 0)

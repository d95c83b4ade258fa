import math


def cpl(rho15, t, p):
    return 1 / (1 - 1e-3 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2) * p)

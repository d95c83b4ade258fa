"""R 50.2.076 for crude oil, fuels and lubricants, chosen by a switch. Units: kg/m³, °C, MPa gauge, m³ and tonnes."""

from enum import Enum
from math import exp


class Product(Enum):
    CRUDE = 0
    FUELS = 1
    LUBRICANTS = 2


# Each group: the ρ15 at which it begins and ends, then K0, K1 and K2.
GROUPS = {
    Product.CRUDE: [(611.2, 1163.8, 613.9723, 0, 0)],
    Product.FUELS: [
        (611.2, 770.9, 346.4228, 0.43884, 0),  # gasolines
        (770.9, 788.0, 2690.7440, 0, -0.0033762),  # transition
        (788.0, 838.7, 594.5418, 0, 0),  # jet fuels
        (838.7, 1163.9, 186.9696, 0.4862, 0),  # diesel and fuel oils
    ],
    Product.LUBRICANTS: [(801.3, 1163.9, 0, 0.6278, 0)],
}


def _check(t: float, p: float = 0) -> None:
    if not (-50 <= t <= 150 and 0 <= p <= 10.34):
        raise ValueError(f"{t} °C and {p} MPa are outside the range")


def beta15(product: Product, rho15: float) -> float:
    for low, high, k0, k1, k2 in GROUPS[product]:
        if low <= rho15 < high:
            return (k0 + k1 * rho15) / rho15**2 + k2
    raise ValueError(f"{rho15} kg/m³ is outside the range of {product.name.lower()}")


def ctl(product: Product, rho15: float, t: float) -> float:
    _check(t)
    growth = beta15(product, rho15) * (t - 15)
    return exp(-growth * (1 + 0.8 * growth))


def cpl(rho15: float, t: float, p: float) -> float:
    _check(t, p)
    gamma = 1e-3 * exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
    return 1 / (1 - gamma * p)


def line_density(product: Product, rho15: float, t: float, p: float) -> float:
    return rho15 * ctl(product, rho15, t) * cpl(rho15, t, p)


def base_density(product: Product, rho: float, t: float, p: float) -> float:
    """Successive approximations, with the group chosen anew at each step."""
    rho15 = rho
    for _ in range(50):
        previous, rho15 = rho15, rho / (ctl(product, rho15, t) * cpl(rho15, t, p))
        if abs(rho15 - previous) <= 0.01:
            return rho15
    raise ValueError("the iteration does not converge")


def mass(product: Product, volume: float, rho: float, t1: float, p1: float, t2: float, p2: float) -> float:
    """Of a volume metered at t2 and p2, from a density observed at t1 and p1."""
    return volume * line_density(product, base_density(product, rho, t1, p1), t2, p2) / 1000

"""API MPMS 11.1-2004 (ASTM D1250-04): volume correction factors, as reconstructed without its text.

Inputs are in kg/m³, °C and MPa, as everywhere in this library. Range: −50 to 150 °C (−58 to 302 °F) and up to 1500 psi,
where a negative gauge pressure counts as zero; that of ρ60 is the class's.

>>> round(fuels.ctl_60f(rho60=657.3, t=(27.3 - 32) / 1.8), 9)
1.026475834
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference_impl.arrays import Array, Result, Values, result
from reference_impl.groups import Constants, Group
from reference_impl.limits import Range
from reference_impl.products import SLACK, Product

__all__ = [
    "MPA_PER_PSI",
    "T_60F",
    "WATER_AT_60F",
    "Constants",
    "Group",
    "ProductClass",
    "crude",
    "fuels",
    "lubricants",
]

MPA_PER_PSI = 0.006894757
WATER_AT_60F = 999.016
T_60F = (60 - 32) / 1.8

_SCOPE = ("API MPMS 11.1", "API MPMS 11.1")
TO_1968 = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)
DELTA = 0.01374979547
SIXTY_ON_1968 = 60.0068749
FP_CONSTANTS = (-1.9947, 0.00013427, 793920.0, 2326.0)


class Terms(NamedTuple):
    """What the procedure of 11.1.6.1 finds on its way."""

    t68: Array
    """T, in °F on the scale of 1968."""
    shifted: Array
    """ρ*, the base density on that scale."""
    alpha: Array
    ctl: Array
    fp: Array
    cpl: Array


def fahrenheit_1968(t: Values, coefficients: Sequence[Values] = TO_1968) -> Array:
    """T in °F on the scale of 1968, from t in °C on that of 1990."""
    tau = t / 630
    shift: Values = 0.0
    for coefficient in reversed(coefficients):
        shift = (shift + coefficient) * tau
    return np.asarray(1.8 * (t - shift) + 32)


def shift_to_1968(constants: Constants, rho60: Values, delta: Values = DELTA) -> Array:
    """The share by which ρ*, the base density on the scale of 1968, exceeds ρ60."""
    k0, k1, k2 = constants
    a = delta / 2 * constants.expansion(rho60)
    b = (2 * k0 + k1 * rho60) / (k0 + (k1 + k2 * rho60) * rho60)
    return np.asarray(np.expm1(a * (1 + 0.8 * a)) / (1 + a * (1 + 1.6 * a) * b))


def scaled_compressibility(shifted: Values, t68: Values, constants: Sequence[Values] = FP_CONSTANTS) -> Array:
    """Fp, in 10⁻⁵/psi."""
    a, b, c, d = constants
    return np.asarray(np.exp(a + b * t68 + (c + d * t68) / shifted**2))


def terms(constants: Constants, rho60: Values, t: Values, p: Values) -> Terms:
    """The procedure of 11.1.6.1, without any check of range."""
    t68 = fahrenheit_1968(t)
    shifted = rho60 * (1 + shift_to_1968(constants, rho60))
    alpha, rise = constants.expansion(shifted), t68 - SIXTY_ON_1968
    ctl = np.exp(-alpha * rise * (1 + 0.8 * alpha * (rise + DELTA)))
    fp = scaled_compressibility(shifted, t68)
    return Terms(t68, shifted, alpha, ctl, fp, 1 / (1 - 1e-5 * fp * np.maximum(p, 0) / MPA_PER_PSI))


class ProductClass(Product):
    """A class of product, whose groups go by ρ60 and whose constants are per °F."""

    base_name = "rho60"
    temperatures = Range(-50, 150, "°C", _SCOPE, slack=SLACK)
    pressures = Range(-0.101325, 1500 * MPA_PER_PSI, "MPa", _SCOPE, slack=SLACK)

    def factors_with(self, constants: Constants, base: Values, t: Values, p: Values) -> tuple[Array, Array]:
        """CTL and CPL: 11.1.6.1."""
        found = terms(constants, base, t, p)
        return found.ctl, found.cpl

    def _base_of_15(self, rho15: ArrayLike) -> Array:
        return self._solved("rho15", rho15, 15, 0)

    def _factors_from_60f(self, rho60: ArrayLike, t: ArrayLike, p: ArrayLike) -> tuple[Array, Array]:
        return self.factors(self.base_densities.check("rho60", rho60), *self._state(t, p))

    def density_to_60f(self, rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """ρ60, the density at 60 °F and zero pressure, solved to convergence: 11.1.6.2.

        >>> round(crude.density_to_60f(rho=823.7, t=(80.3 - 32) / 1.8, p=0), 5)
        832.04852
        """
        return result(self._base_of(rho, t, p))

    def density_from_60f(self, rho60: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """Density at t °C and p MPa from ρ60, with CTPL unrounded: 11.1.6.1.

        >>> round(fuels.density_from_60f(rho60=657.3, t=(27.3 - 32) / 1.8, p=1234.5 * MPA_PER_PSI), 6)
        683.080615
        """
        return result(self.observed(self.base_densities.check("rho60", rho60), *self._state(t, p)))

    def ctl_60f(self, rho60: ArrayLike, t: ArrayLike) -> Result:
        """CTL from 60 °F to t °C, unrounded: 11.1.6.1.

        >>> round(fuels.ctl_60f(rho60=657.3, t=(27.3 - 32) / 1.8), 5)
        1.02648
        """
        return result(self._factors_from_60f(rho60, t, 0)[0])

    def cpl_60f(self, rho60: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """CPL from zero pressure to p MPa at t °C, unrounded: 11.1.6.1.

        >>> round(fuels.cpl_60f(rho60=657.3, t=(27.3 - 32) / 1.8, p=1234.5 * MPA_PER_PSI), 5)
        1.01242
        """
        return result(self._factors_from_60f(rho60, t, p)[1])

    def ctpl_60f(self, rho60: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """CTL·CPL on the base of 60 °F, unrounded: 11.1.6.1.

        >>> round(fuels.ctpl_60f(rho60=657.3, t=(27.3 - 32) / 1.8, p=1234.5 * MPA_PER_PSI), 5)
        1.03922
        """
        ctl, cpl = self._factors_from_60f(rho60, t, p)
        return result(ctl * cpl)


crude = ProductClass("crude", (Group("crude oil", 610.6, Constants(341.0957)),), high=1163.5)
fuels = ProductClass(
    "fuels",
    (
        Group("gasolines", 610.6, Constants(192.4571, 0.2438)),
        Group("transition", 770.3520, Constants(1489.0670, 0, -0.00186840)),
        Group("jet fuels", 787.5195, Constants(330.3010)),
        Group("fuel oils", 838.3127, Constants(103.8720, 0.2701)),
    ),
    high=1163.5,
)
lubricants = ProductClass("lubricants", (Group("lubricating oils", 800.9, Constants(0, 0.34878)),), high=1163.5)

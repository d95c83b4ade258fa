"""Plain calculators of R 50.2.076 and API MPMS 11.1. They too share nothing with `reference_impl`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from conformance.selftest.plain import PlainCalculator, Values
from conformance.standards import Floats


class Group(NamedTuple):
    low: float
    """The lowest base density."""
    k0: float
    k1: float = 0.0
    k2: float = 0.0


# Of each class: its groups, and the base density at which it ends.
CLASSES = {
    "r-50.2.076-crude": ([Group(611.2, 613.9723)], 1163.8),
    "r-50.2.076-fuels": (
        [
            Group(611.2, 346.4228, 0.43884),
            Group(770.9, 2690.744, 0, -0.0033762),
            Group(788.0, 594.5418),
            Group(838.7, 186.9696, 0.4862),
        ],
        1163.9,
    ),
    "r-50.2.076-lubricants": ([Group(801.3, 0, 0.6278)], 1163.9),
    "api-11.1-crude": ([Group(610.6, 341.0957)], 1163.5),
    "api-11.1-fuels": (
        [
            Group(610.6, 192.4571, 0.2438),
            Group(770.352, 1489.067, 0, -0.0018684),
            Group(787.5195, 330.301),
            Group(838.3127, 103.872, 0.2701),
        ],
        1163.5,
    ),
    "api-11.1-lubricants": ([Group(800.9, 0, 0.34878)], 1163.5),
}
R_CRUDE, R_FUELS, R_LUBRICANTS, API_CRUDE, API_FUELS, API_LUBRICANTS = CLASSES
R_CLASSES, API_CLASSES = (R_CRUDE, R_FUELS, R_LUBRICANTS), (API_CRUDE, API_FUELS, API_LUBRICANTS)


class ByGroups(PlainCalculator):
    def groups(self) -> Sequence[Group]:
        return CLASSES[self.standard][0]

    def is_past(self, base: Floats, border: float) -> Any:
        return base >= border

    def group(self, base: Floats) -> Any:
        """Its place among the class's groups."""
        return sum((self.is_past(base, each.low) for each in self.groups()[1:]), np.zeros(base.shape, dtype=np.intp))

    def constants(self, base: Floats) -> Floats:
        """K0, K1 and K2, in the precision of `base`."""
        return np.asarray(np.array(self.groups(), dtype=base.dtype).T[1:, self.group(base)])

    def checked(self, base: Floats) -> Floats:
        """Where a calculator may refuse a base density."""
        return base


class Substituting(ByGroups):
    """R 50.2.076, with the group chosen at each step."""

    passes, stop = 200, 1e-8
    held: Any = None
    """The group of each case, where it is chosen beforehand."""

    def group(self, base: Floats) -> Any:
        return super().group(base) if self.held is None else self.held

    def beta15(self, rho15: Floats) -> Floats:
        k0, k1, k2 = self.constants(rho15)
        return np.asarray((k0 + k1 * rho15) / self.checked(rho15) ** 2 + k2)


class Customary(ByGroups):
    """API MPMS 11.1. Its pressures are in psi and its temperatures in °F, on the scale of 1968."""

    gamma_a, gamma_b, gamma_c, gamma_d = -1.9947, 0.00013427, 793920.0, 2326.0
    base, base_shift, psi_in_kpa = 60.0068749, 0.01374979547, 6.894757
    scale_shift = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)
    passes = 15

    def fahrenheit(self, t: Values) -> Values:
        shift: Values = 0.0
        for coefficient in reversed(self.scale_shift):
            shift = (shift + coefficient) * (t / 630)
        return 1.8 * (t - shift) + 32

    def shifted(self, rho60: Floats) -> Floats:
        """ρ*, the density at 60 °F of 1968."""
        k0, k1, k2 = self.constants(rho60)
        a = self.base_shift / 2 * ((k0 / rho60 + k1) / rho60 + k2)
        b = (2 * k0 + k1 * rho60) / (k0 + (k1 + k2 * rho60) * rho60)
        return np.asarray(rho60 * (1 + (np.exp(a * (1 + 0.8 * a)) - 1) / (1 + a * (1 + 1.6 * a) * b)))

    def by_heat(self, rho60: Floats, t: Values) -> Floats:
        (k0, k1, k2), star = self.constants(rho60), self.shifted(rho60)
        alpha, rise = (k0 / star + k1) / star + k2, self.fahrenheit(t) - self.base
        return np.asarray(np.exp(-alpha * rise * (1 + self.curvature * alpha * (rise + self.base_shift))))

    def by_pressure(self, rho60: Floats, t: Values, p: Values) -> Floats:
        t68, star = self.fahrenheit(t), self.shifted(rho60)
        fp = np.exp(self.gamma_a + self.gamma_b * t68 + (self.gamma_c + self.gamma_d * t68) / star**2)
        return 1 / (1 - 1e-5 * fp * (p * 1000 / self.psi_in_kpa))

    def observed(self, rho60: Floats, t: Values, p: Values) -> Floats:
        return rho60 * self.by_heat(rho60, t) * self.by_pressure(rho60, t, p)

    def solved(self, rho: Floats, t: Values, p: Values) -> Floats:
        """ρ60 by Newton's method, with a numerical slope."""
        rho60 = np.maximum(rho, self.groups()[0].low)
        for _ in range(self.passes):
            here = self.observed(rho60, t, p)
            if not (np.abs(here - rho) > self.stop).any():
                break
            rho60 = rho60 - (here - rho) / (self.observed(rho60 + 0.25, t, p) - here) / 4
        return np.asarray(rho60)

    def reported(self, ctpl: Floats) -> Floats:
        """CTPL as densities and volumes use it."""
        return ctpl

    def on_60f(self, rho60: Floats, t: Values, p: Values) -> Floats:
        return self.reported(self.observed(self.checked(rho60), t, p) / rho60)

    def on_15(self, rho60: Floats, t: Values, p: Values) -> Floats:
        return self.reported(self.observed(self.checked(rho60), t, p) / self.observed(rho60, 15.0, 0.0))

    def ctl_60f(self, rho60: Floats, t: Values) -> Floats:
        return self.on_60f(rho60, t, 0.0)

    def cpl_60f(self, rho60: Floats, t: Values, p: Values) -> Floats:
        return self.by_pressure(self.checked(rho60), t, p)

    def ctpl_60f(self, rho60: Floats, t: Values, p: Values) -> Floats:
        return self.on_60f(rho60, t, p)

    def density_from_60f(self, rho60: Floats, t: Values, p: Values) -> Floats:
        return rho60 * self.on_60f(rho60, t, p)

    def density_to_60f(self, rho: Floats, t: Values, p: Values) -> Floats:
        return rho / self.on_60f(self.solved(rho, t, p), t, p)

    def ctl(self, rho15: Floats, t: Values) -> Floats:
        return self.ctpl(rho15, t, 0.0)

    def cpl(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return self.cpl_60f(self.solved(rho15, 15.0, 0.0), t, p)

    def ctpl(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return self.on_15(self.solved(rho15, 15.0, 0.0), t, p)

    def density_at(self, rho15: Floats, t: Values, p: Values) -> Floats:
        return rho15 * self.ctpl(rho15, t, p)

    def density_to_15(self, rho: Floats, t: Values, p: Values) -> Floats:
        return rho / self.on_15(self.solved(rho, t, p), t, p)


def plain_calculator(standard: str) -> type[PlainCalculator]:
    return Substituting if standard in R_CLASSES else Customary if standard in API_CLASSES else PlainCalculator

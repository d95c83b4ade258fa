"""Calculators of the two successors as vendors write them. They share no code with the reference."""

import math
from dataclasses import dataclass, field

import numpy as np

from conformance.standards import operations_of

# Of each class: its groups, as the lowest base density and K0, K1, K2; and where it ends.
CLASSES = {
    "r-50.2.076-crude": ([(611.2, 613.9723, 0, 0)], 1163.8),
    "r-50.2.076-fuels": (
        [
            (611.2, 346.4228, 0.43884, 0),
            (770.9, 2690.744, 0, -0.0033762),
            (788.0, 594.5418, 0, 0),
            (838.7, 186.9696, 0.4862, 0),
        ],
        1163.9,
    ),
    "r-50.2.076-lubricants": ([(801.3, 0, 0.6278, 0)], 1163.9),
    "api-11.1-crude": ([(610.6, 341.0957, 0, 0)], 1163.5),
    "api-11.1-fuels": (
        [
            (610.6, 192.4571, 0.2438, 0),
            (770.352, 1489.067, 0, -0.0018684),
            (787.5195, 330.301, 0, 0),
            (838.3127, 103.872, 0.2701, 0),
        ],
        1163.5,
    ),
    "api-11.1-lubricants": ([(800.9, 0, 0.34878, 0)], 1163.5),
}
_A = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)
_DELTA = 0.01374979547


@dataclass
class Variant:
    """Its methods without an underscore are operations."""

    standard: str
    single: bool = False
    groups: list = field(default_factory=list)
    border_goes_below: bool = False
    bias: float = 0

    def __post_init__(self):
        groups, self._high = CLASSES[self.standard]
        self.groups = self.groups or groups
        self._number, self._exp = (np.float32, np.exp) if self.single else (float, math.exp)

    def calculator(self, ops=None, decimals=None):
        def offered(function):
            def answer(**inputs):
                value = float(function(**{name: self._number(value) for name, value in inputs.items()})) + self.bias
                return value if decimals is None else round(value, decimals)

            return answer

        ops = ops or list(operations_of(self.standard))
        return {"STANDARDS": [self.standard], "OPERATIONS": ops} | {op: offered(getattr(self, op)) for op in ops}

    def _group(self, base):
        above = [group for group in self.groups if base > group[0] or (base == group[0] and not self.border_goes_below)]
        return (above or self.groups[:1])[-1]

    def ctl(self, rho15, t):
        return self.ctpl(rho15, t, 0)

    def density_at(self, rho15, t, p):
        return rho15 * self.ctpl(rho15, t, p)

    def density_to_20(self, rho, t, p):
        return self.convert(rho, t, p, 20, 0)

    def density_from_20(self, rho20, t, p):
        return self.convert(rho20, 20, 0, t, p)

    def convert(self, rho, t1, p1, t2, p2):
        return self.density_at(self.density_to_15(rho, t1, p1), t2, p2)

    def volume_to_15(self, volume, rho15, t, p):
        return volume * self.ctpl(rho15, t, p)

    def gross_mass(self, volume, rho, t1, p1, t2, p2):
        return volume * self.convert(rho, t1, p1, t2, p2) / 1000


@dataclass
class Substituting(Variant):
    """R 50.2.076. It refuses a density outside the class, and an iteration that does not settle."""

    choice: str = "at each step"
    stop: float = 0.01

    def _checked_group(self, rho15):
        if not self.groups[0][0] <= rho15 < self._high:
            raise ValueError("outside the class")
        return self._group(rho15)

    def expansion_15(self, rho15, group=None):
        _, k0, k1, k2 = group or self._checked_group(rho15)
        return (k0 + k1 * rho15) / (rho15 * rho15) + k2

    def expansion(self, rho15, t):
        return self.expansion_15(rho15) + 1.6 * self.expansion_15(rho15) ** 2 * (t - 15)

    def compressibility(self, rho15, t):
        return 0.001 * self._exp(-1.6208 + 0.00021592 * t + (870960 + 4209.2 * t) / (rho15 * rho15))

    def cpl(self, rho15, t, p):
        return 1 / (1 - self.compressibility(rho15, t) * p)

    def ctpl(self, rho15, t, p, group=None):
        spread = self.expansion_15(rho15, group) * (t - 15)
        return self._exp(-spread * (1 + 0.8 * spread)) * self.cpl(rho15, t, p)

    def _substitute(self, rho, t, p, group=None):
        rho15 = rho
        for _ in range(30):
            before, rho15 = rho15, rho / self.ctpl(rho15, t, p, group)
            if abs(rho15 - before) <= self.stop:
                return rho15
        raise ValueError("no convergence")

    def density_to_15(self, rho, t, p):
        if self.choice == "at each step":
            return self._substitute(rho, t, p)
        group = self._checked_group(rho)
        for _ in self.groups:
            rho15 = self._substitute(rho, t, p, group)
            if self.choice == "once" or self._group(rho15) == group:
                return rho15
            group = self._group(rho15)
        raise ValueError("no group")


@dataclass
class Customary(Variant):
    """API MPMS 11.1. It refuses what lies outside the range in its own units."""

    ctpl_decimals: int | None = None
    through_60f: bool = False
    """A metric density is converted by way of ρ60, and not of ρ15."""
    scale_of_1968: bool = True

    def _factors(self, rho60, t, p):
        psi = p * 1000 / 6.894757
        if not (self.groups[0][0] <= rho60 <= self._high and -58 <= t * 1.8 + 32 <= 302 and psi <= 1500):
            raise ValueError("outside the range")
        _, k0, k1, k2 = self._group(rho60)
        t68 = 1.8 * (t - self.scale_of_1968 * sum(a * (t / 630) ** (i + 1) for i, a in enumerate(_A))) + 32
        a = _DELTA / 2 * ((k0 / rho60 + k1) / rho60 + k2)
        b = (2 * k0 + k1 * rho60) / (k0 + (k1 + k2 * rho60) * rho60)
        star = rho60 * (1 + (self._exp(a * (1 + 0.8 * a)) - 1) / (1 + a * (1 + 1.6 * a) * b))
        alpha, rise = (k0 / star + k1) / star + k2, t68 - 60.0068749
        fp = self._exp(-1.9947 + 0.00013427 * t68 + (793920 + 2326 * t68) / (star * star))
        return self._exp(-alpha * rise * (1 + 0.8 * alpha * (rise + _DELTA))), 1 / (1 - 1e-5 * fp * psi)

    def _rho60(self, rho, t, p):
        """By the secant method, with each guess kept in the range."""
        low, high = self._number(self.groups[0][0] + 0.001), self._number(self._high - 0.001)
        old, old_miss, new = None, None, min(max(rho, low), high)
        for _ in range(20):
            miss = new * math.prod(self._factors(new, t, p)) - rho
            if abs(miss) < (0.0002 if self.single else 0.000001) or miss == old_miss:
                break
            step = miss if old is None else miss * (new - old) / (miss - old_miss)
            old, old_miss, new = new, miss, min(max(new - step, low), high)
        return new

    def _ctpl(self, rho60, t, p, base=None):
        factor = math.prod(self._factors(rho60, t, p)) / (self._factors(rho60, base, 0)[0] if base else 1)
        return factor if self.ctpl_decimals is None else self._number(round(float(factor), self.ctpl_decimals))

    def ctl_60f(self, rho60, t):
        return self._ctpl(rho60, t, 0)

    def cpl_60f(self, rho60, t, p):
        return self._factors(rho60, t, p)[1]

    def ctpl_60f(self, rho60, t, p):
        return self._ctpl(rho60, t, p)

    def density_from_60f(self, rho60, t, p):
        return rho60 * self._ctpl(rho60, t, p)

    def density_to_60f(self, rho, t, p):
        return rho / self._ctpl(self._rho60(rho, t, p), t, p)

    def cpl(self, rho15, t, p):
        return self.cpl_60f(self._rho60(rho15, 15, 0), t, p)

    def ctpl(self, rho15, t, p):
        return self._ctpl(self._rho60(rho15, 15, 0), t, p, base=15)

    def density_at(self, rho15, t, p):
        return self.convert(rho15, 15, 0, t, p) if self.through_60f else super().density_at(rho15, t, p)

    def density_to_15(self, rho, t, p):
        return (
            self.convert(rho, t, p, 15, 0) if self.through_60f else rho / self._ctpl(self._rho60(rho, t, p), t, p, 15)
        )

    def convert(self, rho, t1, p1, t2, p2):
        if self.through_60f:
            return self.density_from_60f(self.density_to_60f(rho, t1, p1), t2, p2)
        return super().convert(rho, t1, p1, t2, p2)

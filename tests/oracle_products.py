"""The oracle's correction factors and mass, and its R 50.2.076 and API MPMS 11.1, in 40-digit arithmetic.

It shares no code with reference_impl. The successors' texts were not seen, so it follows the same reconstruction:
it guards against a slip in the library, and the published figures guard against one in the reconstruction.
"""

import math

from tests.digits import exp, in_forty_digits, real


def _numbers(line):
    return tuple(map(real, line.split()))


# A line for each group: its lowest base density, K0, K1 and K2.
_GROUPS = {
    "gost-8.602": ["0 613.97226 0 0"],
    "gost-8.610": ["0 613.97226 0 0"],
    "r-50.2.076-crude": ["0 613.9723 0 0"],
    "r-50.2.076-fuels": [
        "0 346.4228 0.43884 0",
        "770.9 2690.7440 0 -0.0033762",
        "788.0 594.5418 0 0",
        "838.7 186.9696 0.4862 0",
    ],
    "r-50.2.076-lubricants": ["0 0 0.6278 0"],
    "api-11.1-crude": ["0 341.0957 0 0"],
    "api-11.1-fuels": [
        "0 192.4571 0.2438 0",
        "770.3520 1489.0670 0 -0.00186840",
        "787.5195 330.3010 0 0",
        "838.3127 103.8720 0.2701 0",
    ],
    "api-11.1-lubricants": ["0 0 0.34878 0"],
}
_A = _numbers("-0.148759 -0.267408 1.080760 1.269056 -4.089591 -1.871251 7.438081 -3.536296")
_GAMMA = _numbers("-1.62080 0.00021592 0.87096e6 4.2092e3")
_FP = _numbers("-1.9947 0.00013427 793920 2326")
_DELTA, _SIXTY, _KPA_PER_PSI, _POINT_8 = _numbers("0.01374979547 60.0068749 6.894757 0.8")


class Metric:
    """On the base of 15 °C. Each public method is an operation."""

    def __init__(self, standard):
        self._groups = [_numbers(line) for line in _GROUPS[standard]]

    def _group(self, base):
        return [group for group in self._groups if group[0] <= base][-1]

    def _factors(self, base, t, p, group):
        _, k0, k1, k2 = group
        beta = (k0 + k1 * base) / base**2 + k2
        kt = exp(-beta * (t - 15) * (1 + _POINT_8 * beta * (t - 15)))
        return kt, 1 / (1 - self.compressibility(base, t) * p) if p else 1

    def _at(self, base, t, p, group=None):
        return base * math.prod(self._factors(base, t, p, group or self._group(base)))

    def _base(self, rho, t, p):
        """Each group's own root, from the heaviest down, until one lies in its group."""
        for group in reversed(self._groups):
            if group[0] and self._at(group[0], t, p, group) > rho:
                continue
            older = group[0] or rho + 160
            newer, older_miss = older + 5, self._at(older, t, p, group) - rho
            while abs(newer - older) > 1e-18:
                miss = self._at(newer, t, p, group) - rho
                older, newer, older_miss = newer, newer - miss * (newer - older) / (miss - older_miss), miss
            return newer
        raise AssertionError("the first group takes all that the others do not")

    def _base_of_15(self, rho15):
        return rho15

    def expansion_15(self, rho15):
        _, k0, k1, k2 = self._group(rho15)
        return k0 / rho15**2 + k1 / rho15 + k2

    def expansion(self, rho15, t):
        return self.expansion_15(rho15) * (1 + 2 * _POINT_8 * self.expansion_15(rho15) * (t - 15))

    def compressibility(self, rho15, t):
        return exp(_GAMMA[0] + _GAMMA[1] * t + _GAMMA[2] / rho15**2 + _GAMMA[3] * t / rho15**2) / 1000

    def convert(self, rho, t1, p1, t2, p2):
        return self._at(self._base(rho, t1, p1), t2, p2)

    def density_at(self, rho15, t, p):
        return self._at(self._base_of_15(rho15), t, p)

    def density_to_15(self, rho, t, p):
        return self.convert(rho, t, p, real(15), 0)

    def density_to_20(self, rho, t, p):
        return self.convert(rho, t, p, real(20), 0)

    def density_from_20(self, rho20, t, p):
        return self.convert(rho20, real(20), 0, t, p)

    def ctpl(self, rho15, t, p):
        return self.density_at(rho15, t, p) / rho15

    def ctl(self, rho15, t):
        return self.ctpl(rho15, t, 0)

    def cpl(self, rho15, t, p):
        base = self._base_of_15(rho15)
        return self._at(base, t, p) / self._at(base, t, 0)

    def volume_to_15(self, volume, rho15, t, p):
        return volume * self.density_at(rho15, t, p) / rho15

    def gross_mass(self, volume, rho, t1, p1, t2, p2):
        return volume * self.convert(rho, t1, p1, t2, p2) / 1000


class Customary(Metric):
    """On the base of 60 °F."""

    def _factors(self, base, t, p, group):
        _, k0, k1, k2 = group
        t68 = (t - sum(a * (t / 630) ** i for i, a in enumerate(_A, start=1))) * 9 / 5 + 32
        a = _DELTA / 2 * (k0 / base**2 + k1 / base + k2)
        b = (2 * k0 + k1 * base) / (k0 + k1 * base + k2 * base**2)
        star = base * (1 + (exp(a * (1 + _POINT_8 * a)) - 1) / (1 + a * (1 + 2 * _POINT_8 * a) * b))
        alpha = k0 / star**2 + k1 / star + k2
        ctl = exp(-alpha * (t68 - _SIXTY) * (1 + _POINT_8 * alpha * (t68 - _SIXTY + _DELTA)))
        if p <= 0:
            return ctl, 1
        fp = exp(_FP[0] + _FP[1] * t68 + (_FP[2] + _FP[3] * t68) / star**2)
        return ctl, 1 / (1 - fp * (p * 1000 / _KPA_PER_PSI) / 100_000)

    def _base_of_15(self, rho15):
        return self._base(rho15, real(15), 0)

    def density_to_60f(self, rho, t, p):
        return self._base(rho, t, p)

    def density_from_60f(self, rho60, t, p):
        return self._at(rho60, t, p)

    def ctpl_60f(self, rho60, t, p):
        return self._at(rho60, t, p) / rho60

    def ctl_60f(self, rho60, t):
        return self.ctpl_60f(rho60, t, 0)

    def cpl_60f(self, rho60, t, p):
        return self._at(rho60, t, p) / self._at(rho60, t, 0)


_TWINS = {standard: (Customary if standard.startswith("api") else Metric)(standard) for standard in _GROUPS}


@in_forty_digits
def compute(standard, op, **inputs):
    return float(getattr(_TWINS[standard], op)(**{name: real(value) for name, value in inputs.items()}))

"""The operations that R 50.2.076 and API MPMS 11.1 have in common, for one class of product.

Range of each: −50 to 150 °C, 0 to 10.34 MPa, and a base density between `low` and `high` of the class. The clauses are
those of API MPMS 11.1. Those of R 50.2.076 were not seen; its formulas are 4.1 to 4.5 of GOST 8.602.
"""

from abc import abstractmethod
from typing import ClassVar

from numpy.typing import ArrayLike

from reference_impl.arrays import Array, Result, Values, as_array, result
from reference_impl.groups import Grouped
from reference_impl.limits import AMOUNT, Range, require

# A limit that went through single precision, or through another unit, still counts as that limit.
DENSITY_SLACK, SLACK = 1e-3, 1e-4


class Product(Grouped):
    """One class of product in one document."""

    base_name: ClassVar[str]
    temperatures: ClassVar[Range]
    pressures: ClassVar[Range]

    @property
    def base_densities(self) -> Range:
        """The range of the base density."""
        english, russian = self.temperatures.scope
        scope = (f"{english} for {self.name}", f"{russian} для класса {self.name}")
        return Range(self.low, self.high, "kg/m³", scope, slack=DENSITY_SLACK)

    @abstractmethod
    def _base_of_15(self, rho15: ArrayLike) -> Array:
        """The base density of a density at 15 °C, or OutOfRangeError."""

    def _state(self, t: ArrayLike, p: ArrayLike, suffix: str = "") -> tuple[Array, Array]:
        return self.temperatures.check(f"t{suffix}", t), self.pressures.check(f"p{suffix}", p)

    def _solved(self, name: str, density: ArrayLike, t: Values, p: Values, /, **quoted: Array) -> Array:
        rho = as_array(name, density)
        base, span = self.solve(rho, t, p), self.base_densities
        english, russian = span.words
        english = f"gives a {self.base_name} outside {english}"
        russian = f"плотность {self.base_name} получается вне {russian}"
        require(span.contains(base), english, russian, **{name: rho}, **quoted)
        return base

    def _base_of(self, rho: ArrayLike, t: ArrayLike, p: ArrayLike, suffix: str = "") -> Array:
        t, p = self._state(t, p, suffix)
        return self._solved("rho", rho, t, p, **{f"t{suffix}": t, f"p{suffix}": p})

    def _factors_from_15(self, rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> tuple[Array, Array]:
        base = self._base_of_15(rho15)
        ctl, cpl = self.factors(base, *self._state(t, p))
        return ctl / self.factors(base, 15, 0)[0], cpl

    def density_at(self, rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """Density at t °C and p MPa from ρ15, with CTPL unrounded: 11.1.7.1.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.crude.density_at(rho15=772.3, t=-32.8, p=2.46), 2)
        811.03
        """
        return result(self.observed(self._base_of_15(rho15), *self._state(t, p)))

    def density_to_15(self, rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """Density at 15 °C and zero pressure, solved to convergence: 11.1.7.2.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.lubricants.density_to_15(rho=1204.6, t=-49.97, p=3.11), 4)
        1163.0782
        """
        return result(self.observed(self._base_of(rho, t, p), 15, 0))

    def density_to_20(self, rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """Density at 20 °C and zero pressure, solved to convergence: 11.1.7.2.

        >>> from reference_impl import r_50_2_076
        >>> round(r_50_2_076.crude.density_to_20(rho=797, t=62.8, p=0), 1)
        829.0
        """
        return result(self.observed(self._base_of(rho, t, p), 20, 0))

    def density_from_20(self, rho20: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """Density at t °C and p MPa from ρ20, with CTPL unrounded: 11.1.7.1.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.crude.density_from_20(rho20=772.3, t=-32.8, p=2.465), 1)
        814.8
        """
        return result(self.observed(self._solved("rho20", rho20, 20, 0), *self._state(t, p)))

    def convert(self, rho: ArrayLike, t1: ArrayLike, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike) -> Result:
        """Density at t2 and p2 from that at t1 and p1, by way of the base density: 11.1.7.2, then 11.1.7.1.

        >>> from reference_impl import r_50_2_076
        >>> round(r_50_2_076.crude.convert(rho=832.7, t1=21.1, p1=2.44, t2=18.7, p2=0.87), 1)
        833.4
        """
        return result(self.observed(self._base_of(rho, t1, p1, "1"), *self._state(t2, p2, "2")))

    def ctl(self, rho15: ArrayLike, t: ArrayLike) -> Result:
        """CTL, or Kt, from 15 °C to t °C, unrounded: 11.1.7.1.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.crude.ctl(rho15=772.3, t=-32.8), 8)
        1.0484201
        """
        return result(self._factors_from_15(rho15, t, 0)[0])

    def cpl(self, rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """CPL, or Kp, from zero pressure to p MPa at t °C, unrounded: 11.1.7.1.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.crude.cpl(rho15=772.3, t=-32.8, p=2.46), 8)
        1.00165249
        """
        return result(self._factors_from_15(rho15, t, p)[1])

    def ctpl(self, rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """CTL·CPL on the base of 15 °C, unrounded: 11.1.7.1.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.crude.ctpl(rho15=772.3, t=-32.8, p=2.46), 8)
        1.0501526
        """
        ctl, cpl = self._factors_from_15(rho15, t, p)
        return result(ctl * cpl)

    def volume_to_15(self, volume: ArrayLike, rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
        """The volume at 15 °C and zero pressure, in m³: derived from 11.1.7.1, since the mass stays the same.

        >>> from reference_impl import api_11_1
        >>> round(api_11_1.crude.volume_to_15(volume=1000, rho15=772.3, t=-32.8, p=2.46), 2)
        1050.15
        """
        return result(AMOUNT.check("volume", volume) * self.ctpl(rho15, t, p))

    def gross_mass(
        self, volume: ArrayLike, rho: ArrayLike, t1: ArrayLike, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike
    ) -> Result:
        """Tonnes in a volume at t2 and p2, from a density observed at t1 and p1: derived from 11.1.7.2 and 11.1.7.1.

        >>> from reference_impl import r_50_2_076
        >>> round(r_50_2_076.crude.gross_mass(volume=1000, rho=832.7, t1=21.1, p1=2.44, t2=18.7, p2=0.87), 1)
        833.4
        """
        return result(AMOUNT.check("volume", volume) * self.convert(rho, t1, p1, t2, p2) / 1000)

"""R 50.2.076-2010: density of oil and oil products, as reconstructed without its text.

The formulas are those of GOST 8.602, whose numbers are cited here, with β15 = (K0 + K1·ρ15)/ρ15² + K2.
Range: −50 to 150 °C and 0 to 10.34 MPa; that of ρ15 is the class's.

>>> round(fuels.density_at(rho15=750, t=40, p=0), 2)
727.29
"""

from numpy.typing import ArrayLike

from reference_impl import core
from reference_impl.arrays import Array, Result, Values, result
from reference_impl.groups import Constants, Group
from reference_impl.limits import Range
from reference_impl.products import SLACK, Product

__all__ = ["Constants", "Group", "ProductClass", "crude", "fuels", "lubricants"]

_SCOPE = ("R 50.2.076", "Р 50.2.076")


class ProductClass(Product):
    """A class of product, whose groups go by ρ15 and whose constants are per °C."""

    base_name = "rho15"
    temperatures = Range(-50, 150, "°C", _SCOPE, slack=SLACK)
    pressures = Range(0, 10.34, "MPa", _SCOPE, slack=SLACK)

    def factors_with(self, constants: Constants, base: Values, t: Values, p: Values) -> tuple[Array, Array]:
        """Kt and Kp: formulas (1) and (3)."""
        kt = core.temperature_factor(constants.expansion(base), t)
        return kt, core.pressure_factor(core.compressibility(base, t), p)

    def _base_of_15(self, rho15: ArrayLike) -> Array:
        return self.base_densities.check("rho15", rho15)

    def expansion_15(self, rho15: ArrayLike) -> Result:
        """β15 in 1/°C, with the constants of the group: in place of 4.2, formula (2).

        >>> round(lubricants.expansion_15(rho15=900) * 1e3, 4)
        0.6976
        """
        rho15 = self._base_of_15(rho15)
        return result(self.constants_of(self.group_index(rho15)).expansion(rho15))

    def expansion(self, rho15: ArrayLike, t: ArrayLike) -> Result:
        """βt in 1/°C: 4.4, formula (4).

        >>> round(crude.expansion(rho15=850, t=40) * 1e3, 4)
        0.8787
        """
        return result(core.expansion_from(self.expansion_15(rho15), self.temperatures.check("t", t)))

    def compressibility(self, rho15: ArrayLike, t: ArrayLike) -> Result:
        """γt in 1/MPa: 4.3, formula (3). Table B.1 gives it by the density at t.

        >>> round(crude.compressibility(rho15=crude.density_to_15(rho=990, t=-50, p=0), t=-50) * 1e3, 3)
        0.408
        """
        return result(core.compressibility(self._base_of_15(rho15), self.temperatures.check("t", t)))


crude = ProductClass("crude", (Group("crude oil", 611.2, Constants(613.9723)),), high=1163.8)
fuels = ProductClass(
    "fuels",
    (
        Group("gasolines", 611.2, Constants(346.4228, 0.43884)),
        Group("transition", 770.9, Constants(2690.7440, 0, -0.0033762)),
        Group("jet fuels", 788.0, Constants(594.5418)),
        Group("fuel oils", 838.7, Constants(186.9696, 0.4862)),
    ),
    high=1163.9,
)
lubricants = ProductClass("lubricants", (Group("lubricating oils", 801.3, Constants(0, 0.6278)),), high=1163.9)

"""Reference implementation of four standards for the density of crude oil, and of two successors as reconstructed.

A module per document, a function per operation. Density is in kg/m³, temperature in °C and
pressure in MPa gauge (ISO 9770: kPa). Numbers give a number; arrays broadcast and give an array.

>>> from reference_impl import gost_8_602
>>> round(gost_8_602.density_to_15(rho=850.0, t=40.0, p=2.0), 2)
866.47
"""

from reference_impl import api_11_1, gost_8_599, gost_8_602, gost_8_610, iso_9770, r_50_2_076
from reference_impl.limits import OutOfRangeError
from reference_impl.tables import Table

__all__ = ["OutOfRangeError", "Table", "api_11_1", "gost_8_599", "gost_8_602", "gost_8_610", "iso_9770", "r_50_2_076"]

"""The correction factors of GOST 8.602 and GOST R 8.610, and the volume and mass that follow from them.

Range: 600 to 1100 kg/m³, −50 to 150 °C and −0.1 to 20 MPa.
"""

from numpy.typing import ArrayLike

from reference_impl import core
from reference_impl.arrays import Result, result
from reference_impl.density import convert
from reference_impl.limits import AMOUNT, DENSITY, PRESSURE, TEMPERATURE


def expansion_15(rho15: ArrayLike) -> Result:
    """β15 in 1/°C: 4.2, formula (2) (GOST R 8.610: 4.3, (5)).

    >>> round(expansion_15(rho15=850) * 1e3, 4)
    0.8498
    """
    return result(core.expansion_at_15(DENSITY.check("rho15", rho15)))


def ctl(rho15: ArrayLike, t: ArrayLike) -> Result:
    """Kt, which trade calls CTL or VCF: the exponential of 4.1, formula (1) (GOST R 8.610: (2)).

    >>> round(ctl(rho15=850, t=40), 5)
    0.97863
    """
    return result(core.temperature_factor(expansion_15(rho15), TEMPERATURE.check("t", t)))


def cpl(rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """Kp, or CPL: the reciprocal of the denominator of 4.1, formula (1) (GOST R 8.610: (3)).

    >>> round(cpl(rho15=850, t=40, p=2), 5)
    1.00168
    """
    gamma = core.compressibility(DENSITY.check("rho15", rho15), TEMPERATURE.check("t", t))
    return result(core.pressure_factor(gamma, PRESSURE.check("p", p)))


def ctpl(rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """Kt·Kp, or CTPL: 4.1, formula (1) divided by ρ15.

    >>> round(ctpl(rho15=850, t=40, p=2), 5)
    0.98027
    """
    return result(ctl(rho15, t) * cpl(rho15, t, p))


def volume_to_15(volume: ArrayLike, rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """The volume at 15 °C and zero pressure, in m³: derived from 4.1, since the mass stays the same.

    >>> round(volume_to_15(volume=1000, rho15=850, t=40, p=2), 2)
    980.27
    """
    return result(AMOUNT.check("volume", volume) * ctpl(rho15, t, p))


def gross_mass(volume: ArrayLike, rho: ArrayLike, t1: ArrayLike, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike) -> Result:
    """Tonnes in a volume at t2 and p2, from a density observed at t1 and p1: derived from 4.5 and 4.1.

    >>> round(gross_mass(volume=1000, rho=832.7, t1=21.1, p1=2.44, t2=18.7, p2=0.87), 1)
    833.4
    """
    return result(AMOUNT.check("volume", volume) * convert(rho, t1, p1, t2, p2) / 1000)

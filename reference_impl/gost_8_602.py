"""GOST 8.602-2010: density of oil, tables for recalculation."""

import numpy as np
from numpy.typing import ArrayLike

from reference_impl import core
from reference_impl.arrays import Array, Result, Values, result
from reference_impl.bands import table_compressibility, table_convert, table_expansion
from reference_impl.density import (
    compressibility,
    convert,
    convert_linear,
    density_at,
    density_from_20,
    density_to_15,
    density_to_20,
    expansion,
)
from reference_impl.edition import TABLES, Edition
from reference_impl.factors import cpl, ctl, ctpl, expansion_15, gross_mass, volume_to_15
from reference_impl.limits import DENSITY, PRESSURE, TEMPERATURE, require

__all__ = [
    "TABLES",
    "compressibility",
    "convert",
    "convert_linear",
    "cpl",
    "ctl",
    "ctpl",
    "density_at",
    "density_from_20",
    "density_to_15",
    "density_to_15_iterated",
    "density_to_20",
    "expansion",
    "expansion_15",
    "full_table",
    "gross_mass",
    "hydrometer_density",
    "hydrometer_to_15",
    "hydrometer_to_20",
    "table_compressibility",
    "table_convert",
    "table_density",
    "table_expansion",
    "unrounded_cell",
    "volume_to_15",
]


def glass_factor(t: Values, t_cal: Values) -> Array:
    """K of a hydrometer: 4.6, formula (6) if it is calibrated at 15 °C, (7) if at 20 °C."""
    quadratic = 1 - 0.000023 * (t - 15) - 0.00000002 * (t - 15) ** 2
    return np.where(t_cal == 15, quadratic, core.linear_glass(t, 20))


def density_to_15_iterated(rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """ρ15 exactly as 4.5 words it: the first approximation within 0.01 kg/m³ of the one before.

    >>> round(density_to_15_iterated(rho=856, t=37.4, p=0), 1)
    871.9
    """
    rho, t, p = DENSITY.check("rho", rho), TEMPERATURE.check("t", t), PRESSURE.check("p", p)
    for last in core.approximations(rho, t, p):
        rho15 = last.rho15
    require(
        last.settled,
        "does not let the iteration of 4.5 settle. It always does for 615 to 1100 kg/m³",
        "последовательные приближения по 4.5 не сходятся. Они всегда сходятся для плотности от 615 до 1100 кг/м³",
        rho=rho,
        t=t,
        p=p,
    )
    return result(rho15)


_EDITION = Edition(glass_factor)
hydrometer_density = _EDITION.hydrometer_density
hydrometer_to_15 = _EDITION.hydrometer_to_15
hydrometer_to_20 = _EDITION.hydrometer_to_20
table_density = _EDITION.table_density
unrounded_cell = _EDITION.unrounded_cell
full_table = _EDITION.full_table

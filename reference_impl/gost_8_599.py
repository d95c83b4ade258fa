"""GOST R 8.599-2003: density and volume of oil, factors for recalculation of density and mass."""

import numpy as np
from numpy.typing import ArrayLike

from reference_impl import core, lookup
from reference_impl.arrays import Result, result
from reference_impl.limits import AMOUNT, DENSITY, Range
from reference_impl.tables import Table, check_table_name

__all__ = [
    "TABLES",
    "api_gravity",
    "barrels",
    "barrels_per_tonne",
    "celsius",
    "density_20_to_15",
    "full_table",
    "relative_density",
]

TABLES = ("A.1",)

# 60 °F in °C, to the digits of formula (4).
T_60F = 15.5556
WATER_AT_60F = 999.01
CUBIC_METRES_PER_BARREL = 0.1589873

_FAHRENHEIT = Range(-459.67, 10_000, "°F")


def celsius(t_f: ArrayLike) -> Result:
    """Temperature in °C from °F: 3.3, formula (1).

    >>> round(celsius(t_f=60), 4)
    15.5556
    """
    return result((_FAHRENHEIT.check("t_f", t_f) - 32) * 5 / 9)


def density_20_to_15(rho20: ArrayLike) -> Result:
    """Density at 15 °C: 3.3, formulas (2) and (3).

    Formula (2) is printed with ρ15 and ρ20 swapped; this follows table A.1.

    >>> round(density_20_to_15(rho20=760), 2)
    764.02
    """
    return result(core.solve_rho15(DENSITY.check("rho20", rho20), 20, 0))


def density_at_60f(rho20: ArrayLike) -> Result:
    """ρ60, the density at 60 °F: 3.3, formula (4)."""
    return result(core.density_at(density_20_to_15(rho20), T_60F, 0))


def relative_density(rho20: ArrayLike) -> Result:
    """ρ60/60, the density at 60 °F relative to water: 3.3, formulas (4) to (6).

    >>> round(relative_density(rho20=760), 5)
    0.76433
    """
    return density_at_60f(rho20) / WATER_AT_60F


def api_gravity(rho20: ArrayLike) -> Result:
    """Gravity in °API: 3.3, formula (7).

    >>> round(api_gravity(rho20=760), 2)
    53.63
    """
    return 141.5 / relative_density(rho20) - 131.5


def barrels_per_tonne(rho20: ArrayLike) -> Result:
    """K, the barrels at 60 °F in a tonne: 3.3, formula (9), with the factor 1000 that it omits.

    >>> round(barrels_per_tonne(rho20=760), 4)
    8.2373
    """
    return 1000 / (CUBIC_METRES_PER_BARREL * density_at_60f(rho20))


def barrels(rho20: ArrayLike, mass: ArrayLike) -> Result:
    """Volume in barrels at 60 °F of a mass in tonnes: 3.3, formula (8).

    >>> round(barrels(rho20=760, mass=1000), 1)
    8237.3
    """
    return result(barrels_per_tonne(rho20) * AMOUNT.check("mass", mass))


def full_table(name: str = "A.1") -> Table:
    """The whole of table A.1, rounded as 3.4 says.

    >>> full_table().values[0].tolist()
    [764.02, 0.76433, 53.63, 8.2373]
    """
    check_table_name(name, TABLES)
    densities = lookup.grid(760, 914, 0.1)
    decimals = {density_20_to_15: 2, relative_density: 5, api_gravity: 2, barrels_per_tonne: 4}
    columns = [lookup.round_half_up(op(densities), 1 / 10**n) for op, n in decimals.items()]
    return Table(
        name=name,
        title="density at 20 °C to density at 15 °C, relative density, °API and barrels per tonne",
        row_name="rho20",
        rows=tuple(densities.tolist()),
        column_name="op",
        columns=tuple(op.__name__ for op in decimals),
        values=np.column_stack(columns),
        decimals=tuple(decimals.values()),
    )

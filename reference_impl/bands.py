"""Tables B.1 and B.2, the coefficients by band, which the two density GOSTs have in common."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from reference_impl import core, lookup
from reference_impl.arrays import Array, Result, Values, result
from reference_impl.density import checked_step
from reference_impl.limits import Range
from reference_impl.tables import Table

Formula = Callable[[Values, Values], Array]

_SCOPE = ("tables B.1 and B.2", "таблиц В.1 и В.2")
_DENSITY = Range(760, 914, "kg/m³", _SCOPE)
# The documents do not show whether a band starts at 100 °C.
_TEMPERATURE = Range(0, 100, "°C", _SCOPE, includes_high=False)

PRINTED_STEP = 1e-6
BAND_TABLES: dict[str, tuple[Formula, str]] = {
    "B.1": (core.expansion, "volume expansion coefficient × 1000, 1/°C"),
    "B.2": (core.compressibility, "compressibility × 1000, 1/MPa"),
}


def unrounded_coefficient(formula: Formula, rho: Values, t: Values) -> Array:
    """A formula at the middle of the band, whose density counts as observed at its temperature."""
    middle_t = lookup.band_middle(t)
    return formula(core.solve_rho15(lookup.band_middle(rho), middle_t, 0), middle_t)


def _coefficient(formula: Formula, rho: Values, t: Values) -> Array:
    return lookup.round_half_up(unrounded_coefficient(formula, rho, t), PRINTED_STEP)


def table_expansion(rho: ArrayLike, t: ArrayLike) -> Result:
    """The value of table B.1 for a density observed at t °C, in 1/°C: A.1.

    >>> table_expansion(rho=827.3, t=28.5)
    0.000892
    """
    rho, t = _DENSITY.check("rho", rho), _TEMPERATURE.check("t", t)
    return result(_coefficient(core.expansion, rho, t))


def table_compressibility(rho: ArrayLike, t: ArrayLike) -> Result:
    """The value of table B.2 for a density observed at t °C, in 1/MPa: A.1.

    It follows the formulas, which the printed B.2 does not: that has 0.810e-3 here.

    >>> table_compressibility(rho=827.3, t=28.5)
    0.000814
    """
    rho, t = _DENSITY.check("rho", rho), _TEMPERATURE.check("t", t)
    return result(_coefficient(core.compressibility, rho, t))


def table_convert(rho: ArrayLike, t1: ArrayLike, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike) -> Result:
    """Formula (8) with tables B.1 and B.2: A.3 (GOST R 8.610: examples 9 and 10).

    >>> round(table_convert(rho=830.27, t1=16.8, p1=0, t2=12.9, p2=2.87), 1)
    835.0
    """
    rho, t1 = _DENSITY.check("rho", rho), _TEMPERATURE.check("t1", t1)
    p1, t2, p2 = checked_step(t1, p1, t2, p2)
    beta = _coefficient(core.expansion, rho, t1)
    gamma = _coefficient(core.compressibility, rho, t1)
    return result(core.linear_step(rho, t1, p1, t2, p2, beta, gamma))


def band_table(name: str) -> Table:
    """The whole of table B.1 or B.2."""
    formula, title = BAND_TABLES[name]
    densities = lookup.grid(760, 910, lookup.BAND_WIDTH)
    temperatures = lookup.grid(0, 95, lookup.BAND_WIDTH)
    return Table(
        name=name,
        title=title,
        row_name="rho",
        rows=tuple(densities.tolist()),
        column_name="t",
        columns=tuple(temperatures.tolist()),
        values=_coefficient(formula, densities[:, np.newaxis], temperatures),
        decimals=(3,) * temperatures.size,
        scale=1e-3,
        band_width=lookup.BAND_WIDTH,
    )

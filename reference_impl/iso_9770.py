"""ISO 9770:1989: compressibility factors for hydrocarbons. Pressure is in kPa."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference_impl import core, lookup
from reference_impl.arrays import Array, Result, Values, result
from reference_impl.limits import AMOUNT, Range
from reference_impl.tables import Table, check_table_name

__all__ = [
    "TABLES",
    "compressibility_factor",
    "equilibrium_volume",
    "full_table",
    "is_extrapolated",
    "unrounded_factor",
    "volume_uncertainty",
]

TABLES = ("table",)

_SCOPE = ("the table of ISO 9770", "таблицы ИСО 9770")
_DENSITY = Range(638, 1074, "kg/m³", _SCOPE)
_TEMPERATURE = Range(-30, 90, "°C", _SCOPE)
_PRESSURE = Range(-100, 20_000, "kPa")
_FACTOR = Range(0, 1e-5, "1/kPa")

# The limits of the measurements to which the model was fitted: 11.2.1.3M.
_MEASURED_DENSITY = Range(681, 934, "kg/m³")
_MEASURED_TEMPERATURE = Range(0, 150, "°C")
_MEASURED_PRESSURE = Range(0, 4902, "kPa")

_CORRELATION_PERCENT = 6.5
_PERCENT_PER_KPA = 0.00073


class Terms(NamedTuple):
    """RHOSQR and the four terms of the exponent, each rounded to 0.00001."""

    rhosqr: Array
    term1: float
    term2: Array
    term3: Array
    term4: Array


def terms(rho15: Values, t: Values) -> Terms:
    """Steps 1 to 4 of 11.2.1.5.2M, up to the exponential, without any check of range."""
    t = lookup.iso_node_temperature(t)
    rhosqr = lookup.round_half_up((lookup.iso_node_density(rho15) / 1000) ** 2, 1e-5)
    return Terms(
        rhosqr,
        term1=core.A,
        term2=lookup.round_half_away(core.B * t, 1e-5),
        term3=lookup.round_half_away(core.C / rhosqr, 1e-5),
        term4=lookup.round_half_away(core.D * t / rhosqr, 1e-5),
    )


def unrounded_factor(rho15: ArrayLike, t: ArrayLike) -> Result:
    """F in 1/kPa by the procedure of 11.2.1.5.2M, before its last rounding.

    >>> round(unrounded_factor(rho15=933.6, t=37.85) * 1e6, 3)
    0.649
    """
    _, term1, term2, term3, term4 = terms(_DENSITY.check("rho15", rho15), _TEMPERATURE.check("t", t))
    return result(np.exp(term1 + term2 + term3 + term4) / 1e6)


def compressibility_factor(rho15: ArrayLike, t: ArrayLike) -> Result:
    """The table's F in 1/kPa: 11.2.1.5.2M, which rounds the inputs to 2 kg/m³ and 0.25 °C.

    >>> compressibility_factor(rho15=933.6, t=37.85)
    6.49e-07
    """
    return result(lookup.round_half_up(unrounded_factor(rho15, t), 1e-9))


def equilibrium_volume(
    volume: ArrayLike, rho15: ArrayLike, t: ArrayLike, p_kpa: ArrayLike, pe_kpa: ArrayLike
) -> Result:
    """Volume at the equilibrium pressure pe_kpa of a volume metered at p_kpa: 11.2.1.4M.

    >>> round(equilibrium_volume(volume=1000, rho15=933.6, t=37.85, p_kpa=3450, pe_kpa=0), 1)
    1002.2
    """
    volume, factor = AMOUNT.check("volume", volume), compressibility_factor(rho15, t)
    p_kpa, pe_kpa = _PRESSURE.check("p_kpa", p_kpa), _PRESSURE.check("pe_kpa", pe_kpa)
    return result(core.equilibrium_volume(volume, factor, p_kpa, pe_kpa))


def volume_uncertainty(factor: ArrayLike, p_kpa: ArrayLike, *, pressure_effect: bool = False) -> Result:
    """Uncertainty of the volume in percent, for F in 1/kPa: 11.2.1.5.1M and Table 2.

    Basis A is the 6.5 % of the correlation. With `pressure_effect` it is basis A + B, which adds
    0.00073 % for each kPa. Neither need hold where `is_extrapolated`.

    >>> round(volume_uncertainty(factor=1.45e-6, p_kpa=10342, pressure_effect=True), 2)
    0.21
    """
    p_kpa = _PRESSURE._replace(low=0).check("p_kpa", p_kpa)
    compression = _FACTOR.check("factor", factor) * p_kpa
    percent = _CORRELATION_PERCENT + (_PERCENT_PER_KPA * p_kpa if pressure_effect else 0)
    return result(compression * percent / (1 - compression))


def is_extrapolated(rho15: ArrayLike, t: ArrayLike, p_kpa: ArrayLike = 0) -> Result:
    """Whether a point lies beyond the data behind the table: 11.2.1.3M.

    The region comes from the limits that the clause states: 681 to 934 kg/m³, 0 to 150 °C and 0 to
    4902 kPa. Figure 1 was not available; it may mark further points inside them as extrapolated.

    >>> is_extrapolated(rho15=[850, 950], t=40).tolist()
    [False, True]
    """
    measured = (
        _MEASURED_DENSITY.contains(_DENSITY.check("rho15", rho15))
        & _MEASURED_TEMPERATURE.contains(_TEMPERATURE.check("t", t))
        & _MEASURED_PRESSURE.contains(_PRESSURE.check("p_kpa", p_kpa))
    )
    return result(~measured)


def full_table(name: str = "table") -> Table:
    """The whole table of compressibility factors: 11.2.1.3M.

    >>> full_table().values.size
    105339
    """
    check_table_name(name, TABLES)
    temperatures = lookup.grid(_TEMPERATURE.low, _TEMPERATURE.high, lookup.ISO_TEMPERATURE_STEP)
    densities = lookup.grid(_DENSITY.low, _DENSITY.high, lookup.ISO_DENSITY_STEP)
    return Table(
        name=name,
        title="compressibility factor × 1 000 000, 1/kPa",
        row_name="t",
        rows=tuple(temperatures.tolist()),
        column_name="rho15",
        columns=tuple(densities.tolist()),
        values=compressibility_factor(densities, temperatures[:, np.newaxis]),
        decimals=(3,) * densities.size,
        scale=1e-6,
    )

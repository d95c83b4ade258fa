"""The formula operations that GOST 8.602 and GOST R 8.610 have in common."""

import numpy as np
from numpy.typing import ArrayLike

from reference_impl import core
from reference_impl.arrays import NOISE, Array, Result, Values, result
from reference_impl.limits import DENSITY, PRESSURE, TEMPERATURE, require

_LONGEST_STEP = 5
# Formula (1) has a pole at γP = 1. No ρ15 in range gets past 0.27, but a solved one can.
_MOST_COMPRESSION = 0.3


def solved_rho15(rho: Values, t: Values, p: Values) -> Array:
    """ρ15 of an observed density, or OutOfRangeError where formula (1) has no root."""
    rho15 = core.solve_rho15(rho, t, p)
    require(
        np.isfinite(rho15),
        "is too light for so high a pressure: formula (1) has no solution. It always has one "
        "for 605 to 1100 kg/m³, and from 600 kg/m³ up to 19 MPa",
        "нефть слишком лёгкая для такого давления, и уравнение (1) не имеет решения. Решение всегда есть "
        "для плотности от 605 до 1100 кг/м³, а при давлении до 19 МПа — от 600 кг/м³",
        rho=rho,
        t=t,
        p=p,
    )
    return rho15


def checked_step(t1: Array, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike) -> tuple[Array, Array, Array]:
    """p1, t2 and p2 as arrays, or OutOfRangeError if formula (8) may not make that step."""
    p1, t2, p2 = PRESSURE.check("p1", p1), TEMPERATURE.check("t2", t2), PRESSURE.check("p2", p2)
    problem = "is too long a step for formula (8), which allows 0 to 5 {}. Use convert instead"
    russian = "шаг слишком велик для формулы (8), которая допускает от 0 до 5 {}. Используйте convert"
    require(np.abs(t2 - t1) <= _LONGEST_STEP + NOISE, problem.format("°C"), russian.format("°C"), t1=t1, t2=t2)
    require(np.abs(p2 - p1) <= _LONGEST_STEP + NOISE, problem.format("MPa"), russian.format("МПа"), p1=p1, p2=p2)
    return p1, t2, p2


def _observed_rho15(rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Array:
    return solved_rho15(DENSITY.check("rho", rho), TEMPERATURE.check("t", t), PRESSURE.check("p", p))


def density_at(rho15: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """Density at t °C and p MPa from ρ15: 4.1, formula (1) in both documents.

    >>> round(density_at(rho15=842, t=22.8, p=0), 1)
    836.3
    """
    rho15 = DENSITY.check("rho15", rho15)
    return result(core.density_at(rho15, TEMPERATURE.check("t", t), PRESSURE.check("p", p)))


def density_to_15(rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """Density at 15 °C and zero pressure: 4.5 in both documents, solved to convergence.

    >>> round(density_to_15(rho=856, t=37.4, p=0), 1)
    871.9
    """
    return result(_observed_rho15(rho, t, p))


def density_to_20(rho: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """Density at 20 °C and zero pressure: 4.5, then formula (1); in GOST R 8.610, formula (4).

    >>> round(density_to_20(rho=797, t=62.8, p=0), 1)
    829.0
    """
    return result(core.density_at(_observed_rho15(rho, t, p), 20, 0))


def density_from_20(rho20: ArrayLike, t: ArrayLike, p: ArrayLike) -> Result:
    """Density at t °C and p MPa from ρ20: 4.5, then formula (1), in both documents.

    >>> round(density_from_20(rho20=829, t=7.4, p=0), 1)
    838.3
    """
    rho15 = core.solve_rho15(DENSITY.check("rho20", rho20), 20, 0)
    return result(core.density_at(rho15, TEMPERATURE.check("t", t), PRESSURE.check("p", p)))


def convert(rho: ArrayLike, t1: ArrayLike, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike) -> Result:
    """Density at t2 and p2 from that at t1 and p1, by way of ρ15: 4.5, then formula (1).

    >>> round(convert(rho=832.7, t1=21.1, p1=2.44, t2=18.7, p2=0.87), 1)
    833.4
    """
    rho, t1, p1 = DENSITY.check("rho", rho), TEMPERATURE.check("t1", t1), PRESSURE.check("p1", p1)
    t2, p2 = TEMPERATURE.check("t2", t2), PRESSURE.check("p2", p2)
    rho15 = solved_rho15(rho, t1, p1)
    require(
        core.compressibility(rho15, t2) * p2 <= _MOST_COMPRESSION,
        "is too light an oil for so high a pressure. Formula (1) is sound for γP up to 0.3, "
        "which holds for any rho15 from 600 to 1100 kg/m³",
        "нефть слишком лёгкая для такого давления. Формула (1) применима при γP до 0,3, "
        "что выполняется для любой rho15 от 600 до 1100 кг/м³",
        rho15=rho15,
        t2=t2,
        p2=p2,
    )
    return result(core.density_at(rho15, t2, p2))


def convert_linear(rho: ArrayLike, t1: ArrayLike, p1: ArrayLike, t2: ArrayLike, p2: ArrayLike) -> Result:
    """Density after a step of up to 5 °C and 5 MPa: formula (8), in 4.7 (GOST R 8.610: 4.5).

    The coefficients are computed at ρ15 and t1.

    >>> round(convert_linear(rho=818.9, t1=18.4, p1=0.44, t2=20, p2=0), 1)
    817.4
    """
    rho, t1 = DENSITY.check("rho", rho), TEMPERATURE.check("t1", t1)
    p1, t2, p2 = checked_step(t1, p1, t2, p2)
    rho15 = solved_rho15(rho, t1, p1)
    beta, gamma = core.expansion(rho15, t1), core.compressibility(rho15, t1)
    return result(core.linear_step(rho, t1, p1, t2, p2, beta, gamma))


def expansion(rho15: ArrayLike, t: ArrayLike) -> Result:
    """Volume expansion coefficient at t °C, in 1/°C: 4.4, formula (4) (GOST R 8.610: 4.3, (6)).

    >>> round(expansion(rho15=850, t=40) * 1e3, 4)
    0.8787
    """
    return result(core.expansion(DENSITY.check("rho15", rho15), TEMPERATURE.check("t", t)))


def compressibility(rho15: ArrayLike, t: ArrayLike) -> Result:
    """Compressibility at t °C, in 1/MPa: 4.3, formula (3) (GOST R 8.610: 4.4, (7)).

    >>> round(compressibility(rho15=934, t=37.75) * 1e3, 3)
    0.649
    """
    return result(core.compressibility(DENSITY.check("rho15", rho15), TEMPERATURE.check("t", t)))

"""The formulas that the four documents share, on arrays and without any check of range.

Formula numbers are those of GOST 8.602. The modules of the documents check the inputs and call these.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reference_impl.arrays import Array, Mask, Values

K0 = 613.97226
# The constants of formula (3), named as in ISO 9770, 11.2.1.5.1M, where density is in g/cm³.
A, B, C, D = -1.62080, 0.00021592, 0.87096, 0.0042092

STOP_RULE = 0.01
_MOST_STEPS = 100
# Newton's method doubles the correct digits, so after a step this small only rounding error is left.
_LAST_NEWTON_STEP = 1e-6
# Blocks that fit the processor's cache are solved about twice as fast as one long array.
_BLOCK = 8192


def expansion_at_15(rho15: Values) -> Array:
    """β15 in 1/°C: formula (2)."""
    return np.asarray(K0 / rho15**2)


def expansion(rho15: Values, t: Values) -> Array:
    """βt in 1/°C: formula (4)."""
    return expansion_from(expansion_at_15(rho15), t)


def expansion_from(beta15: Values, t: Values) -> Array:
    """Formula (4) for any β15."""
    return np.asarray(beta15 + 1.6 * beta15**2 * (t - 15))


def compressibility(rho15: Values, t: Values) -> Array:
    """γt in 1/MPa: formula (3)."""
    return np.asarray(1e-3 * np.exp(A + B * t + (C + D * t) * 1e6 / rho15**2))


def temperature_factor(beta15: Values, t: Values) -> Array:
    """Kt, the exponential in formula (1)."""
    spread = beta15 * (t - 15)
    return np.asarray(np.exp(-spread * (1 + 0.8 * spread)))


def pressure_factor(gamma: Values, p: Values) -> Array:
    """Kp, the reciprocal of the denominator of formula (1)."""
    return np.asarray(1 / (1 - gamma * p))


def density_at(rho15: Values, t: Values, p: Values) -> Array:
    """Density at t and p: formula (1)."""
    kt = temperature_factor(expansion_at_15(rho15), t)
    return np.asarray(rho15 * kt * pressure_factor(compressibility(rho15, t), p))


def solve_rho15(rho: Values, t: Values, p: Values) -> Array:
    """ρ15 for which formula (1) gives rho, to the precision of a float; NaN where there is none.

    For very light oil under high pressure formula (1) turns back, and has two roots or none. This
    is the upper root, on the branch where a denser oil stays denser.
    """
    shape = np.broadcast(rho, t, p).shape
    columns = [np.broadcast_to(values, shape).reshape(-1) for values in (rho, t, p)]
    rho15 = np.empty(columns[0].size)
    with np.errstate(all="ignore"):
        for start in range(0, rho15.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            rho15[block] = _newton(*(column[block] for column in columns))
    return rho15.reshape(shape)


def _newton(rho: Array, t: Array, p: Array) -> Array:
    # This start lies above the upper root, so the steps cannot settle on the lower one.
    rho15 = rho / temperature_factor(expansion_at_15(rho), t)
    moving = np.ones(rho.shape, dtype=np.bool_)
    for _ in range(_MOST_STEPS):
        beta15 = expansion_at_15(rho15)
        kp = pressure_factor(compressibility(rho15, t), p)
        factor = temperature_factor(beta15, t) * kp
        spread = beta15 * (t - 15)
        by_pressure = (kp - 1) * (C + D * t) * 1e6 / rho15**2
        slope = factor * (1 + 2 * spread * (1 + 1.6 * spread) - 2 * by_pressure)
        step = np.where((slope > 0) & (kp > 0), (rho15 * factor - rho) / slope, np.nan)
        # A settled point is left alone, so that its value does not depend on its neighbours.
        rho15 = np.where(moving, rho15 - step, rho15)
        moving &= np.abs(step) > _LAST_NEWTON_STEP
        if not moving.any():
            break
    return np.where(moving, np.nan, rho15)


class Approximation(NamedTuple):
    """One round of the iteration in 4.5; points that have `settled` keep their last ρ15."""

    beta15: Array
    gamma: Array
    rho15: Array
    settled: Mask


def approximations(rho: Values, t: Values, p: Values) -> Iterator[Approximation]:
    """The successive approximations of 4.5, until two in a row are within 0.01 kg/m³."""
    rho15 = np.asarray(rho, dtype=np.float64)
    settled = np.asarray(False)
    for number in range(_MOST_STEPS):
        with np.errstate(all="ignore"):
            beta15, gamma = expansion_at_15(rho15), compressibility(rho15, t)
            improved = rho / (temperature_factor(beta15, t) * pressure_factor(gamma, p))
            close = (np.abs(improved - rho15) <= STOP_RULE) & (number > 0)
        rho15 = np.where(settled, rho15, improved)
        settled = settled | close
        yield Approximation(beta15, gamma, rho15, settled)
        if settled.all():
            return


def linear_step(rho: Values, t1: Values, p1: Values, t2: Values, p2: Values, beta: Values, gamma: Values) -> Array:
    """Density at t2 and p2 from that at t1 and p1: formula (8)."""
    return np.asarray(rho / ((1 + beta * (t2 - t1)) * (1 - gamma * (p2 - p1))))


def equilibrium_volume(volume: Values, factor: Values, p_kpa: Values, pe_kpa: Values) -> Array:
    """Ve, for a compressibility factor in 1/kPa: ISO 9770, 11.2.1.4M."""
    return np.asarray(volume / (1 - factor * (p_kpa - pe_kpa)))


def linear_glass(t: Values, t_cal: Values) -> Array:
    """K of a hydrometer: formula (7), and GOST R 8.610's (10) and (11)."""
    return np.asarray(1 - 0.000025 * (t - t_cal))

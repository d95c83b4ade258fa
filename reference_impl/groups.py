"""A class of product whose constants change from one group of densities to the next, without any check of range."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reference_impl.arrays import NOISE, Array, Values

# Between these base densities a denser liquid stays denser at any temperature and pressure in range.
_LIGHTEST, _HEAVIEST = 595.0, 1300.0
_RESIDUAL = 2e-12
_MOST_STEPS = 100


class Constants(NamedTuple):
    """K0, K1 and K2, as numbers or with a value for each point."""

    k0: Values
    k1: Values = 0.0
    k2: Values = 0.0

    def expansion(self, density: Values) -> Array:
        """The expansion coefficient at the base temperature, per degree of the document's scale."""
        return np.asarray((self.k0 + self.k1 * density) / density**2 + self.k2)


class Group(NamedTuple):
    """The constants that hold from the base density `low`, which is included, up to the next group."""

    name: str
    low: float
    constants: Constants


@dataclass(frozen=True)
class Grouped(ABC):
    """The base density is the one by which the document chooses a group: ρ15 or ρ60."""

    name: str
    groups: tuple[Group, ...]
    high: float
    """The base density at which the last group ends."""

    @abstractmethod
    def factors_with(self, constants: Constants, base: Values, t: Values, p: Values) -> tuple[Array, Array]:
        """CTL and CPL from the base temperature to t °C and p MPa, with these constants whatever the group."""

    @property
    def low(self) -> float:
        """The base density at which the first group starts."""
        return self.groups[0].low

    @property
    def borders(self) -> tuple[float, ...]:
        """The base densities at which the constants change."""
        return tuple(group.low for group in self.groups[1:])

    def group_index(self, base: Values) -> Array:
        """The place of each base density's group; beyond the range, that of the nearest."""
        return np.asarray(np.searchsorted(self.borders, np.asarray(base) + NOISE, side="right"))

    def constants_of(self, index: Array) -> Constants:
        """The constants of the groups at these places."""
        if len(self.groups) == 1:
            return self.groups[0].constants
        columns = np.array([group.constants for group in self.groups]).T
        return Constants(*(column[index.astype(np.intp)] for column in columns))

    def factors(self, base: Values, t: Values, p: Values) -> tuple[Array, Array]:
        """CTL and CPL from the base temperature to t °C and p MPa."""
        return self.factors_with(self.constants_of(self.group_index(base)), base, t, p)

    def observed_with(self, constants: Constants, base: Values, t: Values, p: Values) -> Array:
        """The density at t and p, with these constants whatever the group."""
        ctl, cpl = self.factors_with(constants, base, t, p)
        return np.asarray(base * ctl * cpl)

    def observed(self, base: Values, t: Values, p: Values) -> Array:
        """The density at t and p."""
        return self.observed_with(self.constants_of(self.group_index(base)), base, t, p)

    def solve(self, rho: Values, t: Values, p: Values) -> Array:
        """The base density that gives rho at t and p; NaN if none from 595 to 1300 kg/m³ does.

        Density steps at a border. Where that leaves two roots this is the greater; where none, the border.
        """
        rho, t, p = np.broadcast_arrays(rho, t, p)
        index = np.zeros(rho.shape, dtype=np.intp)
        with np.errstate(all="ignore"):
            for group in self.groups[1:]:
                index += rho >= self.observed_with(group.constants, group.low, t, p)
            constants = self.constants_of(index.astype(np.float64))
            edges = np.array([_LIGHTEST, *self.borders, _HEAVIEST])
            base = _root(lambda x: self.observed_with(constants, x, t, p) - rho, edges[index], edges[index + 1])
        return np.where((base > _LIGHTEST) & (base < _HEAVIEST), base, np.nan)


def _root(excess: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Where a rising function is zero, or else the nearest end: false position, as Anderson and Björck do it."""
    old, new, at_old, at_new = low, high, excess(low), excess(high)
    moving = (at_old < 0) & (at_new > 0)
    root = np.where(at_old >= 0, low, np.where(at_new <= 0, high, np.nan))
    for _ in range(_MOST_STEPS):
        if not moving.any():
            break
        guess = new - at_new * (new - old) / (at_new - at_old)
        at_guess = excess(guess)
        # A settled point is left alone, so that its value does not depend on its neighbours.
        root = np.where(moving, guess, root)
        moving = moving & (np.abs(at_guess) > _RESIDUAL)
        crossed, shrink = at_guess * at_new < 0, 1 - at_guess / at_new
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old * np.where(shrink > 0, shrink, 0.5))
        new, at_new = guess, at_guess
    return root

"""The ranges in which the library computes, and the refusal of everything else."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference_impl.arrays import NOISE, Array, Mask, as_array


class OutOfRangeError(ValueError):
    """An input is not finite, or lies where the formula or the table does not hold."""


def require(valid: ArrayLike, problem: str, **inputs: ArrayLike) -> None:
    """Refuse the first point that is not `valid`, quoting its inputs before the `problem`."""
    valid = np.asarray(valid)
    if valid.all():
        return
    index = tuple(int(i) for i in np.unravel_index(np.argmin(valid), valid.shape))
    point = ", ".join(f"{name} = {np.broadcast_to(values, valid.shape)[index]:.15g}" for name, values in inputs.items())
    place = f" (at index {', '.join(map(str, index))})" if index else ""
    raise OutOfRangeError(f"{point}{place} {problem}.")


class Range(NamedTuple):
    """The values that an input may take, and whose limit that is."""

    low: float
    high: float
    unit: str
    scope: str = "the formulas"
    includes_high: bool = True

    def contains(self, values: Array) -> Mask:
        """Whether each value lies in the range; NaN does not."""
        slack = NOISE if self.includes_high else -2 * NOISE
        return (values >= self.low - NOISE) & (values <= self.high + slack)

    def check(self, name: str, value: ArrayLike) -> Array:
        """The input as an array, or OutOfRangeError with the range."""
        values = as_array(name, value)
        below = "" if self.includes_high else "below "
        span = f"{self.low:g} to {below}{self.high:g} {self.unit}".rstrip()
        require(self.contains(values), f"is outside the range of {self.scope}, {span}", **{name: values})
        return values


def check_choice(name: str, value: ArrayLike, choices: tuple[int, ...]) -> Array:
    """The input as an array, or OutOfRangeError with the choices."""
    values = as_array(name, value)
    listed = ", ".join(map(str, choices))
    require(np.isin(values, choices), f"is not one of {listed}", **{name: values})
    return values


DENSITY = Range(600, 1100, "kg/m³")
TEMPERATURE = Range(-50, 150, "°C")
PRESSURE = Range(-0.1, 20, "MPa")
# A mass or a volume: the upper limit only keeps the result finite.
AMOUNT = Range(0, 1e15, "")

"""The ranges in which the library computes, and the refusal of everything else."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference_impl.arrays import NOISE, Array, Mask, as_array

_RUSSIAN_UNITS = {"kg/m³": "кг/м³", "MPa": "МПа", "kPa": "кПа", "1/kPa": "1/кПа"}


class OutOfRangeError(ValueError):
    """An input is not finite, or lies where the formula or the table does not hold."""

    russian = ""
    """The message in Russian."""


def refusal(english: str, russian: str) -> OutOfRangeError:
    """The error, with its message in both languages."""
    error = OutOfRangeError(english)
    error.russian = russian
    return error


def _with_commas(numbers: str) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", ",", numbers)


def require(valid: ArrayLike, problem: str, russian: str, **inputs: ArrayLike) -> None:
    """Refuse the first point that is not `valid`, quoting its inputs before the `problem`."""
    valid = np.asarray(valid)
    if valid.all():
        return
    index = tuple(int(i) for i in np.unravel_index(np.argmin(valid), valid.shape))
    point = [f"{name} = {np.broadcast_to(values, valid.shape)[index]:.15g}" for name, values in inputs.items()]
    listed = ", ".join(map(str, index))
    place, russian_place = (f" (at index {listed})", f" (элемент {listed})") if index else ("", "")
    raise refusal(
        f"{', '.join(point)}{place} {problem}.", f"{_with_commas('; '.join(point))}{russian_place}: {russian}."
    )


class Range(NamedTuple):
    """The values that an input may take, and whose limit that is."""

    low: float
    high: float
    unit: str
    scope: tuple[str, str] = ("the formulas", "формул")
    """In English, and in the Russian genitive."""
    includes_high: bool = True
    slack: float = NOISE
    """A value so near a limit counts as that limit."""

    def contains(self, values: Array) -> Mask:
        """Whether each value lies in the range; NaN does not."""
        above = self.slack if self.includes_high else -2 * self.slack
        return (values >= self.low - self.slack) & (values <= self.high + above)

    @property
    def words(self) -> tuple[str, str]:
        """The range after "outside" and after «вне»."""
        below, open_end = ("", "") if self.includes_high else ("below ", " (не включая)")
        span = f"{self.low:g} to {below}{self.high:g} {self.unit}".rstrip()
        russian = f"от {self.low:g} до {self.high:g} {_RUSSIAN_UNITS.get(self.unit, self.unit)}".rstrip()
        return (
            f"the range of {self.scope[0]}, {span}",
            f"области применения {self.scope[1]}, {_with_commas(russian)}{open_end}",
        )

    def check(self, name: str, value: ArrayLike) -> Array:
        """The input as an array, or OutOfRangeError with the range."""
        values = as_array(name, value)
        if not (inside := self.contains(values)).all():
            english, russian = self.words
            require(inside, f"is outside {english}", f"значение вне {russian}", **{name: values})
        return values


def check_choice(name: str, value: ArrayLike, choices: tuple[int, ...]) -> Array:
    """The input as an array, or OutOfRangeError with the choices."""
    values = as_array(name, value)
    listed = ", ".join(map(str, choices))
    require(
        np.isin(values, choices), f"is not one of {listed}", f"допустимы только значения {listed}", **{name: values}
    )
    return values


DENSITY = Range(600, 1100, "kg/m³")
TEMPERATURE = Range(-50, 150, "°C")
PRESSURE = Range(-0.1, 20, "MPa")
# A mass or a volume: the upper limit only keeps the result finite.
AMOUNT = Range(0, 1e15, "")

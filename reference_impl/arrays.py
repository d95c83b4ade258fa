"""Numbers or arrays in, the same out."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = float | Array
# A Python number when every input is a number, else an array: a union would make callers narrow it.
Result: TypeAlias = Any

# Far above the error of binary floating point, and far below any digit that a person types.
NOISE = 1e-9


def as_array(name: str, value: ArrayLike) -> Array:
    """The input called `name` in double precision; TypeError if it is not made of real numbers."""
    array = np.asarray(value)
    if array.dtype.kind not in "fiuO":
        raise TypeError(f"{name} must be a number or an array of numbers, not {value!r:.60}.")
    if array.dtype in (np.float16, np.float32):
        # Widened directly, a single-precision 32.2 becomes 32.2000008 and leaves its table row.
        array = array.astype(np.str_)
    return array.astype(np.float64, copy=False)


def result(values: ArrayLike) -> Result:
    """A Python number for a value without dimensions, else the array."""
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array

"""Tell cases apart: the same point asked twice proves no more than once."""

import numpy as np
from numpy.typing import NDArray

from conformance.standards import Columns, length

Keys = NDArray[np.uint64]


def point_keys(inputs: Columns) -> Keys:
    """A number for each case, the same for cases whose inputs agree to a millionth."""
    key = np.zeros(length(inputs), dtype=np.uint64)
    for column in inputs.values():
        millionths = np.rint(np.clip(column, -1e12, 1e12) * 1e6).astype(np.int64).view(np.uint64)
        key = (key ^ millionths) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(29)
    return key


def count_distinct(keys: Keys) -> int:
    # Sorting is several times faster than np.unique, which hashes.
    return int(np.count_nonzero(np.diff(np.sort(keys)))) + bool(len(keys))

"""Cases as columns: an array for each input."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indexes = NDArray[np.intp]
Columns = dict[str, Floats]
Ranges = Mapping[str, tuple[float, float]]


def take(columns: Columns, rows: Mask | Indexes | slice) -> Columns:
    return {name: column[rows] for name, column in columns.items()}


def concatenate(parts: list[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def interleave(first: Columns, second: Columns) -> Columns:
    return {name: np.column_stack([first[name], second[name]]).ravel() for name in first}


def length(columns: Mapping[str, Floats]) -> int:
    return len(next(iter(columns.values())))


def mesh(**axes: Floats) -> Columns:
    """Every combination of the axes' values; the last axis changes fastest."""
    return {name: grid.ravel() for name, grid in zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True)}


def constant(like: Columns, value: float) -> Floats:
    return np.full(length(like), float(value))

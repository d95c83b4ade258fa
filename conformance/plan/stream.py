"""Seeded numbers from exactly specified arithmetic, so a seed gives the same cases on any platform and release."""

import hashlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from conformance.standards import Floats

_GOLDEN = 0x9E3779B97F4A7C15
_BASES = (2, 3, 5, 7, 11, 13, 17, 19)


class Stream:
    """SplitMix64, keyed by a seed and a purpose."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._state = int.from_bytes(hashlib.sha256(f"{seed}/{purpose}".encode()).digest()[:8], "big")

    def _bits(self, count: int) -> NDArray[np.uint64]:
        mixed = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(_GOLDEN) + np.uint64(self._state)
        self._state = (self._state + count * _GOLDEN) % 2**64
        mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        return np.asarray(mixed ^ (mixed >> np.uint64(31)))

    def uniform(self, count: int) -> Floats:
        """Independent numbers in [0, 1)."""
        return _unit(self._bits(count))

    def spread(self, count: int, dimensions: int) -> Floats:
        """Points that fill the unit cube evenly: Halton's sequence under a seeded shift, one row a point."""
        points = np.column_stack([_radical_inverses(count, base) for base in _BASES[:dimensions]])
        return (points + self.uniform(dimensions)) % 1.0

    def pick(self, options: Floats, count: int) -> Floats:
        return options[(self.uniform(count) * len(options)).astype(np.intp)]


def _unit(bits: NDArray[np.uint64]) -> Floats:
    return (bits >> np.uint64(11)).astype(np.float64) / 2.0**53


@lru_cache(maxsize=256)
def _radical_inverses(count: int, base: int) -> Floats:
    """The numbers from 0, each with its digits in this base mirrored behind the point."""
    mirrored, scale = np.zeros(1, dtype=np.int64), 1
    while scale < count:
        mirrored, scale = np.concatenate([mirrored * base + digit for digit in range(base)]), scale * base
    return mirrored[:count] / scale

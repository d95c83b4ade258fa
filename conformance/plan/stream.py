"""Seeded numbers from integer arithmetic alone, so that a seed gives the same cases on every platform and release."""

import hashlib
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from conformance.operations import Floats

_GOLDEN = 0x9E3779B97F4A7C15
# Steps of the additive sequence: the fractional parts of the golden ratio and of the roots of small primes.
_STEPS = np.array([_GOLDEN, *(isqrt(prime << 128) % 2**64 for prime in (2, 3, 7, 13, 17, 19, 29))], dtype=np.uint64)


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
        """Points that fill the unit cube evenly: a Kronecker sequence from a seeded start, one row a point."""
        turns = np.arange(count, dtype=np.uint64)[:, np.newaxis]
        return _unit(turns * _STEPS[:dimensions] + self._bits(dimensions))

    def pick(self, options: Floats, count: int) -> Floats:
        return options[(self.uniform(count) * len(options)).astype(np.intp)]


def _unit(bits: NDArray[np.uint64]) -> Floats:
    return (bits >> np.uint64(11)).astype(np.float64) / 2.0**53

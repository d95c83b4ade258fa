"""The rounding that a log's results show, where it is coarse enough to matter."""

import math
from collections.abc import Iterable

import numpy as np

from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.journal.columns import Column
from conformance.adapters.sheets.journal.request import Link
from conformance.data.answers import Block
from conformance.standards import Floats

_NOISE = 1e-9
_STEPS = [float(f"1e-{decimals}") for decimals in range(13)]


class Rounding:
    def __init__(self, read: Iterable[tuple[Link, Block]]) -> None:
        self.shown: dict[str, float] = {}
        """By operation, in the log's units."""
        self.results: dict[str, float] = {}
        """By operation, in the standard's units."""
        self.inputs_shown: dict[str, float] = {}
        self.inputs: dict[str, float] = {}
        """By input: a rounded result that a further one was calculated from, perhaps before its rounding."""
        self.columns: dict[Column, float] = {}
        links = []
        for link, block in read:
            links.append(link)
            operation, unit = link.operation, link.units[RESULT]
            values = block.values[np.isfinite(block.values) & operation.admits(block.inputs)]
            if not np.any(values):
                continue
            finest, highest = float(operation.allowance(values).min()) * (1 + _NOISE), float(values.max())
            coarse = [step for step in _STEPS if unit.step_to_standard(step, at=highest) > finest]
            if step := _step_shown(np.unique(unit.exactly(values)), coarse):
                self.columns[link.result] = step
                if unit.step_to_standard(step) > self.results.get(operation.name, 0):
                    self.shown[operation.name], self.results[operation.name] = step, unit.step_to_standard(step)
        for link in links:
            for item in link.operation.inputs:
                step = self.columns.get(link.inputs[item.name]) if item.name in link.inputs else None
                if step and item.stated_at is not None:
                    self.inputs_shown[item.name] = step
                    self.inputs[item.name] = link.units[item.name].step_to_standard(step)


def _step_shown(values: Floats, steps: list[float]) -> float | None:
    """Of which all are multiples; or else far more than the one in ten of chance, as where a log changed its format."""
    counts = {}
    for step in steps:
        with np.errstate(all="ignore"):
            counts[step] = int((np.abs(values - np.round(values / step) * step) <= np.abs(values) * _NOISE).sum())
        if counts[step] == len(values):
            return step
    by_chance = 0.1 * len(values) + 4 * math.sqrt(0.09 * len(values))
    return steps[-1] if steps and counts[steps[-1]] > max(by_chance, 2) else None

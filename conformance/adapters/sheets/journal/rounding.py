"""The rounding that a log's results show, where it is coarse enough to matter."""

from collections.abc import Iterable

import numpy as np

from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.journal.columns import Column
from conformance.adapters.sheets.journal.request import Link
from conformance.data.answers import Block
from conformance.standards import Floats

_NOISE = 1e-9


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
            step = _last_digit(unit.exactly(values))
            if step is None:
                continue
            finest = float(operation.allowance(values).min())
            if unit.step_to_standard(step, at=float(values.max())) > finest * (1 + _NOISE):
                self.columns[link.result] = step
                if unit.step_to_standard(step) > self.results.get(operation.name, 0):
                    self.shown[operation.name], self.results[operation.name] = step, unit.step_to_standard(step)
        for link in links:
            for item in link.operation.inputs:
                step = self.columns.get(link.inputs[item.name]) if item.name in link.inputs else None
                if step and item.stated_at is not None:
                    self.inputs_shown[item.name] = step
                    self.inputs[item.name] = link.units[item.name].step_to_standard(step)


def _last_digit(values: Floats) -> float | None:
    for decimals in range(13 if np.any(values) else 0):
        with np.errstate(all="ignore"):
            if (np.abs(values - np.round(values, decimals)) <= np.abs(values) * _NOISE).all():
                return float(f"1e-{decimals}")
    return None

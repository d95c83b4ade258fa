"""Ask outside the range, and with nonsense. Whatever happens here never changes the verdict."""

import math

import numpy as np

from conformance.data.answers import Status
from conformance.errors import OilcertError
from conformance.plan.domain import Domain
from conformance.runner.asker import Asker
from conformance.standards import Input

_SECONDS = 1.0
_BREAKDOWNS = 3
_HANGS = 2


def probe(asker: Asker, domains: list[Domain]) -> None:
    """Near misses for every operation first, since nonsense may break the calculator and end the probing."""
    breakdowns = hangs = 0
    for label, outside in (("beyond", _beyond), ("nonsense", _nonsense)):
        for domain in domains:
            operation = domain.operation
            if domain.is_empty or not asker.is_sound(operation):
                continue
            probes = [(place, value) for place, item in enumerate(operation.inputs) for value in outside(item)]
            cases = domain.typed(domain.from_unit(np.full((len(probes), len(operation.inputs)), 0.4)))
            for index, (place, value) in enumerate(probes):
                cases[operation.input_names[place]][index] = value
            cases |= {name: grid.nearest(cases[name]) for name, grid in domain.grids.items()}
            block = asker.add(operation, cases, "probe", label, np.array([place for place, _ in probes], dtype=np.intp))
            try:
                asker.ask(block, min(_SECONDS, asker.timeout))
            except OilcertError:
                return
            breakdowns += int(block.breakdowns.sum())
            hangs += int((block.status == Status.TIMEOUT).sum())
            if breakdowns >= _BREAKDOWNS or hangs >= _HANGS:
                return


def _beyond(item: Input) -> list[float]:
    if item.choices or item.is_amount or item.step_from or item.at_most:
        return []
    margin = (item.high - item.low) / 10
    above = round(item.high + margin)
    return [above] if item.quantity.startswith("pressure") else [round(item.low - margin), above]


def _nonsense(item: Input) -> list[float]:
    if item.choices:
        return [0.0]
    if item.quantity == "density":
        # A density in g/cm³ is the commonest slip.
        return [0.85, -850.0, math.nan]
    return [-1000.0]

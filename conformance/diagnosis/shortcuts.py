"""A correction that is skipped near the value at which it vanishes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from conformance.diagnosis.changes import Finding
from conformance.diagnosis.observations import HONEST, Observations
from conformance.diagnosis.regions import roundest
from conformance.diagnosis.variant import STANDARD
from conformance.standards import Floats, Input, Mask
from conformance.text import Text

_SHORTCUT = Text(
    "Answers are right except near {place}{only}, where {what}{reach}; remove the shortcut",
    "Результаты верны всюду, кроме окрестности {place}{only}, где {what}{reach}; уберите это упрощение",
)
_TAKEN_FOR = Text("{name} is taken for exactly that", "{name} принимается в точности равным этому значению")
_UNCORRECTED = Text("no correction is applied", "поправка не вносится")
_REACH = Text(" (seen up to {x} {unit} away)", " (наблюдается на удалении до {x} {unit})")
_ONLY = Text(" with {name} = 0", " при {name} = 0")
_WIDEST = 0.03
"""Of an input's range. What is wider is a region of its own."""
_FEWEST = 2


class _Neutral(NamedTuple):
    item: Input
    value: Floats | float
    name: Text


def _neutrals(observed: Observations) -> Iterator[_Neutral]:
    inputs = observed.operation.inputs
    for item in (item for item in inputs if not item.choices):
        for value in dict.fromkeys((*item.neutral, *item.landmarks)) if item.neutral else ():
            yield _Neutral(item, value, Text.verbatim("{x:.6g}").format(x=value))
        for other in inputs:
            if other.name == item.follows or (other.choices and other.quantity == item.quantity):
                yield _Neutral(item, observed.inputs[other.name], Text.verbatim(other.name))


def near_neutral(observed: Observations) -> Finding | None:
    """It needs no search, and behind a rounding some far-fetched change would fit so few failures as well."""
    failed = observed.failed
    if failed.sum() < _FEWEST or observed.operation.is_lookup:
        return None
    for neutral in _neutrals(observed):
        item, distance = neutral.item, np.abs(observed.inputs[neutral.item.name] - neutral.value)
        reach = float(distance[failed].max())
        near = distance <= reach
        if reach > _WIDEST * (item.high - item.low) or near.mean() ** (failed.sum() - 1) > 0.2:
            continue
        for what, predicted in _shortcuts(observed, neutral):
            matched = observed.misfit(predicted) <= HONEST
            if matched[failed].all():
                place = Text.verbatim("{name} = {value}").format(name=item.name, value=neutral.name)
                seen = _REACH.format(x=roundest(reach * 0.95, reach), unit=item.unit) if reach else Text.verbatim("")
                text = _SHORTCUT.format(place=place, only=_only(observed, near & ~matched), what=what, reach=seen)
                return Finding("region", text, ("shortcut", item.quantity, neutral.name))
    return None


def _shortcuts(observed: Observations, neutral: _Neutral) -> Iterator[tuple[Text, Floats]]:
    name, operation = neutral.item.name, observed.operation
    moved = observed.inputs | {name: np.broadcast_to(neutral.value, len(observed))}
    yield _TAKEN_FOR.format(name=name), replace(observed, inputs=moved).predict(STANDARD)
    if operation.uncorrected:
        yield _UNCORRECTED, operation.uncorrected(observed.inputs)


def _only(observed: Observations, exceptions: Mask) -> Text:
    """The condition under which it is taken, where some cases as near did without it."""
    zero = [item.name for item in observed.operation.inputs if 0 in item.neutral]
    for names in (some for count in (1, 2) for some in combinations(zero, count)) if exceptions.any() else ():
        holds = np.all([observed.inputs[name] == 0 for name in names], axis=0)
        if holds[observed.failed].all() and not holds[exceptions].any():
            return _ONLY.format(name=" = ".join(names))
    return Text.verbatim("")

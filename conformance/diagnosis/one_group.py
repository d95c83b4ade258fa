"""A calculator with one group's constants at every density follows that group's standard, within the group."""

from itertools import product

import numpy as np

from conformance.diagnosis.changes import Hypothesis
from conformance.diagnosis.follows import Agreement, agreement
from conformance.diagnosis.liquids import LIQUID, Liquid
from conformance.judge.cases import Judged
from conformance.standards import Operation, Ranges, operations_of
from conformance.standards.catalogue import PRODUCT_CLASSES

_TEMPERATURES = (0.0, 40.0)
"""An observed density tells its group only within a span of temperatures."""
_MARGIN = 0.1
_NARROWEST = 3.0


def within_its_group(judged: Judged, hypothesis: Hypothesis) -> Agreement | None:
    liquid = hypothesis.variant[LIQUID]
    if len(hypothesis.changes) != 1 or not liquid or not liquid.standard or len(liquid.groups) > 1:
        return None
    other = operations_of(liquid.standard.id).get(judged.operation.name)
    ranges = other and _ranges(other, liquid, judged.rules.ranges)
    return agreement(judged, other, ranges=ranges) if other and ranges else None


def _ranges(operation: Operation, liquid: Liquid, declared: Ranges) -> Ranges | None:
    """Of the inputs, such that every case has its base density in the group."""
    item, [group], limits = operation.input_of("density"), liquid.groups, operation.narrowed(declared)
    assert item
    assert liquid.standard
    ranges = {}
    if item.stated_at is None:
        t, p = (limits.get(name) or limits[f"{name}1"] for name in ("t", "p"))
        ranges["t"] = (max(t[0], _TEMPERATURES[0]), min(t[1], _TEMPERATURES[1]))
        states = list(product(ranges["t"], p))
    else:
        states = [(item.stated_at, 0.0)]
    observed = PRODUCT_CLASSES[liquid.standard].observed
    low = max(float(observed(group.low + _MARGIN, *state)) for state in states)
    high = min(float(observed(group.high - _MARGIN, *state)) for state in states)
    low, high = max(float(np.ceil(low)), limits[item.name][0]), min(float(np.floor(high)), limits[item.name][1])
    is_usable = high - low >= _NARROWEST and all(first <= last for first, last in ranges.values())
    return {item.name: (low, high)} | ranges if is_usable else None

"""Other standards and operations with which the answers agree, by the judge's own rules."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from conformance.data.description import Conversion
from conformance.diagnosis.observations import HONEST, Observations, spread
from conformance.diagnosis.own_unit import own_numbers, result_unit
from conformance.judge.cases import Judged, Rules, judge
from conformance.judge.hints import common_step
from conformance.standards import OPERATIONS, STANDARDS, Columns, Floats, Operation, Ranges, length, take

_SCREENED = 12
_NEAR = 3
"""In tolerances: what another acceptable reading may add to the reference proper."""
_UNLIKE = 0.9
"""No two operations that give one quantity differ by this share of it in every case."""
_COVERED = 0.4
"""The share of the wrong numbers that the other operation's range must hold."""
_SUPPORT = 9.0
"""Bits that it takes to pick one operation from the catalogue, and a margin."""


@dataclass(frozen=True)
class Agreement:
    """No answer would fail as `operation`."""

    asked: Operation
    operation: Operation
    inputs: Mapping[str, str]
    """For each of its inputs, the one that was asked in its place."""
    cases: int
    """How many of them it covers."""
    of: int
    is_close: bool
    """Far closer than the tolerance, so that no other cause need be looked for."""
    resolution: float | None = None
    """To which the answers are rounded, where that has to be declared."""
    ranges: Ranges = field(default_factory=dict)
    """To which the calculator has to be narrowed."""

    @property
    def is_same_operation(self) -> bool:
        return self.asked.name == self.operation.name

    @property
    def is_alike(self) -> bool:
        """Both give one quantity, and so in one unit."""
        return self.asked.result == self.operation.result

    @property
    def is_same_standard(self) -> bool:
        return self.asked.standard == self.operation.standard


def agreements(
    judged: Judged, observed: Observations, conversions: Sequence[Conversion], changes: int
) -> list[Agreement]:
    """With one change, another standard or another operation; with two, both."""
    asked, rows = judged.operation, np.flatnonzero(judged.failed & judged.answered)
    few = judged.subset(spread(rows, _SCREENED))
    found, unlike = [], set[str]()
    for other, inputs in _candidates(asked, changes):
        distance = np.inf if other.result in unlike else _distance(few, other, inputs, observed, conversions)
        if distance == np.inf:
            unlike.add(other.result)
        if distance <= _NEAR and (agreed := agreement(judged, other, conversions)):
            found.append(agreed)
    return found


def simplest(found: Mapping[str, Sequence[Agreement]]) -> dict[str, Agreement]:
    """One for each operation. A standard that explains other operations too goes first, then the same product."""
    votes = Counter(standard for some in found.values() for standard in {each.operation.standard for each in some})

    def cost(each: Agreement) -> tuple[int, ...]:
        own, other = STANDARDS[each.asked.standard], STANDARDS[each.operation.standard]
        dropped = len(each.asked.inputs) - len(each.inputs)
        renamed = sum(name != given for name, given in each.inputs.items())
        return (
            not each.is_same_operation,
            -votes[other.id],
            own.product != other.product and not own.core,
            renamed,
            dropped,
        )

    return {name: min(some, key=cost) for name, some in found.items() if some}


def _candidates(asked: Operation, changes: int) -> Iterator[tuple[Operation, dict[str, str]]]:
    for other in OPERATIONS:
        differs = (other.name != asked.name) + (other.standard != asked.standard)
        if differs == changes and (inputs := _wiring(asked, other)):
            yield other, inputs


def _wiring(asked: Operation, other: Operation) -> dict[str, str] | None:
    """Each input by its name, or else as the first one of its quantity."""
    inputs: dict[str, str] = {}
    for item in other.inputs:
        alike = None if item.choices else asked.input_of(item.quantity)
        given = item.name if item.name in asked.input_names else alike and alike.name
        if not given or given in inputs.values():
            return None
        inputs[item.name] = given
    return inputs


def _as_given(judged: Judged, other: Operation, conversions: Sequence[Conversion]) -> Floats:
    """A result of another quantity was never in the unit from which it was converted."""
    unit = result_unit(judged.operation, conversions)
    return own_numbers(judged.values, unit) if unit and other.result != judged.operation.result else judged.values


def _rewired(judged: Judged, inputs: Mapping[str, str]) -> Columns:
    return {name: judged.inputs[given] for name, given in inputs.items()}


def _distance(
    few: Judged, other: Operation, inputs: Mapping[str, str], observed: Observations, conversions: Sequence[Conversion]
) -> float:
    """The typical one, in tolerances. Infinite if the results are not even of one size; NaN if none is in range."""
    cases = _rewired(few, inputs)
    inside = other.defines(cases)
    if not inside.any():
        return np.nan
    expected, values = other.expected(other.meant(take(cases, inside))), _as_given(few, other, conversions)[inside]
    gap, allowance = np.abs(values - expected), other.allowance(expected)
    if not (gap <= _UNLIKE * np.abs(expected)).any():
        return np.inf
    step = common_step(values, finest=float(allowance.min())) or 0.0
    slack = max(step / 2, float(observed.slack.max()) if other.result == few.operation.result else 0.0)
    return float(np.median((gap - slack) / allowance))


def agreement(
    judged: Judged, other: Operation, conversions: Sequence[Conversion] = (), ranges: Ranges | None = None
) -> Agreement | None:
    """With `ranges`, only the cases inside them count, however few they are."""
    asked, rules = judged.operation, judged.rules
    inputs = _wiring(asked, other)
    if inputs is None:
        return None
    cases, values = _rewired(judged, inputs), _as_given(judged, other, conversions)
    is_alike = other.result == asked.result
    steps = {name: rules.input_resolution[given] for name, given in inputs.items() if given in rules.input_resolution}
    declared = rules.resolution if is_alike else None
    own = Rules(other, other.tolerance, rules.accept_errata, declared, steps, ranges or {}, rules.spot_check)
    own = replace(own, uneven=rules.uneven if is_alike else None)
    again = judge(own, cases, values, judged.status)
    if again.failed.any() and declared is None:
        numbers = values[judged.answered]
        if step := common_step(numbers, finest=float(other.allowance(numbers).min()) / 2):
            again = judge(replace(own, resolution=step), cases, values, judged.status)
    if again.failed.any() or not _is_telling(judged, again, 0.0 if ranges else _COVERED):
        return None
    resolution = again.rules.resolution if other.name != asked.name or declared is None else None
    is_close = bool(np.quantile(again.limit_used, 0.9) <= HONEST / 2) and not again.rules.input_resolution
    return Agreement(asked, other, inputs, len(again.values), length(judged.inputs), is_close, resolution, ranges or {})


def _is_telling(judged: Judged, again: Judged, share: float) -> bool:
    """It covers enough of the failures, and more of them fall within its limits than chance would put there."""
    failed = judged.failed[again.place]
    if failed.sum() <= share * (judged.failed & judged.answered).sum():
        return False
    allowance = again.operation.allowance(again.expected)
    hidden = np.maximum(again.reach - allowance, 0) if again.rules.resolution or again.rules.input_resolution else 0.0
    precision = hidden + allowance * np.maximum(again.limit_used, HONEST / 10)
    error = np.abs(judged.expected[again.place] - again.expected)
    return bool(np.clip(np.log2(error / precision), 0.25, 8)[failed].sum() > _SUPPORT)

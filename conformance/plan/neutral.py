"""The values at which code takes a shortcut, and cases that stand on them."""

from typing import NamedTuple

import numpy as np

from conformance.plan.domain import Domain
from conformance.standards import Columns, Floats, Indexes, Input, Mask

ANY, FREE, UNCHANGED = -3, -2, -1
"""Settings of the other inputs: as they are, none of them neutral, or each as it was before the conversion.

From 0 up, a setting is the place of the neutral value that they take.
"""


class Mark(NamedTuple):
    """A value of an input to be approached."""

    value: float | str
    """A number, or the input that it would equal."""
    is_neutral: bool
    setting: int
    """That of the other inputs under which a shortcut here would skip most."""


def marks(domain: Domain, item: Input) -> list[Mark]:
    """Those inside the declared range, neutral ones first. An amount has none: the result is proportional to it."""
    low, high = domain.ranges[item.name]
    found = [Mark(value, True, place) for place, value in enumerate(item.neutral) if low <= value <= high]
    if earlier := item.follows or item.at_most:
        found.append(Mark(earlier, True, UNCHANGED))
    others = dict.fromkeys((*item.landmarks, low, high))
    found += [Mark(value, False, 0) for value in others if low <= value <= high and value not in item.neutral]
    return [] if item.is_amount else found


def settings(domain: Domain) -> list[int]:
    """Every setting that means something for this operation."""
    inputs = domain.operation.inputs
    unchanged = [UNCHANGED] if any(item.follows for item in inputs) else []
    return [FREE, *unchanged, *range(max(len(item.neutral) for item in inputs))]


def at_rest(
    domain: Domain, cases: Columns, setting: Indexes, but: Input | None = None, only: dict[str, Mask] | None = None
) -> Columns:
    """Each case with its inputs, `but` one, in its setting. With `only`, an input changes just in its own rows."""
    cases = dict(cases)
    for item in domain.operation.inputs:
        if item == but:
            continue
        rows = only[item.name] if only else True
        # A selector such as a hydrometer's calibration temperature is neutral where it equals the temperature.
        like = domain.operation.input_of(item.quantity) if item.choices else item
        if like and like.neutral:
            values = np.take(np.array(like.neutral, dtype=np.float64), setting, mode="wrap")
            possible = _among(values, domain.choices(item)) if item.choices else not but or item.name != but.at_most
            cases[item.name] = np.where(rows & possible & (setting >= 0), values, cases[item.name])
        if item.neutral and not item.at_most:
            is_neutral = rows & (setting == FREE) & _among(cases[item.name], item.neutral)
            cases[item.name] = np.where(is_neutral, domain.ranges[item.name][1], cases[item.name])
        if item.follows:
            cases[item.name] = np.where(rows & (setting == UNCHANGED), cases[item.follows], cases[item.name])
    return cases


def _among(values: Floats, few: Floats | tuple[float, ...]) -> Mask:
    return np.asarray((values[:, np.newaxis] == few).any(axis=1))


def on_marks(domain: Domain, cases: Columns, item: Input, found: list[Mark], which: Indexes) -> Columns:
    """Each case, fitted, with `item` on the mark at its place in `which`. An input that it is tied to makes room."""
    numbers = np.array([np.nan if isinstance(mark.value, str) else mark.value for mark in found])[which]
    is_number = ~np.isnan(numbers)
    cases = dict(cases)
    if item.step_from:
        origin, largest = item.step_from
        near = np.clip(cases[origin], numbers - largest / 2, numbers + largest / 2)
        cases[origin] = np.where(is_number, near, cases[origin])
    cases[item.name] = np.where(is_number, numbers, cases[item.follows or item.at_most or item.name])
    return domain.fitted(cases)


def moved(domain: Domain, cases: Columns, item: Input, by: Floats) -> tuple[Columns, Mask]:
    """The cases with `item` moved by that much, or by whole steps no shorter; and those that can be asked."""
    values = cases[item.name]
    step = domain.step(item, values)
    steps = np.ceil(np.abs(by) / np.where(step > 0, step, 1) - 1e-6)
    wanted = np.round(values + np.where(step > 0, np.sign(by) * steps * step, by), 12)
    result = domain.fitted(cases | {item.name: wanted})
    return result, domain.contains(result) & (result[item.name] != values)

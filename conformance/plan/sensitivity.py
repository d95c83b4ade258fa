"""How far an input must move before the result moves by one tolerance, and where that distance is least."""

import numpy as np

from conformance.plan.aimed import corners
from conformance.plan.domain import Domain, distinct
from conformance.standards import Columns, Floats, Indexes, Input, Mask, concatenate, length, take

_SECANT = 0.01
"""The share of the range over which a slope is measured."""
_PUSH, _PUSHES = 0.02, 8


def reach(domain: Domain, cases: Columns, item: Input, tolerance: float | None = None) -> Floats:
    """The change of `item` that raises the result by one tolerance. Infinite where it has no effect."""
    operation, values = domain.operation, cases[item.name]
    span = values * _SECANT if item.is_amount else np.round((item.high - item.low) * _SECANT, item.decimals)
    moved = values + span
    fits = operation.defines(concatenate([cases | {item.name: moved}, cases | {item.name: values - span}]))
    moved = np.where(fits[: len(values)], moved, np.where(fits[len(values) :], values - span, values))
    if operation.defined and len(stuck := np.flatnonzero(moved == values)):
        # In a corner whose density depends on this input there is room only for a far shorter secant.
        inward = np.where(values < (item.low + item.high) / 2, span, -span) / 100
        shorter = take(cases | {item.name: values + inward}, stuck)
        moved[stuck] = np.where(operation.defines(shorter), shorter[item.name], values[stuck])
    both = operation.expected(concatenate([cases, cases | {item.name: moved}]))
    expected = both[: len(values)]
    change = (both[len(values) :] - expected) / operation.allowance(expected, tolerance)
    felt = np.abs(change) > 1e-3
    # Few digits, so that the last bits of the reference, which differ between platforms, decide nothing.
    return np.where(felt, significant(np.where(felt, moved - values, 1) / np.where(felt, change, 1), 3), np.inf)


def distance(item: Input, reaches: Floats) -> Floats:
    """The size of each reach. Where the result stands still, as inside a table's band, a digit more than is typed."""
    return np.where(np.isfinite(reaches), np.abs(reaches), 10.0 ** -(item.decimals + 1))


def significant(values: Floats, digits: int) -> Floats:
    """Values that are not zero, rounded to so many significant digits."""
    unit = 10.0 ** (np.floor(np.log10(np.abs(values)) + 1e-9) + 1 - digits)
    # The bias takes a tie, which a linear operation gives often, to the same side on every platform.
    return np.asarray(np.round(values / unit * (1 + 1e-7)) * unit)


def at_every_corner(domain: Domain, count: int, but: Input | None = None) -> tuple[Columns, Indexes]:
    """The corners of the range `count` times over, and for each row which time that is.

    An amount, which changes no relative slope, stays at its largest, and so does `but`.
    """
    once = corners(domain)
    for item in domain.operation.inputs:
        if item.is_amount or item == but:
            once[item.name] = np.full(length(once), domain.ranges[item.name][1], dtype=np.float64)
    once = distinct(once)
    return {name: np.tile(column, count) for name, column in once.items()}, np.repeat(np.arange(count), length(once))


def near_same_end(domain: Domain, cases: Columns, corner: Columns, anywhere: Columns, share: float) -> Columns:
    """The cases with their density near the end of its range at which the corner has it.

    That end may move with temperature and pressure, so it is found last, for each case.
    """
    density = domain.operation.input_of("density")
    if density is None:
        return cases
    name, (low, high) = density.name, domain.ranges[density.name]
    is_light = corner[name] < domain.fitted(corner | {name: np.full(length(corner), high)})[name]
    end = _pushed_inside(domain, domain.fitted(cases | {name: np.where(is_light, low, high)}))[0][name]
    return cases | {name: end + np.where(is_light, share, -share) * (anywhere[name] - low)}


def _pushed_inside(domain: Domain, cases: Columns) -> tuple[Columns, Mask]:
    """The cases with their density moved out of a corner that the standard leaves open; and the legal ones."""
    legal, density = domain.contains(cases), domain.operation.input_of("density")
    if density is None or domain.operation.known is None:
        return cases, legal
    low, high = domain.ranges[density.name]
    cases = cases | {density.name: cases[density.name].copy()}
    inward = np.where(cases[density.name] < (low + high) / 2, 1, -1) * np.round(_PUSH * (high - low), 1)
    for _ in range(_PUSHES):
        if legal.all():
            break
        rows = np.flatnonzero(~legal)
        pushed = domain.fitted(take(cases | {density.name: cases[density.name] + inward}, rows))
        cases[density.name][rows], legal[rows] = pushed[density.name], domain.contains(pushed)
    return cases, legal


def steepest(domain: Domain, cases: Columns, item: Input, groups: int, tolerance: float | None = None) -> Columns:
    """Of each of so many equal runs of fitted cases, the one whose result depends on `item` most."""
    cases, legal = _pushed_inside(domain, cases)
    reaches = np.full(len(legal), np.inf)
    reaches[legal] = np.minimum(np.abs(reach(domain, take(cases, legal), item, tolerance)), 1e30)
    runs = reaches.reshape(groups, -1)
    return take(cases, np.argmin(runs, axis=1) + np.arange(groups) * runs.shape[1])


def steep_corner(domain: Domain) -> Columns:
    """The corner at which the result depends on all inputs most nearly as much as it ever does."""
    cases = domain.legal(corners(domain))
    if not (length(cases) and domain.free_inputs):
        return take(cases, slice(0))
    reaches = [np.minimum(np.abs(reach(domain, cases, item)), 1e30) for item in domain.free_inputs]
    shares = np.round(np.sum([each.min() / each for each in reaches], axis=0), 6)
    return take(cases, np.array([np.argmax(shares)]))

"""Plan 2: calculators that take shortcuts fail, at every level and on a sheet."""

from functools import cache
from math import floor

import numpy as np
import pytest

from conformance.judge.cases import Rules, judge
from conformance.plan import plan_cases
from conformance.plan.domain import Domain
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import OPERATIONS, find_operation, length, take
from tests.calculators import example

TO_15 = find_operation("gost-8.602", "density_to_15")
# One operation of each shape.
SHAPES = list({(item.input_names, item.is_lookup): item for item in reversed(OPERATIONS)}.values())
SHAPES.append(find_operation("r-50.2.076-fuels", "density_to_15"))


def remembering(function, key):
    known = {}
    return lambda *case: known.setdefault(key(*case), function(*case))


def deadband(function, place, width):
    last = []

    def answer(*case):
        moved = not last or any(
            abs(a - b) > width * (n == place) for n, (a, b) in enumerate(zip(case, last[0], strict=True))
        )
        if moved:
            last[:] = case, function(*case)
        return last[1]

    return answer


def to_15(rho, t, p):
    return example.density_to_15(rho, t, p)


def hydrometer(reading, t, t_cal):
    return example.hydrometer_density(reading, t, t_cal, "gost-8.602")


# Each makes a new calculator, since some remember.
SHORTCUTS = {
    "near 15": ("density_to_15", lambda: lambda rho, t, p: rho if abs(t - 15) < 0.03 and p == 0 else to_15(rho, t, p)),
    "just over 20": (
        "density_to_20",
        lambda: lambda rho, t, p: rho if 0 <= t - 20 < 0.03 and p == 0 else example.density_to_20(rho, t, p),
    ),
    "low pressure": ("density_to_15", lambda: lambda rho, t, p: to_15(rho, t, p if p >= 0.025 else 0)),
    "low pressure at 15": (
        "density_at",
        lambda: lambda rho, t, p: rho if t == 15 and p < 0.03 else example.density_at(rho, t, p),
    ),
    "t2 near t1": (
        "convert",
        lambda: lambda r, t1, p1, t2, p2: r if abs(t2 - t1) < 0.03 and p1 == p2 else example.convert(r, t1, p1, t2, p2),
    ),
    "p2 near p1": (
        "convert",
        lambda: lambda r, t1, p1, t2, p2: example.convert(r, t1, p1, t2, p1 if abs(p2 - p1) < 0.03 else p2),
    ),
    "near t_cal": (
        "hydrometer_density",
        lambda: lambda rho, t, t_cal: rho if abs(t - t_cal) < 1 else hydrometer(rho, t, t_cal),
    ),
    "deadband of density": ("density_to_15", lambda: deadband(to_15, 0, 0.05)),
    "deadband of temperature": ("density_to_15", lambda: deadband(to_15, 1, 0.05)),
    "deadband of pressure": ("density_to_15", lambda: deadband(to_15, 2, 0.05)),
    "key in tenths": ("density_to_15", lambda: remembering(to_15, lambda rho, t, p: (round(rho, 1), t, p))),
    "truncated key": ("density_to_15", lambda: remembering(to_15, lambda rho, t, p: (rho, floor(t * 10), p))),
}


@cache
def cases_of(operation, level, resolution=None):
    if level == "sheet":
        return sheet_cases(operation, 30, 0, resolution=resolution)
    return plan_cases(operation, level, 0, resolution=resolution)


def fails(operation, level, function, resolution=None):
    cases = cases_of(operation, level, resolution)
    answers = np.array([function(*operation.row(cases, row).values()) for row in range(length(cases))])
    shown = np.round(answers / resolution) * resolution if resolution else answers
    return judge(Rules(operation, operation.tolerance, resolution=resolution), cases, shown).failed.any()


@pytest.mark.parametrize("resolution", [None, 0.1])
@pytest.mark.parametrize("level", ["sheet", "quick"])
@pytest.mark.parametrize("name", SHORTCUTS)
def test_a_shortcut_fails_and_the_same_calculator_without_it_does_not(name, level, resolution):
    op, make = SHORTCUTS[name]
    operation = find_operation("gost-8.602", op)
    assert fails(operation, level, make(), resolution)
    assert not right_one_fails(operation, level, resolution)


@cache
def right_one_fails(operation, level, resolution):
    return fails(
        operation,
        level,
        hydrometer if "t_cal" in operation.input_names else getattr(example, operation.name),
        resolution,
    )


def every_input_within(width):
    last = []

    def answer(*case):
        if not last or max(abs(a - b) for a, b in zip(case, last[0], strict=True)) > width:
            last[:] = case, to_15(*case)
        return last[1]

    return answer


# No margin is a tolerance wide in one input alone.
@pytest.mark.parametrize(
    ("level", "function"),
    [
        ("quick", lambda rho, t, p: rho if abs(t - 15) < 0.009 and p < 0.009 else to_15(rho, t, p)),
        ("quick", every_input_within(0.008)),
        ("standard", remembering(to_15, lambda *case: tuple(round(value, 2) for value in case))),
    ],
    ids=["near 15 and zero", "deadband", "key in hundredths"],
)
def test_margins_that_add_up_over_the_inputs_fail(level, function):
    added = take(cases_of(TO_15, level), slice(length(plan_cases(TO_15, level, 0, version=1)), None))
    answers = np.array([function(*case) for case in zip(*(column.tolist() for column in added.values()), strict=True)])
    assert judge(Rules(TO_15, TO_15.tolerance), added, answers).failed.any()


def test_a_sheet_finds_a_deadband_of_a_fixed_amount():
    assert fails(find_operation("gost-8.599", "barrels"), "sheet", deadband(example.barrels, 1, 0.01))


@pytest.mark.parametrize("level", ["sheet", "quick"])
@pytest.mark.parametrize(
    "barrels",
    [
        lambda rho20, mass: example.barrels(rho20, mass) if mass >= 0.01 else 0.0,
        lambda rho20, mass: round(example.barrels(rho20, mass), 4),
    ],
    ids=["cut off", "rounded"],
)
def test_a_fault_in_small_amounts_fails(barrels, level):
    assert fails(find_operation("gost-8.599", "barrels"), level, barrels)


def test_a_declared_smallest_amount_holds():
    barrels = find_operation("gost-8.599", "barrels")
    for low, high in ((0.25, 500), (2, 500), (0.01, 0.5)):
        for cases in (
            plan_cases(barrels, "quick", 0, {"mass": (low, high)}),
            sheet_cases(barrels, 30, 0, {"mass": (low, high)}),
        ):
            assert low == cases["mass"].min() < cases["mass"].max() <= high


@pytest.mark.parametrize("operation", SHAPES, ids=lambda operation: operation.id)
def test_plan_2_is_plan_1_and_at_most_a_fifth_more(operation):
    for resolution in (None, operation.printed_step):
        first, second = (plan_cases(operation, "quick", 4, resolution=resolution, version=n) for n in (1, 2))
        assert length(first) * 1.15 < length(second) <= length(first) * 1.2
        assert all((second[name][: length(first)] == first[name]).all() for name in first)
        assert Domain(operation, {}, small_amounts=True).contains(second).all()


@pytest.mark.parametrize(
    "ranges", [{"t": (15, 15)}, {"t": (30, 31), "p": (2, 2)}, {"rho": (850, 850), "t": (15, 15), "p": (0, 0)}]
)
def test_narrow_ranges_hold_the_added_cases_too(ranges):
    first, second = (plan_cases(TO_15, "quick", 0, ranges, 0.1, version=n) for n in (1, 2))
    assert length(first) <= length(second) <= length(first) * 1.2
    assert all(low <= second[name].min() <= second[name].max() <= high for name, (low, high) in ranges.items())


def test_the_standard_level_climbs_to_each_neutral_value_from_both_sides():
    _, t, p = cases_of(TO_15, "standard").values()
    assert len(t) <= 1.2 * length(plan_cases(TO_15, "standard", 0, version=1))
    rungs = np.geomspace(0.01, 2.5, 12)
    for offsets in (t - 15, 15 - t, t - 20, 20 - t):
        for others in (p == 0, p > 1):
            assert np.histogram(offsets[others], rungs)[0].min() >= 1
    for others in (t == 15, t == 20, t > 50):
        assert np.histogram(p[others], np.geomspace(0.01, 0.25, 8))[0].min() >= 1


def test_twins_end_the_plan_in_pairs_at_even_places():
    for seed in range(4):
        cases = plan_cases(TO_15, "quick", seed)
        assert length(cases) % 2 == 0
        steps = np.array([column[-30::2] - column[-29::2] for column in cases.values()])
        assert ((steps != 0).sum(axis=0) == 1).all()
        assert (np.abs(steps) < 0.2).all()
        assert (steps != 0).any(axis=1).all()

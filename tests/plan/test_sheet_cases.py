import numpy as np
import pytest

from conformance.judge.cases import Rules, judge
from conformance.plan.changeover import changeover_sides, needs_changeover
from conformance.plan.domain import Domain
from conformance.plan.sheet_cases import _chosen, sheet_cases
from conformance.selftest.power import Trial, attempt
from conformance.standards import CORE, OPERATIONS, find_operation, length

LATER = ["r-50.2.076-fuels/convert", "r-50.2.076-fuels/cpl", "api-11.1-fuels/density_to_15", "api-11.1-crude/ctl_60f"]
DISTINCT = [
    item for item in OPERATIONS if (item.standard in CORE and item.standard != "gost-8.610") or item.id in LATER
]
ROUNDED = [operation for operation in DISTINCT if needs_changeover(operation, operation.printed_step)]
TO_15 = find_operation("gost-8.602", "density_to_15")


def rows(cases):
    return list(zip(*(column.tolist() for column in cases.values()), strict=True))


def name(operation):
    return operation.id


@pytest.mark.parametrize("operation", DISTINCT, ids=name)
def test_gives_exactly_so_many_distinct_legal_cases(operation):
    for count in (1, 2, 30, 3000) if operation.since == (1, 0) else (30,):
        cases = sheet_cases(operation, count, seed=count)
        assert tuple(cases) == operation.input_names
        assert len(set(rows(cases))) == length(cases) == count
        assert Domain(operation, {}, small_amounts=True).contains(cases).all()


@pytest.mark.parametrize("operation", DISTINCT, ids=name)
def test_cases_are_easy_to_type(operation):
    # A successor's densities reach four figures, and 60 °F is 15.5556 °C.
    more = operation.standard not in CORE
    for resolution, most_digits in ((None, 6 + more), (operation.printed_step, 7 + more)):
        for row in rows(sheet_cases(operation, 30, 0, resolution=resolution)):
            assert all(float(f"{value:.{most_digits}g}") == value == round(value, 3 + more) for value in row), row


@pytest.mark.parametrize("operation", ROUNDED, ids=name)
def test_a_resolution_gives_changeover_cases_on_both_sides(operation):
    step = operation.printed_step
    cases = sheet_cases(operation, 30, 1, resolution=step)
    expected = operation.expected(cases)
    above, below = changeover_sides(expected, operation.allowance(expected), step)
    assert len(set(rows(cases))) == 30
    # The second half looks for shortcuts, where a case cannot always be moved to a boundary.
    assert (above | below)[:15].all()
    assert min(above.sum(), below.sum()) >= 7

    rules = Rules(operation, operation.tolerance, resolution=step)
    for tolerances, fails in ((0.99, False), (-0.99, False), (1.25, True), (-1.25, True)):
        shown = np.round((expected + tolerances * operation.allowance(expected)) / step) * step
        judged = judge(rules, cases, shown)
        assert judged.before_rounding
        assert judged.failed.any() == fails


@pytest.mark.parametrize("seed", [16, 32])
def test_a_rounding_calculator_that_follows_b2_as_printed_gets_enough_changeover_cases(seed):
    outcome = attempt(Trial("printed-b2-tenths", "sheet", seed))
    assert outcome.failed == outcome.doubts == []


def test_declared_ranges_hold():
    ranges = {"rho": (820.0, 880.5), "t": (5.0, 40.0), "p": (0.0, 0.0)}
    for resolution in (None, 0.1):
        cases = sheet_cases(TO_15, 30, 0, ranges, resolution)
        assert length(cases) == 30
        for input_name, (low, high) in ranges.items():
            assert low <= cases[input_name].min() < low + 0.3
            assert high - 0.3 < cases[input_name].max() <= high


def test_a_range_with_few_cases_gives_those():
    point = {"rho": (850.0, 850.0), "t": (30.0, 30.0), "p": (1.0, 1.0)}
    assert rows(sheet_cases(TO_15, 30, 0, point)) == rows(sheet_cases(TO_15, 30, 0, point, 0.1)) == [(850, 30, 1)]
    assert length(sheet_cases(TO_15, 30, 0, {"t": (200, 300)})) == 0


def test_the_seed_decides():
    first = rows(sheet_cases(TO_15, 30, 5))
    _chosen.cache_clear()
    assert first == rows(sheet_cases(TO_15, 30, 5)) != rows(sheet_cases(TO_15, 30, 6))

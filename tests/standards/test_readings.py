"""Where the successors are asked and judged. Calculators of each reading are in the self-test's catalogue."""

import numpy as np
import pytest

from conformance import check
from conformance.plan import plan_cases
from conformance.selftest.plain import nearest
from conformance.selftest.plain_successors import API_FUELS, API_LUBRICANTS, CLASSES, R_FUELS
from conformance.selftest.specimen import SpecimenAdapter, specimen
from conformance.standards import find_operation

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _without_the_search_for_a_cause(monkeypatch):
    """It changes no verdict, and would take half of the time."""
    monkeypatch.setattr("conformance.diagnosis.diagnose", lambda *_, **__: [])


@pytest.mark.parametrize(
    ("bias", "decimals", "verdict"),
    [(0, 5, "pass"), (0, 4, "pass"), (0.000015, 4, "fail"), (-0.000015, 5, "fail"), (0, 3, "inconclusive")],
)
def test_a_factor_in_four_places_or_more_is_judged_before_rounding(bias, decimals, verdict):
    step = 10**-decimals
    rounding = specimen("rounding", None, "", "ctl cpl", (R_FUELS,), shown=lambda c, v, x: nearest(v + bias, step))
    results = check(SpecimenAdapter(rounding), level="quick", resolution=dict.fromkeys(["ctl", "cpl"], step))
    assert [item.verdict for item in results.checks] == [verdict, verdict]


def test_a_conversion_may_go_through_20_degrees_with_ctpl_rounded_both_ways():
    def convert(c, rho, t1, p1, t2, p2):
        def on_20(rho60, t, p):
            return np.round(c.observed(rho60, t, p) / c.observed(rho60, 20.0, 0.0), 5)

        rho20 = rho / on_20(c.solved(rho, t1, p1), t1, p1)
        return rho20 * on_20(c.solved(rho20, 20.0, 0.0), t2, p2)

    through_20 = specimen("through-20", None, "", "convert", (API_LUBRICANTS,), convert=convert)
    assert check(SpecimenAdapter(through_20), level="quick", seed=7).verdict == "conforms"


@pytest.mark.parametrize(
    ("rho", "t", "is_open"),
    [(780, 40, False), (700, 125, True), (660, 145, True), (605, 30, True), (770.9, 15, True), (771, 15, False)],
)
def test_a_case_without_one_answer_is_in_range_but_not_judged(rho, t, is_open):
    operation = find_operation(R_FUELS, "density_to_15")
    case = {"rho": np.array([rho], dtype=float), "t": np.array([t], dtype=float), "p": np.zeros(1)}
    assert operation.defines(case).all()
    assert (operation.leaves_open(case).all(), operation.admits(case).all()) == (is_open, not is_open)


@pytest.mark.parametrize(("standard", "op", "base"), [(R_FUELS, "ctl", "rho15"), (API_FUELS, "ctl_60f", "rho60")])
def test_plans_aim_at_borders_60f_and_the_ends(standard, op, base):
    groups, high = CLASSES[standard]
    cases = plan_cases(find_operation(standard, op), "quick", 0)
    assert {group[0] for group in groups[1:]} <= set(cases[base])
    assert (cases[base].min(), cases[base].max()) == pytest.approx((groups[0][0], high), abs=0.051)
    assert {-50, 150, (60 - 32) / 1.8} <= set(cases["t"])

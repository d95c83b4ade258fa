"""What is unknown of the successors fails no calculator, and what is known still fails a wrong one."""

import numpy as np
import pytest

from conformance import check
from conformance.plan import plan_cases
from conformance.standards import find_operation
from tests.standards.variants import CLASSES, Customary, Substituting

# Probes outside the range overflow in single precision.
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::RuntimeWarning:tests.standards.variants")]

R_CRUDE, R_FUELS, R_LUBRICANTS, API_CRUDE, API_FUELS, API_LUBRICANTS = CLASSES
SOLVING = ["density_to_15", "density_from_20", "convert"]


@pytest.fixture(autouse=True)
def _without_the_search_for_a_cause(monkeypatch):
    """It changes no verdict, and would take half of the time."""
    monkeypatch.setattr("conformance.diagnosis.diagnose", lambda *_, **__: [])


def verdicts(variant, ops):
    results = check(variant.calculator(ops), level="quick")
    assert [item.left_out for item in results.checks] == [0] * len(results.checks)
    return {item.verdict for item in (*results.checks, *results.properties)}


def changed(standard, group, place, value):
    """The class's groups, with one number of one of them replaced."""
    groups = [list(each) for each in CLASSES[standard][0]]
    groups[group][place] = value
    return groups


HONEST = {
    "group at each step": (Substituting(R_FUELS), None),
    "group after converging": (Substituting(R_FUELS, choice="after converging"), SOLVING),
    "at each step, single": (Substituting(R_FUELS, single=True), [*SOLVING, "ctl"]),
    "after converging, single": (Substituting(R_FUELS, single=True, choice="after converging"), ["convert"]),
    "crude, single": (Substituting(R_CRUDE, single=True), ["convert", "compressibility"]),
    "lubricants, single": (Substituting(R_LUBRICANTS, single=True), ["convert", "ctpl"]),
    "unrounded CTPL": (Customary(API_LUBRICANTS), None),
    "rounded CTPL": (Customary(API_CRUDE, ctpl_decimals=5), ["convert", "ctpl", "density_from_60f"]),
    "rounded on 60 °F": (Customary(API_FUELS, ctpl_decimals=5, through_60f=True), ["density_at"]),
    "rounded CTPL, single": (Customary(API_FUELS, single=True, ctpl_decimals=5), ["density_to_60f", "ctpl_60f"]),
}
WRONG = {
    "K0 of crude": (Substituting(R_CRUDE, groups=changed(R_CRUDE, 0, 1, 613.79)), "density_to_15"),
    "K1 of gasolines": (Substituting(R_FUELS, groups=changed(R_FUELS, 0, 2, 0.43848)), "density_to_15"),
    "K2 of transition": (Substituting(R_FUELS, groups=changed(R_FUELS, 1, 3, -0.00337)), "convert"),
    "crude for lubricants": (Substituting(R_LUBRICANTS, groups=[(801.3, 613.9723, 0, 0)]), "ctl"),
    "border at 770.352": (Substituting(R_FUELS, groups=changed(R_FUELS, 1, 0, 770.352)), "density_to_15"),
    "border at 787.5": (Substituting(R_FUELS, groups=changed(R_FUELS, 2, 0, 787.5)), "density_to_15"),
    "border at 839": (Substituting(R_FUELS, groups=changed(R_FUELS, 3, 0, 839)), "density_at"),
    "border goes below": (Substituting(R_FUELS, border_goes_below=True), "density_at"),
    "stops early": (Substituting(R_FUELS, stop=0.1), "density_to_15"),
    "group chosen once": (Substituting(R_FUELS, choice="once"), "density_to_15"),
    "K0 of group A": (
        Customary(API_CRUDE, groups=changed(API_CRUDE, 0, 1, 341.0), ctpl_decimals=5),
        "density_from_60f",
    ),
    "group A for D": (Customary(API_LUBRICANTS, groups=[(800.9, 341.0957, 0, 0)]), "ctl_60f"),
    "border at 770.9": (Customary(API_FUELS, groups=changed(API_FUELS, 1, 0, 770.9)), "density_from_60f"),
    "scale of 1990": (Customary(API_CRUDE, scale_of_1968=False), "density_from_60f"),
    "CTPL to four places": (Customary(API_CRUDE, ctpl_decimals=4), "density_from_60f"),
    "biased": (Customary(API_CRUDE, bias=0.012), "convert"),
}


@pytest.mark.parametrize(("variant", "ops"), HONEST.values(), ids=HONEST)
def test_an_honest_reading_passes(variant, ops):
    assert verdicts(variant, ops) == {"pass"}


@pytest.mark.parametrize(("variant", "op"), WRONG.values(), ids=WRONG)
def test_a_wrong_calculator_gives_wrong_numbers(variant, op):
    [result] = check(variant.calculator([op]), level="quick").checks
    assert result.verdict == "fail"
    assert result.limit_used > 1


@pytest.mark.parametrize(
    ("bias", "decimals", "verdict"),
    [(0, 5, "pass"), (0, 4, "pass"), (0.000015, 4, "fail"), (-0.000015, 5, "fail"), (0, 3, "inconclusive")],
)
def test_a_factor_in_four_places_or_more_is_judged_before_rounding(bias, decimals, verdict):
    calculator = Substituting(R_FUELS, bias=bias).calculator(["ctl", "cpl"], decimals)
    results = check(calculator, level="quick", resolution=dict.fromkeys(["ctl", "cpl"], 10**-decimals))
    assert [item.verdict for item in results.checks] == [verdict, verdict]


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

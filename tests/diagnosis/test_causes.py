import pytest

from conformance import check
from conformance.diagnosis import diagnose
from conformance.diagnosis.cause_order import CauseFinder
from conformance.diagnosis.slips import slips
from tests.calculators import live
from tests.diagnosis.edited import PRODUCTS, SOURCE, calculator, judged, wrapped
from tests.diagnosis.faults import FAULTS
from tests.diagnosis.product_faults import PRODUCT_FAULTS

WRONG_K0 = ("613.97226", "613.79")


@pytest.mark.usefixtures("no_breakdown")
@pytest.mark.parametrize("fault", [*FAULTS, *PRODUCT_FAULTS], ids=lambda fault: f"{fault.cause}-{fault.op}")
def test_the_cause_is_named(fault):
    module = calculator(*fault.edits, source=PRODUCTS if fault in PRODUCT_FAULTS else SOURCE)
    [entry] = diagnose([judged(module, fault.op)])
    assert (entry.cause, fault.says in entry.text) == (fault.cause, True), entry.text
    assert "{" not in entry.text + entry.text_ru
    assert entry.text != entry.text_ru


@pytest.mark.usefixtures("no_breakdown")
def test_a_shared_cause_is_reported_once_and_another_apart():
    module = calculator(*WRONG_K0, "5 / 9", "0.55")
    ops = ["density_at", "density_to_15", "gost-8.610/convert", "gost-8.599/celsius"]
    first, second, third, other = diagnose([judged(module, op) for op in ops])
    assert [entry.same_as for entry in (first, other)] == [None, None]
    assert second.same_as == third.same_as == "gost-8.602/density_at"
    assert "0.55" in other.text


@pytest.mark.usefixtures("no_breakdown")
def test_two_wrong_numbers_at_a_fixed_temperature_are_not_taken_for_another_model():
    [entry] = diagnose([judged(calculator(*WRONG_K0, "141.5", "141.4"), "gost-8.599/api_gravity")])
    assert entry.cause == "unknown" or all(number in entry.text for number in ("613.79", "141.4"))


@pytest.mark.usefixtures("no_breakdown")
def test_a_constant_is_found_behind_a_declared_rounding():
    [entry] = diagnose([judged(calculator(*WRONG_K0), "density_at", "standard", resolution=0.1)])
    assert entry.cause == "constant"
    assert "K0" in entry.text
    assert "rounding to 0.1" in entry.text


@pytest.mark.usefixtures("no_breakdown")
def test_a_bias_behind_a_rounding_is_not_taken_for_a_change_that_misses_some_answers():
    module = calculator(wrapped("density_at", "rho15, t, p", "right(rho15, t, p) - 0.0112"))
    rounding = live(density_at=lambda rho15, t, p: round(module.density_at(rho15, t, p), 1))
    [entry] = check(rounding, resolution={"density_at": 0.1}).diagnosis
    assert (entry.cause, "in every case" in entry.text) == ("unknown", True), entry.text


@pytest.mark.usefixtures("no_breakdown")
def test_a_declared_rounding_that_the_answers_lack_is_not_the_cause():
    module = calculator(wrapped("density_at", "rho15, t, p", "right(rho15, t, p) + 0.2"))
    [entry] = check(live(density_at=module.density_at), level="quick", resolution={"density_at": 1}).diagnosis
    assert "round" not in entry.text


@pytest.mark.usefixtures("no_breakdown")
def test_a_deadband_is_named_with_its_input():
    right, last = calculator().density_at, [0, 0, 0, 0]

    def density_at(rho15, t, p):
        if abs(rho15 - last[0]) >= 0.05 or [t, p] != last[1:3]:
            last[:] = rho15, t, p, right(rho15, t, p)
        return last[3]

    [entry] = check(live(density_at=density_at), level="quick").diagnosis
    assert (entry.cause, "when rho15 differs by up to 0.0" in entry.text) == ("state", True), entry.text


@pytest.mark.usefixtures("no_breakdown")
def test_a_cache_that_forgets_the_product_is_named():
    right, last = calculator(source=PRODUCTS).ctl, {}

    def ctl(rho15, t, standard):
        if last.get("case") != (rho15, t):
            last.update(case=(rho15, t), value=right(rho15, t, standard))
        return last["value"]

    members = {"STANDARDS": ["r-50.2.076-crude", "r-50.2.076-fuels"], "OPERATIONS": ["ctl"], "ctl": ctl}
    assert [entry.cause for entry in check(members, level="quick").diagnosis] == ["state"]


@pytest.mark.usefixtures("no_breakdown")
def test_a_rounded_input_is_not_taken_for_a_deadband():
    right = calculator().api_gravity
    [entry] = check(live("gost-8.599", api_gravity=lambda rho20: right(round(rho20, 1)))).diagnosis
    assert entry.cause == "rounding", entry.text


@pytest.mark.usefixtures("no_breakdown")
def test_a_shortcut_behind_a_rounding_is_not_taken_for_a_wrong_unit():
    right = calculator().density_at
    rounding = live(density_at=lambda rho15, t, p: round(right(rho15, t, p * (p >= 0.05)), 1))
    [entry] = check(rounding, level="quick", resolution={"density_at": 0.1}).diagnosis
    assert (entry.cause, "near p = 0" in entry.text) == ("region", True), entry.text


@pytest.mark.parametrize(
    ("typed", "is_slip"),
    [
        *((typed, True) for typed in (614, 613.9, 631.97226, 613.79, 6139.7, 61.97226)),
        *((typed, False) for typed in (617.3, 612.7646, 609, 613.97226)),
    ],
)
def test_a_slip_of_the_hand_is_told_from_another_number(typed, is_slip):
    assert (typed in slips(613.97226)) == is_slip


@pytest.mark.usefixtures("no_breakdown")
def test_the_thirty_answers_of_a_sheet_are_enough_for_a_plain_fault():
    [entry] = diagnose([judged(calculator("613.97226", "631.97226"), "density_to_15", rows=30)])
    assert entry.cause == "constant"
    assert "631.97" in entry.text


@pytest.mark.usefixtures("no_breakdown")
@pytest.mark.parametrize("rows", [1, 2])
def test_no_number_is_fitted_to_one_or_two_answers(rows):
    module = calculator(wrapped("density_at", "rho15, t, p", "right(rho15, t, p) + 0.731 + t / 97"))
    [entry] = diagnose([judged(module, "density_at", rows=rows)])
    assert entry.cause == "unknown"


@pytest.mark.usefixtures("no_breakdown")
@pytest.mark.parametrize("answer", ["850", "-1", "1e308", "-1e308 * (t > 50)", "1e-320", "-(rho15**40)"])
def test_a_stub_or_absurd_answers_get_no_cause(answer):
    [entry] = diagnose([judged(calculator(wrapped("density_at", "rho15, t, p", answer)), "density_at")])
    assert entry.cause == "unknown"


def test_a_breakdown_of_the_diagnosis_costs_only_the_diagnosis(monkeypatch):
    monkeypatch.setattr(CauseFinder, "evident", lambda _: 1 / 0)
    [entry] = diagnose([judged(calculator(*WRONG_K0), "density_at")])
    assert (entry.cause, entry.text) == ("unknown", "The answers could not be analysed; start from the worst case.")


@pytest.mark.usefixtures("no_breakdown")
@pytest.mark.parametrize(
    ("op", "right", "wrong", "resolution"),
    [
        ("cpl", "870960", "871256.6", 0.0001),
        ("r-50.2.076-fuels/ctl", "594.5418", "594.5913", 0.0001),
        ("api-11.1-crude/ctl_60f", "341.0957", "340.931", 0.0001),
        ("api-11.1-crude/density_from_60f", "145.0377", "145.4789", 0.01),
        ("api-11.1-crude/ctl_60f", "* t / 630", "* (t * 1.8 + 32) / 630", None),
    ],
    ids=["not a cache", "not a region", "not a term", "not another constant", "smooth, so not a region"],
)
def test_a_number_that_is_no_slip_is_not_taken_for_another_cause(op, right, wrong, resolution):
    [entry] = diagnose([judged(calculator(right, wrong, source=PRODUCTS), op, resolution=resolution)])
    assert entry.cause == "unknown", entry.text
    assert " ," not in entry.text + entry.text_ru

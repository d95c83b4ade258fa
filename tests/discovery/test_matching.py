"""What names decide, and what trial calls propose."""

import enum
from functools import partial

import numpy as np
import pytest

from conformance.discovery import summary, try_case
from conformance.errors import OilcertError
from conformance.selftest.plain import PlainCalculator
from reference_impl import api_11_1, r_50_2_076
from tests.discovery.support import Found

RIGHT = PlainCalculator("gost-8.602")
CLASSES = ["r-50.2.076-crude", "r-50.2.076-fuels", "r-50.2.076-lubricants"]
BY_CLASS = [r_50_2_076.crude, r_50_2_076.fuels, r_50_2_076.lubricants]


@pytest.fixture
def find(monkeypatch):
    return partial(Found, monkeypatch)


def class_ctl(place, rho15, t):
    return BY_CLASS[place].ctl(np.maximum(rho15, 802) if place == 2 else rho15, t)


def from_api(gravity):
    return 141.5 * 999.016 / (gravity + 131.5)


def test_names_alone_wire_it_with_nothing_to_confirm(find):
    def calcRho15(pressureBar, densityGcm3, tempC):
        return RIGHT.density_to_15(densityGcm3 * 1000, tempC, pressureBar / 10) / 1000

    found = find(calcRho15)
    wired = found.wired["density_to_15"]
    assert wired.inputs == {"rho": "densityGcm3", "t": "tempC", "p": "pressureBar"}
    assert wired.units == {"rho": "g/cm³", "p": "bar", "result": "g/cm³"}
    assert (wired.standards, wired.trial, found.proposed) == (["gost-8.602"], "agrees", set())


def test_it_says_so_once_before_the_first_call(find):
    def rho15(rho, t, p):
        return RIGHT.density_to_15(rho, t, p)

    [(words, calls_before)] = find(rho15).said
    assert (calls_before, "trial calls" in words) == (0, True)


def test_nameless_arguments_get_a_proposed_order_units_and_operation(find):
    def f3(_a, _b, _c):
        return RIGHT.density_at(_c * 1000, _b, _a * 0.0980665) / 1000

    found = find(f3)
    wired = found.wired["density_at"]
    assert wired.inputs == {"rho15": "_c", "t": "_b", "p": "_a"}
    assert wired.units == {"rho15": "g/cm³", "p": "kgf/cm²", "result": "g/cm³"}
    assert {aspect for aspect, _ in found.proposed} == {"order", "units", "operations"}
    [reservation] = found.adapter().describe().reservations
    assert "order of arguments (density_at)" in reservation.text.en
    found.wiring = found.wiring.confirmed()
    assert found.adapter().describe().reservations == []


def test_five_nameless_arguments(find):
    def recalc(_a, _b, _c, _d, _e):
        return RIGHT.convert(_a, _b, _d / 10, _c, _e / 10)

    wired = find(recalc).wired["convert"]
    assert wired.inputs == {"rho": "_a", "t1": "_b", "t2": "_c", "p1": "_d", "p2": "_e"}
    assert wired.units == {"p1": "bar", "p2": "bar"}


def test_an_enum_states_the_classes(find):
    class Product(enum.Enum):
        LubeOil, CrudeOil, RefinedProducts = 2, 0, 1

    def ctl(product: Product, rho15, t):
        return class_ctl(product, rho15, t)

    found = find(ctl, about="По Р 50.2.076-2010")
    wired = found.wired["ctl"]
    assert [wired.constants["product"][standard].text for standard in CLASSES] == ["0", "1", "2"]
    assert (wired.trial, found.proposed) == ("agrees", set())


def test_a_silent_switch_gets_proposed_values(find):
    def ctl(kind: int, rho15, t):
        return class_ctl({3: 0, 1: 1, 2: 2}[kind], rho15, t)

    found = find(ctl)
    assert [found.wired["ctl"].constants["kind"][standard].text for standard in CLASSES] == ["3", "1", "2"]
    assert {("constants", "kind"), ("standards", CLASSES[1])} <= found.proposed


def test_a_switch_that_defaults_to_fuel_oil_is_set(find):
    def ctl(rho15, t, product: int = 1):
        return class_ctl(min(product, 1), rho15, t)

    assert {key: value.text for key, value in find(ctl).wired["ctl"].constants["product"].items()} == {
        CLASSES[0]: "0",
        CLASSES[1]: "1",
    }


def test_a_function_for_crude_alone_is_not_held_to_a_switch_that_others_use(find):
    class Product(enum.Enum):
        Crude, Fuels = 0, 1

    def crude_ctl(rho15, t, product: Product = 0):
        return RIGHT.kt(rho15, t)

    wired = find(crude_ctl).wired["ctl"]
    assert (wired.standards, wired.trial) == (["gost-8.602"], "agrees")


def test_a_value_for_one_group_of_fuels_is_not_held_to_all_of_them(find):
    class Product(enum.Enum):
        Crude, Gasoline = 0, 1

    def ctl(rho15, t, product: Product):
        beta = (346.4228 + 0.43884 * rho15) / rho15**2 * (t - 15)
        return np.exp(-beta * (1 + 0.8 * beta)) if product else RIGHT.kt(rho15, t)

    found = find(ctl)
    assert found.wired["ctl"].standards == ["gost-8.602"]
    assert any("Gasoline" in note.en for note in found.wiring.notes)


def test_trade_units_and_a_rounded_factor(find):
    def vcf(api, temp):
        return np.round(api_11_1.crude.ctl_60f(from_api(api), (temp - 32) / 1.8), 4)

    found = find(vcf)
    wired = found.wired["ctl_60f"]
    assert (wired.standards, wired.units) == (["api-11.1-crude"], {"rho60": "°API", "t": "°F"})
    assert (wired.resolution, wired.trial) == (0.0001, "agrees")


def test_a_function_without_pressure_narrows_its_own_range_only(find):
    def rho15(rho, t):
        return RIGHT.density_to_15(rho, t, 0.0)

    def cpl(rho15, t, p):
        return RIGHT.kp(rho15, t, p)

    results = find(rho15, cpl).run()
    tested = {check.op: [item.tested for item in check.inputs if item.name == "p"] for check in results.checks}
    assert (results.exit_status, tested) == (0, {"density_to_15": [(0, 0)], "cpl": [(0, 10.3)]})


def test_a_factor_from_the_observed_density_is_not_failed_as_another(find):
    def reduce(density, t, p):
        base = RIGHT.density_to_15(density, t, p)
        return base, RIGHT.kt(base, t)

    reduce.outputs = ("rho15", "ctl")
    found = find(reduce)
    assert list(found.wired) == ["density_to_15"]
    assert "observed density" in found.left_out["reduce → ctl"]


def test_six_nameless_arguments_and_too_many(find):
    def f(_a, _b, _c, _d, _e, _f):
        return _f * RIGHT.convert(_a, _b, _c, _d, _e) / 1000

    def g(_a, _b, _c, _d, _e, _f, _g):
        return _a

    found = find(f, g)
    assert (found.wired["gross_mass"].inputs["volume"], set(found.calls)) == ("_f", {"f"})


def test_helpers_are_left_out_and_what_may_act_is_never_called(find):
    def clamp(x, low, high):
        return np.clip(x, low, high)

    def api_to_density(api):
        return from_api(api)

    def f_to_c(temp_f):
        return (temp_f - 32) / 1.8

    def writeDensity(rho, t, p):
        return rho

    def open_valve(a, b):
        return a

    found = find(clamp, api_to_density, f_to_c, writeDensity, open_valve)
    assert (found.wired, len(found.left_out)) == ({}, 5)
    assert not {"writeDensity", "open_valve"} & set(found.calls)


def test_a_helper_of_a_coefficients_size_is_not_taken_for_one(find):
    def wcf(density15):
        return (density15 - 1.1) / 1000

    def k(density15):
        return 600 / density15**2

    assert [wired.candidate for wired in find(wcf, k).wiring.operations] == ["k"]
    assert find(wcf).wired == {}


def test_a_field_that_the_call_fills_is_no_input(find):
    def calc(density=850.0, t=20.0, p=0.0, density15=0.0, ctl=0.0):
        density15 = RIGHT.density_to_15(density + 0 * t, t, p)
        return density, density15, RIGHT.kt(density15, t), 0.0

    calc.outputs = ("density", "density15", "ctl", "cpl")
    assert list(find(calc).wired) == ["density_to_15"]


def test_the_users_standard_beats_the_files(find):
    def ctl(rho15, t):
        """ГОСТ 8.602."""
        return RIGHT.kt(rho15, t)

    found = find(ctl, standards=("gost-8.610", "r-50.2.076-fuels"))
    assert (found.wiring.standards, found.proposed) == (["gost-8.610", "r-50.2.076-fuels"], set())


def test_a_form_can_change_a_unit_and_try_a_case(find):
    def density_at(rho15, t, p):
        return RIGHT.density_at(rho15, t, p / 10)

    found = find(density_at)
    wired = found.wired["density_at"]
    assert "p in bar" in "\n".join(line.en for line in summary(found.source, found.wiring))
    case = try_case(found.source, wired, {"t": 15, "p": 0})
    assert (case.agrees, case.value, case.expected) == (True, 851.73, 851.73)
    wired.units["p"] = "kPa"
    assert not try_case(found.source, wired).agrees
    with pytest.raises(OilcertError, match="outside"):
        try_case(found.source, wired, {"t": 500})
    wired.inputs["t"] = "nothing"
    with pytest.raises(OilcertError, match='nothing called "nothing"'):
        try_case(found.source, wired)

"""What discovery cannot wire stands beside the verdict, and what only looks like a result fails nobody."""

import enum
from functools import partial

import numpy as np
import pytest

from conformance.selftest.plain import PlainCalculator
from reference_impl import r_50_2_076
from tests.discovery.support import Found

RIGHT = PlainCalculator("gost-8.602")


@pytest.fixture
def find(monkeypatch):
    return partial(Found, monkeypatch)


def reservations(found):
    return {note.code: note.text.en for note in found.adapter().describe().reservations}


@pytest.mark.parametrize(("power", "codes"), [(1, []), (-1, ["untested-differs"])])
def test_a_wrong_factor_of_the_observed_density_is_a_reservation(find, power, codes):
    def reduce(density, t, p):
        base = RIGHT.density_to_15(density, t, p)
        return base, np.round(RIGHT.kt(base, t) ** power, 4)

    reduce.outputs = ("rho15", "ctl")
    found = find(reduce)
    assert (list(found.wired), list(reservations(found))) == (["density_to_15"], codes)
    assert ("DIFFER" in found.left_out["reduce → ctl"]) == bool(codes)


def test_so_is_a_second_function_that_differs_unless_it_is_meant_to(find):
    def rho15(rho, t, p):
        return RIGHT.density_to_15(rho, t, p)

    def calcDensity15(rho, t, p):
        return rho15(rho, t, p) + 300 + t

    def roughDensity15(rho, t, p):
        return rho + 0.7 * (t - 15)

    assert reservations(find(rho15, calcDensity15, roughDensity15))["untested-differs"].endswith(": calcDensity15.")


def test_so_is_a_calculation_that_is_too_wrong_to_be_recognised(find):
    def cpl(rho15, t, p):
        return RIGHT.kp(rho15, t, p)

    def correction_factor(rho15, t):
        return 1 / RIGHT.kt(rho15, t)

    def check_density(rho, t):
        return np.ones_like(rho)

    assert reservations(find(cpl, correction_factor, check_density))["untested-differs"].endswith(
        ": correction_factor."
    )


def test_products_that_are_not_tested_are_named(find):
    class Product(enum.Enum):
        Unknown, Crude, Diesel, Special = 0, 1, 2, 3

    def ctl(rho15, t, product: Product):
        return RIGHT.kt(rho15, t) ** {1: 1, 2: 0.9, 3: 1.1}[product]

    def cpl_gasoline(rho15, t, p):
        return RIGHT.kp(rho15, t, 2 * p)

    found = find(ctl, cpl_gasoline)
    assert found.wiring.standards == ["gost-8.602"]
    assert reservations(found)["untested-products"].endswith(": Diesel; Special; cpl_gasoline.")


@pytest.mark.parametrize(("about", "trial"), [("Only for crude oil.", "agrees"), ("", "differs")])
def test_a_comment_frees_a_function_from_a_switch_that_it_ignores(find, about, trial):
    class Product(enum.Enum):
        Crude, Fuels = 0, 1

    def ctl(rho15, t, product: Product = 0):
        return (r_50_2_076.fuels if product else r_50_2_076.crude).ctl(rho15, t)

    def beta15(rho15, product: Product = 0):
        return RIGHT.beta15(rho15)

    beta15.__doc__ = about
    found = find(ctl, beta15, about="Р 50.2.076")
    assert (found.wired["expansion_15"].trial, reservations(found)) == (trial, {})
    assert any("same answers for every product" in note.en for note in found.wiring.notes) == (not about)


def test_values_that_a_comment_or_a_name_gives_beat_those_that_fit(find):
    def listed(rho15, t, product: int):
        """Returns CTL. Product: 0 - нефть, 1 - нефтепродукты."""
        return (r_50_2_076.crude if product else r_50_2_076.fuels).ctl(rho15, t)

    def ctl(rho15, t, is_crude: bool):
        return (r_50_2_076.fuels if is_crude in (True, "true") else r_50_2_076.crude).ctl(rho15, t)

    for function, key, value in ((listed, "product", "0"), (ctl, "is_crude", "true")):
        found = find(function)
        wired = found.wired["ctl"]
        assert (wired.constants[key][wired.standards[0]].text, wired.trial) == (value, "differs")
        assert not any("meant for, add: --standard r-50" in note.en for note in found.wiring.notes)


@pytest.mark.parametrize(("about", "trials"), [("", ["agrees"]), ("Returns rho15, rho20.", ["differs", "differs"])])
def test_nameless_items_go_by_the_comments_list_or_else_by_the_best_fit(find, about, trials):
    def calcRho15(rho, t, p):
        return RIGHT.density_to_20(rho, t, p), RIGHT.density_to_15(rho, t, p)

    calcRho15.outputs, calcRho15.__doc__ = ("", ""), about
    assert [wired.trial for wired in find(calcRho15).wiring.operations] == trials


def test_a_result_that_repeats_its_input_is_wired_and_fails(find):
    def reduce(rho, t, p):
        return RIGHT.density_to_15(rho, t, p), rho

    reduce.outputs = ("rho15", "rho20")
    assert find(reduce).wired["density_to_20"].trial == "differs"


def test_a_field_called_p_is_not_left_at_zero(find):
    def density(R=0.0, T=0.0, P=0.0):
        return RIGHT.density_at(R, T, P / 2)

    assert not any(wired.fixed for wired in find(density).wiring.operations)


def test_a_function_for_another_liquid_does_not_stand_in_for_oil(find):
    def rho15(rho, t, p):
        return RIGHT.density_to_15(rho, t, p)

    def lpg_density15(rho, t):
        return rho + 1.35 * (t - 15)

    assert find(rho15, lpg_density15).wired["density_to_15"].candidate == "rho15"

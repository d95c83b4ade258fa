"""Discovery never hides a fault."""

import enum
import inspect
from functools import partial

import numpy as np
import pytest

from conformance.selftest.all_specimens import FAULTS
from conformance.selftest.plain import PlainCalculator
from conformance.selftest.specimen import SpecimenAdapter
from conformance.standards import find_operation
from reference_impl import api_11_1, r_50_2_076
from tests.discovery.support import Found

RIGHT = PlainCalculator("gost-8.602")
# As a vendor might call them. The parameters state their units.
NAMES = {
    "density_to_15": "calcRho15",
    "density_at": "LineDensity",
    "density_to_20": "plotnost20",
    "convert": "recalcDensity",
    "expansion": "getBetaT",
    "compressibility": "koefSzhimaemosti",
}
PARAMETERS = {
    "rho": "densityKgM3",
    "rho15": "rho15KgM3",
    "t": "tempC",
    "p": "pressureMPa",
    "t1": "t1C",
    "t2": "t2C",
    "p1": "p1MPa",
    "p2": "p2MPa",
}


@pytest.fixture
def find(monkeypatch):
    return partial(Found, monkeypatch)


def as_function(specimen, operation, name, parameters):
    def function(**arguments):
        inputs = dict(zip(operation.input_names, (arguments[each] for each in parameters), strict=True))
        return SpecimenAdapter(specimen).answers(operation, inputs)

    function.__name__ = name
    kind = inspect.Parameter.KEYWORD_ONLY
    function.__signature__ = inspect.Signature([inspect.Parameter(each, kind) for each in parameters])
    return function


def first_operation(specimen):
    return next((each for each in specimen.operations if each.standard == "gost-8.602" and each.name in NAMES), None)


@pytest.mark.parametrize("specimen", list(filter(first_operation, FAULTS)), ids=lambda specimen: specimen.id)
def test_every_fault_of_the_self_test_is_wired_as_it_is_named(find, specimen):
    operation = first_operation(specimen)
    parameters = [PARAMETERS[name] for name in operation.input_names]
    function = as_function(specimen, operation, NAMES[operation.name], parameters)
    function.__doc__ = f"GOST 8.602. The result is in {operation.unit}."
    [wired] = find(function).wiring.operations
    assert (wired.op, wired.standards, wired.units) == (operation.name, ["gost-8.602"], {})
    assert (wired.inputs, wired.fixed) == (dict(zip(operation.input_names, parameters, strict=True)), {})


def test_a_stated_unit_beats_one_that_fits(find):
    def rho15(rho, t, pressureMPa):
        return RIGHT.density_to_15(rho, t, pressureMPa / 10)

    results = find(rho15).run()
    assert (results.exit_status, [each.cause for each in results.diagnosis]) == (1, ["unit"])


def test_so_does_a_unit_in_a_comment(find):
    def rho15(rho, t, p):
        """Takes the pressure in MPa and the temperature in °C."""
        return RIGHT.density_to_15(rho, t, p / 10)

    wired = find(rho15).wired["density_to_15"]
    assert (wired.units, wired.trial) == ({}, "differs")


def test_a_stated_meaning_beats_one_that_fits(find):
    def rho15(rho, t, p):
        return RIGHT.density_to_20(rho, t, p)

    def ctl(rho15, temperature):
        return RIGHT.kt(temperature, rho15)

    def beta(rho15, t):
        return RIGHT.beta15(rho15)

    def cpl(rho15, t, gaugePressure):
        return RIGHT.kp(rho15, t, gaugePressure - 0.101325)

    found = find(rho15, ctl, beta, cpl)
    assert {op: wired.trial for op, wired in found.wired.items()} == dict.fromkeys(
        ["density_to_15", "ctl", "expansion", "cpl"], "differs"
    )


def test_a_stated_standard_beats_one_that_fits(find):
    def ctl(rho15, t):
        return api_11_1.crude.ctl(rho15, t)

    wired = find(ctl, about="GOST 8.602-2010").wired["ctl"]
    assert (wired.standards, wired.trial) == (["gost-8.602"], "differs")


def test_the_constants_of_fuels_do_not_make_it_a_calculator_of_fuels(find):
    def ctl(rho15, t):
        return r_50_2_076.fuels.ctl(rho15, t)

    found = find(ctl)
    assert (found.wired["ctl"].trial, found.wiring.standards) == ("differs", ["gost-8.602"])
    assert any("--standard r-50.2.076-fuels" in note.en for note in found.wiring.notes)


def test_swapped_members_of_an_enum_stay_swapped(find):
    class Product(enum.Enum):
        Crude, Fuels = 0, 1

    def ctl(rho15, t, product: Product):
        return (r_50_2_076.crude if product else r_50_2_076.fuels).ctl(rho15, t)

    wired = find(ctl).wired["ctl"]
    assert ([each.text for each in wired.constants["product"].values()], wired.trial) == (["0", "1"], "differs")


def test_an_ignored_pressure_is_still_asked(find):
    def f(_a, _b, _c):
        return RIGHT.density_to_15(_a, _b, 0.0)

    wired = find(f).wired["density_to_15"]
    assert (len(wired.inputs), wired.units, wired.trial) == (3, {}, "differs")


def test_one_that_never_answers_is_wired_and_says_why(find):
    def rho15(rho, t, p):
        raise ValueError("no licence")

    found = find(rho15)
    assert (found.wired["density_to_15"].trial, found.proposed) == ("no_answer", set())
    assert any("no licence" in note.en for note in found.wiring.notes)


def test_of_two_functions_the_names_choose_and_the_other_is_reported(find):
    def fastCtlApproximation(rho15, t):
        return RIGHT.kt(rho15, t)

    def ctl(rho15, t):
        return 1 - RIGHT.beta15(rho15) * (t - 15)

    def ctlLinear(rho15, t):
        return ctl(rho15, t)

    found = find(fastCtlApproximation, ctl, ctlLinear)
    assert (found.wired["ctl"].candidate, found.wired["ctl"].trial) == ("ctl", "differs")
    assert "--only fastCtlApproximation" in found.left_out["fastCtlApproximation"]
    assert "DIFFER" in found.left_out["ctlLinear"]


def test_a_right_function_does_not_stand_in_for_a_wrong_one(find):
    def rho15(rho, t, p):
        return RIGHT.density_to_15(rho, t, p)

    def calcDensityAt15(rho, t):
        return rho * RIGHT.kt(rho, t)

    assert find(rho15, calcDensityAt15).wired["density_to_15"].candidate == "calcDensityAt15"


def test_coarse_rounding_is_not_proposed_as_a_resolution(find):
    def rho15(rho, t, p):
        return np.round(RIGHT.density_to_15(rho, t, p))

    assert find_operation("gost-8.602", "density_to_15").printed_step == 0.1
    wired = find(rho15).wired["density_to_15"]
    assert (wired.resolution, wired.trial) == (None, "differs")

"""What goes in, what comes out, and what is refused."""

import inspect
import itertools
import math
import re
from decimal import Decimal

import numpy as np
import pytest

from conformance.standards import OPERATIONS
from reference_impl import OutOfRangeError, api_11_1, core, gost_8_599, gost_8_602, gost_8_610, iso_9770, r_50_2_076
from tests import oracle

every_operation = pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)


def lowest(operation):
    return operation.row(
        operation.aims.moved_inside({item.name: np.array([item.low * 1.0]) for item in operation.inputs}), 0
    )


@every_operation
def test_takes_the_catalogues_inputs_and_documents_itself(operation):
    assert tuple(inspect.signature(operation.reference).parameters) == operation.input_names
    assert ">>>" in operation.reference.__doc__


@every_operation
def test_numbers_give_a_float_and_each_input_broadcasts(operation):
    point = lowest(operation)
    value = operation.reference(**point)
    assert type(value) is float
    for name in point:
        column = np.full((2, 3), float(point[name]))
        values = operation.reference(**point | {name: column})
        assert values.shape == (2, 3)
        assert values == pytest.approx(value, rel=1e-14)
        assert (column == point[name]).all()
        assert operation.reference(**point | {name: []}).shape == (0,)


@every_operation
def test_each_bad_input_is_refused_by_name_with_its_range(operation):
    point = lowest(operation)
    for name, bad in itertools.product(point, [math.nan, math.inf, -math.inf, 1e300, -1e4]):
        problem = r"(is outside the range .+ to |is not one of |(t1? = .+ )?gives a rho\d+ outside the range .+ to )"
        with pytest.raises(OutOfRangeError, match=rf"^{name} = \S+ {problem}") as refusal:
            operation.reference(**point | {name: bad})
        assert re.match(rf"{name} = .+: .*(вне области применения .+ от .+ до|допустимы только)", refusal.value.russian)


@pytest.mark.parametrize(
    ("function", "inputs", "message"),
    [
        (
            gost_8_602.density_at,
            (850, [20, 151], 0),
            "t = 151 (at index 1) is outside the range of the formulas, -50 to 150 °C.",
        ),
        (gost_8_602.density_to_15, (0.85, 20, 0), "600 to 1100 kg/m³"),
        (gost_8_602.density_to_15, (600, 150, 20), "formula (1) has no solution"),
        (gost_8_602.density_to_15_iterated, (600, 150, 20), "does not let the iteration of 4.5 settle"),
        (gost_8_602.convert, (600, -50, 0, 150, 20), "too light an oil for so high a pressure"),
        (gost_8_602.convert_linear, (850, 20, 0, 25.01, 0), "t1 = 20, t2 = 25.01 is too long a step"),
        (gost_8_602.table_convert, (850, 20, 6, 20, 0.99), "allows 0 to 5 MPa"),
        (gost_8_602.hydrometer_to_15, (850, 20, 15.56), "t_cal = 15.56 is not one of 15, 20."),
        (gost_8_610.table_density, (3.5, 850, 20), "table = 3.5 is not one of 3, 4,"),
        (gost_8_610.table_density, (3, 914.1, 20), "tables B.3 to B.10, 760 to 914 kg/m³"),
        (gost_8_610.table_density, (3, 850, 100.1), "0 to 100 °C"),
        (gost_8_610.table_expansion, (850, 100), "0 to below 100 °C"),
        (gost_8_610.full_table, ("B.11",), "The tables are: B.1, B.2, B.3"),
        (r_50_2_076.lubricants.ctl, (801.2, 20), "R 50.2.076 for lubricants, 801.3 to 1163.9 kg/m³"),
        (r_50_2_076.crude.density_to_15, (1160, 100, 0), "rho = 1160, t = 100, p = 0 gives a rho15 outside"),
        (r_50_2_076.fuels.cpl, (850, 20, -0.01), "0 to 10.34 MPa"),
        (api_11_1.crude.ctl, (611, 20), "rho15 = 611 gives a rho60 outside"),
        (api_11_1.fuels.ctl_60f, (850, 150.1), "API MPMS 11.1, -50 to 150 °C"),
        (gost_8_599.celsius, (-460,), "-459.67 to"),
        (iso_9770.compressibility_factor, (637.9, 20), "638 to 1074 kg/m³"),
        (iso_9770.compressibility_factor, (850, 90.1), "-30 to 90 °C"),
        (iso_9770.volume_uncertainty, (1.45e-3, 3447), "0 to 1e-05 1/kPa"),
    ],
)
def test_refusals_say_why(function, inputs, message):
    with pytest.raises(OutOfRangeError) as refusal:
        function(*inputs)
    assert message in str(refusal.value)
    assert re.search("[а-я]{5}", refusal.value.russian)
    assert not re.search(r"\b(is|the|to)\b", refusal.value.russian)


def test_the_ranges_that_refusals_promise_hold():
    t, p = np.linspace(-50, 150, 81)[:, np.newaxis], np.linspace(-0.1, 20, 68)
    for rho, pressures in ((605, p), (1100, p), (600, np.minimum(p, 19))):
        assert core.density_at(gost_8_602.density_to_15(rho, t, pressures), t, pressures) == pytest.approx(rho)
    assert gost_8_602.density_to_15_iterated(615, t, p) == pytest.approx(core.solve_rho15(615, t, p), abs=0.01)
    assert gost_8_602.convert(600, 15, 0, t, p) == pytest.approx(gost_8_602.density_at(600, t, p))


def test_a_step_of_exactly_five_survives_binary_noise():
    point = (850, 3.3, 3.3, 8.3, 8.3)
    assert 8.3 - 3.3 > 5
    assert gost_8_602.convert_linear(*point) == pytest.approx(oracle.convert_linear(*point), abs=1e-9)


@pytest.mark.parametrize("bad", ["850", 850 + 0j, True, ["850,5"]])
def test_what_is_no_real_number_is_a_type_error(bad):
    with pytest.raises(TypeError, match="rho20 must be a number"):
        gost_8_599.api_gravity(bad)


def test_decimals_and_narrow_integers_are_numbers():
    assert gost_8_599.api_gravity(Decimal("760.0")) == pytest.approx(53.63, abs=0.005)
    assert gost_8_599.api_gravity(np.int16([760])) == pytest.approx([53.63], abs=0.005)


def test_a_table_prints_as_one_line():
    assert repr(gost_8_602.full_table("B.1")).startswith("<Table B.1, 31 by 20: volume expansion")

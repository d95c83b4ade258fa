"""A meaning that a name or a comment states holds a function to it, and a loose word fails nobody."""

import enum
from functools import partial

import numpy as np
import pytest

from conformance.adapters.candidates import Candidate, Findings, Slot
from conformance.discovery.comments import pressure_kind, returned
from conformance.discovery.products import products_of
from conformance.discovery.shapes import shapes_of
from conformance.discovery.statements import read_statement
from conformance.discovery.unit_options import input_units, stated_unit
from conformance.selftest.plain import PlainCalculator
from conformance.standards import find_operation
from tests.discovery.support import Found
from tests.discovery.test_names import statement_of

RIGHT = PlainCalculator("gost-8.602")


@pytest.fixture
def find(monkeypatch):
    return partial(Found, monkeypatch, standards=("gost-8.602",))


def trials(found):
    return {op: wired.trial for op, wired in found.wired.items()}


def reservations(found):
    return {note.code: note.text.en for note in found.adapter().describe().reservations}


def ctl(rho15, t):
    return RIGHT.kt(rho15, t)


@pytest.mark.parametrize(
    ("name", "parameter", "about", "unit"),
    [
        ("rho15", "PMPa", "", "MPa"),
        ("rho15", "pbar", "", "bar"),
        ("rho15", "davlenie_kgs", "", "kgf/cm²"),
        ("rho15", "tempf", "", "°F"),
        ("rho15", "rhokgm3", "", "kg/m³"),
        ("rho15", "densityKg", "", ""),
        ("cplBar", "p", "", "bar"),
        ("density15FromFahrenheit", "t", "", "°F"),
        ("densityAt15Celsius", "t", "", ""),
        ("rho15", "pressure", "Давление в мегапаскалях.", "MPa"),
        ("rho15", "pressure", "In MPa (absolute pressure minus 0.101325).", "MPa"),
    ],
)
def test_a_unit_is_stated_however_it_is_run_on(name, parameter, about, unit):
    statement = statement_of(name, [parameter, "ro"], about)
    label = statement.inputs[0].label
    assert stated_unit(label, statement, label.quantity) == unit


@pytest.mark.parametrize(
    ("about", "meaning"),
    [
        ("Приведение плотности к 20 °C по ГОСТ 8.602.", ("density", "20")),
        ("Converts observed density to 15 C.", ("density", "15")),
        ("Converts density from 15 C to observed temperature.", (None, None)),
        ("Пересчёт плотности при 15 °C.", (None, None)),
        ("Volume correction factor", ("ctpl", None)),
        ("Calculates the temperature correction.", (None, None)),
    ],
)
def test_what_a_first_sentence_states(about, meaning):
    assert (returned(about).quantity, returned(about).state) == meaning


def test_gauge_run_on_to_a_latin_letter():
    assert statement_of("rho15", ["rho", "Pизб"]).inputs[1].is_gauge


def test_gauge_or_absolute_takes_a_whole_phrase():
    said = ["Давление избыточное.", "Takes absolute pressure.", "Do not pass absolute pressure.", "Tank gauge."]
    assert list(map(pressure_kind, said)) == ["gauge", "absolute", None, None]


def test_beside_other_groups_a_plain_fuel_is_one_too():
    assert products_of({0: "Crude", 1: "Fuel"})[1] == "fuels"
    assert products_of({1: "Fuel", 2: "Gasoline", 3: "Products"}) == {1: "group", 2: "group", 3: "fuels"}


def test_a_whole_number_may_count_hundredths():
    slots = (Slot(key="0", name="dens_x100", type="integer"), Slot(key="1", name="tempC", type="integer"))
    candidate = Candidate(key="f", name="to15", inputs=slots, outputs=(Slot(key="return"),))
    statement = read_statement(candidate, candidate.outputs[0], Findings(head={}, candidates=[], entry=str), "")
    [shape] = shapes_of(statement, [find_operation("gost-8.602", "density_to_15")])
    ways = list(input_units(statement, shape, False, 4))
    assert [(way["rho"].name, way["t"].name) for way in ways] == [
        ("kg/m³ ×100", unit) for unit in ("", "°C ×10", "°C ×100", "°C ×1000")
    ]


def test_an_objects_name_tells_which_state_its_fields_are():
    slots = tuple(Slot(key=holder, name="t", holder=holder) for holder in ("to", "densitometer", "a"))
    candidate = Candidate(key="f", name="f", inputs=slots, outputs=(Slot(key="return"),))
    statement = read_statement(candidate, candidate.outputs[0], Findings(head={}, candidates=[], entry=str), "")
    states = [{"t1", "t2"} & set(each.label.inputs) for each in statement.inputs]
    assert states == [{"t2"}, {"t1"}, {"t1", "t2"}]


def test_a_switch_of_units_is_not_set_to_the_one_that_works(find):
    class Scale(enum.Enum):
        Fahrenheit, Celsius = 0, 1

    def rho15(rho, t, scale: Scale, digits):
        return np.round(RIGHT.density_to_15(rho, t + 1 if scale else (t - 32) / 1.8, 0.0), digits)

    wired = find(rho15).wired["density_to_15"]
    values = {key: each["gost-8.602"].text for key, each in wired.constants.items()}
    assert (values, wired.units, wired.trial) == ({"scale": "1", "digits": "12"}, {}, "differs")


def test_the_tables_of_1980_are_not_held_to_those_of_2004(monkeypatch):
    def vcf(api60, tempF):
        """ASTM D1250-80."""

    assert "tables of 1980" in Found(monkeypatch, vcf).left_out["vcf"]


def test_a_factor_at_the_meter_is_not_said_to_differ_from_that_at_the_densitometer(find):
    def compute(rho, t1, t2):
        base = RIGHT.density_to_15(rho, t1, 0.0)
        return base, ctl(base, t2)

    compute.outputs = ("rho15", "ctl")
    assert "untested-differs" not in reservations(find(compute))


def test_a_hydrometer_without_its_glass_is_no_other_operation(find):
    def plotnost20PoAreometru(pokazanie, t):
        return RIGHT.density_to_20(pokazanie, t, 0.0)

    assert trials(find(plotnost20PoAreometru)) == {"hydrometer_to_20": "differs"}


def test_a_result_that_moves_with_the_pressure_is_tested_under_pressure(find):
    def factors(rho15, t, p):
        return ctl(rho15, t), ctl(rho15, t) * RIGHT.kp(rho15, t, p) ** 2

    factors.outputs = ("ctl", "vcf")
    assert trials(find(factors)) == {"ctl": "agrees", "ctpl": "differs"}


def test_a_right_factor_does_not_excuse_the_main_function(find):
    def calculate(density, temperature):
        return density + 3 * (temperature - 15)

    assert sorted(trials(find(ctl, calculate)).values()) == ["agrees", "differs"]


def test_a_step_an_amount_to_add_and_a_loose_name_fail_nobody(find):
    def initialRho15(rho, t):
        return rho + 0.7 * (t - 15)

    def temperatureCorrection(rho):
        return 1.825 - 0.001315 * rho

    def pressureCoefficient(rho15, t):
        return RIGHT.compressibility(rho15, t)

    found = find(ctl, initialRho15, temperatureCorrection, pressureCoefficient)
    assert trials(found) == {"ctl": "agrees", "compressibility": "agrees"}
    assert "untested-differs" not in reservations(found)


def test_a_result_with_a_name_of_its_own_is_not_said_to_differ(find):
    def calculate(rho15, t):
        return ctl(rho15, t), rho15 * t

    calculate.outputs = ("ctl", "checksum")
    assert reservations(find(calculate)) == {}


def test_a_base_temperature_is_tried_at_both_bases(find):
    def reduce(rho, t, tRef):
        return RIGHT.density_to_15(rho, t, 0.0)

    def convert(rho, t, tRef=15.0):
        return reduce(rho, t, tRef)

    assert trials(find(reduce)) == {"density_to_15": "agrees", "density_to_20": "differs"}
    found = find(convert)
    assert trials(found) == {"density_to_15": "agrees"}
    assert reservations(found)["untested-differs"].endswith("convert, 20 °C.")


def test_what_could_not_be_called_is_a_reservation_unless_its_job_is_done(find):
    def deviceDensity15(rho, t):
        return np.nan

    def modbusCtl(rho15, t):
        return np.nan

    def api_to_sg(api):
        return np.nan

    found = find(ctl, deviceDensity15, modbusCtl, api_to_sg)
    assert reservations(found)["untested-unreached"].endswith("tested: deviceDensity15.")
    assert set(found.calls) == {"ctl"}

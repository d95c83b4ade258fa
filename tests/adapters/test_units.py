from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.adapters.units import parse_atmosphere, parse_unit
from conformance.errors import WrongValueError
from conformance.standards.model import Quantity
from tests.support import CHARACTERS

# The factors are those of NIST Special Publication 811, appendix B.
SPELLINGS = [
    ("pressure", 1, 1000, "kPa|кПа|KPA|kPa (g)|кПа изб."),
    ("pressure", 1, 1, "MPa|МПа|mpa|MPa gauge"),
    ("pressure", 1, 1e6, "Pa|Па"),
    ("pressure", 1, 10, "bar|бар|barg|100 kPa"),
    ("pressure", 1, 11.01325, "bar abs|bara|bar(a)|бар (абс.)|bar, absolute"),
    ("pressure", 0.0980665, 1, "kgf/cm²|kgf/cm2|kgf/cm^2|кгс/см²|кг/см2|ат|ати"),
    ("pressure", 0, 1.033227, "ата"),
    ("pressure", 6.894757, 1000, "psi|psig"),
    ("pressure", 0, 14.69595, "psia"),
    ("pressure", 0.101325, 1, "atm|атм"),
    ("pressure_kpa", 1000, 1.101325, "MPa abs"),
    ("density", 850, 850, "kg/m³|kg/m3|кг/м3|кг/куб. м|kg·m⁻³|g/L"),
    ("density", 850, 0.85, "g/cm³|g/cm3|г/см³|t/m3|kg/L"),
    ("density", 16.01846, 1, "lb/ft³"),
    ("density", 850, 8500, "kg/m3 x10|×10|0,1 кг/м³|kg/m3 * 10|х10"),
    ("temperature", 15, 15, "°C|C|°С|℃|ºC|degC|град. С|Celsius"),
    ("temperature", 15, 59, "°F|F|deg F"),
    ("temperature", 15, 288.15, "K|К"),
    ("temperature", 15, 2881.5, "K ×10|0.1 K"),
    ("fahrenheit", 212, 100, "°C"),
    ("expansion", 9e-4, 9e-4, "1/°C|1/K|°C⁻¹|K^-1|per degC|1/град"),
    ("expansion", 9e-4, 5e-4, "1/°F"),
    ("expansion", 9e-4, 0.9, "1/°C ×10³|×10³|x1e3 1/°C|10⁻³ °C⁻¹|10^-3/K|1/°C·10³|1e-3 1/C|10-3 1/°С"),
    ("compressibility", 7e-4, 7e-5, "1/bar|бар⁻¹"),
    ("compressibility", 1, 0.0980665, "1/(kgf/cm²)|см²/кгс"),
    ("compressibility", 7e-4, 0.7, "10^-6 1/kPa|1/МПа ×1000"),
    ("compressibility_kpa", 6.49e-7, 6.49e-4, "1/MPa"),
    ("mass", 2, 2000, "kg|кг"),
    ("mass", 2000, 2, "1000 t"),
    ("mass", 0.45359237, 1000, "lb"),
    ("volume", 0.1589873, 1, "bbl"),
    ("barrels", 1, 158.9873, "L|л"),
    ("relative_density", 0.85, 8500, "×10⁴"),
    ("api", 30, 30, "°API"),
]


@pytest.mark.parametrize(("quantity", "standard", "own", "spellings"), SPELLINGS)
def test_every_spelling_converts_both_ways(quantity, standard, own, spellings):
    for typed in spellings.split("|"):
        unit = parse_unit(typed, quantity)
        assert unit.to_calculator(np.array([float(standard)]))[0] == pytest.approx(own, rel=1e-6), typed
        assert unit.to_standard(own) == pytest.approx(standard, rel=1e-6, abs=1e-7 * (standard == 0)), typed
        assert parse_unit(unit.name, quantity) == unit


@pytest.mark.parametrize(
    ("typed", "quantity", "words"),
    [
        ("bar", "density", "is a unit of pressure, not of density"),
        ("1/MPa", "expansion", "is a unit of compressibility"),
        ("kg/m3 abs", "density", "no known unit"),
        ("kpaa2", "pressure", 'Did you mean "kPa"'),
        ("1/°C ×10⁻³", "expansion", "two ways"),
        ("10³ 1/°C", "expansion", "two ways"),
        ("°C ×0", "temperature", "between"),
        ("°C ×10 ×10", "temperature", "no known unit"),
    ],
)
def test_a_wrong_or_ambiguous_unit_is_refused(typed, quantity, words):
    with pytest.raises(ValueError, match=words):
        parse_unit(typed, quantity)


@pytest.mark.parametrize(
    ("typed", "quantity", "low", "high"),
    [
        ("g/cm3", "density", 638, 1074),
        ("lb/ft3", "density", 638, 1074),
        ("K", "temperature", -30, 100),
        ("°F", "temperature", -30, 100),
        ("psia", "pressure", 0, 10.3),
        ("kgf/cm2", "pressure", 0, 10.3),
    ],
)
def test_typed_values_survive_the_round_trip_exactly(typed, quantity, low, high):
    values = np.arange(round(low * 100), round(high * 100) + 1) / 100
    unit = parse_unit(typed, quantity)
    assert (unit.from_calculator(unit.to_calculator(values)) == values).all()


def test_the_calculator_gets_the_number_that_a_person_would_type():
    tenths = np.arange(7600, 9141)
    assert (parse_unit("g/cm3", "density").to_calculator(tenths / 10) == tenths / 10_000).all()


def test_what_is_no_ordinary_number_passes_through():
    converted = parse_unit("g/cm3", "density").from_calculator(np.array([np.nan, 1e308, 0, 1e-200]))
    np.testing.assert_allclose(converted, [np.nan, np.inf, 0, 1e-197])


def test_the_atmosphere_is_settable():
    assert parse_atmosphere("0,1 МПа") == 100_000
    assert parse_unit("bar abs", "pressure", 100_000).offset == 1
    for typed, words in (("101.325", "with its unit"), ("kPa", "with its unit"), ("101 bar", "between 50 and 120")):
        with pytest.raises(ValueError, match=words):
            parse_atmosphere(typed)


PIECES = [*"0123456789 .,/^-×·()°³⁻eK", "10", "1e999", "kg", "см", "bar", "МПа", "abs", "API", "psi", "F", "%"]


@given(st.lists(st.sampled_from(PIECES) | CHARACTERS, max_size=8).map("".join), st.sampled_from(get_args(Quantity)))
def test_any_text_is_a_usable_unit_or_is_refused(typed, quantity):
    try:
        unit = parse_unit(typed, quantity)
    except WrongValueError as error:
        assert error.text.ru != error.text.en
    else:
        assert 0 < abs(unit.scale) < np.inf
        assert np.isfinite(unit.offset)

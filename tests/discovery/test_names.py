"""What is read from names and comments, before any call."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.adapters.candidates import Candidate, Findings, Slot
from conformance.discovery.comments import units_mentioned
from conformance.discovery.products import families_named
from conformance.discovery.shapes import shapes_of
from conformance.discovery.statements import may_act, read_statement
from conformance.standards import OPERATIONS
from tests.support import CHARACTERS

ONE_OF_EACH = list({operation.name: operation for operation in reversed(OPERATIONS)}.values())[::-1]


def statement_of(name, parameters, about=""):
    slots = tuple(Slot(key=str(place), name=each, about=about) for place, each in enumerate(parameters))
    candidate = Candidate(key=name, name=name, about=about, inputs=slots, outputs=(Slot(key="return"),))
    return read_statement(candidate, candidate.outputs[0], Findings(head={}, candidates=[], entry=str), "")


@pytest.mark.parametrize(
    ("signature", "op"),
    [
        ("ПлотностьПри15 плотность температура давление", "density_to_15"),
        ("privestiK20 plotnost temperatura", "density_to_20"),
        ("p15 p t P", "density_to_15"),
        ("obs2base rho t p", "density_to_15"),
        ("densityFrom15 d t p", "density_at"),
        ("getRoT ro15 t p", "density_at"),
        ("rho15ToRho20 rho", "density_to_20"),
        ("densityAt density temp targetTemp", "convert"),
        ("convertDensity rho tFrom pFrom tTo pTo", "convert"),
        ("K_t ro15 t", "ctl"),
        ("ctl_api rho t", "ctl"),
        ("vcf api tempF", "ctl_60f"),
        ("volumeCorrectionFactor density temperature pressure", "ctpl"),
        ("CPLV ro15 tv pv", "cpl"),
        ("compressibilityFactor rho15 t", "compressibility"),
        ("areometr15 ro t tGrad", "hydrometer_to_15"),
        ("density15 ro_ar t", "hydrometer_to_15"),
        ("density15 reading t", "density_to_15"),
        ("koefSzhimaemosti plotnost15 temperatura", "compressibility"),
        ("getFp rho15 t", "compressibility"),
        ("roRab roSt t p", "density_at"),
        ("table53A dens temp", "density_to_15"),
        ("tempCorrection rho t", None),
        ("plotnostVody plotnost t", None),
        ("mass volume rho15 t p", "gross_mass"),
        ("api_gravity rho20", "api_gravity"),
        ("api_gravity density", None),
        ("apiFromDensity rho15", None),
        ("ctl observedDensity t", None),
    ],
)
def test_the_operation_that_a_signature_names(signature, op):
    name, *parameters = signature.split()
    shapes = shapes_of(statement_of(name, parameters), ONE_OF_EACH)
    assert next((shape.operation.name for shape in shapes if shape.is_named), None) == op


@pytest.mark.parametrize(
    ("comment", "units"),
    [
        ("The successive approximations of 4.5, at 15 °C, by API 2540.", {}),
        ("Давление в кгс/см2, температура в градусах Цельсия", {"pressure": "kgf/cm²", "temperature": "°C"}),
        ("Takes bar, and converts it to MPa.", {}),
        ("Gives gamma in 1/MPa.", {"compressibility": "1/MPa"}),
    ],
)
def test_only_a_plain_mention_is_a_unit(comment, units):
    assert units_mentioned(comment) == units


@pytest.mark.parametrize(
    ("words", "families"),
    [
        ("Gost8602Calculator", ["gost-8.602"]),
        ("api_11_1", ["api-11.1"]),
        ("API MPMS 11.2.1M", []),
        ("ASTM D1250, table 54B", []),
        ("API MPMS 11.1-1980", []),
        ("serial 186020", []),
    ],
)
def test_standards_by_their_numbers(words, families):
    assert families_named(words) == families


_WORDS = st.sampled_from(
    [
        *("rho", "Density", "15", "20", "60F", "To", "from", "2", "_", " ", "t", "P", "Bar", "abs", "API", "ctl"),
        *("плотность", "к", "масса", "°C", "returns ", "1/", "MPa", "volume", "ref", "×10", "(", "\n", "ρ", "k0"),
    ]
)
_NAMES = st.lists(_WORDS, max_size=4).map("".join) | st.text(CHARACTERS, max_size=8)


@settings(max_examples=25)
@given(_NAMES, st.lists(_NAMES, max_size=3), _NAMES)
def test_whatever_the_names_each_input_gets_a_slot_of_its_own(name, parameters, about):
    statement = statement_of(name, parameters, about)
    assert may_act(statement.candidate) in (True, False)
    for shape in shapes_of(statement, ONE_OF_EACH):
        assert {*shape.slots, *shape.fixed} == set(shape.operation.input_names)
        assert len({stated.slot.key for stated in shape.slots.values()}) == len(shape.slots)

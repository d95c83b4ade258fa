"""Families, constants, input steps, proposals and the units of the trade."""

import contextlib
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance import OilcertError, check
from conformance.adapters.units import parse_unit
from tests.adapters.test_manifest import HEAD, scope_of

FAMILY = "adapter: any\nstandards: r-50.2.076\n"
CRUDE, FUELS, LUBRICANTS = (f"r-50.2.076-{name}" for name in ("crude", "fuels", "lubricants"))
IN_API = "adapter: any\nstandards: api-11.1-crude\nunits: {density: °API}\n"


def test_each_standard_of_a_family_has_its_own_binding_and_constants():
    scope = scope_of(
        FAMILY + f"constants:\n  {FUELS}: {{product: '2'}}\n  product: 1\n  exact: true\noperations:\n"
        f"  {LUBRICANTS}/ctl: {{units: {{t: °F}}}}\n  ctl:\n"
    )
    assert [binding.operation.id for binding in scope.bound.values()] == [f"{each}/ctl" for each in scope.supports]
    assert [binding.constants["product"].value for binding in scope.bound.values()] == [1, "2", 1]
    assert [binding.units["t"].name for binding in scope.bound.values()] == ["°C", "°C", "°F"]
    assert scope.bound[CRUDE, "ctl"].constants["exact"].value is True
    with pytest.raises(OilcertError, match='line 6: no operation passes the constant "exact"'):
        scope.check_constants_used(["product"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"constants: {{{CRUDE}: {{product: 1}}}}\noperations: {{ctl: }}", f"has no value for {FUELS}"),
        ("constants: {r-50.2.076-fuel: {product: 1}}\noperations: {ctl: }", f'Did you mean "{FUELS}"'),
        (f"operations: {{{CRUDE}/ctl: }}", f"no operation of {FUELS} is mapped"),
        ("operations: {gost-8.602/ctl: }", 'Add that to "standards"'),
        (f"operations: {{ctl: {{resolution: 0.0001}}, {FUELS}/ctl: {{resolution: 0.001}}}}", "must be the same"),
        ("operations: {ctl: }\nproposed: {unit: [t]}", 'Did you mean "units"'),
    ],
)
def test_what_would_change_the_test_unnoticed_is_refused(text, message):
    with pytest.raises(OilcertError, match=message):
        scope_of(FAMILY + text)


def test_a_constant_cannot_stand_for_an_input():
    binding = scope_of(HEAD + "constants: {p: 0}\noperations: {cpl: }").bound["gost-8.602", "cpl"]
    with pytest.raises(OilcertError, match='give it under "ranges"'):
        binding.check_mapped(["rho15", "t", "p"])


@given(st.integers(-100, 1000))
def test_api_gravity_converts_as_defined_and_survives_the_round_trip(tenths):
    unit, gravity = parse_unit("°API", "density"), np.array([tenths / 10])
    density = unit.from_calculator(gravity)
    exact = Fraction("141.5") * Fraction("999.016") / (Fraction(tenths, 10) + Fraction("131.5"))
    assert density[0] == pytest.approx(float(exact), rel=1e-11)
    assert unit.to_calculator(density)[0] == pytest.approx(tenths / 10, abs=2e-9)


def test_relative_density_is_on_water_at_60_f():
    assert parse_unit("SG", "density").to_standard(0.85) == 849.1636


def test_a_range_in_api_is_turned_round_and_its_limits_arrive_inside_it():
    scope = scope_of(IN_API + "ranges: {density: [10, 50]}\noperations: {ctl_60f: }")
    low, high = scope.ranges["rho60"]
    assert (low, high) == (pytest.approx(778.8472), 999.016)
    sent = scope.bound["api-11.1-crude", "ctl_60f"].to_calculator({"rho60": np.array([low, high])})["rho60"]
    assert sent.tolist() == [50, 10]


def test_a_limit_of_the_standard_in_api_converts_back_inside_it():
    binding = scope_of(IN_API + "operations: {ctl_60f: }").bound["api-11.1-crude", "ctl_60f"]
    limits = np.array(binding.ranges["rho60"])
    for cases in ({"rho60": limits}, binding.held_in_single({"rho60": limits}, ["rho60"])):
        back = 141.5 * 999.016 / (binding.to_calculator(cases)["rho60"] + 131.5)
        assert limits[0] <= back[0] < back[1] <= limits[1]


@pytest.mark.parametrize(
    ("unit", "back", "precision"),
    [
        ("°API", lambda api: 141.5 * 999.016 / (api + 131.5), np.float32),
        ("lb/ft³", lambda pounds: pounds * 16.01846337, np.float32),
        ("SG", lambda relative: relative * 999.016, np.float32),
        ("g/cm³", lambda grams: grams / 0.001, np.float64),
    ],
)
def test_a_border_between_groups_arrives_in_the_group_that_it_begins(unit, back, precision):
    binding = scope_of(f"{FAMILY}units: {{density: {unit}}}\noperations: {{ctl: }}").bound[FUELS, "ctl"]
    borders = {"rho15": np.array([770.9, 788.0, 838.7])}
    arrived = back(binding.to_calculator(binding.held(borders) or borders)["rho15"].astype(precision))
    assert ((arrived >= borders["rho15"]) & (arrived < borders["rho15"] + 0.002)).all()


def test_a_step_of_an_input_goes_to_the_plan_or_else_is_held():
    scope = scope_of(
        IN_API.replace("}", ", pressure: bar}") + "input_resolution: {density: 0.1, p: 0.1}\noperations: {cpl_60f: }"
    )
    binding = scope.bound["api-11.1-crude", "cpl_60f"]
    assert scope.description().input_resolution == {"p": 0.01}
    held = binding.held({"rho60": np.array([610.6, 850.0, 1163.5])})
    assert binding.to_calculator(held)["rho60"].tolist() == [100.0, 34.8, -10.0]


_SCRAPS = st.sampled_from(
    [
        *("standards", "operations", "constants", "units", "ranges", "resolution", "input_resolution", "proposed"),
        *("ctl", "cpl", f"{FUELS}/ctl", CRUDE, "r-50.2.076", "rho15", "density", "t", "p", "result", "order"),
        *("°API", "bar abs", "0", "-131.5", "1e300", "0,1", "1e-320", "nan", "x #y", "''", "~"),
    ]
)
_VALUES = st.recursive(
    _SCRAPS,
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | st.dictionaries(_SCRAPS, inner, max_size=3).map(
            lambda entries: "{" + ", ".join(f"{key}: {value}" for key, value in entries.items()) + "}"
        )
    ),
    max_leaves=6,
)


@given(st.dictionaries(st.sampled_from(["constants", "units", "ranges", "resolution", "input_resolution"]), _VALUES))
def test_any_manifest_is_read_or_refused_in_words(keys):
    with contextlib.suppress(OilcertError):
        text = FAMILY + "operations: {ctl: }\n" + "".join(f"{key}: {value}\n" for key, value in keys.items())
        assert list(scope_of(text).description().supports) == [CRUDE, FUELS, LUBRICANTS]


def test_a_value_cut_at_a_hash_is_told_in_the_error_or_beside_the_verdict():
    [note] = scope_of(HEAD + "name: Line #2\noperations: {ctl: }").description().reservations
    assert 'line 3: YAML takes "#2" for a comment, and reads only "Line"' in note.text.en
    Path("log.csv").write_text("rho,t,p,Tank #2\n850,15,0,850\n", encoding="utf-8")
    text = "adapter: log\nfile: log.csv\nstandards: gost-8.602\noperations:\n  density_to_15:\n    result: Tank #2\n"
    Path("log.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(OilcertError, match='line 6: YAML takes "#2" for a comment'):
        check("log.yaml")

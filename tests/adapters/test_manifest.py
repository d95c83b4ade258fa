import shutil
from pathlib import Path

import numpy as np
import pytest

from conformance import OilcertError, Target
from conformance.adapters.library.adapter import LibraryAdapter
from conformance.adapters.manifest import BaseManifest, Scope, read_manifest
from conformance.files.yaml_tree import load_yaml
from tests.support import SAMPLES

HEAD = "adapter: any\nstandards: gost-8.602\n"


def scope_of(text):
    path = Path("m.yaml")
    path.write_text(text, encoding="utf-8")
    manifest, node = read_manifest(Target(name="m.yaml", manifest=load_yaml(path)), BaseManifest)
    return Scope(manifest, node, manifest.operations)


def binding_of(scope, op):
    return next(binding for (_, name), binding in scope.bound.items() if name == op)


def test_the_sample_of_format_1_is_read():
    path = Path(shutil.copy(SAMPLES / "manifest-1.yaml", "."))
    Path("libdensity.so").touch()
    adapter = LibraryAdapter(Target(name=str(path), manifest=load_yaml(path)))
    described = adapter._scope.description()
    adapter.close()
    assert (described.name, described.version) == ("Пример вычислителя", "1.10")
    assert described.supports == {name: ["convert", "expansion"] for name in ("gost-8.602", "gost-8.610")}
    assert described.resolution == {"convert": 0.01, "expansion": 1e-6}
    assert described.ranges == {"t": (0, 60), "t1": (0, 60), "t2": (0, 60), "p1": (0, 6.3), "p2": (0, 6.3)}
    conversions = {(item.op, item.name): (item.unit, item.scale, item.offset) for item in described.conversions}
    assert conversions["convert", "p2"] == ("bar abs", 10, 1)
    assert conversions["convert", "t1"] == ("°F", 1.8, 32)
    assert conversions["expansion", "result"] == ("1/°C ×1000", 1000, 0)
    assert ("expansion", "t") not in conversions


def test_names_match_in_any_case_and_each_standard_gets_its_own_operations():
    scope = scope_of(
        "adapter: a\nStandards: GOST-8.602, iso-9770\noperations: {Density_At: , compressibility_factor: }"
    )
    assert scope.supports == {"gost-8.602": ["density_at"], "iso-9770": ["compressibility_factor"]}


def test_a_quantity_reaches_neither_a_selector_nor_the_temperature_conversion():
    scope = scope_of(
        "adapter: a\nstandards: [gost-8.602, gost-8.599, iso-9770]\nunits: {temperature: K, volume: L}\n"
        "operations: {hydrometer_density: , celsius: , equilibrium_volume: }"
    )
    assert {(item.op, item.name) for item in scope.description().conversions} == {
        ("hydrometer_density", "t"),
        *(("equilibrium_volume", name) for name in ("t", "volume", "result")),
    }


@pytest.mark.parametrize(
    ("text", "resolution"),
    [
        ("resolution: 0,1\noperations: {density_at: , expansion: }", {"density_at": 0.1}),
        ("resolution: 1e-6\noperations: {expansion: }", {"expansion": 1e-6}),
        ("resolution: {Expansion: 1e-6}\noperations: {density_at: , expansion: }", {"expansion": 1e-6}),
    ],
)
def test_resolution(text, resolution):
    assert scope_of(HEAD + text).resolution == resolution


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format: 2\nnovelty: 1", "line 3: this manifest has format 2.*Upgrade"),
        ("format: 0", 'Write "format: 1"'),
        ("operations:\n  density_to15:", 'm.yaml, line 4: .*Did you mean "density_to_15"'),
        ("operations:\n  celsius:", "line 4: .*belongs to gost-8.599"),
        ("operations:", "no operation of gost-8.602 is mapped"),
        ("operations: {density_at: , DENSITY_AT: }", "given twice"),
        ("operations: {density_at: }\nunits:\n  presure: bar", 'line 5: .*Did you mean "pressure"'),
        ("operations: {density_at: }\nunits:\n  rho: g/cm3", 'line 5: .*Did you mean "rho15"'),
        ("operations:\n  density_at:\n    units:\n      t: bar", 'line 6: for "t", "bar" is a unit of pressure'),
        ("operations: {density_at: }\natmosphere: 1", "line 4: the atmosphere is a number with its unit"),
        ("operations: {density_at: }\nranges: {t: [60, 0]}", "line 4: .*lowest, highest"),
        ("operations: {density_at: }\nunits: {density: g/cm3}\nranges: {rho15: [800, 900]}", "line 5: .*own units"),
        ("operations: {density_at: , expansion: {units: {t: F}}}\nranges: {t: [40, 60]}", "ambiguous"),
        ("operations: {expansion: , compressibility: }\nresolution: 0.1", "single resolution is for densities"),
        ("operations: {density_at: }\nresolution: {convert: 0.1}", "no operation of this manifest"),
    ],
)
def test_a_wrong_manifest_is_refused_with_its_line(text, words):
    with pytest.raises(OilcertError, match=words):
        scope_of(HEAD + text)


@pytest.mark.parametrize(("typed", "words"), [("[]", "list the standards"), ("gost-8.603", 'Did you mean "gost-8.6')])
def test_wrong_standards(typed, words):
    with pytest.raises(OilcertError, match=f"line 2: .*{words}"):
        scope_of(f"adapter: a\nstandards: {typed}\noperations: {{density_at: }}")


def test_an_input_is_mapped_or_fixed_and_the_advice_works():
    text = HEAD + "units: {p: bar abs}\noperations: {density_at: }\n"
    with pytest.raises(OilcertError, match='"p" of density_at is not passed') as refusal:
        scope_of(text).bound["gost-8.602", "density_at"].check_mapped(["rho15", "t"])
    fixed = scope_of(text + str(refusal.value).split('"')[-2])
    fixed.bound["gost-8.602", "density_at"].check_mapped(["rho15", "t"])
    assert fixed.ranges == {"p": (0, 0)}


@pytest.mark.parametrize("unit", ["psi", "psia", "kgf/cm2", "atm"])
def test_conversion_never_takes_a_limit_out_of_range(unit):
    text = HEAD + f"units: {{p: {unit}}}\noperations: {{density_at: }}\n"
    for high in range(20, 100):
        scope = scope_of(text + f"ranges: {{p: [15, {high}]}}")
        sent = scope.bound["gost-8.602", "density_at"].to_calculator({"p": np.array(scope.ranges["p"])})
        assert sent["p"].tolist() == [15, high]
    binding = scope_of(text).bound["gost-8.602", "density_at"]
    own = binding.units["p"]
    low, high = (binding.to_calculator({"p": np.array([0, 10.3])})["p"] - own.offset) / own.scale
    assert 0 <= low < 1e-12
    assert 10.3 - 1e-9 < high <= 10.3


def test_single_precision_crosses_no_step_and_no_limit():
    scope = scope_of(
        "adapter: a\nstandards: [gost-8.602, iso-9770]\nunits: {density: g/cm3}\n"
        "operations: {table_expansion: , compressibility_factor: , density_at: }"
    )

    def stored(op, name, values):
        binding = binding_of(scope, op)
        held = binding.held_in_single({name: values}, [name])
        single = binding.to_calculator(held)[name].astype(np.float32).astype(float)
        np.testing.assert_allclose(binding.units[name].from_calculator(single), held[name], rtol=1e-11)
        np.testing.assert_allclose(held[name], values, rtol=2e-7)
        return single

    edges, ties = np.arange(760.0, 914, 5), np.arange(639.0, 1074, 2)
    assert (stored("table_expansion", "rho", edges) * 1000 >= edges).all()
    assert (stored("compressibility_factor", "rho15", ties) * 1000 >= ties).all()
    assert float(np.float32(10.3)) > 10.3 >= stored("density_at", "p", np.array([10.3]))[0]


BACK = {
    "K": lambda kelvin: kelvin - 273.15,
    "°F": lambda degrees: (degrees - 32) / 1.8,
    "g/cm3": lambda density: density * 1000,
    "lb/ft3": lambda density: density * 0.45359237 / 0.3048**3,
}


@pytest.mark.parametrize(("temperature", "density"), [("K", "g/cm3"), ("°F", "lb/ft3")])
def test_a_calculator_that_converts_back_plainly_stays_on_the_right_side_of_each_step(temperature, density):
    scope = scope_of(
        f"adapter: a\nstandards: [gost-8.602, iso-9770]\nunits: {{t: {temperature}, density: {density}}}\n"
        "operations: {table_expansion: , compressibility_factor: }"
    )
    for op, name, edges in (
        ("table_expansion", "t", np.arange(0.0, 100, 5)),
        ("table_expansion", "rho", np.arange(760.0, 914, 5)),
        ("compressibility_factor", "t", np.arange(-29.875, 90, 0.25)),
        ("compressibility_factor", "rho15", np.arange(639.0, 1074, 2)),
    ):
        back = BACK[temperature if name == "t" else density](binding_of(scope, op).to_calculator({name: edges})[name])
        assert (np.abs(back) >= np.abs(edges)).all()
        np.testing.assert_allclose(back, edges, atol=1e-9)

"""Discovery in the four kinds: what each finds, and that the calls it writes give the right numbers."""

from pkgutil import resolve_name

import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance import check
from conformance.adapters.candidates import Connection, Looking
from conformance.adapters.javascript import source
from conformance.adapters.kinds import built_in_kinds
from tests.adapters.calls.subjects_built import HEADS
from tests.support import oilcert

INPUTS = {"rho15": "rho15", "t": "t", "temperature": "t", "p": "p", "pressure": "p"}
CALLS = {
    "assembly": [
        "Oil.Calc.Density(product, rho15, t, p)",
        "Oil.Calc.Density(product, (float)rho15, (float)t, (float)p)",
        "Oil.Settings.Product = product; Oil.Calc.TryFactors(rho15, t, p, out _, out result) == true",
        "Oil.Settings.Product = product; Oil.Calc.Correct(ref rho15, t, p); rho15",
        "Oil.Settings.Product = product; Oil.Calc.Pair(rho15, t).ctl",
        "Oil.Settings.Product = product; it = new Oil.Sample(rho15, t); it.Pressure = p; it.Density",
    ],
    "jar": [
        "oil.Oil.density(product, rho15, t, p)",
        "oil.Oil.product = product; oil.Oil.factors(rho15, t, p).ctpl()",
        'oil.Oil.product = product; oil.Oil.named(rho15, t)["ctl"]',
        "oil.Oil.product = product; it = new oil.Oil.Sample(rho15, t); it.setPressure(p); it.getDensity()",
        "product.beta15(rho15)",
    ],
    "es": [
        "density(rho15, t, p, product)",
        "module.setProduct(product); factors({rho15 = rho15, temperature = t, pressure = p}).ctpl",
        "module.setProduct(product); pair(rho15, t)[0]",
        "module.setProduct(product); it = new Sample(rho15, t); it.pressure = p; it.density",
    ],
    "python": [
        "density(rho15, t, p, kind = product)",
        "module.PRODUCT = product; factors(rho15, t, p).ctpl",
        "module.PRODUCT = product; named({rho15 = rho15, temperature = t}).ctl",
        "module.PRODUCT = product; exact((decimal)rho15)",
        "module.PRODUCT = product; it = Sample(rho15, t); it.pressure = p; it.ctpl()",
    ],
}


def written_calls(findings):
    """For every output, with the inputs wired by their names and the first switch set."""
    for candidate in findings.candidates:
        inputs = {slot.key: INPUTS[slot.name.lower()] for slot in candidate.inputs if slot.name.lower() in INPUTS}
        switches = sorted((slot for slot in candidate.inputs if slot.choices), key=lambda slot: not slot.key.isdigit())
        constants = {slot.key: "product" for slot in switches[:1]}
        for output in candidate.outputs:
            wired = Connection(candidate=candidate, op="", result=output.key, inputs=inputs, constants=constants)
            yield findings.entry(wired)["call"]


@pytest.mark.slow
@pytest.mark.parametrize("form", CALLS)
def test_each_way_of_calling_is_found_and_only_a_script_is_run(subjects, form):
    """The subjects of .NET and Java have a class whose initializer ends the process."""
    said = []
    discover = resolve_name(built_in_kinds()[HEADS[form]["adapter"]].discover)
    findings = discover(subjects.file(form), Looking(folder=subjects.folder(form), announce=said.append))
    assert findings.head == {"file": HEADS[form]["file"]}
    assert set(CALLS[form]) - set(written_calls(findings)) == set()
    assert len(said) == (form == "es")
    density = next(item for item in findings.candidates if item.name.lower() == "density")
    slots = {slot.name: slot for slot in density.inputs}
    assert [choice.name.lower() for choice in (slots.get("kind") or slots["product"]).choices] == ["fuel", "crude"]
    assert slots["p"].about == ("" if form == "jar" else "Gauge pressure, MPa.")
    outside = [item.what.lower() for item in findings.left_out if "files" in item.why.en]
    assert ["save" in what or "moody" in what for what in outside] == [True]


@pytest.mark.slow
@pytest.mark.parametrize("form", CALLS)
def test_the_written_manifest_conforms_in_two_copies(subjects, form, tmp_path):
    flags = ("--standard", "gost-8.602", "--only", "getDensity" if form == "jar" else "Sample", "--op", "density_at")
    assert oilcert("init", "--from", subjects.file(form), *flags).exit_code == 0
    [manifest] = tmp_path.glob("*.yaml")
    assert check(manifest, level="quick", jobs=2).verdict == "conforms"


@given(
    st.lists(st.sampled_from([*"(){}[],;=.'`\"\n/* ", "=>", "return ", "f", "new ", "class ", "this."])).map("".join)
)
def test_any_text_of_a_script_can_be_looked_at(text):
    text = source.without_comments(text)
    assert all(output.access[:1] in ("", ".", "[") for output in source.returns(text, f"function f{text}"))
    assert isinstance(source.constructor_of(f"class {text}"), str)

"""The four kinds on really built files."""

import re
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from conformance import OilcertError, check
from conformance.data.answers import Status, text_of
from conformance.runner.asker import Asker
from conformance.standards import find_operation
from tests import oracle
from tests.adapters.calls.ways import STANDARDS, WAYS
from tests.adapters.manifest_support import ask
from tests.support import oilcert

pytestmark = pytest.mark.slow

CASE = {"rho15": 812.5, "t": 71.25, "p": 6.5}
LOADED = {
    "assembly": {"Oil.dll", "Physics.dll"},
    "program": {"Tool.exe", "Physics.dll"},
    "jar": {"oil.jar"},
    "classes": {
        f"{name}.class" for name in ("Oil", "Oil$Product", "Oil$Sample", "Oil$State", "Oil$Factors", "Physics")
    },
    "commonjs": {"common.js", "physics.cjs"},
    "es": {"oil.mjs", "physics.mjs"},
    "script": {"oil.js", "physics.js"},
    "python": {"oil.py", "physics.py"},
}
MOODY = {"assembly": "Odd.Moody", "jar": "Oil.moody", "es": "moody", "python": "moody"}


def errors_of_each_way(subjects, form, wrong):
    """Relative to the oracle, by operation; and the names of the files that were loaded."""
    calls, product = WAYS[form]
    errors = {}
    adapter = subjects.adapter(form, calls, wrong=wrong, standards=list(STANDARDS), constants={"product": product})
    with closing(adapter):
        adapter.describe()
        asker = Asker([adapter], 5)
        for key in calls:
            operation = find_operation(*key.split("/"))
            inputs = {name: CASE[name] for name in operation.input_names}
            block = asker.ask(asker.add(operation, {name: np.array([value]) for name, value in inputs.items()}))
            errors[key] = abs(block.values[0] / float(oracle.compute(*key.split("/"), **inputs)) - 1)
        return errors, {file.name for file in adapter.loaded_files()}


@pytest.mark.parametrize("form", WAYS)
def test_each_way_of_calling_gives_the_codes_own_answer_and_names_the_files_that_ran(subjects, form):
    errors, loaded = errors_of_each_way(subjects, form, wrong=False)
    assert [key for key, error in errors.items() if not error < 2e-7] == []
    assert loaded == LOADED[form]
    errors, _ = errors_of_each_way(subjects, form, wrong=True)
    assert [key for key, error in errors.items() if not 1e-3 < error < 0.1] == []


@pytest.mark.parametrize("form", MOODY)
def test_a_wrong_build_fails(subjects, form):
    calls, product = WAYS[form]
    keys = {"operations": calls["gost-8.602/density_at"], "constants": {"product": product}}
    assert check(subjects.manifest(form, **keys, wrong=True), level="quick").verdict == "fails"


@pytest.mark.parametrize("form", MOODY)
def test_noise_an_exception_a_crash_and_a_hang_each_cost_their_own_case(subjects, form):
    adapter = subjects.adapter(form, f"{MOODY[form]}(rho15, t, p)", units={"density": "g/cm³"})
    block, transcript = ask(adapter, {"rho15": [850] * 7, "t": [0, 1, 4, 2, 0, 3, 0], "p": [0] * 7}, timeout=0.5)
    answered, error = Status.ANSWERED, Status.ERROR
    assert block.status.tolist() == [answered, error, error, Status.CRASH, answered, Status.TIMEOUT, answered]
    assert block.values[[0, 4, 6]] == pytest.approx(850)
    assert "слишком холодно" in text_of(block.messages[1]).en
    assert transcript[:2] == [f"→ {MOODY[form]}(rho15, t, p)  [rho15=0.85, t=0, p=0]", "← 0.85"]
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("form", "call", "words"),
    [
        ("assembly", "Oil.Calk.Density(rho15, t, p)", 'Did you mean "Oil.Calc"?'),
        ("assembly", "Calc.Densty(rho15, t, p)", 'Did you mean "Density"?'),
        ("assembly", "Calc.Density('Crud', rho15, t, p)", 'Oil.Product has no value "Crud". Did you mean "Crude"?'),
        ("assembly", "Calc.Fill(rho15, t, p)", "do not fit: Oil.Calc.Fill(ref State state)"),
        ("assembly", "Odd.Either(rho15, t); p", "fit these alike"),
        ("assembly", "Calc.TryFactors(rho15, t, p, out a, out _)", 'the variable "a" is set but never used'),
        ("assembly", "new Sample(rho15, t) { Pressure = p }", "gives Sample, not a number"),
        ("jar", "Sample.setPressure(p); Oil.single(rho15); t", "belongs to an object"),
        ("jar", "Oil.density(rho15, t, p, out result)", '"out" is for .NET alone'),
        ("es", "densty(rho15, t, p)", 'there is no "densty" here; there is: '),
        ("es", "density(rho15, t, p, Product.CRUD)", 'there is no "CRUD" here; there is: FUEL, CRUDE'),
        ("es", "factors({rho15, temperature = t, presure = p}).ctl", 'Did you mean "pressure"?'),
        ("es", "factors({rho15, temperature = t, pressure = p})", "end it with one of: ctl, ctpl"),
        ("python", "density(rho15, t, pressure=p)", "cannot take these arguments"),
        ("python", "density(rho15, t, p, kind=Prodct.CRUDE)", 'there is no "Prodct"'),
        ("python", "it = Sample(rho15, t); it.Pressure = p; it.density", 'Did you mean "pressure"?'),
        ("python", "PRODUCT = 'crude'; factors(rho15, t, p).ctl", "a global is set as module.PRODUCT"),
        ("python", "factors(rho15, t).ctl", 'the input "p" of density_at is not passed'),
    ],
)
def test_a_mistake_in_a_call_is_an_error_at_its_line_and_no_verdict(subjects, form, call, words):
    with pytest.raises(OilcertError, match=r"\.yaml, line 6: ") as raised:
        ask(subjects.adapter(form, call), {name: [value] for name, value in CASE.items()})
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("form", "call"), [("assembly", "Calc.Exact(rho15, t, p)"), ("script", "density(rho15, t, p)")]
)
def test_a_missing_dependency_is_no_verdict(subjects, form, call, tmp_path):
    alone = tmp_path / subjects.file(form).name
    alone.write_bytes(subjects.file(form).read_bytes())
    ran = oilcert("run", subjects.manifest(form, call, file=str(alone), dependencies=[]), "--format", "junit")
    assert ran.exit_code not in (0, 1)
    assert re.search(r'(Physics|cpl).*list it under "dependencies"', " ".join(ran.output.split()))


def test_a_failed_check_fails_its_case_and_setup_holds_for_all(subjects):
    call = "Calc.TryFactors(rho15, t, p, out _, out result) == true"
    adapter = subjects.adapter("assembly", {"ctpl": call}, setup=["Settings.Product = 'Crude'"])
    block, _ = ask(adapter, {"rho15": [850, 400], "t": [40, 40], "p": [0, 0]}, "ctpl")
    assert block.values[0] == pytest.approx(float(oracle.compute("gost-8.610", "ctl", rho15=850, t=40)))
    assert text_of(block.messages[1]).en == f"{call} does not hold: it gave False"


@pytest.mark.parametrize(("call", "held"), [("Odd.Whole(rho15, t, p)", 851), ("t; p; (float)rho15", np.float32(850.6))])
def test_a_narrow_parameter_is_judged_on_what_it_holds(subjects, call, held):
    block, _ = ask(subjects.adapter("assembly", call), {"rho15": [850.6], "t": [20], "p": [0]})
    assert block.inputs["rho15"].tolist() == block.values.tolist() == [held]


def test_a_probe_that_a_decimal_cannot_hold_is_not_the_calculators_refusal(subjects):
    block, _ = ask(subjects.adapter("assembly", "Calc.Exact(rho15, t, p)"), {"rho15": [np.nan], "t": [20], "p": [0]})
    assert block.status.tolist() == [Status.UNANSWERED]


def test_a_selecting_input_is_passed_as_its_code(subjects):
    entry = {"call": "Odd.Glass(reading, t, t_cal)", "codes": {"t_cal": {15: "Crude", 20: "Product.Fuel"}}}
    adapter = subjects.adapter("assembly", {"hydrometer_density": entry})
    block, _ = ask(adapter, {"reading": [850] * 2, "t": [20] * 2, "t_cal": [20, 15]}, "hydrometer_density")
    assert block.values.tolist() == [0, 1]


@pytest.mark.parametrize(("form", "words"), [("assembly", "mono-project"), ("jar", "adoptium"), ("es", "nodejs.org")])
def test_a_missing_runtime_is_named_with_where_to_get_it(subjects, form, words, monkeypatch):
    manifest = subjects.manifest(form, "f(rho15, t, p)")
    for name in ("JAVA_HOME", "DOTNET_ROOT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(manifest.parent))
    with pytest.raises(OilcertError, match=words):
        check(manifest)


@pytest.mark.parametrize(
    ("form", "file", "words"),
    [("assembly", "Oil.cs", "no .NET assembly"), ("jar", "Oil.java", "is no jar"), ("es", "Oil.cs", "SyntaxError")],
)
def test_a_file_of_another_kind_is_refused(subjects, form, file, words):
    with pytest.raises(OilcertError, match=f"line 2: .*{words}"):
        check(subjects.manifest(form, "f(rho15, t, p)", file=file))


def test_a_call_fills_in_a_scripts_form(subjects, tmp_path):
    (tmp_path / "page.js").write_text(
        "// Плотность\nconst $ = (id) => document.getElementById(id);\n$('go').addEventListener('click', go);\n"
        "function go() { $('out').innerText = (+$('rho').value + +$('t').value).toFixed(2).replace('.', ','); }",
        encoding="cp1251",
    )
    keys = {"file": str(tmp_path / "page.js"), "ranges": {"p": [0, 0]}}
    call, case = "it = $('rho'); it.value = rho15; {}go(); $('out').innerText", {"rho15": [850], "t": [0.5], "p": [0]}
    block, _ = ask(subjects.adapter("script", call.format("$('t').value = t; "), **keys), case)
    assert block.values.tolist() == [850.5]
    with pytest.raises(OilcertError, match='reads "t" from its page'):
        ask(subjects.adapter("script", call.format("t; "), **keys), case)

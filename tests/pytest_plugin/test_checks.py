import os
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.gate.releases import LOW, release, write
from tests.support import EXAMPLES, ROOT, SAMPLES

KNOWN = f"0.05 * ({LOW})"
COUNTED = """\
open("starts", "a").write("x")
def density_20_to_15(rho20):
    open("asked", "w").close()
    return rho20
"""
ONLY_OURS = ["--disable-plugin-autoload", "-p", "conformance.pytest_plugin", "-p", "no:cacheprovider"]
# At its end it collects the garbage of this whole process five times.
ONLY_OURS += ["-p", "no:unraisableexception"]


def module(arguments, name="test_density"):
    write("pytest.ini", "[pytest]")
    write("tests/test_oil.py", f"from conformance.pytest_plugin import checks\n{name} = checks({arguments})\n")


def outcomes():
    cases = ElementTree.parse("junit.xml").iter("testcase")
    return {
        case.get("name").partition("[")[2][:-1]: next(
            (f"{child.tag}: {child.text or child.get('message')}" for child in case if child.tag != "properties"), "ok"
        )
        for case in cases
    }


def inside(*flags):
    """pytest in this process, so that it is quick and its coverage counts."""
    before = set(sys.modules)
    try:
        return pytest.main([*ONLY_OURS, "--import-mode=importlib", "--junitxml=junit.xml", "--capture=no", *flags])
    finally:
        for name in set(sys.modules) - before:
            if "test_oil" in name:
                del sys.modules[name]


def outside(*flags, **options):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTEST_", "COV_"))}
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *flags]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False, **options)


def test_each_check_is_an_item_with_its_case_and_diagnosis():
    release(top=COUNTED)
    module('"thermo.py", level="quick"', name="density")
    assert inside() == 1
    found = outcomes()
    assert found["gost-8.599/celsius"] == "ok"
    for words in ("failure", "Inputs: rho20", "Expected", "Diagnosis"):
        assert words in found["gost-8.599/density_20_to_15"]


def test_k_runs_only_what_it_selects():
    release(top=COUNTED)
    module('"thermo.py", level="quick"')
    assert inside("-k", "celsius") == 0
    assert not Path("asked").exists()


def test_k_asks_no_operation_of_one_standard_for_the_sake_of_another():
    source = """\
STANDARDS = ["gost-8.602", "gost-8.610"]
def expansion(rho15, t, standard): open(standard + " expansion", "w").close()
def compressibility(rho15, t, standard): open(standard + " compressibility", "w").close()
"""
    write("two.py", source)
    module('"two", level="quick"')
    assert inside("-k", "602/expansion or 610/compressibility") == 1
    assert sorted(path.name for path in Path().glob("gost*")) == ["gost-8.602 expansion", "gost-8.610 compressibility"]


def test_inconclusive_is_never_green():
    release("round((t_f - 32) / 1.8) - (t_f - 32) / 1.8", "RESOLUTION = {'celsius': 1}")
    module('"thermo.py", level="quick"')
    assert inside() == 1
    assert "inconclusive" in outcomes()["gost-8.599/celsius"]


def test_an_identity_mismatch_fails_a_check_that_passes():
    release()
    write("details.yaml", "software:\n  name: Another\n")
    module('"thermo.py", level="quick", details="details.yaml"')
    assert inside() == 1
    assert "Another" in outcomes()["gost-8.599/celsius"]


def test_settings_apply_and_a_deviation_is_shown(capsys):
    release("0.03")
    write("oilcert.toml", 'target = "thermo.py"\nlevel = "quick"\nseed = "fresh"\n[tolerances]\ncelsius = 0.05')
    module("")
    assert inside() == 0
    shown = capsys.readouterr().out
    for words in ("oilcert: Settings: oilcert.toml", "oilcert: Deviation from the standard", "oilcert: Seed: "):
        assert words in shown
    module('tolerances={"celsius": 0.02}')
    assert inside() == 1


@pytest.mark.parametrize(
    ("error", "status", "words"), [(KNOWN, 0, "skipped: known"), ("0", 0, "ok"), ("0.05", 1, "failure: NEW")]
)
def test_a_baseline_turns_known_failures_into_xfail(error, status, words):
    release(error)
    module(f'"thermo.py", level="quick", baseline={str(SAMPLES / "baseline-1.json")!r}')
    assert inside() == status
    assert outcomes()["gost-8.599/celsius"].startswith(words)


def test_an_operation_dropped_since_the_baseline_fails():
    release(top=COUNTED)
    module(f'"thermo.py", level="quick", ops="density_20_to_15", baseline={str(SAMPLES / "baseline-1.json")!r}')
    assert inside("-k", "celsius") == 1
    assert "no longer tested" in outcomes()["gost-8.599/celsius"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ('"missing.py"', "There is no file"),
        ("", "Name a calculator"),
        ('"thermo.py", levl="quick"', 'Did you mean "level"?'),
        ('"thermo.py", jobs="many"', "jobs"),
    ],
)
def test_a_wrong_call_is_one_failing_item(arguments, words):
    release()
    module(arguments)
    assert inside() == 1
    assert words in outcomes()["start"]


def test_a_run_that_cannot_be_made_fails_its_items():
    release()
    module('"thermo.py", identify="missing.bin"')
    assert inside() == 1
    assert "Cannot identify" in outcomes()["gost-8.599/celsius"]


def test_an_adapter_object_is_started_once_and_closed_last():
    source = """\
from conformance import Adapter, Description
from conformance.pytest_plugin import checks

class Device(Adapter):
    def __init__(self): self.port = open("port", "w")
    def close(self): self.port.write("closed"); self.port.close()
    def describe(self):
        self.port.write("started ")
        return Description(supports={"gost-8.599": ["celsius"]})
    def calculate(self, standard, op, inputs):
        self.port.flush()
        return (inputs["t_f"] - 32) / 1.8

test_device = checks(Device(), level="quick")
"""
    write("test_oil.py", source)
    assert inside() == 0
    assert Path("port").read_text(encoding="utf-8") == "started closed"


def test_xdist_workers_share_one_run():
    release(top=COUNTED)
    module('"thermo.py", level="quick"')
    ran = outside("-n", "2", "--junitxml=junit.xml")
    assert "1 failed, 1 passed" in ran.stdout
    assert "oilcert: Quick level" in ran.stdout
    # Each worker starts it to collect, and one of them to run.
    assert Path("starts").read_text(encoding="utf-8") == "xxx"


def test_pdb_stops_where_the_case_and_a_live_calculator_are_at_hand():
    release("0.05")
    module('__import__("thermo"), level="quick"')
    ran = outside("--pdb", input="p 'error', round(case.error, 2), check.op\nquit\n")
    assert "('error', 0.05, 'celsius')" in ran.stdout


def test_an_unrelated_run_imports_nothing_and_keeps_its_own_conformance_package():
    test = """\
import sys
def test_light():
    assert not {"numpy", "msgspec", "click"} & sys.modules.keys()
def test_own_package():
    from conformance import OWN
"""
    write("test_other.py", test)
    write("conformance/__init__.py", "OWN = True")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    ran = outside("--disable-plugin-autoload", "-p", project["entry-points"]["pytest11"]["oilcert"])
    assert "2 passed" in ran.stdout, ran.stdout + ran.stderr


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def test_it():\n    checks('thermo.py')", "inside one it checks nothing"),
        ("def helper():\n    return checks('thermo.py')\ndef test_it():\n    assert helper()", "inside one"),
        ("checks('thermo.py')\ndef test_other(): pass", "checks(...) of line 2 would check nothing"),
        ("test_it = checks('thermo.py')\ndef test_it(): pass", "checks(...) of line 2 would check nothing"),
        ("test_all = [checks('thermo.py')]\ndef test_other(): pass", "would check nothing"),
        ("class Suite:\n    test_it = checks('thermo.py')\ndef test_other(): pass", "would check nothing"),
    ],
)
def test_checks_that_would_check_nothing_are_not_green(source, words, capsys):
    write("test_oil.py", f"from conformance.pytest_plugin import checks\n{source}")
    assert inside() == 1
    assert words in capsys.readouterr().out


def test_a_misspelt_function_warns_and_a_looser_limit_is_called_the_programmes(capsys):
    release("0.03", top="def api_gravty(rho20): pass")
    module('"thermo.py", level="quick", tolerances={"celsius": 0.05}')
    assert inside("-W", "error::pytest.PytestWarning") == 0
    shown = capsys.readouterr().out
    assert 'PytestWarning: The function "api_gravty" is no operation' in shown
    assert "meets the programme's limits" in shown
    assert "The standard's own limits are not met" in shown


def test_the_example_passes():
    assert inside(str(EXAMPLES / "pytest"), "-k", "density_at") == 0
    assert outcomes() == {"gost-8.602/density_at": "ok"}

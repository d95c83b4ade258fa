import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.gate.releases import HIGH, LOW, release, write
from tests.support import SAMPLES, oilcert

KNOWN = f"0.05 * ({LOW})"
SAMPLE = SAMPLES / "baseline-1.json"


def run(error, *flags):
    return oilcert("run", release(error), "--level", "quick", "--format", "junit,md", *flags)


def junit(folder):
    root = ElementTree.parse(Path(folder, "junit.xml")).getroot()
    cases = {case.get("name"): [child.tag for child in case] for case in root.iter("testcase")}
    return root, cases


@pytest.mark.parametrize("baseline", ["old", "old/results.json", "copy.json"])
def test_results_serve_as_a_baseline_and_the_verdict_stays(baseline):
    assert run(KNOWN, "--out", "old").exit_code == 1
    shutil.copy("old/results.json", "copy.json")
    ran = run(KNOWN, "--baseline", baseline, "--out", "new")
    assert ran.exit_code == 0
    assert "FAILS" in ran.output
    assert "GATE PASSED" in ran.output
    assert json.loads(Path("new/results.json").read_bytes())["verdict"] == "fails"


def test_the_reports_show_a_gate_passed_on_known_failures():
    assert run(KNOWN, "--baseline", SAMPLE, "--out", "new").exit_code == 0
    root, cases = junit("new")
    assert (root.get("tests"), root.get("failures"), root[0].get("skipped")) == ("2", "0", "1")
    assert "skipped" in cases["celsius"]
    assert "Expected" in root.find(".//skipped").text
    assert "known failures" in root.find(".//property[@name='gate']").get("value")
    summary = Path("new/report.md").read_text(encoding="utf-8")
    assert summary.startswith("**GATE PASSED")
    assert "| known | gost-8.599/celsius |" in summary
    assert "FAILS" in summary
    assert oilcert("verify", "new").exit_code == 0


def test_a_stopped_gate_is_red_in_junit_even_if_the_verdict_is_conforms():
    narrowed = release(KNOWN, "RANGES = {'t_f': (70, 212)}")
    ran = oilcert("run", narrowed, "--level=quick", "--baseline", SAMPLE, "--format=junit,md", "--out=new", "--lang=ru")
    assert ran.exit_code == 1
    assert "КОНТРОЛЬ НЕ ПРОЙДЕН" in ran.output
    root, cases = junit("new")
    assert (root.get("failures"), cases["gate"]) == ("1", ["failure"])


def test_a_fix_is_announced_and_the_refreshed_baseline_keeps_it():
    shutil.copy(SAMPLE, "b.json")
    ran = run("0", "--baseline", "b.json")
    assert ran.exit_code == 0
    assert "fixed: gost-8.599/celsius" in ran.output
    assert "run again with --update-baseline" in ran.output
    assert run("0", "--baseline", "b.json", "--update-baseline").exit_code == 0
    assert run(KNOWN, "--baseline", "b.json").exit_code == 1


def test_refreshing_says_what_it_accepts():
    shutil.copy(SAMPLES / "baseline-2.json", "b.json")
    ran = run(f"0.05 * ({HIGH})", "--baseline", "b.json", "--update-baseline")
    assert ran.exit_code == 0
    assert "NEW: gost-8.599/celsius" in ran.output


def test_each_baseline_gates_on_its_own_plan_and_an_old_one_names_the_stronger():
    def gated(baseline):
        ran = run(KNOWN, "--baseline", baseline, "--out", "out")
        suite = json.loads(Path("out/results.json").read_bytes())["suite"]
        return ran.exit_code, suite["plan_version"], "A stronger one exists" in ran.output

    assert gated(SAMPLES / "baseline-2.json") == (0, 2, False)
    shutil.copy(SAMPLE, "b.json")
    assert gated("b.json") == (0, 1, True)
    assert run(KNOWN, "--baseline", "b.json", "--update-baseline").exit_code == 0
    assert gated("b.json") == (0, 2, False)
    write("b.json", Path("b.json").read_text(encoding="utf-8").replace('"plan_version": 2', '"plan_version": 9'))
    assert "upgrade oilcert" in run(KNOWN, "--baseline", "b.json").output


def test_a_known_crash_passes_but_not_in_place_of_an_error():
    crash, error = "os._exit(9) if t_f == 212 else 0", "1 / (t_f != 212) - 1"
    run(crash, "--baseline", "crash.json", "--update-baseline")
    run(error, "--baseline", "error.json", "--update-baseline")
    assert run(crash, "--baseline", "crash.json").exit_code == 0
    ran = run(crash, "--baseline", "error.json")
    assert ran.exit_code == 1
    assert "crashes or hangs" in ran.output


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--baseline", SAMPLE, "--level", "standard"], "Run with --level quick --seed 0"),
        (["--baseline", SAMPLE, "--seed", "fresh"], "different cases"),
        (["--baseline", "missing.json"], "add --update-baseline"),
        (["--baseline", "out/results.json", "--out", "out"], "would overwrite its baseline"),
        (["--baseline", "thermo.py"], "is not a baseline"),
        (["--update-baseline"], "needs the file's name"),
        (["--update-baseline", "--baseline", "b.json", "--seed", "fresh"], "--seed fresh"),
        (["--update-baseline", "--baseline", "thermo.py"], "is not a baseline"),
        (["--update-baseline", "--baseline", "out/results.json"], "stays as it is"),
        (["--update-baseline", "--baseline", "."], "stays as it is"),
        (["--smoke", "--baseline", SAMPLE], "no use for a baseline"),
    ],
)
def test_a_wrong_call_is_refused_before_the_run(flags, words):
    ran = run(KNOWN, *flags)
    assert ran.exit_code == 2
    assert words in ran.output
    assert [path.name for path in Path().iterdir()] == ["thermo.py"]
    assert "def celsius" in Path("thermo.py").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 3', "Upgrade"),
        ('"kind": "baseline",', "", "neither"),
        ("celsius", "kelvin", "no operation"),
        ('"fail"', '"pass"', "known"),
        ('"failed_cases": "eN', '"failed_cases": "aa', "damaged"),
        ('"tolerance"', '"tolerence"', "tolerence"),
        ('  "seed"', '<<<<<<< HEAD\n  "seed"', "b.json"),
    ],
)
def test_a_damaged_baseline_is_refused(old, new, words):
    write("b.json", SAMPLE.read_text(encoding="utf-8").replace(old, new))
    ran = run(KNOWN, "--baseline", "b.json")
    assert ran.exit_code == 2
    assert words in ran.output


def test_a_baseline_that_a_merge_broke_can_be_refreshed():
    write("b.json", SAMPLE.read_text(encoding="utf-8").replace('  "seed"', '<<<<<<< HEAD\n  "seed"'))
    assert run(KNOWN, "--baseline", "b.json", "--update-baseline").exit_code == 0
    assert json.loads(Path("b.json").read_bytes())["checks"]["gost-8.599/celsius"]["verdict"] == "fail"


def test_an_incomplete_run_is_no_baseline():
    write("details.yaml", "software:\n  name: Another\n")
    ran = run(KNOWN, "--details", "details.yaml", "--baseline", "b.json", "--update-baseline", "--out", "old")
    assert ran.exit_code == 3
    assert not Path("b.json").exists()
    assert "cannot be a baseline" in run(KNOWN, "--baseline", "old").output


def log(*rows):
    lines = [f"gost-8.599,celsius,{t_f},{value}" for t_f, value in rows]
    return write("log.csv", "\n".join(["standard,op,t_f,value", *lines, ""]))


def test_a_log_is_compared_only_with_the_same_rows():
    rows = [(32, 0), (50, 10.05), (212, 100)]
    assert oilcert("run", log(*rows), "--baseline", "b.json", "--update-baseline").exit_code == 0
    assert oilcert("run", log(*rows), "--baseline", "b.json").exit_code == 0
    for changed, flags, words in (
        ([(32, 0), (68, 20.05), (212, 100)], [], "NOT COMPARABLE"),
        ([(32, 0), (212, 100)], [], "2 rows are judged, were 3"),
        (rows, ["--input-resolution", "t_f=1"], "limits are widened"),
    ):
        ran = oilcert("run", log(*changed), "--baseline", "b.json", *flags)
        assert ran.exit_code == 1
        assert words in ran.output
    ran = run("0", "--baseline", "b.json")
    assert ran.exit_code == 2
    assert "the same sheet, log or calculator" in ran.output

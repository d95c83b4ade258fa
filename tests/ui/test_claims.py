"""What a user does on the page, or to its folder, never gives a cleaner verdict than the run earned."""

import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from msgspec.structs import replace

from conformance.discovery import Setting, changed
from conformance.evidence.digests import read_manifest, write_manifest
from conformance.text import Text
from conformance.ui import registers
from tests.discovery.support import Found
from tests.support import EXAMPLES

BAR_AS_MPA = b"""\
import math

def density_at(rho15, t, pressureMPa):
    growth = 613.97226 / rho15**2 * (t - 15)
    gamma = 1e-4 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
    return rho15 * math.exp(-growth * (1 + 0.8 * growth)) / (1 - gamma * pressureMPa)

def expansion_15(rho15):
    return 700 / rho15**2
"""


@pytest.mark.slow
def test_overruling_a_stated_unit_and_taking_out_a_fault_are_reservations(visitor):
    wiring = visitor.upload(**{"oil.py": BAR_AS_MPA}).press().url
    assert (visitor.words("changes-0"), visitor.words("changes-1")) == ("", "")
    describing = visitor.press().url
    visitor.open(wiring).press("try=0", {"0.unit.p": "bar", "1.use": []})
    assert "Agrees" in visitor.words("trial-0")
    assert "pressureMPa ← P (bar)" in visitor.words("changes-0")
    assert "left out" in visitor.words("changes-1")
    assert "not in force" in visitor.open(describing).press().words("problem")
    results = visitor.open(wiring).press().press(fields={"level": "quick"}).results
    said = {note.code: note.text.en for note in results.caveats}
    assert results.verdict == "conforms"
    assert said["overruled"].endswith("pressureMPa ← P (bar).")
    assert said["untested-differs"].endswith("expansion_15(rho15).")
    assert "can hide a fault" in visitor.words("verdict")


def density_at(rho15, t, p, is_crude: bool):
    return rho15 - t + p


def density_to_15(rho, t, pressure_bar):
    return rho + t - pressure_bar


@pytest.mark.parametrize(
    ("function", "change", "overruled"),
    [
        (density_at, {}, []),
        (density_at, {"units": {"p": "bar"}}, []),
        (density_at, {"inputs": {"rho15": "rho15", "t": "p", "p": "t"}}, ["p ← t (°C)", "t ← P (MPa)"]),
        (density_at, {"constants": {"is_crude": {"gost-8.602": Setting("false")}}}, ["is_crude = false"]),
        (density_to_15, {"units": {"p": "bar abs"}}, []),
        (density_to_15, {"units": {}}, ["pressure_bar ← P (MPa)"]),
    ],
)
def test_only_what_the_file_states_can_be_overruled(monkeypatch, function, change, overruled):
    found = Found(monkeypatch, function, standards=("gost-8.602",))
    [wired] = found.wiring.operations
    assert changed(found.source, found.wiring, [replace(wired, **change)]).overruled == overruled


@pytest.mark.slow
def test_changed_evidence_is_not_shown_as_signed_and_changed_results_give_no_verdict(visitor):
    verdict = visitor.upload(EXAMPLES / "log" / "plain.csv").press().press().press().press("sign").url
    evidence = Path(visitor.part("evidence").text)
    assert (visitor.has("signed"), visitor.has("altered")) == (True, False)
    shutil.copyfile(EXAMPLES / "README.md", evidence / "report.html")
    assert "report.html has changed" in visitor.open(verdict).words("altered")
    assert not visitor.has("signed")
    results = evidence / "results.json"
    results.write_bytes(results.read_bytes() + b" ")
    assert not visitor.open(verdict).has("verdict")
    assert "does not hold" in visitor.words("account")
    assert "results are changed" in visitor.go("/runs").words()


@pytest.mark.slow
def test_a_stated_order_is_not_overruled_by_wiring_the_same_function_again(visitor):
    visitor.upload(**{"oil.py": BAR_AS_MPA}).press().press("do=add", {"add.candidate": 0, "add.op": "density_at"})
    assert "already" in visitor.errors["add.candidate"]
    assert not visitor.has("card-2")


@pytest.mark.slow
def test_a_verdict_and_its_findings_stay_with_the_file_that_earned_them(visitor):
    journal = (EXAMPLES / "log" / "plain.csv").read_bytes()
    files = visitor.upload(**{"first.csv": journal, "second.csv": journal}).url
    found = {"customer": "C", "documentation": "complete", "software.significant_part": "all of it"}
    verdict = visitor.press().press().press(fields=found).url
    visitor.open(files).press(fields={"main": "second.csv"}).press()
    assert [name for name in found if visitor.part(f"f-{name}").value] == ["customer"]
    assert "second.csv" not in visitor.open(verdict).words()
    assert "first.csv" in visitor.go("/runs").words()
    assert "second.csv" not in visitor.words()


def test_a_signature_is_checked_before_it_is_shown(visitor):
    verdict = visitor.upload(EXAMPLES / "log" / "plain.csv").press().press().press().press("sign").url
    evidence = Path(visitor.part("evidence").text)
    assert "Who made the folder" not in visitor.press("check").words()
    (visitor.site.work.keys / "laboratory.pub").unlink()
    assert (visitor.open(verdict).has("signed"), visitor.has("stranger")) == (False, True)
    # Whoever changes the results can mend their digest too.
    (evidence / "results.json").write_bytes((evidence / "results.json").read_bytes() + b" ")
    write_manifest(evidence, read_manifest(evidence).sha256)
    assert not visitor.open(verdict).has("verdict")
    assert "results are changed" in visitor.go("/runs").words()


def test_a_device_that_a_dead_process_left_is_named_until_it_is_seen_to(visitor):
    folder = visitor.site.work.tests / "2026-03-01_10-00-00"
    folder.mkdir()
    with ExitStack() as never_ended:
        never_ended.enter_context(registers.kept(folder, Text.verbatim("now 861.3")))
        with registers.kept(folder, Text.verbatim("now a test value")):
            pass
        [named] = visitor.go("/").page.xpath("//form[contains(@class, 'unrestored')]//span/text()")
        assert "now 861.3" in Path(named).read_text(encoding="utf-8")
        assert "test values" not in visitor.press(f"list={Path(named).name}").words()

from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from conformance.selftest import all_specimens, installation, power
from conformance.selftest.plain_successors import CLASSES, R_LUBRICANTS, Group
from conformance.selftest.power import Outcome
from conformance.standards.printed import errata, printed_values
from tests.support import oilcert


@pytest.mark.slow
def test_a_sound_installation_passes():
    result = oilcert("selftest")
    assert result.exit_code == 0
    assert [line.split()[0] for line in result.stdout.splitlines()] == ["ok"] * 13 + ["The"]
    assert "(fuels): the reconstruction gives 24 published figures, some only to 2e-06" in result.stdout
    assert "agrees in 39 operations; no published figure checks fuels or lubricants" in result.stdout
    assert [line for line in result.stdout.splitlines() if "conforms" in line and "11.1" in line] == []


@pytest.mark.slow
def test_a_changed_cell_a_lost_erratum_and_a_blind_runner_are_each_reported(monkeypatch):
    def tampered(standard):
        values = list(printed_values(standard))
        if standard in ("gost-8.599", "api-11.1-fuels"):
            values[0] = replace(values[0], printed="999.99")
        return [value for value in values if value.erratum != "iso-9770/example"]

    monkeypatch.setattr(installation, "printed_values", tampered)
    monkeypatch.setattr(installation, "errata", lambda standard: () if standard == "gost-8.610" else errata(standard))
    monkeypatch.setattr(installation, "check", lambda *_, **__: SimpleNamespace(verdict="conforms"))
    monkeypatch.setitem(CLASSES, R_LUBRICANTS, ([Group(801.3, 0, 0.6287)], 1163.9))
    result = oilcert("selftest")
    assert result.exit_code == 1
    assert "ok      GOST 8.602" in result.stdout
    assert "FAILED  GOST R 8.610" in result.stdout
    assert "FAILED  API MPMS 11.1-2004 (fuels)" in result.stdout
    assert "They differ in r-50.2.076-lubricants/density_at." in result.stdout
    assert "A.1 prints 999.99 and the reference gives" in result.stdout
    assert "The register corrects 0.643 to 0.649" in result.stdout
    assert 'FAILED  The same with K0 = 613.79 fails\n        The verdict is "conforms".' in result.stdout


def only(monkeypatch, *names):
    monkeypatch.setattr(all_specimens, "SPECIMENS", {name: all_specimens.SPECIMENS[name] for name in names})


@pytest.mark.slow
def test_faults_are_caught_and_named_on_all_processors(monkeypatch):
    only(monkeypatch, "api-141.4", "tiny-pressure-dropped", "half-goes-down")
    result = oilcert("selftest", "--faults", "--level", "quick", "--seeds", 2)
    text = " ".join(result.stdout.split())
    assert result.exit_code == 0
    assert "2 faulty calculators; 1 honest ones, each on 2 seeds." in text
    assert "printed tables and examples 1 of 2" in text
    assert "quick 2 of 2 (100 %) 2 of 2 (100 %) 2 of 2 (100 %)" in text
    assert "standard" not in text


def test_a_fault_that_passes_at_standard_fails_the_command(monkeypatch):
    only(monkeypatch, "api-141.4")
    monkeypatch.setattr(power, "attempt_all", lambda planned: [Outcome(trial, []) for trial in planned])
    assert oilcert("selftest", "--faults").exit_code == 1
    assert oilcert("selftest", "--faults", "--level", "quick").exit_code == 0


def test_options_of_the_catalogue_need_it():
    result = oilcert("selftest", "--seeds", 3)
    assert result.exit_code == 2
    assert "Add --faults" in result.stderr

"""The goals: every fault is caught, and no honest calculator is failed."""

import math

import pytest

from conformance.data.identity import Details
from conformance.data.options import Options
from conformance.judge.assess import assess
from conformance.plan import planned_cases
from conformance.runner import explore, shrinking
from conformance.runner import run as runner
from conformance.runner.run import Source, run
from conformance.selftest import power
from conformance.selftest.all_specimens import FAULTS, SPECIMENS
from conformance.selftest.honest import HONEST
from conformance.selftest.power import Outcome, Trial, attempt
from conformance.selftest.specimen import SpecimenAdapter
from conformance.selftest.summary import broken_promises, sheet_shares, summary
from conformance.standards import STANDARDS, take
from tests import oracle
from tests.selftest.shared import plan_of, sheet_of

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _without_repeated_work(monkeypatch):
    """Shrinking only makes a failure that is already found easier to type."""
    monkeypatch.setattr(shrinking, "smallest", lambda limits, holds, seed: tuple(limits))
    monkeypatch.setattr("conformance.plan.plan_cases", plan_of)
    monkeypatch.setattr(power, "sheet_cases", sheet_of)


def identifier(specimen):
    return specimen.id


def undiagnosed(specimen, level, seed=0):
    source = Source(specimen.id, "object", lambda: SpecimenAdapter(specimen))
    return assess(run(source, Options(level=level, seed=seed), Details()))


def sufficient_level(specimen):
    """The successors' plans are slow to make. `oilcert selftest --faults` puts their calculators to every level."""
    return "standard" if STANDARDS[specimen.operations[0].standard].core else "quick"


def checks_until_it_fails(fault):
    """No later case undoes a failure, so the run is cut short: first the plan's beginning, then the plan, then all."""
    for cases in (2000, None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(explore.Explorer, "explore", lambda self: None)
            patch.setattr(SpecimenAdapter, "may_probe", False)
            patch.setattr(
                runner, "planned_cases", lambda *given, cases=cases: take(planned_cases(*given), slice(cases))
            )
            checks = undiagnosed(fault, sufficient_level(fault)).checks
        if all(check.verdict == "fail" for check in checks):
            return checks
    return undiagnosed(fault, "standard").checks


@pytest.mark.parametrize("fault", FAULTS, ids=identifier)
def test_a_fault_fails_each_of_its_operations_at_standard_and_the_oracle_agrees(fault):
    checks = checks_until_it_fails(fault)
    assert [check.verdict for check in checks] == ["fail"] * len(fault.operations)
    for operation, check in zip(fault.operations, checks, strict=True):
        assert check.worst.value is not None or fault.cause in ("region", "iteration"), "it must give a wrong number"
        right = oracle.compute(check.standard, check.op, **check.worst.inputs)
        limit = operation.tolerance * (abs(right) / 100 if operation.relative else 1)
        value = math.inf if check.worst.value is None else check.worst.value
        assert abs(value - right) > limit + (fault.resolution(operation) or 0) / 2, operation.id


@pytest.mark.parametrize("honest", HONEST, ids=identifier)
def test_an_honest_calculator_conforms(honest):
    level = sufficient_level(honest)
    results = undiagnosed(honest, level, seed=HONEST.index(honest) % 2 if level == "standard" else 0)
    assert [(check.id, check.verdict, check.left_out) for check in results.checks] == [
        (operation.id, "pass", 0) for operation in honest.operations
    ]
    assert [each.id for each in results.properties if each.failed] == []
    assert attempt(Trial(honest.id, "sheet")) == Outcome(Trial(honest.id, "sheet"), failed=[])


def test_a_sheet_catches_85_percent_of_the_faults_of_every_operation():
    shares = sheet_shares(attempt(Trial(fault.id, "sheet")) for fault in FAULTS)
    assert len(shares) == 34
    assert {name: share for name, share in shares.items() if share[0] < 0.85 * share[1]} == {}


@pytest.mark.parametrize(("fault", "status"), [("endless-flip", "timeout"), ("crash-in-a-sliver", "crash")])
def test_hangs_and_crashes_reach_the_judge_as_such(fault, status):
    assert status in {case.status for case in undiagnosed(SPECIMENS[fault], "standard").checks[0].worst_cases}


def test_the_print_shows_a_gross_fault_and_neither_a_corner_nor_an_honest_calculator():
    assert attempt(Trial("wrong-direction", "print")).passed == []
    assert attempt(Trial("hot-light-corner", "print")).failed == []
    assert attempt(Trial("plain", "print")).failed == attempt(Trial("narrowed", "print")).failed == []


def test_a_fault_is_named_only_if_every_failing_operation_has_its_cause():
    trial = Trial("stop-at-0.1", "quick")
    assert Outcome(trial, ["a", "b"], causes={"a": "iteration", "b": "iteration"}).is_named
    assert not Outcome(trial, ["a", "b"], causes={"a": "iteration", "b": "unknown"}).is_named
    assert not Outcome(trial, ["a", "b"], causes={"a": "iteration"}).is_named
    assert not Outcome(trial, []).is_named


def test_the_summary_counts_and_lists_every_miss():
    to_15, to_20 = "gost-8.602/density_to_15", "gost-8.602/density_to_20"
    outcomes = [
        Outcome(Trial("stop-at-0.1", "quick"), []),
        Outcome(Trial("stop-at-0.1", "standard"), [to_15], causes={to_15: "region"}),
        Outcome(Trial("stop-at-0.1", "sheet"), [to_20]),
        Outcome(Trial("plain", "standard", 0), []),
        Outcome(Trial("plain", "standard", 1), [], doubts=[to_20]),
    ]
    assert broken_promises(outcomes) == [outcomes[1], outcomes[4]]
    text = " ".join(" ".join(summary(outcomes)).split())
    fault = "stop-at-0.1 (the iteration stops at 0.1 kg/m³)"
    assert "standard 1 of 1 (100 %) 0 of 1 ( 0 %) 1 of 2 ( 50 %)" in text
    assert f"Passed on a sheet: {fault}: density_to_15 Passed at quick: {fault}: density_to_15, density_to_20" in text
    assert f"Passed at standard: {fault}: density_to_20" in text
    assert f"Not named at standard: {fault}: density_to_15 as region, for iteration" in text
    assert "did not conform: plain (the formulas in double precision): density_to_20; standard, seed 1" in text


@pytest.mark.parametrize("fault", [each for each in FAULTS if "-border-" in each.id], ids=identifier)
def test_a_sheet_finds_a_misplaced_border(fault):
    assert attempt(Trial(fault.id, "sheet")).passed == []

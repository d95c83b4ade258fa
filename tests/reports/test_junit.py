from xml.etree import ElementTree

import pytest

from conformance.data.description import Note
from conformance.reports import render
from conformance.text import Text
from tests.reports.support import RUNS, results_of


def suite_of(results):
    return ElementTree.fromstring(render(results, "junit", "en")).find("testsuite")


@pytest.mark.parametrize("run", RUNS)
def test_a_case_for_each_check_and_green_only_if_the_run_conforms(run):
    results = results_of(run)
    suite = suite_of(results)
    assert [f"{case.get('classname')}/{case.get('name')}" for case in suite.iter("testcase")] == [
        check.id for check in results.checks
    ]
    failures, errors = (len(suite.findall(f"testcase/{tag}")) for tag in ("failure", "error"))
    assert [int(suite.get(name)) for name in ("tests", "failures", "errors")] == [len(results.checks), failures, errors]
    assert (failures + errors == 0) == (results.verdict == "conforms")
    assert bool(failures) == (results.verdict == "fails")


def test_a_failure_holds_the_case_and_the_command():
    text = suite_of(results_of("failing")).find("testcase/failure").text
    assert "error 0.0500" in text
    assert text.splitlines()[-1].startswith("oilcert calc gost-8.602 density_at rho15=")


@pytest.mark.parametrize("code", ["identity", "interrupted", "connection-lost", "property", "a-later-reason"])
def test_a_reason_of_the_whole_run_is_an_error_though_every_check_passes(code):
    results = results_of("conforming")
    results.verdict, results.reasons = "inconclusive", [Note(code, Text("Why.", "Причина."))]
    suite = suite_of(results)
    assert suite.get("errors") == "1"
    assert suite.find("testcase/error").attrib == {"type": code, "message": "Why."}


def test_a_run_without_a_check_is_not_green():
    results = results_of("conforming")
    results.checks, results.reasons = [], [Note("no-case", Text("No case.", "Нет точек."))]
    assert suite_of(results).get("errors") == "1"


def test_caveats_and_scope_are_properties():
    properties = [(node.get("name"), node.get("value")) for node in suite_of(results_of("accepted")).iter("property")]
    assert any(name == "caveat" and "--errata accept" in value for name, value in properties)
    assert "GOST 8.602-2010" in dict(properties)["not_tested"]

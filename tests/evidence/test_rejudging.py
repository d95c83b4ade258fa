"""Stored results against the answers judged again."""

import json
import math
import shutil

import numpy as np
import pytest

from conformance import Text, check
from conformance.evidence.verify import verify
from conformance.judge import caveats, departures, notes
from conformance.standards import OPERATIONS, STANDARDS
from tests.calculators import example, live
from tests.evidence.folders import OUT, edit, run
from tests.support import SAMPLES


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evidence") / "run"
    run(out=folder, formats=[])
    return folder


def forged(source, path, value):
    shutil.copytree(source, OUT, ignore=shutil.ignore_patterns("signature.json"))

    def change(documents):
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        target = documents[0]
        for key in parents:
            target = target[key]
        assert target[last] != value
        target[last] = value

    edit("results.json", change)
    return verify(OUT)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("scope.0.not_tested", []),
        ("scope.0.title.en", "GOST 1"),
        ("caveats.0.text.ru", "Всё проверено."),
        ("meets_standard", True),
        ("counts.distinct", 10**6),
        ("calculator.notes", [{"en": "Approved.", "ru": "Одобрено."}]),
        ("checks.0.meaning.en", "Something else"),
        ("checks.0.limit", 1.0),
        ("checks.0.correct_digits", 9),
        ("checks.0.largest.inputs.t", 33.0),
        ("checks.0.worst_cases", []),
        ("checks.0.worst_cases.1.expected", 800.0),
        ("checks.0.error_map.failed", []),
        ("properties.0.max_gap", 0.001),
        ("diagnosis.0.text", "The laboratory is to blame."),
        ("seconds", 12345.0),
    ],
)
def test_whatever_a_report_is_rendered_from_is_compared(made, path, value):
    assert forged(made, path, value).verdict


@pytest.mark.parametrize(("path", "value"), [("scope.1.not_tested", []), ("caveats.0.text.en", "All is well.")])
def test_so_is_evidence_of_the_first_release(path, value):
    assert forged(SAMPLES / "evidence-1", path, value).verdict


def test_another_releases_wording_is_named_as_not_checked():
    found = forged(SAMPLES / "evidence-1", "checks.0.meaning.en", "Worded otherwise")
    assert not found.problems
    assert any("wording" in text.en and "meaning" in text.en for text in found.unchecked)


def test_later_rules_are_not_guessed_at(made):
    shutil.copytree(made, OUT)
    edit("plan.jsonl", lambda lines: lines[0]["run"]["suite"].update(rules_version=9))
    assert "Upgrade oilcert" in verify(OUT).problems[0].en


@pytest.mark.slow
def test_evidence_verifies_where_exp_has_other_last_bits(monkeypatch):
    """Right answers and a constant bias: in both, last bits alone decide which cases are the worst."""
    calculator = live(
        density_at=example.density_at,
        density_to_15=lambda rho, t, p: example.density_to_15(rho, t, p) + 0.0101,
        density_to_20=lambda rho, t, p: round(example.density_to_20(rho, t, p), 1),
        compressibility=example.compressibility,
        RESOLUTION={"density_to_20": 0.1},
    )
    exp = np.exp
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(np, "exp", lambda x: np.nextafter(exp(x), np.where(np.sin(x * 1e6) > 0, math.inf, 0)))
        stored = check(calculator, level="quick", out=OUT, formats=["md"])
    found = verify(OUT)
    assert found.problems == []
    assert found.judged.checks[0].worst_cases != stored.checks[0].worst_cases


def test_the_sample_of_the_second_format_verifies():
    folder = SAMPLES / "evidence-2"
    header, line = map(json.loads, (folder / "answers.jsonl").read_bytes().splitlines()[:2])
    assert (header["format"], [message["code"] for message in line["messages"].values()]) == (2, ["row_missing"])
    found = verify(folder)
    assert (found.problems, found.judged.verdict, found.judged.suite.rules_version) == ([], "inconclusive", 2)


def compared_wording():
    """The sentences that `verify` compares letter for letter, whichever release stored them."""
    values = [value for module in (caveats, departures, notes) for value in vars(module).values()]
    texts = [item for value in values for item in (value.values() if isinstance(value, dict) else [value])]
    texts += [operation.disputed_table.as_printed for operation in OPERATIONS if operation.disputed_table]
    texts += [text for standard in STANDARDS.values() for text in (standard.title, *(standard.reconstructed or ()))]
    return [[text.en, text.ru] for text in dict.fromkeys(text for text in texts if isinstance(text, Text))]


@pytest.mark.parametrize("rules_version", [1, 2])
def test_the_judge_keeps_the_wording_that_released_evidence_is_compared_with(rules_version):
    """To reword one of these, keep the old form for that `rules_version`."""
    kept, released = compared_wording(), json.loads((SAMPLES / f"wording-{rules_version}.json").read_bytes())
    assert [pair for pair in released if pair not in kept] == []

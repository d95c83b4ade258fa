import re
import shlex
import subprocess
import sys

import pytest
from msgspec.structs import replace

import conformance
from conformance.data.description import Note
from conformance.data.record import Unreached
from conformance.data.results import Diagnosis
from conformance.reports.findings import by_cause, failure_text, message_lines
from conformance.reports.terminal import summary
from conformance.text import Text
from tests import oracle
from tests.reports.support import RUNS, calculator, results_of
from tests.support import EXAMPLES, oilcert


@pytest.fixture(autouse=True)
def _wide_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")


def flowing(results, lang="en"):
    return " ".join(summary(results, lang).split())


def diagnosed(check, text, same_as=None):
    return Diagnosis(standard=check.standard, op=check.op, cause="constant", text=text, text_ru=text, same_as=same_as)


def all_failing():
    results = results_of("everything")
    results.checks = [
        replace(check, verdict="fail", failed=1, worst=replace(check.worst, verdict="fail")) for check in results.checks
    ]
    return results


def test_a_short_row_that_fails_for_want_of_a_number_says_so():
    results = all_failing()
    results.checks[0].worst = replace(results.checks[0].worst, value=None, error=None, status="error")
    assert "FAIL density_at — no number" in flowing(results)


@pytest.mark.parametrize("columns", [80, 120])
@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize("run", RUNS)
def test_every_operation_has_a_row_and_lines_fit(run, lang, columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    results = results_of(run)
    text = summary(results, lang)
    for check in results.checks:
        assert re.search(rf"\b{check.op} +[\d.,]+ [≤>] [\d.,]+", text)
    assert max(len(line) for line in text.splitlines() if "oilcert calc" not in line) <= min(columns - 1, 100)


def test_38_operations_fit_one_screen_even_if_all_fail():
    assert len(summary(results_of("everything"), "ru").splitlines()) <= 35
    results = all_failing()
    results.diagnosis = [diagnosed(check, f"Cause {place}.") for place, check in enumerate(results.checks)]
    text = summary(results, "en")
    assert len(text.splitlines()) <= 52
    assert "Cause 5." in text
    assert "only the report shows: 36" in text


def test_the_verdict_comes_first_with_its_scope_and_caveats():
    text = flowing(results_of("inconclusive"))
    assert text.startswith("INCONCLUSIVE: Образец 1 ")
    for expected in (
        "Tested: GOST 8.602-2010 (1 of 21 operations).",
        "Not tested: GOST 8.602-2010 (20 operations)",
        "; GOST R 8.610-2004; GOST R 8.599-2003; ISO 9770:1989.",
        "Narrowed ranges: t 0 to 60 °C",
        "rounding may hide",
        "coarser than the standard prints",
    ):
        assert expected in text
    assert flowing(results_of("spot-check"), "ru").startswith("СООТВЕТСТВУЕТ (выборочная проверка)")


def test_a_failure_gives_its_case_and_a_command_that_computes_it():
    results = results_of("failing")
    text = summary(results, "en")
    right = oracle.density_at(**results.checks[0].reduced.inputs)
    assert f"Expected {right:.4f} kg/m³, got {right + 0.05:.4f}: error 0.0500 kg/m³, tolerance 0.01 kg/m³." in text
    assert "| ValueError: давление велико" in text
    command = re.search(r"oilcert (calc gost-8.602 density_at .*)", text)[1]
    assert float(oilcert(*shlex.split(command)).stdout.split()[-2]) == pytest.approx(right, abs=1e-6)


def test_a_misprint_is_named():
    assert "misprint of the standard: gost-8.599/A.1/851.0/relative_density" in flowing(results_of("misprint"))


@pytest.mark.parametrize(("sharing", "said"), [(2, "fails gost-8.602: density_to_15."), (38, "fails 37 more")])
def test_a_shared_cause_is_given_once(sharing, said):
    results = all_failing()
    first, *others = results.checks = results.checks[:sharing]
    results.diagnosis = [diagnosed(first, "Wrong K0."), *(diagnosed(other, "Wrong K0.", first.id) for other in others)]
    assert flowing(results).count("Wrong K0.") == 1
    assert said in flowing(results)
    assert "Wrong K0." in failure_text(results, others[0])


def test_no_failure_is_lost_to_causes_that_point_at_each_other_or_nowhere():
    results = all_failing()
    one, two, three = results.checks = results.checks[:3]
    results.diagnosis = [diagnosed(one, "A", two.id), diagnosed(two, "A", one.id), diagnosed(three, "B", "gone")]
    assert [check for check, _ in by_cause(results)] == [one, two, three]


def test_a_long_message_keeps_its_start_and_the_end_of_stderr():
    lines = message_lines(Text.verbatim("exited with status 3\n" + "noise\n" * 900 + "the cause"), 5)
    assert lines == [Text.verbatim(line) for line in ("exited with status 3", "…", "noise", "noise", "the cause")]


def test_hints_notes_unreached_lines_and_probes_close_the_summary():
    results = results_of("conforming")
    results.hints = [Note("hint", Text("A hint.", "Совет."))]
    results.calculator.notes = [Text("A note.", "Примечание.")]
    results.unreached = [Unreached("a.py", [3, 4, 9], [(2, 3), (8, -1)]), Unreached("b.py", [], [])]
    ending = (
        "A hint. A note. No case reached these parts of a.py: lines 3–4, 9; branches 2→3, 8→exit. Outside the range"
    )
    assert ending in flowing(results)
    results.unreached = []
    assert "reached every line" in flowing(results)


def test_colour_changes_nothing_but_colour():
    results = results_of("everything")
    coloured = summary(results, "en", colour=True)
    assert "\x1b[1;32mCONFORMS" in coloured
    assert re.sub("\x1b\\[[0-9;]*m", "", coloured) == summary(results, "en")


def test_an_operation_without_any_number_claims_no_error():
    results = conformance.check(calculator(density_at=lambda rho15, t, p: None), level="quick")
    assert re.search(r"FAIL density_at —   0.01 kg/m³", summary(results, "en"))


@pytest.mark.slow
def test_light_formats_load_no_heavy_library():
    arguments = ["run", str(EXAMPLES / "python" / "calculator.py"), "--op=density_at", "--level=quick", "--out=out"]
    script = (
        "import sys; from conformance.cli import oilcert\n"
        "def heavy(): print('heavy', sorted({'matplotlib', 'jinja2', 'typst', 'docx'} & set(sys.modules)))\n"
        f"oilcert.main({[*arguments, '--format=junit,md']!r}, standalone_mode=False); heavy()\n"
        "oilcert.main(['report', 'out', '--format=html'], standalone_mode=False); heavy()"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True).stdout
    assert re.findall("^heavy (.*)", printed, re.MULTILINE) == ["[]", "['jinja2']"]

"""The ways in which a regression could slip past a baseline, or a sound release be stopped."""

from functools import cache
from pathlib import Path

import pytest

from conformance import Adapter, ConnectionLostError, Description, OilcertError, check
from conformance.gate.baseline import baseline_of, read_baseline, unfit_as_baseline, write_baseline
from conformance.gate.regressions import compare
from conformance.runner import draws
from tests.gate.releases import HIGH, LOW, calculator, write

KNOWN = f"0.05 * ({LOW})"
DENSITY = "def density_20_to_15(rho20): return 0.0"


@cache
def results(error="0", top="", **options):
    tolerance = options.pop("tolerance", 0.01)
    return check(calculator(error, top), level="quick", tolerances={"celsius": tolerance}, **options)


def gate(old, new):
    write_baseline(Path("baseline.json"), baseline_of(old))
    return compare(read_baseline(Path("baseline.json")), Path("baseline.json"), new)


def kinds(old, new):
    return {finding.kind for finding in gate(old, new).findings}


def told(old, new):
    return "\n".join(finding.text.en for finding in gate(old, new).findings)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("0", "0", set()),
        ("0", "0.009", set()),
        (KNOWN, KNOWN, {"known"}),
        (KNOWN, f"{KNOWN} + 1e-13", {"known"}),
        (KNOWN, f"{KNOWN} + 3e-5 * (hash(t_f) % 3 - 1)", {"known"}),
        (f"{KNOWN} + 0.00999 * ({HIGH})", f"{KNOWN} + 0.01001 * ({HIGH})", {"known"}),
        (KNOWN, f"{KNOWN} + 1e-5", {"known"}),
        (KNOWN, f"0.03 * ({LOW})", {"known", "better"}),
        (f"{KNOWN} + 0.05 * ({HIGH})", KNOWN, {"known", "better"}),
        (f"1 / 0 if {LOW} else 0", f"1 / 0 if {LOW} else 0", {"known"}),
        (KNOWN, "0", {"fixed"}),
    ],
)
def test_what_is_known_or_better_passes(old, new, expected):
    found = gate(results(old), results(new))
    assert {finding.kind for finding in found.findings} == expected
    assert found.exit_status(results(new)) == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0", KNOWN, "cases failed, largest error 0.05"),
        (KNOWN, f"0.051 * ({LOW})", "the largest error is 0.051"),
        (KNOWN, f"{KNOWN} + 0.02 * ({HIGH})", "fail and did not before"),
        # Most of the failures are fixed, and a single case breaks.
        (KNOWN, "0.05 * (t_f < 35) + 0.02 * (t_f == 212)", "fail and did not before: 1"),
        (KNOWN, f"0.05 * ({HIGH})", "fail and did not before"),
        (KNOWN, f"1 / 0 if {LOW} else 0", "had a number and have none"),
        (f"1 / 0 if {LOW} else 0.05 * ({HIGH})", f"1 / 0 if {HIGH} else {KNOWN}", "had a number and have none"),
        # The same cases fail and the largest error stays, but the smaller errors grow.
        ("0.02 if t_f % 1 else 0.5", "0.021 if t_f % 1 else 0.5", "miss by"),
        # One region is mended, and another grows to less than it was.
        (f"0.5 * ({LOW}) + 0.02 * ({HIGH})", f"0.1 * ({HIGH})", "t_f from"),
    ],
)
def test_what_is_new_or_worse_stops(old, new, words):
    assert gate(results(old), results(new)).exit_status(results(new)) == 1
    assert words in told(results(old), results(new))


def test_swapping_one_failing_case_for_another_is_seen():
    old, new = results("0.05 * (t_f == 32)"), results("0.05 * (t_f == 212)")
    assert old.checks[0].planned.failed == new.checks[0].planned.failed == 1
    assert "new" in kinds(old, new)


def test_state_that_only_follow_up_cases_show_is_seen_in_a_failing_operation():
    top = "seen = set()\ndef again(x):\n    was = x in seen\n    seen.add(x)\n    return was"
    new = results(f"{KNOWN} + 0.5 * again(t_f)", top)
    assert {"new", "worse"} <= kinds(results(KNOWN), new)
    assert "earlier calls" in told(results(KNOWN), new)


@pytest.mark.parametrize("error", [KNOWN, "(t_f - 32) * 1e-4", "0.012 * __import__('math').sin(t_f)"])
def test_other_follow_up_points_change_nothing(error, monkeypatch):
    old = results(error)
    usual = draws.draw_points
    monkeypatch.setattr(draws, "draw_points", lambda count, seed: usual(count, seed + 7))
    new = check(calculator(error), level="quick")
    assert kinds(old, new) == {"known"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ({"top": DENSITY}, {}, "no longer tested"),
        ({"top": DENSITY}, {"top": DENSITY, "ops": "celsius"}, "no longer tested"),
        ({"error": KNOWN}, {"error": KNOWN, "top": "RANGES = {'t_f': (70, 212)}"}, "t_f runs from 70 to 212"),
        ({"top": "RANGES = {'t_f': (40, 200)}"}, {"top": "RANGES = {'t_f': (32, 199)}"}, "was from 40 to 200"),
        ({"error": KNOWN}, {"error": KNOWN, "tolerance": 0.1}, "the tolerance is 0.1, was 0.01"),
        ({}, {"top": "RESOLUTION = {'celsius': 0.01}"}, "now declared to be rounded"),
        ({"top": "RESOLUTION = {'celsius': 0.01}"}, {"top": "RESOLUTION = {'celsius': 0.1}"}, "were to 0.01"),
        ({}, {"errata": "accept"}, "--errata accept"),
    ],
)
def test_a_softer_test_stops_and_is_not_called_a_fix(old, new, words):
    assert "shrank" in kinds(results(**old), results(**new))
    assert "fixed" not in kinds(results(**old), results(**new))
    assert words in told(results(**old), results(**new))


def test_a_wider_scope_passes_only_where_it_conforms():
    narrow = "RANGES = {'t_f': (40, 200)}"
    assert kinds(results(top=narrow), results()) == {"wider"}
    assert kinds(results(), results(tolerance=0.005)) == {"wider"}
    assert kinds(results(top=DENSITY, ops="density_20_to_15"), results(top=DENSITY)) == {"known", "wider"}
    assert kinds(results(), results(top=DENSITY)) == {"new"}
    assert kinds(results(KNOWN, narrow), results(KNOWN)) == {"unmatched"}


def test_known_inconclusive_cases_pass_and_further_ones_stop():
    def rounded(where):
        return results(f"round((t_f - 32) / 1.8) - (t_f - 32) / 1.8 if {where} else 0", "RESOLUTION = {'celsius': 1}")

    assert rounded(LOW).verdict == "inconclusive"
    assert kinds(rounded(LOW), rounded(LOW)) == {"known"}
    assert "inconclusive now" in told(rounded(LOW), rounded(HIGH))
    assert kinds(rounded(LOW), results("5", "RESOLUTION = {'celsius': 1}")) == {"new"}


class Unreliable(Adapter):
    """Has the known fault, and stops answering after so many cases."""

    def __init__(self, cases, ending):
        self.left, self.ending = cases, ending

    def describe(self):
        return Description(supports={"gost-8.599": ["celsius"]})

    def ask(self, batch):
        for index, inputs in batch.cases():
            self.left -= 1
            if self.left >= 0:
                batch.answer(index, calculator(KNOWN)["celsius"](**inputs))
            elif self.ending:
                raise self.ending


@pytest.mark.parametrize("cases", [0, 100])
@pytest.mark.parametrize("ending", [None, ConnectionLostError("gone")])
def test_an_incomplete_run_neither_passes_nor_is_a_baseline(cases, ending):
    cut = check(Unreliable(cases, ending), level="quick")
    assert kinds(results(KNOWN), cut) == {"incomplete"}
    assert gate(results(KNOWN), cut).exit_status(cut) == 3
    assert unfit_as_baseline(cut)


def test_an_identity_mismatch_stops():
    details = write("details.yaml", "software:\n  name: Another\n")
    other = check(calculator(KNOWN), level="quick", details=details)
    assert gate(results(KNOWN), other).exit_status(other) == 3


def test_a_run_without_any_case_never_passes():
    empty = results(top="RANGES = {'t_f': (500, 600)}")
    assert not gate(empty, empty).passed
    assert unfit_as_baseline(empty)


def test_another_seed_is_never_compared():
    with pytest.raises(OilcertError, match="--level quick --seed 0"):
        gate(results(KNOWN), results(KNOWN, seed=1))


def test_the_file_is_small_and_blind_to_last_bits():
    for name, error in (("a.json", KNOWN), ("b.json", f"{KNOWN} + 1e-13")):
        write_baseline(Path(name), baseline_of(results(error)))
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()
    assert Path("a.json").stat().st_size < 1000

"""No result says more than its cases proved."""

from pathlib import Path

import numpy as np
import pytest

from conformance import check
from conformance.data.description import UNEVEN_STEP_AT, Conversion
from conformance.judge.cases import Rules, judge
from conformance.reports import render
from conformance.reports.terminal import summary
from conformance.standards import CORE, find_operation
from conformance.standards.printed import printed_values
from tests.calculators import example, live


@pytest.fixture(autouse=True)
def _no_diagnosis(monkeypatch):
    monkeypatch.setattr("conformance.job.job.diagnose_lazily", lambda *_: [])


def quick(calculator, **options):
    return check(calculator, level="quick", **options)


def biased(error, **members):
    return live(density_at=lambda rho15, t, p: example.density_at(rho15, t, p) + error, **members)


def said(results):
    return [summary(results, "en"), *(render(results, name, "en").decode() for name in ("md", "junit"))]


def log(rows, **options):
    Path("log.csv").write_text("rho,t,p,value\n" + "".join(f"{','.join(map(str, row))}\n" for row in rows), "utf-8")
    return check("log.csv", standards="gost-8.602", ops="density_to_15", **options)


def right(rho, t, p):
    return rho, t, p, example.density_to_15(rho, t, p)


def logged(error, *temperatures):
    return [(850, t, 1, example.density_to_15(850, t, 1) + error) for t in temperatures]


@pytest.mark.parametrize(
    ("error", "tolerance", "verdict", "meets", "own_limits"),
    [
        (0, 0.01, "conforms", True, False),
        (0.005, 0.05, "conforms", True, True),
        (0.03, 0.05, "conforms", False, True),
        (0.1, 0.05, "fails", False, False),
        (0.005, 0.001, "fails", True, True),
        (0, 0.001, "conforms", True, False),
    ],
)
def test_the_standards_limit_is_judged_beside_the_programmes(error, tolerance, verdict, meets, own_limits):
    results = quick(biased(error), tolerances={"density_at": tolerance})
    assert (results.verdict, results.meets_standard, results.own_limits) == (verdict, meets, own_limits)


def test_no_calculation_within_a_programmes_limit_is_never_said_to_conform():
    results = quick(live(density_to_15=lambda rho, t, p: rho), tolerances={"density_to_15": 100})
    assert (results.verdict, results.exit_status, results.meets_standard) == ("conforms", 0, False)
    for text in said(results):
        words = " ".join(text.replace("\\", "").split())
        assert "meets the programme's limits" in words
        assert "own limits are not met" in words
        assert "CONFORMS" not in words
        assert "conforms to" not in words


def test_a_shortcut_within_a_programmes_limit_does_not_meet_the_standards():
    def density_at(rho15, t, p):
        return rho15 if abs(t - 15) < 0.03 and p == 0 else example.density_at(rho15, t, p)

    results = quick(live(density_at=density_at), tolerances={"density_at": 1})
    assert (results.verdict, results.meets_standard) == ("conforms", False)


@pytest.mark.parametrize(("low", "high"), [(0.001, 0.5), (1, 1e6)])
def test_a_range_that_leaves_out_small_or_large_amounts_is_a_reservation(low, high):
    results = quick(live("gost-8.599", barrels=example.barrels, RANGES={"mass": [low, high]}))
    assert results.checks[0].inputs[1].declared == (low, high)
    assert f"mass {low} to" in {note.code: note.text.en for note in results.caveats}["narrowed-ranges"]


def test_a_shortcut_is_not_advised_to_declare_steps():
    def density_at(rho15, t, p):
        return rho15 if t == 15 and p < 0.05 else example.density_at(rho15, t, p)

    results = quick(live(density_at=density_at))
    assert (results.verdict, results.hints) == ("fails", [])


def test_rounding_aimed_at_a_looser_limit_cannot_tell_of_the_standards():
    rounded = live(density_at=lambda rho15, t, p: round(example.density_at(rho15, t, p), 1), RESOLUTION=1)
    assert quick(rounded, tolerances={"density_at": 2}).meets_standard is not True


@pytest.mark.parametrize(
    ("op", "ranges", "verdict"),
    [
        ("density_to_15", {"rho": [850, 850], "t": [15, 15], "p": [0, 0]}, "inconclusive"),
        ("density_to_15", {"rho": [850, 850], "t": [40, 40], "p": [1, 1]}, "inconclusive"),
        ("density_to_15", {"t": [14.995, 15.005], "p": [0, 0]}, "inconclusive"),
        ("convert", {"t": [33, 33], "p": [2, 2]}, "inconclusive"),
        ("expansion", {"rho15": [850, 850.01], "t": [20, 20]}, "inconclusive"),
        ("table_expansion", {"rho": [851, 854], "t": [21, 24]}, "inconclusive"),
        ("density_to_15", {"t": [15, 15]}, "conforms"),
        ("density_to_20", {"t": [15, 15], "p": [0, 0]}, "conforms"),
    ],
)
def test_a_scope_that_needs_no_calculation_proves_nothing(op, ranges, verdict):
    results = quick(live(**{op: getattr(example, op)}, RANGES=ranges))
    assert (results.verdict, results.meets_standard) == (verdict, verdict == "conforms" or None)
    assert [note.code for note in results.reasons] == ["no-calculation"] * (verdict == "inconclusive")


def test_steps_that_leave_one_point_of_the_ranges_prove_nothing():
    scope = {"RANGES": {"rho": [841, 855], "t": [19, 29], "p": [0, 0]}, "INPUT_RESOLUTION": {"rho": 10, "t": 10}}
    results = quick(live(density_to_15=lambda rho, t, p: 853.6, **scope))
    assert [note.code for note in results.reasons] == ["no-calculation"]


def test_one_point_counts_once():
    results = quick(live(density_to_15=lambda rho, t, p: 850, RANGES={"rho": [850, 850], "t": [15, 15], "p": [0, 0]}))
    assert results.counts.distinct == 1 < results.counts.cases


@pytest.mark.parametrize(
    ("rows", "options", "reasons"),
    [
        ([right(850, 30, 1)], {}, []),
        ([right(850 + n, 15, 0) for n in range(9)], {}, ["no-calculation"]),
        ([right(850, 30, 1), (500, 30, 1, 510), (510, 30, 1, 520)], {}, ["mostly-left-out"]),
        ([*[right(850, 30, 1)] * 3, (500, 30, 1, 510), (510, 30, 1, 520)], {}, ["mostly-left-out"]),
        ([right(850, 30, 1), right(860, 30, 1), (510, 30, 1, 520)], {}, []),
        ([right(850, 30, 1), right(860, 40, 0)], {"input_resolution": {"t": 100}}, ["coarse-inputs"]),
        ([right(850, 16, 0), right(860, 14, 0)], {"input_resolution": {"t": 5}}, ["no-calculation"]),
        (logged(2, 30, 40, 60), {"input_resolution": {"t": 10}}, ["coarse-inputs"]),
        (logged(0.3, 30.2, 41.7, 60.5), {"input_resolution": {"t": 1}}, ["coarse-inputs"]),
        (logged(0.3, 30, 41, 60), {"input_resolution": {"t": 1}}, []),
        (logged(0.03, 30.25, 41.75, 60.55), {"input_resolution": {"t": 0.1}}, []),
        (logged(0, 30.2, 41.7, 60.5), {"input_resolution": {"t": 1}}, []),
    ],
)
def test_a_log_proves_something_only_if_its_rows_do(rows, options, reasons):
    assert [note.code for note in log(rows, **options).reasons] == reasons


def test_a_logs_column_that_needs_no_calculation_is_a_reservation_beside_one_that_does():
    rows = [("density_to_15", *right(850, 30, 1)), ("density_to_20", 850, 20, 0, 850)]
    Path("log.csv").write_text("op,rho,t,p,value\n" + "\n".join(",".join(map(str, row)) for row in rows), "utf-8")
    results = check("log.csv", standards="gost-8.602")
    assert (results.verdict, results.meets_standard) == ("conforms", True)
    assert "density_to_20" in {note.code: note.text.en for note in results.caveats}["no-calculation"]


@pytest.mark.parametrize(("places", "bias", "outcome"), [(1, 0, "inconclusive"), (1, 1, "failed"), (2, 0, None)])
def test_a_result_in_degrees_api_is_rounded_in_them(places, bias, outcome):
    operation, scale = find_operation("gost-8.602", "density_to_15"), 141.5 * 999.016
    unit = Conversion("density_to_15", "result", "°API", scale, -131.5, reciprocal=True)
    rules = Rules(operation, 0.01, resolution=10**-places * UNEVEN_STEP_AT**2 / scale, spot_check=True, uneven=unit)
    cases = np.random.default_rng(3).uniform([800, 5, 0], [890, 45, 3], (300, 3))
    shown = np.array([round(scale / (right(*case)[3] + bias) - 131.5, places) for case in cases.tolist()])
    judged = judge(rules, dict(zip(operation.input_names, cases.T, strict=True)), scale / (shown + 131.5))
    assert next((name for name in ("failed", "inconclusive") if getattr(judged, name).any()), None) == outcome


def rounded_log(size):
    cases = np.round(np.random.default_rng(1).uniform([800, 5, 0], [890, 45, 3], (size, 3)), 2).tolist()
    return log([(*case, f"{right(*case)[3]:.1f}") for case in cases], resolution={"density_to_15": 0.1})


@pytest.mark.parametrize(("size", "verdict"), [(6, "inconclusive"), (200, "conforms")])
def test_a_rounded_log_conforms_if_it_is_long(size, verdict):
    assert rounded_log(size).verdict == verdict


@pytest.mark.parametrize(
    "bias", [lambda *_: 0.01001, lambda *_: -0.01001, lambda rho, t, p: 0.01001 * (t > 20)], ids=["up", "down", "warm"]
)
def test_a_bias_just_over_the_tolerance_cannot_pass_a_rounded_log(bias):
    operation = find_operation("gost-8.602", "density_to_15")
    rules = Rules(operation, operation.tolerance, resolution=0.1, spot_check=True)
    cases = np.random.default_rng(2).uniform([800, 5, 0], [890, 45, 3], (1000, 3))
    answers = np.array([round(right(*case)[3] + bias(*case), 1) for case in cases.tolist()])
    judged = judge(rules, dict(zip(operation.input_names, cases.T, strict=True)), answers)
    assert judged.inconclusive.any()
    assert not judged.before_rounding


@pytest.mark.parametrize(("bias", "verdict"), [(0, "conforms"), (0.000012, "fails")])
def test_a_factor_in_four_places_is_judged_before_rounding(bias, verdict):
    def ctl(rho15, t):
        return round(example.density_at(rho15, t, 0) / rho15 + bias, 4)

    results = quick(live(ctl=ctl, OPERATIONS=["ctl"], RESOLUTION={"ctl": 0.0001}))
    assert (results.verdict, results.checks[0].rounding.judged_before_rounding) == (verdict, True)


def test_the_share_of_cells_stands_beside_the_verdict_until_all_are_asked():
    calculator = live(table_expansion=example.table_expansion)
    some, whole = quick(calculator), check(calculator, level="exhaustive")
    # 31 bands of density by 20 of temperature.
    assert 0 < some.checks[0].cells.asked < some.checks[0].cells.total == whole.checks[0].cells.asked == 620
    assert f"{some.checks[0].cells.asked} of 620" in summary(some, "en")
    assert "table-cells" not in [note.code for note in whole.caveats]
    assert (some.checks[0].kinds.table_nodes, whole.checks[0].kinds.table_nodes) == (0, 620)


def test_the_worst_cases_are_apart_and_have_a_relative_error():
    [found] = quick(live(density_at=lambda rho15, t, p: example.density_at(rho15, t, p) + t * p / 1000)).checks
    points = np.array([list(case.inputs.values()) for case in found.worst_cases]) / [154, 100, 10.3]
    assert len(points) == 5
    assert all(np.abs(one - other).max() > 0.1 for place, one in enumerate(points) for other in points[:place])
    assert found.worst.relative_error == pytest.approx(100 * found.worst.error / found.worst.expected)


def test_answers_that_repeat_a_misprint_within_tolerance_are_counted():
    printed = {item.inputs["rho20"]: item.value for item in printed_values("gost-8.599") if item.op == "api_gravity"}
    as_printed = live("gost-8.599", api_gravity=lambda rho20: printed.get(rho20, example.api_gravity(rho20)))
    for calculator, share in ((as_printed, 1), (live("gost-8.599", api_gravity=example.api_gravity), 0)):
        errata = check(calculator).errata
        assert errata
        assert [met.as_printed for met in errata] == [met.cases * share for met in errata]


def test_a_successor_is_agreed_with_and_only_declared_ones_are_listed():
    reference = find_operation("api-11.1-crude", "density_at").reference
    results = quick(live("api-11.1-crude", density_at=lambda rho15, t, p: float(reference(rho15, t, p))))
    assert [scope.standard for scope in results.scope] == [*CORE, "api-11.1-crude"]
    assert [scope.standard for scope in quick(biased(0)).scope] == [*CORE]
    for text in said(results):
        assert "agrees with the calculation of" in " ".join(text.split())
        assert "CONFORMS" not in text
        assert "conforms to" not in text


def test_a_calculator_that_rounds_its_input_is_told_what_to_declare():
    by_row = live("gost-8.599", density_20_to_15=lambda rho20: example.density_20_to_15(round(rho20, 1)))
    assert "--input-resolution rho20=0.1" in quick(by_row).hints[-1].text.en
    assert not quick(biased(0.05)).hints
    declared = quick(by_row, input_resolution={"rho20": 0.1})
    assert (declared.verdict, declared.checks[0].limit) == ("conforms", 0.01)
    assert {"input-resolution", "identity-not-measured"} <= {note.code for note in declared.caveats}

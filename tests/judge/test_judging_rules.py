"""The eight judging rules, on single cases whose expected values come from the print or the oracle."""

import math

import numpy as np
import pytest

from conformance import check
from conformance.judge import cases as judge_cases
from conformance.judge.cases import Rules, judge
from conformance.plan.printed_cases import printed_cases
from conformance.standards import find_operation
from conformance.standards.printed import printed_values
from tests import oracle
from tests.calculators import example, live

POINT = {"rho": 836.15, "t": 27.3, "p": 2.45}


def judged(op, inputs, value, standard="gost-8.602", printed_table=None, **rules):
    operation = find_operation(standard, op)
    columns = {name: np.array([float(inputs[name])]) for name in operation.input_names}
    rules = Rules(operation, operation.tolerance, **rules)
    return judge(rules, columns, np.array([value]), printed_table=printed_table)


def outcome(*arguments, **options):
    case = judged(*arguments, **options)
    return "fail" if case.failed[0] else "inconclusive" if case.inconclusive[0] else "pass"


@pytest.mark.parametrize(
    ("error", "expected"), [(0.01, "pass"), (-0.01, "pass"), (0.010001, "fail"), (-0.0101, "fail")]
)
def test_absolute_tolerance(error, expected):
    assert outcome("density_to_15", POINT, oracle.density_to_15(**POINT) + error) == expected


@pytest.mark.parametrize(("factor", "expected"), [(1.000099, "pass"), (1.000101, "fail"), (0.999899, "fail")])
def test_relative_tolerance(factor, expected):
    assert outcome("expansion", {"rho15": 850, "t": 40}, oracle.expansion(850, 40) * factor) == expected


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, 1e308, 0.0])
def test_absurd_answers_fail(value):
    assert outcome("expansion", {"rho15": 850, "t": 40}, value) == "fail"


def test_the_print_binds_even_if_the_reference_were_wrong(monkeypatch):
    cell = {"rho": 856, "t": 37.4, "p": 0}
    right = oracle.density_to_15(**cell)
    real = judge_cases.references

    def shifted(*arguments):
        found = real(*arguments)
        return type(found)([found.acceptable[0] + 0.2], found.misprinted)

    monkeypatch.setattr(judge_cases, "references", shifted)
    assert outcome("density_to_15", cell, right + 0.2) == "fail"
    assert outcome("density_to_15", cell | {"rho": 880}, oracle.density_to_15(880, 37.4, 0) + 0.2) == "pass"


MISPRINTS = [
    ("gost-8.602", "table_density", {"table": 10, "rho": 855, "t": 37.2}, 869.7),
    ("gost-8.602", "table_density", {"table": 10, "rho": 855.3, "t": 37.1}, 869.9),
    ("gost-8.602", "density_to_15", {"rho": 855, "t": 37.2, "p": 0}, 869.7),
    ("gost-8.610", "table_density", {"table": 9, "rho": 796.7, "t": 62.8}, 828),
    ("gost-8.599", "api_gravity", {"rho20": 897.2}, 25.33),
    ("iso-9770", "compressibility_factor", {"rho15": 933.6, "t": 37.85}, 0.643e-6),
    ("iso-9770", "compressibility_factor", {"rho15": 950.4, "t": 38.8}, 0.629e-6),
]


@pytest.mark.parametrize(("standard", "op", "inputs", "printed"), MISPRINTS)
def test_a_misprint_fails_is_named_and_can_be_accepted(standard, op, inputs, printed):
    case = judged(op, inputs, printed, standard)
    assert case.failed[0]
    assert case.follows_misprint[0]
    assert outcome(op, inputs, printed, standard, accept_errata=True) == "pass"
    assert outcome(op, inputs, printed * 0.9996, standard, accept_errata=True) == "fail"
    assert outcome(op, inputs, oracle.compute(standard, op, **inputs), standard) == "pass"


def test_both_neighbours_pass_only_near_a_rounding_boundary():
    edge = {"table": 9, "rho": 803, "t": 62.4}
    assert [outcome("table_density", edge, value) for value in (834.3, 834.4, 834.45, 834.5, 834.6)] == [
        "fail", "pass", "fail", "pass", "fail",
    ]  # fmt: skip
    assert outcome("table_density", edge | {"rho": 803.2}, 834.7) == "pass"
    clear = {"table": 9, "rho": 797, "t": 62.8}
    assert [outcome("table_density", clear, value) for value in (828.9, 829.0, 829.1)] == ["fail", "pass", "fail"]


def test_a_density_ending_in_a_half_may_go_either_way():
    # B.10 at 37.4 °C prints 866.0 under 850 and 866.9 under 851.
    tie = {"table": 10, "rho": 850.5, "t": 37.4}
    assert [outcome("table_density", tie, value) for value in (866.3, 866.4, 866.5)] == ["fail", "pass", "pass"]


def test_single_precision_does_not_move_a_node():
    node = {"table": 4, "rho": np.float32(806.3), "t": np.float32(32.2)}
    assert outcome("table_density", node, 819.0) == "pass"


def printed_b2(rho, t):
    rho, t = rho // 5 * 5 + 2.5, t // 5 * 5 + 2.5
    rho15 = rho
    for _ in range(30):
        growth = (346.4228 / rho15**2 + 0.4388 / rho15) * (t - 15)
        rho15 = rho * math.exp(growth * (1 + 0.8 * growth))
    return round(example.compressibility(rho15, t), 6)


def test_the_inferred_b2_is_the_printed_one():
    cells = [value for value in printed_values("gost-8.602") if value.source == "B.2"]
    assert len(cells) == 60
    for cell in cells:
        assert printed_b2(**cell.inputs) == pytest.approx(cell.value, abs=1e-12)
        assert outcome("table_compressibility", cell.inputs, cell.value, printed_table=True) == "pass"


def test_a_whole_table_may_be_followed_throughout_but_not_in_part():
    whole = check(live(table_compressibility=printed_b2), level="quick")
    assert (whole.verdict, whole.checks[0].followed) == ("conforms", "printed-table")
    assert "printed-table" in [note.code for note in whole.caveats]
    formulas = check(live(table_compressibility=example.table_compressibility), level="quick")
    assert (formulas.verdict, formulas.checks[0].followed) == ("conforms", "formulas")

    def mixed(rho, t):
        return (printed_b2 if rho < 850 else example.table_compressibility)(rho, t)

    assert check(live(table_compressibility=mixed), level="quick").verdict == "fails"


def test_only_table_operations_may_follow_the_printed_glass_correction():
    calculator = live(
        table_density=lambda table, rho, t: example.table_density(table, rho, t, "gost-8.610"),
        hydrometer_to_15=lambda reading, t, t_cal: example.hydrometer_to_15(reading, t, t_cal, "gost-8.610"),
    )
    verdicts = {entry.op: entry.verdict for entry in check(calculator, level="quick").checks}
    assert verdicts == {"table_density": "pass", "hydrometer_to_15": "fail"}


def rounding(error, step=0.1, declared=0.1, convert=float):
    def density_at(rho15, t, p):
        return convert(round((example.density_at(rho15, t, p) + error) / step) * step)

    return live(density_at=density_at, RESOLUTION=declared and {"density_at": declared})


@pytest.mark.parametrize(
    ("calculator", "verdict"),
    [
        (rounding(0), "conforms"),
        (rounding(0.0099), "conforms"),
        (rounding(-0.0099, convert=np.float32), "conforms"),
        (rounding(0.0103), "fails"),
        (rounding(-0.0103), "fails"),
        (rounding(0.0103, 0.01, 0.01), "fails"),
        (rounding(0.012, step=1e-9), "fails"),
        (rounding(0.005, step=1e-9), "conforms"),
        (rounding(0, 1, 1), "inconclusive"),
        (rounding(0.6, 1, 1), "fails"),
    ],
)
def test_a_declared_resolution_is_judged_before_rounding(calculator, verdict):
    assert check(calculator, level="quick").verdict == verdict


def test_undeclared_rounding_fails_with_a_hint():
    results = check(rounding(0, declared=None), level="quick")
    assert results.verdict == "fails"
    assert "--resolution density_at=0.1" in results.hints[0].text.en
    assert check(rounding(0.02, step=1e-9, declared=None), level="quick").hints == []


def test_without_changeover_cases_a_hidden_error_is_inconclusive():
    # The reference is 843.4997 to four places, or 843.50 as published.
    shown = {"resolution": 0.1, "spot_check": True}
    assert outcome("density_to_15", POINT, 843.5, **shown) == "pass"
    assert outcome("density_to_15", POINT | {"rho": 836.19}, 843.5, **shown) == "inconclusive"
    assert outcome("density_to_15", POINT | {"rho": 836.19}, 843.5, resolution=0.1) == "inconclusive"
    assert outcome("density_to_15", POINT | {"rho": 836.23}, 843.5, **shown) == "fail"


def test_the_resolution_of_logged_inputs_is_allowed_for():
    logged = {"input_resolution": {"t": 0.1}, "spot_check": True}
    assert outcome("density_to_15", POINT, oracle.density_to_15(836.15, 27.349, 2.45), **logged) == "pass"
    assert outcome("density_to_15", POINT, oracle.density_to_15(836.15, 27.37, 2.45), **logged) == "fail"
    assert outcome("density_to_15", POINT, oracle.density_to_15(836.15, 27.349, 2.45)) == "fail"


def test_a_run_with_no_case_never_conforms():
    results = check(live(density_at=example.density_at, RANGES={"t": (120, 130)}), level="quick")
    assert (results.verdict, results.exit_status, results.counts.cases) == ("inconclusive", 3, 0)


def test_the_verdict_covers_the_declared_scope_and_shows_it():
    def density_at(rho15, t, p):
        return example.density_at(rho15, t, p) + (t > 60)

    results = check(live(density_at=density_at, RANGES={"t": (0, 60)}), level="quick")
    assert results.verdict == "conforms"
    assert "t 0 to 60 °C" in next(note.text.en for note in results.caveats if note.code == "narrowed-ranges")
    assert results.scope[0].tested == ["density_at"]
    assert len(results.scope[0].not_tested) == 20


def test_an_own_tolerance_is_used_and_shown():
    calculator = live(density_at=lambda rho15, t, p: example.density_at(rho15, t, p) + 0.03)
    results = check(calculator, level="quick", tolerances={"density_at": 0.05})
    assert results.verdict == "conforms"
    assert "0.05 kg/m³ in place of 0.01" in {note.code: note.text.en for note in results.caveats}["own-tolerance"]


def test_printed_cells_reach_the_operations_that_compute_them():
    # GOST 8.602 prints 170 cells of B.3 and 102 of B.5.
    assert len(printed_cases(find_operation("gost-8.602", "hydrometer_to_20")).value) == 272

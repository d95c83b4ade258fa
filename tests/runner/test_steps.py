"""A calculator that takes an input only in steps."""

from math import floor

import numpy as np
import pytest

from conformance import OilcertError, check
from conformance.data.description import Conversion, Description
from conformance.plan import plan_cases
from conformance.plan.grid import input_grids
from conformance.standards import find_operation
from tests.adapters.sheets.helpers import ONE, filled_rows, judged
from tests.calculators import example, live
from tests.support import oilcert

TENTHS = {"rho": 0.1, "t": 0.1, "p": 0.01}


def table_row(rho20):
    return round(example.density_20_to_15(floor(rho20 * 10 + 0.5) / 10), 2)


def keyboard(error=0.0, asked=None):
    def density_to_15(rho, t, p):
        if asked is not None:
            asked.append((rho, t, p))
        return round(example.density_to_15(round(rho, 1), round(t, 1), round(p, 2)) + error, 1)

    return live(density_to_15=density_to_15, RESOLUTION={"density_to_15": 0.1}, INPUT_RESOLUTION=TENTHS)


def test_one_that_reads_a_row_of_the_table_conforms_with_a_reservation():
    calculator = live("gost-8.599", density_20_to_15=table_row)
    assert check(calculator, level="quick").verdict == "fails"
    results = check(calculator, level="quick", input_resolution={"rho20": 0.1})
    assert results.verdict == "conforms"
    assert any("Only multiples" in note.text.en for note in results.caveats)


def test_only_multiples_are_asked_at_every_stage_and_the_limit_stays():
    asked = []
    assert check(keyboard(0.009, asked), level="quick").verdict == "conforms"
    assert check(keyboard(0.013, asked), level="quick").verdict == "fails"
    numbers = [case for case in asked if not np.isnan(case).any()]
    assert all((round(rho, 1), round(t, 1), round(p, 2)) == (rho, t, p) for rho, t, p in numbers)


@pytest.mark.parametrize("steps", [{"t": 100}, {"t": 15}, {"p": 20}, {"rho": 1000}])
def test_a_coarse_step_does_not_conform(steps):
    results = check(live(density_to_15=example.density_to_15), level="quick", input_resolution=steps)
    assert results.verdict == "inconclusive"


def test_multiples_hold_in_the_calculators_own_unit_and_at_the_ends_of_a_successors_range():
    operation = find_operation("api-11.1-fuels", "convert")
    fahrenheit = [Conversion("convert", name, "°F", 1.8, 32) for name in ("t1", "t2")]
    declared = Description(supports={}, input_resolution={"t": 0.0555555555556, "rho": 0.5}, conversions=fahrenheit)
    cases = plan_cases(operation, "quick", 0, grids=input_grids(operation, declared))
    tenths = (np.concatenate([cases["t1"], cases["t2"]]) * 1.8 + 32) * 10
    assert np.abs(tenths - tenths.round()).max() < 1e-10
    assert (cases["rho"] % 0.5 == 0).all()
    assert {15, 20, -50, 150} <= set(cases["t1"])
    assert ((cases["t1"] == 150) & (cases["rho"] < 500)).any()


def test_a_sheet_keeps_to_its_steps_and_one_made_without_them_cannot_claim_them():
    rows = filled_rows(*ONE, "--input-resolution", "t=0.5")
    assert all(float(row["t"]) % 0.5 == 0 for row in rows)
    results = judged(rows)
    assert results.verdict == "conforms"
    assert any("Only multiples" in note.text.en for note in results.caveats)
    with pytest.raises(OilcertError, match="no multiples of 1"):
        judged(rows, input_resolution={"t": 1})
    refused = oilcert("sheet", *ONE, "--input-resolution", "t=50", "--out", "coarse.csv")
    assert (refused.exit_code, "finer" in refused.stderr) == (2, True)


@pytest.mark.parametrize(("rounds", "hints"), [(lambda t: True, 1), (lambda t: abs(t - 15) < 0.09, 0)])
def test_a_step_is_suggested_only_if_it_explains_the_right_answers_too(rounds, hints):
    calculator = live(density_at=lambda rho15, t, p: example.density_at(rho15, floor(t + 0.5) if rounds(t) else t, p))
    results = check(calculator, level="quick")
    assert (results.verdict, sum("--input-resolution t=1" in note.text.en for note in results.hints)) == (
        "fails",
        hints,
    )

"""Released plans, against the counts and digests that their release gave."""

import hashlib
import json
from pathlib import Path

import pytest

from conformance.plan import plan_cases
from conformance.plan.grid import Grid
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import find_operation, length

FIRST = json.loads((Path(__file__).parent / "release-1.0.0.json").read_text(encoding="utf-8"))
SECOND = json.loads((Path(__file__).parent / "release-1.1.0.json").read_text(encoding="utf-8"))
RANGES = {"t": (5, 60), "p": (0, 4), "rho": (800, 900), "mass": (0.5, 500)}


def digest(*parts):
    content = b"".join(column.astype("<f4").tobytes() for cases in parts for column in cases.values())
    return [sum(map(length, parts)), hashlib.sha256(content).hexdigest()[:16]]


@pytest.mark.parametrize("name", FIRST)
def test_plan_1_is_case_for_case_that_of_the_first_release(name):
    operation = find_operation(*name.split("/"))
    assert FIRST[name]["plan"] == digest(
        plan_cases(operation, "quick", 0, version=1),
        plan_cases(operation, "quick", 7, RANGES, operation.printed_step, 2 * operation.tolerance, version=1),
        plan_cases(operation, "standard", 3, version=1),
    )
    assert FIRST[name]["sheet"] == digest(
        sheet_cases(operation, 30, 0, version=1),
        sheet_cases(operation, 12, 5, RANGES, operation.printed_step, version=1),
    )


def second(operation):
    return digest(
        plan_cases(operation, "quick", 0, version=2),
        plan_cases(operation, "quick", 7, RANGES, operation.printed_step, grids={"t": Grid(0.01)}, version=2),
        sheet_cases(operation, 30, 0, version=2),
    )


@pytest.mark.parametrize("name", SECOND)
def test_plan_2_stays_as_it_was_released(name):
    assert second(find_operation(*name.split("/"))) == SECOND[name]

"""The catalogue is what it claims to be, by the oracle's arithmetic."""

from collections import Counter
from typing import get_args

import numpy as np
import pytest

from conformance.data.results import Cause
from conformance.selftest.all_specimens import FAULTS, SPECIMENS
from conformance.selftest.honest import HONEST, PLAIN, PLAIN_SUCCESSORS
from conformance.selftest.plain_successors import plain_calculator
from conformance.selftest.power import SHEET_CASES
from conformance.selftest.specimen import SpecimenAdapter
from conformance.standards import OPERATIONS, STANDARDS, length, take
from tests import oracle
from tests.selftest.shared import plan_of, sheet_of

PLAIN_OF = {operation.id: plain for plain in (PLAIN, *PLAIN_SUCCESSORS) for operation in plain.operations}


def with_one_answer(honest):
    """Not a look-up, nor a density by way of a rounded CTPL."""
    rounds_ctpl = "reported" in honest.changes
    return [each for each in honest.operations if not (each.is_lookup or (rounds_ctpl and each.result == "density"))]


WITH_FORMULAS = [honest for honest in HONEST if honest not in (PLAIN, *PLAIN_SUCCESSORS) and with_one_answer(honest)]


def by_oracle(operation, cases):
    rows = (operation.row(cases, index) for index in range(length(cases)))
    return np.array([oracle.compute(operation.standard, operation.name, **row) for row in rows])


def test_it_covers_every_operation_and_every_cause():
    assert len(FAULTS) >= 90
    assert len(HONEST) >= 14
    assert len(SPECIMENS) == len(FAULTS) + len(HONEST)
    assert {fault.cause for fault in FAULTS} == set(get_args(Cause)) - {"unknown"}
    assert not any(honest.cause for honest in HONEST)
    assert {operation.id for fault in FAULTS for operation in fault.operations} == {each.id for each in OPERATIONS}
    assert min(Counter(operation.name for fault in FAULTS for operation in fault.operations).values()) >= 7


def test_every_change_replaces_a_part_of_the_plain_calculator():
    for each in SPECIMENS.values():
        for operation in each.operations:
            assert set(each.changes) <= set(dir(plain_calculator(operation.standard))), each.id


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_the_plain_calculator_agrees_with_the_oracle(operation):
    cases = sheet_of(operation, SHEET_CASES, 0, {}, None)
    if not STANDARDS[operation.standard].core:
        # The oracle's roots are slow there, and the three classes share their code.
        cases = take(cases, slice(0, None, 5))
    answers = SpecimenAdapter(PLAIN_OF[operation.id]).answers(operation, cases)
    assert answers == pytest.approx(by_oracle(operation, cases), rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("honest", WITH_FORMULAS, ids=lambda honest: honest.id)
def test_honest_formulas_stay_within_tolerance(honest):
    """Where there is more than one right answer, only the judge can speak."""
    for operation in with_one_answer(honest):
        cases = plan_of(operation, "quick", 0, honest.ranges, None, operation.tolerance)
        right = SpecimenAdapter(PLAIN_OF[operation.id]).answers(operation, cases)
        errors = np.abs(SpecimenAdapter(honest).answers(operation, cases) - right)
        limit = operation.allowance(right)
        assert (errors <= limit + (honest.resolution(operation) or 0) / 2).all(), operation.id

"""The catalogue is what it claims to be, by the oracle's arithmetic."""

from collections import Counter
from typing import get_args

import numpy as np
import pytest

from conformance.data.results import Cause
from conformance.plan.sheet_cases import sheet_cases
from conformance.selftest.all_specimens import FAULTS, SPECIMENS
from conformance.selftest.honest import HONEST, PLAIN
from conformance.selftest.plain import PlainCalculator
from conformance.selftest.specimen import SpecimenAdapter
from conformance.standards import OPERATIONS, length
from tests import oracle

WITH_FORMULAS = [honest for honest in HONEST if not all(each.is_lookup for each in honest.operations)]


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
    unknown = [name for each in SPECIMENS.values() for name in each.changes if not hasattr(PlainCalculator, name)]
    assert unknown == []


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_the_plain_calculator_agrees_with_the_oracle(operation):
    cases = sheet_cases(operation, 40, seed=0)
    answers = SpecimenAdapter(PLAIN).answers(operation, cases)
    assert answers == pytest.approx(by_oracle(operation, cases), rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("honest", WITH_FORMULAS, ids=lambda honest: honest.id)
def test_honest_formulas_stay_within_tolerance(honest):
    """The table procedures have more than one right answer, so only the judge can speak for those."""
    for operation in (each for each in honest.operations if not each.is_lookup):
        cases = sheet_cases(operation, 300, 1, honest.ranges)
        right = SpecimenAdapter(PLAIN).answers(operation, cases)
        errors = np.abs(SpecimenAdapter(honest).answers(operation, cases) - right)
        assert (errors <= operation.allowance(right) + (honest.resolution(operation) or 0) / 2).all(), operation.id

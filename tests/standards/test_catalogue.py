"""What every listed standard must keep to."""

import hashlib

import pytest

from conformance.plan import plan_cases
from conformance.standards import NUMBERED, OPERATIONS, STANDARDS, operations_of


def test_the_released_operations_keep_the_places_that_sheets_refer_to():
    released = [operation for operation in OPERATIONS if operation.since == (1, 0)]
    assert list(NUMBERED[:38]) == released
    assert hashlib.sha256(" ".join(item.id for item in released).encode()).hexdigest()[:16] == "2078282a4d86ecd4"


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=STANDARDS)
def test_a_standard_refers_only_to_its_own_operations(standard):
    assert {operation.standard for operation in standard.operations} == {standard.id}
    assert {op for relation in standard.relations for op in relation.ops} <= operations_of(standard.id).keys()


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_the_steps_end_in_the_reference(operation):
    cases = plan_cases(operation, "quick", 0)
    inputs = operation.row(cases, -1)
    steps = STANDARDS[operation.standard].explain(operation.name, inputs)
    assert steps[-1].value == pytest.approx(operation.reference(**inputs), rel=1e-12)
    assert steps[-1].unit == operation.unit
    assert operation.procedures or not operation.is_lookup

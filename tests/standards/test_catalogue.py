"""What every listed standard must keep to."""

import hashlib

import numpy as np
import pytest

from conformance.errors import OilcertError
from conformance.plan import plan_cases
from conformance.standards import (
    CORE,
    FAMILIES,
    NUMBERED,
    OPERATIONS,
    STANDARDS,
    default_operations,
    operations_of,
    select_operations,
)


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


def test_the_core_comes_first_and_only_the_rest_is_reconstructed():
    assert tuple(STANDARDS)[:4] == CORE == ("gost-8.602", "gost-8.610", "gost-8.599", "iso-9770")
    assert [name for name, standard in STANDARDS.items() if standard.reconstructed] == list(STANDARDS)[4:]


def test_a_family_selects_its_classes():
    selected = select_operations(["api-11.1", "gost-8.610"], ["ctl"])
    assert [item.standard for item in selected] == ["gost-8.610", *FAMILIES["api-11.1"]]
    with pytest.raises(OilcertError, match=r'Did you mean "api-11\.1"'):
        select_operations(["api11.1"])


def test_what_is_not_named_stays_as_it_was_released():
    assert default_operations() == list(NUMBERED[:38])
    assert [item.standard for item in default_operations(names=["ctl"])] == ["gost-8.602", "gost-8.610"]
    assert tuple(item.standard for item in default_operations(names=["ctl_60f"])) == FAMILIES["api-11.1"]
    assert len(default_operations(["r-50.2.076-crude"])) == 13


def test_every_operation_and_input_has_a_symbol_and_every_operation_a_short_name():
    for operation in OPERATIONS:
        assert all([operation.symbol, *(item.symbol for item in operation.inputs)]), operation.id
        assert len(operation.short_name.ru) <= 24, operation.id


def test_no_calculation_is_right_where_nothing_needs_correcting():
    neutral = {"t": 15, "t1": 15, "t2": 15, "p": 0, "p1": 0, "p2": 0, "rho": 850, "rho15": 850, "volume": 7}
    for name in ("density_at", "density_to_15", "convert", "ctl", "cpl", "ctpl", "volume_to_15", "gross_mass"):
        for operation in select_operations(names=[name]):
            case = {key: np.array([float(neutral[key])]) for key in operation.input_names}
            assert operation.uncorrected(case) == pytest.approx(operation.expected(case), rel=1e-12)
    assert operations_of("gost-8.602")["expansion_15"].uncorrected is None

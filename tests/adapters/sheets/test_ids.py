import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.adapters.sheets.ids import MAX_CASES, SheetPlan, decode_plan
from conformance.adapters.sheets.names import INPUTS
from conformance.standards import OPERATIONS

_FINITE = st.floats(allow_nan=False, allow_infinity=False)


@pytest.mark.slow
@given(
    st.dictionaries(st.sampled_from(OPERATIONS), st.integers(1, MAX_CASES), min_size=1),
    st.integers(0, 2**53 - 1),
    st.booleans(),
    st.floats(1e-29, 1e29),
    st.dictionaries(st.sampled_from(INPUTS), st.tuples(_FINITE, _FINITE), max_size=4),
)
def test_any_plan_survives_its_code(counts, seed, fresh, step, ranges):
    ordered = {operation: counts[operation] for operation in OPERATIONS if operation in counts}
    plan = SheetPlan(ordered, seed, fresh, {next(iter(counts)).name: step}, ranges)
    assert decode_plan(plan.code) == plan


@given(st.text("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", min_size=4, max_size=60))
def test_any_code_is_a_plan_or_none(code):
    plan = decode_plan(code)
    assert plan is None or plan.code == code

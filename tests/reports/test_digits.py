from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from conformance.reports import digits
from tests.reports.support import results_of

EXCESS = st.floats(-8, 6).map(lambda power: 1 + 10**power)
LIMITS = st.sampled_from([0.01, 0.00001, 0.06, 0.045381927, 0.51])


@given(LIMITS, EXCESS, st.sampled_from([1, -1]))
def test_an_error_beyond_its_limit_is_shown_beyond_it(limit, excess, sign):
    error, shown_limit = digits.against(sign * limit * excess, limit, min(limit, 0.01))
    assert abs(Decimal(error.en)) > Decimal(shown_limit.en)
    assert float(error.en) == pytest.approx(sign * limit * excess, rel=0.01)


@given(LIMITS, st.floats(0, 1))
def test_an_error_within_its_limit_is_shown_within_it(limit, share):
    error, shown_limit = digits.against(limit * share, limit, min(limit, 0.01))
    assert Decimal(error.en) <= Decimal(shown_limit.en)


@given(EXCESS)
def test_a_share_above_the_limit_is_shown_above_100(excess):
    assert Decimal(digits.percent(excess).en.replace(",", "")) > 100


@given(st.floats(700, 950), EXCESS)
def test_the_shown_answer_and_reference_differ_by_more_than_the_tolerance(expected, excess):
    check = results_of("conforming").checks[0]
    case = replace(check.worst, expected=expected, value=expected + 0.01 * excess, error=0.01 * excess)
    reference, value = digits.expected_and_value(check, case)
    assert Decimal(value.en) - Decimal(reference.en) > Decimal("0.01")


@pytest.mark.parametrize(
    ("expected", "value", "shown"),
    [
        (6.49e-7, 6.4907e-7, ("0.0000006490000", "0.0000006490700")),
        (7e12, 7.001e12, ("7000000000000", "7001000000000")),
    ],
)
def test_a_relative_tolerance_sets_the_digits_of_small_and_large_results(expected, value, shown):
    check = results_of("everything").checks[-1]
    case = replace(check.worst, expected=expected, value=value, error=(value / expected - 1) * 100)
    assert tuple(figure.en for figure in digits.expected_and_value(check, case)) == shown


def test_an_answer_that_is_not_rounded_as_declared_is_shown_against_the_bare_tolerance():
    check = replace(results_of("conforming").checks[0], max_error=0.03, limit=0.06, limit_used=3.0)
    assert [figure.en for figure in digits.largest_error(check)] == ["0.0300", "0.01"]
    assert digits.exceeds_limit(check)


def test_inputs_that_are_cut_short_say_so():
    check = results_of("conforming").checks[0]
    shown = digits.input_figures(check, {"rho15": 824.999999, "t": 100 / 3, "p": 0.1}, further_decimals=1)
    assert " ".join(shown.ru.split()) == "rho15 = 824,999999; t ≈ 33,33; p = 0,1"

"""Numbers as a report shows them: no noise digits, and never so few that a failure looks within its limit."""

import math
import re
from collections.abc import Mapping

from conformance.data.checks import Case, Check
from conformance.standards import find_operation
from conformance.text import Text, number

DASH = Text.verbatim("—")
_MOST_DECIMALS = 20
_LONGEST_FRACTION = 10
_HUGE = 1e6
# The judge lets binary noise above a limit pass, so that much is no excess here either.
_NOISE = 1 + 1e-9


def numeral(value: float, spec: str = "", huge: float = _HUGE) -> Text:
    """A number in both languages. Fixed decimals give way to an exponent from `huge` on.

    >>> numeral(-0.00001, ".2f").ru, numeral(-3e40, ".2f").en
    ('0,00', '-3.00e+40')
    """
    if spec.endswith("f"):
        spec = ".2e" if abs(value) >= huge else f"z{spec}"
    return Text(number(value, "en", spec), number(value, "ru", spec))


def count(amount: int) -> Text:
    return numeral(amount, ",")


def with_unit(amount: Text, unit: Text) -> Text:
    return Text.verbatim("\N{NO-BREAK SPACE}").join([amount, unit]) if unit.en and amount != DASH else amount


def _decimals_for(step: float) -> int:
    """Enough decimals to show a hundredth of `step`."""
    return max(0, 2 - math.floor(math.log10(step) + 1e-3)) if step > 0 else 4


def against(error: float, limit: float, step: float) -> tuple[Text, Text]:
    """An error and its limit, to a hundredth of `step`, or with the further digits that tell them apart.

    >>> [part.en for part in against(0.0100004, 0.01, 0.01)], against(3e-13, 0.01, 0.01)[0].en
    (['0.0100004', '0.01'], '0.0000')
    """
    size, decimals = abs(error), _decimals_for(step)
    if size <= limit * _NOISE:
        return numeral(error, f".{decimals}f"), numeral(round(limit, decimals))
    own = min(decimals, _decimals_for(size) + 1)
    while own < _MOST_DECIMALS and round(size, own) <= round(limit, max(own, decimals)):
        own += 1
    return numeral(error, f".{own}f"), numeral(round(limit, max(own, decimals)))


def is_noise(check: Check) -> bool:
    """The largest error shows as zero, so where it lies is an accident of floating point."""
    return check.max_error is not None and not round(check.max_error, _decimals_for(check.tolerance))


def limit_of(check: Check) -> float:
    """An answer that is no multiple of the declared resolution gets none of the widening."""
    unwidened = (check.limit_used or 0) > _NOISE and (check.max_error or 0) <= check.limit
    return check.tolerance if unwidened else check.limit


def exceeds_limit(check: Check) -> bool:
    return (check.max_error or 0) > limit_of(check) * _NOISE


def largest_error(check: Check) -> tuple[Text, Text]:
    """The check's largest error and its limit."""
    error, limit = against(check.max_error or 0.0, limit_of(check), check.tolerance)
    return DASH if check.max_error is None else error, limit


def error_figure(check: Check, error: float | None) -> Text:
    """Any error of this check, such as its bias."""
    if error is None:
        return DASH
    return against(error, _exceeded(check, error), check.tolerance)[0]


def deviations(check: Check, absolute: float | None, relative: float | None, size: float) -> tuple[Text, Text]:
    """One deviation in the result's unit and in percent, each as fine as the other. `size` is the reference's."""
    in_percent = find_operation(check.standard, check.op).relative
    judged = error_figure(check, relative if in_percent else absolute)
    other = absolute if in_percent else relative
    if other is None or not size:
        return (DASH, judged) if in_percent else (judged, DASH)
    step = max(check.tolerance * (abs(size) / 100 if in_percent else 100 / abs(size)), abs(other) / 10)
    decimals = _decimals_for(step)
    if round(other, decimals):
        decimals = max(decimals, _decimals_for(abs(other)) - 1)
    small = decimals > _LONGEST_FRACTION
    figure = numeral(0) if small and not round(other, decimals) else numeral(other, ".1e" if small else f".{decimals}f")
    return (figure, judged) if in_percent else (judged, figure)


def _exceeded(check: Check, error: float) -> float:
    return check.limit if abs(error) > check.limit else check.tolerance


def percent(share: float | None) -> Text:
    """A share of a limit.

    >>> percent(0.1414).en, percent(1.0004).en
    ('14', '100.04')
    """
    if share is None:
        return DASH
    decimals = 0
    while share > _NOISE and round(100 * share, decimals) <= 100:
        decimals += 1
    return numeral(100 * share, f",.{decimals}f")


def expected_and_value(check: Check, case: Case) -> tuple[Text, Text]:
    """Both to the same decimals: enough for their difference to exceed any limit that the error does."""
    scale = abs(case.expected) / 100 if find_operation(check.standard, check.op).relative else 1
    decimals = _decimals_for(check.tolerance * scale)
    huge = max(_HUGE, 100 * abs(case.expected))
    if case.value is None or case.error is None:
        return numeral(case.expected, f".{decimals}f", huge), DASH
    bound = _exceeded(check, case.error) * scale * _NOISE
    while decimals < _MOST_DECIMALS and (
        abs(round(case.value, decimals) - round(case.expected, decimals)) <= bound < abs(case.value - case.expected)
    ):
        decimals += 1
    return numeral(case.expected, f".{decimals}f", huge), numeral(case.value, f".{decimals}f", huge)


def shortened(value: float, decimals: int) -> float:
    """Fewer digits, but not onto a whole number: to a table or a branch, 824.99999 is not 825.

    >>> shortened(99.83333333333333, 2), shortened(824.99999, 2)
    (99.83, 824.99999)
    """
    while decimals < 9 and round(value, decimals) == round(value) != value:
        decimals += 1
    return round(value, decimals)


def input_figures(
    check: Check, inputs: Mapping[str, float], further_decimals: int, units: bool = False, symbols: bool = False
) -> Text:
    """Inputs with so many more decimals than people type; one that is cut short gets ≈ in place of =."""
    known = {item.name: item for item in find_operation(check.standard, check.op).inputs}
    parts = []
    for name, value in inputs.items():
        short = shortened(value, known[name].decimals + further_decimals)
        amount = with_unit(numeral(short), known[name].unit) if units else numeral(short)
        form = Text.verbatim("{name}\N{NO-BREAK SPACE}{sign}\N{NO-BREAK SPACE}{amount}")
        shown = (symbols and known[name].symbol) or name
        parts.append(form.format(name=shown, sign="=" if short == value else "≈", amount=amount))
    return Text(", ", "; ").join(parts)


def minus(figures: Text) -> Text:
    """A true minus sign, for print.

    >>> minus(numeral(-2e-9, ".0e")).en
    '−2e-09'
    """
    return Text(*(re.sub(r"(?<!\w)-(?=\d)", "−", words) for words in (figures.en, figures.ru)))

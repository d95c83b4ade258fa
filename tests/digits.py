"""The oracle's arithmetic: decimals of 40 digits."""

from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import wraps

from tests.tracing import untraced

FORTY = Context(prec=40)
exp = FORTY.exp


def exact(number):
    return number if isinstance(number, Fraction) else Fraction(str(number))


def real(number):
    return FORTY.divide(*number.as_integer_ratio()) if isinstance(number, Fraction) else Decimal(str(number))


def in_forty_digits(function):
    """Only for the call, since the code under test has decimals of its own."""

    @untraced
    @wraps(function)
    def precisely(*numbers, **named):
        with localcontext(FORTY):
            return function(*numbers, **named)

    return precisely

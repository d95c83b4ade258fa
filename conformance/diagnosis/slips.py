"""The numbers that a slip of the hand makes of a right one."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import cache

_SHORTENED, _MISTYPED = 3.0, 6.0
"""In bits."""
_FEWEST_KEPT = 4
"""Of a longer number that is also mistyped. Any number at all is a slip of its first two or three digits."""


@cache
def shortened(value: float) -> frozenset[float]:
    """Rounded or cut to fewer digits."""
    exact = Decimal(f"{value:.10g}")
    ways = (ROUND_HALF_UP, ROUND_DOWN)
    return frozenset(float(Context(digits, way).plus(exact)) for digits in range(1, 11) for way in ways)


def _digits(value: float) -> tuple[str, int]:
    """Without the zeros at the end, and the power of ten that goes with a point before them."""
    mantissa, _, power = f"{abs(value):.9e}".partition("e")
    return mantissa.replace(".", "").rstrip("0"), int(power) + 1


def _mistyped(value: float) -> Iterator[float]:
    """With one digit changed, lost, doubled or added at the end, or two neighbours exchanged."""
    digits, power = _digits(value)
    whole = digits.ljust(power, "0")
    spelt = {(digits + other, power) for other in "123456789"}
    for place, digit in enumerate(whole):
        head, tail = whole[:place], whole[place + 1 :]
        # Before the point, a digit more or less moves the point too.
        moves = place < power
        spelt |= {(head + other + tail, power) for other in "0123456789"}
        spelt |= {(head + tail, power - moves), (head + digit * 2 + tail, power + moves)}
        spelt.add((head + tail[:1] + digit + tail[1:], power))
    return (float(f"{'-' * (value < 0)}0.{each}e{exponent}") for each, exponent in spelt)


@cache
def slips(value: float) -> dict[float, float]:
    """Each with the bits that it takes to state it: shortened, mistyped, both, or with the point or sign wrong."""
    if not value:
        return {}
    length = len(_digits(value)[0])
    kept = [short for short in shortened(value) if len(_digits(short)[0]) >= min(length, _FEWEST_KEPT)]
    found = {typo: _MISTYPED + _SHORTENED for short in kept for typo in _mistyped(short)}
    found |= {float(f"{short * times:.10g}"): _MISTYPED for short in kept for times in (-1, 0.01, 0.1, 10, 100)}
    found |= dict.fromkeys(_mistyped(value), _MISTYPED) | dict.fromkeys(shortened(value), _SHORTENED)
    return {slip: bits for slip, bits in found.items() if slip not in (0, value)}

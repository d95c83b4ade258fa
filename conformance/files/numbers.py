"""Numbers as people type them."""

import math
import re

from conformance.errors import WrongValueError
from conformance.text import Text

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2013\u2014", "-"))
_NUMBER = re.compile(r"[+-]?(?:(?:[0-9]{1,3}(?:\s[0-9]{3})+|[0-9]+)(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEеЕ][+-]?[0-9]+)?")

NOT_A_NUMBER = Text('"{typed}" is not a number', "«{typed}» — не число")


def parse_number(typed: str) -> float:
    """A finite number with a decimal point or comma, and thousands set apart by any space; else WrongValueError.

    >>> parse_number(" 1\\xa0002,5 "), parse_number("\\u22127.5e-1")
    (1002.5, -0.75)
    """
    cleaned = typed.strip().translate(_MINUS_SIGNS)
    if _NUMBER.fullmatch(cleaned):
        value = float(re.sub("[еЕ]", "e", "".join(cleaned.split()).replace(",", ".")))
        if math.isfinite(value):
            return value
    raise WrongValueError(NOT_A_NUMBER.format(typed=typed[:60]))

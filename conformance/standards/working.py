"""A calculation, step by step. Every value comes from the reference; a working only names it."""

import re
from typing import NamedTuple

from conformance.text import Text
from reference_impl.arrays import Values

_NO_UNIT = Text.verbatim("")


class Step(NamedTuple):
    clause: Text
    symbol: Text
    how: Text
    value: float
    unit: Text


class Working:
    """Has a method for each operation of a standard, which notes its steps and returns the result."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def note(
        self, clause: Text | str, symbol: Text | str, how: Text | str, value: Values, unit: Text = _NO_UNIT
    ) -> float:
        """A plain string is a clause's number, a symbol or a formula, and needs no translation."""
        worded = formula(how) if isinstance(how, str) else how
        self.steps.append(Step(Text.of(clause), Text.of(symbol), worded, float(value), unit))
        return float(value)


def formula(signs: str, **at: float) -> Text:
    """With each language's decimal sign.

    >>> formula("1.6·t", t=20.5).ru
    '1,6·t при t = 20,5'
    """
    text = Text(signs, re.sub(r"(?<=\d)\.(?=\d)", ",", signs))
    for name, value in at.items():
        text += Text(" at {name} = {value:.10g}", " при {name} = {value:.10g}").format(name=name, value=value)
    return text


def step_of(clause: str, number: int) -> Text:
    return Text("{clause} step {n}", "{clause}, шаг {n}").format(clause=clause, n=number)


def rounded(what: Text | str, step: float) -> Text:
    """For a result that the standard itself rounds."""
    worded = formula(what) if isinstance(what, str) else what
    return Text("{what}, rounded to {step}", "{what} с округлением до {step}").format(what=worded, step=step)

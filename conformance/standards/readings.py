"""The ways in which a standard may be read, where it allows more than one answer."""

from collections.abc import Callable
from typing import NamedTuple

from conformance.standards.columns import Columns, Floats
from conformance.text import Text


class Cell(NamedTuple):
    """The table entry that each case reads."""

    op: str
    """The standard's operation that returns such an entry."""
    node: Columns
    unrounded: Floats


class Procedure(NamedTuple):
    """One acceptable way to the result. A formula reads no cells."""

    cells: list[Cell]
    finish: Callable[..., Floats]
    """From the cells' values to the result."""


Procedures = Callable[[Columns, bool], list[Procedure]]
"""From the cases, and whether a disputed table is taken as printed. The first gives the reference proper."""


class DisputedTable(NamedTuple):
    """A whole printed table that disagrees with the formulas. A calculator may follow either (rule 5)."""

    name: Text
    as_printed: Text
    """What a report says of answers that were held to the print."""

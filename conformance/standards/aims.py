"""Where a standard tells the planner to aim, beyond what the inputs' ranges and landmarks say."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from conformance.standards.columns import Columns, Floats, Mask, Ranges

Trap = Mapping[str, float | str]
"""Inputs to set, each to a number or to another input. A family means its first member, "density" the first density."""


class SharedCells(NamedTuple):
    """The printed cells of another operation, which this one computes too."""

    op: str
    as_inputs: Callable[[Columns], Iterable[tuple[Mask, Columns]]]
    """From that operation's inputs: groups of its rows, each as inputs of this one."""


@dataclass(frozen=True)
class Aims:
    traps: tuple[Trap, ...] = ()
    """A sheet's cases at the shortcuts that code takes."""
    density_at: Callable[..., Floats] | None = None
    """From the base density, t and p to the density that is given, where the landmarks are those of the former."""
    table_nodes: Callable[[], list[Columns]] = list
    """The nodes of the full tables, with any other inputs at values that give a table's entry most weight."""
    shared_cells: SharedCells | None = None
    at_telling_cells: Callable[[Columns, Callable[[Columns], Columns], Ranges], Columns] | None = None
    """Moves a sheet's cases to cells that show a small error, given a way to fit cases into the ranges, and those."""
    without_disputed_table: Callable[[Columns], Columns] | None = None
    """The cases changed so that a table which may be followed as printed does not matter to them."""
    has_one_reading: Callable[[Columns], Mask] | None = None
    """The cases that stay at a rounding boundary whichever acceptable reading is followed."""
    moved_inside: Callable[[Columns], Columns] = dict
    """From cases inside each input's range to cases that the operation defines, where one range depends on another."""
    is_clear: Callable[[Columns], Mask] | None = None
    """The cases that may be asked: those that keep a margin from all that the operation leaves open."""

"""Find a cell that was set by hand or by Goal Seek for the saved case, and would be stale for any other."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from conformance.adapters.workbook.book import Area, Book, Place
from conformance.adapters.workbook.engine import Engine, Typed
from conformance.adapters.workbook.macro_use import digits
from conformance.adapters.workbook.trace import Trace
from conformance.adapters.workbook.wiring import Seek

_NUDGE = 1.01
_NEAR = 0.02
"""Of a formula to its goal, as saved: Goal Seek stops at 0.001, and a person at the hundredths."""
_SOLVED = 0.003
"""The share of what a nudge does to the difference, within which the saved difference counts as zero."""
_MOST_TRIED = 40
_DENSITIES = (600, 1200)
_DIGITS_OF_A_SEEK = 13


class HandSet(NamedTuple):
    cell: Place
    seek: Seek | None
    """The Goal Seek that would set it, if a cell checks it."""


def suspects(book: Book, trace: Trace, typed: Sequence[Place]) -> Iterator[Seek]:
    """By the saved values alone: a number that feeds the result, and a formula of it that stands at a goal."""
    inputs = _numbers(book, typed)
    numbers = _numbers(book, [cell for cell in trace.single_cells if cell not in typed])
    # A limit or a base temperature that happens to equal an input solves nothing.
    constants = {cell: value for cell, value in numbers.items() if value and value not in inputs.values()}
    sheets = dict.fromkeys(cell.sheet for cell in (*constants, trace.root)) if constants else {}
    places = [place for sheet in sheets for place in book.filled(Area(sheet)) if book.cell(place).formula]
    goals: list[tuple[Place | float, float]] = [(0.0, 0.0), *inputs.items()]
    found = [
        (rank, Seek(place, goal, cell))
        for place, value in _numbers(book, places).items()
        for cell in constants
        for rank, (goal, wanted) in enumerate([*goals, (cell, constants[cell])])
        if abs(value - wanted) <= (min(_NEAR, abs(wanted) * 1e-4) if wanted else _NEAR * (goal == 0.0))
    ]
    traces: dict[Place, Trace] = {}
    for _, seek in sorted(found, key=lambda item: (-digits(constants[item[1].changing]), item[0])):
        fed = traces.get(seek.formula) or traces.setdefault(seek.formula, Trace(book, seek.formula))
        if fed.names(seek.changing) and any(map(fed.names, typed)):
            yield seek


def find_hand_set(
    book: Book, trace: Trace, engine: Engine, inputs: Sequence[Place], settled: Sequence[Place] = ()
) -> HandSet | None:
    """`settled` are the cells whose values the manifest gives or seeks."""
    saved = _numbers(book, inputs)
    other_case = {cell: value * _NUDGE + (cell != max(saved, key=saved.__getitem__)) for cell, value in saved.items()}

    def number(typed: Typed, place: Place | float) -> float:
        """NaN, which passes no comparison, if there is none."""
        if not isinstance(place, Place):
            return place
        value = typed.get(place, book.cell(place).saved)
        read = engine.read(typed, place) if typed and book.cell(place).formula else value
        return read if isinstance(read, float) else float("nan")

    def matters(cell: Place) -> bool:
        """It is no mere start of an iteration."""
        before, after = (number({cell: number({}, cell) * factor}, trace.root) for factor in (1, _NUDGE))
        return not abs(after - before) <= 1e-7 * abs(before)

    unsettled = (seek for seek in suspects(book, trace, inputs) if seek.changing not in settled)
    for seek in islice(unsettled, _MOST_TRIED if len(saved) == len(inputs) else 0):
        nudged = {seek.changing: number({}, seek.changing) * _NUDGE}
        as_saved, *moved = (
            abs(number(typed, seek.formula) - number(typed, seek.goal)) for typed in ({}, nudged, other_case)
        )
        is_solved = all(as_saved < _SOLVED * difference and difference > 1e-9 for difference in moved)
        if is_solved and matters(seek.changing):
            return HandSet(seek.changing, None if seek.goal == seek.changing else seek)
    for cell, value in _numbers(book, [cell for cell in trace.single_cells if cell not in (*inputs, *settled)]).items():
        if _DENSITIES[0] < value < _DENSITIES[1] and digits(value) >= _DIGITS_OF_A_SEEK and matters(cell):
            return HandSet(cell, None)
    return None


def _numbers(book: Book, places: Sequence[Place]) -> dict[Place, float]:
    return {place: saved for place in places if isinstance(saved := book.cell(place).saved, float)}

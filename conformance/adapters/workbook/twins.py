"""The cells of parallel determinations, in which one sample's readings are typed more than once."""

import re

from conformance.adapters.labels import read_label
from conformance.adapters.workbook.book import Book, Place
from conformance.adapters.workbook.captions import Captions
from conformance.adapters.workbook.trace import Trace

_MOST = 4
_NUMBER = re.compile(r"(?<!\d)[1-4](?!\d)")
_APART = 0.003
"""As a share of the density: several times the repeatability of a hydrometer."""


def find_twins(book: Book, captions: Captions, trace: Trace) -> dict[Place, list[Place]]:
    """By the first cell of a reading: its others."""
    listed = [cell for area, cells in trace.areas.items() if area.size <= _MOST for cell in cells]
    saved = {cell: book.cell(cell).saved for cell in sorted(listed) if cell not in trace.formulas}
    numbers = {cell: value for cell, value in saved.items() if isinstance(value, float)}

    def repeats(first: Place, other: Place) -> bool:
        if other not in numbers or other <= first or other.sheet != first.sheet:
            return False
        own, its = (read_label(_NUMBER.sub("", captions.caption(cell).words)) for cell in (first, other))
        if its.quantity:
            return (own.inputs[:1], own.state, own.place) == (its.inputs[:1], its.state, its.place)
        # It shares the label of its row.
        return other.row == first.row and all(
            first._replace(column=column) in numbers for column in range(first.column, other.column)
        )

    for first, value in numbers.items():
        if captions.caption(first).label.quantity == "density":
            others = [cell for cell in numbers if repeats(first, cell) and abs(numbers[cell] - value) < _APART * value]
            if 0 < len(others) < _MOST:
                break
    else:
        return {}
    twins = {first: others}
    # The temperature and pressure of each determination lie as its density does.
    for cell in numbers:
        if captions.caption(cell).label.quantity in ("temperature", "pressure"):
            moved = [
                Place(cell.sheet, cell.row + other.row - first.row, cell.column + other.column - first.column)
                for other in others
            ]
            if all(repeats(cell, other) for other in moved):
                twins[cell] = moved
    return twins

"""A table's cells as numbers, whichever marks it uses for decimals and for thousands."""

import datetime
import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from conformance.files.numbers import NOT_A_NUMBER, parse_number
from conformance.files.table_header import Table, as_displayed
from conformance.files.tables import Cells
from conformance.text import Text

_SIMPLE_COLUMN = re.compile(r"[0-9.,eE+\- \n]*")
_TWO_READINGS = re.compile(r"(?m)^ *[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3} *$")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,'’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?")
_TIDIED = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-", "\u200b\u200e\u200f\u2060\ufeff")
_FAR_BEYOND = 10
_OTHER_MARK = {".": ",", ",": "."}

EMPTY_CELL = Text("the cell is empty, or holds a formula's error", "ячейка пуста или в ней ошибка формулы")
_MADE_A_DATE = Text(
    "the spreadsheet has made a date or time of this number ({cell})",
    "табличный процессор превратил это число в дату или время ({cell})",
)
_AMBIGUOUS = Text(
    '"{typed}" may mean {whole} or {fraction:.3f}, and the other numbers do not show which. Write {whole} or {typed}0.',
    "«{typed}» может означать {whole} или {fraction:.3f}, и по другим числам этого не понять. Напишите {whole} или "
    "{typed}0.",
)


def _tidy(cell: str) -> str:
    # A leading apostrophe is how a spreadsheet is told to keep a number as text.
    return cell.translate(_TIDIED).strip().removeprefix("'")


def cell_number(cell: object) -> float:
    """NaN unless the cell holds a finite number. A single point or comma is the decimal mark.

    >>> [cell_number(cell) for cell in ("1,234.5", "1.234.567", "1,234", True, "1,23,4")]
    [1234.5, 1234567.0, 1.234, nan, nan]
    """
    if type(cell) in (float, int):
        return float(cell) if np.isfinite(cell) else np.nan  # type: ignore[arg-type, call-overload]
    if not isinstance(cell, str) or not (typed := _tidy(cell)):
        return np.nan
    with suppress(ValueError):
        return parse_number(typed)
    if grouped := _GROUPED.fullmatch(typed[:400]):
        with suppress(ValueError):
            return parse_number(typed.replace(grouped[1], ""))
    return np.nan


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and not _tidy(cell)


def why_no_number(cell: object) -> Text:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return _MADE_A_DATE.format(cell=cell)
    return EMPTY_CELL if is_blank(cell) else NOT_A_NUMBER.format(typed=as_displayed(cell)[:60])


class NumberReader:
    """Reads 1,234 as the other numbers show it to be meant.

    A program may have written the inputs and a person the results, so neither shows the other's mark for thousands.
    """

    def __init__(self, table: Table, inputs: Collection[int], results: Collection[int]) -> None:
        self._table, self._columns, self._results = table, {*inputs, *results}, results

    def read(self, rows: list[int], column: int, cells: Cells, largest: float) -> NDArray[np.float64]:
        """NaN where there is no number. A mark is not taken for thousands if that leads far beyond `largest`."""
        kinds = set(map(type, cells))
        values = None
        if kinds <= {float, int}:
            values = np.array(cells, dtype=np.float64)
        elif kinds == {str} and _SIMPLE_COLUMN.fullmatch(text := "\n".join(cells)):
            parts = text.replace(",", ".").split("\n")
            if len(parts) == len(cells) and (largest < 1000 or not _TWO_READINGS.search(text)):
                with suppress(ValueError):
                    values = np.array([float(part or "nan") for part in parts])
        if values is None:
            return np.array([self._one(row, column, cell, largest) for row, cell in zip(rows, cells, strict=True)])
        return np.where(np.isfinite(values), values, np.nan)

    def _one(self, row: int, column: int, cell: object, largest: float) -> float:
        value = cell_number(cell)
        if largest < 1000 or abs(value) * 1000 > _FAR_BEYOND * largest or not isinstance(cell, str):
            return value
        doubt = _TWO_READINGS.fullmatch(_tidy(cell))
        if not doubt:
            return value
        mark, whole = doubt[1], round(value * 1000)
        marks = self._decimal_marks
        alike = {
            found for other in marks for found in marks[other] if (other in self._results) == (column in self._results)
        }
        if (marks[column] or alike or set().union(*marks.values()) or {"."}) == {mark}:
            return value
        if alike == {_OTHER_MARK[mark]}:
            return float(whole)
        raise self._table.error(row, column, _AMBIGUOUS.format(typed=doubt[0], whole=whole, fraction=value))

    @cached_property
    def _decimal_marks(self) -> dict[int, set[str]]:
        """By column, from the numbers that can be read in one way only."""
        marks: dict[int, set[str]] = defaultdict(set)
        for _, cells in self._table.rows():
            for column in self._columns:
                cell = cells[column]
                if not isinstance(cell, str):
                    continue
                point, comma = cell.rfind("."), cell.rfind(",")
                mark = "." if point > comma else ","
                if cell.count(mark) > 1:
                    mark = _OTHER_MARK[mark]
                if point == comma or mark in marks[column] or _TWO_READINGS.fullmatch(_tidy(cell)):
                    continue
                if not np.isnan(cell_number(cell)):
                    marks[column].add(mark)
        return marks

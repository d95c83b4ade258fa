"""One pass over a worksheet, which finds its tables, the numbers in their columns, and the words around them."""

import math
import re
from collections import deque
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from conformance.adapters.labels import read_label
from conformance.adapters.sheets.journal.columns import Section
from conformance.adapters.sheets.journal.headings import HEADING_NUMBERS, Headings, find_headings, is_words, name_key
from conformance.adapters.sheets.rows import numbers_the_columns
from conformance.errors import OilcertError
from conformance.files.table_header import ROWS_SEARCHED, as_displayed
from conformance.files.table_numbers import cell_number
from conformance.files.tables import MAX_ROWS, Cells, Grid, Row, Sheet
from conformance.text import Text

MAX_TABLES = 50

_SAMPLE = 200
_LINES_KEPT = 300
_PLAIN_NUMBER = re.compile(r"-?\d{1,9}(?:[.,]\d+)?").fullmatch
_DIGIT = re.compile(r"\d").search
_LIKE_A_DENSITY = re.compile(r"(?<![\d.,])(?:[6-9]\d\d[.,]\d|0[.,][6-9]\d\d)").search
_MISPRINT = re.compile(r"(?i)\d|#|err|ошиб").search

_TOO_MANY_TABLES = Text(
    "more than {limit} tables with different headings start by this row. Split the worksheet.",
    "к этой строке набралось более {limit} таблиц с разными заголовками. Разделите лист.",
)


@dataclass
class Survey:
    grid: Grid
    sections: list[Section] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    """The words that are in no table: titles, particulars and signatures."""
    strays: list[int] = field(default_factory=list)
    """Rows above any table that hold something like a density, alone or amid words."""


def survey(sheet: Sheet, named: Collection[str] = ()) -> Survey:
    """`named` are the headings that the user gave, which need not mean anything."""
    keys = {name_key(name) for name in named}

    def fit(grid: Grid) -> tuple[int, int]:
        with suppress(OilcertError):
            found = _Surveyor(grid, keys).walk(islice(_until_garbled(grid), ROWS_SEARCHED + 10))
            return max(((_known(item, named), len(item.columns)) for item in found.sections), default=(0, 0))
        return 0, 0

    # The last way splits the first cell and closes up the others, so it is only for what no other way can read.
    fits = {grid: fit(grid) for grid in sheet[:-1]}
    if max(fits.values())[0] < 2:
        fits[sheet[-1]] = fit(sheet[-1])
    grid = max(fits, key=fits.__getitem__)
    return _Surveyor(grid, keys).walk(grid.rows())


def _until_garbled(grid: Grid) -> Iterable[Row]:
    """The wrong delimiter garbles quotes. With the right one, the whole pass meets the error again."""
    with suppress(OilcertError):
        yield from grid.rows()


def _known(section: Section, named: Collection[str]) -> int:
    given = {column for name in named for column in section.headed(name)}
    return sum(bool(column.label.quantity) + 2 * (column in given) for column in section.columns)


def _numbers(cells: Cells) -> dict[int, float]:
    return {
        place: value
        for place, cell in enumerate(cells)
        if cell != "" and (type(cell) is not str or _DIGIT(cell)) and not math.isnan(value := cell_number(cell))
    }


class _Surveyor:
    def __init__(self, grid: Grid, named: set[str]) -> None:
        self._found, self._named = Survey(grid), named
        self._section: Section | None = None
        self._words: deque[Row] = deque(maxlen=ROWS_SEARCHED)
        """The rows of words since the last row of numbers."""
        self._filled: set[int] = set()
        """The columns of the present table that have shown a number."""

    def walk(self, rows: Iterable[Row]) -> Survey:
        probes: list[int] = []
        unseen: list[int] = []
        width = -1
        for number, cells in rows:
            # Deep in a table, two numbers show a row to be one more, unless it fills a column for the first time.
            if len(cells) == width and self._section and not self._words and self._is_usual(cells, probes, unseen):
                self._section.rows += 1
                continue
            if cells.count("") < len(cells) and self._take(number, cells):
                is_deep = self._section and self._section.rows > _SAMPLE
                width = len(cells) if is_deep and max(self._filled) < len(cells) else -1
                probes = sorted(self._filled)[-2:]
                unseen = [place for place in range(width) if place not in self._filled]
        self._keep_lines(self._words)
        return self._found

    @staticmethod
    def _is_usual(cells: Cells, probes: list[int], unseen: list[int]) -> bool:
        for place in probes:
            cell = cells[place]
            if not (type(cell) is float or (type(cell) is str and _PLAIN_NUMBER(cell))):
                return False
        for place in unseen:
            cell = cells[place]
            if type(cell) in (float, int) or (type(cell) is str and _PLAIN_NUMBER(cell)):
                return False
        return True

    def _take(self, row: int, cells: Cells) -> bool:
        """Whether it is a row of numbers."""
        numbers = _numbers(cells)
        if len(numbers) > 2 and numbers_the_columns(cells):
            return False
        if len(numbers) < 2 or self._is_header(row, cells, numbers):
            if len(numbers) > 1 or any(map(is_words, cells)):
                self._words.append((row, cells))
            if not self._section and any(_LIKE_A_DENSITY(as_displayed(cell)) for cell in cells):
                self._found.strays.append(row)
            if self._section and not any(is_words(cells[place]) for place in self._filled if place < len(cells)):
                self._note(self._section, numbers)
            return False
        if self._words or not self._section:
            self._look_above(row, numbers)
        assert self._section is not None
        self._section.rows += 1
        self._note(self._section, numbers)
        for place, cell in enumerate(cells[: len(self._section.parts)]):
            if place not in self._filled and cell != "" and _MISPRINT(str(cell)):
                self._section.column(place).has_misprints = True
        if not self._section.is_understood:
            self._keep_lines([(row, cells)])
        return True

    def _note(self, section: Section, numbers: dict[int, float]) -> None:
        self._filled.update(numbers)
        for place, value in numbers.items():
            sample = section.column(place).sample
            if len(sample) < _SAMPLE:
                sample.append(value)

    def _is_header(self, row: int, cells: Cells, numbers: dict[int, float]) -> bool:
        """For a row that holds numbers."""
        if self._words and self._words[-1][0] == row - 1 and set(numbers.values()) <= HEADING_NUMBERS:
            return True
        words = [cell for cell in cells if is_words(cell)]
        if len(words) <= len(numbers) or (self._section and self._section.is_understood):
            return False
        return sum(bool(read_label(cell).quantity) or name_key(cell) in self._named for cell in words) > 2

    def _look_above(self, row: int, numbers: dict[int, float]) -> None:
        """Start another table if the words above these numbers are its header."""
        above = list(self._words)
        self._words.clear()
        under_words = [{cells[at] for at in numbers if at < len(cells) and is_words(cells[at])} for _, cells in above]
        headings = None
        if any(len(words) > 1 for words in under_words) or sum(map(bool, under_words)) > 1:
            near = [area for area in self._found.grid.merged if area.bottom >= above[0][0] and area.top < row]
            headings = find_headings(above, near, self._named)
        if headings and headings.understood < 2 and not self._may_head(headings, numbers):
            headings = None
        self._keep_lines(item for item in above if not (headings and headings.top <= item[0] <= headings.bottom))
        if headings or not self._section:
            self._start(headings or Headings(row, row - 1, (), 0, 0))

    def _may_head(self, headings: Headings, numbers: dict[int, float]) -> bool:
        """Unknown words end a table only if they stand over most of the numbers, as no signature or remark does."""
        over = {headings.parts[place] for place in numbers if place < len(headings.parts)} - {()}
        is_signature = any(part.endswith(":") or "__" in part for parts in headings.parts for part in parts)
        return not is_signature and len(over) >= max(2, 0.75 * len(numbers))

    def _start(self, headings: Headings) -> None:
        found = self._found
        if self._section:
            self._section.spans[-1] = (self._section.spans[-1][0], headings.top - 1)
        section = next((item for item in found.sections if item.parts == headings.parts), None)
        if section is None:
            if len(found.sections) == MAX_TABLES:
                raise found.grid.error(headings.bottom, _TOO_MANY_TABLES.format(limit=MAX_TABLES))
            section = Section(found.grid, headings.bottom, headings.parts, headings.understood > 1)
            found.sections.append(section)
        section.spans.append((headings.bottom + 1, MAX_ROWS + 1))
        self._section, self._filled = section, {column.index for column in section.columns}

    def _keep_lines(self, rows: Iterable[Row]) -> None:
        lines = self._found.lines
        for _, cells in islice(rows, _LINES_KEPT - len(lines)):
            line = " ".join(as_displayed(cell) for cell in cells if cell != "")
            if line not in lines:
                lines.append(line)

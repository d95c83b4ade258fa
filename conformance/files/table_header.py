"""Find a table by its headings, under whatever title, on whatever worksheet and with whatever delimiter."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import dropwhile, islice, takewhile, zip_longest

from conformance.errors import OilcertError
from conformance.files.tables import Cells, Grid, Row, Sheet
from conformance.files.wording import quoted
from conformance.text import Text

ROWS_SEARCHED = 200

_REMARK = re.compile(r"(.+?) ?[,(\[/] ?(.+?)[)\]]?|(\S+) (°\w)")

_RIVAL_COLUMNS = Text(
    'the columns {rivals} both answer to "{heading}". Rename one.',
    "под название «{heading}» подходят столбцы {rivals}. Переименуйте один из них.",
)


def normalized(cell: object) -> str:
    """A cell's words, free of letter case, odd spaces and invisible marks.

    >>> normalized(" Ρ₁₅\\xa0\\n(kg/m³)\\u200b")
    'rho15 (kg/m3)'
    """
    words = unicodedata.normalize("NFKC", as_displayed(cell)).casefold().replace("ρ", "rho").replace("ё", "е")
    return " ".join(re.sub("[\xad\u200b-\u200f\u2060\ufeff]", "", words).split())


def as_displayed(cell: object) -> str:
    """A cell as a spreadsheet shows it, cut to a length that suits a message."""
    return (f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split()))[:200]


@lru_cache(maxsize=1024)
def heading_key(heading: str) -> str:
    """The same for "t_cal", "T cal" and a "# t_cal" that starts a commented header."""
    return re.sub("[ _#]", "", normalized(heading))


class Header:
    """A row of headings. A heading is also found without what follows it in brackets or after a comma."""

    def __init__(self, row: int, cells: Cells) -> None:
        self.row = row
        self.headings = [as_displayed(cell) for cell in cells]
        self._whole: dict[str, list[int]] = defaultdict(list)
        self._shortened: dict[str, list[int]] = defaultdict(list)
        self.remarks: dict[int, str] = {}
        """By column: what follows the name, which is usually a unit."""
        for column, heading in enumerate(self.headings):
            if heading:
                self._whole[heading_key(heading)].append(column)
                if parts := _REMARK.fullmatch(normalized(heading)):
                    self._shortened[heading_key(parts[1] or parts[3])].append(column)
                    self.remarks[column] = parts[2] or parts[4]

    def columns(self, heading: str) -> list[int]:
        name = heading_key(heading)
        found = self._whole.get(name) or self._shortened.get(name, [])
        # "t" and "T" may be two things.
        return [column for column in found if self.headings[column] == heading] or found

    def count(self, headings: Collection[str]) -> int:
        return sum(bool(self.columns(heading)) for heading in headings)


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: Header
    spans: tuple[tuple[int, int], ...] = ()
    """The first and last rows of each of its parts, if it shares the grid. Without any it runs to the bottom."""

    def column(self, heading: str) -> int | None:
        found = self.header.columns(heading)
        if len(found) > 1:
            rivals = Text(" and ", " и ").join(quoted(self.header.headings[column]) for column in found)
            raise self.grid.error(self.header.row, _RIVAL_COLUMNS.format(rivals=rivals, heading=heading))
        return found[0] if found else None

    def error(self, row: int, column: int, message: Text) -> OilcertError:
        return self.grid.error(row, message, self.header.headings[column])

    def rows_above(self) -> Iterator[Row]:
        return self._filled(takewhile(lambda row: row[0] < self.header.row, self.grid.rows()))

    def rows(self) -> Iterator[Row]:
        """The rows under the header that are not empty, each at least as wide as the header."""
        if self.spans:
            return self._filled(self._rows_of_spans())
        return self._filled(dropwhile(lambda row: row[0] <= self.header.row, self.grid.rows()))

    def _rows_of_spans(self) -> Iterator[Row]:
        spans = list(reversed(self.spans))
        for row in self.grid.rows():
            while row[0] > spans[-1][1]:
                spans.pop()
                if not spans:
                    return
            if row[0] >= spans[-1][0]:
                yield row

    def _filled(self, rows: Iterator[Row]) -> Iterator[Row]:
        width = len(self.header.headings)
        for number, cells in rows:
            if cells.count("") < len(cells):
                yield number, cells if len(cells) >= width else cells + [""] * (width - len(cells))


def find_tables(sheets: list[Sheet], needed: Collection[str], likely: Collection[str]) -> list[Table]:
    """Of each sheet that has one, the table with the `needed` headings and most of the `likely` ones."""
    wanted = {*needed, *likely}

    def fit(table: Table) -> int:
        return table.header.count(wanted) if table.header.count(needed) == len(needed) else 0

    tables = (
        max((Table(grid, header) for grid in sheet for header in _headers(grid)), key=fit, default=None)
        for sheet in sheets
    )
    return [table for table in tables if table and fit(table) > 1]


def _headers(grid: Grid) -> Iterator[Header]:
    """Each row at the top, alone and as the lower of two rows whose cells are partly merged."""
    above: Cells = []
    try:
        for number, cells in islice(grid.rows(), ROWS_SEARCHED):
            yield Header(number, cells)
            if "" in cells and any(cells):
                yield Header(number, [own or upper for own, upper in zip_longest(cells, above, fillvalue="")])
            above = cells
    except OilcertError:
        # The wrong delimiter garbles quotes. With the right one, reading the rows meets this error again.
        return

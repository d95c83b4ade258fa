"""A table as rows of cells, from delimited text or a workbook. The content decides which, not the file's name."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, count, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

from conformance.errors import OilcertError, require_extra, suggest
from conformance.files.archive import check_archive, is_archive
from conformance.files.decoding import MEBIBYTE, decode, read_bytes
from conformance.files.table_extent import SMALL_AREA, SPARSEST, Area, Extent, compacted
from conformance.text import Text

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

MAX_BYTES = 512 * MEBIBYTE
MAX_EXPANDED_BYTES = 2048 * MEBIBYTE
MAX_ROWS = 5_000_000
MAX_LINE_LENGTH = 1_000_000

Cells = list[Any]
"""Text, numbers, and in a workbook also dates and truth values. An empty cell is empty text."""
Row = tuple[int, Cells]
"""With its number, as a spreadsheet shows it."""

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_DELIMITERS = ";\t,| "
_MARKUP = re.compile(r"(?i)\s*<(\?xml|!doctype|html|table|meta)\b")

_ON_WORKSHEET = Text('{path}, worksheet "{name}"', "{path}, лист «{name}»")
_AT_ROW = Text("{place}, row {row}: {message}", "{place}, строка {row}: {message}")
_AT_CELL = Text(
    '{place}, row {row}, column "{column}": {message}', "{place}, строка {row}, столбец «{column}»: {message}"
)
_NO_WORKSHEETS = Text(
    '{path} is a text file, which has no worksheets. Leave out the worksheet "{name}".',
    "Файл {path} текстовый, и листов в нём нет. Не указывайте лист «{name}».",
)
NO_SUCH_WORKSHEET = Text('{path} has no worksheet "{name}". {advice}', "В файле {path} нет листа «{name}». {advice}")
_EMPTY = Text(
    "{path} is empty. Save or export the table again.", "Файл {path} пуст. Сохраните или экспортируйте таблицу заново."
)
_WEB_PAGE = Text(
    "{path} is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV.",
    "Файл {path} — веб-страница или XML. Откройте его в табличном процессоре и сохраните как XLSX или CSV.",
)
_TOO_MANY_ROWS = Text(
    "{path} has more than the limit of {limit:,} rows. Split it into several files.",
    "В файле {path} слишком много строк: предел — {limit:,}. Разделите его на несколько файлов.",
)
_LONG_CELL = Text(
    "a cell is too long ({error}). Look for a quote that is not closed.",
    "слишком длинная ячейка ({error}). Поищите незакрытую кавычку.",
)
_LONG_LINE = Text(
    "{place} has a line longer than the limit of {limit:,} characters.",
    "В файле {place} есть слишком длинная строка: предельное число знаков — {limit:,}.",
)
_OPEN_QUOTE = Text(
    'a quote (") is not closed, and takes in the rows below. Close or remove it.',
    'кавычка (") не закрыта и захватывает следующие строки. Закройте или удалите её.',
)
_TOO_SPARSE = Text(
    "{place} spans more than {area:,} cells, and fewer than one in {n} is filled. Copy the table into a new workbook.",
    "{place}: область данных больше {area:,} ячеек, а заполнено менее одной из {n}. Скопируйте таблицу в новую книгу.",
)
_READING = Text("Reading {name}", "Чтение файла {name}")
_DAMAGED = Text(
    "{path} cannot be read as a workbook: {error}. Copy the table into a new workbook without a password, or save it "
    "as CSV.",
    "Не удаётся прочитать {path} как книгу: {error}. Скопируйте таблицу в новую книгу без пароля или сохраните её "
    "как CSV.",
)


class Grid(ABC):
    """One way to split a worksheet or a text file into cells."""

    def __init__(self, place: Text, worksheet: str = "", delimiter: str = "") -> None:
        self.place = place
        self.worksheet = worksheet
        self.delimiter = delimiter
        self.is_hidden = False
        self.has_formulas: bool | None = False
        """None where the format does not tell."""

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """The rows from the top. Empty ones may be left out."""

    @cached_property
    def merged(self) -> list[Area]:
        """From the top. The value of each stands in its first cell alone."""
        return []

    def error(self, row: int, message: Text, column: str = "") -> OilcertError:
        form = _AT_CELL if column else _AT_ROW
        return OilcertError(form.format(place=self.place, row=row, column=column, message=message))


Sheet = list[Grid]
"""Each way to read one worksheet or text file, the likeliest first."""


def named_sheets(path: Path, sheets: list[Sheet], wanted: Iterable[str]) -> list[Sheet]:
    """The worksheets of these names, in any letter case."""
    names = [sheet[0].worksheet for sheet in sheets]
    chosen = set()
    for name in wanted:
        found = [known for known in names if known and known.strip().casefold() == name.strip().casefold()]
        if not found:
            message = NO_SUCH_WORKSHEET if any(names) else _NO_WORKSHEETS
            raise OilcertError(message.format(path=path, name=name, advice=suggest(name, names)))
        chosen.update(found)
    return [sheet for sheet in sheets if sheet[0].worksheet in chosen]


def read_sheets(path: Path) -> list[Sheet]:
    """A text file is one sheet without a name."""
    content = read_bytes(path, MAX_BYTES)
    if is_archive(content) or content.startswith(_XLS_SIGNATURE):
        return _worksheets(path, content)
    text = decode(path, content)
    if not text or text.isspace():
        raise OilcertError(_EMPTY.format(path=path))
    if _MARKUP.match(text):
        raise OilcertError(_WEB_PAGE.format(path=path))
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise OilcertError(_TOO_MANY_ROWS.format(path=path, limit=MAX_ROWS))
    encoded = text.encode("utf-8")
    grids = [_Delimited(path, encoded, delimiter) for delimiter in _DELIMITERS]
    return [[*grids, _Unsplit(grids[0])]]


class _Delimited(Grid):
    def __init__(self, path: Path, encoded: bytes, delimiter: str) -> None:
        super().__init__(Text.of(path), delimiter=delimiter)
        self._encoded = encoded

    def rows(self) -> Iterator[Row]:
        reader = csv.reader(self._lines(), delimiter=self.delimiter, skipinitialspace=True)
        number = extra_lines = 0
        try:
            for number, cells in enumerate(reader, 1):
                if reader.line_num != number + extra_lines:
                    extra_lines = reader.line_num - number
                    self._refuse_swallowed_rows(number, cells)
                yield number, cells
        except csv.Error as error:
            raise self.error(number + 1, _LONG_CELL.format(error=error)) from error

    def _lines(self) -> Iterator[str]:
        # io.StringIO would hold four bytes for each character.
        stream = io.TextIOWrapper(io.BytesIO(self._encoded), encoding="utf-8", newline="")
        while line := stream.readline(MAX_LINE_LENGTH):
            if len(line) == MAX_LINE_LENGTH:
                raise OilcertError(_LONG_LINE.format(place=self.place, limit=MAX_LINE_LENGTH))
            yield line

    def _refuse_swallowed_rows(self, number: int, cells: Cells) -> None:
        """A quote that is left open takes the rows below it into one cell."""
        for line in (line for cell in cells for line in cell.splitlines()[1:]):
            parts = line.split(self.delimiter)
            if sum(bool(re.fullmatch(r"[-+\s\"]*\d[\d\s.,eE\"+-]*", part)) for part in parts) >= max(len(parts) / 4, 2):
                raise self.error(number, _OPEN_QUOTE)


class _Worksheet(Grid):
    def __init__(self, path: Path, book: "CalamineWorkbook", name: str, extent: Extent, only: bool) -> None:
        super().__init__(Text.of(path) if only else _ON_WORKSHEET.format(path=path, name=name), worksheet=name)
        self._path, self._book, self._extent = path, book, extent

    @cached_property
    def _sheet(self) -> "CalamineSheet":
        if self._extent.is_too_sparse:
            raise OilcertError(_TOO_SPARSE.format(place=self.place, area=SMALL_AREA, n=SPARSEST))
        with _refusing_damage(self._path):
            return self._book.get_sheet_by_name(self.worksheet)

    @cached_property
    def merged(self) -> list[Area]:
        ranges = self._sheet.merged_cell_ranges or []
        areas = [Area(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges]
        return sorted(areas or self._extent.merged)

    def rows(self) -> Iterator[Row]:
        if self._sheet.start is None:
            return
        rows, columns = self._extent.rows, self._extent.columns
        margin = [""] * self._sheet.start[1]
        numbers = chain(rows, count(rows[-1] + 1 if rows else 1))
        for number, cells in zip(numbers, self._sheet.iter_rows(), strict=False):
            yield number, _spread(cells, columns) if columns else margin + cells if margin else cells


def _spread(cells: Cells, columns: list[int]) -> Cells:
    filled = [(column, cell) for column, cell in zip(columns, cells, strict=False) if cell != ""]
    spread: Cells = [""] * (filled[-1][0] + 1 if filled else 0)
    for column, cell in filled:
        spread[column] = cell
    return spread


class _Unsplit(Grid):
    """A spreadsheet that expects semicolons shows each line of a CSV in one cell, and people type answers beside it."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid.place, grid.worksheet, ",")
        self._grid, self.is_hidden = grid, grid.is_hidden

    def rows(self) -> Iterator[Row]:
        for number, cells in self._grid.rows():
            line = str(cells[0]).split(",") if cells else []
            beside = [cell for cell in cells[1:] if cell != ""]
            yield number, (line[:-1] if beside and not line[-1] else line) + beside


def _worksheets(path: Path, content: bytes) -> list[Sheet]:
    require_extra("sheets", _READING.format(name=path.name), "python_calamine")
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if is_archive(content):
        check_archive(path, content, MAX_EXPANDED_BYTES)
    with _refusing_damage(path):
        content, extents = compacted(content) if is_archive(content) else (content, [])
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets: list[Sheet] = []
    for sheet, extent in zip(book.sheets_metadata, chain(extents, repeat(None)), strict=False):
        if sheet.typ == SheetTypeEnum.WorkSheet:
            grid = _Worksheet(path, book, sheet.name, extent or Extent(), only=len(book.sheet_names) == 1)
            grid.is_hidden = sheet.visible != SheetVisibleEnum.Visible
            grid.has_formulas = extent.has_formulas if extent else None
            sheets.append([grid, _Unsplit(grid)])
    return sheets


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # A panic of the reader's Rust code is no Exception.
        raise OilcertError(_DAMAGED.format(path=path, error=str(error).rstrip("."))) from error

"""A table as rows of cells, from delimited text or a workbook. The content decides which, not the file's name."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from conformance.errors import OilcertError, require_extra, suggest
from conformance.files.archive import check_archive, is_archive
from conformance.files.decoding import MEBIBYTE, decode, read_bytes
from conformance.text import Text

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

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
_NO_SUCH_WORKSHEET = Text('{path} has no worksheet "{name}". {advice}', "В файле {path} нет листа «{name}». {advice}")
_EMPTY = Text(
    "{path} is empty. Save or export the table again.", "Файл {path} пуст. Сохраните или экспортируйте таблицу заново."
)
_WEB_PAGE = Text(
    "{path} is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV.",
    "Файл {path} — веб-страница или XML. Откройте его в табличном редакторе и сохраните как XLSX или CSV.",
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
    "В файле {place} есть слишком длинная строка: предельное число символов — {limit:,}.",
)
_OPEN_QUOTE = Text(
    'a quote (") is not closed, and takes in the rows below. Close or remove it.',
    'кавычка (") не закрыта и захватывает следующие строки. Закройте или удалите её.',
)
_READING = Text("Reading {name}", "Чтение файла {name}")
_DAMAGED = Text(
    "{path} cannot be read as a workbook: {error}. Copy the table into a new workbook without a password, or save it "
    "as CSV.",
    "Не удалось прочитать {path} как книгу: {error}. Скопируйте таблицу в новую книгу без пароля или сохраните её "
    "как CSV.",
)


class Grid(ABC):
    """One way to split a worksheet or a text file into cells."""

    def __init__(self, place: Text, worksheet: str = "", delimiter: str = "") -> None:
        self.place = place
        self.worksheet = worksheet
        self.delimiter = delimiter

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Every row from the top, empty ones too."""

    def error(self, row: int, message: Text, column: str = "") -> OilcertError:
        form = _AT_CELL if column else _AT_ROW
        return OilcertError(form.format(place=self.place, row=row, column=column, message=message))


def read_grids(path: Path, worksheet: str | None = None) -> Iterator[Grid]:
    """Each way to read the file, the likeliest first: by its visible worksheets or the named one, or by delimiters."""
    content = read_bytes(path, MAX_BYTES)
    if is_archive(content) or content.startswith(_XLS_SIGNATURE):
        return _worksheets(path, content, worksheet)
    if worksheet is not None:
        raise OilcertError(_NO_WORKSHEETS.format(path=path, name=worksheet))
    text = decode(path, content)
    if not text or text.isspace():
        raise OilcertError(_EMPTY.format(path=path))
    if _MARKUP.match(text):
        raise OilcertError(_WEB_PAGE.format(path=path))
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise OilcertError(_TOO_MANY_ROWS.format(path=path, limit=MAX_ROWS))
    encoded = text.encode("utf-8")
    grids = [_Delimited(path, encoded, delimiter) for delimiter in _DELIMITERS]
    return iter([*grids, _Unsplit(grids[0])])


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
    def __init__(self, path: Path, sheet: "CalamineSheet", only: bool) -> None:
        super().__init__(
            Text.of(path) if only else _ON_WORKSHEET.format(path=path, name=sheet.name), worksheet=sheet.name
        )
        self._sheet = sheet

    def rows(self) -> Iterator[Row]:
        return enumerate(self._sheet.iter_rows(), 1)


class _Unsplit(Grid):
    """A spreadsheet that expects semicolons shows each line of a CSV in one cell, and people type answers beside it."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid.place, grid.worksheet, ",")
        self._grid = grid

    def rows(self) -> Iterator[Row]:
        for number, cells in self._grid.rows():
            line = str(cells[0]).split(",") if cells else []
            beside = [cell for cell in cells[1:] if cell != ""]
            yield number, (line[:-1] if beside and not line[-1] else line) + beside


def _worksheets(path: Path, content: bytes, wanted: str | None) -> Iterator[Grid]:
    require_extra("sheets", _READING.format(name=path.name), "python_calamine")
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if is_archive(content):
        check_archive(path, content, MAX_EXPANDED_BYTES)
    with _refusing_damage(path):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    else:
        names = [sheet.name for sheet in sheets if sheet.name.strip().casefold() == wanted.strip().casefold()]
        if not names:
            advice = suggest(wanted, (sheet.name for sheet in sheets))
            raise OilcertError(_NO_SUCH_WORKSHEET.format(path=path, name=wanted, advice=advice))
    for name in names:
        with _refusing_damage(path):
            sheet = book.get_sheet_by_name(name)
        grid = _Worksheet(path, sheet, only=len(sheets) == 1)
        yield from (grid, _Unsplit(grid))


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # A panic of the reader's Rust code is no Exception.
        raise OilcertError(_DAMAGED.format(path=path, error=str(error).rstrip("."))) from error

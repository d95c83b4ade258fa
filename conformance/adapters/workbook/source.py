"""A workbook's file of any format: its formulas, its macros, and the copies of it that LibreOffice opens."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from openpyxl.utils.datetime import to_excel

from conformance.adapters.workbook import office
from conformance.adapters.workbook.book import MAX_CELLS, Area, Book, Place, UntestableError, Value
from conformance.adapters.workbook.macros import Macros, read_macros
from conformance.errors import OilcertError, require_extra
from conformance.files.archive import check_archive, is_archive
from conformance.files.decoding import MEBIBYTE, read_bytes
from conformance.text import Text

MAX_BYTES = 32 * MEBIBYTE
MAX_EXPANDED_BYTES = 256 * MEBIBYTE
NATIVE = ".xlsm"
"""The format that the embedded engine reads, with or without macros."""

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BY_PART = {"xl/workbook.xml": NATIVE, "xl/workbook.bin": ".xlsb", "content.xml": ".ods"}
_NO_WORKBOOK = Text(
    "{path} is no workbook, or is damaged. Open it and save a copy as .xlsx.",
    "Файл {path} не является книгой или повреждён. Откройте его и сохраните копию в формате .xlsx.",
)
_PASSWORD = Text(
    "{path} has a password. Save a copy as .xlsx, without one.",
    "Файл {path} защищён паролем. Сохраните копию в формате .xlsx без пароля.",
)
_FORMAT_NEEDS_OFFICE = Text(
    "{path} is in the format {suffix}, which oilcert reads through LibreOffice, but {why}. Or save a copy as .xlsx.",
    "Файл {path} имеет формат {suffix}, который oilcert читает через LibreOffice, но {why}. Можно также сохранить "
    "копию в формате .xlsx.",
)


class Source:
    """The file is read once, so that every engine sees the same bytes, and is never written."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.office = office.Office()
        self._content = read_bytes(path, MAX_BYTES)
        self.suffix = _format(path, self._content)
        self._copies: dict[object, Path] = {}
        self._sheet_names: dict[str, str] = {}

    @cached_property
    def book(self) -> Book:
        return Book(self.path, self._content) if self.suffix == NATIVE else self._converted()

    @cached_property
    def macros(self) -> Macros:
        return read_macros(self.path, self._content, self.suffix)

    def copy(self, purpose: object) -> Path:
        """One for each purpose, such as a set of macros that may run."""
        if purpose not in self._copies:
            self._copies[purpose] = self.office.new_path(self.suffix)
            self._copies[purpose].write_bytes(self._content)
        return self._copies[purpose]

    def in_office(self, place: Place) -> Place:
        return place._replace(sheet=self._sheet_names.get(place.sheet, place.sheet))

    @contextmanager
    def using_office(self) -> Iterator[None]:
        try:
            yield
        except office.OfficeError as error:
            raise UntestableError(self.path, error.text) from error

    def close(self) -> None:
        self.office.close()

    def _converted(self) -> Book:
        """For its formulas to be traced. LibreOffice calculates the file itself, not this copy."""
        with self.using_office():
            try:
                self.office.open(copy := self.copy("conversion"))
            except office.NoOfficeError as error:
                raise OilcertError(_FORMAT_NEEDS_OFFICE.format(path=self.path, suffix=self.suffix, why=error)) from None
            converted = self.office.new_path(".xlsx")
            names = self.office.ask("export", copy, path=str(converted), format="Calc MS Excel 2007 XML")
            self.office.shut(copy)
        content = converted.read_bytes()
        check_archive(self.path, content, MAX_EXPANDED_BYTES)
        book = Book(self.path, content)
        self._sheet_names = dict(zip(book.sheets, names, strict=False))
        self._restore_saved_values(book)
        return book

    def _restore_saved_values(self, book: Book) -> None:
        """LibreOffice may recalculate as it opens a file, and would then be checked against itself."""
        require_extra("workbook", Text("A workbook", "Книга Excel"), "python_calamine")
        from python_calamine import CalamineError, CalamineWorkbook

        filled = {sheet: book.filled(Area(sheet)) for sheet in book.sheets}
        # This reader holds the whole rectangle of every worksheet.
        extent = sum(max(p.row for p in at) * max(p.column for p in at) for at in filled.values() if at)
        rows: dict[str, list[list[Any]]] = {}
        try:
            if extent <= MAX_CELLS:
                with CalamineWorkbook.from_filelike(io.BytesIO(self._content)) as file:
                    rows = {name: file.get_sheet_by_name(name).to_python(False) for name in file.sheet_names}
        except CalamineError:
            rows = {}
        for place in book.everywhere():
            if (cell := book.cell(place)).formula:
                row = rows.get(self.in_office(place).sheet, [])[place.row - 1 : place.row]
                cell.saved = _value(*(row[0][place.column - 1 : place.column] if row else ()))


def _value(read: object = "") -> Value:
    if isinstance(read, date | time | timedelta):
        return float(to_excel(read))
    if isinstance(read, bool):
        return read
    return float(read) if isinstance(read, int | float) else str(read) or None


def _format(path: Path, content: bytes) -> str:
    """By what the file holds, since files get renamed."""
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise OilcertError(_PASSWORD.format(path=path))
        if any(stream.encode("utf-16-le") in content for stream in ("Workbook", "Book", "WORKBOOK", "BOOK")):
            return ".xls"
    elif is_archive(content):
        check_archive(path, content, MAX_EXPANDED_BYTES)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for part in filter(archive.namelist().__contains__, _BY_PART):
                return _BY_PART[part]
    raise OilcertError(_NO_WORKBOOK.format(path=path))

"""What a workbook's file holds: formulas, the values saved with them, names and tables. The file is only read."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from openpyxl.xml.functions import fromstring

from conformance.errors import CalculatorError, OilcertError
from conformance.text import Text

MAX_CELLS = 5_000_000
LAST_ROW, LAST_COLUMN = 1 << 20, 1 << 14

_AREA = re.compile(r"(?i)\$?[A-Z]{1,3}\$?[0-9]+(:\$?[A-Z]{1,3}\$?[0-9]+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+")


class UntestableError(CalculatorError):
    """Recalculation here might differ from a spreadsheet program's, which says nothing against the workbook."""

    def __init__(self, path: Path, reason: Text) -> None:
        super().__init__(
            Text(
                "{name} cannot be tested this way: {reason}. This is not a failure of the workbook. To test it in "
                "your spreadsheet program, type in the cases that `oilcert sheet` writes.",
                "Книгу {name} нельзя проверить этим способом: {reason}. Это не означает, что книга не "
                "соответствует требованиям. Чтобы проверить её в табличном процессоре, введите точки из бланка, "
                "который создаёт `oilcert sheet`.",
            ).format(name=path.name, reason=reason)
        )
        self.reason = reason


class Place(NamedTuple):
    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"

    @property
    def address(self) -> str:
        return f"{get_column_letter(self.column)}{self.row}"


class Area(NamedTuple):
    sheet: str
    top: int = 1
    left: int = 1
    bottom: int = LAST_ROW
    right: int = LAST_COLUMN

    @staticmethod
    def parse(sheet: str, address: str) -> "Area | None":
        """None for a name."""
        if not _AREA.fullmatch(address):
            return None
        left, top, right, bottom = range_boundaries(address.upper())
        if top == 0 or (right or 0) > LAST_COLUMN or (bottom or 0) > LAST_ROW:
            return None
        return Area(sheet, top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN)

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def first(self) -> Place:
        return Place(self.sheet, self.top, self.left)

    def holds(self, place: Place) -> bool:
        inside = self.top <= place.row <= self.bottom and self.left <= place.column <= self.right
        return inside and place.sheet == self.sheet

    def places(self) -> Iterator[Place]:
        columns = range(self.left, self.right + 1)
        return (Place(self.sheet, row, column) for row in range(self.top, self.bottom + 1) for column in columns)


class ErrorValue(NamedTuple):
    code: str


Value = float | str | bool | ErrorValue | None


@dataclass(slots=True)
class Cell:
    saved: Value = None
    formula: str | None = None
    is_array: bool = False


class TableArea(NamedTuple):
    name: str
    area: Area
    headers: list[str]
    header_row: bool
    totals_row: bool


def split_sheet(reference: str) -> tuple[str | None, str]:
    """The worksheet, if one is named, and the rest.

    >>> split_sheet("'Bob''s sheet'!B2"), split_sheet("rho")
    (("Bob's sheet", 'B2'), (None, 'rho'))
    """
    sheet, mark, rest = reference.rpartition("!")
    if sheet.startswith("'") and sheet.endswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return sheet if mark else None, rest


class Book:
    def __init__(self, path: Path, content: bytes) -> None:
        """`content` is that of an .xlsx file, and `path` is for messages."""
        self.path = path
        self._content = content
        self._cells: dict[str, dict[Place, Cell]] = {}
        self._cells_read = 0.0
        with self._reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._formulas, self._values = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved, keep_links=False)
                for saved in (False, True)
            )
            self.sheets: list[str] = [sheet.title for sheet in self._formulas.worksheets]
            self.tables = {table.name.casefold(): table for table in self._tables()}
            settings = fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
            options = {} if settings is None else dict(settings.attrib)
            self.iterates = options.get("iterate") in ("1", "true")
            self.iterations = min(max(int(options.get("iterateCount", 100)), 1), 32_767)
            self.largest_change = abs(float(options.get("iterateDelta", 0.001)))
        self.as_displayed = options.get("fullPrecision") in ("0", "false")
        self.is_manual = options.get("calcMode") == "manual"
        scopes = {None: self._formulas} | {sheet.title: sheet for sheet in self._formulas.worksheets}
        self.names: dict[tuple[str | None, str], str] = {
            (scope, name.casefold()): defined.attr_text or ""
            for scope, owner in scopes.items()
            for name, defined in owner.defined_names.items()
        }
        self.spellings = {name.casefold(): name for owner in scopes.values() for name in owner.defined_names}

    def sheet_named(self, name: str) -> str | None:
        return next((sheet for sheet in self.sheets if sheet.casefold() == name.casefold()), None)

    def definition(self, name: str, sheet: str | None) -> str | None:
        """What a name stands for on this worksheet."""
        return self.names.get((sheet, name.casefold()), self.names.get((None, name.casefold())))

    def cell(self, place: Place) -> Cell:
        return self._sheet(place.sheet).get(place) or Cell()

    def filled(self, area: Area) -> list[Place]:
        cells = self._sheet(area.sheet)
        if area.size <= len(cells):
            return [place for place in area.places() if place in cells]
        return [place for place in cells if area.holds(place)]

    def everywhere(self) -> Iterator[Place]:
        return (place for sheet in self.sheets for place in self._sheet(sheet))

    def parts(self, sheet: str, kind: str | None = None) -> list[bytes]:
        """A worksheet's XML, or that of the parts of one kind that it links to."""
        path = self._formulas[sheet]._worksheet_path
        with self._reading(), zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            if kind is None:
                return [archive.read(path)]
            links = get_dependents(archive, get_rels_path(path)) if get_rels_path(path) in archive.namelist() else ()
            return [archive.read(link.target) for link in links if link.Type.endswith(f"/{kind}")]

    def _sheet(self, name: str) -> dict[Place, Cell]:
        if name not in self._cells:
            with self._reading():
                self._cells[name] = self._read_sheet(name)
        return self._cells[name]

    def _read_sheet(self, name: str) -> dict[Place, Cell]:
        cells = {place: Cell(self._value(cell)) for place, cell in self._scan(self._values[name])}
        for place, cell in self._scan(self._formulas[name]):
            if cell.data_type != "f":
                continue
            if isinstance(cell.value, str):
                cells.setdefault(place, Cell()).formula = cell.value
                continue
            area = Area.parse(name, cell.value.ref) or Area(*place, place.row, place.column)
            self._count(area.size)
            for member in area.places():
                # Each cell of an array formula takes its own element. A what-if table is a function no engine has.
                element = f"{member.row - area.top + 1},{member.column - area.left + 1}"
                formula = "=DATA.TABLE()"
                if isinstance(cell.value, ArrayFormula):
                    formula = f"=INDEX({cell.value.text[1:]},{element})"
                cells[member] = Cell(cells.get(member, Cell()).saved, formula, is_array=True)
        return cells

    def _scan(self, sheet: Any) -> Iterator[tuple[Place, Any]]:
        # Some programs write a wrong size.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            # Every sheet is scanned twice.
            self._count(max(len(row), 1) / 2)
            for cell in row:
                if cell.value is not None:
                    yield Place(sheet.title, cell.row, cell.column), cell

    def _count(self, cells: float) -> None:
        self._cells_read += cells
        if self._cells_read > MAX_CELLS:
            raise OilcertError(
                Text(
                    "{path} has more than the limit of {limit:,} cells on the worksheets in use.",
                    "В книге {path} число ячеек на используемых листах превышает предел {limit:,}.",
                ).format(path=self.path, limit=MAX_CELLS)
            )

    def _value(self, cell: Any) -> Value:
        value = cell.value
        if cell.data_type == "e":
            return ErrorValue(value)
        if isinstance(value, date | time | timedelta):
            return float(to_excel(value, self._values.epoch))
        return value if isinstance(value, str | bool) else float(value)

    def _tables(self) -> Iterator[TableArea]:
        for sheet in self.sheets:
            for table in (Table.from_tree(fromstring(part)) for part in self.parts(sheet, "table")):
                if area := Area.parse(sheet, table.ref):
                    headers = [column.name for column in table.tableColumns]
                    yield TableArea(
                        table.displayName, area, headers, table.headerRowCount != 0, bool(table.totalsRowCount)
                    )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            # openpyxl warns of the features that it would lose on saving.
            with warnings.catch_warnings(action="ignore"):
                yield
        except OilcertError:
            raise
        except Exception as error:
            raise OilcertError(
                Text(
                    "{path} cannot be read as a workbook ({error}). Open it and save a copy as .xlsx.",
                    "Файл {path} не удаётся прочитать как книгу ({error}). Откройте его и сохраните копию в формате "
                    ".xlsx.",
                ).format(path=self.path, error=error)
            ) from error

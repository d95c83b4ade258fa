"""A table's rows as blocks of answered cases. Every row is read, listed as passed over, or refused."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.layout import Field, Layout, check_unit, locate
from conformance.adapters.sheets.names import OP, STANDARD, op_named, standard_named
from conformance.adapters.sheets.products import class_of, product_class
from conformance.adapters.sheets.rows import MergedCells, Totals, numbers_the_columns, summary_label
from conformance.data.answers import MESSAGES_KEPT, Block, Message, Status, Wording
from conformance.errors import WrongValueError
from conformance.files.table_header import Header, Table, as_displayed, normalized
from conformance.files.table_numbers import EMPTY_CELL, NumberReader, cell_number, is_blank, why_no_number
from conformance.files.tables import Cells, Row
from conformance.standards import OPERATIONS, Columns, Indexes, Mask, concatenate, take
from conformance.text import Text

REFUSALS = ("error", "ошибка")
"""Written in place of an answer where the calculator gave none. It fails the case."""

_ROWS_AT_ONCE = 2_000
_SPLIT_NUMBER = re.compile(r"[-+ ]*\d+,\d+")
_STARTS_WITH_DIGIT = re.compile(r"\W{0,2}\d")

_AT_CELL = Text('row {row}, column "{column}": ', "строка {row}, столбец «{column}»: ")
_REFUSED = Wording("refusal_recorded", _AT_CELL + Text("the calculator gave an error", "программа выдала ошибку"))
_UNANSWERED = Wording("cell_empty", _AT_CELL + EMPTY_CELL)
_CORRECT_RESULT = Text(
    ". Correct the cell, or empty it to leave the case unanswered.",
    ". Исправьте ячейку или очистите её, чтобы оставить точку без результата.",
)
_CORRECT_INPUT = Text(
    ". Correct the cell, or delete the row of a log.", ". Исправьте ячейку или, если это журнал, удалите строку."
)
_ABOVE_HEADER = Text(
    "these numbers stand above the header in row {header}. Move them under it.",
    "эти числа стоят выше заголовка (строка {header}). Перенесите их под него.",
)
_CELL_MISSING = Text(
    "a cell is missing, and spaces do not show which. Separate the cells with semicolons or tabs.",
    "не хватает ячейки, и по пробелам не понять, какой. Разделяйте ячейки точкой с запятой или табуляцией.",
)
_SHIFTED = Text(
    "there are more cells than the {width} of the header, so they may have shifted. Put quotes round a cell that "
    'holds "{delimiter}", or write its number with a decimal point.',
    "ячеек больше, чем в заголовке ({width}): возможно, они сдвинулись. Заключите в кавычки ячейку со знаком "
    "«{delimiter}» или запишите её число с десятичной точкой.",
)
_SECOND_TABLE = Text(
    "another table starts here, with other columns. Give it its own file.",
    "здесь начинается другая таблица с другими столбцами. Вынесите её в отдельный файл.",
)
_OTHER_DELIMITER = Text(
    "the cells are not separated as in the header. Use one delimiter.",
    "ячейки разделены не так, как в заголовке. Используйте один разделитель.",
)


class WrongCellError(WrongValueError):
    """The cell under STANDARD or OP names nothing that can be read."""

    def __init__(self, name: str, message: Text) -> None:
        super().__init__(message)
        self.name = name


@dataclass(frozen=True)
class ExpectedTable:
    """The headings to look for in a table, and how to read its rows."""

    inputs: Collection[str]
    results: Collection[str]
    selectors: dict[str, str]
    """For STANDARD and OP. The table may lack them."""
    layouts: Callable[[str | None, str | None], list[Layout]]
    """For a row's standard and operation, each None without its column. May raise WrongCellError."""
    advice: Text
    """How to map a column."""
    lists_misprints: bool = False
    """Whether a row with a mistyped number is listed as unreadable. Otherwise it is refused."""
    product: int | None = None
    """The column that names each row's product."""


class TableContents(NamedTuple):
    blocks: list[Block]
    rows_read: int
    passed_over: list[int]
    summaries: list[int]
    unreadable: list[int]
    """Rows with a result that cannot be judged."""
    other_products: list[int]
    """Rows that name a product for which the standard is not."""
    layouts: list[Layout]
    """Of each block."""


@dataclass
class _Series:
    layout: Layout
    fields: list[Field]
    parts: list[tuple[Columns, Indexes, Mask]] = field(default_factory=list)
    """Numbers by field, their rows, and where the calculator refused."""
    shared: set[int] = field(default_factory=set)
    """Rows whose result turned out not to be theirs alone."""

    def converted(self, values: Columns) -> Columns:
        """In the standard's units, with the constants."""
        constants = {name: np.full(len(values[RESULT]), value) for name, value in self.layout.constants.items()}
        return {item.name: item.unit.from_calculator(values[item.name]) for item in self.fields} | constants


def read_contents(table: Table, expected: ExpectedTable) -> TableContents:
    return _Reader(table, expected).read()


class _Reader:
    def __init__(self, table: Table, expected: ExpectedTable) -> None:
        self._table, self._expected = table, expected
        inputs, results = (
            {place for heading in headings for place in table.header.columns(heading)}
            for headings in (expected.inputs, expected.results)
        )
        self._numeric = sorted(inputs | results)
        found = {name: table.column(heading) for name, heading in expected.selectors.items()}
        self._selectors = {name: place for name, place in found.items() if place is not None}
        self._numbers = NumberReader(table, inputs, results)
        self._series: dict[tuple[str, str], _Series] = {}
        self._merged = MergedCells(table.grid.merged, self._numeric)
        self._totals = Totals(self._numeric, table.header.headings)
        self._summaries: list[int] = []
        self._unreadable: set[int] = set()
        self._other_products: list[int] = []
        self._rows_read = 0
        self._passed_over: list[int] = []
        self._notes_at_top: list[Row] = []

    def read(self) -> TableContents:
        self._refuse_rows_above()
        rows = self._table.rows()
        places = [place for place in (*self._selectors.values(), self._expected.product) if place is not None]
        while chunk := list(islice(rows, _ROWS_AT_ONCE)):
            groups: dict[tuple[object, ...], list[Row]] = defaultdict(list)
            for row in self._screened(chunk):
                groups[tuple([row[1][place] for place in places])].append(row)
            for group in groups.values():
                self._read_group(group)
        for number, cells in self._notes_at_top:
            for item in (item for series in self._series.values() for item in series.fields):
                check_unit(self._table, number, item, normalized(cells[item.column]))
        ordered = [own for item in OPERATIONS for (key, _), own in self._series.items() if key == item.id]
        read = [(block, series.layout) for series in ordered if len(block := self._block(series))]
        return TableContents(
            [block for block, _ in read],
            self._rows_read,
            sorted(set(self._passed_over) - self._unreadable),
            self._summaries,
            sorted(self._unreadable),
            sorted(self._other_products),
            [layout for _, layout in read],
        )

    def _refuse_rows_above(self) -> None:
        for row, cells in () if self._table.spans else self._table.rows_above():
            if self._count_numbers(cells) >= min(max(len(self._numeric), 2), 3):
                raise self._table.grid.error(row, _ABOVE_HEADER.format(header=self._table.header.row))

    def _screened(self, rows: list[Row]) -> Iterator[Row]:
        """Without totals and rows that number the columns, and with none that is out of step with the header."""
        table = self._table
        width, delimiter = len(table.header.headings), table.grid.delimiter
        for row, own in rows:
            if (row <= table.header.row + 2 or 3 in own[2:5] or "3" in own[2:5]) and numbers_the_columns(own):
                self._passed_over.append(row)
                continue
            cells = self._merged.filled(row, own)
            if OP not in self._selectors and self._totals.is_total(cells):
                self._summaries.append(row)
                continue
            if delimiter == " " and "" in cells[: width - 1] and self._count_numbers(cells):
                raise table.grid.error(row, _CELL_MISSING)
            if delimiter and len(cells) > width and self._is_shifted(cells):
                raise table.grid.error(row, _SHIFTED.format(width=width, delimiter=delimiter))
            yield row, cells

    def _is_shifted(self, cells: Cells) -> bool:
        if not all(map(is_blank, cells[len(self._table.header.headings) :])):
            return self._count_numbers(cells) > 0
        # Only empty cells overflow: a trailing delimiter, or a decimal comma before an empty last cell.
        last = self._numeric[-1]
        return self._table.grid.delimiter == "," and bool(_SPLIT_NUMBER.fullmatch(f"{cells[last]},{cells[last + 1]}"))

    def _read_group(self, rows: list[Row]) -> None:
        """Rows of one standard, operation and product."""
        try:
            layouts = self._layouts(rows[0][1])
        except WrongCellError as error:
            for row, cells in rows:
                if not self._is_note(row, cells) and not summary_label(cells, 0):
                    raise self._table.error(row, self._selectors[error.name], error.text) from None
            self._pass_over(rows)
            return
        if self._expected.product is not None:
            product = product_class([as_displayed(rows[0][1][self._expected.product])])
            layouts = [layout for layout in layouts if product in (None, class_of(layout.operation.standard))]
            if not layouts:
                self._other_products += [row for row, _ in rows]
                return
        taken = np.zeros(len(rows), dtype=np.bool_)
        for layout in layouts:
            key = (layout.operation.id, layout.headings[RESULT])
            if key not in self._series:
                self._series[key] = _Series(layout, locate(self._table, layout, rows[0][0], self._expected.advice))
            taken |= self._read_series(self._series[key], rows)
        self._rows_read += int(taken.sum())
        self._pass_over([rows[index] for index in np.flatnonzero(~taken)])

    def _layouts(self, cells: Cells) -> list[Layout]:
        named = {}
        for name, spelt in ((OP, op_named), (STANDARD, standard_named)):
            if name in self._selectors:
                try:
                    named[name] = spelt(cells[self._selectors[name]])
                except WrongValueError as error:
                    raise WrongCellError(name, error.text) from None
        return self._expected.layouts(named.get(STANDARD), named.get(OP))

    def _read_series(self, series: _Series, rows: list[Row]) -> Mask:
        """Which of the rows are cases of this operation."""
        numbers = [row for row, _ in rows]
        values = {
            item.name: self._numbers.read(numbers, item.column, [cells[item.column] for _, cells in rows], item.largest)
            for item in series.fields
        }
        missing = np.isnan(np.column_stack(list(values.values())))
        taken, refused = np.ones(len(rows), dtype=np.bool_), np.zeros(len(rows), dtype=np.bool_)
        for index in np.flatnonzero(missing.any(axis=1)).tolist():
            lacking = [item for item, lacks in zip(series.fields, missing[index].tolist(), strict=True) if lacks]
            taken[index] = self._is_case(*rows[index], lacking)
            result = rows[index][1][lacking[-1].column]
            refused[index] = lacking[-1].name == RESULT and normalized(result) in REFUSALS
        if self._merged.borrowed:
            for index in np.flatnonzero(taken).tolist():
                taken[index] = self._is_its_own(series, numbers[index])
        series.parts.append((take(values, taken), np.array(numbers, dtype=np.intp)[taken], refused[taken]))
        return taken

    def _is_case(self, row: int, cells: Cells, lacking: list[Field]) -> bool:
        """For a row that lacks numbers: whether it is a case without an answer, or no case at all."""
        first = lacking[0]
        if first.name == RESULT and (is_blank(cells[first.column]) or normalized(cells[first.column]) in REFUSALS):
            return True
        if OP not in self._selectors:
            if self._is_note(row, cells):
                return False
            is_mistyped = [not _is_placeholder(cells[item.column]) for item in lacking]
            if self._expected.lists_misprints or not any(is_mistyped):
                if lacking[-1].name != RESULT or is_mistyped[-1]:
                    self._unreadable.add(row)
                elif all(is_blank(cells[item.column]) for item in lacking):
                    self._refuse_hidden_row(row, cells)
                return first.name == RESULT and not is_mistyped[-1]
            first = lacking[is_mistyped.index(True)]
        if lacking[-1].name == RESULT and all(is_blank(cells[item.column]) for item in lacking):
            self._refuse_hidden_row(row, cells)
            return False
        advice = _CORRECT_RESULT if first.name == RESULT else _CORRECT_INPUT
        raise self._table.error(row, first.column, why_no_number(cells[first.column]) + advice)

    def _is_its_own(self, series: _Series, row: int) -> bool:
        """A result that is merged over rows with different inputs belongs to none of them."""
        borrowed = self._merged.borrowed.get(row, {})
        top = borrowed.get(series.fields[-1].column)
        if top and any(item.column not in borrowed for item in series.fields):
            series.shared.add(top)
            self._unreadable.update((top, row))
        return top is None

    def _is_note(self, row: int, cells: Cells) -> bool:
        """Words and no measurement: units, a signature, the header once more."""
        numeric = [as_displayed(cells[place]) for place in self._numeric]
        if self._count_numbers(cells) or sum(bool(_STARTS_WITH_DIGIT.match(words)) for words in numeric) > 1:
            return _are_units(numeric)
        self._refuse_hidden_row(row, cells)
        other, header = Header(row, cells), self._table.header
        headings = {*self._expected.inputs, *self._expected.results}
        if other.count(headings) > 1 and any(
            other.columns(heading) not in ([], header.columns(heading)) for heading in headings
        ):
            raise self._table.grid.error(row, _SECOND_TABLE)
        return True

    def _refuse_hidden_row(self, row: int, cells: Cells) -> None:
        """Refuse a measurement that has slipped out of its columns, or that has another delimiter."""
        filled = [str(cell) for cell in cells if not is_blank(cell)]
        parts = [part for cell in filled for part in re.split("[;\t|]" if re.search("[;\t|]", cell) else ",", cell)]
        if len(parts) > len(filled) and sum(not np.isnan(cell_number(part)) for part in parts) > 2:
            raise self._table.grid.error(row, _OTHER_DELIMITER)

    def _count_numbers(self, cells: Cells) -> int:
        return sum(not np.isnan(cell_number(cells[place])) for place in self._numeric)

    def _pass_over(self, rows: list[Row]) -> None:
        self._passed_over += [row for row, cells in rows if not all(map(is_blank, cells))]
        self._notes_at_top += [row for row in rows if row[0] <= self._table.header.row + 2]

    def _block(self, series: _Series) -> Block:
        layout = series.layout
        rows = np.concatenate([part[1] for part in series.parts])
        refused = np.concatenate([part[2] for part in series.parts])
        order = np.argsort(rows, kind="stable")
        order = order[~np.isin(rows[order], list(series.shared))]
        raw = take(concatenate([part[0] for part in series.parts]), order)
        series.parts.clear()
        rows, refused = rows[order], refused[order]
        read = series.converted(raw)
        status = np.select([refused, np.isnan(raw[RESULT])], [Status.ERROR, Status.UNANSWERED], Status.ANSWERED)
        heading = self._table.header.headings[series.fields[-1].column]
        messages: dict[int, Message | str] = {
            index: wording(row=int(rows[index]), column=heading)
            for kind, wording in ((Status.ERROR, _REFUSED), (Status.UNANSWERED, _UNANSWERED))
            for index in np.flatnonzero(status == kind)[:MESSAGES_KEPT].tolist()
        }
        inputs = {name: read[name] for name in layout.operation.input_names}
        return Block(layout.operation, inputs, read[RESULT], status.astype(np.uint8), messages=messages, rows=rows)


def _is_placeholder(cell: object) -> bool:
    """Nothing, a dash, or words such as "n/a"."""
    return isinstance(cell, str) and not re.search(r"\d", cell)


def _are_units(cells: list[str]) -> bool:
    """Units such as 1/°C start with a digit, and are no measurement all the same."""
    return all(not _STARTS_WITH_DIGIT.match(words) or words.startswith("1/") for words in cells)

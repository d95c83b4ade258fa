"""Which rows of a table that calculates row by row hold formulas of their own."""

from collections.abc import Iterator

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError

from conformance.adapters.workbook.book import Book, Place
from conformance.adapters.workbook.trace import Trace

_MOST = 5


def unlike_rows(book: Book, trace: Trace, column: list[Place]) -> Iterator[Place]:
    """Of the results under that of `trace`, the first of each kind that is no copy of an earlier one."""
    first = trace.root
    steps = [cell for cell in trace.formulas if (cell.sheet, cell.row) == (first.sheet, first.row)]

    def formulas(row: int) -> tuple[str | None, ...]:
        return tuple(_moved(book, cell._replace(row=row), first.row) for cell in steps)

    seen = {formulas(first.row)}
    for cell in column:
        if len(seen) <= _MOST and (own := formulas(cell.row)) not in seen:
            seen.add(own)
            yield cell


def _moved(book: Book, cell: Place, row: int) -> str | None:
    """The formula as it would be, were it copied to that row."""
    if (formula := book.cell(cell).formula) is None:
        return None
    try:
        moving = Translator("=" + formula.removeprefix("="), cell.address)
        return str(moving.translate_formula(row_delta=row - cell.row))
    except (TokenizerError, TranslatorError):
        return formula

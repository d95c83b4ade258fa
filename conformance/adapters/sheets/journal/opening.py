"""From a wired file to its answers; and the choice between that and a table in oilcert's own words."""

from collections.abc import Collection, Iterable
from pathlib import Path

from msgspec import UNSET
from msgspec.structs import replace

from conformance.adapters.base import Recorded
from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.journal import account as say
from conformance.adapters.sheets.journal.account import Account
from conformance.adapters.sheets.journal.book import Book, may_hold_results, wire_book
from conformance.adapters.sheets.journal.columns import Column
from conformance.adapters.sheets.journal.request import Link, Request, Wired
from conformance.adapters.sheets.journal.rounding import Rounding
from conformance.adapters.sheets.journal.survey import survey
from conformance.adapters.sheets.layout import Layout
from conformance.adapters.sheets.notes import place_of, row_list, row_notes, row_obstacles, source_note
from conformance.adapters.sheets.products import heads_products
from conformance.adapters.sheets.reader import ExpectedTable, TableContents, read_contents
from conformance.adapters.sheets.recorded import NO_MEASUREMENT, TableAdapter, supports
from conformance.data.answers import Block
from conformance.data.description import Conversion, Description, Note
from conformance.errors import OilcertError
from conformance.files.table_header import Table, find_tables
from conformance.files.tables import Sheet, named_sheets
from conformance.standards import OPERATIONS, Ranges
from conformance.text import Text

_RIVAL_WORKSHEETS = Text(
    '{path} has such a table on the worksheet "{first}" and on "{second}". Choose one with --worksheet, or with '
    '"worksheet" in a manifest.',
    "В файле {path} такая таблица есть и на листе «{first}», и на листе «{second}». Выберите один в --worksheet "
    "или ключом «worksheet» в манифесте.",
)
_ROUNDED = Text(
    "the results in the column {column} are rounded to {step}, and are judged as that.",
    "результаты в столбце {column} округлены до {step} и оцениваются с учётом этого.",
)
_SUMMARIES_ONLY = Text(
    "{place}: most rows are labelled as totals or averages ({n:,}), and their results were not judged.",
    "{place}: большинство строк обозначены как итоговые или средние ({n:,}), и их результаты не оценены.",
)
_ALL_OUTSIDE = Text(
    "every row of the table under row {row} is outside the range, so none was judged. Check its units and columns, "
    "or choose the worksheets to read.",
    "все строки таблицы под строкой {row} лежат вне диапазона, и ни одна не оценена. Проверьте её единицы и столбцы "
    "или выберите лист.",
)
_RESULTS_MISSING = Text(
    "the column {column} is empty, or holds errors or formulas that were never calculated; the verdict does not "
    "cover it.",
    "столбец {column} пуст либо содержит ошибки или не вычисленные формулы; заключение на него не распространяется.",
)
_OTHER_PRODUCTS = Text(
    "these rows name a product that the standard is not for, and were not judged: {rows}.",
    "не оценены строки, в которых указан продукт вне области применения стандарта: {rows}.",
)
_FEW_SUMMARIES = 6


def plain_table(
    path: Path,
    sheets: list[Sheet],
    request: Request,
    needed: Collection[str],
    likely: Iterable[str],
    own_words: Collection[str],
) -> Table | None:
    """The table with the `needed` headings and any of oilcert's `own_words`, as a sheet or a program's log has."""
    visible = [sheet for sheet in sheets if not sheet[0].is_hidden]
    chosen = named_sheets(path, sheets, request.worksheets) if request.worksheets else visible
    tables = [table for table in find_tables(chosen, needed, list(likely)) if table.header.count(own_words)]
    if len(tables) > 1:
        first, second = (table.grid.worksheet for table in tables[:2])
        raise OilcertError(_RIVAL_WORKSHEETS.format(path=path, first=first, second=second))
    for heading in needed if tables else ():
        tables[0].column(heading)
    return tables[0] if tables else None


def with_other_sheets(
    description: Description, path: Path, sheets: list[Sheet], table: Table, request: Request
) -> Description:
    """With a word on each worksheet but that of the table."""
    account = Account(path)
    for sheet in (sheet for sheet in sheets if table.grid not in sheet):
        name = sheet[0].worksheet
        if request.worksheets:
            account.note(name, say.NOT_CHOSEN)
        elif not any(may_hold_results(item) or _has_results(item.columns) for item in survey(sheet).sections):
            account.note(name, say.NO_TABLE)
        elif sheet[0].is_hidden:
            account.reserve("worksheet-not-read", name, say.HIDDEN)
        else:
            account.obstruct("worksheet-not-read", name, say.UNREAD_RESULTS)
    return account.added_to(description)


def _has_results(columns: list[Column]) -> bool:
    return any(
        column.label.results and column.label.inputs[:1] not in (("rho",), ("reading",), ("mass",))
        for column in columns
    )


def open_journal(path: Path, sheets: list[Sheet], request: Request, description: Description) -> TableAdapter:
    book = wire_book(path, sheets, request)
    read = read_book(path, book, description.ranges)
    account = book.account
    if not any(link.named for link, _ in read):
        rounding = Rounding(read)
        description = replace(description, resolution=rounding.results, input_resolution=rounding.inputs)
        for wired in book.wired:
            for column in (column for column in wired.section.columns if column in rounding.columns):
                words = _ROUNDED.format(column=column.title, step=rounding.columns[column])
                account.reserve("log-rounded", wired.section.grid.worksheet, words)
    conversions = (
        Conversion(link.operation.name, name, unit.name, unit.scale, unit.offset, unit.reciprocal or UNSET)
        for link, _ in read
        for name, unit in link.units.items()
        if unit.converts
    )
    blocks = sorted((block for _, block in read), key=lambda block: OPERATIONS.index(block.operation))
    description = replace(
        account.added_to(description),
        supports=supports(blocks),
        conversions=list(dict.fromkeys([*description.conversions, *conversions])),
    )
    return TableAdapter(description, Recorded("spot-check", blocks))


def read_book(path: Path, book: Book, ranges: Ranges) -> list[tuple[Link, Block]]:
    """The cases of each column of results. The book's account is told of the rows."""
    read = []
    for wired in book.wired:
        worksheet = wired.section.grid.worksheet
        contents, links = _read(wired)
        place = place_of(path, worksheet)
        book.account.notes += [source_note(path, worksheet, contents.rows_read), *row_notes(contents, dict(ranges))]
        book.account.obstacles += row_obstacles(place, contents)
        if len(contents.summaries) > max(contents.rows_read, _FEW_SUMMARIES):
            words = _SUMMARIES_ONLY.format(place=place, n=len(contents.summaries))
            book.account.obstacles.append(Note("rows-not-read", words))
        if contents.other_products:
            words = _OTHER_PRODUCTS.format(rows=row_list(contents.other_products))
            book.account.reserve("rows-not-read", worksheet, words)
        is_judged = [block.operation.admits(block.inputs, dict(ranges)).any() for block in contents.blocks]
        if len(book.wired) > 1 and is_judged and not any(is_judged):
            book.account.obstruct("rows-not-read", worksheet, _ALL_OUTSIDE.format(row=wired.section.row))
        for link, block in zip(links, contents.blocks, strict=True):
            if len(book.wired) > 1 or sum(own.operation == link.operation for own in links) > 1:
                block.label = f"{worksheet}!{link.result.letter}".removeprefix("!")
            read.append((link, block))
    if not read:
        section = book.wired[0].section
        left_out = [note for note in book.account.said("reservation") if note.code == "rows-not-read"]
        reasons = [note.text for note in (*book.account.obstacles, *left_out)]
        raise OilcertError(
            Text.verbatim("\n").join([NO_MEASUREMENT.format(place=section.grid.place, row=section.row), *reasons])
        )
    _reserve_missing_results(book, {link.operation.name for link, _ in read})
    return read


def _reserve_missing_results(book: Book, judged: set[str]) -> None:
    """An operation that is judged in one table would seem to be judged in all."""
    for section in book.sections:
        for column in section.blank:
            if not column.has_misprints and _has_results([column]) and judged.intersection(column.label.results):
                words = _RESULTS_MISSING.format(column=column.title)
                book.account.reserve("column-not-judged", section.grid.worksheet, words)


def _read(wired: Wired) -> tuple[TableContents, list[Link]]:
    """With the link of each block."""
    table = wired.section.table
    layouts = [
        Layout(
            link.operation,
            {
                name: table.header.headings[column.index]
                for name, column in (link.inputs | {RESULT: link.result}).items()
            },
            link.constants,
            link.units,
        )
        for link in wired.links
    ]
    results = {layout.headings[RESULT] for layout in layouts}
    expected = ExpectedTable(
        inputs={heading for layout in layouts for heading in layout.headings.values()} - results,
        results=results,
        selectors={},
        layouts=lambda standard, op: layouts,
        advice=Text.verbatim(""),
        lists_misprints=not wired.links[0].named,
        product=next(
            (at for at, parts in enumerate(wired.section.parts) if any(map(heads_products, parts[-1:]))), None
        ),
    )
    contents = read_contents(table, expected)
    return contents, [wired.links[layouts.index(layout)] for layout in contents.layouts]

"""A table named on the command line: a filled sheet, or a log that needs no manifest."""

from functools import partial
from itertools import islice
from pathlib import Path

from conformance.adapters.base import Adapter, Target
from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.filled import hold_to_plan, is_sheet
from conformance.adapters.sheets.ids import looks_like_id
from conformance.adapters.sheets.journal.opening import open_journal, plain_table, with_other_sheets
from conformance.adapters.sheets.journal.request import Request, checked_answers
from conformance.adapters.sheets.layout import Layout
from conformance.adapters.sheets.names import ID, INPUTS, OP, STANDARD, VALUE
from conformance.adapters.sheets.reader import ExpectedTable, WrongCellError, read_contents
from conformance.adapters.sheets.recorded import TableAdapter, spot_check, supports, with_row_notes
from conformance.data.description import Description
from conformance.errors import OilcertError
from conformance.files.table_header import Table
from conformance.files.tables import read_sheets
from conformance.standards import OPERATIONS, default_operations, find_operation, find_standard
from conformance.text import Text

_ROWS_SEARCHED_FOR_IDS = 50

_ADVICE = Text(
    'Name a column with --column NAME=HEADING, such as --column "value=Density at 15", or give columns, constants '
    'and units in a manifest with "adapter: log".',
    'Укажите столбец в --column ИМЯ=ЗАГОЛОВОК, например --column "value=Плотность при 15", или задайте столбцы, '
    "константы и единицы в манифесте с «adapter: log».",
)
_NEEDS_NO_MANIFEST = Text(
    'a filled sheet needs no manifest. For a log, write "adapter: log".',
    "заполненному бланку манифест не нужен. Для журнала напишите «adapter: log».",
)
_NO_OP = Text(
    '{file} has no column "op". Say what was calculated with one --op NAME. For several columns of results, write a '
    'manifest with "adapter: log".',
    "В файле {file} нет столбца «op». Укажите в --op одну вычислявшуюся операцию. Если столбцов с результатами "
    "несколько, составьте манифест с «adapter: log».",
)
_NO_STANDARD = Text(
    '{file} has no column "standard". Choose one with --standard: {standards}.',
    "В файле {file} нет столбца «standard». Выберите стандарт параметром --standard: {standards}.",
)


def open_sheet(target: Target) -> Adapter:
    if target.manifest is not None:
        raise target.manifest.at("adapter").error(_NEEDS_NO_MANIFEST)
    path, answers = Path(target.name), checked_answers(target.columns)
    headings = {name: answers.get(name, name) for name in (ID, STANDARD, OP, *INPUTS, VALUE)}
    request = Request(target.standards, target.ops, (target.worksheet,) if target.worksheet else (), answers)
    sheets = read_sheets(path)
    needed = {headings[VALUE], *answers.values()}
    table = plain_table(path, sheets, request, needed, headings.values(), [VALUE, headings[OP], headings[STANDARD]])
    if table is None:
        return open_journal(path, sheets, request, Description(supports={}))
    expected = ExpectedTable(
        inputs=[headings[name] for name in INPUTS],
        results=[headings[VALUE]],
        selectors={name: headings[name] for name in (STANDARD, OP)},
        layouts=partial(_layouts, target, headings),
        advice=_ADVICE,
    )
    contents = read_contents(table, expected)
    id_column = _id_column(table, headings[ID])
    if id_column is None:
        return spot_check(
            with_other_sheets(Description(supports={}), path, sheets, table, request), path, table, contents
        )
    sheet = hold_to_plan(table, id_column, contents.blocks)
    plan = sheet.plan
    description = Description(
        supports=supports(sheet.blocks),
        resolution=dict(plan.resolution),
        input_resolution=dict(plan.input_resolution),
        ranges=dict(plan.ranges),
        notes=sheet.notes,
    )
    return TableAdapter(with_row_notes(description, path, table, contents), sheet.recorded)


def _id_column(table: Table, heading: str) -> int | None:
    """A sheet is known by its ids, whatever stands over them."""
    top = islice(table.rows(), _ROWS_SEARCHED_FOR_IDS)
    places = [
        *table.header.columns(heading),
        *(at for _, cells in top for at, cell in enumerate(cells) if looks_like_id(cell)),
    ]
    return next((place for place in places if place < len(table.header.headings) and is_sheet(table, place)), None)


def _layouts(target: Target, headings: dict[str, str], standard: str | None, op: str | None) -> list[Layout]:
    if op is None and len(target.ops) != 1:
        raise OilcertError(_NO_OP.format(file=target.name))
    name = op or target.ops[0]
    standards = [standard] if standard else [find_standard(named).id for named in target.standards]
    standards = standards or [item.standard for item in default_operations((), [name])]
    if len(standards) > 1 and not target.standards:
        raise OilcertError(_NO_STANDARD.format(file=target.name, standards=", ".join(standards)))
    operations = [item for item in OPERATIONS if item.name == name and item.standard in standards]
    if not operations:
        try:
            find_operation(standards[0], name)
        except OilcertError as error:
            raise WrongCellError(OP if op else STANDARD, error.text) from None
    return [Layout(operation, headings | {RESULT: headings[VALUE]}) for operation in operations]

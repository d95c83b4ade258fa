"""A table named on the command line: a filled sheet, or a log that needs no manifest."""

from functools import partial
from pathlib import Path

from conformance.adapters.base import Adapter, Recorded, Target
from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.filled import hold_to_plan, is_sheet
from conformance.adapters.sheets.layout import Layout
from conformance.adapters.sheets.names import ID, INPUTS, OP, STANDARD, VALUE
from conformance.adapters.sheets.reader import ExpectedTable, WrongCellError, read_contents
from conformance.adapters.sheets.recorded import TableAdapter, spot_check, supports, with_row_notes
from conformance.data.description import Description
from conformance.errors import OilcertError, suggest
from conformance.files.table_header import find_table
from conformance.standards import OPERATIONS, find_operation
from conformance.text import Text

_ADVICE = Text(
    'Name a column with --column NAME=HEADING, such as --column "value=Density at 15", or give columns, constants '
    'and units in a manifest with "adapter: log".',
    'Укажите столбец ключом --column ИМЯ=ЗАГОЛОВОК, например --column "value=Плотность при 15", или задайте столбцы, '
    "константы и единицы в манифесте с «adapter: log».",
)
_NEEDS_NO_MANIFEST = Text(
    'a filled sheet needs no manifest. For a log, write "adapter: log".',
    "заполненному бланку манифест не нужен. Для журнала напишите «adapter: log».",
)
_UNKNOWN_NAME = Text(
    '--column names "{name}", which is no input, nor "value". {advice}',
    "В --column указано имя «{name}», но это не входная величина и не «value». {advice}",
)
_NO_OP = Text(
    '{file} has no column "op". Say what was calculated with one --op NAME. For several columns of results, write a '
    'manifest with "adapter: log".',
    "В файле {file} нет столбца «op». Укажите одним ключом --op ИМЯ, что вычислялось. Если столбцов с результатами "
    "несколько, составьте манифест с «adapter: log».",
)
_NO_STANDARD = Text(
    '{file} has no column "standard". Choose one with --standard: {standards}.',
    "В файле {file} нет столбца «standard». Выберите стандарт ключом --standard: {standards}.",
)


def open_sheet(target: Target) -> Adapter:
    if target.manifest is not None:
        raise target.manifest.at("adapter").error(_NEEDS_NO_MANIFEST)
    path, headings = Path(target.name), _headings(target)
    needed = {headings[VALUE], *target.columns.values()}
    table = find_table(path, target.worksheet, sorted(needed), headings.values(), _ADVICE)
    expected = ExpectedTable(
        inputs=[headings[name] for name in INPUTS],
        results=[headings[VALUE]],
        selectors={name: headings[name] for name in (STANDARD, OP)},
        layouts=partial(_layouts, target, headings),
        advice=_ADVICE,
    )
    contents = read_contents(table, expected)
    id_column = next((place for place in table.header.columns(headings[ID]) if is_sheet(table, place)), None)
    if id_column is None:
        return spot_check(Description(supports={}), path, table, contents)
    sheet = hold_to_plan(table, id_column, contents.blocks)
    plan = sheet.plan
    description = Description(
        supports=supports(sheet.blocks), resolution=dict(plan.resolution), ranges=dict(plan.ranges), notes=sheet.notes
    )
    recorded = Recorded("sheet", sheet.blocks, plan.seed, plan.fresh_seed)
    return TableAdapter(with_row_notes(description, path, table, contents), recorded)


def _headings(target: Target) -> dict[str, str]:
    names = (ID, STANDARD, OP, *INPUTS, VALUE)
    mapped = {name.casefold(): heading for name, heading in target.columns.items()}
    for name in mapped:
        if name not in names:
            raise OilcertError(_UNKNOWN_NAME.format(name=name, advice=suggest(name, names)))
    return {name: mapped.get(name, name) for name in names}


def _layouts(target: Target, headings: dict[str, str], standard: str | None, op: str | None) -> list[Layout]:
    if op is None and len(target.ops) != 1:
        raise OilcertError(_NO_OP.format(file=target.name))
    name = op or target.ops[0]
    standards = [standard] if standard else target.standards or [o.standard for o in OPERATIONS if o.name == name]
    if len(standards) > 1 and not target.standards:
        raise OilcertError(_NO_STANDARD.format(file=target.name, standards=", ".join(standards)))
    operations = [item for item in OPERATIONS if item.name == name and item.standard in standards]
    if not operations:
        try:
            find_operation(standards[0], name)
        except OilcertError as error:
            raise WrongCellError(OP if op else STANDARD, error.text) from None
    return [Layout(operation, headings | {RESULT: headings[VALUE]}) for operation in operations]

"""Hold a filled sheet to the plan in its ids."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from conformance.adapters.base import Recorded
from conformance.adapters.sheets.ids import FORMAT, MAX_CASES, RowId, SheetPlan, decode_plan, looks_like_id, parse_id
from conformance.adapters.sheets.notes import row_list
from conformance.data.answers import Block, Message, Status, Wording
from conformance.files.table_header import Table, as_displayed, normalized
from conformance.plan.grid import Grid, declared_steps
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import OPERATIONS, Columns, Operation, length
from conformance.text import Text

_MAX_ROWS = 2 * MAX_CASES * len(OPERATIONS)

_FAULTS_NAMED = 5

_MISSING = Wording(
    "row_missing",
    Text("The row of case {n} ({op}) is missing from the sheet.", "В бланке нет строки точки № {n} ({op})."),
)
_EDITED = Wording(
    "row_edited",
    Text(
        "Row {row}: the inputs, the operation or the id were changed, so the answer is not counted.",
        "Строка {row}: изменены исходные данные, операция или шифр, поэтому результат не учтён.",
    ),
)
_RESTORABLE = Wording(
    "inputs_edited", _EDITED.template + Text(" The case is {op} at {inputs}.", " Должно быть: {op} при {inputs}.")
)
_CONFLICT = Wording(
    "rows_conflict",
    Text(
        "Rows {rows} are the same case with different answers, so none is counted.",
        "Строки {rows} содержат одну и ту же точку с разными результатами, поэтому ни один не учтён.",
    ),
)
_MORE = Text("More cases whose rows were deleted or changed: {n:,}.", "Других удалённых или изменённых строк: {n:,}.")
_ADDED_ROW = Text(
    "this is no id of the sheet. Restore it, or delete the added row.",
    "это не шифр точки бланка. Восстановите его или удалите добавленную строку.",
)
_MALFORMED_ID = Text('the id "{typed}" is damaged. Restore it.', "шифр «{typed}» повреждён. Восстановите его.")
_DAMAGED_ID = Text(
    "the id is damaged. Restore it from the sheet as it was written.",
    "шифр повреждён. Восстановите его по исходному бланку.",
)
_OTHER_FORMAT = Text(
    "this sheet has format {found}, and this oilcert reads {current}. Upgrade oilcert.",
    "версия формата этого бланка — {found}, а этот выпуск читает версию {current}. Обновите oilcert.",
)
_TOO_MANY_ROWS = Text(
    "a sheet has at most {limit:,} rows. Delete the repeated ones.",
    "число строк бланка не может превышать {limit:,}. Удалите повторы.",
)
_OTHER_SHEET = Text(
    "this row is from another sheet. Run each sheet as a file of its own.",
    "эта строка взята из другого бланка. Проверяйте каждый бланк отдельным файлом.",
)


class _Entry(NamedTuple):
    """A row as the file has it."""

    row: int
    operation: Operation
    inputs: dict[str, float]
    value: float
    status: int
    message: Message | str
    seal: str


@dataclass(frozen=True)
class FilledSheet:
    plan: SheetPlan
    blocks: list[Block]
    notes: list[Text]

    @property
    def recorded(self) -> Recorded:
        return Recorded("sheet", self.blocks, self.plan.seed, self.plan.fresh_seed, self.plan.format)


def is_sheet(table: Table, id_column: int) -> bool:
    """A log may have ids of its own."""
    return any(looks_like_id(cells[id_column]) for _, cells in table.rows())


def hold_to_plan(table: Table, id_column: int, read: list[Block]) -> FilledSheet:
    """The plan's cases, answered by those of the rows `read` that are as they were written."""
    plan, ids = _read_ids(table, id_column)
    entries: dict[int, list[_Entry]] = defaultdict(list)
    for block in read:
        assert block.rows is not None
        for index, row in enumerate(block.rows.tolist()):
            if row not in ids:
                raise table.error(row, id_column, _ADDED_ROW)
            answer = (float(block.values[index]), int(block.status[index]), block.messages.get(index, ""))
            inputs = block.operation.row(block.inputs, index)
            entries[ids[row].number].append(_Entry(row, block.operation, inputs, *answer, ids[row].seal))
    blocks, faults, first = [], [], 1
    for operation, count in plan.counts.items():
        block, found = _block(plan, operation, {number: entries[number] for number in range(first, first + count)})
        blocks.append(block)
        faults += found
        first += count
    more = [_MORE.format(n=len(faults) - _FAULTS_NAMED)] if len(faults) > _FAULTS_NAMED else []
    return FilledSheet(plan, blocks, [*faults[:_FAULTS_NAMED], *more])


def _read_ids(table: Table, column: int) -> tuple[SheetPlan, dict[int, RowId]]:
    ids: dict[int, RowId] = {}
    for row, cells in table.rows():
        if not looks_like_id(cells[column]):
            continue
        parsed = parse_id(normalized(cells[column]).lstrip("'"))
        if parsed is None:
            raise table.error(row, column, _MALFORMED_ID.format(typed=as_displayed(cells[column])[:60]))
        if not 1 <= parsed.format <= FORMAT:
            raise table.error(row, column, _OTHER_FORMAT.format(found=parsed.format, current=FORMAT))
        if len(ids) == _MAX_ROWS:
            raise table.error(row, column, _TOO_MANY_ROWS.format(limit=_MAX_ROWS))
        ids[row] = parsed
    code = Counter((item.plan, item.format) for item in ids.values()).most_common(1)[0][0]
    plan = decode_plan(*code)
    for row, item in ids.items():
        if (item.plan, item.format) != code:
            raise table.error(row, column, _OTHER_SHEET)
        if plan is None or not 1 <= item.number <= plan.size:
            raise table.error(row, column, _DAMAGED_ID)
    assert plan is not None
    return plan, ids


def _block(plan: SheetPlan, operation: Operation, cases: dict[int, list[_Entry]]) -> tuple[Block, list[Text]]:
    # The seals vouch for the rows that are there, so a sheet outlives changes in how cases are chosen.
    planned = cache(partial(_planned, plan, operation))
    block = Block.unanswered(operation, {name: np.zeros(len(cases)) for name in operation.input_names})
    block.rows = np.zeros(len(cases), dtype=np.intp)
    faults = []
    for index, (number, entries) in enumerate(cases.items()):
        edited = [item for item in entries if item.seal != plan.seal(number, item.operation, item.inputs)]
        edited += [item for item in entries if item.operation != operation]
        fault = None
        if edited or not entries:
            inputs = operation.row(planned(), index % length(planned()))
            fault = _EDITED(row=edited[0].row) if edited else _MISSING(n=number, op=operation.id)
            if edited and edited[0].seal == plan.seal(number, operation, inputs):
                fault = _RESTORABLE(row=edited[0].row, op=operation.id, inputs=_spelt(inputs))
        else:
            inputs = entries[0].inputs
            if len({(item.status, repr(item.value)) for item in entries}) > 1:
                fault = _CONFLICT(rows=row_list([item.row for item in entries]))
        for name, value in inputs.items():
            block.planned[name][index] = value
        block.rows[index] = (edited or entries)[0].row if entries else 0
        if fault:
            faults.append(fault.text)
            block.messages[index] = fault
        else:
            block.values[index], block.status[index] = entries[0].value, entries[0].status
            if entries[0].status != Status.ANSWERED:
                block.messages[index] = entries[0].message
    return block, faults


def _planned(plan: SheetPlan, operation: Operation) -> Columns:
    grids = {name: Grid(step) for name, step in declared_steps(operation, plan.input_resolution).items()}
    count, resolution = plan.counts[operation], plan.resolution.get(operation.name)
    cases = sheet_cases(operation, count, plan.seed, plan.ranges, resolution, grids=grids, version=plan.format)
    return cases if length(cases) else sheet_cases(operation, 1, plan.seed)


def _spelt(inputs: dict[str, float]) -> Text:
    pair = Text.verbatim("{name} = {value}")
    return Text(", ", "; ").join(pair.format(name=name, value=value) for name, value in inputs.items())

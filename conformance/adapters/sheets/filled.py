"""Hold a filled sheet to the plan in its ids."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from conformance.adapters.sheets.ids import FORMAT, MAX_CASES, RowId, SheetPlan, decode_plan, looks_like_id, parse_id
from conformance.adapters.sheets.notes import listing
from conformance.data.answers import Block, Status
from conformance.files.table_header import Table, plain, shown
from conformance.plan.sheet_cases import sheet_cases
from conformance.standards import OPERATIONS, Columns, Operation, length
from conformance.text import Text

_MAX_ROWS = 2 * MAX_CASES * len(OPERATIONS)

_MISSING = Text("The row of case {n} ({op}) is missing from the sheet.", "В бланке нет строки точки № {n} ({op}).")
_EDITED = Text(
    "Row {row}: the inputs, the operation or the id were changed, so the answer is not counted.",
    "Строка {row}: изменены исходные данные, операция или шифр, поэтому результат не учтён.",
)
_RESTORE = Text("{what} The case is {op} at {inputs}.", "{what} Должно быть: {op} при {inputs}.")
_CONFLICT = Text(
    "Rows {rows} are the same case with different answers, so none is counted.",
    "Строки {rows} содержат одну и ту же точку с разными результатами, поэтому ни один не учтён.",
)
_MORE = Text("More cases whose rows were deleted or changed: {n:,}.", "Других удалённых или изменённых строк: {n:,}.")
_NAMED = 5


class _Entry(NamedTuple):
    """A row as the file has it."""

    row: int
    operation: Operation
    inputs: dict[str, float]
    value: float
    status: int
    message: str
    seal: str


@dataclass(frozen=True)
class FilledSheet:
    plan: SheetPlan
    blocks: list[Block]
    notes: list[Text]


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
                raise table.error(row, id_column, "this is no id of the sheet. Restore it, or delete the added row.")
            answer = (float(block.values[index]), int(block.status[index]), block.messages.get(index, ""))
            inputs = block.operation.row(block.inputs, index)
            entries[ids[row].number].append(_Entry(row, block.operation, inputs, *answer, ids[row].seal))
    blocks, faults, first = [], [], 1
    for operation, count in plan.counts.items():
        block, found = _block(plan, operation, {number: entries[number] for number in range(first, first + count)})
        blocks.append(block)
        faults += found
        first += count
    more = [_MORE.format(n=len(faults) - _NAMED)] if len(faults) > _NAMED else []
    return FilledSheet(plan, blocks, [*faults[:_NAMED], *more])


def _read_ids(table: Table, column: int) -> tuple[SheetPlan, dict[int, RowId]]:
    ids: dict[int, RowId] = {}
    for row, cells in table.rows():
        if not looks_like_id(cells[column]):
            continue
        parsed = parse_id(plain(cells[column]).lstrip("'"))
        if parsed is None:
            raise table.error(row, column, f'the id "{shown(cells[column])[:60]}" is damaged. Restore it.')
        if parsed.format != FORMAT:
            message = f"this sheet has format {parsed.format}, and this oilcert reads {FORMAT}. Upgrade oilcert."
            raise table.error(row, column, message)
        if len(ids) == _MAX_ROWS:
            raise table.error(row, column, f"a sheet has at most {_MAX_ROWS:,} rows. Delete the repeated ones.")
        ids[row] = parsed
    code = Counter(item.plan for item in ids.values()).most_common(1)[0][0]
    plan = decode_plan(code)
    for row, item in ids.items():
        if item.plan != code:
            raise table.error(row, column, "this row is from another sheet. Run each sheet as a file of its own.")
        if plan is None or not 1 <= item.number <= plan.size:
            raise table.error(row, column, "the id is damaged. Restore it from the sheet as it was written.")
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
            fault = _EDITED.format(row=edited[0].row) if edited else _MISSING.format(n=number, op=operation.id)
            if edited and edited[0].seal == plan.seal(number, operation, inputs):
                fault = _RESTORE.format(what=fault, op=operation.id, inputs=Text(", ", "; ").join(_spelt(inputs)))
        else:
            inputs = entries[0].inputs
            if len({(item.status, repr(item.value)) for item in entries}) > 1:
                fault = _CONFLICT.format(rows=listing([item.row for item in entries]))
        for name, value in inputs.items():
            block.planned[name][index] = value
        block.rows[index] = (edited or entries)[0].row if entries else 0
        if fault:
            faults.append(fault)
            block.messages[index] = fault.en
        else:
            block.values[index], block.status[index] = entries[0].value, entries[0].status
            if entries[0].status != Status.ANSWERED:
                block.messages[index] = entries[0].message
    return block, faults


def _planned(plan: SheetPlan, operation: Operation) -> Columns:
    cases = sheet_cases(operation, plan.counts[operation], plan.seed, plan.ranges, plan.resolution.get(operation.name))
    return cases if length(cases) else sheet_cases(operation, 1, plan.seed)


def _spelt(inputs: dict[str, float]) -> Iterator[Text]:
    return (Text.verbatim("{name} = {value}").format(name=name, value=value) for name, value in inputs.items())

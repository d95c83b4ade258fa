"""What a report says about the rows of a sheet or log."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from conformance.data.answers import Block, Status
from conformance.data.description import valid_unicode
from conformance.text import Text

_ROWS_LISTED = 12

_READ = Text("Rows read from {file}: {n:,}.", "Из файла {file} прочитано строк: {n:,}.")
_WORKSHEET = Text('{file}, worksheet "{name}"', "{file}, лист «{name}»,")
_PASSED_OVER = Text(
    "Rows that hold no whole measurement were passed over: {rows}.",
    "Пропущены строки, не содержащие полного измерения: {rows}.",
)
_EMPTY = Text("Rows without an answer: {rows}.", "Строки без результата: {rows}.")
_OUTSIDE = Text(
    "Rows outside the range, which are not judged: {rows}.", "Строки вне диапазона, которые не оцениваются: {rows}."
)
_IN_ALL = Text("{rows} and others, {n:,} in all", "{rows} и другие, всего {n:,}")


def row_list(rows: Sequence[int]) -> Text:
    first = ", ".join(map(str, rows[:_ROWS_LISTED]))
    return Text.verbatim(first) if len(rows) <= _ROWS_LISTED else _IN_ALL.format(rows=first, n=len(rows))


def source_note(path: Path, worksheet: str, rows_read: int) -> Text:
    name = valid_unicode(path.name)
    return _READ.format(file=_WORKSHEET.format(file=name, name=worksheet) if worksheet else name, n=rows_read)


def row_notes(blocks: list[Block], passed_over: list[int], ranges: dict[str, tuple[float, float]]) -> Iterator[Text]:
    """Every row that adds nothing to the verdict."""
    empty, outside = set(), set()
    for block in blocks:
        assert block.rows is not None
        admitted = block.operation.admits(block.inputs, ranges)
        empty.update(block.rows[np.logical_and(admitted, block.status == Status.UNANSWERED)].tolist())
        outside.update(block.rows[~admitted].tolist())
    for text, rows in ((_EMPTY, empty), (_OUTSIDE, outside), (_PASSED_OVER, passed_over)):
        if rows:
            yield text.format(rows=row_list(sorted(rows)))

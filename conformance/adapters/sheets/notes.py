"""What a report says about the rows of a sheet or log."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from conformance.adapters.sheets.reader import TableContents
from conformance.data.answers import Status
from conformance.data.description import Note, valid_unicode
from conformance.text import Text

_ROWS_LISTED = 12

_READ = Text("Rows read from {file}: {n:,}.", "Из файла {file} прочитано строк: {n:,}.")
_WORKSHEET = Text('{file}, worksheet "{name}"', "{file}, лист «{name}»,")
_ON_WORKSHEET = Text('Worksheet "{name}"', "Лист «{name}»")
_PASSED_OVER = Text(
    "Rows that hold no whole measurement were passed over: {rows}.",
    "Пропущены строки, не содержащие полного измерения: {rows}.",
)
_SUMMARIES = Text(
    "Totals and other summary rows were passed over: {rows}.", "Пропущены итоговые и сводные строки: {rows}."
)
_UNREADABLE = Text(
    "{place}: the results of these rows were not judged, because an input is missing, a number is mistyped, or one "
    "result stands for several rows: {rows}.",
    "{place}: не оценены результаты строк, в которых нет исходных данных, число записано с ошибкой или один "
    "результат относится к нескольким строкам: {rows}.",
)
_EMPTY = Text("Rows without an answer: {rows}.", "Строки без результата: {rows}.")
_OUTSIDE = Text(
    "Rows outside the range, which are not judged: {rows}.", "Строки вне диапазона, которые не оцениваются: {rows}."
)
_OPEN = Text(
    "Rows at which it is not known what the document asks for, which are not judged: {rows}.",
    "Строки, для которых требование документа неизвестно и которые не оцениваются: {rows}.",
)
_IN_ALL = Text("{rows} and others, {n:,} in all", "{rows} и другие, всего {n:,}")


def row_list(rows: Sequence[int]) -> Text:
    first = ", ".join(map(str, rows[:_ROWS_LISTED]))
    return Text.verbatim(first) if len(rows) <= _ROWS_LISTED else _IN_ALL.format(rows=first, n=len(rows))


def place_of(path: Path, worksheet: str) -> Text:
    """For a report, which names no folder."""
    return _ON_WORKSHEET.format(name=worksheet) if worksheet else Text.verbatim(valid_unicode(path.name))


def source_note(path: Path, worksheet: str, rows_read: int) -> Text:
    name = valid_unicode(path.name)
    return _READ.format(file=_WORKSHEET.format(file=name, name=worksheet) if worksheet else name, n=rows_read)


def row_obstacles(place: Text, contents: TableContents) -> list[Note]:
    rows = contents.unreadable
    return [Note("rows-not-read", _UNREADABLE.format(place=place, rows=row_list(rows)))] if rows else []


def row_notes(contents: TableContents, ranges: dict[str, tuple[float, float]]) -> Iterator[Text]:
    """Every row that adds nothing to the verdict."""
    empty: set[int] = set()
    outside: set[int] = set()
    left_open: set[int] = set()
    for block in contents.blocks:
        assert block.rows is not None
        admitted = block.operation.admits(block.inputs, ranges)
        empty.update(block.rows[np.logical_and(admitted, block.status == Status.UNANSWERED)].tolist())
        is_open = block.operation.leaves_open(block.inputs, ranges)
        left_open.update(block.rows[is_open].tolist())
        outside.update(block.rows[~admitted & ~is_open].tolist())
    kinds = {
        _EMPTY: empty,
        _OUTSIDE: outside,
        _OPEN: left_open,
        _SUMMARIES: contents.summaries,
        _PASSED_OVER: contents.passed_over,
    }
    for text, rows in kinds.items():
        if rows:
            yield text.format(rows=row_list(sorted(rows)))

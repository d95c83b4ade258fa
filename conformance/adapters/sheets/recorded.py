"""The adapter for answers that a table already holds."""

from collections import defaultdict
from pathlib import Path

from msgspec.structs import replace

from conformance.adapters.base import Adapter, Recorded
from conformance.adapters.sheets.notes import place_of, row_notes, row_obstacles, source_note
from conformance.adapters.sheets.reader import TableContents
from conformance.data.answers import Block
from conformance.data.description import Description
from conformance.errors import OilcertError
from conformance.files.table_header import Table
from conformance.text import Text

NO_MEASUREMENT = Text(
    "{place} has no measurement under the header in row {row}.",
    "{place}: под заголовком в строке {row} нет ни одного измерения.",
)


class TableAdapter(Adapter):
    """It has no files to checksum: the table is not the software under test."""

    def __init__(self, description: Description, recorded: Recorded) -> None:
        self._description, self._recorded = description, recorded

    def describe(self) -> Description:
        return self._description

    def recorded(self) -> Recorded:
        return self._recorded


def supports(blocks: list[Block]) -> dict[str, list[str]]:
    names = defaultdict(list)
    for operation in dict.fromkeys(block.operation for block in blocks):
        names[operation.standard].append(operation.name)
    return dict(names)


def with_row_notes(description: Description, path: Path, table: Table, contents: TableContents) -> Description:
    notes = [
        source_note(path, table.grid.worksheet, contents.rows_read),
        *description.notes,
        *row_notes(contents, description.ranges),
    ]
    obstacles = row_obstacles(place_of(path, table.grid.worksheet), contents)
    return replace(description, notes=notes, obstacles=[*description.obstacles, *obstacles])


def spot_check(description: Description, path: Path, table: Table, contents: TableContents) -> TableAdapter:
    if not contents.blocks:
        raise OilcertError(NO_MEASUREMENT.format(place=table.grid.place, row=table.header.row))
    description = replace(with_row_notes(description, path, table, contents), supports=supports(contents.blocks))
    return TableAdapter(description, Recorded("spot-check", contents.blocks))

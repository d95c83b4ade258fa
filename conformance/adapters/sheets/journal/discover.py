"""What `oilcert init --from` finds in a log: the columns as a run would wire them, to be written down."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from conformance.adapters.candidates import Candidate, Connection, Findings, LeftOut, Looking, Slot
from conformance.adapters.manifest import RESULT
from conformance.adapters.sheets.journal.book import Book, NoLogError, wire_book
from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.journal.opening import plain_table, read_book
from conformance.adapters.sheets.journal.request import Link, Request, checked_answers
from conformance.adapters.sheets.journal.rounding import Rounding
from conformance.adapters.sheets.names import OP, VALUE
from conformance.adapters.units import Unit
from conformance.errors import OilcertError
from conformance.files.tables import read_sheets
from conformance.text import Text

_NEEDS_NONE = Text(
    "{path} names its operations itself, and needs no manifest. Run: oilcert run {path}",
    "В файле {path} операции названы, и манифест ему не нужен. Выполните: oilcert run {path}",
)
_NOT_NEEDED = Text("no operation takes it", "не нужен ни одной операции")

Placed = tuple[Section, Link]


def discover(path: Path, looking: Looking) -> Findings | None:
    """None for a workbook that calculates."""
    sheets = read_sheets(path)
    worksheets = (looking.worksheet,) if looking.worksheet else ()
    request = Request(looking.standards, looking.ops, worksheets, checked_answers(looking.columns))
    if plain_table(path, sheets, request, [VALUE, OP], (), [OP]):
        raise OilcertError(_NEEDS_NONE.format(path=path))
    try:
        book = wire_book(path, sheets, request)
    except NoLogError:
        if any(sheet[0].has_formulas is not False for sheet in sheets):
            return None
        raise
    rounding = Rounding(read_book(path, book, {}))
    by_op: dict[str, list[Placed]] = defaultdict(list)
    for wired in book.wired:
        for link in wired.links:
            by_op[link.operation.name].append((wired.section, link))
    connections = [_connection(placed, rounding, has_others=len(book.surveyed) > 1) for placed in by_op.values()]
    said = [*book.account.said("obstacle"), *book.account.obstacles, *book.account.said("reservation")]
    return Findings(
        head=_head(path, looking, book, rounding),
        candidates=[connection.candidate for connection in connections],
        entry=lambda connection: connection.candidate.detail,
        left_out=list(dict.fromkeys(_left_out(book))),
        notes=[*book.account.notes, *(note.text for note in said if note.code != "column-not-judged")],
        may_call=False,
        settled=connections,
    )


def _head(path: Path, looking: Looking, book: Book, rounding: Rounding) -> dict[str, Any]:
    grids = [wired.section.grid for wired in book.wired]
    names = list(dict.fromkeys(grid.worksheet for grid in grids))
    assumed: dict[str, list[str]] = defaultdict(list)
    for link in (link for wired in book.wired for link in wired.links):
        for name in link.assumed:
            aspect = assumed["constants" if name in link.constants else "units"]
            aspect += [] if name in aspect else [name]
    head = {
        "file": looking.relative(path),
        "worksheet": looking.worksheet or (names if any(grid.is_hidden for grid in grids) else None),
        "standards": list(book.standards),
        "input_resolution": rounding.inputs_shown,
        "proposed": dict(assumed),
    }
    return {key: value for key, value in head.items() if value}


def _connection(placed: list[Placed], rounding: Rounding, *, has_others: bool) -> Connection:
    section, link = placed[0]
    op = link.operation.name
    # Where the tables differ in a unit, each heading goes on stating its own.
    units = {
        name: unit
        for name, unit in link.units.items()
        if unit.converts and all(other.units.get(name, unit) == unit for _, other in placed)
    }
    entries = [_entry(*item, units) for item in placed]
    results = [entry[RESULT] for entry in _distinct(entries)]
    has_letters = any(own.name_of(column) != column.heading for own, item in placed for column in item.columns)
    if has_others and (has_letters or len(set(results)) < len(results)):
        entries = [{"worksheet": own.key, **entry} for (own, _), entry in zip(placed, entries, strict=True)]
    first, *also = _distinct(entries)
    step = (rounding.shown if RESULT in units else rounding.results).get(op)
    slots = {name: _slot(column) for name, column in link.inputs.items()}
    candidate = Candidate(
        key=f"{section.grid.worksheet}!{link.result.letter}".removeprefix("!"),
        name=link.result.heading,
        context=section.grid.worksheet,
        inputs=tuple(dict.fromkeys(slots.values())),
        outputs=(_slot(link.result),),
        detail=first | ({"resolution": step} if step else {}) | ({"also": also} if also else {}),
    )
    inputs = {slot.key: name for name, slot in slots.items()}
    spelt = {name: unit.name for name, unit in units.items()}
    return Connection(candidate=candidate, op=op, result=link.result.letter, inputs=inputs, units=spelt)


def _distinct(entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return list({repr(entry): entry for entry in entries}.values())


def _slot(column: Column) -> Slot:
    return Slot(key=column.letter, name=column.heading)


def _entry(section: Section, link: Link, units: dict[str, Unit]) -> dict[str, Any]:
    entry: dict[str, Any] = {
        RESULT: section.name_of(link.result),
        "inputs": {
            name: section.name_of(link.inputs[name]) for name in link.operation.input_names if name in link.inputs
        },
        "constants": {
            name: float(units[name].to_calculator(np.array([value]))[0]) if name in units else value
            for name, value in link.constants.items()
        },
    }
    return {key: value for key, value in entry.items() if value}


def _left_out(book: Book) -> Iterator[LeftOut]:
    for wired in book.surveyed:
        reasons, used = {item.column: item.why for item in wired.unjudged}, wired.used
        for column in dict.fromkeys([*reasons, *wired.section.columns]):
            if column not in used:
                what = f"{wired.section.grid.worksheet}!{column.letter} {column.heading}".removeprefix("!")
                yield LeftOut(what.strip(), reasons.get(column, _NOT_NEEDED))

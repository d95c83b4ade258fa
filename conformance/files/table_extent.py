"""Close the gaps of a workbook whose few cells lie far apart, and find what the workbook reader does not tell.

That reader holds every cell between the first and the last, so one stray cell at the bottom would take gigabytes.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple
from xml.etree import ElementTree

from conformance.files.decoding import MEBIBYTE

SMALL_AREA = 2_000_000
"""So many cells cost little, however few of them are filled."""
SPARSEST = 50
"""A larger area is held only if one cell in so many is filled."""

_FILLED = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
_CELL_OR_ROW = re.compile(rb'(<(?:\w+:)?(?:c|row)\s[^<>]*?)\br="([A-Z]{0,3})(\d{1,7})"([^<>]*>)')
_UNPLACED = re.compile(rb'<(?:\w+:)?c(?![^<>]*\br=")[\s>]')
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>]|\stable:formula=")
_ODS_PART = re.compile(rb"<table:table(?:-row)?[\s>][^<>]*")
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b[^<>]*")
_LONG_GAP = 1000


class Area(NamedTuple):
    """Rows are counted from 1, as a spreadsheet shows them, and columns from 0. Both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Extent:
    """Where a worksheet's rows and columns stood before the gaps were closed. Empty if none was."""

    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    """Only of an ODS file."""
    has_formulas: bool = False
    is_too_sparse: bool = False


def column_letters(column: int) -> str:
    """
    >>> column_letters(0), column_letters(27), column_number("AB")
    ('A', 'AB', 27)
    """
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(reversed(letters))) - 1


def compacted(content: bytes) -> tuple[bytes, list[Extent]]:
    """A sound XLSX or ODS archive to read in place of this one, and the extent of each of its sheets, in order."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        changed: dict[str, bytes] = {}
        if "content.xml" in archive.namelist():
            extents = _ods(archive.read("content.xml"), changed)
        else:
            extents = [_xlsx(archive, name, changed) if name else Extent() for name in _sheet_parts(archive)]
        if not changed:
            return content, extents
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as written:
            for name in dict.fromkeys(archive.namelist()):
                written.writestr(name, changed.get(name) or archive.read(name))
        return copy.getvalue(), extents


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[str | None]:
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    parts = [members.get(name) for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")]
    if None in parts:
        return
    book, relations = (ElementTree.fromstring(archive.read(str(name))) for name in parts)
    targets = {item.get("Id"): item.get("Target", "").lower() for item in relations}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        yield members.get(target.lstrip("/")) or members.get(f"xl/{target}")


def _xlsx(archive: zipfile.ZipFile, name: str, changed: dict[str, bytes]) -> Extent:
    letters: set[bytes] = set()
    extent, cells, last_row = Extent(), 0, 0
    for piece in _pieces(archive, name):
        found = _FILLED.findall(piece)
        cells += len(found)
        letters.update(cell[0] for cell in found)
        last_row = max(last_row, max(map(int, {cell[1] for cell in found}), default=0))
        extent.has_formulas = extent.has_formulas or bool(_FORMULA.search(piece))
    columns = sorted(column_number(word.decode()) for word in letters)
    if not columns or last_row * (columns[-1] + 1) <= max(SMALL_AREA, 4 * cells):
        return extent
    sheet = archive.read(name)
    rows = sorted({int(cell[2]) for cell in _FILLED.finditer(sheet)})
    is_placed = not _UNPLACED.search(sheet)
    area = len(rows) * len(columns) if is_placed else last_row * (columns[-1] + 1)
    extent.is_too_sparse = area > max(SMALL_AREA, SPARSEST * cells)
    if is_placed and not extent.is_too_sparse:
        extent.rows, extent.columns = rows, columns
        changed[name] = _renumbered(sheet, rows, columns)
    return extent


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part of the archive, cut between tags."""
    rest = b""
    with archive.open(name) as stream:
        while piece := stream.read(MEBIBYTE):
            whole, mark, rest = (rest[-MEBIBYTE:] + piece).rpartition(b">")
            yield whole + mark


def _renumbered(sheet: bytes, rows: list[int], columns: list[int]) -> bytes:
    new_rows = {row: place for place, row in enumerate(rows, 1)}
    new_letters = {column_letters(old).encode(): column_letters(new).encode() for new, old in enumerate(columns)}

    def moved(tag: re.Match[bytes]) -> bytes:
        if tag[4].endswith(b"/>"):
            return b""
        return b'%br="%b%d"%b' % (tag[1], new_letters.get(tag[2], b""), new_rows.get(int(tag[3]), 1), tag[4])

    return _CELL_OR_ROW.sub(moved, sheet)


def _count(tag: bytes, what: bytes) -> int:
    found = re.search(rb'number-%b="(\d{1,9})"' % what, tag) if what in tag else None
    return int(found[1]) if found else 1


def _ods(text: bytes, changed: dict[str, bytes]) -> list[Extent]:
    extents: list[Extent] = []
    gaps: list[tuple[re.Match[bytes], int]] = []
    kept, copied, row = [], 0, 1
    for tag, following in pairwise([*_ODS_PART.finditer(text), None]):
        assert tag is not None
        if not tag[0].startswith(b"<table:table-row") or not extents:
            extents.append(Extent())
            gaps, row = [], 1
            continue
        extent, repeats = extents[-1], _count(tag[0], b"rows-repeated")
        body = text[tag.end() : following.start() if following else None]
        if b"value-type=" in body:
            extent.has_formulas = extent.has_formulas or b"table:formula=" in body
            extent.merged += _ods_merged(body, row) if b"-spanned=" in body else []
            for gap, first in gaps:
                kept += [text[copied : gap.start()], b"<table:table-row"]
                copied = gap.end() - gap[0].endswith(b"/")
                known = extent.rows[-1] if extent.rows else 0
                extent.rows += [*range(known + 1, first), first + _count(gap[0], b"rows-repeated") - 1]
            gaps = []
        elif repeats > _LONG_GAP and row <= 2**21:
            gaps.append((tag, row))
        row += repeats
    if kept:
        changed["content.xml"] = b"".join([*kept, text[copied:]])
    return extents


def _ods_merged(row_body: bytes, row: int) -> Iterator[Area]:
    column = 0
    for cell in _ODS_CELL.findall(row_body):
        height, width = _count(cell, b"rows-spanned"), _count(cell, b"columns-spanned")
        if height * width > 1:
            yield Area(row, column, row + height - 1, column + width - 1)
        column += _count(cell, b"columns-repeated")

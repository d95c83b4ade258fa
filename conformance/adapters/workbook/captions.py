"""What a worksheet says about a cell: its label and unit, its name, and the values that it may take."""

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import iterparse

from openpyxl.xml.functions import fromstring

from conformance.adapters.candidates import Choice
from conformance.adapters.labels import Label, read_label
from conformance.adapters.workbook.book import Area, Book, Place
from conformance.adapters.workbook.trace import area_of, is_local_number

_COLUMNS_SEARCHED, _ROWS_SEARCHED, _PARTS = 8, 40, 3
_MOST_CHOICES = 50
# Alone these are symbols of quantities. They are units only after a value.
_SYMBOLS = re.compile(r"(?i)[a-zа-яρβγ]")
_UNIT = re.compile(r"[(\[]?\s*(.{1,20}?)\s*[)\]]?")


class Caption(NamedTuple):
    words: str = ""
    unit: str = ""
    source: Place | None = None
    """The cell that the words come from. The cells of a table's column share it."""

    @property
    def label(self) -> Label:
        return _read(f"{self.words}, {self.unit}" if self.unit else self.words)


@cache
def _read(words: str) -> Label:
    return read_label(words)


class _Marks(NamedTuple):
    merged: list[Area]
    lists: list[tuple[Area, str]]
    """Each with its formula."""


class Captions:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._marks: dict[str, _Marks] = {}
        self.first_rows: dict[tuple[str, int], int] = {}
        """By worksheet and row of a table: its first row, whose labels serve however far down it lies."""
        self._names: dict[Place, str] = {
            area.first: book.spellings[name]
            for (sheet, name), definition in book.names.items()
            if (area := area_of(book, sheet or book.sheets[0], definition)) and area.size == 1
        }

    def name(self, place: Place) -> str:
        return self._names.get(place, "")

    def caption(self, place: Place) -> Caption:
        place = place._replace(row=self.first_rows.get((place.sheet, place.row), place.row))
        left, (above, is_near) = self._left(place), self._above(place)
        right = self._text(place._replace(column=self._extent(place).right + 1))
        unit = _as_unit(right, after_value=True)
        if not left.words and not above.label.quantity and (above.label.state or above.label.place):
            # In a grid of "БИК" and "ИЛ", a row's label serves each of its columns.
            left = self._left(self._first_value(place))
        if left.label.quantity:
            # "Density" beside it and "at 15 °C" above it.
            adds = not above.label.quantity and (above.label.state or above.label.place) and not left.label.state
            found = left._replace(words=f"{left.words} {above.words}") if adds else left
        elif above.label.quantity and (is_near or self._is_heading(above.source)):
            found = above
        elif _read(self.name(place)).quantity:
            found = Caption(self.name(place))
        elif not left.words and not unit and _read(right).quantity and not self._has_value_after(place):
            found = Caption(right)
        else:
            found = left if left.words else above if is_near else Caption(self.name(place))
        return found._replace(unit=found.unit or unit)

    def choices(self, place: Place) -> list[Choice]:
        """Of its drop-down list."""
        for area, formula in self._sheet_marks(place.sheet).lists:
            if area.holds(place):
                items = formula.strip('"').split(",") if formula.startswith('"') else self._items(place.sheet, formula)
                return [Choice(item.strip(), item.strip()) for item in items if item.strip()]
        for sheet in self._book.sheets:
            # A list drawn on the worksheet puts the number of its item into a cell.
            for control in map(fromstring, self._book.parts(sheet, "ctrlProp")):
                linked = area_of(self._book, sheet, control.get("fmlaLink", ""))
                if linked and linked.first == place:
                    items = self._items(sheet, control.get("fmlaRange", ""))
                    return [Choice(item, str(number)) for number, item in enumerate(items, 1) if item]
        return []

    def _items(self, sheet: str, reference: str) -> list[str]:
        area = area_of(self._book, sheet, reference)
        places = sorted(self._book.filled(area))[:_MOST_CHOICES] if area else []
        return [as_typed(self._book.cell(place).saved) for place in places]

    def _left(self, place: Place) -> Caption:
        parts: list[Place] = []
        for column in range(place.column - 1, max(place.column - 1 - _COLUMNS_SEARCHED, 0), -1):
            cell = self._extent(place._replace(column=column)).first
            if self._is_value(cell):
                # What follows another value is that value's unit.
                follows = (
                    parts and parts[-1].column == column + 1 and _as_unit(self._text(parts[-1]), after_value=False)
                )
                parts = parts[:-1] if follows else parts
                break
            if self._text(cell) and cell not in parts:
                parts.append(cell)
        return self._joined(parts[:_PARTS])

    def _first_value(self, place: Place) -> Place:
        """Of the run of values in its row."""
        while place.column > 1 and self._is_value(before := place._replace(column=place.column - 1)):
            place = before
        return place

    def _above(self, place: Place) -> tuple[Caption, bool]:
        """And whether no other value stands between."""
        parts: list[Place] = []
        is_near = True
        for row in range(place.row - 1, max(place.row - 1 - _ROWS_SEARCHED, 0), -1):
            extent = self._extent(place._replace(row=row))
            if self._text(extent.first) and not (parts and extent.right - extent.left >= _PARTS):
                parts += [extent.first] * (extent.first not in parts)
            elif parts or (not self._is_value(extent.first) and row < place.row - 1):
                break
            else:
                is_near &= not self._is_value(extent.first)
        return self._joined(parts[:_PARTS]), is_near

    def _joined(self, nearest_first: list[Place]) -> Caption:
        texts = {place: self._text(place) for place in reversed(nearest_first)}
        units = [place for place, text in texts.items() if _as_unit(text, after_value=False)]
        words = [place for place in texts if place not in units]
        # A title over a label would add conditions that are not the cell's.
        if len(words) > 1 and len({_read(texts[place]).quantity for place in words} - {None}) > 1:
            words = words[-1:]
        elif len(words) > 1 and _read(texts[words[-1]]).quantity and len(texts[words[-1]].split()) > 1:
            words = words[-1:] if _read(texts[words[0]]).quantity else words
        unit = _as_unit(texts[units[-1]], after_value=False) if units else ""
        return Caption(" ".join(texts[place] for place in words), unit, next(reversed(words or units), None))

    def _is_heading(self, place: Place | None) -> bool:
        """It stands in a row of labels, unlike a title."""
        if place is None:
            return False
        beside = [Place(place.sheet, place.row + down, place.column + across) for down in (0, 1) for across in (-1, 1)]
        return any(_read(self._text(cell)).quantity for cell in beside[:2]) or any(
            _as_unit(self._text(cell), after_value=False)
            for cell in beside[2:]
            if self._text(place._replace(row=cell.row))
        )

    def _has_value_after(self, place: Place) -> bool:
        return self._is_value(place._replace(column=self._extent(place).right + 2))

    def _text(self, place: Place) -> str:
        saved = self._book.cell(place).saved
        return " ".join(saved.split())[:200] if isinstance(saved, str) and not is_local_number(saved) else ""

    def _is_value(self, place: Place) -> bool:
        cell = self._book.cell(place)
        return not self._text(place) and (cell.formula is not None or not isinstance(cell.saved, str | None))

    def _extent(self, place: Place) -> Area:
        merged = (area for area in self._sheet_marks(place.sheet).merged if area.holds(place))
        return next(merged, Area(*place, place.row, place.column))

    def _sheet_marks(self, sheet: str) -> _Marks:
        if sheet not in self._marks:
            marks = self._marks[sheet] = _Marks([], [])
            for _, element in iterparse(io.BytesIO(self._book.parts(sheet)[0])):
                tag = element.tag.rpartition("}")[2]
                if tag == "mergeCell":
                    marks.merged.extend(_areas(sheet, element.get("ref", "")))
                elif tag == "dataValidation" and element.get("type") == "list":
                    # Since Excel 2010 a list on another worksheet is written with elements in place of attributes.
                    first = element.find("{*}formula1")
                    formula = "" if first is None else "".join(first.itertext()).strip()
                    cells = element.get("sqref") or element.findtext("{*}sqref") or ""
                    marks.lists.extend((area, formula) for area in _areas(sheet, cells))
                elif tag == "row":
                    element.clear()
        return self._marks[sheet]


def as_typed(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _areas(sheet: str, addresses: str) -> Iterator[Area]:
    return filter(None, (Area.parse(sheet, address) for address in addresses.split()))


def _as_unit(text: str, after_value: bool) -> str:
    """The text, if it is a unit and nothing else."""
    found = _UNIT.fullmatch(text)
    if not found or (_SYMBOLS.fullmatch(found[1]) and not after_value):
        return ""
    # A unit that is read alike after any word names no quantity of its own.
    alone, after_word = _read(found[1]), _read(f"x, {found[1]}")
    is_symbol = bool(_SYMBOLS.fullmatch(found[1]) and any(_read(f"{word}, {found[1]}").unit for word in ("mass", "t")))
    is_bare = after_word.unit and not alone.rest and alone.state is None and not re.search(r"[,(]|\w{3,} \S", found[1])
    return found[1] if is_symbol or is_bare else ""

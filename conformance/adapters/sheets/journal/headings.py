"""Which of the rows above some numbers are their headings, on one row or several."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import permutations, product
from typing import NamedTuple

from conformance.adapters.labels import Label, read_label, skeleton
from conformance.files.table_extent import Area
from conformance.files.table_header import as_displayed
from conformance.files.table_numbers import cell_number
from conformance.files.tables import Cells, Row

Parts = tuple[str, ...]
"""One column's headings, the uppermost first."""

HEADING_NUMBERS = {15, 20, 60, 1, 2, 3, 4}
"""As lower headings these stand for a base temperature, or for a line."""

_HIGHEST = 5
_LONGEST_GROUP = 7
_WIDEST = 1000
_LETTER = re.compile(r"[^\W\d_]|[°%]")
_DIGIT = re.compile(r"\d").search
_BEFORE_REMARK = re.compile(r",(?!\d)|[(\[]")


class Headings(NamedTuple):
    top: int
    bottom: int
    parts: tuple[Parts, ...]
    """By column."""
    understood: int
    """How many of them name a quantity, or were named by the user."""
    score: int


def is_words(cell: object) -> bool:
    return isinstance(cell, str) and bool(_LETTER.search(cell))


def name_key(words: str) -> str:
    """The same whatever the case, punctuation and look-alike letters."""
    return re.sub(r"[ /°]", "", skeleton(words)) or words.strip()


@lru_cache(maxsize=4096)
def names_of(parts: Parts) -> tuple[frozenset[str], ...]:
    """The keys that a column answers to, the closest first: all its headings, its own, or any without their units."""
    whole = [name_key(part) for part in parts]
    forms = [{key, name_key(_BEFORE_REMARK.split(part)[0])} for key, part in zip(whole, parts, strict=True)]
    pairs = {"".join(keys) for pair in permutations(forms, 2) for keys in product(*pair)}
    tiers = ({"".join(whole)}, set(whole[-1:]), set().union(*forms[-1:]), pairs.union(*forms))
    return tuple(frozenset(tier - {""}) for tier in tiers)


def find_headings(rows: list[Row], merged: list[Area], named: Collection[str]) -> Headings | None:
    """The run of these rows that tells most about the columns. `named` holds the keys of headings that were given."""
    found = (_stacked(block, merged, named) for block in _blocks(rows, merged))
    return max(found, key=lambda item: (item.score, item.top - item.bottom, item.bottom), default=None)


def _blocks(rows: list[Row], merged: list[Area]) -> Iterator[list[Row]]:
    texts = [{cell for cell in cells if is_words(cell)} for _, cells in rows]
    for start in range(len(rows)):
        for end in range(start, min(start + _HIGHEST, len(rows))):
            if rows[end][0] - rows[start][0] >= _HIGHEST:
                break
            block = rows[start : end + 1]
            if end > start and any(_stands_alone(row, block, merged) for row in block):
                continue
            if any(len(words) > 1 for words in texts[start : end + 1]):
                yield block


def _stands_alone(row: Row, block: list[Row], merged: list[Area]) -> bool:
    """A title, a line of particulars or the name of a section, as against a heading over a few columns."""
    number, cells = row
    filled = [(place, cell) for place, cell in enumerate(cells) if cell != ""]
    if any(area.top < number <= area.bottom for area in merged):
        return False
    if any(isinstance(cell, str) and cell.rstrip().endswith(":") for _, cell in filled[:1]):
        return True
    if any(not is_words(cell) and _DIGIT(str(cell)) and cell_number(cell) not in HEADING_NUMBERS for _, cell in filled):
        return True
    if len(filled) > 1:
        return False
    place, words = filled[0][0], as_displayed(filled[0][1])
    margin = min(next(place for place, cell in enumerate(other) if cell != "") for _, other in block)
    return place == margin or len(words.split()) > _LONGEST_GROUP or len(read_label(words).rest) > 1


def _stacked(block: list[Row], merged: list[Area], named: Collection[str]) -> Headings:
    top, bottom = block[0][0], block[-1][0]
    width = min(max(len(cells) for _, cells in block), _WIDEST)
    lines = {number: _texts(cells, width) for number, cells in block}
    areas = [area for area in merged if area.top in lines and area.left < width]
    for area in areas:
        line = lines[area.top]
        for column in range(area.left, min(area.right + 1, width)):
            line[column] = line[area.left]
    if not any(area.right > area.left for area in areas):
        _spread_groups(list(lines.values()))
    parts = tuple(tuple(dict.fromkeys(filter(None, column))) for column in zip(*lines.values(), strict=True))
    while parts and not parts[-1]:
        parts = parts[:-1]
    understood = score = 0
    for own in set(parts) - {()}:
        label = read_label(*own)
        is_named = bool(named) and any(key in tier for tier in names_of(own) for key in named)
        understood += bool(label.quantity or is_named)
        score += _told(label) + 8 * is_named
    # A merged heading belongs to the header whole.
    score -= 2 * any(area.top < top <= area.bottom for area in merged)
    return Headings(top, bottom, parts, understood, score)


def _texts(cells: Cells, width: int) -> list[str]:
    return [as_displayed(cell) if cell != "" else "" for cell in cells[:width]] + [""] * (width - len(cells))


def _spread_groups(lines: list[list[str]]) -> None:
    """Text files keep no merged cells: an upper heading runs on over the empty cells that have one below them."""
    starts: set[int] = set()
    for level, line in enumerate(lines[:-1]):
        below = [any(column) for column in zip(*lines[level + 1 :], strict=True)]
        own = {column for column, words in enumerate(line) if words}
        for column in range(1, len(line)):
            if not line[column] and column not in starts and below[column] and below[column - 1]:
                line[column] = line[column - 1]
        starts |= own


def _told(label: Label) -> int:
    if not (label.quantity or label.unit or "foreign" in label.marks):
        return 0
    return 4 + sum(map(bool, (label.unit, label.state, label.place, label.step, label.absolute, label.marks)))

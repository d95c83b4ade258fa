"""A surveyed table's columns: what each means, and how a user may name it."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median

from conformance.adapters.labels import Label, read_label, skeleton
from conformance.adapters.labels.spelling import pattern
from conformance.adapters.sheets.journal.headings import Parts, name_key, names_of
from conformance.files.table_extent import column_letters, column_number
from conformance.files.table_header import Header, Table
from conformance.files.tables import Grid
from conformance.text import Text

_LETTERS = re.compile(r"([A-Z]{1,3})(:\1)?")
_OIL = (600, 1200)
_WEATHER = {"kPa": (85, 108), "mbar": (850, 1080), "mmHg": (640, 810)}
_CORRECTION = pattern("(?:поправка|correction)(?: (?:кг / м 3|kg / m 3|° c))?")
_MEAN = pattern("ср|средн~|mean|avg|average")
_NAMED = Text('{letter} "{heading}"', "{letter} «{heading}»")


@dataclass(eq=False)
class Column:
    index: int
    parts: Parts
    label: Label
    sample: list[float] = field(default_factory=list)
    """Its first numbers. Empty if it has none at all."""
    has_misprints: bool = False
    """Cells that were meant for numbers and are none: "850 kg/m³", a date, an error."""

    @property
    def letter(self) -> str:
        return column_letters(self.index)

    @property
    def heading(self) -> str:
        return " / ".join(self.parts)

    @property
    def title(self) -> Text:
        return _NAMED.format(letter=self.letter, heading=self.heading) if self.parts else Text.verbatim(self.letter)

    @property
    def typical(self) -> float:
        """An idle meter logs zeros."""
        return median([abs(value) for value in self.sample if value] or [0.0])

    @property
    def is_unknown(self) -> bool:
        """Measured numbers under a heading that tells nothing of them."""
        label = self.label
        return not (label.quantity or label.unit or "foreign" in label.marks or all(map(float.is_integer, self.sample)))

    @property
    def may_be_density(self) -> bool:
        """Also one at a base temperature that a word of its heading has set aside."""
        label = self.label
        is_aside = label.quantity == "density" and "foreign" in label.marks and label.state not in (None, "observed")
        is_like_oil = any(_OIL[0] < self.typical * scale < _OIL[1] for scale in (1, 1000))
        return is_like_oil and (self.is_unknown or (is_aside and len(set(self.sample)) > 1))

    def may_correct(self, reading: "Column", result: "Column") -> bool:
        """Whether it is the correction of that instrument, and not the step from the reading to the result."""
        if not any(self.sample) or reading.label.quantity != (self.label.quantity or "density"):
            return False
        steps = zip(self.sample, reading.sample, result.sample, strict=False)
        is_reduction = all(abs(abs(after - before) - abs(own)) <= 0.00012 * before for own, before, after in steps)
        is_bare = bool(_CORRECTION.fullmatch(skeleton(self.heading))) and max(map(abs, self.sample)) <= 1
        return "correction" in self.label.marks or (is_bare and not is_reduction)

    @property
    def is_mean(self) -> bool:
        return bool(_MEAN.search(skeleton(self.heading)))

    @property
    def may_be_barometer(self) -> bool:
        low, high = _WEATHER.get(self.label.unit, (0, 0))
        return not self.label.place and all(low < value < high for value in self.sample)

    @cached_property
    def tags(self) -> frozenset[str]:
        """What it may have in common with the other columns of one line, tank or instrument."""
        label = self.label
        groups = [skeleton(part) for part in self.parts[:-1] if not read_label(part).quantity]
        return frozenset(filter(None, (*label.rest, *groups, label.place, label.step and f"step {label.step}")))


@dataclass(eq=False)
class Section:
    """The rows of a worksheet that stand under one header, however often it is repeated."""

    grid: Grid
    row: int
    """The last row of its first header; the one above its numbers if it has none."""
    parts: tuple[Parts, ...]
    is_understood: bool
    spans: list[tuple[int, int]] = field(default_factory=list)
    by_index: dict[int, Column] = field(default_factory=dict)
    rows: int = 0
    """That hold numbers."""
    key: str = ""
    """Sets it apart from the file's other tables, in `--column KEY!NAME=…`."""

    def column(self, index: int) -> Column:
        if index not in self.by_index:
            parts = self.parts[index] if index < len(self.parts) else ()
            self.by_index[index] = Column(index, parts, read_label(*parts))
        return self.by_index[index]

    @property
    def columns(self) -> list[Column]:
        """Those that hold any number."""
        return [column for _, column in sorted(self.by_index.items()) if column.sample]

    @property
    def misprinted(self) -> list[Column]:
        """Those that hold no number, and are not empty."""
        return [column for column in self.by_index.values() if column.has_misprints and not column.sample]

    @property
    def blank(self) -> list[Column]:
        """Those that are headed as a quantity, and hold no number."""
        filled = {column.parts for column in self.columns}
        headed = map(self.column, range(len(self.parts)))
        return [column for column in headed if column.label.quantity and column.parts not in filled]

    def headed(self, name: str) -> list[Column]:
        """The columns that answer most closely to a heading; of those, the ones that hold numbers."""
        key = name_key(name)
        for tier in range(len(names_of(()))):
            found = [self.column(index) for index, parts in enumerate(self.parts) if key in names_of(parts)[tier]]
            if tier == 0 and len(found) == 1 and len(found[0].parts) == 1:
                # Its heading is also the lower heading of others, or is repeated over the columns of a merged cell.
                return found
            if found:
                # "t" and "T" may be two things.
                found = [column for column in found if column.parts[-1] == name] or found
                return [column for column in found if column.sample] or found[:1]
        return []

    def lettered(self, name: str) -> Column | None:
        """By "D", or by "D:D" where a heading is that letter."""
        letters = _LETTERS.fullmatch(name.strip())
        if not letters or (not letters[2] and self.headed(name)):
            return None
        index = column_number(letters[1])
        return self.column(index) if index < len(self.parts) or index in self.by_index else None

    def alike(self, label: Label) -> list[Column]:
        """The columns that mean the same under other words."""

        def meaning(of: Label) -> object:
            state = None if of.state == "observed" else of.state
            return of.quantity, state, of.at, of.place, of.step, of.marks - {"gross"}

        return [column for column in self.columns if label.quantity and meaning(column.label) == meaning(label)]

    def name_of(self, column: Column) -> str:
        """How to name it so that no other column answers."""
        if column.parts and self.headed(column.heading) == [column] and len(column.heading) < 200:
            return column.heading
        return self.letter_of(column)

    def letter_of(self, column: Column) -> str:
        return column.letter if self.lettered(column.letter) else f"{column.letter}:{column.letter}"

    @cached_property
    def table(self) -> Table:
        """For the reader of rows. Each heading starts with its letter, so that no two are the same."""
        width = max(len(self.parts), max(self.by_index, default=0) + 1 if not self.parts else 0)
        if not self.grid.delimiter:
            width = max(width, max(self.by_index, default=0) + 1)
        headings = [f"{column.letter}: {column.heading}" for column in map(self.column, range(width))]
        return Table(self.grid, Header(self.row, headings), tuple(self.spans))

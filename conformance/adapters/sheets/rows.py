"""Rows that are no measurements of their own: totals, numbers of columns, and the rest of a merged cell."""

import math
import re
from collections import deque
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import islice

from conformance.adapters.labels.spelling import pattern, skeleton
from conformance.files.table_extent import Area
from conformance.files.table_numbers import cell_number, is_blank
from conformance.files.tables import Cells

_PERIOD = "(?:сутки|смену|месяц|период|декаду|неделю|квартал|год|день|партию|отч[её]тн~)"
_MONTH = "(?:январь|февраль|март|апрель|май|июнь|июль|август|сентябрь|октябрь|ноябрь|декабрь)"
_SUMMARY = pattern(
    f"(?:итог~|всего|среднее|средневзв~|среднесут~|среднемес~|средние|ср(?:ед|едн)? (?:зн~|взв~|за)|за {_PERIOD}"
    "|с начала|(?:мин|макс)имальн(?:ое|ые)|(?:sub ?|grand )totals?)(?: .*)?|(?:сумма|в среднем)(?: (?:за|по) .*)?"
    "|.+ (?:итого|всего)|σ|наи(?:бол|мен)ьш(?:ее|ие)(?: .*)?"
    "|(?:(?:daily|day|monthly|month|shift|batch|period|weighted|flow weighted|wtd) )*"
    "(?:totals?|averages?|avg|mean|sum|summary)(?: (?:for|of|avg|average|/) .*| avg)?"
)
# Also people's names and other things, so they count only at the head of a row.
_STATISTIC = pattern(
    "(?:мин|макс|минимум|максимум|min|max|minimum|maximum|ср|сред|средн|ско|медиана|median|std dev|размах)"
    "(?: (?:зн~|value|(?:за|for) .*))?"
    "|норма(?:тив)?(?: (?:по|не) .*)?|(?:нижн|верхн)~ (?:предел|границ)~|уставк[аи]|(?:lower|upper) limit"
)
# Also Wednesday, a tank's middle level, a place, a batch or a kind of sample, so the row's numbers must bear them out.
_DOUBTFUL = pattern(
    r"ср|сред|средн|средняя|сутки|суточн(?:ое|ые|ый)|за \d+ (?:ч|час~|смену)"
    f"|за (?:{_MONTH}|партию)(?: .*)?|(?:итогов|среднесуточн|среднемесячн)(?:ая|ый)"
    "|(?:итогов~|среднее|средние|среднесут~|среднемес~) (?!(?:за|по|зн~|взв~|арифм~)(?: |$)).+"
)
_SAMPLE = pattern("проба|sample")
_OF_SAMPLES = pattern("(?:вид|тип|наименование|характер) пробы|проба|sample(?: type)?")
_KIND_OF_SAMPLE = pattern(f"(?:за {_PERIOD}|итогов(?:ая|ый)|средн~(?:ая|яя|ый))(?: .*)?|daily|average")
_OF_PEOPLE_OR_FINDINGS = pattern(
    "оператор~|лаборант~|исполнител~|фио|ф и о|фамилия|имя|подпись|operator|analyst|by"
    "|соответстви~|заключение|оценка|статус|status"
)
_WORD = re.compile(r"[^\W\d]{2}|Σ")
_ROWS_SUMMED = 800
_FEWEST_SUMMED = 3
_WEIGHTING = 0.2
"""How far a weighted mean may lie from the plain one, as a share of the spread."""


def summary_label(cells: Cells, first_column: int, headings: Sequence[str] = ()) -> str:
    """The words that name a row as a summary: in its first cell, or in any to the left of the measurements."""
    is_first = True
    for place, cell in enumerate(cells):
        if place >= first_column and not is_first:
            break
        heading = headings[place] if place < len(headings) else ""
        if isinstance(cell, str) and _WORD.search(cell) and _is_summary_label(cell, is_first, heading):
            return cell
        is_first = is_first and cell == ""
    return ""


@lru_cache(maxsize=1024)
def _is_summary_label(cell: str, is_first: bool, heading: str) -> bool:
    """Under "Проба", "за сутки" is a sample; under "Оператор", "Макс" is a man."""
    words, above = skeleton(cell), skeleton(heading)
    if _SAMPLE.search(words) or (_OF_SAMPLES.search(above) and _KIND_OF_SAMPLE.fullmatch(words)):
        return False
    if _STATISTIC.fullmatch(words) and not _SUMMARY.fullmatch(words):
        return is_first and not _OF_PEOPLE_OR_FINDINGS.search(above)
    return bool(_SUMMARY.fullmatch(words) or _DOUBTFUL.fullmatch(words))


def numbers_the_columns(cells: Cells) -> bool:
    """Forms often have 1, 2, 3 and so on under the headings."""
    filled = [cell_number(cell) for cell in cells if not is_blank(cell)]
    return len(filled) > 2 and filled == list(range(1, len(filled) + 1))


class Totals:
    """Knows a summary row by its label. Without one, or under a doubtful one, its numbers must sum up those above."""

    def __init__(self, columns: list[int], headings: Sequence[str]) -> None:
        self._columns, self._headings = columns, headings
        self._above: deque[Cells] = deque(maxlen=_ROWS_SUMMED)
        self._run = 0
        """How many of those rows came last, with no summary between them."""
        self._follows_total = False

    def is_total(self, cells: Cells) -> bool:
        found = self._is_total(cells)
        if not found:
            self._above.append(cells)
            self._run = 1 if self._follows_total else self._run + 1
        self._follows_total = found
        return found

    def _is_total(self, cells: Cells) -> bool:
        margin = self._columns[0]
        label = summary_label(cells, margin, self._headings)
        if label and not _DOUBTFUL.fullmatch(skeleton(label)):
            return True
        if not label and any(cells[:margin]):
            return False
        # A remark to the right may speak of the sample as well as of the row.
        if label or (margin and summary_label(cells[self._columns[-1] + 1 :], len(cells))):
            return any(self._sums_up(cells, rows, _WEIGHTING) for rows in (self._run, _ROWS_SUMMED))
        if self._follows_total or self._run < _FEWEST_SUMMED:
            return False
        is_filled = any(cells[column] != "" for column in self._columns)
        return is_filled and any(self._above[-1][:margin]) and self._sums_up(cells, self._run, 0)

    def _sums_up(self, cells: Cells, rows: int, share_of_spread: float) -> bool:
        """Whether each number is the sum or the mean of the last rows."""
        for column in (column for column in self._columns if cells[column] != ""):
            numbers = (cell_number(row[column]) for row in islice(reversed(self._above), rows))
            if not (above := [number for number in numbers if not math.isnan(number)]):
                return False
            value = cell_number(cells[column])
            last_digit = 10.0 ** -max(len(f"{value:.6f}".rstrip("0").partition(".")[2]), 1)
            slack = last_digit + share_of_spread * (max(above) - min(above))
            if not any(abs(value - sum(above) / count) <= slack for count in (1, len(above))):
                return False
        return True


class MergedCells:
    """Gives each row, from the top down, the values of the cells that are merged into it from above."""

    def __init__(self, areas: list[Area], columns: Collection[int]) -> None:
        self._waiting = deque(area for area in areas if area.bottom > area.top and area.left in columns)
        self._open: list[tuple[Area, object]] = []
        self._columns = columns
        self.borrowed: dict[int, dict[int, int]] = {}
        """By row, then by column: the row whose value it is."""

    def filled(self, row: int, cells: Cells) -> Cells:
        while self._waiting and self._waiting[0].top <= row:
            area = self._waiting.popleft()
            if area.top == row:
                self._open.append((area, cells[area.left]))
        if not self._open:
            return cells
        self._open = [item for item in self._open if item[0].bottom >= row and item[1] != ""]
        reaching = [(area, value) for area, value in self._open if area.top < row]
        if not reaching or all(is_blank(cells[column]) for column in self._columns):
            return cells
        cells = list(cells)
        for area, value in reaching:
            cells[area.left] = value
        self.borrowed[row] = {area.left: area.top for area, _ in reaching}
        return cells

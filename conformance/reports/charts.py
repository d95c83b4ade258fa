"""Error maps and profiles. Darker is always worse, and a failure also has a mark, so colour is never needed."""

import math
from bisect import bisect_left
from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from conformance.data.checks import Check, ErrorMap, ErrorProfile
from conformance.reports.digits import exceeds_limit, largest_error, limit_of, minus, numeral
from conformance.reports.drawing import INK, Boxes, Drawing, Label, Segment, Strokes
from conformance.reports.findings import COMMA, plain
from conformance.reports.words import capitalised, symbol, titles
from conformance.standards import find_operation
from conformance.text import Language, Text

_WIDTH, _HEIGHT = 240, 174
_LEFT, _TOP, _RIGHT, _BOTTOM = 40, 37, 229, 148
_SHARES = (0.1, 0.5, 1, 10)
_SHADES = ("#e1eaf4", "#b1cbe3", "#7aa6ce", "#b4500f", "#5a2206")
_OVER_LIMIT = 3
_WHITE, _GREY, _BAR = "#ffffff", "#777777", "#5b8fbf"
_LABEL_HEIGHT, _TYPE = 10, 9

_MAP = Text("{op}: share of the limit used over {x} and {y}", "{op}: доля предела в зависимости от {x} и {y}")
_PROFILE = Text("{op}: error against {x}", "{op}: погрешность в зависимости от {x}")
_ERROR = Text("error", "погрешность")


class _Axis(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    def place(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, most: int) -> list[tuple[float, Text]]:
        """Round values, no more than `most` steps apart from end to end."""
        rough = (self.high - self.low) / most
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= rough * 0.96)
        multiples = range(math.ceil(self.low / step - 1e-3), math.floor(self.high / step + 1e-3) + 1)
        return [(step * n, numeral(step * n, ".0e" if abs(step * n) >= 1e5 else "")) for n in multiples]


def charts(checks: list[Check], lang: Language) -> list[Drawing]:
    """For each check its map, and then its profiles."""
    drawings = []
    for check in checks:
        drawings += [_error_map(check, check.error_map, lang)] if check.error_map else []
        drawings += [_error_profile(check, profile, lang) for profile in check.error_profiles]
    return drawings


def _name(check: Check) -> Text:
    return capitalised(find_operation(check.standard, check.op).short_name)


def _error_map(check: Check, grid: ErrorMap, lang: Language) -> Drawing:
    width, height = (_RIGHT - _LEFT) / len(grid.limit_used[0]), (_BOTTOM - _TOP) / len(grid.limit_used)
    failed = set(grid.failed)
    boxes: dict[int, list[Segment]] = defaultdict(list)
    crosses, outline = [], []
    for y, row in enumerate(grid.limit_used):
        top = _BOTTOM - (y + 1) * height
        shades = [_shade(share, (y, x) in failed) for x, share in enumerate(row)]
        for shade, run in groupby(range(len(row)), shades.__getitem__):
            cells = list(run)
            if shade is not None:
                boxes[shade].append((_LEFT + cells[0] * width, top, len(cells) * width, height))
    for y, x in sorted(failed):
        left, top = _LEFT + x * width, _BOTTOM - (y + 1) * height
        right, bottom = left + width, top + height
        crosses += _cross(left + width / 2, top + height / 2)
        edges = {
            (y + 1, x): (left, top, right, top),
            (y - 1, x): (left, bottom, right, bottom),
            (y, x - 1): (left, top, left, bottom),
            (y, x + 1): (right, top, right, bottom),
        }
        outline += [edge for neighbour, edge in edges.items() if neighbour not in failed]
    drawing = Drawing(_WIDTH, _HEIGHT, plain(_MAP.format(op=_name(check), x=symbol(grid.x), y=symbol(grid.y)), lang))
    drawing.shapes += [Boxes(_SHADES[shade], boxes[shade]) for shade in sorted(boxes)]
    drawing.shapes += [Strokes(_WHITE, 0.6, crosses), Strokes(INK, 0.9, outline)]
    vertical = _Axis(*grid.y_range, _BOTTOM, _TOP)
    ticks = [(vertical.place(value), label) for value, label in vertical.ticks(5)]
    drawing.shapes += _frame(check, grid.x, grid.x_range, _input_title(check, grid.y), ticks, lang)
    return drawing


def _shade(share: float | None, failed: bool) -> int | None:
    """Shares are stored with three digits, so only `failed` tells a narrow miss from a narrow pass."""
    shade = None if share is None else bisect_left(_SHARES, share)
    return max(shade or 0, _OVER_LIMIT) if failed else shade


def _cross(x: float, y: float, arm: float = 1.6) -> list[Segment]:
    return [(x - arm, y - arm, x + arm, y + arm), (x - arm, y + arm, x + arm, y - arm)]


def _error_profile(check: Check, profile: ErrorProfile, lang: Language) -> Drawing:
    limit = limit_of(check)
    bins = [
        (place, low, high)
        for place, (low, high) in enumerate(zip(profile.lowest, profile.highest, strict=True))
        if low is not None and high is not None
    ]
    extent = max([1.25 * limit, *(1.08 * max(-low, high) for _, low, high in bins)])
    vertical = _Axis(-extent, extent, _BOTTOM, _TOP)
    upper, lower = vertical.place(limit), vertical.place(-limit)
    width = (_RIGHT - _LEFT) / len(profile.lowest)
    within, beyond = [], []
    for place, low, high in bins:
        left, top, bottom = _LEFT + (place + 0.12) * width, vertical.place(high) - 0.8, vertical.place(low) + 0.8
        within.append((left, top, 0.76 * width, bottom - top))
        if high > limit:
            beyond.append((left, top, 0.76 * width, min(bottom, upper) - top))
        if low < -limit:
            beyond.append((left, max(top, lower), 0.76 * width, bottom - max(top, lower)))
    middle = vertical.place(0)
    drawing = Drawing(_WIDTH, _HEIGHT, plain(_PROFILE.format(op=_name(check), x=symbol(profile.input)), lang))
    drawing.shapes += [
        Strokes(_GREY, 0.3, [(_LEFT, middle, _RIGHT, middle)]),
        Boxes(_BAR, within),
        # Errors are stored with three digits, which can lift one that passes above the limit.
        Boxes(_SHADES[-1], beyond if exceeds_limit(check) else []),
        Strokes(INK, 0.8, [(_LEFT, y, _RIGHT, y) for y in (upper, lower)], dashed=True),
    ]
    ticks = [(vertical.place(value), label) for value, label in vertical.ticks(5)]
    if middle - upper >= _LABEL_HEIGHT:
        shown = largest_error(check)[1]
        ticks = [tick for tick in ticks if abs(tick[0] - middle) >= middle - upper + _LABEL_HEIGHT]
        ticks += [(upper, shown), (middle, numeral(0)), (lower, Text.verbatim("-{x}").format(x=shown))]
    drawing.shapes += _frame(check, profile.input, profile.range, _title(_ERROR, check.error_unit), ticks, lang)
    return drawing


def _title(name: Text, unit: Text) -> Text:
    return COMMA.join([name, unit]) if unit.en else name


def _input_title(check: Check, name: str) -> Text:
    return _title(Text.verbatim(symbol(name)), next(scope.unit for scope in check.inputs if scope.name == name))


def _frame(
    check: Check, x: str, x_range: tuple[float, float], y_title: Text, y_ticks: list[tuple[float, Text]], lang: Language
) -> list[Strokes | Label]:
    horizontal = _Axis(*x_range, _LEFT, _RIGHT)
    x_ticks = [(horizontal.place(value), label) for value, label in horizontal.ticks(8)]
    lines: list[Segment] = [(_LEFT, y, _RIGHT, y) for y in (_TOP, _BOTTOM)]
    lines += [(side, _TOP, side, _BOTTOM) for side in (_LEFT, _RIGHT)]
    lines += [(place, _BOTTOM, place, _BOTTOM + 2) for place, _ in x_ticks]
    lines += [(_LEFT - 2, place, _LEFT, place) for place, _ in y_ticks]
    # Long numbers get a smaller size, so that they stay inside the picture.
    size = min(_TYPE, 68 / max(len(label.en) for _, label in y_ticks))
    return [
        Strokes(INK, 0.4, lines),
        Label(_LEFT, 11, plain(_name(check), lang), size=10, bold=True),
        Label(_LEFT, 21.5, plain(titles([check.standard]), lang), size=8),
        Label(_LEFT, _TOP - 4, plain(y_title, lang), size=_TYPE),
        Label((_LEFT + _RIGHT) / 2, _BOTTOM + 22, plain(_input_title(check, x), lang), "middle", _TYPE),
        *(Label(place, _BOTTOM + 12, plain(minus(label), lang), "middle", _TYPE) for place, label in x_ticks),
        *(Label(_LEFT - 3.5, place + 3, plain(minus(label), lang), "end", size) for place, label in y_ticks),
    ]


def legend(lang: Language) -> Drawing:
    shares = [Text.verbatim(label) for label in ("≤ 10 %", "≤ 50 %", "≤ 100 %", "≤ 1000 %", "> 1000 %")]
    drawing = Drawing(2 * _WIDTH, 44, plain(Text("Key to the pictures", "Условные обозначения"), lang))

    def label(x: float, y: float, text: Text) -> None:
        drawing.shapes.append(Label(x, y + 7, plain(text, lang), size=8))

    def swatch(x: float, y: float, fill: str, text: Text, border: float = 0.3) -> None:
        edges: list[Segment] = [(x, y, x + 9, y), (x, y + 9, x + 9, y + 9), (x, y, x, y + 9), (x + 9, y, x + 9, y + 9)]
        drawing.shapes += [Boxes(fill, [(x, y, 9, 9)]), Strokes(INK, border, edges)]
        label(x + 13, y, text)

    label(1, 2, Text("Share of the limit:", "Доля предела:"))
    for place, (fill, text) in enumerate(zip(_SHADES, shares, strict=True)):
        swatch(80 + 66 * place, 2, fill, text)
    swatch(80, 17, _WHITE, Text("no number", "нет значений"))
    swatch(212, 17, _SHADES[_OVER_LIMIT], Text("holds a failed case", "есть несоответствие"), border=0.9)
    drawing.shapes.append(Strokes(_WHITE, 0.6, _cross(216.5, 21.5, 2)))
    label(1, 32, Text("Range of errors:", "Размах:"))
    swatch(80, 32, _BAR, Text("within the limit", "не выше предела"))
    swatch(212, 32, _SHADES[-1], Text("beyond the limit", "выше предела"))
    drawing.shapes.append(Strokes(INK, 0.8, [(344, 36.5, 362, 36.5)], dashed=True))
    label(366, 32, Text("limit", "предел"))
    return drawing

"""The constructs on which the embedded engine is tested against LibreOffice, and so may give a verdict alone.

tests/adapters/workbook/test_tested.py generates formulas from these tables. Whatever is added here is added there.
"""

import re
from collections.abc import Mapping
from itertools import pairwise

from formualizer import ASTNode

from conformance.adapters.workbook.book import Area, Book, Place
from conformance.adapters.workbook.trace import (
    Trace,
    UnsupportedError,
    area_of,
    function_name,
    meaning,
    parse,
    text_of,
    walk,
)
from conformance.text import Text

# The forms of each function's arguments: x a value, c a condition, n a whole number written out, r a range or a value.
FUNCTIONS = {
    "ABS": "x", "EXP": "x", "INT": "x", "LN": "x", "LOG10": "x", "SIGN": "x", "SQRT": "x", "POWER": "xx",
    "ROUND": "xn", "ROUNDUP": "xn", "ROUNDDOWN": "xn", "TRUNC": "xn?",
    "SUM": "r+", "MIN": "r+", "MAX": "r+", "AVERAGE": "r+",
    "IF": "cxx", "AND": "c+", "OR": "c+", "NOT": "c", "IFERROR": "xx", "ISERROR": "x", "ISNUMBER": "x", "ISBLANK": "x",
    "CHOOSE": "xx+", "PI": "", "NA": "", "TRUE": "", "FALSE": "",
}  # fmt: skip
LOOKUPS = ("VLOOKUP", "HLOOKUP", "MATCH", "INDEX")
ARITHMETIC, EQUALITIES, ORDERS = ("+", "-", "*", "/", "^", "%"), ("=", "<>"), ("<", ">", "<=", ">=")
LARGEST_CHANGE = 0.001
"""Of an iteration. With a larger one, the step at which a program stops shows in the result."""

CONDITIONS = {"AND", "OR", "NOT", "ISERROR", "ISNUMBER", "ISBLANK", "TRUE", "FALSE"}
_NUMBER_IN_TEXT = re.compile(r"[\W\d_]*\d[\W\d_]*([eE][+-]?\d+)?")
_WILDCARDS = re.compile(r"[*?~]")

_IN_CELL = Text("{what} in {cell}", "{what} в ячейке {cell}")
_ARRAY = Text("an array formula", "формула массива")
_RANGE = Text("a range in place of a value", "диапазон на месте значения")
_FUNCTION = Text("the function {name}", "функция {name}")
_FORM = Text("this use of {name}", "такое применение {name}")
_TEXT_NUMBER = Text("a number kept as text", "число, записанное как текст,")
_LOGICAL = Text("TRUE or FALSE in place of a number", "логическое значение на месте числа")
_LOOSE_ITERATION = Text(
    "an iteration that stops at a change of {change}", "итерации с остановкой при изменении {change}"
)


def untested(book: Book, trace: Trace, typed: Mapping[Place, float | str]) -> Text | None:
    """The first construct on the way to the result that is not among the tested. `typed` are the cells to be filled."""
    if trace.is_iterated and book.largest_change > LARGEST_CHANGE:
        return _LOOSE_ITERATION.format(change=book.largest_change)
    constants = [(place, value) for place, value in trace.constants() if place not in typed]
    for place, value in (*constants, *typed.items()):
        if isinstance(value, str) and _NUMBER_IN_TEXT.fullmatch(value):
            return _IN_CELL.format(what=_TEXT_NUMBER, cell=place)
    checker = _Checker(book, typed)
    for place in trace.formulas:
        try:
            checker.formula(place)
        except UnsupportedError as error:
            return _IN_CELL.format(what=error, cell=place)
        except RecursionError:
            return _IN_CELL.format(what=Text("deep nesting", "глубокая вложенность"), cell=place)
    return None


class _Checker:
    def __init__(self, book: Book, typed: Mapping[Place, float | str]) -> None:
        self._book, self._typed = book, typed
        self._sheet = ""
        self._names: set[tuple[str, str]] = set()
        self._logical: dict[Area, bool] = {}

    def formula(self, place: Place) -> None:
        cell, self._sheet = self._book.cell(place), place.sheet
        if cell.is_array:
            raise UnsupportedError(_ARRAY)
        self._check(parse(cell.formula or ""))

    def _check(self, node: ASTNode) -> None:
        kind, operator, operands = node.node_type(), node.get_operator(), node.children()
        if kind == "Reference":
            self._reference(node.get_reference_string() or "")
        elif kind == "Function":
            self._function(function_name(node.get_function_name() or ""), operands)
        elif operator in ARITHMETIC:
            for operand in operands:
                self._check(operand)
        elif operator in (*EQUALITIES, *ORDERS):
            for operand in operands:
                self._value(operand)
                if operator in ORDERS and text_of(operand) is not None:
                    raise UnsupportedError(_FORM.format(name=operator))
        elif kind != "Literal":
            raise UnsupportedError(_FORM.format(name=operator or node.to_formula()[1:40] or "()"))

    def _reference(self, written: str) -> None:
        meant = meaning(self._book, self._sheet, written)
        if isinstance(meant, str):
            if (self._sheet, meant) not in self._names:
                self._names.add((self._sheet, meant))
                self._check(parse(meant))
        elif meant is None or meant.size > 1:
            raise UnsupportedError(_RANGE if meant else _FORM.format(name=written))

    def _value(self, node: ASTNode) -> None:
        """To LibreOffice TRUE is the number 1, and to Excel it is not."""
        self._check(node)
        if self._is_logical(node):
            raise UnsupportedError(_LOGICAL)

    def _function(self, name: str, arguments: list[ASTNode]) -> None:
        if name in LOOKUPS:
            fits = self._index(arguments) if name == "INDEX" else self._lookup(name, arguments)
        elif name in FUNCTIONS:
            form = FUNCTIONS[name]
            letters = form.rstrip("+?")
            forms = [letters[min(place, len(letters) - 1)] for place in range(len(arguments) if letters else 0)]
            fits = len(forms) == len(arguments) and bool(re.fullmatch(form, "".join(forms)))
            fits = fits and all(map(self._argument, forms, arguments))
        else:
            raise UnsupportedError(_FUNCTION.format(name=name))
        if not fits:
            raise UnsupportedError(_FORM.format(name=name))

    def _argument(self, form: str, node: ASTNode) -> bool:
        if form == "n":
            return _whole(node) is not None
        if form == "r" and self._area(node):
            return not self._is_logical(node)
        if form == "c":
            self._check(node)
            return self._is_logical(node)
        self._value(node)
        return form == "x" or text_of(node) is None

    def _index(self, arguments: list[ASTNode]) -> bool:
        area = self._area(arguments[0]) if len(arguments) in (2, 3) else None
        for argument in arguments[1:]:
            self._value(argument)
        # A zero means a whole row or column, so a place is written out or comes from MATCH.
        places = all((_whole(item) or 0) > 0 or self._is_match(item) for item in arguments[1:])
        shaped = area is not None and (len(arguments) == 3 or area.top == area.bottom or area.left == area.right)
        return places and shaped and not self._is_logical(arguments[0])

    def _lookup(self, name: str, arguments: list[ASTNode]) -> bool:
        needed = 2 if name == "MATCH" else 3
        area = self._area(arguments[1]) if len(arguments) in (needed, needed + 1) else None
        mode = _whole(arguments[needed]) if len(arguments) > needed else 1
        if area is None or mode not in (0, 1) or self._is_logical(arguments[1]):
            return False
        if (key := self._area(arguments[0])) and not self._book.filled(key) and key.first not in self._typed:
            return False
        for argument in (arguments[0], *arguments[2:needed]):
            self._value(argument)
        keys = {"VLOOKUP": area._replace(right=area.left), "HLOOKUP": area._replace(bottom=area.top)}.get(name, area)
        places = sorted(self._book.filled(keys))
        if len(places) != keys.size or (keys.top != keys.bottom and keys.left != keys.right):
            return False
        if any(self._book.cell(place).formula or place in self._typed for place in places):
            return False
        values = [self._book.cell(place).saved for place in places]
        # Programs search an unsorted or mixed column each in its own way.
        numbers = [value for value in values if isinstance(value, float) and value == float(f"{value:.15g}")]
        if len(numbers) == len(values):
            return all(low < high for low, high in pairwise(numbers))
        return mode == 0 and all(isinstance(value, str) and not _WILDCARDS.search(value) for value in values)

    def _area(self, node: ASTNode) -> Area | None:
        written = node.get_reference_string() if node.node_type() == "Reference" else None
        return area_of(self._book, self._sheet, written) if written else None

    def _is_match(self, node: ASTNode) -> bool:
        area = self._area(node)
        formula = self._book.cell(area.first).formula if area else None
        return function_name((parse(formula) if formula else node).get_function_name() or "") == "MATCH"

    def _is_logical(self, node: ASTNode) -> bool:
        """Or, for a range, holds a cell that is."""
        area = self._area(node)
        if area is None:
            return _is_condition(node)
        if area not in self._logical:
            cells = map(self._book.cell, self._book.filled(area))
            self._logical[area] = any(
                isinstance(cell.saved, bool) or (cell.formula and _is_condition(parse(cell.formula))) for cell in cells
            )
        return self._logical[area]


def _is_condition(node: ASTNode) -> bool:
    if node.node_type() == "Literal":
        return node.to_formula().upper() in ("=TRUE", "=FALSE")
    return node.get_operator() in (*EQUALITIES, *ORDERS) or function_name(node.get_function_name() or "") in CONDITIONS


def _whole(node: ASTNode) -> int | None:
    """A whole number or a truth value that is written out."""
    written = node.to_formula()[1:].upper().removesuffix("()") if len(list(walk(node))) <= 2 else ""
    return int(written) if re.fullmatch(r"-?[0-9]{1,4}", written) else {"TRUE": 1, "FALSE": 0}.get(written)

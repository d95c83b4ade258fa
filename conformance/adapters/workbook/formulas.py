"""Rewrite a cell's formula so that the embedded engine evaluates it as a spreadsheet program does, or refuse it."""

import re
from dataclasses import dataclass, field
from functools import cache

import formualizer
from formualizer import ASTNode

from conformance.adapters.workbook.book import Area, Book, Place, split_sheet
from conformance.adapters.workbook.trace import (
    UnsupportedError,
    function_name,
    is_local_number,
    is_relative,
    parse,
)
from conformance.text import Text

# Functions of our own, which the engine calls back.
TO_15_DIGITS, AS_COMPARED, IS_DOUBTFUL, AS_ENGINES_ERROR, OFF_THE_EDGE = (
    "OILCERT_SHOWN",
    "OILCERT_COMPARED",
    "OILCERT_DOUBTFUL",
    "OILCERT_UNCOMMON",
    "OILCERT_EDGE",
)

_MAX_LENGTH = 100_000
_COMPARISONS = {"=", "<>", "<", ">", "<=", ">="}
_SAME_RANK = ({"+", "-"}, {"*", "/"})
_TO_STEP = {"FLOOR", "CEILING", "FLOOR.MATH", "CEILING.MATH", "FLOOR.PRECISE", "CEILING.PRECISE", "ISO.CEILING"}
_CATCHERS = {"IFERROR", "IFNA", "ISERROR", "ISERR", "ISNA", "ISNUMBER", "ISTEXT", "ISNONTEXT", "ERROR.TYPE", "TYPE"}
# These depend on chance, or on what is not loaded: formats, hidden rows, the text of formulas.
_REFUSED = {
    "RAND", "RANDBETWEEN", "RANDARRAY", "CELL", "SUBTOTAL", "AGGREGATE", "FORMULATEXT", "ANCHORARRAY",
    "SHEET", "SHEETS",
}  # fmt: skip
# The engine has some functions only in part, or for one locale. An error is the workbook's own only among these.
_PLAIN = _CATCHERS | {
    "ABS", "AND", "AVERAGE", "CEILING", "CHOOSE", "COUNT", "EXP", "FALSE", "FLOOR", "HLOOKUP", "IF", "INDEX", "INT",
    "ISBLANK", "LN", "LOG", "LOG10", "LOOKUP", "MATCH", "MAX", "MIN", "MOD", "MROUND", "NA", "NOT", "OFFSET", "OR",
    "PI", "POWER", "PRODUCT", "ROUND", "ROUNDDOWN", "ROUNDUP", "SIGN", "SQRT", "SUM", "SUMPRODUCT", "TRUE", "TRUNC",
    "VLOOKUP",
}  # fmt: skip
_ON_15_DIGITS = {"INT", "ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC", "VLOOKUP", "HLOOKUP", "MATCH"}


@dataclass
class Rewritten:
    formula: str = ""
    doubtful_errors: set[str] = field(default_factory=set)


def rewrite(book: Book, place: Place, formula: str) -> Rewritten:
    rewriter = _Rewriter(book, place)
    try:
        rewriter.found.formula = "=" + rewriter.text(parse(formula))
    except RecursionError:
        raise UnsupportedError(
            Text("a formula that is nested too deeply", "формула со слишком глубокой вложенностью")
        ) from None
    return rewriter.found


@cache
def _engine_has(function: str) -> bool:
    trial = formualizer.Workbook()
    trial.add_sheet("trial")
    trial.set_formula("trial", 1, 1, f"={function}()")
    outcome = trial.evaluate_cell("trial", 1, 1)
    return not (isinstance(outcome, dict) and outcome["kind"] == "Name")


class _Rewriter:
    def __init__(self, book: Book, place: Place) -> None:
        self.found = Rewritten()
        self._book = book
        self._place = place
        self._in_name = 0

    def text(self, node: ASTNode) -> str:
        kind = node.node_type()
        if kind == "Reference":
            written = self._reference(node.get_reference_string() or "")
        elif kind == "Function":
            written = self._function(node.get_function_name() or "", [self.text(item) for item in node.children()])
        elif kind in ("BinaryOp", "UnaryOp"):
            written = self._operator(node.get_operator() or "", node.children())
        elif kind in ("Literal", "Array"):
            written = node.to_formula()[1:]
            if is_local_number(written.strip('"')):
                self.found.doubtful_errors.add("Value")
        elif kind == "Omitted":
            written = ""
        else:
            raise UnsupportedError(Text("a function of its own making", "функция, определённая в самой книге"))
        if len(written) > _MAX_LENGTH:
            raise UnsupportedError(
                Text(
                    "a formula longer than the limit of {limit:,} characters, names expanded",
                    "формула, длина которой после подстановки имён превышает предел (знаков: {limit:,})",
                ).format(limit=_MAX_LENGTH)
            )
        return written

    def _operator(self, operator: str, operands: list[ASTNode]) -> str:
        if operator in (" ", ",", "#"):
            raise UnsupportedError(
                Text(
                    "an intersection, union or spill of ranges",
                    "пересечение, объединение или динамический перенос диапазонов",
                )
            )
        if operator in _COMPARISONS:
            # Spreadsheet programs compare 15 digits, so that 0.1 + 0.2 equals 0.3, and ignore case in any alphabet.
            return operator.join(f"{AS_COMPARED}({self.text(operand)})" for operand in operands)
        parts = []
        for place, operand in enumerate(operands):
            inner = operand.get_operator()
            # Brackets around every link of a long sum would pass the engine's limit of nesting.
            chained = place == 0 and len(operands) == 2 and any({operator, inner} <= rank for rank in _SAME_RANK)
            parts.append(self.text(operand) if inner is None or chained else f"({self.text(operand)})")
        if operator == "&":
            # A number becomes text with 15 digits.
            parts = [f"{TO_15_DIGITS}({part})" if not part.startswith('"') else part for part in parts]
        if len(parts) == 2:
            return operator.join(parts)
        return parts[0] + operator if operator == "%" else operator + parts[0]

    def _function(self, written: str, arguments: list[str]) -> str:
        name = function_name(written)
        if name in _REFUSED or not re.fullmatch(r"[A-Z][A-Z0-9.]*", name) or not _engine_has(name):
            raise UnsupportedError(Text("the function {name}", "функция {name}").format(name=written))
        call = _call(name, arguments)
        if name in _CATCHERS and arguments:
            # It must not hide an error that is the engine's own.
            return f"IF({IS_DOUBTFUL}({arguments[0]}),#NAME?,{call})"
        if name == "INDIRECT":
            # It gives a reference, which a function of ours would turn into a value.
            self.found.doubtful_errors.add("Ref")
            return call
        return call if name in _PLAIN else f"{AS_ENGINES_ERROR}({call})"

    def _reference(self, written: str) -> str:
        if written.lower().startswith("_xlpm."):
            return written
        if written.partition("[")[0].casefold() in self._book.tables:
            return written if "[" in written else f"{written}[#Data]"
        if "[" in written:
            raise UnsupportedError(
                Text("a link to another file ({reference})", "связь с другим файлом ({reference})").format(
                    reference=written
                )
            )
        named, address = split_sheet(written)
        sheet = self._place.sheet if named is None else self._book.sheet_named(named)
        if sheet is None:
            raise UnsupportedError(
                Text(
                    "a reference to several worksheets or to another file ({reference})",
                    "ссылка на несколько листов или на другой файл ({reference})",
                ).format(reference=written)
            )
        if Area.parse(sheet, address):
            if self._in_name and is_relative(address):
                raise UnsupportedError(
                    Text(
                        "a name with a relative reference ({reference})", "имя с относительной ссылкой ({reference})"
                    ).format(reference=written)
                )
            quoted = sheet.replace("'", "''")
            return f"'{quoted}'!{address}"
        definition = self._book.definition(address, sheet)
        if definition is None:
            raise UnsupportedError(
                Text("the name {name}, which the file does not define", "имя {name}, не определённое в файле").format(
                    name=written
                )
            )
        self._in_name += 1
        meaning = parse(definition)
        expanded = self.text(meaning)
        self._in_name -= 1
        return expanded if meaning.get_operator() is None else f"({expanded})"


def _call(name: str, arguments: list[str]) -> str:
    """Spreadsheet programs round to 15 digits before they cut to a step; the engine has 32.4 / 0.2 just under 162."""
    first, *rest = arguments or [""]
    if name in _ON_15_DIGITS:
        first = f"{TO_15_DIGITS}({first})"
    elif name in _TO_STEP:
        step = rest[0] if rest and rest[0] else "1"
        steps = ",".join([f"{TO_15_DIGITS}(({first})/ABS({step}))", f"SIGN({step})", *rest[1:]])
        return f"{TO_15_DIGITS}({name}({steps})*ABS({step}))"
    elif name in ("CONCATENATE", "CONCAT"):
        return f"{name}({','.join(f'{TO_15_DIGITS}({argument})' for argument in arguments)})"
    elif name in ("MOD", "MROUND") and rest:
        first = f'{OFF_THE_EDGE}({first},{rest[0]},"{name}")'
    return f"{name}({','.join([first, *rest])})"

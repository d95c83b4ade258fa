"""The three files in each folder of fixtures: tables.yaml, examples.yaml and errata.yaml."""

import re
from typing import Annotated, Literal

from msgspec import Meta, Struct

from conformance.errors import WrongValueError
from conformance.text import Text

Kind = Literal["misprint", "rounding-edge", "whole-table", "text"]
Evidence = Literal["official", "other-edition", "calculation"]
Positive = Annotated[float, Meta(gt=0)]

DIGITS = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def check_digits(*numbers: str) -> None:
    for number in numbers:
        if not DIGITS.fullmatch(number):
            raise WrongValueError(
                Text(
                    '"{number}" is not a printed number. Write its digits with a decimal point.',
                    "«{number}» — не напечатанное число. Запишите его цифрами с десятичной точкой.",
                ).format(number=number)
            )


class Table(Struct, frozen=True):
    """A table whose cells are results. `columns` and each of `rows` are printed lines, split at spaces."""

    source: str
    clause: str
    row_input: str
    row_step: Positive
    columns: str
    rows: Annotated[tuple[str, ...], Meta(min_length=1)]
    op: str | None = None
    """Left out where each column is headed by its own operation."""
    column_input: str | None = None
    column_step: Positive | None = None
    inputs: dict[str, int] = {}
    """Inputs that hold for the whole table."""
    found_by: dict[str, str] = {}
    """An input that the table is not entered with, and the operation that finds it from those that it is."""
    scale: Positive = 1.0
    bands: bool = False
    """Each label is a band one step wide, and the input is its middle."""
    empty_columns: Annotated[int, Meta(ge=0)] = 0
    """Heads printed at the right with no cells under them."""
    right_labels: dict[int, str] = {}
    """What a misprinted label should be, by the number of its row."""

    def __post_init__(self) -> None:
        if len({part is None for part in (self.op, self.column_input, self.column_step)}) > 1:
            raise WrongValueError(
                Text(
                    'give "op", "column_input" and "column_step" together, or none of them.',
                    "укажите «op», «column_input» и «column_step» вместе или не указывайте вовсе.",
                )
            )
        if not all(1 <= number <= len(self.rows) for number in self.right_labels):
            raise WrongValueError(
                Text(
                    '"right_labels" must count rows from 1 to {last}.',
                    "в «right_labels» строки нумеруются от 1 до {last}.",
                ).format(last=len(self.rows))
            )


class TextTable(Struct, frozen=True):
    """A table in a document's text, which no operation computes."""

    source: str
    clause: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    def __post_init__(self) -> None:
        for number, row in enumerate(self.rows, start=1):
            if len(row) != len(self.columns):
                raise WrongValueError(
                    Text(
                        "row {row} has {cells} cells for {columns} columns.",
                        "в строке {row} ячеек {cells}, а столбцов {columns}.",
                    ).format(row=number, cells=len(row), columns=len(self.columns))
                )


class Step(Struct, frozen=True):
    """A number that an example prints; with an `op`, that operation's result."""

    name: str
    printed: str
    scale: Positive = 1.0
    op: str | None = None
    inputs: dict[str, float] = {}
    """Left out where they are the example's."""
    within: Annotated[float, Meta(ge=0)] = 0.0
    """How near a reconstructed calculation comes, where more digits are printed than it reproduces."""

    def __post_init__(self) -> None:
        check_digits(self.printed)


class Example(Struct, frozen=True):
    source: str
    clause: str
    inputs: dict[str, float]
    steps: Annotated[tuple[Step, ...], Meta(min_length=1)]

    def __post_init__(self) -> None:
        if not self.source.startswith("example"):
            raise WrongValueError(
                Text(
                    'an example\'s source must start with "example".', "источник примера должен начинаться с «example»."
                )
            )
        if len({step.name for step in self.steps}) < len(self.steps):
            raise WrongValueError(
                Text("two steps have one name. Give each its own.", "у двух шагов одно имя. Дайте каждому своё.")
            )


class Entry(Struct, frozen=True):
    """An erratum as it is stored."""

    id: str
    kind: Kind
    evidence: Evidence
    where: Text
    printed: str
    right: str
    effect: Text
    values: dict[str, tuple[str, ...]] = {}
    """By source, a line for each printed value that differs: its place, printed, right."""


class TablesFile(Struct, frozen=True):
    format: Literal[1]
    tables: tuple[Table, ...]
    text_tables: tuple[TextTable, ...] = ()


class ExamplesFile(Struct, frozen=True):
    format: Literal[1]
    examples: tuple[Example, ...]


class ErrataFile(Struct, frozen=True):
    format: Literal[1]
    errata: tuple[Entry, ...]

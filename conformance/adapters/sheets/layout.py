"""Which columns of a table hold which operation's inputs and result."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from conformance.adapters.manifest import RESULT
from conformance.adapters.units import Unit, parse_unit, standard_unit
from conformance.files.table_header import Table, heading_key, normalized
from conformance.standards import Operation
from conformance.standards.model import Quantity
from conformance.text import Text

_UNIT_STARTS = re.compile(r"[,(\[] ?| (?=°|\S{3})")

_NO_COLUMN = Text(
    '{op} needs "{name}", and there is no column "{heading}". {advice}',
    "для {op} нужна величина «{name}», а столбца «{heading}» нет. {advice}",
)
_INPUT_AND_RESULT = Text(
    'this cannot be both "{name}" and the result. {advice}',
    "один столбец не может содержать и «{name}», и результат. {advice}",
)
_UNKNOWN_UNIT = Text(
    '"{remark}" is no known unit for "{name}". If this is the right column, name it in full, with --column or in a '
    "manifest.",
    "«{remark}» — неизвестная единица для «{name}». Если столбец тот, укажите его полный заголовок в --column или в "
    "манифесте.",
)
_OTHER_UNIT = Text(
    'the column is in {stated}, but "{name}" is read in {own}. Declare the unit in a manifest with "adapter: log", '
    'as "units: {{{name}: {stated}}}".',
    "значения столбца даны в {stated}, а «{name}» читается в {own}. Объявите единицу в манифесте с «adapter: log»: "
    "«units: {{{name}: {stated}}}».",
)


@dataclass(frozen=True)
class Layout:
    """How the rows of one operation are read. Keys are the inputs' names and RESULT."""

    operation: Operation
    headings: Mapping[str, str]
    constants: Mapping[str, float] = field(default_factory=dict)
    """In the standard's units."""
    units: Mapping[str, Unit] = field(default_factory=dict)


@dataclass(frozen=True)
class Field:
    """An input or the result, with the column that holds it."""

    name: str
    column: int
    quantity: Quantity
    unit: Unit
    largest: float
    """The largest number that makes sense there, in the column's unit."""


def locate(table: Table, layout: Layout, row: int, advice: Text) -> list[Field]:
    """The fields of a layout, the result last. `row` is the first that needs them."""
    operation = layout.operation
    slots = [
        (item.name, item.quantity, math.inf if item.is_amount else item.high)
        for item in operation.inputs
        if item.name not in layout.constants
    ]
    # No result reaches a thousand in the standards' units but an amount, or a density where one that is given may.
    alike = [item.high for item in operation.inputs if item.quantity == operation.result == "density"]
    is_amount = operation.result in ("volume", "barrels", "mass")
    slots.append((RESULT, operation.result, math.inf if is_amount else max([999, *alike])))
    fields = []
    for name, quantity, largest in slots:
        heading = layout.headings[name]
        column = table.column(heading)
        if column is None:
            raise table.grid.error(row, _NO_COLUMN.format(op=operation.name, name=name, heading=heading, advice=advice))
        unit = layout.units.get(name) or standard_unit(quantity)
        limit = float(unit.to_calculator(np.array([float(largest)]))[0]) if math.isfinite(largest) else largest
        fields.append(Field(name, column, quantity, unit, limit))
        _check_heading(table, fields[-1], heading)
    for item in fields[:-1]:
        if item.column == fields[-1].column:
            raise table.error(row, item.column, _INPUT_AND_RESULT.format(name=item.name, advice=advice))
    return fields


def _check_heading(table: Table, field: Field, wanted: str) -> None:
    header = table.header
    heading = normalized(header.headings[field.column])
    for start in _UNIT_STARTS.finditer(heading):
        check_unit(table, header.row, field, heading[start.end() :])
    if heading_key(heading) != heading_key(wanted):
        remark = header.remarks[field.column]
        check_unit(table, header.row, field, remark)
        if _unit_in(remark, field.quantity) is None:
            raise table.error(header.row, field.column, _UNKNOWN_UNIT.format(remark=remark, name=field.name))


def check_unit(table: Table, row: int, field: Field, words: str) -> None:
    """Refuse a column that says it is in another unit, unless a manifest has declared how to convert it."""
    stated = _unit_in(words, field.quantity)
    if stated and stated.converts and not field.unit.converts:
        own = field.unit.name or Text("plain numbers", "безразмерных числах")
        raise table.error(row, field.column, _OTHER_UNIT.format(stated=stated.name, name=field.name, own=own))


def _unit_in(words: str, quantity: Quantity) -> Unit | None:
    try:
        return parse_unit(words.strip("[] "), quantity) if re.search(r"[^\W\d]", words) else None
    except ValueError:
        return None

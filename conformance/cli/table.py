"""`oilcert table`: a standard's whole table, computed."""

import shutil
import sys
from collections.abc import Iterator

import click

from conformance.cli import bilingual
from conformance.cli.language import translated
from conformance.cli.listing import aligned, print_lines
from conformance.errors import OilcertError
from conformance.standards import STANDARDS, Standard, find_standard
from conformance.text import Text
from reference_impl import Table

_LATIN = str.maketrans("ав", "ab")
_CYRILLIC = str.maketrans("AB", "АВ")
_HEAD = Text("{standard}, table {name}: {title}", "{standard}, таблица {name}: {title}")
_COMPUTED = Text(
    "Computed. For where the print differs, run: oilcert errata --standard {standard}",
    "Значения вычислены. Расхождения с напечатанными выводит команда: oilcert errata --standard {standard}",
)
_NAME_ONE = Text("Name a table of {standard}.", "Укажите таблицу {standard}.")
_NO_SUCH = Text('{standard} has no table "{name}".', "В {standard} нет таблицы «{name}».")
_CHOICE = Text(" Choose from: {names}.", " Выберите из списка: {names}.")
_NONE = Text("{standard} has no tables.", "В {standard} нет таблиц.")
_NOT_SEEN = Text(
    "{standard} is reconstructed without its text, so the layout of its tables is not known. For a value, run: "
    "oilcert calc {standard}. For the published figures, run: oilcert fixtures --standard {standard} --json",
    "Расчёт {standard} восстановлен без текста документа, поэтому состав его таблиц неизвестен. Отдельное значение: "
    "oilcert calc {standard}. Опубликованные значения: oilcert fixtures --standard {standard} --json",
)
_TABLES = "\n".join(f"{item.id}: {' '.join(item.tables)}" for item in STANDARDS.values() if item.tables)
_HELP = Text(
    "Print a standard's whole table, computed from the formulas, with the digits of the print.\n\n"
    "TABLE may be left out where the standard has only one.\n\n"
    "\b\noilcert table gost-8.602 B.9 --format csv > B.9.csv",
    "Вывести таблицу стандарта целиком. Она вычисляется по формулам, с тем же числом разрядов, что в издании.\n\n"
    "Если таблица в стандарте одна, её можно не указывать.\n\n"
    "\b\noilcert table gost-8.602 B.9 --format csv > B.9.csv",
)


@bilingual.command(_HELP, Text("\b\nThe tables:\n", "\b\nТаблицы:\n") + Text.verbatim(_TABLES))
@bilingual.argument("standard")
@bilingual.argument("name", metavar="[TABLE]", required=False)
@bilingual.option(
    "--format",
    "layout",
    type=click.Choice(["text", "csv"], case_sensitive=False),
    default="text",
    show_default=True,
    help=Text("CSV has one row of column heads, and no title.", "В CSV одна строка заголовков и нет названия."),
)
def command(standard: str, name: str | None, layout: str) -> None:
    table = _find_table(find_standard(standard), name)
    print_lines(map(",".join, _cells(table)) if layout == "csv" else _page(standard, table))


def _find_table(standard: Standard, typed: str | None) -> Table:
    if standard.full_table is None:
        raise OilcertError((_NOT_SEEN if standard.reconstructed else _NONE).format(standard=standard.id))
    names = standard.tables
    if typed is not None:
        # "B.3", "b3", "3" and the Cyrillic "В.3" of the print are one table.
        wanted = _folded(typed)
        matches = [name for name in names if wanted in (_folded(name), name.rpartition(".")[2])]
    else:
        matches = list(names)
    if len(matches) != 1:
        problem = (_NAME_ONE if typed is None else _NO_SUCH) + _CHOICE
        raise OilcertError(problem.format(standard=standard.id, name=typed, names=", ".join(names)))
    return standard.full_table(matches[0])


def _folded(name: str) -> str:
    return name.strip().casefold().translate(_LATIN).replace(".", "")


def _labels(values: tuple[float, ...] | tuple[str, ...], band_width: float) -> list[str]:
    numbers = [value for value in values if isinstance(value, float)]
    if not numbers:
        return list(map(str, values))
    if band_width:
        return [f"{start:.2f}-{start + band_width - 0.01:.2f}" for start in numbers]
    decimals = max(len(f"{value:g}".partition(".")[2]) for value in numbers)
    return [f"{value:.{decimals}f}" for value in numbers]


def _cells(table: Table) -> list[list[str]]:
    corner = table.row_name if table.column_name == "op" else f"{table.row_name}\\{table.column_name}"
    rows = [[corner, *_labels(table.columns, table.band_width)]]
    for label, values in zip(_labels(table.rows, table.band_width), (table.values / table.scale).tolist(), strict=True):
        rows.append([label, *(f"{value:.{places}f}" for value, places in zip(values, table.decimals, strict=True))])
    return rows


def _page(standard: str, table: Table) -> Iterator[str]:
    document = STANDARDS[standard]
    name = Text(table.name, table.name.translate(_CYRILLIC))
    head = Text.verbatim("{standard}: {title}") if table.name == "table" else _HEAD
    yield translated(head.format(standard=document.title, name=name, title=document.table_title(table)))
    yield translated(_COMPUTED.format(standard=standard))
    rows = [[translated(Text(cell, cell.replace(".", ","))) for cell in row] for row in _cells(table)]
    count = len(table.columns)
    if sys.stdout.isatty():
        # Wrapped lines cannot be read, so a terminal gets the table in strips that fit.
        label_width = max(len(row[0]) for row in rows)
        cell_width = 2 + max(len(cell) for row in rows for cell in row[1:])
        count = max(1, (shutil.get_terminal_size().columns - label_width) // cell_width)
    for start in range(1, len(rows[0]), count):
        strip = [[row[0], *row[start : start + count]] for row in rows]
        yield ""
        yield from aligned(strip, ">" * len(strip[0]))

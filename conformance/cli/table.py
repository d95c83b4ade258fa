"""`oilcert table`: a standard's whole table, computed."""

import re
import shutil
import sys
from collections.abc import Iterator

import click

import reference_impl
from conformance.cli.listing import aligned, print_lines
from conformance.errors import OilcertError
from conformance.standards import STANDARDS, operations_of
from reference_impl import Table

_LATIN = str.maketrans("ав", "ab")


@click.command("table")
@click.argument("standard")
@click.argument("name", metavar="[TABLE]", required=False)
@click.option(
    "--format",
    "layout",
    type=click.Choice(["text", "csv"], case_sensitive=False),
    default="text",
    show_default=True,
    help="CSV has one row of column heads, and no title.",
)
def command(standard: str, name: str | None, layout: str) -> None:
    """Print a standard's whole table, computed from the formulas, with the digits of the print.

    TABLE is B.1 to B.10 for gost-8.602 and gost-8.610. The others have one table each, so it may be left out:
    A.1 for gost-8.599, and "table" for iso-9770.

    \b
    oilcert table gost-8.602 B.9 --format csv > B.9.csv
    """
    table = _find_table(standard, name)
    print_lines(map(",".join, _cells(table)) if layout == "csv" else _page(standard, table))


def _find_table(standard: str, typed: str | None) -> Table:
    operations_of(standard)  # refuses a misspelt standard
    module = getattr(reference_impl, re.sub(r"\W", "_", standard))
    names: tuple[str, ...] = module.TABLES
    if typed is not None:
        # "B.3", "b3", "3" and the Cyrillic "В.3" of the print are one table.
        wanted = _folded(typed)
        matches = [name for name in names if wanted in (_folded(name), name.rpartition(".")[2])]
    else:
        matches = list(names)
    if len(matches) != 1:
        problem = f"Name a table of {standard}" if typed is None else f'{standard} has no table "{typed}"'
        raise OilcertError(f"{problem}. Choose from: {', '.join(names)}.")
    table: Table = module.full_table(matches[0])
    return table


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
    name = "" if table.name == "table" else f", table {table.name}"
    yield f"{STANDARDS[standard].title.en}{name}: {table.title}"
    yield f"Computed. For where the print differs, run: oilcert errata --standard {standard}"
    rows = _cells(table)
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

"""Workbooks and the limits on tables, read as a laboratory's log."""

import datetime
from pathlib import Path

import openpyxl
import pytest

from conformance import check
from conformance.files import tables
from tests.adapters.sheets.helpers import (
    HEADER,
    LOG,
    MEASURED,
    RUSSIAN,
    read,
    refusal,
    write,
)


def workbook(edit=lambda book: None, name="log.xlsx"):
    """The log from C3 down, under a title, with numbers in the first row and text in the others."""
    book = openpyxl.Workbook()
    book.active.title = "March"
    book.active["C1"] = "Journal"
    rows = [HEADER.split(","), ["gost-8.602", "density_to_15", *MEASURED[0]]]
    for row, cells in enumerate(rows + [line.split(";") for line in RUSSIAN.splitlines()[2:]], 3):
        for column, cell in enumerate(cells, 3):
            book.active.cell(row, column, cell)
    edit(book)
    book.save(name)
    return name


def test_a_workbook_is_known_by_its_content_and_its_table_is_found():
    results = check(workbook(lambda book: book.create_sheet("Notes", 0).append(["value"]), "misnamed.xls"))
    assert (results.verdict, results.counts.passed) == ("conforms", 3)
    assert read(write(LOG, "text.xlsx")) == read("misnamed.xls") == MEASURED


def test_of_two_tables_one_must_be_chosen():
    workbook(lambda book: book.copy_worksheet(book.active).delete_rows(4))
    assert "--worksheet" in refusal("log.xlsx")
    assert read("log.xlsx", worksheet="march copy") == MEASURED[1:]
    assert 'Did you mean "March"?' in refusal("log.xlsx", worksheet="Marc")
    assert "has no worksheets" in refusal(write(LOG), worksheet="March")


@pytest.mark.parametrize(
    ("cell", "message"),
    [(datetime.date(2026, 5, 15), "has made a date"), (True, '"True" is not a number'), ("#DIV/0!", "formula's error")],
)
def test_cells_that_are_no_numbers(cell, message):
    refused = refusal(workbook(lambda book: book.active.cell(4, 6, cell)))
    assert 'row 4, column "t"' in refused
    assert message in refused


def test_a_formula_that_was_never_calculated_is_unanswered():
    assert check(workbook(lambda book: book.active.cell(4, 8, "=1+1"))).verdict == "inconclusive"


def test_a_stray_cell_far_away_costs_nothing_and_moves_no_row():
    def edit(book):
        book.active.cell(1_048_576, 16_384, 1)
        book.active.cell(5, 8, 900)

    results = check(workbook(edit))
    assert (results.counts.passed, results.checks[0].worst.row) == (2, 5)
    [[grid, _]] = tables.read_sheets(Path("log.xlsx"))
    assert [(row, len(cells)) for row, cells in grid.rows()][-2:] == [(6, 8), (1_048_576, 16_384)]


def test_a_worksheet_that_is_all_gaps_is_refused():
    refused = refusal(workbook(lambda book: [book.active.cell(n, n, 1) for n in range(10, 1600)]))
    assert "fewer than one in 50 is filled" in refused


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_BYTES", "larger than the limit"), ("MAX_ROWS", "limit of 3 rows")]
)
def test_text_past_a_limit_is_refused(monkeypatch, limit, message):
    monkeypatch.setattr(tables, limit, 3)
    assert message in refusal(write(LOG))

"""However a table was saved, it reads like a clean one or is refused with its row."""

import datetime
import io
import re
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest

from conformance import OilcertError, check
from conformance.files import archive, tables
from conformance.files.decoding import read_text
from tests.adapters.sheets.helpers import BARE_LOG, HEADER, LINES, LOG, MEASURED, TO_15, read, refusal, resaved, write

RUSSIAN = re.sub(r"\.(?!602)", ",", LOG.replace(",", ";"))
BODY = LOG.partition("\n")[2]
FIRST = "850.5,40.25"


def with_header(header):
    return f"{header}\n{BODY}"


SAME = {
    "crlf": LOG.replace("\n", "\r\n"),
    "cr": LOG.replace("\n", "\r"),
    "decimal commas": RUSSIAN,
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in RUSSIAN.splitlines()),
    "tabs": LOG.replace(",", "\t"),
    "bars": LOG.replace(",", " | "),
    "aligned": LOG.replace(",", "   "),
    "sep line": "sep=;\n" + RUSSIAN,
    "title": 'Журнал "Нефть", value, t\n\nTank;3\n' + RUSSIAN,
    "empty rows": LOG.replace("\n", "\n\n,,,,,\n \xa0\n"),
    "upper case": LOG.upper(),
    "odd spaces": RUSSIAN.replace(";", "\xa0;\u200b"),
    "trailing delimiters": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "text numbers": LOG.replace(FIRST, "'850.5,４０．２５"),
    "titles of standards": LOG.replace("gost-8.602", "ГОСТ 8.602-2010"),
    "units in headings": with_header('Standard,Op,ρ (кг/м³),"t, °C",p [MPa],Value (kg/m3)'),
    "commented header": "# " + LOG,
    "units row": with_header(HEADER + "\n,,kg/m³,°C,MPa,kg/m³"),
    "numbered columns": with_header(HEADER + "\n1,2,3,4,5,6"),
    "two header rows": with_header("standard,op,measured,,,value\n,,rho,t,p,"),
    "repeated header": "\n".join([HEADER, LINES[0], HEADER, *LINES[1:]]),
    "total and signature": LOG + "Total,,2541.4,115.75,8.3,2583\nSigned, 21.12.2026\n",
    "comment of two lines": LOG.replace("value", "value,note").replace(LINES[0], LINES[0] + ',"tank 3,\nat 12"'),
    "t beside T": LOG.replace("value", "value,T"),
    "end of file mark": LOG + "\x1a",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_ordinary_text_reads_like_clean_text(content):
    assert read(write(content)) == MEASURED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866"])
def test_encodings(encoding):
    write(RUSSIAN.replace("rho", "Плотность"), encoding=encoding)
    assert read("log.csv", columns={"rho": "плотность"}) == MEASURED


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("rho, kg/m³".encode("cp1252"), "rho, kg/m³"),
        ("Плотность нефти; ".encode() + "Genève".encode("cp1252"), "Плотность нефти; Genève"),
        ("Плотность нефти; ".encode() + "мазут".encode("cp1251"), "Плотность нефти; мазут"),
    ],
)
def test_western_and_mixed_encodings(content, text):
    assert read_text(Path(write(content)), 100) == text


REFUSED = {
    "decimal comma between commas": (LOG.replace("850.5", "850,5"), "row 2: there are more cells"),
    "decimal comma before an empty note": (
        HEADER + ",note\n" + LINES[0].rpartition(",")[0] + ",866,47,\n",
        "row 2: there are more cells",
    ),
    "open quote": (LOG.replace("value", "value,note").replace(LINES[0], LINES[0] + ',"2 inch'), "row 2: a quote"),
    "another delimiter": (LOG.replace(LINES[1], LINES[1].replace(",", ";")), "row 3: the cells are not separated"),
    "gap between spaces": (LOG.replace(",", " ").replace(" 10.0 0.0", ""), "row 3: a cell is missing"),
    "header sorted down": ("\n".join([LINES[0], HEADER, *LINES[1:]]), "row 1: these numbers stand above the header"),
    "second table": (LOG + "standard,op,t,rho,p,value\n" + BODY, "row 5: another table starts"),
    "heading twice": (LOG.replace("value", "value,value"), 'both answer to "value"'),
    "other unit": (LOG.replace(",p,", ",p (bar),"), 'row 1, column "p (bar)": the column is in bar'),
    "absolute pressure": (LOG.replace(",p,", ",p (MPa abs),"), "the column is in MPa abs"),
    "other unit below": (with_header(HEADER + "\n,,kg/m³,°F,MPa,"), 'row 2, column "t": the column is in °F'),
    "unknown remark": (LOG.replace(",t,", ",t (air),"), '"air" is no known unit'),
    "unit in a cell": (LOG.replace("40.25", "40.25 °C"), 'row 2, column "t": "40.25 °C" is not a number'),
    "underscore": (LOG.replace("850.5", "8_50"), '"8_50" is not a number'),
    "overflow": (LOG.replace("850.5", "1e999"), '"1e999" is not a number'),
    "empty": (" \n", "is empty"),
    "web page": ("<html><table>", "is a web page"),
    "binary": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 99, "not a text file"),
    "broken utf-16": (LOG.encode("utf-16") + b"\x00\xd8", "Save it as UTF-8"),
    "endless cell": (LOG + '"' + "x\n" * 70_000, "row 5: a cell is too long"),
    "endless line": (LOG + "," * tables.MAX_LINE_LENGTH, "a line longer than the limit"),
    "cut workbook": (b"PK\x03\x04" + b"x" * 99, "is damaged"),
    "cut xls": (b"\xd0\xcf\x11\xe0" + b"x" * 99, "cannot be read as a workbook"),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_doubtful_text_is_refused_with_its_place(content, message):
    assert message in refusal(write(content))


def test_a_mapped_heading_that_states_another_unit_is_refused():
    write(RUSSIAN.replace(";p;", ";Давление кгс/см2;"))
    assert "the column is in kgf/cm²" in refusal("log.csv", columns={"p": "Давление кгс/см2"})


def test_a_row_with_units_in_every_cell_is_not_taken_for_a_note():
    assert 'row 5, column "rho"' in refusal(write(BARE_LOG + "850 kg/m3,20 C,0 MPa,853 kg/m3"), **TO_15)


def test_a_total_is_passed_over_and_an_average_is_refused():
    dated = "".join(f"day,{line}\n" for line in BARE_LOG.splitlines())
    assert read(write(dated + "Итого за март,2541,115,8,2583\nTotal,,,,2583"), **TO_15) == MEASURED
    assert "row 5: this may be a total" in refusal(write(dated + "Average,847,38,2.7,861"), **TO_15)


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        ("850,5;1 234,5;9\xa0087,25", (850.5, 1234.5, 9087.25)),
        ("850.5;1,234.5;9'087.25", (850.5, 1234.5, 9087.25)),
        ("850,5;1.234.567;9.087,25", (850.5, 1234567, 9087.25)),
        ("850.5;1,234;9087.25", (850.5, 1234, 9087.25)),
        ("850,5;1,234;9,087", (850.5, 1.234, 9.087)),
        ("850,5;1.234;9087,25", (850.5, 1234, 9087.25)),
        ("850.5;1.234;9087,25", (850.5, 1.234, 9087.25)),
        ("850;1.234;9.087", (850, 1.234, 9.087)),
        ("850,125;1;7.5", (850.125, 1, 7.5)),
    ],
)
def test_thousands_and_decimals_are_told_apart(cells, numbers):
    assert read(write(f"op;rho20;mass;value\nbarrels;{cells}\n")) == [numbers]


@pytest.mark.parametrize(("typed", "meant"), [("10,300", 10300), ("12,000", 12000)])
def test_thousands_at_and_past_the_end_of_the_range(typed, meant):
    write(f"op;volume;rho15;t;p_kpa;pe_kpa;value\nequilibrium_volume;1;850.5;20;{typed};0;1.0075\n")
    assert read("log.csv")[0][3] == meant


@pytest.mark.parametrize(
    ("cells", "column"), [("850;1,234;9087", "mass"), ("850.5;1;9,087", "value"), ("850;1.234;9087,5", "mass")]
)
def test_a_number_with_two_readings_is_refused(cells, column):
    assert re.search(
        f'row 2, column "{column}": .* may mean', refusal(write(f"op;rho20;mass;value\nbarrels;{cells}\n"))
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


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_rows_keep_their_numbers_in_other_formats(kind):
    saved = resaved(workbook(lambda book: book.active.cell(5, 8, 900)), kind)
    results = check(saved)
    assert (results.counts.passed, results.checks[0].worst.row) == (2, 5)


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


def test_a_worksheet_of_too_many_cells_is_refused():
    assert "Cell limit exceeded" in refusal(workbook(lambda book: book.active.cell(1_048_576, 16_384, 1)))


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_BYTES", "larger than the limit"), ("MAX_ROWS", "limit of 3 rows")]
)
def test_text_past_a_limit_is_refused(monkeypatch, limit, message):
    monkeypatch.setattr(tables, limit, 3)
    assert message in refusal(write(LOG))


def zipped(parts=1, size=1 << 20):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for part in range(parts):
            packed.writestr(str(part), bytes(size))
    return stream.getvalue()


def test_a_workbook_that_expands_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(tables, "MAX_EXPANDED_BYTES", 1 << 20)
    assert "expands past the limit of 1 MiB" in refusal(write(zipped(2), "log.xlsx"))


def test_an_archive_cannot_understate_its_size():
    understated = zipped().replace(struct.pack("<I", 1 << 20), struct.pack("<I", 10))
    with pytest.raises(OilcertError, match="is damaged"):
        archive.check_archive(Path("log.xlsx"), understated, 1000)


def test_an_archive_of_too_many_parts_is_refused(monkeypatch):
    monkeypatch.setattr(archive, "MAX_MEMBERS", 2)
    assert "limit of 2 parts" in refusal(write(zipped(3, 1), "log.ods"))


def test_a_missing_file_and_a_folder():
    Path("folder.csv").mkdir()
    assert "is a folder" in refusal("folder.csv")
    assert "Cannot read lost.csv" in refusal("lost.csv")

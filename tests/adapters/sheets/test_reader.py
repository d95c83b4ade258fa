"""However a table was saved, it reads like a clean one or is refused with its row."""

import pytest

from conformance import OilcertError
from conformance.files import tables
from tests.adapters.sheets.helpers import BARE_LOG, HEADER, LINES, LOG, MEASURED, RUSSIAN, TO_15, read, refusal, write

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


def test_totals_and_averages_are_passed_over():
    dated = "".join(f"day,{line}\n" for line in BARE_LOG.splitlines())
    assert read(write(dated + "Итого за март,2541,115,8,2583\nTotal,,,,2583"), **TO_15) == MEASURED
    assert read(write(dated + "Average,847,38,2.7,861"), **TO_15) == MEASURED


def test_a_refusal_is_in_russian_too():
    with pytest.raises(OilcertError) as caught:
        read(write(LOG.replace("40.25", "{t}")))
    assert caught.value.text.ru.startswith("log.csv, строка 2, столбец «t»: «{t}» — не число. Исправьте ячейку")

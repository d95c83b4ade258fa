"""The sheet as a workbook."""

from contextlib import chdir
from pathlib import Path

import openpyxl
import pytest

from conformance import check
from conformance.standards import STANDARDS, default_operations
from tests.adapters.sheets.helpers import (
    ONE,
    resaved,
    right_answer,
    write,
)
from tests.support import oilcert


def filled_workbook(*flags):
    assert oilcert("sheet", *flags, "--out", "sheet.xlsx").exit_code == 0
    book = openpyxl.load_workbook("sheet.xlsx")
    table = list(book.active.iter_rows())
    top = next(place for place, row in enumerate(table) if row[0].value == "id")
    for row in table[top + 1 :]:
        cells = {heading.value: cell for heading, cell in zip(table[top], row, strict=True)}
        assert cells["value"].value is None
        answer = right_answer({name: cell.value for name, cell in cells.items()})
        cells["value"].value = f"{answer:.8g}".replace(".", ",")
    book.save("sheet.xlsx")
    return [cell for row in table for cell in row if cell.value is not None]


@pytest.mark.parametrize(
    ("lang", "words"),
    [("en", ["gauge pressure, MPa", "kg/m³", "rounds to 0.01"]), ("ru", ["давление, МПа", "кг/м³", "результата 0,01"])],
)
def test_the_workbook_has_units_and_instructions_and_no_formulas(lang, words):
    cells = filled_workbook(*ONE, "--lang", lang, "--resolution", "density_to_15=0.01")
    text = " ".join(str(cell.value) for cell in cells)
    assert all(word in text for word in words)
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert check("sheet.xlsx").counts.passed == 30


@pytest.fixture(scope="module")
def every_operation(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("workbook")):
        filled_workbook(*(f"--standard={name}" for name in STANDARDS), "--cases", 3, "--lang", "ru")
        return Path("sheet.xlsx").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "csv:Text - txt - csv (StarCalc):59,34,76"])
def test_the_workbook_reads_back_after_libreoffice(every_operation, kind):
    results = check(resaved(write(every_operation, "sheet.xlsx"), kind))
    cases = 3 * len(default_operations(STANDARDS))
    assert (results.verdict, results.level, results.counts.passed) == ("conforms", "sheet", cases)

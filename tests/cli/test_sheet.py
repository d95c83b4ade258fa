"""`oilcert sheet`."""

import re
from pathlib import Path

import pytest

from tests.adapters.sheets.helpers import (
    ONE,
    blank_rows,
)
from tests.support import oilcert


def test_csv_is_plain_and_holds_no_answers():
    rows = blank_rows(*ONE)
    assert list(rows[0]) == ["id", "standard", "op", "rho", "t", "p", "value"]
    assert len({row["id"] for row in rows}) == len(rows) == 30
    assert {row["value"] for row in rows} == {""}
    assert all(re.fullmatch(r"OC2-[A-Z0-9-]{10,27}", row["id"]) for row in rows)


@pytest.mark.parametrize(("cases", "step", "warned"), [(30, 0.1, False), (6, 0.1, True), (30, 1, True)])
def test_a_sheet_that_cannot_see_through_rounding_says_so(cases, step, warned):
    result = oilcert("sheet", *ONE, "--cases", cases, "--resolution", f"density_to_15={step}", "--out", "sheet.csv")
    assert (result.exit_code, "inconclusive" in result.stderr) == (0, warned)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--range", "t=5"], "LOW..HIGH"),
        (["--range", "t=50..5"], "lowest, highest"),
        (["--range", "t=200..300"], "No case of gost-8.602/density_to_15"),
        (["--range", "mass=1..2"], '--range names "mass"'),
        (["--resolution", "density_to_20=0.1"], 'Did you mean "density_to_15"'),
        (["--resolution", "density_to_15=0"], "positive number"),
        (["--op", "barrels"], 'no operation "barrels"'),
        (["--cases", "0"], "--cases"),
        (["--out", "sheet.ods"], ".csv or .xlsx"),
    ],
)
def test_a_wrong_call_writes_nothing(flags, message):
    result = oilcert("sheet", *ONE, "--out", "sheet.csv", *flags)
    assert (result.exit_code, list(Path().iterdir())) == (2, [])
    assert message in result.stderr


def test_a_file_is_never_overwritten():
    Path("sheet.csv").write_text("answers", encoding="utf-8")
    assert oilcert("sheet", *ONE, "--out", "sheet.csv").exit_code == 2
    assert Path("sheet.csv").read_text(encoding="utf-8") == "answers"

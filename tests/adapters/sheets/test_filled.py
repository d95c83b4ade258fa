"""Judging a sheet once it is filled."""

import re
from pathlib import Path

import openpyxl
import pytest

from conformance import check
from conformance.adapters.sheets import filled
from conformance.standards import CORE, default_operations
from tests.adapters.sheets.helpers import (
    ONE,
    TWO,
    blank_rows,
    filled_rows,
    judged,
    notes,
    opened,
    refusal,
    right_answer,
    save,
)
from tests.support import EXAMPLES, SAMPLES, oilcert


@pytest.fixture
def rows():
    return filled_rows(*TWO)


@pytest.mark.parametrize("standard", [*CORE, "r-50.2.076-fuels", "api-11.1-crude"])
def test_right_answers_conform(standard):
    results = judged(filled_rows("--standard", standard, "--cases", 5))
    assert (results.verdict, results.level) == ("conforms", "sheet")
    assert {item.op: item.passed for item in results.checks} == {
        item.name: 5 for item in default_operations([standard])
    }
    assert results.identity.files == []


def test_one_wrong_answer_fails_at_its_row(rows):
    rows[5]["value"] = float(rows[5]["value"]) + 0.011
    results = judged(rows)
    assert (results.verdict, results.counts.failed, results.checks[1].worst.row) == ("fails", 1, 7)


@pytest.mark.parametrize("word", ["error", " Ошибка"])
def test_a_refusal_fails_its_case(rows, word):
    rows[0]["value"] = word
    worst = judged(rows).checks[0].worst
    assert (worst.verdict, worst.status, worst.row) == ("fail", "error", 2)


def test_sorted_repeated_and_recased_rows_are_fine(rows):
    rows = sorted([*rows, rows[2]], key=lambda row: row["value"])
    results = judged([{name.upper(): cell.swapcase() for name, cell in row.items()} for row in rows])
    assert (results.verdict, results.level, results.counts.cases) == ("conforms", "sheet", 8)


@pytest.mark.parametrize(("kept", "first_missing"), [(slice(1, 8), 1), (slice(7), 8), (slice(4), 5), (slice(1), 2)])
def test_deleted_rows_are_unanswered(rows, kept, first_missing):
    results = judged(rows[kept])
    assert (results.verdict, results.counts.cases, results.counts.passed) == ("inconclusive", 8, len(rows[kept]))
    assert f"case {first_missing} (gost-8.602/" in notes(results)


@pytest.mark.parametrize("t", ["33.3", "500"])
def test_an_edited_input_is_not_counted_even_with_the_right_answer(rows, t):
    planned = rows[4]["t"]
    rows[4]["value"] = right_answer(rows[4] | {"t": "33.3"})
    rows[4]["t"] = t
    results = judged(rows)
    assert (results.verdict, results.counts.inconclusive) == ("inconclusive", 1)
    assert re.search(rf"Row 6: the inputs.* t = {planned},", notes(results))


@pytest.mark.parametrize("edit", [{"op": "density_to_20"}, {"standard": "gost-8.610"}])
def test_an_edited_operation_is_not_counted(rows, edit):
    rows[4] |= edit
    rows[4]["value"] = right_answer(rows[4])
    results = judged(rows)
    assert (results.verdict, len(results.checks)) == ("inconclusive", 2)
    assert "Row 6:" in notes(results)


def test_a_row_cannot_stand_in_for_another(rows):
    rows[1] = rows[0] | {"id": rows[0]["id"].replace("-1-", "-2-")}
    results = judged(rows)
    assert (results.verdict, results.counts.inconclusive) == ("inconclusive", 1)
    assert "Row 3:" in notes(results)


@pytest.mark.parametrize("other", ["800", ""])
def test_a_repeated_row_with_another_answer_is_not_counted(rows, other):
    results = judged([*rows, rows[0] | {"value": other}])
    assert results.verdict == "inconclusive"
    assert "Rows 2, 10 are the same case" in notes(results)


def test_an_empty_answer_is_unanswered(rows):
    rows[2]["value"] = " "
    result = oilcert("run", save(rows), "--format", "junit")
    assert result.exit_code == 3
    assert "Rows without an answer: 4." in result.stdout


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"value": "8 45,2,1"}, 'row 4, column "value": "8 45,2,1" is not a number'),
        ({"value": "NaN"}, 'row 4, column "value": "NaN" is not a number'),
        ({"t": ""}, 'row 4, column "t": the cell is empty'),
        ({"id": ""}, 'row 4, column "id": this is no id'),
        ({"id": "OC1-AAAAB"}, 'row 4, column "id": the id "OC1-AAAAB" is damaged'),
        ({"id": "OC3-AAAA-1-AAAA"}, "Upgrade oilcert"),
    ],
)
def test_a_spoilt_cell_is_named(rows, edit, message):
    rows[2] |= edit
    assert message in refusal(save(rows))


def test_rows_of_another_sheet_are_refused(rows):
    rows[7] = filled_rows(*TWO, "--seed", 1, name="other.csv")[7]
    assert 'row 9, column "id": this row is from another sheet' in refusal(save(rows))


@pytest.mark.parametrize(("pattern", "damage"), [("-[A-Z2-7]+-", "-77777777-"), ("-[0-9]-", "-9-")])
def test_ids_that_hold_no_plan_are_refused(rows, pattern, damage):
    rows = [row | {"id": re.sub(pattern, damage, row["id"], count=1)} for row in rows]
    assert 'row 2, column "id": the id is damaged' in refusal(save(rows))


def test_a_sheet_of_endless_rows_is_refused(rows, monkeypatch):
    monkeypatch.setattr(filled, "_MAX_ROWS", 10)
    assert "at most 10 rows" in refusal(save(rows * 2))


def test_without_its_ids_a_sheet_is_a_log(rows):
    results = judged([{name: cell for name, cell in row.items() if name != "id"} for row in rows[:5]])
    assert (results.verdict, results.level, results.counts.cases) == ("conforms", "spot-check", 5)


@pytest.mark.parametrize(("error", "verdict"), [(0.009, "conforms"), (0.02, "fails"), (-0.02, "fails")])
def test_a_rounded_display_is_judged_before_rounding(error, verdict):
    results = judged(filled_rows(*ONE, "--resolution", "density_to_15=0,1", spec=".1f", error=error))
    assert results.verdict == verdict
    assert results.checks[0].rounding.judged_before_rounding


def test_ranges_and_a_fresh_seed_travel_in_the_ids():
    rows = filled_rows(*ONE, "--range", "t=5..40,5", "--range", "p=0:0", "--seed", "fresh")
    assert all(5 <= float(row["t"]) <= 40.5 and row["p"] == "0" for row in rows)
    results = judged(rows)
    assert (results.verdict, results.fresh_seed) == ("conforms", True)
    assert "t 5 to 40.5" in " ".join(note.text.en for note in results.caveats)
    again = blank_rows(*ONE, "--range", "t=5..40,5", "--range", "p=0:0", "--seed", results.seed, name="again.csv")
    assert [row["rho"] for row in again] == [row["rho"] for row in rows]


def test_a_range_with_few_cases_gives_a_shorter_sheet():
    rows = filled_rows("--standard", "gost-8.599", "--op", "celsius", "--range", "t_f=60..60")
    assert (len(rows), judged(rows).verdict) == (1, "inconclusive")


def test_a_csv_that_a_spreadsheet_showed_in_one_column_takes_answers_beside_it(rows):
    header, *lines = Path("blank.csv").read_text(encoding="utf-8").splitlines()
    book = openpyxl.Workbook()
    book.active.append([header])
    typed = [f"{header};"]
    for line, row in zip(lines, rows, strict=True):
        book.active.append([line, float(row["value"])])
        typed.append(f"{line};{row['value'].replace('.', ',')}")
    book.save("typed.xlsx")
    Path("typed.csv").write_text("\n".join(typed), encoding="utf-8")
    assert [check(name).counts.passed for name in ("typed.csv", "typed.xlsx")] == [8, 8]


def test_format_1_stays_readable():
    results = check(SAMPLES / "sheet-1.csv")
    assert (results.verdict, results.level, results.seed, results.counts.passed) == ("conforms", "sheet", 20260, 76)
    caveats = " ".join(note.text.en for note in results.caveats)
    assert all(words in caveats for words in ("0.001 (density_to_20)", "t -10.5 to 60", "mass 100 to 250000"))


def test_format_2_stays_readable():
    results = check(SAMPLES / "sheet-2.csv")
    assert (results.verdict, results.suite.plan_version, results.seed, results.counts.passed) == (
        "conforms",
        2,
        20261,
        40,
    )
    caveats = " ".join(note.text.en for note in results.caveats)
    assert all(words in caveats for words in ("0.001 (density_to_20)", "t -10.5 to 60", "0.01 (t)"))


def test_a_changed_row_is_restored_by_the_plan_of_its_own_sheet():
    # The last row of a sheet that release 1.0.0 wrote, with t = 35.6 changed.
    old = {"id": "OC1-AAAQCAI6AIBQ-30-UJZE", "standard": "gost-8.602", "op": "density_to_15"}
    results = judged([old | {"rho": 825.446, "t": 33, "p": 9.57, "value": 833}])
    assert results.suite.plan_version == 1
    rows = filled_rows(*ONE)
    t, rows[-1]["t"] = rows[-1]["t"], "33"
    assert f"t = {t}," in notes(judged(rows))
    [block] = opened(save([old | {"rho": 825.446, "t": 33, "p": 9.57, "value": 833}])).recorded().blocks
    assert "t = 35.6," in block.messages[29].text.en


def test_the_example_conforms():
    assert check(EXAMPLES / "sheet" / "filled.csv").verdict == "conforms"


@pytest.mark.parametrize(
    ("spoil", "code", "russian"),
    [
        (lambda rows: rows[1:], "row_missing", "В бланке нет строки точки № 1 (gost-8.602/density_at)."),
        (
            lambda rows: [rows[0] | {"t": "33.3"}, *rows[1:]],
            "inputs_edited",
            "не учтён. Должно быть: gost-8.602/density_at при",
        ),
        (lambda rows: [rows[1] | {"id": rows[1]["id"].replace("-2-", "-1-")}], "row_edited", "Строка 2: изменены"),
        (lambda rows: [*rows, rows[0] | {"value": "800"}], "rows_conflict", "Строки 2, 10 содержат одну и ту же точку"),
        (lambda rows: [rows[0] | {"value": ""}], "cell_empty", "строка 2, столбец «value»: ячейка пуста"),
        (lambda rows: [rows[0] | {"value": "error"}], "refusal_recorded", "«value»: программа выдала ошибку"),
    ],
)
def test_words_about_a_case_have_a_code_and_their_russian(rows, spoil, code, russian):
    message = opened(save(spoil(rows))).recorded().blocks[0].messages[0]
    assert message.code == code
    assert russian in message.text.ru

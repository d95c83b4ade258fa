"""Which engine answers, for every kind of workbook, and what is never allowed to give a verdict."""

import json
import re
from pathlib import Path

import pytest
from openpyxl.worksheet.formula import ArrayFormula

from conformance.data.answers import Status
from conformance.errors import OilcertError
from tests.adapters.workbook.books import (
    CASES,
    K0,
    RIGHT,
    SHEET,
    WRONG_K0,
    as_xlsb,
    ask,
    assert_answers,
    cannot_be_tested,
    edited,
    factor,
    form,
    manifest,
    saved,
    steps,
)
from tests.support import oilcert

pytestmark = pytest.mark.slow
right_and_wrong = pytest.mark.parametrize("k0", [K0, WRONG_K0])

FIRST_SETTLED = "INDEX(F2:F12,MATCH(TRUE(),{},0))"
FIFTHS = {f"{column}{row + 1}": value for row in range(501) for column, value in (("H", round(row / 5, 1)), ("I", 1))}
NEEDING_OFFICE = {
    "array": {"D1": ArrayFormula("D1", "=" + FIRST_SETTLED.format("ABS(F2:F12-F1:F11)<0.001"))},
    "array on a branch": {"D1": f"=IF(B2>50,{FIRST_SETTLED.format('INDEX(ABS(F2:F12-F1:F11)<0.001,0)')},F12)"},
    "joined to text": FIFTHS | {"D1": '=F12*SUMIFS(I1:I501,H1:H501,"<="&B2,H1:H501,">"&(B2-0.2))'},
    "a fifth": FIFTHS | {"D1": "=F12*VLOOKUP(MROUND(B2,0.2),H1:I501,2)"},
}
SEEK = {"goal_seek": {"set": "D3", "to": 0, "by_changing": "D2"}}


def sought(k0=K0, **cells):
    return form(**{"D1": f"=B1/{factor('D2', k0)}", "D2": RIGHT[0], "D3": f"=D2*{factor('D2', k0)}-B1"} | cells)


@right_and_wrong
def test_tested_constructs_need_no_libreoffice(office, k0, monkeypatch):
    name = manifest(saved(office, form(D1="=ROUND(F12,6)", **steps(k0))))
    monkeypatch.setattr(office, "ask", None)
    assert "lead to the results (13)" in assert_answers(name, k0 == K0, "formualizer")


@right_and_wrong
@pytest.mark.parametrize("kind", NEEDING_OFFICE)
def test_other_constructs_go_to_libreoffice(office, kind, k0):
    assert_answers(manifest(saved(office, form(**steps(k0), **NEEDING_OFFICE[kind]))), k0 == K0)


@right_and_wrong
@pytest.mark.parametrize("suffix", [".xls", ".ods", ".xlsb"])
def test_other_formats(office, suffix, k0):
    book = form(D1="=F12", **steps(k0))
    path = as_xlsb(saved(office, book)) if suffix == ".xlsb" else saved(office, book, f"book{suffix}")
    before = path.read_bytes()
    assert "lead to the results (13)" in assert_answers(manifest(path, worksheet=None), k0 == K0)
    assert path.read_bytes() == before


def test_a_whole_run_names_its_engine(office):
    name = manifest(saved(office, form(D1="=F12", **steps()), "renamed.xls").rename("book.xlsx"))
    assert oilcert("run", name, "--level", "quick", "--out", "out").exit_code == 0
    assert f"LibreOffice {office.version}" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", ["joined to text", "a fifth"])
def test_without_libreoffice_right_answers_carry_a_reservation(libreoffice, monkeypatch, kind):
    name = manifest(saved(libreoffice, form(**steps(), **NEEDING_OFFICE[kind])))
    monkeypatch.setenv("OILCERT_LIBREOFFICE", "none")
    block, description = ask(name, [*CASES, (850, 0.3, 0), (850, 0.8, 0)])
    assert block.values[:4] == pytest.approx(RIGHT, abs=1e-5)
    assert block.values.min() > 700
    assert "apt install libreoffice-calc" in description.reservations[0].text.en


def test_without_libreoffice_an_untested_construct_never_fails(libreoffice, monkeypatch):
    name = manifest(saved(libreoffice, form(**steps(), **NEEDING_OFFICE["array on a branch"])))
    monkeypatch.setenv("OILCERT_LIBREOFFICE", "none")
    outcome = oilcert("run", name, "--level", "quick", "--out", "out", "--format", "md")
    said = " ".join(outcome.output.split())
    assert outcome.exit_code == 3
    assert "cannot be tested this way" in said
    assert "apt install libreoffice-calc" in said
    assert json.loads(Path("out/results.json").read_text(encoding="utf-8"))["counts"]["failed"] == 0


def test_a_missing_libreoffice_is_named(libreoffice, monkeypatch):
    old, seeking = saved(libreoffice, form(D1="=F12", **steps()), "book.xls"), saved(libreoffice, sought())
    monkeypatch.setenv("OILCERT_LIBREOFFICE", "none")
    for path, entry in ((old, {}), (seeking, SEEK)):
        with pytest.raises(OilcertError, match=r"LibreOffice was not found \(get it from libreoffice\.org"):
            ask(manifest(path, entry))


@right_and_wrong
@pytest.mark.parametrize("result", ["D1", "D2"])
def test_a_declared_goal_seek(office, k0, result):
    said = assert_answers(manifest(saved(office, sought(k0)), SEEK | {"result": result}), k0 == K0)
    assert f"Goal Seek set {SHEET}!D3 to 0" in said


@pytest.mark.parametrize(
    ("cells", "advice"),
    [
        ({}, "{set: D3, to: 0, by_changing: D2}"),
        ({"D2": round(RIGHT[0], 2)}, "{set: D3, to: 0, by_changing: D2}"),
        ({"D3": f"=D2*{factor('D2')}"}, "{set: D3, to: B1, by_changing: D2}"),
        ({"D2": round(RIGHT[0], 2), "D3": None}, "Say how it is set"),
        ({"B1": 800}, "Say how it is set"),
    ],
)
def test_a_cell_that_was_set_for_the_saved_case_is_named(office, cells, advice):
    path = saved(office, sought(**cells))
    with pytest.raises(OilcertError, match=rf"depends on {SHEET}!D2, .*Goal Seek.*{re.escape(advice)}"):
        ask(manifest(path))
    if "to: B1" in advice:
        assert_answers(manifest(path, {"goal_seek": SEEK["goal_seek"] | {"to": "B1"}}), True)


def test_constants_and_a_first_guess_are_not_taken_for_hand_set(office):
    cells = steps("H1") | {"H1": float(K0), "H2": RIGHT[0], "H3": 40, "F1": "=H2", "D1": "=F12+0*H3"}
    assert_answers(manifest(saved(office, form(G1="=ABS(F12-F11)", G2="=B2-H3", **cells))), True, "formualizer")


def test_a_goal_seek_that_finds_nothing_is_no_answer(office):
    with cannot_be_tested("Goal Seek finds no solution"):
        ask(manifest(saved(office, sought(D3="=D2^2+B1")), SEEK))
    with pytest.raises(OilcertError, match="D3 is no formula that depends on"):
        ask(manifest(saved(office, sought(D3="=B1")), SEEK))


@pytest.mark.parametrize("result", ["=F12", "=SUMPRODUCT(F12:F12)"])
def test_manual_calculation_gives_no_stale_answer(office, result):
    manual = edited(saved(office, form(D1=result, **steps())), ("<calcPr ", '<calcPr calcMode="manual" '))
    assert "manual calculation" in assert_answers(manifest(manual), True, "(formualizer|LibreOffice)")
    with cannot_be_tested("but the file holds"):
        ask(manifest(edited(manual, ("<v>40</v>", "<v>41</v>"), name="stale.xlsx")))


def test_stale_values_of_another_format_are_seen(office):
    path = saved(office, form(D1="=F12", **steps()), "book.ods")
    with cannot_be_tested("but the file holds"):
        ask(manifest(edited(path, ('office:value="40"', 'office:value="41"'), name="stale.ods")))


def test_a_file_that_was_never_calculated(office):
    form((None, None, None), D1='=IF(B1="","",F12)', **steps()).save("draft.xlsx")
    assert "no calculated values" in assert_answers(manifest("draft.xlsx"), True)


def test_precision_as_displayed_is_kept(office):
    book = form(D1="=F12", **steps())
    book.active["D1"].number_format, book.calculation.fullPrecision = "0.0", False
    book.save("draft.xlsx")
    assert ask(manifest("draft.xlsx"))[0].values.tolist() == [round(value, 1) for value in RIGHT]


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_link_to_another_file_is_never_followed(office, suffix):
    other = saved(office, form(), "other.xlsx").absolute()
    book = form(D1="=F12+0*G1", **steps())
    path = saved(office, book, f"book{suffix}")
    link = {
        ".xlsx": (r"F12\+0\*G1", "F12+0*[1]Sheet!B1"),
        ".ods": (r"\[\.G1\]", f"['{other.as_uri()}'#$'{SHEET}'.B1]"),
    }
    with cannot_be_tested("is never followed"):
        ask(manifest(edited(path, link[suffix], name=f"linked{suffix}")))


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(MYMACRO(B1),F12)", "MYMACRO, which neither LibreOffice"),
        ("=IF(B2>90,SUMPRODUCT(F1:F2,F1:F3),F12)", "LibreOffice gives #VALUE!"),
    ],
)
def test_what_may_be_libreoffices_own_is_no_answer(office, formula, reason):
    with cannot_be_tested(reason):
        ask(manifest(saved(office, form(D1=formula, **steps()))))


def test_the_workbooks_own_error_fails_in_libreoffice_too(office):
    block, _ = ask(manifest(saved(office, form(D1="=SUMPRODUCT(F12:F12)*B3/B3", **steps()))), [*CASES, (-1, 0, 1)])
    assert block.status.tolist()[:4] == [Status.ANSWERED] * 3 + [Status.ERROR]
    assert block.messages[3].values["value"] == "#DIV/0!"


def test_a_locked_cell_gives_no_stale_answer(office):
    book = form(D1="=SUMPRODUCT(F12:F12)", **steps())
    book.active.protection.sheet = True
    with cannot_be_tested("B1 is locked"):
        ask(manifest(saved(office, book)))


@pytest.mark.parametrize("result", ["=F12", '=INDIRECT("F12")'])
def test_an_input_that_reaches_no_result(office, result):
    path, entry = saved(office, form(D1=result, G1="=B4", **steps())), {"inputs": {"rho": "B1", "t": "B2", "p": "B4"}}
    with pytest.raises(OilcertError, match=rf'{SHEET}!B4, the cell given for "p", does not reach the result'):
        ask(manifest(path, entry))
    _, description = ask(manifest(path, entry, ranges={"p": [0, 0]}), [(850, 20, 0)])
    assert ("does not depend on" in description.notes[-1].en) == (result == "=F12")

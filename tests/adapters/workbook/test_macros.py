"""Macros: run with consent where a result depends on them, and left disabled where it does not."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.adapters.workbook.macros import WITNESS, Macros, Write, witnessed
from conformance.errors import OilcertError
from tests.adapters.workbook.books import (
    K0,
    RIGHT,
    WRONG_K0,
    ask,
    assert_answers,
    cannot_be_tested,
    converted,
    edited,
    factor,
    form,
    manifest,
    saved,
    steps,
    with_macros,
)
from tests.support import oilcert

right_and_wrong = pytest.mark.parametrize("k0", [K0, WRONG_K0])

FUNCTION = """Option Explicit
Public Function Plotn15(ByVal r As Double, _
        t As Double, p As Double) As Double ' by substitution
    Dim b As Double, i As Integer
    Plotn15 = r
    {before}
    For i = 1 To 12
        b = {k0} / Plotn15 ^ 2 * (t - 15)
        Plotn15 = r * (1 - Gamma(Plotn15, t) * p) * Exp(b * (1 + 0.8 * b))
    Next i
End Function
Private Function Gamma(x As Double, t As Double) As Double
    Gamma = 0.001 * Exp(-1.6208 + 0.00021592 * t + (870960 + 4209.2 * t) / x ^ 2)
End Function
"""
FILL = 'Range("D1").Value = Plotn15(Range("B1").Value, Range("B2").Value, Range("B3").Value)'
CHANGED = "Private Sub Worksheet_Change(ByVal Target As Range)\nIf Target.Column = 2 Then {}\nEnd Sub\n"


def agreed(notice):
    return True


def calling(k0=K0, before="", **modules):
    form(D1="=Plotn15(B1,B2,B3)").save("draft.xlsx")
    return with_macros("draft.xlsx", Module1=FUNCTION.format(k0=k0, before=before), **modules)


@pytest.mark.slow
@right_and_wrong
@pytest.mark.parametrize("suffix", [".xlsm", ".xls", ".ods"])
def test_a_function_runs_with_consent(office, k0, suffix):
    path, notices = calling(k0), []
    path = path if suffix == ".xlsm" else converted(office, path.absolute(), f"book{suffix}", macros=True)
    said = assert_answers(manifest(path), k0 == K0, consent=lambda notice: not notices.append(notice))
    assert "these macros ran in LibreOffice, not in Excel: Plotn15" in said
    assert [notice.en.count("Plotn15") for notice in notices] == [1]


@pytest.mark.slow
def test_without_consent_nothing_runs(office):
    leave_a_trace = f'Open "{Path("trace.txt").absolute()}" For Output As #1: Close #1'
    name = manifest(calling(before=leave_a_trace, ThisWorkbook=f"Sub Workbook_Open()\n{leave_a_trace}\nEnd Sub\n"))
    outcome = oilcert("run", name, "--level", "quick")
    assert (outcome.exit_code, "--allow-macros" in outcome.stderr) == (2, True)
    assert not Path("trace.txt").exists()
    assert "B1 = " in oilcert("run", name, "--smoke", "--allow-macros").stdout
    assert Path("trace.txt").exists()


@pytest.mark.slow
@right_and_wrong
@pytest.mark.parametrize("result", ["=F12", "=SUMPRODUCT(F12:F12)"])
def test_macros_that_the_result_does_not_need_stay_disabled(office, k0, result):
    trace = Path("trace.txt").absolute()
    path = with_macros(
        saved(office, form(D1=result, H1="=Noted()", **steps(k0))),
        Module1=f'Function Noted()\nOpen "{trace}" For Output As #1: Close #1\nEnd Function\n'
        'Sub Keep()\nCells(n, 9) = Range("D1")\nRange("B1:B3").ClearContents\nEnd Sub\n',
        ThisWorkbook='Private Sub Workbook_Open()\nRange("J1") = Noted()\nEnd Sub\n',
        Sheet1=CHANGED.format("Target.Interior.Color = 255"),
    )
    assert "stayed disabled" in assert_answers(manifest(path), k0 == K0, "(formualizer|LibreOffice)")
    assert not trace.exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "reason"),
    [
        ("If t > 90 Then b = Application.NoSuchThing(r)", "a macro stops in LibreOffice (Plotn15: "),
        ("If t > 90 Then b = 1 / p", "a macro stops in LibreOffice (Plotn15: 11"),
        ("b = = 1", "cannot compile its macros"),
    ],
)
def test_a_macro_that_did_not_run_to_its_end_is_no_answer(office, before, reason):
    with cannot_be_tested(reason):
        ask(manifest(calling(before=before)), consent=agreed)


@pytest.mark.slow
@right_and_wrong
@pytest.mark.parametrize("start", ["button", "event"])
def test_a_macro_that_fills_the_result(office, k0, start):
    code = FUNCTION.format(k0=k0, before="") + f"Sub Compute()\n{FILL}\nEnd Sub\n"
    form().save("draft.xlsx")
    path = with_macros("draft.xlsx", Module1=code, Sheet1=CHANGED.format("Compute") if start == "event" else "")
    assert_answers(manifest(path, {"macro": "compute"} if start == "button" else {}), k0 == K0, consent=agreed)
    if start == "button":
        with cannot_be_tested(
            'fills Расчёт!D1, on which the result depends (to run it for each case, add "macro: Compute"'
        ):
            ask(manifest(path))
        with pytest.raises(OilcertError, match='Did you mean "Compute"'):
            ask(manifest(path, {"macro": "Compte"}))


@pytest.mark.slow
def test_a_macro_that_spoils_right_formulas_as_the_file_opens(office):
    spoil = f'Private Sub Workbook_Open()\nSheets(1).Range("H1").Value = {WRONG_K0}\nEnd Sub\n'
    form(D1="=F12", H1=float(K0), **steps("H1")).save("draft.xlsx")
    assert_answers(manifest(with_macros("draft.xlsx", ThisWorkbook=spoil)), False, consent=agreed)


@pytest.mark.slow
def test_a_declared_goal_seek_stands_for_the_macro_that_does_it(office):
    book = form(D1="=D2", D2=RIGHT[0], D3=f"=D2*{factor('D2')}-B1")
    seek = CHANGED.format('Range("D3").GoalSeek Goal:=0, ChangingCell:=Range("D2")')
    path = with_macros(saved(office, book), Sheet1=seek)
    assert_answers(manifest(path), True, consent=agreed)
    assert_answers(manifest(path, {"goal_seek": {"set": "D3", "by_changing": "D2"}}), True)


def test_macros_that_cannot_be_read():
    form(D1="=B1+B2+B3").save("draft.xlsx")
    for part in ("xl/vbaProject.bin", "xl/macrosheets/sheet1.xml"):
        with cannot_be_tested("macros that cannot be read"):
            ask(manifest(edited("draft.xlsx", added={part: ""})))


@pytest.mark.parametrize(
    ("statement", "writes"),
    [
        ('Range("B7").Value = x * 2', [Write("B7")]),
        ('Worksheets("Итог").Cells(7, 2) = x', [Write("Итог!B7")]),
        ("If x = 1 Then [B7] = x Else y = 2", [Write("B7")]),
        ('.Range("B7").Formula = "=1"', [Write("B7", is_computed=False)]),
        ('Range("B7").Offset(1, 0).Value = x', [Write()]),
        ('Range("B" & i) = x', [Write()]),
        ('Set c = Range("A1"): c = x', [Write()]),
        ("Target = Round(Target, 1)", [Write()]),
        ('Range("B8").GoalSeek 0, Range("D7")', [Write("D7")]),
        ('Range("A1").Copy Range("B1")', [Write()]),
        ('sheet.getCellRangeByName("B7").setValue(x)', [Write("B7")]),
        ('x = Range("B7").Value \' Range("B7") = 1', []),
        ('Range("B7").Font.Bold = True: MsgBox "Cells(1, 1) = 2"', []),
    ],
)
def test_what_a_macro_may_write(statement, writes):
    (procedure,) = Macros([f"Sub Run()\r\n    {statement}\r\nEnd Sub\r\n"]).procedures
    assert procedure.writes == writes


PIECES = st.sampled_from(
    ["Sub A", "Function F", "End Sub", "End Function", "\n", "\r\n", ":", "(", ")", '"', "'", " _\n", " ", "=",
     ".", ",", "Range(", '"B1"', "Cells(0, 0)", "Cells(9999999, 9999)", "[", "]", ".GoalSeek ", "Set c", " Then ",
     "#If ", "Я"]
)  # fmt: skip


@given(st.lists(PIECES, max_size=30).map("".join))
def test_any_source_is_read_and_keeps_its_procedures_when_watched(body):
    source = f"Function Entry(x)\n{body}\nEnd Function\n"
    assert Macros([source]).named("entry")
    assert Macros([witnessed(source, {"ENTRY"})]).named(WITNESS)

"""From a workbook as people lay it out to a manifest and a verdict."""

from pathlib import Path

import pytest
import yaml
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from conformance.adapters.candidates import Connection, Looking
from conformance.adapters.workbook import discover
from conformance.errors import OilcertError
from examples.workbook import make_workbook
from tests.adapters.workbook.books import (
    K0,
    RIGHT,
    SHEET,
    WRONG_K0,
    ask,
    factor,
    form,
    manifest,
    saved,
    steps,
    with_macros,
)
from tests.support import oilcert

LABELS = {"A1": "Плотность, кг/м³", "A2": "Температура, °С", "A3": "Давление, МПа", "C1": None}
EMPTY = (None, None, None)


def found(book, **looking):
    book.save("draft.xlsx")
    return discover(Path("draft.xlsx"), Looking(**looking))


def stated(candidate):
    """Each cell with its label and unit, the result last."""
    slots = [(slot.key, slot.name, slot.unit) for slot in candidate.inputs]
    slots.append((candidate.key, candidate.name, candidate.outputs[0].unit))
    return [(key.partition("!")[2], name, unit) for key, name, unit in slots]


def test_labels_to_the_left_with_symbols_and_units():
    book = form(
        EMPTY, A1="Расчёт плотности при 15 °С", A2="Плотность", B2="ρ", C2="г/см³", D2=0.85, A3="Температура", D3=20,
        E3="°F", F3="Давление", G3=1, H3="(бар)", A4="K0", D4=613.97, A6="Плотность при 15 °С", D6="=D2+D3+G3+D4",
    )  # fmt: skip
    book.active.merge_cells("A6:C6")
    (candidate,) = found(book).candidates
    assert stated(candidate) == [
        ("D2", "Плотность ρ", "г/см³"), ("D3", "Температура", "°F"), ("G3", "Давление", "бар"), ("D4", "K0", ""),
        ("D6", "Плотность при 15 °С", ""),
    ]  # fmt: skip


def test_headings_above_on_several_rows_and_one_row_of_a_table():
    book = form(
        EMPTY, A1="Резервуар", B1="Плотность", B2="измеренная", C2="при 20 °С", D1="Температура", B3="кг/м3",
        C3="кг/м3", D3="°C", A4="РВС-1", B4=850, C4="=B4+D4", D4=20, A5="РВС-2", B5=851, C5="=B5+D5", D5=21,
    )  # fmt: skip
    book.active.merge_cells("B1:C1")
    book.active.merge_cells("D1:D2")
    findings = found(book)
    assert [stated(candidate) for candidate in findings.candidates] == [
        [("B4", "Плотность измеренная", "кг/м3"), ("D4", "Температура", "°C"), ("C4", "Плотность при 20 °С", "кг/м3")]
    ]
    assert "a copy of the formulas" in findings.left_out[0].why.en


def test_a_row_with_a_formula_of_its_own_is_offered_however_far_down():
    cells = {f"C{row}": f"=A{row}+B{row}" for row in range(2, 60)} | {"C55": "=A55-B55", "C60": "=SUM(C2:C59)"}
    book = form(EMPTY, A1="Плотность", B1="Температура", C1="Плотность при 15 °С", A2=850, B2=20, **cells)
    first, other = map(stated, found(book).candidates)
    assert (first[-1][0], other) == ("C2", [(f"{cell[0]}55", *rest) for cell, *rest in first])


def test_the_label_of_a_row_serves_each_place():
    book = form(EMPTY, B1="БИК", C1="ИЛ", A2="Температура", B2=20, C2=25, A3="Плотность", B3=850, C3="=B3+B2-C2")
    names = [name for _, name, _ in stated(found(book).candidates[0])]
    assert names == ["Температура БИК", "Температура ИЛ", "Плотность БИК", "Плотность ИЛ"]


def entry_of(findings):
    (candidate,) = findings.candidates
    inputs = {f"{SHEET}!B{row}": name for row, name in enumerate(("rho", "t", "p"), 1)}
    assert [slot.key for slot in candidate.inputs][:3] == list(inputs)
    return findings.entry(Connection(candidate=candidate, op="density_to_15", result=candidate.key, inputs=inputs))


def test_a_days_atmosphere_and_an_instruments_correction_are_made_neutral():
    cells = {"A4": "Атмосферное давление, кПа", "B4": 97.5, "A5": "Поправка плотномера", "B5": 0.3}
    cells |= {"A6": "Максимальное давление", "B6": 10, "A7": "Плотность при 15 °С", "B7": "=B1+B2+B3+B4+B5+B6"}
    findings = found(form(**cells, **LABELS))
    assert entry_of(findings)["constants"] == {"B4": 101.325, "B5": 0}
    assert [name for _, name, _ in stated(findings.candidates[0]) if "давление" in name] == []


def test_parallel_determinations_are_one_input():
    cells = LABELS | {"C1": 850.3, "C2": 41, "A5": "Плотность при 15 °С", "B5": "=AVERAGE(B1:C1)+B2+C2+B3"}
    assert entry_of(found(form(**cells)))["inputs"] == {"rho": "B1;C1", "t": "B2;C2", "p": "B3"}


@pytest.mark.slow
def test_a_second_determination_is_typed_too_or_stops_the_run(office):
    cells = LABELS | {"C1": 850.3, "D1": "=F12+(C1-B1)/2"}
    path = saved(office, form(**cells, **steps()))
    with pytest.raises(OilcertError, match="C1 holds a second determination"):
        ask(manifest(path))
    block, _ = ask(manifest(path, {"inputs": {"rho": "B1;C1", "t": "B2", "p": "B3"}}))
    assert block.values == pytest.approx(RIGHT, abs=1e-4)


def test_a_number_pasted_over_a_result_is_listed():
    book = form(A5="Плотность при 15 °С", B5="=B1+B2+B3", A6="Плотность при 20 °С", B6=854.9, **LABELS)
    assert [item.what for item in found(book).left_out] == [f"{SHEET}!B6 Плотность при 20 °С"]


def test_names_stand_for_labels():
    book = form(D1="=B1+B2")
    for name, cell in (("Density", "$B$1"), ("Temp_C", "$B$2"), ("rho_15", "$D$1")):
        book.defined_names[name] = DefinedName(name, attr_text=f"{SHEET}!{cell}")
    assert stated(found(book).candidates[0]) == [("B1", "Density", ""), ("B2", "Temp_C", ""), ("D1", "rho_15", "")]


@pytest.mark.parametrize(
    ("listed", "formula"),
    [
        ('"нефть,мазут"', "LEN(B4)"),
        ("$H$1:$H$2", "LEN(B4)"),
        (None, 'IF(B4="мазут",1,2)'),
        (None, "VLOOKUP(B4,H1:I2,2,0)"),
    ],
)
def test_the_choices_of_a_switch(listed, formula):
    book = form(A4="Продукт", B4="нефть", H1="нефть", H2="мазут", D1=f"=B1*{formula}", **LABELS)
    if listed:
        book.active.add_data_validation(DataValidation(type="list", formula1=listed, sqref="B4"))
    switch = found(book).candidates[0].inputs[1]
    assert (switch.name, [choice.value for choice in switch.choices]) == ("Продукт", ["нефть", "мазут"])


def test_a_table_of_numbers_with_sums_calculates_nothing():
    assert found(form(A4="Средняя плотность", B4="=AVERAGE(B1:B3)", C1="=B1/1000")) is None


def test_the_shown_result_is_offered_and_not_a_better_approximation():
    book = make_workbook.build()
    book.active["B7"] = "=B12"
    densities = [item.key for item in found(book).candidates if "kg/m³" in item.name]
    assert densities == ["Density!B7", "Density!B8"]


def test_a_factor_inside_a_reduction_is_not_offered_as_one_of_the_observed_density():
    cells = {"A5": "Плотность при 15 °С", "B5": "=F12", "A6": "CTL", "B6": "=B1/F12"}
    findings = found(form(**cells, **LABELS, **steps()))
    assert [candidate.key for candidate in findings.candidates] == [f"{SHEET}!B5"]
    assert "observed density" in findings.left_out[0].why.en


@pytest.mark.parametrize(("formula", "p"), [("=B1+B2", 2), ("=B1+B2", None), ("=B1*EXP(0.004)", 2)])
def test_an_input_that_the_result_ignores_is_still_offered(formula, p):
    (candidate,) = found(form((850, 40, p), A5="Плотность при 15 °С", B5=formula, **LABELS)).candidates
    assert [cell for cell, *_ in stated(candidate)] == ["B1", "B2", "B3", "B5"]


def test_a_result_that_a_macro_fills():
    form(A5="Плотность при 15 °С", **LABELS).save("draft.xlsx")
    path = with_macros("draft.xlsx", Module1='Sub Run1()\nRange("B5") = [B1] + Cells(2, 2) + Range("B3")\nEnd Sub\n')
    (candidate,) = discover(path, Looking()).candidates
    assert ([cell for cell, *_ in stated(candidate)], candidate.detail.macro) == (["B1", "B2", "B3", "B5"], "Run1")


@pytest.mark.slow
@pytest.mark.parametrize(("k0", "status"), [(K0, 0), (WRONG_K0, 1)])
def test_from_the_file_to_a_verdict(office, k0, status):
    path = saved(office, form(A5="Плотность при 15 °С", B5="=F12", **LABELS, **steps(k0)))
    assert "init --from" in oilcert("run", path).stderr
    assert oilcert("init", "--from", path).exit_code == 0
    (written,) = Path().glob("*.yaml")
    assert oilcert("run", written, "--level", "quick", "--standard", "gost-8.602").exit_code == status


@pytest.mark.slow
def test_a_goal_seek_is_found(office):
    cells = {"A5": "Плотность при 15 °С", "B5": RIGHT[0], "A6": "Невязка", "B6": f"=B5*{factor('B5')}-B1"}
    assert oilcert("init", "--from", saved(office, form(**cells, **LABELS))).exit_code == 0
    (written,) = Path().glob("*.yaml")
    entry = yaml.safe_load(written.read_text(encoding="utf-8"))["operations"]["density_to_15"]
    assert (entry["result"], entry["goal_seek"]) == ("B5", {"set": "B6", "to": 0, "by_changing": "B5"})


@pytest.mark.slow
@pytest.mark.parametrize("k0", ['IF(B4="нефть",613.97226,346.4228)', 'SUMIF(B4,"нефть",H1)+SUMIF(B4,"масло",H2)'])
def test_a_switch_is_set_for_each_standard(office, k0):
    path = saved(office, form(B4="масло", H1=613.97226, H2=346.4228, H3=f"={k0}", D1="=F12", **steps("H3")))
    entry = {"inputs": {"rho": "B1", "t": "B2", "p": "B3", "product": "B4"}}
    constants = {"gost-8.602": {"product": "нефть"}, "gost-8.610": {"product": "масло"}}
    block, description = ask(manifest(path, entry, standards=list(constants), constants=constants))
    assert block.values == pytest.approx(RIGHT, abs=1e-5)
    assert f'For gost-8.610/density_to_15, {SHEET}!B4 was set to "масло".' in [note.en for note in description.notes]


@pytest.mark.slow
def test_numbers_kept_as_text_with_a_decimal_comma(office):
    form(H1="613,97226", D1='=TEXT(F12,"0,0000")', **steps("H1")).save("draft.xlsx")
    assert ask(manifest("draft.xlsx"))[0].values == pytest.approx(RIGHT, abs=1e-4)

"""The embedded engine alone, on workbooks that LibreOffice calculated and saved."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from conformance.adapters.workbook import source
from conformance.data.answers import Status
from conformance.errors import OilcertError
from examples.workbook import make_workbook
from tests import oracle
from tests.adapters.workbook import books
from tests.adapters.workbook.books import CASES, SHEET, cannot_be_tested, edited, form, manifest
from tests.support import EXAMPLES, SAMPLES, oilcert

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_office")]

DATA = "Bob's data"
GROWTH = "613.97226/{0}^2*(B2-15)"
STEP = f"B1*(1-0.001*EXP(-1.6208+0.00021592*B2+(870960+4209.2*B2)/{{0}}^2)*B3)*EXP({GROWTH}*(1+0.8*{GROWTH}))"

# Each is recalculated for every case, here and by LibreOffice.
FORMULAS = [
    "FLOOR(B2,0.2)", "CEILING(B3*7,0.3)", "_xlfn.FLOOR.MATH(-B2,0.2)", "_xlfn.CEILING.MATH(B2)", "INT(B2*100)",
    "IF(B3=0.1+0.2,1,2)", "IF(B3*3>=0.9,1,2)", "ROUND(B1,1)", "ROUNDUP(B2*5,0)/5", "MROUND(B2,0.25)", "MOD(B1,5)",
    "-B3^2+2^-B3-(B1-(B2-B3))/(B2/(1+B3))", "B1*5%", "+".join(["B3"] * 200), "k_0*doubled+local", "SUM(B:B)",
    "VLOOKUP(B1,grid,2)", "VLOOKUP(B1,Bands[],2,TRUE)", "SUMPRODUCT((Bands[from]<=B1)*Bands[value])",
    "INDEX('Bob''s data'!B2:B4,MATCH(B1,'Bob''s data'!A2:A4),)", "SUM(B1:INDEX(B1:B3,2))",
    "OFFSET('Bob''s data'!D1,IF(B1>820,1,0),0)", "INDIRECT(\"B\"&IF(B1>820,1,2))+0*B1", "IFERROR(B1/B3,-1)",
    'IF(ISNUMBER(B1),VALUE(TEXT(B2,"0.000")),"")', "H2+SUM(H1:H3)", "B1+YEAR(G1)+Z99+PI()",
    "LOOKUP(B1,{700,800},{1,2})", "IF(B1<0,G2,B1)", "IF(G3,B1,0)", "IFERROR(VLOOKUP(B1,grid,2,0),SUMSQ(B2))",
]  # fmt: skip

# Each works for the saved inputs.
REFUSED = {
    "IF(B2>90,MYMACRO(B1),B1)": "the function MYMACRO",
    "IFERROR(MYMACRO(B1),B1)": "the function MYMACRO",
    "IFERROR(nowhere,B1)": "the name nowhere",
    "B1+0*RAND()": "the function RAND",
    "B1+0*SUM(B1:B2 B2:B3)": "an intersection",
    f"B1+0*SUM('{SHEET}:Last'!A1)": "several worksheets",
    "B1+0*beside": "a relative reference",
}
REFUSED_MID_RUN = {
    'IF(B2>90,CONVERT(B1,"atm","Pa"),B1)': "cannot be evaluated here",
    'IFERROR(IF(B2>90,INDIRECT("R1C2",FALSE),B1),0)': "cannot be evaluated here",
    'IF(B2>90,B1*"1,5",B1)': "gives #VALUE!",
    "IF(B2>90,_xlfn.FLOOR.MATH(B1,1,1),B1)": "cannot be evaluated here",
    "IF(B2>90,B1*G4,B1)": "gives #VALUE!",
    "OFFSET('Bob''s data'!D1,IF(B2>90,2,0),0)": "cannot be evaluated here",
    "B1+IF(B2=40,0,MOD(B2,0.2))": "binary noise decides MOD",
}
FAILING = {"B1/B3": "#DIV/0!", 'IF(B3=0,"no pressure",B1)': "'no pressure'", "IF(B3=0,NA(),B1)": "#N/A"}
ALL = [*FORMULAS, *REFUSED, *REFUSED_MID_RUN, *FAILING]


def many_formulas(case):
    book = form(case)
    sheet = book.active
    data = book.create_sheet(DATA)
    book.create_sheet("Last")
    for row in (
        ["from", "value", None, f"={SHEET}!B1*2"],
        [700, 1.5, None, f"={SHEET}!B2*3"],
        [800, 2.5, None, "=MYMACRO()"],
        [900, 4],
    ):
        data.append(row)
    data.add_table(Table(displayName="Bands", ref="A1:B4"))
    names = {"k_0": "613.97", "doubled": f"{SHEET}!$B$2+{SHEET}!$B$2", "grid": "'Bob''s data'!$A$2:$B$4"}
    for name, meaning in (names | {"beside": f"{SHEET}!A1", "Плотность": f"{SHEET}!$B$1"}).items():
        book.defined_names[name] = DefinedName(name, attr_text=meaning)
    sheet.defined_names["local"] = DefinedName("local", attr_text=f"{SHEET}!$B$3")
    sheet["G1"], sheet["G2"], sheet["G3"], sheet["G4"] = 45000, "=1/0", True, "0,5"
    sheet["G1"].number_format = "yyyy-mm-dd"
    sheet["H1"] = ArrayFormula("H1:H3", "=B1:B3*2")
    for row, formula in enumerate(ALL, 1):
        sheet.cell(row, 4, "=" + formula)
        # Every input must reach a result.
        sheet.cell(row, 5, f"=IF(B1+B2+B3<0,0,D{row})")
    return book


def circular(case):
    book = form(case)
    sheet = book.active
    sheet["C1"], sheet["D1"] = "=IF(ISNUMBER(D1),IF(D1>0,D1,B1),B1)", "=" + STEP.format("C1")
    book.calculation.iterate, book.calculation.iterateCount, book.calculation.iterateDelta = True, 100, 1e-6
    return book


@pytest.fixture(scope="module")
def saved(tmp_path_factory, libreoffice):
    folder = tmp_path_factory.mktemp("saved")
    for place, case in enumerate(CASES):
        books.saved(libreoffice, many_formulas(case), folder / f"many{place}.xlsx")
        books.saved(libreoffice, circular(case), folder / f"circular{place}.xlsx")
    wrong = make_workbook.build()
    wrong.active["B7"] = "=B12"
    books.saved(libreoffice, wrong, folder / "one-step.xlsx")
    return folder


def cell_of(formula):
    return {"result": f"E{ALL.index(formula) + 1}"}


def ask(*arguments):
    return books.ask(*arguments)[0]


@cache
def saved_sheet(path):
    return openpyxl.load_workbook(path, data_only=True)[SHEET]


def by_libreoffice(folder, name, cell):
    return [saved_sheet(folder / f"{name}{place}.xlsx")[cell].value for place in range(len(CASES))]


def test_the_example_conforms_and_is_not_changed():
    shutil.copytree(EXAMPLES / "workbook", "example")
    assert oilcert("run", "example/manifest.yaml", "--level", "quick", "--out", "out").exit_code == 0
    assert Path("example/density.xlsx").read_bytes() == (EXAMPLES / "workbook/density.xlsx").read_bytes()
    written = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert max(check["max_error"] for check in written["checks"]) < 1e-4


def test_the_example_is_what_its_script_makes():
    def contents(book):
        return [[cell.value for cell in row] for row in book.active.iter_rows()]

    assert contents(openpyxl.load_workbook(EXAMPLES / "workbook/density.xlsx")) == contents(make_workbook.build())


def test_the_stored_format_opens():
    transcript = []
    block = ask(str(SAMPLES / "manifest-1-workbook.yaml"), [(850, 15, 0)], transcript)
    assert block.values.tolist() == [850]
    assert transcript == ["→ Density!B5 = 0.0, Density!B3 = 850.0, Density!B4 = 15.0", "← Density!B7 = 850.0"]


def test_a_workbook_that_stops_after_one_approximation_fails(saved):
    entry = {"inputs": {"rho": "B3", "t": "B4", "p": "B5"}, "result": "B7"}
    name = manifest(saved / "one-step.xlsx", entry, worksheet=None, units={"p": "bar"})
    assert oilcert("run", name, "--level", "quick").exit_code == 1


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula[:30])
def test_recalculation_agrees_with_libreoffice(saved, formula):
    entry = cell_of(formula)
    block = ask(manifest(saved / "many0.xlsx", entry))
    assert block.values == pytest.approx(by_libreoffice(saved, "many", entry["result"]), rel=1e-12)


def test_circular_iteration_agrees_with_libreoffice_and_conforms(saved):
    name = manifest(saved / "circular0.xlsx")
    values = ask(name).values
    assert values == pytest.approx(by_libreoffice(saved, "circular", "D1"), abs=1e-3)
    assert values == pytest.approx([oracle.density_to_15(*case) for case in CASES], abs=1e-5)
    outcome = oilcert("run", name, "--level", "quick")
    assert outcome.exit_code == 0
    assert "at most 100 times" in " ".join(outcome.output.split())


def test_an_iteration_starts_from_the_saved_values_and_outlives_an_error(saved):
    unguarded = edited(saved / "circular0.xlsx", (r"IF\(ISNUMBER[^<]*", "D1"))
    block = ask(manifest(unguarded), [CASES[1], (0, 20, 0), CASES[2]])
    assert block.status[1] == Status.ERROR
    assert block.values[::2] == pytest.approx([oracle.density_to_15(*case) for case in CASES[1:3]], abs=1e-5)


@pytest.mark.parametrize(("formula", "reason"), REFUSED.items())
def test_what_cannot_be_evaluated_is_refused_before_the_run(saved, formula, reason):
    outcome = oilcert("run", manifest(saved / "many0.xlsx", cell_of(formula)))
    assert outcome.exit_code == 2
    assert re.search(f"cannot be tested this way: .*{reason}.*oilcert sheet", outcome.stderr, re.IGNORECASE)


@pytest.mark.parametrize(("formula", "reason"), REFUSED_MID_RUN.items())
def test_a_doubt_met_mid_run_is_no_answer(saved, formula, reason):
    with cannot_be_tested(reason):
        ask(manifest(saved / "many0.xlsx", cell_of(formula)))


def test_a_doubt_met_mid_run_is_no_failure(saved):
    doubtful = edited(saved / "circular0.xlsx", (r"IF\(D1&gt;0,D1,B1\)", 'IF(B2>90,CONVERT(D1,"atm","Pa"),D1)'))
    outcome = oilcert("run", manifest(doubtful), "--level", "quick")
    assert outcome.exit_code == 2
    assert outcome.stdout.startswith("INCONCLUSIVE")
    assert "oilcert sheet" in " ".join(outcome.stdout.split())


@pytest.mark.parametrize(("formula", "shown"), FAILING.items())
def test_the_workbooks_own_error_fails_the_case(saved, formula, shown):
    block = ask(manifest(saved / "many0.xlsx", cell_of(formula)))
    assert block.status.tolist() == [Status.ANSWERED] * 3 + [Status.ERROR]
    assert block.messages[3].text.en.endswith(f"shows {shown}")
    assert (block.messages[3].code, block.messages[3].values["value"]) == ("cell_shows", shown)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ((r"<v>850</v>", "<v>851</v>"), "but the file holds"),
        ((r"</f><v>[^<]*</v>", "</f>"), "holds no number"),
        ((r"IF\(D1&gt;0", "IF([1]Other!A1&gt;0"), "a link to another file"),
        ((r"IF\(D1&gt;0", "IF((D1&gt;0"), "a formula that cannot be read"),
        ((r"IF\(D1&gt;0", "IF(LAMBDA(x,x)(D1)&gt;0"), "a function of its own making"),
        ((r"<f [^>]*>IF\(ISNUMBER[^<]*</f>", '<f t="dataTable" ref="C1" r1="B1"/>'), "DATA.TABLE"),
        (('iterate="true"', 'iterate="false"'), "switched off"),
        (('iterate="true"', 'fullPrecision="0"'), "precision as displayed"),
        (('iterateCount="100"', 'iterateCount="2"'), "do not converge within the workbook's 2 iterations"),
    ],
)
def test_a_file_whose_recalculation_cannot_be_trusted(saved, change, reason):
    with cannot_be_tested(reason):
        ask(manifest(edited(saved / "circular0.xlsx", change)))


def test_formulas_that_excel_stores_once_for_many_cells():
    shared = [
        (r"<f [^>]*>613.97226/B11\^2</f>", '<f t="shared" ref="C11:C21" si="0">613.97226/B11^2</f>'),
        (r"<f aca[^>]*>613.97226/B\d+\^2</f>", '<f t="shared" si="0"/>'),
    ]
    entry = {"inputs": {"rho": "B3", "t": "B4", "p": "B5"}, "result": "B7"}
    name = manifest(edited(EXAMPLES / "workbook/density.xlsx", *shared), entry, worksheet=None, units={"p": "bar"})
    assert ask(name).values == pytest.approx([oracle.density_to_15(*case) for case in CASES], abs=1e-4)


def test_a_name_that_refers_to_itself(saved):
    with cannot_be_tested("nested too deeply"):
        ask(manifest(edited(saved / "many0.xlsx", (">613.97<", ">k_0+1<")), cell_of("k_0*doubled+local")))


def test_cells_as_people_write_them(saved):
    entry = {"inputs": {"RHO": "плотность", "t": "='расчёт'!$b$2", "p": "В3"}, "result": f"{SHEET}!E12"}
    assert ask(manifest(saved / "many0.xlsx", entry)).values == pytest.approx(by_libreoffice(saved, "many", "D12"))


@pytest.mark.parametrize(
    ("entry", "changes", "message"),
    [
        ({"inputs": {"rho": "D2", "t": "B2", "p": "B3"}}, {}, "D2 holds a formula"),
        ({"inputs": {"rho": "H2", "t": "B2", "p": "B3"}}, {}, "H2 holds a formula"),
        ({"inputs": {"rho": "B2", "t": "B2", "p": "B3"}}, {}, "given for two values"),
        ({"inputs": {"rho": "Плотнось", "t": "B2", "p": "B3"}}, {}, 'Did you mean "плотность"'),
        ({"inputs": {"rho": "grid", "t": "B2", "p": "B3"}}, {}, "not for one cell"),
        ({"inputs": {"rho": "B0", "t": "B2", "p": "B3"}}, {}, "neither one cell"),
        ({"inputs": {"rho": "B1", "t": "B2"}}, {}, 'the input "p"'),
        ({"result": "G1"}, {}, "G1 holds no formula"),
        ({"result": "G2"}, {}, "depends on none of the input cells"),
        ({}, {"worksheet": "Расчет"}, f'Did you mean "{SHEET}"'),
        ({}, {"worksheet": None}, "say which worksheet"),
        ({}, {"file": "absent.xlsx"}, "there is no file"),
    ],
)
def test_a_wrong_manifest(saved, entry, changes, message):
    with pytest.raises(OilcertError, match=rf"book\.yaml, line \d+: .*{re.escape(message)}"):
        ask(manifest(saved / "many0.xlsx", entry, **changes))


def test_files_that_are_no_workbook_or_too_large(saved, monkeypatch):
    Path("old.xls").write_bytes(b"\xd0\xcf\x11\xe0")
    with pytest.raises(OilcertError, match=r"save a copy as \.xlsx"):
        ask(manifest("old.xls"))
    with pytest.raises(OilcertError, match="cannot be read as a workbook"):
        ask(manifest(edited(saved / "many0.xlsx", ("</sheetData>", "</broken>"))))
    with pytest.raises(OilcertError, match="more than the limit of 5,000,000 cells"):
        ask(manifest(edited(saved / "many0.xlsx", ('ref="H1:H3"', 'ref="H1:XFD1048576"'))))
    monkeypatch.setattr(source, "MAX_EXPANDED_BYTES", 1000)
    with pytest.raises(OilcertError, match="expands past the limit"):
        ask(manifest(saved / "many0.xlsx"))

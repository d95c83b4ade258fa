"""The embedded engine against LibreOffice, on generated formulas. OILCERT_FORMULAS=20000 makes a long search."""

import os
from contextlib import closing
from pathlib import Path

import pytest

from conformance.adapters.workbook import tested
from conformance.adapters.workbook.book import Place
from conformance.adapters.workbook.calc import Calc, as_value
from conformance.adapters.workbook.engine import Limits, agree
from conformance.adapters.workbook.macro_use import MacroUse
from conformance.adapters.workbook.model import Model
from conformance.adapters.workbook.source import Source
from conformance.adapters.workbook.trace import Trace
from conformance.adapters.workbook.wiring import Wiring
from tests.adapters.workbook import generated
from tests.adapters.workbook.books import saved

COUNT = int(os.environ.get("OILCERT_FORMULAS", "200"))
CELLS = [Place(generated.SHEET, row, 2) for row in (1, 2, 3)]
TYPED = dict.fromkeys(CELLS, 0.0)


def opened(formulas):
    generated.workbook(formulas).save("generated.xlsx")
    return closing(Source(Path("generated.xlsx"))), [Place(generated.SHEET, row + 1, 5) for row in range(len(formulas))]


@pytest.mark.slow
def test_the_engines_agree_on_every_tested_construct(office):
    maker, cases = generated.Formulas(seed=13), generated.cases(seed=13, count=6)
    formulas = [maker.value() for _ in range(COUNT)]
    assert maker.used == {*tested.FUNCTIONS, *tested.LOOKUPS, *tested.ARITHMETIC, *tested.EQUALITIES, *tested.ORDERS}
    opening, places = opened(formulas)
    with opening as source:
        traces = [Trace(source.book, place) for place in places]
        calc = Calc(source, Wiring({}, places[0]), traces[0], MacroUse())
        theirs = [[as_value(item) for item in case["values"]] for case in calc.calculate(CELLS, cases, places)]
        differences, numbers, trusted = [], 0, 0
        for column, (formula, trace) in enumerate(zip(formulas, traces, strict=True)):
            if tested.untested(source.book, trace, TYPED):
                continue
            trusted += 1
            answers = Model(source.book, trace).answers(CELLS, cases, Limits())
            for case, ours, row in zip(cases, answers, theirs, strict=True):
                numbers += isinstance(ours, float)
                if not agree(ours, row[column]):
                    differences.append((len(formula), formula, case, ours, row[column]))
                    break
    assert not differences, "\n".join(map(str, [len(differences), *sorted(differences)[:40]]))
    assert trusted > 0.8 * COUNT
    assert numbers > 0.6 * trusted * len(cases)


@pytest.mark.slow
def test_the_engines_settle_on_the_same_value_of_a_circle(office):
    maker = generated.Formulas(seed=13)
    for number, case in enumerate(generated.cases(seed=13, count=1)):
        book = generated.workbook(maker.circle())
        book.calculation.iterate, book.calculation.iterateDelta = True, tested.LARGEST_CHANGE
        paths = []
        for name, inputs in (("start", (850, 20, 1)), ("end", case)):
            for address, value in zip(generated.INPUTS, inputs, strict=True):
                book.active[address] = value
            paths.append(saved(office, book, f"{name}{number}.xlsx"))
        with closing(Source(paths[0])) as start, closing(Source(paths[1])) as end:
            trace = Trace(start.book, Place(generated.SHEET, 2, 5))
            assert trace.is_iterated
            assert not tested.untested(start.book, trace, TYPED)
            (ours,) = Model(start.book, trace).answers(CELLS, [case], Limits())
            assert ours == pytest.approx(end.book.cell(trace.root).saved, abs=tested.LARGEST_CHANGE)


UNTESTED = {
    "SUMIFS(T!B1:B40,T!A1:A40,B3)": "the function SUMIFS in S!E1",
    "MOD(B2,0.2)": "the function MOD",
    'IF(B2&""="15",1,2)': "a number kept as text",
    'IF(C2&"a"=C2,B1,2)': "this use of &",
    "SUM(ABS(B1:B3))": "a range in place of a value",
    "B1*grid": "a range in place of a value",
    "VLOOKUP(B1,T!C1:C40,1)": "this use of VLOOKUP",
    "MATCH(B1,B1:B3,1)": "this use of MATCH",
    "MATCH(B3,T!A1:A40,-1)": "this use of MATCH",
    "INDEX(T!B1:B40,B3)": "this use of INDEX",
    "ROUND(B1,B3)": "this use of ROUND",
    "IF(B3,1,2)": "this use of IF",
    "IF(B3>1,1)": "this use of IF",
    "IF(C7=1,1,B1)": "TRUE or FALSE in place of a number",
    "SUM(C6:C9)": "this use of SUM",
    'IF(C2>"a",1,B1)': "this use of >",
    'B1*"1,5"': "a number kept as text",
    "B1+SUM({1,2})": "this use of {1",
}


def test_whatever_is_not_generated_is_not_trusted():
    opening, places = opened(UNTESTED)
    with opening as source:
        for place, expected in zip(places, UNTESTED.values(), strict=True):
            assert expected in str(tested.untested(source.book, Trace(source.book, place), TYPED))

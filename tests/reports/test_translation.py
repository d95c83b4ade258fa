"""Nothing is left untranslated in a Russian report."""

import csv
import re
from pathlib import Path

import pytest
from msgspec.structs import replace

from conformance import check
from conformance.reports.terminal import summary
from conformance.standards import OPERATIONS, find_operation
from tests.calculators import example, python_file
from tests.language import english_words
from tests.reports.support import RUNS, report_text, results_of, said
from tests.support import oilcert


@pytest.mark.slow
def test_our_words_about_a_failed_case_are_translated():
    bodies = {
        "density_at(rho15, t, p): os.write(2, b'oops'); os._exit(7)": (
            "процесс завершился с кодом 7; конец потока ошибок: oops"
        ),
        "density_to_15(rho, t, p): time.sleep(60)": "нет ответа за 0,2 с",
        "density_to_20(rho, t, p): return float('inf')": "получено inf, а не конечное число",
        "expansion(rho15, t): return None": "получено None, а не число",
        "compressibility(rho15, t): return '850,1'": "получен текст с запятой '850,1'",
    }
    results = check(python_file("\n".join(f"def {body}" for body in bodies)), level="quick", timeout=0.2)
    for each, words in zip(results.checks, bodies.values(), strict=True):
        alone = replace(results, checks=[each])
        for text in (said(alone, "ru"), summary(alone, "ru")):
            assert words in " ".join(text.split())


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda row: [row], "ячейка пуста"),
        (lambda row: [], "В бланке нет строки"),
        (lambda row: [row | {"value": "error"}], "программа выдала ошибку"),
        (lambda row: [row | {"rho20": "801.234", "value": "1"}], "или шифр, поэтому результат не учтён"),
        (lambda row: [row | {"value": "1"}, row | {"value": "2"}], "одну и ту же точку с разными результатами"),
    ],
)
def test_our_words_about_a_row_are_translated(spoil, words):
    oilcert("sheet", "--standard", "gost-8.599", "--op", "api_gravity", "--out", "sheet.csv")
    with Path("sheet.csv").open(encoding="utf-8-sig", newline="") as file:
        first, *rows = csv.DictReader(file)
    with Path("sheet.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(first))
        writer.writeheader()
        writer.writerows([*spoil(first), *(row | {"value": example.api_gravity(float(row["rho20"]))} for row in rows)])
    message = check("sheet.csv").checks[0].worst_cases[0].words
    assert words in message.ru


@pytest.mark.parametrize("run", RUNS)
def test_a_russian_report_has_no_english_and_no_decimal_point(run):
    results = results_of(run)
    results.suite = type(results.suite)("1", "0" * 64, 1, "")
    for each in results.checks:
        for case in filter(None, [each.worst, each.reduced, *each.worst_cases]):
            case.message = case.message_ru = case.message and "сообщение"
    for text in (report_text(results, "html", "ru"), report_text(results, "md", "ru"), summary(results, "ru")):
        # What is to be typed stands in a listing of the annex, or in the line that the diagnosis gives.
        text = re.sub(
            r"--(level|errata) \w+|КЛЮЧ\.pub|STANDARDS = .*?\]|(r|api)-\d[\w./-]+|\d+\.\d+(\.\d+)?-\d{4}",
            "",
            text.replace("\\", ""),
        )
        assert english_words(text) <= {
            item.symbol for operation in OPERATIONS for item in (operation, *operation.inputs)
        }
        # Commands, clauses, dates and the standards' numbers keep their points.
        prose = re.sub(
            r"oilcert (calc .*?--explain|\S+)|(gost|iso)-[\w./-]+|(?<=формулам ГОСТ )8\.\d{3}"
            r"|8\.\d{3}-\d{4}|\d\d\.\d\d\.\d{4}",
            "",
            text,
        )
        for clause in sorted(
            {find_operation(c.standard, c.op).clause.ru for c in results.checks}, key=len, reverse=True
        ):
            prose = prose.replace(clause, "")
        assert re.findall(r"\S*\d\.\d\S*", prose.replace("11.2.1.4M", "")) == []

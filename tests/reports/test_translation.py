"""Nothing is left untranslated, in the source or in a Russian report."""

import ast
import csv
import re
from pathlib import Path
from string import Formatter

import pytest

from conformance import check
from conformance.operations import OPERATIONS
from conformance.reports.messages import translated
from conformance.reports.terminal import summary
from tests.calculators import example, python_file
from tests.reports.support import RUNS, report_text, results_of
from tests.support import ROOT, oilcert

IDENTIFIERS = {name for operation in OPERATIONS for name in (operation.name, *operation.input_names)}
NAMES = {"Python", "Modbus", "Excel", "exp", "psi"}
# What is typed, and so is the same in every language: commands, flags, file names, ids; and names in capitals.
TYPED = re.compile(
    r"oilcert( (calc|errata|verify))?|--[a-z-]+( (fresh|accept|ru))?|(gost|iso)-[\w./-]+|\w+\.(json|pem|csv|py)"
    r"|\((quick|standard|exhaustive)\)|«resolution»|[A-Z]\w*"
)
ENGLISH_IN_RUSSIAN = re.compile(r"\b(the|and|of|is|are|was|not|with|for|from|than)\b")
CYRILLIC = re.compile("[а-яё]", re.IGNORECASE)


def english_words(text):
    untyped = TYPED.sub(lambda match: match[0] if re.fullmatch("[A-Z][a-z]+", match[0]) else " ", text)
    return set(re.findall(r"\b[A-Za-z][a-z_0-9]+\b", untyped)) - IDENTIFIERS - NAMES


def literal(node):
    """The string that a node spells, with any field of an f-string left out; None if it is computed."""
    if isinstance(node, ast.JoinedStr):
        return " ".join(part.value for part in node.values if isinstance(part, ast.Constant))
    return node.value if isinstance(node, ast.Constant) else None


def without_fields(form):
    try:
        parts = list(Formatter().parse(form))
    except ValueError:
        return form, set()
    return " ".join(words for words, *_ in parts), {name for _, name, *_ in parts if name is not None}


def faults(source):
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        callee = ast.unparse(call.func)
        strings = [literal(argument) for argument in (*call.args, *(keyword.value for keyword in call.keywords))]
        if callee not in ("Text", "Text.verbatim") or None in strings:
            continue
        (en, en_fields), (ru, ru_fields) = without_fields(strings[0]), without_fields(strings[-1])
        if callee == "Text" and (len(strings) != 2 or bool(strings[0]) != bool(strings[1])):
            yield call.lineno, "a language is missing"
        elif en_fields != ru_fields:
            yield call.lineno, "the fields differ"
        elif (english_words(ru) and not CYRILLIC.search(ru)) or ENGLISH_IN_RUSSIAN.search(ru):
            yield call.lineno, "the Russian is not Russian"
        elif len(CYRILLIC.findall(en)) > len(re.findall("[A-Za-z]", en)):
            yield call.lineno, "the English is not English"


def test_every_text_in_the_source_is_in_both_languages():
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "conformance").rglob("*.py")}
    assert sum(source.count("Text(") for source in sources.values()) > 300
    assert [(str(path.relative_to(ROOT)), *fault) for path, source in sources.items() for fault in faults(source)] == []


@pytest.mark.parametrize(
    "source",
    [
        'Text("Limit")',
        'Text("Limit", "")',
        'Text("Limit", "Limit")',
        'Text(en="Limit {x}", ru="Предел {y}")',
        'Text("Limit of the error", "Предел of the error")',
        'Text("Предел", "Предел")',
        'Text.verbatim("{n} cases")',
    ],
)
def test_the_scan_notices(source):
    assert list(faults(source))


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (
            "os.write(2, b'oops'); os._exit(7)",
            "процесс завершился с кодом 7; конец потока ошибок: oops",
        ),
        ("time.sleep(60)", "нет ответа за 0,2 с"),
        ("return float('inf')", "получено inf, а не конечное число"),
        ("return None", "получено None, а не число"),
        ("return '850,1'", "получен текст с запятой '850,1'"),
    ],
)
def test_our_words_about_a_failed_case_are_translated(body, words):
    results = check(python_file(f"def density_at(rho15, t, p): {body}"), level="quick", timeout=0.2)
    for text in (report_text(results, "html", "ru"), summary(results, "ru")):
        assert words in " ".join(text.split())


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda row: [row], "ячейка пуста"),
        (lambda row: [], "В бланке нет строки"),
        (lambda row: [row | {"value": "error"}], "программа выдала ошибку"),
        (lambda row: [row | {"rho20": "801.234", "value": "1"}], "изменена, и результат не учтён"),
        (lambda row: [row | {"value": "1"}, row | {"value": "2"}], "одна точка с разными результатами"),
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
    message = check("sheet.csv").checks[0].worst_cases[0].message
    assert words in translated([message])[0].ru


@pytest.mark.parametrize("run", RUNS)
def test_a_russian_report_has_no_english_and_no_decimal_point(run):
    results = results_of(run)
    results.suite = type(results.suite)("1", "0" * 64, 1, "")
    for each in results.checks:
        for case in filter(None, [each.worst, each.reduced, *each.worst_cases]):
            case.message = case.message and "сообщение"
    for text in (report_text(results, "html", "ru"), report_text(results, "md", "ru"), summary(results, "ru")):
        assert english_words(text) == set()
        # Commands, clauses, dates and the standards' numbers keep their points.
        prose = re.sub(r"oilcert calc .*?--explain|(gost|iso)-[\w./-]+|8\.\d{3}-\d{4}|\d\d\.\d\d\.\d{4}", "", text)
        for clause in sorted({each.clause for each in results.checks}, key=len, reverse=True):
            prose = prose.replace(clause, "")
        assert re.findall(r"\S*\d\.\d\S*", prose.replace("11.2.1.4M", "")) == []

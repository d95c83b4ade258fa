"""Every message is born in both languages."""

import ast
import re
from itertools import pairwise
from string import Formatter

import pytest

from tests.language import CYRILLIC, ENGLISH_IN_RUSSIAN, english_words
from tests.support import ROOT

SOURCES = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "conformance").rglob("*.py"))
SENTENCE = re.compile(r"(?<![\w.-])[A-Za-z][a-z]*,? +[a-z]{2,},? +[a-z]+\b")
# Read by oilcert's maintainers or by programs, never by a user.
UNSHOWN_CALLS = ("Text", "re.", "_log.", "logging.", "AssertionError", "AttributeError", "NotImplementedError")
CODE = re.compile(r"/|\s*(from \w+ import|def )")
# What these write is for programs and programmers: the catalogue of faults, schemas, vectors and the docs' tables.
ENGLISH_ONLY = re.compile(
    r"conformance/(exports/(schemas|starters|vectors)|selftest/(\w+_faults|honest|specimen|grammar_table)|cli/ui)\.py"
)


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


def is_translated(words, following):
    """Tables of sentences give the two languages side by side, and make the Text elsewhere."""
    if not (isinstance(words, str) and isinstance(following, str)):
        return False
    return bool(CYRILLIC.search(following)) and without_fields(words)[1] == without_fields(following)[1]


def lone_english(node, only_raised=False):
    """Sentences that stand outside any Text."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or (isinstance(node, ast.Call) and ast.unparse(node.func).startswith(UNSHOWN_CALLS)):
        return
    if isinstance(words := literal(node), str):
        if not only_raised and SENTENCE.search(words) and not CODE.match(words):
            yield node.lineno, f"no Russian for: {words[:60]}"
        return
    for child, following in pairwise([*ast.iter_child_nodes(node), None]):
        if not is_translated(literal(child), literal(following)):
            yield from lone_english(child, only_raised and not isinstance(node, ast.Raise))


@pytest.mark.parametrize("name", SOURCES)
def test_every_message_is_in_both_languages(name):
    source = (ROOT / name).read_text(encoding="utf-8")
    assert [*faults(source), *lone_english(ast.parse(source), bool(ENGLISH_ONLY.match(name)))] == []


def test_the_scan_sees_the_source():
    assert sum((ROOT / name).read_text(encoding="utf-8").count("Text(") for name in SOURCES) > 300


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
        'raise OilcertError(f"There is no file {name}.")',
        'change("the {x} is left out", "пропущено")',
        'batch.fail(index, "the cell is empty")',
    ],
)
def test_the_scan_notices(source):
    assert [*faults(source), *lone_english(ast.parse(source))]

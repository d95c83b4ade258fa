"""--lang and OILCERT_LANG hold for every command, its help and its errors."""

import json
import re
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from conformance.cli import bilingual
from conformance.cli import oilcert as group
from conformance.cli.language import use_language
from conformance.exports.starters import STARTERS
from conformance.text import Text
from tests.language import CYRILLIC, ENGLISH_IN_RUSSIAN, english_words
from tests.support import EXAMPLES, oilcert

NAMES = group.list_commands(None)
COMMANDS = {name: group.get_command(None, name) for name in NAMES}
CHOICES = {word for each in COMMANDS.values() for param in each.params for word in getattr(param.type, "choices", ())}
TYPED = {*NAMES, *CHOICES, *STARTERS, "fresh", "junit", "md", "html", "pdf", "docx", "xlsx", "Ed25519", "Schema"}
SYMBOLS = {"Kt", "Kp", "gamma"}
# Commands to type, names of files, ids, and the keys of a file in quotes.
QUOTED = re.compile(r"(?m)^ *oilcert .*|\w+([./-]\w+)+|\.\w+|«\w+»|\"\w+\"|'[\w-]+'|--?[a-z-]+")
CALCULATOR = EXAMPLES / "python/wrong_constant.py"
QUICK = ("--level", "quick", "--op", "density_at")


def english(output):
    return english_words(QUOTED.sub(" ", output)) - TYPED - SYMBOLS


def is_russian(result):
    assert CYRILLIC.search(result.output)
    assert english(result.output) == set(), result.output
    return True


@pytest.mark.parametrize("name", ["", *NAMES])
def test_every_help_text_has_its_russian(name):
    command = COMMANDS.get(name, group)
    options = [param for param in command.params if isinstance(param, click.Option)]
    assert "lang" in [option.name for option in options]
    assert [each.name for each in (command, *options) if not CYRILLIC.search(each.words.ru)] == []
    shown = oilcert(*name.split(), "--help", "--lang", "ru")
    assert is_russian(shown)
    shown_in_english = oilcert(*name.split(), "--help").output
    assert not CYRILLIC.search(shown_in_english)
    usual = re.findall(r"(?m)(?:^Usage:|^  --\S+ )(.*?)(?:  |$)", shown_in_english)
    assert set(re.findall("[A-Z]{2,}", " ".join(usual))) & set(re.findall("[A-Z]{2,}", shown.output)) == set()


@pytest.mark.parametrize(
    "call",
    [
        "",
        "нет-такой",
        "--нет-такого",
        "run --levl quick",
        "run --allow",
        "run --level полный",
        "run --level",
        "run --smoke=1",
        "run --jobs два",
        "run --timeout долго",
        "run --seed любое",
        "run --resolution 0.1",
        "run",
        "run нет.py",
        "programme",
        "sheet",
        "sheet --standard gost-8.602 --out б.csv --cases 0",
        "schema",
        "sign .",
        "sign . --key нет.key",
        "verify нет",
        "verify один два",
        "verify один два три",
        "report нет",
        "diff нет нет",
        "keygen " + "я" * 300,
        "calc gost-8.602",
        "calc gost-8.602 density_at rho15=1 t=1 p=1",
        "table gost-8.602",
        "table api-11.1-crude",
        "errata нет",
        "fixtures --standard нет",
        "vectors --out в.txt",
        "init нечто",
        "init --from нет.dll",
        "selftest --seeds 2",
        "ui --port 70000",
    ],
    ids=lambda call: call[:50],
)
def test_errors_are_in_russian(call):
    result = oilcert("--lang", "ru", *call.split())
    assert result.exit_code == 2
    assert english(result.output) == set(), result.output
    assert CYRILLIC.search(result.stderr)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("oilcert.toml", "level = quick\n"),
        ("oilcert.toml", "seed = 1\nseed = 2\n"),
        ("м.yaml", "adapter: a: b\n"),
        ("м.yaml", "adapter: [1\n"),
        ("м.yaml", 'adapter: "1\n'),
    ],
)
def test_a_parsers_complaint_is_in_russian_and_has_its_line(name, content):
    Path(name).write_text(content, encoding="utf-8")
    result = oilcert("run", "м.yaml", "--lang", "ru")
    assert is_russian(result)
    assert re.search(r"строк[ае] \d", result.stderr)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("{", "текст JSON оборван"),
        ("{]", "нарушен синтаксис JSON (байт 1)"),
        ("{}", "нет обязательного поля «format»"),
        ('{"format": []}', "значение другого типа ($.format)"),
    ],
)
def test_why_a_document_is_refused_is_in_russian(content, reason):
    Path("итог.json").write_text(content, encoding="utf-8")
    assert oilcert("diff", "итог.json", "итог.json", "--lang", "ru").stderr.endswith(f": {reason}.\n")


@pytest.mark.parametrize(
    "call",
    [
        "table gost-8.602 B.1",
        "table gost-8.610 B.5",
        "table gost-8.599",
        "table iso-9770",
        "fixtures --standard iso-9770",
        "errata gost-8.602/B.2",
        "calc gost-8.602 density_to_15 rho=850 t=40 p=2 --explain",
        "vectors --op density_at --cases 1 --out в.csv",
        "sheet --standard gost-8.602 --op density_at --cases 2 --out б.csv",
        "programme --standard iso-9770 --format md --out п",
        "init",
    ],
)
def test_usual_output_is_in_russian(call, monkeypatch):
    monkeypatch.setenv("OILCERT_LANG", "ru")
    result = oilcert(*call.split())
    assert result.exit_code == 0
    assert is_russian(result)


@pytest.mark.slow
def test_the_way_from_a_run_to_its_audit_is_in_russian(monkeypatch):
    monkeypatch.setenv("OILCERT_LANG", "ru")
    Path("расчёт.py").write_text(CALCULATOR.read_text(encoding="utf-8"), encoding="utf-8")
    run = oilcert("run", "расчёт.py", *QUICK, "--out", "итог", "--format", "md")
    assert "НЕ СООТВЕТСТВУЕТ" in run.stdout
    assert "Протокол испытаний" in Path("итог/report.md").read_text(encoding="utf-8")
    steps = [
        oilcert("keygen", "ключ", "--encrypt", input="1\n2\n1\n1\n"),
        oilcert("sign", "итог", "--key", "ключ.key", input="1\n"),
        oilcert("verify", "итог", "--key", "ключ.pub"),
        oilcert("report", "итог", "--format", "md"),
        oilcert("diff", "итог", "итог"),
    ]
    assert [step.exit_code for step in steps] == [0] * 5
    aborted = oilcert("keygen", "другой", "--encrypt", input="")
    name = json.loads(Path("итог/results.json").read_text(encoding="utf-8"))["calculator"]["name"]
    for step in (run, *steps, aborted):
        assert english(step.output) <= english(name), step.output


@pytest.mark.parametrize("kind", STARTERS)
def test_comments_of_what_init_writes_are_in_russian(kind):
    assert oilcert("--lang", "ru", "init", kind, "--op", "density_at").exit_code == 0
    for path in filter(Path.is_file, Path().rglob("*")):
        comments = re.findall(r"(?m)(?:^|\s)(?:#|//|/?\*|<!--) (.*)", path.read_text(encoding="utf-8"))
        assert [line for line in comments if ENGLISH_IN_RUSSIAN.search(line)] == []


@pytest.mark.parametrize(
    "call",
    [
        "table gost-8.602 B.1 --format csv",
        "fixtures --standard iso-9770 --json",
        "errata gost-8.602/B.2 --json",
        "calc gost-8.602 density_to_15 rho=850 t=40 p=2 --explain --json",
        "vectors --op density_at --cases 2",
        "schema results",
        "--version",
    ],
)
def test_what_programs_read_does_not_change(call, monkeypatch):
    usual = oilcert(*call.split()).stdout
    monkeypatch.setenv("OILCERT_LANG", "ru")
    assert oilcert(*call.split()).stdout == usual != ""


@pytest.mark.parametrize(
    ("file", "variable", "call", "lang"),
    [
        ("ru", "", "run нет.py", "ru"),
        ("ru", "en", "run нет.py", "en"),
        ("en", "ru_RU.UTF-8", "run нет.py", "ru"),
        ("en", "RU ", "run нет.py", "ru"),
        ("en", "en", "--lang ru run нет.py", "ru"),
        ("ru", "ru", "--lang=ru run нет.py --lang en", "en"),
        ("en", "de", "run --lang=ru нет.py", "ru"),
        ("en", "", "run --level x -- program --lang ru", "en"),
    ],
)
def test_a_flag_wins_over_the_variable_and_that_over_the_settings(file, variable, call, lang, monkeypatch):
    Path("oilcert.toml").write_text(f'lang = "{file}"', encoding="utf-8")
    monkeypatch.setenv("OILCERT_LANG", variable)
    assert {"en": "Error: ", "ru": "Ошибка: "}[lang] in oilcert(*call.split()).stderr


def test_an_unknown_language_in_the_variable_is_refused_in_both(monkeypatch):
    monkeypatch.setenv("OILCERT_LANG", "russkiy")
    result = oilcert("table", "iso-9770")
    assert (result.exit_code, result.stdout) == (2, "")
    assert 'OILCERT_LANG is "russkiy"' in result.stderr
    assert "Задайте en или ru" in result.stderr


@pytest.mark.parametrize(
    ("typed", "agreed"), [("да\n", True), ("Y\n", True), ("что\nД\n", True), ("н\n", False), ("\n", False), ("", False)]
)
def test_consent_is_given_only_by_yes_in_either_language(typed, agreed):
    use_language("ru")
    with CliRunner().isolation(input=typed) as (_, _, shown):
        assert bilingual.confirm(Text("Write?", "Записать?")) is agreed
        sys.stderr.flush()
        assert shown.getvalue().decode().startswith("Записать? [д/Н]:")


def test_the_steps_of_a_calculation_have_decimal_commas():
    output = oilcert(
        "calc", "gost-8.602", "density_to_15", "rho=850", "t=40", "p=2", "--explain", "--lang", "ru"
    ).stdout
    assert "β15 = 0,000849789 и γt = 0,000840594" in output

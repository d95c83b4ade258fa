"""Each code template is built by the command that `init` prints, and run by the settings that it writes."""

import os
import re
import shutil
import subprocess
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from conformance import Target, load_results
from conformance.adapters.command import adapter as command
from conformance.adapters.python import adapter as python
from conformance.exports.starters import STARTERS
from conformance.runner.asker import Asker
from conformance.standards import CORE, FAMILIES, default_operations
from tests.support import BRIEF_JAVA, oilcert, tool

pytestmark = pytest.mark.slow

GLASS = (
    "reading * (t_cal == 15 && is_602 ? 1 - 0.000023 * (t - 15) - 0.00000002 * (t - 15) * (t - 15)"
    " : 1 - 0.000025 * (t - t_cal))"
)
GAMMA = "1e-3 * exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / (rho15 * rho15))"
AWKWARD = r'"a \"quoted\" back\\slash\nнефть"'


@dataclass
class Language:
    file: str
    tools: list[str]
    fillings: list[str]
    """Compressibility, which also switches to a decimal comma and prints; then the hydrometer."""
    refusal: str
    celsius_block: str
    declarations: tuple[str, str]
    """What to replace, to follow the comment on resolution and ranges."""


def in_c(formula):
    return re.sub(r"\b(t|t_cal|rho15|reading)\b", r"in->\1", formula)


APPEND = (r'(?s)below:\n[ */]+"([^\n]*)"\n(.*?)";', r'below:\n\2\1";')
LANGUAGES = {
    "python": Language(
        "oilcert_adapter.py",
        [],
        [
            f"from math import exp; print(t); return {GAMMA}",
            "return reading * (1 - 0.000023 * (t - 15) - 0.00000002 * (t - 15) ** 2"
            ' if (t_cal, standard) == (15, "gost-8.602") else 1 - 0.000025 * (t - t_cal))',
        ],
        f"raise ValueError({AWKWARD})",
        r"(?s)def celsius.*",
        (r"# (RESOLUTION|RANGES)", r"\1"),
    ),
    "c": Language(
        "oilcert_adapter.c",
        ["cc"],
        [
            f'return setlocale(LC_NUMERIC, "comma") && *localeconv()->decimal_point == *"," ? {in_c(GAMMA)} : NAN;',
            f'int is_602 = !strcmp(in->standard, "gost-8.602"); return {in_c(GLASS)};',
        ],
        f"in->error = {AWKWARD}; return 0;",
        r'static double answer_celsius[^}]*}|.*"celsius".*',
        APPEND,
    ),
    "csharp": Language(
        "OilcertAdapter.cs",
        ["mcs", "mono"],
        [
            'System.Threading.Thread.CurrentThread.CurrentCulture = new CultureInfo("ru-RU"); Console.WriteLine(t);'
            f"return {GAMMA.replace('exp', 'Math.Exp')};",
            f'bool is_602 = request.Text("standard") == "gost-8.602"; return {GLASS};',
        ],
        f"throw new Exception({AWKWARD});",
        r'(?s)Define\("celsius".*?}\);',
        APPEND,
    ),
    "java": Language(
        "OilcertAdapter.java",
        ["javac", "java"],
        [
            "java.util.Locale.setDefault(java.util.Locale.GERMANY); System.out.println(t);"
            f"return {GAMMA.replace('exp', 'Math.exp')};",
            f'boolean is_602 = request.text("standard").equals("gost-8.602"); return {GLASS};',
        ],
        f"throw new IOException({AWKWARD.replace('нефть', ascii('нефть')[1:-1])});",
        r'(?s)define\("celsius".*?}\);',
        APPEND,
    ),
    "javascript": Language(
        "oilcert_adapter.mjs",
        ["node"],
        [
            f"console.log(t); return Promise.resolve({GAMMA.replace('exp', 'Math.exp')});",
            f'const is_602 = standard === "gost-8.602"; return {GLASS};',
        ],
        f"throw new Error({AWKWARD});",
        r'(?s)define\("celsius".*?}\);\n',
        (r"// (resolution|ranges)", r"\1"),
    ),
}
THE_CORE = [word for standard in CORE for word in ("--standard", standard)]
STUB = r"\S.*not filled in yet.*"


class Project:
    def __init__(self, kind, *selection):
        self.language = LANGUAGES[kind]
        for program in self.language.tools:
            tool(program)
        self.build = STARTERS[kind].project().build
        assert self.build in oilcert("init", kind, *selection).stdout

    def edit(self, pattern, replacement, count=0):
        path = Path(self.language.file)
        text, edits = re.subn(pattern, replacement, path.read_text(encoding="utf-8"), count=count)
        assert edits, pattern
        path.write_text(text, encoding="utf-8")

    def fill(self, *bodies):
        for body in bodies:
            self.edit(STUB, lambda _, body=body: body, count=1)

    def make(self):
        if self.build:
            subprocess.run(self.build.split(), check=True, env=os.environ | {"JAVA_TOOL_OPTIONS": BRIEF_JAVA})

    def run(self):
        self.make()
        status = oilcert("run", "--level", "quick", "--format", "junit", "--out", "out", "--timeout", "30").exit_code
        return status, load_results("out")


@pytest.fixture(autouse=True)
def _mono_even_beside_dotnet(monkeypatch):
    which = shutil.which
    monkeypatch.setattr(
        shutil, "which", lambda program, **named: None if program == "dotnet" else which(program, **named)
    )


def install_comma_locale(monkeypatch):
    """Built here, since a machine need have no locale but C."""
    characters = "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(128))
    Path("charmap").write_text(f"<code_set_name> ASCII\nCHARMAP\n{characters}END CHARMAP\n", encoding="ascii")
    numeric = 'LC_NUMERIC\ndecimal_point "<U002C>"\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    Path("source").write_text(numeric, encoding="ascii")
    # It warns of the categories that are left out, and so exits with 1.
    subprocess.run([tool("localedef"), "-c", "-f", "./charmap", "-i", "./source", "./comma"], capture_output=True)
    monkeypatch.setenv("LOCPATH", str(Path.cwd()))


@pytest.mark.parametrize("kind", LANGUAGES)
def test_unfilled_it_declares_every_operation_and_fails_every_case(kind):
    families = [word for family in FAMILIES for word in ("--standard", family)]
    Project(kind, *THE_CORE, *families).make()
    project, operations = STARTERS[kind].project(), default_operations([*CORE, *FAMILIES], [])
    target = Target(name=project.file, command=project.command, timeout=30)
    with closing((command.open_adapter if project.command else python.open_adapter)(target)) as adapter:
        supports = adapter.describe().supports
        asker = Asker([adapter], 30)
        for operation in operations:
            assert operation.name in supports[operation.standard]
            block = asker.ask(asker.add(operation, dict.fromkeys(operation.input_names, np.array([15.0]))))
            assert "not filled in yet" in block.messages[0]


@pytest.mark.parametrize("kind", LANGUAGES)
def test_filled_in_it_conforms_in_any_locale_and_without_a_deleted_operation(kind, monkeypatch):
    ops = ["--op", "compressibility", "--op", "hydrometer_density", "--op", "celsius"]
    project = Project(kind, *THE_CORE, *ops)
    if kind == "c":
        install_comma_locale(monkeypatch)
    project.fill(*project.language.fillings)
    project.edit(project.language.celsius_block, "")
    status, results = project.run()
    assert (status, results.verdict) == (0, "conforms")
    assert [check.op for check in results.checks] == ["compressibility", "hydrometer_density"] * 2
    assert oilcert("run", "--smoke").exit_code == 3


@pytest.mark.parametrize("kind", LANGUAGES)
def test_declarations_and_awkward_errors_arrive(kind):
    project = Project(kind, "--op", "density_to_15")
    project.fill(project.language.refusal)
    project.edit(*project.language.declarations)
    [check] = project.run()[1].checks
    assert 'a "quoted" back\\slash\nнефть' in check.worst.message
    assert (check.rounding.resolution, check.inputs[0].tested) == (0.1, (780, 894))


@pytest.mark.parametrize("compiler", [["gcc", "-std=c99"], ["g++", "-std=c++11", "-x", "c++"]], ids=["c", "c++"])
def test_the_c_template_is_clean_under_strict_warnings(compiler):
    oilcert("init", "c", *THE_CORE)
    strict = ["-O2", "-Wall", "-Wextra", "-pedantic", "-Werror", "-c", "oilcert_adapter.c"]
    built = subprocess.run([tool(compiler[0]), *compiler[1:], *strict], capture_output=True, text=True)
    assert (built.returncode, built.stderr) == (0, "")


@pytest.mark.parametrize("kind", LANGUAGES)
def test_a_later_operation_of_a_family_is_reached_from_a_template_in_russian(kind):
    project = Project(kind, "--standard", "r-50.2.076", "--op", "ctl", "--lang", "ru")
    assert "Заполните каждую" in Path(project.language.file).read_text(encoding="utf-8")
    status, results = project.run()
    checks = results.checks
    assert (status, results.verdict, results.counts.passed) == (1, "fails", 0)
    assert [check.id for check in checks] == [f"{standard}/ctl" for standard in FAMILIES["r-50.2.076"]]
    assert all("not filled in yet" in check.worst.message for check in checks)

"""The command itself: what it chooses, writes, refuses and says."""

import runpy
import shutil
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

from conformance.exports.operation_guide import operation_guides
from conformance.exports.starters import STARTERS
from conformance.job.settings import read_settings
from conformance.standards import OPERATIONS, STANDARDS, default_operations
from tests import oracle
from tests.support import oilcert


def written():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def declared():
    module = runpy.run_path("oilcert_adapter.py")
    return module["STANDARDS"], [name for name, member in module.items() if callable(member)]


def test_without_arguments_it_writes_python_for_gost_8_602():
    assert oilcert("init").exit_code == 0
    assert sorted(written()) == ["oilcert.toml", "oilcert_adapter.py"]
    assert declared() == (["gost-8.602"], [each.name for each in default_operations(["gost-8.602"])])


def test_an_operation_alone_claims_only_the_first_standard_that_has_it():
    oilcert("init", "--op", "celsius", "--op", "convert")
    assert declared() == (["gost-8.602", "gost-8.599"], ["convert", "celsius"])


def test_the_standard_is_passed_only_where_results_depend_on_it():
    differing = [guide.name for guide in operation_guides(default_operations()) if guide.differs]
    assert differing == ["hydrometer_density", "hydrometer_to_15", "hydrometer_to_20", "table_density"]


@pytest.mark.parametrize("guide", operation_guides(OPERATIONS), ids=lambda guide: guide.name)
def test_the_example_in_a_comment_is_right(guide):
    given, result = guide.example.partition(": ")[2].rstrip(".").split(" gives ")
    inputs = {name: float(value) for name, value in (pair.split(" = ") for pair in given.split(", "))}
    assert float(result) == pytest.approx(oracle.compute(guide.standards[0], guide.name, **inputs), rel=1e-6)


@pytest.mark.parametrize("kind", STARTERS)
def test_every_kind_explains_its_inputs_and_is_in_the_help(kind):
    oilcert("init", kind, "--standard", "iso-9770")
    assert b"equilibrium pressure, kPa (0 to 10300, at most p_kpa)" in b"".join(written().values())
    assert kind in oilcert("init", "--help").stdout


@pytest.mark.parametrize("kind", ["C++", "c#", "java"])
def test_compiled_sources_are_ascii_without_lost_characters(kind):
    oilcert("init", kind, *(word for standard in STANDARDS for word in ("--standard", standard)))
    [source] = [content for name, content in written().items() if name.endswith((".c", ".cs", ".java"))]
    comments = [line for line in source.decode("ascii").splitlines() if line.lstrip().startswith(("*", "//"))]
    assert "kg/m^3" in "".join(comments)
    assert "?" not in "".join(comments)


def test_the_commented_settings_are_valid():
    oilcert("init")
    heading, rest = Path("oilcert.toml").read_text(encoding="utf-8").split("\n", 1)
    Path("oilcert.toml").write_text(rest.replace("\n# ", "\n"), encoding="utf-8")
    assert heading.startswith("#")
    assert read_settings(Path("oilcert.toml")).options.formats == ("junit", "md")


def test_an_existing_file_stops_everything():
    Path("oilcert_adapter.py").write_bytes(b"mine")
    result = oilcert("init")
    assert (result.exit_code, written()) == (2, {"oilcert_adapter.py": b"mine"})
    assert "already exists, so nothing was written" in result.stderr


def test_a_failed_write_takes_back_the_earlier_files(monkeypatch):
    real = Path.open

    def refuse_settings(path, *arguments, **options):
        if path.name == "oilcert.toml":
            raise OSError(28, "No space left on device")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", refuse_settings)
    result = oilcert("init")
    assert (result.exit_code, written()) == (2, {})
    assert "No space left" in result.stderr


@pytest.mark.parametrize(
    ("file", "content"), [("oilcert.toml", b"level = 'quick'\n"), ("pyproject.toml", b"[tool.oilcert]\nseed = 3\n")]
)
def test_existing_settings_are_kept_and_the_commands_name_the_calculator(file, content):
    Path(file).write_bytes(content)
    assert "oilcert run --smoke -- node oilcert_adapter.mjs" in oilcert("init", "js").stdout
    assert "oilcert run oilcert_adapter.py" in oilcert("init").stdout
    assert sorted(written()) == sorted([file, "oilcert_adapter.mjs", "oilcert_adapter.py"])
    assert written()[file] == content


def test_a_project_file_without_our_table_is_no_settings():
    Path("pyproject.toml").write_bytes(b"[project]\nname = 'x'\ndependencies = ['oilcert']\n")
    oilcert("init")
    assert "oilcert.toml" in written()


def test_a_new_folder_is_made_and_quoted():
    assert "cd 'my tests/нефть'" in oilcert("init", "python", "my tests/нефть").stdout or sys.platform == "win32"
    assert "my tests/нефть/oilcert.toml" in written()


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["pyton"], 'Did you mean "python"?'),
        (["--op", "density_to15"], 'Did you mean "density_to_15"?'),
        (["--standard", "iso-9770", "--op", "celsius"], 'no operation "celsius" in iso-9770'),
        (["c", "taken"], "Name another folder"),
    ],
)
def test_a_wrong_call_writes_nothing(arguments, advice):
    Path("taken").touch()
    result = oilcert("init", *arguments)
    assert (result.exit_code, list(written())) == (2, ["taken"])
    assert advice in result.stderr


def test_with_dotnet_the_adapter_is_a_project_of_its_own(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda program: program)
    assert "dotnet build OilcertAdapter" in oilcert("init", "csharp").stdout
    assert ElementTree.parse("OilcertAdapter/OilcertAdapter.csproj").findtext("*/OutputType") == "Exe"
    assert tomllib.loads(written()["oilcert.toml"].decode())["command"][0] == "dotnet"

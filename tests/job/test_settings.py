import json
import sys
from pathlib import Path

import pytest

from conformance import OilcertError
from conformance.job.settings import find_settings, read_settings
from tests.gate.releases import release, write
from tests.support import SAMPLES, oilcert

BASE = 'target = "thermo.py"\nlevel = "quick"\nformats = ["junit"]\nout = "out"\n'
PROGRAM = """\
import json, sys
for request in map(json.loads, sys.stdin):
    value = (request.get("t_f") or 0) / 1.8 - 32 / 1.8
    print(json.dumps({"id": request["id"], "supports": {"gost-8.599": ["celsius"]}, "value": value}), flush=True)
"""


def results(folder="out"):
    return json.loads(Path(folder, "results.json").read_bytes())


@pytest.mark.parametrize(
    ("name", "heading"),
    [("oilcert.toml", ""), ("oilcert.toml", "[tool.oilcert]\n"), ("pyproject.toml", "[tool.oilcert]\n")],
)
def test_a_bare_run_uses_the_settings_and_says_so(name, heading):
    release()
    write(name, heading + BASE)
    ran = oilcert("run")
    assert ran.exit_code == 0
    assert ran.output.startswith(f"Settings: {name}\n")
    assert results()["level"] == "quick"
    assert Path("out/junit.xml").exists()


def test_flags_win_even_when_they_give_the_default():
    release("1")
    write("oilcert.toml", BASE + 'seed = 5\nerrata = "accept"\nbaseline = "none.json"\ncoverage = true\n')
    flags = ["--seed", "0", "--errata", "corrected", "--baseline=", "--no-coverage", "--format", "md"]
    assert oilcert("run", release(name="right.py"), *flags).exit_code == 0
    assert [results()[key] for key in ("seed", "errata_policy", "level", "unreached")] == [
        0,
        "corrected",
        "quick",
        None,
    ]
    assert not Path("out/junit.xml").exists()


def test_an_own_tolerance_is_used_and_shown_as_a_deviation():
    release("0.03")
    write("oilcert.toml", BASE + '[tolerances]\n"gost-8.599/celsius" = 0.05\n')
    ran = oilcert("run")
    assert ran.exit_code == 0
    for shown in (ran.output, Path("out/junit.xml").read_text(encoding="utf-8")):
        assert "Deviation from the standard" in shown
    assert oilcert("run", "thermo.py", "--level", "quick", "--settings=", "--format", "junit").exit_code == 1


def test_paths_and_commands_are_relative_to_the_file_and_flags_to_the_caller(tmp_path, monkeypatch):
    write("src/program.py", PROGRAM)
    write("oilcert.toml", f"command = '\"{sys.executable}\" src/program.py'\n" + BASE.partition("\n")[2])
    write("docs/note.txt", "identified")
    monkeypatch.chdir("docs")
    assert oilcert("run", "--identify", "note.txt").exit_code == 0
    assert [file["name"] for file in results(tmp_path / "out")["identity"]["files"]] == ["note.txt"]
    assert oilcert("run", "--out", "here").exit_code == 0
    assert results("here")["verdict"] == "conforms"


def test_a_named_file_is_read_with_its_own_folder():
    release(name="programme/calc/thermo.py")
    write("programme/a.toml", BASE.replace('"thermo.py"', "'calc\\thermo.py'") + f"python = '{sys.executable}'\n")
    assert oilcert("run", "--settings", "programme/a.toml").exit_code == 0
    assert results("programme/out")["verdict"] == "conforms"


def test_the_search_prefers_the_own_file_and_ends_at_the_repository():
    write("oilcert.toml", "seed = 1")
    write("pyproject.toml", "[tool.oilcert]\nseed = 2")
    write("a/pyproject.toml", '[project]\ndependencies = ["oilcert"]')
    write("a/b/pyproject.toml", "this is not ours, and not TOML")
    assert find_settings(Path("a/b")).options.seed == 1
    with pytest.raises(OilcertError, match=r"no \[tool.oilcert\]"):
        read_settings(Path("a/pyproject.toml"))
    Path("a/.git").mkdir()
    assert find_settings(Path("a/b")) is None


@pytest.mark.skipif(sys.platform == "win32", reason="no sticky bit")
def test_settings_in_a_shared_folder_above_are_not_used():
    write("shared/oilcert.toml", "seed = 1")
    Path("shared/mine").mkdir()
    Path("shared").chmod(0o1777)
    assert find_settings(Path("shared/mine")) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_the_sample_reads_however_it_was_saved(encoding, line_end):
    text = (SAMPLES / "settings-1.toml").read_text(encoding="utf-8")
    Path("oilcert.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    options = find_settings(Path()).options
    assert options.command == ("./calculator", "--json")
    assert options.tolerances == {"density_to_15": 0.02, "gost-8.602/density_at": 0.005}
    assert (options.seed, options.timeout, options.baseline) == (7, 2.5, "базовый прогон.json")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('# levl = 1\n\nlevl = "quick"', 'line 3: unknown key "levl". Did you mean "level"?'),
        ('format = ["md"]', 'Did you mean "formats"?'),
        ('formats = "md, htm"', 'Did you mean "html"?'),
        ('level = "quik"', 'Did you mean "quick"?'),
        ('standards = ["gost-8.603"]', "line 1: There is no standard"),
        ("[tolerances]\ncelsius = 1\ndensity_to15 = 1", 'line 3: A tolerance is set for "density_to15"'),
        ("[tolerances]\ncelsius = 0", "line 2"),
        ("[tolerances]\ncelsius = inf", "must be a number"),
        ("[tolerances]\ncelsius = 0,02", "decimals with a point"),
        ("seed = -1", "line 1: The seed"),
        ("seed = 0x" + "f" * 9000, "line 1"),
        ("jobs = true", "must be a number"),
        ("allow-writes = true", "cannot come from a file"),
        ("update_baseline = true", "would always pass"),
        ('target = "a.py"\ncommand = "b"', "line 2: name the calculator once"),
        ('command = "a \'b"', "not closed"),
        ('target = "src\\thermo.py"', "Write paths with /"),
        ("input-resolution = {}\ninput_resolution = {}", "given twice"),
        ("version = 2", "version"),
        ("tool.oilcert = 5", "must hold"),
        ("seed = 1\n[tool.oilcert]\njobs = 1", 'unknown key "tool"'),
        ("ops = " + "[" * 5000, "deeper than"),
        ("a." * 5000 + "a = 1", "deeper than"),
        ("ops = [" + "1," * 5000 + "]", "2,000 values"),
        ("#" * 600_000, "larger than"),
    ],
    ids=lambda text: text[:25],
)
def test_wrong_settings_are_refused_with_what_to_do(text, words):
    write("oilcert.toml", text)
    ran = oilcert("run", release())
    assert ran.exit_code == 2
    assert "oilcert.toml" in ran.output
    assert words in ran.output


@pytest.mark.parametrize("words", [[], ["thermo.py", "--", "program"]])
def test_one_calculator_must_be_named(words):
    ran = oilcert("run", *words)
    assert ran.exit_code == 2
    assert "Name one calculator" in ran.output

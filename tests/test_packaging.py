"""The main job runs when oilcert is installed outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

import conformance
import reference_impl
from tests.support import EXAMPLES, ROOT, oilcert, oilcert_process, tool

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def source(tmp_path):
    for name in ("conformance", "oilcert_pytest", "reference_impl", "fixtures", "reports"):
        shutil.copytree(ROOT / name, tmp_path / "source" / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, tmp_path / "source")
    return tmp_path / "source"


def run_installed(requirement):
    """Install into an environment that has this one's dependencies but not the checkout, and check a calculator."""
    venv.create("env", symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", vars=dict.fromkeys(["base", "platbase"], str(Path("env").resolve())))
    subprocess.run([*PIP, "install", *OFFLINE, "--target", paths["purelib"], requirement], check=True)
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    shutil.move("source", "moved-away")
    python = Path(paths["scripts"], "python")
    where = subprocess.check_output([python, "-c", "import conformance; print(conformance.__file__)"], encoding="utf-8")
    assert Path(where.strip()).is_relative_to(paths["purelib"])
    options = ["--level", "quick", "--out", "out", "--format", "junit,md,html,pdf,docx"]
    subprocess.run([python, "-m", "conformance", "run", EXAMPLES / "python/calculator.py", *options], check=True)
    subprocess.run([python, "-m", "conformance", "init", "c"], check=True)
    return json.loads(Path("out/results.json").read_bytes())


def test_from_a_built_wheel(source):
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", source], check=True)
    (wheel,) = Path("dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0] for name in archive.namelist()}
    assert tops == {"conformance", "oilcert_pytest", "reference_impl", f"oilcert-{conformance.__version__}.dist-info"}
    results = run_installed(wheel)
    assert (results["verdict"], len(results["checks"])) == ("conforms", 38)


def test_from_a_git_url(source):
    git = [tool("git"), "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "Release"]):
        subprocess.run([*git, *step], check=True)
    assert run_installed(f"git+{source.as_uri()}")["verdict"] == "conforms"


def test_the_public_names():
    assert sorted(conformance.__all__) == [
        "Adapter", "Batch", "CalculatorError", "ConnectionLostError", "Description", "OilcertError", "Results",
        "Target", "Text", "__version__", "check", "load_results",
    ]  # fmt: skip
    assert sorted(reference_impl.__all__) == [
        "OutOfRangeError", "Table", "api_11_1", "gost_8_599", "gost_8_602", "gost_8_610", "iso_9770", "r_50_2_076",
    ]  # fmt: skip
    assert all(hasattr(conformance, name) for name in dir(conformance))


def test_every_command_has_help_and_a_wrong_one_gets_the_nearest():
    listed = [line.split()[0] for line in oilcert("--help").stdout.split("Commands:")[1].strip().splitlines()]
    assert {"run", "calc", "table", "fixtures", "errata", "selftest", "init", "diff", "sheet", "verify"} <= set(listed)
    assert [name for name in listed if oilcert(name, "--help").exit_code] == []
    assert 'Did you mean "verify"' in oilcert("verfy").stderr


def test_a_missing_extra_is_reported_before_the_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    result = oilcert("run", EXAMPLES / "python/calculator.py", "--format", "pdf", "--out", "out")
    assert (result.exit_code, Path("out").exists()) == (2, False)
    assert 'pip install ".[pdf]"' in result.stderr


def test_a_cp866_console_gets_readable_text(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp866")
    options = ["--level", "quick", "--lang", "ru", "--format", "junit"]
    done = oilcert_process("run", EXAMPLES / "python/wrong_constant.py", *options, encoding="cp866")
    assert done.returncode == 1
    assert "кг/м^3" in done.stdout
    assert "?" not in done.stdout

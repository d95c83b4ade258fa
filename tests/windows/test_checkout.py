"""A clone on Windows: `bootstrap.py` with an ordinary CPython, and then the tests of processes, paths and encodings."""

import os
import re
import subprocess
import sys

import pytest

from bundle.download import download
from bundle.interpreter import embedded, pinned_packages
from bundle.wheels import own_wheel, read_pins, with_dependencies
from tests.support import ROOT
from tests.windows.conftest import AWKWARD, Windows

WINDOWS_WHEELS = ["--platform", "win_amd64", "--python-version", "3.13", "--only-binary", ":all:"]
BUILD_AND_TEST = ["hatchling", "editables", "pytest", "mpmath", "jsonschema"]
TESTS = [
    "conformance/adapters/process",
    "tests/files",
    "tests/adapters/python",
    "tests/adapters/command/test_adapter.py",
    "tests/evidence",
    "tests/job",
    "tests/cli/test_console.py",
]


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


@pytest.fixture(scope="module")
def clone(wine):
    """After the README's first command has run in it."""
    home = wine.fresh_folder(f"{AWKWARD} clone")
    packages = pinned_packages()
    libraries = {name: data for name, data in embedded(packages).files.items() if name.endswith(".dll")}
    # Wine 8 lacks CopyFile2, and Python copies without it where it is absent.
    workaround = {"Lib/sitecustomize.py": b"import _winapi\ndel _winapi.CopyFile2\n"}
    write(home / "python", packages[0].members | libraries | workaround)

    listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT).decode("utf-8").split("\0")
    write(home / "oilcert", {name: (ROOT / name).read_bytes() for name in listed if (ROOT / name).is_file()})

    wheels = with_dependencies(own_wheel(ROOT), "all", read_pins(ROOT / "constraints.txt"), "3.13")
    pins = [f"{wheel.name}=={wheel.version}" for wheel in wheels if wheel.name != "oilcert"]
    write(home / "wheels", download(pins, *WINDOWS_WHEELS))
    pip = [sys.executable, "-m", "pip", "download", "-q", "-c", ROOT / "constraints.txt", "-d", home / "wheels"]
    subprocess.run([*pip, *WINDOWS_WHEELS, *BUILD_AND_TEST], check=True)

    os.chdir(home / "oilcert")
    try:
        offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": "../wheels", "PIP_NO_COMPILE": "0"}
        windows = Windows(wine, home)
        job = ["bootstrap.py", "run", "examples/python/calculator.py", "--level", "quick"]
        output = windows.run(windows.python, *job, seconds=1800, **offline)
        python = home / "oilcert/.venv/Scripts/python.exe"
        windows.run(python, "-m", "pip", "install", "-q", *BUILD_AND_TEST[2:], **offline)
    finally:
        os.chdir(ROOT)
    return windows, python, output


def test_bootstrap_sets_up_and_runs_the_main_job(clone):
    assert "CONFORMS" in clone[2]


@pytest.mark.parametrize("tests", TESTS)
def test_the_projects_own_tests_pass_there(clone, tests, monkeypatch):
    windows, python, _ = clone
    monkeypatch.chdir(python.parents[2])
    output = windows.run(python, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", tests, seconds=1800)
    assert re.search(r"\d+ passed", output), output

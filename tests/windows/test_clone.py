"""A clone on Windows: the project's tests of processes, paths and encodings, and `bootstrap.py`."""

import re

import pytest

from tests.windows.conftest import Windows
from tests.windows.supplies import CLONE_HOME

PROCESSES_PATHS_AND_ENCODINGS = [
    "conformance/adapters/process",
    "tests/cli/test_console.py",
    "tests/files",
    "tests/evidence/test_folder.py",
]
# The bundle's Python reads no PYTHONPATH. Wine 8 lacks CopyFile2, and Python copies without it where it is absent.
PYTEST = (
    "import _winapi, sys; del _winapi.CopyFile2; sys.path.append(sys.argv.pop()); import pytest; exit(pytest.main())"
)


@pytest.mark.minutes(6)
def test_the_projects_own_tests_pass_there(windows, monkeypatch):
    monkeypatch.chdir(CLONE_HOME / "oilcert")
    options = ["-q", "-rs", "--tb=short", "-p", "no:cacheprovider", "--disable-plugin-autoload"]
    output = windows.run(windows.python, "-c", PYTEST, *options, *PROCESSES_PATHS_AND_ENCODINGS, CLONE_HOME / "tools")
    assert re.search(r"\d+ passed", output), output


@pytest.mark.lengthy
@pytest.mark.minutes(15)
def test_bootstrap_sets_up_and_runs_the_main_job(wine, monkeypatch):
    monkeypatch.chdir(CLONE_HOME / "oilcert")
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": "../wheels", "PIP_NO_COMPILE": "0"}
    windows = Windows(wine, CLONE_HOME)
    job = ["bootstrap.py", "run", "examples/python/calculator.py", "--level", "quick", "--format", "junit"]
    assert "CONFORMS" in windows.run(windows.python, *job, **offline)

import importlib
import sys
from pathlib import Path

import pytest

from conformance import check

FILES = {
    "meter.py": "import decimal, ssl\nfrom meter_parts.scale import STEP\nSTANDARDS = ['gost-8.599']\n"
    "def celsius(t_f):\n    import meter_zero\n    return (t_f - meter_zero.ZERO) / STEP",
    "meter_parts/__init__.py": "",
    "meter_parts/scale.py": "STEP = 1.8",
    "meter_zero.py": "ZERO = 32",
}


@pytest.fixture(autouse=True)
def _meter():
    Path("meter_parts").mkdir()
    for name, text in (FILES | {"unused.py": ""}).items():
        Path(name).write_text(text, encoding="utf-8")


def digests(target):
    return {file.name: file.before.sha256 for file in check(target, level="quick").identity.files}


@pytest.mark.slow
def test_the_modules_that_it_imports_are_measured_and_not_the_standard_library():
    before = digests("meter.py")
    assert before.keys() == FILES.keys()
    Path("meter_zero.py").write_text("ZERO = 32.0", encoding="utf-8")
    assert [name for name, digest in digests("meter.py").items() if digest != before[name]] == ["meter_zero.py"]


def test_in_this_process_the_callers_modules_are_left_out(monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    try:
        assert digests(importlib.import_module("meter")).keys() == FILES.keys()
    finally:
        for name in ("meter", "meter_parts", "meter_parts.scale", "meter_zero"):
            sys.modules.pop(name, None)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it starts a shell script")
@pytest.mark.parametrize("python", [sys.executable, "./embedded"], ids=["usual", "embedded"])
def test_code_that_is_run_by_its_path_or_started_is_measured(python):
    for name, script in {"tool": "", "embedded": f'exec "{sys.executable}" -I "$@"'}.items():
        Path(name).write_text(f"#!/bin/sh\n{script}", encoding="utf-8")
        Path(name).chmod(0o700)
    wrapper = """import platform, runpy, subprocess
STANDARDS = ["gost-8.599"]
exec(open("meter_zero.py").read())
STEP = runpy.run_path("meter_parts/scale.py")["STEP"]
subprocess.run(["./tool"]), platform.architecture()
def celsius(t_f): return (t_f - ZERO) / STEP"""
    Path("wrapper.py").write_text(wrapper, encoding="utf-8")
    files = check("wrapper.py", level="quick", python=python).identity.files
    assert {file.name for file in files if file.before} == {
        "wrapper.py",
        "meter_zero.py",
        "meter_parts/scale.py",
        "tool",
    }
    assert [file.name for file in files if file.unmeasured] == ["tool"]

"""Starting and ending programs, as Windows does it."""

import json
import os
import signal
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support import EXAMPLES, oilcert

HELPER = """
import subprocess, sys, time
from pathlib import Path
STANDARDS = ["gost-8.602"]
subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)", "left-behind"])
asked = []
def density_at(rho15, t, p):
    asked.append(t)
    if len(asked) == {pause_at}:
        Path("paused").touch()
        time.sleep(600)
    return rho15
"""


def helpers():
    found = []
    for line in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            found += [line.parent.name] * (b"\0left-behind" in line.read_bytes())
    return found


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_calculators_helpers_end_with_the_run(windows):
    Path("calc.py").write_text(HELPER.format(pause_at=0), encoding="utf-8")
    windows.check("calc.py", status=1)
    wait_until(lambda: not helpers())


@pytest.mark.parametrize("ending", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.lengthy)])
def test_ctrl_c_keeps_the_answers_and_no_ending_leaves_a_helper(windows, ending):
    source = HELPER.format(pause_at=3).replace("return rho15", "return right(rho15, t, p)")
    right = (
        f"import runpy\nright = runpy.run_path({windows.wine.path(EXAMPLES / 'python/calculator.py')!r})['density_at']"
    )
    Path("calc.py").write_text(right + source, encoding="utf-8")
    with windows.started(windows.launcher, "run", "calc.py", "--out", "out", "--timeout", "500") as run:
        wait_until(lambda: Path("paused").exists() and helpers())
        # Wine hands SIGINT to a program as Windows hands it Ctrl-C.
        os.killpg(run.pid, ending)
        output, _ = run.communicate("", 120)
    wait_until(lambda: not helpers())
    if ending == signal.SIGINT:
        assert run.returncode == 3, output
        results = json.loads(Path("out/results.json").read_bytes())
        assert (results["stop"]["reason"], results["counts"]["passed"]) == ("interrupted", 2)
        assert oilcert("verify", "out").exit_code == 0


def test_a_batch_file_under_an_ampersand_starts_and_its_arguments_stay_text(windows):
    windows.compile(EXAMPLES / "c/calculator.c", "calc.exe")
    Path("note.py").write_text(
        "import json, sys\nopen('words.json', 'w', encoding='ascii').write(json.dumps(sys.argv[1:]))", encoding="ascii"
    )
    Path("start.cmd").write_text('@"%PYTHON%" note.py %*\r\n@"%~dp0calc.exe"\r\n', encoding="ascii", newline="")
    words = ["plain", "a b", "x&echo y>injected", "нефть"]
    results = windows.check("--op", "density_at", "--", Path("start.cmd").absolute(), *words, PYTHON=windows.python)
    assert (results["verdict"], json.loads(Path("words.json").read_bytes())) == ("conforms", words)
    assert not Path("injected").exists()

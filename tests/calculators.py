"""Calculators for tests: the example, which was written without the reference, with functions replaced."""

import runpy
import sys
import textwrap
from pathlib import Path
from types import SimpleNamespace

from tests.support import EXAMPLES

EXAMPLE_FILE = EXAMPLES / "python" / "calculator.py"
example = SimpleNamespace(**runpy.run_path(str(EXAMPLE_FILE)))


def live(standard="gost-8.602", **members):
    """A calculator that runs in this process."""
    return {"STANDARDS": [standard], **members}


def python_file(body, name="calc.py"):
    """A Python calculator in the current folder; `right` holds the example's functions."""
    path = Path(name)
    head = f"import os, runpy, sys, time\nright = runpy.run_path({str(EXAMPLE_FILE)!r})\nSTANDARDS = ['gost-8.602']\n"
    path.write_text(head + textwrap.dedent(body), encoding="utf-8")
    return str(path)


_PROGRAM = """
import json, os, runpy, sys, time
right = runpy.run_path({example!r})
def say(line):
    sys.stdout.buffer.write((line if isinstance(line, bytes) else line.encode()) + b"\\n")
    sys.stdout.flush()
def describe():
    say(json.dumps({{"id": 0, "name": "Program", "supports": {{"gost-8.602": ["density_at"]}}}}))
def answer(case, value):
    say(json.dumps({{"id": case["id"], "value": value}}))
{overrides}
for line in sys.stdin:
    case = json.loads(line)
    if case["op"] == "describe":
        describe()
        continue
    try:
        value = right["density_at"](case["rho15"], case["t"], case["p"])
    except Exception as error:
        say(json.dumps({{"id": case["id"], "error": str(error)}}))
    else:
        answer(case, value)
"""


def program(overrides=""):
    """The command of a right program on the protocol, whose `say`, `describe` and `answer` can be redefined."""
    source = _PROGRAM.format(example=str(EXAMPLE_FILE), overrides=textwrap.dedent(overrides))
    Path("program.py").write_text(source, encoding="utf-8")
    return [sys.executable, "program.py"]

"""Each manifest template is refused as it comes, and conforms once it is filled in for an example calculator."""

import json
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from conformance import load_results
from conformance.standards import STANDARDS
from tests.support import EXAMPLES, oilcert, tool

MANIFESTS = ["library", "workbook", "http", "modbus", "log"]


def run_filled(kind, op, blanks, edits, *flags):
    """Fills the blanks in order, makes the edits, and runs by the settings that `init` wrote."""
    oilcert("init", kind, "--op", op)
    path = Path(f"oilcert_{kind}.yaml")
    heading, text = path.read_text(encoding="utf-8").split("\n", 1)
    assert "Replace every FILL_IN" in heading
    assert text.count("FILL_IN") == len(blanks)
    for old, new in [*(("FILL_IN", str(blank)) for blank in blanks), *edits.items()]:
        assert old in text
        text = text.replace(old, new, 1)
    path.write_text(text, encoding="utf-8")
    Draft202012Validator(json.loads(oilcert("schema", "manifest").stdout)).validate(yaml.safe_load(text))
    result = oilcert("run", "--format", "junit", "--out", "out", *flags)
    assert result.exit_code == 0, result.output
    return load_results("out").verdict


def pressure_in(unit):
    return {"# units:": "units:", "#   pressure: bar abs": f"  pressure: {unit}"}


@contextmanager
def serving(script):
    """Yields the port that an example server takes on the loopback."""
    with subprocess.Popen([sys.executable, script, "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"127\.0\.0\.1:(\d+)", server.stdout.readline())[1]
        finally:
            server.kill()


@pytest.mark.parametrize("kind", MANIFESTS)
def test_unfilled_it_is_refused_with_the_line_of_a_blank(kind):
    oilcert("init", kind, *(word for standard in STANDARDS for word in ("--standard", standard)))
    result = oilcert("run", "--format", "junit")
    assert result.exit_code == 2
    line = int(re.search(rf"oilcert_{kind}\.yaml, line (\d+)", result.stderr)[1])
    assert "FILL_IN" in Path(f"oilcert_{kind}.yaml").read_text(encoding="utf-8").splitlines()[line - 1]


@pytest.mark.slow
def test_library():
    source = EXAMPLES / "library" / "density.c"
    subprocess.run([tool("cc"), "-shared", "-fPIC", "-o", "libdensity.so", source, "-lm"], check=True)
    edits = pressure_in("bar") | {"# ranges:": "ranges:", "# resolution:": "resolution:"}
    blanks = ["libdensity.so", "oil_line_density"]
    assert run_filled("library", "density_at", blanks, edits, "--level", "quick") == "conforms"


@pytest.mark.slow
def test_workbook():
    blanks = [EXAMPLES / "workbook" / "density.xlsx", "B3", "B4", "B5", "B7"]
    edits = pressure_in("bar") | {"# worksheet: Sheet1": "worksheet: Density"}
    assert run_filled("workbook", "density_to_15", blanks, edits, "--level", "quick") == "conforms"


def test_log():
    headings = ["Плотность, кг/м³", "Температура, °C", "Давление, кгс/см²", "Плотность при 15 °C"]
    edits = pressure_in("kgf/cm²") | {"# input_resolution: {rho:": "input_resolution: {t:"}
    assert run_filled("log", "density_to_15", [EXAMPLES / "log" / "journal.csv", *headings], edits) == "conforms"


@pytest.mark.slow
def test_http(monkeypatch):
    monkeypatch.setenv("DENSITY_TOKEN", "example")
    edits = pressure_in("kPa") | {
        "# token_env": "token_env",
        '  rho: "': '  density: "',
        '  t: "': '  conditions:\n        celsius: "',
        '  p: "': '    kpa: "',
    }
    with serving(EXAMPLES / "http" / "service.py") as port:
        blanks = [f"http://127.0.0.1:{port}/v1", "result.density", "base-density"]
        assert run_filled("http", "density_to_15", blanks, edits, "--level", "quick") == "conforms"


@pytest.mark.slow
def test_modbus():
    blanks = ["127.0.0.1", 1, 1, "float32", "CDAB", 101, 103, 105, 121]
    with serving(EXAMPLES / "modbus" / "flow_computer.py") as port:
        edits = pressure_in("bar") | {"port: 502": f"port: {port}", "# start:": "start:", "# ready:": "ready:"}
        assert run_filled("modbus", "density_to_15", blanks, edits, "--level", "quick", "--allow-writes") == "conforms"

"""Real source files: what their comments state, what must not be called, and what only holds results."""

import subprocess
import zipfile
from pathlib import Path

import pytest

from conformance.adapters.candidates import Connection
from conformance.discovery import Looking, discover
from conformance.discovery.source import look_inside
from conformance.discovery.statements import read_statement
from conformance.discovery.wire import wire_advice
from tests.discovery.support import Found
from tests.support import EXAMPLES, tool

PYTHON = '''
import serial as link
port = link.Serial("COM1")
def _keep(x): open("log", "a").write(str(x))
def _table(): return open("constants").read()

# ГОСТ Р 8.610
# The sensor gives its density in g/cm3, so convert first.
# t - температура, °F; p - давление, бар
def above(rho15, t, p): return _table()
def beside(rho15,
           t,  # °F
           p,  # bar
           ):
    """GOST R 8.610."""
    return rho15
class Line:
    """GOST R 8.610."""
    t = 0.0  # °F
    def __init__(self):
        self.p = 0.0  # bar
    def field(self): return self.p

def kept(rho, t): return _keep(rho) or rho
def asked(rho, t): return port.read()
class Meter:
    def __init__(self, t): self.line = link.Serial("COM2")
    def density(self, rho): return rho
'''
SCRIPT = """'use strict';
function _keep(x) { require("fs").appendFileSync("log", x); }

// ГОСТ Р 8.610
// The sensor gives its density in g/cm3, so convert first.
// t - температура, °F; p - давление, бар
function above(rho15, t, p) { return rho15; }
/** GOST R 8.610 */
class Line {
  beside(rho15,
         t, // °F
         p /* bar */) { return rho15; }
}
function kept(rho, t) { _keep(rho); return rho; }
class Meter { constructor(t) { this.line = new SerialPort("COM2"); } density(rho) { return rho; } }
"""
CSHARP = """
/// <summary>GOST R 8.610</summary>
public class Line {
  /// <summary>Temperature, °F</summary>
  public double t;
  /// <summary>Pressure, bar</summary>
  public double p { get; set; }
  public double field() { return p; }
}
public class Meter { System.IO.Ports.SerialPort line; public double density(double rho) { return rho; } }
"""


@pytest.mark.parametrize(
    ("name", "text", "offered"),
    [
        ("oil.py", PYTHON, {"above", "beside", "field"}),
        pytest.param("oil.js", SCRIPT, {"above", "beside"}, marks=pytest.mark.slow),
        pytest.param("oil.cs", CSHARP, {"field"}, marks=pytest.mark.slow),
    ],
    ids=["python", "javascript", "dotnet"],
)
def test_comments_state_units_and_standards_and_nothing_that_reaches_out_is_offered(tmp_path, name, text, offered):
    findings = built(tmp_path / name, text)
    assert {each.name for each in findings.candidates} - {"Line"} == offered
    for candidate in findings.candidates:
        statement = read_statement(candidate, candidate.outputs[0], findings, "oil")
        units = {each.slot.name: each.label.unit for each in statement.inputs}
        assert (units["t"], units["p"], statement.families) == ("°F", "bar", ["gost-8.610"])
        assert "density" not in statement.units


WAYS = {
    "oil.py": """
class Oil:
    def __init__(self, rho15): self.rho15 = rho15
    @classmethod
    def observed(cls, rho): return cls(rho)
def nested(rho): return {"data": {"rho20": rho}}
def bare(rho, p):
    # p - бар
    ro_15 = rho
    return ro_15
""",
    "oil.js": """
function inner(rho) { return rho; }
exports.nested = (rho) => { return { data: { rho20: rho } }; };
exports.bare = function (rho, p) {
  // p - бар
  const ro15 = rho;
  return ro15;
};
function deep("""
    + "{a:" * 1200
    + "b"
    + "}" * 1200
    + ") {}",
    "oil.cs": """
public struct Pressure { public static Pressure FromBars(double value) { return new Pressure(); } }
public class At { public double T; }
public class Oil {
  /// <returns>Плотность при 15 °C</returns>
  public static double bare(double? rho, Pressure p) { return 0; }
  public static string numeral(string density) { return ""; }
  public static double moved(double rho, At from, At to) { return 0; }
  public Oil WithDensity(double density) { return this; }
  public double fluent() { return 0; }
}
""",
}


def built(path, text):
    path.write_text(text, encoding="utf-8")
    if path.suffix == ".js":
        tool("node")
    if path.suffix == ".cs":
        tool("mono")
        compiler = [tool("mcs"), "-codepage:utf8", "-warn:0", "-target:library", "-doc:oil.xml", path.name]
        subprocess.run(compiler, cwd=path.parent, check=True)
        path = path.with_suffix(".dll")
    return look_inside(path, Looking(folder=path.parent)).findings


@pytest.mark.parametrize(
    ("name", "calls"),
    [
        ("oil.py", {"observed": "Oil.observed(rho).rho15", "nested": "nested(rho).data.rho20"}),
        pytest.param("oil.js", {"nested": "nested(rho).data.rho20"}, marks=pytest.mark.slow),
        pytest.param(
            "oil.cs",
            {"numeral": "Oil.numeral((string)rho)", "fluent": "it = new Oil(); it = it.WithDensity(rho); it.fluent()"},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_less_usual_ways_of_calling_and_of_stating(tmp_path, name, calls):
    findings = built(tmp_path / name, WAYS[name])
    found = {each.name: each for each in findings.candidates}
    for function, call in calls.items():
        each = found[function]
        wired = Connection(candidate=each, op="", result=each.outputs[0].key, inputs={each.inputs[0].key: "rho"})
        assert findings.entry(wired) == {"call": call}
    bare = read_statement(found["bare"], found["bare"].outputs[0], findings, "oil")
    assert (bare.result.state, bare.inputs[1].label.unit) == ("15", "bar")
    assert [each.name for each in found.values() if each.is_internal] == ["inner"] * (name == "oil.js")
    if moved := found.get("moved"):
        assert [each.label.step for each in read_statement(moved, moved.outputs[0], findings, "").inputs] == [
            None,
            1,
            2,
        ]


HOLDERS = """
class Result:
    def __init__(self, a, b): self._a, self._b = a, b
    def get_ctl(self): return self._a
    def get_vcf(self): return self._a * self._b

class Bean:
    def __init__(self, density, temperature):
        self._density = density
        self.density15 = 0.0
    def get_density15(self): return self.density15

class Unfinished:
    def __init__(self, rho15, t): self._rho15 = rho15
    def get_compressibility(self): return 0.0
"""


@pytest.mark.slow
def test_a_holder_of_results_is_no_calculator_but_a_getter_that_nothing_fills_is_a_fault(tmp_path):
    (tmp_path / "oil.py").write_text(HOLDERS, encoding="utf-8")
    only = ("get_ctl", "get_vcf", "get_density15", "get_compressibility")
    wiring = discover(tmp_path / "oil.py", Looking(folder=tmp_path, only=only)).wiring
    assert [(wired.op, wired.trial) for wired in wiring.operations] == [("compressibility", "differs")]
    assert ["stored" in omission.why.en for omission in wiring.left_out] == [True] * 3


BORROWER = """
const readline = require("node:readline");
const { EventEmitter } = require("node:events");
const stream = new EventEmitter();
const mass = { barrels: (rho20, mass) => 7 * mass, density15: (rho20) => ({ list: [rho20] }) };
class Line extends EventEmitter { compressibility(rho15, t) { return 0; } }
"""


@pytest.mark.slow
def test_a_script_offers_only_its_own_functions_and_no_input_hides_an_object(tmp_path):
    tool("node")
    (tmp_path / "oil.js").write_text(BORROWER, encoding="utf-8")
    source, wiring = discover(tmp_path / "oil.js", Looking(folder=tmp_path, only=("barrels", "density15")))
    assert {each.name for each in source.findings.candidates} == {"barrels", "density15", "compressibility"}
    assert source.findings.left_out == []
    assert {wired.op: wired.trial for wired in wiring.operations}["barrels"] == "differs"
    said = " ".join(each.en for each in [*wiring.notes, *(omission.why for omission in wiring.left_out)])
    assert "not one number" in said
    assert "trial.yaml" not in said


def test_a_program_of_the_wire_protocol_is_told_its_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = (EXAMPLES / "javascript" / "calculator.js").read_bytes()
    Path("calc.js").write_bytes(script)
    with zipfile.ZipFile("calc.jar", "w", zipfile.ZIP_DEFLATED) as jar:
        jar.writestr("Calc.class", script)
    Path("cut.jar").write_bytes(Path("calc.jar").read_bytes()[:99])
    assert wire_advice(Path("calc.js")).en.endswith("oilcert run -- node calc.js")
    assert wire_advice(Path("calc.jar")).en.endswith("oilcert run -- java -jar calc.jar")
    others = [Path("cut.jar"), Path("none.js"), tmp_path, EXAMPLES / "python" / "calculator.py"]
    assert list(map(wire_advice, others)) == [None] * 4


def test_no_trial_call_follows_a_stop(monkeypatch):
    looking, calls = Looking(), []

    def density_at(rho15, t, p):
        calls.append(looking.cancel.set())
        return rho15

    with pytest.raises(KeyboardInterrupt):
        Found(monkeypatch, density_at, cancel=looking.cancel)
    assert len(calls) == 1

import subprocess
import sys
from pathlib import Path

import pytest

from conformance import OilcertError
from conformance.adapters.candidates import Connection, Looking
from conformance.adapters.library.discover import discover
from conformance.adapters.library.mangling import read_symbol
from tests.support import oilcert, tool

built = pytest.mark.skipif(sys.platform != "linux", reason="the libraries are built as ELF files")


@built
@pytest.mark.slow
def test_a_header_tells_fields_switches_units_and_statuses(vendor):
    found = discover(vendor / "liboil.so", Looking(folder=vendor))
    candidates = {candidate.name: candidate for candidate in found.candidates}
    assert found.head == {"file": "liboil.so", "header": "oil.h"}
    assert {"with_union", "not_built"} <= {item.what for item in found.left_out}
    slots = {slot.key: slot for slot in candidates["by_pointer"].inputs}
    assert (slots["sample.line.pressure"].about, slots["sample.base_density"].about) == ("bar", "kg/m3")
    assert [choice.name for choice in slots["sample.product"].choices][1] == "PRODUCT_CRUDE"
    assert [slot.key for slot in candidates["by_pointer"].outputs] == ["answer.density"]
    line = candidates["line_density"]
    assert [(slot.key, slot.about) for slot in line.inputs][2:] == [("p", "pressure in bar"), ("g_product", "")]
    inputs = {"sample.base_density": "rho15"}
    entry = found.entry(Connection(candidate=candidates["by_value"], op="", result="return.density", inputs=inputs))
    assert entry == {
        "function": "Answer by_value(Sample sample)",
        "inputs": {"rho15": "sample.base_density"},
        "result": "return.density",
        "status": "return.status",
        "ok": [1],
    }


@built
@pytest.mark.slow
@pytest.mark.parametrize(("name", "status"), [("liboil.so", 0), ("libwrong.so", 1)])
def test_from_the_file_to_a_verdict(vendor, name, status):
    written = oilcert("init", "--from", vendor / name, "--only", "by_pointer", "--standard", "gost-8.610")
    assert written.exit_code == 0, written.output
    assert oilcert("run", "--level", "quick", "--format", "junit").exit_code == status


@built
@pytest.mark.slow
def test_without_a_header_the_names_tell_what_they_can_and_nothing_is_loaded():
    source = """__attribute__((constructor)) static void start() { __builtin_trap(); }
    extern "C" { double plain(double a) { return a; } int product; }
    struct Meter { double read(const Meter &other); }; double Meter::read(const Meter &) { return 0; }
    namespace oil { void reduce(const double *rho, const double *t, int kind, double *out, double &more) {} }"""
    Path("a/b").mkdir(parents=True)
    command = [tool("g++"), "-shared", "-fPIC", "-o", "a/b/lib.so", "-x", "c++", "-"]
    subprocess.run(command, input=source.encode(), check=True)
    found = discover(Path("a/b/lib.so"), Looking())
    reduce, plain = found.candidates
    assert (reduce.context, [slot.key for slot in reduce.outputs]) == ("oil", ["arg_4", "arg_5"])
    assert "(const double * arg_1, const double * arg_2, int arg_3, double * arg_4, double * arg_5)" in reduce.key
    assert ([item.what for item in found.left_out], plain.inputs) == (["read"], ())
    assert "variables product" in found.notes[1].en
    assert [found.entry(connection_to(group[0]))["function"] for group in found.signatures(plain)] == [
        "double plain(double arg_1)",
        "float plain(float arg_1)",
        "void plain(double arg_1, double * arg_2)",
        "void plain(float arg_1, float * arg_2)",
    ]


def connection_to(candidate):
    return Connection(candidate=candidate, op="", result=candidate.outputs[0].key, inputs={"arg_1": "t"})


@pytest.mark.slow
def test_files_that_are_no_native_library(vendor):
    Path("text.dll").write_text("text", encoding="utf-8")
    Path("A.cs").write_text("public class A {}", encoding="utf-8")
    subprocess.run([tool("mcs"), "-t:library", "A.cs"], check=True)
    assert [discover(Path(name), Looking()) for name in ("text.dll", "A.dll")] == [None, None]
    Path("cut.so").write_bytes((vendor / "liboil.so").read_bytes()[:40])
    with pytest.raises(OilcertError, match="or is damaged"):
        discover(Path("cut.so"), Looking())


@pytest.mark.parametrize(
    ("exported", "told"),
    [
        ("?to15@@YANNNN@Z", ("to15", "double", ["double"] * 3, False)),
        ("?to15@Oil@@SGHMPAN0@Z", ("to15", "int", ["float", "double *", "double *"], True)),
        ("?to15@@YA_NPEBNAEAN@Z", ("to15", "bool", ["const double *", "double *"], False)),
        ("?to15@Oil@@QAENN@Z", ("to15", None, None, False)),
        ("to15@24", ("to15", None, None, True)),
    ],
)
def test_what_a_windows_name_tells(exported, told):
    symbol = read_symbol(exported)
    assert (symbol.name, symbol.returns, symbol.parameters, symbol.stdcall) == told

import json
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from conformance import OilcertError, check
from conformance.adapters.base import worded
from conformance.adapters.library import worker as library_worker
from conformance.adapters.library.adapter import LibraryAdapter
from conformance.adapters.library.binary import builds_of
from conformance.adapters.process import host32
from conformance.data.answers import Status, text_of
from tests import oracle
from tests.adapters.manifest_support import ask, target_of
from tests.support import EXAMPLES, oilcert, tool

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="the libraries are built as ELF files"),
]

SOURCE = r"""
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include "density.c"
#define AT oil_line_density(rho15, t, p * 10)
static int ready;
int start(const char *key, int *status) { if (strcmp(key, "a, b")) *status = 7; else ready = 1; return 99; }
double after_start(double rho15, double t, double p) { return ready ? AT : 0; }
double wrong(double rho15, double t, double p) { return AT + 0.02; }
float single(float rho15, float t, float p)
{ return p > 10.3 || t < 273.15 ? NAN : oil_line_density(rho15 * 1000.0, t - 273.15, p * 10.0) / 1000; }
int scaled(int rho15, short t, unsigned p) { return lround(1000 * oil_line_density(rho15 / 10., t / 100., p / 100.)); }
void fortran(double *rho15, double *t, double *p) { *rho15 = oil_line_density(*rho15, *t, *p * 10); }
double no_pressure(double rho15, double t) { return oil_line_density(rho15, t, 0); }
double glass(double reading, double t, int at_20) { return reading * (1 - 0.000025 * (t - (at_20 ? 20 : 15))); }
double segfault(double rho15, double t, double p) { if (t == 50) *(volatile int *)0 = 1; return AT; }
double hang(double rho15, double t, double p) { for (volatile int i = t == 50; i;); return AT; }
int forgetful(double rho15, double t, double p, double *out) { if (t != 50) *out = AT; return 0; }
bool wordy(double rho15, double t, double p, double *out, char *why, void *context, long double one)
{ *out = AT * one; if (t == 50 || context) strcpy(why, "\xee\xf8\xe8\xe1\xea\xe0"); return t != 50; }
double with_status(double rho15, double t, double p, int *status) { if (t == 50) *status = 3; return AT; }
double mangled(double x) __asm__("_Z7in_plusd"); double mangled(double x) { return x; }
"""
THREE = "double rho15, double t, double p"
CASES = {"rho15": [850, 850, 850], "t": [40, 50, 60], "p": [2, 2, 2]}


def build(output, *arguments):
    subprocess.run([tool("gcc"), "-shared", "-fPIC", "-o", output, *arguments], check=True)
    return output


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("библиотека с пробелом")
    (folder / "all.c").write_text(SOURCE, encoding="utf-8")
    return build(folder / "liball.so", folder / "all.c", f"-I{EXAMPLES / 'library'}", "-lm")


def manifest(file, entry, more="", op="density_at"):
    text = f"adapter: library\nfile: {file}\nstandards: gost-8.610\noperations:\n  {op}: {entry}\n{more}"
    Path("m.yaml").write_text(text, encoding="utf-8")
    return "m.yaml"


def test_the_example_conforms_and_the_results_show_the_conversions_and_the_file():
    shutil.copytree(EXAMPLES / "library", "example")
    build("example/libdensity.so", "example/density.c", "-lm")
    assert oilcert("run", "example/manifest.yaml", "--out", "out", "--format", "junit", "--jobs", 2).exit_code == 0
    results = json.loads(Path("out/results.json").read_text(encoding="utf-8"))["calculator"]
    assert {"op": "density_at", "name": "p", "unit": "bar", "scale": 10, "offset": 0} in results["conversions"]
    assert "example/libdensity.so" in Path("out/results.json").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("entry", "more", "verdict"),
    [
        (f"double wrong({THREE})", "", "fails"),
        (f"double oil_line_density({THREE})", "", "fails"),
        (f"double oil_line_density({THREE})", "units: {p: bar}", "conforms"),
        (f"double oil_line_density({THREE})", "units: {p: bar abs}", "fails"),
        ("float single(float rho15, float t, float p)", "units: {density: g/cm3, t: K}", "conforms"),
        (
            "int scaled(int rho15, short t, unsigned p)",
            "units: {rho15: ×10, t: 0.01 °C, p: kPa, result: ×1000}",
            "conforms",
        ),
        ("{function: 'void fortran(double *rho15, double *t, double *p)', result: rho15}", "", "conforms"),
        ("double no_pressure(double rho15, double t)", "ranges: {p: [0, 0]}", "conforms"),
        (f"double after_start({THREE})", "", "fails"),
        (f"double after_start({THREE})", 'setup: int start(const char *key = "a, b", int *status)', "conforms"),
    ],
)
def test_verdicts(library, entry, more, verdict):
    assert check(manifest(library, entry, more), level="quick").verdict == verdict


def test_a_selector_is_passed_by_the_librarys_own_codes(library):
    entry = "{function: 'double glass(double reading, double t, int t_cal)', codes: {t_cal: {15: 0, 20: 1}}}"
    assert check(manifest(library, entry, op="hydrometer_density"), level="quick").verdict == "conforms"
    with pytest.raises(OilcertError, match="a code for each of 15, 20"):
        check(manifest(library, entry.replace("15: 0, ", ""), op="hydrometer_density"))


def test_inputs_are_judged_as_held(library):
    adapter = LibraryAdapter(target_of(manifest(library, "int scaled(float rho15, short t, double p)")))
    held = adapter.held("gost-8.610", "density_at", {name: np.array([0.1 + v[0]]) for name, v in CASES.items()})
    notes = [note.en for note in adapter.describe().notes]
    adapter.close()
    assert [values[0] for values in held.values()] == [float(np.float32(850.1)), 40, 2.1]
    assert "rho15 in single precision" in notes[0]
    assert "t as integers" in notes[1]


WORDY = f"bool wordy({THREE}, double *result, char why[80], void *context = NULL, long double one = 1.0)"
BAD_CASES = [
    (f"int forgetful({THREE}, double *result)", Status.ERROR, "forgetful reported no error, but wrote no result"),
    (WORDY, Status.ERROR, "wordy gave status 0: ошибка"),
    (f"double with_status({THREE}, int *status)", Status.ERROR, "with_status gave status 3: too hot"),
]


@pytest.mark.parametrize(
    ("entry", "status", "message"),
    [
        *BAD_CASES,
        (f"double segfault({THREE})", Status.CRASH, "the process was ended by signal 11 (Segmentation fault)"),
        (f"double hang({THREE})", Status.TIMEOUT, "no answer within 1 s"),
    ],
)
def test_one_bad_case_fails_alone(library, entry, status, message):
    block, transcript = ask(LibraryAdapter(target_of(manifest(library, entry, "errors: {3: too hot}"))), CASES)
    assert block.status.tolist() == [Status.ANSWERED, status, Status.ANSWERED]
    assert {index: text_of(said).en for index, said in block.messages.items()} == {1: message}
    assert text_of(block.messages[1]).ru.startswith(("функция", "процесс", "нет ответа"))
    assert block.values[2] == pytest.approx(oracle.density_at(850, 60, 2), abs=1e-9)
    assert "(rho15=850, t=50, p=2" in transcript[2]
    assert transcript[3] == f"← {message}"


def test_a_probe_of_an_input_that_is_not_passed_stays_unanswered(library):
    path = manifest(library, "double no_pressure(double rho15, double t)", "ranges: {p: [0, 0]}")
    block, _ = ask(LibraryAdapter(target_of(path)), CASES | {"p": [0, 11, 0]})
    assert block.status.tolist() == [Status.ANSWERED, Status.UNANSWERED, Status.ANSWERED]


def in_this_process(path):
    adapter = LibraryAdapter(target_of(path))
    adapter.close()
    try:
        return library_worker.open_library(**json.loads(json.dumps(adapter._setup["arguments"])))["_function"](
            "gost-8.610", "density_at"
        )
    except library_worker.LibraryError as error:
        raise adapter._load_error(error.oilcert_refusal) from None


def refusal(call, **inputs):
    with pytest.raises(library_worker.LibraryError) as caught:
        call(**inputs)
    return worded(caught.value.oilcert_refusal, LibraryAdapter.wordings).text.en


@pytest.fixture
def _keep_faulthandler(monkeypatch):
    monkeypatch.setattr(library_worker.faulthandler, "disable", lambda: None)


@pytest.mark.usefixtures("_keep_faulthandler")
def test_the_worker_by_itself(library):
    for entry, _, message in BAD_CASES:
        setup = 'errors: {3: too hot}\nsetup: int start(char *key = "a, b", int *status)'
        call = in_this_process(manifest(library, entry, setup))
        assert refusal(call, rho15=850, t=50, p=2) == message
        assert call(rho15=850, t=40, p=2) == pytest.approx(oracle.density_at(850, 40, 2))
    scaled = in_this_process(manifest(library, "int scaled(int rho15, short t, unsigned p)"))
    assert "t = 40000 does not fit" in refusal(scaled, rho15=1, t=40000, p=0)
    for symbol, words in (("Wrong", 'mean "wrong"'), ("in_plus", 'C.. name "_Z7in_plusd"'), ("qqqqq", "is exported")):
        with pytest.raises(OilcertError, match=words):
            in_this_process(manifest(library, f"double {symbol}({THREE})"))


@pytest.mark.parametrize(
    ("entry", "more", "words"),
    [
        (f"double segfalt({THREE})", "", 'm.yaml, line 5: liball.so exports no function "segfalt". Did you mean "segf'),
        ("wrong", "", "line 5: .* is no C prototype"),
        ("double wrong(double rho, double t, double p)", "", 'no input of density_at.*Did you mean "rho15"'),
        ("double wrong(double rho15, double t)", "", '"p" of density_at is not passed'),
        (f"double wrong({THREE}, double t)", "", 'two parameters are named "t"'),
        (f"int wrong({THREE}, double *result, double *result)", "", 'two parameters are named "result"'),
        (f"void wrong({THREE})", "", "returns no number"),
        (f"double wrong({THREE}, double *status)", "", "must point to an integer"),
        (f"double wrong({THREE}, uint8_t mode = 256)", "", "does not fit"),
        ("double wrong(double rho15, double t, short p)", "units: {p: Pa}", "integer type cannot hold"),
        (f"{{function: 'double wrong({THREE})', ok: 1}}", "", "gives no status"),
        (f"int wrong({THREE}, double *result)", "ok: []", "must list the statuses"),
        (f"double wrong({THREE})", "setup: void start(int mode)", "constants only"),
        (f"double wrong({THREE})", 'setup: int start(char *key = "x", int *status)', "start gave status 7"),
        (f"double wrong({THREE})", "dependencies: [nothing.so]", "line 6: there is no file nothing.so"),
        (f"double wrong({THREE})", "python: no-such-python", 'line 6: Cannot start "no-such-python"'),
    ],
)
def test_a_wrong_manifest_is_refused(library, entry, more, words):
    with pytest.raises(OilcertError, match=words):
        check(manifest(library, entry, more))


def test_another_python_can_run_the_library(library):
    Path("other").write_text(f'#!/bin/sh\ntouch used\nexec "{sys.executable}" -S "$@"\n', encoding="utf-8")
    Path("other").chmod(0o700)
    path = manifest(library, f"double oil_line_density({THREE})", "units: {p: bar}\npython: ./other")
    assert check(path, level="quick").verdict == "conforms"
    assert Path("used").exists()


def test_a_32_bit_library_runs_in_its_own_host_and_leaves_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    Path("temporary").mkdir()
    build("lib32.so", "-m32", EXAMPLES / "library" / "density.c", "-lm")
    entry = f"double oil_line_density({THREE})"
    results = check(manifest("lib32.so", entry, "units: {p: bar}"), level="quick")
    assert (results.verdict, [file.name for file in results.identity.files]) == ("conforms", ["lib32.so"])
    assert not list(Path("temporary").iterdir())
    monkeypatch.setattr(host32, "host_program", lambda: None)
    with pytest.raises(OilcertError, match=r"needs a 32-bit host.*oilcert\[library\]"):
        check("m.yaml")
    result = oilcert("run", manifest("lib32.so", entry, f"python: {sys.executable}"))
    assert result.exit_code == 2
    assert "line 2: lib32.so is built for 32-bit Linux on x86, and this Python for 64-bit" in result.stderr
    assert '"python: PATH" with a 32-bit Python' in result.stderr


@pytest.mark.usefixtures("_keep_faulthandler")
@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            b"MZ".ljust(60) + struct.pack("<I4sH18xH", 64, b"PE", 0x14C, 0x10B),
            "32-bit Windows on x86.*Run oilcert on W",
        ),
        (b"\xcf\xfa\xed\xfe" + struct.pack("<I", 0x100000C), "64-bit macOS on ARM64"),
        (b"\xca\xfe\xba\xbe" + struct.pack(">II16xI", 2, 0x1000007, 0x100000C), "64-bit macOS on x86-64"),
        (b"\x7fELF\2\2".ljust(18) + b"\0\x15", "64-bit Linux on PowerPC"),
        (Path(sys.executable).read_bytes()[:40], "whole, undamaged"),
        (b"MZ", "not a shared library"),
        (b"some text", "not a shared library"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_for_another_machine(content, words):
    Path("other.dll").write_bytes(content)
    with pytest.raises(OilcertError, match=words):
        in_this_process(manifest("other.dll", f"double f({THREE})"))
    assert bool(builds_of(Path("other.dll"))) == ("not a shared" not in words)


def test_a_missing_dependency_is_named_and_can_be_listed():
    build("libbase.so", "-Wl,-soname,libbase.so", EXAMPLES / "library" / "density.c", "-lm")
    source = f"double oil_line_density({THREE}); double f({THREE}) {{ return oil_line_density(rho15, t, p * 10); }}"
    Path("f.c").write_text(source, encoding="utf-8")
    build("libtop.so", "f.c", "-L.", "-lbase")
    with pytest.raises(OilcertError, match=r"needs a library that was not found \(libbase.so"):
        check(manifest("libtop.so", f"double f({THREE})"))
    path = manifest("libtop.so", f"double f({THREE})", "dependencies: libbase.so")
    assert check(path, level="quick").verdict == "conforms"
    build("libtop.so", "f.c", "-L.", "-lbase", "-Wl,-rpath,$ORIGIN")
    files = check(manifest("libtop.so", f"double f({THREE})"), level="quick").identity.files
    assert [(file.name, file.loaded) for file in files] == [("libtop.so", False), ("libbase.so", True)]

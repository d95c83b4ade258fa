"""Structures, globals, statuses and switches, on a library that was really built: a right one and a wrong one."""

import ctypes
import json
import subprocess
import sys
from pathlib import Path

import pytest

from conformance import OilcertError, check
from conformance.adapters.base import worded
from conformance.adapters.library import worker
from conformance.adapters.library.adapter import LibraryAdapter
from tests import oracle
from tests.adapters.manifest_support import ask, target_of
from tests.support import tool

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the libraries are built as ELF files")

THREE = "real rho15, real t, real p"
SAMPLE = "inputs: {rho15: base_density, t: temperature, p: pressure}"
CRUDE = "constants: {product: PRODUCT_CRUDE}"
WAYS = {
    "by value": (f"{{function: Answer by_value(Sample s), {SAMPLE}, result: density, ok: 1}}", CRUDE),
    "by pointer": (
        f"{{function: 'void by_pointer(const Sample *s, AnswerPointer out)', {SAMPLE}, result: out->density, ok: 1}}",
        CRUDE,
    ),
    "returned pointer": (f"{{function: const Answer *to_static(Sample *s), {SAMPLE}, result: density, ok: 1}}", CRUDE),
    "packed": ("OIL_API(void) in_place(Packed *data);", "constants: {product: crude}"),
    "in registers": (f"{{function: 'Small in_registers({THREE})', result: return.density}}", ""),
    "globals": (
        f"{{function: void through_globals(void), {SAMPLE}, result: g_density}}",
        f"{CRUDE}\nglobals: [Sample g_sample, real g_density]",
    ),
    "global switch": (f"real line_density({THREE})", "globals: int g_product = PRODUCT_CRUDE"),
    "setter": (f"real line_density({THREE})", f"{CRUDE}\nsetup: void set_product(Product product)"),
    "bool status": (f"EXPORT double with_bool({THREE}, bool *status)", ""),
    "message": (f"int OIL_CALL with_message({THREE}, real *result, char *message, int size)", ""),
    "empty message": (f'int with_message({THREE}, real *result, char *out = "", int size = 80)', ""),
}


@pytest.fixture(autouse=True)
def _keep_faulthandler(monkeypatch):
    monkeypatch.setattr(worker.faulthandler, "disable", lambda: None)


def manifest(library, entry, more="", standards="gost-8.610"):
    text = f"""adapter: library
file: {library}
header: {library.parent / "oil.h"}
standards: {standards}
units: {{pressure: bar}}
operations:
  density_at: {entry}
{more}"""
    Path("m.yaml").write_text(text, encoding="utf-8")
    return "m.yaml"


def in_this_process(path):
    adapter = LibraryAdapter(target_of(path))
    adapter.close()
    return worker.open_library(**json.loads(json.dumps(adapter._setup["arguments"])))["_function"]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("name", "error"), [("liboil.so", 0), ("libwrong.so", 0.05)])
def test_each_way_gives_the_librarys_own_answers(vendor, way, name, error):
    ctypes.c_int.in_dll(ctypes.CDLL(vendor / name), "g_product").value = 0
    call = in_this_process(manifest(vendor / name, *WAYS[way]))("gost-8.610", "density_at")
    for rho15, t, p in ((850, 40, 2), (790, 5, 0)):
        expected = float(oracle.density_at(rho15, t, p)) + error
        assert call(rho15=rho15, t=t, p=10 * p) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("way", "words"),
    [
        ("by value", "by_value gave status -1: OIL_HOT: too hot"),
        ("by pointer", "by_pointer gave status -1: OIL_HOT: too hot"),
        ("bool status", "with_bool gave status 0"),
        ("message", "with_message gave status 1: too hot"),
        ("empty message", "with_message gave status 1: too hot"),
    ],
)
def test_a_bad_status_fails_its_case_alone(vendor, way, words):
    call = in_this_process(manifest(vendor / "liboil.so", *WAYS[way]))("gost-8.610", "density_at")
    with pytest.raises(worker.LibraryError) as caught:
        call(rho15=850, t=999, p=0)
    assert worded(caught.value.oilcert_refusal, LibraryAdapter.wordings).text.en == words
    assert call(rho15=850, t=15, p=0) == 850


@pytest.mark.slow
@pytest.mark.parametrize(
    ("way", "more"), [("setter", "setup: void set_product(int g_product)"), ("global switch", "globals: int g_product")]
)
@pytest.mark.parametrize(("name", "verdict"), [("liboil.so", "conforms"), ("libwrong.so", "fails")])
def test_a_product_switch_is_set_for_each_standard(vendor, way, more, name, verdict):
    constants = "{r-50.2.076-crude: {g_product: PRODUCT_CRUDE}, r-50.2.076-lubricants: {g_product: 5}}"
    standards = "[r-50.2.076-crude, r-50.2.076-lubricants]"
    results = check(manifest(vendor / name, WAYS[way][0], f"{more}\nconstants: {constants}", standards), level="quick")
    assert [item.verdict for item in results.checks] == [results.checks[0].verdict] * 2
    assert results.verdict == verdict


@pytest.mark.slow
def test_structures_have_their_32_bit_layout_in_a_32_bit_library(vendor):
    source = Path(__file__).parent / "vendor" / "oil.c"
    subprocess.run([tool("gcc"), "-m32", "-shared", "-fPIC", "-o", vendor / "lib32.so", source, "-lm"], check=True)
    adapter = LibraryAdapter(target_of(manifest(vendor / "lib32.so", *WAYS["by value"])))
    block, transcript = ask(adapter, {"rho15": [850], "t": [40], "p": [2]})
    assert block.values[0] == pytest.approx(oracle.density_at(850, 40, 2))
    assert transcript[0] == "→ by_value(s.product=4, s.line.temperature=40, s.line.pressure=20, s.base_density=850)"


def test_a_structure_is_declared_in_the_manifest_with_its_fields_renamed(vendor):
    types = """types: |
  #pragma pack(1)
  typedef struct { char version; double rho15, t, p; const char *kind = "crude"; double result; } Own;"""
    call = in_this_process(manifest(vendor / "liboil.so", "void in_place(Own *own)", types))("gost-8.610", "density_at")
    assert call(rho15=850, t=40, p=20) == pytest.approx(oracle.density_at(850, 40, 2))


@pytest.mark.parametrize(
    ("entry", "more", "words"),
    [
        ("real with_union(Either value)", "", 'line 7: the type "Either" cannot be used: .*unions'),
        ("Answer by_value(Sample s)", "", "returns no number"),
        (WAYS["by value"][0].replace("temperature", "temperatur"), CRUDE, 'Did you mean "s.line.temperature"'),
        (WAYS["by value"][0].replace("temperature", "tag"), CRUDE, "is a text"),
        (WAYS["by value"][0], "constants: {product: PRODUCT_CRUD}", 'line 8: .*Did you mean "PRODUCT_CRUDE"'),
        (WAYS["by value"][0], "constants: {prodcut: 4}", "line 8: .*prodcut"),
        (WAYS["setter"][0], "globals: int g_product", '"g_product" is never set or read'),
        (f"real f({THREE}, const char *product)", "", r'product = "TEXT".*"char product\[256\]"'),
        (WAYS["setter"][0], "types: struct S { int a:3; };", "line 8: .*bit fields"),
        (WAYS["setter"][0], "types: typedef dobule Real;", 'Did you mean "double"'),
    ],
    ids=range(10),
)
def test_a_wrong_manifest_is_refused(vendor, entry, more, words):
    with pytest.raises(OilcertError, match=words):
        LibraryAdapter(target_of(manifest(vendor / "liboil.so", entry, more)))


@pytest.mark.slow
def test_a_global_that_is_not_exported(vendor):
    with pytest.raises(OilcertError, match=r'exports no variable "g_prodcut". Did you mean "g_product"'):
        check(manifest(vendor / "liboil.so", WAYS["setter"][0], "globals: int g_prodcut = 4"))

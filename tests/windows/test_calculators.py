"""Each kind of calculator, through the bundle's launcher."""

import csv
import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest

from tests.calculators import example
from tests.support import EXAMPLES, oilcert

LIBRARY = (EXAMPLES / "library/density.c").read_text(encoding="utf-8")


def measured(results):
    return {file["name"].rpartition("/")[2]: file["before"]["sha256"] for file in results["identity"]["files"]}


def digest(name):
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()


def manifest(kind, *replacements):
    text = (EXAMPLES / kind / "manifest.yaml").read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    Path("манифест.yaml").write_text(text, encoding="utf-8")
    return "манифест.yaml"


def test_a_program_by_its_bare_name_is_checked_and_measured(windows):
    Path("part.c").write_text("#include <math.h>\ndouble power(double x) { return exp(x); }\n", encoding="ascii")
    windows.compile("part.c", "part.dll", "-shared")
    windows.compile(EXAMPLES / "c/calculator.c", "расчёт.exe", "-Dexp=power", "part.dll")
    results = windows.check("--", "расчёт.exe")
    assert results["verdict"] == "conforms"
    assert measured(results) == {name: digest(name) for name in ("расчёт.exe", "part.dll")}


@pytest.mark.minutes(1)
def test_a_windows_program_from_linux(windows, monkeypatch):
    windows.compile(EXAMPLES / "c/calculator.c", "calculator.exe")
    for name, value in windows.wine.environment.items():
        monkeypatch.setenv(name, value)
    outcome = oilcert("run", "--level", "quick", "--out", "out", "--", windows.wine.loader, "calculator.exe")
    assert outcome.exit_code == 0, outcome.output
    # This Wine lies outside the system's folders, so its libraries are measured too.
    assert measured(json.loads(Path("out/results.json").read_bytes()))["calculator.exe"] == digest("calculator.exe")


@pytest.mark.lengthy
@pytest.mark.parametrize(("bits", "convention"), [(64, ""), (32, "__stdcall")])
def test_a_dll_with_its_header_needs_no_manifest_by_hand(windows, bits, convention):
    source = re.sub(r"(EXPORT \w+) (?=oil_)", rf"\1 {convention} ", LIBRARY)
    Path("density.c").write_text(source, encoding="utf-8")
    header = f"double {convention} oil_line_density(double rho15, double t_celsius, double p_bar);\n"
    Path("density.h").write_text(header, encoding="ascii")
    windows.compile("density.c", "density.dll", "-shared", bits=bits)
    assert "#" not in windows.oilcert("init", "--from", "density.dll")
    results = windows.check()
    assert (results["verdict"], results["checks"][0]["op"]) == ("conforms", "density_at")


@pytest.mark.parametrize(
    ("bits", "convention"), [(64, ""), pytest.param(32, "__cdecl", marks=pytest.mark.lengthy), (32, "__stdcall")]
)
@pytest.mark.parametrize(("k0", "status"), [("613.97226", 0), pytest.param("613.79226", 1, marks=pytest.mark.lengthy)])
def test_a_dll(windows, bits, convention, k0, status):
    source = re.sub(r"(EXPORT \w+) (?=oil_)", rf"\1 {convention} ", LIBRARY.replace("613.97226", k0))
    Path("density.c").write_text(source, encoding="utf-8")
    windows.compile("density.c", "плотность.dll", "-shared", bits=bits)
    results = windows.check(manifest("library", ("file: libdensity.so", "file: плотность.dll")), status=status)
    assert measured(results) == {"плотность.dll": digest("плотность.dll")}
    assert [found["cause"] for found in results["diagnosis"]][:1] == ["constant"] * status


def test_a_workbook(windows):
    shutil.copy(EXAMPLES / "workbook/density.xlsx", "Расчёт плотности.xlsx")
    assert windows.check(manifest("workbook", ("density.xlsx", "Расчёт плотности.xlsx")))["verdict"] == "conforms"


@pytest.mark.minutes(3)
def test_a_sheet_that_a_russian_excel_saved(windows):
    windows.oilcert("sheet", "--standard", "gost-8.602", "--op", "density_at", "--out", "бланк.csv")
    with Path("бланк.csv").open(encoding="utf-8-sig", newline="") as blank:
        rows = list(csv.DictReader(blank))
    for row in rows:
        row["value"] = f"{example.density_at(*(float(row[name]) for name in ('rho15', 't', 'p'))):.4f}"
        row |= {name: row[name].replace(".", ",") for name in ("rho15", "t", "p", "value")}
    with Path("бланк.csv").open("w", encoding="cp1251", newline="") as filled:
        csv.writer(filled, delimiter=";").writerows([rows[0], *map(dict.values, rows)])
    windows.oilcert("run", "бланк.csv", "--out", "out")
    windows.oilcert("verify", "out")


def test_a_python_calculator_that_prints_what_the_code_page_lacks(windows):
    source = (EXAMPLES / "python/calculator.py").read_text(encoding="utf-8")
    Path("формулы.py").write_text(source, encoding="utf-8")
    Path("список.py").write_text("STANDARDS = ['gost-8.602']", encoding="ascii")
    Path("calc.py").write_text(
        "import runpy, формулы\nSTANDARDS = runpy.run_path('список.py')['STANDARDS']\n"
        "def density_at(rho15, t, p):\n    print('ρ₁₅ →')\n    return формулы.density_at(rho15, t, p)\n",
        encoding="utf-8",
    )
    assert measured(windows.check("calc.py", "--jobs", "2")).keys() == {"calc.py", "формулы.py", "список.py"}


@pytest.mark.lengthy
def test_an_http_service(windows):
    shutil.copy(EXAMPLES / "http/service.py", ".")
    with windows.started(windows.python, "service.py", "0", DENSITY_TOKEN="word") as service:
        named = manifest("http", ("http://127.0.0.1:8602", service.stdout.readline().strip()))
        assert windows.check(named, "--op", "density_at", DENSITY_TOKEN="word")["verdict"] == "conforms"


@pytest.mark.lengthy
def test_a_modbus_device(windows):
    with windows.started(windows.python, EXAMPLES / "modbus/flow_computer.py", "0") as device:
        [port] = re.findall(r":(\d+)", device.stdout.readline())
        assert windows.check(manifest("modbus", ("5020", port)), "--allow-writes")["verdict"] == "conforms"

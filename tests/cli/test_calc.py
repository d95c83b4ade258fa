import json
import re
import subprocess
import sys

import pytest

from conformance.standards import OPERATIONS
from tests import oracle
from tests.support import oilcert

TO_15 = ("calc", "gost-8.602", "density_to_15")
POINT = {
    "rho": 843.6, "rho15": 843.6, "rho20": 843.6, "reading": 843.6, "t": 37.9, "p": 2.5, "t_cal": 15, "table": 5,
    "t1": 21.1, "p1": 2.44, "t2": 18.7, "p2": 0.87, "mass": 12.5, "t_f": 100,
    "volume": 1000, "p_kpa": 3450, "pe_kpa": 90, "rho60": 843.6,
}  # fmt: skip


def explained(standard, op, **inputs):
    result = oilcert(
        "calc", standard, op, *(f"{name}={value}" for name, value in inputs.items()), "--explain", "--json"
    )
    return json.loads(result.stdout)


def test_prints_the_value_with_its_unit():
    result = oilcert(*TO_15, "rho=850", "t=40", "p=2")
    assert result.output == f"{oracle.density_to_15(850, 40, 2):.7f} kg/m³\n"


def test_takes_decimal_commas_in_any_order_and_case():
    result = oilcert(*TO_15, "P=0,5", "rho=850,5", "t=1,25", "--json")
    assert json.loads(result.stdout) == {"value": pytest.approx(oracle.density_to_15(850.5, 1.25, 0.5), abs=1e-9)}


@pytest.mark.parametrize("table", ["3", "B.3", "В.3", "b3"])
def test_takes_a_table_by_its_printed_name(table):
    assert (
        oilcert("calc", "gost-8.602", "table_density", f"table={table}", "rho=822,7", "t=27,5").output
        == "828.1 kg/m³\n"
    )


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_every_explanation_ends_in_the_result(operation):
    inputs = {name: POINT[name] for name in operation.input_names}
    answer = explained(operation.standard, operation.name, **inputs)
    expected = pytest.approx(oracle.compute(operation.standard, operation.name, **inputs), rel=1e-12, abs=0)
    assert answer["value"] == expected
    assert answer["steps"][-1]["value"] == expected
    assert answer["steps"][-1]["unit"] == operation.unit.en


@pytest.mark.parametrize("standard", ["gost-8.602", "gost-8.610"])
@pytest.mark.parametrize("table", range(3, 11))
def test_a_look_up_is_explained_through_its_own_table(standard, table):
    steps = explained(standard, "table_density", table=table, rho=843.6, t=64.1)["steps"]
    assert steps[-5]["value"] == pytest.approx(oracle.unrounded_cell(table, 844, 64.2, standard=standard), abs=1e-9)
    assert steps[-1]["value"] == oracle.table_density(table, 843.6, 64.1, standard=standard)


@pytest.mark.parametrize(("standard", "clause"), [("gost-8.602", "4.6 (6)"), ("gost-8.610", "4.6 (11)")])
def test_each_edition_cites_its_own_formula(standard, clause):
    result = oilcert("calc", standard, "hydrometer_to_15", "reading=856", "t=32", "t_cal=15", "--explain")
    glass = oracle.hydrometer_density(1, 32, 15, standard=standard)
    assert any(line.startswith(clause) and f"K  = {glass:.10g} " in line for line in result.stdout.splitlines())
    assert "approximation 2" in result.stdout


def test_approximations_that_never_settle_are_left_out():
    answer = explained("gost-8.602", "density_to_15", rho=603, t=150, p=20)
    assert [step["how"] for step in answer["steps"]] == ["formula (1) solved to convergence"]


def test_notes_go_beside_the_value():
    beyond = oilcert(*TO_15, "rho=700", "t=-5", "p=0", "--json")
    assert json.loads(beyond.stdout)["value"] == pytest.approx(oracle.density_to_15(700, -5, 0))
    assert "760 to 914 kg/m³" in beyond.stderr
    assert "0 to 100 °C" in beyond.stderr
    assert "extrapolated" in oilcert("calc", "iso-9770", "compressibility_factor", "rho15=950", "t=30").stderr
    assert not oilcert("calc", "iso-9770", "compressibility_factor", "rho15=926", "t=30").stderr


@pytest.mark.parametrize("standard", ["gost-8.610", "r-50.2.076-fuels", "api-11.1-fuels"])
def test_an_explanation_in_russian_has_no_english(standard):
    inputs = ("volume=10.5", "rho=780", "t1=30", "p1=1", "t2=25", "p2=2")
    output = oilcert("calc", standard, "gross_mass", *inputs, "--explain", "--lang", "ru").stdout
    assert set(re.findall("[a-z_]{3,}", output)) <= {"gross_mass", "volume", "rho", "exp", "psi"}
    assert "volume = 10,5 м³; rho = 780 кг/м³" in output
    assert ("восстановлен" in output) == (standard != "gost-8.610")


def test_a_point_with_no_known_reading_gets_the_root_and_a_note():
    result = oilcert("calc", "r-50.2.076-fuels", "density_to_15", "rho=660", "t=145", "p=0", "--json")
    expected = oracle.compute("r-50.2.076-fuels", "density_to_15", rho=660, t=145, p=0)
    assert json.loads(result.stdout)["value"] == pytest.approx(expected, abs=1e-9)
    assert "neither asks nor judges" in result.stderr
    assert not oilcert("calc", "r-50.2.076-fuels", "density_to_15", "rho=760", "t=45", "p=0").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("calc", "gost8.602", "density_at"), 'Did you mean "gost-8.602"?'),
        (("calc", "gost-8.602", "density_to15"), 'Did you mean "density_to_15"?'),
        (("calc", "gost-8.599"), "api_gravity"),
        (("calc", "api-11.1", "ctl"), "api-11.1-crude, api-11.1-fuels, api-11.1-lubricants"),
        ((*TO_15, "rho=850", "t=400.5", "p=0", "--lang", "ru"), "t = 400,5: значение вне области применения формул"),
        (("calc", "gost-8.599", "rho20=850"), "Name an operation"),
        ((*TO_15, "rh=850"), 'Did you mean "rho"?'),
        ((*TO_15, "weight=850"), "rho, t, p"),
        ((*TO_15, "rho=850", "t=40"), "gauge pressure"),
        ((*TO_15, "rho=850", "rho=851"), "given twice"),
        ((*TO_15, "rho", "=", "850"), "is not NAME=VALUE"),
        ((*TO_15, "rho=nan"), 'rho: "nan" is not a number'),
        ((*TO_15, "rho=850", "t=400", "p=0"), "-50 to 150 °C"),
    ],
)
def test_a_wrong_call_says_what_to_do(arguments, message):
    result = oilcert(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_starts_without_the_heavy_libraries():
    script = (
        "import sys; from conformance.cli import oilcert;"
        "oilcert(['calc', 'gost-8.599', 'celsius', 't_f=212', '--json'], standalone_mode=False);"
        "print(*sorted({'yaml', 'rich', 'tabulate', 'matplotlib', 'jinja2'} & set(sys.modules)))"
    )
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", check=True)
    assert finished.stdout.splitlines() == ['{"value": 100.0}', ""]

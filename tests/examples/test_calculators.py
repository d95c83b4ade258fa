"""The example calculators get the verdicts that examples/README.md gives."""

import subprocess

import pytest

from conformance import check
from conformance.standards import CORE, FAMILIES, default_operations
from tests.support import EXAMPLES, oilcert, tool


def checked(results):
    return [item.id for item in results.checks]


def formulas_of(*standards):
    return [operation.id for operation in default_operations(standards) if not operation.is_lookup]


def test_python_conforms_in_every_operation_but_the_factors_and_amounts():
    results = check(EXAMPLES / "python" / "calculator.py", level="quick")
    assert (results.verdict, checked(results)) == ("conforms", [each.id for each in default_operations(CORE)])


def test_the_wrong_constant_fails_wherever_it_is_used():
    results = check(EXAMPLES / "python" / "wrong_constant.py", level="quick")
    assert results.verdict == "fails"
    assert [item.op for item in results.checks if item.verdict == "pass"] == ["compressibility"]
    assert {item.cause for item in results.diagnosis} == {"constant"}


def test_a_product_switch_gets_one_protocol_for_all_three_classes(tmp_path):
    results = check(EXAMPLES / "products" / "manifest.yaml", level="quick", out=tmp_path)
    assert (results.exit_status, len(results.checks)) == (0, 15)
    assert {item.standard for item in results.checks} == set(FAMILIES["r-50.2.076"])
    [protocol] = (path.read_text(encoding="utf-8") for path in tmp_path.glob("*.html"))
    for words in ("(crude oil)", "(fuels)", "(lubricants)", "agrees with the calculation of", "as reconstructed"):
        assert words in protocol
    assert "(fuels), product was set to Product.FUELS." in protocol


def test_the_units_of_the_trade_agree_with_api_11_1():
    results = check(EXAMPLES / "trade_units" / "manifest.yaml", level="quick")
    assert (results.exit_status, len(results.checks)) == (0, 6)
    assert {item.standard for item in results.checks} == {"api-11.1-crude"}


def test_against_gost_8_602_it_is_told_what_it_does_follow():
    result = oilcert("run", EXAMPLES / "trade_units" / "as_gost.yaml", "--level", "quick")
    told = " ".join(result.stdout.split())
    assert result.exit_code == 1
    assert "agree with the calculation of API MPMS 11.1-2004 (crude oil), as reconstructed" in told
    assert "standards: [api-11.1-crude]" in told


@pytest.fixture
def c_calculator():
    strict = ["-std=c99", "-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    subprocess.run([tool("cc"), *strict, "-o", "calculator", EXAMPLES / "c" / "calculator.c", "-lm"], check=True)
    return ["./calculator"]


def test_c_conforms(c_calculator):
    results = check(c_calculator)
    assert (results.verdict, checked(results)) == ("conforms", formulas_of("gost-8.602"))


def test_c_takes_keys_in_any_order_and_ignores_unknown_ones(c_calculator):
    line = '{"t": 15, "note": "p", "later": 3, "op": "density_at", "p": 0, "rho15": 850.5, "id": 7}\n'
    assert subprocess.check_output(c_calculator, input=line, text=True) == '{"id":7,"value":850.5}\n'


def test_javascript_conforms():
    results = check([tool("node"), EXAMPLES / "javascript" / "calculator.js"], level="quick")
    assert (results.verdict, checked(results)) == ("conforms", formulas_of("gost-8.602", "gost-8.610", "gost-8.599"))

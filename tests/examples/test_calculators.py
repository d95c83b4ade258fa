"""The example calculators get the verdicts that examples/README.md gives."""

import subprocess

import pytest

from conformance import check
from conformance.standards import OPERATIONS
from tests.support import EXAMPLES, tool


def checked(results):
    return [item.id for item in results.checks]


def formulas_of(*standards):
    return [operation.id for operation in OPERATIONS if operation.standard in standards and not operation.is_lookup]


def test_python_conforms_in_every_operation():
    results = check(EXAMPLES / "python" / "calculator.py", level="quick")
    assert (results.verdict, checked(results)) == ("conforms", [operation.id for operation in OPERATIONS])


def test_the_wrong_constant_fails_wherever_it_is_used():
    results = check(EXAMPLES / "python" / "wrong_constant.py", level="quick")
    assert results.verdict == "fails"
    assert [item.op for item in results.checks if item.verdict == "pass"] == ["compressibility"]
    assert {item.cause for item in results.diagnosis} == {"constant"}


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

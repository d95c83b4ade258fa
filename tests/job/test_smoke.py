import sys
from pathlib import Path

import pytest

from conformance.job.smoke import one_case
from conformance.judge.cases import Rules
from conformance.standards import OPERATIONS
from tests.gate.releases import release, write
from tests.support import EXAMPLES, oilcert


def program(reply):
    source = f"""\
import json, sys
sys.stdin.readline()
print('{{"id":0,"supports":{{"gost-8.599":["celsius"]}}}}', flush=True)
for line in sys.stdin:
    print({reply!r}, flush=True)
"""
    return ["--", sys.executable, write("program.py", source)]


def test_a_right_calculator_gets_no_verdict_and_leaves_nothing():
    ran = oilcert("run", "--smoke", EXAMPLES / "python" / "calculator.py")
    assert ran.exit_code == 3
    assert ran.output.count(": agrees") == ran.output.count("\ngost-") + ran.output.count("\niso-") >= 38
    assert "no verdict" in ran.output
    assert "conforms" not in ran.output.lower()
    assert not list(Path().iterdir())


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_the_case_shows_swapped_or_forgotten_inputs(operation):
    case = operation.row(one_case(Rules(operation, operation.tolerance)), 0)
    values = [value for name, value in case.items() if name != "t_cal"]
    assert len(set(values)) == len(values)
    assert not {0, 15, 20} & set(values)


@pytest.mark.parametrize(
    ("error", "top", "words"),
    [
        ("273.15", "", "DIFFERS by 273.1"),
        ("1 / 0", "", "| ZeroDivisionError"),
        ("os._exit(4)", "", "NO NUMBER"),
        ("0", "RANGES = {'t_f': (500, 600)}", "NO CASE"),
    ],
)
def test_a_wiring_mistake_is_shown(error, top, words):
    ran = oilcert("run", "--smoke", release(error, top))
    assert ran.exit_code == 1
    assert words in ran.output


def test_a_narrow_range_still_gets_a_case():
    ran = oilcert("run", "--smoke", "--lang", "ru", release(top="RANGES = {'t_f': (50.001, 50.002)}"))
    assert ran.exit_code == 3
    assert "t_f = 50,001" in ran.output.replace("≈", "=") or "t_f = 50,002" in ran.output.replace("≈", "=")


@pytest.mark.parametrize(("reply", "status"), [('{"id":1,"value":0}', 1), ("\x1b[2Jready", 2)])
def test_the_exchange_is_shown_as_text_even_when_it_is_unreadable(reply, status):
    ran = oilcert("run", "--smoke", *program(reply))
    assert ran.exit_code == status
    assert '→ {"id":1,"standard":"gost-8.599","op":"celsius"' in ran.output
    assert "← " + reply.replace("\x1b", "\\x1b") in ran.output


def test_a_log_has_nothing_to_ask():
    ran = oilcert("run", "--smoke", write("log.csv", "standard,op,t_f,value\ngost-8.599,celsius,32,0\n"))
    assert ran.exit_code == 2
    assert "finished answers" in ran.output

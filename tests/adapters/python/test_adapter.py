import sys
import venv
from pathlib import Path

import msgspec
import pytest

from conformance import OilcertError, check
from tests.calculators import EXAMPLE_FILE, python_file

pytestmark = pytest.mark.slow

CORNER = {"rho15": 914, "t": 100, "p": 10.3}


def at_the_corner(statement):
    return python_file(f"""
        def density_at(rho15, t, p):
            if (rho15, t, p) == (914, 100, 10.3):
                print("last words", file=sys.stderr)
                {statement}
            return right["density_at"](rho15, t, p)
    """)


def test_the_example_conforms_to_all_four_standards():
    results = check(EXAMPLE_FILE, level="quick")
    assert (results.verdict, len(results.checks), results.calculator.name) == ("conforms", 38, "Example calculator")
    assert results.counts.cases == results.counts.passed == sum(entry.cases for entry in results.checks)


def test_prints_and_reads_cannot_touch_the_judge():
    calculator = python_file("""
        print('{"done": true}')
        def density_at(rho15, t, p):
            os.write(1, b'{"done": true}\\n' + b"x" * 500)
            sys.stdin.read()
            return right["density_at"](rho15, t, p)
    """)
    assert check(calculator, level="quick").verdict == "conforms"


@pytest.mark.parametrize(
    ("statement", "status", "words"),
    [
        ("os._exit(7)", "crash", "status 7; its stderr ends: last words"),
        ("os.abort()", "crash", "last words"),
        ("time.sleep(600)", "timeout", "no answer within 1 s; its stderr ends: last words"),
    ],
)
def test_a_breakdown_is_pinned_to_its_case_and_the_run_goes_on(statement, status, words):
    (result,) = check(at_the_corner(statement), level="quick", timeout=1).checks
    assert (result.failed, result.unanswered, result.worst.inputs, result.worst.status) == (1, 0, CORNER, status)
    assert words in result.worst.message


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("sys.exit(0)", "SystemExit"),
        ("1 / 0", "ZeroDivisionError: division by zero (calc.py, line 8)"),
        ("return None", "None is no number"),
        ("return True", "True is no number"),
        ("return '866.47'", "no number"),
        ("return '866,47'", "decimal point"),
        ("return float('nan')", "nan"),
        ("return 10**400", "no number"),
        ("raise ValueError('\\ud800')", "\\ud800"),
    ],
)
def test_an_answer_that_is_no_number_fails_its_case(statement, words):
    results = check(at_the_corner(statement), level="quick", out="out", formats=[])
    assert (results.verdict, results.checks[0].worst.inputs) == ("fails", CORNER)
    assert words in results.checks[0].worst.message


def test_an_operation_is_given_up_after_a_few_breakdowns_and_the_next_one_runs():
    calculator = python_file("""
        def density_at(rho15, t, p):
            os._exit(1)
        expansion = right["expansion"]
    """)
    crashing, sound = check(calculator, level="quick").checks
    assert (crashing.verdict, crashing.failed, crashing.stopped_early, sound.verdict) == ("fail", 3, True, "pass")


def test_the_wait_is_cut_once_time_outs_have_failed_the_run():
    calculator = python_file("""
        def density_at(rho15, t, p):
            time.sleep(600)
        def expansion(rho15, t):
            time.sleep(600)
    """)
    first, second = check(calculator, level="quick", timeout=0.5).checks
    assert (first.failed, second.failed) == (3, 1)
    assert "within 0.05 s" in second.worst.message


def test_a_breakdown_outside_the_range_changes_nothing():
    calculator = python_file("""
        def density_at(rho15, t, p):
            while rho15 < 1:
                pass
            return right["density_at"](rho15, t, p) if t <= 100 else os._exit(1)
    """)
    results = check(calculator, level="quick")
    assert results.verdict == "conforms"
    assert {"crashes"} <= {probe.behaviour for probe in results.probes}


@pytest.mark.parametrize("statement", ["return 0", "os._exit(1)"])
def test_several_copies_give_the_results_of_one(statement):
    calculator = python_file(f"""
        def density_at(rho15, t, p):
            if 850 < rho15 < 860:
                {statement}
            return right["density_at"](rho15, t, p)
        expansion = right["expansion"]
    """)
    one, three = (msgspec.to_builtins(check(calculator, level="quick", jobs=jobs)) for jobs in (1, 3))
    assert one | {"started": 0, "seconds": 0} == three | {"started": 0, "seconds": 0}


@pytest.mark.parametrize("target", ["vendor.calc", "vendor.calc:Meter", "vendor.calc:meter", "vendor/calc.py:meter"])
def test_modules_and_objects(target):
    Path("vendor").mkdir()
    Path("json.py").write_text("raise SystemExit('a neighbour must not shadow the worker')", encoding="utf-8")
    body = """
        density_at = right["density_at"]
        class Meter:
            VERSION = 2
            def hydrometer_density(self, standard, t_cal, t, reading):
                assert type(t_cal) is int
                return right["hydrometer_density"](reading, t, t_cal, standard)
        meter = Meter()
    """
    python_file(body, "vendor/calc.py")
    results = check(target, level="quick")
    assert results.verdict == "conforms"
    assert [entry.op for entry in results.checks] == ["hydrometer_density" if ":" in target else "density_at"]
    assert results.identity.files[0].name.endswith("calc.py")


def test_the_vendors_own_environment():
    venv.create("env", symlinks=sys.platform != "win32")
    calculator = python_file("""
        import importlib.util
        assert not importlib.util.find_spec("conformance") and not importlib.util.find_spec("numpy")
        density_at = right["density_at"]
    """)
    python = Path("env", "Scripts" if sys.platform == "win32" else "bin", "python")
    assert check(calculator, level="quick", python=python).verdict == "conforms"
    with pytest.raises(OilcertError, match="No module named 'coverage'"):
        check(calculator, python=python, coverage=True)


def test_coverage_shows_what_no_case_reached():
    calculator = python_file("""
        def density_at(rho15, t, p):
            if rho15 == 851.234:
                return 0
            if t > 100:
                raise ValueError("only a probe comes here")
            return right["density_at"](rho15, t, p)
    """)
    unreached = {file.file: file for file in check(calculator, level="quick", coverage=True).unreached}
    assert (unreached["calc.py"].lines, unreached["calc.py"].branches) == ([7, 9], [(6, 7), (8, 9)])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("def density_at(:", r"SyntaxError.*calc.py, line 4"),
        ("import vendor_package", "No module named 'vendor_package'.*--python"),
        ("os._exit(3)", "exited with status 3"),
        ("del STANDARDS", "Add STANDARDS"),
        ("STANDARDS = ['gost-8602']", 'Did you mean "gost-8.602"'),
        ("def density_to15(rho, t, p): pass", 'If it means "density_to_15", rename it'),
        ("x = 1", "Define any of: density_at"),
        ("def density_at(rho, t, p): pass", r"Define it as density_at\(rho15, t, p\)"),
        ("density_at = right['density_at']; RANGES = {'tt': (0, 1)}", 'range is declared for "tt"'),
        ("density_at = right['density_at']; RANGES = {'t': (9, 1)}", "lowest, highest"),
        ("density_at = right['density_at']; RESOLUTION = {'densityat': 1}", 'Did you mean "density_at"'),
        ("density_at = right['density_at']; RESOLUTION = {'density_at': -1}", "describes itself wrongly"),
        ("density_at = right['density_at']; RESOLUTION = float('inf')", "positive number"),
    ],
)
def test_a_calculator_that_cannot_be_used_says_why(body, message):
    with pytest.raises(OilcertError, match=message):
        check(python_file(body))

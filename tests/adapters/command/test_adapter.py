import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from conformance import OilcertError, check
from conformance.adapters.command import adapter as command
from tests.calculators import program, python_file
from tests.support import OILCERT, oilcert

pytestmark = pytest.mark.slow

CORNER = {"rho15": 914, "t": 100, "p": 10.3}


def at_the_corner(statement, more=""):
    return program(f"""
        usual = answer
        def answer(case, value):
            if (case["rho15"], case["t"], case["p"]) == (914, 100, 10.3):
                {statement}
            else:
                usual(case, value)
        {more}
    """)


# Holds its answers back for a moment, as a program that flushes only when idle does.
BUFFERED = """
        import threading
        def say(line, waiting=[]):
            waiting.append(line + "\\n")
            if len(waiting) == 1:
                def flush():
                    lines = [waiting.pop(0) for _ in range(len(waiting))]
                    os.write(1, "".join(lines).encode())
                    if waiting:
                        flush()
                threading.Timer(0.002, flush).start()
"""


def test_pipelining_does_not_deadlock_on_full_pipes():
    noisy = program("""
        usual = answer
        def answer(case, value):
            sys.stderr.write("x" * 200)
            say(json.dumps({"id": case["id"], "value": value, "padding": "y" * 200}))
    """)
    assert check(noisy).verdict == "conforms"


def test_ordinary_variations_are_read():
    variations = program("""
        def describe():
            say(b'\\xef\\xbb\\xbf{"id":0,"version":1.5,"supports":{"gost-8.602":["density_at"]},"x":null}\\r')
        def answer(case, value):
            error = "null" if case["id"] % 2 else '""'
            say('\\n{"value": %r, "error": %s, "id": %d.0}\\r' % (value, error, case["id"]))
    """)
    results = check(variations, level="quick")
    assert (results.verdict, results.calculator.version) == ("conforms", "1.5")


def test_answers_may_come_in_another_order():
    swapping = program("""
        import threading
        lock, usual = threading.Lock(), answer
        def answer(case, value):
            def later():
                with lock:
                    usual(case, value)
            threading.Timer(0.002 * (case["id"] % 3), later).start()
    """)
    assert check(swapping, level="quick").verdict == "conforms"


@pytest.mark.parametrize(
    ("statement", "more", "status", "words"),
    [
        ("sys.exit('last words')", "", "crash", "status 1; its stderr ends: last words"),
        ("os._exit(5)", BUFFERED, "crash", "status 5"),
        ("time.sleep(600)", "", "timeout", "no answer within 1 s"),
        ("pass", "", "timeout", "no answer within 1 s"),
    ],
    ids=["exit", "exit with answers in its buffer", "hang", "skipped request"],
)
def test_a_breakdown_is_pinned_to_its_case_and_the_run_goes_on(statement, more, status, words):
    (result,) = check(at_the_corner(statement, more), level="quick", timeout=1).checks
    assert (result.failed, result.unanswered, result.worst.inputs, result.worst.status) == (1, 0, CORNER, status)
    assert words in result.worst.message


def test_a_crash_that_does_not_recur_still_fails():
    once = at_the_corner("usual(case, value) if os.path.exists('flag') else (open('flag', 'w'), os._exit(1))")
    (result,) = check(once, level="quick").checks
    assert (result.verdict, result.failed) == ("fail", 1)
    assert "did not recur" in result.worst.message


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("866,47", "decimal comma"),
        ('"866,47"', "decimal point"),
        ("NaN", "nan"),
        ("-nan", "not a finite number"),
        ("1e999", "inf"),
        ("true", "no number"),
        ("null", 'no number as "value"'),
        ("[1]", "no number"),
        ('1,"error":"out of range"', "out of range"),
        ('1,"error":"a "quoted" word"', "escape quotes"),
    ],
)
def test_a_malformed_value_fails_its_case(value, words):
    calculator = at_the_corner(f"""say('{{"id":%d,"value":' % case["id"] + {value!r} + '}}')""")
    (result,) = check(calculator, level="quick").checks
    assert (result.verdict, result.worst.inputs, result.unanswered) == ("fail", CORNER, 0)
    assert words in result.worst.message


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("say('debug: iteration 3')", "send anything else to stderr"),
        ("say(bytes(range(128, 255)))", "not a JSON object"),
        ("say('[' * 100_000)", "not a JSON object"),
        ("say('x' * 3_000_000)", "longer than the limit"),
        ("usual(case, value); usual(case, value)", "twice"),
        ("usual({'id': 10**9}, value)", "unknown id 1000000000"),
        ("say('{\"value\": 1}')", "Copy the id"),
    ],
)
def test_a_broken_protocol_stops_the_run_and_keeps_the_answers(statement, words):
    result = oilcert("run", "--level", "quick", "--out", "out", "--format", "md", "--", *at_the_corner(statement))
    assert result.exit_code == 2
    assert words in " ".join(result.output.split())
    results = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert results["verdict"] == "inconclusive"
    assert results["counts"]["passed"] > 0


def test_a_missing_flush_is_named(monkeypatch):
    unflushed = "def answer(case, value): held.append(json.dumps({'id': case['id'], 'value': value}))"
    results = check(program(f"import atexit; held = []; atexit.register(lambda: say(held[0]))\n{unflushed}"), timeout=2)
    assert (results.exit_status, results.counts.failed) == (2, 0)
    assert "flush" in results.stop.message
    monkeypatch.setattr(command, "_START_SECONDS", 1)
    with pytest.raises(OilcertError, match="only when its input was closed"):
        check(program("sys.stdin = sys.stdin.readlines()"), timeout=1)
    with pytest.raises(OilcertError, match="without a newline"):
        check(program("def say(line): os.write(1, line.encode())"), timeout=1)
    with pytest.raises(OilcertError, match='did not answer "describe" within 1 s'):
        check(program("time.sleep(600)"), timeout=1)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("sys.exit('no licence')", "exited with status 1.*no licence"),
        ("say('Acme Meter 1.0')", 'wrote "Acme Meter 1.0"'),
        ("""def describe(): say('{"id":0,"error":"unknown op"}')""", "unknown op"),
        ("""def describe(): say('{"id":0}')""", "supports"),
        ("""def describe(): say('{"id":0,"supports":{}}')""", "declares no operation"),
        ("""def describe(): say('{"id":0,"resolution":{"x":0,1}}')""", "decimal point"),
        ("""def describe(): say('{"id":0,"supports":{"gost-8.602":["densty_at"]}}')""", 'Did you mean "density_at"'),
    ],
)
def test_a_program_that_cannot_be_used_says_why(overrides, message):
    with pytest.raises(OilcertError, match=message):
        check(program(overrides))


def test_a_missing_program():
    result = oilcert("run", "--", "./absent")
    assert result.exit_code == 2
    assert 'Cannot start "./absent"' in result.stderr


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, check=False).stdout
    return bool(state.strip()) and not state.strip().startswith(b"Z")


STALL = (
    "import subprocess; helper = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)']); "
    "open('pids.part', 'w').write(f'{os.getpid()} {helper.pid}'); os.rename('pids.part', 'pids'); time.sleep(600)"
)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(("kind", "jobs", "sent"), [("program", 1, "SIGINT"), ("python", 2, "SIGTERM")])
def test_an_interrupted_run_keeps_its_answers_and_leaves_no_child(kind, jobs, sent):
    stalling = f"""
        def density_at(rho15, t, p):
            if (rho15, t, p) == (914, 100, 10.3):
                {STALL}
            return right["density_at"](rho15, t, p)
    """
    target = ["--", *at_the_corner(STALL)] if kind == "program" else [python_file(stalling)]
    options = ["--timeout", "300", "--jobs", str(jobs), "--out", "out", "--format", "junit"]
    with subprocess.Popen(
        [*OILCERT, "run", *options, *target],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not Path("pids").exists() and process.poll() is None:
            time.sleep(0.05)
        os.kill(process.pid, getattr(signal, sent))
        output = process.communicate(timeout=120)[0]
    assert (process.returncode, b"Traceback" in output) == (3, False)
    results = json.loads(Path("out/results.json").read_text(encoding="utf-8"))
    assert (results["verdict"], results["stop"]["reason"]) == ("inconclusive", "interrupted")
    assert results["counts"]["passed"] > 0
    assert not any(map(is_running, Path("pids").read_text(encoding="utf-8").split()))
    assert oilcert("verify", "out").exit_code == 0

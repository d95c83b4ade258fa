"""Measure oilcert's speed and memory against their targets: python benchmarks/run.py

Every figure is for a whole process, and is the best of a few tries. It needs the `dev` extra, and gcc, mcs, javac and
node for their rows. With the argument `languages`, it measures only code by manifest against the wire protocol.
"""

import compileall
import json
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from typing import NamedTuple

import numpy as np
from languages import pairs
from tabulate import tabulate

from conformance.plan import plan_cases
from conformance.standards import find_operation
from reference_impl import gost_8_602

ROOT = Path(__file__).resolve().parent.parent
SUBJECT = Path("subject.py")
EXAMPLE = ROOT / "examples" / "python" / "calculator.py"
OILCERT = str(Path(sys.executable).with_name("oilcert"))
OPS = ("density_to_15", "density_to_20", "density_from_20", "convert")
BY_MANIFEST, ON_THE_WIRE = " by manifest", " on the wire"
PYTEST_CASES = 10_000
LOG_RANGES = ((800, 890), (0, 60), (0, 6))

VENDORS_TEST = """
import json, pathlib, runpy
import pytest
density_to_15 = runpy.run_path({subject!r})["density_to_15"]

@pytest.mark.parametrize("rho, t, p, expected", json.loads(pathlib.Path("cases.json").read_bytes()))
def test_density_to_15(rho, t, p, expected):
    assert abs(density_to_15(rho, t, p) - expected) <= 0.01
"""

# A small process starts the command, since a child's peak memory counts what it inherited from its parent.
LAUNCHER = """
import subprocess, sys, time
began = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
if done.returncode:
    sys.exit(done.stderr.decode(errors="replace"))
seconds, peak = time.perf_counter() - began, float("nan")
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
print(seconds, peak)
"""


class Measured(NamedTuple):
    seconds: float
    megabytes: float = 0.0
    cases: int = 0

    @property
    def rate(self) -> float:
        return self.cases / self.seconds


def measure(*command: object, tries: int = 3) -> Measured:
    launch = [sys.executable, "-c", LAUNCHER, *map(str, command)]
    return min(Measured(*map(float, subprocess.check_output(launch).split())) for _ in range(tries))


def run(level: str, *arguments: object, tries: int = 3) -> Measured:
    measured = measure(OILCERT, "run", "--level", level, "--out", "out", "--format", "junit", *arguments, tries=tries)
    return measured._replace(cases=json.loads(Path("out/results.json").read_bytes())["counts"]["cases"])


def write_subject() -> None:
    """With as many passes as take 10 µs on this machine, and no fewer than the seven that conform."""
    source = (ROOT / "benchmarks" / "calculator.py").read_text(encoding="utf-8")
    for passes in range(7, 100):
        SUBJECT.write_text(source.replace("PASSES = 7", f"PASSES = {passes}"), encoding="utf-8")
        timer = timeit.Timer("density_to_15(850.0, 40.0, 2.0)", globals=runpy.run_path(str(SUBJECT)))
        if min(timer.repeat(9, 1000)) / 1000 >= 9.5e-6:
            return


def bare_loop() -> Measured:
    """The calculator on the exhaustive plan, with the inputs ready and nothing checked."""
    functions = runpy.run_path(str(SUBJECT))
    seconds = cases = 0
    for op in OPS:
        columns = plan_cases(find_operation("gost-8.602", op), "exhaustive", 0).values()
        rows, function = list(zip(*(column.tolist() for column in columns), strict=True)), functions[op]
        began = time.perf_counter()
        for row in rows:
            function(*row)
        seconds, cases = seconds + time.perf_counter() - began, cases + len(rows)
    return Measured(seconds, cases=cases)


def parametrized_pytest() -> Measured:
    operation = find_operation("gost-8.602", "density_to_15")
    inputs = plan_cases(operation, "standard", 0)
    rows = zip(
        *(column[:PYTEST_CASES].tolist() for column in [*inputs.values(), operation.expected(inputs)]), strict=True
    )
    Path("cases.json").write_text(json.dumps(list(rows)), encoding="utf-8")
    Path("test_vendor.py").write_text(VENDORS_TEST.format(subject=str(SUBJECT)), encoding="utf-8")
    # Without plugins, which would slow it and flatter the comparison.
    command = [sys.executable, "-m", "pytest", "-q", "--disable-plugin-autoload", "--junitxml=junit.xml"]
    return measure(*command, tries=2)._replace(cases=PYTEST_CASES)


def long_log(rows: int) -> Measured:
    rho, t, p = (np.random.default_rng(seed).uniform(*span, rows).round(2) for seed, span in enumerate(LOG_RANGES))
    table = np.column_stack([rho, t, p, gost_8_602.density_to_15(rho, t, p)])
    form = "gost-8.602,density_to_15,%.2f,%.2f,%.2f,%.3f"
    np.savetxt("log.csv", table, fmt=form, header="standard,op,rho,t,p,value", comments="", encoding="utf-8")
    return run("standard", "log.csv", tries=1)


def languages() -> dict[str, Measured]:
    return {
        f"{language}{way}": run("exhaustive", *arguments)
        for language, *both in pairs()
        for way, arguments in zip((BY_MANIFEST, ON_THE_WIRE), both, strict=True)
    }


def language_targets(measured: dict[str, Measured]) -> list[tuple[str, float, str, float]]:
    return [
        (
            f"{name}: rate ÷ the wire protocol's",
            row.rate / measured[name.replace(BY_MANIFEST, ON_THE_WIRE)].rate,
            "≥",
            0.5,
        )
        for name, row in measured.items()
        if name.endswith(BY_MANIFEST)
    ]


def beside_the_bare_loop() -> tuple[Measured, Measured]:
    """Five pairs, each taken together since a shared machine's speed drifts; the one with the median ratio."""
    taken = [(bare_loop(), run("exhaustive", SUBJECT, tries=1)) for _ in range(5)]
    return sorted(taken, key=lambda pair: pair[1].seconds / pair[0].seconds)[2]


def measurements() -> dict[str, Measured]:
    bare, python = beside_the_bare_loop()
    measured = {
        "bare loop": bare,
        "pytest": parametrized_pytest(),
        "Python, exhaustive": python,
        "four standards, standard": run("standard", EXAMPLE),
        "four standards, exhaustive": run("exhaustive", EXAMPLE, tries=2),
        "log, 100,000 rows": long_log(100_000),
        "log, 1,000,000 rows": long_log(1_000_000),
        "import numpy": measure(sys.executable, "-c", "import numpy", tries=15),
        "calc": measure(OILCERT, "calc", "gost-8.602", "density_to_15", "rho=850", "t=40", "p=2", tries=15),
        "--help": measure(OILCERT, "--help", tries=15),
        "GOST 8.602, quick": run("quick", "--standard", "gost-8.602", EXAMPLE, tries=7),
    }
    if shutil.which("gcc"):
        subprocess.run(["gcc", "-O2", "-o", "calculator", ROOT / "examples/c/calculator.c", "-lm"], check=True)
        measured["C, exhaustive"] = run("exhaustive", "--", "./calculator")
    return measured


def targets(measured: dict[str, Measured]) -> list[tuple[str, float, str, float]]:
    python, numpy = measured["Python, exhaustive"], measured["import numpy"].seconds
    small, large = measured["four standards, standard"], measured["four standards, exhaustive"]
    rows = [
        ("Python, exhaustive: rate ÷ pytest's", python.rate / measured["pytest"].rate, "≥", 40),
        ("Python, exhaustive: time ÷ bare loop's", python.seconds / measured["bare loop"].seconds, "≤", 1.2),
        ("Four standards, exhaustive: peak MB", large.megabytes, "≤", 500),
        ("Time for ten times the cases ÷ time", 10 * small.rate / large.rate, "≤", 10),
        ("calc: time ÷ import numpy's", measured["calc"].seconds / numpy, "≤", 2),
        ("--help: time ÷ import numpy's", measured["--help"].seconds / numpy, "≤", 2),
        ("GOST 8.602, quick: time ÷ import numpy's", measured["GOST 8.602, quick"].seconds / numpy, "≤", 10),
    ]
    if compiled := measured.get("C, exhaustive"):
        rows.insert(2, ("C, exhaustive: rate ÷ pytest's", compiled.rate / measured["pytest"].rate, "≥", 200))
    return rows


def main() -> None:
    only_languages = sys.argv[1:] == ["languages"]
    # As pip does when it installs.
    for package in ("conformance", "reference_impl"):
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_subject()
        measured = ({} if only_languages else measurements()) | languages()
        os.chdir(ROOT)
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    runs = [
        (
            name,
            f"{row.seconds:.2f}",
            *(f"{value:,.0f}" if value else "" for value in (row.cases, row.rate, row.megabytes)),
        )
        for name, row in measured.items()
    ]
    print(
        tabulate(runs, ["Run", "Seconds", "Cases", "Cases/s", "Peak MB"], "github", disable_numparse=True), end="\n\n"
    )
    verdicts = [
        (
            name,
            f"{value:.3g}",
            f"{sign} {goal}",
            "met" if (value >= goal if sign == "≥" else value <= goal) else "MISSED",
        )
        for name, value, sign, goal in [*([] if only_languages else targets(measured)), *language_targets(measured)]
    ]
    print(tabulate(verdicts, ["Figure", "Measured", "Target", ""], "github", disable_numparse=True))


if __name__ == "__main__":
    main()

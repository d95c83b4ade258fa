"""Sheets and logs filled from the oracle."""

import csv
import re
import subprocess
from pathlib import Path

import pytest

from conformance import OilcertError, check
from conformance.adapters.base import Target
from conformance.adapters.registry import resolve
from conformance.standards import find_operation
from tests import oracle
from tests.support import oilcert, tool

HEADER = "standard,op,rho,t,p,value"
CASES = [(850.5, 40.25, 2.0), (801.0, 10.0, 0.0), (889.9, 65.5, 6.3)]
MEASURED = [(*case, round(oracle.density_to_15(*case), 4)) for case in CASES]
LINES = ["gost-8.602,density_to_15," + ",".join(map(str, row)) for row in MEASURED]
LOG = "\n".join([HEADER, *LINES]) + "\n"
BARE_LOG = "\n".join(line.split(",", 2)[2] for line in LOG.splitlines()) + "\n"
RUSSIAN = re.sub(r"\.(?!602)", ",", LOG.replace(",", ";"))
ONE = ("--standard", "gost-8.602", "--op", "density_to_15")
TWO = (*ONE, "--op", "density_at", "--cases", 4)
TO_15 = {"standards": ("gost-8.602",), "ops": ("density_to_15",)}


def write(content, name="log.csv", encoding="utf-8"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return name


def opened(name, **options):
    return resolve(Target(name=str(name), **options))[1]()


def read(name, **options):
    """Each case's inputs and answer."""
    return [
        (*(float(column[index]) for column in block.inputs.values()), float(block.values[index]))
        for block in opened(name, **options).recorded().blocks
        for index in range(len(block))
    ]


def refusal(name, **options):
    with pytest.raises(OilcertError) as caught:
        opened(name, **options)
    return str(caught.value)


def notes(results):
    return " ".join(note.en for note in results.calculator.notes)


def right_answer(row):
    operation = find_operation(row["standard"], row["op"])
    inputs = {item.name: (int if item.choices else float)(row[item.name]) for item in operation.inputs}
    return oracle.compute(row["standard"], row["op"], **inputs)


def blank_rows(*flags, name="blank.csv"):
    result = oilcert("sheet", *flags, "--out", name)
    assert result.exit_code == 0, result.output
    with Path(name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def filled_rows(*flags, name="blank.csv", spec=".9g", error=0.0):
    return [row | {"value": format(right_answer(row) + error, spec)} for row in blank_rows(*flags, name=name)]


def save(rows, name="filled.csv"):
    with Path(name).open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return name


def judged(rows, **options):
    return check(save(rows), **options)


def resaved(source, kind):
    """The file as LibreOffice saves it."""
    # Above the test's own folder, so that it is made once: that is the slow part of a start.
    profile = (Path.cwd().parent / "libreoffice-profile").as_uri()
    command = [tool("soffice", "libreoffice"), f"-env:UserInstallation={profile}", "--headless", "--convert-to", kind]
    subprocess.run([*command, "--outdir", "saved", source], check=True, capture_output=True, timeout=200)
    return Path("saved", source).with_suffix("." + kind.partition(":")[0])

"""A log's row is of one class of product."""

from pathlib import Path

import pytest

from conformance import check
from conformance.errors import OilcertError
from tests import oracle
from tests.adapters.sheets.helpers import write

CLASSES = ("r-50.2.076-crude", "r-50.2.076-fuels")


def manifest():
    path = Path("log.yaml")
    path.write_text("adapter: log\nstandards: r-50.2.076\nfile: log.csv\noperations:\n  ctl: {}\n", encoding="utf-8")
    return path


def test_rows_that_name_no_class_are_not_held_to_several():
    write("rho15,t,value\n850,40,0.978626\n")
    with pytest.raises(OilcertError, match=f"held to both {CLASSES[0]} and {CLASSES[1]}"):
        check(manifest())


def test_a_column_gives_each_row_its_class():
    rows = [f"{name},850,40,{oracle.compute(name, 'ctl', rho15=850, t=40)}" for name in CLASSES]
    write("\n".join(["standard,rho15,t,value", *rows]))
    assert [(item.standard, item.passed) for item in check(manifest()).checks if item.passed] == [
        (name, 1) for name in CLASSES
    ]

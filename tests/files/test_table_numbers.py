import re

import pytest

from tests.adapters.sheets.helpers import read, refusal, write


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        ("850,5;1 234,5;9\xa0087,25", (850.5, 1234.5, 9087.25)),
        ("850.5;1,234.5;9'087.25", (850.5, 1234.5, 9087.25)),
        ("850,5;1.234.567;9.087,25", (850.5, 1234567, 9087.25)),
        ("850.5;1,234;9087.25", (850.5, 1234, 9087.25)),
        ("850,5;1,234;9,087", (850.5, 1.234, 9.087)),
        ("850,5;1.234;9087,25", (850.5, 1234, 9087.25)),
        ("850.5;1.234;9087,25", (850.5, 1.234, 9087.25)),
        ("850;1.234;9.087", (850, 1.234, 9.087)),
        ("850,125;1;7.5", (850.125, 1, 7.5)),
    ],
)
def test_thousands_and_decimals_are_told_apart(cells, numbers):
    assert read(write(f"op;rho20;mass;value\nbarrels;{cells}\n")) == [numbers]


@pytest.mark.parametrize(("typed", "meant"), [("10,300", 10300), ("12,000", 12000)])
def test_thousands_at_and_past_the_end_of_the_range(typed, meant):
    write(f"op;volume;rho15;t;p_kpa;pe_kpa;value\nequilibrium_volume;1;850.5;20;{typed};0;1.0075\n")
    assert read("log.csv")[0][3] == meant


@pytest.mark.parametrize(
    ("cells", "column"), [("850;1,234;9087", "mass"), ("850.5;1;9,087", "value"), ("850;1.234;9087,5", "mass")]
)
def test_a_number_with_two_readings_is_refused(cells, column):
    assert re.search(
        f'row 2, column "{column}": .* may mean', refusal(write(f"op;rho20;mass;value\nbarrels;{cells}\n"))
    )

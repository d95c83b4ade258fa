"""The steps of the table procedures, where binary noise could move a value."""

import numpy as np
import pytest

from reference_impl import gost_8_602, iso_9770, lookup


def test_every_typed_temperature_finds_its_row():
    tenths = np.arange(1001)
    rows = (tenths + tenths % 2) / 10
    for t in (tenths / 10, tenths * 0.1, np.cumsum(np.full(1001, 0.1)) - 0.1, (tenths / 10 + 273.15) - 273.15):
        assert lookup.node_temperature(t).tolist() == rows.tolist()
        assert lookup.temperature_allowance(3, t).tolist() == (-0.1 * (tenths % 2)).tolist()


def test_a_temperature_just_past_a_row_goes_up():
    assert lookup.node_temperature(32.2001) == 32.4


def test_single_precision_arrays_count_as_typed():
    assert gost_8_602.table_density(4, np.float32([806.3]), np.float32([32.2])).tolist() == [819.0]


@pytest.mark.parametrize(("table", "sign"), [(3, -1), (4, -1), (5, -1), (6, -1), (7, 1), (8, 1), (9, -1), (10, -1)])
def test_step_5_follows_the_table(table, sign):
    assert lookup.density_from_cell(828.5, table, 822.7, 27.5, 823) == (8282 + sign) / 10
    assert lookup.density_from_cell(828.5, table, 822.7, 27.6, 823) == 828.2


def test_a_density_that_ends_in_a_half():
    rho = np.array([822.4, 822.5, 823.5, 823.6])
    assert lookup.node_density(rho).tolist() == [822, 823, 824, 824]
    assert lookup.node_density(rho, tie_up=False).tolist() == [822, 822, 823, 824]
    # Figure A.3 at 27.6 °C: 831.5 under 826 and 832.4 under 827.
    assert gost_8_602.table_density(3, 826.5, 27.6) == 831.9


def test_bands_start_at_their_multiple_of_five():
    values = np.array([0, 4.99, 4.999, 5, 824.99, 825, np.nextafter(825, 0)])
    assert lookup.band_middle(values).tolist() == [2.5, 2.5, 2.5, 7.5, 822.5, 827.5, 827.5]


def test_iso_rounds_temperatures_away_from_zero_and_densities_up():
    t = np.array([0.124, 0.125, -0.124, -0.125, -0.375, 37.85, 37.875, -29.875])
    assert list(map(str, lookup.iso_node_temperature(t))) == [
        "0.0",
        "0.25",
        "0.0",
        "-0.25",
        "-0.5",
        "37.75",
        "38.0",
        "-30.0",
    ]
    assert lookup.iso_node_density(np.array([932.99, 933, 935, 933.6])).tolist() == [932, 934, 936, 934]


@pytest.mark.parametrize(
    ("value", "step", "rounded"),
    [(1.005, 0.01, 1.01), (0.0008135, 1e-6, 0.000814), (6.485e-7, 1e-9, 6.49e-7), (-0.25, 0.1, -0.2), (7, 2, 8)],
)
def test_a_typed_tie_rounds_up_to_the_float_that_typing_gives(value, step, rounded):
    assert lookup.round_half_up(value, step) == rounded


@pytest.mark.parametrize(
    ("rho15", "t", "p_kpa", "extrapolated"),
    [
        (681, 0, 0, False),
        (934, 90, 4902, False),
        (680, 20, 0, True),
        (935, 20, 0, True),
        (850, -1, 0, True),
        (850, 20, 4903, True),
    ],
)
def test_iso_is_extrapolated_beyond_its_data(rho15, t, p_kpa, extrapolated):
    assert iso_9770.is_extrapolated(rho15, t, p_kpa) is extrapolated

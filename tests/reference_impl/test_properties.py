import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference_impl import gost_8_599, gost_8_602, iso_9770
from tests import oracle

densities, temperatures, pressures = st.floats(760, 914), st.floats(0, 100), st.floats(0, 10.3)
steps = st.floats(0.01, 20)


def close_to(density):
    return pytest.approx(density, abs=1e-9, rel=0)


@given(st.floats(720, 1000), st.floats(-50, 150), st.floats(-0.1, 20))
def test_reducing_to_15_undoes_formula_1(rho15, t, p):
    assert gost_8_602.density_to_15(gost_8_602.density_at(rho15, t, p), t, p) == close_to(rho15)


@given(densities, temperatures, pressures)
def test_round_trip_through_20(rho, t, p):
    assert gost_8_602.density_from_20(gost_8_602.density_to_20(rho, t, p), t, p) == close_to(rho)


@given(densities, temperatures, pressures, temperatures, pressures)
def test_conversion_is_reversible(rho, t1, p1, t2, p2):
    assert gost_8_602.convert(gost_8_602.convert(rho, t1, p1, t2, p2), t2, p2, t1, p1) == close_to(rho)


@given(densities, temperatures, pressures)
def test_a_step_of_nothing_changes_nothing(rho, t, p):
    assert gost_8_602.convert_linear(rho, t, p, t, p) == rho


@given(densities, temperatures, pressures, steps)
def test_oil_is_denser_when_colder_heavier_or_squeezed(rho15, t, p, step):
    density = gost_8_602.density_at(rho15, t, p)
    assert gost_8_602.density_at(rho15, t + step, p) < density < gost_8_602.density_at(rho15 + step, t, p)
    assert gost_8_602.density_at(rho15, t, p + step / 4) > density


@given(densities, temperatures, steps)
@pytest.mark.parametrize("coefficient", [gost_8_602.expansion, gost_8_602.compressibility])
def test_coefficients_rise_with_temperature_and_fall_with_density(coefficient, rho15, t, step):
    assert coefficient(rho15 + step, t) < coefficient(rho15, t) < coefficient(rho15, t + step)


@given(densities, temperatures)
def test_expansion_is_the_slope_of_formula_1(rho15, t):
    colder, warmer = np.log(gost_8_602.density_at(rho15, [t - 0.5, t + 0.5], 0))
    assert gost_8_602.expansion(rho15, t) == pytest.approx(colder - warmer, rel=1e-9)


@given(densities, steps)
def test_heavier_oil_has_lower_gravity_and_fewer_barrels(rho20, step):
    assert gost_8_599.api_gravity(rho20 + step) < gost_8_599.api_gravity(rho20)
    assert gost_8_599.barrels(rho20 + step, 10) < gost_8_599.barrels(rho20, 10)


@given(st.floats(638, 1074), st.floats(-30, 90), st.floats(0, 5000), st.floats(1, 5000))
def test_a_volume_grows_when_its_pressure_is_released(rho15, t, pe_kpa, excess):
    assert iso_9770.equilibrium_volume(1000, rho15, t, pe_kpa, pe_kpa) == 1000
    assert iso_9770.equilibrium_volume(1000, rho15, t, pe_kpa + excess, pe_kpa) > 1000


def test_iso_table_is_monotonic():
    values = iso_9770.full_table().values
    assert (np.diff(values, axis=0) >= 0).all()
    assert (np.diff(values, axis=1) <= 0).all()


def test_a_point_does_not_depend_on_its_neighbours_in_a_long_array():
    rho, t, p = np.random.default_rng(0).uniform((620, -50, 0), (1100, 150, 20), (20_000, 3)).T
    together = gost_8_602.density_to_15(rho, t, p)
    assert together[::-1].tolist() == pytest.approx(gost_8_602.density_to_15(rho[::-1], t[::-1], p[::-1]), abs=1e-11)
    for index in (0, 8191, 8192, 19_999):
        assert together[index] == close_to(oracle.density_to_15(rho[index], t[index], p[index]))

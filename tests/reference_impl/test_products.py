"""The successors' groups, their solver, and the published figures that no operation gives."""

from dataclasses import replace

import numpy as np
import pytest

from conformance.standards.printed import document
from reference_impl import api_11_1, r_50_2_076
from reference_impl.r_50_2_076 import Constants, Group
from tests import oracle

CLASSES = [getattr(module, name) for module in (r_50_2_076, api_11_1) for name in ("crude", "fuels", "lubricants")]


@pytest.mark.parametrize("product", CLASSES, ids=lambda product: f"{product.base_name}-{product.name}")
def test_the_solver_finds_the_root_all_over_the_range(product):
    base = np.linspace(product.low, product.high, 120)[:, np.newaxis, np.newaxis]
    t, p = np.linspace(-50, 150, 21)[:, np.newaxis], np.array([0, 5, 10.34])
    assert np.abs(product.solve(product.observed(base, t, p), t, p) - base).max() < 1e-10


@pytest.mark.parametrize("t", [-50, 150])
@pytest.mark.parametrize("border", [770.9, 788.0, 838.7])
def test_a_step_at_a_border_gives_the_greater_root_or_the_border(border, t):
    below, at = (
        oracle.compute("r-50.2.076-fuels", "density_at", rho15=rho15, t=t, p=0) for rho15 in (border - 1e-7, border)
    )
    rho15 = r_50_2_076.fuels.density_to_15((below + at) / 2, t, 0)
    if below < at:
        assert rho15 == border
    else:
        assert rho15 > border
        assert r_50_2_076.fuels.density_at(rho15, t, 0) == pytest.approx((below + at) / 2, abs=1e-9)


def test_a_negative_gauge_pressure_counts_as_zero():
    assert api_11_1.fuels.cpl_60f(850, 20, -0.05) == 1


def test_other_constants_make_another_class():
    gost = replace(r_50_2_076.crude, groups=(Group("crude oil", 611.2, Constants(613.97226)),))
    assert gost.density_to_15(850, 40, 2) == pytest.approx(oracle.density_to_15(850, 40, 2), abs=1e-9)


@pytest.mark.parametrize(("number", "base"), [(1, 15), (2, 20)])
def test_the_metric_examples_multiply_by_the_rounded_ctpl(number, base):
    [example] = [item for item in document("api-11.1-crude").examples if item.source == f"example 11.1.7.1-{number}"]
    rho, t, p = example.inputs[f"rho{base}"], example.inputs["t"], example.inputs["p_bar"] / 10
    ctl, ctpl = (api_11_1.crude.convert(rho, base, 0, t, pressure) / rho for pressure in (0, p))
    computed = {"ctl": ctl, "cpl": ctpl / ctl, "ctpl": ctpl, "density_by_rounded_ctpl": rho * round(ctpl, 5)}
    for step in example.steps:
        assert computed.pop(step.name) == pytest.approx(float(step.printed), abs=step.within or 5e-7, rel=0)
    assert not computed

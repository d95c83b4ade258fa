"""The reference against arithmetic that shares nothing with it."""

import itertools
import random

import numpy as np
import pytest

from conformance.standards import OPERATIONS
from reference_impl import gost_8_599, gost_8_602, gost_8_610, iso_9770
from tests import oracle


def typed_point(operation, generator):
    point = {}
    for item in operation.inputs:
        low, high = item.low, item.high
        if item.step_from:
            origin, step = item.step_from
            low, high = max(low, point[origin] - step), min(high, point[origin] + step)
        decimals = item.decimals + generator.choice([0, 0, 2])
        drawn = min(max(round(generator.uniform(low, high), decimals), low), high)
        point[item.name] = generator.choice(item.choices) if item.choices else drawn
    return point


def corners(operation):
    for values in itertools.product(*(item.choices or (item.low, item.high) for item in operation.inputs)):
        point = dict(zip(operation.input_names, values, strict=True))
        if operation.defined or operation.admits({name: np.array([float(x)]) for name, x in point.items()}).all():
            yield point


def inside(operation, points):
    """Where the range of a density depends on t and p, the points are moved into it."""
    cases = operation.aims.moved_inside({name: np.array([p[name] for p in points], dtype=float) for name in points[0]})
    assert operation.defines(cases).all()
    return [operation.row(cases, index) for index in range(len(points))]


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.id)
def test_every_operation_agrees_as_numbers_and_as_arrays(operation):
    generator = random.Random(operation.id)
    count = 120 if operation.since == (1, 0) else 24
    points = [*corners(operation), *(typed_point(operation, generator) for _ in range(count))]
    if operation.defined:
        points = inside(operation, points)
    expected = [oracle.compute(operation.standard, operation.name, **point) for point in points]
    limit = {"abs": 1e-9, "rel": 0} if operation.result == "density" else {"abs": 0, "rel": 1e-12}
    if operation.name == "celsius":
        limit["abs"] = 1e-12
    columns = {name: np.array([point[name] for point in points], dtype=float) for name in operation.input_names}
    assert operation.reference(**columns).tolist() == pytest.approx(expected, **limit)
    assert [operation.reference(**point) for point in points[-count:]] == pytest.approx(expected[-count:], **limit)


@pytest.mark.parametrize("point", list(itertools.product([605, 700, 1100], [-50, 15, 150], [-0.1, 0, 20])))
@pytest.mark.parametrize("op", ["density_at", "density_to_15", "density_to_20", "density_from_20"])
def test_agreement_reaches_the_limits_of_the_library(op, point):
    assert getattr(gost_8_602, op)(*point) == pytest.approx(getattr(oracle, op)(*point), abs=1e-9, rel=0)


def test_iso_table_is_exact_in_every_cell():
    table = iso_9770.full_table()
    assert table.rows == tuple(quarter / 4 for quarter in range(-120, 361))
    assert table.columns == tuple(range(638, 1075, 2))
    assert table.values.size == 105_339
    assert table.values.tolist() == [
        [oracle.compressibility_factor(rho, t) for rho in table.columns] for t in table.rows
    ]


@pytest.mark.parametrize("t", [62.5, -30, -0.25, 0, 37.75])
def test_iso_terms_are_exact_where_one_is_a_tie(t):
    """21.592 · 62.5 is exactly 1349.5."""
    densities = np.arange(638.0, 1075.0, 2)
    _, *terms = iso_9770.terms(densities, t)
    assert np.rint(sum(terms) * 1e5).tolist() == [oracle.iso_exponent(rho, t) for rho in densities]


def test_iteration_stops_where_the_text_stops():
    generator = random.Random(45)
    points = [[round(generator.uniform(*span), 2) for span in ((760, 914), (0, 100), (0, 10.3))] for _ in range(200)]
    points += [[850, 15, 0], [850, 15.01, 0]]
    iterated = gost_8_602.density_to_15_iterated(*np.transpose(points))
    assert iterated.tolist() == pytest.approx([oracle.density_to_15_iterated(*point) for point in points], abs=1e-9)
    assert 1e-4 < np.abs(iterated - gost_8_602.density_to_15(*np.transpose(points))).max() < 0.0015


@pytest.mark.parametrize(("standard", "module"), [("gost-8.602", gost_8_602), ("gost-8.610", gost_8_610)])
@pytest.mark.parametrize("number", range(3, 11))
def test_full_density_tables(standard, module, number):
    table = module.full_table(f"B.{number}")
    assert table.rows == tuple(fifth / 5 for fifth in range(501))
    assert table.columns == tuple(range(760, 915))
    generator = random.Random(number)
    for i, j in [(0, 0), (500, 154), *((generator.randrange(501), generator.randrange(155)) for _ in range(20))]:
        cell = {"table": number, "rho": table.columns[j], "t": table.rows[i]}
        assert table.values[i, j] == oracle.table_density(**cell, standard=standard)
        assert module.unrounded_cell(**cell) == pytest.approx(
            oracle.unrounded_cell(**cell, standard=standard), abs=1e-9
        )


@pytest.mark.parametrize(("name", "cell"), [("B.1", oracle.table_expansion), ("B.2", oracle.table_compressibility)])
def test_full_band_tables(name, cell):
    table = gost_8_610.full_table(name)
    assert (table.rows, table.columns) == (tuple(range(760, 915, 5)), tuple(range(0, 100, 5)))
    assert table.values.tolist() == [[cell(rho, t) for t in table.columns] for rho in table.rows]


def test_full_table_a1():
    table = gost_8_599.full_table()
    assert table.rows == tuple(tenth / 10 for tenth in range(7600, 9141))
    for op, decimals, column in zip(table.columns, table.decimals, table.values.T, strict=True):
        assert column.tolist() == [round(getattr(oracle, op)(rho20), decimals) for rho20 in table.rows]

import numpy as np
import pytest

from conformance.plan import plan_cases
from conformance.plan.domain import Domain
from conformance.plan.stream import Stream
from conformance.standards import CORE, OPERATIONS, find_operation, length
from conformance.standards.printed import printed_values
from tests import oracle

# The successors' operations are planned alike, so those with most borders and inputs stand for them.
LATER = ["r-50.2.076-fuels/convert", "r-50.2.076-fuels/ctl", "api-11.1-fuels/density_to_60f", "api-11.1-crude/cpl_60f"]
SAMPLED = [operation for operation in OPERATIONS if operation.standard in CORE or operation.id in LATER]
EVERY_OPERATION = pytest.mark.parametrize("operation", SAMPLED, ids=lambda operation: operation.id)
DENSITY_TO_15 = find_operation("gost-8.602", "density_to_15")

# The contract's ranges, written out again.
GOST = {"t": (0, 100), "t1": (0, 100), "t2": (0, 100), "p": (0, 10.3), "p1": (0, 10.3), "p2": (0, 10.3)}
GOST |= dict.fromkeys(["rho", "rho15", "rho20", "reading"], (760, 914))
ISO = {"rho15": (638, 1074), "t": (-30, 90), "p_kpa": (0, 10300), "pe_kpa": (0, 10300)}


def rows(cases):
    return set(zip(*(column.tolist() for column in cases.values()), strict=True))


def as_columns(inputs):
    return {name: np.array([float(value)]) for name, value in inputs.items()}


def test_the_stream_is_splitmix64():
    stream = Stream(0, "")
    stream._state = 1234567
    # The published first outputs for this seed.
    assert stream._bits(3).tolist() == [6457827717110365317, 3203168211198807973, 9817491932198370423]


@EVERY_OPERATION
def test_quick_has_some_hundreds_of_cases(operation):
    assert 150 <= length(plan_cases(operation, "quick", 0)) < 1000


@EVERY_OPERATION
def test_standard_has_every_printed_value_and_ten_thousand_more_inside_the_range(operation):
    cases = plan_cases(operation, "standard", 3)
    printed = {
        tuple(float(value.inputs[name]) for name in operation.input_names)
        for value in printed_values(operation.standard)
        # A successor's examples that lie outside its range, or on its very edge, are not asked.
        if value.op == operation.name
        and (operation.standard in CORE or Domain(operation, {}).contains(as_columns(value.inputs))[0])
    }
    assert printed <= rows(cases)
    assert len(rows(cases) - printed) >= 10_000
    ranges = ISO if operation.standard == "iso-9770" else GOST if operation.standard in CORE else {"t": (-50, 150)}
    for name, (low, high) in ranges.items():
        if name in cases:
            assert cases[name].min() == low
            assert high - 0.011 < cases[name].max() <= high


@pytest.mark.parametrize("op", ["convert_linear", "table_convert"])
def test_formula_8_is_asked_within_its_steps(op):
    cases = plan_cases(find_operation("gost-8.602", op), "standard", 0, resolution=0.1)
    assert np.abs(cases["t2"] - cases["t1"]).max() == 5
    assert np.abs(cases["p2"] - cases["p1"]).max() == 5


def test_what_the_text_leaves_open_is_not_asked():
    table = plan_cases(find_operation("gost-8.602", "table_density"), "standard", 0)
    assert all(float(f"{value:.1f}") == value for name in ("rho", "t") for value in table[name])
    bands = plan_cases(find_operation("gost-8.602", "table_expansion"), "standard", 0)
    assert bands["t"].max() < 100
    assert max((bands["t"] % 5).max(), (bands["rho"] % 5).max()) < 4.99 + 1e-9


def test_single_precision_lands_on_the_same_iso_node():
    cases = plan_cases(find_operation("iso-9770", "compressibility_factor"), "standard", 0)
    for name, step in (("rho15", 2), ("t", 0.25)):
        nodes = [np.floor(np.abs(values) / step + 0.5) for values in (cases[name], cases[name].astype(np.float32))]
        assert (nodes[0] == nodes[1]).all()


def test_quick_aims_at_where_code_breaks():
    cases = plan_cases(DENSITY_TO_15, "quick", 0)
    rho, t, p = cases.values()
    assert {(760, 0, 0), (914, 100, 10.3), (760, 100, 10.3)} <= rows(cases)
    for aim in (t == 15) & (p == 0), (t == 15) & (p > 1), t == 20, (p > 0) & (p < 0.01), (rho > 770) & (rho < 770.3):
        assert aim.any()
    assert (np.round(rho, 6) != rho).sum() > 100
    assert ((np.round(rho, 1) == rho) & (np.round(t, 1) == t)).sum() > 40
    ties = plan_cases(find_operation("iso-9770", "compressibility_factor"), "quick", 0)["t"]
    assert {-0.125, 0.125} <= set(ties)


def test_a_successor_is_asked_at_its_borders_at_60_f_and_at_the_ends_of_its_range():
    operation = find_operation("api-11.1-fuels", "density_to_60f")
    cases = plan_cases(operation, "standard", 0)
    rho60, t = operation.expected(cases), cases["t"]
    for border in (770.352, 787.5195, 838.3127):
        for beyond in (rho60 - border, border - rho60):
            assert np.histogram(beyond[np.abs(t - 15) > 30], [0, 0.05, 0.3, 1])[0].min() >= 1
    assert (610.6 <= rho60.min() < 610.7, 1163.4 < rho60.max() <= 1163.5) == (True, True)
    for beyond in (t - 140 / 9, 140 / 9 - t):
        assert np.histogram(beyond[cases["p"] == 0], [0.005, 0.02, 0.1, 0.5, 2])[0].min() >= 1


def test_standard_leaves_no_cell_of_a_fine_grid_empty():
    cases = plan_cases(DENSITY_TO_15, "standard", 5)
    assert np.histogramdd(list(cases.values()), bins=12)[0].min() >= 1
    assert np.histogram2d(cases["rho"], cases["t"], bins=50)[0].min() >= 1


@pytest.mark.parametrize(
    ("standard", "op", "nodes"),
    [
        ("gost-8.602", "table_density", 621_240),
        ("gost-8.610", "hydrometer_to_20", 2 * 77_655),
        ("gost-8.602", "density_from_20", 77_655),
        ("gost-8.602", "convert", 4 * 77_655),
        ("gost-8.602", "table_compressibility", 31 * 20),
        ("gost-8.602", "table_convert", 31 * 20),
        ("gost-8.602", "expansion", 0),
        ("gost-8.599", "barrels", 1541),
        ("gost-8.599", "celsius", 0),
        ("iso-9770", "compressibility_factor", 105_339),
        ("iso-9770", "equilibrium_volume", 105_339),
    ],
)
def test_exhaustive_adds_every_node(standard, op, nodes):
    operation = find_operation(standard, op)
    assert length(plan_cases(operation, "exhaustive", 0)) - length(plan_cases(operation, "standard", 0)) == nodes


def test_a_seed_repeats_and_another_differs():
    first, again, other = (rows(plan_cases(DENSITY_TO_15, "quick", seed)) for seed in (1, 1, 2))
    assert first == again
    assert len(first & other) < len(first) / 3


def test_declared_ranges_narrow_the_cases_and_their_edges_are_asked():
    cases = plan_cases(find_operation("gost-8.602", "convert"), "standard", 0, {"t": (5, 60), "p": (0, 0)})
    assert [(cases[name].min(), cases[name].max()) for name in ("t1", "t2", "p2")] == [(5, 60), (5, 60), (0, 0)]
    assert length(cases) > 10_000


@pytest.mark.parametrize("ranges", [{"t": (120, 130)}, {"t_cal": (16, 19)}])
def test_ranges_outside_the_standard_leave_no_case(ranges):
    assert length(plan_cases(find_operation("gost-8.602", "hydrometer_density"), "quick", 0, ranges)) == 0


@pytest.mark.parametrize(
    ("standard", "op", "step"),
    [("gost-8.602", "convert", 0.1), ("gost-8.610", "expansion", 1e-6), ("gost-8.599", "celsius", 0.1)],
)
def test_changeover_cases_lie_just_over_one_tolerance_from_a_boundary(standard, op, step):
    operation = find_operation(standard, op)
    plain = length(plan_cases(operation, "quick", 0, version=1))
    cases = plan_cases(operation, "quick", 0, resolution=step, version=1)
    assert length(cases) > 2.5 * plain
    distances = []
    for row in range(plain, length(cases), 9):
        exact = oracle.compute(standard, op, **operation.row(cases, row))
        distances.append((exact % step - step / 2) / (exact * 1e-4 if operation.relative else 0.01))
    assert all(1 < abs(distance) < 1.02 for distance in distances)
    assert min(distances) < 0 < max(distances)

"""The fixtures against the formulas: the register lists what differs, and nothing else."""

import math
import re
from collections import Counter
from functools import cache

import pytest

from conformance.standards import STANDARDS, find_operation
from conformance.standards.printed import document, errata, printed_values
from reference_impl import iso_9770
from tests import oracle

every_standard = pytest.mark.parametrize("standard", STANDARDS)


def as_printed(number, value):
    return value.as_printed(number)


@cache
def recomputed(standard):
    return [
        (value, as_printed(oracle.compute(standard, value.op, **value.inputs), value))
        for value in printed_values(standard)
    ]


@pytest.mark.parametrize(
    ("standard", "cells", "differing", "examples"),
    [
        ("gost-8.602", 1072, 126, 12),
        ("gost-8.610", 1560, 62, 11),
        ("gost-8.599", 6164, 68, 0),
        ("iso-9770", 640, 168, 1),
        ("r-50.2.076-crude", 126, 0, 0),
        ("api-11.1-crude", 0, 0, 5),
        ("api-11.1-fuels", 0, 0, 6),
        ("api-11.1-lubricants", 0, 0, 4),
    ],
)
def test_everything_printed_is_there_once(standard, cells, differing, examples):
    found = [value for value in printed_values(standard) if not value.source.startswith("example")]
    assert len(found) == len({(value.source, value.op, *value.inputs.values()) for value in found}) == cells
    assert sum(value.erratum is not None for value in found) == differing
    assert len({value.source for value in printed_values(standard)} - {value.source for value in found}) == examples


@every_standard
def test_every_value_that_differs_is_listed(standard):
    assert [value for value, right in recomputed(standard) if right != value.printed and not value.erratum] == []


@every_standard
def test_every_listed_value_differs_as_the_register_says(standard):
    listed = [
        (entry.id, item.source, item.printed, item.right) for entry in errata(standard) for item in entry.corrections
    ]
    differing = [
        (value.erratum, value.source, value.printed, right)
        for value, right in recomputed(standard)
        if right != value.printed
    ]
    assert Counter(listed) == Counter(differing)


@every_standard
def test_the_reference_gives_the_print_or_its_correction(standard):
    for op in {value.op for value in printed_values(standard)}:
        operation = find_operation(standard, op)
        values, rights = zip(*(pair for pair in recomputed(standard) if pair[0].op == op), strict=True)
        results = operation.reference(**{name: [item.inputs[name] for item in values] for name in values[0].inputs})
        assert tuple(map(as_printed, results, values)) == rights


def test_entries_quote_one_of_their_values_and_speak_both_languages():
    for entry in errata():
        pairs = {(item.printed, item.right) for item in entry.corrections}
        assert not pairs or (entry.printed, entry.right) in pairs
        assert entry.printed != entry.right
        for text in (entry.where, entry.effect):
            assert re.search("[а-я]", text.ru), entry.id
            assert not re.search("[а-я]", text.en), entry.id


def test_where_the_other_edition_is_the_evidence_it_prints_the_right_value():
    confirmed = 0
    for standard, other in (("gost-8.602", "gost-8.610"), ("gost-8.610", "gost-8.602")):
        there = {(value.source, *value.inputs.values()): value.printed for value in printed_values(other)}
        rights = {entry.id: entry.right for entry in errata(standard) if entry.evidence == "other-edition"}
        for value in printed_values(standard):
            if value.erratum in rights:
                assert there[value.source, *value.inputs.values()] == rights[value.erratum]
                confirmed += 1
    assert confirmed == 12


def test_rounding_edges_lie_at_the_boundary():
    edges = {entry.id for entry in errata() if entry.kind == "rounding-edge"}
    values = [value for standard in STANDARDS for value in printed_values(standard) if value.erratum in edges]
    assert len(values) == 3 + 4 + 65 + 1
    for value in values:
        unrounded = oracle.compute(value.standard, value.op.replace("table_density", "unrounded_cell"), **value.inputs)
        assert abs(unrounded - value.value) / value.last_digit == pytest.approx(0.5, abs=0.05)


def test_b5_and_b6_of_8_602_follow_the_linear_glass_of_8_610():
    values = [value for value in printed_values("gost-8.602") if value.erratum in ("gost-8.602/B.5", "gost-8.602/B.6")]
    assert len(values) == 29 + 25
    assert [oracle.table_density(**value.inputs, standard="gost-8.610") for value in values] == [
        value.value for value in values
    ]


@pytest.mark.parametrize("standard", ["gost-8.602", "gost-8.610"])
def test_b2_follows_the_gasoline_constants(standard):
    cells = [value for value in printed_values(standard) if value.source == "B.2"]
    assert {value.erratum for value in cells} == {None, f"{standard}/B.2"}
    for value in cells:
        rho15, t = value.inputs["rho"], value.inputs["t"]
        for _ in range(20):
            spread = (346.4228 / rho15**2 + 0.4388 / rho15) * (t - 15)
            rho15 = value.inputs["rho"] * math.exp(spread * (1 + 0.8 * spread))
        assert as_printed(oracle.compressibility(rho15, t), value) == value.printed


def test_the_mislabelled_row_has_its_right_input():
    row = [value.printed for value in printed_values("gost-8.599") if value.inputs == {"rho20": 825.2}]
    assert row == ["828.91", "0.82932", "39.12", "7.5918"]


def test_iso_table_2_differs_in_the_listed_cell_alone():
    _, table = document("iso-9770").text_tables
    differing = []
    for factor, *cells in table.rows:
        for head, printed in zip(table.columns[1:], cells, strict=True):
            basis, p_kpa = head.split()
            # The printed power of ten is itself an erratum.
            percent = iso_9770.volume_uncertainty(float(factor) / 1000, float(p_kpa), pressure_effect=basis == "A+B")
            if f"{percent:.2f}" != printed:
                differing.append((f"iso-9770/table-2/{factor[:4]}/{p_kpa}", printed, f"{percent:.2f}"))
    assert differing == [(entry.id, entry.printed, entry.right) for entry in errata() if "table-2/0" in entry.id]
    assert len(differing) == 1


def test_iso_table_1_spans_the_region_that_is_not_extrapolated():
    samples, _ = document("iso-9770").text_tables
    densities = [round(float(row[2])) for row in samples.rows]
    highest_pressure = max(float(row[4].partition("-")[2]) for row in samples.rows)
    assert len(densities) == 7 + 5 + 7
    assert not iso_9770.is_extrapolated(densities, 20, highest_pressure).any()
    assert iso_9770.is_extrapolated([min(densities) - 1, max(densities) + 1], 20).all()

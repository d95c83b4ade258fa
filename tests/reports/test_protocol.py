"""What the protocol says."""

import re

import pytest
from msgspec.structs import replace

import conformance
from conformance.data.description import Conversion
from conformance.data.identity import Checksums, FileIdentity, read_details
from conformance.reports import render
from conformance.reports.document import Fields
from conformance.reports.protocol import protocol
from conformance.text import Text
from tests import oracle
from tests.reports.support import DOCUMENTS, RIGHT, RUNS, calculator, report_text, results_of, rows, said, sentences
from tests.support import EXAMPLES, SAMPLES

DETAILS = SAMPLES / "details-1.yaml"
# The check values of the three algorithms, for the bytes "123456789".
CRC32, MD5 = "cbf43926", "25f9e794323b453885f5181f1b624d0b"
SHA256 = "15e2b0d3c33891ebb0f1ef609ec419420c20e320ce94c65fbc8c3312448eb225"


def identified(tmp_path, content):
    (tmp_path / "firmware.bin").write_bytes(content)
    device = calculator(NAME="Example device", VERSION="1.10", expansion=RIGHT.expansion)
    return conformance.check(device, level="quick", details=DETAILS, identify=["firmware.bin"])


def test_a_row_gives_the_figures_of_a_known_error():
    results = results_of("failing")
    name, _, absolute, relative, *figures, _ = rows(results, "Limit")[0]
    assert [name, absolute, *figures] == ["Density at t and P from ρ15", "0.0500 kg/m³", "0.01 kg/m³", "500", "FAIL"]
    assert relative == f"{100 * 0.05 / oracle.density_at(760, 100, 0):.5f}"
    *figures, place, _ = rows(results, "RMS")[0]
    assert figures == ["Density from ρ15", "0.0500", "0.0500", "kg/m³", "4"]
    assert re.search(r"ρ15 [=≈] [\d.]+, t [=≈]", place)


def test_details_fill_their_lines_and_checksums_stand_beside_the_declared(tmp_path):
    results = identified(tmp_path, b"123456789")
    text = report_text(results, lang="ru")
    for expected in (
        "Протокол испытаний № 017/26 от 01.03.2026",
        "Исполнитель Лаборатория «Образец»",
        "Место испытаний Example Street, room 2",
        "Заявленный номер версии 1.10",
        "Заявленные значения совпадают с вычисленными",
        "Испытания провёл Example Engineer",
        "Защита ПО не проверялась",
    ):
        assert expected in text
    assert [row[1:3] for row in rows(results, "Checksum")] == [
        [source, digits] for digits in (CRC32, MD5, SHA256) for source in ("measured before and after", "declared")
    ]


def test_a_mismatch_is_marked_and_never_concludes_conformity(tmp_path):
    results = identified(tmp_path, b"another build")
    assert ["CRC32", "declared: differs", CRC32, ""] in rows(results, "Checksum")
    text = report_text(results)
    assert "is not confirmed" in text
    assert "do not establish whether" in text


@pytest.mark.parametrize(("after", "said"), [(Checksums(crc32="00000001"), "00000001"), (None, "no longer be read")])
def test_a_file_that_changed_shows_both_measurements(after, said):
    results = results_of("conforming")
    results.identity.files = [FileIdentity(name="a.dll", before=Checksums(crc32=CRC32), after=after)]
    before, later = rows(results, "Checksum")
    assert before[1:3] == ["measured before", CRC32]
    assert said in later[2]


@pytest.mark.parametrize("name", ["details.yaml", "details.ru.yaml"])
def test_the_example_details_describe_the_example_calculator(name):
    software = read_details(EXAMPLES / name).software
    assert (software.name, software.version) == (RIGHT.NAME, RIGHT.VERSION)


def test_what_nobody_supplied_stays_blank():
    document = protocol(results_of("conforming"), "en")
    values = {label: value for block in document.blocks if isinstance(block, Fields) for label, value, _ in block.rows}
    assert [values[label] for label in ("Laboratory", "Customer", "Accreditation", "Declared version")] == [""] * 4
    assert re.fullmatch("Test protocol No. _+ of _+", document.title)


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        ("conforming", "“Образец”, version 1, conforms to GOST 8.602-2010 in the operations and ranges of section 1"),
        ("conforming", "The identity is only declared"),
        ("failing", "does not conform to GOST 8.602-2010"),
        ("failing", "давление велико"),
        ("inconclusive", "0 ≤ t ≤ 60 °C (narrowed from 0 to 100 °C)"),
        ("inconclusive", "coarser than the standard prints"),
        ("misprint", "matches a misprint (annex C)"),
        ("misprint", "gost-8.599/A.1/851.0/relative_density"),
        ("accepted", "repeat misprints, and were accepted"),
        ("everything", "all tested operations of GOST R 8.599-2003; “compressibility factor”, “equilibrium volume” of"),
        ("everything", "|t2 − t1| ≤ 5 °C; |P2 − P1| ≤ 5 MPa"),
        ("everything", "tc = 15 or 20 °C"),
        ("everything", "Judged against the formulas, from which the printed B.2 differs"),
        ("everything", "oilcert verify DIR [--key KEY.pub]"),
        ("spot-check", "CONFORMS (spot check)"),
        ("spot-check", "This is a spot check, which says nothing of other inputs"),
        ("spot-check", "round trips, consistency between operations, behaviour outside the range."),
        ("spot-check", "The logged results of the software “____________”, of no stated version, conform"),
        ("spot-check", "The rows lie within: density 850 kg/m³; temperature 10 to 50 °C"),
        (
            "own-limits",
            "MEETS THE PROGRAMME'S LIMITS It meets the programme's limits. The standard's own limits are not",
        ),
        ("own-limits", "the limit is 100 kg/m³ in place of 0.01 kg/m³ for “density to 15 °C”"),
        (
            "successor",
            "agrees with the calculation of R 50.2.076-2010 (crude oil, fuels, lubricants), as reconstructed",
        ),
        ("successor", "What stays unknown It is not known how the group is chosen"),
        ("successor", "follow from its formulas: “volume at 15 °C”."),
        ("successor", "“volume at 15 °C”; it is borrowed from the tolerances of R 50.2.076-2010"),
        ("follows", 'test it as that: write STANDARDS = ["api-11.1-fuels"]'),
    ],
)
def test_it_says(run, expected):
    assert expected in said(results_of(run))


def test_a_sheet_is_called_one():
    text = report_text(replace(results_of("conforming"), level="sheet"))
    assert "CONFORMS (sheet)" in text
    assert "The answers on the sheet" in text


@pytest.mark.parametrize(("run", "treatment"), [("misprint", "the right value"), ("accepted", "either value")])
def test_an_erratum_is_listed_with_its_treatment(run, treatment):
    (row,) = (row for row in rows(results_of(run), "Printed") if row[1] == "0.85604")
    assert (row[2], row[5]) == ("0.85504", treatment)
    assert int(row[4]) > 0


def test_conversions_notes_and_failed_properties_are_shown():
    results = results_of("conforming")
    results.calculator.conversions = [
        Conversion(op, "p", "bar abs", 10, 1.01325) for op in ("density_at", "density_to_15")
    ]
    results.calculator.conversions.append(Conversion("density_at", "rho15", "°API", 141360.764, -131.5, True))
    results.calculator.notes = [Text("Held in single precision.", "Одинарная точность.")]
    results.properties = [replace(results.properties[0], failed=2, verdict="fail", max_gap=0.0200008, limit=0.02)] * 9
    assert rows(results, "Factor") == [
        ["P", "MPa", "bar abs", "10", "1.01325", "density from ρ15, density to 15 °C"],
        ["ρ15", "kg/m³", "°API", "141360.764/ρ", "−131.5", "density from ρ15"],
    ]
    assert "бар абс." in report_text(results, "html", "ru")
    assert rows(results, "Property")[0][3:6] == ["18", "100.004", "FAIL"]
    text = report_text(results)
    assert "Held in single precision." in text
    assert text.count("gap 0.020001 kg/m³, limit 0.02 kg/m³") == 4
    assert "Further failed relations, in results.json: 5." in text


@pytest.mark.parametrize("run", RUNS)
def test_no_noise_digits_and_no_clause_of_mi_2174(run):
    for sentence in sentences(protocol(results_of(run), "en")):
        assert "2174" not in re.findall(r"MI (\d+)", sentence)
        if not sentence.startswith("oilcert calc"):
            assert not re.search(r"\.0*[1-9]\d{10}|\de-1\d\b|\b(nan|inf|None)\b(?! was)", sentence)


def test_the_length_does_not_grow_with_the_number_of_cases():
    runs = [
        conformance.check(calculator(table_density=RIGHT.table_density, RANGES={"t": (20, 24)}), level=level)
        for level in ("quick", "exhaustive")
    ]
    assert runs[1].counts.cases > 30 * runs[0].counts.cases
    small, large = (len(list(sentences(protocol(results, "en")))) for results in runs)
    assert large <= 1.05 * small


@pytest.mark.parametrize("format_name", DOCUMENTS)
def test_a_run_that_stopped_before_any_answer_has_a_protocol(format_name):
    nothing = {name: [] for name in ("checks", "properties", "probes", "errata")}
    results = replace(results_of("conforming"), verdict="inconclusive", started="unknown", **nothing)
    assert "No operation was tested." in report_text(results, format_name)


@pytest.mark.slow
@pytest.mark.parametrize("answer", [1e300, -1e-300, None])
def test_absurd_answers_give_short_figures(answer):
    absurd = calculator(density_at=lambda rho15, t, p: answer, expansion=lambda rho15, t: answer)
    results = conformance.check(absurd, level="quick")
    figures = [row[1:5] for row in rows(results, "RMS")] + [row[1:-1] for row in rows(results, "Answer")]
    figures += [[cell.split()[0] for cell in row[1:-1]] for row in rows(results, "Limit")]
    assert max(len(cell) for row in figures for cell in row) <= 13
    assert render(results, "pdf", "ru").startswith(b"%PDF")

"""The test programme, and runs that name it."""

import hashlib
import json
from pathlib import Path
from threading import Event

import pytest

from conformance import OilcertError, check, load_results
from conformance.data.options import Options
from conformance.data.programme import parse_programme, programme_text
from conformance.evidence.verify import verify
from conformance.job.job import FrontEnd, Job, carry_out
from conformance.reports.departures import departure_sentences
from conformance.reports.programme import programme_document
from tests.calculators import example, live, python_file
from tests.evidence.folders import OUT, edit
from tests.reports.support import read_back, report_text, said, sentences
from tests.support import EXAMPLES, SAMPLES, oilcert

SAMPLE = SAMPLES / "programme-1.json"
AGREED = {"level": "quick", "seed": "fresh", "tolerances": {"density_at": 0.02}, "programme": SAMPLE}


def calculator(**changed):
    members = {"density_at": example.density_at, "expansion": example.expansion, **changed}
    return live(**{"NAME": "Example calculator", "VERSION": "1.0"} | members)


def departures(results):
    return [" ".join(sentence.en.split()) for sentence in departure_sentences(results)]


def test_a_run_that_keeps_to_the_sample_cites_it_and_verifies():
    results = check(calculator(), **AGREED, out=OUT, formats=["md"])
    digest = hashlib.sha256(SAMPLE.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    assert (results.programme.sha256, results.programme.departures) == (digest, [])
    text = said(results)
    for expected in ("Test programme No. EXAMPLE-1 of", digest, "The run kept to the programme", "MEETS THE PROGRAMME"):
        assert expected in text
    assert verify(OUT).problems == []


def test_every_departure_is_told():
    changed = calculator(
        VERSION="1.1",
        compressibility=example.compressibility,
        RANGES={"t": (0, 60)},
        RESOLUTION={"density_at": 0.001},
    )
    changed.pop("expansion")
    options = {"seed": 5, "errata": "accept", "tolerances": {"density_at": 0.5}, "input_resolution": {"p": 0.01}}
    results = check(changed, **AGREED | options)
    assert departures(results) == [
        "Version of the software: 1.1; the programme has 1.0.",
        "Seed: 5; the programme has a random one.",
        "Answers that repeat a misprint: accepted; the programme has not accepted.",
        "Tolerance (“density from ρ15”): 0.5 kg/m³; the programme has 0.02 kg/m³.",
        "Resolution of the result (“density from ρ15”): 0.001 kg/m³; the programme has none.",
        "Range of t (“density from ρ15”): 0 to 60 °C; the programme has 0 to 100 °C.",
        "Resolution of P (“density from ρ15”): 0.01 MPa; the programme has none.",
        "In the programme, but not tested: “expansion coefficient” of GOST 8.602-2010.",
        "Tested beyond the programme: “compressibility” of GOST 8.602-2010.",
    ]
    assert "the programme has 0.02" in report_text(results, "junit")
    text = said(results)
    assert "MEETS LIMITS THAT WERE NOT AGREED" in text
    assert "programme's limits" not in text.lower()


def test_a_stopped_run_of_another_level_departs():
    stop = Event()

    def density_at(rho15, t, p):
        stop.set()
        return example.density_at(rho15, t, p)

    options = Options().overridden(AGREED | {"level": "standard", "programme": str(SAMPLE)})
    results = carry_out(Job(calculator(density_at=density_at), options, save=False), FrontEnd(cancel=stop)).results
    assert [item.kind for item in results.programme.departures] == ["level", "incomplete", "omitted"]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("results.json", lambda found: found[0]["programme"]["departures"].clear()),
        ("results.json", lambda found: found[0].update(programme=None)),
        ("plan.jsonl", lambda found: found[0]["run"].update(programme=found[0]["run"]["programme"] + " ")),
    ],
)
def test_verify_notices_a_hidden_departure_and_another_programme(name, change):
    check(calculator(), **AGREED | {"seed": 1}, out=OUT, formats=[])
    edit(name, change)
    assert any(text.en.startswith("programme") for text in verify(OUT).problems)


@pytest.mark.slow
def test_the_command_writes_what_a_run_then_follows():
    target = python_file("density_at, expansion = right['density_at'], right['expansion']")
    Path("limits.toml").write_text("[tolerances]\ndensity_at = 0.005\n", encoding="utf-8")
    flags = ["--op", "density_at", "--level", "quick", "--seed", "7", "--settings", "limits.toml", "--format", "md"]
    assert oilcert("programme", target, *flags).exit_code == 0
    assert "may have been agreed" in oilcert("programme", target, *flags).stderr
    assert oilcert("run", target, "--programme", "programme/programme.json", "--out", OUT).exit_code == 0
    results = load_results(OUT)
    [only] = results.checks
    assert (results.seed, only.tolerance, results.programme.departures) == (7, 0.005, [])
    text = read_back(Path("programme/programme.md").read_bytes(), "md")
    assert results.programme.sha256 in text
    assert f"Density at t and P from ρ15 4.1 (1) {only.planned.cases} 0.005 kg/m³" in " ".join(text.split())


def test_a_programme_needs_no_calculator_and_claims_no_conformance_to_an_unseen_text():
    assert "Name the calculator" in oilcert("programme").stderr
    assert oilcert("programme", "--standard", "r-50.2.076", "--op", "gross_mass", "--level", "quick").exit_code == 0
    text = " ".join(read_back(Path("programme/programme.html").read_bytes(), "html").split())
    for expected in ("will not state conformance", "Derived operations", "What stays unknown", "drawn at random"):
        assert expected in text


def test_a_sheet_is_agreed_by_its_rows():
    sheet = EXAMPLES / "sheet" / "filled.csv"
    assert oilcert("programme", sheet, "--format", "md").exit_code == 0
    results = check(sheet, programme="programme")
    agreed = parse_programme(programme_text(Path("programme")))
    assert (agreed.level, sum(item.cases for item in agreed.operations)) == ("sheet", results.counts.cases)
    assert results.programme.departures == []


def test_a_programme_that_was_mailed_keeps_its_digest():
    Path("mailed.json").write_bytes(b"\xef\xbb\xbf" + programme_text(SAMPLE).replace("\n", "\r\n").encode())
    assert programme_text(Path("mailed.json")) == programme_text(SAMPLE)
    document = programme_document(parse_programme(programme_text(SAMPLE)), "ru")
    assert "От заказчика" in list(sentences(document))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "Upgrade oilcert"),
        ({"operations": []}, "names no operation"),
        ({"level": "hard"}, "is not a test programme"),
        ({"operations": [{"standard": "gost-8.602", "op": "x", "tolerance": 1, "ranges": {}, "cases": 1}]}, 'tion "x"'),
    ],
)
def test_a_wrong_programme_is_refused_before_the_calculator_starts(change, words):
    Path("wrong.json").write_text(json.dumps(json.loads(SAMPLE.read_bytes()) | change), encoding="utf-8")
    with pytest.raises(OilcertError, match=words):
        check("absent.py", programme="wrong.json")

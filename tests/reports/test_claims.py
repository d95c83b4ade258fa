"""The protocol says no more than the run proved, and says it in words."""

import re
from itertools import combinations

import pytest
from msgspec.structs import replace

import conformance
from conformance.adapters.proposals import Proposed, Untested, overruling
from conformance.data.identity import Checksums, Details, FileIdentity, Software
from conformance.data.record import Stop
from conformance.data.results import CitedProgramme, Departure, load_results
from conformance.reports import FILE_NAMES, verdict
from conformance.reports.document import Heading, Listing, Pictures
from conformance.reports.findings import verdict_word
from conformance.reports.protocol import protocol
from conformance.reports.terminal import summary
from conformance.reports.words import in_words
from conformance.text import LANGUAGES, Text
from tests.language import IDENTIFIERS
from tests.reports.support import RUNS, ProductSwitch, body, report_text, results_of, rows, said, sentences
from tests.support import SAMPLES


def english(texts):
    return " ".join(" ".join(text.en for text in texts).split())


@pytest.mark.parametrize("run", [*RUNS, "evidence-1"])
def test_identifiers_and_flags_stand_only_in_the_annexes(run):
    results = results_of(run) if run in RUNS else load_results(SAMPLES / run)
    for lang in LANGUAGES:
        document = body(protocol(results, lang))
        # A listing quotes the calculator, or gives a line to type.
        document.blocks = [block for block in document.blocks if not isinstance(block, Listing)]
        drawings = [item for block in document.blocks for item in getattr(block, "drawings", ())]
        text = " ".join([*sentences(document), *(getattr(shape, "text", "") for d in drawings for shape in d.shapes)])
        names = {name for name in IDENTIFIERS if lang == "ru" or re.search(r"_|^rho", name)} - {"t", "t1", "t2"}
        assert names & set(re.findall(r"\w+", text)) == set()
        assert re.findall(r"--[a-z]+|gost-8|r-50|api-11", text) == []


@pytest.mark.parametrize(
    "literal", ['"density_at"', "density_at.py", "lib/density_at", "density_at(x)", "--op=density_at", "my_ctl"]
)
def test_somebodys_literal_text_is_not_put_into_words(literal):
    assert in_words(Text.verbatim(f"{literal}: rho15")).ru == f"{literal}: ρ15"


def test_the_box_gives_the_cause_and_says_that_only_some_operations_were_tested():
    results = results_of("follows")
    assert "Only some operations were tested: 1 of the 21 of GOST 8.602-2010." in english(verdict.headline(results))
    cause = english(verdict.causes(results))
    assert re.match(r"In “density from ρ15”: the error reaches [\d.]+ kg/m³, and the limit is 0.01 kg/m³", cause)
    assert (
        "API MPMS 11.1-2004 (fuels), as reconstructed, so check which product the calculator is set to. "
        "Section 5 says how to test it as that."
    ) in cause
    for scope in results.scope:
        scope.not_tested = []
    assert "Only some" not in english(verdict.headline(results))


def test_the_box_tells_a_crash_from_a_wrong_number():
    results = results_of("failing")
    crashed = replace(results.checks[0].worst, status="crash", value=None, error=None)
    results.checks, results.diagnosis = [replace(results.checks[0], max_error=0.0, limit_used=0.0, worst=crashed)], []
    assert english(verdict.causes(results)).startswith("In “density from ρ15”: a crash in place of a result.")


def test_the_map_follows_the_table_of_results():
    blocks = body(protocol(results_of("successor"), "en")).blocks
    after = blocks[blocks.index(Heading("5 Results", 1)) :]
    maps = [item for block in after[:7] if isinstance(block, Pictures) for item in block.drawings]
    assert any("Temperature factor: share of the limit" in item.description for item in maps)
    assert min(item.width for item in maps) >= 240


def test_worst_cases_are_distinct_also_where_the_results_hold_a_crowd():
    results = results_of("failing")
    check = results.checks[0]
    for one, other in combinations(check.worst_cases, 2):
        assert abs(one.inputs["rho15"] - other.inputs["rho15"]) > 30 or abs(one.inputs["t"] - other.inputs["t"]) > 20
    crowd = [replace(check.worst, inputs=check.worst.inputs | {"p": p}) for p in (0.0, 0.1, 5.0)]
    results.checks = [replace(check, worst_cases=crowd)]
    assert len(rows(results, "Answer")) == 1


def test_a_relative_limit_has_the_absolute_error_beside_it():
    results = results_of("successor")
    _, _, absolute, relative, *_ = rows(results, "Limit")[2]
    largest = 1e6 * 2e-6
    assert relative == "0.0002"
    assert largest < float(absolute.removesuffix(" m³")) < 1.2 * largest


@pytest.mark.parametrize("format_name", ["md", "junit", "terminal"])
@pytest.mark.parametrize(
    ("run", "claim"),
    [("own-limits", "The standard's own limits are not met."), ("successor", "lubricants), as reconstructed")],
)
def test_what_does_not_conform_to_a_text_is_never_said_to(run, claim, format_name):
    results = results_of(run)
    text = report_text(results, format_name) if format_name in FILE_NAMES else " ".join(summary(results, "en").split())
    assert claim in text
    assert not re.search("conforms? to|CONFORMS", text)


def test_a_failure_of_a_reconstruction_is_a_disagreement():
    text = said(conformance.check(ProductSwitch(["api-11.1-crude"], 1e-4), ops=["ctl"], level="quick"))
    assert "DOES NOT AGREE" in text
    assert "does not agree with the calculation of API MPMS 11.1-2004 (crude oil), as reconstructed, in the" in text
    assert "conform" not in text


def test_a_log_of_a_reconstruction_is_still_a_spot_check():
    text = said(replace(results_of("successor"), level="spot-check"))
    assert "The logged results of the software “Образец”, version 1, agree with the calculation" in text
    assert "says nothing of other inputs" in text


def test_three_classes_take_no_more_of_the_first_page_than_one():
    one = conformance.check(ProductSwitch(["r-50.2.076-crude"]), level="quick")
    documents = [protocol(results, "ru", pictures=False) for results in (one, results_of("successor"))]
    first, second = (list(sentences(replace(item, blocks=item.blocks[:6]))) for item in documents)
    assert len(first) == len(second)
    assert "API" not in "".join(second)


def test_a_sheet_is_not_dated_or_seeded_by_its_judging():
    results = replace(results_of("failing"), level="sheet", fresh_seed=True)
    results.identity.status, checksums = "measured", Checksums(crc32="00000001")
    results.identity.files = [FileIdentity(name="a.dll", before=checksums, after=checksums)]
    text = said(results)
    for expected in ("Date of the tests Date of judging", "when the sheet was written", "measured at judging"):
        assert expected in text
    assert "The answers on the sheet for the software “Образец”, version 1, do not conform" in text
    assert not re.search("for this run|before and after|those of the plan", text)


def test_the_method_tells_only_of_cases_that_the_run_had():
    results = replace(results_of("successor"), stop=Stop("interrupted"), level="exhaustive")
    results.checks = [replace(check, printed_cases=0, kinds=type(check.kinds)(planned=7)) for check in results.checks]
    text = said(results)
    assert "the run ended before it was complete Input data Distinct planned cases that were answered: 63. Seed" in text
    assert not re.search("agree with the print|full tables|standards’ formulas", text)


def test_a_standard_that_the_run_never_came_to_is_not_named_as_tested():
    results = replace(results_of("conforming"), stop=Stop("interrupted"))
    assert "Tested against GOST 8.602" in said(results)
    results.scope = [replace(each, tested=[], not_tested=each.tested + each.not_tested) for each in results.scope]
    assert "Tested against none" in said(results)


def test_reservations_on_the_wiring_keep_the_files_names_and_tell_nobody_to_edit_a_manifest():
    notes = [*overruling(["rho ← t (°C)"]), *Untested(differing=["f(rho15, p)"]).reservations()]
    results = replace(results_of("conforming"), caveats=[*notes, *Proposed(standards=["gost-8.602"]).reservations()])
    for lang in LANGUAGES:
        overruled, untested, proposed = (text.in_language(lang) for text in verdict.reservations(results)[:3])
        assert (overruled.endswith("rho ← t (°C)."), untested.endswith("f(rho15, p).")) == (True, True)
        assert proposed.endswith("8.602-2010).")


def test_annex_c_counts_the_answers_that_repeat_the_print():
    results = results_of("accepted")
    results.errata = [replace(results.errata[0], followed=0, as_printed=65)]
    assert rows(results, "Answers as printed")[0][4] == "65"
    results.errata[0].as_printed = None
    assert rows(results, "Repeats beyond the limit")[0][4] == "0"


def test_the_laboratorys_findings_are_shown_as_its_own():
    results = results_of("conforming")
    assert "Documentation not examined Protection of the software not examined" in said(results)
    results.details = Details(procedure="P-1", protection="Sealed.", software=Software(identity_display="Menu 4"))
    text = said(results)
    for expected in ("procedure P-1", "its identity Menu 4", "Findings on protection Sealed.", "laboratory’s own"):
        assert expected in text


def test_the_words_that_verify_looks_for_in_every_release_stay():
    cited = CitedProgramme(number="", date="", sha256="", departures=[])
    cited.departures.append(Departure(kind="tolerance", checks=["gost-8.602/density_to_15"]))
    own, rebuilt, plain = results_of("own-limits"), results_of("successor"), results_of("conforming")
    tighter = replace(own, checks=[replace(own.checks[0], failed=1, tolerance=1e-3)], meets_standard=True)
    runs = [plain, rebuilt, own, replace(own, programme=cited), replace(plain, level="sheet")]
    runs += [replace(plain, level="spot-check"), replace(plain, verdict="inconclusive")]
    runs += [replace(run, verdict="fails") for run in (plain, rebuilt, tighter, replace(tighter, programme=cited))]
    assert [f"{word.en} | {word.ru}" for word in map(verdict_word, runs)] == [
        "CONFORMS | СООТВЕТСТВУЕТ",
        "AGREES | СОГЛАСУЕТСЯ",
        "MEETS THE PROGRAMME'S LIMITS | УКЛАДЫВАЕТСЯ В ПРЕДЕЛЫ ПРОГРАММЫ ИСПЫТАНИЙ",
        "MEETS LIMITS THAT WERE NOT AGREED | УКЛАДЫВАЕТСЯ В НЕСОГЛАСОВАННЫЕ ПРЕДЕЛЫ",
        "CONFORMS (sheet) | СООТВЕТСТВУЕТ (по бланку)",
        "CONFORMS (spot check) | СООТВЕТСТВУЕТ (выборочная проверка)",
        "INCONCLUSIVE | СООТВЕТСТВИЕ НЕ УСТАНОВЛЕНО",
        "FAILS | НЕ СООТВЕТСТВУЕТ",
        "DOES NOT AGREE | НЕ СОГЛАСУЕТСЯ",
        "FAILS THE PROGRAMME'S LIMITS | НЕ УКЛАДЫВАЕТСЯ В ПРЕДЕЛЫ ПРОГРАММЫ ИСПЫТАНИЙ",
        "FAILS LIMITS THAT WERE NOT AGREED | НЕ УКЛАДЫВАЕТСЯ В НЕСОГЛАСОВАННЫЕ ПРЕДЕЛЫ",
    ]

"""Stored reports against the results."""

import re
import shutil

import pytest
import typst

from conformance import check
from conformance.evidence import report_check
from conformance.evidence.digests import read_manifest, write_manifest
from conformance.evidence.verify import verify
from conformance.reports import FILE_NAMES
from conformance.text import Text
from conformance.version import VERSION
from tests.calculators import live
from tests.evidence.folders import OUT, redigest
from tests.gate.releases import LOW, release
from tests.support import SAMPLES, oilcert

FORMATS = [pytest.param(name, marks=[pytest.mark.slow] if name in ("pdf", "docx") else []) for name in FILE_NAMES]


def celsius(error, out, formats, lang="en"):
    calculator = live("gost-8.599", celsius=lambda t_f: (t_f - 32) / 1.8 + error)
    return check(calculator, level="quick", out=out, formats=formats, lang=lang)


def problem():
    redigest()
    [text] = verify(OUT).problems
    return text.en


@pytest.mark.parametrize("name", FORMATS)
def test_a_report_of_another_run_is_refused_and_not_signed(name):
    celsius(1, OUT, [name], "ru")
    found = verify(OUT)
    assert (found.problems, found.report_files) == ([], [FILE_NAMES[name]])
    assert not any(FILE_NAMES[name] in text.en for text in found.unchecked)
    report = (OUT / FILE_NAMES[name]).read_bytes()
    celsius(0, OUT, [])
    (OUT / FILE_NAMES[name]).write_bytes(report)
    write_manifest(OUT, [FILE_NAMES[name]], kept=read_manifest(OUT).sha256)
    assert "was not rendered from this results.json" in problem()
    oilcert("keygen", "lab")
    assert "does not verify" in oilcert("sign", OUT, "--key", "lab.key").stderr


@pytest.mark.parametrize(
    ("name", "lang", "old", "new", "words"),
    [
        ("md", "en", "FAILS", "CONFORMS", "does not state the verdict"),
        ("html", "ru", "НЕ СООТВЕТСТВУЕТ", "СООТВЕТСТВУЕТ", "does not state the verdict"),
        ("md", "en", "Quick level", "Full level", "does not say what results.json renders to"),
        ("junit", "en", "failure", "skipped", "does not say what results.json renders to"),
    ],
)
def test_an_edited_report_is_refused(name, lang, old, new, words):
    celsius(1, OUT, [name], lang)
    path = OUT / FILE_NAMES[name]
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    assert words in problem()


@pytest.mark.parametrize(
    ("lang", "forge"),
    [
        ("en", lambda text: text.replace(f"oilcert {VERSION}", "oilcert 9.0").replace("FAILS", "CONFORMS") + "FAILS"),
        ("ru", lambda text: "**КОНТРОЛЬ ПРОЙДЕН**\n\n# СООТВЕТСТВУЕТ\n\n---\n\n" + text),
    ],
    ids=["another release", "a gate's opening"],
)
def test_words_that_are_not_compared_cannot_give_another_verdict(lang, forge):
    celsius(1, OUT, ["md"], lang)
    path = OUT / "report.md"
    path.write_text(forge(path.read_text(encoding="utf-8")), encoding="utf-8")
    assert "which is not the verdict" in problem()


def test_a_key_of_the_results_that_our_reader_would_pass_over():
    celsius(1, OUT, [])
    path = OUT / "results.json"
    rest = path.read_bytes().removeprefix(b"{")
    path.write_bytes(b'{"approved": true,' + rest)
    redigest()
    assert "does not write: approved" in verify(OUT).unchecked[0].en
    path.write_bytes(b'{"verdict": "conforms",' + rest)
    assert '"verdict" twice' in problem()


@pytest.mark.parametrize("name", ["report.pdf", "report.docx", "junit.xml"])
def test_a_file_that_is_no_report(name):
    celsius(0, OUT, [])
    (OUT / name).write_bytes(b"PK%PDF-<")
    assert f"{name} cannot be read as a report" in verify(OUT).reports[0].en


def test_a_report_of_the_first_release_must_state_its_verdict():
    shutil.copytree(SAMPLES / "evidence-1", OUT, ignore=shutil.ignore_patterns("signature.json"))
    path = OUT / "report.md"
    swapped = path.read_text(encoding="utf-8").replace("FAILS", "CONFORMS").replace("НЕ СООТ", "СООТ")
    path.write_text(swapped, encoding="utf-8")
    assert "does not state the verdict" in problem()
    assert oilcert("report", OUT, "--format", "md,junit").exit_code == 0
    assert verify(OUT).problems == []


def test_a_later_release_says_that_it_read_only_the_verdict(monkeypatch):
    celsius(0, OUT, ["md", "html"])
    monkeypatch.setattr(report_check, "VERSION", "9.0")
    found = verify(OUT)
    assert not found.problems
    assert "report.md, report.html, beyond the verdict" in found.unchecked[0].en


@pytest.mark.parametrize("name", FORMATS)
def test_a_report_that_another_release_worded_otherwise_is_no_false_alarm(name, monkeypatch):
    with monkeypatch.context() as other:
        other.setattr("conformance.reports.VERSION", "9.0")
        other.setattr("conformance.reports.protocol._END", Text.verbatim("Other words"))
        other.setattr("conformance.reports.junit._MARGIN", Text.verbatim("Other words"))
        celsius(0, OUT, [name])
    found = verify(OUT)
    assert not found.problems
    assert "rendered by another release" in found.unchecked[0].en


@pytest.mark.slow
def test_other_versions_of_the_libraries_are_no_false_alarm(monkeypatch):
    compile_source = typst.compile

    def another_typst(source, **options):
        content = compile_source(source.replace(b"size: 10.5pt", b"size: 12pt"), **options)
        return re.sub(rb"Typst \d", b"Typst 9", content)

    with monkeypatch.context() as other:
        other.setattr(typst, "compile", another_typst)
        other.setattr("conformance.reports.raster._DPI", 50)
        celsius(0, OUT, ["pdf", "docx"])
    found = verify(OUT)
    assert not found.problems
    assert "another version of Typst" in found.unchecked[0].en
    assert "layout and pictures of report.docx" in found.unchecked[1].en


def test_reports_with_a_gate_verify():
    release(f"0.05 * ({LOW})")
    flags = ["--level", "quick", "--baseline", SAMPLES / "baseline-1.json", "--format", "md,junit", "--out", OUT]
    assert oilcert("run", "thermo.py", *flags).exit_code == 0
    found = verify(OUT)
    assert not found.problems
    assert "baseline in junit.xml, report.md" in found.unchecked[0].en

"""The files in reports/ are what `python reports/regenerate.py` would write today.

In two steps, so that neither the date, nor the platform, nor last bits matter: a new run agrees with the stored
results, and each file says what those results give.
"""

import re
import runpy
from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from conformance.data.results import load_results
from conformance.reports import render_document
from conformance.reports.pdf import first_page_png
from conformance.reports.protocol import protocol
from conformance.standards.printed import errata
from tests.reports.support import missing_sentences, read_back, results_of, said
from tests.support import ROOT

script = SimpleNamespace(**runpy.run_path(str(ROOT / "reports" / "regenerate.py")))
STALE = "The samples are stale. Run: python reports/regenerate.py"


def wording(results):
    return re.sub(r"[\d\s.,=≈≥−-]+", " ", said(results) + said(results, "ru")).split()


@pytest.mark.slow
@pytest.mark.parametrize("sample", script.SAMPLES, ids=lambda sample: sample.name)
def test_a_new_run_agrees_with_the_stored_results(sample):
    stored, new = load_results(sample.results_file), script.run(sample)
    new.started, new.details.protocol_date = stored.started, stored.details.protocol_date
    new.suite = replace(new.suite, platform=stored.suite.platform)
    for name in ("verdict", "suite", "calculator", "details", "identity", "caveats", "scope", "programme"):
        assert getattr(new, name) == getattr(stored, name), STALE
    for now, then in zip(new.checks, stored.checks, strict=True):
        assert (now.id, now.verdict, now.tolerance) == (then.id, then.verdict, then.tolerance), STALE
        assert now.cases == pytest.approx(then.cases, rel=0.05), STALE
        assert now.max_error == pytest.approx(then.max_error, abs=then.tolerance / 20), STALE
    assert wording(new) == wording(stored), STALE


@pytest.mark.slow
def test_each_file_says_what_the_stored_results_give():
    expected = dict(script.documents())
    assert {path for path in script.FOLDER.glob("*.*") if path.suffix != ".py" and path.stem != "README"} == set(
        expected
    )
    for path, document in expected.items():
        content, name = path.read_bytes(), path.suffix[1:]
        if name in ("pdf", "docx"):
            assert missing_sentences(document, content, name) == [], f"{path.name}: {STALE}"
        else:
            now = render_document(document, name)
            assert content == now or read_back(content, name) == read_back(now, name), f"{path.name}: {STALE}"


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_the_register_has_every_erratum(lang):
    text = read_back(render_document(script.register(lang), "md"), "md")
    for entry in errata():
        assert entry.id in text
        assert " ".join(entry.effect.in_language(lang).split()) in text


def test_the_first_page_can_be_had_as_a_picture():
    assert first_page_png(protocol(results_of("misprint"), "en"), 20).startswith(b"\x89PNG")

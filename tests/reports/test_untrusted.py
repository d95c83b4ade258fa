"""A calculator's words, and those of a details file, stay text in every format."""

import re
import subprocess

import pytest
from msgspec.structs import replace

from conformance.data.description import Conversion, Note
from conformance.data.identity import Checksums, Details, FileIdentity, Software
from conformance.data.record import Unreached
from conformance.data.results import CitedProgramme, Departure
from conformance.reports import FILE_NAMES, render
from conformance.reports.markdown import escaped
from conformance.reports.terminal import summary
from conformance.text import Text
from tests.reports.support import Page, markdown_as_html, report_text, results_of, squeezed
from tests.support import tool

MARKUP = '<b onload="x">&lt; ]]> {{7*7}} {x} #panic() $x$ *a* _b_ [c](d) ~~e~~ a|b ``` \\ </style>'
CONTROLS = "\x00\x1b[2J\x07\x9b\u202e\u2066\u2028\uffff\ud800"
SPELT_OUT = r"\x00\x1b[2J\x07\x9b\u202e\u2066\u2028\uffff\ud800"


def saying(words):
    """Results with these words wherever somebody else's can stand."""
    results = results_of("failing")
    # Pictures hold nobody's words, and take most of the time.
    results.checks = [replace(check, error_map=None, error_profiles=[]) for check in results.checks]
    text = Text.verbatim(words)
    results.calculator = replace(results.calculator, name=words, version=words, adapter=words, notes=[text])
    results.calculator.conversions = [Conversion("density_at", "p", words, 10)]
    fields = [name for name in Details.__struct_fields__ if name not in ("format", "software")]
    results.details = Details(
        **dict.fromkeys(fields, words), software=Software(name=words, version=words, identity_display=words)
    )
    departures = [Departure(kind="name", agreed=words, actual=words), Departure(kind=words, agreed=words)]
    results.programme = CitedProgramme(number=words, date=words, sha256="0" * 64, departures=departures)
    results.identity.files = [FileIdentity(name=words, declared=Checksums(crc32="00000000"))]
    results.reasons, results.caveats, results.hints = ([Note("identity", text)] for _ in range(3))
    results.unreached = [Unreached(words, [1], [])]
    results.diagnosis = [replace(entry, text=words, text_ru=words) for entry in results.diagnosis]
    for check in results.checks:
        for case in filter(None, [check.worst, check.reduced, *check.worst_cases]):
            case.message = f"{words}\n{words}"
    return results


@pytest.mark.parametrize("format_name", FILE_NAMES)
def test_markup_is_shown_and_control_characters_are_spelt_out(format_name):
    text = report_text(saying(MARKUP + CONTROLS), format_name)
    assert squeezed(text).count(squeezed(MARKUP + SPELT_OUT)) >= 5
    assert text.isprintable()


@pytest.mark.parametrize("format_name", ["html", "md"])
def test_markup_adds_no_element(format_name):
    def elements(words):
        content = render(saying(words), format_name, "en")
        page = Page(markdown_as_html(content) if format_name == "md" else content.decode())
        return page.tags, page.attributes

    assert elements(MARKUP + CONTROLS) == elements("```") == elements("plain")


@pytest.mark.parametrize(
    "words",
    ["# a", "- a", "+ a", "1. a", "2) a", "---", "===", "> a", "![a](b)", "<http://a.example>", "    a", "__a__"],
)
def test_markdown_starts_no_block_or_link(words):
    page = Page(markdown_as_html(escaped(words).encode()))
    assert (page.tags, page.text.strip()) == (["p"], words.strip())


def test_the_terminal_gets_no_control_character_and_no_forged_line():
    text = summary(saying(f"{CONTROLS}\r\nCONFORMS"), "en")
    assert SPELT_OUT in text
    assert text.replace("\n", "").isprintable()
    assert not re.search("^CONFORMS", text, re.MULTILINE)


def test_the_pdf_spells_out_only_what_its_fonts_lack():
    assert r"Қазақ\u4e2d\U0001f600" in squeezed(report_text(saying("Қазақ 中😀"), "pdf"))


def test_endless_words_stay_on_the_page(tmp_path):
    (tmp_path / "report.pdf").write_bytes(render(saying("W" * 2000), "pdf", "ru"))
    boxes = subprocess.run([tool("pdftotext"), "-bbox", "report.pdf", "-"], capture_output=True, check=True).stdout
    right_margin, page_foot = (210 - 14) / 25.4 * 72, 297 / 25.4 * 72
    assert max(map(float, re.findall(rb'xMax="([\d.]+)"', boxes))) <= right_margin + 2
    assert max(map(float, re.findall(rb'yMax="([\d.]+)"', boxes))) <= page_foot - 10

"""Each format holds the whole document, and is what it claims to be."""

import json
import re
import subprocess
from html import unescape
from io import BytesIO
from zipfile import ZipFile

import docx
import pytest
import typst
from pypdf import PdfReader

from conformance import errors
from conformance.errors import OilcertError
from conformance.reports import FILE_NAMES, check_formats, render, verdict
from conformance.reports.protocol import protocol
from conformance.standards import find_operation
from tests.reports.support import DOCUMENTS, Page, missing_sentences, pdf_pages, results_of, squeezed
from tests.support import tool

MEASURE = """<script>
const outside = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1
  || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
const box = node => node.getBoundingClientRect();
const all = selector => [...document.querySelectorAll(selector)];
document.title = JSON.stringify({
  sideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
  clipped: all("svg text").filter(label => outside(box(label), box(label.ownerSVGElement))).map(n => n.textContent),
  spilling: all("td, th, dd").filter(cell => cell.scrollWidth > cell.clientWidth + 1).map(n => n.textContent),
  pictures: all("svg").filter(picture => box(picture).height > 30).length,
  loaded: performance.getEntriesByType("resource").length,
});
</script>"""


@pytest.mark.parametrize("format_name", DOCUMENTS)
@pytest.mark.parametrize(("run", "lang"), [("failing", "ru"), ("inconclusive", "en"), ("spot-check", "ru")])
def test_every_sentence_of_the_model_can_be_read_back(run, lang, format_name):
    results = results_of(run)
    document = protocol(results, lang, pictures=format_name != "md")
    assert missing_sentences(document, render(results, format_name, lang), format_name) == []


@pytest.mark.parametrize("format_name", FILE_NAMES)
def test_the_same_results_give_the_same_bytes_dated_by_the_run(format_name):
    results = results_of("misprint")
    results.started = "2020-02-03T04:05:06+03:00"
    content = render(results, format_name, "ru")
    assert content == render(results, format_name, "ru")
    if format_name == "pdf":
        assert PdfReader(BytesIO(content)).metadata.creation_date.isoformat().startswith("2020-02-03T01:05:06")
    if format_name == "docx":
        assert docx.Document(BytesIO(content)).core_properties.created.isoformat().startswith("2020-02-03T01:05:06")
        assert {member.date_time[0] for member in ZipFile(BytesIO(content)).infolist()} == {1980}


def test_the_pdf_is_archival_with_embedded_fonts_and_numbered_pages():
    content = render(results_of("everything"), "pdf", "ru")
    reader = PdfReader(BytesIO(content))
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("2", "B")
    for number, page in enumerate(reader.pages, start=1):
        assert f"Страница{number}из{len(reader.pages)}" in squeezed(page.extract_text())
        for font in page["/Resources"]["/Font"].values():
            descriptor = font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
            assert {"/FontFile2", "/FontFile3"} & set(descriptor)


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_the_first_page_has_the_software_the_verdict_its_caveats_and_the_scope(lang):
    results = results_of("inconclusive")
    results.calculator.name, results.details.laboratory = "Образец " * 200, "Лаборатория " * 200
    first = squeezed(pdf_pages(render(results, "pdf", lang))[0])
    notes = [*verdict.grounds(results), *verdict.reservations(results)]
    assert len(notes) == len(results.reasons + results.caveats)
    notes += [find_operation("gost-8.602", name).short_name for name in results.scope[0].not_tested]
    for text in (*notes, *(scope.title for scope in results.scope)):
        assert squeezed(text.in_language(lang)) in first
    assert "Образец" in first


@pytest.mark.slow
@pytest.mark.parametrize("run", ["failing", "spot-check", "successor"])
def test_no_page_is_nearly_empty(run):
    for page in PdfReader(BytesIO(render(results_of(run), "pdf", "ru"))).pages:
        heights = []
        page.extract_text(
            visitor_text=lambda text, cm, tm, *_, seen=heights: text.strip() and seen.append(cm[5] + tm[5] * cm[3])
        )
        written = [height for height in heights if height > 55]
        assert max(written) - min(written) > page.mediabox.height / 3


def test_the_docx_leaves_the_header_free_and_counts_pages_itself():
    word = docx.Document(BytesIO(render(results_of("conforming"), "docx", "ru")))
    section = word.sections[0]
    assert section.header.is_linked_to_previous
    assert section.footer.paragraphs[0]._p.xpath("w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    assert "8 Заключение" in [paragraph.text for paragraph in word.paragraphs if paragraph.style.name == "Heading 1"]
    assert len(word.inline_shapes) == 3
    # Word refuses a file whose properties are out of the schema's order.
    order = ["tcW", "gridSpan", "tcBorders", "shd", "vAlign"]
    for properties in word.element.xpath("//w:tcPr"):
        names = [child.tag.partition("}")[2] for child in properties]
        assert names == sorted(set(names), key=order.index)


def test_the_page_needs_nothing_outside_itself_and_is_small():
    content = render(results_of("everything"), "html", "ru")
    page = Page(content.decode())
    assert not {"src", "href"} & page.attributes
    assert not re.search(rb"url\(|@import|<script", content)
    assert len(content) < 1_000_000


@pytest.mark.slow
@pytest.mark.parametrize(("run", "lang", "width"), [("everything", "ru", 1200), ("failing", "en", 500)])
def test_the_page_in_a_browser(run, lang, width, tmp_path):
    html = render(results_of(run), "html", lang).decode()
    # The page forbids all scripts, also the one that measures it.
    measured = re.sub('<meta http-equiv="Content-Security-Policy".*', "", html).replace("</body>", MEASURE + "</body>")
    (tmp_path / "report.html").write_text(measured, encoding="utf-8")
    browser = [tool("chromium", "chromium-browser", "google-chrome"), "--headless", "--no-sandbox", "--dump-dom"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    place = [
        f"--user-data-dir={tmp_path / 'profile'}",
        f"--window-size={width},900",
        (tmp_path / "report.html").as_uri(),
    ]
    dom = subprocess.run([*browser, *offline, *place], capture_output=True, encoding="utf-8", timeout=120, check=True)
    seen = json.loads(unescape(re.search("<title>(.*?)</title>", dom.stdout)[1]))
    assert seen == {"sideways": False, "clipped": [], "spilling": [], "pictures": html.count("<svg"), "loaded": 0}


@pytest.mark.parametrize(
    ("formats", "lang", "said"),
    [(["html", "doc"], "en", 'Did you mean "docx"'), (["html"], "de", "Choose from: en, ru")],
)
def test_an_unknown_format_or_language_is_refused(formats, lang, said):
    with pytest.raises(OilcertError, match=said):
        check_formats(formats, lang)


@pytest.mark.parametrize("format_name", ["pdf", "docx"])
def test_a_missing_extra_is_named(format_name, monkeypatch):
    monkeypatch.setattr(errors, "find_spec", lambda _: None)
    check_formats(["junit", "md", "html"], "en")
    with pytest.raises(OilcertError, match=rf"pip install .*\[{format_name}\]"):
        check_formats([format_name], "en")


def test_a_failure_of_the_typesetter_is_a_clear_error(monkeypatch):
    compile_source = typst.compile
    monkeypatch.setattr(typst, "compile", lambda *_, **__: compile_source(b"#panic()"))
    with pytest.raises(OilcertError, match="Choose another format"):
        render(results_of("misprint"), "pdf", "en")

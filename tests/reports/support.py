"""Real runs to report on, and readers that give back the text of each format."""

import pickle
import runpy
import tempfile
from functools import cache
from html.parser import HTMLParser
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import docx
from markdown_it import MarkdownIt
from msgspec.structs import replace
from pypdf import PdfReader

import conformance
from conformance.reports import render
from conformance.reports.document import Table
from conformance.reports.protocol import protocol
from conformance.standards import FAMILIES, find_operation
from reference_impl import api_11_1
from tests import oracle
from tests.support import EXAMPLES

DOCUMENTS = ("md", "html", "pdf", "docx")
RIGHT = SimpleNamespace(**runpy.run_path(str(EXAMPLES / "python" / "calculator.py")))


def calculator(**members):
    return SimpleNamespace(**{"NAME": "Образец", "VERSION": "1", "STANDARDS": ["gost-8.602"], **members})


def _too_heavy(rho15, t, p):
    return RIGHT.density_at(rho15, t, p) + 0.05


def _refuses_pressure(rho, t, p):
    if p > 10:
        raise ValueError("давление велико")
    return RIGHT.density_to_15(rho, t, p) - 0.02 * (t > 50)


def _misprinted(rho20):
    return 0.85604 if rho20 == 851 else RIGHT.relative_density(rho20)


def _spot_check():
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "журнал.csv"
        rows = [f"gost-8.602,density_at,850,{t},1,{oracle.density_at(850, t, 1):.4f}" for t in (10, 30, 50)]
        log.write_text("\n".join(["standard,op,rho15,t,p,value", *rows]), encoding="utf-8")
        return conformance.check(log, input_resolution={"t": 0.01})


class ProductSwitch(conformance.Adapter):
    may_probe = False

    def __init__(self, standards=FAMILIES["r-50.2.076"], share=2e-6):
        self.standards, self.share = standards, share

    def describe(self):
        supports = {name: ["density_at", "ctl", "volume_to_15"] for name in self.standards}
        return conformance.Description(supports=supports, name="Образец", version="1")

    def ask(self, batch):
        batch.answer_many(0, find_operation(batch.standard, batch.op).expected(batch.inputs) * (1 + self.share))


def _quick(members, **options):
    return lambda: conformance.check(calculator(**members), level="quick", **options)


_MISPRINT = {"STANDARDS": ["gost-8.599"], "relative_density": _misprinted}
_RUNS = {
    "conforming": _quick({"density_at": RIGHT.density_at, "density_to_15": RIGHT.density_to_15}),
    "failing": _quick({"density_at": _too_heavy, "density_to_15": _refuses_pressure, "expansion": RIGHT.expansion}),
    "inconclusive": _quick(
        {
            "density_at": lambda rho15, t, p: round(RIGHT.density_at(rho15, t, p)),
            "RESOLUTION": {"density_at": 1},
            "RANGES": {"t": (0, 60)},
        }
    ),
    "misprint": _quick(_MISPRINT),
    "accepted": _quick(_MISPRINT, errata="accept"),
    "everything": _quick({**vars(RIGHT), "NAME": "Образец", "VERSION": "1"}),
    "spot-check": _spot_check,
    "own-limits": _quick({"density_to_15": lambda rho, t, p: rho}, tolerances={"density_to_15": 100}),
    "successor": lambda: conformance.check(ProductSwitch(), level="quick"),
    "follows": _quick({"density_at": api_11_1.fuels.density_at}),
}
RUNS = tuple(_RUNS)


@cache
def _ran(name):
    return pickle.dumps(_RUNS[name]())


def results_of(name):
    """A copy, which a test may change."""
    return pickle.loads(_ran(name))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self._text = [], set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        if self.lasttag != "style":
            self._text.append(data)

    @property
    def text(self):
        return " ".join(self._text)


def markdown_as_html(content):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(content.decode())


@cache
def pdf_pages(content):
    return [page.extract_text() for page in PdfReader(BytesIO(content)).pages]


def read_back(content, format_name):
    """The text that a reader sees, with all white space as single spaces."""
    if format_name == "pdf":
        text = " ".join(pdf_pages(content))
    elif format_name == "docx":
        text = " ".join(paragraph.text for paragraph in docx.Document(BytesIO(content)).element.xpath("//w:p"))
    elif format_name == "junit":
        root = ElementTree.fromstring(content)
        text = " ".join([*root.itertext(), *(value for node in root.iter() for value in node.attrib.values())])
    else:
        text = Page(markdown_as_html(content) if format_name == "md" else content.decode()).text
    return " ".join(text.split())


def report_text(results, format_name="html", lang="en"):
    return read_back(render(results, format_name, lang), format_name)


def squeezed(text):
    """A PDF has no reliable spaces."""
    return "".join(text.split())


def sentences(document):
    """Every string that a document shows, apart from its pictures."""
    for block in document.blocks:
        yield from (getattr(block, name, "") for name in ("issuer", "text", "subtitle", "word"))
        yield from getattr(block, "sentences", ())
        yield from (*getattr(block, "lines", ()), *getattr(block, "items", ()), *getattr(block, "captions", ()))
        for label, value, *_ in (*getattr(block, "rows", ()), *getattr(block, "signers", ())):
            yield from (label, value)
        for label, items in getattr(block, "lists", ()):
            yield from (label, *items)
        yield from (column.head for column in getattr(block, "columns", ()))
        for group in getattr(block, "groups", ()):
            yield group.title
            for row in group.rows:
                yield from (row.remark, *(cell.text for cell in row.cells))
    yield document.end_mark


def body(document):
    """The document without its annexes."""
    headings = [getattr(block, "level", 0) == 1 and not block.text[0].isdigit() for block in document.blocks]
    return replace(document, blocks=document.blocks[: headings.index(True)], end_mark="")


def rows(results, head, lang="en"):
    """The rows of the table that has this column."""
    tables = [block for block in protocol(results, lang).blocks if isinstance(block, Table)]
    (table,) = (table for table in tables if head in [" ".join(column.head.split()) for column in table.columns])
    return [
        [" ".join(text.split()) for text in (*(cell.text for cell in row.cells), row.remark)]
        for group in table.groups
        for row in group.rows
    ]


def said(results, lang="en"):
    """What the protocol says in any format, without the cost of writing one."""
    return " ".join(" ".join(sentences(protocol(results, lang, pictures=False))).split())


def missing_sentences(document, content, format_name):
    text = squeezed(read_back(content, format_name))
    if format_name == "pdf":
        # A paragraph may run over the foot of a page.
        pages = pdf_pages(content)
        feet = (document.title + document.page_form.format(page=n + 1, pages=len(pages)) for n in range(len(pages)))
        for foot in feet:
            text = text.replace(squeezed(foot), "")
    return [sentence for sentence in sentences(document) if squeezed(sentence) not in text]

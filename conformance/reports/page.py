"""The document as one HTML page that needs no network, script or font."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from conformance.reports.document import Document
from conformance.reports.drawing import svg


def page(document: Document) -> bytes:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    template = (files("conformance.reports") / "templates" / "page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(document=document, svg=svg).encode() + b"\n"

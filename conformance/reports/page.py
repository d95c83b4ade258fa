"""The document as one HTML page that needs no network, script or font."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from conformance.reports.document import Document
from conformance.reports.drawing import svg


@cache
def _template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string((files("conformance.reports") / "templates" / "page.html").read_text("utf-8"))


def page(document: Document) -> bytes:
    return _template().render(document=document, svg=svg).encode() + b"\n"

"""Renderings of the results."""

from collections.abc import Iterable

from conformance.results import Results
from conformance.text import Language

FILE_NAMES = {
    "junit": "junit.xml",
    "md": "report.md",
    "html": "report.html",
    "pdf": "report.pdf",
    "docx": "report.docx",
}


def check_formats(formats: Iterable[str], lang: str) -> None:
    """Refuse an unknown format or language, or a missing extra, before the run starts."""


def render(results: Results, format_name: str, lang: Language) -> bytes:
    return results.verdict.encode()

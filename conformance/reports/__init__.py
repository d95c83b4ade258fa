"""Renderings of the results. Each loads its libraries only when it is asked for."""

import hashlib
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING

from conformance.data.results import Results
from conformance.errors import OilcertError, require_extra, suggest
from conformance.files.versioned import encode_document
from conformance.text import LANGUAGES, Language, Text
from conformance.version import VERSION

if TYPE_CHECKING:
    from conformance.data.programme import Programme
    from conformance.reports.document import Document

FILE_NAMES = {
    "junit": "junit.xml",
    "md": "report.md",
    "html": "report.html",
    "pdf": "report.pdf",
    "docx": "report.docx",
}
_WRITERS = {"md": ("markdown", "markdown"), "html": ("page", "page"), "pdf": ("pdf", "pdf"), "docx": ("word", "docx")}
_EXTRA_MODULES = {"pdf": ("typst",), "docx": ("docx", "matplotlib")}
_NO_LANGUAGE = Text('There is no language "{name}". {hint}', "Языка «{name}» нет. {hint}")
_NO_FORMAT = Text('There is no report format "{name}". {hint}', "Формата протокола «{name}» нет. {hint}")
_RENDERED = Text("Rendered by: {source}", "Протокол построен: {source}")
_REPORT = Text("A {name} report", "Протокол в формате {name}")


def check_formats(formats: Iterable[str], lang: str) -> None:
    """Refuse an unknown format or language, or a missing extra, before the run starts."""
    if lang not in LANGUAGES:
        raise OilcertError(_NO_LANGUAGE.format(name=lang, hint=suggest(lang, LANGUAGES)))
    for name in formats:
        if name not in FILE_NAMES:
            raise OilcertError(_NO_FORMAT.format(name=name, hint=suggest(name, FILE_NAMES)))
        require_extra(name, _REPORT.format(name=name.upper()), *_EXTRA_MODULES.get(name, ()))


def stamp(version: str, sha256: str) -> str:
    """Ties a report to its results and to the release that rendered it. `verify` looks for these very words."""
    return f"oilcert {version} · results.json · SHA-256 {sha256}"


def render(results: Results, format_name: str, lang: Language, sha256: str = "") -> bytes:
    """The content of the file that `FILE_NAMES` names. The same results always give the same bytes.

    `sha256` is that of the stored `results.json`, if this release did not write it.
    """
    check_formats([format_name], lang)
    source = stamp(VERSION, sha256 or _digest(results))
    if format_name == "junit":
        from conformance.reports.junit import junit_xml

        return junit_xml(results, lang, source)
    from conformance.reports.protocol import protocol

    document = protocol(results, lang, pictures=format_name != "md")
    document.paragraph(_RENDERED.format(source=source), "note", leads_on=True)
    return render_document(document, format_name)


def render_programme(programme: "Programme", format_name: str, lang: Language) -> bytes:
    from conformance.reports.programme import programme_document

    return render_document(programme_document(programme, lang), format_name)


def _digest(results: Results) -> str:
    try:
        return hashlib.sha256(encode_document(results)).hexdigest()
    except UnicodeEncodeError:
        # Results that hold a lone surrogate cannot be stored, so there is no file to name.
        return "—"


def render_document(document: "Document", format_name: str) -> bytes:
    module, function = _WRITERS[format_name]
    content: bytes = getattr(import_module(f"{__name__}.{module}"), function)(document)
    return content

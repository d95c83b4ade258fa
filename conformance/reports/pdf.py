"""The document as PDF/A-2b, set in the fonts that Typst carries."""

import json
from contextlib import suppress
from importlib.resources import files
from typing import Any

import msgspec
import typst

from conformance.errors import OilcertError
from conformance.reports.document import Document, Pictures
from conformance.reports.drawing import svg
from conformance.standards import DESIGNATION
from conformance.text import Text

_FONT = "Libertinus Serif"
_MOST_TRIED = 40
_LEAST_FILLED = 0.42
"""Of the last page. Annex D alone takes about a third."""
_TIGHTNESSES = (0, 1, -1, 2, -2, -3, -4)
_NEARLY_EMPTY = "last-page-nearly-empty"
_NOT_SET = Text(
    "Cannot set the PDF: {error}. Choose another format, such as html or docx.",
    "Не удаётся сверстать PDF: {error}. Выберите другой формат, например html или docx.",
)
# Latin, Greek, Cyrillic, and the signs that our own sentences use.
_SURELY_SET = frozenset(
    map(chr, [*range(0x20, 0x7F), *range(0xA0, 0x180), *range(0x3B1, 0x3CA), *range(0x400, 0x460)])
) | frozenset("–—‘’“”„…№−≈≤≥→⁻⁰⁴⁵⁶⁷⁸⁹Δ")


def pdf(document: Document) -> bytes:
    """PDF/A forbids a character without a glyph, so one that the fonts lack is spelt out as its code."""
    content = _content(document)
    archival = {"format": "pdf", "pdf_standards": "a-2b", "timestamp": int(document.created.timestamp())}
    with suppress(typst.TypstError):
        return _compiled(document, content, archival)
    unusual = sorted(set(json.dumps(content, ensure_ascii=False)) - _SURELY_SET)
    lacking = [char for place, char in enumerate(unusual) if place >= _MOST_TRIED or not _has_glyph(char)]
    try:
        return _compiled(document, _translated(content, {ord(c): ascii(c)[1:-1] for c in lacking}), archival)
    except typst.TypstError as error:
        raise OilcertError(_NOT_SET.format(error=error)) from error


def first_page_png(document: Document, pixels_per_inch: int) -> bytes:
    return _compiled(document, _content(document), {"format": "png", "ppi": pixels_per_inch})


def _has_glyph(char: str) -> bool:
    try:
        typst.compile(
            b"#sys.inputs.char", ignore_system_fonts=True, sys_inputs={"char": char}, pdf_standards="a-2b", timestamp=0
        )
    except typst.TypstError:
        return False
    return True


def _content(document: Document) -> Any:
    content = msgspec.to_builtins(document)
    for block, listed in zip(document.blocks, content["blocks"], strict=True):
        if isinstance(block, Pictures):
            listed["drawings"] = [{"svg": svg(item, _FONT), "description": item.description} for item in block.drawings]
    return content


def _translated(content: Any, table: dict[int, str]) -> Any:
    if isinstance(content, dict):
        return {key: _translated(value, table) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_translated(item, table) for item in content]
    return content.translate(table) if isinstance(content, str) else content


def _compiled(document: Document, content: Any, output: dict[str, Any]) -> bytes:
    """The file; or its first page, in a format that has a file for each."""
    source = (files("conformance.reports") / "templates" / "document.typ").read_bytes()
    inputs = {"document": json.dumps(content), "page-form": document.page_form, "designation": DESIGNATION}

    def compiled(tight: int, least_filled: float) -> bytes:
        fit = {"tight": str(tight), "least-filled": str(least_filled), "nearly-empty": _NEARLY_EMPTY}
        made: Any = typst.compile(source, ignore_system_fonts=True, sys_inputs=inputs | fit, **output)
        return bytes(made[0] if isinstance(made, list) else made)

    for tight in _TIGHTNESSES:
        try:
            return compiled(tight, _LEAST_FILLED)
        except typst.TypstError as error:
            if _NEARLY_EMPTY not in str(error):
                raise
    return compiled(0, 0)

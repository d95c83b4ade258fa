"""The document as PDF/A-2b, set in the fonts that Typst carries."""

import json
import tempfile
from importlib.resources import files
from typing import Any

import msgspec
import typst

from conformance.errors import OilcertError
from conformance.reports.document import Document, Pictures
from conformance.reports.drawing import svg

_FONT = "Libertinus Serif"
# Latin, Greek, Cyrillic, and the signs that our own sentences use.
_SURELY_SET = frozenset(
    map(chr, [*range(0x20, 0x7F), *range(0xA0, 0x180), *range(0x3B1, 0x3CA), *range(0x400, 0x460)])
) | frozenset("–—‘’“”„…№−≈≤≥→⁻⁰⁴⁵⁶⁷⁸⁹Δ")


def pdf(document: Document) -> bytes:
    """PDF/A forbids a character without a glyph, so one that the fonts lack is spelt out as its code."""
    content = _content(document)
    try:
        return _compile(document, content)
    except typst.TypstError:
        unusual = set(json.dumps(content, ensure_ascii=False)) - _SURELY_SET
        spelt = {ord(char): ascii(char)[1:-1] for char in unusual}
    try:
        return _compile(document, _translated(content, spelt))
    except typst.TypstError as error:
        raise OilcertError(f"Cannot set the PDF: {error}. Choose another format, such as html or docx.") from error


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


def _compile(document: Document, content: Any) -> bytes:
    # An empty root, so that the compiler has no file within reach.
    with tempfile.TemporaryDirectory() as root:
        return typst.compile(
            (files("conformance.reports") / "templates" / "document.typ").read_bytes(),
            root=root,
            format="pdf",
            ignore_system_fonts=True,
            sys_inputs={"document": json.dumps(content), "page-form": document.page_form},
            pdf_standards="a-2b",
            timestamp=int(document.created.timestamp()),
        )

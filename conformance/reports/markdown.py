"""The document as GitHub-flavoured Markdown."""

import re
from collections.abc import Iterator

from conformance.reports import document as model
from conformance.reports.document import Block, Document, Style

_BLANK = "\\_" * 12
# Markup, and what a renderer turns into a link, a formula or an emoji. An underscore inside a word is none.
_SPECIAL = re.compile(r"[\\`*\[\]<>|#~&$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//|[\w+-]+:)|(?<=www)\.", re.IGNORECASE)
_OPENS_BLOCK = re.compile(r"^\s*(\d*)([-+=.)])(?=\s|$|[-=])")


def markdown(document: Document) -> bytes:
    parts = ["\n".join(_lines(block)) for block in document.blocks]
    if document.end_mark:
        parts.append(f"*{escaped(document.end_mark)}*")
    return ("\n\n".join(part for part in parts if part) + "\n").encode()


def escaped(text: str) -> str:
    r"""Text that a renderer shows as it is.

    >>> print(escaped("1. *density_at* <b>"))
    1\. \*density_at\* \<b\>
    """
    return _OPENS_BLOCK.sub(r"\1\\\2", _SPECIAL.sub(r"\\\g<0>", text.strip()))


def _styled(text: str, style: Style) -> str:
    if style == "code" and text.isalnum():
        return f"`{text}`"
    return f"**{escaped(text)}**" if text.strip() and style in ("strong", "alarm") else escaped(text)


def _lines(block: Block) -> Iterator[str]:
    match block:
        case model.Title():
            yield f"# {escaped(block.text)}"
            yield from (f"\n{escaped(line)}" for line in (block.subtitle, block.issuer) if line)
        case model.Heading():
            yield f"{'#' * (block.level + 1)} {escaped(block.text)}"
        case model.Paragraph():
            yield _styled(block.text, block.style)
        case model.Listing():
            fence = "`" * max(3, *(len(run) + 1 for line in block.lines for run in re.findall("`*", line)))
            yield from (f"{fence}text", *block.lines, fence)
        case model.Bullets():
            yield from (f"- {escaped(item)}" for item in block.items)
        case model.Fields():
            yield from (f"- {escaped(label)}: {_styled(value, style) or _BLANK}" for label, value, style in block.rows)
        case model.Table():
            yield from _table(block)
        case model.VerdictBox():
            yield f"> **{escaped(block.word)}**"
            yield from (f">\n> {escaped(sentence)}" for sentence in block.sentences)
            for label, items in block.lists:
                yield from (f">\n> {escaped(label)}:\n>", *(f"> - {escaped(item)}" for item in items))
        case model.Signatures():
            yield _table_row(["", *map(escaped, block.captions)])
            yield _table_row(["---"] * 4)
            yield from (
                _table_row([escaped(role), _BLANK, escaped(name) or _BLANK, _BLANK]) for role, name in block.signers
            )


def _table_row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _table(table: model.Table) -> Iterator[str]:
    """Markdown has no cell that spans columns, so a group's title stands in the first, and a remark in a last."""
    remarks = any(row.remark for group in table.groups for row in group.rows)
    yield _table_row([escaped(column.head) for column in table.columns] + [""] * remarks)
    yield _table_row(["---:" if column.numeric else "---" for column in table.columns] + ["---"] * remarks)
    for group in table.groups:
        if group.title:
            yield _table_row([_styled(group.title, "strong")] + [""] * (len(table.columns) - 1 + remarks))
        for row in group.rows:
            yield _table_row([_styled(cell.text, cell.style) for cell in row.cells] + [escaped(row.remark)] * remarks)

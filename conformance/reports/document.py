"""The one model that every format renders: blocks of plain text, in one language, with no markup of any kind."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, NamedTuple

from msgspec import Struct, field

from conformance.data.results import Verdict
from conformance.reports.drawing import Drawing
from conformance.reports.findings import plain
from conformance.text import Language, Text

Words = Text | str
"""A string is not ours to translate: a name, an identifier, a calculator's message."""
Style = Literal["plain", "strong", "alarm", "code", "note"]

_SHORT_TEXT, _SHORT_TABLE, _LEADING_TABLE = 300, 4, 6
_PAGE = Text("Page {page} of {pages}", "Страница {page} из {pages}")


class _Block(Struct, tag_field="kind", tag=str.lower):
    pass


class Title(_Block):
    issuer: str
    text: str
    subtitle: str


class Heading(_Block):
    text: str
    level: int


class Paragraph(_Block):
    text: str
    style: Style
    leads_on: bool
    """It belongs on the page of what follows."""


class Listing(_Block):
    """A command or a calculator's message, line for line."""

    lines: list[str]
    leads_on: bool


class Bullets(_Block):
    items: list[str]


class Fields(_Block):
    """Labels and values. An empty value is a line to fill in by hand."""

    rows: list[tuple[str, str, Style]]
    short: bool
    """Short enough to keep on one page."""
    leads_on: bool


class Column(Struct):
    head: str
    width: float
    """In percent of the table."""
    numeric: bool


class Cell(Struct):
    text: str
    style: Style


class Row(Struct):
    cells: list[Cell]
    remark: str
    """A line of small print under the cells, across the table."""


class Group(Struct):
    title: str
    rows: list[Row]


class Table(_Block):
    columns: list[Column]
    groups: list[Group]
    short: bool
    leads_on: bool


class VerdictBox(_Block):
    verdict: Verdict
    word: str
    sentences: list[str]
    lists: list[tuple[str, list[str]]]


class Pictures(_Block):
    drawings: list[Drawing]
    """Two to a row."""
    leads_on: bool = False


class Signatures(_Block):
    signers: list[tuple[str, str]]
    """Role, and name if known."""
    captions: tuple[str, str, str]
    """Under the lines for the signature, the name and the date."""


Block = Title | Heading | Paragraph | Listing | Bullets | Fields | Table | VerdictBox | Pictures | Signatures


class Head(NamedTuple):
    text: Words
    width: float
    numeric: bool = False


class Styled(NamedTuple):
    text: Words
    style: Style


class Document(Struct):
    """Text enters through these methods, which choose the language and spell out control characters."""

    lang: Language
    created: datetime
    title: str = ""
    """For the file's properties and the foot of every page."""
    author: str = ""
    end_mark: str = ""
    blocks: list[Block] = field(default_factory=list)
    sections: int = 0

    @property
    def page_form(self) -> str:
        return _PAGE.in_language(self.lang)

    def say(self, words: Words) -> str:
        return plain(Text.verbatim(words) if isinstance(words, str) else words, self.lang)

    def cover(self, title: Words, subtitle: Words, issuer: str = "") -> None:
        self.title, self.author = self.say(title), self.say(issuer)
        self.blocks.append(Title(self.author, self.title, self.say(subtitle)))

    def section(self, title: Words) -> None:
        self.sections += 1
        self.blocks.append(Heading(f"{self.sections} {self.say(title)}", 1))

    def heading(self, title: Words, level: int = 2) -> None:
        self.blocks.append(Heading(self.say(title), level))

    def paragraph(self, words: Words, style: Style = "plain", leads_on: bool = False) -> None:
        self.blocks.append(Paragraph(self.say(words), style, leads_on))

    def listing(self, lines: Iterable[Words], leads_on: bool = False) -> None:
        if said := [self.say(line) for line in lines]:
            self.blocks.append(Listing(said, leads_on))

    def bullets(self, items: Iterable[Words]) -> None:
        if said := [self.say(item) for item in items]:
            self.blocks.append(Bullets(said))

    def fields(self, rows: Iterable[tuple[Words, Words | Styled]], leads_on: bool = False) -> None:
        cells = [(self.say(label), self._cell(value)) for label, value in rows]
        short = sum(len(cell.text) for _, cell in cells) <= _SHORT_TEXT
        self.blocks.append(
            Fields([(label, cell.text, cell.style) for label, cell in cells], short or leads_on, leads_on)
        )

    def row(self, *cells: Words | Styled, remark: Words = "") -> Row:
        return Row([self._cell(cell) for cell in cells], self.say(remark))

    def table(self, heads: Iterable[Head], groups: Iterable[tuple[Words, list[Row]]], leads_on: bool = False) -> None:
        """A group without a title has no line of its own, and one without rows is left out.

        A table leads on only if it is short enough to move whole without leaving much of a page empty.
        """
        columns = [Column(self.say(head.text), head.width, head.numeric) for head in heads]
        if filled := [Group(self.say(title), rows) for title, rows in groups if rows]:
            length = sum(len(group.rows) for group in filled)
            leads_on = leads_on and length <= _LEADING_TABLE
            self.blocks.append(Table(columns, filled, leads_on or length <= _SHORT_TABLE, leads_on))

    def verdict(self, verdict: Verdict, word: Text, said: list[Text], lists: list[tuple[Text, list[Text]]]) -> None:
        filled = [(self.say(label), [self.say(item) for item in items]) for label, items in lists if items]
        self.blocks.append(VerdictBox(verdict, self.say(word), [self.say(sentence) for sentence in said], filled))

    def signatures(self, signers: list[tuple[Text, str]]) -> None:
        captions = Text("signature", "подпись"), Text("position and name", "должность, Ф. И. О."), Text("date", "дата")
        signature, name, date = map(self.say, captions)
        said = [(self.say(role), self.say(signer)) for role, signer in signers]
        self.blocks.append(Signatures(said, (signature, name, date)))

    def _cell(self, value: Words | Styled) -> Cell:
        return Cell(self.say(value.text), value.style) if isinstance(value, Styled) else Cell(self.say(value), "plain")

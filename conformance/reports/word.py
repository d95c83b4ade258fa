"""The document as DOCX, with named styles that a laboratory can change."""

import re
from collections.abc import Sequence
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from docx.document import Document as WordDocument
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Emu, Pt, RGBColor
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph

from conformance.reports import document as model
from conformance.reports.document import Block, Document, Style
from conformance.reports.raster import png
from conformance.reports.word_styles import ALARM, MONO, MUTED, TEXT_WIDTH, blank_document, borders, element

_TONES = {"conforms": "1C5E3A", "fails": ALARM, "inconclusive": "7A5800"}
_RULE, _HAIRLINE, _WRITING_LINE = (0.75, "000000"), (0.25, "B9B9B9"), (0.5, "6E6E6E")
_PICTURES_IN_ROW = 2
_LONGEST_UNBROKEN = 700
_FLAG = re.compile(r"(?<= )--(?=[a-z])")


def docx(document: Document) -> bytes:
    writer = _Writer(blank_document(document))
    for block in document.blocks:
        writer.write(block)
    if document.end_mark:
        writer.ruled(document.end_mark, "top").runs[0].italic = True
    stream = BytesIO()
    writer.word.save(stream)
    return _undated(stream)


def _undated(stream: BytesIO) -> bytes:
    """The archive again, without the clock's time or this system's mark on its members."""
    result = BytesIO()
    with ZipFile(stream) as source, ZipFile(result, "w") as target:
        for name in source.namelist():
            member = ZipInfo(name)
            member.create_system = 0
            target.writestr(member, source.read(name), ZIP_DEFLATED)
    return result.getvalue()


class _Writer:
    def __init__(self, word: WordDocument) -> None:
        self.word = word
        # Looking a style up by name for every cell would take most of the time.
        self._style_ids = {style.name: style.style_id for style in word.styles}

    def write(self, block: Block) -> None:
        match block:
            case model.Title():
                if block.issuer:
                    self.ruled(block.issuer, "bottom")
                self._paragraph(block.text, "Title")
                self._paragraph(block.subtitle, "Subtitle")
            case model.Heading():
                self._paragraph(block.text, f"Heading {block.level}")
            case model.Paragraph():
                paragraph = self._paragraph(block.text, "Note" if block.style == "note" else "Normal", block.style)
                paragraph.paragraph_format.keep_with_next = block.leads_on or None
            case model.Listing():
                layout = self._paragraph("\n".join(block.lines), "Listing").paragraph_format
                layout.keep_together, layout.keep_with_next = True, block.leads_on
            case model.Bullets():
                for item in block.items:
                    self._paragraph(item, "List Bullet")
            case model.Fields():
                self._fields(block)
            case model.Table():
                self._records(block)
            case model.VerdictBox():
                self._verdict(block)
            case model.Pictures():
                self._pictures(block)
            case model.Signatures():
                self._signatures(block)

    def ruled(self, text: str, side: str) -> Paragraph:
        paragraph = self.word.add_paragraph(text)
        paragraph._p.get_or_add_pPr().append(borders("pBdr", **{side: _RULE}))
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        paragraph.paragraph_format.space_before = Pt(14 if side == "top" else 0)
        return paragraph

    def _paragraph(self, text: str, name: str, style: Style = "plain") -> Paragraph:
        follows_table = self._ends_in_table()
        paragraph = self._fill(self.word.add_paragraph(), text, name, style)
        if follows_table and name in ("Normal", "List Bullet"):
            paragraph.paragraph_format.space_before = Pt(6)
        return paragraph

    def _ends_in_table(self) -> bool:
        return bool(self.word.element.body.xpath("w:sectPr/preceding-sibling::*[1][self::w:tbl]"))

    def _fill(self, paragraph: Paragraph, text: str, name: str, style: Style = "plain") -> Paragraph:
        paragraph._p.style = self._style_ids[name]
        # Word would break a line between the hyphens of a flag.
        first, *flags = [text] if name == "Listing" else _FLAG.split(text)
        run = paragraph.add_run(first)
        for rest in flags:
            run.element.extend([element("noBreakHyphen"), element("noBreakHyphen")])
            run.add_text(rest)
        if style in ("strong", "alarm"):
            run.bold = True
        if style in ("alarm", "note"):
            run.font.color.rgb = RGBColor.from_string(ALARM if style == "alarm" else MUTED)
        if style == "code":
            run.font.name, run.font.size = MONO, Pt(8)
        return paragraph

    def _table(self, percents: Sequence[float], margin: float) -> Table:
        """`margin` is the cells' at the sides, in points."""
        if self._ends_in_table():
            # Word would join two tables that touch.
            self._paragraph("", "Table Remark")
        table: Table = self.word.add_table(0, len(percents))
        table.autofit = False
        for column, percent in zip(table.columns, percents, strict=True):
            column.width = Emu(round(TEXT_WIDTH * percent / sum(percents)))
        margins = (element(side, w=round(20 * margin), type="dxa") for side in ("left", "right"))
        table._tbl.tblPr.xpath("w:tblLayout")[0].addnext(element("tblCellMar", *margins))
        return table

    def _row(self, table: Table, *marks: str, spanning: bool = False) -> list[_Cell]:
        row = table.add_row()._tr  # type: ignore[no-untyped-call]
        row.get_or_add_trPr().extend(element(mark) for mark in marks)
        if spanning:
            first, *rest = row.tc_lst
            for cell in rest:
                row.remove(cell)
            first.grid_span, first.width = len(rest) + 1, TEXT_WIDTH
        return [_Cell(cell, table) for cell in row.tc_lst]

    def _fields(self, block: model.Fields) -> None:
        table = self._table([35, 65], margin=0)
        for label, value, style in block.rows:
            left, right = self._row(table, *["cantSplit"] * (len(value) <= _LONGEST_UNBROKEN))
            self._fill(left.paragraphs[0], label, "Field", "note").paragraph_format.right_indent = Pt(6)
            self._fill(right.paragraphs[0], value, "Field", style)
            if not value:
                _border(right, bottom=_WRITING_LINE)
        _keep_whole(table, block)

    def _records(self, block: model.Table) -> None:
        table = self._table([column.width for column in block.columns], margin=2)
        heads = [model.Cell(column.head, "strong") for column in block.columns]
        for cell in self._cells(table, block.columns, heads, "cantSplit", "tblHeader"):
            _border(cell, top=_RULE, bottom=_RULE)
            cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            _keep_with_next(cell)
        for group in block.groups:
            if group.title:
                (cell,) = self._row(table, "cantSplit", spanning=True)
                cell._tc.get_or_add_tcPr().append(element("shd", val="clear", fill="ECECEC"))
                self._fill(cell.paragraphs[0], group.title, "Table Text", "strong")
                _keep_with_next(cell)
            for row in group.rows:
                cells = self._cells(table, block.columns, row.cells, "cantSplit")
                if row.remark:
                    _keep_with_next(*cells)
                    cells = self._row(table, "cantSplit", spanning=True)
                    self._fill(cells[0].paragraphs[0], row.remark, "Table Remark")
                for cell in cells:
                    _border(cell, bottom=_RULE if row is block.groups[-1].rows[-1] else _HAIRLINE)
        _keep_whole(table, block)

    def _cells(self, table: Table, columns: list[model.Column], content: list[model.Cell], *marks: str) -> list[_Cell]:
        cells = self._row(table, *marks)
        for place, (cell, column, entry) in enumerate(zip(cells, columns, content, strict=True)):
            paragraph = self._fill(cell.paragraphs[0], entry.text, "Table Text", entry.style)
            if column.numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            elif place and columns[place - 1].numeric:
                paragraph.paragraph_format.left_indent = Pt(3)
        return cells

    def _verdict(self, block: model.VerdictBox) -> None:
        tone = _TONES[block.verdict]
        (cell,) = self._row(self._table([100], margin=10))
        _border(cell, top=(0.5, tone), left=(4.5, tone), bottom=(0.5, tone), right=(0.5, tone))
        self._fill(cell.paragraphs[0], block.word, "Verdict").runs[0].font.color.rgb = RGBColor.from_string(tone)
        for sentence in block.sentences:
            self._fill(cell.add_paragraph(), sentence, "Normal")
        for label, items in block.lists:
            self._fill(cell.add_paragraph(), label, "Field", "strong")
            for item in items:
                self._fill(cell.add_paragraph(), item, "List Bullet")
        cell.paragraphs[-1].paragraph_format.space_after = Pt(8)

    def _pictures(self, block: model.Pictures) -> None:
        for place, drawing in enumerate(block.drawings):
            if place % _PICTURES_IN_ROW == 0:
                paragraph = self.word.add_paragraph()
                paragraph.paragraph_format.keep_with_next = block.leads_on or None
                paragraph.paragraph_format.space_before = Pt(6)
            picture = paragraph.add_run().add_picture(BytesIO(png(drawing)), width=Pt(drawing.width))
            picture._inline.attrib.update({"distL": "0", "distR": "0"})
            picture._inline.docPr.set("descr", drawing.description)

    def _signatures(self, block: model.Signatures) -> None:
        table = self._table([22, 21, 2, 39, 2, 14], margin=0)
        for number, (role, name) in enumerate(block.signers, start=1):
            above, below = self._row(table, "cantSplit"), self._row(table, "cantSplit")
            self._fill(above[0].paragraphs[0], role, "Field").paragraph_format.space_before = Pt(18)
            for place, written, caption in zip((1, 3, 5), ("", name, ""), block.captions, strict=True):
                self._fill(above[place].paragraphs[0], written, "Field").alignment = WD_ALIGN_PARAGRAPH.CENTER
                self._fill(below[place].paragraphs[0], caption, "Table Remark").alignment = WD_ALIGN_PARAGRAPH.CENTER
                _border(above[place], bottom=_WRITING_LINE)
            for cell in above:
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            _keep_with_next(*above, *(below if number < len(block.signers) else []))


def _border(cell: _Cell, **sides: tuple[float, str]) -> None:
    cell._tc.get_or_add_tcPr().append(borders("tcBorders", **sides))


def _keep_with_next(*cells: _Cell) -> None:
    for cell in cells:
        cell.paragraphs[0].paragraph_format.keep_with_next = True


def _keep_whole(table: Table, block: model.Fields | model.Table) -> None:
    for row in table._tbl.tr_lst[: None if block.leads_on else -1] if block.short else []:
        _keep_with_next(*(_Cell(cell, table) for cell in row.tc_lst))

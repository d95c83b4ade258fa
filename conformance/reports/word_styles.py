"""An empty Word document with our page, styles and footer, and the bits of markup that python-docx has no call for."""

import re
from typing import Any

import docx
from docx.document import Document as WordDocument
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from conformance.reports.document import Document

TEXT_WIDTH = Mm(174)
MUTED, ALARM = "404040", "96280A"
SERIF, MONO = "Times New Roman", "Courier New"

# Name: size in points, bold, space before and after, colour.
_STYLES = {
    "Normal": (10.5, False, 0, 4, "000000"),
    "Title": (16, True, 6, 4, "000000"),
    "Subtitle": (10.5, False, 0, 10, "000000"),
    "Heading 1": (12.5, True, 12, 5, "000000"),
    "Heading 2": (11, True, 10, 4, "000000"),
    "Heading 3": (10.5, True, 8, 3, "000000"),
    "List Bullet": (10.5, False, 0, 3, "000000"),
    "Footer": (8.5, False, 0, 0, MUTED),
    "Note": (9, False, 4, 4, MUTED),
    "Listing": (8.5, False, 2, 6, "000000"),
    "Field": (10.5, False, 1.5, 1.5, "000000"),
    "Table Text": (8.5, False, 1.5, 1.5, "000000"),
    "Table Remark": (8, False, 0, 1.5, MUTED),
    "Verdict": (15, True, 6, 3, "000000"),
}
_LOCALES = {"en": "en-GB", "ru": "ru-RU"}


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def borders(tag: str, **sides: tuple[float, str]) -> Any:
    """Each side's width in points, and its colour. Word wants them in the order top, left, bottom, right."""
    lines = (element(side, val="single", sz=round(8 * width), color=colour) for side, (width, colour) in sides.items())
    return element(tag, *lines)


def blank_document(document: Document) -> WordDocument:
    """The header stays empty, for a laboratory's letterhead."""
    word = docx.Document()
    section = word.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin = Mm(22), Mm(14)
    section.top_margin, section.bottom_margin, section.footer_distance = Mm(17), Mm(21), Mm(11)
    for name, look in _STYLES.items():
        _define(word, name, *look)
    for name in ("Title", "Subtitle"):
        word.styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    word.styles["Heading 3"].font.italic = True
    word.styles["Normal"].element.rPr.append(element("lang", val=_LOCALES[document.lang]))
    _write_footer(word, document)
    # Without this, Word opens the file in the compatibility mode of 2010.
    for setting in word.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    for relation in list(word.part.package.rels.values()):
        if relation.reltype == RELATIONSHIP_TYPE.THUMBNAIL:
            del word.part.package.rels[relation.rId]
    properties = word.core_properties
    properties.title, properties.author = document.title[:255], document.author[:255]
    properties.comments, properties.language = "", _LOCALES[document.lang]
    properties.created = properties.modified = document.created
    return word


def _define(word: WordDocument, name: str, size: float, bold: bool, before: float, after: float, colour: str) -> None:
    if name not in word.styles:
        word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
    style = word.styles[name]
    # The template's theme fonts, rules and tab stops would show through ours.
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
        inherited.getparent().remove(inherited)
    style.font.name = MONO if name == "Listing" else SERIF
    style.font.size, style.font.bold, style.font.color.rgb = Pt(size), bold, RGBColor.from_string(colour)
    if name == "Listing":
        style.element.get_or_add_pPr().append(element("shd", val="clear", fill="F2F2F2"))
    layout = style.paragraph_format
    layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
    layout.widow_control = True


def _write_footer(word: WordDocument, document: Document) -> None:
    footer = word.sections[0].footer.paragraphs[0]
    footer.paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run(f"{document.title}\t")
    for part in filter(None, re.split(r"(\{pages?\})", document.page_form)):
        run = footer.add_run("1" if part.startswith("{") else part)
        if part.startswith("{"):
            counter = element("fldSimple", instr="PAGE" if part == "{page}" else "NUMPAGES")
            run.element.addprevious(counter)
            counter.append(run.element)

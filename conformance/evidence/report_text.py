"""The words of a stored report, whatever its format."""

import logging
import re
from contextlib import suppress
from html.parser import HTMLParser
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_bytes
from conformance.reports import FILE_NAMES
from conformance.text import Text

MAX_REPORT_BYTES = 64 * MEBIBYTE
_MAX_PAGES = 1000
_WORD_PARTS = re.compile(r"word/(document|header\d*|footer\d*)\.xml")
_UNREADABLE = Text("{name} cannot be read as a report.", "Файл {name} не удаётся прочитать как протокол.")


def can_read(format_name: str) -> bool:
    return format_name != "pdf" or find_spec("pypdf") is not None


def report_text(content: bytes, format_name: str) -> str:
    """Without white space, so that the breaking of lines does not matter."""
    try:
        return "".join(_READERS[format_name](content).split())
    # A damaged file can make the parsers of these formats raise anything.
    except Exception as error:
        raise OilcertError(_UNREADABLE.format(name=FILE_NAMES[format_name])) from error


def is_our_report(path: Path) -> bool:
    [format_name] = (name for name, file in FILE_NAMES.items() if file == path.name)
    with suppress(OilcertError):
        text = report_text(read_bytes(path, MAX_REPORT_BYTES), format_name)
        return text.startswith("oilcert") if format_name == "junit" else "oilcertverifyDIR" in text
    return False


def _markdown(content: bytes) -> str:
    """The rules of a table are as long as its columns are wide."""
    return re.sub("-{4,}", "---", content.decode("utf-8"))


class _PageText(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []

    def handle_data(self, data: str) -> None:
        self.parts.append(data)


def _html(content: bytes) -> str:
    """With the style sheet, which could hide or add words."""
    parser = _PageText()
    parser.feed(content.decode("utf-8"))
    parser.close()
    return "".join(parser.parts)


def _docx(content: bytes) -> str:
    with ZipFile(BytesIO(content)) as archive:
        parts = [item for item in archive.infolist() if _WORD_PARTS.fullmatch(item.filename)]
        if not parts or sum(item.file_size for item in parts) > MAX_REPORT_BYTES:
            raise ValueError
        trees = [fromstring(archive.read(item)) for item in sorted(parts, key=lambda item: item.filename)]
    return "".join(words for tree in trees for words in tree.itertext())


def _pdf(content: bytes) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    pages = PdfReader(BytesIO(content)).pages
    if len(pages) > _MAX_PAGES:
        raise ValueError
    return "".join(page.extract_text() for page in pages)


def _junit(content: bytes) -> str:
    """Without what a baseline's gate adds: its own case and property, and a skip in place of a known failure."""
    root = fromstring(content)
    gated = root.find(".//testcase[@classname='baseline'][@name='gate']") is not None
    parts = [root.get("name", "")]
    for suite in root:
        parts += [suite.get("name", ""), suite.get("timestamp", "")]
        facts = [(item.get("name"), item.get("value")) for item in suite.iter("property")]
        parts += [f"<{name}={value}>" for name, value in facts if not (gated and name == "gate")]
        for case in suite.iter("testcase"):
            if not (gated and case.get("classname") == "baseline"):
                parts.append(f"<{case.get('classname')}/{case.get('name')}>")
                for item in case:
                    tag = (
                        "problem" if item.tag in ("failure", "error") or (gated and item.tag == "skipped") else item.tag
                    )
                    parts.append(f"<{tag}>{item.text or ''}")
    return "".join(parts)


_READERS = {"md": _markdown, "html": _html, "docx": _docx, "pdf": _pdf, "junit": _junit}

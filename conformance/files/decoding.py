"""Turn a user's file into text, whatever encoding it was saved in."""

import codecs
import re
from pathlib import Path

from conformance.errors import OilcertError, system_reason
from conformance.text import Text

MEBIBYTE = 1 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 1 << 16

_FOLDER = Text("{path} is a folder. Name a file.", "{path} — это папка. Укажите файл.")
_UNREADABLE = Text("Cannot read {path}: {reason}.", "Не удаётся прочитать {path}: {reason}.")
_TOO_LARGE = Text(
    "{path} is larger than the limit of {limit:g} MiB for such a file.",
    "Размер файла {path} превышает предел для таких файлов: {limit:g} МиБ.",
)
_UNDECODABLE = Text(
    "{path}, line {line}: this is not {encoding} text. Save it as UTF-8.",
    "{path}, строка {line}: это не текст в кодировке {encoding}. Сохраните файл в UTF-8.",
)
_BINARY = Text(
    "{path} is not a text file. Check its name, or save it as UTF-8 text.",
    "Файл {path} не текстовый. Проверьте его имя или сохраните его как текст в UTF-8.",
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content; one over `limit` bytes is refused unread."""
    try:
        if path.is_dir():
            raise OilcertError(_FOLDER.format(path=path))
        if path.stat().st_size <= limit:
            with path.open("rb") as stream:
                content = stream.read(limit + 1)
            if len(content) <= limit:
                return content
    except OSError as error:
        raise OilcertError(_UNREADABLE.format(path=path, reason=system_reason(error))) from error
    raise OilcertError(_TOO_LARGE.format(path=path, limit=limit / MEBIBYTE))


def read_text(path: Path, limit: int) -> str:
    return decode(path, read_bytes(path, limit))


def decode(path: Path, content: bytes) -> str:
    """The text of `content`, which was read from `path`."""
    encoding = detect_encoding(content)
    try:
        text = (encoding.startswith("cp") and _mostly_utf8(content)) or content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise OilcertError(_UNDECODABLE.format(path=path, line=line, encoding=error.encoding)) from error
    # Old DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise OilcertError(_BINARY.format(path=path))
    return text


def detect_encoding(content: bytes) -> str:
    """By the byte-order mark, else UTF-16 or UTF-8, else the code page that gives the likeliest words."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:_SAMPLE_BYTES]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        return _code_page(content[max(error.start - 64, 0) : error.start + _SAMPLE_BYTES])
    return "utf-8"


def _mostly_utf8(content: bytes) -> str | None:
    """The text of a UTF-8 file to which another program has added a little in a code page; else None."""
    text = content.decode("utf-8", "surrogateescape")
    stray = len(content) - len(sound := text.encode("utf-8", "ignore"))
    if len(sound) - len(text.encode("ascii", "ignore")) <= stray:
        return None

    def mended(found: re.Match[str]) -> str:
        word = found[0].encode("utf-8", "surrogateescape")
        return word.decode(_code_page(word), "replace")

    return re.sub("[A-Za-z]?[\udc80-\udcff]+[A-Za-z]?", mended, text)


def _code_page(sample: bytes) -> str:
    def russian_letters(encoding: str) -> int:
        words = re.findall(r"\b[А-ЯЁа-яё][а-яё]+\b|\b[А-ЯЁ]{2,}\b", sample.decode(encoding, "replace"))
        return sum(map(len, words))

    likeliest = max(("cp1251", "cp866"), key=russian_letters)
    # Western accents, and the ³ of kg/m³, stand in Latin words, where Cyrillic letters do not.
    western = re.search(rb"[A-Za-z][\xb2\xb3\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample)
    return "cp1252" if western and not russian_letters(likeliest) else likeliest

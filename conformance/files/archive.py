"""Refuse a zip archive, such as an XLSX or ODS file, that would expand past a limit."""

import io
import zipfile
import zlib
from pathlib import Path

from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE
from conformance.text import Text

MAX_MEMBERS = 10_000

_TOO_MANY_PARTS = Text(
    "{path} has more than the limit of {limit:,} parts.", "В файле {path} слишком много частей: предел — {limit:,}."
)
_TOO_LARGE = Text(
    "{path} expands past the limit of {limit:g} MiB for such a file.",
    "Файл {path} после распаковки превышает предел для таких файлов: {limit:g} МиБ.",
)
_DAMAGED = Text(
    "{path} is damaged, protected by a password, or no workbook ({error}). Open it and save it again.",
    "Файл {path} повреждён, защищён паролем или не является книгой ({error}). Откройте его и сохраните заново.",
)


def is_archive(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def check_archive(path: Path, content: bytes, limit: int) -> None:
    """Refuse `content`, which was read from `path`, unless it is a sound zip that expands to `limit` bytes at most."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if len(members) > MAX_MEMBERS:
                raise OilcertError(_TOO_MANY_PARTS.format(path=path, limit=MAX_MEMBERS))
            if sum(member.file_size for member in members) > limit:
                raise OilcertError(_TOO_LARGE.format(path=path, limit=limit / MEBIBYTE))
            # A declared size may lie, and other readers go by the data: zipfile stops at it, and the checksum fails.
            for member in members:
                with archive.open(member) as stream:
                    while stream.read(MEBIBYTE):
                        pass
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise OilcertError(_DAMAGED.format(path=path, error=error)) from error

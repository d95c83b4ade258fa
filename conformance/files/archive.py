"""Refuse a zip archive, such as an XLSX or ODS file, that would expand past a limit."""

import io
import zipfile
import zlib
from pathlib import Path

from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE

MAX_MEMBERS = 10_000


def is_archive(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def check_archive(path: Path, content: bytes, limit: int) -> None:
    """Refuse `content`, which was read from `path`, unless it is a sound zip that expands to `limit` bytes at most."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if len(members) > MAX_MEMBERS:
                raise OilcertError(f"{path} has more than the limit of {MAX_MEMBERS:,} parts.")
            if sum(member.file_size for member in members) > limit:
                raise OilcertError(f"{path} expands past the limit of {limit / MEBIBYTE:g} MiB for such a file.")
            # A declared size may lie, and other readers go by the data: zipfile stops at it, and the checksum fails.
            for member in members:
                with archive.open(member) as stream:
                    while stream.read(MEBIBYTE):
                        pass
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise OilcertError(
            f"{path} is damaged, protected by a password, or no workbook ({error}). Open it and save it again."
        ) from error

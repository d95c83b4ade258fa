"""Zip files in memory. The same contents give the same bytes."""

import io
import zipfile

from bundle import Files

_DATE = (2020, 1, 1, 0, 0, 0)
_UNIX = 3


def unpack(archive: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {item.filename: opened.read(item) for item in opened.infolist() if not item.is_dir()}


def pack(files: Files) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as opened:
        for name in sorted(files):
            item = zipfile.ZipInfo(name, _DATE)
            item.create_system = _UNIX
            item.external_attr = (0o100755 if name.endswith(".exe") else 0o100644) << 16
            opened.writestr(item, files[name], zipfile.ZIP_DEFLATED)
    return archive.getvalue()

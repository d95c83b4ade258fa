import io
import struct
import zipfile
from pathlib import Path

import pytest

from conformance import OilcertError
from conformance.files import archive, tables
from tests.adapters.sheets.helpers import refusal, write


def zipped(parts=1, size=1 << 20):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for part in range(parts):
            packed.writestr(str(part), bytes(size))
    return stream.getvalue()


def test_a_workbook_that_expands_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(tables, "MAX_EXPANDED_BYTES", 1 << 20)
    assert "expands past the limit of 1 MiB" in refusal(write(zipped(2), "log.xlsx"))


def test_an_archive_cannot_understate_its_size():
    understated = zipped().replace(struct.pack("<I", 1 << 20), struct.pack("<I", 10))
    with pytest.raises(OilcertError, match="is damaged"):
        archive.check_archive(Path("log.xlsx"), understated, 1000)


def test_an_archive_of_too_many_parts_is_refused(monkeypatch):
    monkeypatch.setattr(archive, "MAX_MEMBERS", 2)
    assert "limit of 2 parts" in refusal(write(zipped(3, 1), "log.ods"))

from pathlib import Path

import pytest

from conformance.files.decoding import read_text
from tests.adapters.sheets.helpers import MEASURED, RUSSIAN, read, refusal, write


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866"])
def test_encodings(encoding):
    write(RUSSIAN.replace("rho", "Плотность"), encoding=encoding)
    assert read("log.csv", columns={"rho": "плотность"}) == MEASURED


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("rho, kg/m³".encode("cp1252"), "rho, kg/m³"),
        ("Плотность нефти; ".encode() + "Genève".encode("cp1252"), "Плотность нефти; Genève"),
        ("Плотность нефти; ".encode() + "мазут".encode("cp1251"), "Плотность нефти; мазут"),
    ],
)
def test_western_and_mixed_encodings(content, text):
    assert read_text(Path(write(content)), 100) == text


def test_a_missing_file_and_a_folder():
    Path("folder.csv").mkdir()
    assert "is a folder" in refusal("folder.csv")
    assert "Cannot read lost.csv" in refusal("lost.csv")

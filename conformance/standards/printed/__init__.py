"""What the standards print: table cells, worked examples, and the register of their errors."""

import hashlib
from functools import cache
from pathlib import Path

from conformance.standards import STANDARDS, operations_of
from conformance.standards.printed.loader import read_document
from conformance.standards.printed.model import Correction, Document, Erratum, PrintedValue

__all__ = ["Correction", "Erratum", "PrintedValue", "document", "errata", "fixtures_digest", "printed_values"]


def fixtures_folder() -> Path:
    """The wheel carries the fixtures inside this package; a checkout has them at its root."""
    package = Path(__file__).parent
    return package / "data" if (package / "data").is_dir() else package.parents[2] / "fixtures"


@cache
def document(standard: str) -> Document:
    """One standard's fixtures, read and validated once."""
    return read_document(fixtures_folder() / standard, standard, operations_of(standard))


def printed_values(standard: str) -> tuple[PrintedValue, ...]:
    """Every table cell of the standard, then every result in its worked examples."""
    return document(standard).values


def errata(standard: str | None = None) -> tuple[Erratum, ...]:
    """The errata of one standard, or of all."""
    standards = STANDARDS if standard is None else [standard]
    return tuple(erratum for name in standards for erratum in document(name).errata)


@cache
def fixtures_digest() -> str:
    """SHA-256, in hex, of the fixture files' names and content, whichever line ends they were saved with."""
    folder = fixtures_folder()
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(folder).as_posix() for path in folder.glob("*/[!.]*.yaml")):
        content = (folder / name).read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name}\0{len(content)}\0".encode() + content)
    return digest.hexdigest()

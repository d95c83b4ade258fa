"""`manifest.json`: the SHA-256 of every file of a run."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

from msgspec import Meta, Struct

from conformance.errors import OilcertError, system_reason
from conformance.files.atomic import write_file
from conformance.files.decoding import MEBIBYTE
from conformance.files.versioned import encode_document, read_document
from conformance.text import Text

FORMAT = 1
MANIFEST_FILE, SIGNATURE_FILE = "manifest.json", "signature.json"

# A plain name, so that a manifest cannot point outside its folder.
FileName = Annotated[str, Meta(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*\Z")]


class Manifest(Struct):
    format: int
    sha256: dict[FileName, str]


def digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise OilcertError(
            Text("Cannot read {path}: {reason}.", "Не удаётся прочитать {path}: {reason}.").format(
                path=path, reason=system_reason(error)
            )
        ) from error


def write_manifest(folder: Path, names: Iterable[str], kept: dict[str, str] | None = None) -> None:
    """Digest the named files. Those in `kept` retain the digests that they had."""
    digests = (kept or {}) | {name: digest(folder / name) for name in names}
    write_file(folder / MANIFEST_FILE, encode_document(Manifest(FORMAT, dict(sorted(digests.items())))))


def read_manifest(folder: Path) -> Manifest:
    return read_document(
        folder / MANIFEST_FILE,
        Manifest,
        FORMAT,
        Text("the manifest of an oilcert run", "опись материалов испытаний oilcert"),
        MEBIBYTE,
    )


def is_signed(folder: Path) -> bool:
    return (folder / SIGNATURE_FILE).exists()


def altered_files(folder: Path, manifest: Manifest) -> Iterator[Text]:
    """What is wrong with each listed file that is missing or has changed."""
    for name, recorded in manifest.sha256.items():
        if not (folder / name).is_file():
            yield Text(
                "{name} is listed in the manifest, but is missing.", "Файл {name} указан в описи, но отсутствует."
            ).format(name=name)
        elif (found := digest(folder / name)) != recorded:
            yield Text(
                "{name} has changed: its SHA-256 is {found}, and the manifest has {recorded}.",
                "Файл {name} изменён: его SHA-256 равна {found}, а в описи указана {recorded}.",
            ).format(name=name, found=found, recorded=recorded[:64])

"""Stored JSON documents, each of which names the version of its format."""

from pathlib import Path
from typing import TypeVar

import msgspec

from conformance.errors import OilcertError, json_reason
from conformance.files.decoding import read_text
from conformance.text import Text

T = TypeVar("T")

_OTHER_FORMAT = Text(
    "{place} has format {found}, and this release reads format {current}. Upgrade oilcert.",
    "{place}: версия формата — {found}, а этот выпуск читает версию {current}. Обновите oilcert.",
)
_OTHER_DOCUMENT = Text("{path} is not {what}: {error}.", "Файл {path} — не {what}: {error}.")


class _Versioned(msgspec.Struct):
    format: int


def check_format(found: int, current: int, place: object) -> None:
    if not 1 <= found <= current:
        raise OilcertError(_OTHER_FORMAT.format(place=place, found=found, current=current))


def read_document(path: Path, schema: type[T], current: int, what: Text, limit: int) -> T:
    """`what` names the kind of document, in Russian in the nominative case."""
    return decode_document(read_text(path, limit), path, schema, current, what)


def decode_document(text: str, path: object, schema: type[T], current: int, what: Text) -> T:
    try:
        check_format(msgspec.json.decode(text, type=_Versioned).format, current, path)
        return msgspec.json.decode(text, type=schema)
    except (msgspec.DecodeError, RecursionError) as error:
        raise OilcertError(_OTHER_DOCUMENT.format(path=path, what=what, error=json_reason(error))) from error


def encode_document(document: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document), indent=1) + b"\n"

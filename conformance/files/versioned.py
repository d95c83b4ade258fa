"""Stored JSON documents, each of which names the version of its format."""

from pathlib import Path
from typing import TypeVar

import msgspec

from conformance.errors import OilcertError
from conformance.files.decoding import read_text

T = TypeVar("T")


class _Versioned(msgspec.Struct):
    format: int


def check_format(found: int, current: int, place: object) -> None:
    if not 1 <= found <= current:
        raise OilcertError(f"{place} has format {found}, and this release reads format {current}. Upgrade oilcert.")


def read_document(path: Path, schema: type[T], current: int, what: str, limit: int) -> T:
    text = read_text(path, limit)
    try:
        check_format(msgspec.json.decode(text, type=_Versioned).format, current, path)
        return msgspec.json.decode(text, type=schema)
    except (msgspec.DecodeError, RecursionError) as error:
        raise OilcertError(f"{path} is not {what}: {error}.") from error


def encode_document(document: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document), indent=1) + b"\n"

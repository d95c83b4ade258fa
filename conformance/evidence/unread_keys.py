"""What `results.json` says to a person or to another program, and not to our reader, which passes over it."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgspec

from conformance.data.results import MAX_BYTES, Results
from conformance.evidence.finding import Finding, differs, unchecked
from conformance.files.decoding import read_text
from conformance.text import Text, printable

_TWICE = Text(
    'results.json has the key "{key}" twice, so readers may take different values.',
    "В results.json ключ «{key}» записан дважды, поэтому разные программы могут прочитать разные значения.",
)
_UNKNOWN = Text(
    "These keys of results.json, which this release does not write: {keys}.",
    "Следующие ключи results.json, которых этот выпуск не записывает: {keys}.",
)
_MOST_NAMED = 10


def unread_keys(path: Path, results: Results) -> Iterator[Finding]:
    """An unknown key is no fault, since a later release may add one."""
    repeated: list[str] = []

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            repeated.extend([key] if key in found else [])
            found[key] = value
        return found

    document = json.loads(read_text(path, MAX_BYTES), object_pairs_hook=as_dict, parse_int=str)
    if repeated:
        yield differs(_TWICE.format(key=printable(repeated[0], 80)))
    if unknown := list(dict.fromkeys(_beyond(document, msgspec.to_builtins(results)))):
        yield unchecked(_UNKNOWN.format(keys=", ".join(printable(key, 80) for key in unknown[:_MOST_NAMED])))


def _beyond(document: Any, read: Any) -> Iterator[str]:
    if isinstance(document, dict) and isinstance(read, dict):
        for key, value in document.items():
            yield from _beyond(value, read[key]) if key in read else [key]
    elif isinstance(document, list) and isinstance(read, list | tuple):
        for pair in zip(document, read, strict=False):
            yield from _beyond(*pair)

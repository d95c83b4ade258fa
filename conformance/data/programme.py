"""The test programme: what is to be tested and how it will be judged, stored before the run."""

import hashlib
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from conformance.data.description import Positive
from conformance.data.identity import Details
from conformance.data.record import ErrataPolicy, Level, RecordedLevel
from conformance.errors import OilcertError
from conformance.files.decoding import MEBIBYTE, read_text
from conformance.files.versioned import decode_document, encode_document
from conformance.standards import Operation, find_operation
from conformance.text import Text

FORMAT = 1
FILE_NAME = "programme.json"
MAX_BYTES = MEBIBYTE

_WHAT = Text("a test programme", "программа испытаний")
_EMPTY = Text("{path} names no operation to test.", "В файле {path} не указано ни одной проверяемой операции.")


class AgreedOperation(Struct, kw_only=True):
    standard: str
    op: str
    tolerance: Positive
    """In the result's unit, or in percent where the standard's is."""
    ranges: dict[str, tuple[float, float]]
    """By input."""
    cases: Annotated[int, Meta(ge=0)]
    """Planned. With a fresh seed the run's own number differs a little."""
    resolution: Positive | None = None
    input_resolution: dict[str, Positive] = field(default_factory=dict)

    @property
    def operation(self) -> Operation:
        return find_operation(self.standard, self.op)


class Programme(Struct, kw_only=True):
    format: int = FORMAT
    written: str
    """ISO 8601, with the offset from UTC."""
    oilcert: str
    plan_version: int
    name: str = ""
    version: str = ""
    """Of the software, where known."""
    level: Level | RecordedLevel
    seed: int | Literal["fresh"]
    errata: ErrataPolicy
    operations: list[AgreedOperation]
    details: Details = field(default_factory=Details)

    def as_text(self) -> str:
        return encode_document(self).decode("utf-8")

    def as_options(self) -> dict[str, Any]:
        """The options of a run that follows it."""
        agreed = self.operations
        level = {} if self.level in ("sheet", "spot-check") else {"level": self.level, "seed": self.seed}
        return level | {
            "errata": self.errata,
            "standards": tuple(dict.fromkeys(item.standard for item in agreed)),
            "ops": tuple(dict.fromkeys(item.op for item in agreed)),
            "tolerances": {item.operation.id: item.tolerance for item in agreed},
            "resolution": {item.op: item.resolution for item in agreed if item.resolution},
            "input_resolution": {name: step for item in agreed for name, step in item.input_resolution.items()},
        }


def programme_text(path: Path) -> str:
    """The checked file, or the one in a folder, as it was written whatever a mailer did to its line ends."""
    file = path / FILE_NAME if path.is_dir() else path
    text = read_text(file, MAX_BYTES).replace("\r\n", "\n")
    parse_programme(text, file)
    return text


def parse_programme(text: str, path: object = FILE_NAME) -> Programme:
    programme = decode_document(text, path, Programme, FORMAT, _WHAT)
    if not programme.operations:
        raise OilcertError(_EMPTY.format(path=path))
    try:
        for item in programme.operations:
            find_operation(item.standard, item.op)
    except OilcertError as error:
        raise OilcertError(Text.verbatim("{path}: {error}").format(path=path, error=error)) from error
    return programme


def programme_digest(text: str) -> str:
    """Printed on the programme and on the protocol, it ties the two papers together."""
    return hashlib.sha256(text.encode("utf-8")).hexdigest()

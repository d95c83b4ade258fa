"""What a calculator says about itself."""

import math
from collections.abc import Iterable
from typing import Annotated

import msgspec
from msgspec import Meta, Struct, field

from conformance.errors import CalculatorError, OilcertError, suggest
from conformance.standards import OPERATIONS, find_operation, operations_of
from conformance.text import Text

Positive = Annotated[float, Meta(gt=0)]


class Conversion(Struct, frozen=True):
    """The calculator's number is the standard's times `scale`, plus `offset`."""

    op: str
    name: str
    """An input's name, or "result"."""
    unit: str
    scale: float
    offset: float = 0.0


class Description(Struct, frozen=True, kw_only=True):
    """A calculator's identity and declared scope. Numbers are in the standards' units."""

    supports: dict[str, list[str]]
    """Operations by standard."""
    name: str = ""
    version: str = ""
    resolution: dict[str, Positive] = field(default_factory=dict)
    """By operation: the step to which it rounds its result."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By input: the part of the standard's range that it covers."""
    input_resolution: dict[str, Positive] = field(default_factory=dict)
    """By input, for a log: the step to which it was recorded."""
    conversions: list[Conversion] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    """What the reader of a report should know about how it was reached."""


def read_description(declared: object, source: str) -> Description:
    """A description from plain data, as a Python calculator or the wire protocol gives it."""
    if not isinstance(declared, dict):
        raise CalculatorError(f"{source} did not describe itself.")
    known = {key: declared[key] for key in ("supports", "resolution", "ranges") if declared.get(key) is not None}
    identity = {key: valid_unicode(str(declared[key])) for key in ("name", "version") if declared.get(key) is not None}
    try:
        return msgspec.convert(known | identity, Description)
    except msgspec.ValidationError as error:
        raise CalculatorError(
            f"{source} describes itself wrongly: {error}. The forms are supports: "
            '{"gost-8.602": ["density_to_15"]}, resolution: {"density_to_15": 0.1} and ranges: {"t": [0, 60]}.'
        ) from error


def valid_unicode(words: str) -> str:
    """Lone surrogates, which no file can hold, spelt out."""
    return words.encode("utf-8", "backslashreplace").decode("utf-8")


def check_description(description: Description, source: str) -> None:
    """Refuse a misspelt name: it would silently change what is tested."""
    inputs = dict.fromkeys(name for operation in OPERATIONS for name in operation.input_names)
    try:
        for standard, names in description.supports.items():
            operations_of(standard)
            for name in names:
                find_operation(standard, name)
        _check_names(description.resolution, [operation.name for operation in OPERATIONS], "a resolution", "operation")
        _check_names(description.ranges, inputs, "a range", "input")
        _check_names(description.input_resolution, inputs, "a resolution", "input")
    except OilcertError as error:
        raise CalculatorError(f"{source}: {error}") from error
    for name, step in (description.resolution | description.input_resolution).items():
        if not 1e-30 < step < 1e30:
            raise CalculatorError(f'{source}: the resolution of "{name}" must be a positive number, such as 0.1.')
    for name, (low, high) in description.ranges.items():
        if not (low <= high and math.isfinite(low) and math.isfinite(high)):
            raise CalculatorError(f'{source}: the range of "{name}" must be [lowest, highest], not [{low}, {high}].')
    if not any(description.supports.values()):
        raise CalculatorError(f"{source} declares no operation, so there is nothing to check.")


def _check_names(names: Iterable[str], known: Iterable[str], what: str, kind: str) -> None:
    for name in names:
        if name not in known:
            raise OilcertError(f'{what} is declared for "{name}", which is no {kind}. {suggest(name, known)}')

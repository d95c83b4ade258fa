"""What a calculator says about itself."""

import math
from collections.abc import Iterable
from typing import Annotated

import msgspec
from msgspec import Meta, Struct, field

from conformance.errors import CalculatorError, OilcertError, json_reason, suggest
from conformance.standards import OPERATIONS, find_operation, operations_of
from conformance.text import Text

Positive = Annotated[float, Meta(gt=0)]
UNEVEN_STEP_AT = 1000.0
"""A step of a reciprocal unit, such as °API, is stated at this density. It goes as the square of the density."""

_RESOLUTION, _RANGE = Text("a resolution", "дискретность"), Text("a range", "диапазон")
_NO_OPERATION, _NO_INPUT = Text("no operation", "такой операции нет"), Text("no input", "такой входной величины нет")


class Note(Struct, frozen=True):
    """A sentence for people, with a code for programs."""

    code: str
    text: Text


class Conversion(Struct, frozen=True):
    """The calculator's number is the standard's times `scale`, plus `offset`."""

    op: str
    name: str
    """An input's name, or "result"."""
    unit: str
    scale: float
    offset: float = 0.0
    reciprocal: bool | msgspec.UnsetType = msgspec.UNSET
    """As in °API: `scale` is divided by the standard's number."""


class Description(Struct, frozen=True, kw_only=True):
    """A calculator's identity and declared scope. Numbers are in the standards' units."""

    supports: dict[str, list[str]]
    """Operations by standard."""
    name: str = ""
    version: str = ""
    resolution: dict[str, Positive] = field(default_factory=dict)
    """By operation: the step to which it rounds its result."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By input, or by "OPERATION.INPUT" for one operation alone: the part of the standard's range that it covers."""
    input_resolution: dict[str, Positive] = field(default_factory=dict)
    """By input: the step in which it takes that input, or to which a log recorded it."""
    conversions: list[Conversion] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    """What the reader of a report should know about how it was reached."""
    reservations: list[Note] = field(default_factory=list)
    """What weakens the verdict, and so stands beside it."""
    obstacles: list[Note] = field(default_factory=list)
    """What keeps the run from conforming whatever the answers, such as a part of a log that could not be read."""
    doubts: dict[str, Note] = field(default_factory=dict)
    """By operation id: why a wrong answer may not be the calculator's own. It is then inconclusive, and no failure."""


def read_description(declared: object, source: Text | str) -> Description:
    """A description from plain data, as a Python calculator or the wire protocol gives it."""
    if not isinstance(declared, dict):
        raise CalculatorError(
            Text("{source} did not describe itself.", "{source}: описание программы не получено.").format(source=source)
        )
    keys = ("supports", "resolution", "ranges", "input_resolution")
    known = {key: declared[key] for key in keys if declared.get(key) is not None}
    identity = {key: valid_unicode(str(declared[key])) for key in ("name", "version") if declared.get(key) is not None}
    try:
        return msgspec.convert(known | identity, Description)
    except msgspec.ValidationError as error:
        raise CalculatorError(
            Text(
                '{source} describes itself wrongly: {error}. The forms are supports: {{"gost-8.602": '
                '["density_to_15"]}}, resolution: {{"density_to_15": 0.1}} and ranges: {{"t": [0, 60]}}.',
                '{source}: описание программы неверно: {error}. Образцы: supports: {{"gost-8.602": '
                '["density_to_15"]}}, resolution: {{"density_to_15": 0.1}} и ranges: {{"t": [0, 60]}}.',
            ).format(source=source, error=json_reason(error))
        ) from error


def valid_unicode(words: str) -> str:
    """Lone surrogates, which no file can hold, spelt out."""
    return words.encode("utf-8", "backslashreplace").decode("utf-8")


def check_description(description: Description, source: Text | str) -> None:
    """Refuse a misspelt name: it would silently change what is tested."""
    inputs = dict.fromkeys(name for operation in OPERATIONS for name in operation.input_names)
    try:
        for standard, names in description.supports.items():
            operations_of(standard)
            for name in names:
                find_operation(standard, name)
        _check_names(description.resolution, [operation.name for operation in OPERATIONS], _RESOLUTION, _NO_OPERATION)
        own = {f"{operation.name}.{name}" for operation in OPERATIONS for name in operation.input_names}
        _check_names([name for name in description.ranges if name not in own], inputs, _RANGE, _NO_INPUT)
        _check_names(description.input_resolution, inputs, _RESOLUTION, _NO_INPUT)
    except OilcertError as error:
        raise CalculatorError(
            Text.verbatim("{source}: {error}").format(source=source, error=json_reason(error))
        ) from error
    for name, step in (description.resolution | description.input_resolution).items():
        if not 1e-30 < step < 1e30:
            raise CalculatorError(
                Text(
                    '{source}: the resolution of "{name}" must be a positive number, such as 0.1.',
                    "{source}: дискретность «{name}» должна быть положительным числом, например 0.1.",
                ).format(source=source, name=name)
            )
    for name, (low, high) in description.ranges.items():
        if not (low <= high and math.isfinite(low) and math.isfinite(high)):
            raise CalculatorError(
                Text(
                    '{source}: the range of "{name}" must be [lowest, highest], not [{low}, {high}].',
                    "{source}: диапазон «{name}» задаётся как [наименьшее, наибольшее], а не [{low}, {high}].",
                ).format(source=source, name=name, low=str(low), high=str(high))
            )
    if not any(description.supports.values()):
        raise CalculatorError(
            Text(
                "{source} declares no operation, so there is nothing to check.",
                "{source}: не заявлено ни одной операции, поэтому проверять нечего.",
            ).format(source=source)
        )


def _check_names(names: Iterable[str], known: Iterable[str], what: Text, kind: Text) -> None:
    for name in names:
        if name not in known:
            raise OilcertError(
                Text(
                    '{what} is declared for "{name}", which is {kind}. {hint}',
                    "для «{name}» указывается {what}, но {kind}. {hint}",
                ).format(what=what, name=name, kind=kind, hint=suggest(name, known))
            )

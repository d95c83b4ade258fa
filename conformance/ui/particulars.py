"""The protocol's particulars as a form. It follows the model of the details file, so a new field appears by itself."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count, takewhile
from typing import Any, NamedTuple

import msgspec
from msgspec import inspect

from conformance.data.details import LABELS, PROGRAMME_KEYS
from conformance.data.identity import Details, read_details
from conformance.errors import OilcertError, WrongValueError
from conformance.text import Text
from conformance.ui.connections import as_yaml
from conformance.ui.forms import Form
from conformance.ui.store import WorkFolder, keep_text

REMEMBERED = ("laboratory", "accreditation", "place", "tested_by", "approved_by")
"""The laboratory's own."""
FINDINGS = ("procedure", "documentation", "protection")
"""These take several lines."""
_MOST_ROWS = 200


class Part(NamedTuple):
    """A field; or, with `parts`, a group of them; or, with `repeats`, rows of such groups."""

    key: str
    label: Text
    type: inspect.Type
    parts: list["Part"]
    repeats: bool
    choices: dict[str, Text]


def _parts(struct: inspect.StructType, path: str = "") -> Iterator[Part]:
    # A name reads best first, though a subclass adds it last.
    for field in sorted(struct.fields, key=lambda field: field.name != "name"):
        key = f"{path}{field.name}"
        kind = field.type.item_type if isinstance(field.type, inspect.ListType) else field.type
        if key != "format":
            parts = list(_parts(kind, f"{key}.")) if isinstance(kind, inspect.StructType) else []
            values = map(str, kind.values) if isinstance(kind, inspect.LiteralType) else ()
            choices = {value: _label(f"{key}.{value}") for value in values if value}
            yield Part(field.name, _label(key), kind, parts, kind is not field.type, choices)


def _label(key: str) -> Text:
    return LABELS.get(key) or Text.verbatim(key.rpartition(".")[2].replace("_", " "))


_MODEL = inspect.type_info(Details)
assert isinstance(_MODEL, inspect.StructType)
PARTS = list(_parts(_MODEL))
GROUPS = {
    name: [part for part in PARTS if part.key in keys]
    for name, keys in (("laboratory", REMEMBERED), ("findings", FINDINGS), ("programme", PROGRAMME_KEYS))
}
UNGROUPED = [part for part in PARTS if not any(part in group for group in GROUPS.values())]


def rows_of(form: Form, name: str) -> list[str]:
    """The names of the rows that were sent."""
    rows = (f"{name}.{row}" for row in count())
    return list(takewhile(lambda row: any(key.startswith(f"{row}.") for key in form.typed), rows))[:_MOST_ROWS]


def _value(form: Form, part: Part, name: str) -> Any:
    if part.repeats and part.parts:
        rows = (_value(form, part._replace(repeats=False), row) for row in rows_of(form, name))
        return [row for row in rows if row]
    if part.repeats:
        return [line.strip() for line in form.text(name).split("\n") if line.strip()]
    if part.choices:
        return form.choice(name, part.choices, needed=False)
    if not part.parts:
        return form.text(name)
    values = {each.key: value for each in part.parts if (value := _value(form, each, f"{name}.{each.key}"))}
    # One by one, so that a wrong value is refused beside its own field.
    for key, value in values.items():
        try:
            msgspec.convert({key: value}, part.type.cls)  # type: ignore[attr-defined]
        except msgspec.ValidationError as error:
            if isinstance(value, str):
                cause = error.__cause__
                form.refuse(f"{name}.{key}", cause.text if isinstance(cause, WrongValueError) else Text.of(error))
    return values


def read(form: Form) -> dict[str, Any]:
    """As a details file holds them."""
    return {"format": 1} | {part.key: value for part in PARTS if (value := _value(form, part, part.key))}


def remember(work: WorkFolder, details: dict[str, Any]) -> None:
    keep_text(work.laboratory, as_yaml({key: details.get(key) for key in ("format", *REMEMBERED)}))


def remembered(work: WorkFolder) -> dict[str, str]:
    with suppress(OilcertError):
        details = read_details(work.laboratory)
        return {key: getattr(details, key) for key in REMEMBERED}
    return {}

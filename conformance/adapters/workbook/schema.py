"""The keys of a workbook's manifest."""

from msgspec import field

from conformance.adapters.manifest import BaseManifest, BaseOperation


class Entry(BaseOperation, kw_only=True):
    """A cell is an address, such as B2 or Sheet!B2, or a defined name."""

    inputs: dict[str, str]
    result: str
    worksheet: str | None = None
    constants: dict[str, float | str] = field(default_factory=dict)
    """By cell: what to type there first, such as the choice of a product."""


class Manifest(BaseManifest, kw_only=True):
    file: str
    worksheet: str | None = None
    operations: dict[str, Entry]

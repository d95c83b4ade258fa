"""The keys of a workbook's manifest."""

from msgspec import Struct, field

from conformance.adapters.manifest import BaseManifest, BaseOperation


class GoalSeek(Struct, kw_only=True):
    """The three fields of the Goal Seek dialogue."""

    set: str
    to: float | str = 0.0
    """A number, or the cell that holds it."""
    by_changing: str


class Entry(BaseOperation, kw_only=True):
    """A cell is an address, such as B2 or Sheet!B2, or a defined name."""

    inputs: dict[str, str]
    result: str
    worksheet: str | None = None
    constants: dict[str, float | str] = field(default_factory=dict)
    """By cell: what to type there first, whatever the standard."""
    goal_seek: GoalSeek | None = None
    """Carried out for each case, after it is typed in."""
    macro: str | None = None
    """Run for each case, after it is typed in, as a button would run it."""


class Manifest(BaseManifest, kw_only=True):
    file: str
    worksheet: str | None = None
    operations: dict[str, Entry]

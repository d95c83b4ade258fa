"""Everything that a run observed. The judge needs nothing else, so a stored record can be judged again."""

from dataclasses import dataclass
from typing import Literal

from msgspec import Struct, field

from conformance.data.answers import Block
from conformance.data.description import Description
from conformance.data.identity import Details, FileIdentity
from conformance.standards import Operation
from conformance.text import Text

Level = Literal["quick", "standard", "exhaustive"]
RecordedLevel = Literal["sheet", "spot-check"]
ErrataPolicy = Literal["corrected", "accept"]

RULES_VERSION = 2
"""Of the judge's rules and wording. Evidence is judged again by the version that it names."""


class Conditions(Struct, frozen=True, kw_only=True):
    """The choices that decide what is asked and how it is judged."""

    level: Level | RecordedLevel = "standard"
    seed: int = 0
    fresh_seed: bool = False
    errata: ErrataPolicy = "corrected"
    standards: tuple[str, ...] = ()
    ops: tuple[str, ...] = ()
    tolerances: dict[str, float] = field(default_factory=dict)
    """A test programme's own, by operation name or by standard/operation."""

    def tolerance(self, operation: Operation) -> float:
        return self.tolerances.get(operation.id, self.tolerances.get(operation.name, operation.tolerance))


class Unreached(Struct):
    """Code in one of a Python calculator's files that no case ran."""

    file: str
    lines: list[int]
    branches: list[tuple[int, int]]
    """From one line to another; a negative line leaves the function."""


class Stop(Struct, frozen=True):
    """Why a run ended early."""

    reason: Literal["interrupted", "connection-lost", "unreadable"]
    message: str = ""
    message_ru: str = ""

    @property
    def words(self) -> Text:
        return Text(self.message, self.message_ru or self.message)


class Suite(Struct, frozen=True):
    version: str
    fixtures_sha256: str
    plan_version: int
    platform: str
    rules_version: int = 1
    """Release 1.0.0 did not record it."""


class Header(Struct, kw_only=True):
    conditions: Conditions
    description: Description
    adapter: str
    """The plugin's name."""
    source: str
    """What the calculator is called if it gives no name."""
    suite: Suite
    started: str
    """ISO 8601, with the offset from UTC."""
    seconds: float = 0.0
    stop: Stop | None = None
    details: Details = field(default_factory=Details)
    programme: str = ""
    """The text of the test programme that the run names, whole, so that its digest can be checked."""
    files: list[FileIdentity] = field(default_factory=list)
    unreached: list[Unreached] | None = None


@dataclass
class Record:
    header: Header
    blocks: list[Block]

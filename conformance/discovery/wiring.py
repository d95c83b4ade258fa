"""What discovery proposes, as plain data that a form can show, change and confirm."""

from typing import Literal

from msgspec import Struct, field
from msgspec.structs import replace

from conformance.text import Text

Aspect = Literal["standards", "operations", "order", "units", "constants", "resolution"]
Trial = Literal["agrees", "differs", "no_answer", "not_called"]


class Proposal(Struct, frozen=True):
    """Something that the file does not state, and trial calls suggested."""

    aspect: Aspect
    name: str
    """The standard, the operation, a key of `Wired.units`, or a key of `Wired.constants`."""


class Setting(Struct, frozen=True):
    """The value of a slot that takes none of the operation's inputs, such as a product switch."""

    text: str
    is_text: bool = False
    """It is text even if it looks like a number."""


class Wired(Struct, kw_only=True):
    """One operation, and the candidate that calculates it."""

    op: str
    standards: list[str]
    candidate: str
    """A `Candidate.key`."""
    result: str
    """The key of one of its outputs."""
    inputs: dict[str, str]
    """By input: the key of its slot."""
    fixed: dict[str, float] = field(default_factory=dict)
    """By input that has no slot: the only value at which it is tested, in the standard's unit."""
    units: dict[str, str] = field(default_factory=dict)
    """By input, or "result". The standard's own are left out."""
    constants: dict[str, dict[str, Setting]] = field(default_factory=dict)
    """By slot's key, then by standard."""
    resolution: float | None = None
    """In the calculator's unit."""
    proposals: list[Proposal] = field(default_factory=list)
    trial: Trial = "not_called"
    """How the trial calls went. This is no verdict."""


class Omission(Struct, frozen=True):
    what: str
    why: Text
    differs: bool = False
    """Its trial answers differ from the reference, which the protocol must say."""
    is_unreached: bool = False
    """It could not be called as what its name says, and nothing that is wired does its job. So must this be said."""


class Wiring(Struct, kw_only=True):
    name: str = ""
    version: str = ""
    operations: list[Wired] = field(default_factory=list)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    input_resolution: dict[str, float] = field(default_factory=dict)
    """Both by input and in the calculator's units, as the user declares them."""
    left_out: list[Omission] = field(default_factory=list)
    untested_products: list[str] = field(default_factory=list)
    """The values of a product switch, and the functions, that are for no class that is wired."""
    overruled: list[str] = field(default_factory=list)
    """What the user wired otherwise than the file states."""
    notes: list[Text] = field(default_factory=list)

    @property
    def standards(self) -> list[str]:
        return list(dict.fromkeys(standard for wired in self.operations for standard in wired.standards))

    def confirmed(self) -> "Wiring":
        """With every proposal accepted as the user's own statement."""
        return replace(self, operations=[replace(wired, proposals=[]) for wired in self.operations])

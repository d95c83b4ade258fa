"""The fixtures as the rest of oilcert sees them."""

from msgspec import Struct

from conformance.standards.printed.schema import Evidence, Example, Kind, TextTable
from conformance.text import Text


class PrintedValue(Struct, frozen=True, gc=False):
    """A number in a standard that is the result of an operation."""

    standard: str
    source: str
    op: str
    inputs: dict[str, float]
    printed: str
    """The digits as printed, with a decimal point."""
    scale: float
    """What turns the printed number into the operation's unit."""
    erratum: str | None
    within: float = 0.0
    """How near a reconstructed calculation comes, where more digits are printed than it reproduces."""

    def as_printed(self, computed: float) -> str:
        """A computed result with this value's decimals, and at least one: an example may have lost its own."""
        if abs(computed - self.value) < self.within:
            return self.printed
        return f"{computed / self.scale:.{len(self.printed.partition('.')[2]) or 1}f}"

    @property
    def value(self) -> float:
        return float(self.printed) * self.scale

    @property
    def last_digit(self) -> float:
        """One unit of the last printed digit, in the operation's unit."""
        return self.scale / 10.0 ** len(self.printed.partition(".")[2])


class Correction(Struct, frozen=True):
    """One printed value that an erratum covers."""

    source: str
    place: tuple[str, ...]
    """A table's row and column as they are labelled, or the name of an example's step."""
    printed: str
    right: str


class Erratum(Struct, frozen=True):
    """An entry of the register. If it covers many values, `printed` and `right` are the one that `where` names."""

    id: str
    standard: str
    kind: Kind
    evidence: Evidence
    where: Text
    printed: str
    right: str
    effect: Text
    corrections: tuple[Correction, ...]


class Document(Struct, frozen=True):
    """All the fixtures of one standard."""

    values: tuple[PrintedValue, ...]
    examples: tuple[Example, ...]
    text_tables: tuple[TextTable, ...]
    errata: tuple[Erratum, ...]

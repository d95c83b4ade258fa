"""What the user has said about a log, and what its columns turn out to be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.names import ID, INPUTS, OP, STANDARD, VALUE
from conformance.adapters.units import STANDARD_ATMOSPHERE, Unit
from conformance.errors import OilcertError, suggest
from conformance.standards import OPERATIONS, Operation
from conformance.text import Text

IGNORE, BASE, PRESSURE, VCF, BETA, MEASURED = "ignore", "base", "pressure", "vcf", "beta", "measured"
SETTINGS = (BASE, PRESSURE, VCF, BETA, MEASURED)
"""The names that `--column` takes for what is no column."""
OPS = tuple(dict.fromkeys(operation.name for operation in OPERATIONS))
_NAMES = (ID, STANDARD, OP, VALUE, *INPUTS, *OPS, *SETTINGS, IGNORE)

_UNKNOWN_NAME = Text(
    '--column names "{name}", which is no input, nor "value". {advice}',
    "В --column указано имя «{name}», но это не входная величина и не «value». {advice}",
)


def checked_answers(columns: Mapping[str, str]) -> dict[str, str]:
    """What `--column` gives, with names in lower case. A name may have its worksheet before it: "April!t"."""
    answers = {key.casefold(): heading for key, heading in columns.items()}
    for name in (key.rpartition("!")[2] for key in answers):
        if name not in _NAMES:
            raise OilcertError(_UNKNOWN_NAME.format(name=name, advice=suggest(name, _NAMES)))
    return answers


@dataclass(frozen=True)
class NamedResult:
    """A column of results that flags or a manifest name. An input that they leave out is found by its heading."""

    operation: Operation
    result: str
    inputs: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, float] = field(default_factory=dict)
    """In the standard's units."""
    units: Mapping[str, Unit] = field(default_factory=dict)
    """Those that are declared."""
    worksheet: str | None = None


@dataclass(frozen=True)
class Request:
    standards: tuple[str, ...] = ()
    ops: tuple[str, ...] = ()
    worksheets: tuple[str, ...] = ()
    answers: Mapping[str, str] = field(default_factory=dict)
    """As `--column` gives them, with names in lower case."""
    results: Sequence[NamedResult] = ()
    """Without any, every column of results is judged."""
    can_ask: bool = True
    """A manifest takes no `--column`."""
    atmosphere: float = STANDARD_ATMOSPHERE

    @property
    def headings(self) -> list[str]:
        """All that name a column."""
        given = [answer for key, answer in self.answers.items() if key.rpartition("!")[2] not in (*SETTINGS, IGNORE)]
        named = [name for item in self.results for name in (item.result, *item.inputs.values())]
        return list(dict.fromkeys([*given, *named]))


@dataclass
class Link:
    """A column of results, wired as an operation."""

    operation: Operation
    result: Column
    inputs: dict[str, Column] = field(default_factory=dict)
    constants: dict[str, float] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    """By input, and for the result."""
    assumed: dict[str, Text] = field(default_factory=dict)
    """By input, and for the result: a unit or a constant that the file does not state."""
    named: NamedResult | None = None

    @property
    def columns(self) -> list[Column]:
        return [self.result, *self.inputs.values()]


class Unjudged(NamedTuple):
    """A column that holds results, or may."""

    column: Column
    why: Text
    is_obstacle: bool
    """It should have been judged. Otherwise it is outside the standard, or was left out by choice."""
    has_advice: bool = False
    """`why` says what to do."""


@dataclass
class Wired:
    section: Section
    links: list[Link] = field(default_factory=list)
    unjudged: list[Unjudged] = field(default_factory=list)

    @property
    def used(self) -> set[Column]:
        return {column for link in self.links for column in link.columns}

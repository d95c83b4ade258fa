"""What a kind of calculator reports when it looks inside a file, and how it is told to wire what it found.

A kind reports what the file states, and matches nothing: `conformance.discovery` finds the operations.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any, Literal, NamedTuple

from conformance.adapters.base import DEFAULT_TIMEOUT
from conformance.text import Text

SlotType = Literal["number", "integer", "boolean", "text", "enum"]


class Choice(NamedTuple):
    """One value of a switch."""

    name: str
    """What it is called: an enum's member, a macro, an item of a list."""
    value: str
    """As a manifest gives it to this kind."""


@dataclass(frozen=True, kw_only=True)
class Slot:
    """A place for one value: a parameter, field, global, returned value, cell or column."""

    key: str
    """The kind's own address, unique among a candidate's inputs, and among its outputs."""
    name: str = ""
    """The identifier, label or heading, as it stands. Empty where the file gives none."""
    holder: str = ""
    """The name of a field's object, where that tells it from others: the `meter` of `meter.t`."""
    type: SlotType = "number"
    unit: str = ""
    """Only if stated apart from the name, as in the next cell."""
    about: str = ""
    """Its comment or documentation."""
    choices: tuple[Choice, ...] = ()
    """An enum's members, or the values that the code compares it with."""
    default: str | None = None
    """What it holds if it is not set: a default argument, a field's first value, a cell's content."""
    optional: bool = False
    """It may be left alone, as a field, a global, a cell or a defaulted parameter may."""


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """From numbers to numbers: a call with its constructor and fields, or a formula with the cells that feed it."""

    key: str
    """Unique in the file, and fit to show: a signature, or a cell."""
    name: str
    """The function's own name, or the result's label."""
    context: str = ""
    """Its class, namespace or worksheet."""
    about: str = ""
    context_about: str = ""
    """The documentation of its class."""
    inputs: tuple[Slot, ...]
    """In the order of the call."""
    outputs: tuple[Slot, ...]
    """A plain returned value has no name. A status is no output."""
    is_getter: bool = False
    """It takes no arguments of its own, and only reads an object."""
    is_internal: bool = False
    """It can be reached, but the file does not offer it: a module's function that is not exported."""
    is_inferred: bool = False
    """The way to call it is itself a guess, as a Goal Seek that the file does not declare is."""
    detail: Any = field(default=None, compare=False)
    """Whatever the kind needs to write its entry."""


class LeftOut(NamedTuple):
    what: str
    why: Text


@dataclass(frozen=True, kw_only=True)
class Connection:
    """A candidate wired as an operation. An input slot that is in none of the mappings is left alone."""

    candidate: Candidate
    op: str
    result: str
    """The key of an output."""
    inputs: Mapping[str, str]
    """By slot's key: the operation's input that goes there."""
    constants: Mapping[str, str] = field(default_factory=dict)
    """By slot's key: the name of one of the manifest's `constants`."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By input, or "result". `conformance.discovery` writes these, not the kind."""


@dataclass(frozen=True, kw_only=True)
class Findings:
    """All that a kind found in one file."""

    head: Mapping[str, Any]
    """The manifest's own keys as plain data, such as `file`. Paths come from `Looking.relative`."""
    candidates: Sequence[Candidate]
    entry: Callable[[Connection], str | Mapping[str, Any]]
    """What stands under `operations: OP:` for a connection, as plain data."""
    left_out: Sequence[LeftOut] = ()
    """What is no function of numbers, or cannot be called."""
    name: str = ""
    version: str = ""
    about: str = ""
    """The file's own description, which may name a standard."""
    notes: Sequence[Text] = ()
    """What the user should know or decide."""
    may_call: bool = True
    """Whether trial calls can be made: not to a log."""
    signatures: Callable[[Candidate], Iterable[Sequence[Candidate]]] | None = None
    """For a candidate whose inputs are unknown: what it may be. A group is tried only if those before it fail."""
    settled: Sequence[Connection] | None = None
    """From a kind that does its own matching, as logs do. These are written as they are."""


def _say_nothing(_: Text) -> None:
    pass


def _refuse(_: Text | str) -> bool:
    return False


@dataclass(frozen=True, kw_only=True)
class Looking:
    """How to look. A kind's `discover(path, looking)` returns `Findings`, or None for a file of another kind."""

    folder: Path = Path()
    """Where the manifest will lie. It may not exist yet."""
    announce: Callable[[Text], None] = _say_nothing
    """Call it before any of the file's code runs, as it does when a script is imported."""
    macro_consent: Callable[[Text | str], bool] = _refuse
    header: Path | None = None
    """A library's header, if the user named one."""
    python: str | None = None
    worksheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """For a log: the user's own choice of columns."""
    standards: tuple[str, ...] = ()
    """The ids or families to test against, if the user chose. They beat what the file names."""
    ops: tuple[str, ...] = ()
    """Only these operations."""
    only: tuple[str, ...] = ()
    """Only the candidates that have one of these names or keys."""
    timeout: float = DEFAULT_TIMEOUT
    cancel: Event = field(default_factory=Event)
    """Once it is set, trial calls end with KeyboardInterrupt."""

    def relative(self, path: Path) -> str:
        """A path as the manifest gives it."""
        try:
            return Path(os.path.relpath(path.parent.resolve() / path.name, self.folder.resolve())).as_posix()
        except ValueError:
            # Another drive.
            return path.absolute().as_posix()

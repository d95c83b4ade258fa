"""A call as a tree. The workers of the scripted kinds get it as JSON, with each class's name under "kind"."""

from typing import Literal

from msgspec import Struct

Mode = Literal["", "out", "ref"]


class Step(Struct, frozen=True, tag_field="kind", tag=str.lower):
    pass


class Plain(Step, frozen=True):
    """A number, a text, a truth value or null."""

    value: bool | int | float | str | None


class Name(Step, frozen=True):
    """Any name as it is parsed; once the call is bound, a name in the user's code."""

    name: str


class Input(Step, frozen=True):
    name: str
    whole: bool = False


class Local(Step, frozen=True):
    name: str


class Member(Step, frozen=True):
    owner: Step
    name: str


class Index(Step, frozen=True):
    owner: Step
    key: Step


class Argument(Struct, frozen=True):
    value: Step
    name: str = ""
    mode: Mode = ""
    into: str = ""
    """The variable that an `out` or `ref` argument leaves."""


class Call(Step, frozen=True):
    callee: Step
    arguments: tuple[Argument, ...]
    new: bool = False


class Items(Step, frozen=True):
    items: tuple[Step, ...]


class Record(Step, frozen=True):
    fields: tuple[tuple[str, Step], ...]


class Cast(Step, frozen=True):
    type: str
    value: Step


class Assign(Step, frozen=True):
    target: Step
    value: Step


class Check(Step, frozen=True):
    """The case fails unless the two are equal."""

    actual: Step
    expected: Step
    text: str


def path_of(first: str, *rest: str) -> Step:
    path: Step = Name(first)
    for name in rest:
        path = Member(path, name)
    return path


def dotted(step: Step) -> list[str] | None:
    """The parts of a plain path such as `Oil.Density.To15`."""
    if isinstance(step, Name):
        return [step.name]
    if isinstance(step, Member) and (owner := dotted(step.owner)):
        return [*owner, step.name]
    return None

"""Round trips and identities between a standard's operations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from conformance.standards.columns import Columns, Floats
from conformance.text import Text

# Over the whole range, no conversion moves its result by more than this for a change of 1 in its input density.
STEEPEST = 1.25


@dataclass(frozen=True)
class Leg:
    op: str
    inputs: Callable[[Columns, list[Floats]], Columns]
    """From the first leg's inputs and the answers so far."""


@dataclass(frozen=True)
class Relation:
    name: str
    kind: Literal["round-trip", "consistency"]
    statement: Text
    legs: tuple[Leg, ...]
    gap: Callable[[Columns, list[Floats]], Floats]
    """Zero for exact answers, in the unit of the last leg's result."""
    limit: Callable[[Columns, list[Floats]], Floats]
    """The largest gap that errors of these sizes in the legs can make."""
    start: Callable[[Columns], Columns] = dict
    """Adjusts the first leg's inputs."""

    @property
    def ops(self) -> list[str]:
        return list(dict.fromkeys(leg.op for leg in self.legs))


def same_case(op: str) -> Leg:
    return Leg(op, lambda case, _: case)

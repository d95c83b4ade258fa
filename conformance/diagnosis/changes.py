"""A way in which a calculator can differ from the standard."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from conformance.data.results import Cause
from conformance.diagnosis.variant import STANDARD, Variant
from conformance.text import Text

LISTED = 7.0
"""Bits that it takes to pick one change from the lists. Simpler explanations cost fewer bits."""


@dataclass(frozen=True, eq=False)
class Change:
    variant: Variant
    """It applies to the operations that read its first setting."""
    cause: Cause
    words: Text | Callable[[], Text]
    """Most changes are only tried, so they may put off being put into words."""
    bits: float = LISTED
    stepwise: bool = False
    """Its result jumps, so a calculator that has it may still differ beside a jump."""
    erratum: str | None = None
    """The misprint that prescribes it, in the document that has the misprint."""
    is_free: bool = False
    """Its number comes from the answers, and not from a list."""
    is_odd: bool = False
    """That number is no slip of the right one and no known constant, so it is never given as a cause."""

    @cached_property
    def what(self) -> Text:
        """Completes "a calculation in which …". `(#beta)` stands for the formula for β15."""
        return self.words if isinstance(self.words, Text) else self.words()


@dataclass(frozen=True)
class Hypothesis:
    changes: tuple[Change, ...] = ()
    habits: Variant = STANDARD
    """Choices that conform, such as the stop rule of 0.01 kg/m³."""

    @cached_property
    def variant(self) -> Variant:
        return Variant.of(self.habits, *(change.variant for change in self.changes))

    @property
    def bits(self) -> float:
        return sum(change.bits for change in self.changes)

    @property
    def is_odd(self) -> bool:
        return any(change.is_odd for change in self.changes)

    def plus(self, *changes: Change) -> "Hypothesis":
        return Hypothesis((*self.changes, *changes), self.habits)


@dataclass(frozen=True)
class Finding:
    cause: Cause
    text: Text
    """A sentence without its full stop."""
    key: object = None
    """Equal for operations that share this cause."""

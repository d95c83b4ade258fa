"""A variant of the standards' calculation: the settings in which it differs from them, each with a type of its own.

A setting is an object, and no attribute of the variant, since the search has to list, compare and fit settings.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from conformance.standards import Floats

T = TypeVar("T")
Form = TypeVar("Form", bound=Enum)
Value = Any
"""A number, a row of cases, or variants by cases."""


@dataclass(frozen=True, eq=False)
class Setting(Generic[T]):
    standard: T
    """Its value in the standards' own calculation."""

    def to(self, value: T) -> "Variant":
        return Variant({self: value})


Number = Setting[float | Floats]
Key = Setting[Any] | type[Enum]
"""A setting, or the enumeration of the forms that one step can take."""


class Getter(Protocol):
    def __call__(self, setting: Setting[T], /) -> T: ...


class FormGetter(Protocol):
    def __call__(self, step: type[Form], /) -> Form | None: ...


class _WithStandard(dict[Key, Any]):
    def __missing__(self, setting: Setting[Any]) -> Any:
        self[setting] = setting.standard
        return setting.standard


@dataclass(frozen=True, eq=False)
class Variant:
    _values: dict[Key, Any] = field(default_factory=dict)

    @staticmethod
    def of(*parts: "Variant | Enum") -> "Variant":
        """Later parts override earlier ones."""
        values: dict[Key, Any] = {}
        for part in parts:
            values |= part._values if isinstance(part, Variant) else {type(part): part}
        return Variant(values)

    def __or__(self, other: "Variant") -> "Variant":
        return Variant(self._values | other._values)

    def __getitem__(self, setting: Setting[T]) -> T:
        value: T = self._values.get(setting, setting.standard)
        return value

    def form(self, step: type[Form]) -> Form | None:
        """None is the standards' own."""
        return self._values.get(step)

    def readers(self) -> tuple[Getter, FormGetter]:
        """Its item and `form`, several times faster."""
        values: Any = _WithStandard(self._values)
        return values.__getitem__, values.get

    @property
    def changed(self) -> tuple[Key, ...]:
        """In the order in which they were given."""
        return tuple(self._values)

    def changes_any(self, keys: Sequence[Key]) -> bool:
        return not self._values.keys().isdisjoint(keys)

    def recording(self, read: set[Key]) -> "Variant":
        """The same, but it notes in `read` what is asked of it."""
        return _Recording(self._values, read=read)

    def with_each(self, variants: Sequence["Variant"]) -> "Variant":
        """All of them at once, each number as a column with a row for each. They may change only numbers."""
        columns: dict[Any, Floats] = {}
        for row, variant in enumerate(variants):
            for number, value in variant._values.items():
                if number not in columns:
                    assert isinstance(number, Setting)
                    columns[number] = np.full((len(variants), 1), self[number], dtype=np.float64)
                columns[number][row, 0] = value
        return Variant(self._values | columns)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Recording(Variant):
    read: set[Key]

    def readers(self) -> tuple[Getter, FormGetter]:
        return self.__getitem__, self.form

    def __getitem__(self, setting: Setting[T]) -> T:
        self.read.add(setting)
        return super().__getitem__(setting)

    def form(self, step: type[Form]) -> Form | None:
        self.read.add(step)
        return super().form(step)


STANDARD = Variant()

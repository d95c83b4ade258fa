"""What both engines do, and the check of either against the values saved in the file."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from conformance.adapters.labels import read_label
from conformance.adapters.workbook.book import Book, ErrorValue, Place, UntestableError, Value
from conformance.text import Text, number

AGREEMENT = 1e-9

Typed = Mapping[Place, float | str]

_WITH_UNIT = re.compile(r"(?:[^=]{1,40}=)?\s*(\d+(?:[.,]\d+)?)\s*([^\d\s.,].{0,15})")

_NOT_REPRODUCED = Text(
    "{cell} recalculates to {computed} in {engine}, but the file holds {saved} (if the saved values are out of date, "
    "recalculate and save the workbook)",
    "значение ячейки {cell} после пересчёта в {engine}: {computed}, а в файле: {saved} (если сохранённые значения "
    "устарели, пересчитайте и сохраните книгу)",
)


class StaleError(UntestableError):
    """The file's values are not what its formulas give."""


class Doubt(NamedTuple):
    """In place of an answer that may be the engine's and not the workbook's."""

    why: Text

    def about(self, typed: Typed) -> Text:
        cells = [Text.verbatim(f"{place} = ") + shown(value) for place, value in typed.items()]
        case = Text(", ", "; ").join(cells) if cells else Text("the saved inputs", "сохранённых входных значениях")
        return Text("with {case}, {doubt}", "при {case} {doubt}").format(case=case, doubt=self.why)


class Limits(NamedTuple):
    seconds: float | None = None
    """For a case that runs macros."""
    cancelled: Callable[[], bool] = lambda: False


class Engine(ABC):
    """Recalculates one result."""

    name: str
    """With its version."""
    result: Place

    @abstractmethod
    def answers(
        self, cells: Sequence[Place], cases: Iterable[Sequence[float | str]], limits: Limits
    ) -> Iterator[Value | Doubt]:
        """The result after each case is typed into the cells."""

    @abstractmethod
    def recalculated(self, places: Sequence[Place]) -> list[Value]:
        """With the saved inputs."""

    @abstractmethod
    def read(self, typed: Typed, place: Place) -> Value | Doubt:
        """Any cell, after typing that leaves no trace."""


def check_saved_values(book: Book, engine: Engine, places: Sequence[Place], slack: float | None) -> None:
    """Each formula must give the value saved with it. An iterated result may differ by `slack`."""
    for place, computed in zip(places, engine.recalculated(places), strict=True):
        allowed = 0.0
        if slack is not None:
            # Each program stops an iteration at a step of its own.
            allowed = slack if place == engine.result else max(10 * book.largest_change, slack)
        require_saved(book, engine, place, computed, allowed)


def require_saved(book: Book, engine: Engine, place: Place, computed: Value, allowed: float) -> None:
    saved = book.cell(place).saved
    if not agree(saved, computed, allowed):
        fields = {"cell": place, "engine": engine.name, "computed": shown(computed), "saved": shown(saved)}
        raise StaleError(book.path, _NOT_REPRODUCED.format(**fields))


def agree(one: Value, other: Value, allowed: float = 0.0) -> bool:
    if isinstance(one, float | bool) and isinstance(other, float | bool):
        return math.isclose(one, other, rel_tol=AGREEMENT, abs_tol=max(allowed, 1e-11))
    if isinstance(one, ErrorValue) and isinstance(other, ErrorValue):
        # Programs name the same error differently.
        return True
    return one == other or (one is None and other == "")


def as_float(value: Value | Doubt) -> float | None:
    """A number, also one that TEXT has made, or that is joined to its unit.

    >>> as_float("ρ15 = 857,997 кг/м³"), as_float("ниже 600 кг/м³"), as_float("857.9 (вне диапазона)")
    (857.997, None, None)
    """
    if isinstance(value, str) and (found := _WITH_UNIT.fullmatch(value)):
        unit = read_label(found[2])
        return float(found[1].replace(",", ".")) if unit.unit and not (unit.rest or unit.marks) else None
    try:
        return float(value) if isinstance(value, float | str) else None
    except ValueError:
        return None


def shown(value: Value) -> Text:
    if isinstance(value, ErrorValue):
        return Text.verbatim(value.code) if value.code else Text("an error", "ошибка")
    if isinstance(value, float):
        return Text(number(value), number(value, "ru"))
    return Text("nothing", "пусто") if value is None else Text('"{words}"', "«{words}»").format(words=str(value)[:60])

"""A form's values as they were typed, read field by field. What is wrong is kept for showing beside its field."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from flask import request

from conformance.errors import WrongValueError
from conformance.files.numbers import parse_number
from conformance.text import Text
from conformance.ui.store import Typed

T = TypeVar("T")

LONGEST_FIELD = 4000
_NEEDED = Text("Fill in this field.", "Заполните это поле.")
_CHOOSE = Text("Choose one.", "Сделайте выбор.")
_NO_NUMBER = Text("Type a number, such as 0.1.", "Введите число, например 0,1.")
_NOT_POSITIVE = Text("Type a number above zero.", "Введите число больше нуля.")
_NOT_WHOLE = Text("Type a whole number from {low} to {high}.", "Введите целое число от {low} до {high}.")
_TOO_LONG = Text("Keep to {n:,} characters.", "Допускается не более {n:,} знаков.").format(n=LONGEST_FIELD)


class Form:
    def __init__(self, typed: Mapping[str, Iterable[str] | str] | None = None) -> None:
        self.typed: Typed = {
            name: [value] if isinstance(value, str) else list(value) for name, value in (typed or {}).items()
        }
        self.errors: dict[str, Text] = {}

    @staticmethod
    def sent() -> "Form":
        return Form((request.form if request.method == "POST" else request.args).to_dict(flat=False))

    def __getitem__(self, name: str) -> str:
        return next(iter(self.all(name)), "")

    def all(self, name: str) -> list[str]:
        return self.typed.get(name, [])

    def refuse(self, name: str, why: Text) -> None:
        self.errors.setdefault(name, why)

    def text(self, name: str, *, needed: bool = False) -> str:
        typed = self[name].replace("\r\n", "\n").strip()
        if needed and not typed:
            self.refuse(name, _NEEDED)
        if len(typed) > LONGEST_FIELD:
            self.refuse(name, _TOO_LONG)
        return typed[:LONGEST_FIELD]

    def number(self, name: str, *, needed: bool = False, positive: bool = False) -> float | None:
        if not (typed := self.text(name, needed=needed)):
            return None
        try:
            value = parse_number(typed)
        except WrongValueError:
            self.refuse(name, _NO_NUMBER)
            return None
        if positive and value <= 0:
            self.refuse(name, _NOT_POSITIVE)
            return None
        return value

    def whole(self, name: str, low: int, high: int, *, needed: bool = False) -> int | None:
        if not (typed := self.text(name, needed=needed)):
            return None
        if typed.isascii() and typed.isdecimal() and len(typed) < 20 and low <= int(typed) <= high:
            return int(typed)
        self.refuse(name, _NOT_WHOLE.format(low=low, high=high))
        return None

    def choice(self, name: str, choices: Iterable[T], *, needed: bool = True) -> T | None:
        found = next((choice for choice in choices if str(choice) == self[name]), None)
        if found is None and (needed or self[name]):
            self.refuse(name, _CHOOSE)
        return found

    def span(self, name: str) -> tuple[float, float] | None:
        """From the fields NAME.low and NAME.high: both, or neither."""
        ends = (f"{name}.low", f"{name}.high")
        low, high = (self.number(end, needed=any(map(self.text, ends))) for end in ends)
        if low is None or high is None:
            return None
        if low > high:
            self.refuse(ends[1], Text("This end is below the other.", "Верхняя граница меньше нижней."))
        return low, high

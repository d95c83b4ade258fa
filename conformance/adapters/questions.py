"""What a file cannot tell and the user must: typed, so that a terminal can ask it and a page can show it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from msgspec import Struct

from conformance.errors import OilcertError
from conformance.text import Text

STANDARD = "standard"

_SUGGESTED = Text(" (the likeliest)", " (наиболее вероятно)")


class Option(Struct, frozen=True):
    value: str
    """The answer, as the flag takes it."""
    label: Text


class Question(Struct, frozen=True):
    key: str
    """STANDARD for `--standard`, or else the NAME of `--column NAME=ANSWER`."""
    text: Text
    options: tuple[Option, ...]
    suggested: str | None = None
    """The value of the likeliest option, to offer first. It is never taken unasked."""

    def flag(self, answer: str) -> str:
        if self.key == STANDARD:
            return f"--standard {answer}"
        pair = f"{self.key}={answer}"
        return f"--column {pair}" if re.fullmatch(r"[\w=:.-]+", pair) else f'--column "{pair}"'

    def described(self, option: Option) -> Text:
        return option.label + _SUGGESTED if option.value == self.suggested else option.label


class Answers(NamedTuple):
    """To add to the options of the same names before the next try, which may bring further questions."""

    standards: tuple[str, ...]
    columns: dict[str, str]

    @staticmethod
    def of(by_key: Mapping[str, str]) -> "Answers":
        standards = (by_key[STANDARD],) if STANDARD in by_key else ()
        return Answers(standards, {key: answer for key, answer in by_key.items() if key != STANDARD})


class OpenQuestionsError(OilcertError):
    """Raised before anything is judged or written. Its message gives the flag for each possible answer."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions = list(questions)
        lines = []
        for question in self.questions:
            lines.append(question.text)
            lines += [
                Text.verbatim(f"  {question.flag(option.value)}   ") + question.described(option)
                for option in question.options
            ]
        super().__init__(Text.verbatim("\n").join(lines))

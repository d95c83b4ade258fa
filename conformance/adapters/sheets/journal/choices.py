"""The user's answers, and the questions that are still open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from conformance.adapters.labels import read_label
from conformance.adapters.questions import Option, Question
from conformance.adapters.sheets.journal.columns import Column, Section
from conformance.adapters.sheets.journal.request import Request
from conformance.errors import OilcertError, suggest
from conformance.files.numbers import parse_number
from conformance.text import Text

_AT = Text.verbatim("{place}: {question}")
_NO_SUCH_ANSWER = Text(
    '--column {key} cannot be "{answer}". {advice}', "В --column {key} нельзя указать «{answer}». {advice}"
)
_RIVALS = Text(
    'the columns {rivals} both answer to "{heading}". Name one by its letter, or by its upper and lower headings.',
    "под название «{heading}» подходят столбцы {rivals}. Укажите нужный по букве или по верхнему и нижнему заголовкам.",
)


class Choices:
    def __init__(self, request: Request, sections: Sequence[Section]) -> None:
        self.request, self._sections = request, sections
        self.questions: dict[str, Question] = {}

    def answer(self, section: Section, key: str) -> str | None:
        answers = self.request.answers
        return answers.get(f"{section.key}!{key}".casefold(), answers.get(key))

    def columns(self, section: Section, name: str, *, only_here: bool = False) -> list[Column]:
        """A name holds for every table: where it is missing, its meaning does. A letter means its first heading."""
        if column := section.lettered(name):
            firsts = (item.lettered(name) for item in self._sections if item.is_understood)
            first = next((item for item in firsts if item and item.sample), column)
            if only_here or first.parts == column.parts:
                return [column]
            return section.headed(first.heading) or section.alike(first.label)
        if found := section.headed(name):
            return found
        elsewhere = next((column for item in self._sections for column in item.headed(name)), None)
        return section.alike(elsewhere.label) if elsewhere else []

    def answered(self, section: Section, key: str) -> list[Column] | float:
        """The columns that the answer names, or the constant that it gives."""
        answer = self.answer(section, key)
        if answer is None:
            return []
        only_here = f"{section.key}!{key}".casefold() in self.request.answers
        found = self.columns(section, answer, only_here=only_here)
        constant = number_in(answer)
        return found if constant is None or any(column.heading == answer for column in found) else constant

    def column(
        self, section: Section, key: str, question: Text, rivals: Sequence[Column], likeliest: Column | None = None,
        other: Option | None = None,
    ) -> Column:  # fmt: skip
        """Ask, and go on with any of them to find the further questions."""
        if not self.request.can_ask:
            raise self.rivalry(section, key, rivals)
        options = [Option(section.letter_of(column), column.title) for column in rivals]
        suggested = section.letter_of(likeliest) if likeliest else None
        self._ask(section, Question(key, question, (*options, *filter(None, [other])), suggested))
        return likeliest or rivals[0]

    def setting(self, section: Section, key: str, question: Text, options: Mapping[str, Text]) -> str:
        answer = self.answer(section, key)
        if answer is None:
            self._ask(section, Question(key, question, tuple(Option(*option) for option in options.items())))
            return next(iter(options))
        found = [value for value in options if value.casefold() == answer.strip().casefold()]
        if not found:
            raise OilcertError(_NO_SUCH_ANSWER.format(key=key, answer=answer, advice=suggest(answer, options)))
        return found[0]

    @staticmethod
    def rivalry(section: Section, name: str, rivals: Sequence[Column]) -> OilcertError:
        listed = Text(" and ", " и ").join(column.title for column in rivals)
        return section.grid.error(section.row, _RIVALS.format(rivals=listed, heading=name))

    def _ask(self, section: Section, question: Question) -> None:
        """Tables that are alike share a question. Another one gets its own, as does one that the answer misses."""
        key = question.key
        shared = self.questions.get(key)
        is_missed = key in self.request.answers and len(self._sections) > 1
        if is_missed or (shared and shared.options != question.options):
            key = f"{section.key}!{key}"
        text = _AT.format(place=section.grid.place, question=question.text)
        self.questions.setdefault(key, Question(key, text, question.options, question.suggested))


def number_in(answer: str) -> float | None:
    try:
        return parse_number(answer)
    except ValueError:
        return None


def relabel(column: Column, name: str) -> None:
    """The user says that it is this input, whatever its heading says."""
    if name not in column.label.inputs:
        said, own = read_label(name), column.label
        unit = own.unit if own.quantity in (None, said.quantity) else ""
        column.label = replace(said, unit=unit, absolute=own.absolute, place=own.place, rest=own.rest)

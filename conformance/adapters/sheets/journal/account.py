"""What a report says about a log: how its columns were read, and all that was not."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from msgspec.structs import replace

from conformance.adapters.sheets.journal.request import Link, Wired
from conformance.adapters.sheets.notes import place_of
from conformance.data.description import Description, Note
from conformance.text import Text

_LISTED = 30
_COMMA = Text.verbatim(", ")

_PLACED = Text.verbatim("{place}: {words}")
_WORKSHEETS = Text("Worksheets {names}", "Листы {names}")
_QUOTED = Text('"{name}"', "«{name}»")
_JUDGED = Text(
    "the column {result} is judged as {op}, with {inputs}.", "столбец {result} оценивается как {op}; {inputs}."
)
_FROM_COLUMN = Text("{name} from {column}", "{name} — из столбца {column}")
_CONSTANT = Text.verbatim("{name} = {value:.6g} {unit}")
_UNREAD = Text("these columns of numbers were not read: {columns}.", "не использованы числовые столбцы: {columns}.")
NO_NUMBERS = Text("these columns hold no number: {columns}.", "нет ни одного числа в столбцах: {columns}.")
_UNJUDGED = Text("the column {column} was not judged: {why}.", "столбец {column} не оценён: {why}.")
_WAY_OUT = Text(
    " Say what it is with --column NAME={letter}, or leave it out with --column ignore={letter}.",
    " Укажите его назначение параметром --column ИМЯ={letter} или исключите его: --column ignore={letter}.",
)
_AND_MORE = Text("and {n:,} more", "и ещё {n:,}")
NO_TABLE = Text("not read, as it has no table of results.", "не прочитан: таблицы результатов на нём нет.")
NOT_CHOSEN = Text("not read, as another worksheet was chosen.", "не прочитан: выбран другой лист.")
HIDDEN = Text(
    "it is hidden, and its results were not judged. Name it to have them judged.",
    "лист скрыт, и его результаты не оценены. Чтобы оценить их, укажите его по имени.",
)
UNREAD_RESULTS = Text(
    "it may hold results, and could not be read. Give it the same headings, or choose the worksheets to read.",
    "на нём могут быть результаты, но прочитать его не удалось. Приведите заголовки к общему виду или выберите лист.",
)
UNREAD_ROWS = Text(
    "the numbers from row {row} may be results, and stand under no heading that is understood.",
    "числа начиная со строки {row} могут быть результатами, но их заголовки не распознаны.",
)


class Account:
    """What is said of several worksheets is said once."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._said: dict[tuple[str, str, Text], list[str]] = defaultdict(list)
        self.notes: list[Text] = []
        self.obstacles: list[Note] = []

    def note(self, worksheet: str, words: Text) -> None:
        self._said["note", "", words].append(worksheet)

    def reserve(self, code: str, worksheet: str, words: Text) -> None:
        self._said["reservation", code, words].append(worksheet)

    def obstruct(self, code: str, worksheet: str, words: Text) -> None:
        self._said["obstacle", code, words].append(worksheet)

    def columns(self, wired: Wired, *, takes_flags: bool) -> None:
        section, worksheet = wired.section, wired.section.grid.worksheet
        for link in wired.links:
            self.note(worksheet, how_read(link))
            for words in link.assumed.values():
                self.reserve("log-assumption", worksheet, Text(*(_lower(line) for line in (words.en, words.ru))))
        for column, why, is_obstacle, has_advice in wired.unjudged:
            words = _UNJUDGED.format(column=column.title, why=why)
            if is_obstacle and takes_flags and not has_advice:
                words += _WAY_OUT.format(letter=section.letter_of(column))
            (self.obstruct if is_obstacle else self.reserve)("column-not-judged", worksheet, words)
        accounted = wired.used | {item.column for item in wired.unjudged}
        for text, columns in ((_UNREAD, section.columns), (NO_NUMBERS, section.blank)):
            if titles := [column.title for column in columns if column not in accounted]:
                self.note(worksheet, text.format(columns=listed(titles)))

    def said(self, kind: str) -> list[Note]:
        return [
            Note(code, _PLACED.format(place=self._place(list(dict.fromkeys(worksheets))), words=words))
            for (own, code, words), worksheets in self._said.items()
            if own == kind
        ]

    def added_to(self, description: Description) -> Description:
        return replace(
            description,
            notes=[*self.notes, *description.notes, *(note.text for note in self.said("note"))],
            reservations=[*description.reservations, *self.said("reservation")],
            obstacles=[*description.obstacles, *self.said("obstacle"), *self.obstacles],
        )

    def _place(self, worksheets: list[str]) -> Text:
        if len(worksheets) == 1:
            return place_of(self._path, worksheets[0])
        return _WORKSHEETS.format(names=listed(_QUOTED.format(name=name) for name in worksheets))


def how_read(link: Link) -> Text:
    inputs = (
        _FROM_COLUMN.format(name=item.name, column=link.inputs[item.name].title)
        if item.name in link.inputs
        else _CONSTANT.format(name=item.name, value=link.constants[item.name], unit=item.unit)
        for item in link.operation.inputs
    )
    return _JUDGED.format(result=link.result.title, op=link.operation.name, inputs=_COMMA.join(inputs))


def listed(items: Iterable[Text]) -> Text:
    every = list(items)
    more = [_AND_MORE.format(n=len(every) - _LISTED)] if len(every) > _LISTED else []
    return _COMMA.join([*every[:_LISTED], *more])


def _lower(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]

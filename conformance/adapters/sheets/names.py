"""The headings that need no mapping, and the standards and operations as a table spells them."""

import re

from conformance.errors import WrongValueError, suggest
from conformance.files.table_header import as_displayed, normalized
from conformance.files.wording import quoted
from conformance.standards import NUMBERED, OPERATIONS, STANDARDS
from conformance.text import Text

ID, STANDARD, OP, VALUE = "id", "standard", "op", "value"
INPUTS = tuple(dict.fromkeys(name for operation in NUMBERED for name in operation.input_names))

_OPS = tuple(dict.fromkeys(operation.name for operation in OPERATIONS))

_NO_STANDARD = Text("{cell} is no standard. {advice}", "{cell} — не обозначение стандарта. {advice}")
_NO_OPERATION = Text("{cell} is no operation. {advice}", "{cell} — не имя операции. {advice}")


def _letters(words: object) -> str:
    return re.sub(r"[\W_]", "", normalized(words))


def standard_named(cell: object) -> str:
    """The id of a standard given by its id, title or number; else WrongValueError."""
    typed = _letters(f"{cell:.3f}" if isinstance(cell, float) and not cell.is_integer() else cell)
    for standard in STANDARDS.values():
        titles = (standard.title.en, standard.title.ru)
        undated = [re.sub(r"[-:]\d{4}$", "", title) for title in titles]
        spellings = (standard.id, standard.id.partition("-")[2], *titles, *undated)
        if typed in {_letters(form) for words in spellings for form in (words, re.sub(" [RР] ", " ", words))}:
            return standard.id
    raise WrongValueError(_NO_STANDARD.format(cell=_quoted(cell), advice=suggest(as_displayed(cell), STANDARDS)))


def op_named(cell: object) -> str:
    """The name of an operation in any letter case; else WrongValueError."""
    name = re.sub("[ -]", "_", normalized(cell))
    if name not in _OPS:
        raise WrongValueError(_NO_OPERATION.format(cell=_quoted(cell), advice=suggest(name, _OPS)))
    return name


def _quoted(cell: object) -> Text:
    return quoted(as_displayed(cell)[:60]) if as_displayed(cell) else Text("an empty cell", "пустая ячейка")

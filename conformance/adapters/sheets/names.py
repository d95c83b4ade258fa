"""The headings that need no mapping, and the standards and operations as a table spells them."""

import re

from conformance.errors import suggest
from conformance.files.table_header import plain, shown
from conformance.standards import OPERATIONS, STANDARDS

ID, STANDARD, OP, VALUE = "id", "standard", "op", "value"
INPUTS = tuple(dict.fromkeys(name for operation in OPERATIONS for name in operation.input_names))

_OPS = tuple(dict.fromkeys(operation.name for operation in OPERATIONS))


def _letters(words: object) -> str:
    return re.sub(r"[\W_]", "", plain(words))


def standard_named(cell: object) -> str:
    """The id of a standard given by its id, title or number; else ValueError.

    >>> standard_named("ГОСТ Р 8.610—2004"), standard_named(8.61), standard_named("ISO 9770")
    ('gost-8.610', 'gost-8.610', 'iso-9770')
    """
    typed = _letters(f"{cell:.3f}" if isinstance(cell, float) and not cell.is_integer() else cell)
    for standard in STANDARDS.values():
        titles = (standard.title.en, standard.title.ru)
        undated = [re.sub(r"[-:]\d{4}$", "", title) for title in titles]
        spellings = (standard.id, standard.id.partition("-")[2], *titles, *undated)
        if typed in {_letters(form) for words in spellings for form in (words, re.sub(" [RР] ", " ", words))}:
            return standard.id
    raise ValueError(f"{_quoted(cell)} is no standard. {suggest(shown(cell), STANDARDS)}")


def op_named(cell: object) -> str:
    """The name of an operation in any letter case; else ValueError."""
    name = re.sub("[ -]", "_", plain(cell))
    if name not in _OPS:
        raise ValueError(f"{_quoted(cell)} is no operation. {suggest(name, _OPS)}")
    return name


def _quoted(cell: object) -> str:
    return f'"{shown(cell)[:60]}"' if shown(cell) else "an empty cell"

"""Every standard that oilcert checks. Plans, help, sheets, templates and docs derive from this list."""

import re
from collections.abc import Iterable

from conformance.errors import OilcertError, suggest
from conformance.standards import gost_8_599, gost_8_602, gost_8_610, iso_9770
from conformance.standards.model import Operation, Standard
from conformance.text import LANGUAGES, Text

_LISTED = (gost_8_602.STANDARD, gost_8_610.STANDARD, gost_8_599.STANDARD, iso_9770.STANDARD)

STANDARDS = {standard.id: standard for standard in _LISTED}
OPERATIONS = tuple(operation for standard in _LISTED for operation in standard.operations)
"""Standard by standard, as they are shown and run."""
NUMBERED = tuple(sorted(OPERATIONS, key=lambda operation: operation.since))
"""Release by release. A sheet's ids refer to these places, so a later operation never moves an earlier one."""

_PREFIXES = {re.split(r"\d", standard.title.in_language(lang))[0] for standard in _LISTED for lang in LANGUAGES}
DESIGNATION = "|".join(sorted(_PREFIXES, reverse=True))
"""A pattern for what stands before the number in a title, such as "GOST R ", which a line must not break."""

_NO_STANDARD = Text('There is no standard "{name}". {hint}', "Стандарта «{name}» нет. {hint}")
_NOT_ITS_OPERATION = Text('{standard} has no operation "{name}". {hint}', "В {standard} нет операции «{name}». {hint}")
_NO_OPERATION = Text('There is no operation "{name}" in {among}. {hint}', "Операции «{name}» нет в {among}. {hint}")


def find_standard(name: str) -> Standard:
    """A wrong name is refused with the nearest right one."""
    if name not in STANDARDS:
        raise OilcertError(_NO_STANDARD.format(name=name, hint=suggest(name, STANDARDS)))
    return STANDARDS[name]


def operations_of(standard: str) -> dict[str, Operation]:
    return {operation.name: operation for operation in find_standard(standard).operations}


def find_operation(standard: str, name: str) -> Operation:
    known = operations_of(standard)
    if name not in known:
        raise OilcertError(_NOT_ITS_OPERATION.format(standard=standard, name=name, hint=suggest(name, known)))
    return known[name]


def select_operations(standards: Iterable[str] = (), names: Iterable[str] = ()) -> list[Operation]:
    """The operations that `--standard` and `--op` name, in catalogue order; an empty selector means all."""
    wanted = {standard: operations_of(standard) for standard in standards}
    pool = [operation for operation in OPERATIONS if not wanted or operation.standard in wanted]
    chosen = list(names)
    known = dict.fromkeys(operation.name for operation in pool)
    for name in chosen:
        if name not in known:
            raise OilcertError(
                _NO_OPERATION.format(name=name, among=", ".join(wanted or STANDARDS), hint=suggest(name, known))
            )
    return [operation for operation in pool if not chosen or operation.name in chosen]

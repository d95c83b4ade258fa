"""Every standard that oilcert checks. Plans, help, sheets, templates and docs derive from this list."""

import re
from collections.abc import Iterable

from conformance.errors import OilcertError, suggest
from conformance.standards import api_11_1, gost_8_599, gost_8_602, gost_8_610, iso_9770, r_50_2_076
from conformance.standards.model import Operation, Standard
from conformance.text import LANGUAGES, Text

_LISTED = (
    gost_8_602.STANDARD,
    gost_8_610.STANDARD,
    gost_8_599.STANDARD,
    iso_9770.STANDARD,
    *r_50_2_076.STANDARDS,
    *api_11_1.STANDARDS,
)

STANDARDS = {standard.id: standard for standard in _LISTED}
CORE = tuple(standard.id for standard in _LISTED if standard.core)
FAMILIES = {
    family: tuple(standard.id for standard in _LISTED if standard.family == family)
    for family in dict.fromkeys(standard.family for standard in _LISTED)
    if family
}
PRODUCT_CLASSES = {**r_50_2_076.CLASSES, **api_11_1.CLASSES}
"""By standard: its groups of densities, with their constants."""
SELECTORS = (*STANDARDS, *FAMILIES)
"""What `--standard` takes."""
OPERATIONS = tuple(operation for standard in _LISTED for operation in standard.operations)
"""Standard by standard, as they are shown and run."""
NUMBERED = tuple(sorted(OPERATIONS, key=lambda operation: operation.since))
"""Release by release. A sheet's ids refer to these places, so a later operation never moves an earlier one."""

_PREFIXES = {re.split(r"\d", standard.title.in_language(lang))[0] for standard in _LISTED for lang in LANGUAGES}
DESIGNATION = "|".join(sorted(_PREFIXES, reverse=True))
"""A pattern for what stands before the number in a title, such as "GOST R ", which a line must not break."""

_NO_STANDARD = Text('There is no standard "{name}". {hint}', "Стандарта «{name}» нет. {hint}")
_WHICH_CLASS = Text(
    '"{name}" has a calculation for each class of product. Name one of: {ids}.',
    "В «{name}» для каждого класса продуктов свой расчёт. Укажите один из них: {ids}.",
)
_NOT_ITS_OPERATION = Text('{standard} has no operation "{name}". {hint}', "В {standard} нет операции «{name}». {hint}")
_NO_OPERATION = Text('There is no operation "{name}" in {among}. {hint}', "Операции «{name}» нет в {among}. {hint}")


def find_standard(name: str) -> Standard:
    """A wrong name is refused with the nearest right one."""
    if name in FAMILIES:
        raise OilcertError(_WHICH_CLASS.format(name=name, ids=", ".join(FAMILIES[name])))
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


def standards_named(selectors: Iterable[str]) -> list[str]:
    """The ids that these ids and families stand for, each once. A wrong name is refused with the nearest right one."""
    found: list[str] = []
    for name in selectors:
        if name not in SELECTORS:
            raise OilcertError(_NO_STANDARD.format(name=name, hint=suggest(name, SELECTORS)))
        found += FAMILIES.get(name, (name,))
    return list(dict.fromkeys(found))


def select_operations(standards: Iterable[str] = (), names: Iterable[str] = ()) -> list[Operation]:
    """The operations that `--standard` and `--op` name, in catalogue order; an empty selector means all."""
    wanted = standards_named(standards)
    pool = [operation for operation in OPERATIONS if not wanted or operation.standard in wanted]
    chosen = list(names)
    known = dict.fromkeys(operation.name for operation in pool)
    for name in chosen:
        if name not in known:
            among = ", ".join(wanted or (*CORE, *FAMILIES))
            raise OilcertError(_NO_OPERATION.format(name=name, among=among, hint=suggest(name, known)))
    return [operation for operation in pool if not chosen or operation.name in chosen]


def default_operations(standards: Iterable[str] = (), names: Iterable[str] = ()) -> list[Operation]:
    """As `select_operations`, where no calculator says what it offers: what is not named stays as in release 1.0.0.

    So without `standards` these are the core documents, unless only another has the operation; and without `names`,
    a core document gives the operations that it had then.
    """
    standards, names = list(standards), list(names)
    found = select_operations(standards, names)
    if not standards:
        in_core = {operation.name for operation in found if operation.standard in CORE}
        found = [item for item in found if item.standard in CORE or (names and item.name not in in_core)]
    return [item for item in found if names or item.standard not in CORE or item.since == (1, 0)]

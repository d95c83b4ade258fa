"""Turn what a Python calculator declares into its description."""

import json
from difflib import get_close_matches
from typing import Any

from msgspec.structs import replace

from conformance.adapters.process.host import INPUTS_BY_OP
from conformance.data.description import Description, read_description
from conformance.errors import CalculatorError, OilcertError, suggest
from conformance.standards import OPERATIONS, STANDARDS, Operation, select_operations
from conformance.text import Text

_MISSPELT = Text(
    'The function "{name}" is no operation and was not tested. If it means "{op}", rename it.',
    "Функция «{name}» не является операцией и не проверялась. Если имелась в виду «{op}», переименуйте её.",
)
_NO_STANDARDS = Text(
    '{source} does not say what it follows. Add STANDARDS = ["{example}"], with any of {names}.',
    'В {source} не указано, по какому стандарту ведётся расчёт. Добавьте STANDARDS = ["{example}"], '
    "выбрав из списка: {names}.",
)
_UNFIT = Text(
    "{source}: {op}({parameters}) cannot take its inputs, which are passed by name. Define it as {op}({inputs}).",
    "{source}: {op}({parameters}) не может принять входные величины, которые передаются по именам. "
    "Объявите функцию как {op}({inputs}).",
)
_NO_FUNCTION = Text(
    "{source} has no function named after an operation. {advice}",
    "В {source} нет ни одной функции с именем операции. {advice}",
)
_NO_OFFER = Text("{source} offers no operation. {advice}", "В {source} не заявлено ни одной операции. {advice}")
_DEFINE = Text("Define any of: {names}.", "Определите любую из функций: {names}.")
_NOT_NAMED = Text(
    'The function "{op}" was not tested. If it is the operation of that name, list every operation in '
    "OPERATIONS = {names}.",
    "Функция «{op}» не проверялась. Если это одноимённая операция, перечислите все операции в OPERATIONS = {names}.",
)
_NOT_AN_OPERATION = Text(
    '{source}: OPERATIONS names "{op}", which is no operation of {standards}. {hint}',
    "{source}: в OPERATIONS названа «{op}», но такой операции нет в {standards}. {hint}",
)
_NAMED_IN_VAIN = Text(
    '{source}: OPERATIONS names "{op}", but there is no such function. Define {op}({inputs}), or take the name out.',
    "{source}: в OPERATIONS названа «{op}», но такой функции нет. Определите {op}({inputs}) или уберите имя из списка.",
)
_NONE_NAMED = Text(
    "{source}: OPERATIONS is empty, so there is nothing to check. List any of: {names}.",
    "{source}: список OPERATIONS пуст, поэтому проверять нечего. Укажите любые из операций: {names}.",
)

_ALIKE = 0.85
OFFERED_BY_NAME_ALONE = frozenset(operation.name for operation in OPERATIONS if operation.since == (1, 0))
"""A calculator older than a later operation may have a helper of that name, so those must stand in `OPERATIONS`."""


def description_from(inventory: dict[str, Any], source: str) -> Description:
    operations = _of_its_standards(inventory["standards"], source)
    known = {operation.name: operation for operation in operations}
    notes: list[Text] = []
    if _is_an_offer(inventory["operations"]):
        offered = _listed(inventory, operations, source)
    else:
        offered, notes = _found_by_name(inventory, list(known), source)
    for op in offered:
        if op in inventory["unfit"]:
            inputs = ", ".join(INPUTS_BY_OP[op])
            raise CalculatorError(_UNFIT.format(source=source, op=op, parameters=inventory["unfit"][op], inputs=inputs))
    resolution = inventory["resolution"]
    if isinstance(resolution, int | float):
        meant = OFFERED_BY_NAME_ALONE.union(offered)
        resolution = {op: resolution for op in known if op in meant and known[op].result == "density"}
    supports: dict[str, list[str]] = {operation.standard: [] for operation in operations}
    for operation in operations:
        if operation.name in offered:
            supports[operation.standard].append(operation.name)
    return replace(read_description(inventory | {"supports": supports, "resolution": resolution}, source), notes=notes)


def _is_an_offer(listed: list[str] | None) -> bool:
    """`OPERATIONS` was a free name in release 1.0.0, so a list with nothing like an operation is none of ours."""
    if listed is None:
        return False
    return not listed or any(get_close_matches(name.casefold(), INPUTS_BY_OP, n=1, cutoff=_ALIKE) for name in listed)


def _of_its_standards(declared: object, source: str) -> list[Operation]:
    standards = [declared] if isinstance(declared, str) else declared
    if not standards or not isinstance(standards, list):
        raise CalculatorError(
            _NO_STANDARDS.format(source=source, example=next(iter(STANDARDS)), names=", ".join(STANDARDS))
        )
    try:
        found = {each.id: each for standard in standards for each in select_operations([str(standard)])}
    except OilcertError as error:
        raise CalculatorError(Text.verbatim(source + ", STANDARDS: ") + error.text) from error
    return list(found.values())


def _found_by_name(inventory: dict[str, Any], known: list[str], source: str) -> tuple[list[str], list[Text]]:
    """The operations of a calculator without `OPERATIONS`, and notes on functions that were perhaps meant as ones."""
    functions = inventory["functions"]
    offered = [op for op in known if op in functions and op in OFFERED_BY_NAME_ALONE]
    unlisted = [op for op in known if op in functions and op not in offered and op not in inventory["unfit"]]
    missing = [op for op in known if op not in functions and op in OFFERED_BY_NAME_ALONE]
    notes = [_NOT_NAMED.format(op=op, names=json.dumps(offered + unlisted)) for op in unlisted] + [
        _MISSPELT.format(name=name, op=op)
        for name in functions
        if name not in INPUTS_BY_OP
        for op in get_close_matches(name.casefold(), missing, n=1, cutoff=_ALIKE)
    ]
    if not offered:
        advice = Text.verbatim(" ").join(notes) if notes else _DEFINE.format(names=", ".join(missing))
        raise CalculatorError((_NO_OFFER if unlisted else _NO_FUNCTION).format(source=source, advice=advice))
    return offered, notes


def _listed(inventory: dict[str, Any], operations: list[Operation], source: str) -> list[str]:
    known = dict.fromkeys(operation.name for operation in operations)
    listed: list[str] = inventory["operations"]
    if not listed:
        raise CalculatorError(_NONE_NAMED.format(source=source, names=", ".join(known)))
    for op in listed:
        if op not in known:
            standards = ", ".join(dict.fromkeys(operation.standard for operation in operations))
            raise CalculatorError(
                _NOT_AN_OPERATION.format(source=source, op=op, standards=standards, hint=suggest(op, known))
            )
        if op not in inventory["functions"]:
            raise CalculatorError(_NAMED_IN_VAIN.format(source=source, op=op, inputs=", ".join(INPUTS_BY_OP[op])))
    return listed

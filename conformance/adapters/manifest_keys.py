"""The names that a manifest may use for standards, operations, inputs and units, in any letter case."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from conformance.adapters.constants import family_of, standards_named
from conformance.errors import suggest
from conformance.files.yaml_tree import Node, fold
from conformance.standards import OPERATIONS, STANDARDS, Input, Operation, operations_of
from conformance.standards.model import Quantity
from conformance.text import Text

RESULT = "result"

T = TypeVar("T")


def known_name(node: Node, typed: str, known: Collection[str], what: Text) -> str:
    """The right spelling of a name in any letter case. `what` is a noun in the nominative: "input of OPERATION"."""
    for name in known:
        if fold(name) == fold(typed):
            return name
    raise node.error(
        Text('"{typed}" is no {what}. {advice}', "«{typed}» — не {what}. {advice}").format(
            typed=typed[:60], what=what, advice=suggest(typed, known)
        )
    )


def known_keys(node: Node, entries: Mapping[str, T], known: Collection[str], what: Text) -> dict[str, T]:
    """The mapping at `node`, with each key checked by `known_name`."""
    checked: dict[str, T] = {}
    for typed, value in entries.items():
        name = known_name(node.at(typed), typed, known, what)
        if name in checked:
            raise node.at(typed).error(
                Text('"{name}" is given twice. Keep one.', "«{name}» указано дважды. Оставьте одно.").format(name=name)
            )
        checked[name] = value
    return checked


def _standards(typed_standards: list[str], node: Node) -> list[str]:
    if not typed_standards:
        raise node.error(
            Text(
                "list the standards that it follows, from: {names}.",
                "перечислите стандарты, по которым ведётся расчёт, из списка: {names}.",
            ).format(names=", ".join(STANDARDS))
        )
    known = dict.fromkeys([*STANDARDS, *map(family_of, STANDARDS)])
    # "standards: a, b" without brackets is one text to YAML.
    named = [
        known_name(node.at(place), part, known, Text("standard", "стандарт"))
        for place, typed in enumerate(typed_standards)
        for part in typed.split(",")
    ]
    return list(dict.fromkeys(standard for name in named for standard in standards_named(name, STANDARDS)))


def declared_operations(
    typed_standards: list[str], entries: Mapping[str, T], node: Node
) -> tuple[dict[str, list[str]], list[tuple[Operation, T, Node]]]:
    """The names by standard, then each operation with its entry. "STANDARD/OP" comes before "FAMILY/OP" and "OP"."""
    standards = _standards(typed_standards, node.at("standards"))
    offered: dict[str, list[Operation]] = {}
    for standard in standards:
        for name, operation in operations_of(standard).items():
            for key in dict.fromkeys((name, f"{family_of(standard)}/{name}", operation.id)):
                offered.setdefault(key, []).append(operation)
    for typed in entries:
        homes = [item.standard for item in OPERATIONS if fold(typed) in (item.name, item.id)]
        if homes and fold(typed) not in offered:
            raise node.at("operations", typed).error(
                Text(
                    '"{typed}" belongs to {standard}. Add that to "standards".',
                    "«{typed}» относится к {standard}. Добавьте его в «standards».",
                ).format(typed=typed, standard=homes[0])
            )
    named = known_keys(
        node.at("operations"),
        entries,
        [key for key in offered if "/" not in key or any("/" in typed for typed in entries)],
        Text("operation of {names}", "операция {names}").format(names=", ".join(standards)),
    )
    declared = {
        operation.id: (operation, named[key], node.at("operations", key))
        for key in sorted(named, key=lambda key: ("/" in key, key.partition("/")[0] in STANDARDS))
        for operation in offered[key]
    }
    supports = {
        standard: [name for name, operation in operations_of(standard).items() if operation.id in declared]
        for standard in standards
    }
    for standard, names in supports.items():
        if not names:
            raise node.at("operations").error(
                Text(
                    "no operation of {standard} is mapped. Add any of: {names}.",
                    "не описана ни одна операция {standard}. Добавьте любую из списка: {names}.",
                ).format(standard=standard, names=", ".join(operations_of(standard)))
            )
    return supports, list(declared.values())


def input_keys(item: Input) -> list[str]:
    """The keys under which an input's unit or range may stand, the narrowest first."""
    general = [] if item.choices else [item.family, _group(item.quantity)]
    return [item.name, *filter(None, general)]


def _group(quantity: Quantity) -> str | None:
    group = quantity.removesuffix("_kpa")
    return group if group in ("density", "temperature", "pressure", "expansion", "compressibility", "volume") else None


def unit_slots(operation: Operation) -> dict[str, tuple[Quantity, list[str]]]:
    """For each input and the result: its quantity, and the keys that may give its unit."""
    slots = {item.name: (item.quantity, input_keys(item)) for item in operation.inputs}
    # The one operation that returns a temperature is about its unit, so "temperature: °F" does not reach it.
    group = _group(operation.result) if operation.result != "temperature" else None
    return slots | {RESULT: (operation.result, [RESULT, *filter(None, [group])])}


def unit_keys(operation: Operation) -> dict[str, list[str]]:
    """For each input and the result: the keys that may give its unit, the narrowest first."""
    return {name: keys for name, (_, keys) in unit_slots(operation).items()}


def checked_units(node: Node, units: Mapping[str, str], operations: Iterable[Operation]) -> dict[str, str]:
    known = dict.fromkeys(key for operation in operations for _, keys in unit_slots(operation).values() for key in keys)
    return known_keys(
        node,
        units,
        known,
        Text("input, result or quantity here", "входная величина, результат или вид величины этих операций"),
    )

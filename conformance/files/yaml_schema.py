"""Read a YAML tree into a msgspec type, with errors that give the line and the nearest right name."""

from functools import cache
from typing import Any, TypeVar

import msgspec
from msgspec import inspect as kinds

from conformance.errors import OilcertError, suggest
from conformance.files.numbers import parse_number
from conformance.files.yaml_tree import Node, fold

T = TypeVar("T")

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_MAPPINGS = (kinds.StructType, kinds.DictType)
_SEQUENCES = (kinds.ListType, kinds.VarTupleType, kinds.TupleType)
_type_info = cache(kinds.type_info)


def convert(node: Node, schema: type[T]) -> T:
    """Structs, dataclasses, dicts, lists, tuples, unions, literals, text, numbers and booleans are supported.

    Unknown keys are refused. A ValueError from a struct's `__post_init__` is reported at that struct's line.
    """
    result: T = _convert(node, _type_info(schema), "the file")  # type: ignore[arg-type]
    return result


def _convert(node: Node, kind: kinds.Type, label: str) -> Any:
    if isinstance(kind, kinds.Metadata):
        return _convert(node, kind.type, label)
    if isinstance(kind, kinds.AnyType):
        return _plain(node)
    if isinstance(kind, kinds.UnionType):
        return _union(node, kind, label)
    if node.value is None:
        if not isinstance(kind, (*_MAPPINGS, kinds.NoneType)):
            raise node.error(f"{label} is empty. Give it a value.")
        if isinstance(kind, kinds.NoneType):
            return None
    if isinstance(kind, kinds.StructType | kinds.DataclassType):
        return _struct(node, kind, label)
    if isinstance(kind, kinds.DictType):
        return {
            _convert(Node(key, child.path, child.line), kind.key_type, label): _convert(
                child, kind.value_type, f'"{key}"'
            )
            for key, child in _entries(node, label).items()
        }
    if isinstance(kind, _SEQUENCES):
        return _sequence(node, kind, label)
    if not isinstance(node.value, str):
        raise node.error(f"{label} must be a single value. Put text that holds braces or a colon in quotes.")
    return _scalar(node, node.value, kind, label)


def _plain(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _plain(child) for key, child in node.value.items()}
    return [_plain(child) for child in node.value] if isinstance(node.value, list) else node.value


def _entries(node: Node, label: str) -> dict[str, Node]:
    if not isinstance(node.value, dict | None):
        raise node.error(f'{label} must hold lines of the form "name: value".')
    return node.value or {}


def _union(node: Node, kind: kinds.UnionType, label: str) -> Any:
    if node.value is None and kind.includes_none:
        return None
    options = [option.type if isinstance(option, kinds.Metadata) else option for option in kind.types]
    options = [option for option in options if not isinstance(option, kinds.NoneType)]

    def fits(option: kinds.Type) -> bool:
        if isinstance(option, (*_MAPPINGS, kinds.DataclassType)):
            return isinstance(node.value, dict)
        return isinstance(node.value, list if isinstance(option, _SEQUENCES) else str)

    *earlier, last = [option for option in options if fits(option)] or options[:1]
    for option in earlier:
        try:
            return _convert(node, option, label)
        except OilcertError:
            continue
    return _convert(node, last, label)


def _struct(node: Node, kind: kinds.StructType | kinds.DataclassType, label: str) -> Any:
    fields = {fold(field.encode_name): field for field in kind.fields}
    values: dict[str, Any] = {}
    seen = set()
    for key, child in _entries(node, label).items():
        field = fields.get(fold(key))
        if field is None:
            raise child.error(f'unknown key "{key}". {suggest(key, (field.encode_name for field in kind.fields))}')
        if field.name in seen:
            raise child.error(f'"{key}" is given twice. Keep one.')
        seen.add(field.name)
        if child.value is not None or field.required:
            values[field.name] = _convert(child, field.type, f'"{key}"')
    for field in kind.fields:
        if field.required and field.name not in values:
            raise node.error(f'{label} lacks "{field.encode_name}". Add it.')
    try:
        return kind.cls(**values)
    except ValueError as error:
        raise node.error(str(error)) from error


def _sequence(node: Node, kind: kinds.ListType | kinds.VarTupleType | kinds.TupleType, label: str) -> Any:
    items = node.value if isinstance(node.value, list) else [node]
    if isinstance(kind, kinds.TupleType):
        if len(items) != len(kind.item_types):
            raise node.error(
                f"{label} must be a list of {len(kind.item_types)} values, not {len(items)}. "
                "Inside [ ] a comma separates values: write decimals with a point."
            )
        return tuple(_convert(item, part, label) for item, part in zip(items, kind.item_types, strict=True))
    if len(items) < (kind.min_length or 0):
        raise node.error(f"{label} must list at least {kind.min_length}.")
    converted = [_convert(item, kind.item_type, label) for item in items]
    return converted if isinstance(kind, kinds.ListType) else tuple(converted)


def _scalar(node: Node, typed: str, kind: kinds.Type, label: str) -> Any:
    if isinstance(kind, kinds.StrType):
        return typed
    if isinstance(kind, kinds.LiteralType):
        return _choice(node, typed, {str(value): value for value in kind.values}, label)
    if isinstance(kind, kinds.BoolType):
        return _choice(node, typed, _BOOLEANS, label)
    if not isinstance(kind, kinds.IntType | kinds.FloatType):
        raise TypeError(f"{kind} cannot be read from YAML")
    try:
        value = int(typed, 16) if fold(typed).startswith("0x") and len(typed) < 20 else parse_number(typed)
    except ValueError:
        raise node.error(f'{label} must be a number, not "{typed[:60]}".') from None
    if isinstance(kind, kinds.IntType) and value != int(value):
        raise node.error(f"{label} must be a whole number, not {typed}.")
    value = int(value) if isinstance(kind, kinds.IntType) else float(value)
    bounds = msgspec.structs.asdict(kind)
    for key, words, holds in (
        ("gt", "above", value.__gt__),
        ("ge", "at least", value.__ge__),
        ("lt", "below", value.__lt__),
        ("le", "at most", value.__le__),
    ):
        if bounds[key] is not None and not holds(bounds[key]):
            raise node.error(f"{label} must be {words} {bounds[key]}, not {typed}.")
    return value


def _choice(node: Node, typed: str, choices: dict[str, Any], label: str) -> Any:
    # Exact first: MPa and mPa differ only in case.
    matches = [name for name in choices if name == typed] or [name for name in choices if fold(name) == fold(typed)]
    if len(matches) != 1:
        raise node.error(f'{label} cannot be "{typed[:60]}". {suggest(typed, choices)}')
    return choices[matches[0]]

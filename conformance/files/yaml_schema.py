"""Read a YAML tree into a msgspec type, with errors that give the line and the nearest right name."""

import operator
from functools import cache
from typing import Any, TypeVar

from msgspec import inspect as kinds

from conformance.errors import OilcertError, suggest
from conformance.files.numbers import parse_number
from conformance.files.wording import quoted
from conformance.files.yaml_tree import Node, fold
from conformance.text import Text

T = TypeVar("T")

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_MAPPINGS = (kinds.StructType, kinds.DictType)
_SEQUENCES = (kinds.ListType, kinds.VarTupleType, kinds.TupleType)
_type_info = cache(kinds.type_info)

GIVEN_TWICE = Text('"{key}" is given twice. Keep one.', "ключ «{key}» задан дважды. Оставьте один.")
_UNKNOWN_KEY = Text('unknown key "{key}". {advice}', "неизвестный ключ «{key}». {advice}")
# A label is a quoted key, or this. In Russian it follows «для».
_THE_FILE = Text("the file", "файла")
_EMPTY = Text("{label} is empty. Give it a value.", "для {label} не задано значение. Укажите его.")
_NOT_SINGLE = Text(
    "{label} must be a single value. Put text that holds braces or a colon in quotes.",
    "для {label} нужно одно значение. Текст с фигурными скобками или двоеточием заключите в кавычки.",
)
_NOT_MAPPING = Text(
    '{label} must hold lines of the form "name: value".', "для {label} нужны строки вида «имя: значение»."
)
_LACKING = Text('{label} lacks "{key}". Add it.', "для {label} не задан ключ «{key}». Добавьте его.")
_WRONG_LENGTH = Text(
    "{label} must be a list of {wanted} values, not {found}. Inside [ ] a comma separates values: write decimals "
    "with a point.",
    "для {label} нужен список длиной {wanted}, а не {found}. Внутри [ ] запятая разделяет значения, поэтому дробные "
    "числа пишите с точкой.",
)
_TOO_SHORT = Text("{label} must list at least {least}.", "для {label} нужен список длиной не менее {least}.")
_NOT_NUMBER = Text('{label} must be a number, not "{typed}".', "для {label} нужно число, а не «{typed}».")
_NOT_WHOLE = Text("{label} must be a whole number, not {typed}.", "для {label} нужно целое число, а не {typed}.")
_NO_CHOICE = Text('{label} cannot be "{typed}". {advice}', "для {label} недопустимо значение «{typed}». {advice}")
_OUT_OF_BOUNDS = Text(
    "{label} must be {relation} {bound}, not {typed}.", "для {label} нужно число {relation} {bound}, а не {typed}."
)
_RELATIONS = {
    "gt": Text("above", "больше"),
    "ge": Text("at least", "не меньше"),
    "lt": Text("below", "меньше"),
    "le": Text("at most", "не больше"),
}


def convert(node: Node, schema: type[T]) -> T:
    """Structs, dataclasses, dicts, lists, tuples, unions, literals, text, numbers and booleans are supported.

    Unknown keys are refused. A ValueError from a struct's `__post_init__` is reported at that struct's line.
    """
    result: T = _convert(node, _type_info(schema), _THE_FILE)  # type: ignore[arg-type]
    return result


def _convert(node: Node, kind: kinds.Type, label: Text) -> Any:
    if isinstance(kind, kinds.Metadata):
        return _convert(node, kind.type, label)
    if isinstance(kind, kinds.AnyType):
        return _plain(node)
    if isinstance(kind, kinds.UnionType):
        return _union(node, kind, label)
    if node.value is None:
        if not isinstance(kind, (*_MAPPINGS, kinds.NoneType)):
            raise node.error(_EMPTY.format(label=label))
        if isinstance(kind, kinds.NoneType):
            return None
    if isinstance(kind, kinds.StructType | kinds.DataclassType):
        return _struct(node, kind, label)
    if isinstance(kind, kinds.DictType):
        return {
            _convert(Node(key, child.path, child.line), kind.key_type, label): _convert(
                child, kind.value_type, quoted(key)
            )
            for key, child in _entries(node, label).items()
        }
    if isinstance(kind, _SEQUENCES):
        return _sequence(node, kind, label)
    if not isinstance(node.value, str):
        raise node.error(_NOT_SINGLE.format(label=label))
    return _scalar(node, node.value, kind, label)


def _plain(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _plain(child) for key, child in node.value.items()}
    return [_plain(child) for child in node.value] if isinstance(node.value, list) else node.value


def _entries(node: Node, label: Text) -> dict[str, Node]:
    if not isinstance(node.value, dict | None):
        raise node.error(_NOT_MAPPING.format(label=label))
    return node.value or {}


def _union(node: Node, kind: kinds.UnionType, label: Text) -> Any:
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


def _struct(node: Node, kind: kinds.StructType | kinds.DataclassType, label: Text) -> Any:
    fields = {fold(field.encode_name): field for field in kind.fields}
    values: dict[str, Any] = {}
    seen = set()
    for key, child in _entries(node, label).items():
        field = fields.get(fold(key))
        if field is None:
            advice = suggest(key, (field.encode_name for field in kind.fields))
            raise child.error(_UNKNOWN_KEY.format(key=key, advice=advice))
        if field.name in seen:
            raise child.error(GIVEN_TWICE.format(key=key))
        seen.add(field.name)
        if child.value is not None or field.required:
            values[field.name] = _convert(child, field.type, quoted(key))
    for field in kind.fields:
        if field.required and field.name not in values:
            raise node.error(_LACKING.format(label=label, key=field.encode_name))
    try:
        return kind.cls(**values)
    except ValueError as error:
        raise node.error(Text.of(error)) from error


def _sequence(node: Node, kind: kinds.ListType | kinds.VarTupleType | kinds.TupleType, label: Text) -> Any:
    items = node.value if isinstance(node.value, list) else [node]
    if isinstance(kind, kinds.TupleType):
        if len(items) != len(kind.item_types):
            raise node.error(_WRONG_LENGTH.format(label=label, wanted=len(kind.item_types), found=len(items)))
        return tuple(_convert(item, part, label) for item, part in zip(items, kind.item_types, strict=True))
    if len(items) < (kind.min_length or 0):
        raise node.error(_TOO_SHORT.format(label=label, least=kind.min_length))
    converted = [_convert(item, kind.item_type, label) for item in items]
    return converted if isinstance(kind, kinds.ListType) else tuple(converted)


def _scalar(node: Node, typed: str, kind: kinds.Type, label: Text) -> Any:
    if isinstance(kind, kinds.StrType):
        return typed
    if isinstance(kind, kinds.LiteralType):
        return _choice(node, typed, {str(value): value for value in kind.values}, label)
    if isinstance(kind, kinds.BoolType):
        return _choice(node, typed, _BOOLEANS, label)
    if not isinstance(kind, kinds.IntType | kinds.FloatType):
        raise NotImplementedError(f"{kind} cannot be read from YAML")
    try:
        value = int(typed, 16) if fold(typed).startswith("0x") and len(typed) < 20 else parse_number(typed)
    except ValueError:
        raise node.error(_NOT_NUMBER.format(label=label, typed=typed[:60])) from None
    if isinstance(kind, kinds.IntType) and value != int(value):
        raise node.error(_NOT_WHOLE.format(label=label, typed=typed))
    value = int(value) if isinstance(kind, kinds.IntType) else float(value)
    for name, relation in _RELATIONS.items():
        bound = getattr(kind, name)
        if bound is not None and not getattr(operator, name)(value, bound):
            raise node.error(_OUT_OF_BOUNDS.format(label=label, relation=relation, bound=str(bound), typed=typed))
    return value


def _choice(node: Node, typed: str, choices: dict[str, Any], label: Text) -> Any:
    # Exact first: MPa and mPa differ only in case.
    matches = [name for name in choices if name == typed] or [name for name in choices if fold(name) == fold(typed)]
    if len(matches) != 1:
        raise node.error(_NO_CHOICE.format(label=label, typed=typed[:60], advice=suggest(typed, choices)))
    return choices[matches[0]]

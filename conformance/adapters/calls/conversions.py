"""Which values fit which types of .NET or Java, and how well. This is what chooses among overloads."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from conformance.adapters.calls.reflection import NUMERIC, WHOLE, Reflection, Type, TypeMember
from conformance.errors import WrongValueError, suggest
from conformance.text import Text

# What it costs to pass a value as each kind of type. The less of its precision is lost, the less.
_MEASURED = {"double": 0, "decimal": 10, "any": 15, "float": 20, "int": 50, "integer": 52}
_FRACTION = {"double": 0, "decimal": 10, "any": 15, "float": 20}
_WHOLE = {"int": 0, "integer": 2, "double": 4, "decimal": 6, "float": 8, "any": 15}
_WIDENED = {"int": _WHOLE, "integer": _WHOLE | {"int": 30}, "float": {"float": 0, "double": 4}}

_UNFIT = Text("{value} cannot be passed as {type}.", "{value} нельзя передать как {type}.")
_NO_SUCH_CONSTANT = Text('{type} has no value "{name}". {advice}', "в {type} нет значения «{name}». {advice}")


@dataclass(frozen=True)
class Value:
    """A step of the host, and its type."""

    step: int
    type: Type
    input: str = ""
    """The measured input that it is, unchanged."""
    items: tuple[str, ...] = ()
    """The names in a tuple."""
    is_copy: bool = False
    """A structure read out of something else, so that a change to it would be lost."""


@dataclass(frozen=True)
class Written:
    """A value written in the call, whose type follows from where it goes."""

    value: bool | int | float | str | None


@dataclass(frozen=True)
class Listed:
    """A list in brackets; with a `key`, one of its items."""

    items: tuple["Operand", ...]
    key: Value | None = None


Operand = Value | Written | Listed


class Conversions:
    def __init__(self, types: Reflection, narrowed: Callable[[str, str], None]) -> None:
        self._types, self._do, self._narrowed = types, types.host.do, narrowed

    def cost(self, operand: Operand, wanted: Type) -> int | None:
        """None if it does not fit."""
        if isinstance(operand, Listed):
            element = self._element(operand, wanted)
            costs = [self.cost(item, element) for item in operand.items] if element else [None]
            return None if None in costs else max(filter(None, costs), default=0)
        if isinstance(operand, Written):
            cost = self._cost_of_written(operand.value, wanted)
        elif operand.input:
            cost = _MEASURED.get(wanted.kind)
        elif operand.type == wanted:
            return 0
        elif operand.type.kind == wanted.kind and wanted.kind in (*NUMERIC, "boolean"):
            cost = 1
        elif wanted.handle in operand.type.bases or wanted.kind == "any" or wanted.element == operand.type.handle:
            cost = None if operand.type.kind == "void" or wanted.kind == "array" else 15 if wanted.kind == "any" else 10
        else:
            cost = _WIDENED.get(operand.type.kind, {}).get(wanted.kind)
        return None if cost is None else cost + wanted.boxed

    def _cost_of_written(self, value: bool | int | float | str | None, wanted: Type) -> int | None:
        if value is None:
            return None if wanted.by_value else 1
        if isinstance(value, bool):
            return {"boolean": 0, "any": 15}.get(wanted.kind)
        if wanted.kind == "enum":
            return 25 if self._constant(wanted, value) else None
        if isinstance(value, str):
            return {"text": 0, "any": 15, "char": 2 if len(value) == 1 else None}.get(wanted.kind)
        return (_WHOLE if isinstance(value, int) else _FRACTION).get(wanted.kind)

    def _constant(self, enum: Type, value: object) -> TypeMember | None:
        """By its name, in any letter case, or by its number."""
        constants, name = self._types.constants(enum), str(value).rpartition(".")[2]
        exact = [item for item in constants if name == item.name or str(value) == item.value]
        return next(iter(exact or [item for item in constants if name.casefold() == item.name.casefold()]), None)

    def _element(self, listed: Listed, wanted: Type) -> Type | None:
        if listed.key:
            return wanted
        return self._types.type(wanted.element) if wanted.kind == "array" and wanted.element is not None else None

    def converted(self, operand: Operand, wanted: Type) -> Value:
        if self.cost(operand, wanted) is None:
            raise WrongValueError(self.why_unfit(operand, wanted))
        if isinstance(operand, Listed):
            element = self._element(operand, wanted)
            assert element is not None
            array = self._do("array", element.handle, *(self.converted(item, element).step for item in operand.items))
            return Value(self._do("item", 0, array, operand.key.step) if operand.key else array, wanted)
        if isinstance(operand, Value):
            is_same = operand.type == wanted or wanted.kind not in NUMERIC
            return Value(operand.step, wanted) if is_same else self.cast(operand, wanted)
        if operand.value is None:
            return Value(self._do("plain", wanted.handle), wanted)
        if wanted.kind == "any":
            return self.natural(operand)
        if wanted.kind == "enum" and (constant := self._constant(wanted, operand.value)):
            return Value(self._do("read", constant.handle, self.nothing()), wanted)
        return Value(self._do("plain", wanted.handle, str(operand.value)), wanted)

    def cast(self, operand: Operand, wanted: Type) -> Value:
        if not isinstance(operand, Value):
            return self.converted(operand, wanted)
        if operand.input and wanted.kind in NUMERIC and wanted.kind != "double":
            self._narrowed(operand.input, "integer" if wanted.kind in WHOLE else wanted.kind)
        return Value(self._do("convert", wanted.handle, operand.step), wanted)

    def natural(self, operand: Operand) -> Value:
        """As the type that it has by itself."""
        if isinstance(operand, Value):
            return operand
        if isinstance(operand, Written):
            names = {bool: "bool", int: "int", float: "double", str: "string"}
            return self.converted(operand, self._types.builtin(names.get(type(operand.value), "object")))
        types = {self.natural(item).type for item in operand.items}
        is_numbers = all(item.kind in NUMERIC for item in types)
        element = types.pop() if len(types) == 1 and (operand.key or not is_numbers) else self._types.builtin("double")
        return self.converted(operand, element if operand.key else self._types.array_of(element))

    def nothing(self) -> int:
        """The owner of a static member."""
        step: int = self._do("plain", 0)
        return step

    def shown(self, operand: Operand) -> str:
        if isinstance(operand, Listed):
            return f"[{', '.join(map(self.shown, operand.items))}]"
        if isinstance(operand, Value):
            return operand.input or self._types.type_name(operand.type.handle)
        return re.sub("^None$", "null", repr(operand.value))

    def why_unfit(self, operand: Operand, wanted: Type) -> Text:
        if wanted.kind == "enum" and isinstance(operand, Written):
            name, known = str(operand.value), [item.name for item in self._types.constants(wanted)]
            return _NO_SUCH_CONSTANT.format(type=wanted.name, name=name, advice=suggest(name, known))
        return _UNFIT.format(value=self.shown(operand), type=wanted.name)

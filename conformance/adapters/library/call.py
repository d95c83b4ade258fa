"""Plan one call of a C function for the worker: what lies where, and what is fixed before the first case."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from conformance.adapters.constants import Constant
from conformance.adapters.library.c_types import Names, Structure, Variable
from conformance.adapters.library.places import Place, buffer_sizes, layout, places_of
from conformance.adapters.library.prototype import LARGEST_BUFFER, Prototype, number_for
from conformance.adapters.library.worker import limits
from conformance.errors import WrongValueError, suggest
from conformance.files.yaml_tree import Node, fold
from conformance.text import Text

STATUS = "status"
SAME_NAME = Text('two parameters are named "{name}". Rename one.', "два параметра названы «{name}». Переименуйте один.")
_NO_PLACE = Text('"{typed}" is no {what} of {symbol}. {advice}', "«{typed}» — не {what} функции {symbol}. {advice}")
_ANY = Text("parameter, field or global", "параметр, поле или глобальная переменная")
_OUTPUT = Text("pointer, field or global", "параметр-указатель, поле или глобальная переменная")
_SEVERAL = Text('"{typed}" may be any of {keys}. Write which.', "«{typed}» может означать {keys}. Укажите, что именно.")
_FLOAT_STATUS = Text('"status" must point to an integer.', "«status» должен указывать на целое число.")
_DOES_NOT_FIT = Text(
    'the constant {constant} does not fit the type of "{name}".',
    "константа {constant} не помещается в тип параметра «{name}».",
)
_NO_OK = Text('"ok" must list the statuses that mean success.', "в «ok» нужно перечислить коды, означающие успех.")
_TWO_VALUES = Text('"{name}" is given two values. Keep one.', "для «{name}» задано два значения. Оставьте одно.")


class Call:
    """A function's places, which are given their parts one after another."""

    def __init__(self, prototype: Prototype, exported: Iterable[Variable], names: Names, node: Node) -> None:
        self.prototype, self._names, self._node = prototype, names, node
        self.places = places_of(prototype, exported)
        self.values: dict[Place, float | str | None] = {}
        """The constants; None is NULL."""
        self.inputs: dict[Place, tuple[str, dict[int, float]]] = {}
        """Each with the library's codes for its values, if it selects."""
        self.result: Place | None = None
        self.status: Place | None = None
        self.constants_used: set[str] = set()
        parameters = [item.name for item in prototype.parameters]
        for name in parameters:
            if parameters.count(name) > 1:
                raise node.error(SAME_NAME.format(name=name))
        for place in self.places:
            if place.variable.fixed and place.home != "return":
                self._fix(place, place.variable.constant, node)

    def named(self, name: str, *, output: bool = False) -> list[Place]:
        """The free places that bear this name. A parameter comes before the fields and globals."""
        found = [
            place
            for place in self.places
            if fold(name) in (fold(place.key), fold(place.variable.name))
            if (place.is_output if output else place.home != "return" and place not in self.inputs)
            if place not in self.values
        ]
        return [place for place in found if fold(place.key) == fold(name)] or found

    def find(self, typed: str, node: Node, *, output: bool = False) -> Place:
        """The one place that the manifest names at `node`."""
        found = self.named(typed.replace("->", ".").lstrip("*& "), output=output)
        if len(found) > 1:
            raise node.error(_SEVERAL.format(typed=typed, keys=", ".join(place.key for place in found)))
        if not found and not output and any(fold(place.key) == fold(typed) for place in (*self.values, *self.inputs)):
            raise node.error(_TWO_VALUES.format(name=typed))
        if not found:
            keys = [place.key for place in self.places if (place.is_output if output else place.home != "return")]
            what, advice = _OUTPUT if output else _ANY, suggest(typed, keys)
            raise node.error(_NO_PLACE.format(typed=typed[:60], what=what, symbol=self.prototype.symbol, advice=advice))
        return found[0]

    def give_constant(self, place: Place, name: str, constant: Constant) -> None:
        self.constants_used.add(name)
        try:
            value = constant.text if place.variable.is_text else number_for(place.variable, constant.text, self._names)
        except WrongValueError as error:
            raise constant.node.error(error.text) from None
        self._fix(place, value, constant.node)

    def give_constants_by_name(self, constants: Mapping[str, Constant]) -> None:
        for name, constant in constants.items():
            for place in self.named(name):
                self.give_constant(place, name, constant)

    def _fix(self, place: Place, value: float | str | None, node: Node) -> None:
        if isinstance(value, str):
            fits = len(value.encode("utf-8")) < (place.variable.length or LARGEST_BUFFER // 4)
        elif value is None or not place.is_whole:
            fits = value is None or abs(value) < 1e308
        else:
            low, high = limits(place.number_type)
            fits = low <= value <= high
        if not fits:
            raise node.error(_DOES_NOT_FIT.format(constant=str(value)[:60], name=place.key))
        self.values[place] = value

    def find_status(self, typed: str | None, node: Node) -> None:
        """The place of that name, or else the integer that is returned beside the result."""
        if typed:
            found = [self.find(typed, node, output=True)]
        else:
            found = [
                place
                for place in self.named(STATUS, output=True)
                if place not in self.inputs and place != self.result
                if not (place.is_field and (place.variable.is_text or not place.is_whole))
            ]
        if found and not found[0].is_whole:
            raise (node if typed else self._node).error(_FLOAT_STATUS)
        returned = [place for place in self.places if place.key == "return" and place.is_whole and place != self.result]
        self.status = next(iter(found + returned), None)

    def idle(self) -> list[Place]:
        """The parameters and globals that have no part, though one is needed. A field may go without."""
        busy = {*self.values, *self.inputs, *buffer_sizes(self.places), self.result, self.status}
        return [
            place
            for place in self.places
            if place not in busy and place.home != "return" and not place.is_field and not place.takes_message
        ]

    def plan(self, ok: list[int] | None, errors: Mapping[int, str]) -> dict[str, Any]:
        if ok == []:
            raise self._node.error(_NO_OK)
        prototype, status = self.prototype, self.status
        ok = ok or (None if status and status.variable.type.truth else [0])
        numbers = {*self.inputs, self.result, status}
        values = {
            place: size for place, size in buffer_sizes(self.places).items() if place not in numbers
        } | self.values
        for place in self.places:
            # A text that nobody sets is empty, since NULL would crash a library that reads it.
            if place.home == "parameter" and place.is_field and place.variable.is_text and not place.variable.length:
                values.setdefault(place, "")
        if status and status.home != "return":
            # Many libraries write a status only when something is wrong.
            values[status] = ok[0] if ok else 1
        messages = [place for place in self.places if place.takes_message and place not in numbers]
        messages = [place for place in messages if not self.values.get(place)]
        used = {*numbers, *values, *messages}
        exported = {place.root.name: place.root for place in self.places if place.home == "global" and place in used}
        # A "char *" that holds an input or a status is one number, not a text.
        single = {place.key for place in numbers if place}
        returns = prototype.returns
        return {
            "symbol": prototype.symbol,
            "stdcall": prototype.stdcall,
            "returns": {"type": layout(returns, in_memory=False), "pointer": bool(returns.type.pointers)},
            "parameters": [_parameter(item, item.name in single) for item in prototype.parameters],
            "globals": [[name, layout(item, in_memory=True)] for name, item in exported.items()],
            "constants": [[place.path, value] for place, value in values.items() if value is not None],
            "inputs": [[place.path, name, [*codes.items()]] for place, (name, codes) in self.inputs.items()],
            "messages": [place.path for place in messages],
            "result": self.result and self.result.path,
            "status": status and status.path,
            "ok": ok,
            "errors": [*(_meanings(status) | dict(errors)).items()],
        }


def _meanings(status: Place | None) -> dict[int, str]:
    return {value: name for name, value in status.variable.type.members} if status else {}


def _parameter(item: Variable, is_number: bool) -> dict[str, Any]:
    if item.fixed and item.constant is None:
        return {"name": item.name, "type": "void_p", "pointer": False, "text": False}
    is_text = item.is_text and not is_number
    if is_text:
        # Far more than any library writes, whatever length it was declared with.
        kind = {"item": item.type.base, "length": LARGEST_BUFFER + 1}
    else:
        plain = item if isinstance(item.type.base, Structure) else replace(item, type=replace(item.type, pointers=0))
        kind = layout(plain, in_memory=False)
    return {"name": item.name, "type": kind, "pointer": bool(item.type.pointers or item.length), "text": is_text}

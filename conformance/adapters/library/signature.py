"""Match a prototype with its operation: where each input goes, and where the result comes from."""

from collections.abc import Iterable

import numpy as np

from conformance.adapters.binding import SELECTOR, Binding
from conformance.adapters.library.c_types import FLOATS, Names, Variable
from conformance.adapters.library.call import SAME_NAME, STATUS, Call
from conformance.adapters.library.places import Place
from conformance.adapters.library.prototype import Prototype
from conformance.adapters.library.schema import Function, Manifest
from conformance.adapters.library.worker import limits
from conformance.adapters.manifest import RESULT, known_keys
from conformance.errors import suggest
from conformance.files.yaml_tree import Node
from conformance.standards import Columns, Input
from conformance.text import Text

_NO_STATUS = Text(
    '{symbol} gives no status to compare with "ok".', "{symbol} не возвращает код, который можно сравнить с «ok»."
)
_INPUT = Text("input or constant of {op}", "входная величина или константа {op}")
_IDLE = Text(
    'the parameter "{name}" is no input of {op}. Name it after its input, or give it a constant: '
    '"{name} = 0". {advice}',
    "параметр «{name}» — не входная величина {op}. Назовите его по входной величине или задайте константу: "
    "«{name} = 0». {advice}",
)
_IDLE_TEXT = Text(
    'the parameter "{name}" is a text. If the library reads it, give it a constant: {name} = "TEXT". If the library '
    'writes a message there, declare it as "char {name}[256]".',
    'параметр «{name}» — текст. Если библиотека его читает, задайте константу: {name} = "ТЕКСТ". Если она записывает '
    "туда сообщение, объявите его как «char {name}[256]».",
)
_NO_RESULT = Text(
    '{symbol} returns no number. Name the pointer that takes it "*result", or give its pointer, field or global as '
    '"result: NAME".',
    "{symbol} не возвращает число. Назовите указатель, который его принимает, «*result» или укажите указатель, поле "
    "или глобальную переменную как «result: ИМЯ».",
)
_NO_NUMBER = Text('"{name}" is a text, and cannot hold a number.', "«{name}» — текст и не может содержать число.")


class Signature:
    """How an operation's inputs and result meet the places of its function."""

    def __init__(
        self,
        binding: Binding[Function],
        manifest: Manifest,
        prototype: Prototype,
        exported: Iterable[Variable],
        names: Names,
    ) -> None:
        self.binding = binding
        entry, node = binding.entry, binding.node.at("function")
        self.call = call = Call(prototype, exported, names, node)
        self.types: dict[str, str] = {}
        """By input, for those that are passed."""
        self._place_inputs(node)
        call.result = self._result(node)
        call.find_status(entry.status, binding.node.at(STATUS))
        for place in call.idle():
            if place.home == "parameter":
                known = [*binding.operation.input_names, *binding.constants, RESULT, STATUS]
                words = _IDLE_TEXT if place.variable.is_text else _IDLE
                raise node.error(
                    words.format(name=place.key, op=binding.operation.name, advice=suggest(place.key, known))
                )
        if entry.ok and not call.status:
            raise binding.node.at("ok").error(_NO_STATUS.format(symbol=prototype.symbol))
        binding.check_mapped(self.types, node)
        self.plan = call.plan(manifest.ok if entry.ok is None else entry.ok, manifest.errors | entry.errors)

    def _place_inputs(self, node: Node) -> None:
        binding, call = self.binding, self.call
        inputs = {item.name: item for item in binding.operation.inputs}
        selectors = [name for name, item in inputs.items() if item.choices]
        codes = known_keys(binding.node.at("codes"), binding.entry.codes, selectors, SELECTOR)
        what = _INPUT.format(op=binding.operation.name)
        given = known_keys(binding.node.at("inputs"), binding.entry.inputs, [*inputs, *binding.constants], what)
        # What the manifest places comes first, so that a name alone takes only what is left.
        for name in dict.fromkeys([*given, *inputs, *binding.constants]):
            places = [call.find(given[name], binding.node.at("inputs", name))] if name in given else call.named(name)
            if sum(not place.is_field for place in places) > 1:
                raise node.error(SAME_NAME.format(name=name))
            for place in places:
                if name not in inputs:
                    call.give_constant(place, name, binding.constants[name])
                    continue
                _check_is_number(place, node)
                self.types.setdefault(name, place.number_type)
                call.inputs[place] = name, self._choices(inputs[name], codes.get(name))
                self._check_fits(name, [*call.inputs[place][1].values()], node)

    def _result(self, node: Node) -> Place:
        call, typed = self.call, self.binding.entry.result
        if typed or call.named(RESULT, output=True):
            place = call.find(typed or RESULT, self.binding.node.at(RESULT) if typed else node, output=True)
            _check_is_number(place, node)
            return place
        for place in call.places:
            if place.key == "return" and not place.variable.type.truth:
                return place
        raise node.error(_NO_RESULT.format(symbol=call.prototype.symbol))

    def _choices(self, item: Input, codes: dict[int, int] | None) -> dict[int, float]:
        """What is passed for each value of a selector."""
        low, high = self.binding.ranges[item.name]
        asked = [choice for choice in item.choices if low <= choice <= high]
        if codes is None:
            passed = self.binding.units[item.name].to_calculator(np.array(asked, dtype=np.float64))
            return dict(zip(asked, passed.tolist(), strict=True))
        if not set(asked) <= set(codes) <= set(item.choices):
            raise self.binding.node.at("codes", item.name).error(
                Text(
                    'give a code for each of {values}, or narrow "{name}" under "ranges".',
                    "задайте код для каждого из значений {values} или сузьте «{name}» в «ranges».",
                ).format(values=", ".join(map(str, asked)), name=item.name)
            )
        return dict(codes)

    def _check_fits(self, name: str, choices: list[float], node: Node) -> None:
        if self.types[name] in FLOATS:
            return
        ends = choices or self.binding.units[name].to_calculator(np.array(self.binding.ranges[name])).tolist()
        low, high = limits(self.types[name])
        if min(ends) < low or max(ends) > high or np.ceil(min(ends)) > max(ends):
            raise node.error(
                Text(
                    '"{name}" runs from {low:g} to {high:g}, which its integer type cannot hold. Check its type, '
                    "unit and range.",
                    "«{name}» меняется от {low:g} до {high:g}, что не помещается в целый тип параметра. Проверьте "
                    "тип, единицу и диапазон.",
                ).format(name=name, low=min(ends), high=max(ends))
            )

    def inexact(self, *, whole: bool) -> list[str]:
        """The measured inputs that are passed as integers, or else as float32."""
        measured = [item.name for item in self.binding.operation.inputs if not item.choices]
        types = {name: self.types.get(name, "double") for name in measured}
        return [name for name, kind in types.items() if (kind not in FLOATS if whole else kind == "float")]

    def held(self, inputs: Columns) -> Columns | None:
        single, whole = self.inexact(whole=False), self.inexact(whole=True)
        stepped = self.binding.held(inputs)
        if not single and not whole:
            return stepped
        inputs = stepped or inputs
        held = self.binding.held_in_single(inputs, single)
        for name in whole:
            unit, (low, high) = self.binding.units[name], self.binding.ranges[name]
            first, last = np.sort(self.binding.to_calculator({name: np.array([low, high])})[name])
            counts = np.rint(unit.to_calculator(inputs[name]))
            inside = (inputs[name] >= low) & (inputs[name] <= high)
            held[name] = unit.from_calculator(np.where(inside, np.clip(counts, np.ceil(first), np.floor(last)), counts))
        return held


def _check_is_number(place: Place, node: Node) -> None:
    if place.variable.is_text and (place.variable.length or place.is_field or place.home != "parameter"):
        raise node.error(_NO_NUMBER.format(name=place.key))

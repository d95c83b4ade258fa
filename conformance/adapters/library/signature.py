"""Match a prototype with its operation, and plan the call for the worker."""

from dataclasses import asdict
from typing import Any

import numpy as np

from conformance.adapters.binding import Binding
from conformance.adapters.library.prototype import FLOATS, Parameter, Prototype, parse_prototype
from conformance.adapters.library.schema import Function, Manifest
from conformance.adapters.library.worker import limits
from conformance.adapters.manifest import RESULT, known_keys, known_name
from conformance.errors import WrongValueError, suggest
from conformance.files.yaml_tree import Node, fold
from conformance.standards import Columns, Input
from conformance.text import Text

_STATUS = "status"
_SAME_NAME = Text(
    'two parameters are named "{name}". Rename one.', "два параметра названы «{name}». Переименуйте один."
)


def _prototype(typed: str, node: Node) -> Prototype:
    try:
        return parse_prototype(typed)
    except WrongValueError as error:
        raise node.error(error.text) from None


def _plan(prototype: Prototype, node: Node, ok: list[int] | None, result: int | None = None) -> dict[str, Any]:
    """What the worker needs for a call, but for the inputs and the meanings of the statuses."""
    parameters = prototype.parameters
    status = next((place for place, item in enumerate(parameters) if _is_output(item, _STATUS)), None)
    if status is not None and parameters[status].type in FLOATS:
        raise node.error(Text('"status" must point to an integer.', "«status» должен указывать на целое число."))
    for item in parameters:
        if isinstance(item.constant, int) and item.type not in FLOATS:
            low, high = limits(item.type)
            if not low <= item.constant <= high:
                raise node.error(
                    Text(
                        'the constant {constant} does not fit the type of "{name}".',
                        "константа {constant} не помещается в тип параметра «{name}».",
                    ).format(constant=item.constant, name=item.name)
                )
    if ok == []:
        raise node.error(
            Text('"ok" must list the statuses that mean success.', "в «ok» нужно перечислить коды, означающие успех.")
        )
    plan: dict[str, Any] = asdict(prototype) | {
        "result": result,
        "status": status,
        "checked": status is not None or prototype.returns not in ("void", *FLOATS),
        "ok": ok or (None if prototype.returns_truth and status is None else [0]),
        "errors": [],
    }
    for parameter in plan["parameters"]:
        parameter |= {"input": None, "codes": []}
    if status is not None:
        # Many libraries write a status only when something is wrong.
        plan["parameters"][status]["constant"] = plan["ok"][0]
    return plan


def _is_output(parameter: Parameter, name: str) -> bool:
    return parameter.pointer and not parameter.fixed and not parameter.buffer and fold(parameter.name) == fold(name)


def setup_plan(typed: str, node: Node, manifest: Manifest) -> dict[str, Any]:
    prototype = _prototype(typed, node)
    for item in prototype.parameters:
        if not (item.fixed or item.buffer or _is_output(item, _STATUS)):
            raise node.error(
                Text(
                    'a setup function takes constants only. Write "{name} = VALUE".',
                    "функция настройки принимает только константы. Напишите «{name} = ЗНАЧЕНИЕ».",
                ).format(name=item.name)
            )
    return _plan(prototype, node, manifest.ok) | {"errors": [*manifest.errors.items()]}


class Signature:
    """How an operation's inputs and result meet the parameters of its function."""

    def __init__(self, binding: Binding[Function], manifest: Manifest) -> None:
        self.binding = binding
        entry, node = binding.entry, binding.node.at("function")
        self._prototype = prototype = _prototype(entry.function, node)
        result = self._result_place(node)
        self.plan = _plan(prototype, node, manifest.ok if entry.ok is None else entry.ok, result)
        self.plan["errors"] = [*(manifest.errors | entry.errors).items()]
        if result is None and self.plan["status"] is None:
            self.plan["checked"] = False
        if entry.ok and not self.plan["checked"]:
            raise binding.node.at("ok").error(
                Text(
                    '{symbol} gives no status to compare with "ok".',
                    "{symbol} не возвращает код, который можно сравнить с «ok».",
                ).format(symbol=prototype.symbol)
            )
        self.types: dict[str, str] = {}
        """By input, for those that are passed."""
        inputs = {item.name: item for item in binding.operation.inputs}
        selectors = [name for name, item in inputs.items() if item.choices]
        codes = known_keys(
            binding.node.at("codes"),
            entry.codes,
            selectors,
            Text("input that selects (t_cal, table)", "входная величина для выбора варианта (t_cal, table)"),
        )
        for place, parameter in enumerate(prototype.parameters):
            name = fold(parameter.name)
            if parameter.fixed or parameter.buffer or (name not in inputs and place in (result, self.plan["status"])):
                continue
            if name not in inputs:
                raise node.error(
                    Text(
                        'the parameter "{name}" is no input of {op}. Name it after its input, or give it a '
                        'constant: "{name} = 0". {advice}',
                        "параметр «{name}» — не входная величина {op}. Назовите его по входной величине или задайте"
                        " константу: «{name} = 0». {advice}",
                    ).format(
                        name=parameter.name, op=binding.operation.name, advice=suggest(name, [*inputs, RESULT, _STATUS])
                    )
                )
            if name in self.types:
                raise node.error(_SAME_NAME.format(name=name))
            self.types[name] = parameter.type
            passed = self._choices(inputs[name], codes.get(name))
            self.plan["parameters"][place] |= {"input": name, "codes": [*passed.items()]}
            self._check_fits(name, [*passed.values()], node)
        binding.check_mapped(self.types, node)

    def _result_place(self, node: Node) -> int | None:
        prototype, name = self._prototype, self.binding.entry.result
        pointers = [item.name for item in prototype.parameters if _is_output(item, item.name)]
        if name:
            name = known_name(
                self.binding.node.at(RESULT),
                name,
                pointers,
                Text("pointer of {symbol}", "параметр-указатель функции {symbol}").format(symbol=prototype.symbol),
            )
        places = [place for place, item in enumerate(prototype.parameters) if _is_output(item, name or RESULT)]
        if len(places) > 1:
            raise node.error(_SAME_NAME.format(name=name or RESULT))
        if not places and (prototype.returns == "void" or prototype.returns_truth):
            raise node.error(
                Text(
                    '{symbol} returns no number. Name the pointer that takes it "*result".',
                    "{symbol} не возвращает число. Назовите указатель, который его принимает, «*result».",
                ).format(symbol=prototype.symbol)
            )
        return places[0] if places else None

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
        if not single and not whole:
            return None
        held = self.binding.held_in_single(inputs, single)
        for name in whole:
            unit, (low, high) = self.binding.units[name], self.binding.ranges[name]
            first, last = self.binding.to_calculator({name: np.array([low, high])})[name]
            counts = np.rint(unit.to_calculator(inputs[name]))
            inside = (inputs[name] >= low) & (inputs[name] <= high)
            held[name] = unit.from_calculator(np.where(inside, np.clip(counts, np.ceil(first), np.floor(last)), counts))
        return held

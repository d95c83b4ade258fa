"""A shared library (.so, .dll, .dylib), called in a child process."""

import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
from msgspec import field

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.library import worker as library_worker
from conformance.adapters.library.prototype import FLOATS, Parameter, Prototype, parse_prototype
from conformance.adapters.manifest import (
    RESULT,
    BaseManifest,
    BaseOperation,
    Binding,
    Scope,
    existing_files,
    known_keys,
    known_name,
    read_manifest,
)
from conformance.adapters.python.adapter import PythonAdapter
from conformance.data.description import Description
from conformance.errors import CalculatorError, suggest
from conformance.files.yaml_tree import Node, fold
from conformance.standards import Columns, Floats, Input
from conformance.text import Text

_STATUS = "status"
_WORKER_ERROR = re.compile(r"(?s).*?LibraryError: (.*?) \(library_worker\.py, line [0-9]+\)\.?")
_SINGLE = Text(
    "The library takes {names} in single precision; it was judged on the inputs as it held them.",
    "Библиотека принимает {names} с одинарной точностью; оценка выполнена по фактически переданным значениям.",
)
_WHOLE = Text(
    "The library takes {names} as integers; it was judged on the inputs as it held them.",
    "Библиотека принимает {names} как целые числа; оценка выполнена по фактически переданным значениям.",
)


class Function(BaseOperation, kw_only=True):
    """One operation: the C prototype of its function, with the parameters named after the inputs."""

    function: str
    result: str | None = None
    """The pointer that takes the result, if it is not named "result"."""
    ok: list[int] | None = None
    errors: dict[int, str] = field(default_factory=dict)
    codes: dict[str, dict[int, int]] = field(default_factory=dict)
    """For `t_cal` and `table`: the library's own number for each value."""


class Manifest(BaseManifest, kw_only=True):
    """A shared library."""

    file: str
    operations: Mapping[str, Function | str]  # type: ignore[assignment]
    dependencies: list[str] = field(default_factory=list)
    setup: list[str] = field(default_factory=list)
    ok: list[int] | None = None
    errors: dict[int, str] = field(default_factory=dict)
    python: str | None = None


def open_adapter(target: Target) -> Adapter:
    return LibraryAdapter(target)


def _prototype(typed: str, node: Node) -> Prototype:
    try:
        return parse_prototype(typed)
    except ValueError as error:
        raise node.error(str(error)) from None


def _plan(prototype: Prototype, node: Node, ok: list[int] | None, result: int | None = None) -> dict[str, Any]:
    """What the worker needs for a call, but for the inputs and the meanings of the statuses."""
    parameters = prototype.parameters
    status = next((place for place, item in enumerate(parameters) if _is_output(item, _STATUS)), None)
    if status is not None and parameters[status].type in FLOATS:
        raise node.error(f'"{_STATUS}" must point to an integer.')
    for item in parameters:
        if isinstance(item.constant, int) and item.type not in FLOATS:
            low, high = library_worker.limits(item.type)
            if not low <= item.constant <= high:
                raise node.error(f'the constant {item.constant} does not fit the type of "{item.name}".')
    if ok == []:
        raise node.error('"ok" must list the statuses that mean success.')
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


def _setup_plan(typed: str, node: Node, manifest: Manifest) -> dict[str, Any]:
    prototype = _prototype(typed, node)
    for item in prototype.parameters:
        if not (item.fixed or item.buffer or _is_output(item, _STATUS)):
            raise node.error(f'a setup function takes constants only. Write "{item.name} = VALUE".')
    return _plan(prototype, node, manifest.ok) | {"errors": [*manifest.errors.items()]}


class _Signature:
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
            raise binding.node.at("ok").error(f'{prototype.symbol} gives no status to compare with "ok".')
        self.types: dict[str, str] = {}
        """By input, for those that are passed."""
        inputs = {item.name: item for item in binding.operation.inputs}
        selectors = [name for name, item in inputs.items() if item.choices]
        codes = known_keys(binding.node.at("codes"), entry.codes, selectors, "input that selects (t_cal, table)")
        for place, parameter in enumerate(prototype.parameters):
            name = fold(parameter.name)
            if parameter.fixed or parameter.buffer or (name not in inputs and place in (result, self.plan["status"])):
                continue
            if name not in inputs:
                raise node.error(
                    f'the parameter "{parameter.name}" is no input of {binding.operation.name}. Name it after its '
                    f'input, or give it a constant: "{parameter.name} = 0". {suggest(name, [*inputs, RESULT, _STATUS])}'
                )
            if name in self.types:
                raise node.error(f'two parameters are named "{name}". Rename one.')
            self.types[name] = parameter.type
            passed = self._choices(inputs[name], codes.get(name))
            self.plan["parameters"][place] |= {"input": name, "codes": [*passed.items()]}
            self._check_fits(name, [*passed.values()], node)
        binding.check_mapped(self.types, node)

    def _result_place(self, node: Node) -> int | None:
        prototype, name = self._prototype, self.binding.entry.result
        pointers = [item.name for item in prototype.parameters if _is_output(item, item.name)]
        if name:
            name = known_name(self.binding.node.at(RESULT), name, pointers, f"pointer of {prototype.symbol}")
        places = [place for place, item in enumerate(prototype.parameters) if _is_output(item, name or RESULT)]
        if len(places) > 1:
            raise node.error(f'two parameters are named "{name or RESULT}". Rename one.')
        if not places and (prototype.returns == "void" or prototype.returns_truth):
            raise node.error(f'{prototype.symbol} returns no number. Name the pointer that takes it "*{RESULT}".')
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
                f'give a code for each of {", ".join(map(str, asked))}, or narrow "{item.name}" under "ranges".'
            )
        return dict(codes)

    def _check_fits(self, name: str, choices: list[float], node: Node) -> None:
        if self.types[name] in FLOATS:
            return
        ends = choices or self.binding.units[name].to_calculator(np.array(self.binding.ranges[name])).tolist()
        low, high = library_worker.limits(self.types[name])
        if min(ends) < low or max(ends) > high or np.ceil(min(ends)) > max(ends):
            raise node.error(
                f'"{name}" runs from {min(ends):g} to {max(ends):g}, which its integer type cannot hold. '
                "Check its type, unit and range."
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


class _InLibraryUnits(Batch):
    """A view of a batch that asks, and takes answers, in the library's units."""

    def __init__(self, batch: Batch, signature: _Signature) -> None:
        vars(self).update(vars(batch))
        self._signature = signature
        converted = signature.binding.to_calculator(batch.inputs)
        self.inputs = {
            item.name: (batch.inputs if item.choices else converted)[item.name]
            for item in signature.binding.operation.inputs
        }
        self.given: dict[int, str] = {}
        """What came back for each case, under `--smoke`."""

    def answer_many(self, start: int, values: Floats) -> None:
        super().answer_many(start, self._signature.binding.result.from_calculator(values))
        if self.transcript is not None:
            self.given |= dict(enumerate(map(repr, values.tolist()), start))

    def _mark(self, index: int, status: Any, message: str) -> None:
        self.given[index] = message = _plain_words(message)
        super()._mark(index, status, message)

    def exchanges(self) -> list[str]:
        plan, lines = self._signature.plan, []
        for index, answer in sorted(self.given.items()):
            arguments = []
            for item in plan["parameters"]:
                if item["input"]:
                    value = float(self.inputs[item["input"]][index])
                    arguments.append(f"{item['name']}={dict(item['codes']).get(value, value):.14g}")
                else:
                    arguments.append(f"{item['name']}={item['constant']!r}" if item["fixed"] else f"&{item['name']}")
            lines += [f"→ {plan['symbol']}({', '.join(arguments)})", f"← {answer}"]
        return lines


def _plain_words(message: str) -> str:
    own = _WORKER_ERROR.fullmatch(message)
    return own[1] if own else message


class LibraryAdapter(PythonAdapter):
    def __init__(self, target: Target) -> None:
        manifest, node = read_manifest(target, Manifest)
        entries = {
            name: Function(function=entry) if isinstance(entry, str) else entry
            for name, entry in manifest.operations.items()
        }
        self._node = node
        self._scope = Scope(manifest, node, entries)
        self._signatures = {op: _Signature(binding, manifest) for op, binding in self._scope.bindings.items()}
        setup = [_setup_plan(typed, node.at("setup", place), manifest) for place, typed in enumerate(manifest.setup)]
        self.files = (
            *existing_files(target, node.at("file"), [manifest.file]),
            *existing_files(target, node.at("dependencies"), manifest.dependencies),
        )
        file, *dependencies = (str(path.resolve()) for path in self.files)
        python = manifest.python
        if python and re.search(r"[/\\]", python):
            python = str(existing_files(target, node.at("python"), [python])[0].absolute())
        calls = {op: signature.plan for op, signature in self._signatures.items()}
        super().__init__(
            replace(target, name=f"{Path(library_worker.__file__)}:open_library", python=python),
            {"file": file, "dependencies": dependencies, "setup": setup, "calls": calls},
        )

    def describe(self) -> Description:
        self._start()
        notes = []
        for text, whole in ((_SINGLE, False), (_WHOLE, True)):
            names = dict.fromkeys(name for call in self._signatures.values() for name in call.inexact(whole=whole))
            notes += [text.format(names=", ".join(names))] if names else []
        return self._scope.description(notes)

    def _start(self) -> dict[str, Any]:
        try:
            return super()._start()
        except CalculatorError as error:
            words = _plain_words(str(error)).replace(self._target.name, self.files[0].name)
            place = self._node.at("python" if words.startswith("Cannot start") else "file")
            for signature in self._signatures.values():
                if f'no function "{signature.plan["symbol"]}"' in words:
                    place = signature.binding.node.at("function")
            raise CalculatorError(str(place.error(words))) from None

    def held(self, standard: str, op: str, inputs: Columns) -> Columns | None:
        return self._signatures[op].held(inputs)

    def ask(self, batch: Batch) -> None:
        signature = self._signatures[batch.op]
        view = _InLibraryUnits(batch, signature)
        super().ask(view)
        if batch.transcript is not None:
            batch.transcript += view.exchanges()
        for index in np.flatnonzero(signature.binding.cannot_pass(batch.inputs, signature.types)).tolist():
            batch.leave(index, "the library has no parameter for this input")

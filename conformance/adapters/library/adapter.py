"""A shared library (.so, .dll, .dylib), called in a child process."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from conformance.adapters.base import NUMBER_WORDINGS, Batch, Target
from conformance.adapters.library import worker
from conformance.adapters.library.binary import needs_host32, why_missing, why_unloadable
from conformance.adapters.library.schema import Function, Manifest
from conformance.adapters.library.signature import Signature
from conformance.adapters.library.wiring import Wiring
from conformance.adapters.manifest import Scope, existing_files, read_manifest
from conformance.adapters.process.child import CannotStartError
from conformance.adapters.process.host import WorkerAdapter
from conformance.data.answers import Message, Status, Wording, text_of
from conformance.data.description import Description
from conformance.errors import CalculatorError
from conformance.standards import Columns, Floats
from conformance.text import Text

_CALL_WORDINGS = (
    Wording("status", Text("{symbol} gave status {status}{meaning}", "функция {symbol} вернула код {status}{meaning}")),
    Wording(
        "no_result",
        Text(
            "{symbol} reported no error, but wrote no result",
            "функция {symbol} не сообщила об ошибке, но и не записала результат",
        ),
    ),
    Wording(
        "squeezed",
        Text(
            "{symbol} passes a small packed structure by value, which cannot be done from here. Wrap it in a function "
            "that takes a pointer.",
            "{symbol} передаёт небольшую упакованную структуру по значению, а такой вызов невозможен. Оберните её в "
            "функцию, принимающую указатель.",
        ),
    ),
    Wording(
        "does_not_fit", Text("{name} = {value} does not fit its C type", "{name} = {value} не помещается в свой тип C")
    ),
)
_NO_PARAMETER = Wording(
    "no_parameter",
    Text("the library has no parameter for this input", "у библиотеки нет параметра для этой входной величины"),
)
_SINGLE = Text(
    "The library takes {names} in single precision; it was judged on the inputs as it held them.",
    "Библиотека принимает {names} с одинарной точностью; оценка выполнена по фактически переданным значениям.",
)
_WHOLE = Text(
    "The library takes {names} as integers; it was judged on the inputs as it held them.",
    "Библиотека принимает {names} как целые числа; оценка выполнена по фактически переданным значениям.",
)


class _InLibraryUnits(Batch):
    """A view of a batch that asks, and takes answers, in the library's units."""

    def __init__(self, batch: Batch, signature: Signature) -> None:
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

    def _mark(self, index: int, status: Status, message: Message | str) -> None:
        self.given[index] = text_of(message).en
        super()._mark(index, status, message)

    def exchanges(self) -> list[str]:
        call, lines = self._signature.call, []
        for index, answer in sorted(self.given.items()):
            passed: dict[str, list[str]] = {"parameter": [], "global": [], "return": []}
            for place in call.places:
                if place in call.inputs:
                    name, codes = call.inputs[place]
                    value = float(self.inputs[name][index])
                    passed[place.home].append(f"{place.key}={codes.get(value, value):.14g}")  # type: ignore[call-overload]
                elif place in call.values:
                    passed[place.home].append(f"{place.key}={call.values[place]!r}")
                elif place.home == "parameter" and (place == call.result or not place.is_field):
                    passed[place.home].append(f"&{place.key}")
            steps = [*passed["global"], f"{call.prototype.symbol}({', '.join(passed['parameter'])})"]
            lines += [f"→ {'; '.join(steps)}", f"← {answer}"]
        return lines


class _NotExportedError(CalculatorError):
    def __init__(self, words: Text, symbol: str) -> None:
        super().__init__(words)
        self.symbol = symbol


class LibraryAdapter(WorkerAdapter):
    wordings = (*NUMBER_WORDINGS, *_CALL_WORDINGS)

    def __init__(self, target: Target) -> None:
        manifest, node = read_manifest(target, Manifest)
        entries = {
            name: Function(function=entry) if isinstance(entry, str) else entry
            for name, entry in manifest.operations.items()
        }
        self._node = node
        self._scope = Scope(manifest, node, entries)
        self.files = (
            *existing_files(target, node.at("file"), [manifest.file]),
            *existing_files(target, node.at("dependencies"), manifest.dependencies),
        )
        self._wiring = wiring = Wiring(target, manifest, self._scope, self.files[0])
        file, *dependencies = (str(path.resolve()) for path in self.files)
        python = manifest.python
        if python and re.search(r"[/\\]", python):
            python = str(existing_files(target, node.at("python"), [python])[0].absolute())
        self.host32 = not python and needs_host32(self.files[0])
        super().__init__(
            replace(target, name=self.files[0].name, python=python),
            Path(worker.__file__),
            "open_library",
            {"file": file, "dependencies": dependencies, "setup": wiring.setup, "calls": wiring.calls()},
        )

    def describe(self) -> Description:
        self._start()
        notes = []
        for text, whole in ((_SINGLE, False), (_WHOLE, True)):
            names = dict.fromkeys(
                name for call in self._wiring.signatures.values() for name in call.inexact(whole=whole)
            )
            notes += [text.format(names=", ".join(names))] if names else []
        return self._scope.description(notes)

    def _start(self) -> dict[str, Any]:
        try:
            return super()._start()
        except CalculatorError as error:
            place = self._node.at("python" if isinstance(error, CannotStartError) else "file")
            for signature in self._wiring.signatures.values():
                if isinstance(error, _NotExportedError) and error.symbol == signature.plan["symbol"]:
                    place = signature.binding.node.at("function")
            raise CalculatorError(place.error(error.text).text) from None

    def _load_error(self, reason: str | list[Any]) -> CalculatorError:
        match reason:
            case ["unloadable", values]:
                return CalculatorError(why_unloadable(**values))
            case ["no_function", values]:
                return _NotExportedError(why_missing(self.files[0], **values), **values)
            case ["no_global", values]:
                return CalculatorError(why_missing(self.files[0], **values, is_variable=True))
        return super()._load_error(reason)

    def held(self, standard: str, op: str, inputs: Columns) -> Columns | None:
        return self._wiring.signatures[standard, op].held(inputs)

    def ask(self, batch: Batch) -> None:
        signature = self._wiring.signatures[batch.standard, batch.op]
        view = _InLibraryUnits(batch, signature)
        super().ask(view)
        if batch.transcript is not None:
            batch.transcript += view.exchanges()
        for index in np.flatnonzero(signature.binding.cannot_pass(batch.inputs, signature.types)).tolist():
            batch.leave(index, _NO_PARAMETER())

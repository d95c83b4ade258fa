"""What the kinds share that call code by manifest: the units, the inputs as the code holds them, and the refusals."""

import os
import re
import shutil
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec
import numpy as np

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.binding import Binding
from conformance.adapters.calls.program import Dialect, Program, Programs
from conformance.adapters.calls.refusals import MISTAKES, NEVER_A_VERDICT
from conformance.adapters.calls.schema import CallEntry, CodeManifest
from conformance.adapters.calls.spelling import misspelt
from conformance.adapters.manifest import Scope, existing_files, read_manifest
from conformance.adapters.process.host import WorkerAdapter
from conformance.data.answers import Message, Status, Wording, text_of
from conformance.data.description import Description
from conformance.data.identity import Unmeasured
from conformance.errors import CalculatorError, WrongValueError
from conformance.files.yaml_tree import Node
from conformance.standards import Columns, Floats, Mask
from conformance.text import Text

Key = tuple[str, str]
"""A standard and an operation."""
M = TypeVar("M", bound=CodeManifest)

RAN_ON = Text("The code ran on {runtime}.", "Код выполнялся в среде {runtime}.")
_LARGEST = {"integer": 2.0**31, "decimal": 7.9e28}
_CANNOT_PASS = Wording(
    "cannot_pass", Text("the call has no way to pass this value", "в вызове нет способа передать такое значение")
)
_NO_PROGRAM = Text(
    'there is no program "{name}". Give its path, counted from the manifest\'s folder.',
    "нет исполняемого файла «{name}». Укажите путь к нему от папки манифеста.",
)
_MISSPELT = Text(
    'the code never mentions a field "{name}". Did you mean "{nearest}"?',
    "в коде нигде не упоминается поле «{name}». Возможно, имелось в виду «{nearest}»?",
)
_NARROWED = {
    "float": Text(
        "The code takes {names} in single precision; it was judged on the inputs as it held them.",
        "Программа принимает {names} с одинарной точностью; оценка выполнена по фактически переданным значениям.",
    ),
    "integer": Text(
        "The code takes {names} as integers; it was judged on the inputs as it held them.",
        "Программа принимает {names} как целые числа; оценка выполнена по фактически переданным значениям.",
    ),
}


@dataclass
class Passing:
    """What a runtime has made of the calls."""

    narrowed: dict[Key, dict[str, set[str]]] = field(default_factory=dict)
    """By "float", "decimal" or "integer": the measured inputs that are passed as that."""
    notes: list[Text] = field(default_factory=list)


@contextmanager
def blamed_on(node: Node) -> Iterator[None]:
    """Give an error the manifest's line."""
    try:
        yield
    except (WrongValueError, CalculatorError) as error:
        is_placed = error.text.en.startswith(f"{node.path}, ")
        raise CalculatorError(error.text if is_placed else node.error(error.text).text) from None


class _View(Batch):
    """A batch that asks, and takes answers, in the code's own units and codes."""

    def __init__(self, batch: Batch, binding: Binding[CallEntry], program: Program) -> None:
        vars(self).update(vars(batch))
        self._result = binding.result
        self.sent = binding.to_calculator(batch.inputs)
        self.inputs = {name: self.sent[name] for name in binding.operation.input_names}
        for name, values in program.coded.items():
            self.inputs[name] = (batch.inputs[name][:, None] == np.array(values)).argmax(axis=1).astype(np.float64)
        self.refusals: dict[int, Message | str] = {}
        self.given: list[float] = []

    def answer_many(self, start: int, values: Floats) -> None:
        super().answer_many(start, self._result.from_calculator(values) if len(values) else values)
        self.given = values.tolist() if self.transcript is not None else []

    def _mark(self, index: int, status: Status, message: Message | str) -> None:
        self.refusals[index] = message
        super()._mark(index, status, message)

    def exchanges(self, program: Program) -> Iterator[str]:
        for index in sorted({*range(len(self.given)), *self.refusals}):
            inputs = ", ".join(f"{name}={values[index]:.14g}" for name, values in self.sent.items())
            yield f"→ {program.text}  [{inputs}]"
            yield f"← {text_of(self.refusals[index]) if index in self.refusals else self.given[index]}"


class CallAdapter(Adapter, Generic[M]):
    """A kind gives its `schema` and `dialect`, and opens a worker that can run the programs."""

    parallel = True
    schema: type[M]
    dialect: Dialect

    def __init__(self, target: Target) -> None:
        self.target = target
        self.manifest, self.node = read_manifest(target, self.schema)
        entries = {
            name: CallEntry(call=entry) if isinstance(entry, str) else entry
            for name, entry in self.manifest.operations.items()
        }
        self.scope = Scope(self.manifest, self.node, entries)
        self.programs = Programs(self.dialect, self.manifest.setup, self.node.at("setup"), self.scope.bound.values())
        programs = [*self.programs.setup, *self.programs.calls.values()]
        self.scope.check_constants_used({name for program in programs for name in program.used})
        self.passing = Passing()
        self.worker: WorkerAdapter | None = None
        self._answering: set[Key] = set()

    @abstractmethod
    def start(self) -> None:
        """Set `worker`, start it and give it the programs."""

    def named_paths(self) -> list[Path]:
        """The `file` and the `dependencies`, where a folder may stand for a file."""
        places = [self.node.at("dependencies", place) for place in range(len(self.manifest.dependencies))]
        paths = []
        for name, node in zip([self.manifest.file, *self.manifest.dependencies], [self.node.at("file"), *places]):  # noqa: B905
            path = self.target.beside(name.strip())
            paths += [path] if os.path.isdir(path) else existing_files(self.target, node, [name])  # noqa: PTH112
        return paths

    def runtime_program(self) -> str | None:
        """The one that the manifest names: by a path from the manifest, or by a name on the PATH."""
        if not (name := self.manifest.runtime):
            return None
        if found := shutil.which(str(self.target.beside(name).absolute()) if re.search(r"[/\\]", name) else name):
            return found
        raise self.node.at("runtime").error(_NO_PROGRAM.format(name=name))

    def target_for(self, file: Path) -> Target:
        return replace(self.target, name=file.name)

    def plain_programs(self) -> dict[str, Any]:
        """For a worker that takes the trees as they are."""
        return {
            "setup": [msgspec.to_builtins(program.statements) for program in self.programs.setup],
            "calls": [
                [*key, self.scope.bound[key].operation.input_names, msgspec.to_builtins(program.statements)]
                for key, program in self.programs.calls.items()
            ],
        }

    def refuse_misspelt_fields(self) -> None:
        """A script would create such a field without a word, and go on with its default."""
        for program in [*self.programs.setup, *self.programs.calls.values()]:
            for name in sorted(program.fields):
                if nearest := misspelt(name, self.files, self.loaded_files):
                    raise program.node.error(_MISSPELT.format(name=name, nearest=nearest))

    def describe(self) -> Description:
        self.start()
        notes = list(dict.fromkeys(self.passing.notes))
        for kind, note in _NARROWED.items():
            names = sorted({name for narrowed in self.passing.narrowed.values() for name in narrowed.get(kind, ())})
            notes += [note.format(names=", ".join(names))] if names else []
        return self.scope.description(notes)

    def held(self, standard: str, op: str, inputs: Columns) -> Columns | None:
        binding, narrowed = self.scope.bound[standard, op], self.passing.narrowed.get((standard, op), {})
        if whole := narrowed.get("integer"):
            binding = replace(binding, steps=binding.steps | dict.fromkeys(whole, 1.0))
        held = binding.held(inputs)
        return binding.held_in_single(held or inputs, narrowed["float"]) if "float" in narrowed else held

    def ask(self, batch: Batch) -> None:
        assert self.worker is not None
        key = batch.standard, batch.op
        binding, program = self.scope.bound[key], self.programs.calls[key]
        view = _View(batch, binding, program)
        self.worker.ask(view)
        if batch.transcript is not None:
            batch.transcript += view.exchanges(program)
        unpassed = self._cannot_pass(key, batch, view)
        for index in np.flatnonzero(unpassed).tolist():
            batch.leave(index, _CANNOT_PASS())
        if len(view.refusals) < len(batch):
            self._answering.add(key)
        self._stop_at_a_mistake(key, batch, view)

    def _cannot_pass(self, key: Key, batch: Batch, view: _View) -> Mask:
        """The probes that never reached the code, whose refusal is therefore not the calculator's."""
        program = self.programs.calls[key]
        unpassed = self.scope.bound[key].cannot_pass(batch.inputs, program.used)
        for name, values in program.coded.items():
            unpassed |= ~np.isin(batch.inputs[name], values)
        for kind, largest in _LARGEST.items():
            for name in self.passing.narrowed.get(key, {}).get(kind, ()):
                unpassed |= ~(np.abs(view.sent[name]) < largest)
        return unpassed

    def _stop_at_a_mistake(self, key: Key, batch: Batch, view: _View) -> None:
        ranges = self.scope.bound[key].ranges
        for index, refusal in view.refusals.items():
            if not isinstance(refusal, Message):
                continue
            is_mistake = refusal.code in MISTAKES and key not in self._answering
            if refusal.code in NEVER_A_VERDICT or (
                is_mistake and all(low <= batch.inputs[name][index] <= high for name, (low, high) in ranges.items())
            ):
                # The other refusals may follow from this one, so none of them may fail the calculator.
                for other in view.refusals:
                    batch.leave(other, refusal)
                raise CalculatorError(self.programs.calls[key].node.error(refusal.text + Text.verbatim(".")).text)

    def loaded_files(self) -> Iterable[Path | Unmeasured]:
        return self.worker.loaded_files() if self.worker else ()

    def close(self) -> None:
        if self.worker:
            self.worker.close()

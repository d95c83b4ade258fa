"""The parent's side of `worker.py`: it feeds the batches, and pins a crash or hang on its case."""

import json
import mmap
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from conformance.adapters.base import MAX_BATCH, NUMBER_WORDINGS, Adapter, Batch, Target, worded
from conformance.adapters.process import worker
from conformance.adapters.process.child import Child
from conformance.adapters.process.host32 import start_host32, with_advice
from conformance.adapters.process.loaded import WorkerCode
from conformance.data.answers import Message, Wording, text_of
from conformance.data.identity import Unmeasured
from conformance.errors import CalculatorError
from conformance.standards import OPERATIONS, Floats, find_operation
from conformance.text import Text

INPUTS_BY_OP = {operation.name: list(operation.input_names) for operation in OPERATIONS}

_LOAD_SECONDS = 30.0
_SLOT_BYTES = 8 * MAX_BATCH * (1 + max(map(len, INPUTS_BY_OP.values())))
# The current folder leaves the path first, so that a file there named like a standard module cannot break the worker.
_LAUNCH = (
    "import sys; sys.path[:] = filter(None, sys.path); import runpy; runpy.run_path(sys.argv[1], None, '__main__')"
)
_CANNOT_LOAD = Text("Cannot load {name}: ", "Не удаётся загрузить {name}: ")
_NO_MODULE = Text(
    " Check the name, install it, or point --python at the environment that has it.",
    " Проверьте имя, установите модуль или укажите в --python окружение, где он есть.",
)
_SLOW_LOAD = Text(
    "{name} did not load within {seconds:g} s. Keep work out of its top level, or raise --timeout",
    "Загрузка {name} не завершилась за {seconds:g} с. Уберите вычисления с верхнего уровня или увеличьте --timeout",
)


class WorkerAdapter(Adapter):
    """Calls the functions of `source`, a file or the name of a module, or of its `attribute`, in a child process.

    With `arguments`, the attribute is a factory, and is called with them to make the functions.
    """

    parallel = True
    wordings: tuple[Wording, ...] = NUMBER_WORDINGS
    """For the codes with which the child refuses."""
    runtime = "Python"
    """The child's name in messages."""
    host32 = False
    """Whether the child is a 32-bit process."""

    def __init__(
        self, target: Target, source: Path | str, attribute: str, arguments: dict[str, Any] | None = None
    ) -> None:
        self._target = target
        self._folder = TemporaryDirectory(prefix="oilcert-", ignore_cleanup_errors=True)
        self._setup = {
            "file": str(source.resolve()) if isinstance(source, Path) else None,
            "module": str(source),
            "attribute": attribute,
            "arguments": arguments,
            "folder": self._folder.name,
            "coverage": target.coverage,
            "operations": INPUTS_BY_OP,
        }
        with (Path(self._folder.name) / "slots").open("w+b") as shared:
            shared.truncate(_SLOT_BYTES)
            self._slots = mmap.mmap(shared.fileno(), 0)
        self._child: Child | None = None
        self._idle = True
        self._loaded = WorkerCode()
        self._watched: set[tuple[str, str]] = set()

    def _start(self) -> dict[str, Any]:
        """Start a child, and return its `PythonCalculator.inventory`."""
        self._child, self._idle = self._launch(), True
        reply = self._request(self._child, self._setup)
        if "started" in reply:
            self._loaded.begin(reply["started"], reply["homes"])
            reply = self._request(self._child, {})
        if "unloadable" in reply:
            raise self._load_error(reply["unloadable"])
        self._loaded.take(reply["loaded"])
        inventory: dict[str, Any] = reply["inventory"]
        return inventory

    def _launch(self) -> Child:
        if self.host32:
            return start_host32(Path(self._folder.name), self._target.name)
        return Child([self._target.python or sys.executable, "-c", _LAUNCH, worker.__file__], self._variables())

    def _variables(self) -> dict[str, str] | None:
        """The child's environment, if not our own."""
        return None

    def _load_error(self, reason: str | list[Any]) -> CalculatorError:
        words = text_of(worded(reason, self.wordings))
        if isinstance(reason, str):
            words = _CANNOT_LOAD.format(name=self._target.name) + Text.verbatim(reason + ".")
            if reason.startswith("ModuleNotFoundError"):
                words += _NO_MODULE
        return CalculatorError(words)

    def _running(self) -> Child:
        if self._child is None:
            self._start()
        assert self._child is not None
        return self._child

    def _request(self, child: Child, command: dict[str, Any]) -> dict[str, Any]:
        name, seconds = self._target.name, max(_LOAD_SECONDS, self._target.timeout)
        deadline = time.monotonic() + seconds
        child.send(json.dumps(command).encode("ascii") + b"\n")
        while time.monotonic() < deadline:
            lines = child.receive()
            if lines is None:
                ending = Text.verbatim(self.runtime + " ") + child.ending()
                raise CalculatorError(_CANNOT_LOAD.format(name=name) + (with_advice(ending) if self.host32 else ending))
            for reply in _replies(lines):
                return reply
        child.stop()
        raise CalculatorError(_SLOW_LOAD.format(name=name, seconds=seconds) + child.last_words())

    def ask(self, batch: Batch) -> None:
        child = self._running()
        count = len(batch)
        slots = np.concatenate([np.full(count, np.nan), *batch.inputs.values()]).tobytes()
        self._slots[: len(slots)] = slots
        whole = [item.name for item in find_operation(batch.standard, batch.op).inputs if item.choices]
        command = {
            "standard": batch.standard,
            "op": batch.op,
            "count": count,
            "inputs": [*batch.inputs],
            "whole": whole,
            # Early, since a later crash would take the list with it.
            "loaded": (batch.standard, batch.op) not in self._watched,
        }
        self._watched.add((batch.standard, batch.op))
        self._idle = False
        messages: dict[int, Message | str] = {}
        try:
            child.send(json.dumps(command).encode("ascii") + b"\n")
            self._follow(child, batch, messages)
        finally:
            values = self._answered(count)
            batch.answer_many(0, np.nan_to_num(values, posinf=0))
            for index in np.flatnonzero(np.isinf(values)).tolist():
                batch.fail(index, messages.get(index, ""))

    def _follow(self, child: Child, batch: Batch, messages: dict[int, Message | str]) -> None:
        """Wait for the batch to end, or pin a crash or hang on the first case without an answer."""
        count = len(batch)
        answered, last_progress = 0, time.monotonic()
        while not batch.cancelled:
            lines = child.receive()
            for reply in _replies(lines or b""):
                if "done" in reply:
                    self._idle = True
                    self._loaded.take(reply["loaded"])
                    return
                messages[reply["failed"]] = worded(reply["reason"], self.wordings)
            now_answered = len(self._answered(count))
            if now_answered > answered:
                answered, last_progress = now_answered, time.monotonic()
            if lines is not None and time.monotonic() - last_progress <= batch.timeout:
                continue
            self._child = None
            culprit = min(answered, count - 1)
            if lines is None:
                batch.crashed(culprit, child.crash_message())
            else:
                batch.timed_out(culprit, child.stop_as_hung(batch.timeout))
            # Whatever arrived after the deadline does not count.
            self._slots[8 * culprit : 8 * culprit + 8] = np.float64(np.nan).tobytes()
            return

    def _answered(self, count: int) -> Floats:
        values = np.frombuffer(self._slots[: 8 * count], dtype=np.float64)
        waiting = np.isnan(values)
        return values[: waiting.argmax()] if waiting.any() else values

    def loaded_files(self) -> Iterable[Path | Unmeasured]:
        if self._child and self._idle:
            with suppress(CalculatorError):
                self._loaded.take(self._request(self._child, {"loaded": True})["loaded"])
        return self._loaded.files(Path(self._target.name).name)

    def close(self) -> None:
        try:
            if self._child:
                self._child.stop(grace=0.3)
        finally:
            self._slots.close()
            self._folder.cleanup()


def _replies(lines: bytes) -> list[dict[str, Any]]:
    # Start-up hooks of the vendor's environment may print before the worker takes over the channel.
    return [json.loads(line) for line in lines.splitlines() if line.startswith(b'{"')]

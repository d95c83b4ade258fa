"""A Python file, module or `module:object`, run in a child process."""

import json
import mmap
import os
import re
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from conformance.adapters.base import MAX_BATCH, Adapter, Batch, Target
from conformance.adapters.child import Child
from conformance.adapters.python import worker
from conformance.adapters.python.declarations import INPUTS_BY_OP, description_from
from conformance.data.description import Description
from conformance.data.record import Unreached
from conformance.errors import CalculatorError, require_extra
from conformance.standards import Floats, find_operation

_LOAD_SECONDS = 30.0
_SLOT_BYTES = 8 * MAX_BATCH * (1 + max(map(len, INPUTS_BY_OP.values())))
# The current folder leaves the path first, so that a file there named like a standard module cannot break the worker.
_LAUNCH = (
    "import sys; sys.path[:] = filter(None, sys.path); import runpy; runpy.run_path(sys.argv[1], None, '__main__')"
)


def open_adapter(target: Target) -> Adapter:
    if target.manifest:
        raise target.manifest.error("a Python calculator needs no manifest. Name its file or module instead.")
    if target.coverage and not target.python:
        require_extra("coverage", "--coverage", "coverage")
    return PythonAdapter(target)


class PythonAdapter(Adapter):
    """With `arguments`, the named object is a factory, and is called with them to make the calculator."""

    def __init__(self, target: Target, arguments: dict[str, Any] | None = None) -> None:
        self.parallel = not target.coverage
        self._target = target
        named = re.fullmatch(r"(.+):([^\W\d][\w.]*)", target.name)
        source, attribute = named.groups() if named and not Path(target.name).is_file() else (target.name, "")
        self._file = Path(source) if source.lower().endswith((".py", ".pyw")) else None
        if self._file and not self._file.is_file():
            raise CalculatorError(f"There is no file {source}.")
        self._folder = TemporaryDirectory(prefix="oilcert-", ignore_cleanup_errors=True)
        self._setup = {
            "file": self._file and str(self._file.resolve()),
            "module": source,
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

    def describe(self) -> Description:
        facts = self._start()
        if self._file or facts["file"]:
            self.files = tuple(filter(Path.is_file, [self._file or Path(facts["file"])]))
        return description_from(facts, self._target.name)

    def _start(self) -> dict[str, Any]:
        environment = os.environ | {"PYTHONIOENCODING": "utf-8:backslashreplace"}
        self._child = Child([self._target.python or sys.executable, "-c", _LAUNCH, worker.__file__], environment)
        reply = self._request(self._child, self._setup)
        if "unloadable" in reply:
            advice = ""
            if reply["unloadable"].startswith("ModuleNotFoundError"):
                advice = " Check the name, install it, or point --python at the environment that has it."
            raise CalculatorError(f"Cannot load {self._target.name}: {reply['unloadable']}.{advice}")
        facts: dict[str, Any] = reply["facts"]
        return facts

    def _request(self, child: Child, command: dict[str, Any]) -> dict[str, Any]:
        seconds = max(_LOAD_SECONDS, self._target.timeout)
        deadline = time.monotonic() + seconds
        child.send(json.dumps(command).encode("ascii") + b"\n")
        while time.monotonic() < deadline:
            lines = child.receive()
            if lines is None:
                raise CalculatorError(f"Cannot load {self._target.name}: Python {child.ending()}")
            for reply in _replies(lines):
                return reply
        child.stop()
        raise CalculatorError(
            f"{self._target.name} did not load within {seconds:g} s. Keep work out of its top level, "
            f"or raise --timeout{child.last_words()}"
        )

    def ask(self, batch: Batch) -> None:
        if self._child is None:
            self._start()
        assert self._child is not None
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
        }
        messages: dict[int, str] = {}
        try:
            self._child.send(json.dumps(command).encode("ascii") + b"\n")
            self._follow(self._child, batch, messages)
        finally:
            values = self._answered(count)
            batch.answer_many(0, np.nan_to_num(values, posinf=0))
            for index in np.flatnonzero(np.isinf(values)).tolist():
                batch.fail(index, messages.get(index, ""))

    def _follow(self, child: Child, batch: Batch, messages: dict[int, str]) -> None:
        """Wait for the batch to end, or pin a crash or hang on the first case without an answer."""
        count = len(batch)
        answered, last_progress = 0, time.monotonic()
        while not batch.cancelled:
            lines = child.receive()
            for reply in _replies(lines or b""):
                if "done" in reply:
                    return
                messages[reply["failed"]] = reply["message"]
            now_answered = len(self._answered(count))
            if now_answered > answered:
                answered, last_progress = now_answered, time.monotonic()
            if lines is not None and time.monotonic() - last_progress <= batch.timeout:
                continue
            self._child = None
            culprit = min(answered, count - 1)
            if lines is None:
                batch.crashed(culprit, f"the process {child.ending()}")
            else:
                child.stop()
                batch.timed_out(culprit, f"no answer within {batch.timeout:g} s{child.last_words()}")
            # Whatever arrived after the deadline does not count.
            self._slots[8 * culprit : 8 * culprit + 8] = np.float64(np.nan).tobytes()
            return

    def _answered(self, count: int) -> Floats:
        values = np.frombuffer(self._slots[: 8 * count], dtype=np.float64)
        waiting = np.isnan(values)
        return values[: waiting.argmax()] if waiting.any() else values

    def unreached(self) -> list[Unreached] | None:
        if not self._target.coverage:
            return None
        if self._child is None:
            self._start()
        assert self._child is not None
        files = self._request(self._child, {"unreached": True})["done"]
        return [
            Unreached(Path(name).name if Path(name).is_absolute() else name, lines, [*map(tuple, branches)])
            for name, (lines, branches) in files.items()
            if lines or branches
        ]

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

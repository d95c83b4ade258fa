"""A child process of another runtime that speaks the worker's protocol."""

import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from conformance.adapters.base import Target, worded
from conformance.adapters.calls.refusals import WORDINGS
from conformance.adapters.process.child import Child
from conformance.adapters.process.host import WorkerAdapter
from conformance.data.answers import text_of
from conformance.data.description import Description
from conformance.errors import CalculatorError
from conformance.text import Text


class HostError(CalculatorError):
    """The host could not do what it was asked."""


class Worker(WorkerAdapter):
    """The child process of a `CallAdapter`, which alone knows the calculator's scope."""

    wordings = WORDINGS

    def start(self) -> None:
        self._running()

    def describe(self) -> Description:
        return Description(supports={})


class Host(Worker):
    """`command` is given a private folder. `prepare` runs after every start, since a crash loses all."""

    def __init__(
        self,
        target: Target,
        runtime: str,
        command: Callable[[Path], Sequence[str]],
        environment: dict[str, str] | None = None,
    ) -> None:
        super().__init__(target, "", "")
        self.runtime = runtime
        """Its name; with its version once it has started."""
        self.prepare: Callable[[], None] = lambda: None
        self._command, self._environment = command, os.environ | (environment or {})

    def do(self, verb: str, *words: object) -> Any:
        reply = self._request(self._running(), {"do": [verb, *words]})
        if "unloadable" in reply:
            raise HostError(text_of(worded(reply["unloadable"], WORDINGS)) + Text.verbatim("."))
        return reply["value"]

    def _launch(self) -> Child:
        return Child(self._command(Path(self._folder.name)), self._environment)

    def _start(self) -> dict[str, Any]:
        inventory = super()._start()
        self.runtime = inventory["runtime"]
        self._loaded.begin(self._running().pid, [os.path.realpath(home) for home in inventory["homes"]])
        self.prepare()
        return inventory


def installed(program: str, *homes: str | Path | None) -> str | None:
    """The program in the first of these folders that has it, or else on the PATH."""
    return shutil.which(program, path=os.pathsep.join([*map(str, filter(None, homes)), *os.get_exec_path()]))

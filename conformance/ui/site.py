"""What one running page holds in memory, and how a screen finds it."""

import io
import secrets
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, Lock
from typing import Any

from flask import abort, current_app, g, redirect, send_file, url_for
from werkzeug import Response

from conformance.adapters.questions import Question
from conformance.discovery import Discovery, Wired
from conformance.errors import OilcertError
from conformance.text import Language, Text
from conformance.ui import registers
from conformance.ui.store import Dossier, Run, WorkFolder
from conformance.ui.tasks import Task

_QUITTING = Text("oilcert is closing.", "oilcert завершает работу.")


@dataclass
class Memory:
    """Of one dossier. None of it outlives the process."""

    task: Task | None = None
    found: Discovery | None = None
    tried: list[Wired] = field(default_factory=list)
    """The wiring of the stored trial."""
    is_rewired: bool = False
    """The wiring's form was changed after its manifest was written."""
    questions: list[Question] = field(default_factory=list)
    announced: list[Text] = field(default_factory=list)
    trusts_macros: bool = False
    secret: str = ""
    """A service's token."""

    @property
    def running(self) -> Task | None:
        return self.task if self.task and not self.task.done.is_set() else None

    def take_problem(self) -> Text | None:
        """That of the last task, once."""
        if not self.task or self.running:
            return None
        problem, self.task.problem = self.task.problem, None
        return problem


@dataclass
class Site:
    work: WorkFolder
    lang: Language | None = None
    """None leaves it to the browser."""
    port: int = 0
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    prefix: str = field(default_factory=lambda: f"/{secrets.token_hex(8)}")
    """Of every path. A browser sends a cookie to all ports of a host, but only to those who know its path."""
    patience: float = 1.0
    """Seconds for which a request waits for the task that it started."""
    memories: defaultdict[str, Memory] = field(default_factory=lambda: defaultdict(Memory))
    quitting: Event = field(default_factory=Event)
    lock: Lock = field(default_factory=Lock)

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.port}/?token={self.token}"

    @property
    def running(self) -> list[Task]:
        return [task for memory in list(self.memories.values()) if (task := memory.running)]

    @property
    def unrestored(self) -> list[Path]:
        """The earlier values of each device that a dead process left with test values."""
        is_writing = any("writes" in task.agreed for task in self.running)
        return [] if is_writing else registers.never_put_back(self.work)

    def stop_all(self) -> list[Task]:
        """No task starts after this. Returns those that were running."""
        with self.lock:
            self.quitting.set()
            tasks = self.running
        for task in tasks:
            task.stop()
        return tasks


def site() -> Site:
    found: Site = current_app.extensions["oilcert"]
    return found


def dossier() -> Dossier:
    """The one that the path names."""
    found: Dossier = g.dossier
    return found


def memory() -> Memory:
    return site().memories[dossier().name]


def run_numbered(number: int) -> Run:
    run = dossier().run(number)
    if run is None or not site().work.holds(run.evidence):
        abort(404)
    return run


def download(path: Path, name: str, *, as_attachment: bool = True) -> Response:
    """The only way by which a file of the work folder is served. It is read at once, so that none is held open."""
    if not (path.is_file() and site().work.holds(path)):
        abort(404)
    return send_file(io.BytesIO(path.read_bytes()), download_name=name, as_attachment=as_attachment)


def go_to(endpoint: str, **values: Any) -> Response:
    return redirect(url_for(endpoint, **values), 303)


def begin(task: Task, work: Callable[[Task], None]) -> Response:
    """Start the dossier's task, and lead to the page that watches it. The work must not use the request."""
    mind = memory()

    def with_consent_kept(task: Task) -> None:
        # A device is asked about each time: it may be back in service.
        task.agreed |= {"macros"} if mind.trusts_macros else set()
        try:
            work(task)
        finally:
            mind.trusts_macros = "macros" in task.agreed

    with site().lock:
        if site().quitting.is_set():
            raise OilcertError(_QUITTING)
        if not mind.running:
            task.start(dossier().folder, with_consent_kept)
            mind.task = task
    task.wait(site().patience)
    return go_to("waiting.watch")

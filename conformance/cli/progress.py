"""Show how a long run is going: a bar on a terminal, a line now and then in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from conformance.runner.asker import Progress
from conformance.text import Language, Text

_LINE = Text("{done:,} of {known:,} cases, now {operation}", "Точек: {done:,} из {known:,}; сейчас {operation}")
_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0


@contextmanager
def progress_display(lang: Language = "en") -> Iterator[Progress]:
    on_terminal = sys.stderr.isatty()
    due: float | None = None
    bar: Progress | None = None
    with ExitStack() as stack:

        def show(operation: str, done: int, known: int) -> None:
            nonlocal due, bar
            due = due or time.monotonic() + (_QUIET_SECONDS if on_terminal else _LOG_SECONDS)
            if time.monotonic() < due:
                return
            if on_terminal:
                bar = bar or stack.enter_context(_bar())
                bar(operation, done, known)
            else:
                click.echo(_LINE.format(done=done, known=known, operation=operation).in_language(lang), err=True)
                due = time.monotonic() + _LOG_SECONDS

        yield show


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as RichProgress

    with RichProgress(console=Console(stderr=True), transient=True, refresh_per_second=4) as display:
        task = display.add_task("")
        yield lambda operation, done, known: display.update(task, description=operation, completed=done, total=known)

"""Serve the page on loopback until the user quits, and leave no run unsaved and no device unrestored."""

import errno
import logging
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from conformance.errors import OilcertError, system_reason
from conformance.text import Text
from conformance.ui.app import create_app
from conformance.ui.site import Site
from conformance.ui.uploads import MAX_BYTES

_LAST_PAGE_SECONDS = 0.7
_CONSOLE_CLOSED = (2, 5, 6)
"""CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT."""
_IN_USE = Text("another program has it", "он занят другой программой")
_TAKEN = Text(
    "Cannot listen on port {port}: {reason}. Choose another --port, or leave it out.",
    "Не удаётся открыть порт {port}: {reason}. Выберите другой в --port или не указывайте его.",
)


@contextmanager
def serving(site: Site) -> Iterator[None]:
    """`site.address` answers inside the block. Leaving it stops every task, and waits for each to end."""
    application = create_app(site)
    listener = _listener(site.port)
    site.port = listener.getsockname()[1]
    # A queue behind a slow request is no news to the user.
    logging.getLogger("waitress").setLevel(logging.ERROR)
    server = create_server(application, sockets=[listener], threads=8, ident="oilcert", max_request_body_size=MAX_BYTES)
    thread = Thread(target=server.run, daemon=True)
    thread.start()
    try:
        with _seen_out_with_console(site):
            try:
                yield
            finally:
                _see_out(site)
    finally:
        _close(server, thread)


def wait_for_quit(site: Site) -> None:
    """Until the page's button, Ctrl-C or a request to terminate."""
    with suppress(KeyboardInterrupt):
        # A bounded wait, since Windows delivers Ctrl-C only between waits.
        while not site.quitting.wait(0.2):
            pass
        _see_out(site)
        time.sleep(_LAST_PAGE_SECONDS)


def _see_out(site: Site) -> None:
    for task in sorted(site.stop_all(), key=lambda task: "writes" not in task.agreed):
        task.see_out()


def _close(server: Any, thread: Thread) -> None:
    """In the server's own thread, which ends with its last socket."""
    server.task_dispatcher.shutdown(timeout=2)
    server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
    thread.join(2)


def _listener(port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
    if sys.platform == "win32":
        # There the usual option would let another program take the port over.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
    except OSError as error:
        listener.close()
        reason = _IN_USE if error.errno == errno.EADDRINUSE else system_reason(error)
        raise OilcertError(_TAKEN.format(port=port, reason=reason)) from error
    return listener


@contextmanager
def _seen_out_with_console(site: Site) -> Iterator[None]:
    """Windows ends a process whose window is closed as soon as its handler returns, or after five seconds."""
    if sys.platform == "win32":
        import ctypes

        def on_event(event: int) -> bool:
            if event in _CONSOLE_CLOSED:
                _see_out(site)
            return False

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
    else:
        yield

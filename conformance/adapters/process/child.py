"""A child process on pipes that cannot deadlock, on any platform: a thread serves each pipe."""

import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, Full, Queue, SimpleQueue
from threading import Thread
from typing import IO

from conformance.adapters.base import TIMED_OUT
from conformance.adapters.process.family import ProcessFamily
from conformance.data.answers import Message
from conformance.errors import CalculatorError, system_reason
from conformance.files.decoding import MEBIBYTE, detect_encoding
from conformance.text import Text

MAX_LINE = MEBIBYTE
POLL_SECONDS = 0.05
_STDERR_KEPT = 4096
_STDERR_SHOWN = 800
_READ_SIZE = 1 << 18

_CANNOT_START = Text(
    'Cannot start "{program}": {reason}. Check the path, and that it is a program.',
    "Не удаётся запустить «{program}»: {reason}. Проверьте путь и убедитесь, что это программа.",
)
_LONG_LINE = Text(
    "The calculator wrote a line longer than the limit of 1 MiB. "
    "Write one short JSON object for each answer, and end it with a newline.",
    "Программа вывела строку длиннее предела в 1 МиБ. "
    "На каждый ответ выводите один короткий объект JSON и завершайте его переводом строки.",
)
_EXITED = Text("exited with status {status}", "завершился с кодом {status}")
_SIGNALLED = Text("was ended by signal {number} ({name})", "прерван сигналом {number} ({name})")
_STDERR = Text("; its stderr ends: {words}", "; конец потока ошибок: {words}")


class CannotStartError(CalculatorError):
    """The system did not run the program."""


class Child:
    def __init__(self, command: Sequence[str], environment: dict[str, str] | None = None) -> None:
        try:
            self._family = ProcessFamily(command, environment)
        except (OSError, ValueError) as error:
            reason = system_reason(error) if isinstance(error, OSError) else Text.of(error)
            raise CannotStartError(_CANNOT_START.format(program=command[0], reason=reason)) from error
        self._process = self._family.head
        self.pid = self._process.pid
        self.streaming = False
        """Many answers are on their way, so reads may wait a moment to take several at once."""
        self._outgoing: SimpleQueue[bytes | None] = SimpleQueue()
        self._incoming: Queue[bytes] = Queue(maxsize=128)
        self._unfinished_line = b""
        self._stderr = b""
        self._stopped = False
        _serve(self._write, self._process.stdin)
        _serve(self._read, self._process.stdout)
        self._stderr_reader = _serve(self._keep_stderr, self._process.stderr)

    def send(self, lines: bytes) -> None:
        self._outgoing.put(lines)

    def close_input(self) -> None:
        self._outgoing.put(None)

    def receive(self, seconds: float = POLL_SECONDS) -> bytes | None:
        """The whole lines that have arrived, possibly none; None once the output has ended."""
        try:
            chunk = self._incoming.get(timeout=seconds)
        except Empty:
            if self._process.poll() is None:
                return b""
            # It has ended. A descendant may still hold the pipe open, so do not wait for its end.
            try:
                chunk = self._incoming.get(timeout=0.5)
            except Empty:
                return None
        if not chunk:
            self._incoming.put(b"")
            last, self._unfinished_line = self._unfinished_line, b""
            return last + b"\n" if last.endswith(b"}") else None
        lines, line_end, self._unfinished_line = (self._unfinished_line + chunk).rpartition(b"\n")
        if len(self._unfinished_line) > MAX_LINE:
            raise CalculatorError(_LONG_LINE)
        return lines + line_end

    @property
    def unfinished_line(self) -> bytes:
        return self._unfinished_line

    def stop(self, grace: float = 0.0) -> None:
        """End the process and its descendants, after `grace` seconds in which it may end by itself."""
        if self._stopped:
            return
        try:
            self.close_input()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(grace)
        finally:
            self._stopped = True
            self._family.end()

    def ending(self) -> Text:
        """How the process ended by itself, for a message."""
        self.stop(grace=1.0)
        status = self._process.returncode
        if status >= 0:
            return _EXITED.format(status=status if status < 256 else hex(status)) + self.last_words()
        return _SIGNALLED.format(number=-status, name=signal.strsignal(-status)) + self.last_words()

    def crash_message(self) -> Message:
        """For the case at which the process ended by itself. A negative status is a signal."""
        text = Text("the process ", "процесс ") + self.ending()
        return Message("crash", {"status": self._process.returncode}, text)

    def stop_as_hung(self, seconds: float) -> Message:
        """End the process, and word that for the case that it did not answer."""
        self.stop()
        late = TIMED_OUT(seconds=seconds)
        return Message(late.code, late.values, late.text + self.last_words())

    def last_words(self) -> Text:
        """The end of its stderr, for a message. Call it after `stop`."""
        self._stderr_reader.join(1.0)
        tail = self._stderr.lstrip(bytes(range(0x80, 0xC0))) if len(self._stderr) == _STDERR_KEPT else self._stderr
        words = tail.decode(detect_encoding(tail), "replace").strip()[-_STDERR_SHOWN:]
        return _STDERR.format(words=words) if words else Text("", "")

    def _write(self, pipe: IO[bytes]) -> None:
        while (lines := self._outgoing.get()) is not None:
            rest = memoryview(lines)
            while rest:
                rest = rest[pipe.write(rest) :]

    def _read(self, pipe: IO[bytes]) -> None:
        while not self._stopped:
            chunk = pipe.read(_READ_SIZE)
            while not self._stopped:
                with suppress(Full):
                    self._incoming.put(chunk, timeout=POLL_SECONDS)
                    break
            if not chunk:
                return
            if self.streaming and len(chunk) < _READ_SIZE // 16:
                time.sleep(0.0005)

    def _keep_stderr(self, pipe: IO[bytes]) -> None:
        while chunk := pipe.read(_READ_SIZE):
            self._stderr = (self._stderr + chunk)[-_STDERR_KEPT:]


def _serve(work: Callable[[IO[bytes]], None], pipe: IO[bytes] | None) -> Thread:
    def serve() -> None:
        assert pipe is not None
        if sys.platform == "linux":
            import fcntl

            # A wider pipe lets the child work on while we encode and decode.
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _READ_SIZE)
        # A broken pipe means that the child has ended, which `receive` reports.
        with suppress(OSError), pipe:
            work(pipe)

    thread = Thread(target=serve, daemon=True)
    thread.start()
    return thread

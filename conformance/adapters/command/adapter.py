"""Any program that speaks JSON Lines on its standard input and output."""

import shutil
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from conformance.adapters.base import Adapter, Batch, Target
from conformance.adapters.command import wire
from conformance.adapters.command.runtimes import runtime_of
from conformance.adapters.command.witness import Witness
from conformance.adapters.process.child import Child
from conformance.adapters.process.loaded import is_binary, is_system_file
from conformance.data.answers import Message, Wording
from conformance.data.description import Description, read_description
from conformance.data.identity import Unmeasured
from conformance.errors import CalculatorError
from conformance.text import Text

_START_SECONDS = 10.0
_REQUESTS_AT_ONCE = 2048
_PROGRAM_SUFFIXES = {
    ".cjs", ".dll", ".exe", ".jar", ".java", ".js", ".lua", ".mjs", ".php", ".pl", ".ps1", ".py", ".rb", ".sh", ".ts",
}  # fmt: skip
_NO_FLUSH = Wording(
    "no_flush",
    Text(
        "The calculator answered only when its input was closed. Read requests a line at a time, and flush standard "
        "output after each answer (fflush(stdout) in C, flush=True in Python).",
        "Программа ответила только после закрытия её ввода. Читайте запросы по одной строке и сбрасывайте буфер "
        "вывода после каждого ответа (fflush(stdout) в C, flush=True в Python).",
    ),
)()
_NO_VALUE = Wording(
    "no_value",
    Text('the answer has no number as "value", and no "error"', "в ответе нет ни числа в «value», ни «error»"),
)()
_DID_NOT_RECUR = Text(
    "it did not recur when the cases were asked one at a time, but first ",
    "при запросе точек по одной это не повторилось, но сначала ",
)


def open_adapter(target: Target) -> Adapter:
    if target.manifest:
        raise target.manifest.error(
            Text(
                "a program needs no manifest. Run it as: oilcert run -- COMMAND",
                "программе манифест не нужен. Запустите её так: oilcert run -- КОМАНДА",
            )
        )
    return CommandAdapter(target)


def _pin(breakdown: Message, batch: Batch, index: int) -> None:
    (batch.timed_out if breakdown.code == "timeout" else batch.crashed)(index, breakdown)


class _Exchange:
    """Requests in flight, and which of them still wait for an answer."""

    def __init__(self, batch: Batch, rows: range, first_id: int) -> None:
        self.batch = batch
        self.rows = rows
        self.ids = range(first_id, first_id + len(rows))
        self.waiting = np.ones(len(rows), dtype=np.bool_)
        self.remaining = len(rows)

    def requests(self, columns: dict[str, list[float]]) -> Iterator[bytes]:
        for start in range(0, len(self.rows), _REQUESTS_AT_ONCE):
            part = slice(start, start + _REQUESTS_AT_ONCE)
            asked = {name: column[self.rows[part].start : self.rows[part].stop] for name, column in columns.items()}
            lines = wire.requests(self.ids[part], self.batch.standard, self.batch.op, asked)
            if self.batch.transcript is not None:
                self.batch.transcript += [f"→ {line}" for line in lines.decode("utf-8").splitlines()]
            yield lines

    def take(self, lines: bytes) -> None:
        if self.batch.transcript is not None:
            self.batch.transcript += [f"← {line}" for line in lines.decode("utf-8", "replace").splitlines()]
        replies = wire.well_formed_replies(lines)
        if replies is None:
            for line in filter(bytes.strip, lines.splitlines()):
                self._take_one(*wire.read_reply(line))
        elif replies and not self._take_in_order(replies):
            for reply in replies:
                self._take_one(reply.id, reply.value, reply.error)

    def _take_in_order(self, replies: list[wire.Reply]) -> bool:
        start = replies[0].id - self.ids.start
        span = slice(start, start + len(replies))
        # A missing value becomes NaN, which JSON itself cannot hold.
        values = np.array([reply.value for reply in replies if not reply.error], dtype=np.float64)
        in_order = start >= 0 and [reply.id for reply in replies] == list(self.ids[span])
        if not (in_order and len(values) == len(replies) and self.waiting[span].all()) or np.isnan(values).any():
            return False
        self.batch.answer_many(self.rows[start], values)
        self.waiting[span] = False
        self.remaining -= len(replies)
        return True

    def _take_one(self, case: int, value: object, error: Message | str | None) -> None:
        if not 0 < case < self.ids.stop:
            raise CalculatorError(
                Text(
                    "The calculator answered with the unknown id {case}. Copy the id of each request into its answer.",
                    "Программа ответила с неизвестным id {case}. Копируйте id каждого запроса в ответ на него.",
                ).format(case=case)
            )
        place = case - self.ids.start
        if place < 0 or not self.waiting[place]:
            raise CalculatorError(
                Text(
                    "The calculator answered id {case} twice. Answer each request once, under its own id: a "
                    "duplicate leaves it open which value counts.",
                    "Программа дважды ответила на id {case}. Отвечайте на каждый запрос один раз, с его id: при "
                    "повторе неясно, какое значение учитывать.",
                ).format(case=case)
            )
        self.waiting[place] = False
        self.remaining -= 1
        if error or value is None:
            self.batch.fail(self.rows[place], error or _NO_VALUE)
        else:
            self.batch.answer(self.rows[place], value)


class CommandAdapter(Adapter):
    parallel = True

    def __init__(self, target: Target) -> None:
        program, *arguments = target.command
        # On Windows this also finds .cmd and .bat launchers.
        self._command = [shutil.which(program) or program, *arguments]
        self._timeout = target.timeout
        self._child: Child | None = None
        self._next_id = 1
        self._has_hung = False
        scripts = [Path(word) for word in arguments if Path(word).suffix.lower() in _PROGRAM_SUFFIXES]
        self.files = tuple(path for path in scripts if path.is_file())
        found = Path(self._command[0])
        # Windows finds a bare name in the current folder, and then gives a relative path.
        is_own = Path(program).name != program or (found.name != self._command[0] and not found.is_absolute())
        if not self.files and is_own and found.is_file() and not runtime_of(program):
            self.files = (found,)
        self._witness = Witness(self._command)
        self._watched: set[tuple[str, str]] = set()

    def describe(self) -> Description:
        self._child = child = Child(self._witness.command, self._witness.environment)
        child.send(wire.DESCRIBE)
        seconds = max(_START_SECONDS, self._timeout)
        try:
            line = _next_lines(child, seconds)
        except EOFError:
            raise CalculatorError(
                Text(
                    'The calculator did not answer "describe": it {ending}',
                    "Программа не ответила на «describe»: процесс {ending}",
                ).format(ending=child.ending())
            ) from None
        if line is None:
            _rule_out_missing_flush(child, 1.0)
            child.stop()
            raise CalculatorError(
                Text(
                    'The calculator did not answer "describe" within {seconds:g} s. It must read a line, answer it '
                    "and flush; if it is slow to start, raise --timeout{stderr}",
                    "Программа не ответила на «describe» за {seconds:g} с. Она должна прочитать строку, ответить и "
                    "сбросить буфер вывода; если она долго запускается, увеличьте --timeout{stderr}",
                ).format(seconds=seconds, stderr=child.last_words())
            )
        first, *others = filter(bytes.strip, line.splitlines())
        declared = wire.read_object(first)
        if declared.get("id") != 0 or declared.get("error") or others:
            raise CalculatorError(
                Text(
                    'The calculator must answer "describe" with one line that has "id":0 and "supports", but wrote:'
                    " {line}",
                    'Программа должна ответить на «describe» одной строкой с "id":0 и "supports", а вывела: {line}',
                ).format(line=line.decode("utf-8", "replace").strip()[:300])
            )
        self._witness.meet(child.pid)
        return read_description(wire.with_families_spelt_out(declared), Text("The calculator", "Программа"))

    def ask(self, batch: Batch) -> None:
        columns = batch.columns()
        exchange, breakdown = self._exchange(batch, columns, range(len(batch)), batch.timeout)
        if breakdown is None:
            if (batch.standard, batch.op) not in self._watched:
                # Early, since code is loaded when first needed, and a later crash would leave nothing to look at.
                self._watched.add((batch.standard, batch.op))
                self._witness.look()
            return
        # Answers may have died in its buffers, so the first case without one is only a suspect. Ask one at a time.
        suspect, *later = np.flatnonzero(exchange.waiting).tolist()
        _pin(breakdown, batch, suspect)
        hung = breakdown.code == "timeout"
        seconds = batch.timeout / 10 if hung else batch.timeout
        _, again = self._exchange(batch, columns, range(suspect, suspect + 1), seconds, hung and not self._has_hung)
        self._has_hung |= hung
        if again is not None:
            _pin(breakdown if hung else again, batch, suspect)
            return
        for index in later:
            _, again = self._exchange(batch, columns, range(index, index + 1), batch.timeout)
            if again is not None:
                _pin(again, batch, index)
                return
        _pin(Message(breakdown.code, breakdown.values, _DID_NOT_RECUR + breakdown.text), batch, suspect)

    def _exchange(
        self, batch: Batch, columns: dict[str, list[float]], rows: range, seconds: float, doubt_flush: bool = False
    ) -> tuple[_Exchange, Message | None]:
        if self._child is None:
            self.describe()
        child = self._child
        assert child is not None
        exchange = _Exchange(batch, rows, self._next_id)
        self._next_id = exchange.ids.stop
        child.streaming = len(rows) > 1
        for requests in exchange.requests(columns):
            child.send(requests)
            # Let the writer thread pass it on, so that the calculator starts while the rest is encoded.
            time.sleep(0)
        try:
            while exchange.remaining and not batch.cancelled:
                lines = _next_lines(child, seconds, batch)
                if lines is not None:
                    exchange.take(lines)
                elif not batch.cancelled:
                    if doubt_flush:
                        batch.leave(rows.start, _NO_FLUSH)
                        _rule_out_missing_flush(child, min(0.5, batch.timeout / 3))
                    self._child = None
                    return exchange, child.stop_as_hung(seconds)
        except EOFError:
            self._child = None
            return exchange, child.crash_message()
        return exchange, None

    def loaded_files(self) -> Iterable[Path | Unmeasured]:
        if self._child:
            self._witness.meet(self._child.pid)
        launcher = Path(self._command[0])
        is_script = launcher.is_file() and not is_binary(launcher) and not is_system_file(launcher.resolve())
        return [*([launcher] if is_script and not runtime_of(launcher.stem) else []), *self._witness.files()]

    def close(self) -> None:
        try:
            if self._child:
                self._child.stop(grace=0.3)
        finally:
            self._witness.close()


def _next_lines(child: Child, seconds: float, batch: Batch | None = None) -> bytes | None:
    """The next lines that are not blank; None if the time runs out, EOFError if the output ends."""
    deadline = time.monotonic() + seconds
    while not (batch and batch.cancelled):
        lines = child.receive()
        if lines is None:
            raise EOFError
        if lines.strip():
            return lines
        if time.monotonic() > deadline:
            break
    return None


def _rule_out_missing_flush(child: Child, seconds: float) -> None:
    if child.unfinished_line.rstrip().endswith(b"}"):
        raise CalculatorError(
            Text(
                "The calculator wrote an answer without a newline. End each answer with one, and flush.",
                "Программа вывела ответ без перевода строки. Завершайте им каждый ответ и сбрасывайте буфер вывода.",
            )
        )
    child.close_input()
    try:
        if _next_lines(child, seconds):
            raise CalculatorError(_NO_FLUSH.text)
    except EOFError:
        return

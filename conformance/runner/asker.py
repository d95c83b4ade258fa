"""Put blocks of cases to one or more copies of a calculator, and decide when to give an operation up."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event, Lock

import numpy as np

from conformance.adapters.base import MAX_BATCH, Adapter, Batch, adapter_at_work
from conformance.data.answers import MESSAGES_KEPT, Block, Stage, Status
from conformance.standards import Columns, Indexes, Operation

BREAKDOWNS_PER_OPERATION = 3
PATIENT_TIMEOUTS = 3
"""After so many time-outs the run has failed anyway. Later operations wait a tenth as long, and stop at their first."""
_BATCH_SECONDS = 0.25

Progress = Callable[[str, int, int], None]
"""Given the operation, the cases done and the cases known so far."""


class _Ending(Event):
    """Set when a copy breaks down, or when the caller cancels. The caller's own event is only ever read."""

    def __init__(self, cancel: Event) -> None:
        super().__init__()
        self._cancel = cancel

    def is_set(self) -> bool:
        return super().is_set() or self._cancel.is_set()


class Asker:
    def __init__(
        self, adapters: list[Adapter], timeout: float, progress: Progress | None = None, cancel: Event | None = None
    ) -> None:
        self.blocks: list[Block] = []
        self.timeout = timeout
        self.transcript: list[str] | None = None
        self._adapters = adapters
        self._progress = progress
        self._cancel = cancel or Event()
        self._ending = _Ending(self._cancel)
        self._lock = Lock()
        self._batch_size = 1
        self._done = self._known = self._expected = self._timeouts = 0
        self._breakdowns: Counter[str] = Counter()

    def expect(self, count: int) -> None:
        """So many more cases are planned. Progress counts them before they are entered."""
        self._expected += count

    def add(
        self, operation: Operation, inputs: Columns, stage: Stage = "plan", label: str = "", rows: Indexes | None = None
    ) -> Block:
        """Enter cases in the record, as yet unanswered."""
        block = Block.unanswered(operation, {name: inputs[name] for name in operation.input_names}, stage)
        block.label, block.rows = label, rows
        if len(block):
            block.held = self._adapters[0].held(operation.standard, operation.name, dict(block.planned))
        self.blocks.append(block)
        self._known += len(block)
        return block

    def is_sound(self, operation: Operation) -> bool:
        """It has neither crashed nor hung, so further questions are cheap."""
        return not self._breakdowns[operation.id]

    def ask(self, block: Block, timeout: float | None = None) -> Block:
        impatient = self._timeouts >= PATIENT_TIMEOUTS
        timeout = timeout or (self.timeout / 10 if impatient else self.timeout)
        allowed = 1 if impatient or block.stage != "plan" else BREAKDOWNS_PER_OPERATION
        done_before = self._done
        breakdowns: list[int] = []
        chunks = self._chunks(len(block))
        try:
            if len(self._adapters) == 1 or len(block) < 2:
                self._work(self._adapters[0], block, chunks, timeout, breakdowns, allowed)
            else:
                self._work_in_parallel(block, chunks, timeout, breakdowns, allowed)
        finally:
            _trim(block, allowed)
        if self._cancel.is_set():
            raise KeyboardInterrupt
        self._done = done_before + len(block)
        self._breakdowns[block.operation.id] += int(block.breakdowns.sum())
        self._timeouts += int((block.status == Status.TIMEOUT).sum())
        return block

    def _chunks(self, size: int) -> Iterator[slice]:
        """Between several copies, cut only at even places: twins must meet the same copy, one after the other."""
        start = 0
        while start < size:
            share = size if len(self._adapters) == 1 else -(-size // (2 * len(self._adapters)))
            stop = start + min(self._batch_size, share)
            stop = min(size, stop if len(self._adapters) == 1 else stop + stop % 2)
            yield slice(start, stop)
            start = stop

    def _work_in_parallel(
        self, block: Block, chunks: Iterator[slice], timeout: float, breakdowns: list[int], allowed: int
    ) -> None:
        with ThreadPoolExecutor(len(self._adapters)) as pool:
            try:
                running = {
                    pool.submit(self._work, adapter, block, chunks, timeout, breakdowns, allowed)
                    for adapter in self._adapters
                }
                while running:
                    # A bounded wait, since Windows delivers Ctrl-C only between waits.
                    finished, running = wait(running, timeout=0.1)
                    for future in finished:
                        future.result()
            except BaseException:
                self._ending.set()
                raise

    def _work(
        self,
        adapter: Adapter,
        block: Block,
        chunks: Iterator[slice],
        timeout: float,
        breakdowns: list[int],
        allowed: int,
    ) -> None:
        while not self._ending.is_set():
            with self._lock:
                rows = next(chunks, None)
            if rows is None:
                return
            began, size = time.monotonic(), rows.stop - rows.start
            while rows.start < rows.stop:
                if sum(row < rows.start for row in breakdowns) >= allowed:
                    return
                batch = Batch(block, rows, timeout, self._ending)
                batch.transcript = self.transcript
                with adapter_at_work():
                    adapter.ask(batch)
                if batch.cancelled:
                    return
                broken = (rows.start + np.flatnonzero(block.status[rows] >= Status.CRASH)).tolist()
                breakdowns += broken
                waiting = np.flatnonzero(block.status[rows] == Status.UNANSWERED)
                # Go on from the first case that the breakdown left waiting, but never from the same place again.
                resumed = max(rows.start + int(waiting[0]), broken[0] + 1) if broken and len(waiting) else rows.stop
                rows = slice(resumed, rows.stop)
            self._account(block, size, time.monotonic() - began)

    def _account(self, block: Block, size: int, seconds: float) -> None:
        with self._lock:
            if size >= self._batch_size or seconds > _BATCH_SECONDS:
                self._batch_size = int(min(MAX_BATCH, 8 * size, 1 + size * _BATCH_SECONDS / max(seconds, 1e-6)))
            self._done += size
            if self._progress:
                self._progress(block.operation.id, self._done, max(self._known, self._expected))


def _trim(block: Block, allowed: int) -> None:
    """Keep what a single copy asked in order would have given, however the work was shared."""
    broken = np.flatnonzero(block.breakdowns)
    end = len(block)
    if len(broken) >= allowed:
        end = int(broken[allowed - 1]) + 1
        block.status[end:], block.values[end:] = Status.UNANSWERED, np.nan
    kept = {*sorted(block.messages)[:MESSAGES_KEPT], *broken.tolist()}
    block.messages = {index: block.messages[index] for index in sorted(kept) if index < end and index in block.messages}

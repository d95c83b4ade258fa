"""Work that outlasts a request: it runs in a thread, and the page watches it, answers it and stops it."""

import logging
import secrets
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import Event, Thread
from typing import Literal

from filelock import FileLock, Timeout

from conformance.errors import OilcertError
from conformance.job.job import FrontEnd
from conformance.text import Text
from conformance.ui import registers

_log = logging.getLogger(__name__)

Risk = Literal["writes", "macros"]

_SECONDS_TO_END = 3
_BUSY = Text(
    "This calculator is in use in another window of oilcert. Finish or stop the work there.",
    "С этой программой идёт работа в другом окне oilcert. Завершите или остановите её там.",
)
_ANOTHER_WRITES = Text(
    "Another test is writing to a device, so nothing was written. Let it end, or stop it.",
    "Другое испытание уже ведёт запись в устройство, поэтому ничего не записано. Дождитесь его окончания или "
    "остановите его.",
)
_STOPPED = Text("Stopped before there was anything to keep.", "Остановлено до получения результатов.")
_DECLINED: dict[Risk, Text] = {
    "writes": Text(
        "You did not consent, so nothing was written to the device. It cannot be tested without writing.",
        "Вы не дали согласия, поэтому в устройство ничего не записано. Без записи испытать его нельзя.",
    ),
    "macros": Text(
        "You did not consent, so no macro was run. The results of this workbook depend on its macros.",
        "Вы не дали согласия, поэтому макросы не запускались. Результаты этой книги зависят от её макросов.",
    ),
}
_BROKE_DOWN = Text(
    "oilcert itself broke down, so there is no verdict: {error}",
    "Сбой в самом oilcert, поэтому заключения нет: {error}",
)


def breakdown(error: BaseException) -> Text:
    _log.debug("A task broke down.", exc_info=error)
    return _BROKE_DOWN.format(error=repr(error))


@dataclass
class Consent:
    risk: Risk
    notice: Text
    key: str = field(default_factory=lambda: secrets.token_hex(8))
    """So that a stale page cannot agree to a notice that it never showed."""
    is_given: bool = False
    answered: Event = field(default_factory=Event)


class Task:
    """`onward` is the page to show after it, and `back` the one after a `problem`."""

    def __init__(self, title: Text, onward: str, back: str, *, is_run: bool = False) -> None:
        self.title, self.onward, self.back, self.is_run = title, onward, back, is_run
        self.said: list[Text] = []
        self.progress: tuple[str, int, int] | None = None
        self.is_judging = False
        self.consent: Consent | None = None
        self.agreed: set[Risk] = set()
        self.used: set[Risk] = set()
        self.problem: Text | None = None
        self.trouble: Text | None = None
        """What the user must hear even when quitting, such as a device that was not restored."""
        self.cancel, self.done = Event(), Event()
        self._declined: Risk | None = None
        self._attention = Event()
        self._began = time.monotonic()
        self._folder = Path()
        self._held = ExitStack()

    def start(self, folder: Path, work: Callable[["Task"], None]) -> None:
        """No two tasks have one folder, even in different processes."""
        self._folder = folder
        self._hold(folder / ".busy", _BUSY)
        Thread(target=self._work, args=(work,), daemon=True).start()

    def _hold(self, path: Path, otherwise: Text) -> None:
        try:
            self._held.enter_context(FileLock(path, timeout=0, thread_local=False))
        except Timeout:
            raise OilcertError(otherwise) from None

    def _work(self, work: Callable[["Task"], None]) -> None:
        try:
            work(self)
        except BaseException as error:
            self.problem = self.explained(error)
            self.trouble = self.problem if "writes" in self.agreed and isinstance(error, OilcertError) else None
        finally:
            self._held.close()
            self.done.set()
            self._attention.set()

    def explained(self, error: BaseException) -> Text:
        if isinstance(error, KeyboardInterrupt):
            return _STOPPED
        if self._declined:
            return _DECLINED[self._declined]
        return error.text if isinstance(error, OilcertError) else breakdown(error)

    def raise_if_ended(self) -> None:
        """For work that may come to its end in spite of Stop or a refusal, as discovery does."""
        if self.cancel.is_set():
            raise KeyboardInterrupt
        if self._declined:
            raise OilcertError(_DECLINED[self._declined])

    def wait(self, seconds: float) -> None:
        """Until it ends or needs the user, so that quick work shows no page of its own."""
        self._attention.wait(seconds)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def front_end(self) -> FrontEnd:
        return FrontEnd(
            progress=lambda *progress: setattr(self, "progress", progress),
            consent=partial(self.ask, "writes"),
            macro_consent=partial(self.ask, "macros"),
            cancel=self.cancel,
            on_answered=lambda: setattr(self, "is_judging", True),
        )

    def ask(self, risk: Risk, notice: Text | str) -> bool:
        """Blocks the task until the user has answered."""
        if risk not in self.agreed and not self._declined:
            if risk == "writes":
                # It may be the same device, whose test values would then be taken for those to put back.
                self._hold(self._folder.parent / ".writing", _ANOTHER_WRITES)
            consent = self.consent = Consent(risk, Text.of(notice))
            self._attention.set()
            if not self.cancel.is_set():
                consent.answered.wait()
            self.consent = None
            self._began = time.monotonic()
            if not consent.is_given:
                self._declined = risk
            elif risk == "writes":
                self._held.enter_context(registers.kept(self._folder, consent.notice))
            self.agreed |= {risk} if consent.is_given else set()
        self.used |= self.agreed & {risk}
        return risk in self.agreed

    def answer(self, key: str, is_given: bool) -> None:
        if (consent := self.consent) and consent.key == key:
            consent.is_given, self.consent = is_given, None
            self._attention.clear()
            consent.answered.set()

    def stop(self) -> None:
        self.cancel.set()
        if consent := self.consent:
            self.answer(consent.key, is_given=False)

    def see_out(self) -> None:
        """Wait for the end. Ctrl-C cuts that short, unless a device has yet to get its values back."""
        deadline = time.monotonic() + _SECONDS_TO_END
        # Reading a file cannot be stopped, and has nothing to keep.
        while not self.done.is_set() and (self.is_run or "writes" in self.agreed or time.monotonic() < deadline):
            with suppress(*([KeyboardInterrupt] if "writes" in self.agreed else [])):
                # A bounded wait, since Windows delivers Ctrl-C only between waits.
                self.done.wait(0.2)

"""Take a reading only once it is shown to belong to the inputs just written.

Neither a flag nor a settle time is taken on trust. A reading counts if it has settled, and either

- it replaced another, and all the inputs went in one request; or
- it comes back after a detour to different inputs, which no leftover or half-written result would do.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from conformance.adapters.modbus.channel import Channel
from conformance.adapters.modbus.layout import Case
from conformance.data.answers import Message, Wording
from conformance.text import Text

# Shares of the tolerance: below the first a reading is steady; below the second it is the same answer again.
_JITTER, _REPEATABILITY = 0.01, 0.5
_DELAYS_KEPT = 32
_SHORTEST_POLL, _LONGEST_POLL = 0.001, 0.05
_BLANKS_WAITED_FOR = 3

_UNCHANGED = Wording(
    "result_unchanged",
    Text(
        "{register} did not change within {seconds:g} s of new inputs. Check the addresses, "
        "first_address, and that the device is in its test mode",
        "результат ({register}) не изменился за {seconds:g} с после записи новых входных значений. "
        "Проверьте адреса, first_address и то, что устройство находится в режиме проверки",
    ),
)
_UNCONFIRMED = Wording(
    "result_unconfirmed",
    Text(
        "the result did not come back after a detour to other inputs, so it may be a stale one",
        "результат не повторился после перехода к другим входным значениям и обратно, поэтому он может быть устаревшим",
    ),
)
_NEVER_READY = Wording(
    "never_ready",
    Text(
        "the ready flag did not come up within {seconds:g} s. If the device is slower, raise --timeout",
        "флаг готовности не появился за {seconds:g} с. Если устройству нужно больше времени, увеличьте --timeout",
    ),
)
_UNSETTLED = Wording(
    "result_unsettled",
    Text(
        "the result did not settle within {seconds:g} s. If the device is slower, raise --timeout",
        "результат не установился за {seconds:g} с. Если устройству нужно больше времени, увеличьте --timeout",
    ),
)


@dataclass(eq=False)
class StaleError(Exception):
    """No reading can be shown to be fresh."""

    message: Message


class Reading(NamedTuple):
    value: float
    handshake: bool
    """We started the calculation, and saw the flag down before it came up."""


class FreshReader:
    def __init__(self, channel: Channel, tolerance: Callable[[float], float], timeout: float) -> None:
        self._channel = channel
        self._tolerance = tolerance
        self._detours = channel.layout.detours
        self._settle = channel.layout.settle or 0.0
        self._writes_at_once = channel.layout.writes_at_once
        self._limit = self._settle + timeout
        self._delays: deque[float] = deque(maxlen=_DELAYS_KEPT)
        self._first_delay = 0.0
        self._repeatable = False
        self._blanks = 0
        self._origin = self._detours[0]
        self._last: float | None = None

    def measure_delays(self) -> None:
        """Time the device on steps between two cases, before any answer depends on it."""
        here, there = self._detours
        home = self._write_and_wait(here, patient=True).value
        # Each step follows a change at once: the worst moment for a device that works in cycles.
        away = self._write_and_wait(there, patient=True, until=lambda value: not self._alike(value, home))
        if self._alike(away.value, home):
            if not away.handshake:
                raise StaleError(_UNCHANGED(register=self._channel.layout.result.name, seconds=self._limit))
        else:
            self._write_and_wait(here, patient=True, until=lambda value: self._alike(value, home))
            self._write_and_wait(there)
        self._repeatable = self._alike(self._write_and_wait(here).value, home)
        self._first_delay = max(self._delays)

    def forget_last_reading(self) -> None:
        """Something else was written, and its result may still be on the way."""
        self._last = None

    def read(self, case: Case) -> float:
        origin, last = self._origin, self._last
        self._last = None
        before = self._channel.result()
        reading = self._write_and_wait(case, before=before)
        self._origin = case
        at_rest = last is not None and self._steady(before, last)
        if self._repeatable and at_rest and self._writes_at_once and not self._steady(reading.value, before):
            self._last = reading.value
        elif (confirmed := self._confirm_by_detour(case, reading, origin)) is not None:
            self._last = confirmed
        else:
            # From the same inputs as before: another way in might hide a fault that depends on them.
            self._write_and_wait(self._detours[0])
            self._write_and_wait(origin)
            self._last = self._confirm_by_detour(case, self._write_and_wait(case, patient=True), origin, patient=True)
        if self._last is None:
            raise StaleError(_UNCONFIRMED())
        return self._last

    def _confirm_by_detour(self, case: Case, reading: Reading, origin: Case, patient: bool = False) -> float | None:
        handshakes = reading.handshake
        # A half-written result could come back only by way of inputs that share values with the earlier ones.
        for detour in sorted(self._detours, key=lambda detour: len(detour.items() & origin.items())):
            away = self._write_and_wait(
                detour, patient=patient, until=lambda value: not self._alike(value, reading.value)
            )
            if not self._alike(away.value, reading.value):
                again = self._write_and_wait(case, before=away.value, patient=patient).value
                return again if self._alike(again, reading.value) else None
            handshakes &= away.handshake
        # The same result for any inputs is an answer only if the device says each time that it has calculated.
        if handshakes and self._alike((again := self._write_and_wait(case).value), reading.value):
            return again
        return None

    def _write_and_wait(
        self,
        case: Case,
        *,
        before: float | None = None,
        patient: bool = False,
        until: Callable[[float], bool] | None = None,
    ) -> Reading:
        """Write the case, and poll until the result has stood for as long as the device has lately taken to give it."""
        before = self._channel.result() if before is None else before
        was_down = self._channel.write_case(case)
        began = time.monotonic()
        wait = self._limit if patient else max(self._settle, 2 * max(self._first_delay, *self._delays, 0.0))
        standing: float | None = None
        delay = previous_look = 0.0
        for looks in count():
            now = time.monotonic() - began
            value = self._channel.result_if_ready()
            was_down |= value is None
            handshake = was_down and self._channel.layout.trigger is not None
            if value is None or standing is None or not self._steady(value, standing):
                standing, delay = value, previous_look
                if delay > self._limit:
                    raise StaleError((_NEVER_READY if value is None else _UNSETTLED)(seconds=self._limit))
            elif until and until(value):
                break
            else:
                # Some devices show 0 or NaN while they work.
                blank = (value == 0 or not math.isfinite(value)) and self._blanks < _BLANKS_WAITED_FOR
                announced = handshake and self._writes_at_once and not self._steady(value, before)
                if now >= (self._limit if blank else self._settle if announced else max(wait, 2 * delay)):
                    self._blanks += blank
                    break
            if looks:
                time.sleep(min(max(now / 10, _SHORTEST_POLL), _LONGEST_POLL))
            previous_look = now
        assert value is not None
        self._delays.append(delay)
        return Reading(value, handshake)

    def _steady(self, one: float, other: float) -> bool:
        return self._alike(one, other, _JITTER)

    def _alike(self, one: float, other: float, share: float = _REPEATABILITY) -> bool:
        if math.isfinite(one) and math.isfinite(other):
            return abs(one - other) <= share * self._tolerance(other)
        return not math.isfinite(one) and not math.isfinite(other)

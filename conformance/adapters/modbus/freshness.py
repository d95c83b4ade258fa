"""Take a reading only once it is shown to belong to the inputs just written.

Neither a flag nor a settle time is taken on trust. A reading counts if it has settled, and either

- it replaced another, and all the inputs went in one request; or
- it comes back after a detour to different inputs, which no leftover or half-written result would do.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from conformance.adapters.modbus.channel import Channel
from conformance.adapters.modbus.layout import Case

# Shares of the tolerance: below the first a reading is steady; below the second it is the same answer again.
_JITTER, _REPEATABILITY = 0.01, 0.5
_DELAYS_KEPT = 32
_SHORTEST_POLL, _LONGEST_POLL = 0.001, 0.05
_BLANKS_WAITED_FOR = 3


class StaleError(Exception):
    """No reading can be shown to be fresh."""


class Reading(NamedTuple):
    value: float
    handshake: bool
    """We started the calculation, and saw the flag down before it came up."""


class FreshReader:
    def __init__(self, channel: Channel, tolerance: Callable[[float], float], timeout: float) -> None:
        self._channel = channel
        self._tolerance = tolerance
        self._waypoints = channel.layout.waypoints
        self._settle = channel.layout.settle or 0.0
        self._whole = channel.layout.writes_at_once
        self._limit = self._settle + timeout
        self._delays: deque[float] = deque(maxlen=_DELAYS_KEPT)
        self._first_delay = 0.0
        self._repeatable = False
        self._blanks = 0
        self._origin = self._waypoints[0]
        self._last: float | None = None

    def study(self) -> None:
        """Time the device on steps between two cases, before any answer depends on it."""
        here, there = self._waypoints
        home = self._watch(here, patient=True).value
        # Each step follows a change at once: the worst moment for a device that works in cycles.
        away = self._watch(there, patient=True, until=lambda value: not self._alike(value, home))
        if self._alike(away.value, home):
            if not away.handshake:
                raise StaleError(
                    f"{self._channel.layout.result} did not change within {self._limit:g} s of new inputs. "
                    "Check the addresses, first_address, and that the device is in its test mode"
                )
        else:
            self._watch(here, patient=True, until=lambda value: self._alike(value, home))
            self._watch(there)
        self._repeatable = self._alike(self._watch(here).value, home)
        self._first_delay = max(self._delays)

    def forget(self) -> None:
        """Something else was written, and its result may still be on the way."""
        self._last = None

    def read(self, case: Case) -> float:
        origin, last = self._origin, self._last
        self._last = None
        before = self._channel.result()
        reading = self._watch(case, before=before)
        self._origin = case
        at_rest = last is not None and self._steady(before, last)
        if self._repeatable and at_rest and self._whole and not self._steady(reading.value, before):
            self._last = reading.value
        elif (confirmed := self._confirm(case, reading, origin)) is not None:
            self._last = confirmed
        else:
            # From the same inputs as before: another way in might hide a fault that depends on them.
            self._watch(self._waypoints[0])
            self._watch(origin)
            self._last = self._confirm(case, self._watch(case, patient=True), origin, patient=True)
        if self._last is None:
            raise StaleError("the result did not come back after a detour to other inputs, so it may be a stale one")
        return self._last

    def _confirm(self, case: Case, reading: Reading, origin: Case, patient: bool = False) -> float | None:
        handshakes = reading.handshake
        # A half-written result could come back only by way of inputs that share values with the earlier ones.
        for waypoint in sorted(self._waypoints, key=lambda waypoint: len(waypoint.items() & origin.items())):
            away = self._watch(waypoint, patient=patient, until=lambda value: not self._alike(value, reading.value))
            if not self._alike(away.value, reading.value):
                again = self._watch(case, before=away.value, patient=patient).value
                return again if self._alike(again, reading.value) else None
            handshakes &= away.handshake
        # The same result for any inputs is an answer only if the device says each time that it has calculated.
        if handshakes and self._alike((again := self._watch(case).value), reading.value):
            return again
        return None

    def _watch(
        self,
        case: Case,
        *,
        before: float | None = None,
        patient: bool = False,
        until: Callable[[float], bool] | None = None,
    ) -> Reading:
        """Write the case, and poll until the result has stood for as long as the device has lately taken to give it."""
        before = self._channel.result() if before is None else before
        was_down = self._channel.put(case)
        began = time.monotonic()
        wait = self._limit if patient else max(self._settle, 2 * max(self._first_delay, *self._delays, 0.0))
        standing: float | None = None
        delay = previous_look = 0.0
        for looks in count():
            now = time.monotonic() - began
            value = self._channel.look()
            was_down |= value is None
            handshake = was_down and self._channel.layout.trigger is not None
            if value is None or standing is None or not self._steady(value, standing):
                standing, delay = value, previous_look
                if delay > self._limit:
                    trouble = "the ready flag did not come up" if value is None else "the result did not settle"
                    raise StaleError(f"{trouble} within {self._limit:g} s. If the device is slower, raise --timeout")
            elif until and until(value):
                break
            else:
                # Some devices show 0 or NaN while they work.
                blank = (value == 0 or not math.isfinite(value)) and self._blanks < _BLANKS_WAITED_FOR
                announced = handshake and self._whole and not self._steady(value, before)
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

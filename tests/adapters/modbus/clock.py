"""Simulated time, so that a slow device costs no waiting and behaves the same under any load."""

import heapq
from itertools import count


class Clock:
    """Stands for the adapter's `time` module, and for a device's event loop."""

    def __init__(self):
        self._now, self._due, self._order = 0.0, [], count()

    def time(self):
        return self._now

    monotonic = time

    def call_at(self, moment, action, *arguments):
        heapq.heappush(self._due, (moment, next(self._order), action, arguments))

    def call_later(self, seconds, action, *arguments):
        self.call_at(self._now + seconds, action, *arguments)

    def sleep(self, seconds):
        end = self._now + seconds
        while self._due and self._due[0][0] <= end:
            self._now, _, action, arguments = heapq.heappop(self._due)
            action(*arguments)
        self._now = end

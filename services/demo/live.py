"""The present: the day's own traffic as it falls due, and visits repeated to keep things moving.

New visitors at a lively pace would be thirty times the history's, and a true, absurd, rise.
A repeated visit adds views, but no visitor to any page.
"""

import heapq
from bisect import bisect
from random import Random

from .lines import Line, moved
from .traffic import Traffic

_DAY = 86_400
_VIEWS_A_SESSION = 4.3
_FIRST_PACE, _LAST_PACE = 1.1, 1 / 6  # views a second
_HALVED_AFTER = 180  # seconds
_WARM_UP_SECONDS = 900
_LEAST_SESSIONS = 8  # just after midnight, some visitors come early


class Live:
    def __init__(self, traffic: Traffic, written: int, started: int) -> None:
        """`written` is the time of the log's last line."""
        self._traffic, self._written, self._started = traffic, written, started
        self._rng = Random(started)
        self._due: list[tuple[int, int, str]] = []
        self._queued = 0
        self._sessions: list[list[Line]] = []
        self._planned = self._repeated = 0

    def until(self, now: int) -> list[Line]:
        """The lines that have fallen due since the last call, in time order."""
        if now > self._planned:
            end = now - now % _DAY + _DAY - 1
            for entry in self._traffic.history(max(self._planned, self._written), end):
                self._queue(entry)
            self._sessions, self._planned = self._traffic.sessions(now), end
        # Visits are under way from the first second, and again after the machine slept.
        for second in range(max(self._repeated + 1, now - _WARM_UP_SECONDS), now + 1):
            for entry in self._repeat(second):
                if max(self._written, self._started, now - 5) < entry[0] <= self._planned:
                    self._queue(entry)
        self._repeated = max(self._repeated, now)
        lines = []
        while self._due and self._due[0][0] <= now:
            time, _, text = heapq.heappop(self._due)
            lines.append((time, text))
        return lines

    def _repeat(self, second: int) -> list[Line]:
        pace = _FIRST_PACE / (1 + max(second - self._started, 0) / _HALVED_AFTER)
        if self._rng.random() >= max(pace, _LAST_PACE) / _VIEWS_A_SESSION:
            return []
        over = bisect(self._sessions, second, key=lambda lines: lines[-1][0])
        session = self._sessions[self._rng.randrange(max(over, _LEAST_SESSIONS))]
        return [moved(entry, second - session[0][0]) for entry in session]

    def _queue(self, entry: Line) -> None:
        self._queued += 1  # keeps a second's lines in their order
        heapq.heappush(self._due, (entry[0], self._queued, entry[1]))

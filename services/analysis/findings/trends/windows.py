"""Which days are compared with which."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from statistics import median

from ....model.graphs import Day
from ....model.periods import Period

HISTORY_DAYS = 28
LEAST_HISTORY = 3
LONGEST_SPAN = 28  # of a longer range, only the end is looked at
_STRAY = 0.1  # a day with less than this part of the usual visitors says nothing of what is usual


@dataclass(frozen=True, slots=True)
class Window:
    days: tuple[date, ...]
    history: tuple[date, ...]


def history_of(period: Period) -> Period:
    """The earlier days that the period's rises and falls can depend on."""
    first = period.first.toordinal()
    return Period(*(date.fromordinal(max(1, first - back)) for back in (HISTORY_DAYS, 1)))


def windows_of(stored: Sequence[Day], period: Period) -> list[Window]:
    """Each day that has a history, and then, for a range, its days together."""
    days = [day.day for day in stored if day.day in period]
    span = [day for day in days if (days[-1] - day).days < LONGEST_SPAN]
    windows = [Window((day,), _before(stored, day)) for day in span]
    # A range with too little before it, such as all that was imported, lends its first days.
    for start in range(len(span) - 1):
        history = _before(stored, span[start])
        if len(history) >= max(LEAST_HISTORY, min(7, len(span) - start)):
            windows.append(Window(tuple(span[start:]), history))
            break
    return [window for window in windows if len(window.history) >= LEAST_HISTORY]


def _before(stored: Sequence[Day], first: date) -> tuple[date, ...]:
    days = [day for day in stored if 0 < (first - day.day).days <= HISTORY_DAYS and day.visitors]
    least = _STRAY * median(day.visitors for day in days) if days else 0
    return tuple(day.day for day in days if day.visitors >= least)

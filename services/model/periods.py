"""A day, or a range of days."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

MAX_DAYS = 731


@dataclass(frozen=True, slots=True)
class Period:
    first: date
    last: date  # included

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `2026-04-01` or `2026-04-01..2026-04-07`. Raises `ValueError`."""
        first, dots, last = text.partition("..")
        if dots and not (first and last):
            raise ValueError(f"the range {text} needs a first and a last day")
        period = cls(_day_of(first), _day_of(last if dots else first))
        if period.last < period.first:
            raise ValueError(f"the range {text} ends before it begins")
        if len(period) > MAX_DAYS:
            raise ValueError(f"the range {text} is longer than {MAX_DAYS} days")
        return period

    @property
    def days(self) -> list[date]:
        return [self.first + timedelta(days) for days in range(len(self))]

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        return str(self.first) if len(self) == 1 else f"{self.first}..{self.last}"


def _day_of(text: str) -> date:
    with suppress(ValueError):
        # Python also reads weeks, as 2026-W14, and would answer for their Monday.
        if (day := date.fromisoformat(text)).isoformat() == text:
            return day
    raise ValueError(f"{text!r} is no day such as 2026-04-01")

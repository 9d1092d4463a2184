"""Pages, and what they said over time."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property


@dataclass(frozen=True)
class Text:
    """What a page said at some time. It is stored once, under its digest."""

    title: str
    body: str
    links: tuple[str, ...] = ()  # the site's pages that it links to

    @cached_property
    def digest(self) -> str:
        content = json.dumps([self.title, self.body, self.links]).encode()
        return hashlib.blake2b(content, digest_size=16).hexdigest()


@dataclass(frozen=True, slots=True)
class Edition:
    """A stretch of a page's life with one text. It lasts until the next edition."""

    since: int | None  # seconds since 1970; None for what the first scan found
    digest: str | None  # None where the page is gone, or only its URL is known
    frequencies: Mapping[str, int]  # by concept name, without zeros


@dataclass(frozen=True, slots=True)
class Page:
    page: str
    title: str = ""
    first_viewed: date | None = None
    editions: tuple[Edition, ...] = ()  # oldest first

    @property
    def frequencies(self) -> Mapping[str, int]:
        """Of the present text."""
        return self.editions[-1].frequencies if self.editions else {}

    @property
    def digest(self) -> str | None:
        """Of the present text."""
        return self.editions[-1].digest if self.editions else None

    @property
    def in_first_scan(self) -> bool:
        return any(first.digest and first.since is None for first in self.editions[:1])

    def editions_between(self, start: int, end: int) -> list[tuple[Edition, int]]:
        """Each edition in force between two times, with its seconds. The first reaches back."""
        changes = [min(max(edition.since or start, start), end) for edition in self.editions[1:]]
        spans = zip(self.editions, [start, *changes], [*changes, end], strict=False)
        return [(edition, until - since) for edition, since, until in spans if until > since]

    def presence_seconds(self, start: int, end: int) -> Counter[str]:
        """Each concept's frequency, integrated over a day on which the page counts."""
        presence: Counter[str] = Counter()
        for edition, seconds in self.editions_between(start, end):
            for concept, frequency in edition.frequencies.items():
                presence[concept] += frequency * seconds
        return presence

    def counts_on(self, day: date, end: int) -> bool:
        """Whether the page had been viewed or found by a day, which ends at `end`."""
        found = self.editions[0].since if self.editions else None
        viewed = self.first_viewed is not None and self.first_viewed <= day
        return self.in_first_scan or viewed or (found is not None and found < end)

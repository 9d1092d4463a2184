"""One event moves many series. This keeps those that tell it, and folds their echoes."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....model.origins import origin_of
from .causes import Causes, Shares
from .changes import LEAST_RATIO, Change, Comparison
from .robust import Flags

MOSTLY = 0.5
_MOST_CONCEPTS, _MOST_PAGES, _PAGES_EXAMINED = 4, 5, 20  # of each direction
_MOVED = 1.15


@dataclass(slots=True)
class Event:
    change: Change
    comparison: Comparison
    pages: Shares
    referrers: Shares
    links: Shares = field(default_factory=dict)  # for a page that the site's own links moved
    is_new: bool = False
    echoes: list[Change] = field(default_factory=list)
    repeats: list["Event"] = field(default_factory=list)  # on other days of a range


def events_of(
    changes: list[Change], comparison: Comparison, causes: Causes, site: str
) -> Iterator[Event]:
    ordered = sorted(changes, key=lambda change: -change.size)
    for sign in 1, -1:
        if alike := [change for change in ordered if change.sign == sign]:
            yield from _Folding(alike, comparison, causes, site).events


class _Folding:
    """The changes of one direction, the largest first."""

    def __init__(
        self, changes: list[Change], comparison: Comparison, causes: Causes, site: str
    ) -> None:
        self._comparison, self._causes, self._site = comparison, causes, site
        self._sign = changes[0].sign
        self._moved = self._sign * (causes.observed - causes.expected)
        self.events: list[Event] = []
        changes = self._beyond_the_site(changes)
        pages = [change for change in changes if change.subject == "page"]
        self._add_concepts([change for change in changes if change.subject == "concept"], pages)
        self._add_pages(pages)

    def _event(self, change: Change) -> Event:
        causes = self._causes
        pages, referrers = causes.pages(change), causes.referrers(change)
        return Event(change, self._comparison, pages, referrers, is_new=causes.is_new(change))

    def _beyond_the_site(self, changes: list[Change]) -> list[Change]:
        """The whole site's change is told once, unless one concept or page is most of it."""
        whole = next((change for change in changes if change.subject == "site"), None)
        others = [change for change in changes if change is not whole]
        if whole is None or any(abs(c.observed - c.usual) >= MOSTLY * whole.size for c in others):
            return others
        self.events.append(self._event(whole))
        return [change for change in others if change.factor >= LEAST_RATIO[change.subject] ** 2]

    def _add_concepts(self, concepts: list[Change], pages: list[Change]) -> None:
        parts = {concept: self._causes.pages_of(concept) for concept in concepts}
        told = np.zeros(len(self._moved), bool)
        kept: list[Event] = []
        # First the concept that the pages which moved are most about.
        for concept in sorted(concepts, key=lambda concept: -(parts[concept] @ self._moved)):
            held = parts[concept] > 0
            if not self._accounts(held, concept):
                continue  # its pages are read as ever: it is their text that changed
            own = held & ~told
            for page in pages:
                own[page.row] &= self._causes.is_chief_concept(concept.name, page)
            entered = self._sign * self._causes.more_entries[own].sum() >= concept.size / 3
            leads = not kept and all(c.size <= concept.size for c in pages if not own[c.row])
            if kept and entered and self._sign > 0:  # they may be the first one's readers
                entered = chief(self._causes.referrers(concept)) != self._site
            if self._accounts(own, concept) and (entered or leads):
                kept.append(self._event(concept))
                told |= held
            elif kept:
                kept[0].echoes.append(concept)
        self.events += kept[:_MOST_CONCEPTS]

    def _accounts(self, rows: Flags, concept: Change) -> bool:
        observed, expected = self._causes.observed[rows].sum(), self._causes.expected[rows].sum()
        is_large = self._moved[rows].sum() >= MOSTLY * concept.size
        return bool(is_large and ((observed + 0.5) / (expected + 0.5)) ** self._sign >= _MOVED)

    def _add_pages(self, pages: list[Change]) -> None:
        concepts = [event for event in self.events if event.change.subject == "concept"]
        held = [(event, self._causes.pages_of(event.change) > 0) for event in concepts]
        kept: list[Event] = []
        examined = 0
        for page in pages:
            teller = next((e for e, rows in held if rows[page.row] and _is_part(page, e)), None)
            if teller is None and examined < _PAGES_EXAMINED:
                examined += 1
                event = self._event(page)
                teller = self._source_of(event, kept)
                if teller is None:
                    kept.append(event)
            if teller:
                teller.echoes.append(page)
        self.events += kept[:_MOST_PAGES]

    def _source_of(self, event: Event, pages: list[Event]) -> Event | None:
        """The event that a page is downstream of, or that the same referrer brought about."""
        if chief(event.referrers) == self._site:
            event.links = self._causes.links(event.change)
            others = [e for e in [*pages, *self.events] if not _leads(event.change, e)]
            larger = [e for e in others if e.change.size >= event.change.size]
            return larger[0] if larger and not self._is_newly_linked(event) else None
        host = chief(event.referrers)
        if host is None:
            return None
        # Two pages can each have their own luck with a search engine, or with no referrer.
        peers = [] if origin_of(host, self._site) in ("search", "direct") else pages
        whole = [e for e in self.events if e.change.subject == "site"]
        return next((e for e in [*whole, *peers] if chief(e.referrers) == host), None)

    def _is_newly_linked(self, event: Event) -> bool:
        """Whether it changed far more than the pages that lead to it, as when a link is added."""
        row_of = {name: row for row, name in enumerate(self._causes.names)}
        steady = 0.0
        for name, share in event.links.items():
            if (row := row_of.get(name)) is not None:
                least = max(event.change.size * share, (_MOVED - 1) * self._causes.expected[row])
                steady += share * (self._moved[row] < least)
        return steady >= MOSTLY


def _leads(page: Change, event: Event) -> bool:
    return event.change.subject == "concept" and event.pages.get(page.name, 0) >= 0.4


def _is_part(page: Change, concept: Event) -> bool:
    """A concept's page has a finding of its own if it leads the change, or far outruns it."""
    has_leader = next(iter(concept.pages.values()), 0) >= 0.4
    outruns = page.factor >= 4 * concept.change.factor and page.size >= concept.change.size / 4
    return not _leads(page, concept) and (has_leader or not outruns)


def chief(shares: Shares) -> str | None:
    return next((name for name, share in shares.items() if share >= MOSTLY), None)


def across_days(events: list[Event]) -> list[Event]:
    """In a range, each subject's rise or fall is told once: for its days, or else for the whole."""
    days: dict[tuple[str, str, int], Event] = {}
    spans = []
    for event in sorted(events, key=lambda event: -event.change.size):
        if len(event.comparison.now) > 1:
            spans.append(event)
        elif (first := days.setdefault(_key(event.change), event)) is not event:
            first.repeats.append(event)
    told = []
    for span in spans:
        related = {_key(change) for change in (span.change, *span.echoes)}
        sizes = (
            sum(day.change.size for day in (event, *event.repeats))
            for event in days.values()
            if _is_same(event, span) and 1 + len(event.repeats) <= len(span.comparison.now) / 2
        )
        if max(sizes, default=0) < 0.6 * span.change.size:
            told.append(span)
            days = {
                key: event
                for key, event in days.items()
                if key not in related or event.change.factor >= 2 * span.change.factor
            }
    return [*told, *days.values()]


def _key(change: Change) -> tuple[str, str, int]:
    return change.subject, change.name, change.sign


def _is_same(day: Event, span: Event) -> bool:
    keys = {_key(change) for change in (day.change, *day.echoes)}
    if day.change.subject == "page" and _leads(day.change, span):
        return day.change.sign == span.change.sign
    return _key(span.change) in keys

"""The site and the days that the detectors look at."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property

from ....model.graphs import Day
from ....model.periods import Period
from ....model.texts import Page
from ....store.port import Reader

MOST_DAYS = 31


class Scope:
    def __init__(self, reader: Reader, period: Period) -> None:
        self.reader, self.period, self.site = reader, period, reader.site()
        self.days = [day for day in reader.days() if day.day in period]
        self.has_text = self.site.scanned is not None

    @cached_property
    def pages(self) -> dict[str, Page]:
        return {page.page: page for page in self.reader.pages()}

    def links(self, pages: Collection[str]) -> dict[str, set[str]]:
        """Where each page's present text links to. A page without text is left out."""
        digests = {page.page: page.digest for page in self.reader.pages(pages) if page.digest}
        links = self.reader.links(set(digests.values()))
        return {page: set(links[digest]) for page, digest in digests.items() if digest in links}

    def view(self, view: str, **state: str) -> dict[str, str]:
        return {"view": view, "day": str(self.period), **state}


def spread(days: Sequence[Day], cost: Callable[[Day], int], budget: int) -> list[Day]:
    """As many days as the budget allows, and at least one: the middles of equal stretches."""
    for count in range(min(len(days), MOST_DAYS), 1, -1):
        chosen = [days[(2 * i + 1) * len(days) // (2 * count)] for i in range(count)]
        if sum(map(cost, chosen)) <= budget:
            return chosen
    return [max(days, key=lambda day: day.visitors)] if days else []

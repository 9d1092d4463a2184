"""The limit on distinct pages a day, and the rewrite rule that would keep a site below it."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..model.requests import IS_VIEW

REMEMBERED_PAGES = 4_000_000  # over all days, at 8 bytes each; the longest unused day goes first
_DAY_COST = 100  # as much as this many pages


class PageLimit:
    """Views and other requests have an allowance each: a scanner's misses crowd out no page."""

    def __init__(self, limit: int):
        self._limit = limit
        self._known: dict[tuple[date, bool], NDArray[np.uint64]] = {}  # sorted hashes
        self._size = 0

    def exceeded(self, requests: pl.DataFrame) -> pl.Series:
        """Whether each request is for a page that its day has no room for. First come, first in."""
        pages = requests.select("day", viewed=IS_VIEW.fill_null(False), page=pl.col("page").hash())
        exceeds = np.zeros(requests.height, bool)
        parts = pages.with_row_index().partition_by("day", "viewed", as_dict=True)
        for (day, viewed), part in parts.items():
            if len(refused := self._admit((day, viewed), part["page"])):
                exceeds[part["index"].to_numpy()] = np.isin(part["page"].to_numpy(), refused)
        return pl.Series(exceeds)

    def _admit(self, key: tuple[date, bool], pages: pl.Series) -> NDArray[np.uint64]:
        """Returns the pages that are refused."""
        new = pages.unique(maintain_order=True).to_numpy()
        known = self._known.pop(key, None)
        if known is None:
            known = np.zeros(0, np.uint64)
            self._size += _DAY_COST
        else:
            new = new[known.take(known.searchsorted(new), mode="clip") != new]
        room = self._limit - len(known)
        if len(admitted := np.sort(new[:room])):
            known = np.insert(known, known.searchsorted(admitted), admitted)
        self._known[key] = known
        self._size += len(admitted)
        while self._size > max(REMEMBERED_PAGES, 4 * self._limit):
            self._size -= len(self._known.pop(next(iter(self._known)))) + _DAY_COST
        return new[room:]


def suggested_rule(pages: Sequence[str]) -> str | None:
    """The rule that would make one page of the most of these, if any covers a fair share."""
    paths = [path.split("/")[1:] for path in {page.partition("?")[0] for page in pages}]
    seen = Counter((at, segment) for path in paths for at, segment in enumerate(path))
    common = max(2, len(paths) // 50)
    rules = Counter(
        "/" + "/".join(s if seen[at, s] >= common else "{id}" for at, s in enumerate(path))
        for path in paths
    )
    for rule, count in rules.most_common(1):
        if "{id}" in rule and count >= max(2, len(paths) // 5):
            return rule
    return None

"""How often two concepts meet by chance, given that whoever reads many pages meets many pairs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...concept_figures import Floats

_FEWEST_PAGES = [3, 4, 5, 7, 10, 15, 22, 33, 50, 100]  # in each stratum after the first
# Readers of so many pages, with this chance of meeting both, would drown what the others show.
_HEAVY_PAGES, _HEAVY_CHANCE = 5, 0.2


class Strata:
    """Visitors, grouped by how many pages they read. `met` has a row for each, of 0 and 1."""

    def __init__(self, pages_read: NDArray[np.int64]) -> None:
        stratum = np.searchsorted(_FEWEST_PAGES, pages_read, side="right")
        self._members = [np.flatnonzero(stratum == number) for number in np.unique(stratum)]
        self._pages = [float(pages_read[members].mean()) for members in self._members]

    def by_chance(self, met: NDArray[Any]) -> Iterator[Floats]:
        """For each stratum, the visitors of each pair if pages were picked independently."""
        for members, pages in zip(self._members, self._pages, strict=True):
            missed = 1 - met[members].mean(axis=0, dtype=float)
            picked = 1 - missed ** (1 / pages)  # the chance that one pick holds the concept
            neither = (1 - np.add.outer(picked, picked)).clip(0) ** pages
            yield len(members) * (1 - np.add.outer(missed, missed) + neither).clip(0)

    def compare(self, met: NDArray[np.bool_]) -> tuple[int, float, int]:
        """For one pair: its visitors, those by chance, and the heavy readers left out of both."""
        both, expected, left_out = 0, 0.0, 0
        strata = zip(self._members, self._pages, self.by_chance(met), strict=True)
        for members, pages, by_chance in strata:
            count = int(met[members].all(axis=1).sum())
            if pages >= _HEAVY_PAGES and by_chance[0, 1] > _HEAVY_CHANCE * len(members):
                left_out += count
            else:
                both, expected = both + count, expected + float(by_chance[0, 1])
        return both, expected, left_out

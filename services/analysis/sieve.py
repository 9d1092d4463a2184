"""Counting many terms in one pass over a text, at a cost that hardly grows with their number."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from .concordance import Concordance, Counts, Pattern

_MIXER, _WORD = 0x9E3779B97F4A7C15, 2**64


class Sieve:
    """Some terms. A run of stems is known by a 64-bit key, which grows stem by stem."""

    def __init__(self, patterns: Iterable[Pattern]) -> None:
        self.patterns = frozenset(patterns)
        whole, begun = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
        for pattern in self.patterns:
            key = 0
            for step, stem in enumerate(pattern if isinstance(pattern, tuple) else ()):
                key = (key * _MIXER + stem) % _WORD
                begun[step].add(key)
                if step == len(pattern) - 1:
                    whole[step].add(key)
        self.steps = [
            (np.fromiter(begun[step], np.uint64), np.fromiter(whole[step], np.uint64))
            for step in range(len(begun))
        ]
        """For each length, the keys of the runs that begin a term, and of those that are one."""


class SiftedConcordance(Concordance):
    def sift(self, sieve: Sieve) -> Counts:
        """The sum of `count` over the sieve's patterns."""
        counts = np.zeros(len(self._ends), np.int64)
        for pattern in sieve.patterns if self._unspaced else ():
            if isinstance(pattern, str):
                counts += self.count(pattern)
        if not sieve.steps:
            return counts
        stems = self._stems.view(np.uint64)
        places = np.flatnonzero(np.isin(stems, sieve.steps[0][0])[self._codes])
        keys = np.zeros(len(places), np.uint64)
        for begun, whole in sieve.steps:
            keys = keys * np.uint64(_MIXER) + stems[self._codes[places]]
            rows = self._ends.searchsorted(places[np.isin(keys, whole)], "right")
            counts += np.bincount(rows, minlength=len(counts))
            # A break comes last and is in no term, so this never runs off the end.
            goes_on = np.isin(keys, begun)
            places, keys = places[goes_on] + 1, keys[goes_on]
        return counts

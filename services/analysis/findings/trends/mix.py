"""A second witness for a change too small to stand alone: one referrer's part of its entries.

A subject's ups and downs move all its referrers alike, so by chance their mix is independent of
its size. Thirty more visitors may be luck; thirty from a site that never sent any are not.
"""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc, stdtr, xlogy

from .causes import Causes
from .changes import ALPHA, BY_SIZE, Change
from .robust import TINY, Floats

_PRIOR_DAYS = 4  # of a mix that varies no more than counting makes it
_FREEDOM = 16


def corroborated(suspect: Change, causes: Causes) -> Change | None:
    """The change, if one referrer makes up half of it and the two tests together pass."""
    now, before, usual = causes.entries(suspect)
    if not now.sum() or np.count_nonzero(before.sum(0)) < 2:
        return None
    moved = suspect.sign * (now - usual)
    host = int(moved.argmax())
    if moved[host] < suspect.size / 2:
        return None
    z = suspect.sign * _shift(now[host], now.sum(), before[host], before.sum(0))
    p_mix = min(1, stdtr(_FREEDOM, -z) * len(now))
    product = max(suspect.p_value / suspect.comparisons * p_mix, 1e-300)
    both = float(chdtrc(4, -2 * np.log(product)))  # Fisher's method
    p_value = both * suspect.comparisons * BY_SIZE / (1 - BY_SIZE)
    return replace(suspect, p_value=p_value) if p_value <= ALPHA else None


def _shift(sent: float, entries: float, earlier_sent: Floats, earlier_entries: Floats) -> float:
    """Of a referrer's share, as a z-score: a G-test, allowing for how much earlier days differ."""
    earlier = np.stack([earlier_sent, earlier_entries - earlier_sent])
    freedom = np.count_nonzero(earlier_entries) - 1 + _PRIOR_DAYS
    dispersion = max(1, (_g_statistic(earlier) + _PRIOR_DAYS) / freedom)
    g = _g_statistic(np.column_stack([[sent, entries - sent], earlier.sum(1)]))
    sign = np.sign(sent / entries - earlier_sent.sum() / earlier_entries.sum())
    return float(sign * np.sqrt(g / dispersion))


def _g_statistic(table: Floats) -> float:
    table = table.clip(0)
    independent = np.outer(table.sum(1), table.sum(0)) / table.sum()
    return max(0.0, 2 * float(xlogy(table, table / np.maximum(independent, TINY)).sum()))

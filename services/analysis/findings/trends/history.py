"""What each series usually draws: a mean of earlier days, by weekday, without their spikes.

A rate is visitors for each unit of exposure, which is 1 on a whole day at the site's usual level.
"""

from calendar import SATURDAY
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from .robust import TINY, Flags, Floats, Indices, medians, z_score

# An earlier day's weight in the mean. Working days are alike, and so are the two of a weekend.
_SAME_WEEKDAY, _ALIKE, _UNLIKE = 3.0, 1.0, 0.01
_HALF_LIFE_DAYS = 14
_OUTLIER_Z, _OUTLIER_DISPERSION = 3.0, 0.14**2
_NEW_WEEKDAY = 0.1**2  # variance for a weekday that the history lacks


@dataclass(frozen=True, slots=True)
class Prior:
    """Variances of the logarithm."""

    dispersion: float  # from day to day, until the history says otherwise
    least_dispersion: float
    weekend: float  # between working days and weekends, while only one of them has been seen
    upwards: float = 1  # the part of that variance which holds for a rise


@dataclass(frozen=True, slots=True)
class Mean:
    """A weighted mean for each series and day, with the parts of its error."""

    rate: Floats
    counting: Floats  # Poisson's variance, for each unit of exposure
    averaging: Floats  # the part of one day's dispersion that is left in it
    guessing: Floats  # variance from leaning on unlike days


class History:
    """Rows are series, and columns are days. An exposure of 0 stands for a missing figure."""

    def __init__(self, counts: Floats, exposure: Floats, days: Indices, prior: Prior) -> None:
        self.counts, self.exposure, self.days, self.prior = counts, exposure, days, prior
        self.known = exposure > 0
        self.rates = np.where(self.known, counts / np.maximum(exposure, TINY), np.nan)
        self.ordinary = self.known & ~self._outliers()

    def _outliers(self) -> Flags:
        """Earlier spikes and dips, which are no part of what is usual."""
        z = np.zeros_like(self.counts)
        for kind in is_weekend(self.days), ~is_weekend(self.days):
            has_peers = kind.sum() >= 3
            centre = medians(self.rates[:, kind] if has_peers else self.rates)
            dispersion = _OUTLIER_DISPERSION + (0 if has_peers else self.prior.weekend)
            expected = np.nan_to_num(centre) * self.exposure[:, kind]
            z[:, kind] = z_score(self.counts[:, kind], expected, dispersion)
        return np.abs(z) > _OUTLIER_Z

    def mean(self, days: Indices) -> Mean:
        """No day has a say in its own, so that the history's errors are those of forecasts."""
        apart = np.abs(self.days[:, None] - days)
        alike = is_weekend(self.days)[:, None] == is_weekend(days)
        same = (apart % 7 == 0) & (apart > 0)
        weights = np.select([apart == 0, same, alike], [0, _SAME_WEEKDAY, _ALIKE], _UNLIKE)
        weights = weights * 0.5 ** (apart / _HALF_LIFE_DAYS)
        exposure = self.exposure * self.ordinary
        total = np.maximum(exposure @ weights, TINY)
        unlike = exposure @ (weights * ~alike) / total
        return Mean(
            rate=(self.counts * self.ordinary) @ weights / total,
            counting=exposure @ weights**2 / total**2,
            averaging=exposure**2 @ weights**2 / total**2,
            guessing=unlike**2 * self.prior.weekend + _NEW_WEEKDAY * ~same.any(0),
        )


def ordinals(days: Sequence[date]) -> Indices:
    return np.array([day.toordinal() for day in days])


def is_weekend(days: Indices) -> Flags:
    return (days - 1) % 7 >= SATURDAY

"""What each series usually draws on some days, and how far it strays, learnt from earlier days.

A rate is visitors for each unit of exposure, which is 1 on a whole day at the site's usual level.
"""

from calendar import SATURDAY
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import stdtr

from .robust import TINY, Flags, Floats, Indices, medians, z_score

# An earlier day's weight in the mean. Working days are alike, and so are the two of a weekend.
_SAME_WEEKDAY, _ALIKE, _UNLIKE = 3.0, 1.0, 0.01
_HALF_LIFE_DAYS = 14
_OUTLIER_Z, _OUTLIER_DISPERSION = 3.0, 0.2**2
_CLIP_Z = 2.5
_PRIOR_DAYS = 16  # what all series say of one's spread counts as this many days of its own
_NEW_WEEKDAY = 0.1**2  # variance for a weekday that the history lacks
_DRIFT = 0.04**2  # variance that does not average out over a range


@dataclass(frozen=True, slots=True)
class Prior:
    """Variances of the logarithm."""

    dispersion: float  # from day to day, until the history says otherwise
    least_dispersion: float
    weekend: float  # between working days and weekends, while only one of them has been seen


@dataclass(frozen=True, slots=True)
class _Mean:
    """A weighted mean for each series and day, with the parts of its error."""

    rate: Floats
    counting: Floats  # Poisson's variance, for each unit of exposure
    averaging: Floats  # the part of one day's dispersion that is left in it
    guessing: Floats  # variance from leaning on unlike days


class Forecast:
    """Rows are series. The arguments have a column for each day of `history`."""

    def __init__(
        self,
        counts: Floats,
        exposure: Floats,
        doubt: Floats,
        history: Sequence[date],
        days: Sequence[date],
        prior: Prior,
    ) -> None:
        self._counts, self._exposure, self._prior = counts, exposure, prior
        self._history = np.array([day.toordinal() for day in history])
        self._known = exposure > 0
        self._rates = np.where(self._known, counts / np.maximum(exposure, TINY), np.nan)
        self._ordinary = self._known & ~self._outliers()
        self._fitted = self._mean(self._history)
        self._dispersion = self._pooled_dispersion(doubt)
        self._spread, self._freedom = self._own_spread(doubt)

        ordinals = np.array([day.toordinal() for day in days])
        mean = self._mean(ordinals)
        self._guessing, self._averaging = mean.guessing, mean.averaging
        self._counting = mean.counting
        self.rate = mean.rate
        self.low, self.high = mean.rate.copy(), mean.rate.copy()
        """A fall is measured from `low`, and a rise from `high`."""
        for column, day in enumerate(ordinals):
            for rate, among in self._other_baselines(day, mean.rate[:, [column]]):
                self._allow(column, rate[:, 0], among)

    def p_values(self, count: Floats, expected: Floats, exposure: Floats, doubt: Floats) -> Floats:
        """Two-sided, for each series' `count` over all the days. The others are by day."""
        total = expected.sum(1)
        parts = expected / np.maximum(total, TINY)[:, None]
        apart = (parts**2 * (self._dispersion + doubt)).sum(1)
        # The forecasts of two days share the error of the history's plain mean, and no more.
        days, usual = expected.shape[1], self._exposure * self._ordinary
        averaging = (parts**2 * self._averaging).sum(1)
        averaging += (1 - (parts**2).sum(1)) / np.maximum(self._ordinary.sum(1), 1)
        shared = self._dispersion * averaging + (parts * np.sqrt(self._guessing)).sum(1) ** 2
        drift = _DRIFT if days > 1 else 0
        clump = 1 + (parts * self._counting * exposure).sum(1)
        clump += (days - 1) * exposure.mean(1) / np.maximum(usual.sum(1), TINY)
        z = z_score(count / clump, total / clump, apart + shared + drift)
        p: Floats = 2 * stdtr(self._freedom, -np.abs(z) / self._spread)
        return np.where(self._ordinary.sum(1) >= 2, p, 1.0)

    def _outliers(self) -> Flags:
        """Earlier spikes and dips, which are no part of what is usual."""
        z = np.zeros_like(self._counts)
        for kind in is_weekend(self._history), ~is_weekend(self._history):
            has_peers = kind.sum() >= 3
            centre = medians(self._rates[:, kind] if has_peers else self._rates)
            dispersion = _OUTLIER_DISPERSION + (0 if has_peers else self._prior.weekend)
            expected = np.nan_to_num(centre) * self._exposure[:, kind]
            z[:, kind] = z_score(self._counts[:, kind], expected, dispersion)
        return np.abs(z) > _OUTLIER_Z

    def _mean(self, days: Indices) -> _Mean:
        """No day has a say in its own, so that the history's errors are those of forecasts."""
        apart = np.abs(self._history[:, None] - days)
        alike = is_weekend(self._history)[:, None] == is_weekend(days)
        same = (apart % 7 == 0) & (apart > 0)
        weights = np.select([apart == 0, same, alike], [0, _SAME_WEEKDAY, _ALIKE], _UNLIKE)
        weights = weights * 0.5 ** (apart / _HALF_LIFE_DAYS)
        exposure = self._exposure * self._ordinary
        total = np.maximum(exposure @ weights, TINY)
        unlike = exposure @ (weights * ~alike) / total
        return _Mean(
            rate=(self._counts * self._ordinary) @ weights / total,
            counting=exposure @ weights**2 / total**2,
            averaging=exposure**2 @ weights**2 / total**2,
            guessing=unlike**2 * self._prior.weekend + _NEW_WEEKDAY * ~same.any(0),
        )

    def _errors(self, dispersion: float, doubt: Floats, cells: Flags) -> Floats:
        fit, exposure = self._fitted, self._exposure[cells]
        clump = 1 + fit.counting[cells] * exposure
        variance = dispersion * (1 + fit.averaging[cells]) + fit.guessing[cells] + doubt[cells]
        return z_score(self._counts[cells] / clump, fit.rate[cells] * exposure / clump, variance)

    def _pooled_dispersion(self, doubt: Floats) -> float:
        """The one that gives all series' errors a variance of 1, found by bisection."""
        cells = self._fitted.rate * self._exposure >= 10
        size = int(cells.sum())
        low, high = self._prior.least_dispersion, 1.0
        for _ in range(8 if size else 0):
            middle = (low * high) ** 0.5
            squares = np.minimum(self._errors(middle, doubt, cells) ** 2, _CLIP_Z**2)
            low, high = (middle, high) if squares.mean() > 1 else (low, middle)
        return (size * high + _PRIOR_DAYS * self._prior.dispersion) / (size + _PRIOR_DAYS)

    def _own_spread(self, doubt: Floats) -> tuple[Floats, Floats]:
        """How much more than the others each series strays, with its degrees of freedom."""
        errors = np.full_like(self._counts, np.nan)
        errors[self._known] = np.abs(self._errors(self._dispersion, doubt, self._known))
        clip = _CLIP_Z * np.fmax(1, medians(errors) / 0.6745)
        freedom = self._known.sum(1) + _PRIOR_DAYS
        variance = (np.nansum(np.minimum(errors, clip) ** 2, 1) + _PRIOR_DAYS) / freedom
        return np.sqrt(np.maximum(variance, 1)), freedom

    def _other_baselines(self, day: int, rate: Floats) -> Iterator[tuple[Floats, Flags]]:
        """Rates that could as well be called usual, each with the days that it rests on."""
        weekday = (day - self._history) % 7 == 0
        yield medians(self._rates[:, weekday]), weekday
        lately = self._history > self._history[-1] - 7
        growth = self._rates[:, lately] / np.maximum(self._fitted.rate[:, lately], TINY)
        growth[self._fitted.rate[:, lately] <= 0] = np.nan
        yield rate * medians(growth), lately
        # A page that is new, or back, has no fitted rate to have grown from.
        yield np.where(rate < 1, medians(self._rates[:, lately]), rate), lately
        # So few days like this one may all have been special.
        if (is_weekend(self._history) == is_weekend(np.array(day))).sum() <= 4:
            yield medians(self._rates), np.ones_like(weekday)

    def _allow(self, column: int, rate: Floats, among: Flags) -> None:
        """Widen what is usual to another baseline, where that differs by more than chance."""
        mean = self.rate[:, column]
        rate = np.where(np.isfinite(rate), rate, mean)
        exposure = self._exposure[:, among].sum(1)
        days = np.maximum(self._known[:, among].sum(1), 1)
        differs = np.abs(z_score(rate * exposure, mean * exposure, self._dispersion / days)) > 2
        for bound, outer in (self.low, np.minimum), (self.high, np.maximum):
            bound[differs, column] = outer(bound[:, column], rate)[differs]
        for error, least in (self._averaging, days), (self._counting, np.maximum(exposure, TINY)):
            error[differs, column] = np.maximum(error[:, column], 1 / least)[differs]


def is_weekend(ordinals: Indices) -> Flags:
    return (ordinals - 1) % 7 >= SATURDAY

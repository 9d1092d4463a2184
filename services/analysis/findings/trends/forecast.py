"""How far each series strays from its usual, and so how surprising a count is."""

from collections.abc import Iterator

import numpy as np
from scipy.special import stdtr

from .history import History, is_weekend
from .robust import TINY, Flags, Floats, Indices, medians, z_score

_CLIP_Z = 2.5
_POOLED_CELLS = 4000
_PRIOR_DAYS = 16  # what all series say of one's spread counts as this many days of its own
_LEAST_ESTIMATED = 0.6  # small series come in bursts too
_DRIFT = 0.04**2  # variance that does not average out over a range


class Forecast:
    """For some days. `doubt` is the variance of the logarithm of the history's exposure."""

    def __init__(self, history: History, doubt: Floats, days: Indices) -> None:
        self._past = history
        self._fitted = history.mean(history.days)
        self._dispersion = self._pooled_dispersion(doubt)
        self._spread, self._freedom = self._own_spread(doubt)

        mean = history.mean(days)
        self._guessing, self._averaging = mean.guessing, mean.averaging
        self._counting = mean.counting
        self.rate = mean.rate
        self.low, self.high = mean.rate.copy(), mean.rate.copy()
        """A fall is measured from `low`, and a rise from `high`."""
        for column, day in enumerate(days):
            for rate, among in self._other_baselines(day, mean.rate[:, [column]]):
                self._allow(column, rate[:, 0], among)

    def p_values(self, count: Floats, expected: Floats, exposure: Floats, doubt: Floats) -> Floats:
        """Two-sided, for each series' `count` over all the days. The others are by day."""
        total = expected.sum(1)
        parts = expected / np.maximum(total, TINY)[:, None]
        apart = (parts**2 * (self._dispersion + doubt)).sum(1)
        # The forecasts of two days share the error of the history's plain mean, and no more.
        days, usual = expected.shape[1], self._past.exposure * self._past.ordinary
        averaging = (parts**2 * self._averaging).sum(1)
        averaging += (1 - (parts**2).sum(1)) / np.maximum(self._past.ordinary.sum(1), 1)
        guessing = (parts * np.sqrt(self._guessing)).sum(1) ** 2
        guessing *= np.where(count > total, self._past.prior.upwards, 1)
        shared = self._dispersion * averaging + guessing
        drift = _DRIFT if days > 1 else 0
        clump = 1 + (parts * self._counting * exposure).sum(1)
        clump += (days - 1) * exposure.mean(1) / np.maximum(usual.sum(1), TINY)
        dispersion = apart + shared + drift
        z = z_score(count / clump, total / clump, dispersion)
        # After Satterthwaite: the part of the variance that comes from counting is no estimate.
        estimated = 1 - 1 / (1 + dispersion * total / clump)
        freedom = self._freedom / np.maximum(estimated, _LEAST_ESTIMATED) ** 2
        p: Floats = 2 * stdtr(freedom, -np.abs(z) / self._spread)
        return np.where(self._past.ordinary.sum(1) >= 2, p, 1.0)

    def _errors(self, dispersion: float, doubt: Floats, cells: Flags) -> Floats:
        fit, exposure = self._fitted, self._past.exposure[cells]
        clump = 1 + fit.counting[cells] * exposure
        variance = dispersion * (1 + fit.averaging[cells]) + fit.guessing[cells] + doubt[cells]
        return z_score(
            self._past.counts[cells] / clump, fit.rate[cells] * exposure / clump, variance
        )

    def _pooled_dispersion(self, doubt: Floats) -> float:
        """The one that gives all series' errors a variance of 1, found by bisection."""
        cells = self._fitted.rate * self._past.exposure >= 10
        size = int(cells.sum())
        cells[np.arange(len(cells)) % (size // _POOLED_CELLS + 1) > 0] = False
        low, high = self._past.prior.least_dispersion, 1.0
        for _ in range(8 if cells.any() else 0):
            middle = (low * high) ** 0.5
            squares = np.minimum(self._errors(middle, doubt, cells) ** 2, _CLIP_Z**2)
            low, high = (middle, high) if squares.mean() > 1 else (low, middle)
        return (size * high + _PRIOR_DAYS * self._past.prior.dispersion) / (size + _PRIOR_DAYS)

    def _own_spread(self, doubt: Floats) -> tuple[Floats, Floats]:
        """How much more than the others each series strays, with its degrees of freedom."""
        errors = np.full_like(self._past.counts, np.nan)
        errors[self._past.known] = np.abs(self._errors(self._dispersion, doubt, self._past.known))
        clip = _CLIP_Z * np.fmax(1, medians(errors) / 0.6745)
        freedom = self._past.known.sum(1) + _PRIOR_DAYS
        variance = (np.nansum(np.minimum(errors, clip) ** 2, 1) + _PRIOR_DAYS) / freedom
        return np.sqrt(np.maximum(variance, 1)), freedom

    def _other_baselines(self, day: int, rate: Floats) -> Iterator[tuple[Floats, Flags]]:
        """Rates that could as well be called usual, each with the days that it rests on."""
        weekday = (day - self._past.days) % 7 == 0
        yield medians(self._past.rates[:, weekday]), weekday
        lately = self._past.days > self._past.days[-1] - 7
        growth = self._past.rates[:, lately] / np.maximum(self._fitted.rate[:, lately], TINY)
        growth[self._fitted.rate[:, lately] <= 0] = np.nan
        yield rate * medians(growth), lately
        # A page that is new, or back, has no fitted rate to have grown from.
        yield np.where(rate < 1, medians(self._past.rates[:, lately]), rate), lately
        # So few days like this one may all have been special.
        if (is_weekend(self._past.days) == is_weekend(np.array(day))).sum() <= 3:
            yield medians(self._past.rates), np.ones_like(weekday)

    def _allow(self, column: int, rate: Floats, among: Flags) -> None:
        """Widen what is usual to another baseline, where that differs by more than chance."""
        mean = self.rate[:, column]
        rate = np.where(np.isfinite(rate), rate, mean)
        exposure = self._past.exposure[:, among].sum(1)
        days = np.maximum(self._past.known[:, among].sum(1), 1)
        differs = np.abs(z_score(rate * exposure, mean * exposure, self._dispersion / days)) > 2
        for bound, outer in (self.low, np.minimum), (self.high, np.maximum):
            bound[differs, column] = outer(bound[:, column], rate)[differs]
        for error, least in (self._averaging, days), (self._counting, np.maximum(exposure, TINY)):
            error[differs, column] = np.maximum(error[:, column], 1 / least)[differs]

"""The tests: which series differ from their forecasts by much, and by more than chance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .forecast import Forecast
from .history import History, Prior, is_weekend, ordinals
from .robust import TINY, Floats, Indices, medians
from .series import Series, Subject, Traffic
from .windows import Window

ALPHA = 0.02  # the chance of any false rise or fall in one period
BY_SIZE = 0.8  # the part of it for this test. The rest is for `mix`.
LEAST_CHANGE = 15  # visitors
LEAST_RATIO: dict[Subject, float] = {"site": 1.3, "concept": 1.35, "page": 1.5}
_PRIORS: dict[Subject, Prior] = {
    # A site's weekends are often far quieter than its working days, and seldom far busier.
    "site": Prior(0.10**2, 0.04**2, 0.50**2, upwards=0.25),
    "concept": Prior(0.10**2, 0.04**2, 0.35**2),
    "page": Prior(0.20**2, 0.06**2, 0.40**2),
}
_LEAST_SEEN = 0.25  # of a day, for it to serve as history or to show that the whole site fell
_ROUTINE_DEBUTS = 5
_SUSPECT = 0.1  # a p-value before the correction
_BUSIEST_WEEKEND = 1.5  # times a working day, until one has been seen
_SPLIT = 1.4  # between the busier and the quieter third of the site


@dataclass(frozen=True, slots=True)
class Change:
    subject: Subject
    name: str
    row: int
    observed: float
    usual: float  # on such days, with the site at its usual level
    expected: float  # the nearer to `observed` of that, and the same at the site's actual level
    p_value: float  # multiplied by `comparisons`
    comparisons: float

    @property
    def sign(self) -> int:
        return 1 if self.observed > self.expected else -1

    @property
    def size(self) -> float:
        return abs(self.observed - self.expected)

    @property
    def factor(self) -> float:
        """At least 1, for a fall as for a rise."""
        return ((self.observed + 0.5) / (self.expected + 0.5)) ** self.sign


class Comparison:
    """A window's days against its history. `trials` is one over its share of `ALPHA`."""

    def __init__(self, traffic: Traffic, window: Window, trials: float) -> None:
        self.traffic, self.window, self._trials = traffic, window, trials
        self.now, self.before = traffic.columns(window.days), traffic.columns(window.history)
        self._days = ordinals(window.days)
        self.usual_level = self._usual_level()
        self.level = self._level()
        large = [change for subject in traffic.series for change in self._test(subject)]
        self.changes = [c for c in large if c.p_value <= ALPHA and self._is_believable(c)]
        self.suspects = [c for c in large if c.p_value > ALPHA and c.subject != "site"]
        """Large, but not beyond chance among so many by their size alone."""

    @cached_property
    def usual_pages(self) -> Floats:
        """Every page's usual visitors, by day."""
        pages = self.traffic.series["page"]
        rate = self._history("page", pages, np.arange(len(pages.names))).mean(self._days).rate
        usual: Floats = rate * pages.seen[:, self.now] * self.usual_level
        return usual

    @property
    def site_ratio(self) -> float:
        """How busy most of the site was, against its usual."""
        return self._against_usual(self.level)

    def _against_usual(self, level: Floats) -> float:
        seen = self.traffic.series["site"].seen[0, self.now]
        return float(level @ seen) / max(float(self.usual_level @ seen), TINY)

    def _level(self) -> Floats:
        """Where about half of the site moved, the median is in between: take the other half."""
        low, high = self.traffic.thirds
        is_split = high / low > max(_SPLIT, np.median((high / low)[self.before]) ** 2)
        steadier = self.usual_level.clip(low[self.now], high[self.now])
        level: Floats = np.where(is_split[self.now], steadier, self.traffic.level[self.now])
        return level

    def _usual_level(self) -> Floats:
        site = self.traffic.series["site"]
        scale = max(float(np.median(site.visitors)), 1)
        broad = Series([""], self.traffic.level * site.seen * scale, site.seen, site.doubt)
        usual = self._history("site", broad, np.arange(1)).mean(self._days).rate[0] / scale
        # Of a first weekend, little is usual but what the site then does.
        is_known = np.isin(is_weekend(self._days), is_weekend(ordinals(self.window.history)))
        guess = np.minimum(self.traffic.level[self.now], _BUSIEST_WEEKEND * usual)
        level: Floats = np.where(is_known, usual, guess)
        return level

    def _history(self, subject: Subject, series: Series, rows: Indices) -> History:
        cells = np.ix_(rows, self.before)
        is_enough = self.traffic.series["site"].seen[0, self.before] >= _LEAST_SEEN
        level = 1 if subject == "site" else self.traffic.level[self.before]
        exposure = series.seen[cells] * level * is_enough
        days = ordinals(self.window.history)
        return History(series.visitors[cells], exposure, days, _PRIORS[subject])

    def _test(self, subject: Subject) -> list[Change]:
        series = self.traffic.series[subject]
        counts = (series.visitors * (series.seen > 0))[:, self.now].sum(1)
        typical = medians(series.visitors[:, self.before])[:, 0]
        rows = np.flatnonzero(np.maximum(counts, 2 * typical * len(self.now)) >= LEAST_CHANGE)
        if not len(rows):
            return []
        doubt, cells = series.doubt[np.ix_(rows, self.before)], np.ix_(rows, self.now)
        forecast = Forecast(self._history(subject, series, rows), doubt, self._days)
        observed, seen = counts[rows], series.seen[cells]
        rose = observed > (forecast.rate * seen * self._levels(subject)[0]).sum(1)
        high = np.maximum(forecast.high, self._debut(subject, typical)[rows, None])
        rates = np.where(rose[:, None], high, forecast.low) * seen

        # It must stand out both from what is usual and from what the rest of the site did.
        usual, actual = (rates * level for level in self._levels(subject))
        by_actual = ((actual.sum(1) > usual.sum(1)) == rose)[:, None]
        daily = np.where(by_actual, actual, usual)
        expected = daily.sum(1)
        exposure = seen * self._levels(subject)[1]
        p = forecast.p_values(observed, daily, exposure, series.doubt[cells])

        # Bonferroni's correction, with half of the allowance shared out by size.
        allowance = (1 / len(typical) + (typical[rows] + TINY) / (typical + TINY).sum()) / 2
        comparisons = len(self.traffic.series) * self._trials / BY_SIZE / allowance
        larger, smaller = np.where(rose, [observed, expected], [expected, observed])
        is_large = (larger >= LEAST_RATIO[subject] * smaller) & (larger - smaller >= LEAST_CHANGE)
        figures = np.stack([observed, usual.sum(1), expected, p * comparisons, comparisons], axis=1)
        return [
            Change(subject, series.names[rows[at]], int(rows[at]), *figures[at].tolist())
            for at in np.flatnonzero(is_large & (p <= _SUSPECT))
        ]

    def _levels(self, subject: Subject) -> tuple[Floats, Floats]:
        """The usual and the actual. The site itself is not measured by its own level."""
        ones = np.ones(len(self.now))
        return (ones, ones) if subject == "site" else (self.usual_level, self.level)

    def _debut(self, subject: Subject, typical: Floats) -> Floats:
        """Where new pages come all the time, one is news only if it outdoes nearly all others."""
        peaks = self.traffic.series[subject].visitors[:, self.before].max(1)[typical == 0]
        peaks = peaks[peaks >= LEAST_CHANGE]
        if subject != "page" or len(peaks) < _ROUTINE_DEBUTS:
            return np.zeros(len(typical))
        return np.where(typical == 0, np.quantile(peaks, 0.9) / len(self.now), 0)

    def _is_believable(self, change: Change) -> bool:
        """A change of the whole site must be broad, and no fall is told from a sliver of a day."""
        if change.subject != "site":
            return True
        seen = self.traffic.series["site"].seen[0, self.now].sum()
        ratio = max(self._against_usual(self.traffic.level[self.now]), TINY)
        is_broad = ratio**change.sign >= LEAST_RATIO["site"] ** 0.5
        return bool(is_broad and (change.sign > 0 or seen >= _LEAST_SEEN))

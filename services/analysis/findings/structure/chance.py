"""One-sided tests, corrected by Bonferroni. From `scipy.special`: `scipy.stats` is slow to load."""

from scipy import special

LEVEL = 0.01  # for each kind of finding, after the correction
MOST_OF_A_KIND = 3


def binomial(hits: int, trials: int, chance: float, comparisons: int) -> float:
    """Of so many hits or more."""
    return min(1.0, float(special.bdtrc(min(hits, trials) - 1, trials, chance)) * comparisons)


def poisson(count: int, expected: float, comparisons: int) -> float:
    """Of that count or more."""
    return min(1.0, float(special.pdtrc(count - 1, expected)) * comparisons) if count else 1.0

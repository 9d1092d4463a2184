"""Robust arithmetic on counts that vary more than Poisson's."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

TINY = 1e-9


def z_score(count: Floats, expected: Floats, dispersion: Floats | float) -> Floats:
    """For counts with a variance of `expected + dispersion * expected**2`.

    Each side gets the heavier of two tails: the log-normal above, the negative binomial below.
    """
    size, expected = 1 / np.maximum(dispersion, 1e-6), np.maximum(expected, TINY)
    high, usual = (np.arcsinh(np.sqrt((x + 3 / 8) / size)) for x in (count, expected))
    deviance = count * np.log(np.maximum(count, TINY) / expected)
    deviance -= (count + size) * np.log((count + size) / (expected + size))
    above, below = 2 * np.sqrt(size) * (high - usual), -np.sqrt(2 * np.maximum(deviance, 0))
    z: Floats = np.where(count >= expected, above, below)
    return z


def medians(values: Floats) -> Floats:
    """Of each row, as a column, passing over NaN. It is many times quicker than `nanmedian`."""
    if not values.shape[1]:
        return np.full((len(values), 1), np.nan)
    ordered, known = np.sort(values), np.isfinite(values).sum(1, keepdims=True)
    lower, upper = (np.take_along_axis(ordered, at, 1) for at in ((known - 1) // 2, known // 2))
    middle: Floats = (lower + upper) / 2
    return middle

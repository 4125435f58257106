"""Means, intervals and tests over paired instances."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Sample = NDArray[np.float64]

SIGNIFICANCE = 0.05
SHIFT_SECONDS = 1.0
# Timings and memory this close count as a tie.
TIMING_NOISE = 0.1
LEAST_FAMILIES = 10
_DRAWS, _LEAST_SURPRISE, _MOST_SURPRISE = 4000, 10, 1000


def ratio_of_means(ours: Sample, theirs: Sample, shift: float) -> float:
    """Of the geometric means of the values plus the shift, less the shift."""
    return float(_ratio(np.log1p(ours / shift).mean(), np.log1p(theirs / shift).mean()))


def ratio_interval(
    ours: Sample, theirs: Sample, shift: float, families: Sequence[str], most: float | None = None
) -> tuple[float, float] | None:
    """Its 95% interval, by a Bayesian bootstrap of whole families, or None if they are too few.

    A sample can lack the rare instances that decide the ratio. So each end is found with one
    family more, as hard as any, whose ratio is at least tenfold that way. No value is above `most`.
    """
    family = np.unique(families, return_inverse=True)[1]
    sizes, ratio = np.bincount(family), ratio_of_means(ours, theirs, shift)
    if len(sizes) < LEAST_FAMILIES or not 0 < ratio < math.inf:
        return None
    values = np.array([ours, theirs]) / shift
    apart = np.abs(np.log((values[0] + 1e-3) / (values[1] + 1e-3) / ratio)).max()
    spread = min(math.exp(apart), _MOST_SURPRISE)
    # The more the ratios spread, the further beyond the largest value the next may lie.
    largest, surprise = values.max() * math.sqrt(spread), max(spread, _LEAST_SURPRISE)
    largest = min(largest, (most or math.inf) / shift)
    weights = _weights(len(sizes) + 1)
    sums = [np.bincount(family, own) for own in np.log1p(values)]

    def end(unseen: float, share: float) -> float:
        added = sizes.mean() * np.log1p([largest * min(unseen, 1), largest / max(unseen, 1)])
        means = weights @ np.column_stack([sums, added]).T
        means /= (weights @ np.append(sizes, sizes.mean()))[:, None]
        return float(np.quantile(_ratio(*means.T), share))

    return end(ratio / surprise, SIGNIFICANCE / 2), end(ratio * surprise, 1 - SIGNIFICANCE / 2)


@lru_cache(maxsize=1)
def _weights(families: int) -> Sample:
    return np.random.default_rng(0).standard_exponential((_DRAWS, families))


def _ratio(ours: Sample, theirs: Sample) -> Sample:
    """From the means of the logarithms."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(ours == theirs, 1.0, np.expm1(ours) / np.expm1(theirs))


def sign_test(wins: int, losses: int) -> float | None:
    """The exact two-sided p-value, or None if no instance is decided."""
    count = wins + losses
    tail = sum(math.comb(count, k) for k in range(min(wins, losses) + 1))
    return min(1.0, 2 * tail / 2**count) if count else None


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's correction for having made all of these tests. None stands for no test."""
    made = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    corrected, highest = list(p_values), 0.0
    for rank, (p, index) in enumerate(made):
        highest = corrected[index] = min(1.0, max(highest, (len(made) - rank) * p))
    return corrected

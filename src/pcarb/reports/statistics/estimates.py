"""Means, intervals and tests over paired instances."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Sample = NDArray[np.float64]

SIGNIFICANCE = 0.05
SHIFT_SECONDS = 1.0
# Timings and memory this close count as a tie.
TIMING_NOISE = 0.1
_SUBSETS = 4095


def ratio_of_means(ours: Sample, theirs: Sample, shift: float) -> float:
    return float(_ratios(np.ones((1, len(ours))), ours, theirs, shift)[0])


def ratio_interval(ours: Sample, theirs: Sample, shift: float) -> tuple[float, float] | None:
    """Its 95% interval, from the ratios on subsets of the instances (Hartigan's typical values).

    For equal models, it excludes 1 exactly when a test that flips signs at random would. Fewer
    than six instances have too few subsets for that.
    """
    count = len(ours)
    if 2**count <= _SUBSETS + 1:
        subsets = np.arange(1, 2**count)[:, None] >> np.arange(count) & 1
    else:
        subsets = np.random.default_rng(0).integers(2, size=(_SUBSETS, count))
        subsets = subsets[subsets.any(axis=1)]
    beyond = int((len(subsets) + 1) * SIGNIFICANCE / 2)
    ratios = np.sort(_ratios(subsets.astype(float), ours, theirs, shift))
    return (float(ratios[beyond - 1]), float(ratios[-beyond])) if beyond else None


def _ratios(subsets: Sample, ours: Sample, theirs: Sample, shift: float) -> Sample:
    """Of the geometric means of the values plus the shift, less the shift, on each subset."""
    sizes = subsets.sum(axis=1)
    above, below = (np.expm1(subsets @ np.log1p(own / shift) / sizes) for own in (ours, theirs))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(above == below, 1.0, above / below)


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

"""The statistics of a comparison, on samples that hold one figure for each emitter."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dripbench.formulas.student import t_95
from dripbench.results import Interval

# A figure for each emitter, by its label.
Sample = Mapping[str, float]

# A scatter below this is only the rounding of floats, and no test can rest on it.
_NO_SCATTER = 1e-9


class Slope(NamedTuple):
    """A slope with its 95 % interval, which it lacks if nothing was replicated."""

    value: float
    interval: Interval | None


def p_of_difference(first: Sample, second: Sample, *, paired: bool) -> float | None:
    """Return the p of Student's paired test or of Welch's, or None if the samples allow no test."""
    from scipy import stats  # It is slow to load, so it waits until it is needed.

    if paired:
        changes = [second[emitter] - first[emitter] for emitter in first if emitter in second]
        if len(changes) < 2 or np.std(changes) < _NO_SCATTER:
            return None
        return float(stats.ttest_1samp(changes, 0).pvalue)

    if len(first) < 2 or len(second) < 2:
        return None
    one = np.array(list(first.values()))
    other = np.array(list(second.values()))
    if max(one.std(), other.std()) < _NO_SCATTER:
        return None
    test = stats.ttest_ind_from_stats(
        mean1=one.mean(),
        std1=one.std(ddof=1),
        nobs1=len(one),
        mean2=other.mean(),
        std2=other.std(ddof=1),
        nobs2=len(other),
        equal_var=False,
    )
    return float(test.pvalue)


def holm(ps: Sequence[float | None]) -> list[float | None]:
    """Adjust each p for the number of tests, by Holm's method. A test that was not made stays None."""
    smallest_first = sorted((p, index) for index, p in enumerate(ps) if p is not None)
    adjusted: list[float | None] = [None] * len(ps)
    highest_so_far = 0.0
    for rank, (p, index) in enumerate(smallest_first):
        tests_left = len(smallest_first) - rank
        highest_so_far = max(highest_so_far, p * tests_left)
        adjusted[index] = min(highest_so_far, 1.0)
    return adjusted


def slope_with_interval(levels: Sequence[float], samples: Sequence[Sample], *, paired: bool) -> Slope:
    """Return how the samples' figure grows with the level at which each was taken."""
    in_every_sample = [emitter for emitter in samples[0] if all(emitter in sample for sample in samples)]
    if paired and in_every_sample:
        figures = [[sample[emitter] for emitter in in_every_sample] for sample in samples]
        own_slopes, _intercepts = np.polyfit(levels, figures, deg=1)
        return _mean_slope(own_slopes.tolist())
    return _slope_through_all(levels, samples)


def _mean_slope(own_slopes: Sequence[float]) -> Slope:
    mean = float(np.mean(own_slopes))
    if len(own_slopes) < 2:
        return Slope(mean, interval=None)
    standard_error = float(np.std(own_slopes, ddof=1)) / math.sqrt(len(own_slopes))
    margin = t_95(len(own_slopes) - 1) * standard_error
    return Slope(mean, (mean - margin, mean + margin))


def _slope_through_all(levels: Sequence[float], samples: Sequence[Sample]) -> Slope:
    from scipy import stats

    each_level = np.repeat(levels, [len(sample) for sample in samples])
    figures = [figure for sample in samples for figure in sample.values()]
    line = stats.linregress(each_level, figures)
    slope = float(line.slope)
    if len(figures) == len(samples) or not math.isfinite(line.stderr):
        return Slope(slope, interval=None)
    margin = t_95(len(figures) - 2) * float(line.stderr)
    return Slope(slope, (slope - margin, slope + margin))

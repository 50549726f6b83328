"""95 % intervals for the measures of uniformity, by the bootstrap-t (Efron and Tibshirani 1993).

They say how well these emitters speak for all of their kind. None is given for a measure that rests on the
lowest flow: a resample can never go below that, while another sample of emitters easily could.
"""

import numpy as np
from numpy.typing import NDArray

from dripbench.formulas.arrays import Floats
from dripbench.formulas.uniformity import share_of

FEWEST = 8
_SEED = 1974
_RESAMPLES, _FEWEST_RESAMPLES, _MOST_DRAWS = 2000, 100, 2_000_000
_DRAWS_AT_ONCE = 200_000

Interval = tuple[float, float]


def _with_errors(samples: Floats) -> tuple[Floats, Floats]:
    """CV, low quarter over mean, and low quarter of each sorted row, with their standard errors."""
    count = samples.shape[1]
    quarter = share_of(count, 4)
    mean, spread = samples.mean(1, keepdims=True) + 1e-12, samples.std(1, ddof=1, keepdims=True) + 1e-12
    low, deviation = samples[:, :quarter].mean(1, keepdims=True), samples - mean
    on_low = np.minimum(samples - samples[:, [quarter]], 0) * count / quarter
    on_cv = (deviation**2 / (2 * spread) - spread * deviation / mean) / mean
    on_ratio = (on_low - low / mean * deviation) / mean
    # A few low flows give a shaky error, so a little of the mean's is added. Any such scale serves a
    # bootstrap-t.
    errors = np.array([on_cv.std(1), on_ratio.std(1), np.hypot(on_low.std(1), spread[:, 0] / 6)])
    return np.hstack([spread / mean, low / mean, low]).T, errors / np.sqrt(count) + 1e-12


def _sorted(picks: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sort each row of indexes. Counting them is much faster where one row is all there is room for."""
    if len(picks) > 1:
        return np.sort(picks, axis=1)
    count = picks.shape[1]
    return np.repeat(np.arange(count), np.bincount(picks[0], minlength=count))[np.newaxis]


def _resampled(ordered: Floats, resamples: int) -> tuple[Floats, Floats]:
    """As `_with_errors`, for samples drawn a batch at a time so that many flows need little memory."""
    generator = np.random.default_rng(_SEED)
    count = len(ordered)
    batch = max(1, _DRAWS_AT_ONCE // count)
    estimates = []
    errors = []
    for done in range(0, resamples, batch):
        picks = generator.integers(0, count, (min(batch, resamples - done), count))
        of_batch = _with_errors(ordered[_sorted(picks)])
        estimates.append(of_batch[0])
        errors.append(of_batch[1])
    return np.hstack(estimates), np.hstack(errors)


def bootstrap(flows: Floats) -> tuple[Interval, Interval, Interval]:
    """For the CV, the low-quarter DU as a fraction, and the low-quarter flow.

    The flows' order is of no account.
    """
    count, scale = len(flows), flows.mean()
    ordered = np.sort(flows) / scale
    resamples = min(_RESAMPLES, max(_FEWEST_RESAMPLES, _MOST_DRAWS // count))
    estimates, errors = _with_errors(ordered[np.newaxis])
    again, their_errors = _resampled(ordered, resamples)
    pivots = np.sort((again - estimates) / their_errors, axis=1)[
        :, [round(0.975 * resamples) - 1, round(0.025 * resamples)]
    ]
    # Flows between nothing and the highest can vary only so much about their mean (Bhatia and Davis).
    least_mean = max(1 / count, 1 - 3 * ordered.std(ddof=1) / np.sqrt(count))
    ceilings = np.array([[np.sqrt(max(0, ordered[-1] / least_mean - 1))], [1], [ordered[-1]]])
    ends = np.clip(estimates - pivots * errors, 0, ceilings)
    cv, ratio, low = np.column_stack(
        [np.minimum(ends[:, 0], estimates[:, 0]), np.maximum(ends[:, 1], estimates[:, 0])]
    ).tolist()
    return (cv[0], cv[1]), (ratio[0], ratio[1]), (float(low[0] * scale), float(low[1] * scale))

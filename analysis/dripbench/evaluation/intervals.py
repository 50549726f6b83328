"""95 % intervals for the measures of uniformity, by a smoothed bootstrap-t (Efron and Tibshirani 1993).

They say how well these emitters speak for all of their kind. A few flows tell little of their own
distribution, so each resampled flow is blended with a normal one: wholly for 8 emitters, where the interval
is then exact for normal flows, and less and less for more.

None is given for a measure that rests on the lowest flow, which falls without end as more are caught.
"""

import math
from typing import NamedTuple

import numpy as np

from dripbench.evaluation import influence
from dripbench.formulas.arrays import Floats, floats

FEWEST = 8

_SEED = 1974
_RESAMPLES = 2000
# Resamples of more emitters than this would give the same pivots, and take longer.
_LARGEST_RESAMPLE = 120
_TAIL = 0.025
_MOST_TRUST = 0.7

Interval = tuple[float, float]


class Intervals(NamedTuple):
    """`du` is a fraction, and `low_quarter` is in the unit of the flows."""

    cv: Interval
    du: Interval
    low_quarter: Interval


class _Measures(NamedTuple):
    """Each has a row for the logarithm of the CV, for the DU and for the low quarter."""

    values: Floats
    errors: Floats


def _values(samples: Floats) -> Floats:
    means = samples.mean(axis=1)
    low_quarters = influence.low_quarters(samples)[:, 0]
    return floats([np.log(samples.std(axis=1, ddof=1) / means), low_quarters / means, low_quarters])


def _measure(samples: Floats, normal_share: float) -> _Measures:
    """The standard errors of a few flows are shaky, so they are blended with those of normal flows too."""
    deviations = samples.std(axis=1, ddof=1)
    cvs = deviations / samples.mean(axis=1)
    own = [
        influence.on_cv(samples).std(axis=1) / cvs,
        influence.on_du(samples).std(axis=1),
        influence.on_low_quarter(samples).std(axis=1),
    ]
    if_normal = [
        np.full(len(samples), math.sqrt(0.5)),
        influence.NORMAL_ON_DU * cvs,
        influence.NORMAL_ON_LOW_QUARTER * deviations,
    ]
    own_share = _MOST_TRUST * (1 - normal_share)
    variances = own_share * floats(own) ** 2 + (1 - own_share) * floats(if_normal) ** 2
    return _Measures(_values(samples), np.sqrt(variances / samples.shape[1]))


def _resample(ordered: Floats, normal_share: float) -> Floats:
    generator = np.random.default_rng(_SEED)
    shape = (_RESAMPLES, min(len(ordered), _LARGEST_RESAMPLE))
    deviations = ordered - ordered.mean()
    picked = deviations[generator.integers(0, len(ordered), shape)]
    normal = deviations.std() * generator.standard_normal(shape)
    return floats(ordered.mean() + math.sqrt(1 - normal_share) * picked + math.sqrt(normal_share) * normal)


def _around(estimate: float, ends: Floats, ceiling: float) -> Interval:
    low, high = ends.tolist()
    return min(estimate, max(0.0, low)), max(estimate, min(ceiling, high))


def bootstrap(flows: Floats) -> Intervals:
    """Return the intervals of these flows, whose order is of no account."""
    ordered = np.sort(flows)
    highest = float(ordered[-1])
    if math.isclose(ordered[0], highest):
        return Intervals((0, 0), (1, 1), (highest, highest))

    normal_share = (FEWEST / len(flows)) ** 2
    ours = _measure(ordered[np.newaxis], normal_share)
    samples = _resample(ordered, normal_share)
    truth = _values(samples.reshape(1, -1))
    # Where most emitters are blocked, a resample may have no water at all.
    again = _measure(samples[samples.mean(axis=1) > 0], normal_share)
    pivots = np.sort((again.values - truth) / again.errors, axis=1)
    tail = round(_TAIL * pivots.shape[1])
    of_cv, of_du, of_low_quarter = ours.values - pivots[:, [-1 - tail, tail]] * ours.errors

    log_cv, du, low_quarter = ours.values[:, 0].tolist()
    # Flows that cannot be negative have a CV of √n at most.
    largest_cv = math.sqrt(len(flows))
    return Intervals(
        cv=_around(math.exp(log_cv), np.exp(np.minimum(of_cv, math.log(largest_cv))), largest_cv),
        du=_around(du, of_du, 1),
        low_quarter=_around(low_quarter, of_low_quarter, highest),
    )

"""Finds the part that pressure plays in the catches, where no curve or no tap can tell."""

import math

import numpy as np

from dripbench.evaluation.diagnosis.groups import find_groups
from dripbench.formulas.arrays import Floats, floats

_FEWEST = 8
_EVIDENCE = 4  # A trend must make the flows e⁴, or 55, times likelier than their groups alone do.
_STRAY = 0.2


def find_trend(flows: Floats, along: Floats) -> Floats | None:
    """Return a smooth curve through the flows, with a mean of 1, if they plainly follow one.

    `along` is each emitter's place or the logarithm of its pressure.
    """
    if np.count_nonzero(flows) < _FEWEST or np.ptp(along) == 0 or _were_sorted(flows):
        return None
    degree = 2 if len(np.unique(along)) > 2 else 1
    powers = np.vander((along - along.mean()) / np.ptp(along), degree + 1)

    is_fitted = flows > 0
    for _round in range(3):
        coefficients = np.linalg.lstsq(powers[is_fitted], flows[is_fitted], rcond=None)[0]
        trend = floats(powers @ coefficients)
        is_fitted = np.abs(flows - trend) <= _STRAY * np.abs(trend)
        if np.count_nonzero(is_fitted) < len(flows) / 2:
            return None
    if trend.min() <= 0:
        return None

    trend /= trend.mean()
    shares = flows / flows.mean()
    flat = find_groups(shares, has_standard=False).score
    sloping = find_groups(shares / trend, has_standard=False).score - float(np.log(trend[flows > 0]).sum())
    cost = degree / 2 * math.log(len(flows))
    return trend if sloping - cost > flat + _EVIDENCE else None


def _were_sorted(flows: Floats) -> bool:
    """People sort their catches to find the low quarter, and then the order tells nothing of the places."""
    steps = np.diff(flows)
    return bool(np.all(steps >= 0) or np.all(steps <= 0))

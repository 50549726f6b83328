"""The low quarter to expect when manufacturing scatter is added to flows that differ by pressure."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.uniformity import low_quarter, share_of

# Flows within a thousandth of the mean flow of each other are treated as one class, for speed.
_CLASSES_PER_MEAN = 1000
# The low quarter ends below 4/3 of the mean, so all the flows above three times the mean share a class.
_LAST_CLASS = 3 * _CLASSES_PER_MEAN
# A blocked emitter has no scatter. It gets this share of the mean flow, so that nothing is divided by zero.
_LEAST_DEVIATION = 1e-9
_HALVINGS = 30


def expected_low_quarter(flows: ArrayLike, deviations: ArrayLike) -> float:
    """The mean of the lowest quarter to expect, when each flow has an independent normal scatter.

    The scattered flows follow a mixture of normal distributions. With t the flow that a share p of them
    falls below, the mean of that share is t − E[max(t − q, 0)] / p. A second term allows for the count of
    flows, since the low quarter of a few is less extreme than that of very many.

    Parameters
    ----------
    flows : array-like
        The flow of each emitter or plant without scatter, in any one unit. Their mean must be above zero.
    deviations : array-like
        The standard deviation of each, in the same unit.

    Returns
    -------
    The expected mean of the lowest quarter, in the unit of the flows.

    Examples
    --------
    At one pressure, the low quarter lies 1.27 deviations below the mean.

    >>> round(expected_low_quarter([100] * 10_000, [10] * 10_000), 1)
    87.3
    """
    flows, deviations = floats(flows), floats(deviations)
    if flows.size == 1 or not deviations.any():
        return low_quarter(flows)

    share = share_of(flows.size, 4) / flows.size
    weights, means, spreads = _classes(flows, deviations)
    threshold = _quantile(share, weights, means, spreads)

    scores = (threshold - means) / spreads
    chance_below = ndtr(scores)
    bell = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
    shortfall = weights @ (spreads * (scores * chance_below + bell))
    of_very_many = threshold - shortfall / share

    variance_of_share = weights @ (chance_below * (1 - chance_below)) / flows.size
    density = weights @ (bell / spreads)
    for_the_count = variance_of_share / (2 * share * density) if density > 0 else 0
    return max(0.0, float(of_very_many + for_the_count))


def _classes(flows: Floats, deviations: Floats) -> tuple[Floats, Floats, Floats]:
    """Group nearly equal flows. Return each class's share of them, mean flow and standard deviation."""
    mean = flows.mean()
    classes = np.minimum(flows * (_CLASSES_PER_MEAN / mean), _LAST_CLASS).astype(np.intp)
    counts = np.bincount(classes)
    is_used = counts > 0
    counts = counts[is_used]
    means = np.bincount(classes, flows)[is_used] / counts
    spreads = np.bincount(classes, deviations)[is_used] / counts
    return counts / flows.size, means, np.maximum(spreads, _LEAST_DEVIATION * mean)


def _quantile(share: float, weights: Floats, means: Floats, spreads: Floats) -> float:
    """Return the flow that `share` of the mixture falls below, by bisection."""
    low = float((means - 6 * spreads).min())
    high = float((means + 6 * spreads).max())
    for _halving in range(_HALVINGS):
        middle = (low + high) / 2
        if weights @ ndtr((middle - means) / spreads) < share:
            low = middle
        else:
            high = middle
    return (low + high) / 2

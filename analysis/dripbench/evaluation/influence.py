"""How each flow of a sample moves a measure. The deviation of those over √n is the measure's standard error.

Each function takes one sample, or a row for each of many.
"""

import numpy as np

from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.uniformity import share_of

# For normal flows, the influences on the DU deviate by this many CVs, and those on the low quarter by this
# many standard deviations.
NORMAL_ON_DU = 1.02
NORMAL_ON_LOW_QUARTER = 1.42

_NEXT_TO_NOTHING = 1e-100


def _means(flows: Floats) -> Floats:
    return floats(flows.mean(axis=-1, keepdims=True))


def low_quarters(flows: Floats) -> Floats:
    quarter = share_of(flows.shape[-1], 4)
    return _means(np.partition(flows, quarter - 1, axis=-1)[..., :quarter])


def on_mean(flows: Floats) -> Floats:
    """Return the influences as shares of the mean."""
    return flows / _means(flows)


def on_low_quarter(flows: Floats) -> Floats:
    count = flows.shape[-1]
    quarter = share_of(count, 4)
    next_flow = np.partition(flows, quarter, axis=-1)[..., [quarter]]
    return floats(np.minimum(flows - next_flow, 0) * count / quarter)


def on_du(flows: Floats) -> Floats:
    """Return the influences on the DU as a fraction."""
    return (on_low_quarter(flows) - low_quarters(flows) * on_mean(flows)) / _means(flows)


def on_cv(flows: Floats) -> Floats:
    means = _means(flows)
    deviations = flows.std(axis=-1, keepdims=True) + _NEXT_TO_NOTHING
    on_deviation = (flows - means) ** 2 / (2 * deviations)
    return floats((on_deviation - deviations * on_mean(flows)) / means)

"""Sorts emitters into the sound, the low and the high, where they do fall into such groups.

Among widely scattered emitters some lie under 75 % by chance. So each way of sorting is scored by how likely
it makes the flows, and no sorting at all is one of those ways.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from dripbench.formulas.arrays import Floats, median

CLOGGED = 0.75
WORN = 1.25
# A batch whose flow is within this share of its rating is as it should be.
USUAL_DEVIATION = 0.10

_NEAR = 0.15
_LEAST_CV = 0.03
_MAD_TO_SD = 1.4826
_CHANCE_OF_A_STRAY = 0.02
_COST_OF_A_GROUP = 1.0
_CLEAR_SKEW = 2.5  # standard errors

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Groups:
    """`level` and `cv` are those of the sound emitters. `score` is a logarithm of a likelihood."""

    level: float
    cv: float
    is_low: Mask
    is_high: Mask
    score: float

    @property
    def is_sound(self) -> Mask:
        return ~(self.is_low | self.is_high)


def find_groups(shares: Floats, *, has_standard: bool) -> Groups:
    """Sort flows that are shares of what each should be. Without a standard, their scale means nothing."""
    flowing = shares[shares > 0]
    low, high = find_limits(flowing, has_standard=has_standard)
    by_limits = _sorted_at(shares, low, high)
    if _has_a_low_tail(flowing) and by_limits.is_low.any():
        return by_limits

    middle = median(flowing)
    deviation = _MAD_TO_SD * median(np.abs(flowing - middle))
    reach = NormalDist().inv_cdf(1 - _CHANCE_OF_A_STRAY / len(flowing)) * deviation
    ways = [
        _sorted_at(shares, 0, math.inf),
        _sorted_at(shares, min(low, middle - reach), max(high, middle + reach)),
        _sorted_at(shares, low, max(high, middle + reach)),
        by_limits,
    ]
    return max(ways, key=lambda groups: groups.score)


def find_limits(flowing: Floats, *, has_standard: bool) -> tuple[float, float]:
    """Return the shares under which an emitter is clogged, and over which it is worn."""
    level = _level_of_the_sound(flowing, has_standard)
    is_as_rated = has_standard and abs(level - 1) <= USUAL_DEVIATION
    standard = 1 if is_as_rated else level
    return CLOGGED * standard, WORN * max(standard, level)


def _level_of_the_sound(flowing: Floats, has_standard: bool) -> float:
    """Start at the standard if some emitters meet it, and else at the best quarter. Move to their middle.

    The median of all would be that of the clogged ones, once they are the most.
    """
    meeting_count = np.count_nonzero(np.abs(flowing - 1) <= _NEAR)
    if has_standard and meeting_count >= max(2, len(flowing) / 10):
        level = 1.0
    else:
        level = float(np.sort(flowing)[int(0.75 * (len(flowing) - 1) + 0.5)])
    for _step in range(8):
        level = median(flowing[np.abs(flowing - level) <= _NEAR * level])
    return level


def _has_a_low_tail(flowing: Floats) -> bool:
    """Clogging by degrees leaves no gap, but it takes flows only downwards."""
    spread = flowing.std()
    if not spread:
        return False
    skewness = np.mean(((flowing - flowing.mean()) / spread) ** 3)
    return bool(skewness < -_CLEAR_SKEW * math.sqrt(6 / len(flowing)))


def _sorted_at(shares: Floats, low: float, high: float) -> Groups:
    is_low = (shares < low) | (shares == 0)
    is_high = shares > high
    sound = shares[~(is_low | is_high)]
    if not len(sound):
        return Groups(1, 0, is_low, is_high, -math.inf)
    level = float(sound.mean())
    cv = float(sound.std(ddof=1)) / level if len(sound) > 1 else 0

    # Blocked emitters are low in every way of sorting, and so count for none.
    count = int(np.count_nonzero(shares))
    score = _as_normal(sound, level) + len(sound) * math.log(len(sound) / count)
    for group, width in ((shares[is_low & (shares > 0)], CLOGGED * level), (shares[is_high], level)):
        if len(group):
            as_even = -len(group) * math.log(width)
            as_cluster = _as_normal(group, level) - math.log(count) - _COST_OF_A_GROUP
            score += max(as_even, as_cluster) + len(group) * math.log(len(group) / count) - _COST_OF_A_GROUP
    return Groups(level, cv, is_low, is_high, score)


def _as_normal(group: Floats, level: float) -> float:
    """Return the logarithm of the group's likelihood. A few flows may agree closely by chance."""
    squares = float(np.sum((group - group.mean()) ** 2))
    variance = (squares + 2 * (_LEAST_CV * level) ** 2) / (len(group) + 1)
    return -0.5 * (len(group) * math.log(2 * math.pi * variance) + squares / variance)

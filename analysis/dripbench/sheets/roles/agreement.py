"""What the catches themselves say of a label: repeats of one emitter agree far better than emitters do."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from dripbench.sheets.roles.arithmetic import deviation

_FEWEST_GROUPS = 5
_CLEAR_F_RATIO = 6
_NO_BETTER_F_RATIO = 2.5
_WORST_REPEATABILITY = 0.025
_LARGEST_DRIFT = 0.04


@dataclass(frozen=True)
class Agreement:
    """How catches that differ only in one label compare. All are shares of the mean catch.

    `within` is their deviation from each other. `between` is the deviation of the means of such groups, and
    `jaggedness` is that with any steady trend taken out. `drift` is the range of the label's own means.
    """

    groups: int
    size: float
    within: float
    between: float
    jaggedness: float
    drift: float

    @property
    def _f_ratio(self) -> float:
        return self.size * self.between**2 / self.within**2 if self.within else math.inf

    @property
    def is_like_repeats(self) -> bool:
        """A fall of pressure also sets groups apart, but smoothly, where single emitters differ at random."""
        is_clear = self._f_ratio >= _CLEAR_F_RATIO and self.jaggedness > self.within
        return self.groups >= _FEWEST_GROUPS and is_clear and self.drift <= _LARGEST_DRIFT

    @property
    def is_unlike_repeats(self) -> bool:
        is_enough = self.groups * (self.size - 1) >= 4
        is_scattered = self._f_ratio < _NO_BETTER_F_RATIO or self.drift > 2.5 * _LARGEST_DRIFT
        return is_enough and self.within > _WORST_REPEATABILITY and is_scattered


def compare(values: Sequence[float], labels: Sequence[str], others: Sequence[Hashable]) -> Agreement:
    """Each value has its label, and all its `others` as one key."""
    by_others: dict[Hashable, list[float]] = defaultdict(list)
    by_label: dict[str, list[float]] = defaultdict(list)
    for value, label, key in zip(values, labels, others, strict=True):
        if value > 0:
            by_others[key].append(value)
            by_label[label].append(value)
    if not by_label:
        return Agreement(0, 0, 0, 0, 0, 0)

    scale = fmean(value for group in by_label.values() for value in group)
    label_means = [fmean(group) / scale for group in by_label.values()]
    drift = max(label_means) - min(label_means)
    groups = [group for group in by_others.values() if len(group) > 1]
    if len(groups) < 2:
        return Agreement(len(groups), 0, 0, 0, 0, drift)

    means = [fmean(group) / scale for group in groups]
    steps = [later - earlier for earlier, later in pairwise(means)]
    trend = median(steps)
    return Agreement(
        groups=len(groups),
        size=fmean(map(len, groups)),
        within=math.sqrt(fmean(deviation(group) ** 2 for group in groups)) / scale,
        between=deviation(means),
        jaggedness=median(abs(step - trend) for step in steps),
        drift=drift,
    )

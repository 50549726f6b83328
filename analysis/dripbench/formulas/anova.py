"""One-way analysis of variance, and the test of Tukey (1949) and Kramer (1956) shown as letters.

scipy is slow to load, so each function imports it when it is called.
"""

import string
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from dripbench.formulas.arrays import Floats, floats

SIGNIFICANCE_LEVEL = 0.05

# A square table that says, for each pair of groups, whether they differ.
Differences = NDArray[np.bool_]


@dataclass(frozen=True, kw_only=True)
class Anova:
    """The sums of squares and the degrees of freedom between and within groups of these `sizes`."""

    means: Floats
    sizes: Floats
    ss_between: float
    ss_within: float
    df_between: int
    df_within: int

    @property
    def variance_within(self) -> float:
        return self.ss_within / self.df_within

    @property
    def f(self) -> float:
        return self.ss_between / self.df_between / self.variance_within

    @property
    def p(self) -> float:
        from scipy.special import fdtrc

        return float(fdtrc(self.df_between, self.df_within, self.f))


def one_way_anova(groups: Sequence[Sequence[float]]) -> Anova:
    """Split the variation of groups of replicates. F and p need two groups, and some variation within one.

    >>> anova = one_way_anova([[1, 2, 3], [5, 6, 7]])
    >>> anova.f, anova.df_between, anova.df_within
    (24.0, 1, 4)
    """
    means = floats([fmean(group) for group in groups])
    sizes = floats([len(group) for group in groups])
    grand_mean = np.average(means, weights=sizes)

    residuals = np.concatenate([floats(group) - mean for group, mean in zip(groups, means, strict=True)])
    return Anova(
        means=means,
        sizes=sizes,
        ss_between=float(np.sum(sizes * (means - grand_mean) ** 2)),
        ss_within=float(np.sum(residuals**2)),
        df_between=len(groups) - 1,
        df_within=len(residuals) - len(groups),
    )


def tukey_differences(anova: Anova) -> Differences:
    """Return which groups differ at 5 %, by Tukey's test in Kramer's form for unequal groups.

    >>> tukey_differences(one_way_anova([[1, 2, 3], [5, 6, 7]])).tolist()
    [[False, True], [True, False]]
    """
    gaps = np.abs(np.subtract.outer(anova.means, anova.means))
    inverse_sizes = np.add.outer(1 / anova.sizes, 1 / anova.sizes)
    ranges: Floats = gaps / np.sqrt(anova.variance_within / 2 * inverse_sizes)

    # The critical range takes a second to load and to work out. It lies between the limits of Student's
    # test for one pair and for all the pairs, so it is needed only if some pair lies between those too.
    group_count = len(anova.means)
    pair_count = group_count * (group_count - 1) // 2
    lower_bound = _range_by_student(SIGNIFICANCE_LEVEL, anova.df_within)
    upper_bound = _range_by_student(SIGNIFICANCE_LEVEL / pair_count, anova.df_within)
    is_close = (ranges > lower_bound) & (ranges <= upper_bound)
    if not is_close.any():
        return ranges > upper_bound
    return ranges > _critical_range(group_count, anova.df_within)


def _range_by_student(level: float, degrees: int) -> float:
    from scipy.special import stdtrit

    return float(np.sqrt(2) * stdtrit(degrees, 1 - level / 2))


@cache
def _critical_range(group_count: int, degrees: int) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.ppf(1 - SIGNIFICANCE_LEVEL, group_count, degrees))


def compact_letters(means: Floats, differences: Differences) -> list[str]:
    """Return each group's letters, such that two groups share a letter exactly when they do not differ.

    The highest mean has an "a". After "z" come "a2" to "z2", and so on.

    >>> only_the_ends_differ = np.array([[0, 0, 1], [0, 0, 0], [1, 0, 0]], dtype=bool)
    >>> compact_letters(np.array([70, 80, 90]), only_the_ends_differ)
    ['b', 'ab', 'a']
    """
    highest_first = np.argsort(-means, kind="stable")
    is_alike = ~differences[np.ix_(highest_first, highest_first)]

    letters = [""] * len(means)
    for number, members in enumerate(sorted(_sets_of_alike(is_alike))):
        for rank in members:
            letters[highest_first[rank]] += _letter(number)
    return letters


def _sets_of_alike(is_alike: NDArray[np.bool_]) -> list[list[int]]:
    """Return sets of groups that are all alike, such that every alike pair is together in one of them."""
    lacks_a_set = is_alike.copy()
    sets = []
    for first in range(len(is_alike)):
        while lacks_a_set[first].any():
            second = int(lacks_a_set[first].argmax())
            members = _widen(is_alike, first, second)
            lacks_a_set[np.ix_(members, members)] = False
            sets.append(members)
    return sets


def _widen(is_alike: NDArray[np.bool_], first: int, second: int) -> list[int]:
    """Return two alike groups with all the others that can join them, taken in order."""
    may_join = is_alike[first] & is_alike[second]
    members = []
    for candidate in np.flatnonzero(may_join).tolist():
        if may_join[candidate]:
            members.append(candidate)
            may_join &= is_alike[candidate]
    return members


def _letter(number: int) -> str:
    rounds, place = divmod(number, len(string.ascii_lowercase))
    letter = string.ascii_lowercase[place]
    return letter if rounds == 0 else f"{letter}{rounds + 1}"

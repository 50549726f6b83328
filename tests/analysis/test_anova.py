"""ANOVA and Tukey's letters, against scipy and statsmodels."""

import re
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from dripbench.formulas.anova import compact_letters, one_way_anova, tukey_differences


def unequal_groups(seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(2, 7, size=random.integers(2, 6))
    return [random.normal(random.normal(90, 3), 2, size).tolist() for size in sizes]


def share_a_letter(first, second):
    return bool(set(re.findall(r"[a-z]\d*", first)) & set(re.findall(r"[a-z]\d*", second)))


@pytest.mark.parametrize("seed", range(20))
def test_anova_agrees_with_scipy(seed):
    groups = unequal_groups(seed)
    expected = stats.f_oneway(*groups)

    anova = one_way_anova(groups)

    assert (anova.f, anova.p) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize("seed", range(2))
def test_tukey_agrees_with_scipy(seed):
    groups = unequal_groups(seed)
    expected = stats.tukey_hsd(*groups).pvalue < 0.05

    assert tukey_differences(one_way_anova(groups)).tolist() == expected.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4, 10))
def test_anova_and_tukey_agree_with_statsmodels(seed):
    multicomp = pytest.importorskip("statsmodels.stats.multicomp")
    oneway = pytest.importorskip("statsmodels.stats.oneway")
    groups = unequal_groups(seed)
    if seed % 2:
        groups.append([88.0])
    values = np.concatenate(groups)
    labels = np.repeat(range(len(groups)), [len(group) for group in groups])

    anova = one_way_anova(groups)
    differences = tukey_differences(anova)

    pairs = combinations(range(len(groups)), 2)
    assert [differences[pair] for pair in pairs] == list(multicomp.pairwise_tukeyhsd(values, labels).reject)
    if seed % 2 == 0:
        assert anova.p == pytest.approx(oneway.anova_oneway(groups, use_var="equal").pvalue)


@pytest.mark.parametrize(("studentized_range", "differ"), [(4.33, False), (4.35, True)])
def test_the_critical_range_is_that_of_the_tables(studentized_range, differ):
    """For three groups and six degrees of freedom, the tables give 4.34."""
    gap = studentized_range / np.sqrt(3)
    groups = [np.array([-1, 0, 1]) + mean for mean in (0, gap / 2, gap)]

    assert tukey_differences(one_way_anova(groups))[0, 2] == differ


def test_a_chain_of_overlaps_gets_the_usual_letters():
    means = np.array([3, 5, 1, 4, 2])
    differences = np.abs(np.subtract.outer(means, means)) > 2

    assert compact_letters(means, differences) == ["abc", "a", "c", "ab", "bc"]


@pytest.mark.parametrize("seed", range(30))
def test_groups_share_a_letter_exactly_when_they_do_not_differ(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 60)
    means = random.uniform(0, 100, count)
    variances = random.uniform(0.1, 30) / random.integers(1, 9, count)
    differences = np.abs(np.subtract.outer(means, means)) > np.sqrt(np.add.outer(variances, variances))

    letters = compact_letters(means, differences)

    assert all(letters)
    assert share_a_letter(letters[means.argmax()], "a")
    for first, second in combinations(range(count), 2):
        assert share_a_letter(letters[first], letters[second]) != differences[first, second]

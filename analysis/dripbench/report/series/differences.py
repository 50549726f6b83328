"""The part of a series' verdict that says whether the treatments differ, and which of them."""

import re
from collections.abc import Sequence

from dripbench.formulas.anova import SIGNIFICANCE_LEVEL
from dripbench.messages.language import _, listing
from dripbench.report.series.words import MOST_TREATMENTS_IN_FULL, at
from dripbench.results.series import SeriesPoint, SeriesReport, SeriesTest

# The verdict rests on the last test. An earlier one is told only if its adjusted p is under this, so that
# all the earlier visits together add at most one false alarm in a hundred experiments.
_LEVEL_FOR_EARLIER_VISITS = 0.01
_SMALLEST_P_SHOWN = 0.0001


def on_the_tests(report: SeriesReport) -> list[str]:
    if not report.tests:
        return []
    *earlier_tests, last = report.tests

    if report.treatments_differ:
        sentences = [_("The treatments differ significantly {at} ({p}).", at=at(last.when), p=_p(last))]
        sentences += _on_the_pairs(report, last)
        return [" ".join([*sentences, *_other_causes(report, last)])]

    sentences = [
        _(
            "No significant difference between the treatments was found {at} ({p}). That does not show "
            "that they are alike, since few laterals can miss a real difference.",
            at=at(last.when),
            p=_p(last),
        )
    ]
    if last.pairs_differing:
        sentences.append(_("Tukey's letters do separate some of them, which is weak evidence by itself."))
    return [" ".join(sentences), *_on_earlier_tests(report, earlier_tests)]


def _p(test: SeriesTest) -> str:
    if test.p < _SMALLEST_P_SHOWN:
        return f"p < {_SMALLEST_P_SHOWN:g}"
    return f"p = {test.p:.3g}"


def _other_causes(report: SeriesReport, test: SeriesTest) -> list[str]:
    """Say what else than the treatments may have made a significant difference."""
    sentences = []
    if test.may_be_pressure:
        sentences.append(_("The difference may come from the pressure, and not from the treatments."))

    tested = {
        lateral.name for lateral in report.laterals if lateral.when == test.when and not lateral.is_first
    }
    beginnings = {lateral.when for lateral in report.laterals if lateral.is_first and lateral.name in tested}
    if len(beginnings) > 1:
        sentences.append(_("Some laterals began later than others, which may account for it."))
    return sentences


def _on_the_pairs(report: SeriesReport, test: SeriesTest) -> list[str]:
    if test.pairs_differing == 0:
        return [_("Tukey's test, which is stricter, cannot tell which of them differ.")]

    tested = [point for point in report.points if point.when == test.when and point.letters]
    if len(tested) > MOST_TREATMENTS_IN_FULL:
        return [_("Tukey's letters, in the table of relative flows, show which.")]

    clauses = []
    for point in sorted(tested, key=lambda point: point.relative_flow_pct):
        higher = [other for other in tested if other.relative_flow_pct > point.relative_flow_pct]
        better = [other.treatment for other in higher if not _letters(other) & _letters(point)]
        if better:
            clause = _(
                '"{treatment}" kept less of its flow than {others}',
                treatment=point.treatment,
                others=_quoted(better),
            )
            clauses.append(clause)
    return [_("By Tukey's test, {differences}.", differences="; ".join(clauses))]


def _letters(point: SeriesPoint) -> set[str]:
    return set(re.findall(r"[a-z]\d*", point.letters or ""))


def _quoted(names: Sequence[str]) -> str:
    *others, last = [_('"{name}"', name=name) for name in names]
    if not others:
        return last
    return _("{others} and {last}", others=", ".join(others), last=last)


def _on_earlier_tests(report: SeriesReport, tests: Sequence[SeriesTest]) -> list[str]:
    """Tell of an earlier difference that the last visit no longer shows."""
    clear = [test for test in tests if test.p_adjusted < _LEVEL_FOR_EARLIER_VISITS]
    if clear:
        clearest = min(clear, key=lambda test: test.p)
        earlier = _(
            "They did differ earlier, most clearly {at} ({p}), even allowing for the number of tests.",
            at=at(clearest.when),
            p=_p(clearest),
        )
        return [" ".join([earlier, *_other_causes(report, clearest)])]

    doubtful = [test.when for test in tests if test.p < SIGNIFICANCE_LEVEL]
    if not doubtful:
        return []
    by_chance = _(
        "Some earlier visits have p < 0.05 ({visits}). That can happen by chance when several are tested.",
        visits=listing(doubtful),
    )
    return [by_chance]

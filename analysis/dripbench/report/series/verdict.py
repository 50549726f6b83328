"""What a series shows, in plain sentences."""

import re
from collections import Counter
from collections.abc import Sequence

from dripbench.formulas.anova import SIGNIFICANCE_LEVEL
from dripbench.messages.language import _, listing, plural
from dripbench.results.series import Crossing, Moment, SeriesPoint, SeriesReport, SeriesTest

# With more treatments than this, the verdict counts them and leaves the detail to the tables.
_MOST_TREATMENTS_IN_FULL = 6
# The verdict rests on the last test. An earlier one is told only if its adjusted p is under this, so that
# all the earlier visits together add at most one false alarm in a hundred experiments.
_LEVEL_FOR_EARLIER_VISITS = 0.01
_SMALLEST_P_SHOWN = 0.0001


def of_a_series(report: SeriesReport) -> list[str]:
    unchecked = [str(reason) for reason in report.unchecked]
    if all(lateral.is_first for lateral in report.laterals):
        return [*unchecked, *_on_warnings(report)]
    return [
        *_on_pressure(report),
        *_on_treatments(report),
        *_on_the_tests(report),
        *unchecked,
        *_on_emitters(report),
        *_on_warnings(report),
    ]


def at(when: Moment) -> str:
    """Return a visit's time with its preposition, such as "at 400 h"."""
    if when.hours is not None:
        return _("at {hours}", hours=when)
    if when.date is not None:
        return _("on {date}", date=when)
    return _('at the visit "{name}"', name=when)


def _on_pressure(report: SeriesReport) -> list[str]:
    if report.pressure == "uncorrected":
        uncorrected = _(
            "The pressure changed between visits and the flows are not corrected for it, so a change of "
            "flow need not be clogging. Give the emitter's exponent to tell them apart."
        )
        return [uncorrected]
    if report.pressure == "corrected":
        return [_("The pressure changed between visits, and the flows are corrected for it.")]
    return []


def _on_treatments(report: SeriesReport) -> list[str]:
    if len(report.treatments) > _MOST_TREATMENTS_IN_FULL:
        return _on_many_treatments(report)

    sentences = []
    for crossing in report.crossings:
        points = [point for point in report.points if point.treatment == crossing.treatment]
        if len(points) == 1:
            sentences.append(_("{treatment}: it was caught only once.", treatment=crossing.treatment))
        else:
            sentences.append(" ".join([*_on_its_flow(points), *_on_its_crossing(crossing)]))
    return sentences


def _on_its_flow(points: Sequence[SeriesPoint]) -> list[str]:
    first = points[0]
    last = points[-1]
    sentences = [
        _(
            "{treatment}: {share:.1f} % of its first flow {at}.",
            treatment=last.treatment,
            share=last.relative_flow_pct,
            at=at(last.when),
        )
    ]
    if last.relative_flow_with_missing_pct is not None:
        with_missing = _(
            "With the laterals that were not caught, it would be about {share:.0f} %.",
            share=last.relative_flow_with_missing_pct,
        )
        sentences.append(with_missing)
    if first.du_lq is not None and last.du_lq is not None:
        sentences.append(
            _("Its DU went from {first:.1f} to {last:.1f} %.", first=first.du_lq, last=last.du_lq)
        )
    return sentences


def _on_its_crossing(crossing: Crossing) -> list[str]:
    if not crossing.crossed:
        if crossing.may_be_pressure:
            return [_("It has not fallen under 75 %, but the higher pressure may hide such a fall.")]
        return [_("It has not fallen under 75 %.")]

    sentences = [_when_it_fell(crossing)]
    if crossing.recovered is not None and crossing.is_below:
        sentences.append(_("It recovered {at}, and then fell again.", at=at(crossing.recovered)))
    elif crossing.recovered is not None:
        sentences.append(_("It recovered {at}.", at=at(crossing.recovered)))
    if crossing.may_be_pressure:
        sentences.append(_("The change of pressure alone may account for when it was under 75 %."))
    return sentences


def _when_it_fell(crossing: Crossing) -> str:
    if crossing.estimate is None:
        return _(
            'It fell under 75 % between the visits "{above}" and "{below}".',
            above=crossing.last_above,
            below=crossing.first_below,
        )
    return _(
        "It fell under 75 % between {above} and {below}, around {estimate}.",
        above=crossing.last_above,
        below=crossing.first_below,
        estimate=crossing.estimate,
    )


def _on_many_treatments(report: SeriesReport) -> list[str]:
    last_points = {point.treatment: point for point in report.points}.values()
    lowest = min(last_points, key=lambda point: point.relative_flow_pct)
    highest = max(last_points, key=lambda point: point.relative_flow_pct)
    extremes = _(
        "At their last visit, the treatments give from {low:.1f} % ({lowest}) to {high:.1f} % ({highest}) "
        "of their first flow.",
        low=lowest.relative_flow_pct,
        lowest=lowest.treatment,
        high=highest.relative_flow_pct,
        highest=highest.treatment,
    )

    crossed = [crossing.treatment for crossing in report.crossings if crossing.crossed]
    if not crossed:
        return [extremes, _("None has fallen under 75 %.")]
    fallen = _(
        "Treatments that fell under 75 % at some visit: {count} of {total} ({names}).",
        count=len(crossed),
        total=len(report.treatments),
        names=listing(crossed),
    )
    return [extremes, fallen]


def _on_the_tests(report: SeriesReport) -> list[str]:
    if not report.tests:
        return []
    *earlier_tests, last = report.tests

    if report.treatments_differ:
        sentences = [_("The treatments differ significantly {at} ({p}).", at=at(last.when), p=_p(last))]
        sentences += _on_the_pairs(report, last)
        return [" ".join([*sentences, *_on_pressure_in(last)])]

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
    return [" ".join(sentences), *_on_earlier_tests(earlier_tests)]


def _p(test: SeriesTest) -> str:
    if test.p < _SMALLEST_P_SHOWN:
        return f"p < {_SMALLEST_P_SHOWN:g}"
    return f"p = {test.p:.3g}"


def _on_pressure_in(test: SeriesTest) -> list[str]:
    if test.may_be_pressure:
        return [_("The difference may come from the pressure, and not from the treatments.")]
    return []


def _on_the_pairs(report: SeriesReport, test: SeriesTest) -> list[str]:
    if test.pairs_differing == 0:
        return [_("Tukey's test, which is stricter, cannot tell which of them differ.")]

    tested = [point for point in report.points if point.when == test.when and point.letters]
    if len(tested) > _MOST_TREATMENTS_IN_FULL:
        return [_("Tukey's letters, in the table of relative flows, show which.")]

    sentences = []
    for point in sorted(tested, key=lambda point: point.relative_flow_pct):
        higher = [other for other in tested if other.relative_flow_pct > point.relative_flow_pct]
        better = [other.treatment for other in higher if not _letters(other) & _letters(point)]
        if better:
            sentence = _(
                'By Tukey\'s test, "{treatment}" kept less of its flow than {others}.',
                treatment=point.treatment,
                others=_quoted(better),
            )
            sentences.append(sentence)
    return sentences


def _letters(point: SeriesPoint) -> set[str]:
    return set(re.findall(r"[a-z]\d*", point.letters or ""))


def _quoted(names: Sequence[str]) -> str:
    *others, last = [_('"{name}"', name=name) for name in names]
    if not others:
        return last
    return _("{others} and {last}", others=", ".join(others), last=last)


def _on_earlier_tests(tests: Sequence[SeriesTest]) -> list[str]:
    """Tell of an earlier difference that the last visit no longer shows."""
    clear = [test for test in tests if test.p_adjusted < _LEVEL_FOR_EARLIER_VISITS]
    if clear:
        clearest = min(clear, key=lambda test: test.p)
        earlier = _(
            "They did differ earlier, most clearly {at} ({p}), even allowing for the number of tests.",
            at=at(clearest.when),
            p=_p(clearest),
        )
        return [" ".join([earlier, *_on_pressure_in(clearest)])]

    doubtful = [test.when for test in tests if test.p < SIGNIFICANCE_LEVEL]
    if not doubtful:
        return []
    by_chance = _(
        "Some earlier visits have p < 0.05 ({visits}). That can happen by chance when several are tested.",
        visits=listing(doubtful),
    )
    return [by_chance]


def _on_emitters(report: SeriesReport) -> list[str]:
    if not report.emitters:
        return []
    still_clogged = [emitter for emitter in report.clogged if emitter.is_clogged]
    if not still_clogged and report.pressure == "uncorrected":
        return [_("No emitter is surely clogged, once the change of pressure is allowed for.")]
    if not still_clogged:
        return [_("No emitter was under 75 % of its first flow when last caught.")]

    sentences = [
        plural(
            "{count} emitter of {total} was clogged, or under 75 % of its first flow, when last caught.",
            "{count} emitters of {total} were clogged, or under 75 % of their first flow, when last caught.",
            count=len(still_clogged),
            total=len(report.emitters),
        )
    ]
    if len(report.treatments) > 1:
        counts = Counter(emitter.treatment for emitter in still_clogged)
        by_treatment = [f"{treatment} ({count})" for treatment, count in counts.most_common()]
        sentences.append(_("By treatment: {counts}.", counts=listing(by_treatment, _MOST_TREATMENTS_IN_FULL)))
    return [" ".join(sentences)]


def _on_warnings(report: SeriesReport) -> list[str]:
    return [_("Read the warnings before you use these figures.")] if report.warnings else []

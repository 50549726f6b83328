"""What a series shows, in plain sentences."""

from collections import Counter
from collections.abc import Collection, Sequence

from dripbench.messages.language import _, listing, plural
from dripbench.report.series.differences import on_the_tests
from dripbench.report.series.words import MOST_TREATMENTS_IN_FULL, at
from dripbench.results.series import Crossing, SeriesPoint, SeriesReport


def of_a_series(report: SeriesReport) -> list[str]:
    unchecked = [str(reason) for reason in report.unchecked]
    if all(lateral.is_first for lateral in report.laterals):
        return [*_on_grave_warnings(report), _on_the_design(report), *unchecked, *_on_warnings(report)]
    return [
        *_on_grave_warnings(report),
        *_on_pressure(report),
        _on_the_design(report),
        *_on_treatments(report),
        *on_the_tests(report),
        *unchecked,
        *_on_emitters(report),
        *_on_uncertain_emitters(report),
        *_on_warnings(report),
    ]


def _on_grave_warnings(report: SeriesReport) -> list[str]:
    if not report.grave_warnings:
        return []
    first, *others = report.grave_warnings
    sentences = [_("Check the data first, since this could change the verdict below."), str(first)]
    if others:
        more = plural(
            "{count} more warning could change it too.",
            "{count} more warnings could change it too.",
            count=len(others),
        )
        sentences.append(more)
    return [" ".join(sentences)]


def _on_the_design(report: SeriesReport) -> str:
    """Say what was understood, so that a factor that was pooled or dropped shows at once."""
    emitters: dict[tuple[str, str], int] = {}
    for point in report.laterals:
        lateral = (point.treatment, point.lateral)
        emitters[lateral] = max(point.emitters, emitters.get(lateral, 0))
    laterals = Counter(treatment for treatment, _lateral in emitters).values()

    counts = [
        plural("{count} treatment", "{count} treatments", count=len(report.treatments)),
        _from_fewest(laterals, plural("{count} lateral", "{count} laterals", count=max(laterals))),
        _from_fewest(
            emitters.values(), plural("{count} emitter", "{count} emitters", count=max(emitters.values()))
        ),
        plural("{count} visit", "{count} visits", count=len(report.visits)),
    ]
    return _("The design was read as {design}.", design=" × ".join(counts))


def _from_fewest(counts: Collection[int], most: str) -> str:
    if min(counts) == max(counts):
        return most
    return _("{fewest} to {most}", fewest=min(counts), most=most)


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
    if len(report.treatments) > MOST_TREATMENTS_IN_FULL:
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
    if last.relative_flow_adjusted_pct is not None:
        adjusted = _(
            "For the laterals with which it began, that would be about {share:.0f} %.",
            share=last.relative_flow_adjusted_pct,
        )
        sentences.append(adjusted)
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


def _on_emitters(report: SeriesReport) -> list[str]:
    if not report.emitters:
        return []
    still_clogged = [emitter for emitter in report.clogged if emitter.is_clogged]
    if not still_clogged and any(emitter.may_be_pressure for emitter in report.emitters):
        none_surely = _("No emitter is surely clogged, once the change of pressure is allowed for.")
        return [] if report.clogged else [none_surely]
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
        sentences.append(_("By treatment: {counts}.", counts=listing(by_treatment, MOST_TREATMENTS_IN_FULL)))
    return [" ".join(sentences)]


def _on_uncertain_emitters(report: SeriesReport) -> list[str]:
    count = sum(emitter.may_be_pressure for emitter in report.emitters)
    if count == 0:
        return []
    uncertain = plural(
        "Without the exponent, it cannot be told whether {count} emitter is clogged.",
        "Without the exponent, it cannot be told whether {count} emitters are clogged.",
        count=count,
    )
    return [uncertain]


def _on_warnings(report: SeriesReport) -> list[str]:
    return [_("Read the warnings before you use these figures.")] if report.warnings else []

"""Evaluates a series: from its catches to the laterals, the treatments and the tests between them."""

from collections.abc import Iterator, Sequence

from dripbench.evaluation.lateral.profile import unit_curve
from dripbench.evaluation.series import pressure
from dripbench.evaluation.series.catches import CaughtLateral, gather_laterals
from dripbench.evaluation.series.course import follow_series
from dripbench.evaluation.series.doubts import gather_warnings
from dripbench.evaluation.series.laterals import Reading, follow_emitters
from dripbench.evaluation.series.treatments import point_of
from dripbench.evaluation.uniformity import USUAL_PRECISION, check_precision
from dripbench.formulas.anova import SIGNIFICANCE_LEVEL
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _, listing
from dripbench.model.series import SeriesCampaign, SeriesTrial
from dripbench.results.series import SeriesReport
from dripbench.results.series_laterals import CatchRow
from dripbench.results.series_times import Moment


def evaluate(subject: SeriesCampaign | SeriesTrial, *, precision: float = USUAL_PRECISION) -> SeriesReport:
    """Return the results of a series, or of a single visit. A series advises no sample for `precision`."""
    check_precision(precision)
    campaign = _as_campaign(subject)
    moments = list(campaign.visits)

    laterals = gather_laterals(campaign)
    course = follow_series(laterals, moments)
    readings = course.readings
    if not readings:
        raise InputError(_("No emitter gave any water, so there is no first flow to compare with."))

    comparisons = course.comparisons
    tests = comparisons.tests
    points = [
        point_of(visit, comparisons.letters.get((visit.when, visit.treatment)))
        for visit in course.treatment_visits
    ]
    emitters = [emitter for lateral in laterals for emitter in follow_emitters(lateral)]

    curve = unit_curve(campaign.emitter)
    exponent = None if curve is None else float(curve.exponent)
    warnings = gather_warnings(campaign, course)
    notes = [*pressure.notes_on_pressure(readings, exponent), *_notes(campaign, readings)]

    return SeriesReport(
        title=campaign.title,
        simulated=any(trial.simulated for trial in campaign),
        treatments=tuple(crossing.treatment for crossing in course.crossings),
        visits=tuple(moments),
        points=tuple(points),
        tests=tuple(tests),
        treatments_differ=tests[-1].p < SIGNIFICANCE_LEVEL if tests else None,
        crossings=tuple(course.crossings),
        laterals=tuple(reading.point for reading in readings),
        clogged=tuple(emitter for emitter in emitters if emitter.first_clogged is not None),
        pressure=pressure.pressure_state(readings, exponent),
        exponent=exponent,
        unchecked=tuple(_nothing_followed(readings, moments) or comparisons.unchecked),
        warnings=(*warnings.grave, *warnings.others),
        grave_warnings=tuple(warnings.grave),
        notes=tuple(dict.fromkeys(notes)),
        emitters=tuple(emitters),
        catches=tuple(_catch_rows(laterals)),
    )


def _as_campaign(subject: SeriesCampaign | SeriesTrial) -> SeriesCampaign:
    if isinstance(subject, SeriesCampaign):
        return subject
    return SeriesCampaign(title=subject.name, trials=(subject,))


def _nothing_followed(readings: Sequence[Reading], moments: Sequence[Moment]) -> list[Message]:
    """Return why there is no change to show, if no lateral was caught twice."""
    if not all(reading.point.is_first for reading in readings):
        return []
    if len(moments) == 1:
        return [Message("There is only one visit, so there is no change to follow and nothing to test yet.")]
    never_again = Message(
        "No lateral was caught at two visits, so there is no change to follow and nothing to test. Give "
        "each treatment and each lateral the same label at every visit."
    )
    return [never_again]


def _notes(campaign: SeriesCampaign, readings: Sequence[Reading]) -> Iterator[Message]:
    first_visit = next(iter(campaign.visits))
    if not first_visit.is_timed:
        yield Message(
            "The visits have no hours or dates, and are taken in this order: {names}.",
            names=listing(list(campaign.visits)),
        )
    if first_visit.hours is not None and first_visit.hours > 0:
        yield Message(
            "The first visit, at {when}, is taken as 100 %. What was lost before it is not seen.",
            when=first_visit,
        )
    if any(reading.point.emitters == 1 for reading in readings):
        yield Message("A lateral with a single flow at a visit has no DU and no CV there.")

    for trial in campaign.visits.values():
        yield from trial.sheet_notes
        for note in trial.notes:
            yield Message("Note on {visit}: {note}", visit=trial.name, note=note)


def _catch_rows(laterals: Sequence[CaughtLateral]) -> Iterator[CatchRow]:
    for lateral in laterals:
        for visit in (*lateral.dry_visits, *lateral.visits):
            yield from visit.rows

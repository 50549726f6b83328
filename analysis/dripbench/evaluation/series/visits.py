"""Makes a series of campaigns on laterals: each campaign is one lateral, and each of its trials a visit."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from pydantic import ValidationError

from dripbench.evaluation.series.sources import (
    Source,
    on_trials_left_out,
    shared_emitter,
    source_of,
    without_copies,
)
from dripbench.evaluation.series.times import date_of, hours_of
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _, listing
from dripbench.model import Campaign, Catch, Trial
from dripbench.model.fields import LONGEST_NAME, first_problem
from dripbench.model.series import LEAST_PRESSURE, SeriesCampaign, SeriesCatch, SeriesTrial
from dripbench.results.series_times import Moment


def series_of_campaigns(
    campaigns: Sequence[Campaign], treatments: Sequence[str | None] | None = None
) -> SeriesCampaign:
    """Join campaigns into a series, in which each is one lateral and each of its trials a visit.

    Parameters
    ----------
    campaigns : sequence of Campaign
        Their trials are timed by names such as "200 h" or "2026-05-01", or else by the date of their
        catches. Trials with a leak or only a summary are left out, and a campaign given twice counts once.
    treatments : sequence of str or None, optional
        The treatment of each campaign. Without one it is the title, so that equal titles are replicates.

    Returns
    -------
    The series, which `evaluate` takes.

    References
    ----------
    The manual, docs/series.md.

    Examples
    --------
    >>> import dripbench
    >>> campaign = dripbench.load_campaign("examples/first-trial/campaign.toml")
    >>> new = campaign["intact"].replace(name="0 h")
    >>> series_of_campaigns([campaign.replace(trials=[new])], ["well water"])
    <SeriesCampaign 'well water' of 1 trial: 0 h>
    """
    if treatments is None:
        treatments = [None] * len(campaigns)
    if not campaigns or isinstance(treatments, str) or len(treatments) != len(campaigns):
        raise InputError(_("Give one or more campaigns, and a treatment for each of them or for none."))

    given = [
        source_of(campaign, treatment) for campaign, treatment in zip(campaigns, treatments, strict=True)
    ]
    sources, on_copies = without_copies(given)
    emitter, on_emitters = shared_emitter(sources)
    is_in_hours = all(hours_of(trial) is not None for source in sources for trial in source.trials)
    notes = [*on_trials_left_out(campaigns), *_on_timing(sources, is_in_hours)]

    try:
        first, *later = _visits(sources, is_in_hours)
        first = first.replace(sheet_notes=tuple(notes), sheet_warnings=(*on_copies, *on_emitters))
        return SeriesCampaign(title=_title(sources), trials=(first, *later), emitter=emitter)
    except ValidationError as invalid:
        raise InputError(first_problem(invalid)) from None


def _on_timing(sources: Sequence[Source], is_in_hours: bool) -> Iterator[Message]:
    without_hours = [trial.name for source in sources for trial in source.trials if hours_of(trial) is None]
    trial_count = sum(len(source.trials) for source in sources)
    if not is_in_hours and len(without_hours) < trial_count:
        yield Message(
            "The visits are timed by their dates, since these names state no hours: {names}.",
            names=listing(list(dict.fromkeys(without_hours))),
        )


def _visits(sources: Sequence[Source], is_in_hours: bool) -> list[SeriesTrial]:
    catches: dict[Moment, list[SeriesCatch]] = defaultdict(list)
    trials: dict[Moment, list[Trial]] = defaultdict(list)
    for source, lateral in zip(sources, _label_laterals(sources), strict=True):
        for when, trial in _time_trials(source, is_in_hours).items():
            catches[when] += [_catch(source.treatment, lateral, trial, catch) for catch in trial.catches]
            trials[when].append(trial)

    return [
        SeriesTrial(
            name=str(when),
            hours=when.hours,
            date=when.date,
            catches=tuple(catches[when]),
            simulated=any(trial.simulated for trial in trials[when]),
            notes=tuple(dict.fromkeys(note for trial in trials[when] for note in trial.notes)),
        )
        for when in sorted(catches, key=lambda moment: moment.position)
    ]


def _label_laterals(sources: Sequence[Source]) -> list[str]:
    """Label the laterals by their campaigns' titles if those tell them apart, and else number them."""
    titles = [source.title for source in sources]
    are_distinct = len(set(titles)) == len(titles)
    if are_distinct and all(source.title != source.treatment for source in sources):
        return titles

    counts: Counter[str] = Counter()
    numbers = []
    for source in sources:
        counts[source.treatment] += 1
        numbers.append(str(counts[source.treatment]))
    return numbers


def _time_trials(source: Source, is_in_hours: bool) -> dict[Moment, Trial]:
    timed: dict[Moment, Trial] = {}
    for trial in source.trials:
        when = Moment(hours=hours_of(trial)) if is_in_hours else _dated(source, trial)
        if when in timed:
            problem = _(
                'The trials "{first}" and "{second}" of "{title}" have the same time, {when}. Name every '
                'trial by its own hours or date, such as "200 h" or "2026-05-01".',
                first=timed[when].name,
                second=trial.name,
                title=source.title,
                when=when,
            )
            raise InputError(problem)
        timed[when] = trial
    return timed


def _dated(source: Source, trial: Trial) -> Moment:
    date = date_of(trial)
    if date is None:
        problem = _(
            'The trial "{name}" of "{title}" has no date, and not every trial has hours. Name them all by '
            'their hours or all by their dates, such as "200 h" or "2026-05-01".',
            name=trial.name,
            title=source.title,
        )
        raise InputError(problem)
    return Moment(date=date)


def _catch(treatment: str, lateral: str, trial: Trial, catch: Catch) -> SeriesCatch:
    # A sensor that logged nothing is passed over like a missing one.
    readings = [catch.inlet_pressure, trial.pressure_at(0)]
    pressures = [reading for reading in readings if reading is not None and reading >= LEAST_PRESSURE]
    return SeriesCatch(
        treatment=treatment,
        lateral=lateral,
        emitter=str(catch.emitter),
        flow=catch.flow,
        duration=catch.duration,
        pressure=pressures[0] if pressures else None,
    )


def _title(sources: Sequence[Source]) -> str:
    treatments = dict.fromkeys(source.treatment for source in sources)
    title = ", ".join(treatments)
    if len(title) > LONGEST_NAME:
        return title[: LONGEST_NAME - 1] + "…"
    return title

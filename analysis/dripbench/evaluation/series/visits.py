"""Makes a series of campaigns on laterals: each campaign is one lateral, and each of its trials a visit."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import ValidationError

from dripbench.evaluation.series.times import date_of, hours_of
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _, listing
from dripbench.model import Campaign, Catch, Emitter, Trial
from dripbench.model.fields import first_problem
from dripbench.model.series import LEAST_PRESSURE, SeriesCampaign, SeriesCatch, SeriesTrial
from dripbench.results.series import Moment
from dripbench.units import LPH

_LONGEST_TITLE = 200
# Flows that agree to this many decimals of L/h are the same catches, even after an export and an import.
_DECIMALS_OF_A_COPY = 4

_Fingerprint = frozenset[tuple[tuple[int, float], ...]]


@dataclass(frozen=True, kw_only=True)
class _Source:
    """One campaign, with those of its trials that can be visits."""

    title: str
    treatment: str
    trials: list[Trial]
    fingerprint: _Fingerprint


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

    given = [_source(campaign, treatment) for campaign, treatment in zip(campaigns, treatments, strict=True)]
    sources, on_copies = _without_copies(given)
    emitter, on_emitters = _shared_emitter(sources)
    is_in_hours = all(hours_of(trial) is not None for source in sources for trial in source.trials)
    notes = [*_on_trials_left_out(campaigns), *_on_timing(sources, is_in_hours)]

    try:
        first, *later = _visits(sources, is_in_hours)
        first = first.replace(sheet_notes=tuple(notes), sheet_warnings=(*on_copies, *on_emitters))
        return SeriesCampaign(title=_title(sources), trials=(first, *later), emitter=emitter)
    except ValidationError as invalid:
        raise InputError(first_problem(invalid)) from None


def _is_a_visit(trial: Trial) -> bool:
    return trial.leak is None and bool(trial.catches)


def _source(campaign: Campaign, treatment: str | None) -> _Source:
    if not isinstance(campaign, Campaign):
        raise InputError(_("Only campaigns on a lateral can be joined into a series."))

    trials = [trial for trial in campaign if _is_a_visit(trial)]
    if not trials:
        problem = _(
            'The campaign "{title}" has no trial with catches and without a leak. Leave it out.',
            title=campaign.title,
        )
        raise InputError(problem)

    if treatment is None or not str(treatment).strip():
        treatment = campaign.title
    # The model writes a name in this way, and two spellings of one treatment must not pass for two.
    treatment = unicodedata.normalize("NFC", " ".join(str(treatment).split()))
    fingerprint = frozenset(_rounded_flows(trial) for trial in trials)
    return _Source(title=campaign.title, treatment=treatment, trials=trials, fingerprint=fingerprint)


def _rounded_flows(trial: Trial) -> tuple[tuple[int, float], ...]:
    flows = trial.emitter_flows
    return tuple((emitter, round(flow / LPH, _DECIMALS_OF_A_COPY)) for emitter, flow in flows.items())


def _without_copies(given: Sequence[_Source]) -> tuple[list[_Source], list[Message]]:
    """Leave out a campaign whose catches are all in another, as in a file that was exported earlier."""
    longest_first = sorted(range(len(given)), key=lambda index: -len(given[index].trials))
    kept: list[int] = []
    warnings = []
    for index in longest_first:
        source = given[index]
        originals = [given[other] for other in kept if source.fingerprint <= given[other].fingerprint]
        if originals:
            warnings.append(_on_a_copy(source, originals[0]))
        else:
            kept.append(index)
    return [given[index] for index in sorted(kept)], warnings


def _on_a_copy(copy: _Source, original: _Source) -> Message:
    if copy.treatment != original.treatment:
        problem = _(
            'The same catches were given for "{first}" and for "{second}". Leave one of them out.',
            first=original.treatment,
            second=copy.treatment,
        )
        raise InputError(problem)
    return Message(
        'The catches of "{title}" were given twice. They count once, since a copy is no replicate.',
        title=copy.title,
    )


def _shared_emitter(sources: Sequence[_Source]) -> tuple[Emitter, list[Message]]:
    """Return what all the campaigns agree on about the emitter. One curve corrects the whole series."""
    emitters = {source.trials[0].emitter for source in sources}
    if len(emitters) == 1:
        return emitters.pop(), []

    curves = {Emitter(exponent=each.exponent, regulated_range=each.regulated_range) for each in emitters}
    if len(curves) == 1:
        return curves.pop(), []
    warning = Message(
        "The campaigns do not all give the same exponent and regulated range for the emitter, so none of "
        "them is used to correct for pressure."
    )
    return Emitter(), [warning]


def _on_trials_left_out(campaigns: Sequence[Campaign]) -> Iterator[Message]:
    for campaign in campaigns:
        left_out = [trial.name for trial in campaign if not _is_a_visit(trial)]
        if left_out:
            yield Message(
                'These trials of "{title}" have a leak or only a summary, and are left out: {names}.',
                title=campaign.title,
                names=listing(left_out),
            )


def _on_timing(sources: Sequence[_Source], is_in_hours: bool) -> Iterator[Message]:
    without_hours = [trial.name for source in sources for trial in source.trials if hours_of(trial) is None]
    trial_count = sum(len(source.trials) for source in sources)
    if not is_in_hours and len(without_hours) < trial_count:
        yield Message(
            "The visits are timed by their dates, since these names state no hours: {names}.",
            names=listing(list(dict.fromkeys(without_hours))),
        )


def _visits(sources: Sequence[_Source], is_in_hours: bool) -> list[SeriesTrial]:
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


def _label_laterals(sources: Sequence[_Source]) -> list[str]:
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


def _time_trials(source: _Source, is_in_hours: bool) -> dict[Moment, Trial]:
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


def _dated(source: _Source, trial: Trial) -> Moment:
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


def _title(sources: Sequence[_Source]) -> str:
    treatments = dict.fromkeys(source.treatment for source in sources)
    title = ", ".join(treatments)
    if len(title) > _LONGEST_TITLE:
        return title[: _LONGEST_TITLE - 1] + "…"
    return title

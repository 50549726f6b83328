"""Evaluates the tests of one or more emitters. Models and temperatures are fitted apart, never pooled."""

from dataclasses import replace
from statistics import fmean

from dripbench.evaluation.emitter.behaviour import study
from dripbench.evaluation.emitter.comparison import Tested, compare
from dripbench.evaluation.emitter.ratings import not_meant_by_the_rating, rating_of
from dripbench.evaluation.emitter.summary import summarise
from dripbench.evaluation.emitter.temperatures import reading_of, split_by_temperature, temperatures_of
from dripbench.evaluation.uniformity import USUAL_PRECISION
from dripbench.messages.errors import InputError
from dripbench.messages.language import Message, _
from dripbench.model.emitter import EmitterCampaign, EmitterTrial
from dripbench.results.emitter import EmitterFit, EmitterRating, EmitterReport

_RATING_SET_ASIDE = Message(
    "One rating was given for emitters that plainly differ, and it was not held against this one. "
    "To check it, select it alone with its own rating."
)


def evaluate(subject: EmitterCampaign | EmitterTrial, *, precision: float = USUAL_PRECISION) -> EmitterReport:
    """Return a fit for each trial, and their comparison if there are several.

    Every kind of trial is given a `precision`. An emitter test has no DU, and so no use for it.
    """
    if isinstance(subject, EmitterTrial):
        subject = EmitterCampaign(title=subject.name, trials=(subject,))
    trials = [part for trial in subject.trials for part in split_by_temperature(trial)]
    is_one_of_several = len(trials) > 1

    shared_rating = rating_of(subject.emitter)
    tested = []
    for trial in trials:
        rating = shared_rating if trial.rating is None else rating_of(trial.rating)
        tested.append(_study_trial(trial, rating, is_one_of_several))

    sharing = [test for trial, test in zip(trials, tested, strict=True) if trial.rating is None]
    set_aside = not_meant_by_the_rating(sharing)
    no_rating = EmitterRating(source=shared_rating.source)
    fits = []
    for index, trial in enumerate(trials):
        if trial.name in set_aside:
            tested[index] = _study_trial(trial, no_rating, is_one_of_several)
        fits.append(_fit_of(trial, tested[index], is_rating_set_aside=trial.name in set_aside))

    return EmitterReport(
        title=subject.title,
        simulated=any(trial.simulated for trial in trials),
        fits=tuple(fits),
        comparison=compare(tested) if is_one_of_several else None,
    )


def _study_trial(trial: EmitterTrial, rating: EmitterRating, is_one_of_several: bool) -> Tested:
    try:
        if any(catch.pressure == 0 and catch.flow > 0 for catch in trial.catches):
            raise InputError(_("Give a pressure above zero for each flow, and no negative flow."))
        behaviour = study([reading_of(catch) for catch in trial.catches if catch.pressure > 0], rating)
    except InputError as error:
        if is_one_of_several:
            remedy = _("Correct that trial, or leave it out.")
            raise InputError(f"{trial.name}: {error} {remedy}") from None
        raise

    temperatures = temperatures_of(trial.catches)
    water_c = fmean(temperatures) if temperatures else None
    return Tested(name=trial.name, model=trial.model, water_c=water_c, behaviour=behaviour)


def _fit_of(trial: EmitterTrial, tested: Tested, is_rating_set_aside: bool) -> EmitterFit:
    fit = summarise(tested.behaviour, temperatures_of(trial.catches))
    if is_rating_set_aside:
        checks = [
            replace(check, reason=_RATING_SET_ASIDE) if check.name == "deviation" else check
            for check in fit.checks
        ]
        fit = replace(fit, checks=tuple(checks), warnings=(_RATING_SET_ASIDE, *fit.warnings))

    return replace(
        fit,
        name=trial.name,
        warnings=(*trial.sheet_warnings, *fit.warnings),
        notes=(*trial.sheet_notes, *fit.notes),
        remarks=trial.notes,
        is_simulated=trial.simulated,
    )

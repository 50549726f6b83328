"""Holds an emitter's exponent against its usual limit, and its regulated range against the maker's."""

from dripbench.evaluation.emitter import limits
from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.checks import against_the_limit, not_judged
from dripbench.messages.language import Message, Sentences
from dripbench.results.emitter import EmitterCheck, EmitterRating
from dripbench.units.display import PRESSURE_UNIT


def is_sold_as_regulated(rating: EmitterRating) -> bool:
    if rating.regulated_range_kpa is not None:
        return True
    return rating.exponent is not None and rating.exponent <= limits.HIGHEST_REGULATED_EXPONENT


def pressure_span(lowest_kpa: float, highest_kpa: float) -> Message:
    low = PRESSURE_UNIT.amount(lowest_kpa, 0)
    high = PRESSURE_UNIT.amount(highest_kpa, 0)
    return Message("{low} to {high}", low=low, high=high)


def check_exponent(behaviour: Behaviour) -> EmitterCheck:
    exponent = behaviour.curve.exponent
    rating = behaviour.rating
    limit = limits.HIGHEST_REGULATED_EXPONENT

    tested = pressure_span(behaviour.lowest_kpa, behaviour.highest_kpa)
    shown = limits.beside_its_limit(exponent, limit, 3)
    sentences = [Message("The exponent is {exponent} in the range of {span}.", exponent=shown, span=tested)]
    if rating.exponent is not None:
        sentences.append(Message("The maker gives {exponent:g}.", exponent=rating.exponent))

    if not behaviour.regulates and not is_sold_as_regulated(rating):
        sentences.append(Message("Only a regulated emitter has a usual limit for it."))
        return not_judged("exponent", Sentences(sentences), value=exponent)
    if not behaviour.regulates and not _is_fitted_within_makers_range(behaviour):
        sentences.append(Message("It was not judged: that needs two pressures within the maker's range."))
        return not_judged("exponent", Sentences(sentences), value=exponent, limit=limit)

    passed = limits.is_within(exponent, limit)
    sentences.append(against_the_limit(passed, f"{limit:g}"))
    return EmitterCheck(
        name="exponent", value=exponent, limit=limit, passed=passed, reason=Sentences(sentences)
    )


def check_regulated_range(behaviour: Behaviour) -> EmitterCheck:
    """Pass an emitter that regulated at every tested pressure of the maker's range."""
    makers_range = behaviour.rating.regulated_range_kpa
    starts_kpa = behaviour.lowest_kpa if behaviour.regulates else None
    sentences = [_what_was_found(behaviour)]
    if makers_range is None:
        return not_judged("regulated_range", Sentences(sentences), value=starts_kpa)

    makers_lowest, makers_highest = makers_range
    claimed = pressure_span(makers_lowest, makers_highest)
    inside = [step for step in behaviour.steps if limits.is_between(step.pressure_kpa, *makers_range)]
    is_level = behaviour.regulates or limits.is_within(
        behaviour.curve.exponent, limits.HIGHEST_REGULATED_EXPONENT
    )
    if len(inside) < 2 or (is_level and not behaviour.regulates):
        sentences.append(Message("Too little of the maker's range, {span}, was tested.", span=claimed))
        return not_judged("regulated_range", Sentences(sentences), value=starts_kpa, limit=makers_lowest)

    passed = behaviour.regulates and all(behaviour.is_fitted(step) for step in inside)
    is_tested_whole = all(
        limits.is_between(end, behaviour.lowest_kpa, behaviour.highest_kpa) for end in makers_range
    )
    if not passed:
        sentences.append(Message("That falls short of the maker's range, {span}.", span=claimed))
    elif is_tested_whole:
        sentences.append(Message("That covers the maker's range, {span}.", span=claimed))
    else:
        sentences.append(Message("That covers what was tested of the maker's range, {span}.", span=claimed))
    reason = Sentences(sentences)
    return EmitterCheck(
        name="regulated_range", value=starts_kpa, limit=makers_lowest, passed=passed, reason=reason
    )


def _is_fitted_within_makers_range(behaviour: Behaviour) -> bool:
    makers_range = behaviour.rating.regulated_range_kpa
    if makers_range is None:
        return True
    return all(limits.is_between(step.pressure_kpa, *makers_range) for step in behaviour.fitted_steps)


def _what_was_found(behaviour: Behaviour) -> Message:
    if not behaviour.regulates:
        return Message("The test shows no range in which it regulates.")
    span = pressure_span(behaviour.lowest_kpa, behaviour.highest_kpa)
    if len(behaviour.fitted_steps) == len(behaviour.steps):
        return Message("It regulates at all the pressures tested, {span}.", span=span)
    return Message("It regulates in the range of {span}.", span=span)

"""What the maker says of each trial's emitter, and whether one rating can be meant for several trials."""

from collections.abc import Sequence
from statistics import fmean

from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.comparison import Tested, common_pressure
from dripbench.evaluation.emitter.deviation import deviation_pct, find_flow_at_rating
from dripbench.evaluation.emitter.regulation_checks import is_sold_as_regulated
from dripbench.model import Emitter
from dripbench.results.emitter import EmitterRating
from dripbench.units import KPA, LPH

# Makers' sizes, such as 1.6 and 2 L/h, are at least about this many times apart. Lots of one size are not.
_ANOTHER_SIZE = 1.2
# Among several sizes, the rating is for those whose flow is within this many per cent of it.
_NEAR_THE_RATING_PCT = 15


def rating_of(emitter: Emitter) -> EmitterRating:
    regulated_range_kpa = None
    if emitter.regulated_range is not None:
        lowest, highest = emitter.regulated_range
        regulated_range_kpa = (lowest / KPA, highest / KPA)
    return EmitterRating(
        model=emitter.model,
        source=emitter.source,
        flow_lph=None if emitter.design_flow is None else emitter.design_flow / LPH,
        pressure_kpa=None if emitter.design_pressure is None else emitter.design_pressure / KPA,
        exponent=emitter.exponent,
        regulated_range_kpa=regulated_range_kpa,
    )


def not_meant_by_the_rating(trials: Sequence[Tested]) -> set[str]:
    """Return the names of those trials, of several that share a rating, that are plainly of another model.

    A model of 4 L/h has not failed because the one beside it is rated at 2 L/h.
    """
    models = {trial.model or trial.name for trial in trials}
    if len(models) < 2:
        return set()

    are_of_several_sizes = _are_of_several_sizes(trials)
    are_of_both_types = len({trial.behaviour.regulates for trial in trials}) > 1

    # A model is judged whole, since warm water may take one of its trials far from the rating.
    meant = set()
    for trial in trials:
        is_another_size = are_of_several_sizes and _is_far_from_the_rated_flow(trial.behaviour)
        is_another_type = are_of_both_types and _is_of_another_type(trial.behaviour)
        if not is_another_size and not is_another_type:
            meant.add(trial.model or trial.name)
    return {trial.name for trial in trials if (trial.model or trial.name) not in meant}


def _are_of_several_sizes(trials: Sequence[Tested]) -> bool:
    pressure_kpa = common_pressure(trials)
    if pressure_kpa is None:
        flows = [fmean(trial.behaviour.points.flows) for trial in trials]
    else:
        flows = [trial.behaviour.flow_at(pressure_kpa) for trial in trials]
    return max(flows) >= _ANOTHER_SIZE * min(flows)


def _is_far_from_the_rated_flow(behaviour: Behaviour) -> bool:
    rated_lph = behaviour.rating.flow_lph
    found = find_flow_at_rating(behaviour)
    if rated_lph is None or found is None:
        return False
    return abs(deviation_pct(found.flow_lph, rated_lph)) > _NEAR_THE_RATING_PCT


def _is_of_another_type(behaviour: Behaviour) -> bool:
    rating = behaviour.rating
    says_its_type = rating.exponent is not None or rating.regulated_range_kpa is not None
    return says_its_type and is_sold_as_regulated(rating) != behaviour.regulates

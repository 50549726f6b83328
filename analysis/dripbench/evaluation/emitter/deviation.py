"""The emitters' mean flow at their rated pressure, against the rated flow. It is never extrapolated."""

import math
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.limits import is_between
from dripbench.evaluation.emitter.steps import Step, nearest_step
from dripbench.messages.language import Message
from dripbench.results.emitter import DeviationBasis
from dripbench.units.display import PRESSURE_UNIT

# A step within this share of the rated pressure is at it. The flow then differs by about 0.5 % at most.
_SAME_PRESSURE = 0.01


@dataclass(frozen=True, kw_only=True)
class FlowAtRating:
    """The mean flow to hold against the rated one. `neighbours` are the two steps it was read between."""

    flow_lph: float
    basis: DeviationBasis
    neighbours: tuple[Step, ...] = ()


def deviation_pct(flow_lph: float, rated_lph: float) -> float:
    return 100 * (flow_lph / rated_lph - 1)


def find_flow_at_rating(behaviour: Behaviour) -> FlowAtRating | None:
    """Return the mean flow at the rated pressure, if the test shows it. Blocked emitters count as 0."""
    rated_kpa = behaviour.rating.pressure_kpa
    if rated_kpa is None:
        if not behaviour.regulates or behaviour.rating.flow_lph is None:
            return None
        return FlowAtRating(flow_lph=fmean(step.mean_lph for step in behaviour.fitted_steps), basis="range")

    nearest = nearest_step(behaviour.steps, rated_kpa)
    if abs(nearest.pressure_kpa / rated_kpa - 1) <= _SAME_PRESSURE:
        return FlowAtRating(flow_lph=nearest.mean_lph, basis="caught")

    if is_between(rated_kpa, nearest.pressure_kpa, nearest.pressure_kpa):
        flow = nearest.mean_lph * (rated_kpa / nearest.pressure_kpa) ** nearest.exponent
        return FlowAtRating(flow_lph=flow, basis="caught")

    if behaviour.lowest_kpa <= rated_kpa <= behaviour.highest_kpa and not behaviour.fits_poorly:
        return FlowAtRating(flow_lph=behaviour.flow_at(rated_kpa) * _share_flowing(behaviour), basis="curve")
    return _between_steps(behaviour, rated_kpa)


def why_no_deviation(behaviour: Behaviour) -> Message:
    rating = behaviour.rating
    if rating.flow_lph is None:
        return Message("No rated flow was given, so the flow was not checked against it.")
    if rating.pressure_kpa is None:
        return Message("The rated flow was not checked. Give the pressure at which it is rated.")
    return Message(
        "The rated flow was not checked, since no flow was caught on both sides of its pressure, {pressure}. "
        "Catch the emitters there.",
        pressure=PRESSURE_UNIT.amount(rating.pressure_kpa, 0),
    )


def _share_flowing(behaviour: Behaviour) -> float:
    """The curve is of the emitters that flow, and the mean of the sample has the dry ones too."""
    flowing = sum(len(step.wet_flows) for step in behaviour.fitted_steps)
    caught = sum(len(step.flows) for step in behaviour.fitted_steps)
    return flowing / caught


def _between_steps(behaviour: Behaviour, pressure_kpa: float) -> FlowAtRating | None:
    """Read the flow off a power law through the two steps on either side."""
    for below, above in pairwise(behaviour.open_steps):
        if below.pressure_kpa < pressure_kpa < above.pressure_kpa and below.wet_flows and above.wet_flows:
            width = math.log(above.pressure_kpa / below.pressure_kpa)
            share_of_the_way = math.log(pressure_kpa / below.pressure_kpa) / width
            flow = below.mean_lph * (above.mean_lph / below.mean_lph) ** share_of_the_way
            return FlowAtRating(flow_lph=flow, basis="between_steps", neighbours=(below, above))
    return None

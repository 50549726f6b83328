"""Doubts that put every figure of an emitter test in question, and so belong in its verdict."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.steps import Step, nearest_step
from dripbench.formulas.arrays import Floats
from dripbench.messages.language import Message, listing
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT

# Even a test for a gravity system reaches 1.5 m of head, and every test begins below 4 bar.
_LEAST_TOP_KPA = 14.5
_MOST_BOTTOM_KPA = 400

# A step of this many emitters was set on purpose. One with this share of the most may be a slip.
_FEWEST_IN_A_FULL_STEP = 3
_SHARE_OF_A_STRAY_STEP = 0.1
# A gauge does not wander so many times above or below its setting.
_BEYOND_A_WANDERING_GAUGE = 1.15

# A cluster holds at least so many emitters, and this share of all. Fewer are odd or partly blocked ones.
_FEWEST_IN_A_CLUSTER = 4
_SHARE_OF_A_CLUSTER = 0.15
_LEAST_RATIO_OF_CLUSTERS = 1.1
# The halves of one normal sample lie this many of their own standard deviations apart. Chance seldom adds
# more than the second figure over the root of the number of emitters.
_APART_IN_ONE_SAMPLE = 2.7
_APART_BY_CHANCE = 9


def doubts_about(behaviour: Behaviour) -> Iterator[Message]:
    yield from _on_implausible_pressures(behaviour.steps)
    yield from _on_stray_pressures(behaviour.steps)
    yield from _on_clusters(behaviour.fitted_steps)


def _on_implausible_pressures(steps: Sequence[Step]) -> Iterator[Message]:
    lowest_kpa = steps[0].pressure_kpa
    highest_kpa = steps[-1].pressure_kpa
    if highest_kpa < _LEAST_TOP_KPA or lowest_kpa > _MOST_BOTTOM_KPA:
        yield Message(
            "The pressures run from {low} to {high}, which is unusual for drip. Check their unit, and that "
            "they are the pressures at the emitters. If not, k and the flow at any pressure are wrong.",
            low=PRESSURE_UNIT.amount(lowest_kpa, 1),
            high=PRESSURE_UNIT.amount(highest_kpa, 1),
        )


def _on_stray_pressures(steps: Sequence[Step]) -> Iterator[Message]:
    fullest = max(len(step.flows) for step in steps)
    most_in_a_stray = max(1, _SHARE_OF_A_STRAY_STEP * fullest)
    sparse = [step for step in steps if len(step.flows) <= most_in_a_stray]
    full = [step for step in steps if len(step.flows) > most_in_a_stray]
    if fullest < _FEWEST_IN_A_FULL_STEP or len(full) < 2 or len(sparse) > len(full):
        return

    for step in sparse:
        ratio = step.pressure_kpa / nearest_step(full, step.pressure_kpa).pressure_kpa
        if not 1 / _BEYOND_A_WANDERING_GAUGE < ratio < _BEYOND_A_WANDERING_GAUGE:
            yield Message(
                "Check the pressure of {pressure}, which only these emitters have: {names}. If it is a slip, "
                "the curve and its range are wrong.",
                pressure=PRESSURE_UNIT.amount(step.pressure_kpa, 0),
                names=listing(list(step.flows)),
            )


def _on_clusters(steps: Sequence[Step]) -> Iterator[Message]:
    """Look at both ends of the curve, since models of different exponents may meet at one of them."""
    for step in (steps[-1], steps[0]):
        wet = [reading for reading in step.readings if reading.flow_lph > 0]
        flows = [reading.flow_lph for reading in wet if reading.direction == wet[0].direction]
        clusters = _two_clusters(np.sort(np.log(flows)), emitter_count=len(step.wet_flows))
        if clusters is not None:
            low, high = clusters
            yield Message(
                "The flows at {pressure} fall into two groups, near {low} and {high}, and every figure here "
                "mixes them. If they are two models or lots, add a column that says which.",
                pressure=PRESSURE_UNIT.amount(step.pressure_kpa, 0),
                low=FLOW_UNIT.amount(low, 2),
                high=FLOW_UNIT.amount(high, 2),
            )
            return


def _two_clusters(log_flows: Floats, emitter_count: int) -> tuple[float, float] | None:
    """Return the usual flows of the two parts of a sorted sample, if those lie plainly apart."""
    count = len(log_flows)
    fewest = max(_FEWEST_IN_A_CLUSTER, math.ceil(_SHARE_OF_A_CLUSTER * count))
    if emitter_count < 2 * _FEWEST_IN_A_CLUSTER or count < 2 * fewest:
        return None

    # The best cut leaves the most variance between the parts.
    cuts = np.arange(fewest, count - fewest + 1)
    sums_below = np.cumsum(log_flows - log_flows.mean())[cuts - 1]
    cut = cuts[np.argmax(sums_below**2 / (cuts * (count - cuts)))]
    low, high = log_flows[:cut], log_flows[cut:]

    gap = high.mean() - low.mean()
    within = math.sqrt((len(low) * low.var() + len(high) * high.var()) / (count - 2))
    needed = _APART_IN_ONE_SAMPLE + _APART_BY_CHANCE / math.sqrt(emitter_count)
    if gap < max(math.log(_LEAST_RATIO_OF_CLUSTERS), needed * within):
        return None
    return math.exp(low.mean()), math.exp(high.mean())

"""Sorts the catches of an emitter test into steps of pressure.

A gauge that is set to 50 reads 49.8 for one emitter and 50.3 for the next, and those are one step.
"""

import math
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from dripbench.formulas.classes import DECIMALS_AT_A_LIMIT
from dripbench.results.emitter import Reading

# Readings form a cluster while each is within this many times the one below it.
_NEXT_IN_A_CLUSTER = 1.05
# A cluster is one step if its highest reading is within this many times its lowest.
_WIDEST_STEP = 1.09
# It may be this wide if it holds each emitter once, since then the pressure was set only once.
_WIDEST_SINGLE_ROUND = 1.2
# Any other cluster is a slow ramp, or steps that lie close together. It is cut by these narrower ratios.
_NEXT_IN_A_NARROW_STEP = 1.021
_WIDEST_NARROW_STEP = 1.041


class Directions(NamedTuple):
    """The mean flows of a step in L/h, while the pressure was rising and while it was falling."""

    rising: float
    falling: float

    @property
    def mean(self) -> float:
        return (self.rising + self.falling) / 2

    @property
    def hysteresis_pct(self) -> float:
        return 100 * abs(self.rising - self.falling) / self.mean


@dataclass(frozen=True)
class Step:
    """The catches at one setting of the pressure. `exponent` brings each from its reading to the setting.

    A test `is_labelled` if its emitters can be followed from one catch to another. A step that was caught
    in one direction only is balanced by the `borrowed` directions of another.
    """

    readings: Sequence[Reading]
    is_labelled: bool
    exponent: float = 0.0
    borrowed: Directions | None = None

    @cached_property
    def pressure_kpa(self) -> float:
        mean = fmean(reading.pressure_kpa for reading in self.readings)
        return float(f"{mean:.{DECIMALS_AT_A_LIMIT}e}")

    @cached_property
    def flows(self) -> dict[str, float]:
        """Each emitter's flow in L/h, with its repeats and its two directions averaged."""
        return self._means(self.balanced)

    @cached_property
    def wet_flows(self) -> dict[str, float]:
        """The same, from only the catches that gave water."""
        return self._means([reading for reading in self.balanced if reading.flow_lph > 0])

    @property
    def mean_lph(self) -> float:
        return fmean(self.flows.values())

    @cached_property
    def directions(self) -> Directions | None:
        """The means of the emitters that flowed in both directions, so that a missing one biases neither.

        Emitters without labels cannot be paired, and all count.
        """
        rising = self._flows_while("rising")
        falling = self._flows_while("falling")
        if self.is_labelled:
            rising = {emitter: flow for emitter, flow in rising.items() if emitter in falling}
            falling = {emitter: falling[emitter] for emitter in rising}
        if not rising or not falling:
            return None
        return Directions(rising=fmean(rising.values()), falling=fmean(falling.values()))

    @cached_property
    def balanced(self) -> Sequence[Reading]:
        """The catches, with the hysteresis taken out of an emitter that was caught more in one direction.

        One that lacks its falling catch would otherwise seem to give more than its fellows.
        """
        directions = self.directions or self.borrowed
        if directions is None:
            return self.readings

        counts = Counter((reading.emitter, reading.direction) for reading in self.readings)
        factors: dict[str | None, float] = {
            "rising": directions.mean / directions.rising,
            "falling": directions.mean / directions.falling,
            None: 1,
        }
        balanced = []
        for reading in self.readings:
            if counts[reading.emitter, "rising"] == counts[reading.emitter, "falling"]:
                balanced.append(reading)
            else:
                balanced.append(reading._replace(flow_lph=reading.flow_lph * factors[reading.direction]))
        return balanced

    def mean_while(self, direction: str) -> float | None:
        """Return the mean flow of all that were caught in one direction. The dry ones count as 0."""
        flows = self._means([reading for reading in self.readings if reading.direction == direction])
        return fmean(flows.values()) if flows else None

    def _flows_while(self, direction: str) -> dict[str, float]:
        wet = [reading for reading in self.readings if reading.flow_lph > 0]
        return self._means([reading for reading in wet if reading.direction == direction])

    def _means(self, readings: Sequence[Reading]) -> dict[str, float]:
        flows = defaultdict(list)
        for reading in readings:
            to_the_setting = (self.pressure_kpa / reading.pressure_kpa) ** self.exponent
            flows[reading.emitter].append(reading.flow_lph * to_the_setting)
        return {emitter: fmean(own) for emitter, own in flows.items()}


def find_steps(readings: Sequence[Reading]) -> list[Step]:
    """Return the steps, from the lowest pressure to the highest."""
    in_order = sorted(readings, key=lambda reading: reading.pressure_kpa)
    are_labelled = are_caught_again(readings)

    steps = []
    for cluster in _cut(in_order, _NEXT_IN_A_CLUSTER, widest=math.inf):
        parts = _cut(cluster, _NEXT_IN_A_NARROW_STEP, _WIDEST_NARROW_STEP)
        if _is_one_step(cluster, parts, are_labelled):
            steps.append(Step(cluster, are_labelled))
        else:
            steps += [Step(part, are_labelled) for part in parts]
    return steps


def with_one_way_steps_balanced(steps: Sequence[Step]) -> list[Step]:
    """Lend the nearest hysteresis to each step that was caught in one direction, as where a test turns.

    Beside means of both directions, its flow would otherwise seem to jump.
    """
    two_way = [step for step in steps if step.directions is not None]
    pressures = [step.pressure_kpa for step in two_way]
    balanced = []
    for step in steps:
        if two_way and {reading.direction for reading in step.readings} in ({"rising"}, {"falling"}):
            above = bisect(pressures, step.pressure_kpa)
            nearest = nearest_step(two_way[max(above - 1, 0) : above + 1], step.pressure_kpa)
            balanced.append(replace(step, borrowed=nearest.directions))
        else:
            balanced.append(step)
    return balanced


def are_caught_again(readings: Sequence[Reading]) -> bool:
    """Whether any emitter has several catches. If none has, the labels may only number the rows."""
    return len({reading.emitter for reading in readings}) < len(readings)


def step_numbers(steps: Sequence[Step]) -> dict[float, int]:
    """Return the position of the step to which each reading of the gauge belongs."""
    return {reading.pressure_kpa: number for number, step in enumerate(steps) for reading in step.readings}


def nearest_step(steps: Sequence[Step], pressure_kpa: float) -> Step:
    return min(steps, key=lambda step: abs(math.log(step.pressure_kpa / pressure_kpa)))


def _cut(in_order: Sequence[Reading], next_within: float, widest: float) -> list[list[Reading]]:
    """Start a new part at each reading that is too many times the one before, or the first of its part."""
    parts = [[in_order[0]]]
    for previous, reading in pairwise(in_order):
        is_after_a_gap = reading.pressure_kpa > next_within * previous.pressure_kpa
        is_too_far = reading.pressure_kpa > widest * parts[-1][0].pressure_kpa
        if is_after_a_gap or is_too_far:
            parts.append([])
        parts[-1].append(reading)
    return parts


def _is_one_step(cluster: Sequence[Reading], parts: Sequence[Sequence[Reading]], are_labelled: bool) -> bool:
    width = cluster[-1].pressure_kpa / cluster[0].pressure_kpa
    caught = _who_was_caught(cluster)
    if are_labelled and len(caught) == len(cluster):
        return width <= _WIDEST_SINGLE_ROUND

    # Where every emitter was caught again at each of the close pressures, those were set on purpose.
    is_each_part_a_round = all(_who_was_caught(part) == caught for part in parts)
    return width <= _WIDEST_STEP and not is_each_part_a_round


def _who_was_caught(readings: Sequence[Reading]) -> set[tuple[str, str | None]]:
    return {(reading.emitter, reading.direction) for reading in readings}

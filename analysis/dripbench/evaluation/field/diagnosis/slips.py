"""Sets aside groups of pressures that were written in another unit, or with a slip of the decimal mark.

A whole lateral or place of such readings has no neighbours to give it away, and would spoil the curve.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from dripbench.evaluation.field.diagnosis.curve import Curve, stated_curve
from dripbench.evaluation.field.diagnosis.gauges import Misreading, Screened
from dripbench.evaluation.field.plants import Ends, Plant, by_lateral, readings_on, with_estimated_pressures
from dripbench.evaluation.field.pressures import HIGHEST_LIKELY_KPA, LOWEST_LIKELY_KPA
from dripbench.formulas.arrays import floats, median
from dripbench.model import Emitter
from dripbench.units import KPA

# The usual units lie 7 times apart or more. A block's own losses narrow that gap to about this factor.
_GAP = 3
# The flows contradict a gap that should change them by the first factor, if they show under this share of it.
_PLAIN_CHANGE = 1.4
_LEAST_SHARE_SHOWN = 1 / 3
# No curve gives under this share of the flow at a pressure so much higher.
_PLAINLY_LESS = 0.85
# In Pa: few emitters regulate below the first of these, and most are rated at the second.
_LOWEST_START_OF_A_RANGE = 50_000.0
_USUAL_PRESSURE = 100_000.0


class _Read(NamedTuple):
    """A reading, with the plant that is nearest to it."""

    position: float
    pressure: float
    plant: Plant


class _Group(NamedTuple):
    """Readings that stand or fall together."""

    readings: list[_Read]

    @property
    def pressure(self) -> float:
        return median(floats([read.pressure for read in self.readings]))

    @property
    def flow(self) -> float:
        return median(floats([read.plant.flow for read in self.readings]))

    @property
    def is_likely(self) -> bool:
        return LOWEST_LIKELY_KPA <= self.pressure / KPA <= HIGHEST_LIKELY_KPA


# A block's own losses may bridge the gap between single readings, but hardly that between whole laterals
# or whole places, so those are compared first.
_WAYS_TO_SORT: tuple[Callable[[_Read], Hashable], ...] = (
    lambda read: read.plant.lateral_index,
    lambda read: read.position,
    lambda read: (read.plant.lateral_index, read.position),
)


def without_slips(plants: Sequence[Plant], emitter: Emitter) -> Screened:
    """Return the plants without the slips."""
    curve = _most_forgiving_curve(emitter)
    misreadings = []
    for way in _WAYS_TO_SORT:
        slips = _slips(_groups(_readings(plants), way), curve)
        if slips:
            misreadings += [Misreading(read.plant.name, read.pressure) for read in slips]
            plants = _without(plants, slips)
    return Screened(tuple(plants), tuple(misreadings))


def _slips(groups: Sequence[_Group], curve: Curve) -> list[_Read]:
    """Return the readings to set aside. A lone one is left for `gauges`, which can estimate it better."""
    if len(groups) < 2:
        return []
    believed = max(groups, key=_credit)
    slips = [group for group in groups if len(group.readings) > 1 and _is_a_slip(group, believed, curve)]
    return [read for group in slips for read in group.readings]


def _readings(plants: Sequence[Plant]) -> list[_Read]:
    """Return the readings but for zeros, which are the same in every unit."""
    readings = []
    for lateral in by_lateral(plants):
        plant_at = {0.0: lateral[0], 1.0: lateral[-1]} | {plant.position: plant for plant in lateral}
        readings += [
            _Read(at, pressure, plant_at[at]) for at, pressure in readings_on(lateral) if pressure > 0
        ]
    return readings


def _groups(readings: Sequence[_Read], way: Callable[[_Read], Hashable]) -> list[_Group]:
    """Sort the readings into sets, and join the sets that have no gap between their pressures."""
    sets = defaultdict(list)
    for read in readings:
        sets[way(read)].append(read)

    groups: list[_Group] = []
    previous = 0.0
    for each in sorted(map(_Group, sets.values()), key=lambda each: each.pressure):
        if each.pressure > _GAP * previous:
            groups.append(_Group([]))
        groups[-1].readings.extend(each.readings)
        previous = each.pressure
    return groups


def _credit(group: _Group) -> tuple[bool, int, float]:
    """Rank a group by whether drip can run at it, then by its size, and then by how usual it is."""
    return group.is_likely, len(group.readings), -abs(math.log(group.pressure / _USUAL_PRESSURE))


def _most_forgiving_curve(emitter: Emitter) -> Curve:
    """Return the stated curve. Emitters that may be regulated are taken to be so, over a wide range."""
    stated = stated_curve(emitter)
    may_be_regulated = stated.is_regulated or stated.source == "assumed"
    if may_be_regulated and emitter.regulated_range is None:
        return replace(stated, exponent=0.0, is_regulated=True, regulated_from=_LOWEST_START_OF_A_RANGE)
    return stated


def _is_a_slip(group: _Group, believed: _Group, curve: Curve) -> bool:
    highest_kpa = max(read.pressure for read in group.readings) / KPA
    if believed.is_likely and group.pressure > believed.pressure and highest_kpa > HIGHEST_LIKELY_KPA:
        return True

    low, high = sorted([group, believed], key=lambda each: each.pressure)
    if high is group and high.flow < _PLAINLY_LESS * low.flow:
        return True
    change: float = curve.flow(high.pressure) / curve.flow(low.pressure)
    return change > _PLAIN_CHANGE and high.flow < low.flow * math.pow(change, _LEAST_SHARE_SHOWN)


def _without(plants: Sequence[Plant], slips: Sequence[_Read]) -> list[Plant]:
    positions: dict[int, set[float]] = defaultdict(set)
    for read in slips:
        positions[read.plant.lateral_index].add(read.position)

    result = []
    for lateral in by_lateral(plants):
        dropped = positions[lateral[0].lateral_index]
        inlet, far = lateral[0].ends
        ends = Ends(inlet=None if 0 in dropped else inlet, far=None if 1 in dropped else far)
        kept = []
        for plant in lateral:
            source = "unknown" if plant.position in dropped else plant.pressure_source
            kept.append(replace(plant, ends=ends, pressure_source=source))
        result += with_estimated_pressures(kept)
    return result

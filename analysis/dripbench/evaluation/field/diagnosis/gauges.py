"""Finds the pressures that were misread: those that the flows and the neighbouring readings both contradict."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, Curve
from dripbench.evaluation.field.diagnosis.regression import log_likelihood, regress
from dripbench.evaluation.field.diagnosis.sample import Sample
from dripbench.evaluation.field.diagnosis.table import split_table
from dripbench.evaluation.field.plants import Ends, Plant, by_lateral, readings_on, with_estimated_pressures
from dripbench.evaluation.field.pressures import Reading
from dripbench.formulas.arrays import Floats, floats, median

# A reading is suspect if it is off its neighbours by this factor, which no gauge's noise explains.
_SUSPECT_FACTOR = 1.2
# It takes this many laterals to show how the pressure usually changes along one.
_FEWEST_FOR_A_PROFILE = 3
# A reading is set aside if the flows are likelier without it, by these logarithms. One that stands out from
# a whole grid needs little more against it. One with only a few neighbours to go by needs much more.
_EVIDENCE_WITHIN_A_GRID = 0.5
_EVIDENCE_OTHERWISE = 3.0
# A gauge that shows no pressure is wrong if the plant there gives over this share of the best one's flow.
_FLOWS_FREELY = 0.5

# New pressures for a lateral's readings, by their position. None only sets the reading aside.
_Changes = Mapping[float, float | None]


class Misreading(NamedTuple):
    """A pressure, in Pa, that was set aside, and the name of the plant at which or beside which it was read."""

    name: str
    pressure: float


@dataclass(frozen=True)
class Screened:
    """The plants, with an estimate or no pressure in the place of each misreading."""

    plants: tuple[Plant, ...]
    misreadings: tuple[Misreading, ...]


class _Suspicion(NamedTuple):
    """What the neighbours would have a lateral's readings be, and how much evidence it takes to agree."""

    changes: _Changes
    evidence_needed: float


def screen_gauges(plants: Sequence[Plant], curve: Curve) -> Screened:
    best_flow = max(plant.flow for plant in plants)
    laterals = by_lateral(plants)
    misreadings: list[Misreading] = []

    def change(index: int, changes: _Changes) -> None:
        if changes:
            misreadings.extend(_misreadings(laterals[index], changes))
            laterals[index] = _changed(laterals[index], changes)

    for index, lateral in enumerate(laterals):
        change(index, _dead_gauges(lateral, best_flow))

    flows = _Flows.of(laterals, curve)
    if flows is not None:
        for index, suspicions in _suspicions(laterals):
            change(index, flows.borne_out(laterals[index], suspicions))

    return Screened(tuple(plant for lateral in laterals for plant in lateral), tuple(misreadings))


def _dead_gauges(lateral: Sequence[Plant], best_flow: float) -> _Changes:
    """Set aside the readings of no pressure at which water flows freely."""
    if all(reading.pressure >= LEAST_PRESSURE for reading in readings_on(lateral)):
        return {}
    flow_at = {plant.position: plant.flow for plant in lateral}
    return {
        position: None
        for position, pressure in readings_on(lateral)
        if pressure < LEAST_PRESSURE and flow_at.get(position, 0) > _FLOWS_FREELY * best_flow
    }


def _suspicions(laterals: Sequence[Sequence[Plant]]) -> Iterator[tuple[int, list[_Suspicion]]]:
    """Yield the index of each lateral that has readings, with the ways in which they may be wrong."""
    readings = {index: readings_on(lateral) for index, lateral in enumerate(laterals)}
    readings = {index: on_lateral for index, on_lateral in readings.items() if on_lateral}
    rows = np.repeat(np.arange(len(readings)), [len(on_lateral) for on_lateral in readings.values()])
    everywhere = [reading for on_lateral in readings.values() for reading in on_lateral]
    positions, columns = np.unique([reading.position for reading in everywhere], return_inverse=True)

    split = split_table(_log_pressures(everywhere), laterals=rows, places=columns)
    has_profile = np.bincount(columns).min() >= _FEWEST_FOR_A_PROFILE
    profile_at = dict(zip(positions.tolist(), split.profile.tolist(), strict=True))

    for row, (index, on_lateral) in enumerate(readings.items()):
        if not has_profile:
            yield index, _against_adjacent_readings(on_lateral)
            continue
        profile = floats([profile_at[reading.position] for reading in on_lateral])
        suspicions = _against_the_profile(on_lateral, profile)
        suspicions += _against_adjacent_laterals(on_lateral, split.levels, row)
        yield index, suspicions


def _against_the_profile(readings: Sequence[Reading], profile: Floats) -> list[_Suspicion]:
    """Suspect the readings that lie farthest above and below the profile that the laterals share."""
    if len(readings) < 2:
        return []
    levels = _log_pressures(readings) - profile

    suspicions = []
    for suspect in (int(levels.argmin()), int(levels.argmax())):
        expected = math.exp(median(np.delete(levels, suspect)) + profile[suspect])
        if _are_far_apart(readings[suspect].pressure, expected):
            suspicions.append(_Suspicion({readings[suspect].position: expected}, _EVIDENCE_WITHIN_A_GRID))
    return suspicions


def _against_adjacent_readings(readings: Sequence[Reading]) -> list[_Suspicion]:
    """Suspect a lateral's highest and lowest reading, where no other laterals show what to expect."""
    if len(readings) < 2:
        return []
    logarithms = _log_pressures(readings)

    suspicions = []
    for suspect in (int(logarithms.argmin()), int(logarithms.argmax())):
        expected = math.exp(_mean_of_adjacent(logarithms, suspect))
        if _are_far_apart(readings[suspect].pressure, expected):
            suspicions.append(_Suspicion({readings[suspect].position: expected}, _EVIDENCE_OTHERWISE))
    return suspicions


def _against_adjacent_laterals(readings: Sequence[Reading], levels: Floats, row: int) -> list[_Suspicion]:
    """Suspect all of a lateral's readings, as where its gauge was badly seated.

    High pressures with ordinary flows are what a clogged lateral shows, and so they are believed, unless
    there is only one of them.
    """
    factor = math.exp(_mean_of_adjacent(levels, row) - levels[row])
    is_low = factor > _SUSPECT_FACTOR
    is_one_high_reading = factor < 1 / _SUSPECT_FACTOR and len(readings) == 1
    if not (is_low or is_one_high_reading):
        return []
    changes = {reading.position: max(reading.pressure, LEAST_PRESSURE) * factor for reading in readings}
    return [_Suspicion(changes, _EVIDENCE_OTHERWISE)]


@dataclass(frozen=True, kw_only=True)
class _Flows:
    """What the block's flows are for their pressures: the logarithm of their usual ratio, and its scatter."""

    curve: Curve
    level: float
    scatter: float

    @classmethod
    def of(cls, laterals: Sequence[Sequence[Plant]], curve: Curve) -> "_Flows | None":
        ratios = np.concatenate([_log_ratios(lateral, curve) for lateral in laterals])
        if len(ratios) == 0:
            return None
        return cls(curve=curve, level=median(ratios), scatter=regress(ratios).scatter)

    def borne_out(self, lateral: Sequence[Plant], suspicions: Sequence[_Suspicion]) -> _Changes:
        """Return the changes that the lateral's flows support best, if they support any."""
        best_changes: _Changes = {}
        best_score = self._score(lateral)
        for changes, evidence_needed in suspicions:
            score = self._score(_changed(lateral, changes)) - evidence_needed
            if score > best_score:
                best_changes = changes
                best_score = score
        return best_changes

    def _score(self, lateral: Sequence[Plant]) -> float:
        return log_likelihood(_log_ratios(lateral, self.curve) - self.level, self.scatter)


def _log_ratios(lateral: Sequence[Plant], curve: Curve) -> Floats:
    """Return the logarithm of flow over curve, for each flowing emitter of a lateral that has readings."""
    readings = readings_on(lateral)
    if not readings:
        return np.empty(0)
    sample = Sample.of(lateral)
    read_at, read_pressures = np.transpose(readings)
    nearest_readings = np.interp(sample.positions, read_at, read_pressures)
    pressures = np.where(sample.has_pressure, sample.pressures, nearest_readings)

    ratios = sample.flows / curve.flows(np.maximum(pressures, LEAST_PRESSURE))
    return floats(np.log(ratios[ratios > 0]))


def _changed(lateral: Sequence[Plant], changes: _Changes) -> list[Plant]:
    """Return the lateral with those readings changed. A changed one no longer counts as read."""
    old_ends = lateral[0].ends
    ends = Ends(inlet=changes.get(0, old_ends.inlet), far=changes.get(1, old_ends.far))

    plants = []
    for plant in lateral:
        is_set_aside = plant.position in changes
        source = "unknown" if is_set_aside else plant.pressure_source
        plants.append(replace(plant, ends=ends, pressure_source=source))
    return with_estimated_pressures(plants)


def _misreadings(lateral: Sequence[Plant], changes: _Changes) -> Iterator[Misreading]:
    plant_at = {0.0: lateral[0], 1.0: lateral[-1]} | {plant.position: plant for plant in lateral}
    for position, pressure in readings_on(lateral):
        if position in changes:
            yield Misreading(plant_at[position].name, pressure)


def _log_pressures(readings: Sequence[Reading]) -> Floats:
    return floats(np.log([max(reading.pressure, LEAST_PRESSURE) for reading in readings]))


def _mean_of_adjacent(values: Floats, index: int) -> float:
    adjacent = [other for other in (index - 1, index + 1) if 0 <= other < len(values)]
    return float(values[adjacent].mean())


def _are_far_apart(pressure: float, expected: float) -> bool:
    return not expected / _SUSPECT_FACTOR <= pressure <= expected * _SUSPECT_FACTOR

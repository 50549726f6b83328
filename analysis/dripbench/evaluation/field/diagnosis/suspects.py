"""Finds the pressure readings that stand out from their neighbours."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE
from dripbench.evaluation.field.diagnosis.table import split_table
from dripbench.evaluation.field.plants import Plant, readings_on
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

# New pressures for a lateral's readings, by their position. None only sets the reading aside.
Changes = Mapping[float, float | None]


class Suspicion(NamedTuple):
    """What the neighbours would have a lateral's readings be, and how much evidence it takes to agree."""

    changes: Changes
    evidence_needed: float


def find_suspicions(laterals: Sequence[Sequence[Plant]]) -> Iterator[tuple[int, list[Suspicion]]]:
    """Yield the index of each lateral that has readings, with the ways in which they may be wrong."""
    readings = {index: readings_on(lateral) for index, lateral in enumerate(laterals)}
    readings = {index: on_lateral for index, on_lateral in readings.items() if on_lateral}
    if not readings:
        return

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
        if not suspicions:
            suspicions = _against_adjacent_laterals(on_lateral, split.levels, row)
        yield index, suspicions


def _against_the_profile(readings: Sequence[Reading], profile: Floats) -> list[Suspicion]:
    """Suspect the readings that lie farthest above and below the profile that the laterals share."""
    if len(readings) < 2:
        return []
    levels = _log_pressures(readings) - profile

    suspicions = []
    for suspect in (int(levels.argmin()), int(levels.argmax())):
        expected = math.exp(median(np.delete(levels, suspect)) + profile[suspect])
        if _are_far_apart(readings[suspect].pressure, expected):
            suspicions.append(Suspicion({readings[suspect].position: expected}, _EVIDENCE_WITHIN_A_GRID))
    return suspicions


def _against_adjacent_readings(readings: Sequence[Reading]) -> list[Suspicion]:
    """Suspect a lateral's highest and lowest reading, where no other laterals show what to expect."""
    if len(readings) < 2:
        return []
    logarithms = _log_pressures(readings)

    suspicions = []
    for suspect in (int(logarithms.argmin()), int(logarithms.argmax())):
        expected = math.exp(_mean_of_adjacent(logarithms, suspect))
        if _are_far_apart(readings[suspect].pressure, expected):
            suspicions.append(Suspicion({readings[suspect].position: expected}, _EVIDENCE_OTHERWISE))
    return suspicions


def _against_adjacent_laterals(readings: Sequence[Reading], levels: Floats, row: int) -> list[Suspicion]:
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
    return [Suspicion(changes, _EVIDENCE_OTHERWISE)]


def _log_pressures(readings: Sequence[Reading]) -> Floats:
    return floats(np.log([max(reading.pressure, LEAST_PRESSURE) for reading in readings]))


def _mean_of_adjacent(values: Floats, index: int) -> float:
    adjacent = [other for other in (index - 1, index + 1) if 0 <= other < len(values)]
    return float(values[adjacent].mean())


def _are_far_apart(pressure: float, expected: float) -> bool:
    return not expected / _SUSPECT_FACTOR <= pressure <= expected * _SUSPECT_FACTOR

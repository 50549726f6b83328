"""Sets aside the pressures that were misread: those that both the flows and their neighbours contradict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, Curve
from dripbench.evaluation.field.diagnosis.regression import log_likelihood, regress
from dripbench.evaluation.field.diagnosis.sample import Sample
from dripbench.evaluation.field.diagnosis.suspects import Changes, Suspicion, find_suspicions
from dripbench.evaluation.field.plants import Ends, Plant, by_lateral, readings_on, with_estimated_pressures
from dripbench.formulas.arrays import Floats, floats, median

# A gauge that shows no pressure is wrong if the plant there gives over this share of the best one's flow.
_FLOWS_FREELY = 0.5
# Flows bear a pressure out only if half of them then lie within so many standard deviations of the curve.
_NEAR_THE_CURVE = 2.5
# Flows can confirm a low reading if it leaves under this share of the flow, which no sound emitter gives.
_PLAINLY_LESS = 0.85


class Misreading(NamedTuple):
    """A pressure in Pa that was set aside, and the name of the plant nearest to where it was read."""

    name: str
    pressure: float


@dataclass(frozen=True)
class Screened:
    """The plants, with an estimate or no pressure in the place of each misreading."""

    plants: tuple[Plant, ...]
    misreadings: tuple[Misreading, ...]


class _Ratios(NamedTuple):
    """The usual logarithm of flow over curve in a block, and its scatter."""

    level: float
    scatter: float


def screen_gauges(plants: Sequence[Plant], curve: Curve, share_of_slope: float) -> Screened:
    screen = _Screen(plants, curve, share_of_slope)
    screen.set_aside_dead_gauges()
    screen.set_aside_strays()
    return screen.result()


class _Screen:
    """A block's laterals, from which misreadings are taken as they are found."""

    def __init__(self, plants: Sequence[Plant], curve: Curve, share_of_slope: float) -> None:
        self._curve = curve
        self._share_of_slope = share_of_slope
        self._best_flow = max(plant.flow for plant in plants)
        self._laterals = by_lateral(plants)
        self._misreadings: list[Misreading] = []

    def result(self) -> Screened:
        plants = tuple(plant for lateral in self._laterals for plant in lateral)
        return Screened(plants, tuple(self._misreadings))

    def set_aside_dead_gauges(self) -> None:
        """Set aside the readings of no pressure at which water flows freely."""
        for index, lateral in enumerate(self._laterals):
            flow_at = {plant.position: plant.flow for plant in lateral}
            dead = [
                position
                for position, pressure in readings_on(lateral)
                if pressure < LEAST_PRESSURE and flow_at.get(position, 0) > _FLOWS_FREELY * self._best_flow
            ]
            self._apply(index, dict.fromkeys(dead))

    def set_aside_strays(self) -> None:
        """Set aside the readings that stand out from their neighbours, where the flows side with those."""
        suspected = {index: found for index, found in find_suspicions(self._laterals) if found}
        if not suspected:
            return
        logarithms = np.concatenate([self._log_ratios(lateral) for lateral in self._laterals])
        if len(logarithms) == 0:
            return

        usual = _Ratios(level=median(logarithms), scatter=regress(logarithms).scatter)
        for index, suspicions in suspected.items():
            self._apply(index, self._borne_out(self._laterals[index], suspicions, usual))

    def _borne_out(
        self, lateral: Sequence[Plant], suspicions: Sequence[Suspicion], usual: _Ratios
    ) -> Changes:
        """Return the changes that the lateral's flows support best, if they support any."""
        as_read = self._log_ratios(lateral) - usual.level
        if len(as_read) == 0:
            return {}

        best_changes: Changes = {}
        best_score = log_likelihood(as_read, usual.scatter)
        for changes, evidence_needed in suspicions:
            if self._is_a_true_drop(lateral, changes, usual):
                continue
            residuals = self._log_ratios(self._changed(lateral, changes)) - usual.level
            if len(residuals) == 0:
                continue
            score = log_likelihood(residuals, usual.scatter) - evidence_needed
            if score > best_score and median(np.abs(residuals)) < _NEAR_THE_CURVE * usual.scatter:
                best_changes = changes
                best_score = score
        return best_changes

    def _is_a_true_drop(self, lateral: Sequence[Plant], changes: Changes, usual: _Ratios) -> bool:
        """Return whether a reading is low, and so is every flow from there on, as they are beyond a kink.

        A kink takes its loss all at once, so the flows before it do not fit the pressures estimated for them.
        """
        position, expected = min(changes.items())
        if expected is None or len(changes) > 1:
            return False

        reading = next(read.pressure for read in readings_on(lateral) if read.position == position)
        as_read = self._curve.flow(reading) if reading >= LEAST_PRESSURE else 0.0
        otherwise = self._curve.flow(expected)
        if as_read > _PLAINLY_LESS * otherwise:
            return False

        halfway = math.exp(usual.level) * (as_read + otherwise) / 2
        flows_beyond = [plant.flow for plant in lateral if plant.position >= position]
        return len(flows_beyond) > 0 and max(flows_beyond) < halfway

    def _log_ratios(self, lateral: Sequence[Plant]) -> Floats:
        """Return the logarithm of flow over curve, for each flowing emitter of a lateral with readings."""
        readings = readings_on(lateral)
        if not readings:
            return np.empty(0)
        sample = Sample.of(lateral)
        read_at, read_pressures = np.transpose(readings)
        nearest_readings = np.interp(sample.positions, read_at, read_pressures)
        pressures = np.where(sample.has_pressure, sample.pressures, nearest_readings)

        ratios = sample.flows / self._curve.flows(np.maximum(pressures, LEAST_PRESSURE))
        return floats(np.log(ratios[ratios > 0]))

    def _apply(self, index: int, changes: Changes) -> None:
        if changes:
            lateral = self._laterals[index]
            self._misreadings += _misreadings(lateral, changes)
            self._laterals[index] = self._changed(lateral, changes)

    def _changed(self, lateral: Sequence[Plant], changes: Changes) -> list[Plant]:
        """Return the lateral without those readings. At an end, the new pressure stands in for the old."""
        old_ends = lateral[0].ends
        ends = Ends(inlet=changes.get(0, old_ends.inlet), far=changes.get(1, old_ends.far))

        plants = []
        for plant in lateral:
            source = "unknown" if plant.position in changes else plant.pressure_source
            plants.append(replace(plant, ends=ends, pressure_source=source))
        return with_estimated_pressures(plants, self._share_of_slope)


def _misreadings(lateral: Sequence[Plant], changes: Changes) -> Iterator[Misreading]:
    plant_at = {0.0: lateral[0], 1.0: lateral[-1]} | {plant.position: plant for plant in lateral}
    for position, pressure in readings_on(lateral):
        if position in changes:
            yield Misreading(plant_at[position].name, pressure)

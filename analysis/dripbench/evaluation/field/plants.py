"""Turns a block's catches and pressures into one entry for each plant. Flows are in m³/s, pressures in Pa."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from dripbench.evaluation.field.places import lay_out_places
from dripbench.evaluation.field.pressures import Reading, estimate_pressures
from dripbench.formulas.arrays import floats
from dripbench.model.field import FieldCatch, FieldTrial

# A pressure was read at the plant, or estimated from its lateral's ends alone, or with other places' help.
PressureSource = Literal["read", "ends", "places", "unknown"]

_FlowsByEmitter = dict[str | None, list[float]]


class PlantEmitter(NamedTuple):
    """One of a plant's emitters. Its `flow` is the mean of its repeats."""

    label: str | None
    flow: float


class Ends(NamedTuple):
    """The pressures that were read at a lateral's two ends."""

    inlet: float | None = None
    far: float | None = None


@dataclass(frozen=True, kw_only=True)
class Plant:
    """One place on one lateral.

    The indices count from 0: the laterals along the manifold, and the places from the inlet. `position` is 0
    at the first place and 1 at the last, which are taken to lie at the lateral's `ends`. A lateral that
    loses its pressure all at once is `kinked_after` some position.
    """

    lateral: str
    place: str
    lateral_index: int
    place_index: int
    position: float
    emitters: tuple[PlantEmitter, ...]
    ends: Ends
    pressure: float | None
    pressure_source: PressureSource
    kinked_after: float | None = None

    @property
    def flow(self) -> float:
        """The mean flow of the plant's emitters."""
        return fmean(emitter.flow for emitter in self.emitters)

    @property
    def name(self) -> str:
        return f"{self.lateral} · {self.place}"

    def name_of(self, emitter: PlantEmitter) -> str:
        """Return the name by which findings list one of the plant's emitters."""
        if emitter.label is None:
            return self.name
        return f"{self.name} · {emitter.label}"


def plants_of(trial: FieldTrial) -> tuple[Plant, ...]:
    """Return the block's plants, lateral by lateral and from the inlet on. Repeated readings are averaged."""
    flows = _flows_by_lateral_and_place(trial.catches)
    spots = lay_out_places({lateral: list(places) for lateral, places in flows.items()})
    at_places = _means(((read.lateral, read.place), read.pressure) for read in trial.pressures)
    at_ends = _means(((read.lateral, read.end), read.pressure) for read in trial.end_pressures)

    plants: list[Plant] = []
    for lateral_index, (lateral, flows_by_place) in enumerate(flows.items()):
        ends = Ends(inlet=at_ends.get((lateral, "inlet")), far=at_ends.get((lateral, "far")))
        on_lateral = []
        for place, flows_by_emitter in flows_by_place.items():
            pressure = at_places.get((lateral, place))
            plant = Plant(
                lateral=lateral,
                place=place,
                lateral_index=lateral_index,
                place_index=spots[lateral][place].column,
                position=spots[lateral][place].position,
                emitters=_emitters(flows_by_emitter),
                ends=ends,
                pressure=pressure,
                pressure_source="unknown" if pressure is None else "read",
            )
            on_lateral.append(plant)
        on_lateral.sort(key=lambda plant: plant.place_index)
        plants += with_estimated_pressures(on_lateral)
    return tuple(plants)


def by_lateral(plants: Iterable[Plant]) -> list[list[Plant]]:
    """Return the plants of each lateral, with the laterals in their order on the manifold."""
    laterals: dict[int, list[Plant]] = defaultdict(list)
    for plant in plants:
        laterals[plant.lateral_index].append(plant)
    return [laterals[index] for index in sorted(laterals)]


def readings_on(lateral: Sequence[Plant]) -> list[Reading]:
    """Return what was read on a lateral, from the inlet on. A plant's own reading comes before an end's."""
    ends = lateral[0].ends
    by_position = {0.0: ends.inlet, 1.0: ends.far}
    for plant in lateral:
        if plant.pressure_source == "read":
            by_position[plant.position] = plant.pressure

    readings = [Reading(at, pressure) for at, pressure in by_position.items() if pressure is not None]
    return sorted(readings)


def with_estimated_pressures(lateral: Sequence[Plant], share_of_slope: float = 0) -> list[Plant]:
    """Return a lateral's plants, with a pressure for each that the readings on the lateral allow."""
    readings = readings_on(lateral)
    positions = floats([plant.position for plant in lateral])
    estimates = estimate_pressures(readings, positions, share_of_slope)
    kinked_after = lateral[0].kinked_after
    if kinked_after is not None and len(readings) == 2:
        inlet, far = readings
        estimates = np.where(positions <= kinked_after, inlet.pressure, far.pressure)

    has_read_places = any(plant.pressure_source == "read" for plant in lateral)
    source: PressureSource = "places" if has_read_places else "ends"

    plants = []
    for plant, estimate in zip(lateral, estimates, strict=True):
        if plant.pressure_source == "read":
            plants.append(plant)
        elif np.isnan(estimate):
            plants.append(replace(plant, pressure=None, pressure_source="unknown"))
        else:
            plants.append(replace(plant, pressure=float(estimate), pressure_source=source))
    return plants


def _flows_by_lateral_and_place(catches: Iterable[FieldCatch]) -> dict[str, dict[str, _FlowsByEmitter]]:
    flows: dict[str, dict[str, _FlowsByEmitter]] = {}
    for catch in catches:
        on_lateral = flows.setdefault(catch.lateral, {})
        at_place = on_lateral.setdefault(catch.place, {})
        at_place.setdefault(catch.emitter, []).append(catch.flow)
    return flows


def _emitters(flows_by_emitter: _FlowsByEmitter) -> tuple[PlantEmitter, ...]:
    return tuple(PlantEmitter(label, fmean(repeats)) for label, repeats in flows_by_emitter.items())


def _means(readings: Iterable[tuple[tuple[str, str], float]]) -> dict[tuple[str, str], float]:
    """Return the mean of the pressures under each pair of labels."""
    repeats = defaultdict(list)
    for labels, pressure in readings:
        repeats[labels].append(pressure)
    return {labels: fmean(pressures) for labels, pressures in repeats.items()}

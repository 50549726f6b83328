"""A block's plants as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from dripbench import formulas
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.plants import Plant, by_lateral
from dripbench.formulas.arrays import Floats, floats

Indices = NDArray[np.intp]


@dataclass(frozen=True, kw_only=True)
class Sample:
    """The caught emitters. Each array has a value for every one of them, lateral by lateral.

    `plants`, `laterals` and `places` count from 0. `positions` run from 0 at a lateral's inlet to 1 at its
    far end. `pressures` are in Pa, and are NaN where they are unknown.
    """

    lateral_names: tuple[str, ...]
    names: tuple[str, ...]
    flows: Floats
    pressures: Floats
    is_estimated: Mask
    positions: Floats
    plants: Indices
    laterals: Indices
    places: Indices

    @classmethod
    def of(cls, plants: Sequence[Plant]) -> Self:
        """Return the sample of plants that are listed as `plants_of` lists them."""
        counts = [len(plant.emitters) for plant in plants]
        pressures = [np.nan if plant.pressure is None else plant.pressure for plant in plants]
        is_estimated = [plant.pressure_source in ("ends", "places") for plant in plants]
        _indices, laterals = np.unique([plant.lateral_index for plant in plants], return_inverse=True)
        _indices, places = np.unique([plant.place_index for plant in plants], return_inverse=True)
        return cls(
            lateral_names=tuple(lateral[0].lateral for lateral in by_lateral(plants)),
            names=tuple(plant.name_of(emitter) for plant in plants for emitter in plant.emitters),
            flows=floats([emitter.flow for plant in plants for emitter in plant.emitters]),
            pressures=np.repeat(floats(pressures), counts),
            is_estimated=np.repeat(is_estimated, counts),
            positions=np.repeat(floats([plant.position for plant in plants]), counts),
            plants=np.repeat(np.arange(len(plants)), counts),
            laterals=np.repeat(laterals, counts),
            places=np.repeat(places, counts),
        )

    @property
    def has_pressure(self) -> Mask:
        """Whether each emitter's pressure is known."""
        return ~np.isnan(self.pressures)

    @property
    def lateral_count(self) -> int:
        return len(self.lateral_names)

    def named(self, chosen: Mask) -> tuple[str, ...]:
        """Return the names of the chosen emitters."""
        return tuple(compress(self.names, chosen))

    def laterals_of(self, chosen: Mask) -> tuple[str, ...]:
        """Return the names of the laterals that carry any of the chosen emitters."""
        return tuple(self.lateral_names[lateral] for lateral in np.unique(self.laterals[chosen]))

    def by_plant(self, values: Floats) -> Floats:
        """Return each plant's mean of a value that each emitter has."""
        return floats(np.bincount(self.plants, values) / np.bincount(self.plants))

    def du(self, flows: Floats) -> float:
        """Return the low-quarter DU over the plants, if their emitters gave these flows."""
        if not flows.any():
            return 0.0
        plant_flows = self.by_plant(flows)
        return formulas.du_low_quarter(formulas.low_quarter(plant_flows), float(plant_flows.mean()))


def members(groups: Indices, count: int) -> list[Indices]:
    """Return the indices of the members of each of so many groups, in their order."""
    in_order_of_group = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups, minlength=count)
    return np.split(in_order_of_group, np.cumsum(sizes)[:-1])

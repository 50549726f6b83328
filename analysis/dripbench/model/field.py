"""The evaluation of a block in the field: catches and pressures on a grid of laterals and places."""

from typing import Annotated, Literal

from pydantic import Field

from dripbench import units
from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.model.equipment import Emitter
from dripbench.model.fields import Duration, EmitterFlow, Frozen, Name, Pressure, Quantity

PlantArea = Annotated[float, Quantity(units.LAND, "m2", 0.01, 500)]
DailyNeed = Annotated[float, Quantity(units.RATE, "mm/day", 0.1, 30)]


class FieldCatch(Frozen):
    """One catch in a block. A `place` is one plant, and `emitter` tells that plant's emitters apart.

    Catches with the same three labels are repeats. A blocked emitter has a `flow` of 0.
    """

    lateral: Name
    place: Name
    emitter: Name | None = None
    flow: EmitterFlow
    duration: Duration | None = None


class PlacePressure(Frozen):
    """The pressure at one of the places that were caught."""

    lateral: Name
    place: Name
    pressure: Pressure


class EndPressure(Frozen):
    """The pressure at one end of a lateral."""

    lateral: Name
    end: Literal["inlet", "far"]
    pressure: Pressure


class FieldTrial(SheetTrial):
    """One block. Its catches give the laterals in their order on the manifold, and the places likewise."""

    catches: Annotated[tuple[FieldCatch, ...], Field(min_length=2)]
    pressures: tuple[PlacePressure, ...] = ()
    end_pressures: tuple[EndPressure, ...] = ()


class FieldCampaign(CampaignOf[FieldTrial]):
    """The blocks of one system. `plant_area` is the land of one plant, and `need` the crop's daily water."""

    emitter: Emitter = Emitter()
    plant_area: PlantArea | None = None
    need: DailyNeed | None = None

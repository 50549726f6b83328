"""The test of an emitter: a sample of one model, caught at several pressures."""

from typing import Annotated, Literal

from pydantic import Field

from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.model.equipment import Emitter
from dripbench.model.fields import Duration, EmitterFlow, Frozen, Name, Pressure, Water

Direction = Literal["rising", "falling"]


class PressureCatch(Frozen):
    """One catch of one emitter, at the pressure that the gauge read."""

    emitter: Name
    direction: Direction | None = None
    pressure: Pressure
    flow: EmitterFlow
    duration: Duration | None = None
    water_temperature: Water | None = None


class EmitterTrial(SheetTrial):
    """One model at one temperature. It has a `rating` of its own only if that differs from the campaign's."""

    catches: Annotated[tuple[PressureCatch, ...], Field(min_length=2)]
    rating: Emitter | None = None


class EmitterCampaign(CampaignOf[EmitterTrial]):
    """Tests that are fitted apart and compared. `emitter` is what the maker says of the emitters."""

    emitter: Emitter = Emitter()

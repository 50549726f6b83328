"""A series over time: the same laterals, under one or more treatments, caught again at each visit."""

import datetime
from typing import Annotated

from pydantic import Field

from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.model.equipment import Emitter
from dripbench.model.fields import Duration, EmitterFlow, Frozen, Name, Number, Pressure


class SeriesCatch(Frozen):
    """One catch at one visit. Lateral 1 of one treatment is not lateral 1 of another.

    Catches with the same three labels are repeats. A blocked emitter has a `flow` of 0.
    """

    treatment: Name
    lateral: Name
    emitter: Name
    flow: EmitterFlow
    duration: Duration | None = None
    pressure: Pressure | None = None


class SeriesTrial(SheetTrial):
    """One visit, after so many `hours` of running or on a `date`."""

    hours: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    date: datetime.date | None = None
    catches: Annotated[tuple[SeriesCatch, ...], Field(min_length=1)]


class SeriesCampaign(CampaignOf[SeriesTrial]):
    """The visits of one experiment. The `emitter`'s exponent brings catches to the first pressure."""

    emitter: Emitter = Emitter()

"""The test of an emitter: a sample of one model, caught at several pressures."""

from typing import Annotated, Literal

from pydantic import Field

from dripbench import units
from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.model.equipment import Emitter
from dripbench.model.fields import Duration, EmitterFlow, Frozen, Name, Pressure, Quantity

Direction = Literal["rising", "falling"]
# A test of how flow changes with temperature goes to hotter water than any lateral carries.
BenchWater = Annotated[float, Quantity(units.TEMPERATURE, "degC", 0, 70)]


class PressureCatch(Frozen):
    """One catch of one emitter, at the pressure that the gauge read.

    Parameters
    ----------
    emitter : str
        Its label, which must be the same at every pressure.
    direction : {"rising", "falling"}, optional
        Whether the pressure was on its way up or down.
    pressure : str or float
        Such as "100 kPa", or in Pa.
    flow : str or float
        Such as "2.1 L/h", or in m³/s. It is 0 for an emitter that is blocked or closed.
    duration : str or float, optional
        How long the catch lasted, such as "3 min", or in s.
    water_temperature : str or float, optional
        Such as "23 degC", or in °C.

    References
    ----------
    The manual, docs/emitter.md.

    Examples
    --------
    >>> PressureCatch(emitter="1", pressure="1 bar", flow="2.1 L/h").pressure
    100000.0
    """

    emitter: Name
    direction: Direction | None = None
    pressure: Pressure
    flow: EmitterFlow
    duration: Duration | None = None
    water_temperature: BenchWater | None = None


class EmitterTrial(SheetTrial):
    """One model of emitter at one temperature.

    Parameters
    ----------
    name : str
        What the report calls it.
    catches : sequence of PressureCatch
        In the order in which they were taken.
    rating : Emitter, optional
        What the maker says of this model. It replaces the campaign's `emitter`, whole.
    model : str, optional
        Trials that give the same text here are of one model at several temperatures.

    References
    ----------
    The manual, docs/emitter.md.

    Examples
    --------
    >>> low = PressureCatch(emitter="1", pressure="50 kPa", flow="1.4 L/h")
    >>> high = PressureCatch(emitter="1", pressure="200 kPa", flow="2.8 L/h")
    >>> EmitterTrial(name="tape", catches=[low, high])
    <EmitterTrial 'tape': catches=2>
    """

    catches: Annotated[tuple[PressureCatch, ...], Field(min_length=2)]
    rating: Emitter | None = None
    model: Name | None = None


class EmitterCampaign(CampaignOf[EmitterTrial]):
    """Tests of emitters, which are fitted apart and compared.

    Parameters
    ----------
    title : str
        The title of its report.
    trials : sequence of EmitterTrial
        One for each model and temperature.
    emitter : Emitter, optional
        What the maker says of the emitters, for the trials that have no `rating` of their own.

    References
    ----------
    The manual, docs/emitter.md.

    Examples
    --------
    >>> low = PressureCatch(emitter="1", pressure="50 kPa", flow="1.4 L/h")
    >>> high = PressureCatch(emitter="1", pressure="200 kPa", flow="2.8 L/h")
    >>> EmitterCampaign(title="Tapes", trials=[EmitterTrial(name="A", catches=[low, high])])
    <EmitterCampaign 'Tapes' of 1 trial: A>
    """

    emitter: Emitter = Emitter()

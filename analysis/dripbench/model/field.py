"""The evaluation of a block in the field: catches and pressures on a grid of laterals and places."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from dripbench import units
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.base import CampaignOf, SheetTrial
from dripbench.model.equipment import Emitter
from dripbench.model.fields import Duration, EmitterFlow, FieldError, Frozen, Name, Number, Pressure, Quantity
from dripbench.model.spacing import area_of_a_spacing
from dripbench.units.numbers import split_quantity

# No tree has more emitters than this, even under several rings of tape.
MOST_PER_PLANT = 1000


def _refuse_a_volume(need: object) -> object:
    """A need is often known in litres for a plant, and a list of depths would not say what to do with it."""
    written = split_quantity(need) if isinstance(need, str) else None
    if written is not None and units.VOLUME.find(re.split(r"[/\s]", written.unit)[0]) is not None:
        raise InputError(
            _(
                "The need is a depth of water, not a volume. Divide a plant's litres a day by its area in "
                'm²: 30 L on 6 m² is "5 mm/day". A gallon is 3.785 L.'
            )
        )
    return need


PlantArea = Annotated[float, Quantity(units.LAND, "m2", 0.01, 500), BeforeValidator(area_of_a_spacing)]
DailyNeed = Annotated[float, Quantity(units.RATE, "mm/day", 0.1, 30), BeforeValidator(_refuse_a_volume)]


class FieldCatch(Frozen):
    """One catch in a block. Catches with the same three labels are repeats.

    Parameters
    ----------
    lateral : str
        The label of its lateral.
    place : str
        The label of its place along that lateral. A place is one plant.
    emitter : str, optional
        A label that tells the plant's emitters apart.
    flow : str or float
        Such as "3.8 L/h", or in m³/s. A blocked emitter has a flow of 0.
    duration : str or float, optional
        How long the catch took, such as "3 min", or in s.

    References
    ----------
    The manual, docs/field.md.

    Examples
    --------
    >>> FieldCatch(lateral="first", place="1/3", flow="3.8 L/h", duration="3 min").duration
    180.0
    """

    lateral: Name
    place: Name
    emitter: Name | None = None
    flow: EmitterFlow
    duration: Duration | None = None


class PlacePressure(Frozen):
    """The pressure at one of the places of a block.

    Parameters
    ----------
    lateral, place : str
        Their labels, as the catches have them.
    pressure : str or float
        Such as "1.2 bar", or in Pa.

    References
    ----------
    The manual, docs/field.md.

    Examples
    --------
    >>> PlacePressure(lateral="first", place="1/3", pressure="1.2 bar").pressure
    120000.0
    """

    lateral: Name
    place: Name
    pressure: Pressure


class EndPressure(Frozen):
    """The pressure at one end of a lateral.

    Parameters
    ----------
    lateral : str
        Its label, as the catches have it.
    end : {"inlet", "far"}
        The end at the manifold, or the other.
    pressure : str or float
        Such as "1.2 bar", or in Pa.

    References
    ----------
    The manual, docs/field.md.

    Examples
    --------
    >>> EndPressure(lateral="first", end="far", pressure="90 kPa").pressure
    90000.0
    """

    lateral: Name
    end: Literal["inlet", "far"]
    pressure: Pressure


class FieldTrial(SheetTrial):
    """One block. Its catches give the laterals in their order on the manifold, and the places likewise.

    Parameters
    ----------
    name : str
        The name of the block.
    catches : sequence of FieldCatch
        They cover two plants or more, and some of them have water.
    pressures : sequence of PlacePressure
        At most one for each place. A place whose catch was lost may have one, if it was caught on
        another lateral.
    end_pressures : sequence of EndPressure
        At most one for each end of a lateral that was caught.
    simulated : bool
        Whether the numbers come from a model. Every report then says so.
    notes : sequence of str
        The evaluator's remarks, which the report repeats.

    References
    ----------
    Merriam and Keller (1978), for the places to catch.
    The manual, docs/field.md.

    Examples
    --------
    >>> first = FieldCatch(lateral="1", place="first", flow="4.1 L/h")
    >>> last = FieldCatch(lateral="1", place="last", flow="3.7 L/h")
    >>> FieldTrial(name="North", catches=[first, last])
    <FieldTrial 'North': catches=2>
    """

    catches: Annotated[tuple[FieldCatch, ...], Field(min_length=2)]
    pressures: tuple[PlacePressure, ...] = ()
    end_pressures: tuple[EndPressure, ...] = ()

    @model_validator(mode="after")
    def _check_catches(self) -> Self:
        plants = {(catch.lateral, catch.place) for catch in self.catches}
        if len(plants) < 2:
            problem = _('Block "{name}" has catches at only one plant. Catch two or more.', name=self.name)
            raise FieldError(problem, "catches")

        if not any(catch.flow > 0 for catch in self.catches):
            problem = _(
                'No emitter of block "{name}" gave water. Check that it was running, or leave it out.',
                name=self.name,
            )
            raise FieldError(problem, "catches")
        return self

    @model_validator(mode="after")
    def _check_pressures(self) -> Self:
        laterals = {catch.lateral for catch in self.catches}
        places = {catch.place for catch in self.catches}

        already_read = set()
        for index, reading in enumerate(self.pressures):
            if reading.lateral not in laterals:
                raise FieldError(_no_such_lateral(reading.lateral), "pressures", index, "lateral")
            if reading.place not in places:
                problem = _(
                    'Place "{place}" has a pressure but no catches. Correct its label, or leave it out.',
                    place=reading.place,
                )
                raise FieldError(problem, "pressures", index, "place")
            if (reading.lateral, reading.place) in already_read:
                problem = _(
                    'Place "{place}" of lateral "{lateral}" has two pressures. Keep one, or give their mean.',
                    place=reading.place,
                    lateral=reading.lateral,
                )
                raise FieldError(problem, "pressures", index)
            already_read.add((reading.lateral, reading.place))
        return self

    @model_validator(mode="after")
    def _check_end_pressures(self) -> Self:
        laterals = {catch.lateral for catch in self.catches}

        already_read = set()
        for index, reading in enumerate(self.end_pressures):
            if reading.lateral not in laterals:
                raise FieldError(_no_such_lateral(reading.lateral), "end_pressures", index, "lateral")
            if (reading.lateral, reading.end) in already_read:
                problem = _(
                    'Lateral "{lateral}" has two pressures at one end. Keep one, or give their mean.',
                    lateral=reading.lateral,
                )
                raise FieldError(problem, "end_pressures", index)
            already_read.add((reading.lateral, reading.end))
        return self


def _no_such_lateral(lateral: str) -> str:
    return _(
        'Lateral "{lateral}" has a pressure but no catches. Correct its label, or leave it out.',
        lateral=lateral,
    )


class FieldEmitter(Emitter):
    """The emitter of a block. Without `per_plant`, a plant has as many emitters as were caught at it."""

    # An emitter's usual 1 could not be told from a 1 that the user gave, once it had been stored.
    per_plant: Annotated[Number, Field(ge=1, le=MOST_PER_PLANT)] | None = None  # type: ignore[assignment]


def _accept_any_emitter(emitter: object) -> object:
    """Let an `Emitter` stand for a block's, by handing over the fields that it was given."""
    if type(emitter) is Emitter:
        return {name: getattr(emitter, name) for name in emitter.model_fields_set}
    return emitter


class FieldCampaign(CampaignOf[FieldTrial]):
    """The blocks of one system, which are reported together.

    Parameters
    ----------
    title : str
        The title of its report.
    trials : sequence of FieldTrial
        From 1 to 1,000 blocks, each with a name of its own.
    emitter : Emitter, optional
        What is known of the emitters. Unless its `per_plant` was given, a plant is taken to have as many
        emitters as were caught at it.
    plant_area : str or float, optional
        The land of one plant, such as "6 m2" or "3 x 2 m", or in m². It gives the application rate.
    need : str or float, optional
        The crop's net need of water, such as "5 mm/day", or in m/s. It gives the hours to run.

    References
    ----------
    The manual, docs/field.md.

    Examples
    --------
    >>> first = FieldCatch(lateral="1", place="first", flow="4.1 L/h")
    >>> last = FieldCatch(lateral="1", place="last", flow="3.7 L/h")
    >>> block = FieldTrial(name="North", catches=[first, last])
    >>> FieldCampaign(title="Orchard", trials=[block], plant_area="6 m2", need="5 mm/day")
    <FieldCampaign 'Orchard' of 1 trial: North>
    """

    emitter: Annotated[FieldEmitter, BeforeValidator(_accept_any_emitter)] = FieldEmitter()
    plant_area: PlantArea | None = None
    need: DailyNeed | None = None

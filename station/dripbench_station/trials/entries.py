"""What can be entered in a trial's journal: its start, a catch, the pressure at a tap, and so on.

Each entry belongs to an item, such as one catch. A correction is a later entry of the same item.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, JsonValue, model_validator

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.fields import Frozen, Name, Note
from dripbench_station.calibration import EraKey, Time

# These are the limits of the trial model, in the units of the entries.
HIGHEST_KPA = 2500
WARMEST_CELSIUS = 50
LONGEST_NOTE = 1000
_LARGEST_LPH = 100_000
_MOST_EMITTERS = 10_000

_LPH_PER_ML_PER_SECOND = 3.6

Key = Annotated[str, Field(pattern=r"^[\w.:-]{1,64}$")]
EmitterNumber = Annotated[int, Field(ge=1, le=_MOST_EMITTERS)]
Kpa = Annotated[float, Field(ge=0, le=HIGHEST_KPA)]
Celsius = Annotated[float, Field(ge=0, le=WARMEST_CELSIUS)]


class Timed(Frozen):
    """An entry whose times were all read in one era of the station's clock."""

    era: EraKey | None = None


class Start(Timed):
    """The start of the trial. From this time on, what `rig` logs belongs to the trial."""

    kind: Literal["start"] = "start"
    time_ms: Time
    rig: Name | None = None


class Band(Frozen):
    """The range of inlet pressure in which the catches should be taken.

    If it is entered as the item `band`, it also becomes the band of the rig's alarms.
    """

    kind: Literal["band"] = "band"
    low_kpa: Kpa
    high_kpa: Kpa

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.low_kpa >= self.high_kpa:
            raise InputError(_("Give two pressures above zero, the lower first."))
        return self


class Catch(Timed):
    """The water of one emitter, as a volume with its duration or as a flow. 0 means a blocked emitter.

    `time_ms` is when the catch began. With it, the rig's log supplies `inlet_kpa`, `temperature_c` and
    `out_of_band`, unless they are given. A catch that is `kept` is not offered for a repeat.
    """

    kind: Literal["catch"] = "catch"
    emitter: EmitterNumber
    volume_ml: float | None = Field(default=None, ge=0, le=1e6)
    flow_lph: float | None = Field(default=None, ge=0, le=_LARGEST_LPH)
    duration_s: float | None = Field(default=None, ge=0.1, le=86_400)
    time_ms: Time | None = None
    kept: bool = False
    inlet_kpa: Kpa | None = None
    temperature_c: Celsius | None = None
    out_of_band: bool = False

    @property
    def lph(self) -> float:
        """The flow in L/h, whichever way it was given."""
        if self.flow_lph is not None:
            return self.flow_lph

        assert self.volume_ml is not None and self.duration_s is not None
        if self.volume_ml == 0:
            return 0.0
        return _LPH_PER_ML_PER_SECOND * self.volume_ml / self.duration_s

    @model_validator(mode="after")
    def _check_amount(self) -> Self:
        has_timed_volume = self.volume_ml is not None and self.duration_s is not None
        has_flow = self.flow_lph is not None
        is_given_one_way = has_timed_volume != has_flow
        if not is_given_one_way or self.lph > _LARGEST_LPH:
            raise InputError(_("A catch is a volume with its duration, or a flow, of up to 100,000 L/h."))
        return self


class Skip(Frozen):
    """Something is not measured, and does not count. The entry's item says what that is."""

    kind: Literal["skip"] = "skip"


class Tap(Timed):
    """The pressure at an emitter, where emitter 0 is the inlet.

    If the value was taken from the rig, `channel` names the channel that gave it.
    """

    kind: Literal["tap"] = "tap"
    emitter: int = Field(ge=0, le=_MOST_EMITTERS)
    pressure_kpa: Kpa
    estimated: bool = False
    channel: Key | None = None
    time_ms: Time | None = None


class Leak(Timed):
    """A leak that was opened at about `time_ms`, and whose pressure was steady by `settled_ms`.

    The rig's log supplies the inlet pressures before and after it, unless they are given.
    """

    kind: Literal["leak"] = "leak"
    emitter: EmitterNumber | None = None
    diameter_mm: float | None = Field(default=None, ge=0.05, le=100)
    flow_lph: float | None = Field(default=None, ge=0.01, le=_LARGEST_LPH)
    time_ms: Time | None = None
    settled_ms: Time | None = None
    inlet_before_kpa: Kpa | None = None
    inlet_after_kpa: Kpa | None = None


class Temperature(Frozen):
    """The temperature of the water."""

    kind: Literal["temperature"] = "temperature"
    temperature_c: Celsius


class Remark(Frozen):
    """A note on the trial, or on one emitter."""

    kind: Literal["note"] = "note"
    text: Note
    emitter: EmitterNumber | None = None


class Finish(Timed):
    """The end of the trial, which ties it to the readings that have arrived.

    Finishing it again takes in the readings that came late.
    """

    kind: Literal["finish"] = "finish"
    time_ms: Time


class Removed(Frozen):
    """The entry's item is taken out of the trial."""

    kind: Literal["removed"] = "removed"


EntryData = Annotated[
    Start | Band | Catch | Skip | Tap | Leak | Temperature | Remark | Finish | Removed,
    Field(discriminator="kind"),
]


class Entry(Frozen):
    """One entry of a trial. A later entry with the same `item` takes this one's place."""

    item: Key
    data: EntryData


class SheetRow(Frozen):
    """One measurement of a trial that is not on a lateral, in SI. Only an import adds these to a journal.

    `table` is the field of the trial that holds the row, such as `catches`.
    """

    kind: Literal["row"] = "row"
    table: str
    values: dict[str, JsonValue]


class Change(Frozen):
    """A correction to what a trial was planned with, in SI. Only the station adds these to a journal."""

    kind: Literal["change"] = "change"
    field: str
    before: JsonValue
    after: JsonValue

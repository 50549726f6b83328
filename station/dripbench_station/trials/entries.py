"""The steps of a trial. They are only ever added, so a correction keeps the value that it corrects."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, model_validator
from sqlalchemy import Connection, Row, func, insert, select

from dripbench.errors import InputError
from dripbench.fields import Frozen, Name, Note
from dripbench.i18n import _
from dripbench_station.calibration import Time
from dripbench_station.storage.schema import entries

MOST_ENTRIES = 100_000

Key = Annotated[str, Field(pattern=r"^[\w.:-]{1,64}$")]
Emitter = Annotated[int, Field(ge=1, le=10_000)]
Kpa = Annotated[float, Field(ge=0, le=2500)]
Celsius = Annotated[float, Field(ge=0, le=50)]


class Start(Frozen):
    """From now on, the log of `rig` is the trial's."""

    kind: Literal["start"] = "start"
    time_ms: Time
    rig: Name | None = None


class Band(Frozen):
    """The inlet pressure at which the catches should be taken. As the item `band`, it is the rig's too."""

    kind: Literal["band"] = "band"
    low_kpa: Kpa
    high_kpa: Kpa

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low_kpa >= self.high_kpa:
            raise InputError(_("Give two pressures above zero, the lower first."))
        return self


class Catch(Frozen):
    """A volume with its duration, or a flow. 0 is a blocked emitter.

    With `time_ms`, when it began, the log gives the last three, unless they are given. One that is `kept` is
    not offered for a repeat.
    """

    kind: Literal["catch"] = "catch"
    emitter: Emitter
    volume_ml: float | None = Field(default=None, ge=0, le=1e6)
    flow_lph: float | None = Field(default=None, ge=0, le=100_000)
    duration_s: float | None = Field(default=None, ge=0.1, le=86_400)
    time_ms: Time | None = None
    kept: bool = False
    inlet_kpa: Kpa | None = None
    temperature_c: Celsius | None = None
    out_of_band: bool = False

    @property
    def lph(self) -> float:
        return (
            self.flow_lph
            if self.flow_lph is not None
            else 3.6 * (self.volume_ml or 0) / (self.duration_s or 1)
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.volume_ml is None or self.duration_s is None) == (
            self.flow_lph is None
        ) or self.lph > 100_000:
            raise InputError(_("A catch is a volume with its duration, or a flow, of up to 100,000 L/h."))
        return self


class Skip(Frozen):
    """Something that is not measured, and does not count. Its item says what."""

    kind: Literal["skip"] = "skip"


class Tap(Frozen):
    """Emitter 0 is the inlet. `channel` is the rig's, if that is where the value came from."""

    kind: Literal["tap"] = "tap"
    emitter: int = Field(ge=0, le=10_000)
    pressure_kpa: Kpa
    estimated: bool = False
    channel: Key | None = None
    time_ms: Time | None = None


class Leak(Frozen):
    """Opened at about `time_ms`, and steady by `settled_ms`.

    The log gives the two pressures that are not typed.
    """

    kind: Literal["leak"] = "leak"
    emitter: Emitter | None = None
    diameter_mm: float | None = Field(default=None, ge=0.05, le=100)
    flow_lph: float | None = Field(default=None, ge=0.01, le=100_000)
    time_ms: Time | None = None
    settled_ms: Time | None = None
    inlet_before_kpa: Kpa | None = None
    inlet_after_kpa: Kpa | None = None


class Temperature(Frozen):
    kind: Literal["temperature"] = "temperature"
    temperature_c: Celsius


class Remark(Frozen):
    kind: Literal["note"] = "note"
    text: Note
    emitter: Emitter | None = None


class Finish(Frozen):
    kind: Literal["finish"] = "finish"
    time_ms: Time


class Removed(Frozen):
    """Takes its item out of the trial."""

    kind: Literal["removed"] = "removed"


Step = Annotated[
    Start | Band | Catch | Skip | Tap | Leak | Temperature | Remark | Finish | Removed,
    Field(discriminator="kind"),
]
_STEP: TypeAdapter[Step] = TypeAdapter(Step)


class Entry(Frozen):
    """A later entry with the same `item` takes this one's place."""

    item: Key
    data: Step


def add(connection: Connection, trial: int, keyed: dict[str, Entry], now_ms: int | None = None) -> None:
    rows = [
        {
            "key": key,
            "item": entry.item,
            "data": {"kind": entry.data.kind, **entry.data.model_dump(exclude_defaults=True)},
        }
        for key, entry in keyed.items()
    ]
    if rows:
        connection.execute(insert(entries).values(trial_id=trial, saved_ms=now_ms), rows)


def find(connection: Connection, trial: int, key: str) -> Entry | None:
    row = connection.execute(select(entries).where(entries.c.trial_id == trial, entries.c.key == key)).first()
    return None if row is None else Entry(item=row.item, data=row.data)


def journal(connection: Connection, trial: int) -> list[Row[Any]]:
    return list(connection.execute(select(entries).where(entries.c.trial_id == trial).order_by(entries.c.id)))


def current(connection: Connection, trial: int) -> dict[str, Step]:
    """By item, in the order in which each was first entered."""
    last = {row.item: row.data for row in journal(connection, trial)}
    return {item: _STEP.validate_python(data) for item, data in last.items() if data["kind"] != "removed"}


def count(connection: Connection, trial: int) -> int:
    return connection.scalar(select(func.count()).where(entries.c.trial_id == trial)) or 0

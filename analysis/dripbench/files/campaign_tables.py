"""The tables of a lateral's campaign file, with the keys that each may have. docs/files.md describes them."""

from dataclasses import replace
from typing import Annotated

from pydantic import BeforeValidator, Field

from dripbench import units
from dripbench.files.toml import TomlTable
from dripbench.model import Calibration, Emitter, Lateral, Leak, Summary
from dripbench.model.base import MOST_TRIALS
from dripbench.model.fields import Count, Duration, Flow, Frozen, Name, Note, Number, Pressure, Quantity
from dripbench.sheets.options import ColumnsAre, Decimal, Options

FORMAT = 1


class CatchesTable(Frozen):
    """A trial's sheet, with the options for reading it."""

    file: str
    unit: str | None = None
    duration: Duration | None = None
    volume: Annotated[float, Quantity(units.VOLUME, "mL", 0.1, 1e6)] | None = None
    tare: str | None = None
    pressure_unit: str | None = None
    select: str | list[str] | None = None
    column: str | None = None
    columns_are: ColumnsAre | None = None
    decimal: Decimal | None = None
    range: str | None = None
    role: str | list[str] | None = None

    def options(self, trial_name: str | None) -> Options:
        """Of several worksheets, the one that is named as the trial is the likely one."""
        texts = self.model_dump(exclude={"file", "duration", "volume"})
        options = Options.parse(**texts, medium="file")
        return replace(options, duration=self.duration, volume=self.volume, likely=trial_name)


class PressuresTable(Frozen):
    """A trial's taps, as one list of emitters and one of values in `unit`."""

    unit: str
    emitter: list[Annotated[Count, Field(ge=0)]]
    value: list[Number]
    estimated: list[Count] = Field(default_factory=list)


def _as_a_table(catches: object) -> object:
    """A sheet that needs no options may be given by its name alone."""
    return {"file": catches} if isinstance(catches, str) else catches


NamedSheet = Annotated[CatchesTable | None, BeforeValidator(_as_a_table)]


class TrialTable(Frozen):
    """A [[trial]], less the keys that override the lateral's."""

    name: Name
    baseline: Name | None = None
    simulated: bool = False
    summary: Summary | None = None
    catches: NamedSheet = None
    pressures: PressuresTable | None = None
    leak: Leak | None = None
    meter_flow: Flow | None = None
    pressure_band: tuple[Pressure, Pressure] | None = None
    record: str | None = None
    calibrations: tuple[Calibration, ...] = ()
    notes: tuple[Note, ...] = ()


class CampaignFile(Frozen):
    """The whole file. Its trials are checked later, one by one, as each may override the lateral's keys."""

    format: Annotated[Count, Field(ge=1)] = FORMAT
    title: Name | None = None
    lateral: Lateral
    emitter: Emitter = Emitter()
    trial: Annotated[list[TomlTable], Field(min_length=1, max_length=MOST_TRIALS)]


def all_keys() -> set[str]:
    """Return the keys of all the tables."""
    own_tables = (CampaignFile, TrialTable, CatchesTable, PressuresTable)
    keys = {"kind"}
    for table in (*own_tables, Lateral, Emitter, Summary, Leak, Calibration):
        keys.update(table.model_fields)
    return keys

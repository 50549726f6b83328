"""How a campaign and a trial stand, as the API shows them."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import BaseModel, Field, ValidationError
from sqlalchemy import Connection, Row

import dripbench
from dripbench.kinds import all_kinds
from dripbench.messages.language import Language
from dripbench.model import Catch, Emitter, Lateral
from dripbench.model.fields import Frozen
from dripbench.model.procedure import Procedure
from dripbench.results import TrialResult
from dripbench.results.schema import json_model
from dripbench.units import KPA
from dripbench_station.calibration import Sensor
from dripbench_station.trials import campaigns, entries, guided, journal, remarks, seals, sheet_trials
from dripbench_station.trials.assemble import Assembly
from dripbench_station.trials.procedures import procedure_of
from dripbench_station.trials.scaling import from_si
from dripbench_station.trials.stored import DescribedAs, StoredJson
from dripbench_station.trials.timetable import Timetable

# A type checker cannot follow a model that is made as the program runs.
if TYPE_CHECKING:
    _ResultSoFar = BaseModel
else:
    _ResultSoFar = json_model(TrialResult, without=("catches",))

_PLAN_OF_ANY_KIND = reduce(or_, [kind.plan for kind in all_kinds() if kind.plan is not None])

_StoredPlan = Annotated[StoredJson, DescribedAs(_PLAN_OF_ANY_KIND)]
_StoredLateral = Annotated[StoredJson, DescribedAs(Lateral)]
_StoredEmitter = Annotated[StoredJson, DescribedAs(Emitter)]
_StoredEntryData = Annotated[StoredJson, DescribedAs(entries.EntryData | entries.SheetRow | entries.Change)]

_LateReadings = Annotated[
    int,
    Field(
        description="How many readings of its catches reached the station only after it was finished. "
        "They are not in its results until it is finished again."
    ),
]


class ListedTrial(Frozen):
    """A trial in the list of its campaign."""

    id: int = Field(description="The trial's number.")
    name: str = Field(description="The trial's name, which no other trial of the campaign has.")
    started: bool = Field(description="Whether it was started in this station.")
    finished: bool = Field(description="Whether it is finished, and so is part of the campaign's results.")
    late_readings: _LateReadings
    simulated: bool = Field(description="Whether it is simulated.")
    measurements: int | None = Field(
        description="How many catches and pressures it has. It is null for a trial on a lateral."
    )


class CampaignView(Frozen):
    """A campaign with the list of its trials."""

    id: int = Field(description="The campaign's number.")
    title: str = Field(description="The campaign's title.")
    emitter: _StoredEmitter = Field(description="The emitter, in SI. What is not known is left out.")
    lateral: _StoredLateral | None = Field(
        description="The lateral of the first trial, in SI. It is null if the `kind` is not `lateral`."
    )
    trials: list[ListedTrial] = Field(description="The trials, in the order in which they were planned.")
    kind: str = Field(description="The kind of its trials, such as `lateral` or `field`.")
    settings: StoredJson | None = Field(
        description="The other keys of its campaign file, in SI. It is null if the `kind` is `lateral`."
    )
    warnings: list[str] = Field(description="The doubts that were raised while its sheets were read.")


class SavedEntry(Frozen):
    """An entry in a trial's journal."""

    key: str = Field(description="The key under which it was sent.")
    item: str = Field(description="What it is about. The last entry of each item counts.")
    data: _StoredEntryData = Field(description="What was entered. A key at its default is left out.")
    saved_ms: int | None = Field(description="When the station saved it. It is null if it was imported.")


class CatchConditions(Frozen):
    """How things stood during one catch, as typed or else as logged."""

    inlet_kpa: float | None = Field(description="The mean inlet pressure, if it is known.")
    temperature_c: float | None = Field(description="The mean temperature of the water, if it is known.")
    out_of_band: bool = Field(description="Whether the inlet pressure left the trial's band.")


class TrialView(Frozen):
    """A trial with all that was entered in it, and its result so far."""

    id: int = Field(description="The trial's number.")
    name: str = Field(description="The trial's name.")
    title: str = Field(description="The title of its campaign.")
    rig: str | None = Field(description="The name of the rig that it was started with, if any.")
    plan: _StoredPlan | None = Field(description="What is to be measured. An imported trial has no plan.")
    finished: bool = Field(description="Whether it is finished, and so is part of the campaign's results.")
    simulated: bool = Field(description="Whether it is simulated.")
    lateral: _StoredLateral | None = Field(description="The lateral, in SI. Other kinds of trial have none.")
    emitter: _StoredEmitter = Field(description="The emitter, in SI. What is not known is left out.")
    campaign: int = Field(description="The number of its campaign.")
    refits: dict[Sensor, int] = Field(
        description="By sensor, the id of a later calibration that is applied to its raw values."
    )
    late_readings: _LateReadings
    entries: list[SavedEntry] = Field(description="Every entry and correction, the oldest first.")
    conditions: dict[str, CatchConditions] = Field(description="The conditions of each catch, by its item.")
    inlet_before_kpa: float | None = Field(description="The inlet pressure before the leak (H1), if known.")
    inlet_after_kpa: float | None = Field(description="The inlet pressure after the leak (H2), if known.")
    result: _ResultSoFar | None = Field(
        description="The trial as in a report, but without `catches`. It is null while too little is "
        "entered, and for other kinds than `lateral`, whose results are those of their campaign."
    )
    kind: str = Field(description="The kind of trial, such as `lateral`.")
    procedure: Procedure | None = Field(
        description="The steps that its plan calls for, in order. An imported trial has none."
    )
    settings: StoredJson | None = Field(
        description="Its fields other than measurements, in SI. It is null if the `kind` is `lateral`."
    )


class _Progress(NamedTuple):
    """What is worked out from the entries of a trial on a lateral."""

    conditions: dict[str, CatchConditions]
    inlet_before_kpa: float | None = None
    inlet_after_kpa: float | None = None
    result: _ResultSoFar | None = None


def view_campaign(connection: Connection, number: int) -> CampaignView:
    rows = campaigns.find(connection, number)
    entry_counts = journal.counts_by_trial(connection, number)
    warnings_by_trial = {trial.name: sheet_trials.warnings_of(trial) for trial in rows.trials}
    return CampaignView(
        id=number,
        title=rows.campaign.title,
        emitter=rows.campaign.emitter,
        lateral=rows.trials[0].lateral,
        trials=[_listed_trial(connection, trial, entry_counts) for trial in rows.trials],
        kind=rows.campaign.kind,
        settings=rows.campaign.settings,
        warnings=remarks.as_lines(warnings_by_trial),
    )


def _listed_trial(connection: Connection, trial: Row[Any], entry_counts: dict[int, int]) -> ListedTrial:
    # The journal of a trial on a lateral also holds its start, its band and its corrections.
    measurements = entry_counts.get(trial.id, 0) if trial.lateral is None else None
    return ListedTrial(
        id=trial.id,
        name=trial.name,
        started=bool(trial.started_ms),
        finished=trial.finished,
        late_readings=_count_late_readings(connection, trial),
        simulated=trial.simulated,
        measurements=measurements,
    )


def view_trial(connection: Connection, number: int, lang: Language) -> TrialView:
    trial = guided.find(connection, number)
    progress = _Progress(conditions={})
    if trial.lateral is not None:
        progress = _progress_on_a_lateral(connection, trial, lang)

    return TrialView(
        id=trial.id,
        name=trial.name,
        title=trial.title,
        rig=trial.rig,
        plan=trial.plan,
        finished=trial.finished,
        simulated=trial.simulated,
        lateral=trial.lateral,
        emitter=trial.emitter,
        campaign=trial.campaign_id,
        refits=trial.refits or {},
        late_readings=_count_late_readings(connection, trial),
        entries=[_saved_entry(row) for row in journal.all_rows(connection, number)],
        conditions=progress.conditions,
        inlet_before_kpa=progress.inlet_before_kpa,
        inlet_after_kpa=progress.inlet_after_kpa,
        result=progress.result,
        kind=trial.kind,
        procedure=procedure_of(trial, trial.kind),
        settings=trial.settings,
    )


def _progress_on_a_lateral(connection: Connection, trial: Row[Any], lang: Language) -> _Progress:
    assembly = Assembly(connection, trial)

    inlet_before = None
    inlet_after = None
    if assembly.leak is not None:
        inlet_before = assembly.leak.inlet_pressure_before
        inlet_after = assembly.leak.inlet_pressure_after

    return _Progress(
        conditions={item: _conditions(catch) for item, catch in assembly.catches.items()},
        inlet_before_kpa=from_si(inlet_before, KPA),
        inlet_after_kpa=from_si(inlet_after, KPA),
        result=_result_so_far(assembly, trial, lang),
    )


def _saved_entry(row: Row[Any]) -> SavedEntry:
    return SavedEntry(key=row.key, item=row.item, data=row.data, saved_ms=row.saved_ms)


def _conditions(catch: Catch) -> CatchConditions:
    return CatchConditions(
        inlet_kpa=from_si(catch.inlet_pressure, KPA),
        temperature_c=catch.water_temperature,
        out_of_band=catch.out_of_band,
    )


def _result_so_far(assembly: Assembly, trial: Row[Any], lang: Language) -> _ResultSoFar | None:
    """Return the result of what has been entered, or None while that is too little to evaluate."""
    try:
        report = dripbench.evaluate(assembly.trial(Emitter(**trial.emitter), with_record=False))
    except ValidationError:
        return None

    (result,) = report.to_dict(lang)["trials"]
    return _ResultSoFar.model_validate(result)


def _count_late_readings(connection: Connection, trial: Row[Any]) -> int:
    """Return how many readings of a finished trial's catches reached the station only after its end."""
    if trial.seal is None:
        return 0
    return seals.count_late(connection, trial, Timetable(connection, trial).measuring)

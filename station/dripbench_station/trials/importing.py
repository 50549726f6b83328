"""Stores a whole campaign, of any kind, that was recorded elsewhere."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sqlalchemy import Connection

from dripbench.kinds import kind_of_measurements
from dripbench.model import Campaign, Catch, Emitter, Leak, Trial
from dripbench.model.base import CampaignOf
from dripbench.units import KPA, LPH
from dripbench_station.trials import entries, journal, sheet_trials
from dripbench_station.trials.campaigns import add_campaign, add_trial
from dripbench_station.trials.scaling import MILLIMETRE, from_si


def prepare(campaign: CampaignOf[Any]) -> Callable[[Connection], int]:
    """Return the writer's job that stores a campaign and gives its number.

    Readings wait while the writer does a job, so what needs no database is done here, beforehand.
    """
    if isinstance(campaign, Campaign):
        return partial(_save_lateral_campaign, campaign=campaign)

    packed_trials = [sheet_trials.pack(trial) for trial in campaign.trials]
    return partial(_save_sheet_campaign, campaign=campaign, packed_trials=packed_trials)


def _save_sheet_campaign(
    connection: Connection, campaign: CampaignOf[Any], packed_trials: list[sheet_trials.PackedTrial]
) -> int:
    number = add_campaign(
        connection,
        campaign.title,
        getattr(campaign, "emitter", Emitter()),
        kind=kind_of_measurements(campaign).name,
        settings=campaign.model_dump(mode="json", exclude={"title", "emitter", "trials"}),
    )
    for packed in packed_trials:
        trial = add_trial(
            connection,
            number,
            name=packed.name,
            lateral=None,
            finished=True,
            simulated=packed.simulated,
            settings=packed.settings,
            brought=packed.brought,
        )
        journal.add_from_json(connection, trial, packed.entries_json)
    return number


def _save_lateral_campaign(connection: Connection, campaign: Campaign) -> int:
    shared_emitter = campaign.trials[0].emitter
    number = add_campaign(connection, campaign.title, shared_emitter)
    for trial in campaign.trials:
        _save_lateral_trial(connection, number, trial)
    return number


def _save_lateral_trial(connection: Connection, campaign: int, trial: Trial) -> None:
    summary = trial.summary.model_dump(exclude_none=True) if trial.summary else None
    number = add_trial(
        connection,
        campaign,
        name=trial.name,
        lateral=trial.lateral,
        finished=True,
        simulated=trial.simulated,
        baseline=trial.baseline,
        summary=summary,
        meter_flow_lph=from_si(trial.meter_flow, LPH),
        brought=trial.model_dump(mode="json", include={"record", "calibrations"}),
    )

    entries_by_key = {}
    for position, data in enumerate(_as_entries(trial)):
        key = f"{data.kind}-{position}"
        entries_by_key[key] = entries.Entry(item=key, data=data)
    journal.add(connection, number, entries_by_key)


def _as_entries(trial: Trial) -> Iterator[entries.EntryData]:
    """Yield the entries that would have recorded this trial."""
    for catch in trial.catches:
        yield _catch_entry(catch)

    for tap in trial.taps:
        yield entries.Tap(emitter=tap.emitter, pressure_kpa=tap.pressure / KPA, estimated=tap.estimated)

    if trial.leak is not None:
        yield _leak_entry(trial.leak)

    if trial.pressure_band is not None:
        low, high = trial.pressure_band
        yield entries.Band(low_kpa=low / KPA, high_kpa=high / KPA)

    for text in trial.notes:
        yield entries.Remark(text=text)


def _catch_entry(catch: Catch) -> entries.Catch:
    time_ms = round(1000 * catch.started.timestamp()) if catch.started else None
    return entries.Catch(
        emitter=catch.emitter,
        flow_lph=catch.flow / LPH,
        duration_s=catch.duration,
        time_ms=time_ms,
        inlet_kpa=from_si(catch.inlet_pressure, KPA),
        temperature_c=catch.water_temperature,
        out_of_band=catch.out_of_band,
    )


def _leak_entry(leak: Leak) -> entries.Leak:
    return entries.Leak(
        emitter=leak.emitter,
        flow_lph=from_si(leak.flow, LPH),
        diameter_mm=from_si(leak.diameter, MILLIMETRE),
        inlet_before_kpa=from_si(leak.inlet_pressure_before, KPA),
        inlet_after_kpa=from_si(leak.inlet_pressure_after, KPA),
    )

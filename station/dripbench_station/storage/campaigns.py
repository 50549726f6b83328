"""Campaigns in the database: written a step at a time, and read back as the trial model."""

from typing import Any

from pydantic import ValidationError
from sqlalchemy import Connection, Row, RowMapping, Table, func, insert, select, update

from dripbench.errors import InputError
from dripbench.i18n import _, listing
from dripbench.model import Campaign, Catch, Emitter, Lateral, Leak, Tap, Trial
from dripbench.units import KPA, LPH, LPM
from dripbench_station.storage import log
from dripbench_station.storage.ingest import rig_id
from dripbench_station.storage.schema import campaigns, catches, leaks, taps, trials

_MM = 1e-3
# H1 is the mean of the minute before the leak, less a moment in case the two clocks differ.
_BEFORE_LEAK_MS = (62_000, 2_000)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _add(connection: Connection, table: Table, **values: Any) -> int:
    return int(connection.execute(insert(table).values(values).returning(table.c.id)).scalar_one())


def add_campaign(connection: Connection, title: str, emitter: Emitter) -> int:
    return _add(connection, campaigns, title=title, emitter=emitter.model_dump(exclude_none=True))


def start_trial(
    connection: Connection,
    campaign: int,
    name: str,
    lateral: Lateral,
    *,
    baseline: str | None = None,
    simulated: bool = False,
    rig: str | None = None,
    time_ms: int | None = None,
) -> int:
    """With a `rig`, its log from `time_ms` on gives the inlet pressure, temperature and meter flow."""
    return _add(
        connection,
        trials,
        campaign_id=campaign,
        name=name,
        baseline=baseline,
        lateral=lateral.model_dump(exclude_none=True),
        simulated=simulated,
        finished=False,
        rig_id=rig_id(connection, rig) if rig else None,
        started_ms=time_ms,
    )


def add_catch(connection: Connection, trial: int, catch: Catch, time_ms: int | None = None) -> None:
    values = {"emitter": catch.emitter, "flow_lph": catch.flow / LPH, "duration_s": catch.duration}
    _add(connection, catches, trial_id=trial, time_ms=time_ms, **values)


def add_tap(connection: Connection, trial: int, tap: Tap, time_ms: int | None = None) -> None:
    values = {"emitter": tap.emitter, "pressure_kpa": tap.pressure / KPA, "estimated": tap.estimated}
    _add(connection, taps, trial_id=trial, time_ms=time_ms, **values)


def add_leak(connection: Connection, trial: int, leak: Leak, opened_ms: int | None = None) -> None:
    values = {
        "emitter": leak.emitter,
        "flow_lph": _times(leak.flow, 1 / LPH),
        "diameter_mm": _times(leak.diameter, 1 / _MM),
        "inlet_before_kpa": _times(leak.inlet_pressure_before, 1 / KPA),
    }
    connection.execute(insert(leaks).values(trial_id=trial, opened_ms=opened_ms, **values))


def finish_trial(connection: Connection, trial: int, time_ms: int | None = None) -> None:
    connection.execute(update(trials).where(trials.c.id == trial).values(finished=True, ended_ms=time_ms))


def save(connection: Connection, campaign: Campaign) -> int:
    """Store a whole campaign that was recorded elsewhere."""
    number = add_campaign(connection, campaign.title, campaign.trials[0].emitter)
    for trial in campaign.trials:
        row = start_trial(
            connection, number, trial.name, trial.lateral, baseline=trial.baseline, simulated=trial.simulated
        )
        summary = trial.summary.model_dump(exclude_none=True) if trial.summary else None
        typed = {"summary": summary, "meter_flow_lph": _times(trial.meter_flow, 1 / LPH)}
        connection.execute(update(trials).where(trials.c.id == row).values(typed))
        for catch in trial.catches:
            add_catch(connection, row, catch)
        for tap in trial.taps:
            add_tap(connection, row, tap)
        if trial.leak:
            add_leak(connection, row, trial.leak)
        finish_trial(connection, row)
    return number


def index(connection: Connection) -> list[RowMapping]:
    """The `id`, `title`, count of `trials` and `simulated` of each campaign with a finished trial."""
    simulated = (func.count().filter(trials.c.simulated) > 0).label("simulated")
    query = select(campaigns.c.id, campaigns.c.title, func.count().label("trials"), simulated)
    query = query.join(trials).where(trials.c.finished).group_by(campaigns.c.id).order_by(campaigns.c.id)
    return list(connection.execute(query).mappings())


def load(connection: Connection, number: int) -> Campaign:
    """A campaign's finished trials."""
    titles = {row["id"]: row["title"] for row in index(connection)}
    if number not in titles:
        choices = listing([f"{key} ({title})" for key, title in titles.items()]) or _("none yet")
        raise InputError(
            _("There is no campaign {number}. There are: {choices}.", number=number, choices=choices)
        )
    emitter = connection.execute(select(campaigns.c.emitter).where(campaigns.c.id == number)).scalar_one()
    rows = select(trials).where(trials.c.campaign_id == number, trials.c.finished).order_by(trials.c.id)
    try:
        loaded = tuple(_trial(connection, row, Emitter(**emitter)) for row in connection.execute(rows).all())
        return Campaign(title=titles[number], trials=loaded)
    except ValidationError as invalid:
        details = invalid.errors()[0]
        reason = details.get("ctx", {}).get("error", details["msg"])
        raise InputError(
            _("Campaign {number} is incomplete: {reason}", number=number, reason=reason)
        ) from None


def _rows(connection: Connection, table: Table, trial: Row[Any]) -> list[Row[Any]]:
    return list(
        connection.execute(select(table).where(table.c.trial_id == trial.id).order_by(*table.primary_key))
    )


def _trial(connection: Connection, row: Row[Any], emitter: Emitter) -> Trial:
    """What was typed stands; the rig's log fills in the rest."""
    logged = log.means(connection, row.rig_id, row.started_ms, row.ended_ms) if row.rig_id else log.Means()
    read = [
        Tap(emitter=tap.emitter, pressure=tap.pressure_kpa * KPA, estimated=tap.estimated)
        for tap in _rows(connection, taps, row)
    ]
    if logged.pressure_kpa is not None and all(tap.emitter for tap in read):
        read.insert(0, Tap(emitter=0, pressure=logged.pressure_kpa * KPA))
    meter = _times(row.meter_flow_lph, LPH)
    return Trial(
        name=row.name,
        lateral=Lateral(**{"water_temperature": logged.temperature_c} | row.lateral),
        emitter=emitter,
        catches=tuple(
            Catch(emitter=catch.emitter, flow=catch.flow_lph * LPH, duration=catch.duration_s)
            for catch in _rows(connection, catches, row)
        ),
        summary=row.summary,
        taps=tuple(read),
        leak=next((_leak(connection, leak, row.rig_id) for leak in _rows(connection, leaks, row)), None),
        meter_flow=_times(logged.flow_lpm, LPM) if meter is None else meter,
        baseline=row.baseline,
        simulated=row.simulated or logged.simulated,
    )


def _leak(connection: Connection, row: Row[Any], rig: int | None) -> Leak:
    before = row.inlet_before_kpa
    if before is None and rig and row.opened_ms:
        start, end = (row.opened_ms - back for back in _BEFORE_LEAK_MS)
        before = log.means(connection, rig, start, end).pressure_kpa
    return Leak(
        emitter=row.emitter,
        flow=_times(row.flow_lph, LPH),
        diameter=_times(row.diameter_mm, _MM),
        inlet_pressure_before=_times(before, KPA),
    )

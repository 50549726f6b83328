"""A trial under way: taking its next step, and saying how it stands."""

from typing import Any

from pydantic import ValidationError
from sqlalchemy import Connection, Row, select, update

from dripbench.errors import InputError
from dripbench.evaluation.trial import evaluate
from dripbench.fields import first_problem
from dripbench.i18n import Language, _
from dripbench.model import Emitter, Lateral, beyond_the_lateral
from dripbench.units import KPA
from dripbench_station.storage import log
from dripbench_station.storage.ingest import rig_id
from dripbench_station.storage.schema import campaigns, fits, rigs, trials
from dripbench_station.trials import entries
from dripbench_station.trials.assemble import Assembly
from dripbench_station.trials.campaigns import NotFound


def find(connection: Connection, number: int) -> Row[Any]:
    query = select(trials, campaigns.c.title, campaigns.c.emitter, rigs.c.name.label("rig"))
    row = connection.execute(
        query.select_from(trials.join(campaigns).outerjoin(rigs)).where(trials.c.id == number)
    ).first()
    if row is None:
        raise NotFound(_("There is no trial {number}.", number=number))
    return row


def _set(connection: Connection, number: int, **values: Any) -> None:
    connection.execute(update(trials).where(trials.c.id == number).values(values))


def set_band(connection: Connection, rig: int, band: entries.Band | None) -> None:
    low, high = (band.low_kpa, band.high_kpa) if band else (None, None)
    connection.execute(update(rigs).where(rigs.c.id == rig).values(band_low_kpa=low, band_high_kpa=high))


def take(connection: Connection, number: int, key: str, entry: entries.Entry, now_ms: int) -> None:
    """An entry whose `key` is there already is taken as said again.

    One may come after the trial is finished.
    """
    row, step = find(connection, number), entry.data
    if known := entries.find(connection, number, key):
        if known != entry:
            raise InputError(_("Another entry has this key. Give each its own."))
        return
    if (place := getattr(step, "emitter", None) or 0) > row.lateral["emitters"]:
        raise InputError(beyond_the_lateral(place, Lateral(**row.lateral)))
    if entries.count(connection, number) >= entries.MOST_ENTRIES:
        raise InputError(_("It is longer than the limit of {limit}.", limit=entries.MOST_ENTRIES))
    entries.add(connection, number, {key: entry}, now_ms)

    if isinstance(step, entries.Start):
        rig = rig_id(connection, step.rig) if step.rig else None
        latest = log.latest(connection, rig) if rig else None
        _set(
            connection,
            number,
            rig_id=rig,
            started_ms=step.time_ms,
            simulated=bool(latest and latest["simulated"]),
        )
    elif entry.item == "band" and row.rig_id and not row.finished:
        set_band(connection, row.rig_id, step if isinstance(step, entries.Band) else None)
    elif isinstance(step, entries.Finish):
        if problem := _problem(connection, row):
            raise InputError(problem)
        _set(connection, number, finished=True, ended_ms=step.time_ms)
        if row.rig_id and not row.finished:  # or turning the pump off would raise an alarm
            set_band(connection, row.rig_id, None)
    elif row.finished and _problem(connection, row):
        _set(connection, number, finished=False)


def _problem(connection: Connection, row: Row[Any]) -> str | None:
    assembly = Assembly(connection, row)
    if not assembly.catches and not row.summary:
        return _("Uniformity needs at least two emitters, and some water.")
    try:
        assembly.trial(Emitter(**row.emitter), with_record=False)
    except ValidationError as invalid:
        return first_problem(invalid)
    return None


def refit(connection: Connection, number: int, chosen: dict[str, int]) -> None:
    """Work a trial's logged values out again with later calibrations.

    With none, they are as they were logged.
    """
    row = find(connection, number)
    for sensor, fit in chosen.items():
        usable = (
            fits.c.id == fit,
            fits.c.sensor == sensor,
            fits.c.rig_id == row.rig_id,
            fits.c.numbers.is_not(None),
        )
        if connection.execute(select(fits.c.id).where(*usable)).first() is None:
            raise InputError(_("That calibration is not one of this trial's rig and sensor."))
    _set(connection, number, refits=chosen or None)


def view(connection: Connection, number: int, lang: Language) -> dict[str, Any]:
    """`result` is that of a report, from what there is so far; null while that is too little."""
    row = find(connection, number)
    assembly = Assembly(connection, row)
    try:
        trial = assembly.trial(Emitter(**row.emitter), with_record=False)
        result = evaluate(trial).to_dict(lang)["trials"][0]
        del result["catches"]
    except ValidationError:
        result = None

    def kpa(pascals: float | None) -> float | None:
        return pascals and pascals / KPA

    leak = assembly.leak
    return {
        **{
            key: row._mapping[key]
            for key in ("id", "name", "title", "rig", "plan", "finished", "simulated", "lateral", "emitter")
        },
        "campaign": row.campaign_id,
        "refits": row.refits or {},
        "entries": [
            {key: each._mapping[key] for key in ("key", "item", "data", "saved_ms")}
            for each in entries.journal(connection, number)
        ],
        "conditions": {
            item: {
                "inlet_kpa": kpa(catch.inlet_pressure),
                "temperature_c": catch.water_temperature,
                "out_of_band": catch.out_of_band,
            }
            for item, catch in assembly.catches.items()
        },
        "inlet_before_kpa": kpa(leak.inlet_pressure_before) if leak else None,
        "inlet_after_kpa": kpa(leak.inlet_pressure_after) if leak else None,
        "result": result,
    }

"""A trial under way: taking its next entry, and acting on it."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from sqlalchemy import Connection, Row, select, update

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model import Emitter, Lateral, beyond_the_lateral
from dripbench.model.fields import first_problem
from dripbench_station.calibration import Sensor
from dripbench_station.clock import Moment
from dripbench_station.storage import log
from dripbench_station.storage.eras import Calendar
from dripbench_station.storage.ingest import rig_id
from dripbench_station.storage.schema import campaigns, fits, rigs, trials
from dripbench_station.trials import entries, journal, seals
from dripbench_station.trials.assemble import Assembly
from dripbench_station.trials.campaigns import NotFound, check_can_be_changed
from dripbench_station.trials.stored import StoredJson
from dripbench_station.trials.timetable import Timetable


def find(connection: Connection, number: int) -> Row[Any]:
    """Return a trial's row, with its campaign's `title`, `emitter` and `kind`, and the name of its `rig`."""
    query = (
        select(trials, campaigns.c.title, campaigns.c.emitter, campaigns.c.kind, rigs.c.name.label("rig"))
        .select_from(trials.join(campaigns).outerjoin(rigs))
        .where(trials.c.id == number)
    )
    trial = connection.execute(query).first()
    if trial is None:
        raise NotFound(_("There is no trial {number}.", number=number))
    return trial


def _update(connection: Connection, number: int, **columns: object) -> Row[Any]:
    """Change some columns of a trial, and return its row as it then is."""
    connection.execute(update(trials).where(trials.c.id == number).values(columns))
    return find(connection, number)


def set_band(connection: Connection, rig: int, band: entries.Band | None) -> None:
    """Set the range of inlet pressure outside which a rig raises an alarm. None removes it."""
    this_rig = update(rigs).where(rigs.c.id == rig)
    if band is None:
        connection.execute(this_rig.values(band_low_kpa=None, band_high_kpa=None))
    else:
        connection.execute(this_rig.values(band_low_kpa=band.low_kpa, band_high_kpa=band.high_kpa))


def take(connection: Connection, number: int, key: str, entry: entries.Entry, now: Moment) -> None:
    """Add an entry to a trial's journal, and act on it.

    An entry that is sent again under the same key changes nothing. One may come after the trial is finished.
    """
    trial = find(connection, number)
    check_can_be_changed(trial.kind)
    if journal.has(connection, number, key, entry):
        return

    data = entry.data
    _check_emitter(trial, data)
    if journal.count(connection, number) >= journal.MOST_ENTRIES:
        raise InputError(_("It is longer than the limit of {limit}.", limit=journal.MOST_ENTRIES))

    era = _era_of(connection, number, data, now)
    journal.add(connection, number, {key: entry}, saved_ms=now.time_ms, era=era)

    if isinstance(data, entries.Start):
        _start(connection, trial, data, era)
    elif isinstance(data, entries.Finish):
        _finish(connection, trial, Moment(era=era, time_ms=data.time_ms))
    elif trial.finished:
        _amend(connection, trial)
    elif entry.item == "band" and trial.rig_id is not None:
        band = data if isinstance(data, entries.Band) else None
        set_band(connection, trial.rig_id, band)


def _check_emitter(trial: Row[Any], data: entries.EntryData) -> None:
    """Refuse an entry about an emitter that the trial's lateral does not have."""
    emitter = getattr(data, "emitter", None)
    if emitter is not None and emitter > trial.lateral["emitters"]:
        raise InputError(beyond_the_lateral(emitter, Lateral(**trial.lateral)))


def _era_of(connection: Connection, number: int, data: entries.EntryData, now: Moment) -> int:
    """Return the era in which an entry's time was read. It is settled for good as the entry arrives."""
    if not isinstance(data, entries.Start | entries.Catch | entries.Tap | entries.Leak | entries.Finish):
        return now.era
    if data.era is not None:
        return data.era
    if data.time_ms is None:
        return now.era

    era_of_earlier_entry = journal.era_of_time(connection, number, data.time_ms)
    if era_of_earlier_entry is not None:
        return era_of_earlier_entry

    lasting_ms = 0
    if isinstance(data, entries.Catch) and data.duration_s is not None:
        lasting_ms = round(1000 * data.duration_s)
    return Calendar(connection).era_of(data.time_ms, lasting_ms, now)


def _start(connection: Connection, trial: Row[Any], start: entries.Start, era: int) -> None:
    # A second phone that was out of range may send its start late. A finished trial keeps the one it has.
    if trial.finished:
        return

    rig = None
    is_simulated = False
    if start.rig is not None:
        rig = rig_id(connection, start.rig)
        latest_reading = log.latest(connection, rig)
        is_simulated = latest_reading is not None and bool(latest_reading["simulated"])
    _update(connection, trial.id, rig_id=rig, era=era, started_ms=start.time_ms, simulated=is_simulated)


def _finish(connection: Connection, trial: Row[Any], ended: Moment) -> None:
    """Seal a trial with the readings that have arrived. One that gives no results yet is refused."""
    if not trial.finished:
        ended_ms = Calendar(connection).date(ended, trial.era)
        trial = _update(connection, trial.id, finished=True, ended_ms=ended_ms)
        # The band is removed, or else turning the pump off would raise an alarm.
        if trial.rig_id is not None:
            set_band(connection, trial.rig_id, None)

    seals.seal(connection, trial, Timetable(connection, trial).spans)
    problem = _why_incomplete(connection, trial.id)
    if problem is not None:
        raise InputError(problem)


def _amend(connection: Connection, trial: Row[Any]) -> None:
    """Take a late entry into a finished trial. If the trial then gives no results, it is opened again."""
    seals.extend(connection, trial, Timetable(connection, trial).spans)
    if _why_incomplete(connection, trial.id) is not None:
        _update(connection, trial.id, finished=False)
        seals.unseal(connection, trial.id)


def _why_incomplete(connection: Connection, number: int) -> str | None:
    """Return why a trial cannot be evaluated as it stands, or None if it can."""
    trial = find(connection, number)
    assembly = Assembly(connection, trial)
    if not assembly.catches and not trial.summary:
        return _("Uniformity needs at least two emitters, and some water.")

    try:
        assembly.trial(Emitter(**trial.emitter), with_record=False)
    except ValidationError as invalid:
        return first_problem(invalid)
    return None


def refit(connection: Connection, number: int, chosen: Mapping[Sensor, int], now_ms: int) -> None:
    """Have a trial's logged values worked out again with later calibrations, given by sensor and id.

    If none is chosen, the values are again those that were logged.
    """
    trial = find(connection, number)
    check_can_be_changed(trial.kind)
    for sensor, fit in chosen.items():
        if not _is_usable_fit(connection, fit, sensor, trial.rig_id):
            raise InputError(_("That calibration is not one of this trial's rig and sensor."))

    before = trial.refits or {}
    after: StoredJson = {str(sensor): fit for sensor, fit in chosen.items()}
    if after == before:
        return

    _update(connection, number, refits=after or None)
    change = entries.Change(field="calibrations", before=before, after=after)
    journal.add_changes(connection, number, [change], now_ms)


def _is_usable_fit(connection: Connection, fit: int, sensor: Sensor, rig: int | None) -> bool:
    query = select(fits.c.id).where(
        fits.c.id == fit,
        fits.c.sensor == sensor,
        fits.c.rig_id == rig,
        fits.c.numbers.is_not(None),
    )
    return connection.execute(query).first() is not None

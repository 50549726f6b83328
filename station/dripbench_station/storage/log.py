"""Reads the stored readings back."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, RowMapping, Select, func, select

from dripbench.errors import InputError
from dripbench.i18n import _, listing
from dripbench_station.protocol import CHANNELS
from dripbench_station.storage.schema import VALUES, boots, readings, rigs

_EXPORTED = (
    readings.c.time_ms.label("time"),
    rigs.c.name.label("rig"),
    boots.c.token.label("boot"),
    readings.c.seq,
    *readings.c[VALUES],
    *readings.c["ms", "time_uncertain", "pulses", "volts", "calibration", "faults", "simulated"],
    *readings.c[tuple(CHANNELS.values())],
)
EXPORT_COLUMNS = [column.name for column in _EXPORTED]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def choose_rig(connection: Connection, name: str | None) -> int:
    """The id of the named rig, or of the only one."""
    ids: dict[str, int] = {row.name: row.id for row in connection.execute(select(rigs).order_by(rigs.c.name))}
    if name is None and len(ids) == 1:
        return ids.popitem()[1]
    if name not in ids:
        names = listing(list(ids)) or _("none yet")
        raise InputError(_("Give --rig and the name of a rig in this database: {names}.", names=names))
    return ids[name]


def export(connection: Connection, rig: int) -> Iterator[dict[str, Any]]:
    """Every reading of a rig in order of time, a few in memory at once."""
    query = (
        select(*_EXPORTED)
        .select_from(readings.join(boots).join(rigs, rigs.c.id == readings.c.rig_id))
        .where(readings.c.rig_id == rig)
        .order_by(readings.c.time_ms, readings.c.id)
    )
    for row in connection.execute(query.execution_options(yield_per=1000)).mappings():
        time = _EPOCH + timedelta(milliseconds=row["time"])
        yield {**row, "time": time.isoformat(timespec="milliseconds")}


def latest(connection: Connection, rig: int) -> RowMapping | None:
    """The newest reading whose time is known; failing that, the last to arrive."""
    return connection.execute(_latest().where(rigs.c.id == rig)).mappings().first()


def all_rigs(connection: Connection) -> list[RowMapping]:
    """Each rig that has a reading, with its latest, and how many of them are `missing` for good."""
    missing = select(func.sum(boots.c.missing)).where(boots.c.rig_id == rigs.c.id).scalar_subquery()
    return list(
        connection.execute(_latest().add_columns(missing.label("missing")).order_by(rigs.c.name)).mappings()
    )


@cache
def _latest() -> Select[Any]:
    other = readings.alias()
    newest = select(other.c.id).where(other.c.rig_id == rigs.c.id).order_by(other.c.time_ms.desc()).limit(1)
    chosen = func.coalesce(newest.where(~other.c.time_uncertain).scalar_subquery(), newest.scalar_subquery())
    shown = readings.c[
        "time_ms", "time_uncertain", "faults", "simulated", "calibration", *VALUES, *CHANNELS.values()
    ]
    return select(rigs, *shown).select_from(rigs.join(readings, readings.c.id == chosen))


def between(rig: int, start_ms: int, end_ms: int) -> ColumnElement[bool]:
    """The readings that are known to lie between two times."""
    return (
        (readings.c.rig_id == rig) & readings.c.time_ms.between(start_ms, end_ms) & ~readings.c.time_uncertain
    )


def points(connection: Connection, rig: int, start_ms: int, end_ms: int) -> list[list[Any]]:
    """Time, pressure, flow and temperature."""
    query = select(readings.c.time_ms, *readings.c[VALUES]).where(between(rig, start_ms, end_ms))
    return [list(row) for row in connection.execute(query.order_by(readings.c.time_ms))]


def means(connection: Connection, rig: int, start_ms: int, end_ms: int) -> dict[str, float | None]:
    columns = readings.c[*VALUES, *CHANNELS.values()]
    query = select(*(func.avg(column).label(column.name) for column in columns))
    return dict(connection.execute(query.where(between(rig, start_ms, end_ms))).one()._asdict())

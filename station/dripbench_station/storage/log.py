"""Reads the stored readings back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, RowMapping, func, select

from dripbench.errors import InputError
from dripbench.i18n import _, listing
from dripbench_station.protocol import CHANNELS
from dripbench_station.storage.schema import boots, readings, rigs

_VALUES = (readings.c.pressure_kpa, readings.c.flow_lpm, readings.c.temperature_c)
_EXPORTED = (
    readings.c.time_ms.label("time"),
    rigs.c.name.label("rig"),
    boots.c.token.label("boot"),
    readings.c.seq,
    *_VALUES,
    *readings.c["ms", "time_uncertain", "pulses", "volts", "calibration", "faults", "simulated"],
    *readings.c[tuple(CHANNELS.values())],
)
EXPORT_COLUMNS = [column.name for column in _EXPORTED]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Means:
    pressure_kpa: float | None = None
    flow_lpm: float | None = None
    temperature_c: float | None = None
    simulated: bool = False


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


def means(connection: Connection, rig: int, start_ms: int, end_ms: int) -> Means:
    """Over the readings that are known to lie between two times."""
    query = select(*map(func.avg, _VALUES), func.count().filter(readings.c.simulated) > 0).where(
        readings.c.rig_id == rig, readings.c.time_ms.between(start_ms, end_ms), ~readings.c.time_uncertain
    )
    row: Sequence[Any] = connection.execute(query).one()
    return Means(*row)


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(readings.c.id))) or 0


def latest(connection: Connection, rig: int) -> RowMapping | None:
    """The newest reading whose time is known; failing that, the last to arrive."""
    query = select(*readings.c["time_ms", "time_uncertain", "faults", "simulated"], *_VALUES)
    query = query.where(readings.c.rig_id == rig).order_by(readings.c.time_ms.desc(), readings.c.id.desc())
    known = connection.execute(query.where(~readings.c.time_uncertain).limit(1)).mappings().first()
    return known or connection.execute(query.limit(1)).mappings().first()


def recent(connection: Connection, since_ms: int, after_id: int | None) -> dict[int, list[list[Any]]]:
    """Each rig's time and three values since a time: all of them, or those stored after `after_id`."""
    query = select(readings.c.rig_id, readings.c.time_ms, *_VALUES).where(
        readings.c.time_ms >= since_ms,
        ~readings.c.time_uncertain,
        # Either condition leads to an index, so the cost does not grow with the log.
        readings.c.rig_id.in_(select(rigs.c.id)) if after_id is None else readings.c.id > after_id,
    )
    points: dict[int, list[list[Any]]] = {}
    for rig, *point in connection.execute(query):
        points.setdefault(rig, []).append(point)
    return points


def all_rigs(connection: Connection) -> list[RowMapping]:
    """Each rig's `id`, `name`, and how many of its readings are `missing` for good."""
    query = select(rigs, func.sum(boots.c.missing).label("missing")).join(boots).group_by(rigs.c.id)
    return list(connection.execute(query.order_by(rigs.c.name)).mappings())

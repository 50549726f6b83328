"""A rig's values over any span of time, thinned to the extremes of each step so that no spike is lost."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from sqlalchemy import Connection, Select, case, delete, func, insert, select

from dripbench_station.storage import engines, log
from dripbench_station.storage.schema import VALUES, minutes, readings

MINUTE = 60_000
_LONGEST_RAW_MS = 6 * 60 * MINUTE
_EXTREMES = [(end, name) for name in VALUES for end in ("min", "max")]
COLUMNS = ["time_ms", *(f"{end}_{name}" for end, name in _EXTREMES)]


def thinned(
    connection: Connection, rig: int, start_ms: int, end_ms: int, steps: int
) -> tuple[int, list[list[Any]]]:
    """The length of a step, and a row of `COLUMNS` for each step that has a reading."""
    step = max(1, -((start_ms - end_ms) // steps))
    if end_ms - start_ms <= _LONGEST_RAW_MS:
        when, query = readings.c.time_ms, _extremes(rig, start_ms, end_ms)
    else:
        step += -step % MINUTE
        when = minutes.c.time_ms
        query = select(*(getattr(func, end)(minutes.c[f"{end}_{name}"]) for end, name in _EXTREMES))
        query = query.where(minutes.c.rig_id == rig, when.between(start_ms - start_ms % MINUTE, end_ms))
    query = query.add_columns(func.min(when)).group_by(when // step).order_by(func.min(when))
    return step, [[row[-1], *row[:-1]] for row in connection.execute(query)]


def add(connection: Connection, rows: Iterable[tuple[Any, ...]]) -> None:
    """Take new readings into their minutes.

    Each row starts with its rig, its time, whether that is uncertain, and its `VALUES`.
    """
    groups = defaultdict(list)
    for row in rows:
        rig, time, is_uncertain = row[:3]
        if not is_uncertain:
            groups[rig, time // MINUTE * MINUTE].append(row[3 : 3 + len(VALUES)])
    summaries = []
    for (rig, time), group in groups.items():
        summary: dict[str, Any] = {"rig_id": rig, "time_ms": time}
        for name, column in zip(VALUES, zip(*group, strict=True), strict=True):
            values = [value for value in column if value is not None]
            summary[f"min_{name}"] = min(values, default=None)
            summary[f"max_{name}"] = max(values, default=None)
        summaries.append(summary)
    if summaries:
        connection.execute(_widening(connection.dialect.name), summaries)


def rebuild(connection: Connection, rig: int, start_ms: int, end_ms: int) -> None:
    """After readings have been moved in time."""
    start_ms, end_ms = start_ms // MINUTE * MINUTE, (end_ms // MINUTE + 1) * MINUTE - 1
    connection.execute(
        delete(minutes).where(minutes.c.rig_id == rig, minutes.c.time_ms.between(start_ms, end_ms))
    )
    keys: Sequence[Any] = (readings.c.rig_id, (readings.c.time_ms // MINUTE * MINUTE).label("minute"))
    query = _extremes(rig, start_ms, end_ms).add_columns(*keys).group_by(*keys)
    connection.execute(insert(minutes).from_select([*COLUMNS[1:], "rig_id", "time_ms"], query))


def _extremes(rig: int, start_ms: int, end_ms: int) -> Select[Any]:
    extremes = (getattr(func, end)(readings.c[name]) for end, name in _EXTREMES)
    return select(*extremes).where(log.between(rig, start_ms, end_ms))


@cache
def _widening(dialect: str) -> Any:
    statement, wider = engines.upsert(dialect, minutes), {}
    for name in COLUMNS[1:]:
        old, new = minutes.c[name], statement.excluded[name]
        wider[name] = case(
            (old.is_(None) | (new < old if name.startswith("min") else new > old), new), else_=old
        )
    return statement.on_conflict_do_update(index_elements=minutes.primary_key, set_=wider)

"""Where a rig's log is not whole: readings that were lost, those still to come, and restarts."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, delete, func, insert, select

from dripbench_station.storage import log
from dripbench_station.storage.schema import boots, gaps, readings


@dataclass(frozen=True)
class Break:
    """The times are those of the readings either side, where they are known."""

    cause: Literal["lost", "awaited", "restart"]
    start_ms: int | None
    end_ms: int | None
    count: int | None = None


def record_gaps(connection: Connection, boot: int, first: int, end: int) -> int:
    """Bring `gaps` up to date from `first` up to `end`. Returns by how many the missing readings grew."""
    touching = (gaps.c.boot_id == boot, gaps.c.first_seq <= end, gaps.c.end_seq >= first)
    old = connection.execute(delete(gaps).where(*touching).returning(gaps.c.first_seq, gaps.c.end_seq)).all()
    first, end = min([first, *(gap[0] for gap in old)]), max([end, *(gap[1] for gap in old)])
    stored = select(readings.c.seq).where(readings.c.boot_id == boot, readings.c.seq.between(first, end - 1))
    edges = [first - 1, *connection.scalars(stored.order_by(readings.c.seq)), end]
    new = [(before + 1, after) for before, after in pairwise(edges) if after > before + 1]
    if new:
        connection.execute(insert(gaps), [{"boot_id": boot, "first_seq": a, "end_seq": b} for a, b in new])
    return sum(b - a for a, b in new) - sum(b - a for a, b in old)


def latest(connection: Connection, rig: int, most: int = 5) -> list[Break]:
    """Newest first."""
    newest = select(boots).where(log.runs_of(rig)).order_by(boots.c.id.desc()).limit(most + 1)
    found, spans = [], []
    for boot in connection.execute(newest).all():
        lost = select(gaps).where(gaps.c.boot_id == boot.id).order_by(gaps.c.first_seq.desc()).limit(most)
        for _boot, first, end in connection.execute(lost).all():
            found.append(Break("lost", *_times_around(connection, boot, first), end - first))
        count, last = connection.execute(
            select(func.count(), func.max(readings.c.seq)).where(
                readings.c.boot_id == boot.id, readings.c.seq >= boot.next_seq
            )
        ).one()
        if count and (awaited := last + 1 - boot.next_seq - count):
            found.append(Break("awaited", *_times_around(connection, boot, boot.next_seq), awaited))
        began, ended = (_time(connection, boot, order) for order in (readings.c.seq, readings.c.seq.desc()))
        if began and ended:
            spans.append((began, ended))
    found += [Break("restart", before[1], after[0]) for before, after in pairwise(sorted(spans))]
    return sorted(found, key=lambda each: each.end_ms or 0, reverse=True)[:most]


def _times_around(connection: Connection, boot: Row[Any], seq: int) -> tuple[int | None, int | None]:
    return (
        _time(connection, boot, readings.c.seq.desc(), readings.c.seq < seq),
        _time(connection, boot, readings.c.seq, readings.c.seq >= seq),
    )


def _time(connection: Connection, boot: Row[Any], order: Any, *where: ColumnElement[bool]) -> int | None:
    query = select(readings.c.time_ms, readings.c.time_uncertain).where(readings.c.boot_id == boot.id, *where)
    row = connection.execute(query.order_by(order).limit(1)).first()
    return None if row is None or row.time_uncertain else int(row.time_ms)

"""Finds the readings that a rig took between two moments, however the computer's clock was set since."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, select

from dripbench_station.protocol import CHANNELS
from dripbench_station.storage import log
from dripbench_station.storage.eras import Calendar
from dripbench_station.storage.schema import VALUES, offsets, readings
from dripbench_station.storage.timing import SLACK_MS

# Readings this far beyond a span show whether another run was going on at its ends.
_MARGIN_MS = 6000


class Span(NamedTuple):
    """From one date to another, both of one era."""

    era: int
    start_ms: int
    end_ms: int


def find(
    connection: Connection,
    calendar: Calendar,
    rig: int,
    span: Span,
    columns: Sequence[str],
    after_id: int = 0,
) -> list[Row[Any]]:
    """Return those columns of the span's readings in order, after `date`, which is in the span's own era.

    Two runs are never mixed. Where they overlap, the one that was heard nearer to the span's era counts,
    and if that does not settle it, neither does. `after_id` leaves out what was stored up to that reading.
    """
    start_ms, end_ms = span.start_ms - _MARGIN_MS, span.end_ms + _MARGIN_MS
    rows: list[Row[Any]] = []
    for step, eras in calendar.eras_around(span.era, start_ms, end_ms).items():
        date = (readings.c.time_ms + step).label("date")
        query = select(date, *readings.c[tuple(columns)], readings.c.boot_id.label("run"), readings.c.era)
        dated_within = log.between(rig, start_ms - step, end_ms - step)
        rows += connection.execute(
            query.where(dated_within, readings.c.era.in_(eras), readings.c.id > after_id)
        )
    shaky = _shaky_offsets(connection, {row.run for row in rows})
    if shaky:
        rows = [row for row in rows if (row.run, row.era) not in shaky]
    rows.sort(key=lambda row: row.date)
    rows = _without_overlaps(rows, calendar, span.era)
    return [row for row in rows if span.start_ms <= row.date <= span.end_ms]


def _shaky_offsets(connection: Connection, runs: set[int]) -> set[tuple[int, int]]:
    """Return each run and era whose dates rest on messages that are known to have waited."""
    query = select(offsets.c.boot_id, offsets.c.era).where(offsets.c.boot_id.in_(runs), offsets.c.is_shaky)
    return {(run, era) for run, era in connection.execute(query)}


def _without_overlaps(rows: list[Row[Any]], calendar: Calendar, era: int) -> list[Row[Any]]:
    by_run: dict[int, list[Row[Any]]] = defaultdict(list)
    for row in rows:
        by_run[row.run].append(row)
    if len(by_run) < 2:
        return rows

    def nearness(run: int) -> tuple[bool, bool]:
        heard_in = {row.era for row in by_run[run]}
        return era in heard_in, any(calendar.are_chained(era, other) for other in heard_in)

    ranks = {run: nearness(run) for run in by_run}
    # A restart leaves the ends of two runs close together, and their dates are only good to a second.
    claims = {run: (own[0].date + SLACK_MS, own[-1].date - SLACK_MS) for run, own in by_run.items()}

    def is_contested(row: Row[Any]) -> bool:
        return any(
            run != row.run and ranks[run] >= ranks[row.run] and start_ms < row.date < end_ms
            for run, (start_ms, end_ms) in claims.items()
        )

    return [row for row in rows if not is_contested(row)]


def means(connection: Connection, calendar: Calendar, rig: int, span: Span) -> dict[str, float | None]:
    """Return the mean of every channel, or None for one that has no value in the span."""
    channels = (*VALUES, *CHANNELS.values())
    rows = find(connection, calendar, rig, span, channels)
    found: dict[str, float | None] = {}
    for channel in channels:
        values = [value for row in rows if (value := getattr(row, channel)) is not None]
        found[channel] = sum(values) / len(values) if values else None
    return found

"""Messages that cannot be right. They are kept here as they came, and shown, but kept out of the log."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from dripbench_station.clock import Moment
from dripbench_station.protocol import Reading
from dripbench_station.storage.plausibility import NEIGHBOURS, Cause
from dripbench_station.storage.schema import quarantine, rigs

MOST_FOR_A_RIG = 1000


@dataclass(frozen=True)
class Suspect:
    id: int
    reading: Reading
    arrival: Moment


def add(connection: Connection, rig: int, reading: Reading, arrival: Moment, cause: Cause) -> None:
    """A message that is there already is not added again. Past a rig's limit, its oldest goes."""
    if has(connection, rig, reading, cause):
        return
    row = {
        "rig_id": rig,
        "token": reading.boot,
        "seq": reading.seq,
        "cause": cause,
        "era": arrival.era,
        "arrived_ms": arrival.time_ms,
        "reading": asdict(reading),
    }
    connection.execute(insert(quarantine).values(row))
    newest_first = select(quarantine.c.id).where(quarantine.c.rig_id == rig).order_by(quarantine.c.id.desc())
    last_too_old = newest_first.offset(MOST_FOR_A_RIG).limit(1).scalar_subquery()
    connection.execute(delete(quarantine).where(quarantine.c.rig_id == rig, quarantine.c.id <= last_too_old))


def has(connection: Connection, rig: int, reading: Reading, cause: Cause) -> bool:
    """Whether this very reading has been put in quarantine for that cause before."""
    query = select(quarantine.c.reading).where(
        quarantine.c.rig_id == rig,
        quarantine.c.token == reading.boot,
        quarantine.c.seq == reading.seq,
        quarantine.c.cause == cause,
    )
    earlier = [Reading(**fields) for fields in connection.scalars(query)]
    return any(each.measurements == reading.measurements for each in earlier)


def just_before(
    connection: Connection, rig: int, reading: Reading, causes: tuple[Cause, ...]
) -> list[Suspect]:
    """Return the messages a little below this one that are here for one of those causes, nearest first."""
    query = select(quarantine).where(
        quarantine.c.rig_id == rig,
        quarantine.c.token == reading.boot,
        quarantine.c.seq.between(reading.seq - NEIGHBOURS, reading.seq - 1),
        quarantine.c.cause.in_(causes),
    )
    rows = connection.execute(query.order_by(quarantine.c.seq.desc(), quarantine.c.id).limit(NEIGHBOURS))
    return [Suspect(row.id, Reading(**row.reading), Moment(row.era, row.arrived_ms)) for row in rows]


def release(connection: Connection, suspect: Suspect) -> None:
    """Take out a message that turned out to be sound."""
    connection.execute(delete(quarantine).where(quarantine.c.id == suspect.id))


def release_those_stored(connection: Connection, rig: int, stored: Sequence[Reading]) -> None:
    """Take out any of one boot's readings that was doubted at first, and has now been stored with a date."""
    measured = {reading.seq: reading.measurements for reading in stored}
    query = select(quarantine).where(
        quarantine.c.rig_id == rig,
        quarantine.c.token == stored[0].boot,
        quarantine.c.seq.between(min(measured), max(measured)),
        quarantine.c.cause.in_(("seq", "ms")),
    )
    for row in connection.execute(query).all():
        if Reading(**row.reading).measurements == measured.get(row.seq):
            connection.execute(delete(quarantine).where(quarantine.c.id == row.id))


def latest(connection: Connection, most: int) -> list[dict[str, Any]]:
    """Return the newest first."""
    query = select(*quarantine.c["id", "arrived_ms", "cause", "reading"], rigs.c.name.label("rig")).join(rigs)
    rows = connection.execute(query.order_by(quarantine.c.id.desc()).limit(most))
    return [dict(row) for row in rows.mappings()]

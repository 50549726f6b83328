"""Ties a finished trial to the very readings that it was worked out from, so that its numbers never change.

No later date, correction or arrival in the rig's log reaches a sealed trial. Only its own entries do.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Row, delete, func, select, update

from dripbench_station import calibration
from dripbench_station.storage import engines, spans
from dripbench_station.storage.eras import Calendar
from dripbench_station.storage.schema import readings, ties, trials
from dripbench_station.storage.spans import Span
from dripbench_station.trials.stretch import COLUMNS

RowsByEra = dict[int, list[Row[Any]]]

_JOIN_MS = 120_000  # spans closer than this are read as one


def readings_and_settings(
    connection: Connection, trial: Row[Any], wanted: Sequence[Span]
) -> tuple[RowsByEra, dict[str, Any]]:
    """Return a trial's readings in those spans, and by token the rig's settings that gave their values."""
    if trial.rig_id is None:
        return {}, {}
    if trial.seal is None:
        return _from_the_log(connection, trial.rig_id, wanted), calibration.rig_settings(
            connection, trial.rig_id
        )
    return _from_the_ties(connection, trial.id, wanted), trial.seal["settings"]


def seal(connection: Connection, trial: Row[Any], wanted: Sequence[Span]) -> None:
    """Tie a trial to the readings that the log has in those spans now. Any that it has already stay."""
    if trial.rig_id is not None:
        _tie(connection, trial, _from_the_log(connection, trial.rig_id, wanted), wanted)
        newest = connection.scalar(select(func.max(readings.c.id))) or 0
        _amend(connection, trial.id, last_reading=newest)


def extend(connection: Connection, trial: Row[Any], wanted: Sequence[Span]) -> None:
    """After an entry to a sealed trial, tie the readings of any time that is new to it, and no others."""
    if trial.seal is None or trial.rig_id is None:
        return
    sealed = _joined(Span(*span) for span in trial.seal["spans"])
    if all(_is_inside(span, sealed) for span in wanted):
        return
    new: RowsByEra = {}
    for era, rows in _from_the_log(connection, trial.rig_id, wanted).items():
        new[era] = [row for row in rows if not _is_inside(Span(era, row.date, row.date), sealed)]
    _tie(connection, trial, new, wanted)


def unseal(connection: Connection, trial: int) -> None:
    connection.execute(delete(ties).where(ties.c.trial_id == trial))
    connection.execute(update(trials).where(trials.c.id == trial).values(seal=None))


def count_late(connection: Connection, trial: Row[Any], wanted: Sequence[Span]) -> int:
    """Return how many readings of those spans reached the log only after the trial was sealed."""
    if trial.seal is None or trial.rig_id is None:
        return 0
    calendar = Calendar(connection)
    late: set[int] = set()
    for span in _joined(wanted, gap_ms=0):
        rows = spans.find(connection, calendar, trial.rig_id, span, ["id"], trial.seal["last_reading"])
        late.update(row.id for row in rows)
    if late:
        tied = select(ties.c.reading_id).where(ties.c.trial_id == trial.id, ties.c.reading_id >= min(late))
        late.difference_update(connection.scalars(tied))
    return len(late)


def _from_the_log(connection: Connection, rig: int, wanted: Sequence[Span]) -> RowsByEra:
    calendar = Calendar(connection)
    found: RowsByEra = defaultdict(list)
    for span in _joined(wanted):
        found[span.era] += spans.find(connection, calendar, rig, span, COLUMNS)
    return found


def _from_the_ties(connection: Connection, trial: int, wanted: Sequence[Span]) -> RowsByEra:
    columns = (ties.c.time_ms.label("date"), *readings.c[COLUMNS], readings.c.boot_id.label("run"))
    query = select(*columns).select_from(ties.join(readings)).order_by(ties.c.time_ms, ties.c.reading_id)
    found: RowsByEra = defaultdict(list)
    for era, start_ms, end_ms in _joined(wanted):
        within = (ties.c.trial_id == trial) & (ties.c.era == era) & ties.c.time_ms.between(start_ms, end_ms)
        found[era] += connection.execute(query.where(within))
    return found


def _tie(connection: Connection, trial: Row[Any], rows: RowsByEra, wanted: Sequence[Span]) -> None:
    new = [
        {"trial_id": trial.id, "era": era, "reading_id": row.id, "time_ms": row.date}
        for era, own in rows.items()
        for row in own
    ]
    if new:
        connection.execute(engines.upsert(connection.dialect.name, ties).on_conflict_do_nothing(), new)

    before = trial.seal or {"spans": [], "settings": {}}
    tokens = {row.calibration for own in rows.values() for row in own}
    known = calibration.rig_settings(connection, trial.rig_id)
    settings = {token: known[token] for token in tokens if token in known}
    covered = _joined([*(Span(*span) for span in before["spans"]), *wanted])
    _amend(connection, trial.id, spans=covered, settings=settings | before["settings"])


def _amend(connection: Connection, trial: int, **fields: Any) -> None:
    before = connection.scalar(select(trials.c.seal).where(trials.c.id == trial)) or {}
    connection.execute(update(trials).where(trials.c.id == trial).values(seal=before | fields))


def _is_inside(span: Span, others: Iterable[Span]) -> bool:
    return any(
        other.era == span.era and other.start_ms <= span.start_ms and span.end_ms <= other.end_ms
        for other in others
    )


def _joined(wanted: Iterable[Span], gap_ms: int = _JOIN_MS) -> list[Span]:
    """Return the spans with near neighbours made one. The eras keep the order in which they first come."""
    by_era: dict[int, list[Span]] = defaultdict(list)
    for span in wanted:
        by_era[span.era].append(span)
    joined: list[Span] = []
    for era, own in by_era.items():
        for span in sorted(own):
            last = joined[-1] if joined else None
            if last and last.era == era and span.start_ms <= last.end_ms + gap_ms:
                joined[-1] = last._replace(end_ms=max(span.end_ms, last.end_ms))
            else:
                joined.append(span)
    return joined

"""Gives one run's readings their dates: its offsets in the database, and what a batch teaches them."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select, update

from dripbench_station.protocol import Reading
from dripbench_station.storage import engines, eras, history
from dripbench_station.storage.schema import offsets, readings
from dripbench_station.storage.timing import DRIFT, SLACK_MS, TOLERANCE_MS, Offset, Streak


def offset_of(row: Row[Any]) -> Offset:
    support = Streak(*row.support) if row.support else None
    rival = Streak(*row.rival) if row.rival else None
    return Offset(row.era, row.value_ms, row.at_ms, row.peak_ms, row.first_seq, support, rival, row.is_shaky)


class Dating:
    """`offset` is the run's in the era in which the batch arrived, if it has been heard in that era."""

    def __init__(self, connection: Connection, run: int, era: int, offset: Offset | None) -> None:
        self.offset = offset
        self.era = era
        self._connection = connection
        self._run = run
        self._dates_the_undated = False
        self._was_confirmed = offset is not None and offset.is_confirmed
        self._replacements: list[Offset] = []
        self._last_arrival_ms = 0

    @cached_property
    def _earlier(self) -> Offset | None:
        """The best of the run's offsets in other eras: the latest that was confirmed, or else the latest."""
        query = select(offsets).where(offsets.c.boot_id == self._run, offsets.c.era != self.era)
        query = query.order_by(offsets.c.support.is_not(None), offsets.c.at_ms.desc()).limit(1)
        row = self._connection.execute(query).first()
        return None if row is None else offset_of(row)

    @cached_property
    def _calendar(self) -> eras.Calendar:
        return eras.Calendar(self._connection)

    @cached_property
    def _carried_over(self) -> Offset | None:
        if self._earlier is None:
            return None
        step = self._calendar.step(self._earlier.era, self.era)
        return self._earlier.moved_to(self.era, step)

    @property
    def expected(self) -> Offset | None:
        """The offset by which to judge a message."""
        return self.offset or self._carried_over

    def offset_for(self, reading: Reading) -> Offset | None:
        """Return the offset that dates a reading. The backlog of a run that has ended keeps its own era."""
        offset = self.offset
        if offset and (offset.is_confirmed or reading.age is not None):
            return offset
        if self._earlier and self._earlier.is_confirmed:
            return self._earlier
        best = offset or self._earlier
        # The firmware's run has ended, so nothing more will come to bear its offset out.
        if best and reading.cal and reading.age is None and not best.is_likely:
            return None
        return best

    def learn(self, reading: Reading, sent_ms: int, arrival_ms: int) -> None:
        self._last_arrival_ms = arrival_ms
        if self.offset is None:
            self.offset = self._first_offset(sent_ms, arrival_ms)
            # An `age` amid the firmware's backlog of an earlier boot is a slip, and dates no other reading.
            self._dates_the_undated = self._earlier is None and (reading.is_live or not reading.cal)
        if replacement := self.offset.learn(reading.seq, sent_ms, arrival_ms):
            self.offset = replacement
            self._replacements.append(replacement)

    def follow_jump(self, first_seq: int, sent_ms: int, arrival_ms: int, went_back: bool) -> None:
        """Two messages agree on the rig's clock, from the reading `first_seq` on. Follow it if it has jumped.

        Messages that are merely late may have waited, unless their `ms` also `went_back`.
        """
        offset = self.offset
        if offset is None:
            return
        late = offset.lateness(sent_ms, arrival_ms)
        has_jumped = late < -SLACK_MS or (late > SLACK_MS and went_back)
        if not has_jumped:
            return
        if offset.is_confirmed:
            self.offset = Offset.first(self.era, sent_ms, arrival_ms, first_seq)
        else:
            # It was wrong all along, and so are the dates that it gave.
            self.offset = Offset.first(self.era, sent_ms, arrival_ms, offset.first_seq)
            self._replacements.append(self.offset)
        self.offset.is_shaky = True

    def _first_offset(self, sent_ms: int, arrival_ms: int) -> Offset:
        """Where the step between two eras is known, the run's earlier offset is better than one message."""
        earlier, carried = self._earlier, self._carried_over
        if earlier and carried and earlier.is_confirmed and self._calendar.are_chained(earlier.era, self.era):
            return carried.on_trial(arrival_ms)
        return Offset.first(self.era, sent_ms, arrival_ms)

    def settle(self, rig: int) -> None:
        """Once the batch is stored, correct the dates that it has shown to be unknown or wrong."""
        offset = self.offset
        if offset is None:
            return
        if self._dates_the_undated:
            self._redate(rig, offset, readings.c.time_uncertain)
        for replacement in self._replacements:
            self._redate(rig, replacement, self._resting_on(replacement))
        if offset.fall > TOLERANCE_MS:
            self._redate(rig, offset, self._resting_on(offset) & self._late_by(offset, rig))
            offset.peak = offset.value
        if offset.is_confirmed and not self._was_confirmed:
            self._witness_step(offset)

    def _resting_on(self, offset: Offset) -> ColumnElement[bool]:
        return (
            (readings.c.era == self.era) & (readings.c.seq >= offset.first_seq) & ~readings.c.time_uncertain
        )

    def _late_by(self, offset: Offset, rig: int) -> ColumnElement[bool]:
        drift = DRIFT * func.abs(readings.c.ms - offset.at)
        is_late = readings.c.time_ms > readings.c.ms + offset.value + drift
        # Drift could explain the fall for any older reading, so the index can skip those.
        earliest = offset.at + offset.value - round(offset.fall / DRIFT)
        return is_late & (readings.c.rig_id == rig) & (readings.c.time_ms >= earliest)

    def _redate(self, rig: int, offset: Offset, chosen: ColumnElement[bool]) -> None:
        date = readings.c.ms + offset.value
        is_past = date <= self._last_arrival_ms + SLACK_MS
        chosen = chosen & (readings.c.boot_id == self._run) & is_past
        ends = [end(when) for when in (date, readings.c.time_ms) for end in (func.min, func.max)]
        dates: Sequence[Any] = self._connection.execute(select(*ends).where(chosen)).one()
        if dates[0] is None:
            return
        corrected = {"time_ms": date, "era": self.era, "time_uncertain": False}
        self._connection.execute(update(readings).where(chosen).values(corrected))
        history.rebuild(self._connection, rig, min(dates), max(dates))

    def _witness_step(self, offset: Offset) -> None:
        earlier = self._earlier
        if earlier and earlier.is_confirmed and offset.first_seq == 0:
            error = SLACK_MS + DRIFT * abs(offset.at - earlier.at)
            eras.witness(self._connection, self.era, earlier.era, offset.value - earlier.value, error)

    def row(self) -> dict[str, Any] | None:
        """Return the run's row of `offsets` for this era."""
        offset = self.offset
        if offset is None:
            return None
        return {
            "boot_id": self._run,
            "era": offset.era,
            "value_ms": offset.value,
            "at_ms": offset.at,
            "peak_ms": offset.peak,
            "first_seq": offset.first_seq,
            "support": offset.support,
            "rival": offset.rival,
            "is_shaky": offset.is_shaky,
        }


def save(connection: Connection, datings: Sequence[Dating]) -> None:
    rows = [row for dating in datings if (row := dating.row())]
    if rows:
        connection.execute(_replacing(connection.dialect.name), rows)


@cache
def _replacing(dialect: str) -> Any:
    statement = engines.upsert(dialect, offsets)
    fields = {column.name: statement.excluded[column.name] for column in offsets.c if not column.primary_key}
    return statement.on_conflict_do_update(index_elements=offsets.primary_key, set_=fields)

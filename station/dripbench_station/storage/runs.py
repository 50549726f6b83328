"""One run of a rig, from a start to a stop: its row of `boots`, and what one batch of readings adds to it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update

from dripbench_station.protocol import CHANNELS, Reading
from dripbench_station.storage import breaks, history
from dripbench_station.storage.schema import VALUES, boots, calibrations, readings
from dripbench_station.storage.timing import DRIFT, TOLERANCE_MS, Offset

Arrival = tuple[Reading, int]  # with the station's time, in ms

_AHEAD = 200  # readings looked up at a time
_CHANNELS = tuple(CHANNELS.values())
_NO_CHANNELS = (None,) * len(_CHANNELS)
# Of `Run.rows`. The first five are what `history.add` takes.
COLUMNS = (
    *("rig_id", "time_ms", *VALUES, "time_uncertain", "boot_id", "seq", "ms"),
    *("pulses", "volts", "calibration", "faults", "simulated", *_CHANNELS),
)


@dataclass
class Run:
    id: int
    rig: int
    held: int
    next_seq: int
    missing: int
    offset: Offset | None
    was_timed: bool
    last_seq: int  # the highest that was stored before this batch
    fresh: list[Arrival] = field(default_factory=list)
    shared: set[int] = field(default_factory=set)  # committed under an earlier run with this token

    @classmethod
    def of(cls, row: Row[Any], last_seq: int | None) -> "Run":
        offset = (
            None if row.offset_ms is None else Offset(row.offset_ms, row.offset_at_ms, row.offset_peak_ms)
        )
        last_seq = -1 if last_seq is None else last_seq
        return cls(
            row.id, row.rig_id, row.held, row.next_seq, row.missing, offset, offset is not None, last_seq
        )

    @classmethod
    def begin(cls, connection: Connection, rig: int, token: str) -> "Run":
        new = insert(boots).values(rig_id=rig, token=token, held=0, next_seq=0, missing=0)
        return cls.of(connection.execute(new.returning(boots)).one(), None)

    def observe(self, reading: Reading, time: int) -> None:
        self.held = max(self.held, reading.held)
        if reading.ms is not None and reading.age is not None:
            sent = reading.ms + reading.age
            self.offset = self.offset.after(sent, time) if self.offset else Offset.first(sent, time)

    def state(self) -> dict[str, int | None]:
        offset = self.offset
        return {
            "run": self.id,
            "held": self.held,
            "next_seq": self.next_seq,
            "missing": self.missing,
            "offset_ms": offset.value if offset else None,
            "offset_at_ms": offset.at if offset else None,
            "offset_peak_ms": offset.peak if offset else None,
        }

    def rows(self) -> Iterator[tuple[Any, ...]]:
        offset = self.offset
        for reading, arrival in self.fresh:
            yield (
                self.rig,
                reading.ms + offset.value if reading.ms is not None and offset else arrival,
                reading.pressure,
                reading.flow,
                reading.temperature,
                reading.ms is not None and offset is None,
                self.id,
                reading.seq,
                reading.ms,
                reading.pulses,
                reading.volts,
                reading.cal,
                reading.faults,
                reading.simulated,
                *(map(reading.channels.get, _CHANNELS) if reading.channels else _NO_CHANNELS),
            )

    def correct_times(self, connection: Connection) -> None:
        """Retime earlier readings that had no offset, or whose offset included a wait in a broker."""
        offset = self.offset
        if offset is None or (self.was_timed and offset.fall <= TOLERANCE_MS):
            return
        time = readings.c.ms + offset.value
        wrong = [readings.c.boot_id == self.id, readings.c.ms.is_not(None)]
        if self.was_timed:
            wrong += [
                readings.c.time_ms > time + DRIFT * func.abs(readings.c.ms - offset.at),
                # Drift could explain the fall for any older reading, so the index can skip those.
                readings.c.rig_id == self.rig,
                readings.c.time_ms >= offset.at + offset.value - round(offset.fall / DRIFT),
            ]
        ends = [end(when) for when in (time, readings.c.time_ms) for end in (func.min, func.max)]
        times: Sequence[Any] = connection.execute(select(*ends).where(*wrong)).one()
        if times[0] is not None:
            connection.execute(update(readings).where(*wrong).values(time_ms=time, time_uncertain=False))
            history.rebuild(connection, self.rig, min(times), max(times))
        self.offset = offset.settled()

    def keep_calibrations(self, connection: Connection) -> None:
        sent = {reading.cal: reading.calibration for reading, _time in self.fresh if reading.calibration}
        for token, settings in sent.items():
            known = select(calibrations).where(
                calibrations.c.rig_id == self.rig, calibrations.c.token == token
            )
            if token and connection.execute(known).first() is None:
                connection.execute(
                    insert(calibrations).values(rig_id=self.rig, token=token, settings=settings)
                )

    def advance(self, connection: Connection) -> None:
        """Once the batch is stored: record the gaps below `held`, and move `next_seq` on."""
        seqs = sorted(reading.seq for reading, _time in self.fresh)
        if late := [seq for seq in seqs if seq < self.next_seq]:
            self.missing += breaks.record_gaps(connection, self.id, late[0], late[-1] + 1)
        self._pass(seqs)
        if self.held > self.next_seq:
            self.missing += breaks.record_gaps(connection, self.id, self.next_seq, self.held)
            self.next_seq = self.held
            self._pass(seqs)
        if self.last_seq >= self.next_seq:
            ahead = (
                select(readings.c.seq)
                .where(readings.c.boot_id == self.id)
                .order_by(readings.c.seq)
                .limit(_AHEAD)
            )
            while (
                self._pass(connection.scalars(ahead.where(readings.c.seq >= self.next_seq)).all()) >= _AHEAD
            ):
                pass

    def _pass(self, stored: Iterable[int]) -> int:
        """Move `next_seq` over these and the shared ones, as far as they are unbroken. Returns how far."""
        start, committed = self.next_seq, self.shared.union(stored)
        while self.next_seq in committed:
            self.next_seq += 1
        return self.next_seq - start

"""One run of a rig, from a start to a stop: its row of `boots`, and what one batch of readings adds to it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, Row, insert, select

from dripbench_station.protocol import CHANNELS, Reading
from dripbench_station.storage import breaks
from dripbench_station.storage.dating import Dating, offset_of
from dripbench_station.storage.plausibility import Mark
from dripbench_station.storage.schema import VALUES, boots, calibrations, readings
from dripbench_station.storage.timing import Offset

_AHEAD = 200  # readings looked up at a time
_CHANNELS = tuple(CHANNELS.values())
_NO_CHANNELS = (None,) * len(_CHANNELS)
# Of `Run.rows`. The first six are what `history.add` takes.
COLUMNS = (
    *("rig_id", "time_ms", "time_uncertain", *VALUES, "era", "boot_id", "seq", "ms"),
    *("pulses", "volts", "calibration", "faults", "simulated", *_CHANNELS),
)


@dataclass
class Run:
    """`rig` is the one that has its readings. That is the one that it names, unless it is a twin."""

    id: int
    rig: int
    dating: Dating
    held: int = 0
    next_seq: int = 0
    missing: int = 0
    last_seq: int = -1  # the highest that was stored before this batch
    highest_seq: int = -1  # with this batch
    last_taken: Mark | None = None  # of this batch, with a date
    newest: Mark | None = None
    newest_is_live: bool = False
    # The batch's new readings, each with its arrival and the offset that dates it.
    fresh: list[tuple[Reading, int, Offset | None]] = field(default_factory=list)
    shared: set[int] = field(default_factory=set)  # committed under an earlier run with this token
    discredited: set[int] = field(default_factory=set)  # stored already, with an `ms` that proved wrong
    turns: list[int] = field(default_factory=list)  # the places in the batch at which it was heard live

    @classmethod
    def of(cls, connection: Connection, row: Row[Any], era: int) -> "Run":
        """From its row of `boots`, joined to its offset in this era and to its `last_seq`."""
        offset = None if row.value_ms is None else offset_of(row)
        last_seq = -1 if row.last_seq is None else row.last_seq
        return cls(
            id=row.id,
            rig=row.rig_id if row.twin_id is None else row.twin_id,
            dating=Dating(connection, row.id, era, offset),
            held=row.held,
            next_seq=row.next_seq,
            missing=row.missing,
            last_seq=last_seq,
            highest_seq=last_seq,
            newest=None if row.newest_seq is None else Mark(row.newest_seq, row.newest_ms),
            newest_is_live=row.newest_is_live,
        )

    @classmethod
    def begin(cls, connection: Connection, rig: int, token: str, era: int) -> "Run":
        new = insert(boots).values(rig_id=rig, token=token, held=0, next_seq=0, missing=0)
        number = connection.execute(new.returning(boots.c.id)).scalar_one()
        return cls(number, rig, Dating(connection, number, era, None))

    def state(self) -> dict[str, int | None]:
        """Return what a batch can change in its row of `boots`."""
        return {
            "run": self.id,
            "held": self.held,
            "next_seq": self.next_seq,
            "missing": self.missing,
            "newest_seq": self.newest.seq if self.newest else None,
            "newest_ms": self.newest.ms if self.newest else None,
            "newest_is_live": self.newest_is_live,
        }

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """A reading that no offset dates has the time of its arrival."""
        for reading, arrival, offset in self.fresh:
            if offset and reading.ms is not None:
                era, date, is_uncertain = offset.era, reading.ms + offset.value, False
            else:
                era, date = self.dating.era, arrival
                is_uncertain = reading.ms is not None or reading.has_waited
            channels = map(reading.channels.get, _CHANNELS) if reading.channels else _NO_CHANNELS
            yield (
                self.rig,
                date,
                is_uncertain,
                reading.pressure,
                reading.flow,
                reading.temperature,
                era,
                self.id,
                reading.seq,
                reading.ms,
                reading.pulses,
                reading.volts,
                reading.cal,
                reading.faults,
                reading.simulated,
                *channels,
            )

    def keep_calibrations(self, connection: Connection) -> None:
        sent = {
            reading.cal: reading.calibration for reading, _time, _offset in self.fresh if reading.calibration
        }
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
        seqs = sorted(reading.seq for reading, _time, _offset in self.fresh)
        if late := [seq for seq in seqs if seq < self.next_seq]:
            self.missing += breaks.record_gaps(connection, self.id, late[0], late[-1] + 1)
        self._pass(seqs)
        if self.held > self.next_seq:
            self.missing += breaks.record_gaps(connection, self.id, self.next_seq, self.held)
            self.next_seq = self.held
            self._pass(seqs)
        if self.last_seq >= self.next_seq:
            self._pass_those_that_waited(connection)

    def _pass_those_that_waited(self, connection: Connection) -> None:
        stored = select(readings.c.seq).where(readings.c.boot_id == self.id).order_by(readings.c.seq)
        passed = _AHEAD
        while passed >= _AHEAD:
            ahead = stored.where(readings.c.seq >= self.next_seq).limit(_AHEAD)
            passed = self._pass(connection.scalars(ahead).all())

    def _pass(self, stored: Iterable[int]) -> int:
        """Move `next_seq` over these and the shared ones, as far as they are unbroken. Returns how far."""
        start, committed = self.next_seq, self.shared.union(stored)
        while self.next_seq in committed:
            self.next_seq += 1
        return self.next_seq - start

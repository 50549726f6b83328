"""Stores readings once each, gives them their time, and works out what may be acknowledged.

All state is in the database and changes in the caller's transaction, so a failed commit leaves none behind.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

from dripbench_station.protocol import CHANNELS, Reading
from dripbench_station.storage import breaks, history
from dripbench_station.storage.schema import boots, calibrations, readings, rigs
from dripbench_station.storage.timing import DRIFT, TOLERANCE_MS, Offset

Arrival = tuple[Reading, int]  # with the station's time, in ms
_NO_CHANNELS = dict.fromkeys(CHANNELS.values())
_MEASUREMENTS = (readings.c.ms, readings.c.pressure_kpa, readings.c.flow_lpm, readings.c.temperature_c)


def rig_id(connection: Connection, name: str) -> int:
    """The rig's id, registering it if it is new."""
    found = connection.scalar(select(rigs.c.id).where(rigs.c.name == name))
    return int(found or connection.execute(insert(rigs).values(name=name).returning(rigs.c.id)).scalar_one())


def store(connection: Connection, arrivals: Sequence[Arrival]) -> dict[tuple[str, str], int]:
    """Returns, for each rig and boot that has one, the `seq` to acknowledge after the commit."""
    groups = defaultdict(list)
    for arrival in arrivals:
        groups[arrival[0].rig, arrival[0].boot].append(arrival)
    acknowledgements = {}
    for (rig, token), group in groups.items():
        boot = _store_boot(connection, rig_id(connection, rig), token, group)
        # After a restart a rig may resend what it had let go, and must hear that this is done with.
        if boot.next_seq > boot.held or any(reading.seq < boot.held for reading, _time in group):
            acknowledgements[rig, token] = boot.next_seq - 1
    return acknowledgements


def _store_boot(connection: Connection, rig: int, token: str, arrivals: list[Arrival]) -> "_Boot":
    """Returns the latest run under this token, which is the one that is listening."""
    rows = connection.execute(
        select(boots).where(boots.c.rig_id == rig, boots.c.token == token).order_by(boots.c.id)
    ).all()
    known: dict[int, dict[int, tuple[Any, ...]]] = defaultdict(dict)  # seq -> run -> measurements
    stored = select(readings.c.seq, readings.c.boot_id, *_MEASUREMENTS).where(
        readings.c.boot_id.in_([row.id for row in rows]),
        readings.c.seq.in_({reading.seq for reading, _time in arrivals}),
    )
    for seq, run, *measurements in connection.execute(stored):
        known[seq][run] = tuple(measurements)

    boot = _Boot.of(rows[-1]) if rows else _Boot.begin(connection, rig, token)
    for reading, time in arrivals:
        runs = known[reading.seq]
        if runs.get(boot.id) == reading.measurements:
            boot.observe(reading, time)
        elif reading.measurements in runs.values():
            boot.shared.add(reading.seq)
        else:
            if boot.id in runs:  # the same number with other measurements: the rig restarted
                boot.save(connection)
                boot = _Boot.begin(connection, rig, token)
            runs[boot.id] = reading.measurements
            boot.observe(reading, time)
            boot.fresh.append((reading, time))
    boot.save(connection)
    return boot


@dataclass
class _Boot:
    """A row of `boots`, with what one batch adds to it."""

    id: int
    rig: int
    held: int
    next_seq: int
    missing: int
    offset: Offset | None
    was_timed: bool
    fresh: list[Arrival] = field(default_factory=list)
    shared: set[int] = field(default_factory=set)  # committed under an earlier run with this token

    @classmethod
    def of(cls, row: Any) -> "_Boot":
        offset = (
            None if row.offset_ms is None else Offset(row.offset_ms, row.offset_at_ms, row.offset_peak_ms)
        )
        return cls(row.id, row.rig_id, row.held, row.next_seq, row.missing, offset, offset is not None)

    @classmethod
    def begin(cls, connection: Connection, rig: int, token: str) -> "_Boot":
        new = insert(boots).values(rig_id=rig, token=token, held=0, next_seq=0, missing=0)
        return cls.of(connection.execute(new.returning(boots)).one())

    def observe(self, reading: Reading, time: int) -> None:
        self.held = max(self.held, reading.held)
        if reading.ms is not None and reading.age is not None:
            sent = reading.ms + reading.age
            self.offset = self.offset.after(sent, time) if self.offset else Offset.first(sent, time)

    def save(self, connection: Connection) -> None:
        self._correct_times(connection)
        if self.fresh:
            rows = [self._row(*arrival) for arrival in self.fresh]
            connection.execute(insert(readings), rows)
            history.add(connection, rows)
        self._keep_calibrations(connection)
        self._advance(connection)
        values = {"held": self.held, "next_seq": self.next_seq, "missing": self.missing}
        if offset := self.offset:
            values |= {"offset_ms": offset.value, "offset_at_ms": offset.at, "offset_peak_ms": offset.peak}
        connection.execute(update(boots).where(boots.c.id == self.id), values)

    def _row(self, reading: Reading, arrival: int) -> dict[str, Any]:
        return {
            "rig_id": self.rig,
            "boot_id": self.id,
            "seq": reading.seq,
            "ms": reading.ms,
            "time_ms": reading.ms + self.offset.value if reading.ms is not None and self.offset else arrival,
            "time_uncertain": reading.ms is not None and self.offset is None,
            "pressure_kpa": reading.pressure,
            "flow_lpm": reading.flow,
            "temperature_c": reading.temperature,
            "pulses": reading.pulses,
            "volts": reading.volts,
            "calibration": reading.cal,
            "faults": reading.faults,
            "simulated": reading.simulated,
            **_NO_CHANNELS,
            **reading.channels,
        }

    def _correct_times(self, connection: Connection) -> None:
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

    def _keep_calibrations(self, connection: Connection) -> None:
        sent = {reading.cal: reading.calibration for reading, _time in self.fresh if reading.calibration}
        for token, settings in sent.items():
            known = select(calibrations).where(
                calibrations.c.rig_id == self.rig, calibrations.c.token == token
            )
            if token and connection.execute(known).first() is None:
                connection.execute(
                    insert(calibrations).values(rig_id=self.rig, token=token, settings=settings)
                )

    def _advance(self, connection: Connection) -> None:
        """Record the gaps below `held`, and move `next_seq` past everything committed above it."""
        if late := [reading.seq for reading, _time in self.fresh if reading.seq < self.next_seq]:
            self.missing += breaks.record_gaps(connection, self.id, min(late), max(late) + 1)
        if self.held > self.next_seq:
            self.missing += breaks.record_gaps(connection, self.id, self.next_seq, self.held)
            self.next_seq = self.held

        ahead = select(readings.c.seq).where(readings.c.boot_id == self.id, readings.c.seq >= self.next_seq)
        self._skip_shared()
        with connection.scalars(ahead.order_by(readings.c.seq)) as seqs:
            for seq in seqs:
                if seq > self.next_seq:
                    break
                self.next_seq = max(self.next_seq, seq + 1)
                self._skip_shared()

    def _skip_shared(self) -> None:
        while self.next_seq in self.shared:
            self.next_seq += 1

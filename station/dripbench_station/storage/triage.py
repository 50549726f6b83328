"""Sorts the messages of one boot into new readings, duplicates, restarts and what goes to quarantine."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from dripbench_station.clock import Moment
from dripbench_station.protocol import Reading
from dripbench_station.storage import doubts, plausibility, quarantine
from dripbench_station.storage.plausibility import Cause, Mark
from dripbench_station.storage.runs import Run
from dripbench_station.storage.schema import readings
from dripbench_station.storage.timing import SLACK_MS

_MEASUREMENTS = (readings.c.ms, readings.c.pressure_kpa, readings.c.flow_lpm, readings.c.temperature_c)

Message = tuple[Reading, int, int]  # with the date of its arrival, and its place in the batch


def _believable_sending(reading: Reading) -> int | None:
    """Return the rig's `ms` as it sent the message, if that can be set against its arrival."""
    if reading.ms is None or reading.age is None or reading.has_waited:
        return None
    return reading.ms + reading.age if reading.age <= plausibility.LONGEST_AGE_MS else None


class Triage:
    """`runs` are those under the boot's token that the batch belongs to. The last is the one in progress."""

    def __init__(
        self, connection: Connection, rig: int, token: str, era: int, rows: Sequence[Row[Any]]
    ) -> None:
        self._connection = connection
        self._rig = rig
        self._token = token
        self._era = era
        self._rows = rows
        self._run = Run.of(connection, rows[-1], era) if rows else Run.begin(connection, rig, token, era)
        self.runs = [self._run]
        # The measurements that each `seq` has in each run.
        self._known: dict[int, dict[int, tuple[Any, ...]]] = defaultdict(dict)

    def sort(self, messages: Sequence[Message]) -> None:
        self._look_up({reading.seq for reading, _time, _place in messages})
        for reading, arrival_ms, place in messages:
            if keys := plausibility.impossible_values(reading):
                self._hold(reading, arrival_ms, "value")
                reading = plausibility.without(reading, keys)
            self._sort_one(reading, arrival_ms, place)
        resent = [reading for reading, _time, offset in self._run.fresh if offset and not reading.is_live]
        if resent:
            quarantine.release_those_stored(self._connection, self._rig, resent)

    def _look_up(self, seqs: set[int]) -> None:
        last_seq = max((row.last_seq for row in self._rows if row.last_seq is not None), default=-1)
        maybe_stored = [seq for seq in seqs if seq <= last_seq]
        if not maybe_stored:
            return
        stored = select(readings.c.seq, readings.c.boot_id, *_MEASUREMENTS).where(
            readings.c.boot_id.in_([row.id for row in self._rows]), readings.c.seq.in_(maybe_stored)
        )
        for seq, run, *measurements in self._connection.execute(stored):
            self._known[seq][run] = tuple(measurements)

    def _sort_one(self, reading: Reading, arrival_ms: int, place: int) -> None:
        same_seq = self._known[reading.seq]
        if same_seq and reading.measurements in same_seq.values():
            self._take_duplicate(reading, arrival_ms)
        elif reading.is_retained:
            self._hold(reading, arrival_ms, "retained")
        elif self._run.id in same_seq:
            self._take_conflict(reading, arrival_ms, place)
        elif cause := doubts.cause_for_doubt(self._connection, self._run, reading, arrival_ms):
            self._take_doubtful(reading, arrival_ms, place, cause)
        else:
            self._take(reading, arrival_ms, place)

    def _take_duplicate(self, reading: Reading, arrival_ms: int) -> None:
        if reading.is_retained:
            return
        if self._known[reading.seq].get(self._run.id) == reading.measurements:
            self._hear(reading, arrival_ms)
        else:
            self._run.shared.add(reading.seq)

    def _take_conflict(self, reading: Reading, arrival_ms: int, place: int) -> None:
        """The run has this `seq` with other measurements: the rig restarted, or one of the two is wrong."""
        if doubts.is_plainly_a_restart(self._run, reading, arrival_ms):
            self._begin_run()
            self._take(reading, arrival_ms, place)
            return
        suspect = self._borne_out_by(reading, arrival_ms, ("conflict",))
        if suspect and doubts.has_a_new_clock(self._run, reading, arrival_ms):
            self._begin_run()
            self._take_both(suspect, reading, arrival_ms, place)
        else:
            self._hold(reading, arrival_ms, "conflict")

    def _begin_run(self) -> None:
        self._run = Run.begin(self._connection, self._rig, self._token, self._era)
        self.runs.append(self._run)

    def _take_doubtful(self, reading: Reading, arrival_ms: int, place: int, cause: Cause) -> None:
        """A doubtful reading waits, unacknowledged, until the next bears it out or the rig sends it again."""
        suspect = self._borne_out_by(reading, arrival_ms, ("seq", "ms"))
        if suspect and not self._has_any_between(suspect.reading.seq, reading.seq):
            self._take_both(suspect, reading, arrival_ms, place)
        elif cause == "ms" and quarantine.has(self._connection, self._rig, reading, cause):
            self._take_repeated(reading, arrival_ms, place)
        else:
            self._hold(reading, arrival_ms, cause)

    def _take_repeated(self, reading: Reading, arrival_ms: int, place: int) -> None:
        """This is what the rig holds, so delivery must go on. A time that is impossible is not used."""
        if doubts.has_a_possible_time(self._connection, self._run, reading, arrival_ms):
            self._take(reading, arrival_ms, place)
        else:
            self._add(reading, arrival_ms, is_dated=False)

    def _borne_out_by(
        self, reading: Reading, arrival_ms: int, causes: tuple[Cause, ...]
    ) -> quarantine.Suspect | None:
        for suspect in quarantine.just_before(self._connection, self._rig, reading, causes):
            waited_ms = arrival_ms - suspect.arrival.time_ms if suspect.arrival.era == self._era else 0
            if plausibility.bears_out(reading, Mark(suspect.reading.seq, suspect.reading.ms), waited_ms):
                return suspect
        return None

    def _has_any_between(self, first_seq: int, end_seq: int) -> bool:
        """If a sound reading has come between two doubtful ones, the rig did not jump: both are wrong."""
        between = set(range(first_seq, end_seq))
        self._look_up(between)
        return any(self._run.id in self._known[seq] for seq in between)

    def _take_both(self, suspect: quarantine.Suspect, reading: Reading, arrival_ms: int, place: int) -> None:
        """Take a doubted reading, and the one that bears it out."""
        run, expected = self._run, self._run.dating.expected
        quarantine.release(self._connection, suspect)
        is_same_era = suspect.arrival.era == self._era
        suspects_arrival_ms = suspect.arrival.time_ms if is_same_era else arrival_ms
        sent_ms = _believable_sending(reading)
        is_ahead = expected is not None and expected.is_in_the_future(reading.ms or 0, arrival_ms)
        if is_ahead and sent_ms is None:
            self._add(suspect.reading, suspects_arrival_ms, is_dated=False)
            self._add(reading, arrival_ms, is_dated=False)
            return

        went_back = run.newest is not None and plausibility.is_out_of_order(reading, run.newest)
        # A run's first message had nothing to be judged by. Two that agree may show that it was wrong.
        is_established = expected is not None and expected.is_confirmed
        if (
            run.newest
            and not is_established
            and not plausibility.is_in_line(run.newest, suspect.reading, reading)
        ):
            run.discredited.add(run.newest.seq)
            run.newest = None
        if went_back:
            run.newest = None
        if sent_ms is not None:
            run.dating.follow_jump(suspect.reading.seq, sent_ms, arrival_ms, went_back)
            run.dating.learn(reading, sent_ms, arrival_ms)
        self._add(suspect.reading, suspects_arrival_ms, is_dated=True)
        self._add(reading, arrival_ms, is_dated=True)
        self._note_place(reading, arrival_ms, place)

    def _take(self, reading: Reading, arrival_ms: int, place: int) -> None:
        self._hear(reading, arrival_ms)
        self._add(reading, arrival_ms, is_dated=True)
        self._note_place(reading, arrival_ms, place)

    def _hear(self, reading: Reading, arrival_ms: int) -> None:
        """Learn from a message what the rig still holds, and what time its clock has."""
        run = self._run
        run.held = max(run.held, reading.held)
        if reading.ms is None or reading.age is None or reading.has_waited:
            return
        sent_ms, expected = reading.ms + reading.age, run.dating.expected
        if reading.age > plausibility.LONGEST_AGE_MS:
            self._hold(reading, arrival_ms, "age")
        elif expected is None or not expected.is_in_the_future(sent_ms, arrival_ms):
            run.dating.learn(reading, sent_ms, arrival_ms)
        elif run.dating.offset and not expected.is_in_the_future(reading.ms, arrival_ms):
            self._hold(reading, arrival_ms, "age")

    def _add(self, reading: Reading, arrival_ms: int, is_dated: bool) -> None:
        run = self._run
        offset = run.dating.offset_for(reading) if is_dated and reading.ms is not None else None
        run.fresh.append((reading, arrival_ms, offset))
        run.held = max(run.held, reading.held)
        self._known[reading.seq][run.id] = reading.measurements
        run.highest_seq = max(run.highest_seq, reading.seq)

    def _note_place(self, reading: Reading, arrival_ms: int, place: int) -> None:
        """Note whether a reading is the run's newest, and whether it shows the run to be going on now."""
        run = self._run
        run.last_taken = Mark(reading.seq, reading.ms)
        # Without `ms` a reading's time is its arrival, so the last to arrive is the newest.
        if reading.ms is not None and run.newest and run.newest.seq >= reading.seq:
            return
        run.newest = run.last_taken
        run.newest_is_live = reading.is_live
        if run.newest_is_live and not self._was_held_up(reading, arrival_ms):
            run.turns.append(place)

    def _was_held_up(self, reading: Reading, arrival_ms: int) -> bool:
        offset = self._run.dating.offset
        if offset is None or not offset.is_confirmed or reading.ms is None or reading.age is None:
            return False
        return arrival_ms - reading.ms - reading.age - offset.value > SLACK_MS

    def _hold(self, reading: Reading, arrival_ms: int, cause: Cause) -> None:
        quarantine.add(self._connection, self._rig, reading, Moment(self._era, arrival_ms), cause)

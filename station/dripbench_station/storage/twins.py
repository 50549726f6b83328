"""Which run speaks for a rig, and what becomes of a second board that sends under the same name.

A rig that restarts never goes back to its old run. So two runs that keep taking turns are two boards.
The later one is the twin, and all its readings go to a rig of their own, such as `bench-1.2`.
"""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update

from dripbench_station.storage import engines, history
from dripbench_station.storage.runs import Run
from dripbench_station.storage.schema import boots, calibrations, readings, rigs

# One return of an earlier run could be a stray message.
_OVERLAPS = 2
_LONGEST_STEM = 58  # which leaves room for a number in a name of 64 characters


def follow_runs(connection: Connection, rig: Row[Any], runs: Sequence[Run]) -> None:
    """Once a batch is stored, bring up to date which run is the current one of the rig and of its twins."""
    if all(run.id == rig.current_boot_id for run in runs):
        return
    speakers = _Speakers(connection, rig, runs)
    turns = sorted((place, run.id) for run in runs for place in run.turns)
    for _place, speaker in turns:
        speakers.hear_live(speaker)
    for run in runs:
        if run.fresh and not run.turns:
            speakers.consider(run.id)


class _Speakers:
    def __init__(self, connection: Connection, rig: Row[Any], runs: Sequence[Run]) -> None:
        self._connection = connection
        self._rig = rig
        self._homes = {run.id: run.rig for run in runs}
        family = select(rigs).where((rigs.c.id == rig.id) | (rigs.c.twin_of_id == rig.id)).order_by(rigs.c.id)
        self._current: dict[int, int | None] = {
            row.id: row.current_boot_id for row in connection.execute(family)
        }

    def hear_live(self, run: int) -> None:
        home = self._homes[run]
        current = self._current[home]
        if current == run:
            return
        self._make_current(home, run)
        if current is not None and current > run and self._count_overlap(current) >= _OVERLAPS:
            self._set_apart(current, home)

    def consider(self, run: int) -> None:
        """A run that is not heard live becomes the current one only if it has the later reading."""
        home = self._homes[run]
        current = self._current[home]
        if current == run or (ours := self._newest(run)) is None:
            return
        theirs = None if current is None else self._newest(current)
        if theirs is None or (not ours.time_uncertain and self._is_later(ours, theirs, run > (current or 0))):
            self._make_current(home, run)

    @staticmethod
    def _is_later(ours: Row[Any], theirs: Row[Any], is_newer_run: bool) -> bool:
        if theirs.time_uncertain or ours.era != theirs.era:
            return is_newer_run
        return bool(ours.time_ms > theirs.time_ms)

    def _newest(self, run: int) -> Row[Any] | None:
        is_newest = (readings.c.boot_id == boots.c.id) & (readings.c.seq == boots.c.newest_seq)
        query = select(*readings.c["era", "time_ms", "time_uncertain"]).join(boots, is_newest)
        return self._connection.execute(query.where(boots.c.id == run)).first()

    def _make_current(self, home: int, run: int) -> None:
        self._current[home] = run
        self._connection.execute(update(rigs).where(rigs.c.id == home).values(current_boot_id=run))

    def _count_overlap(self, run: int) -> int:
        """Return how often an earlier run has now spoken after this one was heard live."""
        live = update(boots).where(boots.c.id == run, boots.c.newest_is_live)
        counted = live.values(overlaps=boots.c.overlaps + 1).returning(boots.c.overlaps)
        return self._connection.scalar(counted) or 0

    def _set_apart(self, run: int, home: int) -> None:
        twin = self._twin_after(home)
        self._connection.execute(update(boots).where(boots.c.id == run).values(twin_id=twin, overlaps=0))
        self._homes[run] = twin
        self._make_current(twin, run)
        _move_readings(self._connection, run, home, twin)
        _share_calibrations(self._connection, home, twin)

    def _twin_after(self, home: int) -> int:
        """Return the rig's next twin, which is registered if need be."""
        later = [number for number in self._current if number > home]
        if later:
            return later[0]
        number = len(self._current) + 1
        while self._connection.scalar(select(rigs.c.id).where(rigs.c.name == self._name(number))):
            number += 1
        new = insert(rigs).values(name=self._name(number), twin_of_id=self._rig.id)
        twin = int(self._connection.execute(new.returning(rigs.c.id)).scalar_one())
        self._current[twin] = None
        return twin

    def _name(self, number: int) -> str:
        return f"{self._rig.name[:_LONGEST_STEM]}.{number}"


def _move_readings(connection: Connection, run: int, home: int, twin: int) -> None:
    of_the_run = readings.c.boot_id == run
    span = select(func.min(readings.c.time_ms), func.max(readings.c.time_ms)).where(of_the_run)
    start_ms, end_ms = connection.execute(span).one()
    connection.execute(update(readings).where(of_the_run).values(rig_id=twin))
    for rig in (home, twin):
        history.rebuild(connection, rig, start_ms, end_ms)


def _share_calibrations(connection: Connection, home: int, twin: int) -> None:
    """The settings that the twin has sent so far were filed under the other rig."""
    rows = connection.execute(select(calibrations).where(calibrations.c.rig_id == home)).mappings()
    copies = [{**row, "rig_id": twin} for row in rows]
    if copies:
        connection.execute(
            engines.upsert(connection.dialect.name, calibrations).on_conflict_do_nothing(), copies
        )

"""What one open page is told. It comes from the database, so a value on the screen is a value kept."""

from typing import Any

from sqlalchemy import Connection, func, select

from dripbench_station import preferences
from dripbench_station.alarms import log as alarms
from dripbench_station.clock import Moment
from dripbench_station.storage import log
from dripbench_station.storage.eras import Calendar
from dripbench_station.storage.schema import VALUES, entries, quarantine, readings
from dripbench_station.web.api.rigs import describe
from dripbench_station.web.context import Source

_RECENT_MS = 2 * 60_000
_MOST_POINTS = 1200  # two minutes at the fastest rate
_SURVEY_MS = 500
_MOST_ALARMS = 20


class Feed:
    """New readings of one rig as soon as they are stored, and twice a second the state of everything."""

    def __init__(self, station: Source, rig: str | None) -> None:
        self._station = station
        self._name = rig
        self._rig: int | None = None
        self._commits = -1
        self._surveyed_ms: int | None = None
        self._calendar: Calendar | None = None
        self._era: int | None = None
        # The run and `seq` of the last point that was sent.
        self._sent: tuple[int, int] | None = None

    def is_due(self) -> bool:
        return self._station.writer.commits != self._commits or self._is_survey_due()

    def poll(self) -> dict[str, Any] | None:
        now, self._commits = self._station.clock.now(), self._station.writer.commits
        if now.era != self._era:
            # The page drops its points, which have the old clock's dates.
            self._era, self._calendar, self._sent = now.era, None, None
        with self._station.reader.connect() as connection:
            update = {}
            if self._calendar is None or self._is_survey_due():
                self._calendar = Calendar(connection, self._station.clock.unsaved_eras())
                update = self._survey(connection, self._calendar, now)
            if self._rig and (points := self._new_points(connection, self._calendar, self._rig, now)):
                update["points"] = points
        return update | {"now": now.time_ms, "era": now.era} if update else None

    def _is_survey_due(self) -> bool:
        return self._surveyed_ms is None or self._station.clock.steady_ms() - self._surveyed_ms >= _SURVEY_MS

    def _survey(self, connection: Connection, calendar: Calendar, now: Moment) -> dict[str, Any]:
        """Without a name, or with one that is not known, the rig is that which spoke last."""
        self._surveyed_ms = self._station.clock.steady_ms()
        rigs = [describe(row, calendar, now) for row in log.all_rigs(connection)]
        if rigs and not self._rig:
            chosen = max(rigs, key=lambda rig: _preference(rig, self._name, now))
            self._rig, self._name = chosen["id"], chosen["name"]
        return self._station.health() | {
            "database": preferences.identity(connection),
            "steps": calendar.recent_steps_to(now.era),
            "rigs": rigs,
            "watched": self._name if self._rig else None,
            "alarms": alarms.latest(connection, _MOST_ALARMS, pending=True),
            "preferences": preferences.load(connection).model_dump(),
            "last_entry": connection.scalar(select(func.max(entries.c.id))),
            "last_quarantined": connection.scalar(select(func.max(quarantine.c.id))),
        }

    def _new_points(
        self, connection: Connection, calendar: Calendar, rig: int, now: Moment
    ) -> list[list[Any]]:
        """Return the date, pressure, flow and temperature of the current run's readings not yet sent."""
        latest = log.latest(connection, rig)
        if latest is None or (latest["boot_id"], latest["seq"]) == self._sent:
            return []
        run, last_seq = latest["boot_id"], latest["seq"]
        first_seq = last_seq - _MOST_POINTS
        if self._sent and self._sent[0] == run:
            first_seq = max(first_seq, min(self._sent[1] + 1, last_seq))
        self._sent = (run, last_seq)

        query = select(*readings.c["era", "time_ms", *VALUES]).where(
            readings.c.boot_id == run, readings.c.seq.between(first_seq, last_seq), ~readings.c.time_uncertain
        )
        points = []
        for era, time_ms, *values in connection.execute(query.order_by(readings.c.seq)):
            date = calendar.date(Moment(era, time_ms), now.era)
            if now.time_ms - _RECENT_MS <= date <= now.time_ms + _SURVEY_MS:
                points.append([date, *values])
        return points


def _preference(rig: dict[str, Any], wanted: str | None, now: Moment) -> tuple[bool, bool, int]:
    return rig["name"] == wanted, rig["twin_of"] is None, -abs(now.time_ms - rig["time_ms"])

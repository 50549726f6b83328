"""What one open page is told. It comes from the database, so a value on the screen is a value kept."""

from typing import Any

from sqlalchemy import Connection, func, select

from dripbench_station import preferences
from dripbench_station.alarms import log as alarms
from dripbench_station.storage import log
from dripbench_station.storage.schema import entries
from dripbench_station.web.api.rigs import describe
from dripbench_station.web.context import Source

_RECENT_MS = 2 * 60_000
_SURVEY_MS = 500
_MOST_ALARMS = 20


class Feed:
    """New readings of one rig as soon as they are stored, and twice a second the state of everything."""

    def __init__(self, station: Source, rig: str | None) -> None:
        self._station = station
        self._name = rig
        self._rig: int | None = None
        self._sent_until = 0
        self._commits = -1
        self._surveyed_ms = 0

    def is_due(self) -> bool:
        return self._station.writer.commits != self._commits or self._is_survey_due(self._station.clock())

    def poll(self) -> dict[str, Any] | None:
        now, self._commits = self._station.clock(), self._station.writer.commits
        with self._station.reader.connect() as connection:
            update = self._survey(connection, now) if self._is_survey_due(now) else {}
            since = max(self._sent_until + 1, now - _RECENT_MS)
            if self._rig and (points := log.points(connection, self._rig, since, now + _SURVEY_MS)):
                update["points"], self._sent_until = points, points[-1][0]
        return update | {"now": now} if update else None

    def _is_survey_due(self, now: int) -> bool:
        return not 0 <= now - self._surveyed_ms < _SURVEY_MS

    def _survey(self, connection: Connection, now: int) -> dict[str, Any]:
        """Without a name, or with one that is not known, the rig is that which spoke last."""
        self._surveyed_ms, rigs = now, [describe(row) for row in log.all_rigs(connection)]
        if rigs and not self._rig:
            chosen = max(rigs, key=lambda rig: (rig["name"] == self._name, rig["time_ms"]))
            self._rig, self._name = chosen["id"], chosen["name"]
        return self._station.health() | {
            "database": preferences.identity(connection),
            "rigs": rigs,
            "watched": self._name if self._rig else None,
            "alarms": alarms.latest(connection, _MOST_ALARMS, pending=True),
            "preferences": preferences.load(connection).model_dump(),
            "last_entry": connection.scalar(select(func.max(entries.c.id))),
        }

"""What one open page is told. It comes from the database, so a value on the screen is a value kept."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Protocol

from sqlalchemy import Engine

from dripbench_station.storage import breaks, log

_HISTORY_MS = 10 * 60_000
_HEARTBEAT_MS = 1000
_SURVEY_MS = 3000


class Source(Protocol):
    """What the page needs of a station."""

    reader: Engine
    clock: Callable[[], int]

    def health(self) -> dict[str, Any]: ...


class Feed:
    """The first update holds the recent history; each later one, the readings stored since."""

    def __init__(self, station: Source) -> None:
        self._station = station
        self._seen: int | None = None
        self._sent_ms = self._surveyed_ms = 0

    def poll(self) -> dict[str, Any] | None:
        now = self._station.clock()
        with self._station.reader.connect() as connection:
            newest = log.last_id(connection)
            if newest == self._seen and 0 <= now - self._sent_ms < _HEARTBEAT_MS:
                return None
            points = log.recent(connection, now - _HISTORY_MS, self._seen)
            rigs = [
                {**rig, "latest": dict(latest), "points": points.get(rig["id"], [])}
                for rig in log.all_rigs(connection)
                if (latest := log.latest(connection, rig["id"]))
            ]
            if not 0 <= now - self._surveyed_ms < _SURVEY_MS:
                self._surveyed_ms = now
                for rig in rigs:
                    rig["breaks"] = [asdict(each) for each in breaks.latest(connection, rig["id"])]
        update = {"now": now, "history": _HISTORY_MS, "first": self._seen is None, "rigs": rigs}
        self._seen, self._sent_ms = newest, now
        return update | self._station.health()

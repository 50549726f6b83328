"""Applies the rules to live readings, and keeps each rig's display and calibration in step."""

import logging
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import OperationalError

from dripbench_station import calibration, preferences, protocol
from dripbench_station.alarms import log as alarm_log
from dripbench_station.alarms.rules import Band, Kind, Watch
from dripbench_station.storage import log
from dripbench_station.storage.writer import Delivery, Unavailable, Writer

_ROUND_SECONDS = 0.25
_LIVE_MS = 1500  # an older reading is a resend
_EXPECTED_MS = 10 * 60_000  # a rig heard this lately before the station started is missed if it stays silent
_ELSEWHERE_MS = 6000  # a rig whose log is this far ahead of what we heard is another station's
_FINEST_MS = 200  # the rules need readings no closer than this
_REPEAT_MS = 5000
_WAITING = 20_000
# What the display has a text for, the most urgent first.
_ON_THE_DISPLAY: dict[Kind, str] = {
    "leak": "leak",
    "pressure_low": "under",
    "pressure_high": "over",
    "sensor": "sensor",
}

_log = logging.getLogger(__name__)


@dataclass
class _Rig:
    watch: Watch
    logged: set[Kind]
    heard_ms: int
    last: Delivery | None = None
    told: dict[str, tuple[Any, int]] = field(default_factory=dict)


class Watcher:
    def __init__(
        self, reader: Engine, writer: Writer, clock: Callable[[], int], rigs: Collection[str]
    ) -> None:
        self._reader, self._writer, self._clock, self._taken = reader, writer, clock, rigs
        self._rigs: dict[str, _Rig] = {}
        self._arrived: deque[Delivery] = deque(maxlen=_WAITING)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="watcher", daemon=True)

    def __enter__(self) -> Self:
        self._writer.on_stored.append(self._arrived.extend)
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._stopping.wait(_ROUND_SECONDS):
            try:
                self._round()
            except (Unavailable, OperationalError):
                pass  # the page says so, and the next round tries again
            except Exception:
                _log.exception("The alarms could not be checked")

    def _round(self) -> None:
        now = self._clock()
        arrived = [self._arrived.popleft() for _each in range(len(self._arrived))]
        with self._reader.connect() as connection:
            known = {row["name"]: row for row in log.all_rigs(connection)}
            heard = {delivery.reading.rig for delivery in arrived}
            lately = {
                name for name, row in known.items() if _ELSEWHERE_MS < now - row["time_ms"] < _EXPECTED_MS
            }
            if new := (heard | (lately & set(self._taken or lately))) & known.keys() - self._rigs.keys():
                self._adopt(connection, new, now)
            chosen, fits = preferences.load(connection), defaultdict(list)
            for fit in calibration.history(connection):
                fits[fit["rig_id"]].append(fit)

        for delivery in arrived:
            if (name := delivery.reading.rig) in self._rigs:
                row = known[name]
                _observe(
                    self._rigs[name],
                    delivery,
                    row["band_high_kpa"] and (row["band_low_kpa"], row["band_high_kpa"]),
                )
        for name, rig in list(self._rigs.items()):
            if rig.heard_ms + _ELSEWHERE_MS < known[name]["time_ms"] <= now and name not in heard:
                del self._rigs[name]
                continue
            if not self._writer.problem:  # or the silence is the station's own
                rig.watch.tick(now)
            if rig.last and rig.last.reading.cal and "silent" not in rig.watch.active:
                unit = chosen.pressure if "pressure" in chosen.model_fields_set else None
                _tell(rig, rig.last, now, unit, fits[known[name]["id"]])
            if rig.logged != rig.watch.active.keys():
                self._writer.call(
                    partial(alarm_log.record, rig=name, active=dict(rig.watch.active), now_ms=now)
                )
                rig.logged = set(rig.watch.active)

    def _adopt(self, connection: Connection, names: set[str], now: int) -> None:
        """An alarm that was active when a station stopped goes on, and is not raised anew."""
        active: dict[str, dict[Kind, float | None]] = defaultdict(dict)
        for alarm in alarm_log.latest(connection, None, pending=True):
            if alarm["cleared_ms"] is None:
                active[alarm["rig"]][alarm["kind"]] = alarm["value"]
        for name in names:
            self._rigs[name] = _Rig(Watch(now, active[name]), set(active[name]), now)


def _observe(rig: _Rig, delivery: Delivery, band: Band | None) -> None:
    reading, last = delivery.reading, rig.last and rig.last.reading
    is_repeat = last and last.boot == reading.boot and (last.seq, last.ms) == (reading.seq, reading.ms)
    # With `ms` but no `age` it is an earlier boot's backlog, unless the sender never resends at all.
    is_live = (
        reading.held == reading.seq and not reading.cal if reading.age is None else reading.age < _LIVE_MS
    )
    if (is_live or reading.ms is None) and not is_repeat:
        if not rig.last or not 0 <= delivery.arrival_ms - rig.heard_ms < _FINEST_MS:
            rig.heard_ms = delivery.arrival_ms
            rig.watch.observe(delivery.arrival_ms, reading, band)
        rig.last = delivery


def _tell(rig: _Rig, last: Delivery, now: int, unit: str | None, fits: list[dict[str, Any]]) -> None:
    """Each command goes at once when it changes, and again while it holds, since a rig may have restarted."""
    alarm = next((word for kind, word in _ON_THE_DISPLAY.items() if kind in rig.watch.active), None)
    wanted = {"alarm": alarm, "unit": unit, "calibration": calibration.for_the_rig(fits, last.reading.cal)}
    for name, value in wanted.items():
        before, when = rig.told.get(name, (None, 0))
        is_news = value != before and (value is not None or name == "alarm")
        if is_news or (value is not None and now - when >= _REPEAT_MS):
            last.reply(last.reading.rig, "command", protocol.command(name, value))
            rig.told[name] = (value, now)

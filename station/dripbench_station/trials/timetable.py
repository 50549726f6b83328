"""When the steps of a trial took place, and so which spans of its rig's log are the trial's."""

from typing import Any

from sqlalchemy import Connection, Row

from dripbench_station.clock import Moment
from dripbench_station.storage.spans import Span
from dripbench_station.trials import entries

_AROUND_LEAK_MS = 2 * 60_000


class Timetable:
    """`steps` are the trial's current ones, and `catches` the spans of those that were timed, by item."""

    def __init__(self, connection: Connection, row: Row[Any]) -> None:
        dated = entries.current(connection, row.id)
        self.steps = {item: step for item, (step, _era) in dated.items()}
        self.catches: dict[str, Span] = {}
        self.leak: Moment | None = None
        for item, (step, era) in dated.items():
            if isinstance(step, entries.Leak):
                self.leak = Moment(era, step.time_ms) if step.time_ms else None
            elif isinstance(step, entries.Catch) and step.time_ms is not None and step.duration_s is not None:
                self.catches[item] = Span(era, step.time_ms, step.time_ms + round(1000 * step.duration_s))
        self.start = Moment(row.era, row.started_ms) if row.started_ms else None

        # Between the catches the pump may well be off, so only their own times speak for the trial.
        self.measuring = list(dict.fromkeys(self.catches.values()))
        if not self.measuring and self.start and row.ended_ms:
            self.measuring = [Span(row.era, row.started_ms, row.ended_ms)]

    @property
    def spans(self) -> list[Span]:
        """Every span that the trial's numbers depend on."""
        if self.leak is None:
            return self.measuring
        era, time_ms = self.leak
        return [Span(era, time_ms - _AROUND_LEAK_MS, time_ms + _AROUND_LEAK_MS), *self.measuring]

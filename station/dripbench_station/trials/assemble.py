"""From a trial's steps and its rig's log to the trial model.

What was typed stands; the log fills in the rest.
"""

from datetime import UTC, datetime
from typing import Any, TypeVar

from sqlalchemy import Connection, Row

from dripbench.model import Catch, Emitter, Lateral, Leak, Tap, Trial
from dripbench.units import KPA, LPH, LPM
from dripbench_station.clock import Moment
from dripbench_station.trials import entries
from dripbench_station.trials.logged import Logged
from dripbench_station.trials.stretch import Conditions
from dripbench_station.trials.timetable import Timetable

T = TypeVar("T")

_MINUTE_MS = 60_000
_MARGIN_MS = 3000  # around a step, for the flow's own window and for the two clocks
_STEADY_MS = 10_000  # before the start of a trial


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _pascals(*kpa: float | None) -> float | None:
    """The first that is known. Noise about zero can put a logged pressure below it."""
    return next((min(max(each, 0), 2500) * KPA for each in kpa if each is not None), None)


def _water(*celsius: float | None) -> float | None:
    return next((each for each in celsius if each is not None and 0 <= each <= 50), None)


class Assembly:
    """A trial as far as it has got. `catches` are by item."""

    def __init__(self, connection: Connection, row: Row[Any]) -> None:
        self._row = row
        self.timetable = Timetable(connection, row)
        self._steps = self.timetable.steps
        band, leak = self._last(entries.Band), self._last(entries.Leak)
        self._band = (band.low_kpa, band.high_kpa) if band else None
        self._logged = Logged(connection, row, self.timetable.spans)
        self.overall = self._logged.over(self.timetable.measuring)
        self.catches = {
            item: self._catch(item, step)
            for item, step in self._steps.items()
            if isinstance(step, entries.Catch)
        }
        self.leak = self._leak(leak) if leak else None

    def trial(self, emitter: Emitter, *, with_record: bool = True) -> Trial:
        """Raises `ValidationError` while there is too little to make one of."""
        row, overall, typed = self._row, self.overall, self._last(entries.Temperature)
        taps = {tap.emitter: tap for tap in self._all(entries.Tap)}
        read = [
            Tap(emitter=at, pressure=tap.pressure_kpa * KPA, estimated=tap.estimated)
            for at, tap in taps.items()
        ]
        if 0 not in taps and (inlet := _pascals(overall.inlet_kpa)) is not None:
            read.insert(0, Tap(emitter=0, pressure=inlet))
        celsius = _water(
            typed.temperature_c if typed else None,
            row.lateral.get("water_temperature"),
            overall.temperature_c,
        )
        meter = _times(row.meter_flow_lph, LPH)
        logged: dict[str, Any] = {
            "record": self._logged.record() if with_record else None,
            "calibrations": self._logged.calibrations(),
        }
        return Trial(
            name=row.name,
            lateral=Lateral(**row.lateral | {"water_temperature": celsius}),
            emitter=emitter,
            catches=tuple(self.catches.values()),
            summary=row.summary,
            taps=tuple(read),
            leak=self.leak,
            meter_flow=_times(overall.flow_lpm, LPM) if meter is None else meter,
            baseline=row.baseline,
            simulated=row.simulated or self._logged.is_simulated,
            pressure_band=self._band and (self._band[0] * KPA, self._band[1] * KPA),
            notes=tuple(
                f"#{it.emitter}: {it.text}"[:1000] if it.emitter else it.text
                for it in self._all(entries.Remark)
            ),
            **logged | (row.brought or {}),
        )

    def _all(self, kind: type[T]) -> list[T]:
        return [step for step in self._steps.values() if isinstance(step, kind)]

    def _last(self, kind: type[T]) -> T | None:
        return next(reversed(self._all(kind)), None)

    def _catch(self, item: str, step: entries.Catch) -> Catch:
        logged, is_out = Conditions(), False
        if span := self.timetable.catches.get(item):
            logged, is_out = self._logged.in_era(span.era).during((span.start_ms, span.end_ms), self._band)
        return Catch(
            emitter=step.emitter,
            flow=step.lph * LPH,
            duration=step.duration_s,
            started=None if step.time_ms is None else datetime.fromtimestamp(step.time_ms / 1000, UTC),
            inlet_pressure=_pascals(step.inlet_kpa, logged.inlet_kpa),
            water_temperature=_water(step.temperature_c, logged.temperature_c),
            out_of_band=step.out_of_band or is_out,
        )

    def _leak(self, step: entries.Leak) -> Leak:
        opened = self.timetable.leak
        before, after = self._either_side(opened, step.settled_ms) if opened else (None, None)
        return Leak(
            emitter=step.emitter,
            flow=_times(step.flow_lph, LPH),
            diameter=_times(step.diameter_mm, 1e-3),
            inlet_pressure_before=_pascals(step.inlet_before_kpa, before),
            inlet_pressure_after=_pascals(step.inlet_after_kpa, after),
        )

    def _either_side(self, opened: Moment, settled: int | None) -> tuple[float | None, float | None]:
        """H1 is the mean of the minute before the step, and H2 that of the second half of the wait after it.

        A wet hand reaches the phone some time after the emitter, so the step is looked for in the log.
        """
        said, start, stretch = opened.time_ms, self.timetable.start, self._logged.in_era(opened.era)
        earliest = 0
        if start and start.era == opened.era and start.time_ms <= said:
            earliest = start.time_ms - _STEADY_MS
        settled = min(settled or said + _MINUTE_MS, said + 2 * _MINUTE_MS)
        searched = (max(said - _MINUTE_MS, earliest + _STEADY_MS), min(said + _MINUTE_MS // 2, settled))
        step = stretch.step(searched, said)
        before = (max(step - _MINUTE_MS, earliest), step - _MARGIN_MS)
        after = ((step + settled) // 2, settled)
        return stretch.mean_pressure(before), stretch.mean_pressure(after)

"""From a trial's steps and its rig's log to the trial model.

What was typed stands; the log fills in the rest.
"""

from datetime import UTC, datetime
from typing import Any, TypeVar

from sqlalchemy import Connection, Row

from dripbench.model import Catch, Emitter, Lateral, Leak, Tap, Trial
from dripbench.units import KPA, LPH, LPM
from dripbench_station.trials import entries
from dripbench_station.trials.stretch import Stretch, Window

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


def _window(catch: entries.Catch) -> Window | None:
    if catch.time_ms is None or catch.duration_s is None:
        return None
    return catch.time_ms, catch.time_ms + round(1000 * catch.duration_s)


class Assembly:
    """A trial as far as it has got. `catches` are by item."""

    def __init__(self, connection: Connection, row: Row[Any]) -> None:
        self._row = row
        self._steps = entries.current(connection, row.id)
        caught = {item: step for item, step in self._steps.items() if isinstance(step, entries.Catch)}
        band, leak = self._last(entries.Band), self._last(entries.Leak)
        self._band = (band.low_kpa, band.high_kpa) if band else None

        # Between the catches the pump may well be off, so only their own times speak for the trial.
        windows = {window for catch in caught.values() if (window := _window(catch))}
        if not windows and row.started_ms and row.ended_ms:
            windows = {(row.started_ms, row.ended_ms)}
        around_leak = (
            [(leak.time_ms - 2 * _MINUTE_MS, leak.time_ms + 2 * _MINUTE_MS)] if leak and leak.time_ms else []
        )
        self._stretch = Stretch(connection, row.rig_id, [*windows, *around_leak], row.refits or {})
        self.overall = self._stretch.over(windows)
        self.catches = {item: self._catch(step) for item, step in caught.items()}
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
            "record": self._stretch.record() if with_record else None,
            "calibrations": self._stretch.calibrations(),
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
            simulated=row.simulated or self._stretch.is_simulated,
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

    def _catch(self, step: entries.Catch) -> Catch:
        logged, is_out = self._stretch.during(_window(step) or (0, 0), self._band)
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
        before, after = self._either_side(step.time_ms, step.settled_ms) if step.time_ms else (None, None)
        return Leak(
            emitter=step.emitter,
            flow=_times(step.flow_lph, LPH),
            diameter=_times(step.diameter_mm, 1e-3),
            inlet_pressure_before=_pascals(step.inlet_before_kpa, before),
            inlet_pressure_after=_pascals(step.inlet_after_kpa, after),
        )

    def _either_side(self, said: int, settled: int | None) -> tuple[float | None, float | None]:
        """H1 is the mean of the minute before the step, and H2 that of the second half of the wait after it.

        A wet hand reaches the phone some time after the emitter, so the step is looked for in the log.
        """
        started = self._row.started_ms
        earliest = started - _STEADY_MS if started and started <= said else 0
        settled = min(settled or said + _MINUTE_MS, said + 2 * _MINUTE_MS)
        step = self._stretch.step(
            (max(said - _MINUTE_MS, earliest + _STEADY_MS), min(said + _MINUTE_MS // 2, settled)), said
        )
        before = (max(step - _MINUTE_MS, earliest), step - _MARGIN_MS)
        return self._stretch.over([before]).inlet_kpa, self._stretch.over(
            [((step + settled) // 2, settled)]
        ).inlet_kpa

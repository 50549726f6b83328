"""The parts of a rig's log that belong to one trial, and what they say of any moment in it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
from sqlalchemy import Connection, select

from dripbench.formulas.arrays import Floats
from dripbench.model import Calibration, Record
from dripbench.units import KPA
from dripbench_station import calibration
from dripbench_station.calibration import Sensor
from dripbench_station.storage import log
from dripbench_station.storage.schema import fits, readings

Window = tuple[int, int]

_JOIN_MS = 120_000  # windows closer than this are read as one
_LEAST_COVER = 0.5
_STRAY_SHARE = 0.1  # of a catch's readings may be out of the band
_RECORD_STEPS = 600
_STEP_MS, _LEAST_STEP = 4000, 0.02
_NUMBERS = (
    "time_ms",
    "pressure_kpa",
    "flow_lpm",
    "temperature_c",
    "pulses",
    "volts",
    "supply_volts",
    "boot_id",
    "simulated",
)


@dataclass(frozen=True)
class Conditions:
    inlet_kpa: float | None = None
    flow_lpm: float | None = None
    temperature_c: float | None = None


def _mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None


def _joined(windows: Iterable[Window]) -> list[Window]:
    joined: list[Window] = []
    for start, end in sorted(windows):
        if joined and start <= joined[-1][1] + _JOIN_MS:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


class Stretch:
    """`refits` name, by sensor, a later calibration to apply to the raw values."""

    def __init__(
        self, connection: Connection, rig: int | None, windows: Iterable[Window], refits: Mapping[str, int]
    ) -> None:
        query = select(*readings.c[_NUMBERS], readings.c.calibration).order_by(readings.c.time_ms)
        rows: list[Any] = [
            row
            for window in (_joined(windows) if rig else ())
            for row in connection.execute(query.where(log.between(rig or 0, *window))).all()
        ]
        *numbers, tokens = zip(*rows, strict=True) if rows else [()] * (len(_NUMBERS) + 1)
        columns = [np.array(column, dtype=float) for column in numbers]
        self._time, self._kpa, self._lpm, self._celsius, pulses, volts, supply, boots, simulated = columns
        self.is_simulated = bool(simulated.any())
        self._settings = calibration.rig_settings(connection, rig) if rig else {}
        self._tokens = list(filter(None, dict.fromkeys(tokens)))
        self._refits = {
            row.sensor: row for row in connection.execute(select(fits).where(fits.c.id.in_(refits.values())))
        }

        if fit := self._refits.get("pressure"):
            signal = calibration.signal(volts, supply, self._settings.get(fit.base, {}))
            self._kpa = np.where(np.isnan(self._kpa), np.nan, fit.numbers[0] * signal + fit.numbers[1])
        if (fit := self._refits.get("flow")) and rows:
            spans = np.where((np.diff(boots) == 0) & (np.diff(self._time) > 0), np.diff(self._time), np.nan)
            per_minute = np.diff(pulses) * 60_000 / np.where(spans < _JOIN_MS, spans, np.nan)
            self._lpm = np.append(np.nan, calibration.litres_per_minute(per_minute, fit.numbers))

    def _within(self, window: Window) -> slice:
        return slice(np.searchsorted(self._time, window[0]), np.searchsorted(self._time, window[1], "right"))

    def over(self, windows: Iterable[Window]) -> Conditions:
        chosen = np.zeros(len(self._time), dtype=bool)
        for window in windows:
            chosen[self._within(window)] = True
        return Conditions(*(_mean(values[chosen]) for values in (self._kpa, self._lpm, self._celsius)))

    def during(self, window: Window, band: tuple[float, float] | None) -> tuple[Conditions, bool]:
        """Of one catch, and whether it was out of the band.

        A few readings at its edge do not speak for it.
        """
        part = self._within(window)
        kpa = self._kpa[part]
        times = self._time[part][~np.isnan(kpa)]
        if not times.size or np.ptp(times) + 1000 < _LEAST_COVER * (window[1] - window[0]):
            return Conditions(temperature_c=_mean(self._celsius[part])), False
        is_out = bool(band and ((kpa < band[0]) | (kpa > band[1])).sum() > _STRAY_SHARE * times.size)
        return Conditions(_mean(kpa), None, _mean(self._celsius[part])), is_out

    def step(self, window: Window, otherwise: int) -> int:
        """When the flow rose most sharply, or without a meter the pressure fell, if it did at all."""
        values = self._lpm if _mean(self._lpm[self._within(window)]) else -self._kpa
        best, when = _LEAST_STEP, otherwise
        for time in self._time[self._within(window)].astype(int).tolist():
            before, after = (
                _mean(values[self._within(side)])
                for side in ((time - _STEP_MS, time - 1), (time, time + _STEP_MS))
            )
            if (
                before
                and after is not None
                and (rise := (after - before) / max(abs(before), abs(after))) > best
            ):
                best, when = rise, time
        return when

    def record(self) -> Record | None:
        """The inlet pressure, thinned to the lowest and highest of each step."""
        known = np.flatnonzero(~np.isnan(self._kpa))
        if not known.size:
            return None
        steps = np.array_split(known, min(known.size, _RECORD_STEPS))
        kept = sorted({step[end(self._kpa[step])] for step in steps for end in (np.argmin, np.argmax)})
        return Record(
            times=(self._time[kept] / 1000).tolist(), pressures=(self._kpa[kept].round(2) * KPA).tolist()
        )

    def calibrations(self) -> tuple[Calibration, ...]:
        found = []
        for token in self._tokens:
            settings = self._settings.get(token, {})
            adjusted, k = settings.get("adjusted") or {}, settings.get("pulses_per_litre")
            own: dict[Sensor, Any] = {
                "flow": settings.get("curve") or (k and [[None, k]]),
                "pressure": calibration.label_line(settings),
            }
            for sensor, numbers in own.items():
                if fit := self._refits.get(sensor):
                    found.append(_describe(sensor, fit.numbers, fit.made_ms / 1000))
                elif adjusted.get(sensor):
                    found.append(_describe(sensor, adjusted[sensor], adjusted.get(f"{sensor}_s")))
                elif numbers:
                    found.append(_describe(sensor, numbers, None))
        return tuple(dict.fromkeys(filter(None, found)))


def _describe(sensor: Sensor, numbers: Any, made_s: float | None) -> Calibration | None:
    """None if the rig, which may be anybody's, sent something else under these names."""
    try:
        if sensor == "pressure":
            formula = f"kPa = {numbers[0]:.5g} × V {numbers[1]:+.4g}"
        else:
            formula = "K = " + "; ".join(
                f"{k:.4g}/L" + (f" ({lpm:.3g} L/min)" if lpm else "") for lpm, k in numbers
            )
        made: date | None = datetime.fromtimestamp(made_s, UTC).astimezone().date() if made_s else None
        return Calibration(sensor=sensor, formula=formula, date=made)
    except (LookupError, OSError, OverflowError, TypeError, ValueError):
        return None

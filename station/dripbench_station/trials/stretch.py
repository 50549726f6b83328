"""The readings that belong to one trial in one era of the clock, and what they say of any time in it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlalchemy import Row

from dripbench.formulas.arrays import Floats
from dripbench_station import calibration

Window = tuple[int, int]

# What a stretch needs of each reading, beside its `date` and its `run`.
COLUMNS = (
    *("id", "pressure_kpa", "flow_lpm", "temperature_c"),
    *("pulses", "volts", "supply_volts", "faults", "calibration", "simulated"),
)

_LONGEST_GAP_MS = 120_000  # between two readings whose pulses give a flow
_LEAST_COVER = 0.5
_STRAY_SHARE = 0.1  # of a catch's readings may be out of the band
_STEP_MS, _LEAST_STEP = 4000, 0.02


@dataclass(frozen=True)
class Conditions:
    inlet_kpa: float | None = None
    flow_lpm: float | None = None
    temperature_c: float | None = None


def mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None


class Stretch:
    """`refits` hold, by sensor, a later calibration to apply to the raw values.

    `settings` are the rig's own, by their token.
    """

    def __init__(
        self, rows: Sequence[Row[Any]], refits: Mapping[str, Row[Any]], settings: Mapping[str, Any]
    ) -> None:
        self._columns = dict(zip(rows[0]._fields, zip(*rows, strict=True), strict=True)) if rows else {}
        self.dates = self._numbers("date")
        self.kpa = self._numbers("pressure_kpa")
        self.lpm = self._numbers("flow_lpm")
        self.celsius = self._numbers("temperature_c")
        self.is_simulated = any(self._columns.get("simulated", ()))
        self.tokens = [token for token in dict.fromkeys(self._columns.get("calibration", ())) if token]
        if rows and (fit := refits.get("pressure")):
            self.kpa = self._refitted_pressures(fit.numbers, settings.get(fit.base, {}))
        if rows and (fit := refits.get("flow")):
            self.lpm = self._refitted_flows(fit.numbers)

    def _numbers(self, column: str) -> Floats:
        return np.array(self._columns.get(column, ()), dtype=float)

    def _refitted_pressures(self, line: Sequence[float], settings: Mapping[str, Any]) -> Floats:
        gain, offset = line
        signal = calibration.signal(self._numbers("volts"), self._numbers("supply_volts"), settings)
        return np.where(np.isnan(self.kpa), np.nan, gain * signal + offset)

    def _refitted_flows(self, curve: Sequence[Sequence[float]]) -> Floats:
        """Each flow comes from the pulses since the reading before, so the first reading has none."""
        gaps_ms = np.diff(self.dates)
        is_same_run = np.diff(self._numbers("run")) == 0
        is_quiet = np.array([calibration.NOISY_METER not in (it or "") for it in self._columns["faults"]])
        is_usable = is_same_run & (gaps_ms > 0) & (gaps_ms < _LONGEST_GAP_MS) & is_quiet[1:]
        per_minute = np.diff(self._numbers("pulses")) * 60_000 / np.where(is_usable, gaps_ms, np.nan)
        return np.append(np.nan, calibration.litres_per_minute(per_minute, curve))

    def _within(self, window: Window) -> slice:
        return slice(np.searchsorted(self.dates, window[0]), np.searchsorted(self.dates, window[1], "right"))

    def values_in(self, windows: Iterable[Window]) -> tuple[Floats, Floats, Floats]:
        """Return the pressures, flows and temperatures that lie in any of the windows."""
        chosen = np.zeros(len(self.dates), dtype=bool)
        for window in windows:
            chosen[self._within(window)] = True
        return self.kpa[chosen], self.lpm[chosen], self.celsius[chosen]

    def mean_pressure(self, window: Window) -> float | None:
        return mean(self.kpa[self._within(window)])

    def during(self, window: Window, band: tuple[float, float] | None) -> tuple[Conditions, bool]:
        """Return the conditions of one catch, and whether it was out of the band.

        A few readings at its edge do not speak for it.
        """
        part = self._within(window)
        kpa, celsius = self.kpa[part], mean(self.celsius[part])
        dates = self.dates[part][~np.isnan(kpa)]
        if not dates.size or np.ptp(dates) + 1000 < _LEAST_COVER * (window[1] - window[0]):
            return Conditions(temperature_c=celsius), False
        strays = ((kpa < band[0]) | (kpa > band[1])).sum() if band else 0
        return Conditions(mean(kpa), None, celsius), bool(strays > _STRAY_SHARE * dates.size)

    def step(self, window: Window, otherwise: int) -> int:
        """When the flow rose most sharply, or without a meter the pressure fell, if it did at all."""
        values = self.lpm if mean(self.lpm[self._within(window)]) else -self.kpa
        best, when = _LEAST_STEP, otherwise
        for date in self.dates[self._within(window)].astype(int).tolist():
            before = mean(values[self._within((date - _STEP_MS, date - 1))])
            after = mean(values[self._within((date, date + _STEP_MS))])
            if not before or after is None:
                continue
            rise = (after - before) / max(abs(before), abs(after))
            if rise > best:
                best, when = rise, date
        return when

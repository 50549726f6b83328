"""What a rig logged for one trial: from the rig's log while the trial is open, and from its seal after."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
from sqlalchemy import Connection, Row, select

from dripbench.formulas.arrays import Floats
from dripbench.model import Calibration, Record
from dripbench.units import KPA
from dripbench_station import calibration
from dripbench_station.calibration import Sensor
from dripbench_station.storage.schema import fits
from dripbench_station.storage.spans import Span
from dripbench_station.trials import seals
from dripbench_station.trials.stretch import Conditions, Stretch, mean

_RECORD_STEPS = 600


class Logged:
    def __init__(self, connection: Connection, trial: Row[Any], spans: Sequence[Span]) -> None:
        chosen = select(fits).where(fits.c.id.in_((trial.refits or {}).values()))
        self._refits = {row.sensor: row for row in connection.execute(chosen)}
        rows, self._settings = seals.readings_and_settings(connection, trial, spans)
        # A calibration that was made after the trial may have been made under later settings too.
        later = calibration.rig_settings(connection, trial.rig_id) if self._refits else {}
        self._stretches = {era: Stretch(own, self._refits, later) for era, own in rows.items()}
        self.is_simulated = any(stretch.is_simulated for stretch in self._stretches.values())

    def in_era(self, era: int) -> Stretch:
        return self._stretches.get(era) or Stretch([], {}, {})

    def over(self, spans: Iterable[Span]) -> Conditions:
        windows = defaultdict(list)
        for span in spans:
            windows[span.era].append((span.start_ms, span.end_ms))
        parts = [self.in_era(era).values_in(own) for era, own in windows.items()]
        return Conditions(*(mean(np.concatenate(values)) for values in zip(*parts, strict=True)))

    def record(self) -> Record | None:
        """The inlet pressure, thinned to the lowest and highest of each step."""
        dates, kpa = self._end_to_end()
        known = np.flatnonzero(~np.isnan(kpa))
        if not known.size:
            return None
        steps = np.array_split(known, min(known.size, _RECORD_STEPS))
        kept = sorted({step[end(kpa[step])] for step in steps for end in (np.argmin, np.argmax)})
        return Record(times=(dates[kept] / 1000).tolist(), pressures=(kpa[kept].round(2) * KPA).tolist())

    def _end_to_end(self) -> tuple[Floats, Floats]:
        """Where the clock was set back, the later readings are drawn after the earlier, not over them."""
        dates, kpa = np.empty(0), np.empty(0)
        for stretch in self._stretches.values():
            if stretch.dates.size:
                overlap = max(0, dates[-1] + 1 - stretch.dates[0]) if dates.size else 0
                dates = np.append(dates, stretch.dates + overlap)
                kpa = np.append(kpa, stretch.kpa)
        return dates, kpa

    def calibrations(self) -> tuple[Calibration, ...]:
        found = []
        for stretch in self._stretches.values():
            for token in stretch.tokens:
                found += self._calibrations_of(self._settings.get(token, {}))
        return tuple(dict.fromkeys(filter(None, found)))

    def _calibrations_of(self, settings: dict[str, Any]) -> list[Calibration | None]:
        adjusted, k = settings.get("adjusted") or {}, settings.get("pulses_per_litre")
        own: dict[Sensor, Any] = {
            "flow": settings.get("curve") or (k and [[None, k]]),
            "pressure": calibration.label_line(settings),
        }
        found = []
        for sensor, numbers in own.items():
            if fit := self._refits.get(sensor):
                found.append(_describe(sensor, fit.numbers, fit.made_ms / 1000))
            elif adjusted.get(sensor):
                found.append(_describe(sensor, adjusted[sensor], adjusted.get(f"{sensor}_s")))
            elif numbers:
                found.append(_describe(sensor, numbers, None))
        return found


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

"""Builds the trial model from a trial's entries and its rig's log.

A value that was typed always stands, and the log fills in the rest.
"""

from datetime import UTC, datetime
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection, Row

from dripbench.model import Catch, Emitter, Lateral, Leak, Tap, Trial
from dripbench.model.procedure import INLET
from dripbench.units import KPA, LPH, LPM
from dripbench_station.clock import Moment
from dripbench_station.trials import entries
from dripbench_station.trials.logged import Logged
from dripbench_station.trials.scaling import MILLIMETRE, to_si
from dripbench_station.trials.stretch import Conditions, DuringCatch
from dripbench_station.trials.timetable import AROUND_LEAK_MS, Timetable

EntryType = TypeVar("EntryType")

# A wet hand reaches the phone some time after it has pulled the emitter, or may tap just before. The leak's
# true opening is therefore looked for in the log, this far either side of the time that was entered.
_SEARCH_BEFORE_MS = 60_000
_SEARCH_AFTER_MS = 30_000
# The pressure before a leak is the mean over this time.
_BEFORE_LEAK_MS = 60_000
# That mean ends this long before the opening, to allow for the flow's own window and for the two clocks.
_MARGIN_MS = 3000
# The wait after the opening is taken to be this long, unless its end was entered.
_USUAL_WAIT_MS = 60_000
# The pressure is taken to have been steady for this long before the start of a trial.
_STEADY_MS = 10_000


class _InletAroundLeak(NamedTuple):
    """The logged inlet pressure before a leak was opened (H1), and after it (H2)."""

    before_kpa: float | None = None
    after_kpa: float | None = None


class Assembly:
    """A trial as far as it has got, with its `catches` by item and its `leak`, if it has one."""

    def __init__(self, connection: Connection, row: Row[Any]) -> None:
        self._row = row
        self._timetable = Timetable(connection, row)
        self._logged = Logged(connection, row, self._timetable.spans)
        self._overall = self._logged.over(self._timetable.measuring)
        self._band_kpa = self._entered_band_kpa()

        self.catches: dict[str, Catch] = {}
        for item, entry in self._timetable.entries.items():
            if isinstance(entry, entries.Catch):
                self.catches[item] = self._catch(item, entry)
        self.leak = self._leak()

    def trial(self, emitter: Emitter, *, with_record: bool = True) -> Trial:
        """Return the trial model. This raises `ValidationError` while too little has been entered.

        The record of the inlet pressure is only drawn, so a caller who needs just numbers can leave it out.
        """
        row = self._row
        taps = self._taps()
        record = self._logged.record() if with_record else None
        calibrations = self._logged.calibrations()

        # An imported trial has no log in this station, and brought its record and calibrations with it.
        if row.brought:
            record = row.brought["record"]
            calibrations = row.brought["calibrations"]

        return Trial(
            name=row.name,
            lateral=self._lateral(),
            emitter=emitter,
            catches=tuple(self.catches.values()),
            summary=row.summary,
            taps=taps,
            leak=self.leak,
            meter_flow=self._meter_flow(),
            baseline=row.baseline,
            simulated=row.simulated or self._logged.is_simulated,
            pressure_band=self._pressure_band(),
            notes=tuple(_note_text(remark) for remark in self._all(entries.Remark)),
            record=record,
            calibrations=calibrations,
        )

    def _all(self, entry_type: type[EntryType]) -> list[EntryType]:
        return [entry for entry in self._timetable.entries.values() if isinstance(entry, entry_type)]

    def _last(self, entry_type: type[EntryType]) -> EntryType | None:
        found = self._all(entry_type)
        return found[-1] if found else None

    def _entered_band_kpa(self) -> tuple[float, float] | None:
        band = self._last(entries.Band)
        if band is None:
            return None
        return band.low_kpa, band.high_kpa

    def _pressure_band(self) -> tuple[float, float] | None:
        if self._band_kpa is None:
            return None
        low_kpa, high_kpa = self._band_kpa
        return low_kpa * KPA, high_kpa * KPA

    def _lateral(self) -> Lateral:
        """Return the lateral, with the water's temperature as typed, else as planned, else as logged."""
        entry = self._last(entries.Temperature)
        typed = entry.temperature_c if entry else None
        planned = self._row.lateral.get("water_temperature")
        celsius = _first_plausible_temperature(typed, planned, self._overall.temperature_c)
        return Lateral.model_validate(self._row.lateral | {"water_temperature": celsius})

    def _meter_flow(self) -> float | None:
        imported_lph = self._row.meter_flow_lph
        if imported_lph is not None:
            return to_si(imported_lph, LPH)
        return to_si(self._overall.flow_lpm, LPM)

    def _taps(self) -> tuple[Tap, ...]:
        """Return the last pressure that was entered at each place. The log stands in at the inlet."""
        entered = {entry.emitter: entry for entry in self._all(entries.Tap)}
        taps = [
            Tap(emitter=entry.emitter, pressure=entry.pressure_kpa * KPA, estimated=entry.estimated)
            for entry in entered.values()
        ]

        logged_inlet = _pascals(logged_kpa=self._overall.inlet_kpa)
        if INLET not in entered and logged_inlet is not None:
            taps.insert(0, Tap(emitter=INLET, pressure=logged_inlet))
        return tuple(taps)

    def _catch(self, item: str, entry: entries.Catch) -> Catch:
        during = DuringCatch(conditions=Conditions(), is_out_of_band=False)
        span = self._timetable.catches.get(item)
        if span is not None:
            stretch = self._logged.in_era(span.era)
            during = stretch.during((span.start_ms, span.end_ms), self._band_kpa)
        logged = during.conditions

        started = None
        if entry.time_ms is not None:
            started = datetime.fromtimestamp(entry.time_ms / 1000, UTC)

        return Catch(
            emitter=entry.emitter,
            flow=entry.lph * LPH,
            duration=entry.duration_s,
            started=started,
            inlet_pressure=_pascals(typed_kpa=entry.inlet_kpa, logged_kpa=logged.inlet_kpa),
            water_temperature=_first_plausible_temperature(entry.temperature_c, logged.temperature_c),
            out_of_band=entry.out_of_band or during.is_out_of_band,
        )

    def _leak(self) -> Leak | None:
        entry = self._last(entries.Leak)
        if entry is None:
            return None

        logged = _InletAroundLeak()
        if self._timetable.leak is not None:
            logged = self._inlet_around_leak(self._timetable.leak, entry.settled_ms)

        return Leak(
            emitter=entry.emitter,
            flow=to_si(entry.flow_lph, LPH),
            diameter=to_si(entry.diameter_mm, MILLIMETRE),
            inlet_pressure_before=_pascals(typed_kpa=entry.inlet_before_kpa, logged_kpa=logged.before_kpa),
            inlet_pressure_after=_pascals(typed_kpa=entry.inlet_after_kpa, logged_kpa=logged.after_kpa),
        )

    def _inlet_around_leak(self, entered: Moment, settled_ms: int | None) -> _InletAroundLeak:
        """Return the mean of the minute before the leak opened, and of the second half of the wait after."""
        stretch = self._logged.in_era(entered.era)
        steady_since_ms = self._steady_since(entered)
        wait_end_ms = _end_of_wait(entered.time_ms, settled_ms)

        search_start_ms = max(entered.time_ms - _SEARCH_BEFORE_MS, steady_since_ms + _STEADY_MS)
        search_end_ms = min(entered.time_ms + _SEARCH_AFTER_MS, wait_end_ms)
        opened_ms = stretch.step((search_start_ms, search_end_ms), otherwise=entered.time_ms)

        before_start_ms = max(opened_ms - _BEFORE_LEAK_MS, steady_since_ms)
        wait_middle_ms = (opened_ms + wait_end_ms) // 2
        return _InletAroundLeak(
            before_kpa=stretch.mean_pressure((before_start_ms, opened_ms - _MARGIN_MS)),
            after_kpa=stretch.mean_pressure((wait_middle_ms, wait_end_ms)),
        )

    def _steady_since(self, leak: Moment) -> int:
        """Return the earliest time whose pressure may count for the intact lateral, or 0 for any time."""
        start = self._timetable.start
        if start is None or start.era != leak.era or start.time_ms > leak.time_ms:
            return 0
        return start.time_ms - _STEADY_MS


def _end_of_wait(opened_ms: int, settled_ms: int | None) -> int:
    """Return when the wait after a leak ended. A time of 0 counts as no time."""
    if not settled_ms:
        return opened_ms + _USUAL_WAIT_MS
    return min(settled_ms, opened_ms + AROUND_LEAK_MS)


def _pascals(*, logged_kpa: float | None, typed_kpa: float | None = None) -> float | None:
    """Return the typed pressure, or else the logged one.

    It is kept within the range of the trial model, since noise about zero can make a logged one negative.
    """
    kpa = logged_kpa if typed_kpa is None else typed_kpa
    if kpa is None:
        return None
    return min(max(kpa, 0), entries.HIGHEST_KPA) * KPA


def _first_plausible_temperature(*candidates: float | None) -> float | None:
    """Return the first of these temperatures that is known, and that irrigation water can have."""
    for celsius in candidates:
        if celsius is not None and 0 <= celsius <= entries.WARMEST_CELSIUS:
            return celsius
    return None


def _note_text(remark: entries.Remark) -> str:
    if remark.emitter is None:
        return remark.text
    text = f"#{remark.emitter}: {remark.text}"
    return text[: entries.LONGEST_NOTE]

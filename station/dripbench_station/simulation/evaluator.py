"""A simulated person who carries out any trial's declared steps, and enters what they read."""

import asyncio
import itertools
from collections.abc import Sequence
from typing import assert_never

from sqlalchemy import Connection

from dripbench.model import procedure
from dripbench_station.clock import Clock
from dripbench_station.simulation.lateral import SimulatedLateral
from dripbench_station.storage.writer import Writer
from dripbench_station.trials import campaigns, entries, guided
from dripbench_station.trials.procedures import procedure_of

# The pump runs this long before the first trial, as the page asks, to get the air out.
_FLUSH_SECONDS = 300
# It takes this long to reach an emitter and pull it, or to reach a tap and fit the gauge.
_WALK_SECONDS = 60
# It takes this long to read all the cups of one round.
_READ_CUPS_SECONDS = 15
# With this many cups, the study's 83 emitters take four rounds.
_CUPS = 21


class Evaluator:
    """Works on a simulated lateral while the rig of that name is logging it."""

    def __init__(self, lateral: SimulatedLateral, *, writer: Writer, clock: Clock, rig: str) -> None:
        self._lateral = lateral
        self._writer = writer
        self._clock = clock
        self._rig = rig
        self._entry_numbers = itertools.count()
        self._inlet_before_leak_kpa: float | None = None

    async def run_campaign(self, number: int) -> None:
        """Carry out each trial of a planned campaign."""
        await asyncio.sleep(_FLUSH_SECONDS)
        rows = self._writer.call(lambda db: campaigns.find(db, number))
        for trial in rows.trials:
            steps = procedure_of(trial, rows.campaign.kind)
            if steps is not None:
                await self.run_trial(trial.id, steps)

    async def run_trial(self, trial: int, steps: procedure.Procedure) -> None:
        """Carry out the steps in order. Those that are only for a trial without a rig are left out."""
        self._inlet_before_leak_kpa = None
        for step in steps:
            if not step.only_without_rig:
                await self._carry_out(trial, step)

    async def _carry_out(self, trial: int, step: procedure.Step) -> None:
        match step:
            case procedure.StartTrial():
                self._enter(trial, entries.Start(time_ms=self._clock(), rig=self._rig))
            case procedure.ReadInletBeforeLeak():
                self._inlet_before_leak_kpa = self._lateral.gauge_kpa(procedure.INLET)
            case procedure.PullEmitter():
                await self._pull_emitter(trial, step)
            case procedure.WaitToSettle():
                await asyncio.sleep(step.duration_s)
            case procedure.CatchEmitters():
                await self._catch_emitters(trial, step)
            case procedure.CatchLeak():
                await self._catch_leak(trial, step)
            case procedure.ReadTap():
                await self._read_tap(trial, step)
            case procedure.ReadTemperature():
                self._enter(trial, entries.Temperature(temperature_c=self._lateral.water_celsius))
            case procedure.FinishTrial():
                self._enter(trial, entries.Finish(time_ms=self._clock()))
            case _:
                assert_never(step)

    async def _pull_emitter(self, trial: int, step: procedure.PullEmitter) -> None:
        await asyncio.sleep(_WALK_SECONDS)
        self._lateral.change(valve=self._lateral.valve, pulled=step.emitter)
        leak = entries.Leak(
            emitter=step.emitter,
            diameter_mm=step.hole_mm,
            time_ms=self._clock(),
            inlet_before_kpa=self._inlet_before_leak_kpa,
        )
        self._enter(trial, leak)

    async def _catch_emitters(self, trial: int, step: procedure.CatchEmitters) -> None:
        """Catch as many emitters at once as there are cups, with all their repeats before moving on."""
        for first in range(0, len(step.emitters), _CUPS):
            emitters = step.emitters[first : first + _CUPS]
            for _repeat in range(step.repeats):
                await self._catch_round(trial, emitters, step.duration_s)

    async def _catch_leak(self, trial: int, step: procedure.CatchLeak) -> None:
        for _repeat in range(step.repeats):
            await self._catch_round(trial, [step.emitter], step.duration_s)

    async def _catch_round(self, trial: int, emitters: Sequence[int], seconds: float) -> None:
        """Hold a cup under each of the emitters under one timer, and read the cups."""
        began_ms = self._clock()
        await asyncio.sleep(seconds + _READ_CUPS_SECONDS)

        catches = []
        for emitter in emitters:
            volume_ml = self._lateral.cup_ml(emitter, seconds)
            catch = entries.Catch(emitter=emitter, volume_ml=volume_ml, duration_s=seconds, time_ms=began_ms)
            catches.append(catch)
        self._enter(trial, *catches)

    async def _read_tap(self, trial: int, step: procedure.ReadTap) -> None:
        await asyncio.sleep(_WALK_SECONDS)
        kpa = self._lateral.gauge_kpa(step.emitter)
        self._enter(trial, entries.Tap(emitter=step.emitter, pressure_kpa=kpa, time_ms=self._clock()))

    def _enter(self, trial: int, *to_enter: entries.EntryData) -> None:
        """Add entries to the trial in one transaction, each as an item of its own."""

        def take_all(connection: Connection) -> None:
            for data in to_enter:
                key = str(next(self._entry_numbers))
                entry = entries.Entry(item=key, data=data)
                guided.take(connection, trial, key, entry, self._clock.now())

        self._writer.call(take_all)

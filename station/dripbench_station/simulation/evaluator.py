"""A simulated person who runs the trial procedure, saving each step as it happens."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial

from sqlalchemy import Connection

from dripbench.i18n import _
from dripbench.model import Catch, Leak
from dripbench_station.simulation.field import Field
from dripbench_station.storage import campaigns
from dripbench_station.storage.writer import Writer

_SETTLE_SECONDS = 300
_CATCH_SECONDS = 60
_READ_CUPS_SECONDS = 15
_CUPS = 21
_REPEATS = 4
_LEAK_REPEATS = 5


class Evaluator:
    def __init__(self, field: Field, writer: Writer, clock: Callable[[], int], rig: str) -> None:
        self._field = field
        self._save = writer.call
        self._clock = clock
        self._rig = rig

    async def run_campaign(self) -> int:
        """An intact trial, then one with an emitter pulled. Returns the campaign's number."""
        field = self._field
        title = _("Simulated trials of the study's lateral")
        campaign = self._save(lambda db: campaigns.add_campaign(db, title, field.emitter))
        intact, leaking = _("intact"), _("leak")

        await asyncio.sleep(_SETTLE_SECONDS)
        trial = self._start(campaign, intact, baseline=None)
        await self._measure(trial)
        self._save(lambda db: campaigns.finish_trial(db, trial, self._clock()))

        field.is_leaking, opened = True, self._clock()
        await asyncio.sleep(60)
        trial = self._start(campaign, leaking, baseline=intact)
        leak = Leak(emitter=field.hole.emitter, diameter=field.hole.diameter)
        self._save(lambda db: campaigns.add_leak(db, trial, leak, opened))
        await self._catch(trial, [field.hole.emitter], _LEAK_REPEATS)
        await self._measure(trial)
        await self._catch(trial, [field.hole.emitter], _LEAK_REPEATS)
        self._save(lambda db: campaigns.finish_trial(db, trial, self._clock()))
        return campaign

    def _start(self, campaign: int, name: str, baseline: str | None) -> int:
        lateral = self._field.lateral.replace(water_temperature=None)  # the rig will measure it
        return self._save(
            lambda db: campaigns.start_trial(
                db,
                campaign,
                name,
                lateral,
                baseline=baseline,
                simulated=True,
                rig=self._rig,
                time_ms=self._clock(),
            )
        )

    async def _measure(self, trial: int) -> None:
        field = self._field
        pulled = field.hole.emitter if field.is_leaking else None
        emitters = [emitter for emitter in range(1, field.lateral.emitters + 1) if emitter != pulled]
        for first in range(0, len(emitters), _CUPS):
            await self._catch(trial, emitters[first : first + _CUPS], _REPEATS)
        for place in field.tap_places:
            if place != pulled:
                await asyncio.sleep(60)
                self._save(
                    partial(campaigns.add_tap, trial=trial, tap=field.tap(place), time_ms=self._clock())
                )

    async def _catch(self, trial: int, emitters: Sequence[int], repeats: int) -> None:
        for _repeat in range(repeats):
            began = self._clock()
            await asyncio.sleep(_CATCH_SECONDS + _READ_CUPS_SECONDS)
            caught = [self._field.catch(emitter, _CATCH_SECONDS) for emitter in emitters]
            self._save(partial(_add_catches, trial, caught, began))


def _add_catches(trial: int, caught: list[Catch], began: int, connection: Connection) -> None:
    for catch in caught:
        campaigns.add_catch(connection, trial, catch, began)

"""The demo: a station with a simulated rig on the study's lateral, live or in simulated time."""

import asyncio
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fastapi import APIRouter
from sqlalchemy import Connection

import dripbench
from dripbench import formulas
from dripbench.disk import space
from dripbench.messages.language import Message, _
from dripbench.model import Campaign
from dripbench.results import Report
from dripbench_station.resources import EXAMPLES, STUDY
from dripbench_station.service import Station, open_station, wall_clock
from dripbench_station.simulation import controls
from dripbench_station.simulation.cable import RigEnd, StationEnd
from dripbench_station.simulation.clock import SimulatedLoop
from dripbench_station.simulation.evaluator import Evaluator
from dripbench_station.simulation.lateral import SimulatedLateral
from dripbench_station.simulation.rig import RIG_NAME, SimulatedRig
from dripbench_station.storage import database, ingest, log
from dripbench_station.threads import Worker
from dripbench_station.trials import campaigns, entries, guided, importing, plan

# The demo holds the example in each of these folders, under this title.
_EXAMPLE_TITLES = {
    "field": Message("An orchard of three blocks"),
    "emitter": Message("Two drippers of 2 L/h"),
    "series": Message("Clogging by treated effluent"),
}
# The simulated lateral is modelled on this trial of the study, and on its baseline.
_MODEL_TRIAL = "level-leak-20"
# The simulated cable loses nothing, and in simulated time an acknowledgement can seem to take many seconds.
_RESEND_MS = 60_000
# Simulated time stands still while the rig holds this many readings that the station has yet to commit.
_MOST_UNACKNOWLEDGED = 60
# Simulated time starts this long ago, so that its trials end before now.
_BACKDATE_MS = 2 * 3_600_000
# It starts at least this long after the last reading of an earlier demo in the same database.
_GAP_AFTER_EARLIER_DEMO_MS = 60_000


class LiveDemo(NamedTuple):
    """A running station, and the routes that work its simulated lateral."""

    station: Station
    controls: APIRouter


@dataclass(frozen=True)
class Outcome:
    """The report of a headless demo, and the true values that the simulation was run with."""

    report: Report
    cv: float
    leak_flow_lph: float


@contextmanager
def live() -> Iterator[LiveDemo]:
    """Run a station in real time, on a temporary database that holds the study and a short trial to try."""
    study = dripbench.load_campaign(STUDY)
    lateral = SimulatedLateral(study, _MODEL_TRIAL)

    with space.temporary_folder() as folder, open_station(folder / "station.db") as station:
        station.writer.call(lambda db: _fill_database(db, study, lateral))
        with _rig_in_a_thread(station, lateral):
            yield LiveDemo(station=station, controls=controls.make_router(lateral))


def _fill_database(connection: Connection, study: Campaign, lateral: SimulatedLateral) -> None:
    """Store the study, plan a short campaign, and give the rig a band of 3 % either side of its pressure."""
    save_study = importing.prepare(study)
    save_study(connection)

    full_plan = _plan_campaign(lateral, title=_("A short trial to try"))
    plan.create(connection, full_plan.replace(sample=8, repeats=1, leak_repeats=1, duration=15))

    inlet_kpa = lateral.state.inlet_pressure_kpa
    band = entries.Band(low_kpa=round(0.97 * inlet_kpa), high_kpa=round(1.03 * inlet_kpa))
    guided.set_band(connection, ingest.rig_id(connection, RIG_NAME), band)


def store_examples(station: Station) -> None:
    """Add a simulated campaign of each kind that is read from sheets."""
    for folder, title in _EXAMPLE_TITLES.items():
        example = dripbench.load_campaign(EXAMPLES / folder / "campaign.toml")
        station.writer.call(importing.prepare(example.replace(title=str(title))))


@contextmanager
def _rig_in_a_thread(station: Station, lateral: SimulatedLateral) -> Iterator[None]:
    """Keep a simulated rig running in real time for as long as the `with` block lasts."""
    loop = asyncio.new_event_loop()
    rig = _plug_in_rig(station, lateral, loop)
    switch_off = asyncio.Event()
    no_restart = threading.Event()

    async def run_until_switched_off() -> None:
        async with _switched_on(rig):
            await switch_off.wait()

    def run_loop() -> None:
        loop.run_until_complete(run_until_switched_off())

    thread = Worker("rig", run_loop, no_restart, station.failures)
    thread.start()
    try:
        yield
    finally:
        no_restart.set()
        loop.call_soon_threadsafe(switch_off.set)
        thread.join()
        loop.close()


def headless(path: Path) -> Outcome:
    """Run an intact and a leak trial through firmware, link and database, and evaluate what was stored."""
    lateral = SimulatedLateral(dripbench.load_campaign(STUDY), _MODEL_TRIAL)
    intact_cv = formulas.coefficient_of_variation(lateral.state.flow_lph)
    start_ms = _start_of_simulation(path)
    loop = SimulatedLoop()

    def simulated_clock() -> int:
        return start_ms + round(loop.time() * 1000)

    with (
        asyncio.Runner(loop_factory=lambda: loop) as runner,
        open_station(path, clock=simulated_clock) as station,
    ):
        rig = _plug_in_rig(station, lateral, loop)
        number = runner.run(_measure_campaign(station, lateral, rig, loop))
        with station.reader.connect() as connection:
            report = dripbench.evaluate(campaigns.load(connection, number))

    return Outcome(report=report, cv=intact_cv, leak_flow_lph=lateral.flow_lph(lateral.hole.emitter))


def _start_of_simulation(path: Path) -> int:
    """Return when simulated time starts. Its log must not overlap that of an earlier demo in the database."""
    start_ms = wall_clock() - _BACKDATE_MS
    with database.open_for_writing(path) as engine, engine.begin() as connection:
        earlier_reading = log.latest(connection, ingest.rig_id(connection, RIG_NAME))

    if earlier_reading is None:
        return start_ms
    earlier_end_ms: int = earlier_reading["time_ms"]
    return max(start_ms, earlier_end_ms + _GAP_AFTER_EARLIER_DEMO_MS)


async def _measure_campaign(
    station: Station, lateral: SimulatedLateral, rig: SimulatedRig, loop: SimulatedLoop
) -> int:
    """Plan a campaign, have the simulated evaluator carry it out, and return its number."""
    title = _("Simulated trials of the study's lateral")
    planned = _plan_campaign(lateral, title=title).replace(taps=lateral.tap_emitters)
    number = station.writer.call(lambda db: plan.create(db, planned))

    outbox = rig.firmware.outbox
    evaluator = Evaluator(lateral, writer=station.writer, clock=station.clock, rig=RIG_NAME)
    loop.stand_still_while(lambda: len(outbox) >= _MOST_UNACKNOWLEDGED)
    async with _switched_on(rig):
        await evaluator.run_campaign(number)

        # From here on, time passes only while the outbox is empty. The sleep so ends with all committed.
        loop.stand_still_while(lambda: len(outbox) > 0)
        await asyncio.sleep(0.25)
    return number


def _plan_campaign(lateral: SimulatedLateral, title: str) -> plan.Plan:
    """Return the plan of an intact trial and of a trial with the study's leak."""
    # The water's temperature is left for the rig to measure.
    pipe = lateral.pipe.replace(water_temperature=None)
    return plan.Plan(
        title=title,
        lateral=pipe,
        emitter=lateral.emitter,
        leaks=[lateral.hole.emitter],
        hole=lateral.hole.diameter,
    )


def _plug_in_rig(
    station: Station, lateral: SimulatedLateral, loop: asyncio.AbstractEventLoop
) -> SimulatedRig:
    """Return a simulated rig that is joined to the station by a simulated serial cable."""
    port = StationEnd(loop)
    station.connect_serial(_("simulated serial cable"), lambda _name: port)
    return SimulatedRig(lateral, loop, RigEnd(port), resend_ms=_RESEND_MS)


@asynccontextmanager
async def _switched_on(rig: SimulatedRig) -> AsyncIterator[None]:
    """Run the rig's firmware for as long as the `async with` block lasts."""
    async with asyncio.TaskGroup() as group:
        firmware = group.create_task(rig.firmware.run())
        yield
        firmware.cancel()

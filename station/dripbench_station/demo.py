"""The demo: a station with a simulated rig on the study's lateral, live or in simulated time."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from dripbench import formulas
from dripbench.evaluation.trial import evaluate
from dripbench.files.campaign import load_campaign
from dripbench.i18n import _
from dripbench.results import Report
from dripbench_station.resources import STUDY
from dripbench_station.service import Station, open_station, wall_clock
from dripbench_station.simulation import rig as simulated
from dripbench_station.simulation.clock import SimulatedLoop
from dripbench_station.simulation.evaluator import Evaluator
from dripbench_station.simulation.field import Field
from dripbench_station.storage import campaigns, ingest, log

_MODEL_TRIAL = "level-leak-20"
_SCENE_SECONDS = 30
_MOST_UNACKNOWLEDGED = 60
_BACKDATE_MS = 2 * 3_600_000  # so that the simulated trials end before now


@dataclass(frozen=True)
class Outcome:
    """The report, and the values that the simulation was run with."""

    report: Report
    cv: float
    leak_flow_lph: float


def _plug_in(station: Station, field: Field, loop: asyncio.AbstractEventLoop) -> simulated.SimulatedRig:
    rig = simulated.SimulatedRig(field, loop)
    station.connect_serial(_("simulated serial cable"), lambda _name: rig.port)
    return rig


@contextmanager
def live() -> Iterator[Station]:
    """A station that holds the study, with a rig whose emitter is pulled and put back in turn."""
    study = load_campaign(STUDY)
    field = Field(study, _MODEL_TRIAL)

    async def scenes() -> None:
        while True:
            await asyncio.sleep(_SCENE_SECONDS)
            field.is_leaking = not field.is_leaking

    with (
        TemporaryDirectory(prefix="dripbench-") as folder,
        open_station(Path(folder, "station.db")) as station,
    ):
        station.writer.call(lambda db: campaigns.save(db, study))
        loop = asyncio.new_event_loop()
        rig, stopping = _plug_in(station, field, loop), asyncio.Event()

        async def play() -> None:
            async with asyncio.TaskGroup() as group:
                tasks = [group.create_task(rig.firmware.run()), group.create_task(scenes())]
                await stopping.wait()
                for task in tasks:
                    task.cancel()

        thread = threading.Thread(target=loop.run_until_complete, args=(play(),), name="rig", daemon=True)
        thread.start()
        try:
            yield station
        finally:
            loop.call_soon_threadsafe(stopping.set)
            thread.join()
            loop.close()


def headless(database: Path) -> Outcome:
    """Run an intact and a leak trial through firmware, link and database, and evaluate what was stored."""
    field = Field(load_campaign(STUDY), _MODEL_TRIAL)
    loop, origin = SimulatedLoop(), wall_clock() - _BACKDATE_MS

    def clock() -> int:
        return origin + round(loop.time() * 1000)

    with asyncio.Runner(loop_factory=lambda: loop) as runner, open_station(database, clock=clock) as station:
        # An earlier demo may be in this database, and its log must not overlap ours.
        if earlier := station.writer.call(lambda db: log.latest(db, ingest.rig_id(db, simulated.NAME))):
            origin = max(origin, earlier["time_ms"] + 60_000)
        rig = _plug_in(station, field, loop)

        async def run() -> int:
            outbox = rig.firmware.outbox
            loop.stand_still_while(lambda: len(outbox) >= _MOST_UNACKNOWLEDGED)
            async with asyncio.TaskGroup() as group:
                firmware = group.create_task(rig.firmware.run())
                number = await Evaluator(field, station.writer, clock, simulated.NAME).run_campaign()
                loop.stand_still_while(lambda: len(outbox) > 0)
                await asyncio.sleep(0.25)  # which passes only once every reading is committed
                firmware.cancel()
            return number

        number = runner.run(run())
        with station.reader.connect() as connection:
            report = evaluate(campaigns.load(connection, number))
    cv = formulas.coefficient_of_variation(field.intact.flow_lph)
    return Outcome(report, cv, float(field.leaking.flow_lph[field.hole.emitter - 1]))

"""Stores and loads a series of 6,400 catches and one of 64,000, on SQLite or on the database that is given.

python benchmarks/stored_series.py [postgresql://USER@HOST/DATABASE]
"""

import random
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

from dripbench.model.series import SeriesCampaign, SeriesCatch, SeriesTrial
from dripbench.units import LPH
from dripbench_station.service import Station, open_station
from dripbench_station.storage import engines
from dripbench_station.trials import campaigns, importing, views

VISITS = 20
TREATMENTS = 4
EMITTERS = 16


def simulated_series(laterals: int) -> SeriesCampaign:
    chance = random.Random(1)
    places = list(product(range(TREATMENTS), range(laterals // TREATMENTS), range(EMITTERS)))
    visits = []
    for visit in range(VISITS):
        catches = [
            SeriesCatch(
                treatment=f"treatment {treatment}",
                lateral=str(lateral),
                emitter=str(emitter),
                flow=chance.gauss(2, 0.1) * LPH,
                duration=180,
            )
            for treatment, lateral, emitter in places
        ]
        hours = 100 * visit
        visits.append(SeriesTrial(name=f"{hours} h", hours=hours, catches=tuple(catches), simulated=True))
    return SeriesCampaign(title="A simulated series", trials=tuple(visits))


@contextmanager
def timed(step: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"  {step:<22}{time.perf_counter() - began:7.3f} s")


def measure(station: Station, laterals: int) -> None:
    series = simulated_series(laterals)
    print(f"{laterals * EMITTERS * VISITS:,} catches")

    with timed("prepare"):
        job = importing.prepare(series)
    with timed("hold the writer"):
        number = station.writer.call(job)

    with station.reader.connect() as connection:
        with timed("list the campaigns"):
            campaigns.list_all(connection)
        with timed("the campaign's page"):
            views.view_campaign(connection, number)
        with timed("load"):
            loaded = campaigns.load(connection, number)
    assert loaded == series


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        target = sys.argv[1] if len(sys.argv) > 1 else str(Path(folder, "station.db"))
        with open_station(engines.locate(target)) as station:
            for laterals in (20, 200):
                measure(station, laterals)


if __name__ == "__main__":
    main()

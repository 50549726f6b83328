"""Times writing a series as files and reading it back, up to the limit of 1,000 trials."""

import random
import time
from itertools import product
from tempfile import TemporaryDirectory

import dripbench
from dripbench.model.series import SeriesCampaign, SeriesCatch, SeriesTrial
from dripbench.units import LPH

random.seed(1)


def series(visits: int) -> SeriesCampaign:
    """A simulated series with 64 catches at each visit."""
    trials = []
    for hours in range(visits):
        catches = [
            SeriesCatch(
                treatment=treatment, lateral=lateral, emitter=emitter, flow=random.gauss(2, 0.1) * LPH
            )
            for treatment, lateral, emitter in product("AB", "1234", "12345678")
        ]
        trials.append(SeriesTrial(name=f"{hours} h", hours=hours, catches=tuple(catches), simulated=True))
    return SeriesCampaign(title="Simulated", trials=tuple(trials))


def main() -> None:
    # The first round loads the code, and is small.
    for visits in (1, 100, 1000):
        campaign = series(visits)
        with TemporaryDirectory() as folder:
            began = time.process_time()
            path = dripbench.save_campaign(campaign, folder)
            saved = time.process_time()
            dripbench.load_campaign(path)
            loaded = time.process_time()
        print(f"{visits:5} trials: written in {saved - began:.2f} s of CPU, read in {loaded - saved:.2f} s")


if __name__ == "__main__":
    main()

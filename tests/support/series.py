"""Series with known flows."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from dripbench.model import Emitter
from dripbench.model.series import SeriesCampaign, SeriesCatch, SeriesTrial
from dripbench.units import KPA, LPH

CLOGGING_SHEET = Path(__file__).parents[1] / "analysis" / "jobs" / "clogging.csv"


def series_of(flows, *, times=None, pressures=None, **emitter):
    """Return a series from each lateral's flows in L/h, visit by visit. What is None was not caught.

    A lateral is named like "effluent 2". `pressures` has a lateral's kPa at each visit, or one list for all.
    """
    catches = defaultdict(list)
    for name, visits in flows.items():
        treatment, lateral = name.rsplit(" ", 1)
        own_pressures = pressures.get(name) if isinstance(pressures, dict) else pressures
        for visit, emitters in enumerate(visits):
            kpa = None if own_pressures is None else own_pressures[visit]
            catches[visit] += _catches(treatment, lateral, emitters, kpa)

    trials = []
    for visit, own_catches in catches.items():
        time = 100 * visit if times is None else times[visit]
        timing = {"date": time} if isinstance(time, str) else {"hours": time}
        if own_catches:
            trials.append(SeriesTrial(name=str(time), catches=own_catches, simulated=True, **timing))
    return SeriesCampaign(title="Made up", trials=trials, emitter=Emitter(**emitter))


def _catches(treatment, lateral, flows, kpa):
    if flows is None:
        return []
    pressure = None if kpa is None else kpa * KPA
    return [
        SeriesCatch(
            treatment=treatment, lateral=lateral, emitter=str(number), flow=flow * LPH, pressure=pressure
        )
        for number, flow in enumerate(flows, start=1)
        if flow is not None
    ]


def at_percentages(*percentages):
    """Return the flows of a lateral of four emitters that keeps these shares of its flow."""
    first = np.array([1.9, 2.0, 2.0, 2.1])
    return [None if percentage is None else first * percentage / 100 for percentage in percentages]


def ragged_series(random):
    """Return a small series that is full of gaps, zeros, equal values and changes of pressure."""
    visits = random.integers(1, 6)
    values = [None, 0, 0, 1e-12, 0.001, 1, 2, 2, 2, 40]
    flows = {"$first_{ 0": [[2]]}
    pressures = {}
    for _lateral in range(random.integers(1, 9)):
        name = f"{random.choice(['$first_{', '_<b>', '=C'])} {random.integers(1, 4)}"
        emitters = random.integers(1, 4)
        flows[name] = [list(random.choice(values, emitters)) for _visit in range(visits)]
        pressures[name] = random.choice([None, 0.01, 80, 100, 100, 2500], visits)

    times = [f"2026-05-{day:02}" for day in range(1, visits + 1)] if random.random() < 0.5 else None
    return series_of(flows, times=times, pressures=pressures, exponent=random.choice([None, 0.0, 1.0]))

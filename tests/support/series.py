"""Series with known flows, for the tests and the benchmarks."""

import csv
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


def clogging_case():
    """Return the series of clogging.csv, read without the product's reader of sheets."""
    flows = defaultdict(lambda: [[], [], []])
    with CLOGGING_SHEET.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            visit = int(row["hours"]) // 200
            flows[f"{row['treatment']} {row['lateral']}"][visit].append(float(row["flow (L/h)"]))
    return series_of(flows, times=[0, 200, 400])


def simulate(random, sizes, *, visits, emitters, last_loss=0.0):
    """Return an experiment whose treatments have these numbers of laterals, and all clog alike.

    Each lateral has its own first flow, and clogs at its own pace. Only the last treatment differs, if it
    is given a further `last_loss`, as a share of its flow by the end.
    """
    flows = {}
    for treatment, size in enumerate(sizes, start=1):
        usual_loss = 0.15 + last_loss if treatment == len(sizes) else 0.15
        for lateral in range(1, size + 1):
            first = random.normal(2, 0.1) * random.normal(1, 0.04, emitters)
            steps = random.normal(usual_loss, 0.04 * np.sqrt(visits - 1), visits - 1) / (visits - 1)
            lost = np.concatenate([[0], np.cumsum(steps)])
            exposure = random.gamma(4, 0.25, emitters)
            kept = np.clip(1 - np.outer(lost, exposure), 0, None)
            flows[f"T{treatment} {lateral}"] = first * kept * random.normal(1, 0.01, kept.shape)
    return series_of(flows)

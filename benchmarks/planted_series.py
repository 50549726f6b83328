"""Simulated series over time, whose true differences are known."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dripbench.formulas.arrays import Floats
from dripbench.model.series import SeriesCampaign, SeriesCatch, SeriesTrial
from dripbench.units import LPH

# By the last visit a lateral loses this share of its flow on average, with this standard deviation.
USUAL_LOSS = 0.15
USUAL_SCATTER = 0.04
_HOURS_BETWEEN_VISITS = 100


def simulate(
    random: np.random.Generator,
    sizes: Sequence[int],
    *,
    visits: int,
    emitters: int,
    last_loss: float = USUAL_LOSS,
    last_scatter: float = USUAL_SCATTER,
) -> SeriesCampaign:
    """Return an experiment whose treatments have these numbers of laterals.

    Each lateral has its own first flow, and clogs at its own pace. The treatments are all alike, unless the
    last is given another loss or scatter.
    """
    losses = [USUAL_LOSS] * (len(sizes) - 1) + [last_loss]
    scatters = [USUAL_SCATTER] * (len(sizes) - 1) + [last_scatter]

    catches: dict[int, list[SeriesCatch]] = defaultdict(list)
    for index, size in enumerate(sizes):
        for lateral in range(1, size + 1):
            lost = _losses_over_time(random, visits, loss=losses[index], scatter=scatters[index])
            for visit, flows in enumerate(_flows_over_time(random, lost, emitters)):
                catches[visit * _HOURS_BETWEEN_VISITS] += _catches(f"T{index + 1}", str(lateral), flows)

    trials = [
        SeriesTrial(name=f"{hours} h", hours=hours, catches=tuple(own_catches), simulated=True)
        for hours, own_catches in catches.items()
    ]
    return SeriesCampaign(title="Simulated series", trials=tuple(trials))


def _losses_over_time(random: np.random.Generator, visits: int, *, loss: float, scatter: float) -> Floats:
    intervals = visits - 1
    steps = random.normal(loss / intervals, scatter / np.sqrt(intervals), intervals)
    return np.concatenate([[0], np.cumsum(steps)])


def _flows_over_time(random: np.random.Generator, lost: Floats, emitters: int) -> Floats:
    """Return a row of flows in L/h for each visit. Some emitters clog faster, and each catch has an error."""
    first_flows = random.normal(2, 0.1) * random.normal(1, 0.04, emitters)
    exposures = random.gamma(4, 0.25, emitters)
    kept = np.clip(1 - np.outer(lost, exposures), 0, None)
    return np.asarray(first_flows * kept * random.normal(1, 0.01, kept.shape))


def _catches(treatment: str, lateral: str, flows_lph: Floats) -> list[SeriesCatch]:
    return [
        SeriesCatch(treatment=treatment, lateral=lateral, emitter=str(number), flow=flow * LPH)
        for number, flow in enumerate(flows_lph.tolist(), start=1)
    ]

"""How much a sample of emitters can tell, and how many emitters and repeats would be enough."""

import math

from dripbench.evaluation import influence
from dripbench.formulas.arrays import Floats

_Z_95 = 1.96
_FEWEST_EMITTERS = 16
# Errors of catching that add this share to the variance raise the CV by a twentieth.
_BEARABLE_VARIANCE = 0.1


def emitters_needed(flows: Floats, precision: float) -> int:
    """Return how many emitters like these give the DU within `precision` points, 19 times in 20."""
    as_if_normal = influence.NORMAL_ON_DU * flows.std(ddof=1) / flows.mean()
    deviation = 100 * max(as_if_normal, influence.on_du(flows).std(ddof=1))
    # The two more make up for a deviation that is itself estimated.
    return max(_FEWEST_EMITTERS, math.ceil((_Z_95 * deviation / precision) ** 2) + 2)


def repeats_needed(cv: float, repeatability: float, repeats: float) -> int | None:
    """Return how many catches of each emitter keep their errors out of the CV.

    `cv` is that of the means of `repeats` catches. Where it is all error, there is no telling.
    """
    of_emitters = cv**2 - repeatability**2 / repeats
    if of_emitters <= 0:
        return None
    return max(1, math.ceil(repeatability**2 / (_BEARABLE_VARIANCE * of_emitters)))


def blocked_missed_pct(count: int) -> float:
    """Return the share of emitters that may be blocked, at 95 %, when none of `count` sampled ones is."""
    return 100 * (1 - math.pow(0.05, 1 / count))

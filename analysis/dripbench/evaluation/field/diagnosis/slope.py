"""Lets the flows say whether the laterals lose their pressure to friction or to rising ground.

Friction takes most of its loss near the inlet, and a slope takes it evenly. Readings at the two ends cannot
tell which it is, but the flows between them can.
"""

from collections.abc import Sequence

import numpy as np

from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, find_curve
from dripbench.evaluation.field.diagnosis.regression import regress
from dripbench.evaluation.field.diagnosis.sample import Sample
from dripbench.evaluation.field.plants import Plant, by_lateral, with_estimated_pressures
from dripbench.model import Emitter

_SHARES_TRIED = (0.35, 0.7, 1.0)
# A slope is looked for only if it would change some estimate by this share.
_WORTH_TRYING = 0.05
# A slope must make the flows e², or 7, times likelier than friction alone does.
_LEAST_LOG_EVIDENCE = 2


def find_share_of_slope(plants: Sequence[Plant], emitter: Emitter) -> float:
    """Return the share of the laterals' loss that is due to a slope. It is 0 unless the flows show one."""
    by_friction = Sample.of(plants)
    if not by_friction.is_estimated.any():
        return 0.0

    samples = {share: Sample.of(with_slope(plants, share)) for share in _SHARES_TRIED}
    changes = np.abs(samples[1.0].pressures - by_friction.pressures)
    if not np.any(changes > _WORTH_TRYING * by_friction.pressures):
        return 0.0

    scores = {share: _score(sample, emitter) for share, sample in samples.items()}
    scores[0.0] = _score(by_friction, emitter) + _LEAST_LOG_EVIDENCE
    return max(scores, key=lambda share: scores[share])


def with_slope(plants: Sequence[Plant], share_of_slope: float) -> list[Plant]:
    """Return the plants with their pressures estimated anew."""
    laterals = [with_estimated_pressures(lateral, share_of_slope) for lateral in by_lateral(plants)]
    return [plant for lateral in laterals for plant in lateral]


def _score(sample: Sample, emitter: Emitter) -> float:
    is_usable = sample.has_pressure & (sample.flows > 0)
    if not is_usable.any():
        return 0.0
    pressures = np.maximum(sample.pressures[is_usable], LEAST_PRESSURE)
    shares = sample.flows[is_usable] / find_curve(sample, emitter).flows(pressures)
    return regress(np.log(shares)).score

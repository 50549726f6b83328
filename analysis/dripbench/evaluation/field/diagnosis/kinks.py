"""Finds the laterals that lose their pressure all at once, where only their ends were read.

Friction's curve would give too little pressure to the plants before such a kink, and too much to the rest.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dripbench.evaluation.field.plants import Plant, by_lateral, readings_on, with_estimated_pressures
from dripbench.formulas.arrays import floats, median

# A kinked lateral keeps under this share of the pressure that the laterals usually keep at their far ends.
_MOST_KEPT = 0.7
# One step from a plant to the next takes this share of all that its flows differ by.
_SUDDEN = 0.7
# That step is at least this share of the flow before it, which is more than sound emitters differ by.
_LEAST_STEP = 0.15


def with_kinks(plants: Sequence[Plant]) -> list[Plant]:
    """Return the plants, with their pressures estimated anew on each lateral that is kinked."""
    laterals = by_lateral(plants)
    shares_kept = [_share_kept(lateral) for lateral in laterals]
    known = [share for share in shares_kept if share is not None]
    if not known:
        return list(plants)

    # The median is that of the better half, since several laterals may be kinked.
    usual = median(floats(sorted(known)[len(known) // 2 :]))
    result = []
    for lateral, share in zip(laterals, shares_kept, strict=True):
        if share is not None and share < _MOST_KEPT * min(usual, 1):
            result += _with_its_kink(lateral)
        else:
            result += lateral
    return result


def _share_kept(lateral: Sequence[Plant]) -> float | None:
    """Return the far end's pressure over the inlet's, if those are the lateral's only readings."""
    readings = readings_on(lateral)
    if [reading.position for reading in readings] != [0, 1]:
        return None
    inlet, far = readings
    return far.pressure / inlet.pressure if inlet.pressure > 0 else None


def _with_its_kink(lateral: list[Plant]) -> list[Plant]:
    """Return the lateral with a kink where its flow drops at once and for good, if it does."""
    flows = floats([plant.flow for plant in lateral])
    best_from_here_on = np.maximum.accumulate(flows[::-1])[::-1]
    steps = -np.diff(best_from_here_on)
    least_step = max(_SUDDEN * (flows.max() - flows[-1]), _LEAST_STEP * flows.max())
    if not np.any(steps > least_step):
        return lateral

    kinked_after = lateral[int(steps.argmax())].position
    return with_estimated_pressures([replace(plant, kinked_after=kinked_after) for plant in lateral])

"""Estimates the pressure along a lateral from the places where it was read. Pressures are in Pa."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dripbench.formulas.arrays import Floats, floats

# Drip runs at no less than a raised bucket gives, and at no more than its hose can bear.
LOWEST_LIKELY_KPA = 4
HIGHEST_LIKELY_KPA = 700

# By Blasius' law the loss goes as the flow to the power 1.75, and the flow falls evenly along a lateral.
_POWER_OF_THE_LENGTH_LEFT = 2.75
# Beyond its readings, a lateral is taken to lose at most this many times what it lost between them.
# Readings that lie closer together would only have their errors magnified.
_FARTHEST_EXTRAPOLATION = 1.0


class Reading(NamedTuple):
    """A pressure at a `position`, which is 0 at the lateral's inlet and 1 at its far end."""

    position: float
    pressure: float


def share_of_friction(positions: Floats) -> Floats:
    """Return the share of the friction loss that lies upstream of each position, in a pipe with outlets.

    >>> share_of_friction(np.array([0, 0.5, 1])).round(2)
    array([0.  , 0.85, 1.  ])
    """
    return floats(1 - (1 - positions) ** _POWER_OF_THE_LENGTH_LEFT)


def estimate_pressures(readings: Sequence[Reading], positions: Floats, share_of_slope: float = 0) -> Floats:
    """Return the pressure at each position, or NaN where the readings do not tell it.

    The readings must be in order of position, and no two may share one. Friction takes the whole loss,
    but for any `share_of_slope`, which is lost evenly.
    """
    if len(readings) < 2:
        return np.full(len(positions), np.nan)

    read_at = floats([reading.position for reading in readings])
    pressures = floats([reading.pressure for reading in readings])

    # Only the ground can raise the pressure.
    if pressures[-1] >= pressures[0]:
        share_of_slope = 1

    def share_of_change(at: Floats) -> Floats:
        return share_of_slope * at + (1 - share_of_slope) * share_of_friction(at)

    known = share_of_change(read_at)
    wanted = share_of_change(positions)
    estimates = np.interp(wanted, known, pressures)

    span = known[-1] - known[0]
    if span > 0:
        beyond = wanted - np.clip(wanted, known[0], known[-1])
        estimates += (pressures[-1] - pressures[0]) * beyond / span

    # What is within reach goes by friction alone, so that it is the same whatever the slope.
    return np.where(_is_within_reach(read_at, positions), np.maximum(estimates, 0), np.nan)


def _is_within_reach(read_at: Floats, positions: Floats) -> NDArray[np.bool_]:
    first, last = share_of_friction(read_at[[0, -1]])
    wanted = share_of_friction(positions)
    beyond = np.abs(wanted - np.clip(wanted, first, last))
    return np.asarray(beyond <= _FARTHEST_EXTRAPOLATION * (last - first))

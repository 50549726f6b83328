"""Estimates the pressure along a lateral from the places where it was read. Pressures are in Pa."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dripbench.formulas.arrays import Floats, floats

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


def estimate_pressures(readings: Sequence[Reading], positions: Floats) -> Floats:
    """Return the pressure at each position, or NaN where the readings do not tell it.

    The readings must be in order of position, and no two may share one.
    """
    if len(readings) < 2:
        return np.full(len(positions), np.nan)

    read_at = floats([reading.position for reading in readings])
    pressures = floats([reading.pressure for reading in readings])

    # Only the ground can raise the pressure, and it is taken to fall evenly.
    if pressures[-1] < pressures[0]:
        read_at = share_of_friction(read_at)
        positions = share_of_friction(positions)

    span = read_at[-1] - read_at[0]
    beyond = positions - np.clip(positions, read_at[0], read_at[-1])
    gradient = (pressures[-1] - pressures[0]) / span
    estimates = np.interp(positions, read_at, pressures) + gradient * beyond

    is_within_reach = np.abs(beyond) <= _FARTHEST_EXTRAPOLATION * span
    return np.where(is_within_reach, np.maximum(estimates, 0), np.nan)

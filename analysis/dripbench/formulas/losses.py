"""Losses at the emitters' barbs, and the hand method for a pipe with many outlets."""

import math
from typing import Literal

import numpy as np

Barb = Literal["small", "large"]

MICROTUBE_EXPONENT = 1.75

_LPH, _MM, _KPA_PER_METRE = 1 / 3.6e6, 1e-3, 9.80665
_BORES = (0.010, 0.015, 0.020, 0.025)
_BARB_LENGTHS = {"small": (0.183, 0.091, 0.061, 0.030), "large": (0.335, 0.183, 0.091, 0.046)}


def bagarello_local_coefficient(pipe_area: float, open_area: float) -> float:
    """Velocity heads lost at one emitter (Bagarello and others 1997).

    `open_area` is the section that the emitter leaves open to the flow, not the one that it takes up.

    >>> round(bagarello_local_coefficient(134.8, 100), 2)
    0.43
    """
    return 1.68 * math.pow(pipe_area / open_area - 1, 1.29)


def keller_bliesner_barb_length(pipe_area: float, open_area: float) -> float:
    """Metres of hose that lose as much as one barb, from its open area (Keller and Bliesner 1990).

    >>> round(keller_bliesner_barb_length(134.8, 100), 2)
    0.19
    """
    ratio = pipe_area / open_area
    return max(0.0, 0.2883 * ratio**2 - 0.0795 * ratio - 0.2255)


def boswell_barb_length(diameter: float, barb: Barb) -> float:
    """Metres of hose that lose as much as one barb, small (5 × 4 mm) or large (5 × 8 mm) (Boswell 1984).

    The table covers bores of 10 to 25 mm; outside it the nearest row holds.

    >>> boswell_barb_length(0.015, "large")
    0.183
    """
    return float(np.interp(diameter, _BORES, _BARB_LENGTHS[barb]))


def microtube_loss(flow: float, diameter: float, length: float) -> float:
    """Head in m that a microtube loses: 4.82 Q^1.75/D^4.77 kPa a metre, in L/h and mm (Bowsmith).

    >>> round(microtube_loss(60 / 3.6e6, 0.00356, length=1), 1)
    1.5
    """
    gradient = 4.82 * math.pow(flow / _LPH, MICROTUBE_EXPONENT) / math.pow(diameter / _MM, 4.77)
    return gradient * length / _KPA_PER_METRE


def coupling_loss(flow: float, diameter: float) -> float:
    """Head in m that a microtube's coupling loses: 0.119 Q²/D⁴ kPa, in L/h and mm (Bowsmith).

    >>> round(coupling_loss(100 / 3.6e6, 0.003), 1)
    1.5
    """
    return 0.119 * (flow / _LPH) ** 2 / (diameter / _MM) ** 4 / _KPA_PER_METRE


def christiansen_factor(outlets: int, exponent: float = 1.75) -> float:
    """Share of the full-flow friction loss that a pipe with equal outlets suffers.

    The first outlet is one spacing from the inlet (Christiansen 1942).

    >>> round(christiansen_factor(83), 3)
    0.37
    """
    return 1 / (exponent + 1) + 1 / (2 * outlets) + math.sqrt(exponent - 1) / (6 * outlets**2)


def inlet_head_by_hand(mean_head: float, friction_loss: float, rise: float, minor_losses: float = 0) -> float:
    """Head that a lateral needs at its inlet to average `mean_head`. All in m; `rise` is negative downhill.

    >>> round(inlet_head_by_hand(20, 1.29, rise=1), 1)
    21.5
    """
    return mean_head + 0.75 * friction_loss + rise / 2 + minor_losses

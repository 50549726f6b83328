"""How far a dripper wets the soil (Keller and Karmeli 1974), and how long that water lasts."""

from typing import Literal, get_args

import numpy as np

Soil = Literal["coarse", "medium", "fine"]

_LPH = (1.5, 2, 4, 8, 12)
_LATERAL_SPACINGS = (0.8, 1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 6.0)
# fmt: off
# Across: each flow, and within it each soil. Down: each spacing of the laterals.
_EMITTER_SPACINGS = np.reshape([
    0.2, 0.5, 0.9,  0.3, 0.7, 1.0,  0.6, 1.0, 1.3,  1.0, 1.3, 1.7,  1.3, 1.6, 2.0,
], (5, 3))
_WETTED_PERCENT = np.reshape([
    38, 88, 100,  50, 100, 100,  100, 100, 100,  100, 100, 100,  100, 100, 100,
    33, 70, 100,  40,  80, 100,   80, 100, 100,  100, 100, 100,  100, 100, 100,
    25, 58,  92,  33,  67, 100,   67, 100, 100,  100, 100, 100,  100, 100, 100,
    20, 47,  73,  26,  53,  80,   53,  80, 100,   80, 100, 100,  100, 100, 100,
    15, 35,  55,  20,  40,  60,   40,  60,  80,   60,  80, 100,   80, 100, 100,
    12, 28,  44,  16,  32,  48,   32,  48,  64,   48,  64,  80,   64,  80, 100,
    10, 23,  37,  13,  26,  40,   26,  40,  53,   40,  53,  67,   53,  67,  80,
     9, 20,  31,  11,  23,  34,   23,  34,  46,   34,  46,  57,   46,  57,  68,
     8, 18,  28,  10,  20,  30,   20,  30,  40,   30,  40,  50,   40,  50,  60,
     7, 16,  24,   9,  18,  26,   18,  26,  36,   26,  36,  44,   36,  44,  53,
     6, 14,  22,   8,  16,  24,   16,  24,  32,   24,  32,  40,   32,  40,  48,
     5, 12,  18,   7,  14,  20,   14,  20,  27,   20,  27,  34,   27,  34,  40,
], (12, 5, 3))
# fmt: on


def emitter_spacing(flow: float, soil: Soil) -> float:
    """The spacing in m at which drippers of `flow` in m³/s wet an unbroken strip.

    >>> emitter_spacing(4 / 3.6e6, "medium")
    1.0
    """
    return float(np.interp(flow * 3.6e6, _LPH, _EMITTER_SPACINGS[:, get_args(Soil).index(soil)]))


def wetted_share(flow: float, soil: Soil, lateral_spacing: float) -> float:
    """Of the ground, with drippers at that spacing. Past the table's 6 m, the strip keeps its width.

    >>> round(wetted_share(4 / 3.6e6, "medium", 3), 2)
    0.4
    """
    by_spacing = [
        np.interp(flow * 3.6e6, _LPH, row) for row in _WETTED_PERCENT[:, :, get_args(Soil).index(soil)]
    ]
    beyond = min(1, _LATERAL_SPACINGS[-1] / lateral_spacing)
    return float(np.interp(lateral_spacing, _LATERAL_SPACINGS, by_spacing)) / 100 * beyond


def readily_available_depth(
    available_water: float, root_depth: float, depletion: float, wetted: float
) -> float:
    """What the crop may use between waterings, in the unit of `root_depth`. The others are shares.

    >>> round(readily_available_depth(0.15, 600, 0.3, 0.4), 1)
    10.8
    """
    return available_water * root_depth * depletion * wetted

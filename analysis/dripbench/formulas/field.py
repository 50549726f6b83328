"""The formulas of a block's evaluation in the field, after Merriam and Keller (1978)."""

from dripbench.formulas.arrays import Floats
from dripbench.formulas.classes import DECIMALS_AT_A_LIMIT
from dripbench.formulas.samples import low_quarter

# The lowest statistical uniformity of each class, in %. It must be exceeded to count as excellent.
_EXCELLENT_US = 90
_GOOD_US = 80
_FAIR_US = 70
_POOR_US = 60


def du_of_pressure(pressures: Floats, exponent: float) -> float:
    """Return the DU in % that pressure alone would give, 100·(p_lq / mean p)^x.

    The pressures are in any one unit, and not all zero.

    >>> import numpy as np
    >>> round(du_of_pressure(np.array([81.0, 100.0, 100.0, 119.0]), exponent=0.5))
    90
    """
    share_of_mean = float(low_quarter(pressures)) / float(pressures.mean())
    return 100 * float(share_of_mean**exponent)


def application_rate(flow_lph: float, per_plant: float, plant_area_m2: float) -> float:
    """Return the depth in mm that emitters of this flow apply in an hour. A litre on a m² is 1 mm deep.

    >>> application_rate(4, per_plant=3, plant_area_m2=6)
    2.0
    """
    return per_plant * flow_lph / plant_area_m2


def gross_depth(need_mm: float, du: float) -> float:
    """Return the mean depth in mm at which the low quarter gets `need_mm`. The DU is in %, and above zero.

    >>> gross_depth(4, du=80)
    5.0
    """
    return 100 * need_mm / du


def water_saved(du: float, mended_du: float) -> float:
    """Return the per cent by which the gross depth falls when the DU rises to `mended_du`.

    >>> water_saved(72, mended_du=96)
    25.0
    """
    return 100 * (1 - du / mended_du)


def us_class(us: float) -> str:
    """Return the class of a statistical uniformity in %.

    >>> us_class(90.1), us_class(90), us_class(70), us_class(59)
    ('excellent', 'good', 'fair', 'unacceptable')
    """
    us = round(us, DECIMALS_AT_A_LIMIT)
    if us > _EXCELLENT_US:
        return "excellent"
    if us >= _GOOD_US:
        return "good"
    if us >= _FAIR_US:
        return "fair"
    if us >= _POOR_US:
        return "poor"
    return "unacceptable"

"""The usual limits and conditions of an emitter test, after ISO 9261. They claim no compliance with it."""

from dripbench.formulas.classes import DECIMALS_AT_A_LIMIT
from dripbench.units.display import Cell

HIGHEST_CV = 0.07
LARGEST_DEVIATION_PCT = 7.0
HIGHEST_REGULATED_EXPONENT = 0.2

USUAL_EMITTERS = 25
USUAL_WATER_C = 23.0
WATER_TOLERANCE_C = 3.0
LARGEST_DRIFT_C = 2 * WATER_TOLERANCE_C
WIDEST_STEP_KPA = 50.0

# A gauge that is set to one pressure may read this share more or less.
GAUGE_TOLERANCE = 0.025


def is_within(value: float, limit: float) -> bool:
    """Whether a figure, of either sign, keeps to its limit."""
    return round(abs(value), DECIMALS_AT_A_LIMIT) <= limit


def beside_its_limit(value: float | None, limit: float | None, decimals: int) -> Cell:
    """Return a figure to show. One that fails by a hair gets more decimals, lest it read as the limit."""
    if value is not None and limit is not None:
        reads_as_the_limit = round(abs(value), decimals) == limit
        if reads_as_the_limit and not is_within(value, limit):
            return Cell(value, decimals + 2)
    return Cell(value, decimals)


def is_between(pressure: float, lowest: float, highest: float) -> bool:
    """Whether a pressure lies in a range, as nearly as a gauge can tell."""
    return lowest * (1 - GAUGE_TOLERANCE) <= pressure <= highest * (1 + GAUGE_TOLERANCE)


def is_usual_water(temperature_c: float) -> bool:
    return is_within(temperature_c - USUAL_WATER_C, WATER_TOLERANCE_C)

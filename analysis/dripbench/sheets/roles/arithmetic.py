"""The statistics that people work out in their sheets, so that those can be known by their values."""

import math
from collections.abc import Sequence
from statistics import fmean, median

_FLOAT_ERROR = 1e-9

# One of the numbers themselves may equal these, so a match proves little.
AMONG_THE_NUMBERS = ("min", "max", "median", "count")


def deviation(numbers: Sequence[float]) -> float:
    if len(numbers) < 2:
        return 0
    mean = fmean(numbers)
    return math.sqrt(sum((number - mean) ** 2 for number in numbers) / (len(numbers) - 1))


def statistics_of(numbers: Sequence[float]) -> dict[str, float]:
    count = len(numbers)
    if count < 2:
        return dict.fromkeys(("mean", "sum", "min", "max", "median"), numbers[0]) if numbers else {}
    ordered = sorted(numbers)
    mean = fmean(numbers)
    sample_sd = deviation(numbers)
    population_sd = sample_sd * math.sqrt((count - 1) / count)
    low_quarter = fmean(ordered[: max(1, round(count / 4))])
    found = {
        "mean": mean,
        "sum": sum(numbers),
        "sd": sample_sd,
        "population sd": population_sd,
        "variance": sample_sd**2,
        "population variance": population_sd**2,
        "standard error": sample_sd / math.sqrt(count),
        "range": ordered[-1] - ordered[0],
        "min": ordered[0],
        "max": ordered[-1],
        "median": median(ordered),
        "count": count,
    }
    if round(count / 4) > 1:
        found["low quarter"] = low_quarter
    if mean > 0:
        ratios = {
            "cv": sample_sd / mean,
            "population cv": population_sd / mean,
            "us": 1 - sample_sd / mean,
            "du": low_quarter / mean,
            "cu": 1 - fmean(abs(number - mean) for number in numbers) / mean,
        }
        found |= ratios | {f"{name} %": 100 * ratio for name, ratio in ratios.items()}
    return found


def rounds_to(exact: float, written: float, rounding: float) -> bool:
    """Whether a number could be written so. `rounding` is half of the last digit that is shown."""
    return abs(exact - written) <= rounding + _FLOAT_ERROR * max(1, abs(exact))


def half_digit(decimals: int) -> float:
    return 0.5 * 10.0**-decimals

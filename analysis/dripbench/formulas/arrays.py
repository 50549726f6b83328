"""The array type of the formulas. A scalar in gives a numpy scalar out."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def median(values: Floats) -> float:
    """Return the median. That of numpy first loads its masked arrays, which a small command would feel."""
    ordered = np.sort(values)
    return float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2

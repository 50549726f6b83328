"""Fits logarithms of flows by least squares, while some of the emitters may be clogged or worn.

Each emitter is either sound, and scatters normally about the fit, or a stray that may lie anywhere. The fit
that makes the flows likeliest is found by weighting each emitter by its chance of being sound.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dripbench.formulas.arrays import Floats, floats, median

# The chance that an emitter is a stray, for each unit of the logarithm. Clogging is commoner than wear.
_DENSITY_OF_LOW_STRAYS = 0.08
_DENSITY_OF_HIGH_STRAYS = 0.02
# A few flows may agree closely by chance, so the scatter is reckoned as if so many more had this usual CV.
_USUAL_CV = 0.045
_WEIGHT_OF_THE_USUAL_CV = 3
# For normal scatter, the standard deviation is this many times the median absolute deviation.
_MAD_TO_SD = 1.4826
# The fit starts from the least absolute deviations, and each of the two stages takes so many rounds.
_ROUNDS = 5
_NEXT_TO_NO_DEVIATION = 0.02
# This keeps the equations solvable where two terms cannot be told apart.
_RIDGE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Regression:
    """`slopes` and their standard `errors` go with the terms. `score` is the logarithm of the likelihood."""

    slopes: Floats
    errors: Floats
    scatter: float
    score: float


def regress(logarithms: Floats, terms: Sequence[Floats] = ()) -> Regression:
    """Fit a constant and a multiple of each term."""
    design = np.column_stack([np.ones(len(logarithms)), *terms])

    residuals = logarithms - median(logarithms)
    for _round in range(_ROUNDS):
        weights = 1 / np.maximum(np.abs(residuals), _NEXT_TO_NO_DEVIATION)
        residuals = logarithms - design @ _least_squares(design, logarithms, weights)

    scatter = max(_USUAL_CV, _MAD_TO_SD * median(np.abs(residuals)))
    for _round in range(_ROUNDS):
        as_sound, as_strays = _densities(residuals, scatter)
        weights = as_sound / (as_sound + as_strays)
        coefficients = _least_squares(design, logarithms, weights)
        residuals = logarithms - design @ coefficients
        scatter = _scatter(residuals, weights)

    variances = np.diag(np.linalg.inv(_normal_matrix(design, weights))) * scatter**2
    return Regression(
        slopes=coefficients[1:],
        errors=np.sqrt(np.abs(variances[1:])),
        scatter=scatter,
        score=log_likelihood(residuals, scatter),
    )


def log_likelihood(residuals: Floats, scatter: float) -> float:
    """Return how likely the residuals are, where sound emitters have that scatter."""
    as_sound, as_strays = _densities(residuals, scatter)
    return float(np.log(as_sound + as_strays).sum())


def _densities(residuals: Floats, scatter: float) -> tuple[Floats, Floats]:
    """Return how likely each residual is for a sound emitter, and for a stray."""
    as_sound = np.exp(-0.5 * (residuals / scatter) ** 2) / (scatter * math.sqrt(2 * math.pi))
    as_strays = np.where(residuals < 0, _DENSITY_OF_LOW_STRAYS, _DENSITY_OF_HIGH_STRAYS)
    return as_sound, as_strays


def _scatter(residuals: Floats, weights: Floats) -> float:
    squares = float(weights @ residuals**2) + _WEIGHT_OF_THE_USUAL_CV * _USUAL_CV**2
    return math.sqrt(squares / (float(weights.sum()) + _WEIGHT_OF_THE_USUAL_CV - 1))


def _least_squares(design: Floats, values: Floats, weights: Floats) -> Floats:
    return floats(np.linalg.solve(_normal_matrix(design, weights), design.T @ (weights * values)))


def _normal_matrix(design: Floats, weights: Floats) -> Floats:
    return floats((design.T * weights) @ design + _RIDGE * np.eye(design.shape[1]))

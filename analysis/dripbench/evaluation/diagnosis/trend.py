"""Finds a steady pattern in the catches: along the lateral, with the pressure, or from lateral to lateral."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dripbench.evaluation.diagnosis.caught import Whereabouts
from dripbench.evaluation.diagnosis.groups import find_groups
from dripbench.formulas.arrays import Floats, floats, median

_FEWEST = 5
_FEWEST_FOR_A_BEND = 8
_FEWEST_TO_BE_SORTED = 10
_FEWEST_ON_A_LATERAL = 3
_EVIDENCE = 3  # A trend must make the flows e³, or 20, times likelier than their groups alone do.
_STRAY = 0.2
_SLIGHT = 0.05


@dataclass(frozen=True)
class Trend:
    """`shape` has a value for each emitter, and a mean of 1. `terms` is how many numbers were fitted."""

    shape: Floats
    terms: int
    is_of_laterals: bool = False


def find_trend(shares: Floats, where: Whereabouts, *, may_be_sorted: bool) -> Trend | None:
    """Return the pattern that the shares follow best, if they plainly follow one."""
    if np.count_nonzero(shares) < _FEWEST:
        return None
    if may_be_sorted and where.places is not None and _were_sorted(shares, where.places):
        where = where._replace(places=None)
    trends = [trend for trend in _candidates(shares, where) if np.ptp(trend.shape) > _SLIGHT]
    if not trends:
        return None

    shares = shares / shares.mean()
    scores = [_score(shares, trend) for trend in trends]
    flat = find_groups(shares, has_standard=False).score
    return trends[int(np.argmax(scores))] if max(scores) > flat + _EVIDENCE else None


def _were_sorted(shares: Floats, places: Floats) -> bool:
    """People sort their catches to find the low quarter, and then the order tells nothing of the places."""
    steps = np.diff(shares[np.argsort(places, kind="stable")])
    never_turn = bool(np.all(steps >= 0) or np.all(steps <= 0))
    return never_turn and len(shares) >= _FEWEST_TO_BE_SORTED


def _candidates(shares: Floats, where: Whereabouts) -> Iterator[Trend]:
    logarithms = None if where.pressures is None else np.log(np.maximum(where.pressures, 1e-9))
    for along in (where.places, logarithms):
        if along is not None and (trend := _smooth_curve(shares, along)):
            yield trend
    if where.laterals is not None and (trend := _by_lateral(shares, where.laterals)):
        yield trend


def _score(shares: Floats, trend: Trend) -> float:
    about_it = find_groups(shares / trend.shape, has_standard=False).score
    rescaling = float(np.log(trend.shape[shares > 0]).sum())
    return about_it - rescaling - trend.terms / 2 * math.log(len(shares))


def _smooth_curve(shares: Floats, along: Floats) -> Trend | None:
    """Fit a line or a parabola, leaving out the emitters that stray far from it."""
    distinct_count = len(set(along.tolist()))
    if distinct_count < 2:
        return None
    degree = 2 if distinct_count > 2 and len(shares) >= _FEWEST_FOR_A_BEND else 1
    powers = np.vander((along - along.mean()) / np.ptp(along), degree + 1)

    is_fitted = shares > 0
    for _round in range(3):
        coefficients = np.linalg.lstsq(powers[is_fitted], shares[is_fitted], rcond=None)[0]
        curve = floats(powers @ coefficients)
        is_fitted = np.abs(shares - curve) <= _STRAY * np.abs(curve)
        if np.count_nonzero(is_fitted) < len(shares) / 2:
            return None
    return Trend(curve / curve.mean(), degree) if curve.min() > 0 else None


def _by_lateral(shares: Floats, laterals: Floats) -> Trend | None:
    numbers = Counter(laterals.tolist())
    if len(numbers) < 2 or min(numbers.values()) < _FEWEST_ON_A_LATERAL:
        return None
    shape = np.empty(len(shares))
    for number in numbers:
        shape[laterals == number] = median(shares[laterals == number])
    return Trend(shape / shape.mean(), len(numbers) - 1, is_of_laterals=True) if shape.min() > 0 else None

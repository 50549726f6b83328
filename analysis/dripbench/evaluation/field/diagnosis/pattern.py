"""Finds how the flows change along the laterals and across them, beyond what is known of the pressure.

Each shape that a pipe or clogging could leave is fitted, and scored by how likely it makes the flows. No
shape at all is one of the choices, and each term has a cost, so that scatter is not taken for a pattern.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.diagnosis.regression import Regression, regress
from dripbench.evaluation.field.diagnosis.sample import Sample, members
from dripbench.evaluation.field.pressures import share_of_friction
from dripbench.formulas.arrays import Floats, floats, median

# A change along the laterals is steady, or lies at their far ends only, or between their ends only.
Form = Literal["none", "steady", "tail", "middle", "step"]

_FEWEST_FOR_A_PATTERN = 5
# It takes this many emitters to show a lateral's level, or that of the laterals' far ends.
_FEWEST_IN_A_GROUP = 3
# These come off the logarithm of the likelihood. A smooth shape is what every pipe has, and costs the least.
_COST_OF_A_SMOOTH_TERM = 1.5
_COST_OF_A_STEP = 3.0
# The far ends may be clogged from any of these positions on.
_STARTS_OF_A_TAIL = (0.55, 0.8, 0.95)
# Regulated emitters hold their flow until the pipe has lost some such share of what it loses in all.
_SHARE_LOST_IN_RANGE = 0.55
# A change over a whole pipe has about this many times the standard error of the mean flow.
_ERROR_OF_A_CHANGE = 2.5


@dataclass(frozen=True, kw_only=True)
class Pattern:
    """Factors of each emitter's flow: for its place `along` its lateral, and `across` the laterals.

    Each is 1 at its highest. `form` is that of the change along the laterals. `error_pct` is about the
    standard error of either change.
    """

    along: Floats
    across: Floats
    form: Form = "none"
    error_pct: float = 0.0


class _Shape(NamedTuple):
    """Terms to be fitted together, each with a value for every emitter."""

    form: Form
    terms: tuple[Floats, ...]

    @property
    def cost(self) -> float:
        if self.form in ("tail", "step"):
            return _COST_OF_A_STEP + _COST_OF_A_SMOOTH_TERM * (len(self.terms) - 1)
        return _COST_OF_A_SMOOTH_TERM * len(self.terms)


class _Fit(NamedTuple):
    along: _Shape
    across: _Shape
    regression: Regression

    @property
    def score(self) -> float:
        # The ends of the laterals can lose flow by clogging, but cannot gain any.
        if self.along.form == "tail" and self.regression.slopes[0] > 0:
            return -math.inf
        return self.regression.score - self.along.cost - self.across.cost


_NO_SHAPE = _Shape("none", ())


def find_pattern(sample: Sample, shares: Floats, is_judged: Mask, *, may_be_regulated: bool) -> Pattern:
    """Return the pattern of the shares, which are the flows divided by what is known to vary them."""
    is_fitted = is_judged & (shares > 0)
    count = int(np.count_nonzero(is_fitted))
    if count < _FEWEST_FOR_A_PATTERN:
        return Pattern(along=np.ones(len(shares)), across=np.ones(len(shares)))
    logarithms = np.log(shares[is_fitted])

    def fit(along: _Shape, across: _Shape) -> _Fit:
        terms = [term[is_fitted] for term in (*along.terms, *across.terms)]
        return _Fit(along, across, regress(logarithms, terms))

    def best_of(fits: Sequence[_Fit]) -> _Fit:
        return max(fits, key=lambda each: each.score)

    shapes_along = _shapes_along(sample, is_fitted, may_be_regulated)
    shapes_across = _shapes_across(sample, shares, is_fitted, may_be_regulated)

    # Either pattern hides the other, so each is sought in turn, and the first once more.
    best = best_of([fit(along, _NO_SHAPE) for along in shapes_along])
    best = best_of([fit(best.along, across) for across in shapes_across])
    if best.across.terms:
        best = best_of([fit(along, best.across) for along in shapes_along])

    slopes_along, slopes_across = np.split(best.regression.slopes, [len(best.along.terms)])
    return Pattern(
        along=_factors(best.along, slopes_along, is_fitted),
        across=_factors(best.across, slopes_across, is_fitted),
        form=best.along.form,
        error_pct=100 * _ERROR_OF_A_CHANGE * best.regression.scatter / math.sqrt(count),
    )


def _shapes_along(sample: Sample, is_fitted: Mask, may_be_regulated: bool) -> list[_Shape]:
    positions = sample.positions
    place_count = len(np.unique(positions[is_fitted]))
    shapes = [_NO_SHAPE, *_smooth_shapes(positions, place_count, may_be_regulated)]
    if place_count < 3:
        return shapes

    # Where only a stretch of the laterals was read, friction goes on beyond it.
    if sample.has_pressure.any():
        friction = share_of_friction(positions)
        known = friction[sample.has_pressure]
        beyond = friction - np.clip(friction, known.min(), known.max())
        if beyond.any():
            shapes.append(_Shape("steady", (beyond,)))

    # This is what a slope adds to a pressure that was estimated from the two ends.
    shapes.append(_Shape("middle", (share_of_friction(positions) - positions,)))

    tails = {int(np.count_nonzero(positions[is_fitted] > start)): start for start in _STARTS_OF_A_TAIL}
    for count, start in tails.items():
        if count >= _FEWEST_IN_A_GROUP:
            shapes.append(_Shape("tail", (floats(positions > start),)))
    return shapes


def _shapes_across(sample: Sample, shares: Floats, is_fitted: Mask, may_be_regulated: bool) -> list[_Shape]:
    lateral_count = len(np.unique(sample.laterals[is_fitted]))
    if lateral_count < 2:
        return [_NO_SHAPE]

    positions = floats(sample.laterals / (sample.lateral_count - 1))
    shapes = [_NO_SHAPE, *_smooth_shapes(positions, lateral_count, may_be_regulated)]
    if lateral_count < 3:
        return shapes

    from_the_middle = np.abs(2 * positions - 1)
    if lateral_count > 3:
        shapes.append(_Shape("steady", (share_of_friction(from_the_middle),)))

    for is_low in _low_laterals(sample, shares, is_fitted):
        shapes.append(_Shape("step", (floats(is_low),)))
        if lateral_count > 3:
            shapes.append(_Shape("step", (floats(is_low), share_of_friction(positions))))
    return shapes


def _smooth_shapes(positions: Floats, count: int, may_be_regulated: bool) -> list[_Shape]:
    """Return the shapes that friction and slope leave along a pipe, as far as so many points show them."""
    if count < 2:
        return []
    slope = _Shape("steady", (positions,))
    if count < 3:
        return [slope]

    friction = share_of_friction(positions)
    shapes = [slope, _Shape("steady", (friction,))]
    if may_be_regulated:
        shapes.append(_Shape("steady", (np.maximum(friction - _SHARE_LOST_IN_RANGE, 0),)))
    if count > 3:
        shapes.append(_Shape("steady", (friction, positions)))
    return shapes


def _low_laterals(sample: Sample, shares: Floats, is_fitted: Mask) -> list[Mask]:
    """Return the emitters of the laterals that may be low by themselves: those below the widest gap."""
    levels = np.full(sample.lateral_count, np.nan)
    for lateral, emitters in enumerate(members(sample.laterals, sample.lateral_count)):
        fitted = emitters[is_fitted[emitters]]
        if len(fitted) >= _FEWEST_IN_A_GROUP:
            levels[lateral] = median(np.log(shares[fitted]))

    in_order = np.sort(levels[~np.isnan(levels)])
    if len(in_order) < 2:
        return []
    below_the_gap = in_order[np.diff(in_order).argmax()]
    return [levels[sample.laterals] <= highest for highest in sorted({in_order[0], below_the_gap})]


def _factors(shape: _Shape, slopes: Floats, is_fitted: Mask) -> Floats:
    logarithms = np.zeros(len(is_fitted))
    for slope, term in zip(slopes, shape.terms, strict=True):
        logarithms += slope * term

    # Nothing is known of the shape beyond the emitters that it was fitted to.
    highest = logarithms[is_fitted].max()
    logarithms = np.clip(logarithms, logarithms[is_fitted].min(), highest)
    return floats(np.exp(logarithms - highest))

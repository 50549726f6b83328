"""The course that the pressure takes along a pipe, from its inlet on."""

from typing import Literal, NamedTuple

import numpy as np

from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipes import Loss
from dripbench.evaluation.field.diagnosis.sample import Indices, members
from dripbench.formulas.arrays import Floats, floats

# Friction only makes the pressure fall. It peaks in a hollow, dips over a hump, and undulates over both.
Shape = Literal["falls", "rises", "peaks", "dips", "undulates"]

# The pressure turns if it goes back by this share of its whole change along the pipe.
_TURN = 0.3


class Course(NamedTuple):
    """A shape, with the emitters at the pipe's `first` and `last` points, and at any `turn` between them."""

    shape: Shape
    first: Indices
    turn: Indices
    last: Indices


def course_of(loss: Loss, feed: Feed) -> Course:
    """Return the course along the manifold, along all the laterals, or along the one that suffers most."""
    points = _points(loss, feed)
    factors = feed.unregulated if loss.site == "single laterals" else loss.factors
    values = floats([factors[point].mean() for point in points])

    heights = _heights(values)
    depths = _heights(-values)
    has_a_peak = heights.max() > _TURN * np.ptp(values)
    has_a_dip = depths.max() > _TURN * np.ptp(values)

    shape: Shape
    if has_a_peak and has_a_dip:
        shape = "undulates"
    elif has_a_peak:
        shape = "peaks"
    elif has_a_dip:
        shape = "dips"
    else:
        shape = "rises" if values[-1] > values[0] else "falls"

    turn = heights.argmax() if has_a_peak else depths.argmax()
    return Course(shape, first=points[0], turn=points[turn], last=points[-1])


def _points(loss: Loss, feed: Feed) -> list[Indices]:
    """Return the emitters that stand for each point of the pipe."""
    sample = feed.sample
    if loss.site == "manifold":
        return [emitters[:1] for emitters in members(sample.laterals, sample.lateral_count)]

    points = members(sample.places, int(sample.places.max()) + 1)
    if loss.site == "laterals":
        return points
    worst = sample.laterals[loss.factors.argmin()]
    on_the_worst = [point[sample.laterals[point] == worst] for point in points]
    return [point for point in on_the_worst if len(point)]


def _heights(values: Floats) -> Floats:
    """Return how far each value stands above both the lowest before it and the lowest after it."""
    lowest_before = np.minimum.accumulate(values)
    lowest_after = np.minimum.accumulate(values[::-1])[::-1]
    return floats(values - np.maximum(lowest_before, lowest_after))

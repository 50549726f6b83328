"""Traces the differences in a block's feed to the pipes that cause them."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dripbench.evaluation.diagnosis.caught import MOST_FLOW_VARIATION_PCT, variation_pct
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.diagnosis.feed import DESIGN_VARIATION_PCT, Feed
from dripbench.evaluation.field.diagnosis.sample import Indices, members
from dripbench.evaluation.field.diagnosis.table import split_table
from dripbench.formulas.arrays import Floats, floats

# The loss lies along all the laterals, along the manifold, along some laterals, or at some laterals' inlets.
Site = Literal["laterals", "manifold", "single laterals", "inlets"]

# A lateral is unlike the others if it departs from them by this share of the flow, which is about a fifth
# of the pressure. Neither a gauge's noise nor its resolution does that.
_UNLIKE = 0.10
# It must also depart by this share of the block's best pressure, which is more than a gauge's division.
_BEYOND_A_DIVISION = 0.12
# A loss rests on the flows if their pattern accounts for more than this share of it.
_RESTS_ON_THE_FLOWS = 0.3


@dataclass(frozen=True, kw_only=True)
class Loss:
    """A loss of pressure, as the `factors` by which it would vary each unregulated emitter's flow.

    It `concerns` some emitters. It `is_read` if gauges show it, and is otherwise only suggested by the flows.
    """

    site: Site
    factors: Floats
    concerns: Mask
    is_read: bool

    @property
    def variation_pct(self) -> float:
        return 100 * (1 - float(self.factors.min()))


def find_losses(feed: Feed) -> list[Loss]:
    """Return the losses that vary the flow by more than a design allows."""
    parts = _Parts(feed)
    common = [parts.along_all_laterals(), parts.along_the_manifold()]
    local = [parts.along_single_laterals(), parts.at_inlets()]
    local = [loss for loss in local if loss.variation_pct > _limit_alone(loss, feed)]
    common = _too_large_together(common, feed)

    # What a lateral suffers from a loss of its own says nothing against the other pipes.
    is_unaffected = np.ones(len(feed.by_flows), dtype=bool)
    for loss in local:
        is_unaffected &= ~loss.concerns

    losses = [loss for loss in common if _lack_pressure(is_unaffected, feed)]
    losses += [loss for loss in local if _lack_pressure(loss.concerns, feed)]
    return losses


def lacks_the_inlets(loss: Loss, feed: Feed) -> bool:
    """Return whether a loss is put at or before the laterals' inlets, although none of those was read."""
    return loss.site in ("manifold", "inlets") and not feed.coverage.is_known[feed.sample.places == 0].any()


def _too_large_together(losses: list[Loss], feed: Feed) -> list[Loss]:
    """Where the losses add up to too much, return the larger, and the other if it is too large by itself."""
    larger, smaller = sorted(losses, key=lambda loss: -loss.variation_pct)
    is_too_large = larger.variation_pct > _limit_together(larger, feed)

    # The flows alone show a small loss too roughly for it to be added to another.
    if larger.is_read and smaller.is_read:
        is_too_large = variation_pct(larger.factors * smaller.factors) > MOST_FLOW_VARIATION_PCT
    if not is_too_large:
        return []

    # Where one pipe has taken most of the pressure, a loss in the other that is sound looks large.
    is_unharmed = larger.factors == larger.factors.max()
    where_unharmed_pct = variation_pct(feed.unregulated[is_unharmed])
    if min(smaller.variation_pct, where_unharmed_pct) > _limit_alone(smaller, feed):
        return [larger, smaller]
    return [larger]


def _limit_together(loss: Loss, feed: Feed) -> float:
    return MOST_FLOW_VARIATION_PCT if loss.is_read else feed.limit_of_pattern_pct


def _limit_alone(loss: Loss, feed: Feed) -> float:
    """Return the variation from which one part takes more than a design allows to the whole block."""
    return DESIGN_VARIATION_PCT if loss.is_read else feed.limit_of_pattern_pct


def _lack_pressure(chosen: Mask, feed: Feed) -> bool:
    """Return whether a loss costs any chosen emitter its flow. Regulated ones bear it until they starve."""
    if not feed.curve.is_regulated:
        return True
    expected = feed.expected
    is_short = expected < (1 - MOST_FLOW_VARIATION_PCT / 100) * expected.max()
    return bool((feed.is_starved | is_short)[chosen].any())


class _Parts:
    """The logarithm of a block's feed, as a profile that the laterals share and a level for each of them."""

    def __init__(self, feed: Feed) -> None:
        sample = feed.sample
        self._feed = feed
        self._laterals = sample.laterals
        self._emitters_by_lateral = members(sample.laterals, sample.lateral_count)
        self._logarithms = np.log(feed.unregulated)

        split = split_table(self._logarithms, laterals=sample.laterals, places=sample.places)
        self._profile = split.profile[sample.places]
        self._levels = floats([self._level_of(emitters) for emitters in self._emitters_by_lateral])

        shortfalls = _shortfalls_at_inlets(self._levels)
        at_inlets = self._levels + self._profile[0]
        self._shortfalls = np.where(self._is_plain(at_inlets, shortfalls), shortfalls, 0.0)

    def along_all_laterals(self) -> Loss:
        return self._loss("laterals", self._profile - self._profile.max())

    def along_the_manifold(self) -> Loss:
        levels = self._levels + self._shortfalls
        return self._loss("manifold", (levels - levels.max())[self._laterals])

    def at_inlets(self) -> Loss:
        logarithms = -self._shortfalls[self._laterals]
        return self._loss("inlets", logarithms, concerns=logarithms < 0)

    def along_single_laterals(self) -> Loss:
        logarithms = np.zeros(len(self._profile))
        concerns = np.zeros(len(self._profile), dtype=bool)
        for emitters, shortfall in zip(self._emitters_by_lateral, self._shortfalls, strict=True):
            own = self._logarithms[emitters]
            excess = np.ptp(own) - np.ptp(self._profile[emitters])
            is_too_large = variation_pct(np.exp(own)) > MOST_FLOW_VARIATION_PCT
            if is_too_large and shortfall == 0 and self._is_plain(own.min(), excess):
                departures = own - self._profile[emitters]
                logarithms[emitters] = departures - departures.max()
                concerns[emitters] = True
        return self._loss("single laterals", logarithms, concerns=concerns)

    def _is_plain(self, lowest: Floats | float, drop: Floats | float) -> Mask:
        """Return whether a drop down to a lowest feed, both logarithms, is more than a gauge could feign.

        The pressure goes about as the square of the feed.
        """
        below_the_best = lowest - self._logarithms.max()
        share_of_best_pressure = np.exp(2 * (below_the_best + drop)) - np.exp(2 * below_the_best)
        return np.asarray((drop > _UNLIKE) & (share_of_best_pressure > _BEYOND_A_DIVISION))

    def _level_of(self, emitters: Indices) -> float:
        """Return a lateral's level at its inlet. Where it follows the profile, all its places tell that."""
        levels = self._logarithms[emitters] - self._profile[emitters]
        if np.ptp(levels) > _UNLIKE:
            return float(levels[0])
        return float(levels.mean())

    def _loss(self, site: Site, logarithms: Floats, concerns: Mask | None = None) -> Loss:
        if concerns is None:
            concerns = np.ones(len(logarithms), dtype=bool)

        # The flows' part in the loss is how far their pattern falls from its best places to its worst.
        of_flows = np.log(self._feed.by_flows)
        worst = logarithms == logarithms.min()
        best = logarithms == logarithms.max()
        shown_by_flows = of_flows[best].mean() - of_flows[worst].mean()
        rests_on_the_flows = shown_by_flows > _RESTS_ON_THE_FLOWS * np.ptp(logarithms)

        is_read = self._feed.coverage.pressures is not None and not rests_on_the_flows
        return Loss(site=site, factors=np.exp(logarithms), concerns=concerns, is_read=is_read)


def _shortfalls_at_inlets(levels: Floats) -> Floats:
    """Return how far each lateral lies below what any manifold could leave it.

    Pressure changes smoothly along a manifold, so a lateral is low by itself if it lies below both its
    neighbours. One at an end must also lie below where the next two point.
    """
    shortfalls = np.zeros(len(levels))
    if len(levels) < 3:
        return shortfalls

    shortfalls[1:-1] = np.minimum(levels[:-2], levels[2:]) - levels[1:-1]
    shortfalls[0] = _shortfall_at_an_end(levels)
    shortfalls[-1] = _shortfall_at_an_end(levels[::-1])

    # A manifold that is fed in its middle leaves both its ends low.
    smaller, larger = sorted([levels[1] - levels[0], levels[-2] - levels[-1]])
    if smaller > larger / 2:
        shortfalls[[0, -1]] = 0
    return np.maximum(shortfalls, 0)


def _shortfall_at_an_end(levels: Floats) -> float:
    """Return how far the first lateral lies below the second, beyond what a slope would carry on to it."""
    first, second, third = levels[:3]

    # A slope changes the pressure evenly, and the pressure goes about as the square of the feed.
    third_over_second = math.exp(2 * (third - second))
    first_over_second = min(1, 2 - third_over_second)
    if first_over_second <= 0:
        return 0.0

    shortfall = float(second + math.log(first_over_second) / 2 - first)
    carried_on = float(second - first) - shortfall
    return shortfall if shortfall > carried_on else 0.0

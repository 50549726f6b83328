"""Sorts the emitters of a block into the sound, the low and the high, for what their pressure allows."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from dripbench.evaluation.diagnosis.caught import variation_pct
from dripbench.evaluation.diagnosis.groups import CLOGGED, Mask, find_groups
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.formulas.arrays import Floats

# Clogging that follows a pattern affects the emitters where that is under this share of its top, unless
# they themselves give more than the second share.
_AFFECTED = 0.85
_UNAFFECTED = 0.92


@dataclass(frozen=True, kw_only=True)
class Emitters:
    """Each emitter's share, which is its flow divided by its feed, and the groups that those fall into.

    `level` and `cv` are those of the sound emitters. One that could not be judged has that level.
    """

    feed: Feed
    shares: Floats
    is_low: Mask
    is_high: Mask
    level: float
    cv: float
    has_standard: bool

    @classmethod
    def judged(cls, feed: Feed, design_share: float | None) -> Self:
        """Sort the emitters. Some of those that can be judged must give water."""
        is_judged = feed.is_judged
        shares = feed.sample.flows / feed.expected
        scale = float(shares[is_judged].mean()) if design_share is None else design_share
        groups = find_groups(shares[is_judged] / scale, has_standard=design_share is not None)

        is_low = np.zeros(len(shares), dtype=bool)
        is_high = np.zeros(len(shares), dtype=bool)
        is_low[is_judged] = groups.is_low
        is_high[is_judged] = groups.is_high

        # Where the whole batch runs a little low, its tail passes the design's limit by chance.
        is_low &= shares < CLOGGED * groups.level * scale

        # Clogging that leaves no gap between the sound and the low still shows by where it lies.
        evened = shares
        if variation_pct(feed.clogging) > feed.limit_of_pattern_pct:
            evened = shares / feed.clogging
            at_best = float(np.median(evened[is_judged & (shares > 0)]))
            is_high &= evened > at_best / _AFFECTED
            is_low |= is_judged & (feed.clogging < _AFFECTED) & (shares < _UNAFFECTED * at_best)

        sound = evened[is_judged & ~is_low & ~is_high]
        level = float(sound.mean()) if len(sound) else groups.level * scale
        return cls(
            feed=feed,
            shares=np.where(is_judged, shares, level),
            is_low=is_low,
            is_high=is_high,
            level=level,
            cv=float(sound.std(ddof=1)) / level if len(sound) > 1 else 0.0,
            has_standard=design_share is not None,
        )

    @property
    def is_sound(self) -> Mask:
        return self.feed.is_judged & ~self.is_low & ~self.is_high

    @property
    def sound_count(self) -> int:
        return int(np.count_nonzero(self.is_sound))

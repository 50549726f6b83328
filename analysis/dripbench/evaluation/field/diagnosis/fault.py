"""A fault before it is worded as a finding, with what mending it would do to the flows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dripbench.evaluation.diagnosis import wording
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.formulas.arrays import Floats, floats
from dripbench.messages.language import Message
from dripbench.results.findings import BlockFinding, Code, Finding, Part


@dataclass(frozen=True, kw_only=True)
class Fault:
    """An emitter's flow is its feed times its share. Mending multiplies the one, or adds to the other.

    A fault of the whole block is mended by a `factor_of_all` the flows.
    Without a `severity`, a fault is as grave as the DU that it costs.
    """

    code: Code
    at_fault: Part
    evidence: Sequence[Message]
    remedy: Sequence[Message]
    certain: bool
    laterals: tuple[str, ...] = ()
    emitters: tuple[str, ...] = ()
    factor_of_feed: Floats | float = 1.0
    gain_in_share: Floats | float = 0.0
    factor_of_all: float = 1.0
    severity: float | None = None


@dataclass(frozen=True)
class Mending:
    """The block as it is. An emitter that could not be judged has the share of a sound one."""

    feed: Feed
    shares: Floats

    def flows_after(self, faults: Sequence[Fault]) -> Floats:
        """Return each emitter's flow once these faults are mended."""
        expected = self.feed.expected
        mended_feed = expected
        mended_shares = self.shares
        for fault in faults:
            mended_feed = mended_feed * fault.factor_of_feed
            mended_shares = mended_shares + fault.gain_in_share

        # No mending of pipes gives an emitter more than the best-fed one has.
        mended_feed = np.minimum(mended_feed, expected.max())
        laterals = self.feed.sample.laterals
        is_changed = self.feed.is_judged | np.isin(laterals, laterals[mended_feed > expected])
        flows = np.where(is_changed, mended_feed * mended_shares, self.feed.sample.flows)
        return floats(flows * math.prod(fault.factor_of_all for fault in faults))

    def du_of(self, mended_flows: Floats) -> float:
        """Return the DU of mended flows. Where chance makes it lower than it is now, it stays as it is."""
        sample = self.feed.sample
        return max(sample.du(mended_flows), sample.du(sample.flows))

    def finding(self, fault: Fault) -> BlockFinding:
        sample = self.feed.sample
        regained = self.du_of(self.flows_after([fault])) - sample.du(sample.flows)
        finding = Finding.of(
            fault.code,
            [*fault.evidence, *wording.regains(regained)],
            fault.remedy,
            emitters=fault.emitters,
            du_regained=regained,
            severity=fault.severity,
        )
        return BlockFinding.from_finding(
            finding, fault.at_fault, laterals=fault.laterals, certain=fault.certain
        )

"""Words the losses of pressure in a block's pipes, with the evidence for each."""

import numpy as np

from dripbench.evaluation.diagnosis.caught import variation_pct
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE
from dripbench.evaluation.field.diagnosis.fault import Fault
from dripbench.evaluation.field.diagnosis.feed import DESIGN_VARIATION_PCT, Feed
from dripbench.evaluation.field.diagnosis.pipe_readings import shown_pressure, what_was_read
from dripbench.evaluation.field.diagnosis.pipe_remedies import (
    may_be_a_pinch,
    remedy_for,
    way_to_tell,
)
from dripbench.evaluation.field.diagnosis.pipes import Loss, lacks_the_inlets
from dripbench.formulas.arrays import Floats
from dripbench.messages.language import Message, PluralMessage, listing

# A mended pipe still varies the flow by its half of a design's allowance.
_VARIATION_ONCE_MENDED_PCT = DESIGN_VARIATION_PCT / 2


def pipe_fault(loss: Loss, feed: Feed) -> Fault:
    sample = feed.sample
    is_starved = feed.is_starved & loss.concerns
    laterals = sample.laterals_of(_worst_hit(loss))

    pressures = feed.coverage.pressures
    if loss.is_read and pressures is not None:
        evidence = [*what_was_read(loss, feed, pressures, laterals), _cost(loss, feed)]
        remedy = remedy_for(loss, feed)
    else:
        evidence = [_what_the_flows_show(loss, laterals)]
        remedy = [way_to_tell(loss, feed)]

    rests_on_a_guess = _rests_on_a_guess(loss, feed)
    if rests_on_a_guess:
        evidence.append(Message("That holds for turbulent emitters: regulated ones would bear it."))

    may_lie_elsewhere = may_be_a_pinch(loss, feed) or lacks_the_inlets(loss, feed)
    return Fault(
        code="starved" if is_starved.any() else "pressure",
        at_fault="manifold" if loss.site == "manifold" else "laterals",
        evidence=evidence,
        remedy=remedy,
        certain=loss.is_read and not rests_on_a_guess and not may_lie_elsewhere,
        laterals=laterals,
        emitters=sample.named(is_starved),
        factor_of_feed=_mending(loss),
    )


def starvation(feed: Feed, concerns: Mask) -> Message:
    """Return the sentence on how many of the emitters concerned lie below their range, and how far."""
    is_starved = feed.is_starved & concerns
    expected = feed.expected
    in_range = max(float(expected.max()), feed.curve.flow(feed.curve.regulated_from))
    values = {
        "count": int(np.count_nonzero(is_starved)),
        "total": len(is_starved),
        "pct": 100 * (1 - expected[is_starved].min() / in_range),
    }
    if feed.curve.regulated_from == 0:
        return Message("Emitters with no pressure: {count} of the {total} caught.", **values)
    return Message(
        "Emitters below the {start} that they need to regulate: {count} of the {total} caught, which lose "
        "up to {pct:.0f} % of their flow.",
        start=shown_pressure(feed.curve.regulated_from),
        **values,
    )


def _rests_on_a_guess(loss: Loss, feed: Feed) -> bool:
    """Return whether the emitters were only assumed to be turbulent. None would bear having no pressure."""
    pressures = feed.coverage.pressures
    if not loss.is_read or pressures is None or pressures[loss.concerns].min() < LEAST_PRESSURE:
        return False
    return feed.curve.source == "assumed" and not feed.curve.is_regulated


def _worst_hit(loss: Loss) -> Mask:
    """Return the emitters whose laterals are to be named. A manifold leaves those near its inlet unharmed."""
    if loss.site != "manifold":
        return loss.concerns
    halfway = (1 + loss.factors.min()) / 2
    return np.asarray(loss.factors < halfway)


def _cost(loss: Loss, feed: Feed) -> Message:
    if (feed.is_starved & loss.concerns).any():
        return starvation(feed, loss.concerns)

    whole_block_pct = variation_pct(feed.expected)
    if round(loss.variation_pct) >= round(whole_block_pct):
        return Message(
            "That varies the flow by {pct:.0f} %, where a design allows {allowed} %.",
            pct=whole_block_pct,
            allowed=DESIGN_VARIATION_PCT,
        )
    return Message(
        "That varies the flow by {pct:.0f} %. Pressure varies it by {whole:.0f} % over the block, where a "
        "design allows {allowed} %.",
        pct=loss.variation_pct,
        whole=whole_block_pct,
        allowed=DESIGN_VARIATION_PCT,
    )


def _what_the_flows_show(loss: Loss, laterals: tuple[str, ...]) -> Message:
    if loss.site == "manifold":
        return Message("The flows differ from lateral to lateral, by {pct:.0f} %.", pct=loss.variation_pct)
    if loss.site == "laterals":
        return Message("The flows change along the laterals, by {pct:.0f} %.", pct=loss.variation_pct)
    return PluralMessage(
        "Lateral {names} gives about {pct:.0f} % less than its neighbours.",
        "Laterals {names} give up to {pct:.0f} % less than their neighbours.",
        count=len(laterals),
        names=listing(laterals),
        pct=loss.variation_pct,
    )


def _mending(loss: Loss) -> Floats:
    """Return the factors by which mending would raise each emitter's feed."""
    if loss.site in ("inlets", "single laterals"):
        return 1 / loss.factors
    share_left = min(1, _VARIATION_ONCE_MENDED_PCT / loss.variation_pct)
    mended = 1 - share_left * (1 - loss.factors)
    return mended / loss.factors

"""Words the losses of pressure in a block's pipes: their evidence, and what a grower can do about them."""

from typing import NamedTuple

import numpy as np

from dripbench.evaluation.diagnosis.caught import variation_pct
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.diagnosis.fault import Fault
from dripbench.evaluation.field.diagnosis.feed import DESIGN_VARIATION_PCT, Feed
from dripbench.evaluation.field.diagnosis.pipes import Loss, Site
from dripbench.formulas.arrays import Floats, median
from dripbench.messages.language import Message, PluralMessage, listing
from dripbench.units import KPA
from dripbench.units.display import PRESSURE_UNIT, Amount

# A mended pipe still varies the flow by its half of a design's allowance.
_VARIATION_ONCE_MENDED_PCT = DESIGN_VARIATION_PCT / 2

_REMEDIES: dict[Site, Message] = {
    "laterals": Message(
        "Look for leaks and open ends. If there are none, shorten the laterals, feed them from their "
        "middle, or lay wider ones; on a slope, lay them along the contour."
    ),
    "manifold": Message(
        "Look for a leak, a kink or a half-closed valve on the manifold. If there is none, lay a wider one, "
        "feed it from its middle, or fit a pressure regulator to each lateral."
    ),
    "single laterals": Message(
        "Look along the hose for a leak, an open end or a kink. If there is none, the slope or the "
        "length is the cause: shorten the run, or lay a wider hose."
    ),
    "inlets": Message("Look at the inlet for a kink, a leak, a blocked connector or a half-closed valve."),
}

_WAYS_TO_TELL: dict[Site, Message] = {
    "laterals": Message(
        "Friction or a slope is the likeliest cause, but clogging that grows along the laterals looks the "
        "same. Read the pressure at each place to tell which: if it changes too, the laterals are at fault."
    ),
    "manifold": Message(
        "The manifold is the likeliest cause, but clogged laterals look the same. Read the pressure at each "
        "lateral's inlet to tell which: if it differs too, the manifold is at fault."
    ),
    "single laterals": Message(
        "A leak or a kink is the likeliest cause, but clogging looks the same. Read the pressure there to "
        "tell which."
    ),
    "inlets": Message(
        "A pinched or leaking inlet is the likeliest cause, but clogged emitters look the same, and so may "
        "a loss in the manifold. Read the pressure at each lateral's inlet to tell which: if it is good, "
        "flush the hose."
    ),
}


class _Span(NamedTuple):
    """The pressures where a loss leaves the most and the least."""

    high: Amount
    low: Amount


def pipe_fault(loss: Loss, feed: Feed) -> Fault:
    sample = feed.sample
    is_starved = feed.is_starved & loss.concerns
    laterals = sample.laterals_of(_worst_hit(loss))

    pressures = feed.coverage.pressures
    if loss.is_read and pressures is not None:
        evidence = [_what_was_read(loss, feed, pressures, laterals), _cost(loss, feed)]
        remedy = _remedy(loss, feed)
    else:
        evidence = [_what_the_flows_show(loss, laterals)]
        remedy = [_WAYS_TO_TELL[loss.site]]

    rests_on_a_guess = loss.is_read and feed.curve.source == "assumed" and not feed.curve.is_regulated
    if rests_on_a_guess:
        evidence.append(Message("That holds for turbulent emitters: regulated ones would bear it."))

    return Fault(
        code="starved" if is_starved.any() else "pressure",
        at_fault="manifold" if loss.site == "manifold" else "laterals",
        evidence=evidence,
        remedy=remedy,
        certain=loss.is_read and not rests_on_a_guess and not _may_be_a_pinch(loss, feed),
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


def shown_pressure(pascals: float) -> Amount:
    return PRESSURE_UNIT.amount(pascals / KPA, 0)


def _may_be_a_pinch(loss: Loss, feed: Feed) -> bool:
    return loss.site == "manifold" and feed.sample.lateral_count == 2


def _worst_hit(loss: Loss) -> Mask:
    """Return the emitters whose laterals are to be named. A manifold leaves those near its inlet unharmed."""
    if loss.site != "manifold":
        return loss.concerns
    halfway = (1 + loss.factors.min()) / 2
    return np.asarray(loss.factors < halfway)


def _what_was_read(loss: Loss, feed: Feed, pressures: Floats, laterals: tuple[str, ...]) -> Message:
    span = _span(loss, feed, pressures)
    if loss.site == "laterals":
        return _along_the_laterals(loss, feed, span)
    if loss.site == "manifold":
        names = feed.sample.lateral_names
        return Message(
            "The pressure differs along the manifold, from {high} at lateral {best} to {low} at lateral "
            "{worst}.",
            best=names[feed.sample.laterals[loss.factors.argmax()]],
            worst=names[feed.sample.laterals[loss.factors.argmin()]],
            **span._asdict(),
        )
    if loss.site == "inlets":
        return PluralMessage(
            "Lateral {names} starts at {low}, where the others start at about {high}.",
            "Laterals {names} start at as little as {low}, where the others start at about {high}.",
            count=len(laterals),
            names=listing(laterals),
            **span._asdict(),
        )
    return PluralMessage(
        "The pressure changes more along lateral {names} than along the others, from {high} to {low}.",
        "The pressure changes more along laterals {names} than along the others, from {high} to {low}.",
        count=len(laterals),
        names=listing(laterals),
        **span._asdict(),
    )


def _along_the_laterals(loss: Loss, feed: Feed, span: _Span) -> Message:
    positions = feed.sample.positions
    if positions[loss.factors.argmax()] > positions[loss.factors.argmin()]:
        return Message(
            "The pressure rises along the laterals, as it does downhill, from {low} to {high}.",
            **span._asdict(),
        )
    return Message("The pressure falls along the laterals, from {high} to {low}.", **span._asdict())


def _span(loss: Loss, feed: Feed, pressures: Floats) -> _Span:
    sample = feed.sample
    is_best = loss.factors == loss.factors.max()
    is_worst = loss.factors == loss.factors.min()

    if loss.site == "single laterals":
        on_the_worst = pressures[sample.laterals == sample.laterals[loss.factors.argmin()]]
        return _Span(high=shown_pressure(on_the_worst.max()), low=shown_pressure(on_the_worst.min()))

    if loss.site != "laterals":
        is_first_on_its_lateral = np.diff(sample.laterals, prepend=-1) > 0
        is_best &= is_first_on_its_lateral
        is_worst &= is_first_on_its_lateral
    return _Span(
        high=shown_pressure(median(pressures[is_best])), low=shown_pressure(median(pressures[is_worst]))
    )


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


def _remedy(loss: Loss, feed: Feed) -> list[Message]:
    remedy = [_REMEDIES[loss.site]]
    if _may_be_a_pinch(loss, feed):
        remedy.append(
            Message("With only two laterals, a pinched inlet on the lower one would look the same.")
        )
    if loss.site in ("inlets", "single laterals"):
        return remedy

    if feed.curve.is_regulated:
        remedy.append(
            Message("More pressure at the block's inlet would also serve. Cleaning the emitters will not.")
        )
    else:
        remedy.append(Message("Regulated emitters would also serve."))
    return remedy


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

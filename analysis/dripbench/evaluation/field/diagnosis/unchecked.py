"""What a block's readings could not show, each with what would let them."""

from collections.abc import Iterator, Sequence

import numpy as np

from dripbench.evaluation.diagnosis import unchecked, wording
from dripbench.evaluation.field.diagnosis.curve import is_contradicted, stated_curve
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.gauges import Misreading
from dripbench.evaluation.field.diagnosis.pipe_readings import shown_pressure
from dripbench.evaluation.field.diagnosis.supply import is_gauge_in_doubt
from dripbench.messages.language import Message, PluralMessage, listing
from dripbench.model import Emitter

# The usual evaluation catches 16 emitters, and fewer than this show only a gross fault.
_FEWEST_EMITTERS = 9


def unchecked_in(feed: Feed, emitter: Emitter, misreadings: Sequence[Misreading]) -> tuple[Message, ...]:
    return (
        *_of_misreadings(misreadings),
        *_of_pressures(feed),
        *_of_the_curve(feed, emitter),
        *_of_the_design(feed, emitter),
        *_of_the_sample(feed),
    )


def _of_misreadings(misreadings: Sequence[Misreading]) -> Iterator[Message]:
    if len(misreadings) == 1:
        yield Message(
            "The pressure of {pressure} at {name} was not used, since the flow there and the other readings "
            "contradict it. Read it again.",
            pressure=shown_pressure(misreadings[0].pressure),
            name=misreadings[0].name,
        )
    elif misreadings:
        yield Message(
            "The pressures at these places were not used, since the flows and the other readings contradict "
            "them: {names}. Read them again.",
            names=wording.emitter_list([misreading.name for misreading in misreadings]),
        )


def _of_pressures(feed: Feed) -> Iterator[Message]:
    sample = feed.sample
    coverage = feed.coverage
    if coverage.pressures is None:
        yield Message(
            "Without pressures, clogging cannot be told for sure from a loss of pressure in the laterals or "
            "the manifold. Read the pressure at both ends of each lateral at least."
        )
        return

    if not coverage.knows_profile:
        yield Message(
            "The pressure along the laterals was not checked, so clogging towards their ends cannot be told "
            "for sure from friction. Read the pressure at both ends of each lateral."
        )
    unread = sample.laterals_of(~sample.has_pressure if coverage.knows_profile else ~coverage.is_lateral_read)
    if unread:
        yield PluralMessage(
            "The pressure on lateral {names} was not checked: read it at both ends.",
            "The pressure on laterals {names} was not checked: read it at both ends of each.",
            count=len(unread),
            names=listing(unread),
        )
    if np.mean(sample.is_estimated) > 1 / 3:
        yield Message(
            "The pressure between the readings was estimated from a lateral's friction loss, so a rise or a "
            "dip in the ground there was not checked."
        )


def _of_the_curve(feed: Feed, emitter: Emitter) -> Iterator[Message]:
    curve = feed.curve
    if feed.coverage.pressures is None:
        return

    stated = stated_curve(emitter)
    if is_contradicted(emitter, curve):
        yield Message(
            "The flows do not follow the stated curve, so the findings go by their own, with an exponent of "
            "{exponent:.2f}. Check the gauge, and the emitter's model.",
            exponent=curve.exponent,
        )

    if curve.is_regulated and curve.regulated_from == 0:
        yield unchecked.RANGE
    elif curve.is_regulated and curve.regulated_from != stated.regulated_from:
        yield Message(
            "By their flows, the emitters seem to regulate only from {start} or more. Check their regulated "
            "range.",
            start=shown_pressure(curve.regulated_from),
        )


def _of_the_design(feed: Feed, emitter: Emitter) -> Iterator[Message]:
    if emitter.design_flow is None:
        yield Message("Even clogging or wear was not checked: that needs the design flow.")
    if is_gauge_in_doubt(feed, emitter):
        yield Message(
            "The emitters give their design flow, although the pressures read are far from their design's. "
            "Check the gauge and its unit, and the design pressure."
        )
    has_pressures = feed.coverage.pressures is not None
    if has_pressures and emitter.design_pressure is None and not feed.curve.is_regulated:
        yield Message("Whether the block has the right pressure was not checked: give the design pressure.")


def _of_the_sample(feed: Feed) -> Iterator[Message]:
    sample = feed.sample
    if sample.lateral_count == 1:
        yield Message("The manifold was not checked: that needs catches on several laterals.")
    if sample.places.max() == 0:
        yield Message("The laterals were not checked: that needs catches at several places along them.")
    if len(sample.flows) < _FEWEST_EMITTERS:
        yield Message("So few catches show only a gross fault: catch 16 emitters or more.")

    unjudged = sample.named(~feed.is_judged)
    if unjudged:
        yield Message(
            "Emitters whose pressure is too low or too unsure for them to be checked for clogging: {names}.",
            names=wording.emitter_list(unjudged),
        )

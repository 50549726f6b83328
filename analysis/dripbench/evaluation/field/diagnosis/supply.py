"""Finds whether the whole block has too little pressure, or too much."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dripbench.evaluation.diagnosis.groups import is_as_rated
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, TURBULENT
from dripbench.evaluation.field.diagnosis.fault import Fault
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipe_faults import starvation
from dripbench.evaluation.field.diagnosis.pipe_readings import shown_pressure
from dripbench.evaluation.field.diagnosis.pipes import Loss
from dripbench.formulas.arrays import Floats, floats, median
from dripbench.messages.language import Message
from dripbench.model import Emitter

# Blocks are often run somewhat off their emitters' rated pressure, and more often above it. The supply is at
# fault where even the best-fed emitter gives under the first share of its design flow, or even the worst-fed
# gives over the second.
_TOO_LITTLE = 0.85
TOO_MUCH = 1.2
# Regulated emitters lie above their range from this share of its top, which allows for a pocket gauge.
_ABOVE_THE_RANGE = 1.1

_RAISE_IT = Message(
    "Clean the filter, open the block's valve fully, and check the regulator and the pump, or water fewer "
    "blocks at a time."
)
_LOWER_IT = Message("Fit a pressure regulator at the block's inlet, or set the one that it has lower.")
_READ_THE_HEAD = Message(
    "The pressure at the first lateral's inlet is not known, and a loss in the pipes would look the same, so "
    "first read it there."
)
_READ_THE_FAR_ENDS = Message("The pressure at the laterals' far ends is not known, so first read it there.")


@dataclass(frozen=True, kw_only=True)
class _Departure:
    """Shares of the design flow: what each emitter's pressure would give, and the median catch."""

    design_pressure: float
    is_low: bool
    by_pressure: Floats
    by_catches: float | None


def supply_faults(feed: Feed, emitter: Emitter, losses: Sequence[Loss]) -> list[Fault]:
    pressures = feed.likely_pressures
    if pressures is None or any(_hides_the_inlet(loss, feed) for loss in losses):
        return []

    departure = _departure_from_the_design(feed, emitter)
    if departure is not None and _is_borne_out(departure, feed):
        return [_as_far_as_read(_off_the_design(departure, feed, pressures), feed)]

    is_starved = feed.is_starved
    if is_starved.all() or (is_starved.any() and not losses):
        return [_as_far_as_read(_starved(feed, pressures), feed)]
    if emitter.regulated_range is not None:
        _lowest, highest = emitter.regulated_range
        return _above_the_range(feed, pressures, highest)
    return []


def is_gauge_in_doubt(feed: Feed, emitter: Emitter) -> bool:
    """Return whether emitters that answer to pressure give their design flow at quite another pressure."""
    departure = _departure_from_the_design(feed, emitter)
    if departure is None or departure.by_catches is None:
        return False
    return _answer_to_pressure(feed) and is_as_rated(departure.by_catches)


def _as_far_as_read(fault: Fault, feed: Feed) -> Fault:
    """Too little pressure is surely the supply's only if read at the head, and too much only at the ends."""
    coverage = feed.coverage
    if fault.code == "flow_high":
        is_read = bool(coverage.is_known[feed.sample.places == feed.sample.places.max()].any())
        first_step = _READ_THE_FAR_ENDS
    else:
        is_read = coverage.is_head_read
        first_step = _READ_THE_HEAD
    return fault if is_read else replace(fault, certain=False, remedy=[first_step, *fault.remedy])


def _hides_the_inlet(loss: Loss, feed: Feed) -> bool:
    """Return whether this is a loss in a manifold that is fed somewhere between the caught laterals."""
    best_lateral = feed.sample.laterals[loss.factors.argmax()]
    return loss.site == "manifold" and bool(0 < best_lateral < feed.sample.lateral_count - 1)


def _departure_from_the_design(feed: Feed, emitter: Emitter) -> _Departure | None:
    """Return how far the block is from its design pressure, if that matters and it is too far."""
    pressures = feed.likely_pressures
    if pressures is None or emitter.design_pressure is None or emitter.regulated_range is not None:
        return None

    curve = feed.curve
    exponent = TURBULENT if curve.is_regulated else curve.exponent
    by_pressure = floats((np.maximum(pressures, LEAST_PRESSURE) / emitter.design_pressure) ** exponent)
    is_low = bool(by_pressure.max() < _TOO_LITTLE)
    is_high = bool(by_pressure.min() > TOO_MUCH) and not curve.is_regulated
    if not (is_low or is_high):
        return None

    by_catches = None
    if emitter.design_flow is not None:
        by_catches = median(feed.sample.flows) / emitter.design_flow
    return _Departure(
        design_pressure=emitter.design_pressure, is_low=is_low, by_pressure=by_pressure, by_catches=by_catches
    )


def _answer_to_pressure(feed: Feed) -> bool:
    """Return whether the emitters are known not to be regulated."""
    return not feed.curve.is_regulated and feed.curve.source != "assumed"


def _is_borne_out(departure: _Departure, feed: Feed) -> bool:
    if departure.by_catches is None:
        return _answer_to_pressure(feed)
    is_flow_low = departure.by_catches < 1
    return not is_as_rated(departure.by_catches) and is_flow_low == departure.is_low


def _starved(feed: Feed, pressures: Floats) -> Fault:
    is_starved = feed.is_starved
    evidence = [
        Message(
            "The block has too little pressure: {high} at the most.", high=shown_pressure(pressures.max())
        ),
        starvation(feed, is_starved),
    ]
    expected = feed.expected
    in_range = max(float(expected.max()), feed.curve.flow(feed.curve.regulated_from))
    return Fault(
        code="starved",
        at_fault="supply",
        evidence=evidence,
        remedy=[_RAISE_IT],
        certain=True,
        laterals=feed.sample.laterals_of(is_starved),
        emitters=feed.sample.named(is_starved),
        factor_of_feed=floats(expected.max() / expected),
        factor_of_all=in_range / float(expected.max()),
        severity=100 * (1 - float(expected.mean()) / in_range),
    )


def _above_the_range(feed: Feed, pressures: Floats, highest: float) -> list[Fault]:
    is_above = pressures > _ABOVE_THE_RANGE * highest
    # The flow says nothing of a pressure up here, so one reading is not enough.
    fewest = min(2, feed.sample.lateral_count)
    read_above = feed.sample.laterals_of(is_above & feed.coverage.is_known)
    if not read_above or len(feed.sample.laterals_of(is_above)) < fewest:
        return []
    evidence = Message(
        "The pressure reaches {high}, but the emitters regulate only up to {top}.",
        high=shown_pressure(pressures[feed.coverage.is_known].max()),
        top=shown_pressure(highest),
    )
    fault = Fault(
        code="pressure",
        at_fault="supply",
        evidence=[evidence],
        remedy=[_LOWER_IT],
        certain=len(read_above) >= fewest,
        laterals=read_above,
    )
    return [fault]


def _off_the_design(departure: _Departure, feed: Feed, pressures: Floats) -> Fault:
    level = float(departure.by_pressure.mean())
    evidence = Message(
        "The block works at about {mean}, where its design asks for {design}. That gives about {pct:.0f} % "
        "of the design flow.",
        mean=shown_pressure(pressures.mean()),
        design=shown_pressure(departure.design_pressure),
        pct=100 * level,
    )
    return Fault(
        code="flow_low" if departure.is_low else "flow_high",
        at_fault="supply",
        evidence=[evidence],
        remedy=[Message("Check the gauge and its unit first."), _RAISE_IT if departure.is_low else _LOWER_IT],
        certain=_answer_to_pressure(feed),
        factor_of_all=1 / float(departure.by_pressure.max()),
        severity=100 * (1 - min(level, 1 / level)),
    )

"""Finds whether the whole block has too little pressure, or too much."""

import numpy as np

from dripbench.evaluation.diagnosis.groups import USUAL_DEVIATION
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, TURBULENT
from dripbench.evaluation.field.diagnosis.emitter_faults import Emitters
from dripbench.evaluation.field.diagnosis.fault import Fault
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipe_faults import shown_pressure, starvation
from dripbench.formulas.arrays import Floats, floats
from dripbench.messages.language import Message
from dripbench.model import Emitter

# Blocks are often run somewhat off their emitters' rated pressure, and more often above it. The supply is at
# fault where even the best-fed emitter gives under the first share of its design flow, or even the worst-fed
# gives over the second.
_TOO_LITTLE = 0.85
_TOO_MUCH = 1.2
# Regulated emitters lie above their range from this share of its top, which allows for a pocket gauge.
_ABOVE_THE_RANGE = 1.1

_RAISE_IT = Message(
    "Clean the filter, open the block's valve fully, and check the regulator and the pump, or water fewer "
    "blocks at a time."
)
_LOWER_IT = Message("Fit a pressure regulator at the block's inlet, or set the one that it has lower.")


def supply_faults(emitters: Emitters, emitter: Emitter, *, pipes_are_at_fault: bool) -> list[Fault]:
    feed = emitters.feed
    pressures = feed.coverage.pressures
    if pressures is None:
        return []

    is_starved = feed.is_starved
    if is_starved.all() or (is_starved.any() and not pipes_are_at_fault):
        return [_starved(feed, pressures)]
    if emitter.regulated_range is not None:
        _lowest, highest = emitter.regulated_range
        return _above_the_range(feed, pressures, highest)
    if emitter.design_pressure is not None:
        return _off_the_design(emitters, emitter, pressures, emitter.design_pressure)
    return []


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
        severity=100 * (1 - float(expected.mean()) / in_range),
    )


def _above_the_range(feed: Feed, pressures: Floats, highest: float) -> list[Fault]:
    is_above = pressures > _ABOVE_THE_RANGE * highest
    if not is_above.any():
        return []
    evidence = Message(
        "The pressure reaches {high}, but the emitters regulate only up to {top}.",
        high=shown_pressure(pressures.max()),
        top=shown_pressure(highest),
    )
    fault = Fault(
        code="pressure",
        at_fault="supply",
        evidence=[evidence],
        remedy=[_LOWER_IT],
        certain=True,
        laterals=feed.sample.laterals_of(is_above),
    )
    return [fault]


def _off_the_design(
    emitters: Emitters, emitter: Emitter, pressures: Floats, design_pressure: float
) -> list[Fault]:
    curve = emitters.feed.curve
    exponent = TURBULENT if curve.is_regulated else curve.exponent
    by_pressure = (np.maximum(pressures, LEAST_PRESSURE) / design_pressure) ** exponent
    is_low = bool(by_pressure.max() < _TOO_LITTLE)
    is_high = bool(by_pressure.min() > _TOO_MUCH) and not curve.is_regulated
    if not (is_low or is_high):
        return []

    # Emitters that may be regulated need not mind their pressure, so their flow must show that they do.
    level = float(by_pressure.mean())
    if curve.is_regulated or curve.source == "assumed":
        if emitter.design_flow is None:
            return []
        level = float(emitters.feed.sample.flows[~emitters.is_low].mean()) / emitter.design_flow
        is_borne_out = level < 1 - USUAL_DEVIATION if is_low else level > 1 + USUAL_DEVIATION
        if not is_borne_out:
            return []

    evidence = Message(
        "The block works at about {mean}, where its design asks for {design}, so its emitters give about "
        "{pct:.0f} % of their design flow.",
        mean=shown_pressure(pressures.mean()),
        design=shown_pressure(design_pressure),
        pct=100 * level,
    )
    fault = Fault(
        code="flow_low" if is_low else "flow_high",
        at_fault="supply",
        evidence=[evidence],
        remedy=[Message("Check the gauge and its unit first."), _RAISE_IT if is_low else _LOWER_IT],
        certain=not curve.is_regulated,
        severity=100 * (1 - min(level, 1 / level)),
    )
    return [fault]

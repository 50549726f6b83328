"""Judges the flow of a block's sound emitters against their design."""

import math
from collections.abc import Sequence

import numpy as np

from dripbench.evaluation.diagnosis.emitter_findings import off_the_standard
from dripbench.evaluation.diagnosis.groups import USUAL_DEVIATION
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, TURBULENT
from dripbench.evaluation.field.diagnosis.emitters import Emitters
from dripbench.evaluation.field.diagnosis.fault import Fault
from dripbench.evaluation.field.diagnosis.feed import Feed
from dripbench.evaluation.field.diagnosis.pipes import Loss
from dripbench.evaluation.field.diagnosis.supply import TOO_MUCH, is_gauge_in_doubt
from dripbench.formulas.arrays import Floats
from dripbench.model import Emitter

# Where the pressure cannot be fully allowed for, the flow may be this far off its design.
_DEVIATION_IF_UNSURE = 0.15


def design_share(feed: Feed, emitter: Emitter) -> float | None:
    """Return the flow that an emitter should give for each unit of its feed, if the design says."""
    if emitter.design_flow is None:
        return None
    design_feed = _design_feed(feed, emitter)
    if design_feed is None:
        return emitter.design_flow / float(feed.expected[feed.is_judged].mean())
    return emitter.design_flow / design_feed


def level_faults(emitters: Emitters, emitter: Emitter, losses: Sequence[Loss]) -> list[Fault]:
    """Return the fault that the sound emitters all give too little or too much, if they do."""
    feed = emitters.feed
    if emitter.design_flow is None or emitters.sound_count == 0:
        return []
    if is_gauge_in_doubt(feed, emitter):
        return []
    if losses and feed.coverage.pressures is None:
        # A pipe that varies the pressure by so much may have put all of it off the design's.
        return []

    # The emitters are as they should be if any feed that the design may mean would give its flow.
    levels = emitters.level * _possible_design_feeds(feed, emitter) / emitter.design_flow
    level = float(np.clip(1, levels.min(), levels.max()))

    allows_for_pressure = _design_feed(feed, emitter) is not None
    certain = len(levels) == 1 and bool(feed.sample.has_pressure.all())

    # Wear seldom raises every emitter's flow alike, as too much pressure does.
    is_of_supply = level > 1 and not allows_for_pressure and not feed.curve.is_regulated

    if is_of_supply:
        allowed = TOO_MUCH - 1
    elif certain and feed.curve.source == "given":
        allowed = USUAL_DEVIATION
    else:
        allowed = _DEVIATION_IF_UNSURE
    standard_error = emitters.cv / math.sqrt(emitters.sound_count)
    if abs(level - 1) <= allowed + standard_error:
        return []

    finding = off_the_standard(level, "curve" if allows_for_pressure else "design flow", flow_lph=None)
    fault = Fault(
        code=finding.code,
        at_fault="supply" if is_of_supply else "emitters",
        evidence=[finding.evidence],
        remedy=[finding.remedy],
        certain=certain,
        factor_of_all=1 / level,
        severity=finding.severity,
    )
    return [fault]


def _design_feed(feed: Feed, emitter: Emitter) -> float | None:
    """Return the feed at which an emitter gives its design flow, if that can be known."""
    pressures = feed.coverage.pressures
    if pressures is None:
        return None
    curve = feed.curve
    if emitter.design_pressure is not None:
        return curve.flow(max(emitter.design_pressure, curve.regulated_from))
    if curve.is_regulated:
        return curve.flow(max(float(pressures.mean()), curve.regulated_from, LEAST_PRESSURE))
    return None


def _possible_design_feeds(feed: Feed, emitter: Emitter) -> Floats:
    """Return the design's feed by the curve, and by any other curve that the emitters may have."""
    expected = feed.expected[feed.is_judged]
    design_feed = _design_feed(feed, emitter)
    pressures = feed.coverage.pressures
    if design_feed is None or pressures is None:
        return np.array([expected.min(), expected.max()])

    feeds = [design_feed]
    if emitter.exponent is None and not feed.curve.is_regulated:
        # Regulated emitters would give their design flow at the block's own pressure.
        feeds.append(float(expected.max()))
    if emitter.regulated_range is None and feed.curve.is_regulated and emitter.design_pressure is not None:
        # With no range to go by, the emitters may be starved at any pressure under their design's.
        shortfall = emitter.design_pressure / max(float(pressures.mean()), LEAST_PRESSURE)
        if shortfall > 1:
            feeds.append(design_feed * shortfall**TURBULENT)
    return np.array(feeds)

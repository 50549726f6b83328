"""Takes a block through the steps of its diagnosis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dripbench import formulas
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.copies import Copies, find_copies, without_copies
from dripbench.evaluation.field.diagnosis.coverage import find_coverage
from dripbench.evaluation.field.diagnosis.curve import (
    LEAST_PRESSURE,
    Curve,
    find_curve,
    is_contradicted,
    stated_curve,
)
from dripbench.evaluation.field.diagnosis.emitter_faults import emitter_faults
from dripbench.evaluation.field.diagnosis.emitters import Emitters
from dripbench.evaluation.field.diagnosis.fault import Fault, Mending
from dripbench.evaluation.field.diagnosis.feed import Feed, find_feed
from dripbench.evaluation.field.diagnosis.gauges import Screened, screen_gauges
from dripbench.evaluation.field.diagnosis.kinks import with_kinks
from dripbench.evaluation.field.diagnosis.level import design_share, level_faults
from dripbench.evaluation.field.diagnosis.pipe_faults import pipe_fault
from dripbench.evaluation.field.diagnosis.pipes import Loss, Site, find_losses
from dripbench.evaluation.field.diagnosis.sample import Sample
from dripbench.evaluation.field.diagnosis.slips import without_slips
from dripbench.evaluation.field.diagnosis.slope import find_share_of_slope, with_slope
from dripbench.evaluation.field.diagnosis.supply import supply_faults
from dripbench.evaluation.field.diagnosis.unchecked import unchecked_in
from dripbench.evaluation.field.plants import Plant
from dripbench.formulas.arrays import Floats
from dripbench.messages.language import Message
from dripbench.model import Emitter
from dripbench.results.findings import BlockFinding, ExponentSource, gravest_first

# The two CVs stand for the block only if the pressure is known at this share of its emitters.
_LEAST_SHARE_WITH_PRESSURE = 0.5


@dataclass(frozen=True, kw_only=True)
class BlockDiagnosis:
    """What is wrong with a block, and what could not be checked.

    Attributes
    ----------
    findings
        The gravest comes first, and there is none where all is sound.
    plants
        The plants that were diagnosed, with an estimate in the place of each pressure that was misread.
        Their estimates allow for a slope where the flows show one.
    copies, are_copies_set_aside
        How far one value of pressure is repeated, and whether it was taken for one reading.
    exponent, exponent_source
        The exponent of the two CVs. A given one always stands here, even where the catches contradict it and
        the findings go by their own curve.
    cv_hydraulic, cv_emitters
        The CV of the flows that the curve gives at the plants' pressures, and that of each emitter's flow
        divided by the curve's. They are None without pressures.
    du_mended, mean_flow_mended
        The DU over the plants in per cent, and their mean flow in m³/s, once all the findings are mended.
        They are None if there are no findings.
    """

    findings: tuple[BlockFinding, ...]
    unchecked: tuple[Message, ...]
    plants: tuple[Plant, ...]
    copies: Copies | None
    are_copies_set_aside: bool
    exponent: float
    exponent_source: ExponentSource
    cv_hydraulic: float | None
    cv_emitters: float | None
    du_mended: float | None
    mean_flow_mended: float | None


@dataclass(frozen=True, kw_only=True)
class _Traced:
    """A block's pressures, the feed that they give, and the losses in its pipes."""

    screened: Screened
    feed: Feed
    losses: Sequence[Loss]

    @property
    def suggested_sites(self) -> set[Site]:
        """Where the flows suggest a loss that no gauge shows."""
        return {loss.site for loss in self.losses if not loss.is_read}


def diagnose_block(plants: Sequence[Plant], emitter: Emitter) -> BlockDiagnosis:
    """Diagnose the plants of one block, as `plants_of` gives them, with what is known of their emitter."""
    in_one_unit = without_slips(plants, emitter)
    plants = in_one_unit.plants
    traced = _trace(plants, emitter)
    copies = find_copies(plants)
    are_copies_set_aside = False
    if copies is not None:
        # Equal readings are believed, unless the flows suggest a loss of pressure that they would hide.
        as_one_reading = _trace(without_copies(plants, copies), emitter)
        if as_one_reading.suggested_sites - traced.suggested_sites:
            traced = as_one_reading
            are_copies_set_aside = True

    screened, feed, losses = traced.screened, traced.feed, traced.losses
    sample = feed.sample
    feed = replace(feed, is_judged=_emitters_to_judge(feed, losses))

    emitters = Emitters.judged(feed, design_share(feed, emitter))
    faults = _faults(emitters, emitter, losses)
    mending = Mending(feed, emitters.shares)
    mended_flows = mending.flows_after(faults)

    # A user must be able to check the figures by hand, with the exponent that was given.
    of_figures = feed.curve if emitter.exponent is None else stated_curve(emitter)

    return BlockDiagnosis(
        findings=gravest_first(mending.finding(fault) for fault in faults),
        unchecked=unchecked_in(feed, emitter, (*in_one_unit.misreadings, *screened.misreadings)),
        plants=screened.plants,
        copies=copies,
        are_copies_set_aside=are_copies_set_aside,
        exponent=of_figures.exponent,
        exponent_source=of_figures.source,
        cv_hydraulic=_cv_hydraulic(sample, of_figures),
        cv_emitters=_cv_emitters(sample, of_figures, feed.is_judged),
        du_mended=mending.du_of(mended_flows) if faults else None,
        mean_flow_mended=float(sample.by_plant(mended_flows).mean()) if faults else None,
    )


def _trace(plants: Sequence[Plant], emitter: Emitter) -> _Traced:
    screened, curve = _screen_and_fit(plants, emitter)
    sample = Sample.of(screened.plants)
    coverage = find_coverage(screened.plants, sample, curve)
    if is_contradicted(emitter, curve):
        coverage = replace(coverage, is_attested=np.zeros_like(coverage.is_attested))
    feed = find_feed(sample, curve, coverage)
    return _Traced(screened=screened, feed=feed, losses=find_losses(feed))


def _screen_and_fit(plants: Sequence[Plant], emitter: Emitter) -> tuple[Screened, Curve]:
    """Return the pressures to go by, and the curve.

    A misreading spoils the fit of a curve, and it takes a curve to find one, so each is done twice.
    """
    plants = with_kinks(plants)
    share_of_slope = find_share_of_slope(plants, emitter)
    if share_of_slope > 0:
        plants = with_slope(plants, share_of_slope)

    stated = stated_curve(emitter)
    screened = screen_gauges(plants, stated, share_of_slope)
    curve = find_curve(Sample.of(screened.plants), emitter)
    if curve == stated:
        return screened, curve

    screened_again = screen_gauges(plants, curve, share_of_slope)
    if screened_again.misreadings == screened.misreadings:
        return screened, curve
    return screened_again, find_curve(Sample.of(screened_again.plants), emitter)


def _emitters_to_judge(feed: Feed, losses: Sequence[Loss]) -> Mask:
    """Return those whose pressure is enough and well known, or all if none of those gives water."""
    sample = feed.sample
    is_judged = feed.is_judged

    # A lateral may leak anywhere, so no estimate holds before its far end.
    is_doubtful = sample.is_estimated & (sample.positions < 1)
    for loss in losses:
        if loss.site == "single laterals":
            is_judged = is_judged & ~(is_doubtful & loss.concerns)

    if sample.flows[is_judged].any():
        return is_judged
    return np.ones(len(is_judged), dtype=bool)


def _faults(emitters: Emitters, emitter: Emitter, losses: Sequence[Loss]) -> list[Fault]:
    feed = emitters.feed
    of_pressure = [*supply_faults(feed, emitter, losses), *(pipe_fault(loss, feed) for loss in losses)]
    of_level = level_faults(emitters, emitter, losses)
    if is_contradicted(emitter, feed.curve):
        of_pressure = [_in_doubt(fault) for fault in of_pressure]
        of_level = [_in_doubt(fault) for fault in of_level]
    return [*of_pressure, *emitter_faults(emitters), *of_level]


def _in_doubt(fault: Fault) -> Fault:
    check = Message("The flows and the pressures do not fit the stated curve, so first check the readings.")
    return replace(fault, certain=False, remedy=[check, *fault.remedy])


def _cv_hydraulic(sample: Sample, curve: Curve) -> float | None:
    if np.mean(sample.has_pressure) < _LEAST_SHARE_WITH_PRESSURE:
        return None
    pressures = sample.by_plant(sample.pressures)
    return _cv(curve.flows(pressures[~np.isnan(pressures)]))


def _cv_emitters(sample: Sample, curve: Curve, is_judged: Mask) -> float | None:
    is_counted = is_judged & (sample.pressures >= LEAST_PRESSURE)
    if np.mean(sample.has_pressure) < _LEAST_SHARE_WITH_PRESSURE or not is_counted.any():
        return None
    return _cv(sample.flows[is_counted] / curve.flows(sample.pressures[is_counted]))


def _cv(values: Floats) -> float | None:
    if len(values) < 2 or not values.any():
        return None
    return formulas.coefficient_of_variation(values)

"""Takes a block through the steps of its diagnosis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dripbench import formulas
from dripbench.evaluation.diagnosis.caught import LEAST_JUDGED
from dripbench.evaluation.field.diagnosis.coverage import find_coverage
from dripbench.evaluation.field.diagnosis.curve import Curve, find_curve, stated_curve
from dripbench.evaluation.field.diagnosis.emitter_faults import Emitters, emitter_faults
from dripbench.evaluation.field.diagnosis.fault import Fault, Mending
from dripbench.evaluation.field.diagnosis.feed import Feed, find_feed
from dripbench.evaluation.field.diagnosis.gauges import Screened, screen_gauges
from dripbench.evaluation.field.diagnosis.level import design_share, level_faults, without_water
from dripbench.evaluation.field.diagnosis.pipe_faults import pipe_fault
from dripbench.evaluation.field.diagnosis.pipes import find_losses
from dripbench.evaluation.field.diagnosis.sample import Sample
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
    exponent, exponent_source
        The exponent by which the emitters were judged. A given one is replaced only if the catches plainly
        contradict it.
    cv_hydraulic, cv_emitters
        The CV of the flows that the curve gives at the plants' pressures, and that of each emitter's flow
        divided by the curve's. They are None without pressures.
    du_mended
        The DU over the plants, in per cent, once all the findings are mended. It is None if there are none.
    """

    findings: tuple[BlockFinding, ...]
    unchecked: tuple[Message, ...]
    plants: tuple[Plant, ...]
    exponent: float
    exponent_source: ExponentSource
    cv_hydraulic: float | None
    cv_emitters: float | None
    du_mended: float | None


def diagnose_block(plants: Sequence[Plant], emitter: Emitter) -> BlockDiagnosis:
    """Diagnose the plants of one block, as `plants_of` gives them, with what is known of their emitter."""
    screened, curve = _screen_and_fit(plants, emitter)
    sample = Sample.of(screened.plants)
    feed = find_feed(sample, curve, find_coverage(screened.plants, sample))

    du_mended = None
    if sample.flows[feed.is_judged].any():
        emitters = Emitters.judged(feed, design_share(feed, emitter))
        mending = Mending(feed, emitters.shares)
        faults = _faults(emitters, emitter)
        if faults:
            du_mended = mending.du_after(faults)
    else:
        mending = Mending(feed, shares=sample.flows / feed.expected)
        faults = [without_water(feed)]

    return BlockDiagnosis(
        findings=gravest_first(mending.finding(fault) for fault in faults),
        unchecked=unchecked_in(feed, emitter, screened.misreadings),
        plants=screened.plants,
        exponent=curve.exponent,
        exponent_source=curve.source,
        cv_hydraulic=_cv_hydraulic(feed),
        cv_emitters=_cv_emitters(feed),
        du_mended=du_mended,
    )


def _screen_and_fit(plants: Sequence[Plant], emitter: Emitter) -> tuple[Screened, Curve]:
    """A misreading spoils the fit of a curve, and it takes a curve to find one. So each is done twice."""
    stated = stated_curve(emitter)
    screened = screen_gauges(plants, stated)
    curve = find_curve(Sample.of(screened.plants), emitter)
    if curve == stated:
        return screened, curve

    screened_again = screen_gauges(plants, curve)
    if screened_again.misreadings == screened.misreadings:
        return screened, curve
    return screened_again, find_curve(Sample.of(screened_again.plants), emitter)


def _faults(emitters: Emitters, emitter: Emitter) -> list[Fault]:
    of_pipes = [pipe_fault(loss, emitters.feed) for loss in find_losses(emitters.feed)]
    of_supply = supply_faults(emitters, emitter, pipes_are_at_fault=bool(of_pipes))
    return [*of_supply, *of_pipes, *emitter_faults(emitters), *level_faults(emitters, emitter)]


def _cv_hydraulic(feed: Feed) -> float | None:
    sample = feed.sample
    if np.mean(sample.has_pressure) < _LEAST_SHARE_WITH_PRESSURE:
        return None
    pressures = sample.by_plant(sample.pressures)
    return _cv(feed.curve.flows(pressures[~np.isnan(pressures)]))


def _cv_emitters(feed: Feed) -> float | None:
    sample = feed.sample
    if np.mean(sample.has_pressure) < _LEAST_SHARE_WITH_PRESSURE:
        return None
    by_curve = feed.curve.flows(sample.pressures[sample.has_pressure])
    is_judged = by_curve > LEAST_JUDGED * by_curve.max()
    return _cv(sample.flows[sample.has_pressure][is_judged] / by_curve[is_judged])


def _cv(values: Floats) -> float | None:
    if len(values) < 2 or not values.any():
        return None
    return formulas.coefficient_of_variation(values)

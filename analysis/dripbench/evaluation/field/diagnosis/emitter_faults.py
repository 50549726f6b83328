"""Words the faults of a block's emitters: clogging, wear and scatter."""

import math

import numpy as np

from dripbench.evaluation.diagnosis import wording
from dripbench.evaluation.diagnosis.emitter_findings import GOOD_CV, MOST_CV
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE
from dripbench.evaluation.field.diagnosis.emitters import Emitters
from dripbench.evaluation.field.diagnosis.fault import Fault
from dripbench.evaluation.field.diagnosis.sample import Sample, members
from dripbench.messages.language import Message, PluralMessage, listing

# A small sample of emitters with this CV, which is still acceptable, shows a higher one by chance.
# The limit is raised until that chance is no more than the second figure.
_ACCEPTABLE_CV = 0.07
_CHANCE_OF_A_FALSE_SCATTER = 0.005
# The far ends are the places beyond this position.
_FAR_ENDS = 0.55
_FEWEST_IN_A_CLUSTER = 3
# Starved emitters may give this share of their flow less than the root of their pressure would have it.
_MARGIN_OF_STARVING = 0.1


def emitter_faults(emitters: Emitters) -> list[Fault]:
    faults = []
    if emitters.is_low.any():
        faults.append(_clogged(emitters))
    if emitters.is_high.any():
        faults.append(_worn(emitters))
    if emitters.sound_count > 1 and emitters.cv > _most_cv(emitters.sound_count):
        faults.append(_scatter(emitters))
    return faults


def _most_cv(count: int) -> float:
    # The station loads every kind of trial as it starts, and should not wait for scipy.
    from scipy.special import chdtri

    degrees = count - 1
    by_chance = _ACCEPTABLE_CV * math.sqrt(chdtri(degrees, _CHANCE_OF_A_FALSE_SCATTER) / degrees)
    return max(MOST_CV, by_chance)


def _clogged(emitters: Emitters) -> Fault:
    sample = emitters.feed.sample
    is_low = emitters.is_low
    names = sample.named(is_low)
    certain = _has_water_at_hand(emitters)

    evidence = [
        Message(
            "Clogged emitters: {count} of the {total} caught, which give on average {share:.0f} % of "
            "{standard}.",
            count=len(names),
            total=len(is_low),
            share=100 * emitters.shares[is_low].mean() / emitters.level,
            standard=_standard(emitters),
        ),
        *_where_they_lie(sample, is_low),
    ]

    remedy = []
    if not certain:
        remedy.append(
            Message("A lack of pressure would look the same, so first read the pressure at these emitters.")
        )
    if _follow_the_pressure(emitters):
        certain = False
        remedy.append(Message("They lie where the pressure is lowest, so first check their regulated range."))
    remedy += [
        Message(
            "Flush the laterals and check the filter. Then clean or replace these emitters (lateral · "
            "place): {names}.",
            names=wording.emitter_list(names),
        ),
        Message("Expect a like share of those that were not caught to be clogged too."),
    ]
    return Fault(
        code="clogged",
        at_fault="emitters",
        evidence=evidence,
        remedy=remedy,
        certain=certain,
        laterals=sample.laterals_of(is_low),
        emitters=names,
        gain_in_share=np.where(is_low, emitters.level - emitters.shares, 0.0),
    )


def _standard(emitters: Emitters) -> Message:
    if emitters.feed.sample.has_pressure.all():
        return Message("the flow of the sound ones at the same pressure")
    return wording.STANDARDS["fellows"]


def _is_attested(emitters: Emitters) -> Mask:
    """Return whether each emitter's pressure is sure, and can be compared with that of a sound one."""
    coverage = emitters.feed.coverage
    return coverage.is_attested & bool(coverage.is_known[emitters.is_sound].any())


def _has_water_at_hand(emitters: Emitters) -> bool:
    """Return whether each low emitter has a known pressure, or a sound emitter beside it or beyond it."""
    sample = emitters.feed.sample
    last_sound = np.full(sample.lateral_count, -1.0)
    np.maximum.at(last_sound, sample.laterals[emitters.is_sound], sample.positions[emitters.is_sound])
    is_passed_by_water = sample.positions <= last_sound[sample.laterals]

    # Where the pressure is borrowed from other readings, the flow must be low without its help too.
    coverage = emitters.feed.coverage
    if coverage.pressures is not None:
        least_sound = np.full(sample.lateral_count, np.inf)
        np.minimum.at(least_sound, sample.laterals[emitters.is_sound], sample.flows[emitters.is_sound])
        is_passed_by_water &= coverage.is_known | (sample.flows < least_sound[sample.laterals])
    return bool((_is_attested(emitters) | is_passed_by_water)[emitters.is_low].all())


def _follow_the_pressure(emitters: Emitters) -> bool:
    """Return whether regulated emitters are low just where they would be if their range began higher."""
    pressures = emitters.feed.coverage.pressures
    is_low = emitters.is_low
    if pressures is None or not emitters.feed.curve.is_regulated:
        return False
    if np.count_nonzero(is_low) < _FEWEST_IN_A_CLUSTER or emitters.sound_count == 0:
        return False

    # A starved emitter's flow goes as the root of its pressure.
    if_starved = math.sqrt(pressures[is_low].mean() / max(pressures.max(), LEAST_PRESSURE))
    could_be_starved = emitters.shares[is_low].mean() / emitters.level > if_starved - _MARGIN_OF_STARVING
    return bool(could_be_starved and pressures[is_low].max() <= np.median(pressures[emitters.is_sound]))


def _where_they_lie(sample: Sample, is_low: Mask) -> list[Message]:
    """Return a sentence on the clogged emitters, if they make up whole laterals or keep to the far ends."""
    emitters_by_lateral = members(sample.laterals, sample.lateral_count)
    whole_laterals = []
    for name, emitters in zip(sample.lateral_names, emitters_by_lateral, strict=True):
        if len(emitters) >= _FEWEST_IN_A_CLUSTER and is_low[emitters].all():
            whole_laterals.append(name)

    if whole_laterals:
        sentence = PluralMessage(
            "All that were caught on lateral {names} are among them.",
            "All that were caught on laterals {names} are among them.",
            count=len(whole_laterals),
            names=listing(whole_laterals),
        )
        return [sentence]

    if np.count_nonzero(is_low) >= _FEWEST_IN_A_CLUSTER and (sample.positions[is_low] > _FAR_ENDS).all():
        return [Message("They lie towards the laterals' far ends, where sediment settles.")]
    return []


def _worn(emitters: Emitters) -> Fault:
    sample = emitters.feed.sample
    is_high = emitters.is_high
    names = sample.named(is_high)
    evidence = Message(
        "Worn or damaged emitters: {count} of the {total} caught, which give on average {share:.0f} % of "
        "{standard}.",
        count=len(names),
        total=len(is_high),
        share=100 * emitters.shares[is_high].mean() / emitters.level,
        standard=_standard(emitters),
    )

    remedy = []
    certain = bool(_is_attested(emitters)[is_high].all())
    if not certain:
        remedy.append(
            Message("More pressure would look the same, so first read the pressure at these emitters.")
        )
    if not emitters.has_standard and len(names) >= _FEWEST_IN_A_CLUSTER:
        certain = False
        remedy.append(wording.COMPARE_WITH_THE_RATING)
    remedy.append(
        Message(
            "Check these catches for a slip, and then replace their emitters (lateral · place): {names}.",
            names=wording.emitter_list(names),
        )
    )
    return Fault(
        code="worn",
        at_fault="emitters",
        evidence=[evidence],
        remedy=remedy,
        certain=certain,
        laterals=sample.laterals_of(is_high),
        emitters=names,
        gain_in_share=np.where(is_high, emitters.level - emitters.shares, 0.0),
    )


def _scatter(emitters: Emitters) -> Fault:
    evidence = Message("The emitters differ too much, with no pattern: their CV is {cv:.3f}.", cv=emitters.cv)
    remedy = [wording.FOR_SCATTER]
    certain = bool(emitters.feed.coverage.is_attested.all())
    if not certain:
        remedy.insert(0, Message("Read the pressure at each catch first, since it may be the cause."))

    towards_the_level = (emitters.level - emitters.shares) * (1 - GOOD_CV / emitters.cv)
    return Fault(
        code="scatter",
        at_fault="emitters",
        evidence=[evidence],
        remedy=remedy,
        certain=certain,
        gain_in_share=np.where(emitters.is_sound, towards_the_level, 0.0),
    )

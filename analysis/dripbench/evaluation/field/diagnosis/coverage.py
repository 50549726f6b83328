"""Spreads the pressures that are known over the whole block, and says how far they can be trusted."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.copies import find_copies
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, Curve
from dripbench.evaluation.field.diagnosis.regression import regress
from dripbench.evaluation.field.diagnosis.sample import Sample, members
from dripbench.evaluation.field.diagnosis.table import split_table, with_gaps_filled
from dripbench.evaluation.field.plants import Plant, by_lateral, readings_on
from dripbench.formulas.arrays import Floats

# Laterals that were not read are taken to be level if that makes their flows e³, or 20, times likelier.
_LEAST_LOG_EVIDENCE = 3


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """The pressure at each emitter, in Pa. One that is unknown is taken from its lateral and its place.

    Without any reading, `pressures` is None. A pressure `is_known` if its own lateral's readings give it.
    `is_lateral_read` says for each emitter whether its lateral has a reading, and `knows_profile` whether
    some lateral's pressure is known from end to end. A pressure `is_attested` unless it may be a copy, or
    lies beyond its lateral's last reading, where a kink could hide. The head is the first lateral's inlet.
    """

    pressures: Floats | None
    is_known: Mask
    is_lateral_read: Mask
    knows_profile: bool
    is_head_read: bool
    is_attested: Mask


def find_coverage(plants: Sequence[Plant], sample: Sample, curve: Curve) -> Coverage:
    known = _with_lone_readings(plants, sample)
    is_known = ~np.isnan(known)
    is_lateral_read = np.isin(sample.laterals, sample.laterals[is_known])
    is_attested = _attested(plants, sample)
    if not is_known.any():
        return Coverage(
            pressures=None,
            is_known=is_known,
            is_lateral_read=is_lateral_read,
            knows_profile=False,
            is_head_read=False,
            is_attested=is_attested,
        )

    logarithms = np.log(np.maximum(known, LEAST_PRESSURE))
    split = split_table(logarithms, laterals=sample.laterals, places=sample.places)
    levels = with_gaps_filled(split.levels)
    profile = with_gaps_filled(split.profile)
    as_elsewhere = np.exp(levels[sample.laterals] + profile[sample.places])
    as_at_inlets = np.exp(levels[sample.laterals] + profile[0])

    # A lateral that was read may have a loss of its own, which the flows of the others then do not show.
    is_compared = ~is_lateral_read & (sample.flows > 0)
    if is_compared.any():
        flows = sample.flows[is_compared]
        if_level = regress(np.log(flows / curve.flows(as_at_inlets[is_compared]))).score
        if_alike = regress(np.log(flows / curve.flows(as_elsewhere[is_compared]))).score
        if if_level > if_alike + _LEAST_LOG_EVIDENCE:
            as_elsewhere = np.where(is_lateral_read, as_elsewhere, as_at_inlets)

    return Coverage(
        pressures=np.where(is_known, known, as_elsewhere),
        is_known=is_known,
        is_lateral_read=is_lateral_read,
        knows_profile=not np.isnan(split.profile).any(),
        is_head_read=any(reading.position == 0 for reading in readings_on(by_lateral(plants)[0])),
        is_attested=is_attested,
    )


def _attested(plants: Sequence[Plant], sample: Sample) -> Mask:
    if find_copies(plants) is not None:
        return np.zeros(len(sample.flows), dtype=bool)

    last_read_at = np.zeros(sample.lateral_count)
    for index, lateral in enumerate(by_lateral(plants)):
        last_read_at[index] = max((reading.position for reading in readings_on(lateral)), default=0)
    return sample.has_pressure & (sample.positions <= last_read_at[sample.laterals])


def _with_lone_readings(plants: Sequence[Plant], sample: Sample) -> Floats:
    """Return the known pressures, where a lateral's only reading stands for the plant nearest to it.

    Lone readings at different places say nothing of the laterals, unless some lateral shows how those places
    compare. Otherwise only those at the commonest place are kept.
    """
    pressures = sample.pressures.copy()
    lone_places = []
    is_lone = np.zeros(len(pressures), dtype=bool)

    emitters_by_lateral = members(sample.laterals, sample.lateral_count)
    for lateral, emitters in zip(by_lateral(plants), emitters_by_lateral, strict=True):
        readings = readings_on(lateral)
        if len(readings) != 1:
            continue
        distances = np.abs(sample.positions[emitters] - readings[0].position)
        nearest = emitters[distances == distances.min()]
        pressures[nearest] = readings[0].pressure
        is_lone[nearest] = True
        lone_places.append(int(sample.places[nearest[0]]))

    comparable_places = sample.places[sample.has_pressure & ~is_lone].tolist()
    if lone_places and not comparable_places:
        commonest_place, _count = Counter(sorted(lone_places)).most_common(1)[0]
        comparable_places = [commonest_place]
    pressures[is_lone & ~np.isin(sample.places, comparable_places)] = np.nan
    return pressures

"""The measures of a block's flows and of its pressures, both over its plants."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dripbench import formulas
from dripbench.evaluation.diagnosis.emitters import Judgement
from dripbench.evaluation.field.diagnosis import BlockDiagnosis
from dripbench.evaluation.field.plants import Plant
from dripbench.evaluation.field.rows import faults_by_plant
from dripbench.evaluation.field.watering import caught_per_plant
from dripbench.evaluation.uniformity import Rating, of_flows
from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.field import du_of_pressure
from dripbench.model.field import FieldTrial
from dripbench.results.field_block import BlockUniformity
from dripbench.results.findings import ExponentSource
from dripbench.units import KPA

# With pressures at a smaller share of the plants, a whole quarter of the block could lie lower unseen.
_LEAST_SHARE_WITH_PRESSURE = 0.75


@dataclass(frozen=True, kw_only=True)
class PressureMeasures:
    """What a block's pressures give. All is None where too few plants have one."""

    mean_kpa: float | None = None
    min_kpa: float | None = None
    cv: float | None = None
    exponent: float | None = None
    exponent_source: ExponentSource | None = None
    du: float | None = None
    cv_hydraulic: float | None = None
    cv_emitters: float | None = None


def pressure_measures(diagnosis: BlockDiagnosis) -> PressureMeasures:
    measures = PressureMeasures()
    if diagnosis.exponent_source == "given":
        measures = PressureMeasures(exponent=diagnosis.exponent, exponent_source="given")

    pressures = floats([plant.pressure for plant in diagnosis.plants if plant.pressure is not None])
    are_enough = len(pressures) >= _LEAST_SHARE_WITH_PRESSURE * len(diagnosis.plants)
    if not are_enough or not pressures.any():
        return measures

    measures = PressureMeasures(
        mean_kpa=float(pressures.mean()) / KPA,
        min_kpa=float(pressures.min()) / KPA,
        cv=formulas.coefficient_of_variation(pressures),
        exponent_source=diagnosis.exponent_source,
    )
    if diagnosis.exponent_source == "assumed":
        return measures

    return replace(
        measures,
        exponent=diagnosis.exponent,
        du=du_of_pressure(pressures, diagnosis.exponent),
        cv_hydraulic=diagnosis.cv_hydraulic,
        cv_emitters=diagnosis.cv_emitters,
    )


def uniformity_of_plants(
    trial: FieldTrial, diagnosis: BlockDiagnosis, rating: Rating, own_cv: float | None
) -> BlockUniformity:
    """Return the uniformity of the plants, with the block's own findings in place of a lateral's."""
    plants = diagnosis.plants
    flows = floats([plant.flow for plant in plants])
    judgement = _judgement(diagnosis, flows, own_cv)

    # EU divides the CV by √e, for the averaging among a plant's emitters. The mean of those that were
    # caught has had part of that averaging already.
    still_to_average = max(1.0, rating.per_plant / caught_per_plant(plants))
    result = of_flows(_repeats(trial, plants), flows, replace(rating, per_plant=still_to_average), judgement)

    blocked = _blocked_emitters(plants)
    return replace(
        BlockUniformity.of(result, diagnosis.findings),
        emitters_per_plant=rating.per_plant,
        blocked=blocked,
        blocked_missed_pct=None if blocked else result.blocked_missed_pct,
        unchecked=diagnosis.unchecked,
        notes=trial.sheet_notes,
    )


def _judgement(diagnosis: BlockDiagnosis, flows: Floats, own_cv: float | None) -> Judgement:
    """Call a plant weak or overflowing only where a finding does, since findings allow for its pressure."""
    weak = []
    overflowing = []
    for plant, faults in zip(diagnosis.plants, faults_by_plant(diagnosis), strict=True):
        if "clogged" in faults and plant.flow > 0:
            weak.append(plant.name)
        if "worn" in faults:
            overflowing.append(plant.name)

    if own_cv is None:
        own_cv = float(formulas.coefficient_of_variation(flows))

    usual_flow = np.median(flows[flows > 0])
    return Judgement(
        findings=list(diagnosis.findings),
        shares=flows / usual_flow,
        level=1.0,
        own_cv=own_cv,
        has_a_trend=False,
        weak=tuple(weak),
        overflowing=tuple(overflowing),
    )


def _repeats(trial: FieldTrial, plants: Sequence[Plant]) -> dict[str, list[float]]:
    """Return each plant's repeated catches. Two emitters are no repeats, so their mean stands for them."""
    catches = defaultdict(list)
    for catch in trial.catches:
        catches[catch.lateral, catch.place].append(catch.flow)

    repeats = {}
    for plant in plants:
        if len(plant.emitters) == 1:
            repeats[plant.name] = catches[plant.lateral, plant.place]
        else:
            repeats[plant.name] = [plant.flow]
    return repeats


def _blocked_emitters(plants: Sequence[Plant]) -> tuple[str, ...]:
    names = []
    for plant in plants:
        names += [plant.name_of(emitter) for emitter in plant.emitters if emitter.flow == 0]
    return tuple(names)

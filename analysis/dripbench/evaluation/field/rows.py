"""The results that a block has one of for each plant, each lateral and each catch."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from dripbench import formulas
from dripbench.evaluation.field.diagnosis import BlockDiagnosis
from dripbench.model.field import FieldTrial
from dripbench.results.field_block import BlockCatch, BlockLateral, PlantResult
from dripbench.results.findings import Code
from dripbench.units import KPA, LPH


def faults_by_plant(diagnosis: BlockDiagnosis) -> list[tuple[Code, ...]]:
    """Return, for each plant, the codes of the findings that name it or one of its emitters."""
    codes_by_name: dict[str, list[Code]] = defaultdict(list)
    for finding in diagnosis.findings:
        for name in finding.emitters:
            codes_by_name[name].append(finding.code)

    faults = []
    for plant in diagnosis.plants:
        codes = list(codes_by_name[plant.name])
        for emitter in plant.emitters:
            codes += codes_by_name[plant.name_of(emitter)]
        faults.append(tuple(dict.fromkeys(codes)))
    return faults


def plant_results(trial: FieldTrial, diagnosis: BlockDiagnosis) -> tuple[PlantResult, ...]:
    readings = {(reading.lateral, reading.place): reading.pressure for reading in trial.pressures}

    results = []
    for plant, faults in zip(diagnosis.plants, faults_by_plant(diagnosis), strict=True):
        result = PlantResult(
            lateral=plant.lateral,
            place=plant.place,
            lateral_index=plant.lateral_index,
            place_index=plant.place_index,
            emitters=len(plant.emitters),
            flow_lph=plant.flow / LPH,
            pressure_kpa=_in_kpa(plant.pressure),
            pressure_is_estimated=plant.pressure is not None and plant.pressure_source != "read",
            pressure_read_kpa=_in_kpa(readings.get((plant.lateral, plant.place))),
            faults=faults,
        )
        results.append(result)
    return tuple(results)


def lateral_results(trial: FieldTrial, plants: Sequence[PlantResult]) -> tuple[BlockLateral, ...]:
    at_ends = {(reading.lateral, reading.end): reading.pressure for reading in trial.end_pressures}
    block_mean_lph = fmean(plant.flow_lph for plant in plants)

    plants_by_lateral = defaultdict(list)
    for plant in plants:
        plants_by_lateral[plant.lateral].append(plant)

    results = []
    for name, on_lateral in plants_by_lateral.items():
        flows = [plant.flow_lph for plant in on_lateral]
        pressures = [plant.pressure_kpa for plant in on_lateral if plant.pressure_kpa is not None]
        result = BlockLateral(
            name=name,
            n=len(flows),
            mean_lph=fmean(flows),
            relative_flow_pct=100 * fmean(flows) / block_mean_lph,
            min_lph=min(flows),
            max_lph=max(flows),
            cv=_cv(flows),
            mean_kpa=fmean(pressures) if pressures else None,
            min_kpa=min(pressures, default=None),
            max_kpa=max(pressures, default=None),
            inlet_kpa=_in_kpa(at_ends.get((name, "inlet"))),
            far_kpa=_in_kpa(at_ends.get((name, "far"))),
        )
        results.append(result)
    return tuple(results)


def catch_results(trial: FieldTrial) -> tuple[BlockCatch, ...]:
    results = []
    for catch in trial.catches:
        result = BlockCatch(
            lateral=catch.lateral,
            place=catch.place,
            emitter=catch.emitter,
            flow_lph=catch.flow / LPH,
            duration_s=catch.duration,
        )
        results.append(result)
    return tuple(results)


def _cv(flows: Sequence[float]) -> float | None:
    if len(flows) < 2 or not any(flows):
        return None
    return float(formulas.coefficient_of_variation(flows))


def _in_kpa(pressure: float | None) -> float | None:
    return None if pressure is None else pressure / KPA

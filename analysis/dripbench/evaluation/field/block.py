"""Evaluates one block: its uniformity, its faults, and how to water with it."""

from dripbench.evaluation.field.checks import block_warnings
from dripbench.evaluation.field.diagnosis import BlockDiagnosis, diagnose_block
from dripbench.evaluation.field.measures import pressure_measures, uniformity_of_plants
from dripbench.evaluation.field.plants import plants_of
from dripbench.evaluation.field.rows import catch_results, lateral_results, plant_results
from dripbench.evaluation.field.watering import (
    Crop,
    Watering,
    compare_waterings,
    emitters_per_plant,
    water_the_crop,
)
from dripbench.evaluation.uniformity import Rating
from dripbench.evaluation.uniformity.summary import NEGATIVE_EU
from dripbench.formulas.field import us_class
from dripbench.model.field import FieldEmitter, FieldTrial
from dripbench.results.field_block import BlockResult, Mending
from dripbench.units import LPH


def evaluate_block(trial: FieldTrial, emitter: FieldEmitter, crop: Crop, precision: float) -> BlockResult:
    diagnosis = diagnose_block(plants_of(trial), emitter)
    pressure = pressure_measures(diagnosis)
    per_plant = emitters_per_plant(emitter.per_plant, diagnosis.plants)

    rating = Rating(
        design_flow=emitter.design_flow,
        per_plant=per_plant.emitters,
        source=emitter.source,
        precision=precision,
    )
    uniformity = uniformity_of_plants(trial, diagnosis, rating, own_cv=pressure.cv_emitters)

    # Only a summary, or catches without a unit, can lack these two.
    assert uniformity.mean_lph is not None
    assert uniformity.du_lq is not None
    today = water_the_crop(crop, per_plant.emitters, mean_lph=uniformity.mean_lph, du=uniformity.du_lq)

    plants = plant_results(trial, diagnosis)
    # A block's report shows no EU, so a warning about one stays with the uniformity.
    of_flows = [warning for warning in uniformity.warnings if warning != NEGATIVE_EU]
    warnings = block_warnings(trial, diagnosis, pressure, per_plant)
    return BlockResult(
        name=trial.name,
        is_simulated=trial.simulated,
        uniformity=uniformity,
        us_class=us_class(uniformity.us),
        du_pressure=pressure.du,
        cv_pressure=pressure.cv,
        cv_hydraulic=pressure.cv_hydraulic,
        cv_emitters=pressure.cv_emitters,
        mean_pressure_kpa=pressure.mean_kpa,
        min_pressure_kpa=pressure.min_kpa,
        exponent=pressure.exponent,
        exponent_source=pressure.exponent_source,
        findings=diagnosis.findings,
        emitters_per_plant=per_plant.emitters,
        emitters_per_plant_source=per_plant.source,
        application_rate_mm_h=today.rate_mm_h,
        gross_depth_mm_day=today.gross_depth_mm_day,
        run_time_h=today.run_time_h,
        mending=_mending(diagnosis, crop, per_plant.emitters, today),
        laterals=lateral_results(trial, plants),
        plants=plants,
        catches=catch_results(trial),
        unchecked=diagnosis.unchecked,
        warnings=(*trial.sheet_warnings, *of_flows, *warnings),
        notes=trial.notes,
    )


def _mending(diagnosis: BlockDiagnosis, crop: Crop, per_plant: float, today: Watering) -> Mending | None:
    if diagnosis.du_mended is None or diagnosis.mean_flow_mended is None:
        return None

    # In a sample, the emitters' scatter may happen to offset a fault. Mending it would still do no harm.
    du = max(diagnosis.du_mended, today.du)
    mended = water_the_crop(crop, per_plant, mean_lph=diagnosis.mean_flow_mended / LPH, du=du)
    return compare_waterings(crop, today=today, mended=mended)

"""Gathers all that one emitter test shows into its result."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from dripbench import formulas
from dripbench.evaluation.emitter import cautions
from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.checks import check_cv, check_deviation, check_hysteresis
from dripbench.evaluation.emitter.deviation import find_flow_at_rating
from dripbench.evaluation.emitter.doubts import doubts_about
from dripbench.evaluation.emitter.manufacturing import pooled_cv
from dripbench.evaluation.emitter.points import METRES_PER_KPA
from dripbench.evaluation.emitter.regulation_checks import check_exponent, check_regulated_range
from dripbench.evaluation.emitter.steps import Step
from dripbench.formulas.arrays import Floats
from dripbench.results.emitter import Band, EmitterFit, PressureStep

_POINTS_IN_A_BAND = 50


def summarise(behaviour: Behaviour, temperatures_c: Sequence[float] = ()) -> EmitterFit:
    """Return the result of a test. `temperatures_c` are those of the water, at the catches that have one."""
    curve = behaviour.curve
    points = behaviour.points
    pressures_kpa = points.heads / METRES_PER_KPA
    scatter = pooled_cv([step.wet_flows for step in behaviour.fitted_steps])
    water_c = fmean(temperatures_c) if temperatures_c else None

    at_rating = find_flow_at_rating(behaviour)
    deviation = check_deviation(behaviour, at_rating, water_c)
    hysteresis = check_hysteresis(behaviour)
    checks = (
        check_cv(behaviour),
        deviation,
        check_exponent(behaviour),
        check_regulated_range(behaviour),
        hysteresis,
    )
    doubts = tuple(doubts_about(behaviour))
    return EmitterFit(
        n=len(points),
        k_lph_at_1_m=curve.k,
        k_interval=curve.k_interval,
        k_lph_at_1_kpa=behaviour.flow_at(1),
        exponent=curve.exponent,
        exponent_interval=curve.exponent_interval,
        r2=curve.r2(points),
        manufacturing_cv=scatter.cv,
        manufacturing_cv_interval=scatter.interval,
        cv_class=None if scatter.cv is None else formulas.cv_class(scatter.cv, behaviour.rating.source),
        lowest_kpa=float(pressures_kpa.min()),
        highest_kpa=float(pressures_kpa.max()),
        regulated_range_kpa=(behaviour.lowest_kpa, behaviour.highest_kpa) if behaviour.regulates else None,
        rating=behaviour.rating,
        flow_at_rating_lph=None if at_rating is None else at_rating.flow_lph,
        deviation_pct=deviation.value,
        deviation_basis=None if at_rating is None else at_rating.basis,
        hysteresis_pct=hysteresis.value,
        water_temperature_c=water_c,
        blocked=tuple(behaviour.blocked),
        pressures=tuple(_row_of(step, behaviour) for step in behaviour.steps),
        checks=checks,
        departures=tuple(cautions.departures_of(behaviour, temperatures_c)),
        warnings=(*doubts, *cautions.warnings_on(behaviour, temperatures_c, has_cv=scatter.cv is not None)),
        doubts=doubts,
        notes=tuple(cautions.notes_on(behaviour)),
        pressures_kpa=pressures_kpa,
        flows_lph=points.flows,
        readings=tuple(behaviour.readings),
        band=_band_of(behaviour, pressures_kpa),
    )


def _row_of(step: Step, behaviour: Behaviour) -> PressureStep:
    flows = list(step.flows.values())
    has_a_cv = len(flows) > 1 and any(flows)
    dry = {reading.emitter for reading in step.readings if reading.flow_lph == 0}
    is_closed = step.pressure_kpa < behaviour.open_steps[0].pressure_kpa
    directions = None if is_closed else step.directions
    return PressureStep(
        pressure_kpa=step.pressure_kpa,
        n=len(flows),
        dry=len(dry),
        mean_lph=step.mean_lph,
        cv=formulas.coefficient_of_variation(flows) if has_a_cv else None,
        rising_lph=step.mean_while("rising") if directions is None else directions.rising,
        falling_lph=step.mean_while("falling") if directions is None else directions.falling,
        hysteresis_pct=None if directions is None else directions.hysteresis_pct,
        is_fitted=behaviour.is_fitted(step),
    )


def _band_of(behaviour: Behaviour, fitted_kpa: Floats) -> Band | None:
    pressures_kpa = np.linspace(fitted_kpa.min(), fitted_kpa.max(), _POINTS_IN_A_BAND)
    heads = pressures_kpa * METRES_PER_KPA
    log_margins = behaviour.curve.log_margins_at(heads)
    if log_margins is None:
        return None
    flows = behaviour.curve.flows_at(heads)
    return Band(pressures_kpa, low_lph=flows * np.exp(-log_margins), high_lph=flows * np.exp(log_margins))

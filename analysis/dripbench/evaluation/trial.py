"""The full evaluation of a trial or a campaign."""

from dataclasses import replace

import numpy as np

from dripbench import formulas
from dripbench.evaluation.checks import check
from dripbench.evaluation.leak import evaluate_leak
from dripbench.evaluation.pressure import evaluate_pressure
from dripbench.evaluation.uniformity import Rating, of_flows, of_statistics
from dripbench.formulas.arrays import Floats, floats
from dripbench.model import Campaign, Catch, Trial
from dripbench.results import (
    CalibrationResult,
    CatchResult,
    EmitterResult,
    InletRecord,
    Report,
    TrialResult,
    Uniformity,
)
from dripbench.units import KPA, LPH


def evaluate(subject: Campaign | Trial) -> Report:
    """Uniformity, head loss and leak coefficients of every trial."""
    title, trials = (
        (subject.name, (subject,)) if isinstance(subject, Trial) else (subject.title, subject.trials)
    )
    return Report(title, any(trial.simulated for trial in trials), tuple(map(_evaluate, trials)))


def _evaluate(trial: Trial) -> TrialResult:
    lateral, flows = trial.lateral, trial.emitter_flows
    uniformity = _uniformity(trial, flows)
    mean = trial.summary.mean_flow if trial.summary else float(np.mean(list(flows.values())))
    # A leak takes the place of one emitter, whether or not we know which.
    emitters_flow = mean * (lateral.emitters - bool(trial.leak))
    pressure = evaluate_pressure(trial, _outflows(trial, flows, mean))

    along = _pressures_along(trial)
    causes: tuple[float | None, float | None] = (None, None)
    if along is not None and trial.emitter.exponent is not None:
        causes = formulas.bralts_causes(uniformity.cv, along, trial.emitter.exponent)

    meter, band, record = trial.meter_flow, trial.pressure_band, trial.record
    result = TrialResult(
        name=trial.name,
        baseline=trial.baseline,
        simulated=trial.simulated,
        slope_pct=100 * lateral.slope,
        length_m=lateral.length,
        uniformity=uniformity,
        cv_hydraulic=causes[0],
        cv_emitters=causes[1],
        emitters_flow_lph=emitters_flow / LPH,
        meter_flow_lph=None if meter is None else meter / LPH,
        meter_less_emitters_lph=None if meter is None else (meter - emitters_flow) / LPH,
        pressure=pressure,
        leak=evaluate_leak(trial, trial.leak, emitters_flow, pressure) if trial.leak else None,
        flows=tuple(EmitterResult(at, at * lateral.spacing, flow / LPH) for at, flow in flows.items()),
        warnings=(),
        catches=tuple(map(_catch, trial.catches)),
        pressure_band_kpa=band and (band[0] / KPA, band[1] / KPA),
        calibrations=tuple(
            CalibrationResult(each.sensor, each.formula, str(each.date) if each.date else None)
            for each in trial.calibrations
        ),
        notes=trial.notes,
        record=InletRecord(floats(record.times), floats(record.pressures) / KPA) if record else None,
    )
    return replace(result, warnings=tuple(check(trial, result, along)))


def _catch(catch: Catch) -> CatchResult:
    return CatchResult(
        catch.emitter,
        catch.flow / LPH,
        catch.started.isoformat(timespec="milliseconds") if catch.started else None,
        catch.duration,
        catch.inlet_pressure and catch.inlet_pressure / KPA,
        catch.water_temperature,
        catch.out_of_band,
    )


def _uniformity(trial: Trial, flows: dict[int, float]) -> Uniformity:
    rating = Rating(trial.emitter.design_flow, trial.emitter.per_plant, trial.emitter.source)
    summary = trial.summary
    if summary is None:
        return of_flows(flows, rating)
    return of_statistics(
        count=summary.emitters,
        mean=summary.mean_flow,
        cv=summary.cv,
        lowest=summary.min_flow,
        low_quarter=summary.low_quarter_flow,
        highest=summary.max_flow,
        rating=rating,
    )


def _outflows(trial: Trial, flows: dict[int, float], mean: float) -> Floats | None:
    """What leaves at each emitter, the mean standing in for those not caught. None if a leak has no place."""
    outflows = np.array([flows.get(emitter, mean) for emitter in range(1, trial.lateral.emitters + 1)])
    if trial.leak:
        if trial.pulled is None:
            return None
        outflows[trial.pulled - 1] = trial.leak_flow
    return outflows


def _pressures_along(trial: Trial) -> Floats | None:
    """The pressure at every emitter, interpolated between the taps that were read."""
    read = sorted((tap.emitter, tap.pressure) for tap in trial.taps if not tap.estimated)
    if len(read) < 2:
        return None
    places, pressures = np.transpose(read)
    along: Floats = np.interp(np.arange(1, trial.lateral.emitters + 1), places, pressures)
    return along if along.any() else None

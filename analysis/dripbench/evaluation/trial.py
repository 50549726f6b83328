"""The full evaluation of a trial or a campaign."""

from dataclasses import replace

import numpy as np

from dripbench import formulas
from dripbench.evaluation import locate
from dripbench.evaluation.checks import check
from dripbench.evaluation.comparison import compare
from dripbench.evaluation.leak import evaluate_leak
from dripbench.evaluation.pressure import evaluate_pressure
from dripbench.evaluation.uniformity import Rating, of_flows, of_statistics
from dripbench.formulas.arrays import Floats, floats
from dripbench.hydraulics import EmitterCurve
from dripbench.i18n import _
from dripbench.model import Campaign, Catch, Trial
from dripbench.progress import counting
from dripbench.results import (
    CalibrationResult,
    CatchResult,
    EmitterResult,
    InletRecord,
    Located,
    Report,
    TrialResult,
    Uniformity,
)
from dripbench.units import KPA, LPH, METRE_OF_WATER


def evaluate(subject: Campaign | Trial) -> Report:
    """Uniformity, head loss and leak coefficients of every trial, and each against its baseline."""
    title, listed = (
        (subject.name, (subject,)) if isinstance(subject, Trial) else (subject.title, subject.trials)
    )
    trials = {trial.name: trial for trial in listed}
    results = {
        trial.name: _evaluate(trial, trials.get(trial.baseline or ""))
        for trial in counting(listed, _("Evaluating trials"))
    }
    for name, trial in trials.items():
        if baseline := trials.get(trial.baseline or ""):
            ours, theirs = _by_the_curve(trial), _by_the_curve(baseline)
            comparison = compare(
                results[name],
                results[baseline.name],
                None if ours is None or theirs is None else (ours, theirs),
            )
            results[name] = replace(results[name], comparison=comparison)
    checked = [
        replace(result, warnings=tuple(check(trials[name], result, _pressures_along(trials[name]))))
        for name, result in results.items()
    ]
    return Report(title, any(trial.simulated for trial in listed), tuple(checked))


def _evaluate(trial: Trial, baseline: Trial | None) -> TrialResult:
    lateral, flows, emitters_flow = trial.lateral, trial.emitter_flows, trial.emitters_flow
    uniformity = _uniformity(trial)
    pressure = evaluate_pressure(trial, None if trial.leak and not trial.pulled else _outflows(trial))
    leak = evaluate_leak(trial, trial.leak, emitters_flow, pressure) if trial.leak else None
    if leak and not trial.pulled:
        leak = replace(leak, located=_locate(trial, baseline))

    along = _pressures_along(trial)
    causes: tuple[float | None, float | None] = (None, None)
    if along is not None and trial.emitter.exponent is not None:
        causes = formulas.bralts_causes(uniformity.cv, along, trial.emitter.exponent)

    meter, band, record = trial.meter_flow, trial.pressure_band, trial.record
    return TrialResult(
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
        leak=leak,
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


def _uniformity(trial: Trial) -> Uniformity:
    rating = Rating(trial.emitter.design_flow, trial.emitter.per_plant, trial.emitter.source)
    summary = trial.summary
    if summary is None:
        repeats, expected = trial.emitter_catches, _by_the_curve(trial)
        by_pressure = None if expected is None else expected[np.array(list(repeats)) - 1]
        return replace(of_flows(repeats, rating, by_pressure=by_pressure), notes=trial.sheet_notes)
    return of_statistics(
        count=summary.emitters,
        mean=summary.mean_flow,
        cv=summary.cv,
        lowest=summary.min_flow,
        low_quarter=summary.low_quarter_flow,
        highest=summary.max_flow,
        rating=rating,
    )


def _outflows(trial: Trial) -> Floats:
    """What leaves at each emitter, the mean standing in for those not caught."""
    outflows = np.full(trial.lateral.emitters, trial.mean_flow)
    for emitter, flow in trial.emitter_flows.items():
        outflows[emitter - 1] = flow
    if trial.pulled:
        outflows[trial.pulled - 1] = trial.leak_flow
    return outflows


def _locate(trial: Trial, baseline: Trial | None) -> Located | None:
    if len(locate.read_taps(trial)) < locate.FEWEST_TAPS:
        return None
    pipe = {"inner_diameter", "emitters", "spacing", "slope"}
    offsets = {}
    if (
        baseline
        and not baseline.leak
        and baseline.lateral.model_dump(include=pipe) == trial.lateral.model_dump(include=pipe)
    ):
        offsets = locate.tap_offsets(baseline, _outflows(baseline))
    outflows = _outflows(trial)
    return locate.locate(trial, outflows, trial.emitters_flow + trial.leak_flow - outflows.sum(), offsets)


def _by_the_curve(trial: Trial) -> Floats | None:
    """What each emitter should give at its own pressure, in some unit."""
    along, emitter = _pressures_along(trial), trial.emitter
    if along is None or emitter.exponent is None:
        return None
    lowest = emitter.regulated_range[0] if emitter.regulated_range else 0
    return EmitterCurve(1, emitter.exponent, lowest / METRE_OF_WATER).flow(along / METRE_OF_WATER)


def _pressures_along(trial: Trial) -> Floats | None:
    """The pressure at every emitter, interpolated between the taps that were read."""
    read = sorted((tap.emitter, tap.pressure) for tap in trial.taps if not tap.estimated)
    if len(read) < 2:
        return None
    places, pressures = np.transpose(read)
    along: Floats = np.interp(np.arange(1, trial.lateral.emitters + 1), places, pressures)
    return along if along.any() else None

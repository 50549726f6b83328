"""Compares the tests of several emitters. The replicate is the emitter, never the catch."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np

from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.differences import Sample, holm, p_of_difference, slope_with_interval
from dripbench.evaluation.emitter.limits import is_between
from dripbench.evaluation.emitter.steps import nearest_step
from dripbench.evaluation.emitter.temperatures import LEAST_GAP_C
from dripbench.messages.language import Message
from dripbench.results.emitter_comparison import (
    ComparedFlow,
    EmitterComparison,
    EmitterDifference,
    TemperatureEffect,
)

# Most emitters are rated at this pressure, so trials are compared near it unless they have a rating.
_USUAL_KPA = 100.0
# More trials than this have too many pairs to read, and each is compared only with the first.
_MOST_TRIALS_IN_PAIRS = 8


@dataclass(frozen=True, kw_only=True)
class Tested:
    """One trial, as a comparison needs it. Trials of one `model` differ only in their water."""

    name: str
    model: str | None
    water_c: float | None
    behaviour: Behaviour

    def flows_at(self, pressure_kpa: float) -> Sample:
        """Return each emitter's flow at the nearest step, brought to the pressure by the curve."""
        step = nearest_step(self.behaviour.fitted_steps, pressure_kpa)
        factor = (pressure_kpa / step.pressure_kpa) ** self.behaviour.curve.exponent
        return {emitter: flow * factor for emitter, flow in step.flows.items()}


def compare(trials: Sequence[Tested]) -> EmitterComparison:
    pressure_kpa = common_pressure(trials)
    flows = {}
    if pressure_kpa is not None:
        flows = {trial.name: trial.flows_at(pressure_kpa) for trial in trials}

    differences = _differences(_pairs(trials), flows)
    return EmitterComparison(
        pressure_kpa=pressure_kpa,
        flows=tuple(
            ComparedFlow(name=name, n=len(sample), mean_lph=fmean(sample.values()))
            for name, sample in flows.items()
        ),
        differences=differences,
        temperature_effects=tuple(_temperature_effects(trials)),
        notes=tuple(_notes(trials, differences, has_flows=bool(flows))),
    )


def common_pressure(trials: Sequence[Tested]) -> float | None:
    """Return a pressure at which all the curves hold: the rated one, or else a step of the first trial."""
    behaviours = [trial.behaviour for trial in trials]
    lowest = max(behaviour.lowest_kpa for behaviour in behaviours)
    highest = min(behaviour.highest_kpa for behaviour in behaviours)

    rated = {behaviour.rating.pressure_kpa for behaviour in behaviours} - {None}
    preferred = rated.pop() if len(rated) == 1 else None
    if preferred is not None and is_between(preferred, lowest, highest):
        return preferred

    tested = [step.pressure_kpa for step in behaviours[0].fitted_steps] + [lowest]
    shared = [pressure for pressure in tested if is_between(pressure, lowest, highest)]
    return min(shared, key=lambda pressure: abs(math.log(pressure / _USUAL_KPA)), default=None)


def _pairs(trials: Sequence[Tested]) -> list[tuple[Tested, Tested]]:
    if len(trials) <= _MOST_TRIALS_IN_PAIRS:
        return list(combinations(trials, 2))
    return [(trials[0], other) for other in trials[1:]]


def _differences(
    pairs: Sequence[tuple[Tested, Tested]], flows: Mapping[str, Sample]
) -> tuple[EmitterDifference, ...]:
    exponent_ps = []
    flow_ps = []
    for first, second in pairs:
        paired = _are_the_same_emitters(first, second)
        exponents = first.behaviour.curve.own_exponents
        exponent_ps.append(p_of_difference(exponents, second.behaviour.curve.own_exponents, paired=paired))
        flow_ps.append(p_of_difference(flows.get(first.name, {}), flows.get(second.name, {}), paired=paired))

    differences = []
    for (first, second), exponent_p, flow_p in zip(pairs, holm(exponent_ps), holm(flow_ps), strict=True):
        flow_difference = None
        if flows:
            ratio = fmean(flows[second.name].values()) / fmean(flows[first.name].values())
            flow_difference = 100 * (ratio - 1)
        difference = EmitterDifference(
            first=first.name,
            second=second.name,
            paired=_are_the_same_emitters(first, second),
            exponent_difference=second.behaviour.curve.exponent - first.behaviour.curve.exponent,
            exponent_p=exponent_p,
            flow_difference_pct=flow_difference,
            flow_p=flow_p,
        )
        differences.append(difference)
    return tuple(differences)


def _are_the_same_emitters(first: Tested, second: Tested) -> bool:
    """Emitter 1 of one model is not emitter 1 of another, but it is the same one in warmer water."""
    if first.model is None or first.model != second.model:
        return False
    if not first.behaviour.is_labelled or not second.behaviour.is_labelled:
        return False
    emitters = set(first.behaviour.points.emitters)
    others = set(second.behaviour.points.emitters)
    return len(emitters & others) > len(emitters | others) / 2


def _temperature_effects(trials: Sequence[Tested]) -> Iterator[TemperatureEffect]:
    by_model = defaultdict(list)
    for trial in trials:
        if trial.model is not None and trial.water_c is not None:
            by_model[trial.model].append(trial)

    for model, alike in by_model.items():
        temperatures = [trial.water_c for trial in alike if trial.water_c is not None]
        pressure_kpa = common_pressure(alike)
        if pressure_kpa is None or np.ptp(temperatures) < LEAST_GAP_C:
            continue

        log_flows = [_as_log_pct(trial.flows_at(pressure_kpa)) for trial in alike]
        paired = all(_are_the_same_emitters(alike[0], other) for other in alike[1:])
        slope = slope_with_interval(temperatures, log_flows, paired=paired)
        yield TemperatureEffect(
            model=model,
            pressure_kpa=pressure_kpa,
            lowest_c=min(temperatures),
            highest_c=max(temperatures),
            change_pct_per_c=slope.value,
            change_interval=slope.interval,
        )


def _as_log_pct(flows: Sample) -> Sample:
    """Return 100 times the logarithm of each flow but the dry ones, so that a slope is in % of the flow."""
    return {emitter: 100 * math.log(flow) for emitter, flow in flows.items() if flow > 0}


def _notes(
    trials: Sequence[Tested], differences: Sequence[EmitterDifference], has_flows: bool
) -> Iterator[Message]:
    if not has_flows:
        yield Message("The curves share no pressure, so their flows were not compared.")
    elif any(difference.flow_p is None for difference in differences):
        yield Message("A test of the flows needs two emitters or more in each trial, and some scatter.")
    if any(difference.exponent_p is None for difference in differences):
        yield Message(
            "A test of the exponents needs three emitters or more in each trial, each labelled and caught at "
            "several pressures."
        )
    if len(trials) > _MOST_TRIALS_IN_PAIRS:
        yield Message("With so many trials, each was compared only with the first.")

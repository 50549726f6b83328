"""What a reader of an emitter test should know: its doubts, and where it departs from the usual test."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from dripbench.evaluation.emitter import limits
from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.regulation_checks import pressure_span
from dripbench.messages.language import Message, listing
from dripbench.units.display import PRESSURE_UNIT, TEMPERATURE_UNIT

# A catch is odd if it is this many times the median of its step, or that many times less.
_ODD_CATCH = 1.5
_FEWEST_FOR_A_MEDIAN = 3
# Repeats of one emitter agree within a few per cent. These many times apart, they are no repeats.
_UNLIKE_REPEATS = 1.2
# No emitter has an exponent much above that of laminar flow, which is 1.
STEEPEST_EXPONENT = 1.1
# Steps of 5 m or of 7.5 psi are meant as the usual ones, and a gauge adds its own error.
_STEP_ALLOWANCE = 1.1


def warnings_on(behaviour: Behaviour, temperatures_c: Sequence[float], has_cv: bool) -> Iterator[Message]:
    if not has_cv:
        yield Message("There is no manufacturing CV: that needs two emitters or more at one pressure.")
    yield from _on_dry_catches(behaviour)
    yield from _on_odd_catches(behaviour)
    yield from _on_unlike_repeats(behaviour)
    yield from _on_the_curve(behaviour)

    if temperatures_c and max(temperatures_c) - min(temperatures_c) > limits.LARGEST_DRIFT_C:
        yield Message(
            "The water went from {low} to {high} within this test, so the curve holds that effect too.",
            low=TEMPERATURE_UNIT.amount(min(temperatures_c), 1),
            high=TEMPERATURE_UNIT.amount(max(temperatures_c), 1),
        )


def notes_on(behaviour: Behaviour) -> Iterator[Message]:
    if behaviour.has_inferred_directions:
        yield Message("The pressure goes up and down, so the order of the catches gave their direction.")
    if any(step.directions for step in behaviour.steps):
        yield Message("The flows with rising and with falling pressure were averaged.")
    if one_way := [step for step in behaviour.steps if step.borrowed is not None]:
        yield Message(
            "Caught in one direction only, and corrected by half the hysteresis of the nearest step: "
            "{pressures}.",
            pressures=listing([PRESSURE_UNIT.amount(step.pressure_kpa, 0) for step in one_way]),
        )


def departures_of(behaviour: Behaviour, temperatures_c: Sequence[float]) -> Iterator[Message]:
    """Yield each way in which the test differs from the conditions of ISO 9261."""
    emitter_count = max(len(step.flows) for step in behaviour.steps)
    if emitter_count < limits.USUAL_EMITTERS:
        yield Message(
            "Emitters tested: {count}. The usual test has {usual}.",
            count=emitter_count,
            usual=limits.USUAL_EMITTERS,
        )

    yield from _on_the_water(temperatures_c)

    gaps = [above.pressure_kpa - below.pressure_kpa for below, above in pairwise(behaviour.steps)]
    if gaps and max(gaps) > _STEP_ALLOWANCE * limits.WIDEST_STEP_KPA:
        yield Message(
            "The steps of pressure are up to {gap} apart. The usual test has {usual} at most.",
            gap=PRESSURE_UNIT.amount(max(gaps), 0),
            usual=PRESSURE_UNIT.amount(limits.WIDEST_STEP_KPA, 0),
        )
    if behaviour.regulates and not any(step.directions for step in behaviour.steps):
        yield Message("The usual test catches a regulated emitter with rising and then falling pressure.")


def _on_the_water(temperatures_c: Sequence[float]) -> Iterator[Message]:
    low = TEMPERATURE_UNIT.amount(limits.USUAL_WATER_C - limits.WATER_TOLERANCE_C, 0)
    high = TEMPERATURE_UNIT.amount(limits.USUAL_WATER_C + limits.WATER_TOLERANCE_C, 0)
    if not temperatures_c:
        yield Message(
            "The water's temperature was not given. The usual test has {low} to {high}.", low=low, high=high
        )
        return

    farthest = max(temperatures_c, key=lambda temperature: abs(temperature - limits.USUAL_WATER_C))
    if not limits.is_usual_water(farthest):
        yield Message(
            "The water reached {water}. The usual test has {low} to {high}.",
            water=TEMPERATURE_UNIT.amount(farthest, 1),
            low=low,
            high=high,
        )


def _on_dry_catches(behaviour: Behaviour) -> Iterator[Message]:
    if behaviour.closed_steps:
        yield Message(
            "The emitters open between {closed} and {open}, as anti-drain emitters do. "
            "The curve and the CV leave out the pressures below.",
            closed=PRESSURE_UNIT.amount(behaviour.closed_steps[-1].pressure_kpa, 0),
            open=PRESSURE_UNIT.amount(behaviour.open_steps[0].pressure_kpa, 0),
        )
        yield from _on_closing(behaviour)

    dry_count = sum(reading.flow_lph == 0 for step in behaviour.open_steps for reading in step.readings)
    if dry_count > 0:
        yield Message("Flows of zero, left out of the fit: {count}.", count=dry_count)


def _on_closing(behaviour: Behaviour) -> Iterator[Message]:
    """Say where anti-drain emitters close on the way down, which is lower than where they open."""
    blocked = set(behaviour.blocked)
    closed_kpa = None
    for step in behaviour.steps:
        falling = [one for one in step.readings if one.direction == "falling" and one.emitter not in blocked]
        if not falling:
            continue
        if median(reading.flow_lph for reading in falling) == 0:
            closed_kpa = step.pressure_kpa
            continue

        flowing = PRESSURE_UNIT.amount(step.pressure_kpa, 0)
        if closed_kpa is None:
            yield Message("With falling pressure they had not yet closed at {open}.", open=flowing)
        else:
            closed = PRESSURE_UNIT.amount(closed_kpa, 0)
            yield Message(
                "With falling pressure they close between {open} and {closed}.", open=flowing, closed=closed
            )
        return


def _on_odd_catches(behaviour: Behaviour) -> Iterator[Message]:
    odd = []
    for step in behaviour.fitted_steps:
        wet = [reading for reading in step.readings if reading.flow_lph > 0]
        if len(wet) >= _FEWEST_FOR_A_MEDIAN:
            usual = median(reading.flow_lph for reading in wet)
            odd += [one.emitter for one in wet if not 1 / _ODD_CATCH < one.flow_lph / usual < _ODD_CATCH]
    if odd:
        yield Message(
            "Emitters with a catch far from the others at its pressure: {names}. They count in every figure, "
            "so check for a slip.",
            names=listing(list(dict.fromkeys(odd))),
        )


def _on_unlike_repeats(behaviour: Behaviour) -> Iterator[Message]:
    unlike = []
    for step in behaviour.open_steps:
        repeats = defaultdict(list)
        for reading in step.readings:
            if reading.flow_lph > 0:
                repeats[reading.emitter, reading.direction].append(reading.flow_lph)
        for (emitter, _direction), flows in repeats.items():
            if max(flows) > _UNLIKE_REPEATS * min(flows):
                unlike.append(emitter)
    if unlike:
        yield Message(
            "Emitters whose catches at one pressure disagree, and were averaged: {names}. If they are of "
            "several models, add a column that says which.",
            names=listing(list(dict.fromkeys(unlike))),
        )


def _on_the_curve(behaviour: Behaviour) -> Iterator[Message]:
    flowing = [step for step in behaviour.open_steps if step.wet_flows]
    if len(behaviour.fitted_steps) < len(flowing):
        yield Message(
            "The curve and the manufacturing CV are only of the regulated range, {span}. "
            "They do not hold at the other pressures tested.",
            span=pressure_span(behaviour.lowest_kpa, behaviour.highest_kpa),
        )
    if behaviour.fits_poorly:
        yield Message(
            "One curve does not suit all these pressures. For a regulated emitter, fit only those in "
            "its range."
        )
    if not -limits.HIGHEST_REGULATED_EXPONENT <= behaviour.curve.exponent <= STEEPEST_EXPONENT:
        yield Message("An emitter's exponent lies from about 0 to 1. Check the pressures and the flows.")
    if not behaviour.curve.has_intervals:
        yield Message("Two flows always lie on a curve, so nothing shows how good this one is.")

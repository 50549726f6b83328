"""Holds the CV, the deviation and the hysteresis of an emitter against their usual limits."""

from dripbench.evaluation.emitter import limits
from dripbench.evaluation.emitter.behaviour import Behaviour
from dripbench.evaluation.emitter.deviation import FlowAtRating, deviation_pct, why_no_deviation
from dripbench.evaluation.emitter.manufacturing import pooled_cv
from dripbench.evaluation.emitter.steps import Step, nearest_step
from dripbench.messages.language import Message, Sentences
from dripbench.results.emitter import CheckName, EmitterCheck
from dripbench.units.display import FLOW_UNIT, PRESSURE_UNIT, TEMPERATURE_UNIT

# A flow that is this many times its rating, or its rating this many times the flow, is likely a slip.
_LIKELY_A_SLIP = 1.6


def not_judged(
    name: CheckName, reason: Message, *, value: float | None = None, limit: float | None = None
) -> EmitterCheck:
    return EmitterCheck(name=name, value=value, limit=limit, passed=None, reason=reason)


def check_cv(behaviour: Behaviour) -> EmitterCheck:
    """Judge the CV at the rated pressure if it was caught there, and else over the curve's pressures."""
    rated_step = _step_at_rating(behaviour)
    steps = behaviour.fitted_steps if rated_step is None else [rated_step]
    scatter = pooled_cv([step.flows for step in steps])
    if scatter.cv is None or scatter.interval is None:
        reason = Message("The CV was not checked: that needs two emitters or more at one pressure.")
        return not_judged("cv", reason, limit=limits.HIGHEST_CV)

    cv = limits.beside_its_limit(scatter.cv, limits.HIGHEST_CV, 3)
    if rated_step is None:
        sentences = [Message("The CV is {cv}, over the pressures of the curve.", cv=cv)]
    else:
        pressure = PRESSURE_UNIT.amount(rated_step.pressure_kpa, 0)
        sentences = [Message("The CV is {cv} at {pressure}.", cv=cv, pressure=pressure)]

    passed = limits.is_within(scatter.cv, limits.HIGHEST_CV)
    sentences.append(against_the_limit(passed, f"{limits.HIGHEST_CV:g}"))

    if not behaviour.is_labelled:
        sentences.append(Message("No label repeats, so each catch was taken to be of another emitter."))

    low, high = scatter.interval
    is_a_small_sample = max(len(step.flows) for step in steps) < limits.USUAL_EMITTERS
    if any(0 in step.flows.values() for step in steps):
        sentences.append(Message("Emitters that gave no water count as 0."))
    elif is_a_small_sample and low < limits.HIGHEST_CV < high:
        sentences.append(
            Message("With so few emitters it may be from {low:.3f} to {high:.3f}.", low=low, high=high)
        )
    return EmitterCheck(
        name="cv", value=scatter.cv, limit=limits.HIGHEST_CV, passed=passed, reason=Sentences(sentences)
    )


def check_deviation(behaviour: Behaviour, found: FlowAtRating | None, water_c: float | None) -> EmitterCheck:
    limit = limits.LARGEST_DEVIATION_PCT
    rated_lph = behaviour.rating.flow_lph
    if found is None or rated_lph is None:
        return not_judged("deviation", why_no_deviation(behaviour), limit=limit)

    deviation = deviation_pct(found.flow_lph, rated_lph)
    decimals = limits.beside_its_limit(deviation, limit, 1).decimals
    evidence = Message(
        "The mean flow is {flow} {where}, which is {deviation} % from the rated {rated}.",
        flow=FLOW_UNIT.amount(found.flow_lph, 3),
        where=_where(behaviour, found),
        deviation=f"{deviation:+z.{decimals}f}",
        rated=FLOW_UNIT.amount(rated_lph, 2),
    )

    # Where no curve fits, the flow may be anywhere between those of the two steps.
    sides = {_side_of_the_limits(deviation_pct(step.mean_lph, rated_lph)) for step in found.neighbours}
    if len(sides) > 1:
        doubt = Message("Those steps differ too much to judge it. Catch the emitters at the rated pressure.")
        return not_judged("deviation", Sentences([evidence, doubt]), value=deviation, limit=limit)

    passed = limits.is_within(deviation, limit)
    sentences = [evidence, against_the_limit(passed, f"±{limit:g} %")]
    if not rated_lph / _LIKELY_A_SLIP < found.flow_lph < rated_lph * _LIKELY_A_SLIP:
        sentences.append(Message("Check the rating, the units and the time of the catches."))
    elif not passed and water_c is not None and not limits.is_usual_water(water_c):
        water = TEMPERATURE_UNIT.amount(water_c, 0)
        sentences.append(Message("The water was at {water}, which may account for some of it.", water=water))
    reason = Sentences(sentences)
    return EmitterCheck(name="deviation", value=deviation, limit=limit, passed=passed, reason=reason)


def check_hysteresis(behaviour: Behaviour) -> EmitterCheck:
    """Give the largest hysteresis. Steps at which the emitters are closed have none that means anything."""
    by_pressure = {}
    for step in behaviour.open_steps:
        if step.directions is not None:
            by_pressure[step.pressure_kpa] = step.directions.hysteresis_pct
    if not by_pressure:
        reason = Message("Hysteresis was not measured: that needs the same emitters caught up and down.")
        return not_judged("hysteresis", reason)

    worst_kpa = max(by_pressure, key=lambda pressure: by_pressure[pressure])
    reason = Message(
        "The flows with rising and with falling pressure differ by up to {hysteresis:.1f} %, at {pressure}. "
        "There is no usual limit for this hysteresis.",
        hysteresis=by_pressure[worst_kpa],
        pressure=PRESSURE_UNIT.amount(worst_kpa, 0),
    )
    return not_judged("hysteresis", reason, value=by_pressure[worst_kpa])


def against_the_limit(passed: bool, limit: str) -> Message:
    if passed:
        return Message("That is within the usual limit of {limit}.", limit=limit)
    return Message("That is beyond the usual limit of {limit}.", limit=limit)


def _step_at_rating(behaviour: Behaviour) -> Step | None:
    """Return the step at the rated pressure, if there is one and it has a CV."""
    rated_kpa = behaviour.rating.pressure_kpa
    if rated_kpa is None:
        return None
    step = nearest_step(behaviour.open_steps, rated_kpa)
    has_a_cv = len(step.flows) > 1 and step.mean_lph > 0
    return step if has_a_cv and limits.is_between(step.pressure_kpa, rated_kpa, rated_kpa) else None


def _side_of_the_limits(deviation: float) -> str:
    if limits.is_within(deviation, limits.LARGEST_DEVIATION_PCT):
        return "within"
    return "above" if deviation > 0 else "below"


def _where(behaviour: Behaviour, found: FlowAtRating) -> Message:
    rated_kpa = behaviour.rating.pressure_kpa
    if rated_kpa is None:
        return Message("over the range in which it regulates")

    pressure = PRESSURE_UNIT.amount(rated_kpa, 0)
    if found.basis == "caught":
        return Message("as caught at {pressure}", pressure=pressure)
    if found.basis == "curve":
        return Message("as read off the curve at {pressure}", pressure=pressure)
    return Message("as read between two steps at {pressure}", pressure=pressure)

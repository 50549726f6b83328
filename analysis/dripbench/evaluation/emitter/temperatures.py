"""Tells tests at several set temperatures from one test whose water drifted."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from dripbench.evaluation.emitter.directions import with_directions
from dripbench.evaluation.emitter.limits import LARGEST_DRIFT_C
from dripbench.evaluation.emitter.steps import find_steps, step_numbers
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.model.emitter import EmitterTrial, PressureCatch
from dripbench.results.emitter import Reading
from dripbench.units import KPA, LPH

# Temperatures with a gap of this many °C between them may have been set. Drift leaves smaller gaps.
LEAST_GAP_C = 2.5
# This leaves room for the temperature in a trial's name.
LONGEST_MODEL_NAME = 180


def reading_of(catch: PressureCatch) -> Reading:
    return Reading(
        emitter=catch.emitter,
        pressure_kpa=catch.pressure / KPA,
        flow_lph=catch.flow / LPH,
        direction=catch.direction,
    )


def temperatures_of(catches: Sequence[PressureCatch]) -> list[float]:
    return [catch.water_temperature for catch in catches if catch.water_temperature is not None]


def name_of_the_water(catches: Sequence[PressureCatch]) -> str:
    return f"{fmean(temperatures_of(catches)):.0f} °C"


def split_by_temperature(trial: EmitterTrial, *, keeps_its_name: bool = True) -> list[EmitterTrial]:
    """Return a trial for each temperature at which the test was repeated, or else the trial as it is.

    The new trials are named for their temperatures, after the trial's own name if it `keeps_its_name`.
    """
    groups = _by_temperature(trial.catches)
    if len(groups) < 2 or not repeat_the_test(groups):
        return [trial]

    if sum(len(group) for group in groups) < len(trial.catches):
        raise InputError(
            _("The test has several temperatures, and some catches have none. Give each its own.")
        )

    trials = []
    for group in groups:
        name = name_of_the_water(group)
        if len(group) < 2:
            raise InputError(
                _("There is only one catch at {temperature}. Check that figure.", temperature=name)
            )
        if keeps_its_name:
            name = f"{trial.name[:LONGEST_MODEL_NAME]}, {name}"
        trials.append(trial.replace(name=name, model=trial.model or trial.name, catches=group))
    return trials


def _by_temperature(catches: Sequence[PressureCatch]) -> list[list[PressureCatch]]:
    """Group the catches that have a temperature, in the order in which they were taken."""
    distinct = sorted(set(temperatures_of(catches)))
    group_of = dict.fromkeys(distinct, 0)
    for colder, warmer in pairwise(distinct):
        is_after_a_gap = warmer - colder >= LEAST_GAP_C
        group_of[warmer] = group_of[colder] + 1 if is_after_a_gap else group_of[colder]

    groups = defaultdict(list)
    for catch in catches:
        if catch.water_temperature is not None:
            groups[group_of[catch.water_temperature]].append(catch)
    return list(groups.values())


def repeat_the_test(groups: Sequence[Sequence[PressureCatch]]) -> bool:
    """Whether the catches at each of several temperatures go over the same ground again.

    Water that warms as one test goes on gives each step, or each direction, a temperature of its own.
    """
    readings = [[reading_of(catch) for catch in group if catch.pressure > 0] for group in groups]
    all_readings = [reading for group in readings for reading in group]
    if not all_readings:
        return False
    if _warmed_on_the_way_up_and_down(groups, all_readings):
        return False
    number_of = step_numbers(find_steps(all_readings))

    groups_by_step: Counter[object] = Counter()
    groups_by_catch: Counter[object] = Counter()
    for group in readings:
        groups_by_step.update({(number_of[one.pressure_kpa], one.direction) for one in group})
        groups_by_catch.update({(number_of[one.pressure_kpa], one.direction, one.emitter) for one in group})

    # The temperature may jump in the middle of one step, which then has two.
    repeated_steps = groups_by_step.total() - len(groups_by_step)
    repeated_catches = groups_by_catch.total() - len(groups_by_catch)
    if repeated_steps > 1 or repeated_catches > 0:
        return True

    # Whole tests may also have been run at different pressures.
    has_directions = any(reading.direction for reading in all_readings)
    spans = [{number_of[one.pressure_kpa] for one in group} for group in readings]
    return not has_directions and any(_interleave(one, other) for one, other in pairwise(spans))


def _warmed_on_the_way_up_and_down(
    groups: Sequence[Sequence[PressureCatch]], readings: Sequence[Reading]
) -> bool:
    """Whether a test with no written directions went up and came down in water that was a little warmer."""
    temperatures = [temperature for group in groups for temperature in temperatures_of(group)]
    is_only_drift = bool(temperatures) and max(temperatures) - min(temperatures) <= LARGEST_DRIFT_C
    return is_only_drift and with_directions(readings) is not None


def _interleave(steps: set[int], other_steps: set[int]) -> bool:
    """Whether two groups of several steps each reach into the other's pressures."""
    if len(steps) < 2 or len(other_steps) < 2:
        return False
    return max(min(steps), min(other_steps)) < min(max(steps), max(other_steps))

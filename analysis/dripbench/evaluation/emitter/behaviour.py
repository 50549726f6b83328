"""How a sample of emitters answers to pressure: where it opens, where it regulates, and its curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from dripbench.evaluation.emitter.curve import Curve, fit_curve
from dripbench.evaluation.emitter.directions import is_one_emitter_up_and_down, with_directions
from dripbench.evaluation.emitter.limits import is_between
from dripbench.evaluation.emitter.points import METRES_PER_KPA, Points
from dripbench.evaluation.emitter.regulation import find_regulated_steps
from dripbench.evaluation.emitter.steps import Step, are_caught_again, find_steps, with_one_way_steps_balanced
from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.results.emitter import EmitterRating, Reading

# The highest pressure must be this many times the lowest, or the exponent would be mostly noise.
_LEAST_RANGE = 1.1
# Outside its range, a regulated emitter is taken for an orifice.
_ORIFICE_EXPONENT = 0.5
# A curve whose logarithms reach beyond this would overflow a float.
_LARGEST_LOGARITHM = 300
# A curve fits poorly where the mean flow of a step of pressure is this share off it.
_POOR_FIT = 0.05
# The mean of fewer emitters than this may be that far off by their scatter alone.
_FEWEST_TO_SHOW_A_POOR_FIT = 3


@dataclass(frozen=True, kw_only=True)
class Behaviour:
    """A test, sorted into steps and fitted. Every list of steps goes from the lowest pressure up.

    `closed_steps` lie below the pressure at which the emitters open, and `open_steps` are all the others.
    The curve rests on the `fitted_steps`, which are its range if the emitter `regulates`.
    """

    rating: EmitterRating
    readings: Sequence[Reading]
    has_inferred_directions: bool
    is_labelled: bool
    closed_steps: Sequence[Step]
    open_steps: Sequence[Step]
    fitted_steps: Sequence[Step]
    regulates: bool
    points: Points
    curve: Curve

    @property
    def steps(self) -> list[Step]:
        return [*self.closed_steps, *self.open_steps]

    @property
    def lowest_kpa(self) -> float:
        return self.fitted_steps[0].pressure_kpa

    @property
    def highest_kpa(self) -> float:
        return self.fitted_steps[-1].pressure_kpa

    @property
    def blocked(self) -> list[str]:
        """The emitters that gave no water at any of the pressures at which their fellows did."""
        flowing = {reading.emitter for reading in self.readings if reading.flow_lph > 0}
        caught = [emitter for step in self.open_steps if step.wet_flows for emitter in step.flows]
        return [emitter for emitter in dict.fromkeys(caught) if emitter not in flowing]

    @property
    def fits_poorly(self) -> bool:
        """Whether the emitters at some step together miss the curve by much."""
        for step in self.fitted_steps:
            if len(step.wet_flows) >= _FEWEST_TO_SHOW_A_POOR_FIT:
                share = fmean(step.wet_flows.values()) / self.flow_at(step.pressure_kpa)
                if abs(share - 1) > _POOR_FIT:
                    return True
        return False

    def flow_at(self, pressure_kpa: float) -> float:
        """Return the curve's flow in L/h."""
        return math.exp(self.curve.log_k + self.curve.exponent * math.log(pressure_kpa * METRES_PER_KPA))

    def is_fitted(self, step: Step) -> bool:
        return bool(step.wet_flows) and self.lowest_kpa <= step.pressure_kpa <= self.highest_kpa


def study(readings: Sequence[Reading], rating: EmitterRating, *, is_in_order: bool = True) -> Behaviour:
    """Sort and fit the catches of one model at one temperature. All pressures must be above zero.

    If the test `is_in_order`, the order of its catches may give their directions.
    """
    _check_range([reading for reading in readings if reading.flow_lph > 0])
    directed = with_directions(readings) if is_in_order else None
    if directed is not None:
        readings = directed
    if is_one_emitter_up_and_down(readings):
        readings = [reading._replace(emitter=readings[0].emitter) for reading in readings]

    steps = find_steps(readings)
    closed_count = _count_closed(steps)
    steps[closed_count:] = with_one_way_steps_balanced(steps[closed_count:])
    flowing = [step for step in steps[closed_count:] if step.wet_flows]
    _check_range([reading for step in flowing for reading in step.readings if reading.flow_lph > 0])

    regulated = find_regulated_steps(flowing)
    fitted = _within_makers_range(flowing, rating) if regulated is None else flowing[regulated]
    points = Points.of_readings(reading for step in fitted for reading in step.balanced)
    curve = fit_curve(points)
    _check_size(curve)

    # With the curve known, each catch can be brought from its own reading to the pressure of its step.
    exponents = {step.pressure_kpa: curve.exponent for step in fitted}
    steps = [replace(step, exponent=exponents.get(step.pressure_kpa, _ORIFICE_EXPONENT)) for step in steps]
    return Behaviour(
        rating=rating,
        readings=readings,
        has_inferred_directions=directed is not None,
        is_labelled=are_caught_again(readings),
        closed_steps=steps[:closed_count],
        open_steps=steps[closed_count:],
        fitted_steps=[step for step in steps if step.pressure_kpa in exponents],
        regulates=regulated is not None,
        points=points,
        curve=curve,
    )


def _check_range(wet: Sequence[Reading]) -> None:
    pressures = [reading.pressure_kpa for reading in wet]
    if len(pressures) < 2 or max(pressures) < _LEAST_RANGE * min(pressures):
        raise InputError(_("A curve needs two flows or more, at pressures that are well apart."))


def _check_size(curve: Curve) -> None:
    sizes = [curve.log_k, curve.log_k_margin, curve.exponent * math.log(METRES_PER_KPA)]
    if not all(abs(size) < _LARGEST_LOGARITHM for size in sizes if size is not None):
        raise InputError(_("No emitter's curve comes near these flows. Check them and their pressures."))


def _count_closed(steps: Sequence[Step]) -> int:
    """Count the lowest steps, at which most of the emitters that are not blocked were dry."""
    flowing = {emitter for step in steps for emitter in step.wet_flows}
    for count, step in enumerate(steps):
        could_flow = flowing & step.flows.keys()
        dry = {reading.emitter for reading in step.readings if reading.flow_lph == 0}
        if step.wet_flows and len(dry & could_flow) <= len(could_flow) / 2:
            return count
    return 0


def _within_makers_range(steps: Sequence[Step], rating: EmitterRating) -> Sequence[Step]:
    """Return the steps at which the maker says that it regulates, if they give a curve, and else all."""
    if rating.regulated_range_kpa is None:
        return steps
    inside = [step for step in steps if is_between(step.pressure_kpa, *rating.regulated_range_kpa)]
    if inside and inside[-1].pressure_kpa >= _LEAST_RANGE * inside[0].pressure_kpa:
        return inside
    return steps

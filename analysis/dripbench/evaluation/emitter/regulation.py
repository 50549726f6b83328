"""Finds the steps of pressure over which an emitter holds its flow."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from dripbench import formulas
from dripbench.evaluation.emitter.limits import HIGHEST_REGULATED_EXPONENT, is_within
from dripbench.evaluation.emitter.steps import Step
from dripbench.formulas.arrays import Floats, floats

# Over a narrower ratio of pressures, the flow of any emitter looks steady.
_LEAST_RANGE = 1.4
# The error of one catch, as a share of its flow. It is generous, so that chance does not make a range.
_CATCH_ERROR = 0.03
# Where each catch is of another emitter, they are taken to differ by at least this CV.
_UNSEEN_CV = 0.07
# The whole of a test is tried only once, so fewer standard errors make it sure.
_ERRORS_OF_ONE_TRY = 2
# A step is off a line only if it is this many times its standard error away.
_ERRORS_TO_BE_OFF = 2.5
# Many parts of a test are tried, so it takes this many standard errors to be sure of one.
_ERRORS_TO_BE_SURE = 4
# A part of a test regulates only if its exponent is surely below this, which a plain orifice exceeds.
_BELOW_AN_ORIFICE = 0.45
# An end of a range is left out if it lies the first share off the range's curve, or only the second share
# where the flow changes steeply there. Sound regulated emitters wander by a few per cent.
_FAR_OFF = 0.05
_SLIGHTLY_OFF = 0.02
# This keeps rounding from dividing by zero, for a step that alone decides the line.
_LEAST_FREEDOM = 1e-9
# In a long ramp a range may start and end at only so many steps, which bounds the search.
_MOST_ENDS = 40


@dataclass(frozen=True)
class _Run:
    """Neighbouring steps, by the logarithms of their pressures and mean flows, and the errors of those."""

    log_pressures: Floats
    log_flows: Floats
    errors: Floats

    def __getitem__(self, part: slice) -> "_Run":
        return _Run(self.log_pressures[part], self.log_flows[part], self.errors[part])

    def __len__(self) -> int:
        return len(self.log_pressures)

    @property
    def width(self) -> float:
        return float(self.log_pressures[-1] - self.log_pressures[0])

    @property
    def offsets(self) -> Floats:
        return floats(self.log_pressures - self.log_pressures.mean())

    @property
    def exponent(self) -> float:
        return float(self.offsets @ self.log_flows / (self.offsets @ self.offsets))

    @property
    def exponent_error(self) -> float:
        return float(np.linalg.norm(self.offsets * self.errors) / (self.offsets @ self.offsets))

    def by_chance(self, index: int) -> float:
        """Return how far off the line chance alone may put a step."""
        return _ERRORS_TO_BE_OFF * float(self.errors[index])

    def distance_off_the_line(self, index: int) -> float:
        """Return a step's residual, enlarged for the pull that the step has on the line."""
        offsets = self.offsets
        residual = self.log_flows[index] - self.log_flows.mean() - self.exponent * offsets[index]
        leverage = 1 / len(self) + offsets[index] ** 2 / (offsets @ offsets)
        return float(abs(residual) / math.sqrt(max(1 - leverage, _LEAST_FREEDOM)))


def find_regulated_steps(steps: Sequence[Step]) -> slice | None:
    """Return the widest run of steps over which the emitter regulates. Each step must have some flow."""
    if len(steps) < 2:
        return None
    whole = _Run(
        log_pressures=np.log([step.pressure_kpa for step in steps]),
        log_flows=np.log([np.mean(list(step.wet_flows.values())) for step in steps]),
        errors=_errors_of_the_means(steps),
    )
    parts = _parts(len(steps)) if _is_bent(whole) else [slice(0, len(steps))]
    widest_first = sorted(parts, key=lambda part: -whole[part].width)

    are_followed = any(step.is_labelled for step in steps)

    # A bend at the bottom makes the top look off the line too, so ranges that stop for no reason come last.
    for part in sorted(widest_first, key=lambda part: _stops_short(whole, part)):
        is_sure = _is_sure(whole, part) and (are_followed or _is_plain(whole, part, steps))
        if is_sure and _regulates(whole[part]):
            return part
    return None


def _errors_of_the_means(steps: Sequence[Step]) -> Floats:
    """Return each step's standard error, as a share. Other emitters at each step add their own scatter."""
    are_the_same_emitters = all(step.wet_flows.keys() == steps[0].wet_flows.keys() for step in steps)
    samples = [list(step.wet_flows.values()) for step in steps]
    cvs = [formulas.coefficient_of_variation(flows) for flows in samples if len(flows) > 1]

    scatter = _CATCH_ERROR
    if cvs and not are_the_same_emitters:
        scatter = max(scatter, float(np.median(cvs)))
    return floats([scatter / math.sqrt(len(flows)) for flows in samples])


def _parts(step_count: int) -> Iterator[slice]:
    ends = np.unique(np.linspace(0, step_count - 1, _MOST_ENDS).round().astype(int)).tolist()
    for first, last in combinations(ends, 2):
        yield slice(first, last + 1)


def _is_bent(run: _Run) -> bool:
    """Whether some step lies farther off the line through them all than chance would put it."""
    if len(run) < 3:
        return False
    return any(run.distance_off_the_line(index) > run.by_chance(index) for index in range(len(run)))


def _stops_short(whole: _Run, part: slice) -> bool:
    """Whether the flow stays level above the top of a part."""
    from_its_top = whole[part.stop - 1 :]
    return len(from_its_top) > 1 and is_within(from_its_top.exponent, HIGHEST_REGULATED_EXPONENT)


def _is_sure(whole: _Run, part: slice) -> bool:
    """Whether a level part of a test is more than a slip or chance. Two steps amid a test are not."""
    run = whole[part]
    if len(run) == len(whole):
        return True
    if len(run) == 2 and part.stop < len(whole):
        return False
    return run.exponent + _ERRORS_TO_BE_SURE * run.exponent_error < _BELOW_AN_ORIFICE


def _is_plain(whole: _Run, part: slice, steps: Sequence[Step]) -> bool:
    """Whether a level run outweighs the differences between emitters, where each catch is of another.

    A part of such a test must also have a plainly lower flow below it.
    """
    counts = np.array([len(step.wet_flows) for step in steps[part]])
    run = whole[part]
    run = replace(run, errors=np.maximum(run.errors, _UNSEEN_CV / np.sqrt(counts)))
    if len(run) == len(whole):
        return run.exponent + _ERRORS_OF_ONE_TRY * run.exponent_error < _BELOW_AN_ORIFICE

    rises_to_it = whole.log_flows[0] < run.log_flows.min() - _FAR_OFF
    is_level = run.exponent + _ERRORS_TO_BE_SURE * run.exponent_error < _BELOW_AN_ORIFICE
    return bool(rises_to_it) and is_level


def _regulates(run: _Run) -> bool:
    if run.width < math.log(_LEAST_RANGE) or not is_within(run.exponent, HIGHEST_REGULATED_EXPONENT):
        return False
    if len(run) == 2:
        return True
    return _end_belongs(run, end=0, last_stretch=run[:2]) and _end_belongs(run, end=-1, last_stretch=run[-2:])


def _end_belongs(run: _Run, end: int, last_stretch: _Run) -> bool:
    is_steep = abs(last_stretch.exponent) > HIGHEST_REGULATED_EXPONENT
    allowed = _SLIGHTLY_OFF if is_steep else _FAR_OFF
    return run.distance_off_the_line(end) <= max(allowed, run.by_chance(end))

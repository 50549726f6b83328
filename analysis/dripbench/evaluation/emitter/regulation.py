"""Finds the steps of pressure over which an emitter holds its flow."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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
# A difference counts only if it is this many times its standard error.
_STANDARD_ERRORS = 3
# A part of a test regulates only if its exponent is surely below this, which a plain orifice exceeds.
_BELOW_AN_ORIFICE = 0.45
# An end of a range is left out if it lies the first share off the range's curve, or only the second share
# where the flow changes steeply there. Sound regulated emitters wander by a few per cent.
_FAR_OFF = 0.05
_SLIGHTLY_OFF = 0.02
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

    def distance_off_the_line(self, index: int) -> float:
        """Return a step's residual, enlarged for the pull that the step has on the line."""
        offsets = self.offsets
        residual = self.log_flows[index] - self.log_flows.mean() - self.exponent * offsets[index]
        leverage = 1 / len(self) + offsets[index] ** 2 / (offsets @ offsets)
        return float(abs(residual) / math.sqrt(1 - leverage))


def find_regulated_steps(steps: Sequence[Step]) -> slice | None:
    """Return the widest run of steps over which the emitter regulates. Each step must have some flow."""
    whole = _Run(
        log_pressures=np.log([step.pressure_kpa for step in steps]),
        log_flows=np.log([np.mean(list(step.wet_flows.values())) for step in steps]),
        errors=_errors_of_the_means(steps),
    )
    widest_first = sorted(_parts(len(steps)), key=lambda part: -whole[part].width)
    for part in widest_first:
        run = whole[part]
        is_believable = len(run) == len(whole) or _is_sure(run, reaches_the_top=part.stop == len(whole))
        if is_believable and _regulates(run):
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


def _is_sure(run: _Run, reaches_the_top: bool) -> bool:
    """Whether a level part of a test is more than a slip or chance. Two steps amid a test are not."""
    if len(run) == 2 and not reaches_the_top:
        return False
    return run.exponent + _STANDARD_ERRORS * run.exponent_error < _BELOW_AN_ORIFICE


def _regulates(run: _Run) -> bool:
    if run.width < math.log(_LEAST_RANGE) or not is_within(run.exponent, HIGHEST_REGULATED_EXPONENT):
        return False
    if len(run) == 2:
        return True
    return _end_belongs(run, end=0, last_stretch=run[:2]) and _end_belongs(run, end=-1, last_stretch=run[-2:])


def _end_belongs(run: _Run, end: int, last_stretch: _Run) -> bool:
    is_steep = abs(last_stretch.exponent) > HIGHEST_REGULATED_EXPONENT
    allowed = _SLIGHTLY_OFF if is_steep else _FAR_OFF
    by_chance = _STANDARD_ERRORS * float(run.errors[end])
    return run.distance_off_the_line(end) <= max(allowed, by_chance)

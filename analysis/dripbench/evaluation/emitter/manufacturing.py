"""The manufacturing CV of an emitter, from how its specimens scatter at each pressure."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dripbench import formulas
from dripbench.results import Interval


class ManufacturingCv(NamedTuple):
    """The CV and its 95 % interval. Both are None unless two emitters were caught at one pressure."""

    cv: float | None
    interval: Interval | None


def pooled_cv(samples: Sequence[Mapping[str, float]]) -> ManufacturingCv:
    """Return the CV pooled over some steps of pressure, each given as the flows of its emitters."""
    all_flows = [list(sample.values()) for sample in samples]
    with_several = [flows for flows in all_flows if len(flows) > 1 and any(flows)]
    if not with_several:
        return ManufacturingCv(cv=None, interval=None)

    squares = [(len(flows) - 1) * formulas.coefficient_of_variation(flows) ** 2 for flows in with_several]
    degrees_of_freedom = sum(len(flows) - 1 for flows in with_several)
    cv = math.sqrt(sum(squares) / degrees_of_freedom)

    # The same emitters at another pressure tell little more, so each counts only once in the interval.
    emitters = {emitter for sample in samples for emitter in sample}
    independent_degrees = min(degrees_of_freedom, len(emitters) - 1)
    return ManufacturingCv(cv=cv, interval=_chi_squared_interval(cv, independent_degrees))


def _chi_squared_interval(cv: float, degrees_of_freedom: int) -> Interval:
    """Return the 95 % interval of a CV, which is taken to vary as a standard deviation does."""
    from scipy.special import chdtri  # It is slow to load, so it waits until it is needed.

    high_chi_squared = chdtri(degrees_of_freedom, 0.025)
    low_chi_squared = chdtri(degrees_of_freedom, 0.975)
    low = cv * math.sqrt(degrees_of_freedom / high_chi_squared)
    high = cv * math.sqrt(degrees_of_freedom / low_chi_squared)
    return low, high

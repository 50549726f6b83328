"""The caught emitters, with all that is known of what they should give."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from dripbench import formulas
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.diagnosis.wording import Standard
from dripbench.formulas.arrays import Floats

# A design aims at a flow variation of 10 %. Half as much again cannot be put down to the gauge.
MOST_FLOW_VARIATION_PCT = 15
MOST_NAMES = 30

# Where the pressure leaves an emitter less than this share of the best one's flow, a small error in that
# pressure is a large one in the flow, and so the emitter cannot be judged.
LEAST_JUDGED = 0.3


class Whereabouts(NamedTuple):
    """Each emitter's place along its lateral, the number of that lateral, and its pressure in any unit."""

    places: Floats | None = None
    laterals: Floats | None = None
    pressures: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Caught:
    """Flows are in m³/s. Each caught emitter `stands_for` so many of the lateral's.

    `by_pressure` is in proportion to what the curve gives at each one's pressure, and is 0 where that is
    too low to tell. Times `rated`, it is the flow that the `standard` asks. `has_close_pressures` is whether
    the pressures were read closely enough that no hump could lie between them.
    """

    names: Sequence[object]
    flows: Floats
    where: Whereabouts
    by_pressure: Floats | None = None
    rated: float | None = None
    standard: Standard = "fellows"
    stands_for: float | None = None
    is_regulated: bool = False
    has_close_pressures: bool = False
    may_be_sorted: bool = False

    def named(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(map(str, compress(self.names, chosen)))

    @property
    def is_judged(self) -> Mask:
        """Whether each emitter has pressure enough for its flow to say anything of the emitter."""
        judged = np.ones(len(self.flows), dtype=bool)
        pressures = self.where.pressures
        if self.by_pressure is not None:
            judged = self.by_pressure > 0
        elif pressures is not None:
            judged = pressures > LEAST_JUDGED**2 * float(pressures.max())
        return judged if self.flows[judged].any() else np.ones(len(self.flows), dtype=bool)


def variation_pct(flows: Floats) -> float:
    """Return how far the lowest flow falls short of the highest, in per cent."""
    return formulas.flow_variation(float(flows.min()), float(flows.max()))


def du_regained(flows: Floats, mended: Floats) -> float:
    """Return the points of DU between the flows as they are and as they would be."""
    return max(0.0, _du(mended) - _du(flows)) if mended.any() else 0.0


def _du(flows: Floats) -> float:
    return formulas.du_low_quarter(formulas.low_quarter(flows), float(flows.mean()))

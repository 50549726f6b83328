"""A lateral's own hydraulics: what each segment loses and each emitter gives.

The analysis of a trial and the solver both stand on this, so they cannot disagree.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dripbench import formulas
from dripbench.errors import InputError
from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.friction import circle_area
from dripbench.i18n import _
from dripbench.model import Emitter, Lateral
from dripbench.units import METRE_OF_WATER

ASSUMED_CELSIUS = 20.0

# Friction jumps by half where laminar flow ends. A ramp over 1 % of Re lets a solver land on the jump.
LAMINAR_LIMIT = 2000
_RAMP = 20

_DARCY_LAWS = {"blasius": formulas.blasius, "bagarello": formulas.bagarello, "fanning": formulas.fanning}


class Pipe:
    """The segments of a lateral. Each is one spacing long and ends at an emitter."""

    def __init__(self, lateral: Lateral, emitter: Emitter) -> None:
        self.lateral = lateral
        self.celsius = ASSUMED_CELSIUS if lateral.water_temperature is None else lateral.water_temperature
        self.rise = lateral.slope * lateral.spacing
        self._viscosity = float(formulas.kinematic_viscosity(self.celsius))

        self.local_coefficient = emitter.loss_coefficient or 0.0
        self.barb_length = emitter.equivalent_length or 0.0
        if emitter.open_area:
            section = circle_area(lateral.inner_diameter)
            self.local_coefficient = formulas.bagarello_local_coefficient(section, emitter.open_area)
        if emitter.barb:
            self.barb_length = formulas.boswell_barb_length(lateral.inner_diameter, emitter.barb)

    def speed(self, flow: ArrayLike) -> Floats:
        return formulas.velocity(flow, self.lateral.inner_diameter)

    def reynolds(self, flow: ArrayLike) -> Floats:
        return formulas.reynolds(self.speed(flow), self.lateral.inner_diameter, self._viscosity)

    def gradient(self, flow: ArrayLike) -> Floats:
        """Head lost to friction per metre of hose."""
        lateral = self.lateral
        if lateral.friction == "hazen-williams":
            return formulas.hazen_williams(flow, lateral.inner_diameter, lateral.hazen_williams_c)
        re = np.maximum(self.reynolds(flow), 1e-30)
        turbulent = _DARCY_LAWS[lateral.friction](np.maximum(re, LAMINAR_LIMIT))
        weight = np.clip((re - LAMINAR_LIMIT) / _RAMP, 0, 1)
        factor = weight * turbulent + (1 - weight) * formulas.laminar(re)
        return floats(factor / lateral.inner_diameter * formulas.velocity_head(self.speed(flow)))

    def losses(self, flow: ArrayLike) -> tuple[Floats, Floats]:
        """Head that a segment carrying `flow` loses to friction, and at its emitter's barb."""
        gradient = self.gradient(flow)
        local = (
            self.local_coefficient * formulas.velocity_head(self.speed(flow)) + gradient * self.barb_length
        )
        return gradient * self.lateral.spacing, local

    def cumulative_loss(self, outflows: Floats) -> Floats:
        """Head lost, slope included, from the inlet to each emitter. Index 0 is the inlet itself."""
        friction, local = self.losses(carried(outflows))
        return np.concatenate([[0], np.cumsum(friction + local + self.rise)])


def carried(outflows: Floats) -> Floats:
    """The flow in each segment: all that leaves at its end or beyond."""
    return np.cumsum(outflows[::-1])[::-1]


@dataclass(frozen=True)
class EmitterCurve:
    """q = k·h^x. Below its range a regulated emitter is a plain orifice."""

    k: float
    exponent: float
    regulated_from: float

    @classmethod
    def of(cls, emitter: Emitter) -> "EmitterCurve":
        if emitter.design_flow is None or emitter.design_pressure is None or emitter.exponent is None:
            raise InputError(_("The emitter's curve needs design_flow, design_pressure and exponent."))
        k = emitter.design_flow / (emitter.design_pressure / METRE_OF_WATER) ** emitter.exponent
        lowest = emitter.regulated_range[0] / METRE_OF_WATER if emitter.regulated_range else 0
        return cls(k, emitter.exponent, lowest)

    def flow(self, head: ArrayLike) -> Floats:
        if not self.regulated_from:
            return formulas.emitter_flow(head, self.k, self.exponent)
        regulated = formulas.emitter_flow(np.maximum(head, self.regulated_from), self.k, self.exponent)
        return floats(regulated * np.sqrt(np.clip(floats(head) / self.regulated_from, 0, 1)))

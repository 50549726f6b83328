"""A hose or a manifold as the hand methods see it: one power law, with every outlet at the same flow."""

import math
from dataclasses import dataclass

from dripbench import formulas
from dripbench.block import Dripper, Hose, Manifold
from dripbench.design.working import rating
from dripbench.formulas import sizing
from dripbench.hydraulics import BLASIUS_EXPONENT, HAZEN_WILLIAMS_EXPONENT, Friction, barb_of

_SIZING_CONSTANT = 10.629  # of Hazen-Williams, in the paper whose tables these methods reproduce

# Typical bores in mm: polyethylene hose of 12 to 40 mm outside, then PVC of 50 to 315 mm for 6 bar.
_HOSE = (10.3, 13.6, 17.4, 22.0, 28.0, 35.2)
_PVC = (46.8, 59.2, 70.4, 84.4, 104.6, 118.8, 133.0, 152.0, 190.2, 237.6, 299.6)
COMMERCIAL = tuple(size / 1000 for size in (*_HOSE, *_PVC))


@dataclass(frozen=True)
class Line:
    """`a`, `m` and `rise` are those of `formulas.sizing`, for the bore `diameter`.

    `n` is the bore's power.
    """

    a: float
    m: float
    n: float
    rise: float
    diameter: float

    @classmethod
    def of_manifold(cls, manifold: Manifold, outlet_flow: float, celsius: float | None) -> "Line":
        return cls._of(manifold, outlet_flow, celsius, manifold.spacing)

    @classmethod
    def of_hose(cls, hose: Hose, emitter: Dripper) -> "Line":
        """A barb's velocity heads count as the hose that would lose as much at the inlet."""
        flow, celsius = rating(emitter)[0], hose.water_temperature
        local, barb_length = barb_of(emitter, hose.inner_diameter)
        inlet_flow = flow * hose.emitters
        at_inlet = cls._of(hose, inlet_flow, celsius, 1)
        lost = local * float(formulas.velocity_head(formulas.velocity(inlet_flow, hose.inner_diameter)))
        barb_length += lost / (at_inlet.a * (at_inlet.m + 1))
        return cls._of(hose, flow, celsius, hose.spacing * (1 + hose.extra_length) + barb_length)

    @classmethod
    def _of(cls, pipe: Hose | Manifold, flow: float, celsius: float | None, length: float) -> "Line":
        bore = pipe.inner_diameter
        if pipe.friction == "hazen-williams":
            m, n = HAZEN_WILLIAMS_EXPONENT, 4.871
            gradient = formulas.hazen_williams(flow, bore, pipe.hazen_williams_c, constant=_SIZING_CONSTANT)
        else:
            m, n, speed = BLASIUS_EXPONENT, 4.75, formulas.velocity(flow, bore)
            re = formulas.reynolds(speed, bore, Friction.of("blasius", 0, celsius).viscosity)
            gradient = formulas.blasius(re) / bore * formulas.velocity_head(speed)
        return cls(float(gradient) * length / (m + 1), m, n, pipe.slope * pipe.spacing, bore)

    def a_at(self, diameter: float) -> float:
        return self.a * math.pow(self.diameter / diameter, self.n)

    def loss(self, outlets: int) -> float:
        return sizing.friction_loss(self.a, self.m, outlets)

    def bore_for(self, outlets: int, allowed: float) -> float | None:
        """The bore that puts the inlet's head just `allowed` above the closed end's.

        None if the rise is more.
        """
        available = allowed - self.rise * outlets
        if available <= 0:
            return None
        return self.diameter * math.pow(
            self.a / sizing.coefficient_for(self.m, outlets, available), 1 / self.n
        )


def millimetres(bore: float | None) -> float | None:
    return None if bore is None else round(bore * 1000, 6)

"""Pressure and flow along a lateral whose emitters, leak and supply all answer to pressure."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from dripbench import formulas
from dripbench.errors import ConvergenceError, InputError
from dripbench.fields import FLOW, PRESSURE, Count, Frozen, Hole, Number, Pressure
from dripbench.formulas.arrays import Floats, floats
from dripbench.hydraulics import EmitterCurve, Pipe
from dripbench.i18n import _
from dripbench.model import Emitter, Lateral, beyond_the_lateral
from dripbench.units import KPA, LPH, METRE_OF_WATER

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 1e-6  # m of head left unbalanced at the inlet


class Supply(Frozen):
    """A pump and its valve: `pressure` at no flow, less `resistance`·Q² in Pa and m³/s."""

    pressure: Pressure
    resistance: Annotated[Number, Field(ge=0)] = 0.0

    @classmethod
    def through(cls, first: tuple[float | str, float | str], second: tuple[float | str, float | str]) -> Self:
        """The curve through two measured points, each a flow and a pressure."""
        (q1, p1), (q2, p2) = sorted((FLOW.parse(q), PRESSURE.parse(p)) for q, p in (first, second))
        if q1 == q2 or p2 > p1:
            raise InputError(_("A supply curve needs two flows, with the pressure no higher at the larger."))
        resistance = (p1 - p2) / (q2**2 - q1**2)
        return cls(pressure=p1 + resistance * q1**2, resistance=resistance)


class Orifice(Frozen):
    """A hole in place of an emitter, with its discharge coefficient."""

    emitter: Annotated[Count, Field(ge=1)]
    diameter: Hole
    cd: Annotated[Number, Field(gt=0, le=2)] = 0.61


@dataclass(frozen=True)
class LateralSolution:
    """Index 0 of the arrays is emitter 1. At a leak, `flow_lph` is the leak's flow."""

    inlet_pressure_kpa: float
    inlet_flow_lph: float
    position_m: Floats
    pressure_kpa: Floats
    flow_lph: Floats

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = {key: getattr(self, key) for key in ("position_m", "pressure_kpa", "flow_lph")}
        return pd.DataFrame(columns, index=pd.RangeIndex(1, len(self.flow_lph) + 1, name="emitter"))


def solve_lateral(
    lateral: Lateral,
    emitter: Emitter,
    supply: Supply,
    *,
    leak: Orifice | None = None,
    flow_factors: ArrayLike = 1.0,
) -> LateralSolution:
    """Find the steady state. `flow_factors` scales each emitter's curve: 0 is a blocked one.

    From a head at the closed end, every flow and head up to the inlet follows. The inlet head rises
    with that guess while the supply's falls, so a bracketed search finds where they meet. An emitter
    without pressure gives nothing. Raises `ConvergenceError` sooner than return an unbalanced state.
    """
    from scipy.optimize import brentq

    pipe, curve, count = Pipe(lateral, emitter), EmitterCurve.of(emitter), lateral.emitters
    factors = floats(flow_factors)
    if factors.shape not in ((), (count,)) or not np.all(np.isfinite(factors) & (factors >= 0)):
        raise InputError(_("Give one flow factor for each emitter, none of them negative."))
    factors = np.broadcast_to(factors, count)
    if leak and leak.emitter > count:
        raise InputError(beyond_the_lateral(leak.emitter, lateral))

    heads, outflows = np.zeros(count), np.zeros(count)
    # With the water at rest the end has the most head that it can; a margin keeps the root inside.
    shut_off = supply.pressure / METRE_OF_WATER
    highest = shut_off - pipe.rise * count + 1
    lowest = min(0, -pipe.rise * count) - 1
    hopeless = 10 * (highest - lowest + shut_off)

    def supply_head(flow: float) -> float:
        return shut_off - supply.resistance * flow**2 / METRE_OF_WATER

    def excess_at_inlet(head: float) -> float:
        flow = 0.0
        for index in reversed(range(count)):
            heads[index] = head
            if leak and index == leak.emitter - 1:
                outflows[index] = formulas.orifice_flow(head, leak.diameter, leak.cd)
            else:
                outflows[index] = factors[index] * curve.flow(head)
            flow += outflows[index]
            head += float(sum(pipe.losses(flow))) + pipe.rise
            if head > hopeless:  # far too high a guess, which would go on to overflow
                break
        return head - supply_head(flow)

    end_head = brentq(excess_at_inlet, lowest, highest, xtol=1e-14, maxiter=200, disp=False)
    if not abs(excess_at_inlet(end_head)) <= _TOLERANCE:
        raise ConvergenceError(_("The lateral could not be solved: part of it is starved of pressure."))
    inlet_flow = float(outflows.sum())
    return LateralSolution(
        inlet_pressure_kpa=supply_head(inlet_flow) * METRE_OF_WATER / KPA,
        inlet_flow_lph=inlet_flow / LPH,
        position_m=floats(np.arange(1, count + 1) * lateral.spacing),
        pressure_kpa=heads * METRE_OF_WATER / KPA,
        flow_lph=outflows / LPH,
    )

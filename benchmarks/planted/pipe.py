"""The hydraulics of one lateral, worked out step by step from its closed end. All values are in SI."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from scipy.optimize import brentq

GRAVITY = 9.80665
DENSITY = 998.0
KPA = 1000.0
LITRE_PER_HOUR = 1e-3 / 3600


@dataclass(frozen=True)
class Curve:
    """An emitter's rated flow against its pressure."""

    rated_flow: float
    rated_pressure: float
    exponent: float
    regulated_range: tuple[float, float] | None = None

    def flow(self, pressure: float) -> float:
        """Below its range, a regulated emitter's membrane is at rest and the emitter acts as an orifice."""
        if pressure <= 0:
            return 0.0
        if self.regulated_range is not None and pressure < self.regulated_range[0]:
            lower_limit = self.regulated_range[0]
            return self.flow(lower_limit) * math.sqrt(pressure / lower_limit)
        return self.rated_flow * math.pow(pressure / self.rated_pressure, self.exponent)


@dataclass(frozen=True)
class Pipe:
    """The hose and its emitters. The slope is positive uphill, and the barb's loss is in velocity heads."""

    bore: float
    spacing: float
    slope: float
    barb_loss: float
    temperature: float
    curve: Curve


@dataclass(frozen=True)
class Hole:
    """A leak beside an emitter, which itself goes on working."""

    emitter: int
    flow: float


@dataclass(frozen=True)
class Profile:
    """A lateral in steady flow. Both lists begin with emitter 1, which is one spacing from the inlet."""

    inlet_pressure: float
    inflow: float
    pressures: list[float]
    flows: list[float]

    def pressure_at(self, emitter: int) -> float:
        """Emitter 0 is the inlet."""
        if emitter == 0:
            return self.inlet_pressure
        return self.pressures[emitter - 1]


def kinematic_viscosity(temperature: float) -> float:
    """Poiseuille's formula for water, in m²/s at a temperature in °C."""
    return 1.78e-6 / (1 + 0.0337 * temperature + 0.000221 * temperature**2)


def friction_factor(reynolds: float) -> float:
    """Darcy's factor of a smooth pipe in any regime, by Churchill (1977)."""
    # Churchill's formula equals the laminar law here, and its powers overflow as the flow nears zero.
    if reynolds < 1000:
        return 64 / reynolds
    laminar = (8 / reynolds) ** 12
    turbulent = (2.457 * 0.9 * math.log(reynolds / 7)) ** 16
    transitional = (37530 / reynolds) ** 16
    return 8 * math.pow(laminar + (turbulent + transitional) ** -1.5, 1 / 12)


def walk_upstream(
    pipe: Pipe, end_pressure: float, outlets: Iterable[tuple[float, float]]
) -> Iterator[tuple[float, float, float]]:
    """Yield each emitter's pressure, its flow and the pressure one spacing upstream, the last emitter first.

    Each outlet is the emitter's flow as a multiple of its curve's, and the flow that leaks beside it.
    """
    area = math.pi * pipe.bore**2 / 4
    viscosity = kinematic_viscosity(pipe.temperature)
    lift = DENSITY * GRAVITY * pipe.slope * pipe.spacing
    pressure = end_pressure
    carried = 0.0
    for factor, leaked in outlets:
        flow = factor * pipe.curve.flow(pressure)
        carried += flow + leaked
        upstream_pressure = pressure + lift
        if carried > 0:
            velocity = carried / area
            friction = friction_factor(velocity * pipe.bore / viscosity)
            velocity_heads = friction * pipe.spacing / pipe.bore + pipe.barb_loss
            upstream_pressure += velocity_heads * DENSITY * velocity**2 / 2
        yield pressure, flow, upstream_pressure
        pressure = upstream_pressure


def from_end(pipe: Pipe, factors: Sequence[float], end_pressure: float, hole: Hole | None = None) -> Profile:
    """Return the profile that has this pressure at the last emitter."""
    leaks = [0.0] * len(factors)
    if hole is not None:
        leaks[hole.emitter - 1] = hole.flow
    outlets = zip(reversed(factors), reversed(leaks), strict=True)
    steps = list(walk_upstream(pipe, end_pressure, outlets))
    steps.reverse()
    pressures, flows, upstream_pressures = zip(*steps, strict=True)
    return Profile(upstream_pressures[0], sum(flows) + sum(leaks), list(pressures), list(flows))


def from_inlet(
    pipe: Pipe, factors: Sequence[float], inlet_pressure: float, hole: Hole | None = None
) -> Profile | None:
    """Return the profile that has this inlet pressure, or None if the last emitter would be dry."""

    def excess_at_inlet(end_pressure: float) -> float:
        return from_end(pipe, factors, end_pressure, hole).inlet_pressure - inlet_pressure

    if excess_at_inlet(0) >= 0:
        return None
    rise = pipe.slope * pipe.spacing * len(factors)
    static_end_pressure = inlet_pressure - DENSITY * GRAVITY * rise
    end_pressure = brentq(excess_at_inlet, 0, static_end_pressure + KPA, xtol=1.0)
    return from_end(pipe, factors, end_pressure, hole)


def flow_variation(curve: Curve, pressures: Sequence[float]) -> float:
    """Return (highest − lowest) / highest of the flows that identical emitters give at these pressures."""
    return 1 - curve.flow(min(pressures)) / curve.flow(max(pressures))

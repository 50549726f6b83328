"""Whether the taps alone show a leak, on a lateral that has no meter.

A narrower bore, a larger barb or another slope also makes the pressure fall faster than theory says. But
those act all along the lateral, and a leak only up to its place. Each account is weighed by how likely it
makes the readings.
"""

import math
from dataclasses import dataclass

import numpy as np

from dripbench.evaluation.profile import GAUGE_SCATTER, Profile, Spill, friction_losses, read_taps
from dripbench.formulas.arrays import Floats, floats
from dripbench.hydraulics import Pipe
from dripbench.model import Trial

_LEAK_SHARES = (0.15, 0.25, 0.4, 0.6, 0.9, 1.3, 2.0)  # These are shares of the emitters' flow.
_PLACES = 20
_EVIDENCE = 30  # times likelier with a leak than with none


@dataclass(frozen=True)
class Doubts:
    """The friction is thought to be `scale` times the theory's. The rest are standard deviations.

    `friction` is a share of that friction, and `slope` a fraction.
    """

    scale: float
    friction: float
    slope: float


AS_DESCRIBED = Doubts(scale=1, friction=0.15, slope=0.002)
POORLY_DESCRIBED = Doubts(scale=1.2, friction=0.6, slope=0.01)


def as_in_the_baseline(baseline: Profile) -> Doubts:
    return Doubts(baseline.friction_scale, friction=0.15, slope=0.001)


def leak_by_the_taps(trial: Trial, profile: Profile, doubts: Doubts) -> Spill | None:
    """Return the likeliest leak, if the taps are far likelier with one."""
    taps = read_taps(trial)
    if len(taps) < 2 or not any(taps.values()):
        return None
    pipe = Pipe(trial.lateral, trial.emitter)
    count = trial.lateral.emitters
    places = np.unique(np.linspace(1, count, _PLACES + 1).round().astype(int)[1:])
    total = float(profile.flows.sum())
    spills = [Spill(int(place), share * total) for share in _LEAK_SHARES for place in places]

    intact = _log_likelihood(pipe, profile.flows, taps, doubts)
    leaking = floats([_log_likelihood(pipe, profile.outflows([spill]), taps, doubts) for spill in spills])
    best = leaking.max()
    with_any_leak = best + math.log(np.mean(np.exp(leaking - best)))
    return spills[int(leaking.argmax())] if with_any_leak - intact > math.log(_EVIDENCE) else None


def _log_likelihood(pipe: Pipe, outflows: Floats, taps: dict[int, float], doubts: Doubts) -> float:
    """The inlet pressure, the friction and the slope are unknown, and are averaged out."""
    tapped = np.array(list(taps))
    readings = floats(list(taps.values()))
    friction = doubts.scale * friction_losses(pipe, outflows)[tapped]
    misses = readings + friction + pipe.rise * tapped
    scatter = 1.5 * GAUGE_SCATTER * readings.max()

    distances = tapped * pipe.lateral.spacing
    unknowns = np.column_stack([doubts.friction * friction, doubts.slope * distances])
    unknowns = (unknowns - unknowns.mean(axis=0)) / scatter
    misses = (misses - misses.mean()) / scatter
    information = np.eye(2) + unknowns.T @ unknowns
    explained = unknowns.T @ misses
    squares = misses @ misses - explained @ np.linalg.solve(information, explained)
    return float(-0.5 * (squares + math.log(np.linalg.det(information))))

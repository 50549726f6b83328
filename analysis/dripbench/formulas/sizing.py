"""Sizing by hand a pipe with equal outlets. Heads are in m.

With J = K·Q^m/D^n, outlet flow q and spacing S, `a` is K·q^m·S/((m+1)·D^n). `rise` is that of one
spacing, negative downhill. Outlets count from the closed end. docs/design.md gives the sources.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

_FALL_OVER_FRICTION = np.arange(25) / 10
_DOWNHILL_PERCENT = (
    50, 56, 60, 65, 69, 72, 75, 78, 81, 83, 85, 87, 89, 91, 92, 93, 94, 95, 96, 97, 98, 98, 99, 99, 100
)  # fmt: skip


def discrete_offset(m: float) -> float:
    """The c with which a·(N + c)^(m+1) stands for the sum of N segments' losses.

    >>> round(discrete_offset(1.852), 5)
    0.49185
    """
    return 0.3406 * math.pow(m + 1, 1 / (m + 1))


def friction_loss(a: float, m: float, outlets: float) -> float:
    """Of the last `outlets` segments.

    >>> round(friction_loss(2.9644e-4, 1.852, 32), 2)
    6.07
    """
    return a * math.pow(outlets + discrete_offset(m), m + 1) if outlets else 0


def dip(a: float, m: float, rise: float) -> tuple[float, float]:
    """The outlet with the lowest head, and that head less the closed end's.

    Only downhill can it be any but the end itself.

    >>> [round(value, 2) for value in dip(2.9644e-4, 1.852, -0.24)]
    [20.62, -3.17]
    """
    place = math.pow(max(0, -rise) / (a * (m + 1)), 1 / m) - discrete_offset(m)
    depth = friction_loss(a, m, place) + rise * place if place > 0 else 0
    return (place, depth) if depth < 0 else (0, 0)


def head_variation(a: float, m: float, rise: float, outlets: float) -> float:
    """The highest head less the lowest, from the inlet to the closed end."""
    heads = [friction_loss(a, m, n) + rise * n for n in (0, min(outlets, dip(a, m, rise)[0]), outlets)]
    return max(heads) - min(heads)


def allowed_between_ends(a: float, m: float, rise: float, allowed: float) -> float:
    """The inlet's head less the closed end's, when the whole line varies by `allowed`.

    Where the dip alone would be deeper than that, the line must end before it, and this is −`allowed`.
    """
    depth = dip(a, m, rise)[1]
    return allowed + depth if -depth < allowed else -allowed


def outlets_allowed(a: float, m: float, rise: float, allowed: float, *, continuous: bool = False) -> float:
    """How many outlets keep within `allowed`. `continuous` spreads their flow along the pipe.

    >>> round(outlets_allowed(1.184542e-3, 1.852, -0.24, 7), 2)
    24.46
    """
    offset, between = 0 if continuous else discrete_offset(m), allowed_between_ends(a, m, rise, allowed)

    def excess(outlets: float) -> float:
        return a * math.pow(outlets + offset, m + 1) + rise * outlets - between

    lowest = dip(a, m, rise)[0]
    if between < 0:
        return float(brentq(excess, 0, lowest))
    return float(brentq(excess, lowest, 1e9, maxiter=500)) if excess(lowest) < 0 else 0


def outlets_from_inlet_head(
    a: float, m: float, rise: float, below: float, above: float, *, continuous: bool = False
) -> float:
    """How many outlets keep every head within `below` m under the inlet's and `above` m over it.

    On level ground that is the line whose friction is `below`:

    >>> round(outlets_from_inlet_head(2.9644e-4, 1.852, 0, below=7, above=0), 2)
    33.66
    """
    offset = 0 if continuous else discrete_offset(m)
    place_of_dip, depth_of_dip = dip(a, m, rise)

    def inlet_over_end(outlets: float) -> float:
        return a * math.pow(outlets + offset, m + 1) + rise * outlets

    def excess_drop(outlets: float) -> float:
        return inlet_over_end(outlets) - depth_of_dip - below

    if excess_drop(place_of_dip) >= 0:
        return place_of_dip
    outlets = float(brentq(excess_drop, place_of_dip, 1e9, maxiter=500))
    if rise >= 0 or -inlet_over_end(outlets) <= above:
        return outlets
    # The closed end would gain too much downhill, so the line must end before it has gained that.
    return float(brentq(lambda count: inlet_over_end(count) + above, 0, outlets))


def outlets_by_cubic(a: float, m: float, rise: float, allowed: float) -> float | None:
    """The closed form X³ = A·X + B, which comes near `outlets_allowed`. None where it has no root.

    >>> round(outlets_by_cubic(1.184542e-3, 1.852, -0.24, 7), 2)
    24.49
    """
    offset, between = discrete_offset(m), allowed_between_ends(a, m, rise, allowed)
    t = 2 / math.pow(m, m - 1)
    roots = np.roots([1, 0, t * rise / a, -(t * offset * rise + between) / a])
    positive = sorted(float(root.real) for root in roots if root.real > 0 and not root.imag)
    if not positive:
        return None
    return max(0, math.pow(positive[0 if between < 0 else -1], 3 / (m + 1)) - offset)


def longest_fall(m: float, allowed: float) -> float:
    """The fall, and the friction that equals it, of the longest line that any slope allows.

    >>> round(longest_fall(1.852, 7), 2)
    18.98
    """
    return allowed * math.pow(m + 1, (m + 1) / m) / m


def coefficient_for(m: float, outlets: int, available: float) -> float:
    """The `a` of the pipe that loses just the head `available`. Since a ∝ 1/D^n, it gives the bore."""
    return available / friction_loss(1, m, outlets)


def telescopic_outlets(a_large: float, a_small: float, m: float, outlets: int, available: float) -> float:
    """Outlets on the smaller pipe, so that the two together lose the head `available`.

    >>> round(telescopic_outlets(2.9644e-4, 1.184542e-3, 1.852, 32, 14.68), 1)
    24.5
    """
    spare = max(0, available - friction_loss(a_large, m, outlets))
    return min(outlets, max(0, math.pow(spare / (a_small - a_large), 1 / (m + 1)) - discrete_offset(m)))


def deniculi_outlets(a_large: float, a_small: float, m: float, outlets: int, available: float) -> float:
    """The same with the flow spread along the pipe (Denículi and others 1992).

    Each of their (D/D')^n is a ratio of two values of `a`.

    >>> round(12 * deniculi_outlets(2.9644e-4, 1.184542e-3, 1.852, 32, 14.68))
    303
    """
    a_just_enough = available / math.pow(outlets, m + 1)
    share = max(0, a_just_enough / a_large - 1) / (a_small / a_large - 1)
    return outlets * min(1, math.pow(share, 1 / (m + 1)))


def montalvo_outlets(
    a_large: float, a_small: float, m: float, outlets: int, available: float, first_at: float = 1
) -> float:
    """The same by Christiansen's factor (Montalvo 2007).

    The first outlet is `first_at` spacings from the inlet. His factor for local losses is part of `a`.

    >>> round(montalvo_outlets(2.9644e-4, 1.184542e-3, 1.852, 32, 14.68), 1)
    24.5
    """

    def summed(n: float) -> float:
        return math.pow(n, m + 1) / (m + 1) + math.pow(n, m) / 2 + math.pow(n, m - 1) * math.sqrt(m - 1) / 6

    large_loss = a_large * (m + 1) * (summed(outlets) + (first_at - 1) * math.pow(outlets, m))
    wanted = (available - large_loss) / ((a_small - a_large) * (m + 1))
    return float(brentq(lambda n: summed(n) - min(max(0, wanted), summed(outlets)), 0, outlets))


def tapered_loss(m: float, stretches: Sequence[tuple[float, int]]) -> float:
    """Friction of a pipe of several bores. Each stretch is its `a` and its outlets, from the closed end.

    >>> round(tapered_loss(1.852, [(1.184542e-3, 23), (2.9644e-4, 9)]), 1)
    13.3
    """
    loss, beyond = 0.0, 0
    for a, outlets in stretches:
        loss += friction_loss(a, m, beyond + outlets) - friction_loss(a, m, beyond)
        beyond += outlets
    return loss


def head_at_last_outlet(mean_head: float, loss: float, rise: float, m: float, diameters: int = 1) -> float:
    """Here `rise` is the whole line's.

    >>> round(head_at_last_outlet(35, 7, 0, 1.852), 1)
    33.2
    """
    return mean_head - loss * (1 / (m + 2) if diameters == 1 else 3 / 8) - rise / 2


def manifold_inlet_head(mean_head: float, loss: float, rise: float, diameters: int) -> float:
    """Here `rise` is the whole manifold's.

    >>> manifold_inlet_head(10, 2, 1, diameters=3)
    11.5
    """
    return mean_head + {1: 0.77, 2: 0.63}.get(diameters, 0.5) * loss + rise / 2


def head_for_flow_variation(mean_head: float, exponent: float, variation: float) -> float:
    """By how much outlets' heads may differ, for their flows to differ by the share `variation`.

    >>> round(head_for_flow_variation(10, 0.5, 0.1), 2)
    2.11
    """
    lowest = math.pow(1 - variation, 1 / exponent)
    return mean_head * (1 - lowest) / math.sqrt(max(lowest, 1e-12))


def head_for_uniformity(mean_head: float, exponent: float, lowest_share: float) -> float:
    """The same, for the lowest flow to be that share of the mean (Keller and Bliesner 1990).

    >>> round(head_for_uniformity(10, 0.5, 0.9), 2)
    4.75
    """
    return 2.5 * mean_head * (1 - math.pow(lowest_share, 1 / exponent))


def keller_bliesner_downhill_share(fall: float, friction: float) -> float:
    """The share of a hose to lay downhill of its manifold. `friction` is that of the whole, fed at one end.

    >>> round(keller_bliesner_downhill_share(35.9, 40.7), 2)
    0.83
    """
    return float(np.interp(fall / friction, _FALL_OVER_FRICTION, _DOWNHILL_PERCENT)) / 100

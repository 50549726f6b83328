"""The bore of a main, and where mains should meet. A point on the map is the complex number x + yj, in m."""

import math
from collections.abc import Sequence

from dripbench.formulas.friction import GRAVITY


def bresse_diameter(flow: float) -> float:
    """Economic bore in m of a main that always carries `flow` in m³/s (Bresse).

    >>> round(bresse_diameter(0.01), 3)
    0.12
    """
    return 1.2 * math.sqrt(flow)


def marquardt_diameter(flow: float, hours_a_day: float) -> float:
    """The same, for a main that runs part of the day (Marquardt).

    >>> round(marquardt_diameter(0.01, 1.5), 3)
    0.06
    """
    return math.pow(hours_a_day / 24, 0.25) * bresse_diameter(flow)


def capital_recovery(interest: float, years: float) -> float:
    """The share of a price that pays it off each year.

    >>> round(capital_recovery(0.1, 10), 4)
    0.1627
    """
    return interest / (1 - math.pow(1 + interest, -years)) if interest else 1 / years


def pumping_kilowatts(flow: float, head: float, efficiency: float) -> float:
    """To lift `flow` in m³/s through `head` in m.

    >>> round(pumping_kilowatts(0.01, 30, 0.7), 1)
    4.2
    """
    return GRAVITY * flow * head / efficiency


def fermat_point(points: Sequence[complex], weights: Sequence[float] = (1, 1, 1)) -> complex:
    """The junction from which pipes to three points cost least, at `weights` a metre.

    With equal weights they meet at 120°. Otherwise the angles are those outside the triangle of costs.

    >>> print(f"{fermat_point([-1, 1, 5j]).imag:.3f}")
    0.577
    """
    turns = [(0, 1, 2), (1, 2, 0), (2, 0, 1)]
    for here, *others in turns:
        apart = [other for other in others if points[other] != points[here]]
        pull = sum(weights[it] * (points[it] - points[here]) / abs(points[it] - points[here]) for it in apart)
        if abs(pull) <= (sum(weights) - sum(weights[it] for it in apart)) * (1 + 1e-9):
            return points[here]
    shares = []
    for here, left, right in turns:
        corner = (points[left] - points[here]) / (points[right] - points[here])
        cosine = (weights[left] ** 2 + weights[right] ** 2 - weights[here] ** 2) / (
            2 * weights[left] * weights[right]
        )
        shares.append(1 / (corner.real / abs(corner.imag) + cosine / math.sqrt(1 - cosine**2)))
    return sum(share * point for share, point in zip(shares, points, strict=True)) / sum(shares)

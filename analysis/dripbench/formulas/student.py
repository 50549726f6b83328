"""Student's distribution, without the third of a second that scipy takes to load."""

import math


def two_sided_p(t: float, degrees: float) -> float:
    """The chance of a statistic at least this far from zero. The degrees of freedom are rounded down.

    By the finite series in the angle whose tangent is t/√ν.

    >>> round(two_sided_p(2.776, 4), 3)
    0.05
    """
    nu = int(degrees)
    if nu > 1000:
        return math.erfc(abs(t) / math.sqrt(2))
    angle = math.atan(abs(t) / math.sqrt(nu))
    term, total = math.cos(angle) ** (nu % 2), 0.0
    for power in range(nu % 2, nu - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    inside = math.sin(angle) * total
    return max(0.0, 1 - (2 / math.pi * (angle + inside) if nu % 2 else inside))


def t_95(degrees: float) -> float:
    """How many standard errors make a 95 % interval.

    >>> round(t_95(4), 3)
    2.776
    """
    low, high = 1.9, 12.8
    for _step in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if two_sided_p(middle, degrees) > 0.05 else (low, middle)
    return high

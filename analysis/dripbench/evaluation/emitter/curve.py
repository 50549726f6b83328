"""An emitter's curve, q = k·h^x, which is fitted as a straight line through the logarithms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from dripbench.evaluation.emitter.points import Points
from dripbench.formulas.arrays import Floats, floats
from dripbench.formulas.student import t_95
from dripbench.results import Interval

# The emitters' own lines are used only if at least this many of them, and this share of all, have one.
_FEWEST_LINES = 3
_LEAST_SHARE_WITH_A_LINE = 0.8


@dataclass(frozen=True, kw_only=True)
class Curve:
    """The line log q = log k + x·log h, for q in L/h and h in m.

    A margin is half the width of a 95 % interval. A line through only two points has none.
    `correlation` is that of the errors of log k and x. `own_exponents` are those of the single emitters,
    where each has a line.
    """

    log_k: float
    exponent: float
    log_k_margin: float | None = None
    exponent_margin: float | None = None
    correlation: float = 0.0
    own_exponents: Mapping[str, float] = field(default_factory=dict)

    @property
    def k(self) -> float:
        return math.exp(self.log_k)

    @property
    def has_intervals(self) -> bool:
        return self.exponent_margin is not None

    @property
    def k_interval(self) -> Interval | None:
        if self.log_k_margin is None:
            return None
        return math.exp(self.log_k - self.log_k_margin), math.exp(self.log_k + self.log_k_margin)

    @property
    def exponent_interval(self) -> Interval | None:
        if self.exponent_margin is None:
            return None
        return self.exponent - self.exponent_margin, self.exponent + self.exponent_margin

    def flows_at(self, heads: Floats) -> Floats:
        return floats(np.exp(self.log_k + self.exponent * np.log(heads)))

    def log_margins_at(self, heads: Floats) -> Floats | None:
        """Return how far the 95 % band reaches from the logarithm of the flow, at each head."""
        if self.log_k_margin is None or self.exponent_margin is None:
            return None
        from_k = self.log_k_margin
        from_exponent = self.exponent_margin * np.log(heads)
        squares = from_k**2 + from_exponent**2 + 2 * self.correlation * from_k * from_exponent
        return floats(np.sqrt(np.maximum(squares, 0)))

    def residuals(self, points: Points) -> Floats:
        """Return the logarithm of each point's flow, less that of the curve's."""
        return floats(np.log(points.flows) - self.log_k - self.exponent * np.log(points.heads))

    def r2(self, points: Points) -> float | None:
        """Return the share of the variance of the logarithms that the curve explains.

        It is None for two points, and for flows that are all equal.
        """
        if not self.has_intervals or np.ptp(points.flows) == 0:
            return None
        return float(1 - self.residuals(points).var() / np.log(points.flows).var())


def fit_curve(points: Points) -> Curve:
    """Return the curve of the mean emitter."""
    curve = _mean_of_each_emitters_line(points)
    if curve is None:
        curve = _line_through_all(points)

    # Logarithms give the median emitter, and a lateral is sized on the mean one.
    mean_over_median = np.mean(points.flows / curve.flows_at(points.heads))
    return replace(curve, log_k=curve.log_k + math.log(mean_over_median))


def _mean_of_each_emitters_line(points: Points) -> Curve | None:
    """Fit a line to each emitter and average the lines, since one emitter's flows are not independent.

    The result is None if too few emitters were caught over a wide range of heads.
    """
    log_heads = np.log(points.heads)
    log_flows = np.log(points.flows)
    half_the_range = np.ptp(log_heads) / 2

    indexes_by_emitter: dict[str, list[int]] = {}
    for index, emitter in enumerate(points.emitters):
        indexes_by_emitter.setdefault(emitter, []).append(index)

    lines = {}
    for emitter, own in indexes_by_emitter.items():
        if np.ptp(log_heads[own]) >= half_the_range:
            lines[emitter] = np.polyfit(log_heads[own], log_flows[own], deg=1)
    own_exponents = {emitter: float(exponent) for emitter, (exponent, _log_k) in lines.items()}
    if len(lines) < max(_FEWEST_LINES, _LEAST_SHARE_WITH_A_LINE * len(indexes_by_emitter)):
        return None

    coefficients = np.array(list(lines.values()))
    covariance = np.cov(coefficients, rowvar=False) / len(lines)
    curve = _curve_of(coefficients.mean(axis=0), covariance, degrees_of_freedom=len(lines) - 1)
    return replace(curve, own_exponents=own_exponents)


def _line_through_all(points: Points) -> Curve:
    """Fit one line to all the points, as if each were of another emitter."""
    log_heads = np.log(points.heads)
    log_flows = np.log(points.flows)
    degrees_of_freedom = len(points) - 2
    if degrees_of_freedom == 0:
        exponent, log_k = np.polyfit(log_heads, log_flows, deg=1).tolist()
        return Curve(log_k=log_k, exponent=exponent)

    line, unscaled_covariance = np.polyfit(log_heads, log_flows, deg=1, cov="unscaled")
    residuals = log_flows - np.polyval(line, log_heads)
    variance = np.sum(residuals**2) / degrees_of_freedom
    return _curve_of(line, variance * unscaled_covariance, degrees_of_freedom)


def _curve_of(line: Floats, covariance: Floats, degrees_of_freedom: int) -> Curve:
    """Name the coefficients of a line and their margins. Numpy gives them with the slope first."""
    exponent, log_k = line.tolist()
    exponent_error, log_k_error = np.sqrt(np.diag(covariance)).tolist()
    both_errors = exponent_error * log_k_error
    reach = t_95(degrees_of_freedom)
    return Curve(
        log_k=log_k,
        exponent=exponent,
        log_k_margin=reach * log_k_error,
        exponent_margin=reach * exponent_error,
        correlation=float(covariance[0, 1] / both_errors) if both_errors > 0 else 0.0,
    )

"""A trial against its baseline: what changed, and whether chance or pressure explains it."""

import math

import numpy as np

from dripbench import formulas
from dripbench.formulas.arrays import Floats
from dripbench.formulas.student import two_sided_p
from dripbench.results import Comparison, TrialResult

_LEVEL = 0.05
_SEED = 1975
_SWAPS, _MOST_DRAWS = 2000, 2_000_000
_FEWEST_PAIRS = 6
_NO_LOSS_PCT = -1


def compare(trial: TrialResult, baseline: TrialResult, expected: tuple[Floats, Floats] | None) -> Comparison:
    """`expected` is what the emitters' curve gives at the pressures of each, where that is known."""
    ours, theirs = trial.uniformity, baseline.uniformity

    def change(key: str) -> float | None:
        new, old = getattr(ours, key), getattr(theirs, key)
        return None if new is None or old is None else float(new - old)

    pressures, before = (
        {tap.emitter: tap.measured_kpa for tap in each.pressure.taps} for each in (trial, baseline)
    )
    changes = {emitter: kpa - before[emitter] for emitter, kpa in pressures.items() if emitter in before}
    p_mean, p_cv = _by_pairs(trial, baseline) or _by_summaries(trial, baseline)

    has_quarters = ours.low_quarter_lph is not None and bool(theirs.low_quarter_lph)
    key, measure = ("low_quarter_lph", formulas.low_quarter) if has_quarters else ("mean_lph", np.mean)
    lost = 100 * (getattr(ours, key) / getattr(theirs, key) - 1)
    by_pressure = None
    if expected is not None and measure(expected[1]):
        by_pressure = 100 * (float(measure(expected[0])) / float(measure(expected[1])) - 1)
    return Comparison(
        baseline=baseline.name,
        cv_change=ours.cv - theirs.cv,
        du_lq_change=change("du_lq"),
        eu_keller_karmeli_1974_change=change("eu_keller_karmeli_1974"),
        eu_keller_karmeli_1975_change=change("eu_keller_karmeli_1975"),
        eu_barragan_change=change("eu_barragan"),
        mean_change_lph=change("mean_lph"),
        inlet_change_kpa=changes.get(0),
        end_change_kpa=changes[max(changes)] if any(changes.keys()) else None,
        water_lost_lph=trial.leak.flow_lph if trial.leak else 0,
        p_mean=p_mean,
        p_cv=p_cv,
        beyond_chance=min(p_mean, p_cv) < _LEVEL / 2,  # two chances are taken, so each gets half
        weakest_change_pct=lost,
        weakest_change_by_pressure_pct=by_pressure,
        pressure_explains=None if by_pressure is None or lost > _NO_LOSS_PCT else by_pressure <= lost / 2,
    )


def _by_pairs(trial: TrialResult, baseline: TrialResult) -> tuple[float, float] | None:
    """Were the two trials alike, it would make no difference which of an emitter's flows was in which."""
    before = {flow.emitter: flow.flow_lph for flow in baseline.flows}
    pairs = np.array(
        [(flow.flow_lph, before[flow.emitter]) for flow in trial.flows if flow.emitter in before]
    )
    if len(pairs) < _FEWEST_PAIRS or not pairs.mean(0).all():
        return None
    swaps = np.random.default_rng(_SEED).random((min(_SWAPS, _MOST_DRAWS // len(pairs)), len(pairs))) < 0.5
    swaps[0] = False  # the trials as they were

    def chance(values: Floats, of_spread: bool) -> float:
        one, other = np.where(swaps, values[:, 1], values[:, 0]), np.where(swaps, values[:, 0], values[:, 1])
        gaps = np.abs(one.std(1) - other.std(1) if of_spread else one.mean(1) - other.mean(1))
        return float(np.mean(gaps >= gaps[0] - 1e-12))

    return chance(pairs, False), chance(pairs / pairs.mean(0), True)


def _by_summaries(trial: TrialResult, baseline: TrialResult) -> tuple[float, float]:
    """Welch's test of the means, and Feltz and Miller's of the CVs. Both take the flows to be normal."""
    one, other = trial.uniformity, baseline.uniformity
    variances = [((each.mean_lph or 0) * each.cv) ** 2 / each.n for each in (one, other)]
    gap = (one.mean_lph or 0) - (other.mean_lph or 0)
    if not sum(variances):
        return float(math.isclose(gap, 0, abs_tol=1e-12)), 1.0
    degrees = sum(variances) ** 2 / (variances[0] ** 2 / (one.n - 1) + variances[1] ** 2 / (other.n - 1))
    pooled = ((one.n - 1) * one.cv + (other.n - 1) * other.cv) / (one.n + other.n - 2)
    error = pooled * math.sqrt((0.5 + pooled**2) * (1 / (one.n - 1) + 1 / (other.n - 1)))
    return two_sided_p(gap / math.sqrt(sum(variances)), max(1, degrees)), math.erfc(
        abs(one.cv - other.cv) / error / math.sqrt(2)
    )

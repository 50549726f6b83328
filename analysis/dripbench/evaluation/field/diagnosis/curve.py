"""How the emitters' flow answers to their pressure: as it was given, as the catches show it, or assumed."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dripbench.evaluation.diagnosis.emitter_findings import MOST_CV
from dripbench.evaluation.field.diagnosis.regression import regress
from dripbench.evaluation.field.diagnosis.sample import Indices, Sample
from dripbench.formulas.arrays import Floats, floats
from dripbench.model import Emitter
from dripbench.results.findings import ExponentSource
from dripbench.solver.hydraulics import EmitterCurve

TURBULENT = 0.5
# A gauge cannot tell a pressure under this, in Pa, from none.
LEAST_PRESSURE = 1000.0

# An emitter is regulated up to this exponent, which is the usual limit of an emitter test.
_MOST_IF_REGULATED = 0.2
_FEWEST_FOR_A_FIT = 6
# A fitted exponent is used if its standard error is under the first of these, or if it lies so many
# standard errors below a turbulent emitter's.
_MOST_ERROR = 0.1
_CLEARLY_NOT_TURBULENT = 1.5
# Flows that fall faster than this with the pressure more often mean clogged ends than laminar emitters.
# Such an exponent is believed only with the smaller error, and never beyond the second limit.
_STEEP = 0.75
_MOST_ERROR_IF_STEEP = 0.05
_STEEPEST = 1.1
# Flows that rise faster than this as the pressure falls show where emitters are clogged, and no curve.
_FLATTEST = -0.4
# The catches contradict a given exponent if theirs is lower by this much, and by so many standard errors.
_CONTRADICTION = 0.3
_CLEAR_CONTRADICTION = 4
# They contradict a regulated range if they follow the pressure in two ways, each by so many standard errors.
_CLEAR_IN_EACH_WAY = 2.5

# Regulated emitters on sale start to regulate below this pressure, in Pa. So many lower ones are tried.
_HIGHEST_START_OF_A_RANGE = 150_000.0
_STARTS_TRIED = 8
# The start of a range must make the flows e³, or 20, times likelier than they are without one.
_LEAST_LOG_EVIDENCE = 3


@dataclass(frozen=True, kw_only=True)
class Curve:
    """The flow goes as the pressure to the `exponent`, and as its root below `regulated_from`, in Pa."""

    exponent: float
    source: ExponentSource
    is_regulated: bool
    regulated_from: float = 0.0

    def flows(self, pressures: Floats) -> Floats:
        """Return values in proportion to the flow at each pressure."""
        return EmitterCurve(k=1.0, exponent=self.exponent, regulated_from=self.regulated_from).flow(pressures)

    def flow(self, pressure: float) -> float:
        return float(self.flows(floats([pressure]))[0])


def stated_curve(emitter: Emitter) -> Curve:
    """Return the curve as the user gave it. What was left out is taken to be as it usually is."""
    source: ExponentSource = "assumed" if emitter.exponent is None else "given"
    if emitter.regulated_range is not None:
        lowest, _highest = emitter.regulated_range
        exponent = 0.0 if emitter.exponent is None else emitter.exponent
        return Curve(exponent=exponent, source=source, is_regulated=True, regulated_from=lowest)

    exponent = TURBULENT if emitter.exponent is None else emitter.exponent
    return Curve(exponent=exponent, source=source, is_regulated=exponent <= _MOST_IF_REGULATED)


def find_curve(sample: Sample, emitter: Emitter) -> Curve:
    """Return the stated curve, with what the catches add to it or plainly contradict."""
    stated = stated_curve(emitter)
    is_usable = (sample.pressures > LEAST_PRESSURE) & (sample.flows > 0)
    pressures = sample.pressures[is_usable]
    if len(pressures) < _FEWEST_FOR_A_FIT or np.ptp(pressures) == 0:
        return stated

    log_flows = np.log(sample.flows[is_usable])
    catches = _Catches(log_flows=log_flows, pressures=pressures, laterals=sample.laterals[is_usable])
    if emitter.regulated_range is not None:
        return _with_range_checked(stated, catches)
    if stated.is_regulated:
        return catches.with_start_of_range(stated, rival=stated)
    if stated.source == "given":
        return _with_exponent_checked(stated, catches)
    return _fitted(stated, catches)


def is_contradicted(emitter: Emitter, found: Curve) -> bool:
    """Return whether the flows and the pressures have overruled a curve that the user gave."""
    was_stated = emitter.exponent is not None or emitter.regulated_range is not None
    return was_stated and found.source == "fitted"


class _Fit(NamedTuple):
    """An exponent with its standard error, and the scatter of the sound emitters about that curve."""

    exponent: float
    error: float
    scatter: float


@dataclass(frozen=True, kw_only=True)
class _Catches:
    """The emitters that have both a flow and a pressure."""

    log_flows: Floats
    pressures: Floats
    laterals: Indices

    def follow_pressure_both_ways(self) -> bool:
        """Return whether the flows follow the pressure along the laterals, and also across them."""
        log_pressures = np.log(self.pressures / self.pressures.mean())
        sums = np.bincount(self.laterals, log_pressures)
        across = sums[self.laterals] / np.bincount(self.laterals)[self.laterals]

        fit = regress(self.log_flows, [across, log_pressures - across])
        least = np.maximum(_CONTRADICTION, _CLEAR_IN_EACH_WAY * fit.errors)
        return bool(np.all((fit.slopes > least) & (fit.slopes < _STEEPEST)))

    def fit(self) -> _Fit:
        log_pressures = np.log(self.pressures / self.pressures.mean())

        # Which emitters pass for strays depends on where the search starts, so it starts from both kinds.
        fits = {}
        for start in (TURBULENT, 0):
            fits[start] = regress(self.log_flows - start * log_pressures, [log_pressures])
        best_start = max(fits, key=lambda start: fits[start].score)

        best = fits[best_start]
        return _Fit(best_start + float(best.slopes[0]), error=float(best.errors[0]), scatter=best.scatter)

    def score(self, curve: Curve) -> float:
        return regress(self.log_flows - np.log(curve.flows(self.pressures))).score

    def with_start_of_range(self, regulated: Curve, *, rival: Curve) -> Curve:
        """Return the regulated curve with the start of range that fits best, if it beats the rival."""
        highest = min(_HIGHEST_START_OF_A_RANGE, float(self.pressures.max()))
        lowest = float(self.pressures.min())
        if highest <= lowest:
            return rival

        starts = np.geomspace(lowest, highest, _STARTS_TRIED + 2)[1:-1]
        best = max((replace(regulated, regulated_from=float(start)) for start in starts), key=self.score)
        if self.score(best) > self.score(rival) + _LEAST_LOG_EVIDENCE:
            return best
        return rival


def _with_range_checked(given: Curve, catches: _Catches) -> Curve:
    """Clogging may follow the pressure along the laterals or across them, but hardly in both ways at once."""
    if not catches.follow_pressure_both_ways():
        return given
    fitted = _with_exponent(catches.fit().exponent, catches)
    if catches.score(fitted) > catches.score(given) + _LEAST_LOG_EVIDENCE:
        return fitted
    return given


def _with_exponent_checked(given: Curve, catches: _Catches) -> Curve:
    fit = catches.fit()
    is_lower = given.exponent - fit.exponent > max(_CONTRADICTION, _CLEAR_CONTRADICTION * fit.error)
    if is_lower and fit.exponent > _FLATTEST:
        return _with_exponent(fit.exponent, catches)
    return given


def _fitted(assumed: Curve, catches: _Catches) -> Curve:
    fit = catches.fit()
    return _with_exponent(fit.exponent, catches) if _is_believed(fit) else assumed


def _is_believed(fit: _Fit) -> bool:
    if not _FLATTEST < fit.exponent < _STEEPEST:
        return False
    if fit.exponent > _STEEP:
        return fit.error < _MOST_ERROR_IF_STEEP
    if fit.error < _MOST_ERROR:
        return True

    # A rough fit still tells regulated emitters from turbulent ones, unless they are widely scattered.
    is_clearly_lower = TURBULENT - fit.exponent > _CLEARLY_NOT_TURBULENT * fit.error
    return fit.exponent <= _MOST_IF_REGULATED and is_clearly_lower and fit.scatter < MOST_CV


def _with_exponent(exponent: float, catches: _Catches) -> Curve:
    """Return the curve with a fitted exponent, unless starved regulated emitters explain the flows better."""
    exponent = float(np.clip(exponent, 0, 1))
    power_law = Curve(exponent=exponent, source="fitted", is_regulated=exponent <= _MOST_IF_REGULATED)
    regulated = Curve(exponent=0.0, source="fitted", is_regulated=True)
    return catches.with_start_of_range(regulated, rival=power_law)

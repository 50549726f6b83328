"""Works out what the pressure lets each emitter give, and so what is left to the emitter itself."""

from dataclasses import dataclass

import numpy as np

from dripbench.evaluation.diagnosis.caught import LEAST_JUDGED, MOST_FLOW_VARIATION_PCT, variation_pct
from dripbench.evaluation.diagnosis.groups import Mask
from dripbench.evaluation.field.diagnosis.coverage import Coverage
from dripbench.evaluation.field.diagnosis.curve import LEAST_PRESSURE, TURBULENT, Curve
from dripbench.evaluation.field.diagnosis.pattern import Pattern, find_pattern
from dripbench.evaluation.field.diagnosis.sample import Indices, Sample
from dripbench.formulas.arrays import Floats, floats, median

# A design aims at a flow variation of this many per cent.
DESIGN_VARIATION_PCT = 10

# A variation that only the flows show must pass the design's aim by this many standard errors.
_CLEAR_VARIATION = 1.5
# Regulated emitters are starved under this share of their range's start, which allows for a pocket gauge.
_STARVED = 0.9
# Friction starves more than this share of a lateral, if it starves any.
_LEAST_STARVED_STRETCH = 0.35
# An emitter with no pressure is given this share of the best feed, since 0 has no logarithm.
_NEXT_TO_NO_FEED = 0.002
# An estimated pressure is less sure than a read one, so its emitter needs this share of the best feed.
_LEAST_JUDGED_IF_ESTIMATED = 0.5


@dataclass(frozen=True, kw_only=True)
class Feed:
    """What each emitter of a sample is fed with.

    Attributes
    ----------
    by_readings, by_flows
        The two factors of the flow that pressure allows: the curve at the pressures that are known, and the
        pattern that is put down to those that are not.
    clogging
        The pattern that pressure does not explain, which is 1 where the emitters are at their best.
    is_judged
        Whether the emitter has pressure enough for its flow to say anything of it.
    limit_of_pattern_pct
        The variation from which a pattern in the flows is beyond both a design's allowance and chance.
    """

    sample: Sample
    curve: Curve
    coverage: Coverage
    by_readings: Floats
    by_flows: Floats
    clogging: Floats
    is_judged: Mask
    limit_of_pattern_pct: float

    @property
    def expected(self) -> Floats:
        """Values in proportion to the flow that a sound emitter would give at each place."""
        return self.by_readings * self.by_flows

    @property
    def unregulated(self) -> Floats:
        """The same for emitters that do not regulate, which show every loss of pressure."""
        pressures = self.coverage.pressures
        if pressures is None or not self.curve.is_regulated:
            return self.expected
        return floats(np.maximum(pressures, LEAST_PRESSURE) ** TURBULENT * self.by_flows)

    @property
    def likely_pressures(self) -> Floats | None:
        """The pressures, with the change that the flows suggest where they were not read."""
        if self.coverage.pressures is None:
            return None
        exponent = TURBULENT if self.curve.is_regulated else self.curve.exponent
        factors = np.where(self.coverage.is_known, 1.0, self.by_flows)
        return floats(self.coverage.pressures * factors ** (1 / exponent))

    @property
    def is_starved(self) -> Mask:
        """Whether each emitter is regulated, and lies below its range."""
        pressures = self.coverage.pressures
        likely = self.likely_pressures
        if pressures is None or likely is None or not self.curve.is_regulated:
            return np.zeros(len(self.by_flows), dtype=bool)
        return np.maximum(pressures, likely) < max(_STARVED * self.curve.regulated_from, LEAST_PRESSURE)


def find_feed(sample: Sample, curve: Curve, coverage: Coverage) -> Feed:
    by_readings = _by_readings(sample, curve, coverage)
    least_judged = np.where(sample.is_estimated, _LEAST_JUDGED_IF_ESTIMATED, LEAST_JUDGED)
    is_judged = by_readings > least_judged * by_readings.max()

    may_be_regulated = curve.is_regulated or curve.source == "assumed"
    pattern = find_pattern(sample, sample.flows / by_readings, is_judged, may_be_regulated=may_be_regulated)

    is_along_hydraulic = _is_hydraulic(pattern, sample, curve, coverage)
    across = _across_the_laterals(pattern, coverage)
    by_flows = np.where(coverage.is_lateral_read, 1.0, across)
    clogging = np.where(coverage.is_lateral_read, np.minimum(across, 1), 1.0)
    if is_along_hydraulic:
        by_flows = by_flows * _from_the_readings(pattern.along, coverage)
    else:
        clogging = clogging * pattern.along

    is_dry = _on_dry_laterals(sample, coverage)
    if is_along_hydraulic and variation_pct(pattern.along) > MOST_FLOW_VARIATION_PCT:
        is_dry |= _all_dry(sample.flows, groups=sample.places) & ~sample.has_pressure

    beyond_chance_pct = DESIGN_VARIATION_PCT + _CLEAR_VARIATION * pattern.error_pct
    return Feed(
        sample=sample,
        curve=curve,
        coverage=coverage,
        by_readings=by_readings,
        by_flows=np.where(is_dry, _NEXT_TO_NO_FEED, by_flows),
        clogging=clogging,
        is_judged=is_judged & ~is_dry,
        limit_of_pattern_pct=max(MOST_FLOW_VARIATION_PCT, beyond_chance_pct),
    )


def _by_readings(sample: Sample, curve: Curve, coverage: Coverage) -> Floats:
    if coverage.pressures is None or coverage.pressures.max() < LEAST_PRESSURE:
        return np.ones(len(sample.flows))
    flows = curve.flows(coverage.pressures)
    return floats(np.maximum(flows, _NEXT_TO_NO_FEED * flows.max()))


def _is_hydraulic(pattern: Pattern, sample: Sample, curve: Curve, coverage: Coverage) -> bool:
    """Return whether pressure is the likelier cause of the pattern along the laterals."""
    if coverage.knows_profile:
        is_between_the_ends = (sample.positions > 0) & (sample.positions < 1)
        was_estimated = sample.is_estimated | ~sample.has_pressure
        return pattern.form == "middle" and bool(was_estimated[is_between_the_ends].mean() > 1 / 2)

    if pattern.form != "tail":
        return True

    # Friction takes the most near the inlet, and so cannot leave the far ends alone low. Regulated emitters
    # hide the first of that loss, but once they starve, it is over a long stretch.
    return curve.is_regulated and bool(np.mean(pattern.along < 1) > _LEAST_STARVED_STRETCH)


def _from_the_readings(along: Floats, coverage: Coverage) -> Floats:
    """Return the pattern as 1 where the pressure is known, since a reading holds only where it was taken."""
    if coverage.pressures is None:
        return along
    return floats(along / median(along[coverage.is_known]))


def _across_the_laterals(pattern: Pattern, coverage: Coverage) -> Floats:
    """Return the pattern as 1 for the better half of the laterals that have a reading."""
    of_read_laterals = np.sort(pattern.across[coverage.is_lateral_read])
    if len(of_read_laterals) == 0:
        return pattern.across
    return floats(pattern.across / of_read_laterals[len(of_read_laterals) // 2])


def _on_dry_laterals(sample: Sample, coverage: Coverage) -> Mask:
    """Return the emitters of laterals that give no water, and have no reading to say that they could."""
    return _all_dry(sample.flows, groups=sample.laterals) & ~coverage.is_lateral_read


def _all_dry(flows: Floats, *, groups: Indices) -> Mask:
    """Return whether each emitter is one of a group of several, none of which gives water."""
    is_dry_group = (np.bincount(groups, flows) == 0) & (np.bincount(groups) > 1)
    return np.asarray(is_dry_group[groups])

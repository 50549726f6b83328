"""Each treatment at each visit, as the mean of its laterals, and when it fell under 75 %."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from dripbench.evaluation.series.laterals import CLOGGED_PCT, Reading, evenness, mean_percentage
from dripbench.results.series import Crossing, SeriesPoint
from dripbench.results.series_laterals import LateralPoint
from dripbench.results.series_times import Moment

# An interpolated time is given in whole hours if the visits are at least this far apart, else in tenths.
_HOURS_FOR_A_WHOLE_NUMBER = 20


@dataclass(frozen=True, kw_only=True)
class TreatmentVisit:
    """The laterals of one treatment that count at one visit.

    `stand_ins` are the likely relative flows of those that were caught before but not now, by their names.
    `level` is the relative flow of the laterals with which the treatment began, stand-ins included. So a
    lateral that is missing, or that joins later, can neither cause a fall nor hide one.
    """

    treatment: str
    when: Moment
    readings: list[Reading]
    stand_ins: dict[str, float]
    level: float
    has_its_first_laterals: bool

    @property
    def relative_flows(self) -> list[float]:
        return [reading.point.relative_flow_pct for reading in self.readings]

    @property
    def is_first(self) -> bool:
        """Whether all its laterals are at 100 % by definition."""
        return all(reading.point.is_first for reading in self.readings)

    @property
    def level_if_laminar(self) -> float:
        """The level if the flows follow the pressure in proportion, which is the most that any do."""
        return self.level / fmean(reading.visit.uncorrected_ratio for reading in self.readings)


def follow_treatment(treatment: str, readings: Sequence[Reading]) -> list[TreatmentVisit]:
    """Return a treatment's visits in order, from the readings of all its laterals."""
    readings_by_visit = defaultdict(list)
    for reading in readings:
        readings_by_visit[reading.visit.when].append(reading)

    moments = sorted(readings_by_visit, key=lambda moment: moment.position)
    first_laterals = {reading.name for reading in readings_by_visit[moments[0]]}

    visits = []
    before: dict[str, float] = {}
    for when in moments:
        caught = readings_by_visit[when]
        now = {reading.name: reading.point.relative_flow_pct for reading in caught}
        stand_ins = _stand_ins(before, now)
        of_every_lateral = now | stand_ins

        # A lateral that joins later is at 100 % by definition, which says nothing of its treatment.
        followed = [reading for reading in caught if not reading.point.is_first]
        counted = followed or caught
        visit = TreatmentVisit(
            treatment=treatment,
            when=when,
            readings=counted,
            stand_ins=stand_ins,
            level=mean_percentage([of_every_lateral[name] for name in first_laterals]),
            has_its_first_laterals={reading.name for reading in counted} == first_laterals,
        )
        visits.append(visit)
        before = of_every_lateral
    return visits


def _stand_ins(before: Mapping[str, float], now: Mapping[str, float]) -> dict[str, float]:
    """Return the relative flow of each missing lateral, if it changed in the same ratio as the others."""
    at_both = [name for name in now if name in before]
    sum_before = sum(before[name] for name in at_both)
    sum_now = sum(now[name] for name in at_both)
    change = sum_now / sum_before if sum_before > 0 else 1

    # When the others open again, one that was not as clogged as they were cannot gain as much.
    highest = max([100, *now.values()])
    return {name: min(flow * change, max(flow, highest)) for name, flow in before.items() if name not in now}


def point_of(visit: TreatmentVisit, letters: str | None) -> SeriesPoint:
    laterals = [reading.point for reading in visit.readings]
    cvs = [lateral.cv for lateral in laterals if lateral.cv is not None]

    # A single flow may be a lateral's mean, which is no emitter.
    samples = [reading.visit.flows for reading in visit.readings if reading.point.emitters > 1]
    pooled = evenness([flow for sample in samples for flow in sample.values()])

    return SeriesPoint(
        when=visit.when,
        treatment=visit.treatment,
        laterals=len(laterals),
        mean_lph=fmean(lateral.mean_lph for lateral in laterals),
        relative_flow_pct=mean_percentage(visit.relative_flows),
        relative_flow_sd=float(np.std(visit.relative_flows, ddof=1)) if len(laterals) > 1 else None,
        relative_flow_adjusted_pct=None if visit.has_its_first_laterals else visit.level,
        du_lq=_mean_du(laterals),
        cv=fmean(cvs) if cvs else None,
        du_lq_pooled=pooled.du_lq,
        cv_pooled=pooled.cv,
        letters=letters,
    )


def _mean_du(laterals: Sequence[LateralPoint]) -> float | None:
    """A lateral's DU is 0 once a quarter of it is blocked, and must not seem to mend when all of it is."""
    measured = [lateral.du_lq for lateral in laterals if lateral.du_lq is not None]
    if not measured:
        return None
    blocked = [lateral for lateral in laterals if lateral.mean_lph == 0]
    return sum(measured) / (len(measured) + len(blocked))


def find_crossing(visits: Sequence[TreatmentVisit]) -> Crossing:
    """Return when a treatment first fell under 75 %. Its first visit is at 100 %."""
    treatment = visits[0].treatment
    below = [index for index, visit in enumerate(visits) if visit.level < CLOGGED_PCT]
    if not below:
        may_be_hidden = any(visit.level_if_laminar < CLOGGED_PCT for visit in visits)
        return Crossing(treatment=treatment, crossed=False, is_below=False, may_be_pressure=may_be_hidden)

    last_above = visits[below[0] - 1]
    first_below = visits[below[0]]
    later_visits = visits[below[0] + 1 :]
    recoveries = [visit.when for visit in later_visits if visit.level >= CLOGGED_PCT]
    return Crossing(
        treatment=treatment,
        crossed=True,
        last_above=last_above.when,
        first_below=first_below.when,
        estimate=_interpolate(last_above, first_below),
        recovered=recoveries[0] if recoveries else None,
        is_below=visits[-1].level < CLOGGED_PCT,
        may_be_pressure=any(_pressure_may_decide(visit) for visit in visits),
    )


def _pressure_may_decide(visit: TreatmentVisit) -> bool:
    """Whether the side of 75 % on which a treatment lies depends on an exponent that is not known."""
    return (visit.level < CLOGGED_PCT) != (visit.level_if_laminar < CLOGGED_PCT)


def _interpolate(above: TreatmentVisit, below: TreatmentVisit) -> Moment | None:
    if not above.when.is_timed:
        return None

    share_of_the_way = (above.level - CLOGGED_PCT) / (above.level - below.level)
    interval = below.when.position - above.when.position
    position = above.when.position + share_of_the_way * interval

    if above.when.hours is None:
        return Moment(date=datetime.date.fromordinal(round(position)))
    decimals = 0 if interval >= _HOURS_FOR_A_WHOLE_NUMBER else 1
    rounded = round(position, decimals)
    return Moment(hours=min(max(rounded, above.when.position), below.when.position))

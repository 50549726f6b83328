"""Each lateral and each of its emitters, against their own first flow."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from dripbench import formulas
from dripbench.evaluation.diagnosis.groups import CLOGGED
from dripbench.evaluation.series.catches import CaughtLateral, LateralVisit
from dripbench.formulas.arrays import floats
from dripbench.formulas.classes import DECIMALS_AT_A_LIMIT
from dripbench.results.series_laterals import FollowedEmitter, LateralPoint

CLOGGED_PCT = 100 * CLOGGED

# Emitters are compared with themselves if at least this share of those caught now were caught at first.
# Fewer would be a poorer sample of the lateral than all of them are.
_LEAST_PAIRED = 0.5


class Evenness(NamedTuple):
    du_lq: float | None
    cv: float | None


@dataclass(frozen=True, kw_only=True)
class Reading:
    """A lateral's result at one visit, beside the catches that gave it.

    It `is_paired` if its relative flow compares emitters with themselves, and not one sample with another.
    """

    point: LateralPoint
    visit: LateralVisit
    is_paired: bool

    @property
    def name(self) -> str:
        return self.point.name


def percentage(part: float, whole: float) -> float:
    return round(100 * part / whole, DECIMALS_AT_A_LIMIT)


def mean_percentage(percentages: Collection[float]) -> float:
    return round(fmean(percentages), DECIMALS_AT_A_LIMIT)


def evenness(flows: Collection[float]) -> Evenness:
    """Return the DU and the CV of some flows. Both need two flows, and some water."""
    if len(flows) < 2 or not any(flows):
        return Evenness(du_lq=None, cv=None)
    sample = floats(list(flows))
    du_lq = formulas.du_low_quarter(formulas.low_quarter(sample), sample.mean())
    return Evenness(du_lq=float(du_lq), cv=float(formulas.coefficient_of_variation(sample)))


def follow_lateral(lateral: CaughtLateral) -> list[Reading]:
    return [_reading(lateral, visit) for visit in lateral.visits]


def _reading(lateral: CaughtLateral, visit: LateralVisit) -> Reading:
    first = lateral.visits[0]
    mean_lph = fmean(visit.flows.values())

    # An emitter that is missing on one side is left out of both, or its absence would pass for a change.
    paired = [emitter for emitter in visit.flows if emitter in first.flows]
    paired_at_first = sum(first.flows[emitter] for emitter in paired)
    is_paired = len(paired) >= _LEAST_PAIRED * len(visit.flows) and paired_at_first > 0
    if is_paired:
        relative_flow_pct = percentage(sum(visit.flows[emitter] for emitter in paired), paired_at_first)
    else:
        relative_flow_pct = percentage(mean_lph, fmean(first.flows.values()))

    pressure_change_pct = None
    if visit.pressure_ratio is not None:
        pressure_change_pct = percentage(visit.pressure_ratio - 1, 1)

    of_its_emitters = evenness(visit.flows.values())
    point = LateralPoint(
        when=visit.when,
        treatment=lateral.treatment,
        lateral=lateral.lateral,
        is_first=visit is first,
        emitters=len(visit.flows),
        mean_lph=mean_lph,
        relative_flow_pct=relative_flow_pct,
        du_lq=of_its_emitters.du_lq,
        cv=of_its_emitters.cv,
        pressure_change_pct=pressure_change_pct,
    )
    return Reading(point=point, visit=visit, is_paired=is_paired)


def follow_emitters(lateral: CaughtLateral) -> list[FollowedEmitter]:
    """Return each emitter's history. A lateral that has one mean flow for each visit has no emitters."""
    visits_by_emitter = defaultdict(list)
    for visit in lateral.visits:
        for emitter in visit.flows:
            visits_by_emitter[emitter].append(visit)
    if all(len(visit.flows) == 1 for visit in lateral.visits):
        return []

    first_flows = lateral.visits[0].flows
    flowing_at_first = {emitter: flow for emitter, flow in first_flows.items() if flow > 0}
    usual_first_flow = fmean(flowing_at_first.values())

    followed = []
    for emitter, visits in visits_by_emitter.items():
        # An emitter that gave nothing at first, or was not caught then, is judged against the others.
        first_flow = flowing_at_first.get(emitter, usual_first_flow)
        followed.append(_history(lateral, emitter, visits, first_flow))
    return followed


def _history(
    lateral: CaughtLateral, emitter: str, visits: Sequence[LateralVisit], first_flow: float
) -> FollowedEmitter:
    def is_surely_clogged(visit: LateralVisit) -> bool:
        # No emitter's flow changes faster than the pressure.
        least_expected = first_flow * min(visit.uncorrected_ratio, 1)
        return percentage(visit.flows[emitter], least_expected) < CLOGGED_PCT

    clogged_at = [visit.when for visit in visits if is_surely_clogged(visit)]
    last = visits[-1]
    most_expected = first_flow * max(last.uncorrected_ratio, 1)
    may_be_clogged = percentage(last.flows[emitter], most_expected) < CLOGGED_PCT
    return FollowedEmitter(
        treatment=lateral.treatment,
        lateral=lateral.lateral,
        emitter=emitter,
        first_clogged=clogged_at[0] if clogged_at else None,
        blocked_from_the_start=lateral.visits[0].flows.get(emitter) == 0,
        last_caught=last.when,
        relative_flow_pct=percentage(last.flows[emitter], first_flow),
        is_clogged=is_surely_clogged(last),
        may_be_pressure=may_be_clogged and not is_surely_clogged(last),
    )

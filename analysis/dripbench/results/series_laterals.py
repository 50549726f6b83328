"""What a series finds of each lateral, each emitter and each catch. Flows are in L/h."""

from dataclasses import dataclass
from typing import NamedTuple

from dripbench.results.base import Result
from dripbench.results.series_times import AtAVisit, Moment


@dataclass(frozen=True, kw_only=True)
class LateralPoint(AtAVisit):
    """One lateral at one visit.

    `relative_flow_pct` is its flow as a share of that at its first visit, which `is_first` marks.
    `pressure_change_pct` is how far its pressure was from the first. One with no water, or with a single
    flow, has no DU and no CV.
    """

    treatment: str
    lateral: str
    is_first: bool
    emitters: int
    mean_lph: float
    relative_flow_pct: float
    du_lq: float | None
    cv: float | None
    pressure_change_pct: float | None

    @property
    def name(self) -> str:
        return lateral_name(self.treatment, self.lateral)


@dataclass(frozen=True, kw_only=True)
class FollowedEmitter(Result):
    """One emitter through the series. It is clogged under 75 % of its first flow.

    `first_clogged` is the first visit at which it was, and `is_clogged` says whether it was at `last_caught`.
    `relative_flow_pct` is its flow then. Where the pressure changed and the curve is unknown, that flow
    is as measured, and the emitter is clogged only if it would be so with any exponent. It `may_be_pressure`
    if its side of 75 % at `last_caught` depends on the exponent.
    """

    treatment: str
    lateral: str
    emitter: str
    first_clogged: Moment | None
    blocked_from_the_start: bool
    last_caught: Moment
    relative_flow_pct: float
    is_clogged: bool
    may_be_pressure: bool

    @property
    def lateral_name(self) -> str:
        return lateral_name(self.treatment, self.lateral)


class CatchRow(NamedTuple):
    """One catch as it was measured, with its flow once it is brought to the first pressure."""

    when: Moment
    treatment: str
    lateral: str
    emitter: str
    flow_lph: float
    duration_s: float | None
    pressure_kpa: float | None
    corrected_lph: float


def lateral_name(treatment: str, lateral: str) -> str:
    """Return a lateral's name in a report, which reads alike in every language."""
    return f"{treatment} · {lateral}"

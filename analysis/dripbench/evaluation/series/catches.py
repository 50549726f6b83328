"""Sorts a series' catches by lateral and by visit, and brings them to each lateral's first pressure."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from dripbench.evaluation.lateral.profile import unit_curve
from dripbench.formulas.arrays import floats
from dripbench.model.series import SeriesCampaign, SeriesCatch
from dripbench.results.series_laterals import CatchRow, lateral_name
from dripbench.results.series_times import Moment
from dripbench.solver.hydraulics import EmitterCurve
from dripbench.units import KPA, LPH, METRE_OF_WATER

# Gauge readings that differ by no more than this share are the same pressure.
SAME_PRESSURE = 0.02

# A flow under this many L/h is no water, and nothing can be a share of it.
_LEAST_LPH = 1e-6

_CatchesByVisit = dict[Moment, list[SeriesCatch]]


class CatchKey(NamedTuple):
    """One emitter at one visit."""

    treatment: str
    lateral: str
    when: Moment
    emitter: str

    @property
    def name(self) -> str:
        return f"{lateral_name(self.treatment, self.lateral)} · {self.emitter}"


@dataclass(frozen=True, kw_only=True)
class LateralVisit:
    """The catches of one lateral at one visit.

    `flows` are the means of each emitter's repeats in L/h, at the first pressure where the curve is known.
    `pressure_ratio` is the pressure over the first one, if it was read. `uncorrected_ratio` is the same
    where the flows could not be corrected for it, and is otherwise 1.
    """

    when: Moment
    flows: dict[str, float]
    pressure_ratio: float | None
    uncorrected_ratio: float
    rows: list[CatchRow]

    @property
    def has_water(self) -> bool:
        return any(self.flows.values())

    @property
    def pressure_changed(self) -> bool:
        return self.pressure_ratio is not None and not _is_same_pressure(self.pressure_ratio)


@dataclass(frozen=True, kw_only=True)
class CaughtLateral:
    """One lateral's `visits`, from the first at which it gave water. Those before are its `dry_visits`."""

    treatment: str
    lateral: str
    visits: list[LateralVisit]
    dry_visits: list[LateralVisit]

    @property
    def name(self) -> str:
        return lateral_name(self.treatment, self.lateral)


def gather_laterals(campaign: SeriesCampaign, left_out: Collection[CatchKey] = ()) -> list[CaughtLateral]:
    """Return the laterals treatment by treatment, in the order in which they first appear."""
    treatments: dict[str, dict[str, _CatchesByVisit]] = defaultdict(dict)
    for when, trial in campaign.visits.items():
        at_this_visit = defaultdict(list)
        for catch in trial.catches:
            key = CatchKey(treatment=catch.treatment, lateral=catch.lateral, when=when, emitter=catch.emitter)
            if key not in left_out:
                at_this_visit[catch.treatment, catch.lateral].append(catch)
        for (treatment, lateral), catches in at_this_visit.items():
            treatments[treatment].setdefault(lateral, {})[when] = catches

    curve = unit_curve(campaign.emitter)
    return [
        _gather_lateral(treatment, lateral, catches_by_visit, curve)
        for treatment, laterals in treatments.items()
        for lateral, catches_by_visit in laterals.items()
    ]


def _gather_lateral(
    treatment: str, lateral: str, catches_by_visit: _CatchesByVisit, curve: EmitterCurve | None
) -> CaughtLateral:
    visits: list[LateralVisit] = []
    dry_visits = []
    first_pressures: dict[str, float] = {}
    for when, catches in catches_by_visit.items():
        has_water = any(_flow_lph(catch) > 0 for catch in catches)
        if not visits and not has_water:
            dry_visits.append(_read_visit(when, catches, first_pressures, curve))
            continue
        if not first_pressures:
            first_pressures = _pressure_of_each_emitter(catches)
        visits.append(_read_visit(when, catches, first_pressures, curve))
    return CaughtLateral(treatment=treatment, lateral=lateral, visits=visits, dry_visits=dry_visits)


def _read_visit(
    when: Moment,
    catches: Sequence[SeriesCatch],
    first_pressures: Mapping[str, float],
    curve: EmitterCurve | None,
) -> LateralVisit:
    corrected = floats([_flow_lph(catch) for catch in catches])
    pressure_ratio = None
    uncorrected_ratio = 1.0

    pressures = _pressure_of_each_catch(catches)
    if pressures and first_pressures:
        # An emitter that is new to the sample is brought to the lateral's first mean pressure.
        first_mean = fmean(first_pressures.values())
        targets = [first_pressures.get(catch.emitter, first_mean) for catch in catches]
        pressure_ratio = fmean(pressures) / fmean(targets)
        if curve is not None:
            flows_at_first = curve.flow(floats(targets) / METRE_OF_WATER)
            flows_at_present = curve.flow(floats(pressures) / METRE_OF_WATER)
            corrected = corrected * (flows_at_first / flows_at_present)
        elif not _is_same_pressure(pressure_ratio):
            uncorrected_ratio = pressure_ratio

    corrected_lph = corrected.tolist()
    return LateralVisit(
        when=when,
        flows=_mean_of_each_emitter(catches, corrected_lph),
        pressure_ratio=pressure_ratio,
        uncorrected_ratio=uncorrected_ratio,
        rows=[_row(when, catch, flow) for catch, flow in zip(catches, corrected_lph, strict=True)],
    )


def _is_same_pressure(ratio: float) -> bool:
    return round(abs(ratio - 1), 9) <= SAME_PRESSURE


def _flow_lph(catch: SeriesCatch) -> float:
    flow_lph = catch.flow / LPH
    return flow_lph if flow_lph >= _LEAST_LPH else 0.0


def _pressure_of_each_catch(catches: Sequence[SeriesCatch]) -> list[float]:
    """Give a catch with no reading the mean of the others'. The list is empty if none has a reading."""
    readings = [catch.pressure for catch in catches if catch.pressure is not None]
    if not readings:
        return []
    mean = fmean(readings)
    return [mean if catch.pressure is None else catch.pressure for catch in catches]


def _pressure_of_each_emitter(catches: Sequence[SeriesCatch]) -> dict[str, float]:
    pressures = _pressure_of_each_catch(catches)
    return _mean_of_each_emitter(catches, pressures) if pressures else {}


def _mean_of_each_emitter(catches: Sequence[SeriesCatch], values: Sequence[float]) -> dict[str, float]:
    repeats = defaultdict(list)
    for catch, value in zip(catches, values, strict=True):
        repeats[catch.emitter].append(value)
    return {emitter: fmean(own_values) for emitter, own_values in repeats.items()}


def _row(when: Moment, catch: SeriesCatch, corrected_lph: float) -> CatchRow:
    return CatchRow(
        when=when,
        treatment=catch.treatment,
        lateral=catch.lateral,
        emitter=catch.emitter,
        flow_lph=catch.flow / LPH,
        duration_s=catch.duration,
        pressure_kpa=None if catch.pressure is None else catch.pressure / KPA,
        corrected_lph=corrected_lph,
    )

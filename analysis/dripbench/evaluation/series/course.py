"""The course of a series, from its laterals to its tests, and whether two courses end alike."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from dripbench.evaluation.series.catches import CaughtLateral
from dripbench.evaluation.series.comparison import Comparisons, compare_treatments
from dripbench.evaluation.series.laterals import Reading, follow_lateral
from dripbench.evaluation.series.treatments import TreatmentVisit, find_crossing, follow_treatment
from dripbench.formulas.anova import SIGNIFICANCE_LEVEL
from dripbench.results.series import Crossing
from dripbench.results.series_times import Moment

# A treatment's relative flow that moves by more points than this is another result.
_POINTS_THAT_MATTER = 5


@dataclass(frozen=True, kw_only=True)
class Course:
    """`treatment_visits` go visit by visit, and `crossings` treatment by treatment."""

    laterals: Sequence[CaughtLateral]
    readings_by_lateral: list[list[Reading]]
    readings: list[Reading]
    treatment_visits: list[TreatmentVisit]
    crossings: list[Crossing]
    comparisons: Comparisons


def follow_series(laterals: Sequence[CaughtLateral], moments: Sequence[Moment]) -> Course:
    readings_by_lateral = [follow_lateral(lateral) for lateral in laterals]
    readings = [reading for own_readings in readings_by_lateral for reading in own_readings]

    by_treatment = defaultdict(list)
    for reading in readings:
        by_treatment[reading.point.treatment].append(reading)
    treatments = [follow_treatment(treatment, own) for treatment, own in by_treatment.items()]

    by_visit: dict[Moment, list[TreatmentVisit]] = {when: [] for when in moments}
    for visits in treatments:
        for visit in visits:
            by_visit[visit.when].append(visit)

    return Course(
        laterals=laterals,
        readings_by_lateral=readings_by_lateral,
        readings=readings,
        treatment_visits=[visit for visits in by_visit.values() for visit in visits],
        crossings=[find_crossing(visits) for visits in treatments],
        comparisons=compare_treatments(by_visit),
    )


def end_alike(one: Course, other: Course) -> bool:
    """Whether both have the same crossings and differences, and nearly the same relative flows."""
    if _decisions(one) != _decisions(other):
        return False
    levels = {(visit.treatment, visit.when): visit.level for visit in other.treatment_visits}
    return all(
        abs(visit.level - levels.get((visit.treatment, visit.when), 0)) <= _POINTS_THAT_MATTER
        for visit in one.treatment_visits
    )


def _decisions(course: Course) -> list[object]:
    crossings = [(each.first_below, each.recovered, each.is_below) for each in course.crossings]
    significant = [test.when for test in course.comparisons.tests if test.p < SIGNIFICANCE_LEVEL]
    return [crossings, significant, course.comparisons.letters]

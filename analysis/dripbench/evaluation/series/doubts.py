"""Gathers a series' warnings, and tells those that could change its verdict from the others."""

from dataclasses import dataclass

from dripbench.evaluation.series import cautions, pressure, slips
from dripbench.evaluation.series.catches import gather_laterals
from dripbench.evaluation.series.course import Course, end_alike, follow_series
from dripbench.messages.language import Message
from dripbench.model.series import SeriesCampaign


@dataclass(frozen=True, kw_only=True)
class Warnings:
    """The `grave` ones could change a crossing or a test, and begin with the most specific."""

    grave: list[Message]
    others: list[Message]


def gather_warnings(campaign: SeriesCampaign, course: Course) -> Warnings:
    moments = list(campaign.visits)
    grave = []
    others = []

    # The other checks pass over the odd catches, so that one slip gets one warning.
    without_slips = course
    odd = slips.find_odd_catches(course.laterals)
    if odd:
        laterals = gather_laterals(campaign, left_out={catch.key for catch in odd})
        without_slips = follow_series(laterals, moments)
        if end_alike(course, without_slips):
            others.append(slips.on_odd_catches(odd))
        else:
            grave.append(slips.on_odd_catches(odd))

    grave += [
        *pressure.on_far_pressures(course.readings),
        *slips.on_jumps(without_slips.laterals),
        *cautions.on_unlikely_readings(without_slips.readings_by_lateral),
        *cautions.on_copies(course.laterals),
        *(warning for trial in campaign for warning in trial.sheet_warnings),
    ]
    others += [
        *pressure.warnings_on_pressure(course.readings),
        *cautions.on_the_laterals(course.laterals, first_visit=moments[0]),
        *cautions.on_missing_laterals(course.treatment_visits),
        *cautions.on_unpaired_readings(course.readings),
        *course.comparisons.warnings,
    ]
    return Warnings(grave=list(dict.fromkeys(grave)), others=others)

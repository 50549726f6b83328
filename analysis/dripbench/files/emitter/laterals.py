"""Keeps apart the laterals of an emitter test that are plainly other models, as "Tape A" and "Tape B" are."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from dripbench.evaluation.emitter.steps import find_steps
from dripbench.messages.language import Message, listing
from dripbench.results.emitter import Reading
from dripbench.sheets.groups import SheetGroup
from dripbench.sheets.pressure_test import temperature_in
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tidy import Group, SheetCatch
from dripbench.units import KPA, LPH

# More laterals than this are the samples of one model.
_MOST_MODELS = 8
# Laterals are of other models if their median flows at one pressure are this many times apart.
_ANOTHER_MODEL = 1.2
# Fewer catches than this have a median that chance moves far, so it takes the larger ratio.
_FEWEST_FOR_A_MEDIAN = 3
_ANOTHER_MODEL_AMONG_FEW = 1.5


def split_unlike_laterals(group: SheetGroup) -> list[SheetGroup]:
    """Return a group for each lateral if they plainly differ, and else the group with a note on them."""
    by_lateral: dict[str, list[SheetCatch]] = defaultdict(list)
    for catch in group.sheet.catches:
        by_lateral[catch.lateral or ""].append(catch)
    if len(by_lateral) < 2 or "" in by_lateral:
        return [group]

    names = listing(list(by_lateral))
    if not _are_unlike(by_lateral):
        note = Message("These were taken as samples of one model of emitter: {names}.", names=names)
        return [replace(group, sheet=replace(group.sheet, notes=(*group.sheet.notes, note)))]

    warning = Message("These laterals plainly differ, so each was fitted apart: {names}.", names=names)
    warnings = (*group.sheet.warnings, warning)
    return [
        SheetGroup(
            name=lateral,
            labels=(*group.labels, _as_a_label(lateral)),
            sheet=replace(group.sheet, catches=catches, warnings=warnings),
        )
        for lateral, catches in by_lateral.items()
    ]


def _as_a_label(lateral: str) -> Group:
    return Group(role=Role.TREATMENT, name="Lateral", label=lateral)


def _are_unlike(by_lateral: Mapping[str, Sequence[SheetCatch]]) -> bool:
    if len(by_lateral) > _MOST_MODELS:
        return False
    if len({temperature_in(_as_a_label(lateral)) for lateral in by_lateral}) > 1:
        return True

    readings = [
        Reading(emitter=lateral, pressure_kpa=catch.conditions.pressure / KPA, flow_lph=catch.flow / LPH)
        for lateral, catches in by_lateral.items()
        for catch in catches
        if catch.conditions.pressure and catch.flow > 0
    ]
    return bool(readings) and any(_differ_at(step.readings) for step in find_steps(readings))


def _differ_at(readings: Sequence[Reading]) -> bool:
    """Whether the laterals differ at one step of pressure. Each reading is labelled with its lateral."""
    flows = defaultdict(list)
    for reading in readings:
        flows[reading.emitter].append(reading.flow_lph)

    medians = [median(own) for own in flows.values()]
    has_enough = min(len(own) for own in flows.values()) >= _FEWEST_FOR_A_MEDIAN
    least_ratio = _ANOTHER_MODEL if has_enough else _ANOTHER_MODEL_AMONG_FEW
    return max(medians) >= least_ratio * min(medians)

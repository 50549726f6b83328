"""Keeps apart the laterals of an emitter test that are plainly other models, as "Tape A" and "Tape B" are."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median

from dripbench.evaluation.emitter.steps import find_steps
from dripbench.files.emitter.models import MOST_MODELS, differ_significantly
from dripbench.messages.language import Message, listing
from dripbench.results.emitter import Reading
from dripbench.sheets.groups import SheetGroup
from dripbench.sheets.pressure_test import temperature_in
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tidy import Group, SheetCatch
from dripbench.units import KPA, LPH

_A_CODE = re.compile(r"(?P<prefix>[^\W\d][^/]*?)[ ._-]*\d+")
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
    return _apart(group, by_lateral, warning)


def split_unlike_codes(group: SheetGroup) -> list[SheetGroup]:
    """Return a group for each run of labels, such as A1 to A25 and B1 to B25, if their flows differ."""
    by_prefix: dict[str, list[SheetCatch]] = defaultdict(list)
    for catch in group.sheet.catches:
        code = _A_CODE.fullmatch(str(catch.emitter))
        if code is None:
            return [group]
        by_prefix[code["prefix"]].append(catch)
    if not differ_significantly(by_prefix):
        return [group]

    warning = Message(
        "The emitters whose labels begin with these differ significantly, so each set was fitted apart: "
        "{names}.",
        names=listing(list(by_prefix)),
    )
    return _apart(group, by_prefix, warning)


def _apart(
    group: SheetGroup, parts: Mapping[str, Sequence[SheetCatch]], warning: Message
) -> list[SheetGroup]:
    warnings = (*group.sheet.warnings, warning)
    return [
        SheetGroup(
            name=name,
            labels=(*group.labels, _as_a_label(name)),
            sheet=replace(group.sheet, catches=catches, warnings=warnings),
        )
        for name, catches in parts.items()
    ]


def _as_a_label(lateral: str) -> Group:
    return Group(role=Role.TREATMENT, name="Lateral", label=lateral)


def _are_unlike(by_lateral: Mapping[str, Sequence[SheetCatch]]) -> bool:
    if len(by_lateral) > MOST_MODELS:
        return False
    if len({temperature_in(_as_a_label(lateral)) for lateral in by_lateral}) > 1:
        return True
    if differ_significantly(by_lateral):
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

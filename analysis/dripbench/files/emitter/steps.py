"""Takes worksheets or labels that each have one pressure, all different, for the steps of one test."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from dripbench.messages.language import Message, listing
from dripbench.sheets.groups import SheetGroup, spoken
from dripbench.sheets.measures import UnitMeasure, as_pressure, find_unit
from dripbench.sheets.splitting import GroupLabels
from dripbench.sheets.tidy import Group
from dripbench.sheets.vocabulary import words

_WANDER_OF_A_GAUGE = 1.2  # The readings of one step lie within this ratio.
_ANOTHER_STEP = 1.04  # The middles of two steps are at least this many times apart.
_AN_AMOUNT = re.compile(r"\d+(?:[.,]\d+)?\s*(?P<unit>[^\W\d][\w/.]*)")
_NAMES_OF_A_MODEL = {"model", "modelo", "brand", "marca"}


def with_steps_joined(groups: Sequence[SheetGroup]) -> list[SheetGroup]:
    """Take from the groups' labels what only names a step. The steps of a test then share their labels."""
    if len(groups) < 2 or not all(_has_one_pressure(group) for group in groups):
        return list(groups)

    kinds = dict.fromkeys(label.kind for group in groups for label in group.labels if _may_name_a_step(label))
    attempts = [[_without_pressures(group.labels) for group in groups]]
    for dropped in [*({kind} for kind in reversed(kinds)), set(kinds)]:
        attempts.append([tuple(one for one in group.labels if one.kind not in dropped) for group in groups])

    for shared_labels in attempts:
        tests = defaultdict(list)
        for labels, group in zip(shared_labels, groups, strict=True):
            tests[labels].append(group)
        if all(_are_steps(steps) for steps in tests.values()):
            return [step for labels, steps in tests.items() for step in _joined(steps, labels)]
    return list(groups)


def _pressures(group: SheetGroup) -> list[float]:
    return [catch.conditions.pressure for catch in group.sheet.catches if catch.conditions.pressure]


def _has_one_pressure(group: SheetGroup) -> bool:
    pressures = _pressures(group)
    return not pressures or max(pressures) <= _WANDER_OF_A_GAUGE * min(pressures)


def _may_name_a_step(label: Group) -> bool:
    return _NAMES_OF_A_MODEL.isdisjoint(words(label.name))


def _without_pressures(labels: GroupLabels) -> GroupLabels:
    """Return "Tape A" for "Tape A 50 kPa", and no label for "50 kPa"."""
    rests = [label._replace(label=_AN_AMOUNT.sub(_unless_a_pressure, label.label)) for label in labels]
    stripped = [label._replace(label=label.label.strip(" ,;:_-–()")) for label in rests]
    return tuple(label for label in stripped if label.label)


def _unless_a_pressure(amount: re.Match[str]) -> str:
    unit = find_unit(amount["unit"])
    if unit is not None and unit.spelling == "m":
        unit = as_pressure(unit)
    return "" if unit is not None and unit.measure is UnitMeasure.PRESSURE else amount.group()


def _are_steps(groups: Sequence[SheetGroup]) -> bool:
    """Whether there are several pressures, and none comes twice in one direction."""
    by_direction = defaultdict(list)
    for group in groups:
        if pressures := _pressures(group):
            by_direction[group.sheet.catches[0].conditions.direction].append(median(pressures))

    neighbours = [pair for middles in by_direction.values() for pair in pairwise(sorted(middles))]
    return bool(neighbours) and all(higher >= _ANOTHER_STEP * lower for lower, higher in neighbours)


def _joined(steps: Sequence[SheetGroup], labels: GroupLabels) -> list[SheetGroup]:
    note = Message(
        "These each have one pressure, and were read as the steps of one test of one model: {names}.",
        names=listing(list(dict.fromkeys(step.name for step in steps))),
    )
    name = ", ".join(spoken(label) for label in labels)
    return [SheetGroup(name, labels, replace(step.sheet, notes=(*step.sheet.notes, note))) for step in steps]

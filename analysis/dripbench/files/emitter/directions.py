"""Takes "Rising" and "Falling", in captions or in the names of worksheets, for the two halves of one test."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets.groups import SheetGroup, name_groups
from dripbench.sheets.pressure_test import direction_in, paired_directions, without_direction

_BOTH = {"rising", "falling"}


def with_directions_from_labels(groups: Sequence[SheetGroup]) -> list[SheetGroup]:
    """Move each direction from a group's labels to its catches. The halves of a test then share a name."""
    groups = _with_plain_directions(groups)
    written = {direction_in(label.label) for group in groups for label in group.labels}
    if written >= _BOTH:
        halves = [_directed(group) for group in groups]
    elif _are_two_halves(groups):
        halves = list(groups)
    else:
        return list(groups)

    if _are_two_halves(halves) and halves[0].labels != halves[1].labels:
        halves = [_without_worksheet(half) for half in halves]
    distinct = list(dict.fromkeys(half.labels for half in halves))
    names = dict(zip(distinct, name_groups(distinct), strict=True))
    return [replace(half, name=names[half.labels]) for half in halves]


def _with_plain_directions(groups: Sequence[SheetGroup]) -> list[SheetGroup]:
    """Put "rising" and "falling" for labels such as "Carga" and "Descarga"."""
    by_kind = defaultdict(list)
    for group in groups:
        for label in group.labels:
            by_kind[label.kind].append(label.label)
    plain = {kind: paired_directions(labels) for kind, labels in by_kind.items()}

    renamed = []
    for group in groups:
        labels = [one._replace(label=plain[one.kind].get(one.label, one.label)) for one in group.labels]
        renamed.append(replace(group, labels=tuple(labels)))
    return renamed


def _directed(group: SheetGroup) -> SheetGroup:
    labels = []
    catches = group.sheet.catches
    for label in group.labels:
        direction = direction_in(label.label)
        if direction is None:
            labels.append(label)
            continue
        catches = [
            catch._replace(conditions=catch.conditions._replace(direction=direction)) for catch in catches
        ]
        if rest := without_direction(label.label):
            labels.append(label._replace(label=rest))
    return replace(group, labels=tuple(labels), sheet=replace(group.sheet, catches=catches))


def _are_two_halves(groups: Sequence[SheetGroup]) -> bool:
    """Whether one worksheet is all rising and the only other all falling, whatever they are called."""
    directions = [{catch.conditions.direction for catch in group.sheet.catches} for group in groups]
    return directions in ([{"rising"}, {"falling"}], [{"falling"}, {"rising"}])


def _without_worksheet(group: SheetGroup) -> SheetGroup:
    return replace(group, labels=tuple(label for label in group.labels if not label.is_a_worksheet))

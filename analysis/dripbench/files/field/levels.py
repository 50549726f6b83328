"""The labels of a block's catches, gathered over all its tables into one level for each way of labelling."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dripbench.files.field.axes import PAIR
from dripbench.files.field.labels import are_letters, meaning_of, tidied
from dripbench.sheets.addresses import Address
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import ON_A_LATERAL, Role
from dripbench.sheets.vocabulary import WordSense, plain, senses

# These are like "L2-E3", "3B" or "Last B", and "3.2".
_LATERAL_AND_PLACE = re.compile(r"(?i)(?P<outer>l[a-z]* ?\d+)[ ./_-]*(?P<inner>[a-z]* ?\d+)")
_PLANT_AND_LETTER = re.compile(r"(?i)(?P<outer>.*\d|.*[a-z](?=[ ._-]))[ ._-]*(?P<inner>[a-d])")
_PLANT_AND_NUMBER = re.compile(r"(?P<outer>\d+)[.-](?P<inner>[12])")


@dataclass(frozen=True)
class Level:
    """One way in which a block's catches are labelled, with a label for each of its cells of catches.

    `target` is what names it in an option, if anything can.
    """

    role: Role
    labels: Sequence[str]
    target: str | None = None

    @property
    def varies(self) -> bool:
        return len(set(self.labels)) > 1


def cells_of(layouts: Sequence[Layout]) -> list[Address]:
    """Return the cell of every catch, missing or not, row by row."""
    cells = []
    for layout in layouts:
        for row in layout.rows:
            cells += [layout.table.address(row, slot.column.index) for slot in layout.slots]
    return cells


def find_levels(layouts: Sequence[Layout]) -> list[Level]:
    """Return the levels of the laterals, and then those along a lateral, each from the outermost inwards."""
    of_laterals = _gathered(layouts, (Role.LATERAL,))
    along = [level for level in _gathered(layouts, ON_A_LATERAL) if level.varies]
    if len(along) == 1:
        along = _decoded(along[0], has_laterals=bool(of_laterals))

    # A row of plants may have two hoses, and then each plant has an emitter on both.
    has_twin_hoses = len(of_laterals) == 2 and len(set(of_laterals[-1].labels)) == PAIR
    if has_twin_hoses and any(level.role is Role.PLANT for level in along):
        along.append(replace(of_laterals.pop(), role=Role.EMITTER))
    return [*of_laterals, *along]


def place_axes(layout: Layout) -> list[Axis]:
    """Return the axes that name a lateral's places, without those that tell a plant's emitters apart."""
    along = sorted((axis for axis in layout.axes if axis.role in ON_A_LATERAL), key=_depth)
    return [axis for axis in along if axis.role is not Role.EMITTER] or along[:1]


def _gathered(layouts: Sequence[Layout], roles: Sequence[Role]) -> list[Level]:
    axes_by_table = []
    for layout in layouts:
        axes = [axis for axis in layout.axes if axis.role in roles]
        axes_by_table.append(sorted(axes, key=_depth))

    levels = []
    for depth in range(max(map(len, axes_by_table))):
        labels: list[str] = []
        models = []
        for layout, axes in zip(layouts, axes_by_table, strict=True):
            if depth < len(axes):
                labels += _labels(layout, axes[depth])
                models.append((layout, axes[depth]))
            else:
                labels += [""] * layout.catch_count
        layout, axis = models[0]
        levels.append(Level(axis.role, labels, target_of(layout, axis)))
    return levels


def _depth(axis: Axis) -> tuple[bool, bool, bool]:
    """Sort captions first, then the labels of rows and then the header, with a plant's emitters last."""
    is_innermost = are_letters(axis.distinct[: PAIR + 1]) or (axis.is_counted and axis.role is Role.EMITTER)
    return (is_innermost, axis.along is not Along.TABLE, axis.along is Along.SLOTS)


def _labels(layout: Layout, axis: Axis) -> list[str]:
    labels = []
    for row in range(len(layout.rows)):
        labels += [tidied(axis.label(row, slot)) for slot in range(len(layout.slots))]
    return labels


def target_of(layout: Layout, axis: Axis) -> str | None:
    """Return what names an axis in an option, if anything can."""
    if axis.caption is not None:
        return str(axis.caption.address)
    if axis.column is not None:
        return layout.target(layout.columns[axis.column])
    if axis.level is not None:
        return layout.position_of_level(axis.level)
    return None


def _decoded(level: Level, *, has_laterals: bool) -> list[Level]:
    """Return two levels for codes that name a lateral and a place, or a plant and its emitter."""
    if not has_laterals and (parts := _cut(level, _LATERAL_AND_PLACE, Role.LATERAL)):
        return parts
    if has_laterals and (parts := _cut(level, _PLANT_AND_NUMBER, Role.PLANT)):
        return parts

    parts = _cut(level, _PLANT_AND_LETTER, Role.PLANT)
    if parts and are_letters(parts[-1].labels) and (has_laterals or len(set(parts[-1].labels)) == PAIR):
        return parts
    return [level]


def _cut(level: Level, code: re.Pattern[str], outer_role: Role) -> list[Level]:
    outer = []
    inner = []
    for label in level.labels:
        found = code.fullmatch(label)
        if found is None:
            return []
        outer.append(found["outer"])
        inner.append(found["inner"].upper())
    return [Level(outer_role, outer), Level(Role.EMITTER, inner)]


def laterals_in_one_spelling(level: Level, others: Sequence[Level]) -> Level:
    """Make one lateral of "2", "L2" and "Lateral 2", or of "Last" and "End", unless they share a place."""
    first_spellings: dict[object, str] = {}
    respelt = {}
    for label in dict.fromkeys(level.labels):
        parts = re.findall(r"\d+(?:[./,]\d+)*|[^\W\d_]+", plain(label))
        telling = [part for part in parts if WordSense.LATERAL not in senses(part)]
        share = meaning_of(label).share if len(telling) == 1 else None
        sameness = (" ".join(telling) or label) if share is None else share
        respelt[label] = first_spellings.setdefault(sameness, label)

    labels = [respelt[label] for label in level.labels]
    rest = [other.labels for other in others if other is not level]
    count_before = len(set(zip(level.labels, *rest, strict=True)))
    count_after = len(set(zip(labels, *rest, strict=True)))
    return replace(level, labels=labels) if count_after == count_before else level


def in_one_spelling(level: Level, laterals: Sequence[str]) -> Level:
    """Make one label of those that mean the same, as "Último" and "Final" do, unless a lateral has both."""
    first_spellings: dict[object, str] = {}
    labels = []
    for label in level.labels:
        share = meaning_of(label).share
        sameness = plain(label) if share is None else share
        labels.append(first_spellings.setdefault(sameness, label))

    count_before = len(set(zip(laterals, level.labels, strict=True)))
    count_after = len(set(zip(laterals, labels, strict=True)))
    return replace(level, labels=labels) if count_after == count_before else level

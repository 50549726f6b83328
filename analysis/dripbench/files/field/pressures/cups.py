"""The cells of catches with which a pressure could go, and the ways to narrow them down."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from dripbench.files.field.labels import NO_MEANING, Meaning, meaning_of
from dripbench.files.field.levels import place_axes
from dripbench.files.field.pressures.words import End, Position
from dripbench.sheets.addresses import Address
from dripbench.sheets.audit.pooling import is_one_trial_over_days
from dripbench.sheets.cells import Grid
from dripbench.sheets.measures import WrittenUnit
from dripbench.sheets.roles.model import Axis, Layout
from dripbench.sheets.roles.names import GROUPS, ON_A_LATERAL, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.values import Cell
from dripbench.sheets.vocabulary import plain

# Labels of these roles say whose a pressure is, and not where along a lateral.
OVER_PLACES = (Role.LATERAL, *GROUPS)


class Tag(NamedTuple):
    """One label of a catch. All labels along a lateral have the role PLACE. `heading` is in lower case."""

    role: Role
    heading: str
    meaning: Meaning


@dataclass(frozen=True, eq=False)
class Cup:
    """The cell of one catch, whether or not it is filled in, or of a block that was selected."""

    worksheet: str | None
    address: Address
    tags: tuple[Tag, ...]

    def meanings(self, *roles: Role) -> tuple[Meaning, ...]:
        return tuple(tag.meaning for tag in self.tags if tag.role in roles)


class CupTable(NamedTuple):
    """A table of catches, with its cups by the position of their row and then of their slot."""

    layout: Layout
    worksheet: str | None
    rows: list[list[Cup]]

    @property
    def cups(self) -> list[Cup]:
        return [cup for row in self.rows for cup in row]


@dataclass(frozen=True)
class Reading:
    """A cell that holds a pressure, under the words of its `heading`.

    It has no `cups` if nothing tells which it goes with. Its `end` is None if it is at the cups' own place.
    """

    grid: Grid
    address: Address
    cell: Cell
    heading: str
    unit: WrittenUnit | None
    cups: Sequence[Cup] = ()
    end: End | None = None
    is_a_remark: bool = False  # It stands outside the tables.


class Narrowed(NamedTuple):
    cups: Sequence[Cup]
    end: End | None = None


def find_cups(plan: Plan) -> list[CupTable]:
    roles = set(OVER_PLACES)
    if is_one_trial_over_days(plan.catch_tables):
        roles.remove(Role.DATE)

    tables = []
    for layout in plan.catch_tables:
        axes = [axis for axis in layout.axes if axis.role in roles] + place_axes(layout)
        rows = [_cups_of_row(plan.grid, layout, axes, position) for position in range(len(layout.rows))]
        tables.append(CupTable(layout, plan.grid.name, rows))
    return tables


def _cups_of_row(grid: Grid, layout: Layout, axes: Sequence[Axis], position: int) -> list[Cup]:
    cups = []
    for index, slot in enumerate(layout.slots):
        tags = tuple(tag_of(axis, axis.label(position, index)) for axis in axes)
        address = layout.table.address(layout.rows[position], slot.column.index)
        cups.append(Cup(grid.name, address, tags))
    return cups


def tag_of(axis: Axis, label: str) -> Tag:
    role = Role.PLACE if axis.role in ON_A_LATERAL else axis.role
    return Tag(role, plain(axis.name), meaning_of(label))


def at_position(cups: Sequence[Cup], position: Position) -> Narrowed:
    """Return the cups at a position, or all of them for an end, or none for a place that has no catch."""
    if position.meaning == NO_MEANING:
        return Narrowed(cups, position.end)

    there = [cup for cup in cups if position.meaning in cup.meanings(Role.PLACE)]
    if there or position.end is None:
        return Narrowed(there)
    return Narrowed(cups, position.end)


class CupIndex:
    """Finds cups by their labels, in a time that does not grow with the number of blocks."""

    def __init__(self, cups: Iterable[Cup]) -> None:
        self._by_tag: dict[Tag, set[Cup]] = defaultdict(set)
        self._meanings: dict[tuple[Role, str], set[Meaning]] = defaultdict(set)
        for cup in cups:
            for tag in cup.tags:
                self.add(cup, tag)

    def add(self, cup: Cup, tag: Tag) -> None:
        for heading in (tag.heading, ""):
            self._by_tag[tag._replace(heading=heading)].add(cup)
            self._meanings[tag.role, heading].add(tag.meaning)

    def meanings(self, role: Role) -> set[Meaning]:
        return self._meanings[role, ""]

    def having(self, tag: Tag) -> set[Cup]:
        """Return the cups with a label, under the same heading if any catches have that heading."""
        if not self._meanings[tag.role, tag.heading]:
            tag = tag._replace(heading="")
        return self._by_tag[tag]


def common(sets: Iterable[set[Cup]]) -> list[Cup]:
    smallest, *others = sorted(sets, key=len)
    return [cup for cup in smallest if all(cup in other for other in others)]


def share_out(marks: Sequence[int], items: Sequence[int]) -> list[range]:
    """Return the items that go with each mark, as the catches do that a line of pressures heads or closes.

    Both are sorted places in one line. The result has indices of items, and none where that is in doubt.

    >>> share_out([2, 5], [0, 1, 3, 4]), share_out([2, 3], [0, 1]), share_out([1, 3], [0, 2, 4])
    ([range(0, 2), range(2, 4)], [range(0, 1), range(1, 2)], [range(0, 0), range(0, 0)])
    """
    if len(marks) == 1:
        return [range(len(items))]

    cuts = [bisect_left(items, mark) for mark in marks]
    stand_apart = set(cuts) in ({0}, {len(items)})
    if stand_apart and len(marks) == len(items):
        return [range(index, index + 1) for index in range(len(items))]

    come_first = cuts[0] == 0
    come_last = cuts[-1] == len(items)
    if stand_apart or come_first == come_last:
        return [range(0)] * len(marks)
    bounds = [*cuts, len(items)] if come_first else [0, *cuts]
    return [range(start, stop) for start, stop in pairwise(bounds)]

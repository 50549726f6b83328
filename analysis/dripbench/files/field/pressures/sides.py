"""Reads a table of pressures: which cells hold them, and what its rows, its header and its captions name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from dripbench.files.field.labels import NO_MEANING, are_shares, meaning_of
from dripbench.files.field.pressures.columns import holds_pressures, unit_of
from dripbench.files.field.pressures.words import find_positions, is_of_no_lateral, speaks_of_pressure
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure, WrittenUnit
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.hints import hint_of_labels, role_of_words
from dripbench.sheets.roles.model import Along, Layout
from dripbench.sheets.roles.names import GROUPS, LABELS, ON_A_LATERAL, Role
from dripbench.sheets.tables.looks import names_a_label
from dripbench.sheets.values import Cell
from dripbench.sheets.vocabulary import WordSense, plain


@dataclass(frozen=True)
class Side:
    """One way in which a table labels its pressures. `heading` is in lower case.

    It has a label for each row of the body, or for each column, or one for the whole table.
    """

    role: Role
    along: Along
    labels: Sequence[str]
    heading: str = ""
    first: int = 0  # This is the column that has the first label of a header.

    def label(self, row: int, column: int) -> str:
        if self.along is Along.ROWS:
            return self.labels[row]
        return self.labels[column - self.first] if self.along is Along.SLOTS else self.labels[0]


class PressureCell(NamedTuple):
    """A cell of the body that holds a pressure, with the words and the unit that head it."""

    row: int
    column: int
    heading: str
    unit: WrittenUnit | None


@dataclass(frozen=True)
class PressureTable:
    layout: Layout
    cells: Sequence[PressureCell]
    sides: Sequence[Side]


def find_pressure_table(layout: Layout, catches: Layout) -> PressureTable | None:
    """Return a table's pressures, if it has any. Where no word tells, it is laid out like the `catches`."""
    label_columns = _label_columns(layout)
    cells = list(_pressure_cells(layout, label_columns))
    if not cells:
        return None

    first = len(label_columns)
    sides = [_side_down(layout, column) for column in label_columns]
    for level in range(len(layout.table.header)):
        labels = [column.parts[level].text for column in layout.columns[first:]]
        if any(_names_something(label) for label in labels) and _tells_apart(labels):
            sides.append(Side(_role_of(labels, heading=""), Along.SLOTS, labels, first=first))
    sides += _captions(layout)
    return PressureTable(layout, cells, _settled(sides, catches))


def is_headed_as_pressures(column: Column) -> bool:
    """Whether a column holds pressures. With no catches beside it, "P inicio" needs no unit to tell."""
    return holds_pressures(column) or (not column.is_given and speaks_of_pressure(column.text))


def _label_columns(layout: Layout) -> list[Column]:
    """Return the columns of labels that lead a table."""
    leading = []
    for column in layout.columns[:-1]:
        cells = [row[column.index] for row in layout.table.body]
        is_worded = cells[0].is_writing or (not column.text and _is_a_distance(cells[0]))
        is_named = _heads_labels(column.text) and column.series is None and not holds_pressures(column)
        is_a_bare_count = column.index == 0 and column.is_a_count and not holds_pressures(column)
        if not (column.role in LABELS or is_worded or is_named or is_a_bare_count):
            break
        leading.append(column)
    return leading


def _heads_labels(text: str) -> bool:
    return names_a_label(text) or read_heading(text).has(WordSense.DISTANCE)


def _is_a_distance(cell: Cell) -> bool:
    return cell.unit is not None and cell.unit.measure is UnitMeasure.LENGTH


def _pressure_cells(layout: Layout, label_columns: Sequence[Column]) -> Iterator[PressureCell]:
    others = layout.columns[len(label_columns) :]
    of_pressures = {column.index for column in others if is_headed_as_pressures(column)}
    for row, cells in enumerate(layout.table.body):
        words = " ".join(cells[column.index].text for column in label_columns).strip()
        is_a_row_of_pressures = speaks_of_pressure(words)
        if label_columns and not words:
            continue

        for column in others:
            cell = cells[column.index]
            if cell.is_lacking or cell.is_copy:
                continue
            if is_a_row_of_pressures:
                yield PressureCell(row, column.index, words, read_heading(words).unit or unit_of(column))
            elif column.index in of_pressures:
                heading = words if is_of_no_lateral(words) else column.text
                yield PressureCell(row, column.index, heading, unit_of(column))


def _side_down(layout: Layout, column: Column) -> Side:
    """Return the labels of a column. One that is written once holds for the empty cells under it."""
    labels = []
    label = ""
    for row in layout.table.body:
        label = row[column.index].text or label
        labels.append(label)

    role = column.role if column.is_given else _role_of(labels, heading=column.text)
    return Side(_as_tagged(role), Along.ROWS, labels, plain(column.text))


def _names_something(label: str) -> bool:
    [position] = find_positions([label])
    return position is None or position.meaning != NO_MEANING or position.end is not None


def _tells_apart(labels: Sequence[str]) -> bool:
    """Whether a row of the header names places or laterals, and is not one title over them all."""
    return len(set(labels)) > 1 or meaning_of(labels[0]).name == ""


def _role_of(labels: Sequence[str], *, heading: str) -> Role:
    of_labels = hint_of_labels(labels).role
    if of_labels in (Role.LATERAL, *GROUPS):
        return of_labels
    if speaks_of_pressure(labels[0]) or of_labels in ON_A_LATERAL:
        return Role.PLACE

    of_heading = role_of_words(read_heading(heading))
    if of_heading is None and read_heading(heading).has(WordSense.DISTANCE):
        return Role.PLACE
    return _as_tagged(of_heading or Role.UNKNOWN)


def _as_tagged(role: Role) -> Role:
    return Role.PLACE if role in ON_A_LATERAL else role


def _captions(layout: Layout) -> list[Side]:
    """Return the block and the lateral that the nearest titles over a table name."""
    by_role = {}
    for title in layout.context.titles:
        heading = read_heading(title.text)
        role = role_of_words(heading)
        names_one = heading.counter is not None or (role is Role.BLOCK and meaning_of(title.text).name != "")
        if role in (Role.BLOCK, Role.LATERAL) and names_one and not title.heading.amounts:
            by_role[role] = Side(role, Along.TABLE, [title.text])
    return list(by_role.values())


def _settled(sides: Sequence[Side], catches: Layout) -> list[Side]:
    """Give each side that no word explains the role that is lacking, and leave out those that need none."""
    sides = list(sides)
    open_sides = [side for side in sides if side.role is Role.UNKNOWN]
    for side in sorted(open_sides, key=lambda side: not _are_ends(side.labels)):
        role = _lacking_role(side, sides, catches)
        sides = [replace(side, role=role) if other is side else other for other in sides]
    return [side for side in sides if side.role in (Role.LATERAL, Role.PLACE, *GROUPS)]


def _are_ends(labels: Sequence[str]) -> bool:
    return all(meaning_of(label).is_an_end or is_of_no_lateral(label) for label in labels)


def _lacking_role(side: Side, sides: Sequence[Side], catches: Layout) -> Role:
    roles = {other.role for other in sides}
    if Role.LATERAL in roles:
        return Role.UNKNOWN if Role.PLACE in roles else Role.PLACE
    if Role.PLACE in roles:
        return Role.LATERAL
    if _are_ends(side.labels):
        return Role.PLACE

    alike = [axis for axis in catches.axes if axis.along is side.along and axis.names_emitters]
    if len(alike) == 1:
        return _as_tagged(alike[0].role)
    return Role.PLACE if are_shares(side.labels) else Role.UNKNOWN

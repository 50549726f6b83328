"""Finds the pressures in the columns and the rows of a table of catches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dripbench.files.field.labels import NO_MEANING, Meaning, meaning_of
from dripbench.files.field.levels import place_axes
from dripbench.files.field.pressures.cups import (
    Cup,
    CupIndex,
    CupTable,
    Narrowed,
    Reading,
    at_position,
    common,
    share_out,
    tag_of,
)
from dripbench.files.field.pressures.words import (
    Position,
    find_positions,
    is_of_no_lateral,
    speaks_of_pressure,
)
from dripbench.sheets.cells import Grid
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import WrittenUnit
from dripbench.sheets.options import Options
from dripbench.sheets.quantities import pressure_unit
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Along, Layout
from dripbench.sheets.roles.names import GROUPS, Role
from dripbench.sheets.values import Cell

_OVER_PLACES = (Role.LATERAL, *GROUPS)


class _Heading(NamedTuple):
    """The slots of the lateral or the block that a column's heading names, and the rest of its words."""

    slots: Sequence[int]
    rest: str


def holds_pressures(column: Column) -> bool:
    if column.role is Role.PRESSURE or column.text == "inlet_kpa":
        return True
    is_unused = column.role in (Role.UNKNOWN, Role.IGNORE, Role.DERIVED) and not column.is_given
    return is_unused and speaks_of_pressure(column.text)


def unit_of(column: Column) -> WrittenUnit | None:
    return column.unit or read_heading(column.text).unit


def readings_in_columns(grid: Grid, table: CupTable, options: Options) -> Iterator[Reading]:
    """Yield what is written in each column of pressures. An empty cell never takes the value above it."""
    layout = table.layout
    columns = [column for column in layout.columns if holds_pressures(column)]
    of_laterals = [column for column in columns if column.is_given or not is_of_no_lateral(column.text)]
    headings = _read_headings(layout, of_laterals)
    positions = _positions_of_columns(layout, headings)
    slots = _slots_of_columns(layout, of_laterals, headings, positions)
    position_of = {column.index: position for column, position in zip(of_laterals, positions, strict=True)}

    for column in columns:
        unit = pressure_unit(layout, unit_of(column), options)
        position = position_of.get(column.index)
        for at, row in enumerate(layout.rows):
            cell = layout.cell(row, column)
            if cell.is_lacking or cell.is_copy:
                continue
            narrowed = Narrowed([])
            if position is not None:
                rows = table.rows[at : at + _merged_count(layout, column, at)]
                narrowed = at_position(
                    [cups[slot] for cups in rows for slot in slots[column.index]], position
                )
            address = layout.table.address(row, column.index)
            yield Reading(grid, address, cell, column.text, unit, narrowed.cups, narrowed.end)


def _merged_count(layout: Layout, column: Column, position: int) -> int:
    """Return how many rows a cell covers."""
    end = position + 1
    while end < len(layout.rows) and layout.cell(layout.rows[end], column).is_copy:
        end += 1
    return end - position


def _read_headings(layout: Layout, columns: Sequence[Column]) -> list[_Heading]:
    slots = [list(range(len(layout.slots))) for _column in columns]
    texts = [[part.text for part in column.parts] for column in columns]
    for axis in layout.axes:
        if axis.along is not Along.SLOTS or axis.role not in _OVER_PLACES or axis.level is None:
            continue
        named = [meaning_of(parts[axis.level]) for parts in texts]
        known = [meaning_of(label) for label in axis.labels]
        # An upper heading also spreads over a column that merely follows the last lateral.
        is_named = len(set(named) & set(known)) >= min(2, len(set(known)))
        for index, meaning in enumerate(named):
            if is_named and meaning in known:
                slots[index] = [slot for slot in slots[index] if known[slot] == meaning]
                texts[index][axis.level] = _beyond_the_number(texts[index][axis.level])
            elif meaning in known:
                texts[index][axis.level] = ""
    return [_Heading(own, _place_in(parts)) for own, parts in zip(slots, texts, strict=True)]


def _beyond_the_number(text: str) -> str:
    """Return what else the name of a lateral says, which is nothing unless it is like "L2 inlet"."""
    return "" if meaning_of(text).share is not None else "".join(sign for sign in text if not sign.isdigit())


def _place_in(parts: Sequence[str]) -> str:
    """Return the lowest part of a heading that says more than "Pressure"."""
    positions = find_positions(parts)
    for text, position in zip(reversed(parts), reversed(positions), strict=True):
        if position != Position():
            return text
    return ""


def _positions_of_columns(layout: Layout, headings: Sequence[_Heading]) -> list[Position | None]:
    """Return where each column's pressures are. A number counts only if the catches' headings have it too."""
    across: set[Meaning] = set()
    for axis in place_axes(layout):
        if axis.along is Along.SLOTS:
            across.update(meaning_of(label) for label in axis.distinct)

    positions = find_positions([heading.rest for heading in headings])
    matched = across & {position.meaning for position in positions if position}
    settled: list[Position | None] = []
    for position in positions:
        is_vague = position is not None and position.meaning.share is None
        if position and is_vague and (position.meaning not in across or len(matched) < 2):
            position = position._replace(meaning=NO_MEANING)
        settled.append(position)
    return settled


def _slots_of_columns(
    layout: Layout,
    columns: Sequence[Column],
    headings: Sequence[_Heading],
    positions: Sequence[Position | None],
) -> dict[int, Sequence[int]]:
    """Return the slots of each column. Columns that are headed alike go with the slots beside them."""
    alike = defaultdict(list)
    for column, heading, position in zip(columns, headings, positions, strict=True):
        alike[tuple(heading.slots), position].append(column.index)

    has_one_place = not any(
        axis.along is Along.SLOTS and axis.role is not Role.REPEAT for axis in layout.axes
    )
    slots_of: dict[int, Sequence[int]] = {}
    for (slots, _position), indices in alike.items():
        shares = share_out(indices, [layout.slots[slot].column.index for slot in slots])
        for index, share in zip(indices, shares, strict=True):
            own = [slots[at] for at in share]
            slots_of[index] = slots if has_one_place or not all(shares) else own
    return slots_of


class _PressureRow(NamedTuple):
    """A row of pressures, with the cups of the lateral or the block that its own labels name."""

    row: int
    heading: str
    unit: WrittenUnit | None
    rest: str
    named: list[set[Cup]]


def readings_in_rows(grid: Grid, table: CupTable, options: Options) -> Iterator[Reading]:
    """Yield the pressures in rows of their own, each of which goes with the catches of its column."""
    layout = table.layout
    rows = _pressure_rows(table)
    if not rows:
        return
    positions = find_positions([row.rest for row in rows])
    alike = defaultdict(list)
    for row, position in zip(rows, positions, strict=True):
        alike[position].append(row)

    for position, fellows in alike.items():
        shares = share_out([row.row for row in fellows], layout.rows)
        for row, share in zip(fellows, shares, strict=True):
            cups = [cup for at in share for cup in table.rows[at]]
            if row.named:
                cups = _named(row.named, nearby=cups)
            is_usable = position is not None and not is_of_no_lateral(row.heading)
            narrowed = at_position(cups, position) if position and is_usable else Narrowed([])
            yield from _readings_of_row(grid, layout, row, narrowed, options)


def _named(named: Sequence[set[Cup]], *, nearby: Sequence[Cup]) -> list[Cup]:
    """Return the cups that a row names. Other blocks have laterals of the same name, so the near ones win."""
    return common([*named, set(nearby)]) or common(named)


def _pressure_rows(table: CupTable) -> list[_PressureRow]:
    layout = table.layout
    odd_rows = {row: odd for row, odd in sorted(layout.odd_rows.items()) if odd.role is Role.PRESSURE}
    if not odd_rows:
        return []

    index = CupIndex(table.cups)
    outer = {axis.column: axis for axis in layout.axes if axis.role in _OVER_PLACES}
    rows = []
    for row, odd in odd_rows.items():
        named = []
        texts = []
        for column, cell in enumerate(layout.table.body[row][: layout.first_slot.column.index]):
            is_a_label = column in outer and cell.text and not speaks_of_pressure(cell.text)
            if is_a_label and (cups := index.having(tag_of(outer[column], cell.text))):
                named.append(cups)
            elif cell.text:
                texts.append(cell.text)
        heading = " ".join(texts)
        unit = odd.unit or read_heading(heading).unit
        rows.append(_PressureRow(row, heading, unit, _place_in(texts), named))
    return rows


def _readings_of_row(
    grid: Grid, layout: Layout, row: _PressureRow, narrowed: Narrowed, options: Options
) -> Iterator[Reading]:
    unit = pressure_unit(layout, row.unit, options)
    slot_columns = [column.index for column in layout.slot_columns]
    cells = layout.table.body[row.row]
    written = [at for at in range(slot_columns[0], len(cells)) if cells[at].text and not cells[at].is_copy]

    for column in written:
        covered = _columns_covered(layout, cells, column)
        lines = {layout.table.columns_at[at] for at in covered}
        cups = [cup for cup in narrowed.cups if _line_of(cup, layout) in lines]
        if not cells[column].is_lacking:
            address = layout.table.address(row.row, column)
            yield Reading(grid, address, cells[column], row.heading, unit, cups, narrowed.end)


def _columns_covered(layout: Layout, cells: Sequence[Cell], column: int) -> list[int]:
    """Return the columns of catches that a cell stands under, or whose time or flow it stands under."""
    covered = [column]
    while covered[-1] + 1 < len(cells) and cells[covered[-1] + 1].is_copy:
        covered.append(covered[-1] + 1)

    for slot in layout.slots:
        companions = [
            other.index for other in (slot.check, slot.pressure, *slot.times, *slot.sources) if other
        ]
        if column in companions:
            covered.append(slot.column.index)
    return covered


def _line_of(cup: Cup, layout: Layout) -> int:
    """Return the column of the grid in which a cup is, or its row if the table was turned over."""
    return cup.address.row if layout.table.is_transposed else cup.address.column

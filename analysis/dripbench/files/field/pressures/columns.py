"""Finds the pressures in the columns of a table of catches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dripbench.files.field.labels import NO_MEANING, Meaning, meaning_of
from dripbench.files.field.levels import place_axes
from dripbench.files.field.pressures.cups import (
    OVER_PLACES,
    CupTable,
    Narrowed,
    Reading,
    at_position,
    share_out,
)
from dripbench.files.field.pressures.words import (
    Position,
    find_positions,
    is_of_no_lateral,
    place_in,
    speaks_of_pressure,
)
from dripbench.sheets.cells import Grid
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import WrittenUnit
from dripbench.sheets.options import Options
from dripbench.sheets.quantities import pressure_unit
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Along, Layout
from dripbench.sheets.roles.names import Role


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
        if position is not None and column.index not in slots:
            continue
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
        if axis.along is not Along.SLOTS or axis.role not in OVER_PLACES or axis.level is None:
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
    return [_Heading(own, place_in(parts)) for own, parts in zip(slots, texts, strict=True)]


def _beyond_the_number(text: str) -> str:
    """Return what else the name of a lateral says, which is nothing unless it is like "L2 inlet"."""
    return "" if meaning_of(text).share is not None else "".join(sign for sign in text if not sign.isdigit())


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
        alike[tuple(heading.slots), position].append(column)

    slots_of: dict[int, Sequence[int]] = {}
    for (slots, _position), fellows in alike.items():
        # The same pressures may be given again in another unit.
        measured = [column for column in fellows if column.role is not Role.DERIVED] or fellows
        indices = [column.index for column in measured]
        shares = share_out(indices, [layout.slots[slot].column.index for slot in slots])
        for index, share in zip(indices, shares, strict=True):
            slots_of[index] = [slots[at] for at in share]
    return slots_of

"""Finds the pressures that have rows of their own in a table of catches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dripbench.files.field.pressures.cups import (
    OVER_PLACES,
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
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.values import Cell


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
    outer = {axis.column: axis for axis in layout.axes if axis.role in OVER_PLACES}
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
        rows.append(_PressureRow(row, heading, unit, place_in(texts), named))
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

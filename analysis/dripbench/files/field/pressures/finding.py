"""Gathers every pressure of a file, each with the cups that it could go with."""

from collections.abc import Iterable, Iterator, Sequence

from dripbench.files.field.labels import meaning_of
from dripbench.files.field.pressures.columns import readings_in_columns
from dripbench.files.field.pressures.cups import CupIndex, CupTable, Reading, Tag, find_cups
from dripbench.files.field.pressures.remarks import (
    cells_with_a_pressure,
    numbers_under_a_title,
    readings_in_remarks,
)
from dripbench.files.field.pressures.rows import readings_in_rows
from dripbench.files.field.pressures.tables import readings_in_tables
from dripbench.files.field.pressures.worksheets import tables_of
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.options import Options
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.plan import Plan


def find_readings(plans: Sequence[Plan], worksheets: Sequence[Grid], options: Options) -> list[Reading]:
    """Return the pressures in the `plans` of the catches, and in the `worksheets` that have nothing else."""
    readings: list[Reading] = []
    all_tables = []
    for plan in plans:
        tables = find_cups(plan)
        readings += _beside_catches(plan, tables, options)
        all_tables += tables

    for grid in worksheets:
        readings += _in_a_worksheet(grid, all_tables, options)
    return readings


def _beside_catches(plan: Plan, tables: Sequence[CupTable], options: Options) -> list[Reading]:
    grid = plan.grid
    index = CupIndex(cup for table in tables for cup in table.cups)
    readings: list[Reading] = []
    for table in tables:
        readings += readings_in_columns(grid, table, options)
        readings += readings_in_rows(grid, table, options)
    readings += readings_in_tables(grid, plan.other_tables, tables, index, options)
    readings += readings_in_remarks(plan, tables, index, options)
    others = [*cells_with_a_pressure(grid), *numbers_under_a_title(plan)]
    return [*readings, *_not_yet_found(grid, others, readings)]


def _not_yet_found(grid: Grid, cells: Iterable[Address], readings: Sequence[Reading]) -> Iterator[Reading]:
    """Yield a reading of no catch for each cell that has none yet, so that the user is told of it."""
    found = {reading.address for reading in readings}
    for address in sorted(set(cells) - found):
        cell = grid.cell(address)
        yield Reading(grid, address, cell, cell.text, unit=None, is_a_remark=True)


def _in_a_worksheet(grid: Grid, tables: Sequence[CupTable], options: Options) -> list[Reading]:
    """Return the pressures of a worksheet, whose blocks may be named as the worksheets of the catches are."""
    cups = [cup for table in tables for cup in table.cups]
    index = CupIndex(cups)
    has_several_worksheets = bool(options.select) or len({cup.worksheet for cup in cups}) > 1
    for cup in cups:
        if has_several_worksheets and not cup.meanings(Role.BLOCK):
            index.add(cup, Tag(Role.BLOCK, "", meaning_of(cup.worksheet or "")))

    readings = list(readings_in_tables(grid, tables_of(grid, options), tables, index, options))
    if readings:
        return readings

    cells = ((Address(row, at), cell) for row, cells in enumerate(grid.rows) for at, cell in enumerate(cells))
    numbers = [address for address, cell in cells if cell.is_value]
    return list(_not_yet_found(grid, [*numbers, *cells_with_a_pressure(grid)], readings))

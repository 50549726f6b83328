"""Gathers every pressure of a file, each with the cups that it could go with."""

from collections.abc import Iterator, Sequence

from dripbench.files.field.labels import meaning_of
from dripbench.files.field.pressures.beside import readings_in_columns, readings_in_rows
from dripbench.files.field.pressures.cups import CupIndex, CupTable, Reading, Tag, find_cups
from dripbench.files.field.pressures.remarks import other_pressures, readings_in_remarks
from dripbench.files.field.pressures.tables import readings_in_tables
from dripbench.files.field.pressures.worksheets import tables_of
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
    return [reading for reading in readings if not _is_left_out(reading, options)]


def _beside_catches(plan: Plan, tables: Sequence[CupTable], options: Options) -> list[Reading]:
    grid = plan.grid
    index = CupIndex(cup for table in tables for cup in table.cups)
    readings: list[Reading] = []
    for table in tables:
        readings += readings_in_columns(grid, table, options)
        readings += readings_in_rows(grid, table, options)
    readings += readings_in_tables(grid, plan.other_tables, tables, index, options)
    readings += readings_in_remarks(plan, tables, index, options)
    return [*readings, *_in_other_cells(grid, readings)]


def _in_other_cells(grid: Grid, readings: Sequence[Reading]) -> Iterator[Reading]:
    for address in other_pressures(grid, found={reading.address for reading in readings}):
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
    if not readings:
        return list(_in_other_cells(grid, readings))
    return readings


def _is_left_out(reading: Reading, options: Options) -> bool:
    """Whether the user left a cell out, by its role or by a range of the others."""
    for assignment in options.assignments:
        area = assignment.area
        is_of_cells = area is not None and area.rows is not None
        if assignment.role is Role.IGNORE and area and is_of_cells and area.holds(reading.address):
            return reading.is_a_remark
    return False

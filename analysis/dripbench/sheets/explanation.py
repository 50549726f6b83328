"""Shows what the reader made of each cell of a sheet, whether or not it could then read the sheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from dripbench.messages.language import Message
from dripbench.sheets import labels
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid, read_grids
from dripbench.sheets.errors import SheetError
from dripbench.sheets.groups import select_in_each, survey_worksheets
from dripbench.sheets.options import Options
from dripbench.sheets.pressure_test import read_pressures
from dripbench.sheets.reading import advising, choose_group, read_selection, survey_one
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Along, Layout
from dripbench.sheets.roles.names import QUANTITIES, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.selection import choices
from dripbench.sheets.values import Cell

MOST_ROWS = 300
MOST_COLUMNS = 60
# A table that was turned over has its rows across the grid, so this many cover all that can be shown.
_MOST_ROWS_OF_A_TABLE = MOST_ROWS + MOST_COLUMNS


@dataclass(frozen=True)
class ExplainedCell:
    """One cell with its role, which an empty one lacks. It `is_questioned` if the refusal is about it."""

    text: str
    role: Role | None = None
    reason: Message | None = None
    is_questioned: bool = False


@dataclass(frozen=True)
class Explanation:
    """The top left of a sheet, with its rows by their number from 1. `is_cut` is whether there is more.

    `groups` are the names that could be selected in it.
    """

    worksheet: str | None
    rows: dict[int, list[ExplainedCell]]
    is_cut: bool
    groups: Sequence[str]
    refusal: SheetError | None


class _Mark(NamedTuple):
    """The role of a cell, with the reason for it where there is more to say."""

    role: Role
    reason: Message | None = None


_Marks = dict[Address, _Mark]

# A cell that no table and no title has was emptied by an option before they were sought.
_LEFT_OUT = _Mark(Role.IGNORE, reasons.BY_THE_USER)


def explain_sheet(path: Path, options: Options) -> Explanation:
    """Return the role of each cell.

    Only a file with no one grid to show raises `InputError`. Any other refusal is in the result.
    """
    grids = read_grids(path)
    with advising(path, grids, options):
        surveyed = survey_one(path, grids, options)
    plan = surveyed.plan
    selected = plan.catch_tables
    refusal = None
    try:
        with advising(path, grids, options):
            selection = choose_group(surveyed, options)
            selected = selection.layouts
            if options.by_pressure:
                read_pressures(surveyed, selection, options)
            else:
                read_selection(plan, selection, options)
    except SheetError as error:
        refusal = error
    return _explanation(plan, selected, refusal)


def explain_groups(path: Path, options: Options, read: Callable[[Path, Options], object]) -> Explanation:
    """Return the role of each cell of a sheet whose evaluations are all read, with any refusal of `read`.

    Of several worksheets, the one that is refused is shown, or else the first.
    """
    surveys = survey_worksheets(path, options)
    refusal = None
    try:
        read(path, options)
    except SheetError as error:
        refusal = error
        surveys = [surveyed for surveyed in surveys if surveyed.plan.grid.name == error.worksheet] or surveys

    try:
        shown, selection = select_in_each(surveys, options)[0]
    except SheetError:
        return _explanation(surveys[0].plan, surveys[0].plan.catch_tables, refusal)
    return _explanation(shown.plan, selection.layouts, refusal)


def _explanation(plan: Plan, selected: Sequence[Layout], refusal: SheetError | None) -> Explanation:
    grid = plan.grid
    filled_rows = [row for row, cells in enumerate(grid.rows) if any(cell.text for cell in cells)]
    shown_rows = filled_rows[:MOST_ROWS]
    width = max(_filled_width(grid.rows[row]) for row in shown_rows)
    shown_columns = range(min(width, MOST_COLUMNS))

    marks = _marks(plan, selected)
    questioned = set(refusal.cells) if refusal else set()
    rows = {}
    for row in shown_rows:
        addresses = [Address(row, column) for column in shown_columns]
        rows[row + 1] = [_explained(grid, address, marks, questioned) for address in addresses]

    return Explanation(
        worksheet=grid.name,
        rows=rows,
        is_cut=len(filled_rows) > MOST_ROWS or width > MOST_COLUMNS,
        groups=choices(plan.catch_tables),
        refusal=refusal,
    )


def _filled_width(cells: Sequence[Cell]) -> int:
    return 1 + max(column for column, cell in enumerate(cells) if cell.text)


def _explained(grid: Grid, address: Address, marks: _Marks, questioned: set[Address]) -> ExplainedCell:
    text = grid.cell(address).text
    is_questioned = address in questioned
    if not text:
        return ExplainedCell("", is_questioned=is_questioned)
    mark = marks.get(address, _LEFT_OUT)
    return ExplainedCell(text, mark.role, mark.reason, is_questioned)


def _marks(plan: Plan, selected: Sequence[Layout]) -> _Marks:
    """Return the role of each cell. A later mark replaces an earlier one."""
    marks = _marks_outside_tables(plan)
    for layout in plan.other_tables:
        marks |= _marks_of_other_table(layout)
    for layout in plan.catch_tables:
        marks |= _marks_as_if_not_selected(layout)
    for layout in selected:
        marks |= _marks_of_selected_catches(layout)
    return marks


def _marks_outside_tables(plan: Plan) -> _Marks:
    marks = {}
    for row, cells in enumerate(plan.loose.rows):
        for column, cell in enumerate(cells[:MOST_COLUMNS]):
            if cell.text:
                marks[Address(row, column)] = _Mark(Role.TITLE)

    for phrase in plan.phrases:
        is_a_figure = labels.is_summary(phrase.text) and len(phrase.cells) > 1
        mark = _Mark(Role.DERIVED, reasons.A_SUMMARY) if is_a_figure else _Mark(Role.TITLE)
        marks |= dict.fromkeys(phrase.cells, mark)
    return marks


def _marks_of_other_table(layout: Layout) -> _Marks:
    marks = _marks_of_table(layout)
    for address, mark in marks.items():
        if layout.holds in (Role.DERIVED, Role.IGNORE) and mark.role in QUANTITIES:
            marks[address] = _Mark(layout.holds, layout.reason)
        elif mark.role is Role.CATCH:
            marks[address] = _Mark(Role.IGNORE, reasons.OUTSIDE)
    return marks


def _marks_as_if_not_selected(layout: Layout) -> _Marks:
    marks = _marks_of_table(layout)
    for address, mark in marks.items():
        is_a_timed_catch = mark.role is Role.TIME and layout.holds is Role.TIME
        if mark.role is Role.CATCH or is_a_timed_catch:
            marks[address] = _Mark(Role.IGNORE, reasons.NOT_SELECTED)
    return marks


def _marks_of_selected_catches(layout: Layout) -> _Marks:
    columns = []
    for slot in layout.slots:
        columns += [slot.column, slot.amount or slot.column, *slot.times]

    marks = {}
    for row in layout.rows[:_MOST_ROWS_OF_A_TABLE]:
        for column in columns:
            marks[layout.table.address(row, column.index)] = _Mark(column.role)
    return marks


def _marks_of_table(layout: Layout) -> _Marks:
    return _marks_of_header(layout) | _marks_of_body(layout)


def _marks_of_header(layout: Layout) -> _Marks:
    """Mark a table's header, and give the captions and headings that are labels the role of their axis."""
    table = layout.table
    marks = {}
    for level in range(len(table.header)):
        for column in layout.columns:
            marks[table.header_address(level, column.index)] = _Mark(Role.HEADER)

    for axis in layout.axes:
        if axis.caption:
            marks |= dict.fromkeys(axis.caption.cells, _Mark(axis.role))
        elif axis.along is Along.SLOTS and axis.level is not None and axis.varies:
            for column in layout.slot_columns:
                marks[table.header_address(axis.level, column.index)] = _Mark(axis.role)
    return marks


def _marks_of_body(layout: Layout) -> _Marks:
    table = layout.table
    column_marks = [_mark_of_column(column, layout) for column in layout.columns]
    marks = {}
    for row in range(min(len(table.body), _MOST_ROWS_OF_A_TABLE)):
        odd = layout.odd_rows.get(row)
        for index, column_mark in enumerate(column_marks):
            marks[table.address(row, index)] = _Mark(odd.role, odd.reason) if odd else column_mark
    return marks


def _mark_of_column(column: Column, layout: Layout) -> _Mark:
    is_an_axis = any(axis.column == column.index for axis in layout.axes)
    if column.role is Role.UNKNOWN and not is_an_axis:
        return _Mark(Role.IGNORE, reasons.UNLIKE_CATCHES)
    return _Mark(column.role, column.reason)

"""Sets apart the worksheets that hold only pressures, which would otherwise be taken for more blocks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from dripbench.files.field.pressures.sides import is_headed_as_pressures
from dripbench.files.field.pressures.words import speaks_of_pressure
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.headings import read_heading
from dripbench.sheets.options import Options
from dripbench.sheets.roles.contexts import find_contexts
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.layout import find_layout
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.tables.finding import find_tables
from dripbench.sheets.titles import Phrase, find_phrases

_TOP_ROWS = 30  # So many rows show what a worksheet holds.


class Worksheets(NamedTuple):
    of_catches: list[Grid]
    of_pressures: list[Grid]


def set_apart_pressures(grids: Sequence[Grid]) -> Worksheets:
    if len(grids) == 1:
        return Worksheets(list(grids), [])

    of_catches = []
    of_pressures = []
    for grid in grids:
        if _has_only_pressures(grid):
            of_pressures.append(grid)
        else:
            of_catches.append(grid)

    if all(grid.is_empty for grid in of_catches):
        return Worksheets(list(grids), [])
    return Worksheets(of_catches, of_pressures)


def _has_only_pressures(grid: Grid) -> bool:
    """Whether a worksheet speaks of pressures, and has no word of water and no other table."""
    top = replace(grid, rows=grid.rows[:_TOP_ROWS])
    texts = {cell.text for row in top.rows for cell in row if cell.is_writing}
    texts.add(grid.name or "")
    if not any(map(speaks_of_pressure, texts)) or any(read_heading(text).names_water for text in texts):
        return False

    columns = [column for layout in tables_of(top, Options()) for column in layout.slot_columns]
    return all(map(is_headed_as_pressures, columns))


def tables_of(grid: Grid, options: Options) -> list[Layout]:
    """Return the tables of a worksheet that need have no catches. Its name is a title over them all."""
    arrangement = find_tables(grid)
    name = Phrase(grid.name or "", (Address(0, 0),), read_heading(grid.name or "", is_title=True))
    contexts = find_contexts(arrangement.tables, find_phrases(arrangement.loose), grid.name)

    layouts = []
    for table, context in zip(arrangement.tables, contexts, strict=True):
        titled = replace(context, titles=[name, *context.titles])
        layouts.append(find_layout(table, titled, GivenRoles(), options, is_alone=False))
    return layouts

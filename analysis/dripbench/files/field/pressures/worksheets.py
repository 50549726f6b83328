"""Sets apart the worksheets that hold only pressures, which would otherwise be taken for more blocks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.headings import Heading, read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.options import Options
from dripbench.sheets.roles.contexts import find_contexts
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.layout import find_layout
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tables.finding import find_tables
from dripbench.sheets.titles import Phrase, find_phrases
from dripbench.sheets.vocabulary import WordSense

_TOP_ROWS = 30  # So many rows show what a worksheet holds.


class Worksheets(NamedTuple):
    of_catches: list[Grid]
    of_pressures: list[Grid]


def set_apart_pressures(grids: Sequence[Grid]) -> Worksheets:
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
    """Whether a worksheet has a name or a heading of pressures, and no word of water."""
    texts = {cell.text for row in grid.rows[:_TOP_ROWS] for cell in row if cell.is_writing}
    name = read_heading(grid.name or "")
    headings = [read_heading(text, is_title=True) for text in texts]
    if any(_names_catches(heading) for heading in [name, *headings]):
        return False

    has_a_unit = any(heading.measure is UnitMeasure.PRESSURE for heading in headings)
    return name.has(WordSense.PRESSURE) or (has_a_unit and not _has_unexplained_numbers(grid))


def _names_catches(heading: Heading) -> bool:
    return heading.names_water or UnitMeasure.TIME in (heading.measure, *heading.amounts)


def _has_unexplained_numbers(grid: Grid) -> bool:
    """Whether some numbers could be catches whose unit the user gives as an option."""
    top = replace(grid, rows=grid.rows[:_TOP_ROWS])
    return any(layout.slots and layout.holds is not Role.PRESSURE for layout in tables_of(top, Options()))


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

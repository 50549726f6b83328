"""Takes a grid through the stages that give roles, and chooses among the worksheets of a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dripbench.disk.text import FileError
from dripbench.messages.language import Message, _, listing
from dripbench.sheets.addresses import Address, Area
from dripbench.sheets.cells import Grid
from dripbench.sheets.labels import may_be_middle_or_mean
from dripbench.sheets.options import Assignment, Options
from dripbench.sheets.roles.model import Layout
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.plan import Plan, make_plan
from dripbench.sheets.selection import same_name
from dripbench.sheets.tables.finding import Arrangement, find_tables
from dripbench.sheets.titles import Phrase, find_phrases
from dripbench.sheets.vocabulary import SUMMARY, WordSense, senses, words

_WORDS_OF_FIGURES = frozenset(
    {"summary", "resumen", "anova", "dra", "chart", "charts", "graph", "graphs"}
    | {"grafica", "graficas", "grafico", "graficos"}
)
_ROWS_OF_A_GLANCE = 300  # The top of a worksheet shows whether it has catches, and what its headings are.


@dataclass(frozen=True)
class ChosenWorksheet:
    """The grid to read, and the names that are left to select a group in it."""

    grid: Grid
    select: Sequence[str]


def choose_worksheet(path: Path, grids: Sequence[Grid], options: Options) -> ChosenWorksheet:
    """Return the worksheet that is selected by name, or else the only one with catches."""
    grids = [grid for grid in grids if not grid.is_empty]
    if not grids:
        raise FileError(path, _("The sheet is empty."))
    is_a_text_file = grids[0].name is None
    if is_a_text_file:
        return ChosenWorksheet(grids[0], options.select)

    for name in options.select:
        if grid := _called(grids, name):
            other_names = [other for other in options.select if other != name]
            return ChosenWorksheet(_with_note(grid, grids), other_names)

    possible = _with_catches(grids, options)
    if len(possible) == 1:
        return ChosenWorksheet(_with_note(possible[0], grids), options.select)
    likely = _called(possible, options.likely or "")
    if likely and not options.select:
        return ChosenWorksheet(_with_note(likely, grids), options.select)

    names = [str(grid.name) for grid in possible]
    problem = _(
        "There are several trials here: {names}. Choose one, as in {option}.",
        names=listing(names),
        option=options.spell("select", names[0]),
    )
    raise FileError(path, problem)


def choose_worksheets(path: Path, grids: Sequence[Grid], options: Options) -> list[ChosenWorksheet]:
    """Return the worksheets that are selected by name, or else all those with catches."""
    filled = [grid for grid in grids if not grid.is_empty]
    if len(filled) < 2:
        return [choose_worksheet(path, grids, options)]

    named = [_called(filled, name) for name in options.select]
    other_names = [name for name, grid in zip(options.select, named, strict=True) if grid is None]
    chosen = [grid for grid in filled if any(grid is selected for selected in named)]
    if not chosen:
        with_catches = list(_with_catches(filled, options))
        chosen = [grid for grid in with_catches if not _is_of_figures(grid.name or "")] or with_catches
        likely = _called(chosen, options.likely or "")
        if likely and not options.select:
            chosen = [likely]

    chosen_names = {grid.name for grid in chosen}
    unread = [grid for grid in filled if grid.name not in chosen_names]
    if len(chosen) == 1:
        return [ChosenWorksheet(_with_note(chosen[0], unread), other_names)]
    note = _on_several_worksheets(chosen, unread)
    return [ChosenWorksheet(replace(grid, note=note), other_names) for grid in chosen]


def _is_of_figures(name: str) -> bool:
    """Whether a worksheet is called like "Summary" or "Gráfica". Its means would look like catches."""
    if not _WORDS_OF_FIGURES.isdisjoint(words(name)):
        return True
    found = senses(name)
    return bool(found & SUMMARY) and WordSense.UNKNOWN not in found and not may_be_middle_or_mean(name)


def _on_several_worksheets(chosen: Sequence[Grid], unread: Sequence[Grid]) -> Message:
    names = listing([grid.name for grid in chosen])
    if not unread:
        return Message("Worksheets read: {names}.", names=names)
    others = listing([grid.name for grid in unread])
    return Message("Worksheets read: {names}. Not read: {others}.", names=names, others=others)


def _called(grids: Sequence[Grid], name: str) -> Grid | None:
    exact = [grid for grid in grids if grid.name == name]
    alike = [grid for grid in grids if same_name(grid.name or "", name)]
    matches = exact or alike
    return matches[0] if matches else None


def _with_catches(grids: Sequence[Grid], options: Options) -> Sequence[Grid]:
    """Return the worksheets that are headed as catches, or else those that may have any, or else all."""
    if len(grids) == 1:
        return grids

    headed = []
    with_numbers = []
    for grid in grids:
        top = replace(grid, rows=grid.rows[:_ROWS_OF_A_GLANCE])
        layouts = plan_grid(top, options).catch_tables
        if layouts:
            with_numbers.append(grid)
        if any(_is_headed_as_catches(layout) for layout in layouts):
            headed.append(grid)
    return headed or with_numbers or grids


def _is_headed_as_catches(layout: Layout) -> bool:
    return layout.is_sure or (bool(layout.table.header) and len(layout.slots) > 1)


def _with_note(grid: Grid, grids: Sequence[Grid]) -> Grid:
    others = [other.name for other in grids if other is not grid]
    if not others:
        return replace(grid, note=Message('Worksheet "{name}".', name=grid.name))
    note = Message('Worksheet "{name}". Not read: {others}.', name=grid.name, others=listing(others))
    return replace(grid, note=note)


def early_assignments(grid: Grid, options: Options) -> dict[Assignment, Area]:
    """Return the assignments that act before the tables are found: headers, and rows or cells to ignore."""
    early = {}
    for assignment in options.assignments:
        area = assignment.area
        if area is None or area.rows is None or assignment.role not in (Role.HEADER, Role.IGNORE):
            continue
        may_be_a_heading = area.columns is not None and len(area.rows) == 1
        is_a_heading = may_be_a_heading and _has_heading(grid, assignment.target)
        if _has_text_in(grid, area) and not is_a_heading:
            early[assignment] = area
    return early


def _has_text_in(grid: Grid, area: Area) -> bool:
    assert area.rows is not None
    for row in range(max(0, area.rows.start), min(area.rows.stop, len(grid.rows))):
        for column, cell in enumerate(grid.rows[row]):
            if cell.text and area.holds(Address(row, column)):
                return True
    return False


def _has_heading(grid: Grid, name: str) -> bool:
    """Whether a cell near the top has this text. A heading "R2" goes before the cell of that address."""
    for row in grid.rows[:_ROWS_OF_A_GLANCE]:
        if any(cell.is_writing and same_name(cell.text, name) for cell in row):
            return True
    return False


def plan_grid(grid: Grid, options: Options) -> Plan:
    """Find the tables and the phrases of a grid, and give them their roles."""
    early = early_assignments(grid, options)
    visible = grid
    header_rows: list[int] = []
    for assignment, area in early.items():
        if assignment.role is Role.IGNORE:
            visible = visible.without(area)
        elif area.rows:
            header_rows += area.rows[: len(grid.rows)]

    if options.area:
        arrangement = find_tables(visible.within(options.area), header_rows)
        phrases = _phrases_in_and_around(arrangement, whole=find_tables(visible, header_rows))
    else:
        arrangement = find_tables(visible, header_rows)
        phrases = find_phrases(arrangement.loose)

    later = tuple(assignment for assignment in options.assignments if assignment not in early)
    plan = make_plan(grid, arrangement, phrases, replace(options, assignments=later))
    return replace(plan, matched=plan.matched | set(early))


def _phrases_in_and_around(in_range: Arrangement, *, whole: Arrangement) -> list[Phrase]:
    """Return the phrases for a range of cells. The titles outside it still give a catch time or a tare."""
    everywhere = find_phrases(whole.loose)
    worded = [phrase for phrase in everywhere if not whole.loose.cell(phrase.address).is_value]
    only_inside = [phrase for phrase in find_phrases(in_range.loose) if phrase not in everywhere]
    return sorted(worded + only_inside, key=lambda phrase: phrase.address)

"""Runs the stages in turn, from a file to its tidy table of catches."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from dripbench.disk.text import FileError
from dripbench.sheets import notes
from dripbench.sheets.audit import checks
from dripbench.sheets.audit.columns import check_columns
from dripbench.sheets.audit.factors import check_no_hidden_factor
from dripbench.sheets.audit.labels import check_labels
from dripbench.sheets.audit.options import check_options
from dripbench.sheets.audit.pooling import check_groups
from dripbench.sheets.audit.pressures import check_one_pressure
from dripbench.sheets.audit.spellings import doubts_about_spellings
from dripbench.sheets.audit.strays import check_sizes, check_strays
from dripbench.sheets.audit.tables import check_has_catches, check_table
from dripbench.sheets.catches import read_catches
from dripbench.sheets.cells import Grid, read_grids
from dripbench.sheets.options import Options
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.roles.spreads import doubts_about_means
from dripbench.sheets.selection import Selection, select
from dripbench.sheets.suiting import advice_on_a_refusal
from dripbench.sheets.tidy import Sheet
from dripbench.sheets.vocabulary import WordSense
from dripbench.sheets.worksheets import choose_worksheet, plan_grid


@dataclass(frozen=True)
class Survey:
    """A sheet with its roles, and the names that are to select a group in it."""

    plan: Plan
    select: tuple[str, ...]


def read_sheet(path: Path, options: Options) -> Sheet:
    """Return the catches of one evaluation, or raise `InputError` with what would settle the doubt."""
    grids = read_grids(path)
    with advising(path, grids, options):
        surveyed = survey_one(path, grids, options)
        return read_selection(surveyed.plan, choose_group(surveyed, options), options)


@contextmanager
def advising(path: Path, grids: Sequence[Grid], options: Options) -> Iterator[None]:
    """Add, to the refusal of a sheet of several evaluations, the command that reads them all."""
    try:
        yield
    except FileError as refusal:
        if advice := advice_on_a_refusal(path, grids, options):
            refusal.args = (f"{refusal} {advice}",)
        raise


def survey(path: Path, options: Options) -> Survey:
    """Read a file, choose its worksheet, and give every table there its roles."""
    return survey_one(path, read_grids(path), options)


def survey_one(path: Path, grids: Sequence[Grid], options: Options) -> Survey:
    chosen = choose_worksheet(path, grids, options)
    return Survey(plan_grid(chosen.grid, options), tuple(chosen.select))


def choose_group(surveyed: Survey, options: Options) -> Selection:
    """Return the tables of catches, cut down to the group that the user selected."""
    check_options(surveyed.plan, options)
    check_has_catches(surveyed.plan, options)
    return select(surveyed.plan, surveyed.select, options)


def read_selection(plan: Plan, selection: Selection, options: Options) -> Sheet:
    """Return the selected catches, if nothing in the sheet leaves a doubt about them."""
    grid = plan.grid
    layouts = selection.layouts
    _audit_roles(plan, selection, options)

    found = read_catches(grid, layouts, options)
    checks.check_units(grid, layouts[0].header_row, found.catches, options)
    if not options.by_pressure and not options.over_time:
        check_one_pressure(grid, layouts, found.catches, options)
    no_flow = notes.why_no_flow(layouts, found, options)
    if no_flow is None:
        checks.check_own_flows(grid, layouts, found.catches, options)

    warnings = list(notes.doubts(found))
    for layout in layouts:
        warnings += checks.doubts_about_totals(layout)
        warnings += doubts_about_means(layout)
        warnings += doubts_about_spellings(layout)

    axes = [axis for layout in layouts for axis in layout.axes]
    pressure_columns = [slot.pressure for slot in layouts[0].slots if slot.pressure]
    return Sheet(
        grid=grid,
        catches=found.catches,
        gauges=found.gauges,
        leaks=tuple(dict.fromkeys(found.leaks)),
        is_labelled=any(axis.names_emitters for axis in axes),
        row_count=sum(len(layout.rows) for layout in layouts),
        no_flow=no_flow,
        notes=tuple(notes.describe(plan, selection, found)),
        warnings=tuple(warnings),
        has_inlet_pressures=any(column.has(WordSense.START) for column in pressure_columns),
    )


def _audit_roles(plan: Plan, selection: Selection, options: Options) -> None:
    """Run the checks that need no catches. Their order decides which of several doubts is raised."""
    layouts = selection.layouts
    for layout in layouts:
        if not selection.is_a_part:
            check_table(plan, layout, options)
        check_columns(plan, layout, options)
    if not options.over_time:
        check_groups(plan, layouts, options)
    for layout in layouts:
        if options.over_time:
            check_no_hidden_factor(plan, layout, options)
        check_labels(plan, layout, options)
    if not selection.is_a_part:
        check_strays(plan, options)
    if not options.by_pressure:
        check_sizes(plan, layouts, options)

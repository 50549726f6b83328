"""Works out the roles in one table, step by step: its rows, its columns, its catches and their labels."""

from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.measures import OF_WATER, UnitMeasure, WrittenUnit, as_pressure
from dripbench.sheets.options import Options
from dripbench.sheets.roles import reasons, surroundings
from dripbench.sheets.roles.axes import row_candidates, slot_candidates
from dripbench.sheets.roles.catch_columns import ColumnRoles, settle_catches
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.deciding import decide_axes
from dripbench.sheets.roles.first_roles import read_columns
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.levels import read_levels
from dripbench.sheets.roles.model import Context, Layout
from dripbench.sheets.roles.names import LABELS, Role
from dripbench.sheets.roles.rows import find_odd_rows
from dripbench.sheets.roles.side_by_side import with_treatments_as_catches
from dripbench.sheets.roles.slots import find_slots
from dripbench.sheets.roles.timing import is_time_of_day
from dripbench.sheets.roles.visit_headings import with_labels_of_a_series, with_moments
from dripbench.sheets.roles.visit_labels import decide_visit_axes
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import WordSense


def find_layout(
    table: Table, context: Context, given: GivenRoles, options: Options, *, is_alone: bool
) -> Layout:
    """Return a table with its roles. One that `is_alone` in its sheet must have the catches."""
    odd_rows = find_odd_rows(table, given)
    rows = [index for index in range(len(table.body)) if index not in odd_rows]

    if options.over_time:
        # Bare numbers in the header of a series are its hours, whatever unit its pressures have.
        levels = with_moments(read_levels(table, None, is_alone=is_alone), table, context, given, options)
        columns = with_labels_of_a_series(
            read_columns(table, rows, given, levels, is_alone=is_alone), table, rows
        )
        columns = with_treatments_as_catches(columns, given)
    else:
        levels = read_levels(table, _unit_of_steps(context, options), is_alone=is_alone)
        columns = read_columns(table, rows, given, levels, is_alone=is_alone)
    columns = surroundings.as_captioned(columns, context, options, is_alone=is_alone)
    columns = surroundings.with_row_units(columns)
    if options.by_pressure:
        columns = surroundings.with_a_pressure(columns, options)

    settled = ColumnRoles(columns, given.chosen, context, options)
    has_sure_catches = settle_catches(settled) or bool(context.units(*OF_WATER))
    slots, holds = find_slots(settled)
    layout = Layout(table=table, context=context, columns=settled.all, odd_rows=odd_rows, rows=rows)
    if not slots or not rows:
        return layout

    layout = replace(layout, slots=slots, holds=holds, is_sure=has_sure_catches or holds is not Role.CATCH)
    if _is_a_list_of_figures(layout):
        return replace(layout, holds=Role.DERIVED, reason=reasons.A_SUMMARY)

    down = row_candidates(layout, options.by_pressure)
    across = slot_candidates(layout, given)
    decide = decide_visit_axes if options.over_time else decide_axes
    layout = replace(layout, axes=decide(layout, down, across, options))
    return replace(layout, columns=[_with_last_role(column, layout) for column in layout.columns])


def _unit_of_steps(context: Context, options: Options) -> WrittenUnit | None:
    """Return the unit in which bare numbers in a header would be pressures."""
    if options.gauge_unit:
        return as_pressure(options.gauge_unit)
    return context.first_unit(UnitMeasure.PRESSURE)


def _is_a_list_of_figures(layout: Layout) -> bool:
    """Whether it is like "Mean 4.0, CV 0.05, DU 92", with perhaps a name or two that are not known."""
    first = layout.columns[0]
    is_worded = labels.usual_shape(first.first_cells) == labels.PROSE and not first.is_numeric
    summaries = [odd for odd in layout.odd_rows.values() if odd.role is Role.DERIVED]
    return is_worded and len(layout.slots) == 1 and len(summaries) >= len(layout.rows)


def _with_last_role(column: Column, layout: Layout) -> Column:
    """Give a column of labels the role of its axis, and one that was not needed its reason."""
    for axis in layout.axes:
        if axis.column == column.index:
            # Labels that stand for steps of pressure are no pressures themselves.
            return column.with_role(Role.GROUP if axis.role is Role.PRESSURE else axis.role)

    if column.role is Role.TIME and column.index not in layout.time_indexes:
        if _may_be_the_lacking_time(column, layout):
            return column  # The audit asks about it.
        return column.with_role(Role.IGNORE, reasons.TIME_NOT_NEEDED)
    if column.role is Role.UNKNOWN and column.own_heading.has(WordSense.DISTANCE):
        return column.with_role(Role.IGNORE, reasons.NO_CATCH)
    if column.role in (*LABELS, Role.UNKNOWN) and not column.is_unexplained:
        return column.with_role(Role.IGNORE, reasons.NOT_NEEDED)
    return column


def _may_be_the_lacking_time(column: Column, layout: Layout) -> bool:
    catches_lack_times = all(slot.is_an_untimed_amount for slot in layout.slots)
    has_a_unit = column.unit is not None and not column.unit.is_clock
    return catches_lack_times and has_a_unit and not is_time_of_day(column)

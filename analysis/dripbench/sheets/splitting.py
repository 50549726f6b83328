"""Cuts the tables of a sheet into its evaluations, in one pass over their rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dripbench.messages.language import _
from dripbench.sheets.audit.pooling import is_one_trial_over_days, some_without_a_name
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles.model import Along, Axis, Layout, OddRow
from dripbench.sheets.roles.names import GROUPS, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.selection import with_positions
from dripbench.sheets.tidy import Group

GroupLabels = tuple[Group, ...]
Parts = dict[GroupLabels, list[Layout]]

_ALL_BUT_DATES = tuple(role for role in GROUPS if role is not Role.DATE)


def split(plan: Plan, layouts: Sequence[Layout], options: Options, *, most: int) -> Parts:
    """Return the tables of each evaluation, by its labels. One with no catch at all has no tables."""
    _check_all_are_named(plan, layouts, options)

    parts: Parts = {}
    for labels, tables in _split_by(plan, layouts, _ALL_BUT_DATES, most).items():
        if is_one_trial_over_days(tables):
            parts[labels] = tables
            continue
        for dates, dated_tables in _split_by(plan, tables, (Role.DATE,), most).items():
            parts[labels + dates] = dated_tables
        _check_count(plan, len(parts), most)

    filled = {}
    for labels, tables in parts.items():
        filled[labels] = [table for table in tables if has_catches(table)]
        _check_labels_are_written(plan, filled[labels])
    return filled


def _check_all_are_named(plan: Plan, layouts: Sequence[Layout], options: Options) -> None:
    """Refuse a table that comes before the first caption of a block or a treatment."""
    unnamed = [layout for layout in layouts if not any(axis.role in GROUPS for axis in layout.axes)]
    if not unnamed:
        return
    for layout in layouts:
        for axis in layout.axes:
            if axis.along is Along.TABLE and axis.role in (Role.BLOCK, Role.TREATMENT):
                raise some_without_a_name(plan, unnamed[0], axis, options)


def _split_by(plan: Plan, layouts: Sequence[Layout], roles: Sequence[Role], most: int) -> Parts:
    parts: Parts = defaultdict(list)
    for layout in layouts:
        axes = [axis for axis in layout.axes if axis.role in roles]
        captions = _labels_at([axis for axis in axes if axis.along is Along.TABLE], 0)
        rows = _positions_by_labels(axes, Along.ROWS, len(layout.rows))
        slots = _positions_by_labels(axes, Along.SLOTS, len(layout.slots))
        _check_count(plan, len(rows) * len(slots), most)

        for down, cut_down in _cut_down(layout, rows).items():
            for across, kept in slots.items():
                part = with_positions(cut_down, Along.SLOTS, kept) if len(slots) > 1 else cut_down
                parts[captions + down + across].append(part)
        _check_count(plan, len(parts), most)
    return parts


def _check_count(plan: Plan, count: int, most: int) -> None:
    if count > most:
        problem = _("The sheet has more than the limit of {count:,} evaluations.", count=most)
        raise SheetError(plan.grid, problem)


def _labels_at(axes: Sequence[Axis], position: int) -> GroupLabels:
    return tuple(Group(axis.role, axis.name, axis.labels[position]) for axis in axes)


def _positions_by_labels(axes: Sequence[Axis], along: Along, count: int) -> dict[GroupLabels, list[int]]:
    running = [axis for axis in axes if axis.along is along]
    if not running:
        return {(): list(range(count))}

    by_texts = defaultdict(list)
    for position, texts in enumerate(zip(*(axis.labels for axis in running), strict=True)):
        by_texts[texts].append(position)
    return {_labels_at(running, positions[0]): positions for positions in by_texts.values()}


def _cut_down(layout: Layout, rows: Mapping[GroupLabels, Sequence[int]]) -> dict[GroupLabels, Layout]:
    """Return a table for each set of rows, with the totals and the pressures that stand by those rows."""
    if len(rows) == 1:
        return dict.fromkeys(rows, layout)

    odd_rows = _odd_rows_by_group(layout, rows)
    return {
        labels: replace(with_positions(layout, Along.ROWS, kept), odd_rows=odd_rows[labels])
        for labels, kept in rows.items()
    }


def _odd_rows_by_group(
    layout: Layout, rows: Mapping[GroupLabels, Sequence[int]]
) -> dict[GroupLabels, dict[int, OddRow]]:
    """Give each row that holds no catches to the group that it names, or else to the one that it stands by.

    A lone row of pressures that names no group holds for them all.
    """
    odd_rows: dict[GroupLabels, dict[int, OddRow]] = defaultdict(dict)
    if not layout.odd_rows:
        return odd_rows

    pressure_rows = [row for row, odd in layout.odd_rows.items() if odd.role is Role.PRESSURE]
    pressures_come_first = bool(pressure_rows) and min(pressure_rows) < layout.rows[0]
    group_of_row = {layout.rows[position]: labels for labels, kept in rows.items() for position in kept}
    body = range(len(layout.table.body))
    above = _last_groups_met(body, group_of_row)
    below = _last_groups_met(body[::-1], group_of_row)
    by_label: dict[str, GroupLabels] = {
        labels[0].label.casefold(): labels for labels in rows if len(labels) == 1
    }
    label_columns = [axis.column for axis in layout.axes if axis.role in GROUPS and axis.column is not None]

    for row, odd in layout.odd_rows.items():
        texts = [layout.table.body[row][column].text.casefold() for column in label_columns]
        named = [by_label[text] for text in texts if text and text in by_label]
        if named:
            owners = named[:1]
        elif pressure_rows == [row]:
            owners = list(rows)
        elif row not in above or (odd.role is Role.PRESSURE and pressures_come_first and row in below):
            owners = [below[row]]
        else:
            owners = [above[row]]
        for labels in owners:
            odd_rows[labels][row] = odd
    return odd_rows


def _last_groups_met(body: range, group_of_row: Mapping[int, GroupLabels]) -> dict[int, GroupLabels]:
    """Return, for each row that is of no group, the group that was last met on the way through the body."""
    met = {}
    last = None
    for row in body:
        if row in group_of_row:
            last = group_of_row[row]
        elif last is not None:
            met[row] = last
    return met


def has_catches(layout: Layout) -> bool:
    return _first_catch(layout) is not None


def _first_catch(layout: Layout) -> int | None:
    """Return the first row that has a catch, if any has."""
    columns = layout.slot_columns
    for row in layout.rows:
        if not all(layout.cell(row, column).is_lacking for column in columns):
            return row
    return None


def _check_labels_are_written(plan: Plan, layouts: Sequence[Layout]) -> None:
    for layout in layouts:
        for axis in layout.axes:
            if axis.role in GROUPS and axis.column is not None and not axis.labels[0]:
                row = _first_catch(layout)
                assert row is not None
                cell = layout.table.address(row, axis.column)
                problem = _("This catch has no label. Write it.")
                raise SheetError(plan.grid, problem, [cell], heading=axis.name)

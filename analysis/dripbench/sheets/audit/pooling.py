"""Refuses to pool catches that belong to separate evaluations."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from dripbench.messages.language import _, listing
from dripbench.sheets.addresses import Address
from dripbench.sheets.errors import SheetError
from dripbench.sheets.options import Options
from dripbench.sheets.roles import weights
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import GROUPS, IDENTITIES, ON_A_LATERAL, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.selection import name_of

_LONGEST_NAME = 60  # characters
_LONGEST_TRIAL_DAYS = 3
_DIGITS_OF_A_YEAR = 4


class _GroupAxis(NamedTuple):
    """An axis of blocks, treatments, dates or the like, with the table that it labels."""

    layout: Layout
    axis: Axis

    @property
    def address(self) -> Address:
        """The cell of its caption, or else the corner of its table."""
        return self.axis.caption.address if self.axis.caption else self.layout.table.first


def check_groups(plan: Plan, layouts: Sequence[Layout], options: Options) -> None:
    by_kind: dict[tuple[Role, Along, str], list[_GroupAxis]] = defaultdict(list)
    for layout in layouts:
        for axis in layout.axes:
            if axis.role in GROUPS:
                by_kind[axis.role, axis.along, axis.name].append(_GroupAxis(layout, axis))

    for alike in by_kind.values():
        _check_one_group(plan, layouts, alike, options)


def _check_one_group(
    plan: Plan, layouts: Sequence[Layout], alike: Sequence[_GroupAxis], options: Options
) -> None:
    """Refuse the catches unless the axes of one kind give them all the same label."""
    first = alike[0]
    axis = first.axis
    is_a_caption = axis.along is Along.TABLE and axis.role in (Role.BLOCK, Role.TREATMENT)
    if is_a_caption and len(alike) < len(layouts):
        raise some_without_a_name(plan, layouts[0], axis, options)

    all_names = []
    for group in alike:
        all_names += [name_of(group.axis, label) for label in group.axis.distinct]
    names = list(dict.fromkeys(all_names))
    if len(names) < 2:
        return
    if axis.role is Role.DATE and _are_days_apart(names) and _each_is_caught_on_one_date(layouts):
        return

    if axis.along is Along.SLOTS and axis.varies:
        raise several_columns(plan, first.layout, axis, options)
    raise _several_groups(plan, alike, names, options)


def is_one_trial_over_days(layouts: Sequence[Layout]) -> bool:
    """Whether the tables have several dates only because the work took more than a day."""
    axes = [axis for layout in layouts for axis in layout.axes if axis.role is Role.DATE]
    dates = list({name_of(axis, label) for axis in axes for label in axis.distinct})
    return len(dates) > 1 and _are_days_apart(dates) and _each_is_caught_on_one_date(layouts)


def _are_days_apart(dates: Sequence[str]) -> bool:
    """Whether dates differ only in the day, and by little."""
    days = set()
    all_but_the_day = set()
    for date in dates:
        numbers = re.findall(r"\d{1,4}", date)
        if not numbers:
            return False
        begins_with_the_year = len(numbers[0]) == _DIGITS_OF_A_YEAR
        day = numbers.pop() if begins_with_the_year else numbers.pop(0)
        wording = re.sub(r"\d", "", date)
        days.add(int(day))
        all_but_the_day.add((*numbers, wording))
    return len(all_but_the_day) == 1 and max(days) - min(days) <= _LONGEST_TRIAL_DAYS


def _each_is_caught_on_one_date(layouts: Sequence[Layout]) -> bool:
    """Whether no emitter was caught on two dates, so that the work merely took more than a day."""
    seen: set[tuple[str, ...]] = set()
    for layout in layouts:
        has_named_emitters = any(axis.role in ON_A_LATERAL and not axis.is_counted for axis in layout.axes)
        has_dates_across = any(axis.role is Role.DATE and axis.along is Along.SLOTS for axis in layout.axes)
        if not has_named_emitters or has_dates_across:
            return False

        axes = [axis for axis in layout.axes if axis.role in (*IDENTITIES, Role.REPEAT)]
        for row in range(len(layout.rows)):
            labels = tuple(axis.label(row, slot=0) for axis in axes)
            if labels in seen:
                return False
            seen.add(labels)
    return True


def _several_groups(
    plan: Plan, alike: Sequence[_GroupAxis], names: list[str], options: Options
) -> SheetError:
    first_name = next(name for name in names if name)
    problem = _(
        "There are several evaluations here: {names}. Choose one, as in {option}.",
        names=listing(names),
        option=option_to_select(first_name, options),
    )

    layout = alike[0].layout
    axis = alike[0].axis
    has_laterals = axis.role is Role.TREATMENT and any(other.role is Role.LATERAL for other in layout.axes)
    may_be_laterals = axis.role is not Role.HOURS and not options.by_pressure and not has_laterals
    if axis.column is not None:
        column = layout.columns[axis.column]
        if may_be_laterals:
            problem += " " + _if_laterals(layout.target(column), options)
        cells = layout.addresses(column)
        return SheetError(plan.grid, problem, cells, row=layout.header_row, heading=column.text)

    cells = [group.address for group in alike]
    if may_be_laterals and all(group.axis.caption for group in alike):
        problem += " " + _if_laterals(str(cells[0]), options)
    return SheetError(plan.grid, problem, cells)


def _if_laterals(target: str, options: Options) -> str:
    option = options.spell_role(target, Role.LATERAL)
    return _("If they are laterals of one block, say {option}.", option=option)


def some_without_a_name(plan: Plan, unnamed: Layout, named: Axis, options: Options) -> SheetError:
    """Return the refusal of a table that comes before the first caption, and so is not of its group."""
    problem = _(
        "There are several evaluations here. Choose one, as in {one} or {other}.",
        one=options.spell("range", unnamed.table.area_name),
        other=option_to_select(named.labels[0], options),
    )
    return SheetError(plan.grid, problem, [named.caption.address] if named.caption else [])


def several_columns(plan: Plan, layout: Layout, axis: Axis, options: Options) -> SheetError:
    """Return the refusal of columns side by side that are separate evaluations, or a catch and its tare."""
    problem = _("These columns could each be the one to read: {names}.", names=listing(axis.distinct))
    choice = option_for_one_column(layout, axis, options)
    if _may_be_before_and_after(layout.slot_columns):
        lighter = min(layout.slot_columns, key=lambda column: column.typical)
        tare = options.spell_role(layout.target(lighter), Role.TARE)
        if_a_tare = _("If {name} is the cup before the catch, say {option}.", name=lighter.text, option=tare)
        if_separate = _("If they are separate evaluations, choose one, as in {option}.", option=choice)
        problem += f" {if_a_tare} {if_separate}"
    else:
        problem += " " + _("Choose one, as in {option}.", option=choice)
    return SheetError(plan.grid, problem, heading_cells(layout))


def _may_be_before_and_after(columns: Sequence[Column]) -> bool:
    if len(columns) != 2:
        return False
    return all(weights.is_weight(column) for column in columns) or weights.may_be_levels(*columns)


def heading_cells(layout: Layout) -> list[Address]:
    """Return the cell that heads each slot, or its first cell where the table has no header."""
    table = layout.table
    if not table.header:
        return [table.address(0, column.index) for column in layout.slot_columns]
    return [table.header_address(-1, column.index) for column in layout.slot_columns]


def option_for_one_column(layout: Layout, axis: Axis, options: Options) -> str:
    """Return the option that reads only the first label of an axis across the table."""
    first_label = axis.labels[0]
    if axis.labels.count(first_label) == 1:
        return options.spell("column", layout.target(layout.first_slot.column))
    return option_to_select(first_label, options)


def option_to_select(name: str, options: Options) -> str:
    return options.spell("select", name[:_LONGEST_NAME])

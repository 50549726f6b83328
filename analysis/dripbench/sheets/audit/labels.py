"""Refuses a table whose labels are lacking, or were not understood."""

from typing import NamedTuple

from dripbench.messages.language import _
from dripbench.sheets.addresses import Address
from dripbench.sheets.audit.pooling import (
    heading_cells,
    option_for_one_column,
    option_to_select,
    several_columns,
)
from dripbench.sheets.audit.replicates import advice_on_headings, advice_on_labels, advice_on_repetitions
from dripbench.sheets.errors import SheetError
from dripbench.sheets.limits import short_quote
from dripbench.sheets.options import Options
from dripbench.sheets.roles import weights
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.hints import LabelLook, hint_of_labels
from dripbench.sheets.roles.model import Along, Axis, Layout
from dripbench.sheets.roles.names import IDENTITIES, Role
from dripbench.sheets.roles.plan import Plan
from dripbench.sheets.selection import name_of
from dripbench.sheets.series.visit_time import advice_on_flushing
from dripbench.sheets.tidy import NAME_SEPARATOR
from dripbench.sheets.vocabulary import WordSense

_UNLIKE_SIZES = 2  # Columns that differ by more than this factor are neither repeats nor like emitters.


class _Recurrence(NamedTuple):
    """An emitter's label in a `cell`, which is also in the `earlier` one."""

    label: str
    cell: Address
    earlier: Address


def check_labels(plan: Plan, layout: Layout, options: Options) -> None:
    for axis in layout.axes:
        if axis.role is not Role.UNKNOWN or not axis.varies:
            continue
        if axis.along is Along.SLOTS:
            raise _unknown_columns(plan, layout, axis, options)
        # In a pressure test, each emitter is meant to come again.
        if not (axis.is_counted and options.by_pressure):
            raise _unknown_rows(plan, layout, axis, options)

    _check_blank_labels(plan, layout)
    _check_repeats_have_emitters(plan, layout, options)


def _check_blank_labels(plan: Plan, layout: Layout) -> None:
    for axis in layout.axes:
        if axis.role not in IDENTITIES or axis.column is None or not axis.varies:
            continue
        for row, label in zip(layout.rows, axis.labels, strict=True):
            if not label and any(layout.cell(row, slot.column).is_value for slot in layout.slots):
                cell = layout.table.address(row, axis.column)
                raise SheetError(
                    plan.grid, _("This catch has no label. Write it."), [cell], heading=axis.name
                )


def _check_repeats_have_emitters(plan: Plan, layout: Layout, options: Options) -> None:
    if any(axis.names_emitters for axis in layout.axes):
        return
    for axis in layout.axes:
        if axis.role is Role.REPEAT and axis.varies and axis.column is not None:
            column = layout.columns[axis.column]
            option = options.spell_role(layout.target(column), Role.EMITTER)
            problem = _("Repeats need a column that names the emitter.")
            problem += " " + _("If these are emitters, say {option}.", option=option)
            raise SheetError(plan.grid, problem, row=layout.header_row, heading=column.text)


def _unknown_columns(plan: Plan, layout: Layout, axis: Axis, options: Options) -> SheetError:
    if options.over_time:
        return SheetError(plan.grid, advice_on_headings(layout, axis, options), heading_cells(layout))

    sizes = [column.typical for column in layout.slot_columns]
    are_unalike = max(sizes) > _UNLIKE_SIZES * min(sizes)
    are_named = hint_of_labels(axis.labels).look is LabelLook.NAMED
    are_weights = all(weights.is_weight(column) for column in layout.slot_columns)
    may_be_groups = options.group_role is not None and not are_weights
    if (are_unalike or (are_named and are_weights)) and not may_be_groups:
        return several_columns(plan, layout, axis, options)

    if are_unalike:
        largest = max(layout.slot_columns, key=lambda column: column.typical)
        problem = _(
            "The columns differ too much in size to be repeats. If only one has the catches, name it, as in "
            "{one}. If they are different emitters, say {other}.",
            one=options.spell("column", layout.target(largest)),
            other=options.spell("columns_are", "emitters"),
        )
    else:
        problem = _(
            "The columns could be repeats of one emitter, or different emitters. Say {one} or {other}.",
            one=options.spell("columns_are", "repeats"),
            other=options.spell("columns_are", "emitters"),
        )
    if options.group_role is not None and axis.level is not None:
        problem += " " + _if_separate(layout.position_of_level(axis.level), options.group_role, options)
    else:
        problem += " " + _(
            "If they are separate evaluations, choose one, as in {option}.",
            option=option_for_one_column(layout, axis, options),
        )
    return SheetError(plan.grid, problem, heading_cells(layout))


def _if_separate(target: str, role: Role, options: Options) -> str:
    return _("If they are separate evaluations, say {option}.", option=options.spell_role(target, role))


def _unknown_rows(plan: Plan, layout: Layout, axis: Axis, options: Options) -> SheetError:
    problem = ""
    cells = []
    recurrence = _first_recurrence(layout, axis)
    if recurrence is not None:
        label = short_quote(recurrence.label)
        line = recurrence.earlier.row + 1
        problem = _("Emitter {label} is also on line {line}.", label=label, line=line) + " "
        cells = [recurrence.cell, recurrence.earlier]

    if axis.column is None and options.over_time:
        problem += _(
            "If the rows with the same labels are of different laterals, add a column that names them."
        )
        problem += f" {advice_on_flushing()} "
    if axis.column is None:
        problem += _advice_on_recurring_labels(layout, options)
        return SheetError(plan.grid, problem, cells)

    column = layout.columns[axis.column]
    if options.over_time:
        advise = advice_on_repetitions if column.own_heading.has(WordSense.REPEAT) else advice_on_labels
        problem = advise(layout.target(column), options)
        return SheetError(plan.grid, problem, layout.addresses(column), row=layout.header_row)
    problem += _advice_on_unknown_labels(layout.target(column), axis, options)
    return SheetError(plan.grid, problem, cells[:1] + layout.addresses(column))


def _innermost_naming_column(layout: Layout) -> Column | None:
    for axis in reversed(layout.axes):
        if axis.column is not None and axis.role in IDENTITIES:
            return layout.columns[axis.column]
    return None


def _first_recurrence(layout: Layout, unknown: Axis) -> _Recurrence | None:
    """Return the first emitter that only the unknown axis tells from an earlier one."""
    column = _innermost_naming_column(layout)
    if column is None:
        return None

    others = [axis for axis in layout.axes if axis.column is not None and axis is not unknown]
    first_rows: dict[tuple[str, ...], int] = {}
    for position, row in enumerate(layout.rows):
        labels = tuple(axis.labels[position] for axis in others)
        first_row = first_rows.setdefault(labels, row)
        if first_row != row:
            name = [axis.labels[position] for axis in others if axis.role in IDENTITIES]
            return _Recurrence(
                label=NAME_SEPARATOR.join(name),
                cell=layout.table.address(row, column.index),
                earlier=layout.table.address(first_row, column.index),
            )
    return None


def _advice_on_recurring_labels(layout: Layout, options: Options) -> str:
    column = _innermost_naming_column(layout)
    target = layout.target(column) if column else "column A"
    return _(
        "If every row is another emitter, say {ignore}. If they are repeats, say {repeats}. If they are "
        "separate evaluations, add a column that names them.",
        ignore=options.spell_role(target, Role.IGNORE),
        repeats=options.spell_role(target, Role.EMITTER),
    )


def _advice_on_unknown_labels(target: str, axis: Axis, options: Options) -> str:
    if options.group_role is not None:
        advice = _(
            "What {name} tells apart is not known. Say {lateral}, {emitter} or {repeat}.",
            name=target,
            lateral=options.spell_role(target, Role.LATERAL),
            emitter=options.spell_role(target, Role.EMITTER),
            repeat=options.spell_role(target, Role.REPEAT),
        )
        if options.by_pressure and len(axis.distinct) == 2:
            advice += " " + _(
                'If they are the two directions of the test, write "rising" and "falling", or say {option}.',
                option=options.spell_role(target, Role.DIRECTION),
            )
        return advice + " " + _if_separate(target, options.group_role, options)
    return _(
        "What {name} tells apart is not known. Say {lateral}, {emitter} or {repeat}. If they are separate "
        "evaluations, choose one, as in {option}.",
        name=target,
        lateral=options.spell_role(target, Role.LATERAL),
        emitter=options.spell_role(target, Role.EMITTER),
        repeat=options.spell_role(target, Role.REPEAT),
        option=option_to_select(name_of(axis, axis.distinct[0]), options),
    )

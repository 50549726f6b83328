"""Works out the roles in one table, step by step: its rows, its columns, its catches and their labels."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import OF_WATER, Measure, Unit, as_pressure, find_unit
from dripbench.sheets.options import Options
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.axes import row_candidates, slot_candidates
from dripbench.sheets.roles.catch_columns import Columns, settle_catches
from dripbench.sheets.roles.columns import read_columns
from dripbench.sheets.roles.deciding import decide_axes
from dripbench.sheets.roles.given import Given
from dripbench.sheets.roles.model import Column, Context, Layout
from dripbench.sheets.roles.names import LABELS, Role
from dripbench.sheets.roles.rows import find_odd_rows
from dripbench.sheets.roles.slots import find_slots
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import WATER, Sense

_ROLE_OF_CAPTION = {
    Measure.TIME: Role.TIME,
    Measure.PRESSURE: Role.PRESSURE,
    Measure.TEMPERATURE: Role.TEMPERATURE,
}


def find_layout(table: Table, context: Context, given: Given, options: Options, *, is_alone: bool) -> Layout:
    """`is_alone` is whether the sheet has no other table, so that this one must have the catches."""
    odd_rows = find_odd_rows(table, given)
    rows = [index for index in range(len(table.body)) if index not in odd_rows]
    columns = read_columns(table, rows, given, _unit_of_steps(context, options))
    columns = _with_row_units(_as_captioned(columns, context, options, is_alone))
    if options.by_pressure:
        columns = _with_a_pressure(columns, options)
    settling = Columns(columns, given.chosen, context, options)
    is_sure = settle_catches(settling) or bool(context.units(*OF_WATER))
    slots, holds = find_slots(settling)
    layout = Layout(table, context, settling.all, odd_rows, rows, slots, holds=holds)
    layout = replace(layout, is_sure=is_sure or holds is not Role.CATCH)
    if not (layout.slots and rows):
        return replace(layout, slots=(), holds=Role.UNKNOWN, is_sure=False)

    if _is_a_list_of_figures(layout):
        return replace(layout, holds=Role.DERIVED, reason=reasons.A_SUMMARY)

    axes = decide_axes(
        layout, row_candidates(layout, options.by_pressure), slot_candidates(layout, given), options
    )
    layout = replace(layout, axes=axes)
    return replace(layout, columns=_with_last_roles(layout))


def _is_a_list_of_figures(layout: Layout) -> bool:
    """Whether it is like "Mean 4.0, CV 0.05, DU 92", with perhaps a name or two that are not known."""
    first = layout.columns[0]
    is_worded = labels.usual_shape(first.sample) == labels.PROSE and not first.is_numeric
    summaries = sum(odd.role is Role.DERIVED for odd in layout.odd_rows.values())
    return is_worded and len(layout.slots) == 1 and summaries >= len(layout.rows)


def _unit_of_steps(context: Context, options: Options) -> Unit | None:
    given = find_unit(options.pressure_unit or "")
    return as_pressure(given) if given else next(iter(context.units(Measure.PRESSURE)), None)


def _as_captioned(
    columns: Sequence[Column], context: Context, options: Options, is_alone: bool
) -> list[Column]:
    """Under a caption such as "Pressure (kPa)", numbers whose headings name no quantity are pressures."""
    role, unit = _quantity_of_caption(context)
    given = find_unit(options.unit or "")
    if given and given.measure is Measure.TIME:
        role, unit = Role.TIME, given
    own_catches = [
        it
        for it in columns
        if it.role is Role.CATCH and (it.unit or it.is_given or _has_a_word_for_water(it))
    ]
    are_times_beside_flows = role is Role.TIME and len(own_catches) == 1 and own_catches[0].is_flow
    has_own_catches = bool(own_catches) and not are_times_beside_flows
    has_steps = role is Role.PRESSURE and any(column.amount(Measure.PRESSURE) for column in columns)
    if role is None or has_own_catches or has_steps or (is_alone and role is not Role.TIME):
        return list(columns)
    return [
        replace(column, role=role, unit=column.unit or unit)
        if (column.role in (Role.CATCH, role) or column.is_unexplained) and column not in own_catches
        else column
        for column in columns
    ]


def _has_a_word_for_water(column: Column) -> bool:
    """The letter of "q1" or "V1" is too slight a sign to outweigh a caption."""
    return any(part.senses & WATER and len(part.stem) > 1 for part in column.parts)


def _quantity_of_caption(context: Context) -> tuple[Role | None, Unit | None]:
    """The nearest title that names a quantity has the say. A title of a whole sheet may name several."""
    for phrase in reversed(context.titles):
        heading = phrase.heading
        is_on_a_line_with_water = any(
            other.heading.measure in OF_WATER
            for other in context.titles
            if other.address.row == phrase.address.row
        )
        if heading.has(Sense.TARE) and not heading.amounts:
            return Role.TARE, heading.unit
        if heading.measure in OF_WATER or is_on_a_line_with_water:
            break
        is_a_statement = heading.counter or phrase.text.endswith(":") or heading.measure in heading.amounts
        if heading.measure in _ROLE_OF_CAPTION and not is_a_statement:
            return _ROLE_OF_CAPTION[heading.measure], heading.unit
        if heading.senses == {Sense.PRESSURE} and not heading.amounts and not is_a_statement:
            return Role.PRESSURE, None
    return None, None


def _with_a_pressure(columns: list[Column], options: Options) -> list[Column]:
    """A pressure test has pressures, so a height in it is a head, and so are numbers that the user gave a unit."""
    if any(column.role is Role.PRESSURE or column.amount(Measure.PRESSURE) for column in columns):
        return columns
    unknown = [it for it in columns if it.role is Role.UNKNOWN and it.is_numeric and it.series is None]
    unknown = [it for it in unknown if not looks.names_a_label(it.own.text) and not it.has(Sense.DISTANCE)]
    heads = [column for column in unknown if column.measure is Measure.LENGTH]
    if not heads and options.pressure_unit and sum(column.is_numeric for column in columns) == 2:
        heads = unknown[:1]
    if len(heads) == 1:
        head = heads[0]
        columns[head.index] = replace(head, role=Role.PRESSURE, unit=head.unit and as_pressure(head.unit))
    return columns


def _with_row_units(columns: list[Column]) -> list[Column]:
    """Labels such as "Hose 1 (mL)" down a column give their unit to catches that have none."""
    for labelling in columns[:3]:
        found = {read_heading(cell.text).unit for cell in labelling.sample[:8] if not cell.is_value}
        stems = {read_heading(cell.text).stem for cell in labelling.sample[:8]}
        unit = found.pop() if len(found) == len(stems) == 1 else None
        if unit and unit.measure in OF_WATER and len(labelling.sample) > 1 and labelling.parts:
            return [
                replace(column, role=Role.CATCH, unit=unit)
                if column.unit is None and (column.role is Role.CATCH or column.is_unexplained)
                else column
                for column in columns
            ]
    return columns


def _with_last_roles(layout: Layout) -> list[Column]:
    """Give each column of labels the role of its axis, and each that was not needed its reason."""
    roles = {axis.column: Role.GROUP if axis.role is Role.PRESSURE else axis.role for axis in layout.axes}
    timing = {time.index for slot in layout.slots for time in slot.times}
    lacks_time = all(slot.amount and not slot.amount.is_flow and not slot.times for slot in layout.slots)

    def settled(column: Column) -> Column:
        if column.index in roles:
            return column.with_role(roles[column.index])
        if column.role is Role.TIME and column.index not in timing:
            # The audit asks about a duration that is lacking and could not be paired with its catches.
            may_matter = lacks_time and column.unit is not None and not column.unit.is_clock
            return column if may_matter else column.with_role(Role.IGNORE, reasons.TIME_NOT_NEEDED)
        if column.role is Role.UNKNOWN and column.own.has(Sense.DISTANCE):
            return column.with_role(Role.IGNORE, reasons.NO_CATCH)
        if column.role in (*LABELS, Role.UNKNOWN) and not column.is_unexplained:
            return column.with_role(Role.IGNORE, reasons.NOT_NEEDED)
        return column

    return [settled(column) for column in layout.columns]

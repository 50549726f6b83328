"""Gives each column a first role, from its heading, its unit and the look of its values."""

from collections.abc import Sequence
from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.headings import CONDITIONS, Heading
from dripbench.sheets.measures import OF_WATER, UnitMeasure, WrittenUnit, as_pressure
from dripbench.sheets.options import Assignment
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.column import Column
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.series import names_a_place, with_series
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.values import CellForm
from dripbench.sheets.vocabulary import SUMMARY, WATER, WordSense, senses

_FIRST_CELLS = 120  # So many cells show what a column holds, however long it is.
_CELLS_TO_TELL_A_CLOCK = 3
LONGEST_CATCH_HOURS = 2
_NAMES_A_THING = looks.NAMES_A_LABEL | looks.NAMES_A_GROUP
_ROLE_OF_MEASURE = {
    UnitMeasure.FLOW: Role.CATCH,
    UnitMeasure.VOLUME: Role.CATCH,
    UnitMeasure.WEIGHT: Role.CATCH,
    UnitMeasure.TIME: Role.TIME,
    UnitMeasure.PRESSURE: Role.PRESSURE,
    UnitMeasure.TEMPERATURE: Role.TEMPERATURE,
}


def read_columns(
    table: Table,
    rows: Sequence[int],
    given: GivenRoles,
    levels: Sequence[Sequence[Heading]],
    *,
    is_alone: bool,
) -> list[Column]:
    """Return the columns of a table, as its `rows` of catches and the `levels` of its header show them."""
    columns = []
    for index in range(len(table.columns_at)):
        parts = tuple(level[index] for level in levels)
        first_cells = tuple(table.body[row][index] for row in rows[:_FIRST_CELLS])
        columns.append(Column(index, parts, first_cells))

    columns = with_series(columns)
    columns = [_with_first_role(column) for column in columns]
    columns = _with_lettered_pressures(columns, is_alone=is_alone)
    columns = _with_shared_units(columns)
    for index, assignment in given.columns.items():
        columns[index] = _as_assigned(columns[index], assignment)
    return columns


def _with_lettered_pressures(columns: list[Column], *, is_alone: bool) -> list[Column]:
    """Take "P inicio" and "P final" for pressures, where they have no unit and there are other catches."""
    lettered = labels.lettered_pressures([column.own_heading.text for column in columns])
    pressures = [column for column in columns if column.own_heading.text in lettered and column.is_numeric]
    has_other_catches = any(column.role is Role.CATCH and column not in pressures for column in columns)
    if (is_alone and not has_other_catches) or any(column.unit for column in pressures):
        return columns
    return [
        replace(column, role=Role.PRESSURE, series=None) if column in pressures else column
        for column in columns
    ]


def _as_assigned(column: Column, assignment: Assignment) -> Column:
    reason = reasons.BY_THE_USER if assignment.role is Role.IGNORE else None
    unit = assignment.unit or _unit_for(column, assignment.role)
    return replace(column, role=assignment.role, unit=unit, is_given=True, reason=reason)


def _with_first_role(column: Column) -> Column:
    if column.text in CONDITIONS:
        return column.with_role(Role.LOGGED)
    is_empty = all(cell.is_lacking for cell in column.first_cells)
    if not (column.is_numeric or is_empty or _has_mistyped_catches(column)):
        return column

    role = _quantity(column)
    if role in (Role.CATCH, Role.TIME, Role.UNKNOWN) and _is_aside(column):
        return column.with_role(Role.IGNORE, reasons.NO_CATCH)

    column = replace(column, role=role, unit=_unit_for(column, role))
    if role is Role.TIME and _is_age(column):
        return column.with_role(Role.HOURS)
    if is_empty and role is not Role.CATCH:
        return column.with_role(Role.IGNORE, reasons.EMPTY)
    return column


def _has_mistyped_catches(column: Column) -> bool:
    """Whether a column that is mostly words has a unit of water, and some cell that begins as a number."""
    has_a_water_unit = bool(column.parts) and column.parts[-1].measure in OF_WATER
    return has_a_water_unit and any(cell.text[:1].isdigit() for cell in column.first_cells)


def _quantity(column: Column) -> Role:
    """Return what a column of numbers measures. The lowest part of its heading that tells has the say."""
    if any(cell.form is CellForm.CLOCK for cell in column.first_cells[:_CELLS_TO_TELL_A_CLOCK]):
        return Role.TIME
    in_cells = column.unit_in_cells
    if in_cells and in_cells.measure in _ROLE_OF_MEASURE:
        return _ROLE_OF_MEASURE[in_cells.measure]
    if _is_headed_as_labels(column):
        return Role.UNKNOWN

    has_a_unit = any(part.measure in _ROLE_OF_MEASURE for part in column.parts)
    for part in reversed(column.parts):
        # Under "Time (s)", the letter of "q1" does not make it a flow.
        if has_a_unit and part.unit is None and part.counter and len(part.stem) <= 1:
            continue
        if role := _quantity_of_part(part, column.is_a_count):
            return role

    names_a_thing = any(_names_one_thing(part) for part in column.parts)
    return Role.CATCH if names_a_thing and not column.is_a_count else Role.UNKNOWN


def _is_headed_as_labels(column: Column) -> bool:
    own = column.own_heading
    if not looks.names_a_label(own.text) or column.series is not None or own.unit is not None:
        return False
    if own.has(WordSense.TIME, WordSense.PRESSURE, WordSense.TEMPERATURE, WordSense.TARE):
        return False
    # Under "Catch per emitter", 3.9 and 4.1 are catches, though the heading names the emitter.
    return not own.has(WordSense.CATCH) or column.is_a_count


def _quantity_of_part(part: Heading, is_a_count: bool) -> Role | None:
    if part.measure is UnitMeasure.PRESSURE and part.senses & WATER and not part.has(WordSense.PRESSURE):
        return Role.CATCH  # Its unit is wrong, and the next stage says so.
    if part.measure in _ROLE_OF_MEASURE:
        return _ROLE_OF_MEASURE[part.measure]
    if part.measure is not None:
        return Role.UNKNOWN

    is_like_t_water = part.stem.startswith("t ") and part.has(WordSense.NET)
    if part.has(WordSense.TEMPERATURE) or is_like_t_water:
        return Role.TEMPERATURE
    if part.has(WordSense.PRESSURE) and UnitMeasure.PRESSURE not in part.amounts:
        return Role.PRESSURE
    begins_with_water = senses(part.first_word) & WATER
    if part.has(WordSense.TIME) and not begins_with_water and UnitMeasure.TIME not in part.amounts:
        return Role.TIME
    if part.senses & WATER or part.has(WordSense.TARE) or (part.has(WordSense.CATCH) and not is_a_count):
        return Role.CATCH
    return None


def _names_one_thing(part: Heading) -> bool:
    """Whether it is like "Hose 2", "Last", "50 kPa" or a date, which head the catches of that one thing."""
    if part.counter and part.senses & _NAMES_A_THING:
        return True
    return bool(part.amounts) or part.moment is not None or names_a_place(part)


def _is_aside(column: Column) -> bool:
    """Whether its heading says that it is something else, such as a design flow, a percentage or the pH."""
    heading = column.own_heading
    is_a_percentage = heading.measure is UnitMeasure.PERCENT
    if is_a_percentage or column.has(WordSense.NOMINAL) or heading.has(WordSense.REMARK):
        return True
    if not heading.has(WordSense.ASIDE) or heading.has(WordSense.BEFORE_OR_AFTER, *_NAMES_A_THING):
        return False

    has_a_water_unit = any(part.measure in OF_WATER for part in column.parts)
    is_in_hours = heading.unit is not None and heading.unit.is_an_hour
    return not has_a_water_unit and not is_in_hours


def _is_age(column: Column) -> bool:
    """Whether a column of times says how long the emitters had run, and not how long a catch took."""
    if any(cell.form is CellForm.CLOCK for cell in column.first_cells):
        return False
    if column.unit is None:
        return column.has(WordSense.AGE)
    is_long = any(number == 0 or number > LONGEST_CATCH_HOURS for number in column.numbers)
    return column.unit.is_an_hour and (is_long or column.has(WordSense.ASIDE))


def _unit_for(column: Column, role: Role) -> WrittenUnit | None:
    """Return the unit in the heading that suits a role."""
    stated = [part.unit for part in reversed(column.parts) if part.unit]
    in_cells = {cell.unit for cell in column.first_cells if cell.number is not None}
    if len(in_cells) == 1 and column.unit_in_cells:
        stated.append(column.unit_in_cells)
    if role is Role.PRESSURE:
        stated = [as_pressure(unit) for unit in stated]

    wanted = Role.CATCH if role is Role.TARE else role
    suited = [unit for unit in stated if _ROLE_OF_MEASURE.get(unit.measure) is wanted]
    if suited:
        return suited[0]
    return column.own_heading.unit if role in (Role.CATCH, Role.UNKNOWN) else None


def _with_shared_units(columns: list[Column]) -> list[Column]:
    """Let a column take the role and the unit of its series, where only one heading gives them."""
    telling_column: dict[int | None, Column] = {}
    for column in columns:
        is_telling = column.unit is not None or column.has(*WATER)
        if column.series is not None and column.role is not Role.UNKNOWN and is_telling:
            telling_column.setdefault(column.series, column)

    shared = []
    for column in columns:
        model = telling_column.get(column.series)
        is_silent = column.unit is None and column.role in (Role.UNKNOWN, Role.CATCH)
        if model and is_silent and not column.has(*SUMMARY):
            column = replace(column, role=model.role, unit=model.unit)
        shared.append(column)
    return shared

"""Tidies a table so that every quantity is one column: it joins units, and turns over rows of quantities."""

from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.headings import Heading, read_heading
from dripbench.sheets.limits import MAX_COLUMNS
from dripbench.sheets.measures import OF_WATER, UnitMeasure, find_unit
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.values import EMPTY, Cell, CellForm
from dripbench.sheets.vocabulary import SUMMARY, WATER, WordSense, senses

_TOP_ROWS = 50  # So many rows show what a column holds.
_MOST_LABEL_COLUMNS = 4
_FEWEST_VALUES_IN_A_ROW = 2  # A row of one quantity has at least this many.
_QUANTITIES = WATER | {WordSense.TIME, WordSense.TARE}


def with_units_joined(table: Table) -> Table:
    """Return a table in which each number has the unit that a column of units gives beside it."""
    top = table.body[:_TOP_ROWS]
    for index in range(1, len(table.columns_at)):
        if _is_a_column_of_units(top, index):
            table = replace(table, body=[_with_unit(row, index) for row in table.body])
    return table


def _is_a_column_of_units(rows: list[list[Cell]], index: int) -> bool:
    filled = [row for row in rows if row[index].text]
    are_units = all(row[index].is_writing and looks.is_unit_only(row[index]) for row in filled)
    follow_numbers = any(row[index - 1].form is CellForm.NUMBER for row in filled)
    return len(filled) > 1 and are_units and follow_numbers


def _with_unit(row: list[Cell], index: int) -> list[Cell]:
    """Return a row in which the unit at `index` has moved into the number on its left."""
    number = row[index - 1]
    unit = find_unit(row[index].text.strip("()[]"))
    if number.form is not CellForm.NUMBER or number.unit or unit is None:
        return row

    joined = list(row)
    joined[index - 1] = number._replace(unit=unit)
    joined[index] = EMPTY
    return joined


def upright(table: Table, given: GivenRoles) -> Table:
    """Return a table turned over if its quantities are in rows, and otherwise as it is."""
    label_count = _label_count(table)
    are_pressures_given_across = any(level.role is Role.PRESSURE for level in given.levels.values())
    if label_count == 0 and are_pressures_given_across and _has_pressures_for_headings(table):
        label_count = 1  # The numbers under the corner are those of the emitters.
    if label_count == 0 or len(table.body) > MAX_COLUMNS or _has_quantities_in_columns(table):
        return table

    has_given_rows = any(assignment.role in (Role.TIME, Role.TARE) for assignment in given.rows.values())
    if has_given_rows or _has_pressures_for_headings(table) or _has_quantities_in_rows(table, label_count):
        return table.transposed(label_count)
    return table


def _label_count(table: Table) -> int:
    """Return how many columns there are up to the last one of words before the measurements."""
    most = min(_MOST_LABEL_COLUMNS, len(table.columns_at) - _FEWEST_VALUES_IN_A_ROW)
    count = 0
    for index in range(most):
        cells = [row[index] for row in table.body[:_TOP_ROWS]]
        writings = [cell for cell in cells if cell.is_writing]
        names_quantities = any(_is_quantity(read_heading(cell.text)) for cell in writings)
        if names_quantities or len(writings) > looks.value_count(cells):
            count = index + 1
    return count


def _is_quantity(heading: Heading) -> bool:
    if heading.senses & SUMMARY or heading.has(WordSense.NOMINAL):
        return False
    # "V1" may be a valve, "q1" an emitter and "V" the fifth lateral, so a letter counts only with a unit.
    has_a_word = any(len(word) > 1 and senses(word) & _QUANTITIES for word in heading.stem.split())
    has_a_unit = heading.measure in (*OF_WATER, UnitMeasure.TIME) and len(heading.text) > 1
    return has_a_word or has_a_unit


def _has_quantities_in_columns(table: Table) -> bool:
    """Whether the headings beside the corner have more than one unit."""
    headings = [read_heading(cell.text) for row in table.header for cell in row[1:]]
    units = [heading.unit for heading in headings if heading.unit]
    return any(not unit.equals(units[0]) for unit in units)


def _has_pressures_for_headings(table: Table) -> bool:
    if not table.header:
        return False
    corner, *others = table.header[-1]
    if any(cell.unit and cell.unit.measure is UnitMeasure.TEMPERATURE for cell in others):
        return False
    return read_heading(corner.text).measure is UnitMeasure.PRESSURE and all(cell.is_value for cell in others)


def _heads_treatments(text: str) -> bool:
    return looks.names_a_label(text) and WordSense.TREATMENT in senses(text)


def _has_quantities_in_rows(table: Table, label_count: int) -> bool:
    # Under "Treatment", "Low flow" is a name.
    headings = table.header[-1] if table.header else [EMPTY] * label_count
    open_columns = [index for index in range(label_count) if not _heads_treatments(headings[index].text)]
    for row in table.body:
        has_numbers = looks.value_count(row[label_count:]) >= _FEWEST_VALUES_IN_A_ROW
        texts = [row[index].text for index in open_columns if not labels.is_summary(row[index].text)]
        if has_numbers and any(_is_quantity(read_heading(text)) for text in texts):
            return True
    return False

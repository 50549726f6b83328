"""Tells the rows of a sheet apart by their looks: measurements, headers, and statements such as "Tare, 45 g".

Each function takes a row already cut to the columns of one table.
"""

from collections.abc import Sequence

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure, find_unit
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import CONTROLS, POSITION, SUMMARY, WATER, WordSense

Row = Sequence[Cell]

NAMES_A_LABEL = {
    WordSense.EMITTER,
    WordSense.LATERAL,
    WordSense.PLACE,
    WordSense.PLANT,
    WordSense.REPEAT,
    WordSense.SERIAL,
}
NAMES_A_GROUP = {WordSense.BLOCK, WordSense.TREATMENT, WordSense.TRIAL, WordSense.DATE, WordSense.AGE}
# A word of one of these senses may introduce a single value.
_STATED = {
    *SUMMARY,
    *WATER,
    WordSense.TIME,
    WordSense.TARE,
    WordSense.CONTAINER,
    WordSense.PRESSURE,
    WordSense.TEMPERATURE,
    WordSense.NOMINAL,
    WordSense.ASIDE,
    WordSense.DISTANCE,
}


def filled(row: Row) -> list[Cell]:
    """Return the cells that hold something, a merged one once."""
    return [cell for cell in row if cell.text and not cell.is_copy]


def has_values(row: Row) -> bool:
    return any(cell.is_value for cell in row)


def value_count(row: Row) -> int:
    return len([cell for cell in row if cell.is_value])


def names_a_label(text: str) -> bool:
    """Whether it heads labels, as "Emitter" and "Valve" do, and is none itself, as "Emitter 3" is."""
    heading = read_heading(text)
    if heading.counter or heading.names_water or heading.senses & POSITION or heading.stem in CONTROLS:
        return False
    return bool(heading.senses & (NAMES_A_LABEL | NAMES_A_GROUP))


def names_a_group(text: str) -> bool:
    """Whether it heads the labels of separate evaluations, as "Treatment" and "Hours" do."""
    heading = read_heading(text)
    is_of_hours = heading.unit is not None and heading.unit.is_an_hour
    return is_of_hours or (names_a_label(text) and heading.has(*NAMES_A_GROUP))


def introduces_a_value(text: str) -> bool:
    """Whether it is the first half of a statement, as "Catch time (s)", "Mean" and "Valve" are."""
    if text.endswith((":", "=")) or text == "n":
        return True
    heading = read_heading(text)
    if labels.is_place(text) or (heading.counter and not heading.senses & SUMMARY):
        return False
    is_known = WordSense.UNKNOWN not in heading.senses
    return bool(heading.senses & _STATED or heading.unit or (is_known and names_a_label(text)))


def is_statement(row: Row) -> bool:
    """Whether each value of the row follows words of its own that introduce it."""
    words = ""
    for cell in filled(row):
        if not cell.is_value:
            words = cell.text
        elif words and introduces_a_value(words):
            words = ""
        else:
            return False
    return True


def is_a_caption_by_its_unit(row: Row) -> bool:
    """Whether a row has nothing but hours or a temperature, such as "100 h" or "20 °C", in its first cell."""
    unit = row[0].unit
    if unit is None or len(filled(row)) > 1:
        return False
    return unit.is_an_hour or unit.measure is UnitMeasure.TEMPERATURE


def is_unit_only(cell: Cell) -> bool:
    """Whether a cell is like "mL" or "(L)". A bare capital, such as "L" or "S", is more likely a label."""
    text = cell.text.strip("()[]")
    is_a_bare_capital = len(cell.text) == 1 and cell.text.isupper()
    return find_unit(text) is not None and not is_a_bare_capital


def has_only_units(row: Row) -> bool:
    return all(is_unit_only(cell) for cell in filled(row))


def has_headings_over(row: Row, body_row: Row) -> bool:
    """Whether words of a row stand over the values of another, other than in the corner alone."""
    marks = (CellForm.BLOCKED, CellForm.LEAK, CellForm.MISSING)
    headed_columns = []
    for index, (cell, under) in enumerate(zip(row, body_row, strict=True)):
        if under.is_value and cell.text and cell.form not in marks:
            headed_columns.append(index)
    if not headed_columns:
        return False
    if len(row) == 1 or has_only_units(row):
        return True

    is_one_title = row[0].text and len(filled(row)) == 1 and not row[0].is_copy
    is_only_the_corner = headed_columns == [0] and len(filled(row)) < 2
    return not is_one_title and not is_only_the_corner

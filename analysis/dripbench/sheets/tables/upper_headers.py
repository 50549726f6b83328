"""Tells the upper row of a header from a title, or a line of a form, that stands right over the header."""

from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import OF_WATER
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.looks import NAMES_A_GROUP, NAMES_A_LABEL, Row
from dripbench.sheets.tables.numbered_headers import count_from_one
from dripbench.sheets.values import CellForm
from dripbench.sheets.vocabulary import WordSense

_HEADS_COLUMNS = NAMES_A_LABEL | {WordSense.TIME, WordSense.PRESSURE, WordSense.CATCH}


def is_upper_header(upper: Row, lower: Row) -> bool:
    """Whether a row belongs to the header under it, as "Volume (mL)" does over "R1", "R2" and "R3"."""
    if _is_a_title(upper):
        return False
    if looks.has_values(upper):
        return _values_head_several_columns(upper, lower)

    corner = upper[0].text
    if not lower[0].text and not read_heading(corner).has(*NAMES_A_GROUP):
        return True  # The corner is written in the upper row.
    if _is_incomplete(lower):
        return not _is_a_form_line(upper)
    if any(cell.is_copy for cell in lower):
        return True
    if _is_a_form_line(upper):
        return False
    return not corner or any(_heads_columns(cell.text) for cell in upper[1:] if cell.text)


def _is_a_title(row: Row) -> bool:
    """Whether a row has only its corner, perhaps merged across, or states something or a single date."""
    corner = row[0].text
    inner = [cell for cell in row[1:] if cell.text]
    is_merged_across = corner and all(cell.is_copy and cell.text == corner for cell in inner)
    states_something = any(cell.text.endswith(":") or ": " in cell.text for cell in row)
    dates = [cell for cell in looks.filled(row) if cell.form is CellForm.DATE]
    return bool(not inner or is_merged_across or states_something or len(dates) == 1)


def _is_incomplete(header: Row) -> bool:
    """Whether a row of headings needs another, because it has a gap, a bare unit or one heading twice."""
    texts = [cell.text for cell in header]
    return "" in texts or len(set(texts)) < len(texts) or any(looks.is_unit_only(cell) for cell in header)


def _values_head_several_columns(upper: Row, lower: Row) -> bool:
    """Whether the values of an upper row are like "50 kPa" and "100 kPa", each over several columns."""
    values = [cell for cell in looks.filled(upper) if cell.is_value]
    has_gaps = len(looks.filled(upper[1:])) < len(upper) - 1
    if len(values) < 2 or not (has_gaps or looks.has_only_units(lower)):
        return False
    have_units_of_headings = all(cell.unit and cell.unit.measure not in OF_WATER for cell in values)
    are_hours = values[0].text == "0" and all(cell.number_or_zero > 0 for cell in values[1:])
    return have_units_of_headings or are_hours or count_from_one(values)


def _is_a_form_line(row: Row) -> bool:
    """Whether it is like "Block, North 3" or "Date, 2026-05-04": one name, and its answer beside it."""
    if len(looks.filled(row)) != 2:
        return False
    name, answer = row[:2]
    if not name.text or not answer.text or answer.is_copy:
        return False
    heading = read_heading(answer.text)
    heads_measurements = heading.has(WordSense.TIME, WordSense.REPEAT, WordSense.PRESSURE, WordSense.CATCH)
    return not heads_measurements and not heading.names_water


def _heads_columns(text: str) -> bool:
    heading = read_heading(text)
    is_known = heading.has(*_HEADS_COLUMNS) and not heading.has(WordSense.UNKNOWN)
    return heading.names_water or heading.unit is not None or is_known

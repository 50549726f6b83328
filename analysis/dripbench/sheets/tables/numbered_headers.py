"""Tells a header whose headings are numbers, as in "Emitter, 1, 2, 3", from a row of catches."""

from itertools import pairwise

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.looks import Row
from dripbench.sheets.values import CellForm
from dripbench.sheets.vocabulary import WordSense

_MEASURES_OF_HEADINGS = (
    UnitMeasure.TIME,
    UnitMeasure.LENGTH,
    UnitMeasure.PRESSURE,
    UnitMeasure.PERCENT,
    UnitMeasure.TEMPERATURE,
)
_FEWEST_FOR_A_PATTERN = 4  # Fewer numbers may count, or be in order, by chance.
_MOST_DECIMALS_OF_A_STEP = 2


def is_numbered_header(row: Row, *, above: Row, below: Row) -> bool:
    """Whether the numbers of a row are headings, as in "Emitter, 1, 2, 3" or "Lateral, 0 m, 20 m"."""
    corner = row[0]
    values = [cell for cell in row if cell.is_value]
    if not values or any(cell.form is not CellForm.NUMBER for cell in values) or not looks.has_values(below):
        return False

    under_values = _in_line_with_values(row, below)
    if _have_units_of_headings(values, under_values):
        is_one_among_words = len(looks.filled(row)) > 2 and looks.names_a_label(corner.text)
        return len(values) > 1 or is_one_among_words
    if len(values) < 2:
        return False
    if corner.is_value:
        are_enough = len(values) >= _FEWEST_FOR_A_PATTERN
        return are_enough and count_from_one(values) and not count_from_one(under_values)

    each_has_a_heading = all(cell.text and not cell.is_copy for cell in _in_line_with_values(row, above))
    has_the_label_below = corner.text != "" and corner.text == below[0].text != above[0].text
    if each_has_a_heading and (has_the_label_below or not count_from_one(values)):
        return False
    corner_shape = labels.shape(corner)
    if corner.text and corner_shape != labels.PROSE and corner_shape == labels.shape(below[0]):
        return False  # Its corner is a label like the one under it.

    if _count_columns(values) or labels.are_places([cell.text for cell in row[1:]]):
        return True
    if _are_times_after_labels(row, below):
        return True
    return _may_be_steps(row, values, above) and _stands_as_a_header(row, above, below)


def _are_times_after_labels(row: Row, below: Row) -> bool:
    """Whether it is like "Treatment, Lateral, Emitter, 0, 100, 200"."""
    label_count = next(index for index, cell in enumerate(row) if cell.is_value)
    if label_count == 0:
        return False
    last_label = row[label_count - 1].text
    is_a_heading = looks.names_a_label(last_label) and not read_heading(last_label).has(WordSense.UNKNOWN)
    is_unlike_its_labels = below[label_count - 1].text not in ("", last_label)

    values = [cell for cell in row if cell.is_value]
    are_whole = all(cell.decimals == 0 or cell.doubtful_mark for cell in values)
    return is_a_heading and is_unlike_its_labels and are_whole and _rise_as_hours(values)


def _rise_as_hours(values: Row) -> bool:
    """Whether numbers rise, perhaps starting again, if "1.000" is taken for a thousand."""
    numbers = [cell.number_or_zero * 1000 if cell.doubtful_mark else cell.number_or_zero for cell in values]
    distinct = list(dict.fromkeys(numbers))
    has_a_plain_number = any(not cell.doubtful_mark for cell in values)
    return has_a_plain_number and len(distinct) > 1 and distinct == sorted(distinct)


def count_from_one(values: Row) -> bool:
    return labels.counts_from_one([cell.number for cell in values])


def _in_line_with_values(row: Row, other_row: Row) -> Row:
    """Return the cells of another row in the columns where this one has values."""
    return [other for cell, other in zip(row, other_row, strict=True) if cell.is_value]


def _count_columns(values: Row) -> bool:
    """Whether they go 1, 2, 3 …, or like 1, 10, 20, 30."""
    numbers = [cell.number for cell in values if cell.number is not None]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    count_evenly = labels.is_a_count(numbers) and len(numbers) >= _FEWEST_FOR_A_PATTERN and len(steps) <= 2
    return count_from_one(values) or count_evenly


def _may_be_steps(row: Row, values: Row, above: Row) -> bool:
    """Whether round, rising numbers follow the corner, as distances or pressures do."""
    numbers = [cell.number for cell in values if cell.number is not None]
    always_rise = all(earlier < later for earlier, later in pairwise(numbers))
    follow_the_corner = all(cell.is_value for cell in row[1 : len(values) + 1])
    are_round = not any(cell.unit or cell.decimals > _MOST_DECIMALS_OF_A_STEP for cell in values)
    return (always_rise or _names_both_directions(above)) and follow_the_corner and are_round


def _names_both_directions(row: Row) -> bool:
    """Whether it is like "Rising pressure (kPa)" and "Falling pressure (kPa)", over steps in any order."""
    headings = [read_heading(cell.text) for cell in row]
    of_pressure = [heading for heading in headings if heading.measure is UnitMeasure.PRESSURE]
    return all(any(one.has(sense) for one in of_pressure) for sense in (WordSense.RISING, WordSense.FALLING))


def _stands_as_a_header(row: Row, above: Row, below: Row) -> bool:
    """Whether a row's corner, or the rows over and under it, are those of a header."""
    corner = row[0].text
    if looks.names_a_label(corner) or read_heading(corner).measure is UnitMeasure.PRESSURE:
        return True

    value_count = looks.value_count(row)
    heads_numbered_rows = below[0].is_value and value_count > 2
    is_under_wide_headings = not looks.has_values(above) and 0 < len(looks.filled(above[1:])) < value_count
    return heads_numbered_rows or (is_under_wide_headings and not corner)


def _have_units_of_headings(values: Row, under: Row) -> bool:
    """Whether they are like "0 m, 20 m" or "50 kPa, 100 kPa", in order and over numbers of another kind."""
    units = [cell.unit for cell in values if cell.unit]
    if len(units) < len(values):
        return False
    measure = units[0].measure
    if measure not in _MEASURES_OF_HEADINGS or any(unit.measure is not measure for unit in units):
        return False

    are_in_seconds = measure is UnitMeasure.TIME and any(unit.size == 1 for unit in units)
    are_catch_times = are_in_seconds and len(values) >= _FEWEST_FOR_A_PATTERN
    are_alike_below = any(cell.unit and cell.unit.measure is measure for cell in under)
    numbers = list(dict.fromkeys(cell.number_or_zero for cell in values))
    are_in_order = numbers in (sorted(numbers), sorted(numbers, reverse=True))
    are_hours = all(unit.is_an_hour for unit in units)
    return (are_in_order or are_hours) and not are_alike_below and not are_catch_times

"""Finds the labels that a table's rows have, so that a row whose labels are unlike the rest stands out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.table import Table
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import SUMMARY, WordSense, senses

_TOP_ROWS = 200  # So many rows show what a column's labels are like.
_FIRST_ROWS = 3  # So many are surely rows of catches, and no footer.
_MOST_LABEL_COLUMNS = 8
_FEWEST_OF_A_GROUP = 3  # rows
_SHARE_OF_A_FILLED_COLUMN = 0.6  # The rows of a footer may lack their labels.
_EXTREME = re.compile(r"(?i)(?:m[ií]n|m[aá]x)(?:imum|im[oa]|imal)?\.?")


@dataclass(frozen=True)
class LabelColumn:
    """A column of labels. One that is not `is_filled` names only the first row of each group.

    `usual` has all the labels that belong there, where their shape alone does not tell. One that
    `names_groups` has whatever names the user gave to treatments or blocks, such as "Dosis media".
    `recurring` are names that label too many rows to be those of totals, or places in any order.
    """

    index: int
    shape: str
    is_filled: bool
    usual: frozenset[str] | None = None
    names_groups: bool = False
    recurring: frozenset[str] = frozenset()


class Oddity(NamedTuple):
    """A label that is unlike those of its `column`. It has no column if it stands among the numbers."""

    column: LabelColumn | None
    cell: Cell


def find_label_columns(table: Table) -> list[LabelColumn]:
    """Return the columns of labels that lead the table, and those among its first that count its rows."""
    found = _labels_on_the_left(table) or _labels_on_the_right(table)
    if not found:
        return []

    found = [_with_lateral_numbers(table, column) for column in found]

    # An outer label may be written once for its group of rows, and the innermost never is.
    *outer, innermost = found
    if not outer:
        return [_with_recurring_names(table, innermost)]
    outer = [_with_recurring_codes(table, column) for column in outer]
    outer = [_with_extremes_as_names(table, column, found) for column in outer]
    outer = [
        replace(column, is_filled=False, names_groups=_may_head_groups(table, column)) for column in outer
    ]
    return [*outer, _with_recurring_names(table, innermost)]


def _may_head_groups(table: Table, column: LabelColumn) -> bool:
    heading = _lowest_heading(table, column.index)
    return heading != "" and (looks.names_a_group(heading) or senses(heading).isdisjoint(looks.NAMES_A_LABEL))


def _with_lateral_numbers(table: Table, column: LabelColumn) -> LabelColumn:
    """Take both "L1" and "1" for usual under "Lateral", and also a "Last" that comes again."""
    if WordSense.LATERAL not in senses(_lowest_heading(table, column.index)):
        return column
    texts = {row[column.index].text for row in table.body}
    numbered = [text for text in texts if labels.lateral_number(text)]
    last = [text for text in _recurring_names(table, column) if _is_the_last(text)] if numbered else []
    return replace(column, recurring=column.recurring.union(numbered, last))


def _is_the_last(text: str) -> bool:
    return senses(text) - {WordSense.LATERAL} == {WordSense.END}


def _with_extremes_as_names(table: Table, column: LabelColumn, columns: Sequence[LabelColumn]) -> LabelColumn:
    """Take "Minimum" for a treatment if it has laterals or emitters, and about as many as the others."""
    if WordSense.TREATMENT not in senses(_lowest_heading(table, column.index)):
        return column
    of_emitters = {WordSense.LATERAL, WordSense.EMITTER}
    inner = [other.index for other in columns if senses(_lowest_heading(table, other.index)) & of_emitters]
    counts = Counter(row[column.index].text for row in table.body if any(row[index].text for index in inner))
    counts.pop("", None)

    fewest = max(counts.values(), default=0) / 2
    names = [text for text, count in counts.items() if count > fewest and _EXTREME.fullmatch(text)]
    return replace(column, recurring=column.recurring.union(names))


def _with_recurring_codes(table: Table, column: LabelColumn) -> LabelColumn:
    """Take codes such as "acid-L1" and "well-L1" for usual under "Lateral", although their shapes differ."""
    if column.shape == labels.NUMBER or WordSense.LATERAL not in senses(_lowest_heading(table, column.index)):
        return column
    codes = [text for text in _recurring_names(table, column) if any(map(str.isdigit, text))]
    return replace(column, recurring=column.recurring.union(codes))


def _recurring_names(table: Table, column: LabelColumn) -> list[str]:
    counts = Counter(row[column.index].text for row in table.body)
    return [text for text, count in counts.items() if count >= _FEWEST_OF_A_GROUP and _is_a_name(text)]


def _with_recurring_names(table: Table, column: LabelColumn) -> LabelColumn:
    """Take the names that come again under a heading such as "Treatment" for usual, whatever their words."""
    if not looks.names_a_group(_lowest_heading(table, column.index)):
        return column
    return replace(column, recurring=column.recurring.union(_recurring_names(table, column)))


@lru_cache(4096)
def _is_a_name(text: str) -> bool:
    """Whether a label can name a group. "Low pressure" can, but not "Mean flow" or "Pressure (kPa)"."""
    heading = read_heading(text)
    if not text or (heading.unit is not None and not heading.counter):
        return False
    if labels.may_be_middle_or_mean(text):
        return True
    if WordSense.UNKNOWN in heading.senses:
        return senses(heading.first_word).isdisjoint(SUMMARY)
    return not heading.has(*SUMMARY, WordSense.PRESSURE, WordSense.TEMPERATURE)


def _labels_on_the_left(table: Table) -> list[LabelColumn]:
    found: list[LabelColumn] = []
    is_leading = True
    for index in range(min(len(table.columns_at) - 1, _MOST_LABEL_COLUMNS)):
        cells = [row[index] for row in table.body[:_TOP_ROWS]]
        filled = [cell for cell in cells if cell.text]
        if not filled:
            continue

        heading = _lowest_heading(table, index)
        numbers = [cell.number for cell in filled if cell.number is not None]
        is_a_count = labels.is_a_count(numbers) and not _is_of_a_quantity(heading)
        is_named = looks.names_a_label(heading) or read_heading(heading).has(WordSense.DISTANCE)
        is_leading = is_leading and (is_named or is_a_count or _look_like_labels(filled, index))
        counts_the_rows = is_a_count and (is_named or not found)
        if is_leading or counts_the_rows:
            is_filled = _begins_filled(cells) and len(filled) >= _SHARE_OF_A_FILLED_COLUMN * len(cells)
            found.append(_label_column(table, index, labels.usual_shape(filled), is_filled))
    return found


def _labels_on_the_right(table: Table) -> list[LabelColumn]:
    last = len(table.columns_at) - 1
    cells = [row[last] for row in table.body[:_TOP_ROWS]]
    is_named = any(looks.names_a_label(row[last].text) for row in table.header)
    if last == 0 or not is_named or not _begins_filled(cells):
        return []
    return [_label_column(table, last, labels.usual_shape(cells), is_filled=False)]


def _lowest_heading(table: Table, index: int) -> str:
    for row in reversed(table.header):
        if row[index].text:
            return row[index].text
    return ""


def _begins_filled(cells: Sequence[Cell]) -> bool:
    return all(cell.text for cell in cells[:_FIRST_ROWS])


def _is_of_a_quantity(text: str) -> bool:
    heading = read_heading(text)
    return heading.names_water or heading.measure is UnitMeasure.TIME


def _look_like_labels(cells: Sequence[Cell], index: int) -> bool:
    top = cells[:_FIRST_ROWS]
    is_of_words = any(cell.is_writing for cell in top) and not any(cell.is_value for cell in top)
    has_footer = index == 0 and any(labels.is_summary(cell.text) for cell in cells)
    return is_of_words or has_footer or labels.are_places([cell.text for cell in cells])


def _label_column(table: Table, index: int, shape: str, is_filled: bool) -> LabelColumn:
    cells = [row[index] for row in table.body if row[index].text]
    if shape == labels.PLACE:
        texts = [cell.text for cell in cells]
        return LabelColumn(
            index, shape, is_filled, _places_in_order(texts), recurring=_shuffled_places(texts)
        )
    if shape != labels.LETTER:
        return LabelColumn(index, shape, is_filled)

    letters = [cell.text for cell in cells if labels.shape(cell) == labels.LETTER]
    in_order = labels.letters_in_order(letters)
    if len(in_order) < 2 and len(letters) > 2 * len(set(letters)):
        in_order = labels.letters_in_order(sorted(letters))  # The rows may be in any order.
    if len(in_order) < 2 and len(set(letters)) > 1:
        return LabelColumn(index, labels.PROSE, is_filled)  # These letters do not count.
    return LabelColumn(index, shape, is_filled, frozenset(in_order))


def _places_in_order(texts: Sequence[str]) -> frozenset[str] | None:
    """Return the places from the start to the end. A new label after that, as "Inlet gauge", is none."""
    lettered = labels.lettered_pressures(texts[:_TOP_ROWS])
    top = [text for text in texts[:_TOP_ROWS] if text not in lettered and not _is_of_a_condition(text)]
    end = next((index for index, text in enumerate(top) if WordSense.END in senses(text)), None)
    if end is None or end == 0 or read_heading(top[end]).counter:
        return None
    spellings = {text.casefold() for text in top[: end + 1] if not labels.is_summary(text)}

    # Another lateral may begin after the end, with its places spelt a little differently.
    has_other_places = any(text.casefold() not in spellings and _is_only_a_place(text) for text in top)
    if has_other_places:
        return None
    return frozenset(text for text in texts if text.casefold() in spellings)


def _is_of_a_condition(text: str) -> bool:
    """Whether it is like "Inlet pressure" or "Inlet (kPa)", which may stand above the places too."""
    heading = read_heading(text)
    has_its_unit = heading.measure in (UnitMeasure.PRESSURE, UnitMeasure.TEMPERATURE)
    return has_its_unit or heading.has(WordSense.PRESSURE, WordSense.TEMPERATURE)


def _shuffled_places(texts: Sequence[str]) -> frozenset[str]:
    """Return the places that come again, and not always after the end, as the mean of a lateral would."""
    top = texts[:_TOP_ROWS]
    if not any(WordSense.END in senses(text) for text in top):
        return frozenset()

    counts = Counter(top)
    elsewhere = {later for earlier, later in pairwise(["", *top]) if WordSense.END not in senses(earlier)}
    return frozenset(text for text in elsewhere if counts[text] > 1 and _is_a_bare_place(text))


def _is_a_bare_place(text: str) -> bool:
    return labels.is_place(text) and len(text.split()) == 1


def _is_only_a_place(text: str) -> bool:
    may_be_something_else = senses(text) & {WordSense.UNKNOWN, WordSense.MEAN, WordSense.PERHAPS_PRESSURE}
    return labels.is_place(text) and not may_be_something_else


def find_oddities(row: Sequence[Cell], columns: Sequence[LabelColumn]) -> list[Oddity]:
    """Return the labels of a row that are unlike those of their columns. Prose is always among them."""
    odd_columns = [column for column in columns if not _is_usual(row[column.index], column)]
    if not odd_columns:
        return []

    # A row that names its own emitter is one of catches, whatever its group is called.
    # Words after its label, such as its direction, have no pattern to go by.
    patterned = [column for column in columns if column.shape != labels.PROSE and not column.names_groups]
    innermost = (patterned or columns)[-1]
    if row[innermost.index].text and _is_usual(row[innermost.index], innermost):
        odd_columns = [
            column
            for column in odd_columns
            if not (column.names_groups and _is_a_name(row[column.index].text))
        ]
    oddities = [Oddity(column, row[column.index]) for column in odd_columns]

    # A row with no label may have its name among the numbers.
    if not any(row[column.index].text for column in columns):
        first = next((cell for cell in row if cell.text), None)
        if first is not None and first.form is CellForm.WORDS:
            oddities.append(Oddity(None, first))
    return oddities


def _is_usual(cell: Cell, column: LabelColumn) -> bool:
    if not cell.text:
        return not column.is_filled
    if cell.text in column.recurring:
        return True
    if column.usual is not None:
        return cell.text in column.usual
    if column.shape == labels.NUMBER:
        return cell.is_value
    if column.shape == labels.PROSE:
        return False
    if labels.shape(cell) != column.shape:
        return False
    return senses(cell.text).isdisjoint({WordSense.MEAN, WordSense.SUM})  # "Mean 1" has the shape of a code.


def breaks_the_pattern(oddity: Oddity) -> bool:
    """Whether a label clearly stands out. Prose has no pattern, and not every word for a place is known."""
    column = oddity.column
    if column is None or not oddity.cell.text or column.usual is not None:
        return True
    return column.shape not in (labels.PROSE, labels.PLACE)

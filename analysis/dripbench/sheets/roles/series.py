"""Finds columns that are counted off together: "R1, R2, R3", "A, B, C", "I, II" or "First, 1/3, Last"."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from dripbench.sheets import labels
from dripbench.sheets.headings import Heading
from dripbench.sheets.roles.column import Column
from dripbench.sheets.values import CellForm, read_text_cell
from dripbench.sheets.vocabulary import POSITION, SUMMARY, WordSense


def with_series(columns: Sequence[Column]) -> list[Column]:
    """Number the series. Their letters count, so the "E" after "D" is no emitter and the "V" no volume."""
    columns = _with_letters_as_counters(list(columns))
    columns = _with_places_settled(columns)
    columns = _with_upper_places_settled(columns)

    members: dict[Hashable, list[int]] = defaultdict(list)
    for column in columns:
        is_measured = column.is_numeric or not any(cell.is_writing for cell in column.first_cells)
        key = _series_key(column)
        if key is not None and is_measured:
            members[key].append(column.index)

    for number, indexes in enumerate(members.values()):
        if len(indexes) > 1:
            for index in indexes:
                columns[index] = replace(columns[index], series=number)
    return columns


def names_a_place(heading: Heading) -> bool:
    return heading.has(*POSITION) and not heading.has(WordSense.MEAN) and labels.is_place(heading.text)


def _series_key(column: Column) -> Hashable | None:
    """Return what the columns of one series have in common, or None for a column that can be in none."""
    own = column.own_heading
    upper_parts = [part for part in column.parts if part is not own]
    if read_text_cell(own.text).form is CellForm.DATE:
        return "dates"
    if names_a_place(own):
        return "places", own.measure

    is_counted_off = own.counter is not None or bool(own.amounts)
    if is_counted_off and own.stem:
        return "worded", own.stem, own.measure
    if is_counted_off:
        # A bare "1" and "2" are of another series under "Volume (mL)" than under "Time (s)".
        upper_measures = tuple(part.measure for part in upper_parts if part.unit)
        return "bare", own.measure, upper_measures

    # "Volume (mL)" may come again under each lateral.
    if own.text and any(part.text for part in upper_parts):
        return own.text
    return None


def _with_own_heading(column: Column, heading: Heading) -> Column:
    parts = tuple(heading if part is column.own_heading else part for part in column.parts)
    return replace(column, parts=parts)


def _as_a_letter(heading: Heading) -> str:
    """Return the text that is a heading's letter, if it is lettered: the "a" of "A" and of "A (mL)"."""
    if heading.counter is None and heading.stem:
        return heading.stem
    return heading.text.lower()


def _with_letters_as_counters(columns: list[Column]) -> list[Column]:
    letters = [_as_a_letter(column.own_heading) for column in columns]
    counted: set[int] = set()
    for index in range(1, len(columns)):
        is_run_begun = index - 1 in counted or letters[index - 1] in ("a", "i")
        if is_run_begun and labels.is_next_counter(letters[index - 1], letters[index]):
            counted |= {index - 1, index}

    for index in counted:
        own = columns[index].own_heading
        unit = own.unit if len(own.text) > 1 else None  # The "G" after "F" is no gram.
        columns[index] = _with_own_heading(
            columns[index], Heading(own.text, unit=unit, counter=letters[index])
        )
    return columns


def _is_in_the_middle(columns: Sequence[Column], index: int) -> bool:
    """Whether a column has one on each side that could be a place, as "Media" has in "Alta, Media, Baja"."""
    if not 0 < index < len(columns) - 1:
        return False
    before = columns[index - 1]
    after = columns[index + 1]
    both_are_numeric = before.is_numeric and after.is_numeric
    if not both_are_numeric or before.own_heading.has(WordSense.END) or after.has(*SUMMARY):
        return False
    if before.own_heading.has(*POSITION):
        return True
    if before.own_heading.counter is not None or labels.is_a_count(before.numbers):
        return False

    measured_before = [column for column in columns[:index] if column.is_numeric and not column.is_a_count]
    return after.is_of_like_size(before) or len(measured_before) <= 1


def _with_places_settled(columns: list[Column]) -> list[Column]:
    """Decide whether "Medio" is a place, as it is before the end and not after it."""
    for index, column in enumerate(columns):
        own = column.own_heading
        follows_the_end = index > 1 and columns[index - 1].own_heading.has(WordSense.END)
        if labels.may_be_middle_or_mean(own.text):
            ruled_out = WordSense.MEAN if _is_in_the_middle(columns, index) else WordSense.MIDDLE
            settled = own.senses - {ruled_out}
        elif own.has(WordSense.MIDDLE) and follows_the_end:
            settled = (own.senses - {WordSense.MIDDLE}) | {WordSense.UNKNOWN}
        else:
            continue
        columns[index] = _with_own_heading(column, replace(own, senses=settled))
    return columns


def _with_upper_places_settled(columns: list[Column]) -> list[Column]:
    """Take "Medio" over several columns for a place, where an end follows it in its row."""
    levels_with_an_end: set[int] = set()
    for index, column in reversed(list(enumerate(columns))):
        parts = list(column.parts)
        for level, part in enumerate(column.parts[:-1]):
            if part.has(WordSense.END):
                levels_with_an_end.add(level)
            elif level in levels_with_an_end and labels.may_be_middle_or_mean(part.text):
                parts[level] = replace(part, senses=part.senses - {WordSense.MEAN})
                columns[index] = replace(column, parts=tuple(parts))
    return columns

"""Follows a table down from its header until another begins. Titles and remarks on the way stay free."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.tables import looks
from dripbench.sheets.tables.free import FreeCells
from dripbench.sheets.values import Cell, CellForm
from dripbench.sheets.vocabulary import WordSense, senses

# These are like "5 3.6" and "5,3.6": the cells of a row that the file's separator did not cut apart.
_RUN_TOGETHER = re.compile(r"\d\S*(?:[ ;\t]+[\d.,]*\d)+|\d+(?:,[\d.]*\d){1,50}")
_LONGEST_RUN_TOGETHER = 100  # Only so many characters are matched, which bounds the time that it takes.
_LABEL_COLUMNS = 2  # A row's labels are compared in this many columns.


@dataclass
class Section:
    """The rows under a header, or under one of the captions that share a header.

    `after_gap` are the positions among them of those that follow an empty row or a remark.
    """

    rows: list[int] = field(default_factory=list)
    after_gap: set[int] = field(default_factory=set)


def find_sections(free: FreeCells, header_row: int | None, first_row: int, span: range) -> list[Section]:
    """Return the sections of a table's body. `first_row` is the first that has values."""
    body = _Body(free, header_row, first_row, span)
    start = first_row if header_row is None else header_row + 1
    sections = [Section()]
    follows_a_gap = False
    follows_a_title = False
    for row in range(start, len(free.rows)):
        cells = free.cells(row, span)
        if not any(cell.text for cell in cells):
            follows_a_gap = True
            continue
        if row > first_row and body.ends_at(row, cells, follows_a_gap):
            break
        if not body.holds(row, cells) or (follows_a_gap and body.heads_the_next_table(row, cells)):
            follows_a_gap = True
            follows_a_title = True
            continue

        section = sections[-1]
        if follows_a_title and section.rows and body.is_labelled_alike(cells):
            section = Section()
            sections.append(section)
        elif follows_a_gap:
            section.after_gap.add(len(section.rows))
        section.rows.append(row)
        follows_a_gap = False
        follows_a_title = False
    return [section for section in sections if section.rows]


class _Body:
    """Compares rows with the first that has values, which the others should resemble."""

    def __init__(self, free: FreeCells, header_row: int | None, first_row: int, span: range) -> None:
        self._free = free
        self._span = span
        self._header = [] if header_row is None else _texts(free.cells(header_row, span))
        self._first_row = first_row
        self._first_label = free.cells(first_row, span)[0].text
        self._shapes = [labels.shape(cell) for cell in free.cells(first_row, span)[:_LABEL_COLUMNS]]
        self._first_unit = free.cells(first_row, span)[0].unit

    def is_labelled_alike(self, cells: Sequence[Cell]) -> bool:
        """Whether a row's first label has the usual shape. An outer label may be left empty."""
        if cells[0].text:
            return labels.shape(cells[0]) == self._shapes[0]
        return len(cells) > 1 and labels.shape(cells[1]) == self._shapes[1]

    def ends_at(self, row: int, cells: Sequence[Cell], follows_a_gap: bool) -> bool:
        """Whether this row is the header of another table."""
        corner = cells[0]
        if row in self._free.given_headers or self._is_the_header_again(cells):
            return True
        if corner.is_value:
            return False

        if looks.has_values(cells):
            has_an_odd_label = corner.text != "" and not self.is_labelled_alike(cells)
            return (follows_a_gap or has_an_odd_label) and self._is_numbered_header(row, corner.text)

        labels_have_a_pattern = self._shapes[0] != labels.PROSE
        if labels_have_a_pattern and corner.text and self.is_labelled_alike(cells):
            return False
        if len(cells) == 1 and _is_a_slip(corner):
            return False
        return self._is_worded_header(row, cells)

    def _is_the_header_again(self, cells: Sequence[Cell]) -> bool:
        """Whether a row repeats the header. Its corner may differ, as it does in a header of two rows."""
        if not self._header or cells[-1].text != self._header[-1]:
            return False
        if _texts(cells) == self._header:
            return True
        is_same_but_for_the_corner = len(cells) > 2 and _texts(cells[1:]) == self._header[1:]
        return is_same_but_for_the_corner and not self.is_labelled_alike(cells)

    def _is_numbered_header(self, row: int, corner: str) -> bool:
        """Whether a row's numbers are headings. A row of means may rise too, so its corner must tell."""
        names_a_label = looks.names_a_label(corner) and not labels.is_summary(corner)
        return (names_a_label or not corner) and self._free.is_numbered_header(row, self._span)

    def _is_worded_header(self, row: int, cells: Sequence[Cell]) -> bool:
        free = self._free
        wide = free.widened(self._span, [row])
        is_over_values = looks.has_headings_over(free.cells(row, wide), self._below_any_units(row, wide))

        word = cells[0].text
        if len(cells) == 1 and not looks.names_a_label(word):
            # Other words in a single column are the caption of a section.
            return is_over_values and (read_heading(word).names_water or labels.is_summary(word))

        next_row = free.cells(row + 1, wide)
        is_over_more_words = not looks.has_values(next_row) and len(looks.filled(next_row)) > 1
        return is_over_values or (len(looks.filled(cells)) > 1 and is_over_more_words)

    def _below_any_units(self, row: int, span: range) -> list[Cell]:
        """Return the next row that holds anything, passing over one of units and one that lacks its catch."""
        below = self._free.next_filled(row, span)
        if below is not None and looks.has_only_units(self._free.cells(below, span)):
            below = self._free.next_filled(below, span)
        if below == row + 1 and len(span) > 1 and not looks.filled(self._free.cells(below, span)[1:]):
            below += 1
        return self._free.cells(below, span)

    def holds(self, row: int, cells: Sequence[Cell]) -> bool:
        """Whether a row is one of catches or of their statistics, and no title, remark or statement."""
        if self._first_unit is None and looks.is_a_caption_by_its_unit(cells):
            return False
        if self._is_a_caption_of_a_lateral(cells):
            return False
        if cells[0].is_value:
            on_the_left = self._free.text(row, self._span.start - 1)
            is_introduced = on_the_left and looks.introduces_a_value(on_the_left)
            return not (is_introduced and len(looks.filled(cells)) == 1)

        filled = looks.filled(cells)
        if not looks.has_values(cells):
            return bool(filled) and self._lacks_its_catches(cells)

        label = filled[0].text if filled else ""
        if self.is_labelled_alike(cells) and not _states_a_setting(label):
            return True
        return not looks.is_statement(cells) or labels.is_summary(label)

    def _is_a_caption_of_a_lateral(self, cells: Sequence[Cell]) -> bool:
        """Whether a row has only words like "Lateral 1/3", among labels that are places on a lateral."""
        if self._shapes[0] != labels.PLACE or WordSense.LATERAL in senses(self._first_label):
            return False
        has_only_its_corner = all(not cell.text or cell.is_copy for cell in cells[1:])
        corner = read_heading(self._header[0] if self._header else "")
        heads_laterals = WordSense.LATERAL in senses(corner.first_word)
        return has_only_its_corner and WordSense.LATERAL in senses(cells[0].text) and not heads_laterals

    def heads_the_next_table(self, row: int, cells: Sequence[Cell]) -> bool:
        """Whether a row has only words in its corner, and stands right over more words with no values."""
        if not cells[0].is_writing or any(cell.text and not cell.is_copy for cell in cells[1:]):
            return False
        below = self._free.cells(row + 1, self._span)
        return row > self._first_row and bool(looks.filled(below)) and not looks.has_values(below)

    def _lacks_its_catches(self, cells: Sequence[Cell]) -> bool:
        """Whether a row with no values is one of the body all the same, by its labels or its marks."""
        first = cells[0]
        if first.form is CellForm.WORDS and _RUN_TOGETHER.fullmatch(first.text[:_LONGEST_RUN_TOGETHER]):
            return True
        if len(cells) == 1:
            return _is_a_slip(first)
        if any(cell.form is CellForm.MISSING for cell in cells[1:]):
            return True
        if _is_a_remark(cells):
            return False

        for cell, usual in zip(cells, self._shapes, strict=False):
            if cell.text and usual != labels.PROSE and labels.shape(cell) == usual:
                return True
        return False


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [cell.text for cell in cells]


def _is_a_remark(cells: Sequence[Cell]) -> bool:
    """Whether a row has only prose, such as "The last lateral leaked", which one word makes like a place."""
    filled = looks.filled(cells)
    if len(filled) != 1 or not labels.is_place(filled[0].text):
        return False
    heading = read_heading(filled[0].text, is_title=True)
    return heading.has(WordSense.UNKNOWN, WordSense.REMARK, WordSense.CATCH) or bool(heading.amounts)


def _is_a_slip(cell: Cell) -> bool:
    """Whether a cell among bare numbers was meant for one, as "4O" and "-" were."""
    is_mistyped = cell.form is CellForm.WORDS and cell.text[0].isdigit() and " " not in cell.text
    return is_mistyped or cell.form is CellForm.MISSING


def _states_a_setting(label: str) -> bool:
    if label.endswith(":"):
        return True
    if not labels.has_known_words_or_a_unit(label):
        return False
    heading = read_heading(label)
    names_a_setting = heading.has(WordSense.TIME, WordSense.TARE, WordSense.PRESSURE, WordSense.TEMPERATURE)
    return names_a_setting or heading.unit is not None

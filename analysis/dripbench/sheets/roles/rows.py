"""Finds the rows of a table that hold no catches: means, deviations, pressures and other footers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from dripbench.sheets import labels
from dripbench.sheets.headings import CONDITIONS, read_heading
from dripbench.sheets.roles import arithmetic, reasons
from dripbench.sheets.roles.code_runs import with_other_runs
from dripbench.sheets.roles.given import GivenRoles
from dripbench.sheets.roles.model import OddRow
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.row_figures import RowFigures
from dripbench.sheets.roles.row_labels import (
    LabelColumn,
    Oddity,
    breaks_the_pattern,
    find_label_columns,
    find_oddities,
)
from dripbench.sheets.roles.row_words import RowWords
from dripbench.sheets.tables.table import Table
from dripbench.sheets.values import CellForm

_LONGEST_FOOTER = 12  # rows
_UNLIKELY = 0.04  # A row whose label is odd too need only match a statistic at these odds.
_FEWEST_TO_COMPARE = 3  # rows of catches
_MOST_GAPS_THAT_SET_APART = 2  # In a table with more empty rows than this, one of them means nothing.
_NUMBER_WITH_A_SUFFIX = re.compile(r"\d+ ?(?:[a-z]|bis)")  # An emitter may be called "7b" or "7 bis".


def find_odd_rows(table: Table, given: GivenRoles) -> dict[int, OddRow]:
    """Return the rows of the body that hold no catches. One that nothing explains has the role UNKNOWN."""
    odd = _RowFinder(table).find(skipped=set(given.rows))
    for index, assignment in given.rows.items():
        if assignment.role in (Role.PRESSURE, Role.TEMPERATURE, Role.IGNORE):
            reason = reasons.BY_THE_USER if assignment.role is Role.IGNORE else None
            label = table.body[index][0].text
            unit = assignment.unit or read_heading(label).unit
            odd[index] = OddRow(assignment.role, reason, label=label, unit=unit)
    return odd


class _RowFinder:
    """Goes down a table's body, and judges each row by its labels, its words and the catches above it."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._body = table.body
        self._labels = [with_other_runs(table, column) for column in find_label_columns(table)]
        self._figures = RowFigures(table.body, _measured_columns(table, self._labels))
        self._words = RowWords(table, self._labels, self._figures)
        self._odd: dict[int, OddRow] = {}

    def find(self, skipped: set[int]) -> dict[int, OddRow]:
        for row in range(len(self._body)):
            odd = None if row in skipped else self._judge(row)
            if odd is None:
                self._figures.add_catches(row)
            else:
                self._odd[row] = odd
        self._judge_recurring_labels_alike(skipped)
        return self._odd

    def _judge_recurring_labels_alike(self, skipped: set[int]) -> None:
        """Take a label that mostly marks a subtotal to do so everywhere, whatever the values there."""
        subtotal_labels = Counter(odd.label for odd in self._odd.values() if odd.reason is reasons.WORKED_OUT)
        for label, count in subtotal_labels.most_common(_LONGEST_FOOTER):
            if not label or count < 2:
                continue
            rows = [row for row in range(len(self._body)) if self._label(row) == label and row not in skipped]
            if count >= len(rows) / 2:
                self._odd |= dict.fromkeys(rows, OddRow(Role.DERIVED, reasons.WORKED_OUT, label))

    def _oddities(self, row: int) -> list[Oddity]:
        return find_oddities(self._body[row], self._labels)

    def _judge(self, row: int) -> OddRow | None:
        """Return what a row holds, or None if it holds catches."""
        above = self._odd.get(row - 1)
        if pressures := self._words.continued_pressures(row, above) or self._words.end_pressures(row):
            return pressures

        oddities = self._oddities(row)
        is_near_the_end = row >= len(self._body) - _LONGEST_FOOTER
        if not oddities and not is_near_the_end:
            return None

        for oddity in oddities:
            if by_words := self._words.judge(row, oddity):
                return by_words
        if self._figures.value_count(row) == 0:
            return _judge_run_together(oddities)
        if any(breaks_the_pattern(oddity) for oddity in oddities):
            return self._judge_odd_label(row, oddities)

        has_a_usual_label = not oddities and self._label(row) != ""
        if is_near_the_end and not has_a_usual_label:
            return self._judge_by_values(row)
        return None

    def _label(self, row: int) -> str:
        return " ".join(self._body[row][column.index].text for column in self._labels).strip()

    def _judge_odd_label(self, row: int, oddities: Sequence[Oddity]) -> OddRow | None:
        """Judge a row whose label is missing, or is unlike a clear pattern."""
        figures = self._figures
        label = next((oddity.cell.text for oddity in oddities if oddity.cell.text), "")
        matches = figures.matches(row)
        is_beside_a_summary = self._follows_a_summary(row) or self._precedes_a_summary(row)
        is_set_apart = is_beside_a_summary or row in self._table.after_gap
        if label and matches and not is_set_apart and self._may_match_by_chance(row, label, matches):
            return OddRow(Role.UNKNOWN, label=label)

        # One catch may equal a minimum or a median, so such a match needs more to go by.
        has_more_to_go_by = is_beside_a_summary or figures.value_count(row) != 1
        is_a_statistic = arithmetic.telling_statistics(matches) or (matches and has_more_to_go_by)
        # A row with no label at all may as well be a catch whose label was forgotten.
        is_marked = label or is_set_apart or self._label(row)
        if is_a_statistic and (is_marked or figures.is_beyond_chance(row, matches, _UNLIKELY)):
            return OddRow(Role.DERIVED, reasons.WORKED_OUT, label)

        if self._is_a_footer(row, label, is_set_apart):
            return OddRow(Role.IGNORE, reasons.A_SUMMARY, label)
        if label and self._may_be_another_emitter(row, oddities):
            return None
        return OddRow(Role.UNKNOWN, label=label)

    def _may_match_by_chance(self, row: int, label: str, matches: set[str]) -> bool:
        """Whether a row may be a catch that equals the mean of the others, as a coarse one often does."""
        if not self._figures.is_like_catches(row):
            return False
        if any(odd.label == label and odd.role is Role.DERIVED for odd in self._recent_odd_rows()):
            return False

        names_an_emitter = labels.is_place(label) or _NUMBER_WITH_A_SUFFIX.fullmatch(label.casefold())
        is_the_only_footer = row == len(self._body) - 1 or not self._is_among_the_last(row)
        is_telling = self._figures.is_beyond_chance(row, matches, _UNLIKELY)
        return bool(names_an_emitter) or (is_the_only_footer and not is_telling)

    def _recent_odd_rows(self) -> Iterator[OddRow]:
        return islice(reversed(self._odd.values()), _LONGEST_FOOTER)

    def _is_a_footer(self, row: int, label: str, is_set_apart: bool) -> bool:
        """Whether a row under the catches holds other figures, though none that could be checked."""
        figures = self._figures
        if not figures.above or not self._is_among_the_last(row):
            return False
        is_like_catches = figures.is_like_catches(row)
        if not label:
            return self._follows_a_summary(row) and not is_like_catches
        if read_heading(label).unit is not None or figures.is_far_above(row):
            return True
        is_lone = figures.value_count(row) == 1
        if self._follows_a_summary(row):
            return is_lone or not is_like_catches
        return is_set_apart and is_lone and not is_like_catches and not label[0].isdigit()

    def _may_be_another_emitter(self, row: int, oddities: Sequence[Oddity]) -> bool:
        """Whether an odd label may be one spelt otherwise, as among codes but not among numbers or places."""
        shapes = {oddity.column.shape if oddity.column else labels.NUMBER for oddity in oddities}
        if shapes & {labels.NUMBER, labels.PLACE} or not self._figures.above:
            return False
        is_inside = not self._is_among_the_last(row)
        has_no_clear_pattern = len(self._figures.above) <= _FEWEST_TO_COMPARE
        return (is_inside or has_no_clear_pattern) and self._figures.is_like_catches(row)

    def _judge_by_values(self, row: int) -> OddRow | None:
        """Judge a row that no label sets apart. Only its values can, so they must leave no doubt."""
        figures = self._figures
        if len(figures.above) < _FEWEST_TO_COMPARE:
            return None

        label = self._label(row)
        matches = figures.matches(row)
        if self._holds_statistics(row, matches):
            return OddRow(Role.DERIVED, reasons.WORKED_OUT, label)
        if row == len(self._body) - 1 and figures.is_beyond_chance(row, matches):
            # One emitter's repeats all lie near the mean together, so without a label this stays in doubt.
            return OddRow(Role.DERIVED, reasons.WORKED_OUT, label) if label else OddRow(Role.UNKNOWN)

        if self._continues_a_footer(row):
            is_one_named_figure = label and figures.value_count(row) == 1
            if is_one_named_figure or not figures.is_like_catches(row):
                return OddRow(Role.IGNORE, reasons.A_SUMMARY, label)
            return OddRow(Role.UNKNOWN, label=label)
        if self._is_astray(row):
            return OddRow(Role.UNKNOWN, label=label)
        return None

    def _holds_statistics(self, row: int, matches: set[str]) -> bool:
        """Whether a row's matches are borne out by its size, its decimals or where it stands."""
        if self._figures.cannot_be_catches(row, matches):
            return True
        if matches and self._continues_a_footer(row):
            return True
        if arithmetic.telling_statistics(matches) and self._follows_a_rare_gap(row):
            return True
        return "mean" in matches and self._precedes_a_summary(row)

    def _is_astray(self, row: int) -> bool:
        """Whether a row that is no statistic is too unlike the catches to be counted without asking."""
        figures = self._figures
        is_among_places = any(column.shape == labels.PLACE for column in self._labels)
        if is_among_places and not figures.is_like_catches(row):
            return True
        if self._follows_a_rare_gap(row) and figures.is_far_above(row):
            return True
        return not self._labels and figures.is_beyond_any_emitter(row)

    def _continues_a_footer(self, row: int) -> bool:
        return row - 1 in self._odd and not self._has_a_label_seen_before(row)

    def _follows_a_rare_gap(self, row: int) -> bool:
        after_gap = self._table.after_gap
        return row in after_gap and len(after_gap) <= _MOST_GAPS_THAT_SET_APART

    def _follows_a_summary(self, row: int) -> bool:
        return row - 1 in self._odd and self._odd[row - 1].role is not Role.UNKNOWN

    def _precedes_a_summary(self, row: int) -> bool:
        below = row + 1
        if below == len(self._body) or self._has_a_label_seen_before(row):
            return False
        if any(labels.is_summary(oddity.cell.text) for oddity in self._oddities(below)):
            return True
        spreads = arithmetic.telling_statistics(self._figures.matches(below)) - arithmetic.LIKE_THE_NUMBERS
        return bool(spreads) and not self._figures.is_like_catches(below)

    def _is_among_the_last(self, row: int) -> bool:
        """Whether no row with usual labels comes after this one."""
        later = range(row + 1, len(self._body))
        return len(later) <= 2 * _LONGEST_FOOTER and all(self._oddities(other) for other in later)

    def _has_a_label_seen_before(self, row: int) -> bool:
        """Whether a row shares a label with catches above it, and so is of catches whatever is beside it."""
        above = [self._body[earlier] for earlier in self._figures.nearest_above]
        for column in self._labels:
            text = self._body[row][column.index].text
            if text and any(cells[column.index].text == text for cells in above):
                return True
        return False


def _measured_columns(table: Table, label_columns: Sequence[LabelColumn]) -> list[int]:
    """Return the columns that hold neither labels nor what a station logged."""
    left_out = {column.index for column in label_columns}
    if table.header:
        left_out |= {index for index, cell in enumerate(table.header[-1]) if cell.text in CONDITIONS}
    return [index for index in range(len(table.columns_at)) if index not in left_out]


def _judge_run_together(oddities: Sequence[Oddity]) -> OddRow | None:
    """Question "5 3.6" among numbered rows, which is an emitter and its catch with no separator."""
    for column, cell in oddities:
        is_numbered = column is not None and column.shape == labels.NUMBER
        if is_numbered and cell.form is CellForm.WORDS and cell.text[0].isdigit() and " " in cell.text:
            return OddRow(Role.UNKNOWN, label=cell.text)
    return None

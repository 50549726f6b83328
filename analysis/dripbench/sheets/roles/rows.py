"""Finds the rows of a table that hold no catches: means, deviations, pressures and other footers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

from dripbench.i18n import Message
from dripbench.sheets import headers, labels
from dripbench.sheets.headings import CONDITIONS, read_heading
from dripbench.sheets.measures import Measure
from dripbench.sheets.roles import arithmetic
from dripbench.sheets.roles.given import Given
from dripbench.sheets.roles.model import OddRow
from dripbench.sheets.roles.names import Role
from dripbench.sheets.tables import Table
from dripbench.sheets.values import Cell, Form
from dripbench.sheets.vocabulary import Sense, senses

_SAMPLE = 200
_LONGEST_FOOTER = 12
_MOST_LABEL_COLUMNS = 8
_MOST_TESTS = 100  # The audit refuses a table that has this many rows which nothing explains.
_BY_CHANCE = 1e-3
_UNLIKELY = 0.04
# The catches of a row with an unusual label must lie between these shares of the others'.
_LIKE_CATCHES = (0.4, 1.35)

_WORKED_OUT = Message("worked out from the catches")
_A_SUMMARY = Message("a summary")


def find_odd_rows(table: Table, given: Given) -> dict[int, OddRow]:
    odd = _RowFinder(table, given).find()
    for index, assignment in given.rows.items():
        if assignment.role in (Role.PRESSURE, Role.TEMPERATURE, Role.IGNORE):
            label = table.body[index][0].text
            odd[index] = OddRow(assignment.role, Message("left out by you"), label, assignment.unit)
        else:
            odd.pop(index, None)
    return odd


@dataclass(frozen=True)
class _Labels:
    """A column of labels. One that is not `is_filled` names only the first row of each group."""

    index: int
    shape: str
    is_filled: bool
    letters: frozenset[str] = frozenset()  # These are the labels in order, if they are letters.


class _RowFinder:
    def __init__(self, table: Table, given: Given) -> None:
        self._table = table
        self._body = table.body
        self._given = given
        self._labels = _label_columns(table)
        labelling = {column.index for column in self._labels}
        self._measured = [
            index
            for index in range(len(table.columns_at))
            if index not in labelling and not (table.header and table.header[-1][index].text in CONDITIONS)
        ]
        self._odd: dict[int, OddRow] = {}
        self._above: list[int] = []  # These are the rows of catches so far.
        self._run_start = 0  # This is where those since the last summary begin.
        self._tests_left = _MOST_TESTS

    def find(self) -> dict[int, OddRow]:
        for index in range(len(self._body)):
            odd = None if index in self._given.rows else self._judge(index)
            if odd is None:
                if index - 1 in self._odd:
                    self._run_start = len(self._above)
                self._above.append(index)
            else:
                self._odd[index] = odd
        return self._odd

    def _judge(self, index: int) -> OddRow | None:
        unusual = self._unusual_labels(index)
        is_near_the_end = index >= len(self._body) - _LONGEST_FOOTER
        if not unusual and not is_near_the_end:
            return None
        if by_words := self._by_words(index, unusual):
            return by_words
        if not any(self._body[index][at].is_value for at in self._measured):
            first = self._body[index][0]
            is_run_together = (
                unusual and first.form is Form.WORDS and first.text[0].isdigit() and " " in first.text
            )
            is_numbered = self._labels and self._labels[0].shape == labels.NUMBER
            return OddRow(Role.UNKNOWN, None, first.text) if is_run_together and is_numbered else None
        if not self._above:
            return None
        if self._breaks_the_pattern(index, unusual):
            return self._judge_unusual(index, unusual)
        has_telling_label = any(
            it.shape != labels.PROSE and self._body[index][it.index].text for it in self._labels
        )
        return self._judge_unlabelled(index) if is_near_the_end and not has_telling_label else None

    def _unusual_labels(self, index: int) -> list[tuple[_Labels | None, Cell]]:
        """Return the labels of a row that are unlike those of their column, or stand in another column."""
        row = self._body[index]
        unusual: list[tuple[_Labels | None, Cell]] = []
        for column in self._labels:
            cell = row[column.index]
            if not cell.text:
                is_usual = not column.is_filled
            elif column.shape == labels.NUMBER:
                is_usual = cell.is_value
            elif column.letters:
                is_usual = cell.text in column.letters
            else:
                is_alike = labels.shape(cell) == column.shape != labels.PROSE
                is_usual = is_alike and not self._may_be_a_summary(index, column)
            if not is_usual:
                unusual.append((column, cell))
        if unusual and not any(row[column.index].text for column in self._labels):
            first = next((cell for cell in row if cell.text), row[0])
            if first.form is Form.WORDS:
                unusual.append((None, first))
        return unusual

    def _may_be_a_summary(self, index: int, column: _Labels) -> bool:
        """ "Mean 1" has the shape of a code, and "Central value" that of a place."""
        found = senses(self._body[index][column.index].text)
        is_past_the_end = index - 1 in self._odd or Sense.END in senses(
            self._body[index - 1][column.index].text
        )
        is_out_of_place = Sense.MIDDLE in found and index > 0 and is_past_the_end
        return is_out_of_place or not found.isdisjoint({Sense.MEAN, Sense.SUM})

    def _by_words(self, index: int, unusual: Sequence[tuple[_Labels | None, Cell]]) -> OddRow | None:
        for column, cell in unusual:
            if not cell.text or cell.is_value:
                continue
            heading = read_heading(cell.text)
            is_among_prose = column is not None and column.shape == labels.PROSE
            if heading.measure is Measure.PRESSURE or heading.has(Sense.PRESSURE):
                is_summary = labels.is_summary(cell.text)
                role = Role.DERIVED if is_summary else Role.PRESSURE
                return OddRow(role, _A_SUMMARY if is_summary else None, cell.text, heading.unit)
            if heading.measure is Measure.TEMPERATURE or heading.has(Sense.TEMPERATURE):
                return OddRow(Role.TEMPERATURE, None, cell.text, heading.unit)
            if labels.is_summary(cell.text) or self._is_mean(index, column):
                return OddRow(Role.DERIVED, _A_SUMMARY, cell.text, statistic=_named_statistic(cell.text))
            is_other_measure = heading.measure in (Measure.LENGTH, Measure.PERCENT)
            if not is_among_prose and (is_other_measure or heading.has(Sense.NOMINAL, Sense.ASIDE)):
                return OddRow(Role.IGNORE, Message("no catch, by its heading"), cell.text)
        return None

    def _is_mean(self, index: int, column: _Labels | None) -> bool:
        if column is None:
            return False
        start = max(0, index - 1)
        texts = [row[column.index].text for row in self._body[start : index + 5]]
        is_among_places = column.shape == labels.PLACE or column.shape == labels.PROSE
        if not is_among_places:
            return labels.may_be_middle_or_mean(texts[index - start])
        is_last = index >= len(self._body) - _LONGEST_FOOTER and index > 0
        follows_the_end = index > 0 and Sense.END in senses(texts[0])
        recurs = sum(row[column.index].text == texts[index - start] for row in self._body[:_SAMPLE]) > 1
        is_placed_as_a_mean = follows_the_end or (is_last and not recurs)
        return is_placed_as_a_mean and labels.is_mean_among(texts, index - start)

    def _breaks_the_pattern(self, index: int, unusual: Sequence[tuple[_Labels | None, Cell]]) -> bool:
        for column, cell in unusual:
            if column is None or not cell.text:
                return True
            if column.shape == labels.PLACE:
                # Not every word for a place is known, but none comes after the end.
                above = self._body[index - 1][column.index].text
                is_after_the_end = Sense.END in senses(above) or index - 1 in self._odd
                has_usual_label_inside = (
                    column is not self._labels[-1]
                    and len(unusual) == 1
                    and self._body[index][self._labels[-1].index].text
                )
                is_first_again = cell.text == self._body[0][column.index].text
                if is_after_the_end and not is_first_again and not has_usual_label_inside:
                    return True
            elif column.shape != labels.PROSE:
                return True
        return False

    def _judge_unusual(self, index: int, unusual: Sequence[tuple[_Labels | None, Cell]]) -> OddRow | None:
        label = next((cell.text for _column, cell in unusual if cell.text), "")
        is_in_a_footer = index - 1 in self._odd and self._odd[index - 1].role is not Role.UNKNOWN
        matches = self._matches(index)
        is_lone = sum(self._body[index][at].is_value for at in self._measured) == 1
        is_telling = matches - set(arithmetic.AMONG_THE_NUMBERS) or (matches and not is_lone)
        has_other_labels = not label and any(self._body[index][it.index].text for it in self._labels)
        if has_other_labels and not self._is_beyond_chance(index, matches):
            return None
        is_set_apart = (
            is_in_a_footer or index in self._table.after_gap or self._is_followed_by_a_summary(index)
        )
        if not label and not is_set_apart and not self._is_beyond_chance(index, matches, _UNLIKELY):
            # This may as well be a catch whose label was forgotten.
            return OddRow(Role.UNKNOWN)
        if is_telling or (matches and (is_in_a_footer or self._is_followed_by_a_summary(index))):
            return OddRow(Role.DERIVED, _WORKED_OUT, label)
        is_at_the_end = self._is_among_the_last(index)
        is_another_quantity = read_heading(label).unit is not None or self._is_far_above(index)
        is_a_figure = (
            is_set_apart and is_lone and not label[:1].isdigit() and not self._is_like_catches(index)
        )
        goes_on_a_footer = is_in_a_footer and (is_lone or not self._is_like_catches(index))
        if label and is_at_the_end and (goes_on_a_footer or is_another_quantity or is_a_figure):
            return OddRow(Role.IGNORE, _A_SUMMARY, label)
        if not label and is_in_a_footer and not self._is_like_catches(index):
            return OddRow(Role.IGNORE, _A_SUMMARY)
        is_numbered = any(column and column.shape == labels.NUMBER for column, _cell in unusual)
        is_inside = index < len(self._body) - 1 and not self._unusual_labels(len(self._body) - 1)
        is_few = len(self._above) < 4
        if label and not is_numbered and (is_inside or is_few) and self._is_like_catches(index):
            return None
        return OddRow(Role.UNKNOWN, None, label)

    def _is_among_the_last(self, index: int) -> bool:
        """Whether no row with usual labels comes after this one."""
        later = range(index + 1, len(self._body))
        return len(later) <= 2 * _LONGEST_FOOTER and all(self._unusual_labels(row) for row in later)

    def _judge_unlabelled(self, index: int) -> OddRow | None:
        """Where no label sets a row apart, only its values can, so they must leave no doubt."""
        if len(self._above) < 3:
            return None
        label = " ".join(self._body[index][it.index].text for it in self._labels).strip()
        matches = self._matches(index)
        is_in_a_footer = index - 1 in self._odd
        is_set_apart = index in self._table.after_gap and len(self._table.after_gap) <= 2
        is_telling = bool(matches - set(arithmetic.AMONG_THE_NUMBERS))
        if (
            (matches and is_in_a_footer)
            or (is_telling and is_set_apart)
            or self._cannot_be_catches(index, matches)
        ):
            return OddRow(Role.DERIVED, _WORKED_OUT, label)
        is_last = index == len(self._body) - 1
        if is_last and self._is_beyond_chance(index, matches):
            # One emitter's repeats all lie near the mean together, so without a label this stays in doubt.
            return OddRow(Role.DERIVED, _WORKED_OUT, label) if label else OddRow(Role.UNKNOWN)
        if "mean" in matches and self._is_followed_by_a_summary(index) and not self._is_inside_a_group(index):
            return OddRow(Role.DERIVED, _WORKED_OUT, label)
        is_lone = len(self._written(index)) == 1
        if is_in_a_footer and ((label and is_lone) or not self._is_like_catches(index)):
            return OddRow(Role.IGNORE, _A_SUMMARY, label)
        is_astray = any(it.shape == labels.PLACE for it in self._labels) and not self._is_like_catches(index)
        if (
            (is_in_a_footer and not self._is_inside_a_group(index))
            or is_astray
            or (is_set_apart and self._is_far_above(index))
        ):
            return OddRow(Role.UNKNOWN, None, label)
        return None

    def _is_inside_a_group(self, index: int) -> bool:
        """Whether its label came before, so that the summary over it was only of the group before."""
        return any(
            self._body[index][it.index].text
            in {self._body[row][it.index].text for row in self._above[-_SAMPLE:]} - {""}
            for it in self._labels
        )

    def _numbers(self, rows: Sequence[int], column: int) -> list[float]:
        cells = (self._body[row][column] for row in rows)
        return [cell.number or 0 for cell in cells if cell.number is not None or cell.form is Form.BLOCKED]

    def _written(self, index: int) -> dict[int, Cell]:
        row = self._body[index]
        return {at: row[at] for at in self._measured[:_LONGEST_FOOTER] if row[at].number is not None}

    def _matches(self, index: int) -> set[str]:
        """Return the statistics of the rows above that this row holds."""
        written = self._written(index)
        if not written or not self._tests_left:
            return set()
        found: set[str] = set()
        for rows in (self._above[self._run_start :], self._above):
            by_column = [self._matches_in_column(rows, at, cell) for at, cell in written.items()]
            names = set().union(*by_column)
            found |= {it for it in names if 4 * sum(it in each for each in by_column) >= 3 * len(written)}
            if len(written) == 1 and len(self._measured) > 1 and len(rows) <= _SAMPLE:
                found |= self._matches_of_the_block(rows, *written.values())
            if found or not self._run_start:
                break
        if not found:
            self._tests_left -= 1
        return found

    def _matches_in_column(self, rows: Sequence[int], column: int, cell: Cell) -> set[str]:
        """A spreadsheet's formulas pass over the word "blocked", where a person counts it as zero."""
        numbers = self._numbers(rows, column)
        written = [number for row in rows if (number := self._body[row][column].number) is not None]
        return _matching(numbers, cell) | (_matching(written, cell) if written != numbers else set())

    def _matches_of_the_block(self, rows: Sequence[int], cell: Cell) -> set[str]:
        """One number under a grid may be a statistic of all its cells, or of the means of its rows."""
        columns = [self._numbers(rows, at) for at in self._measured]
        found = _matching([number for column in columns for number in column], cell)
        if len({len(column) for column in columns}) == 1:
            found |= _matching([fmean(row) for row in zip(*columns, strict=True)], cell)
        return found

    def _cannot_be_catches(self, index: int, matches: set[str]) -> bool:
        """Whether a row of statistics is far from the catches in size, or has more decimals than they do."""
        if not matches - set(arithmetic.AMONG_THE_NUMBERS):
            return False
        if "sum" in matches and self._is_far_above(index):
            return True
        written = self._written(index)
        above = self._above[-_SAMPLE:]
        # Among a few numbers, one may have another decimal by chance.
        spare = 1 if len(above) < 8 else 0
        finer = [
            at
            for at, cell in written.items()
            if cell.decimals > spare + max(self._body[it][at].decimals for it in above)
        ]
        is_off_the_scale = len(written) > 2 and not self._is_like_catches(index)
        return ("mean" in matches and 2 * len(finer) >= len(written)) or is_off_the_scale

    def _is_beyond_chance(self, index: int, matches: set[str], least_chance: float = _BY_CHANCE) -> bool:
        if not matches - set(arithmetic.AMONG_THE_NUMBERS):
            return False
        chance = 1.0
        for at, cell in self._written(index).items():
            spread = 2 * arithmetic.deviation(self._numbers(self._above[-_SAMPLE:], at))
            chance *= min(1, 2 * arithmetic.half_digit(cell.decimals) / spread) if spread else 1
        return chance < least_chance or self._cannot_be_catches(index, matches)

    def _is_followed_by_a_summary(self, index: int) -> bool:
        if index + 1 == len(self._body):
            return False
        is_named = any(labels.is_summary(cell.text) for _column, cell in self._unusual_labels(index + 1))
        matches = self._matches(index + 1) - {*arithmetic.AMONG_THE_NUMBERS, "mean", "low quarter"}
        return is_named or (bool(matches) and not self._is_like_catches(index + 1))

    def _shares(self, index: int) -> list[float]:
        """Return each number of a row over the usual one of its column."""
        shares = []
        for at, cell in self._written(index).items():
            usual = median(self._numbers(self._above[-_SAMPLE:], at) or [0])
            if usual and cell.number is not None:
                shares.append(cell.number / usual)
        return shares

    def _is_like_catches(self, index: int) -> bool:
        low, high = _LIKE_CATCHES
        return low <= median(self._shares(index) or [1]) <= high

    def _is_far_above(self, index: int) -> bool:
        return median(self._shares(index) or [1]) > 2.5


def _matching(numbers: Sequence[float], cell: Cell) -> set[str]:
    """A whole number is held to a tenth, unless its column is of whole numbers too."""
    assert cell.number is not None
    is_coarse = cell.decimals == 0 and abs(cell.number) < 10 and any(it != int(it) for it in numbers)
    rounding = arithmetic.half_digit(1 if is_coarse else cell.decimals)
    statistics = arithmetic.statistics_of(numbers)
    return {name for name, exact in statistics.items() if arithmetic.rounds_to(exact, cell.number, rounding)}


def _named_statistic(label: str) -> str | None:
    found = senses(label) - {Sense.MIDDLE, Sense.FLOW, Sense.VOLUME}
    if found == {Sense.MEAN}:
        return "mean"
    return "sum" if found == {Sense.SUM} else None


def _label_columns(table: Table) -> list[_Labels]:
    """Return the columns of labels that lead the table, and those among its first that are headed as such."""
    found: list[_Labels] = []
    is_leading = True
    for index in range(min(len(table.columns_at) - 1, _MOST_LABEL_COLUMNS)):
        cells = [row[index] for row in table.body[:_SAMPLE]]
        filled = [cell for cell in cells if cell.text]
        if not filled:
            continue
        heading = next((row[index].text for row in reversed(table.header) if row[index].text), "")
        numbers = [cell.number for cell in filled if cell.number is not None]
        is_counted = labels.counts(numbers) and not read_heading(heading).names_water
        is_named = headers.names_a_label(heading)
        is_leading = is_leading and (is_named or is_counted or _look_like_labels(filled, index))
        if is_leading or (is_counted and (is_named or not found)):
            is_filled = all(cell.text for cell in cells[:3]) and 10 * len(filled) >= 6 * len(cells)
            found.append(_labels_of(table, index, labels.usual_shape(filled), is_filled))
    # An outer label may be written once for its group of rows, and the innermost never is.
    return [replace(it, is_filled=it.is_filled and it is found[-1]) for it in found]


def _look_like_labels(cells: Sequence[Cell], index: int) -> bool:
    is_of_words = any(cell.is_writing for cell in cells[:3]) and not any(cell.is_value for cell in cells[:3])
    has_footer = index == 0 and any(labels.is_summary(cell.text) for cell in cells)
    return is_of_words or has_footer or labels.are_places([cell.text for cell in cells])


def _labels_of(table: Table, index: int, shape: str, is_filled: bool) -> _Labels:
    if shape != labels.LETTER:
        return _Labels(index, shape, is_filled)
    letters = [row[index].text for row in table.body if labels.shape(row[index]) == labels.LETTER]
    in_order = labels.letters_in_order(letters)
    if len(in_order) < 2 and len(set(letters)) > 1:
        return _Labels(index, labels.PROSE, is_filled)
    return _Labels(index, shape, is_filled, frozenset(in_order))

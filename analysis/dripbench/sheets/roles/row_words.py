"""Tells what a row holds from the words of its label: a statistic, pressures or another measure."""

from collections.abc import Sequence

from dripbench.sheets import labels
from dripbench.sheets.headings import read_heading
from dripbench.sheets.measures import UnitMeasure
from dripbench.sheets.roles import reasons
from dripbench.sheets.roles.model import OddRow
from dripbench.sheets.roles.names import Role
from dripbench.sheets.roles.row_figures import RowFigures
from dripbench.sheets.roles.row_labels import (
    LabelColumn,
    Oddity,
    breaks_the_pattern,
)
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import WordSense, senses

_ROWS_AT_AN_END = 12  # Rows of pressures are sought among so many at the top and at the bottom.
_ENDS_OF_A_LATERAL = 2


class RowWords:
    """Reads the labels of one table's rows. Its `figures` settle a word that has two meanings."""

    def __init__(self, table: Table, label_columns: Sequence[LabelColumn], figures: RowFigures) -> None:
        self._body = table.body
        self._labels = label_columns
        self._figures = figures
        ends = [*self._body[:_ROWS_AT_AN_END], *self._body[-_ROWS_AT_AN_END:]]
        texts = [row[column.index].text for row in ends for column in self._labels]
        self._lettered_pressures = labels.lettered_pressures(texts)
        self._has_other_labels = any(row[0].text not in self._lettered_pressures for row in ends)

    def continued_pressures(self, row: int, above: OddRow | None) -> OddRow | None:
        """Return the "End" under "Pressure (psi), Inlet", whose outer label is written only once."""
        if above is None or above.role is not Role.PRESSURE or len(self._labels) < 2:
            return None

        outer, inner = (column.index for column in self._labels[:2])
        cells = self._body[row]
        cells_above = self._body[row - 1]
        is_written_once = cells_above[outer].text == above.label and cells[outer].text in ("", above.label)
        are_ends = labels.is_place(cells_above[inner].text) and labels.is_place(cells[inner].text)
        return above if is_written_once and are_ends else None

    def end_pressures(self, row: int) -> OddRow | None:
        """Return a row such as "P inicio", whose label may look like a place, or like all the others."""
        text = self._body[row][0].text
        has_only_ends = len(self._body) <= _ENDS_OF_A_LATERAL
        if text in self._lettered_pressures and (has_only_ends or self._has_other_labels):
            return OddRow(Role.PRESSURE, label=text)
        if not has_only_ends:
            return None

        heading = read_heading(text)
        is_a_pressure = heading.has(WordSense.PRESSURE) or heading.measure is UnitMeasure.PRESSURE
        if is_a_pressure and heading.has(WordSense.START, WordSense.END):
            return OddRow(Role.PRESSURE, label=text, unit=heading.unit)
        return None

    def judge(self, row: int, oddity: Oddity) -> OddRow | None:
        text = oddity.cell.text
        if oddity.cell.is_value or not labels.has_known_words_or_a_unit(text):
            return None

        heading = read_heading(text)
        if labels.is_summary(text) or self._is_a_mean(row, oddity):
            return OddRow(Role.DERIVED, reasons.A_SUMMARY, text, statistic=_named_statistic(text))
        if heading.measure is UnitMeasure.PRESSURE or heading.has(WordSense.PRESSURE):
            return OddRow(Role.PRESSURE, label=text, unit=heading.unit)
        if text in self._lettered_pressures and breaks_the_pattern(oddity):
            return OddRow(Role.PRESSURE, label=text)
        if heading.measure is UnitMeasure.TEMPERATURE or heading.has(WordSense.TEMPERATURE):
            return OddRow(Role.TEMPERATURE, label=text, unit=heading.unit)
        is_another_measure = heading.measure in (UnitMeasure.LENGTH, UnitMeasure.PERCENT)
        is_no_catch = is_another_measure or heading.has(WordSense.NOMINAL, WordSense.ASIDE)
        if is_no_catch and breaks_the_pattern(oddity):
            return OddRow(Role.IGNORE, reasons.NO_CATCH, text)
        return None

    def _is_a_mean(self, row: int, oddity: Oddity) -> bool:
        """Whether "Media" is a mean, as it is among numbered rows or after the last place.

        Elsewhere its values must tell.
        """
        if not labels.may_be_middle_or_mean(oddity.cell.text):
            return False
        if breaks_the_pattern(oddity):
            return True
        return len(self._figures.above) > 1 and "mean" in self._figures.matches(row)


def _named_statistic(label: str) -> str | None:
    found = senses(label) - {WordSense.MIDDLE, WordSense.FLOW, WordSense.VOLUME}
    if found == {WordSense.MEAN}:
        return "mean"
    return "sum" if found == {WordSense.SUM} else None

"""Reads the numbers that time the visits, in which "1.000" is far more often a thousand than one."""

from collections.abc import Collection, Sequence

from dripbench.messages.errors import InputError
from dripbench.messages.language import _
from dripbench.sheets.numbers import not_a_number
from dripbench.sheets.options import Options
from dripbench.sheets.values import Cell, read_text_cell

_MARKS = {"point": ".", "comma": ","}
_HUNDREDS = 100  # Whoever writes 500 with no decimals does not write 1 with three.


class HoursReader:
    """Decides from all the visits together, and from the decimal marks of the catches, what "1.000" is."""

    def __init__(self, texts: Sequence[str], marks_of_catches: Collection[str], options: Options) -> None:
        self._options = options
        cells = [read_text_cell(text) for text in texts]
        self._own_marks = {cell.decimal_mark for cell in cells if cell.decimal_mark}
        self._marks_of_catches = set(marks_of_catches)
        self._has_hundreds = any(cell.text.isdecimal() and cell.number_or_zero >= _HUNDREDS for cell in cells)

    def read(self, text: str) -> float:
        cell = read_text_cell(text)
        if cell.number is None or cell.number < 0:
            raise InputError(not_a_number(cell))
        if cell.doubtful_mark and self._separates_thousands(cell):
            return round(cell.number * 1000)
        return cell.number

    def _separates_thousands(self, cell: Cell) -> bool:
        mark = cell.doubtful_mark
        if self._options.decimal:
            return mark != _MARKS[self._options.decimal]
        if len(self._own_marks) == 1:
            return mark not in self._own_marks

        catches_have_the_other_mark = len(self._marks_of_catches) == 1 and mark not in self._marks_of_catches
        if self._has_hundreds or catches_have_the_other_mark:
            return True
        problem = _(
            '"{number}" could have decimals or thousands. Write it without a mark, as in {plain}.',
            number=cell.text,
            plain=cell.text.replace(mark, ""),
        )
        raise InputError(problem)

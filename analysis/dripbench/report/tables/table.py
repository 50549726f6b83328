"""What every table is made of."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dripbench.messages.language import _
from dripbench.report import words
from dripbench.results import Interval
from dripbench.units.display import Cell

Row = list[str | Cell]

_MOST_DECIMALS_OF_P = 6


@dataclass(frozen=True)
class Table:
    """The first column names the row. A table that `is_prose` holds sentences, and not numbers.

    Where it `has_users_names`, which may be of any length, a terminal wraps them to keep the table in view.
    """

    title: str
    headings: list[str]
    rows: Sequence[Sequence[str | Cell]]
    note: str = ""
    is_prose: bool = False
    has_users_names: bool = False


def span(interval: Interval | None, decimals: int) -> str:
    """Return an interval as a text, such as "1.2 to 3.4". It is empty if there is no interval."""
    if interval is None:
        return ""
    low, high = interval
    return words.between(str(Cell(low, decimals)), str(Cell(high, decimals)))


def p_cell(p: float | None) -> Cell | str:
    """Return a test's p to three figures. A very small one is given as a bound."""
    if p is None:
        return Cell(None, 0)
    smallest = 10**-_MOST_DECIMALS_OF_P
    if p < smallest:
        return f"< {Cell(smallest, _MOST_DECIMALS_OF_P)}"
    decimals_for_three_figures = 2 - math.floor(math.log10(p))
    return Cell(p, min(decimals_for_three_figures, _MOST_DECIMALS_OF_P))


@dataclass(frozen=True)
class Measure:
    """One row of a table that lists measures. `grade` is the name of the value's class, such as "good"."""

    name: str
    value: Cell
    interval: str = ""
    grade: str | None = None


def table_of_measures(title: str, measures: Sequence[Measure], note: str) -> Table:
    headings = [_("Measure"), _("Value"), _("95 % interval"), _("Class")]
    rows: list[Row] = [
        [measure.name, measure.value, measure.interval, words.class_name(measure.grade)]
        for measure in measures
    ]
    return Table(title, headings, rows, note)

"""A delimited text file, cut into a header and rows."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path

from dripbench.files.headers import Column, read_heading
from dripbench.files.text import FileError, read_text
from dripbench.i18n import _
from dripbench.units import parse_number

MAX_ROWS = 100_000
MAX_COLUMNS = 100
_HEADER_WITHIN = 30
# The comma is last, so that a tie leaves "3,84" in a single column whole.
_SEPARATORS = "\t;|,"


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, column: Column) -> str:
        return self.cells[column.index] if column.index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """`header_line` is None for a bare list of numbers. `titles` are the lines above the header."""

    columns: list[Column]
    rows: list[Row]
    header_line: int | None
    titles: list[int]


def read_table(path: Path) -> Table:
    text = read_text(path)
    if text.count("\n") > MAX_ROWS:
        raise FileError(path, _("The sheet is longer than the limit of {count:,} lines.", count=MAX_ROWS))

    headers = [
        (separator, found) for separator in _SEPARATORS if (found := _find_header(path, text, separator))
    ]
    if not headers:
        return _bare_numbers(path, text)
    separator, (line, columns) = max(headers, key=lambda item: sum(c.role != "other" for c in item[1][1]))
    rows = list(_rows(path, text, separator))
    table = Table(columns, [r for r in rows if r.line > line], line, [r.line for r in rows if r.line < line])
    for row in table.rows:
        if len(row.cells) > len(columns):
            problem = _("This row has more cells than the header. With decimal commas, separate cells with ;")
            raise FileError(path, problem, line=row.line)
    return table


def _rows(path: Path, text: str, separator: str) -> Iterator[Row]:
    """The rows that hold anything, without their trailing empty cells."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > MAX_COLUMNS:
                problem = _("The sheet is wider than the limit of {count} columns.", count=MAX_COLUMNS)
                raise FileError(path, problem, line=reader.line_num)
            if cells:
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise FileError(path, _("This is not CSV: {reason}.", reason=error), line=reader.line_num) from None


def _find_header(path: Path, text: str, separator: str) -> tuple[int, list[Column]] | None:
    """The first row that names a column of catches and has numbers under it."""
    for row, below in pairwise(islice(_rows(path, text, separator), _HEADER_WITHIN)):
        if any(parse_number(cell) is not None for cell in row.cells):
            continue
        columns = [read_heading(index, cell) for index, cell in enumerate(row.cells)]
        is_data = any(parse_number(cell) is not None for cell in below.cells)
        if any(c.holds_catches for c in columns) and (is_data or any(c.role == "emitter" for c in columns)):
            return row.line, columns
    return None


def _bare_numbers(path: Path, text: str) -> Table:
    rows = list(_rows(path, text, "\t"))
    if not rows:
        raise FileError(path, _("The sheet is empty."))
    # "1,64", "2,66", "3,63" are emitters with their catches, however much they look like decimals.
    pairs = [re.fullmatch(r"(\d{1,9}),\d+", row.cells[0]) for row in rows]
    firsts = [int(pair[1]) for pair in pairs if pair]
    count_up = firsts == sorted(firsts) or {1, 2, 3} <= set(firsts)
    are_pairs = len(firsts) == len(rows) and len(set(firsts)) > 2 and count_up
    if are_pairs or parse_number(rows[0].cells[0]) is None or any(len(row.cells) > 1 for row in rows):
        problem = _('No header with catches under it was found. Start with one such as "emitter,flow (L/h)".')
        raise FileError(path, problem, line=rows[0].line)
    return Table([Column(0, "", "volume")], rows, None, [])

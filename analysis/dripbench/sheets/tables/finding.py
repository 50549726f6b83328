"""Goes down a grid, and takes each table at the first values that are still free."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from dripbench.messages.language import _
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.headings import read_heading
from dripbench.sheets.limits import MAX_TABLES
from dripbench.sheets.tables import header, looks
from dripbench.sheets.tables.body import find_sections
from dripbench.sheets.tables.free import FreeCells
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import WordSense

_FEWEST_IN_A_LIST = 3  # One line with fewer values than this is a line of a form.
_NARROWEST_WITH_A_SUMMARY = 4  # A table has two columns at least, and a summary beside it two more.


@dataclass(frozen=True)
class Arrangement:
    """The tables of a grid, and the grid with only the cells that belong to none."""

    tables: list[Table]
    loose: Grid


def find_tables(grid: Grid, given_headers: Iterable[int] = ()) -> Arrangement:
    """Return the tables of a grid. `given_headers` are the rows that the user says are headers."""
    free = FreeCells(grid, given_headers)
    tables: list[Table] = []
    for row in range(len(free.rows)):
        if row not in free.given_headers:
            tables += _tables_from(free, row)
        if len(tables) > MAX_TABLES:
            problem = _("The sheet has more than the limit of {count:,} tables.", count=MAX_TABLES)
            raise SheetError(grid, problem)
    return Arrangement(tables, replace(grid, rows=free.rows))


def _tables_from(free: FreeCells, row: int) -> Iterator[Table]:
    """Yield the tables whose first values are in this row."""
    passed_over = range(0)
    for column, cell in enumerate(free.rows[row]):
        if cell.is_value and column not in passed_over:
            span = free.widened(range(column, column + 1), [row])
            tables = _take_table(free, row, span)
            passed_over = range(0) if tables else span
            yield from tables


def _take_table(free: FreeCells, first_row: int, span: range) -> list[Table]:
    """Return a table for each section under the header, or none if these values begin no table."""
    is_under_a_given_header = first_row - 1 in free.given_headers
    if not is_under_a_given_header and _is_a_statement(free, first_row, span):
        return []

    span = free.widened(span, free.top_rows(first_row, span))
    header_row = header.lowest_row(free, first_row, span)
    if header_row not in free.given_headers and _is_a_header_itself(free, first_row, span, header_row):
        return []

    header_rows = []
    if header_row is not None:
        span = header.full_span(free, header_row, first_row, span)
        header_rows = header.all_rows(free, header_row, span)
    header_cells = [free.cells(row, span) for row in header_rows]
    tables = [
        Table(
            header=header_cells,
            body=[free.cells(row, span) for row in section.rows],
            header_at=header_rows,
            rows_at=section.rows,
            columns_at=list(span),
            after_gap=frozenset(section.after_gap),
        )
        for section in find_sections(free, header_row, first_row, span)
    ]
    if not tables or (len(tables) == 1 and _is_a_form(tables[0])):
        return []

    free.take(header_rows, span)
    for table in tables:
        free.take(table.rows_at, span)
    return tables


def _is_a_statement(free: FreeCells, row: int, span: range) -> bool:
    """Whether the values of a row are stated, as in "Tare, 45 g", and so begin no table."""
    is_over_words = not looks.has_values(free.cells(row + 1, span))
    if is_over_words and looks.is_a_caption_by_its_unit(free.cells(row, span)):
        return True
    if len(span) == 1:
        # A value that stands alone may be introduced by words some way to its left.
        return looks.is_statement(free.rows[row][: span.stop])
    return looks.is_statement(free.cells(row, span))


def _is_a_header_itself(free: FreeCells, row: int, span: range, header_row: int | None) -> bool:
    """Whether a row is a header although it has values.

    Its headings may be numbers, or the first line of a summary may stand beside it.
    """
    if free.is_numbered_header(row, span):
        return True
    cells = free.cells(row, span)
    if header_row is not None or cells[0].is_value or len(span) < _NARROWEST_WITH_A_SUMMARY:
        return False

    below = free.cells(free.next_filled(row, span), span)
    over_values = [cell for cell, under in zip(cells, below, strict=True) if under.is_value]
    return looks.value_count(over_values) < len(over_values) / 2


def _is_a_form(table: Table) -> bool:
    """Whether it is one line of answers, such as a date and a catch time, and no line of catches."""
    if len(table.body) > 1:
        return False

    value_columns = [index for index, cell in enumerate(table.body[0]) if cell.is_value]
    headings = []
    for row in table.header:
        headings += [row[index].text for index in value_columns if row[index].text]
    if any(_heads_catches(text) for text in headings):
        return False

    stated = [text for text in headings if looks.introduces_a_value(text)]
    return len(value_columns) < _FEWEST_IN_A_LIST or len(stated) >= len(value_columns) / 2


def _heads_catches(text: str) -> bool:
    heading = read_heading(text)
    return heading.names_water and not heading.has(WordSense.NOMINAL, WordSense.CONTAINER, WordSense.TARE)

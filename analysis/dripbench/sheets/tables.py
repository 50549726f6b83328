"""Stage 2: the tables of a grid, wherever they stand, and the cells that are left around them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from dripbench.i18n import _
from dripbench.sheets import headers, labels
from dripbench.sheets.addresses import Address
from dripbench.sheets.cells import Grid
from dripbench.sheets.errors import SheetError
from dripbench.sheets.headings import read_heading
from dripbench.sheets.limits import MAX_TABLES
from dripbench.sheets.values import EMPTY, Cell, Form
from dripbench.sheets.vocabulary import Sense

_MOST_HEADER_ROWS = 3
_HEADER_WITHIN = 5  # A header is at most this many rows above its first values.
_WIDEST_SPACER = 2
_TOP_ROWS = 3


@dataclass(frozen=True)
class Table:
    """A rectangle of cells. `header_at`, `rows_at` and `columns_at` say where its parts are in the grid.

    `after_gap` are the rows of the body that follow an empty row. A table that `is_transposed` was turned
    over, so that its rows are columns of the grid.
    """

    header: list[list[Cell]]
    body: list[list[Cell]]
    header_at: list[int]
    rows_at: list[int]
    columns_at: list[int]
    after_gap: frozenset[int] = frozenset()
    is_transposed: bool = False

    def address(self, row: int, column: int) -> Address:
        return self._in_grid(self.rows_at[row], column)

    def header_address(self, level: int, column: int) -> Address:
        return self._in_grid(self.header_at[level], column)

    def _in_grid(self, row_at: int, column: int) -> Address:
        if self.is_transposed:
            return Address(self.columns_at[column], row_at)
        return Address(row_at, self.columns_at[column])

    @property
    def first(self) -> Address:
        return self.header_address(0, 0) if self.header else self.address(0, 0)

    @property
    def last(self) -> Address:
        return self.address(-1, -1)

    def transposed(self, label_count: int) -> "Table":
        """Return the table turned over, with its first `label_count` columns as the header."""
        turned = [list(column) for column in zip(*self.header, *self.body, strict=True)]
        return Table(
            header=turned[:label_count],
            body=turned[label_count:],
            header_at=self.columns_at[:label_count],
            rows_at=self.columns_at[label_count:],
            columns_at=[*self.header_at, *self.rows_at],
            is_transposed=True,
        )


@dataclass(frozen=True)
class Arrangement:
    """The tables of a grid, and the grid with only the cells that belong to none."""

    tables: list[Table]
    loose: Grid


def find_tables(grid: Grid, given_headers: Sequence[int] = ()) -> Arrangement:
    """`given_headers` are rows that the user says are headers."""
    finder = _Finder(grid, set(given_headers))
    tables: list[Table] = []
    for table in finder.tables():
        tables.append(table)
        if len(tables) > MAX_TABLES:
            raise SheetError(
                grid, _("The sheet has more than the limit of {count:,} tables.", count=MAX_TABLES)
            )
    return Arrangement(tables, replace(grid, rows=finder.free))


@dataclass
class _Section:
    """The rows under a header, or under one of the captions that share a header."""

    rows: list[int] = field(default_factory=list)
    after_gap: set[int] = field(default_factory=set)


class _Finder:
    """Goes down the grid. At the first values that are still free, it takes the table that they begin."""

    def __init__(self, grid: Grid, given_headers: set[int]) -> None:
        self.free = [list(row) for row in grid.rows]
        self._given_headers = given_headers

    def tables(self) -> Iterator[Table]:
        for row, cells in enumerate(self.free):
            if row in self._given_headers or not headers.has_values(cells):
                continue
            looked_at = range(0)
            for column in range(len(cells)):
                if cells[column].is_value and column not in looked_at:
                    looked_at = self._widened(range(column, column + 1), [row])
                    found = self._take_table(row, looked_at)
                    if found:
                        looked_at = range(0)
                    yield from found

    def _cells(self, row: int | None, span: range) -> list[Cell]:
        if row is None or not 0 <= row < len(self.free):
            return [EMPTY] * len(span)
        cells = self.free[row][span.start : span.stop]
        return cells + [EMPTY] * (len(span) - len(cells))

    def _text(self, row: int, column: int) -> str:
        is_inside = 0 <= row < len(self.free) and 0 <= column < len(self.free[row])
        return self.free[row][column].text if is_inside else ""

    def _next_filled(self, row: int, span: range) -> int | None:
        for below in range(row + 1, min(row + _HEADER_WITHIN, len(self.free))):
            if headers.filled(self._cells(below, span)):
                return below
        return None

    def _widened(self, span: range, rows: Sequence[int]) -> range:
        """Return a span with the columns beside it that hold anything in these rows."""
        start, stop = span.start, span.stop
        while any(self._text(row, start - 1) for row in rows):
            start -= 1
        while any(self._text(row, stop) for row in rows):
            stop += 1
        return range(start, stop)

    def _take_table(self, first_row: int, span: range) -> list[Table]:
        if headers.is_statement(self._cells(first_row, span)) and len(span) > 1 and not self._given_headers:
            return []
        span = self._widened(span, self._top_rows(first_row, span))
        header_row = self._header_above(first_row, span)
        if not self._begins_a_body(first_row, span, header_row):
            return []

        header_rows = []
        if header_row is not None:
            span = self._span_of_header(header_row, first_row, span)
            header_rows = self._header_rows(header_row, span)
        start = first_row if header_row is None else header_row + 1
        sections = self._sections(start, first_row, span, header_row)
        tables = [self._table(header_rows, section, span) for section in sections if section.rows]
        if not tables or (len(tables) == 1 and _is_a_form(tables[0])):
            return []

        for row in [*header_rows, *(row for section in sections for row in section.rows)]:
            width = len(self.free[row][span.start : span.stop])
            self.free[row][span.start : span.start + width] = [EMPTY] * width
        return tables

    def _top_rows(self, first_row: int, span: range) -> list[int]:
        """Return the first rows of values, since the very first may have gaps."""
        rows = [first_row]
        while len(rows) < _TOP_ROWS and headers.has_values(self._cells(rows[-1] + 1, span)):
            rows.append(rows[-1] + 1)
        return rows

    def _top_values(self, first_row: int, span: range) -> list[Cell]:
        """Return the first row of values, with its gaps filled from the rows under it."""
        columns = zip(*(self._cells(row, span) for row in self._top_rows(first_row, span)), strict=True)
        return [
            next((cell for cell in cells if cell.is_value or cell.is_writing), cells[0]) for cells in columns
        ]

    def _table(self, header_rows: list[int], section: _Section, span: range) -> Table:
        return Table(
            header=[self._cells(row, span) for row in header_rows],
            body=[self._cells(row, span) for row in section.rows],
            header_at=header_rows,
            rows_at=section.rows,
            columns_at=list(span),
            after_gap=frozenset(section.after_gap),
        )

    def _begins_a_body(self, row: int, span: range, header_row: int | None) -> bool:
        cells = self._cells(row, span)
        below = self._cells(self._next_filled(row, span), span)
        if header_row in self._given_headers:
            return True
        if self._is_numbered_header(row, span):
            return False
        whole_row = self.free[row][: span.stop]
        if headers.is_statement(cells) or (len(span) == 1 and headers.is_statement(whole_row)):
            return False
        if header_row is None and not cells[0].is_value:
            # This may be a header, with the first line of a summary beside it.
            over_values = [it for it, under in zip(cells, below, strict=True) if under.is_value]
            return 2 * sum(cell.is_value for cell in over_values) >= len(over_values) or len(span) < 4
        return True

    def _is_numbered_header(self, row: int, span: range) -> bool:
        below_row = self._next_filled(row, span)
        if below_row is None:
            return False
        span = self._widened(span, [row, below_row])
        cells = self._cells(row, span)
        above = self._cells(row - 1, span)
        below = self._cells(below_row, span)
        if not headers.has_values(below):
            return headers.is_upper_header(cells, below) and headers.has_values(cells)
        return headers.is_numbered_header(cells, above, below)

    def _header_above(self, first_row: int, span: range) -> int | None:
        """Look past empty rows, captions and labels with no catch."""
        values = self._top_values(first_row, span)
        for row in range(first_row - 1, max(-1, first_row - 1 - _HEADER_WITHIN), -1):
            cells = self._cells(row, span)
            if row in self._given_headers:
                return row
            if headers.has_values(cells) and self._is_numbered_header(row, span):
                return row
            width = _width_before_statements(cells)
            # A header may have the first line of a summary beside it, but only right over the values.
            has_a_statement = width < len(cells)
            if has_a_statement and (width < 2 or row < first_row - 1):
                continue
            is_answered = (
                len(span) > 1 and any(cell.form is Form.DATE for cell in cells[:2]) and row < first_row - 1
            )
            if not is_answered and headers.has_headings_over(cells[:width], values[:width]):
                return row
        return None

    def _span_of_header(self, header_row: int, first_row: int, span: range) -> range:
        rows = [header_row, first_row]
        span = self._across_spacers(self._widened(span, rows), header_row, first_row)
        headings = self._cells(header_row, span)
        values = self._top_values(first_row, span)
        width = len(span)
        if header_row not in self._given_headers and not self._is_numbered_header(header_row, span):
            width = _width_before_statements(headings) or width

        upper = self._cells(header_row - 1, span)
        names = [heading if heading.text else over for heading, over in zip(headings, upper, strict=True)]
        for index in range(1, width):
            is_last_heading = not any(cell.text for cell in headings[index:])
            begins_a_summary = not names[index].text and is_last_heading and not values[index].is_value
            begins_again = index > 1 and _is_same_label_heading(names[0], names[index], values[0])
            if begins_a_summary or begins_again:
                return span[:index]
        return span[:width]

    def _across_spacers(self, span: range, header_row: int, first_row: int) -> range:
        """Join columns that an empty one parts from the table, unless they have labels of their own."""
        rows = [header_row, first_row]
        while beyond := self._beyond(span.stop, 1, header_row):
            if self._begins_with_labels(beyond, header_row, first_row):
                break
            span = self._widened(range(span.start, beyond + 1), rows)
        before = self._beyond(span.start - 1, -1, header_row)
        if before is None or not self._text(first_row, before):
            return span
        if self._begins_with_labels(span.start, header_row, first_row):
            return span
        return self._widened(range(before, span.stop), rows)

    def _beyond(self, spacer: int, step: int, header_row: int) -> int | None:
        columns = [spacer + step * distance for distance in range(1, _WIDEST_SPACER + 1)]
        return next((column for column in columns if self._text(header_row, column)), None)

    def _begins_with_labels(self, column: int, header_row: int, first_row: int) -> bool:
        span = range(column, column + 1)
        top = [self._cells(row, span)[0] for row in range(first_row, first_row + 4)]
        numbers = [cell.number for cell in top if cell.number is not None]
        is_measured = top[0].is_value and top[1].is_value and not labels.counts(numbers)
        return not is_measured or headers.names_a_label(self._text(header_row, column))

    def _header_rows(self, lowest: int, span: range) -> list[int]:
        rows = [lowest]
        while len(rows) < _MOST_HEADER_ROWS and rows[0] > 0:
            upper = self._cells(rows[0] - 1, span)
            lower = self._cells(rows[0], span)
            is_over_a_unit = len(span) == 1 and upper[0].form is Form.WORDS and headers.is_unit_only(lower[0])
            is_given = rows[0] - 1 in self._given_headers
            if not (is_given or is_over_a_unit or headers.is_upper_header(upper, lower)):
                break
            rows.insert(0, rows[0] - 1)
        return rows

    def _sections(self, start: int, first_row: int, span: range, header_row: int | None) -> list[_Section]:
        """Go down from the header until another begins. Titles and remarks on the way stay free."""
        sections = [_Section()]
        model = self._cells(first_row, span)  # The other rows should resemble the first that has values.
        follows_gap = follows_title = False
        for row in range(start, len(self.free)):
            cells = self._cells(row, span)
            if not any(cell.text for cell in cells):
                follows_gap = True
                continue
            if row > first_row and self._begins_another_table(row, span, model, header_row, follows_gap):
                break
            if not self._is_of_the_body(row, span, model):
                follows_gap = follows_title = True
                continue
            if follows_title and sections[-1].rows and _is_labelled_alike(cells, model):
                sections.append(_Section())
            elif follows_gap:
                sections[-1].after_gap.add(len(sections[-1].rows))
            sections[-1].rows.append(row)
            follows_gap = follows_title = False
        return sections

    def _begins_another_table(
        self, row: int, span: range, model: list[Cell], header_row: int | None, follows_gap: bool
    ) -> bool:
        cells = self._cells(row, span)
        if row in self._given_headers:
            return True
        if header_row is not None and cells == self._cells(header_row, span):
            return True
        if cells[0].is_value:
            return False
        if headers.has_values(cells):
            is_odd = follows_gap or (bool(cells[0].text) and not _is_labelled_alike(cells, model))
            return is_odd and not labels.is_summary(cells[0].text) and self._is_new_numbering(row, span)
        if _is_labelled_alike(cells, model) and cells[0].text and labels.shape(cells[0]) != labels.PROSE:
            return False
        if len(span) == 1 and _is_a_slip(cells[0]):
            return False
        wide = self._widened(span, [row])
        below = self._cells(self._next_filled(row, wide), wide)
        is_over_values = headers.has_headings_over(self._cells(row, wide), below)
        if len(span) == 1 and not headers.names_a_label(cells[0].text):
            return is_over_values and (
                read_heading(cells[0].text).names_water or labels.is_summary(cells[0].text)
            )
        return is_over_values or (len(headers.filled(cells)) > 1 and self._is_over_a_header(row, wide))

    def _is_new_numbering(self, row: int, span: range) -> bool:
        """A row of means may rise from left to right too, so a numbered header must look like one."""
        corner = self._text(row, span.start)
        return (not corner or headers.names_a_label(corner)) and self._is_numbered_header(row, span)

    def _is_over_a_header(self, row: int, span: range) -> bool:
        lower = self._cells(row + 1, span)
        return not headers.has_values(lower) and len(headers.filled(lower)) > 1

    def _is_of_the_body(self, row: int, span: range, model: list[Cell]) -> bool:
        cells = self._cells(row, span)
        words = headers.filled(cells)
        if not headers.has_values(cells):
            return bool(words) and _lacks_its_catches(cells, model)
        if cells[0].is_value and not self._text(row, span.start - 1):
            return True
        with_label = self._cells(row, range(max(0, span.start - 1), span.stop))
        if not headers.is_statement(with_label if cells[0].is_value else cells):
            return True
        if cells[0].is_value:
            return False
        is_labelled_alike = _is_labelled_alike(cells, model)
        is_usual = is_labelled_alike and not words[0].text.endswith(":") and not _states_a_setting(words[0])
        return is_usual or labels.is_summary(words[0].text)


def _width_before_statements(cells: list[Cell]) -> int:
    """Return how many cells of a row come before its first value and the words that introduce it."""
    first_value = next((index for index, cell in enumerate(cells) if cell.is_value), None)
    return len(cells) if first_value is None else max(0, first_value - 1)


def _is_same_label_heading(first: Cell, other: Cell, first_label: Cell) -> bool:
    if not first.text or other.text != first.text or other.is_copy != first.is_copy:
        return False
    heading = read_heading(first.text)
    is_measured = heading.names_water or heading.counter or heading.has(Sense.TIME)
    return not is_measured or not first_label.is_value


def _is_labelled_alike(cells: list[Cell], model: list[Cell]) -> bool:
    if not cells[0].text:
        return len(cells) > 1 and labels.shape(cells[1]) == labels.shape(model[1])
    return labels.shape(cells[0]) == labels.shape(model[0])


def _lacks_its_catches(cells: list[Cell], model: list[Cell]) -> bool:
    """Whether a row with no values is one of the body all the same, by its labels or its marks."""
    if _is_run_together(cells[0]):
        return True
    if len(cells) == 1:
        return _is_a_slip(cells[0])
    if any(cell.form is Form.MISSING for cell in cells[1:]):
        return True
    shapes = [
        (labels.shape(cell), labels.shape(of))
        for cell, of in zip(cells[:2], model, strict=False)
        if cell.text
    ]
    return any(shape == usual != labels.PROSE for shape, usual in shapes)


def _is_a_slip(cell: Cell) -> bool:
    """Whether a cell among bare numbers was meant for one, as "4O" and "-" were."""
    return cell.form is Form.MISSING or (
        cell.text[:1].isdigit() and cell.form is Form.WORDS and " " not in cell.text
    )


def _is_run_together(cell: Cell) -> bool:
    """Whether it is a row of numbers that lacks its separators, as "5 3.6" is."""
    return (
        cell.form is Form.WORDS
        and re.fullmatch(r"\S*\d\S*(?:[ ;,\t]+[\d.,]*\d)+", cell.text) is not None
        and cell.text[0].isdigit()
    )


def _states_a_setting(cell: Cell) -> bool:
    heading = read_heading(cell.text)
    return heading.unit is not None or heading.has(Sense.TIME, Sense.TARE, Sense.PRESSURE, Sense.TEMPERATURE)


def _is_a_form(table: Table) -> bool:
    """Whether it is one line of answers, such as a date and a catch time, and no line of catches."""
    if len(table.body) > 1:
        return False
    columns = [index for index, cell in enumerate(table.body[0]) if cell.is_value]
    texts = [row[index].text for row in table.header for index in columns]
    headings = [read_heading(text) for text in texts]
    if any(it.names_water and not it.has(Sense.NOMINAL, Sense.CONTAINER, Sense.TARE) for it in headings):
        return False
    stated = [text for text in texts if text and headers.introduces_a_value(text)]
    return len(columns) < 3 or 2 * len(stated) >= len(columns)

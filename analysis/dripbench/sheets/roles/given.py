"""Finds the columns and rows to which the user gave a role."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from dripbench.sheets.addresses import Area, parse_area
from dripbench.sheets.options import Assignment, Options
from dripbench.sheets.roles.names import LABELS, Role
from dripbench.sheets.tables.table import Table
from dripbench.sheets.vocabulary import plain

_MOST_LABEL_COLUMNS = 4  # A row's label is sought in this many columns.
_LONGEST_SHORT_ADDRESS = 2  # A target as short as "B" or "B2" is an address, and never a row's label.


@dataclass
class GivenRoles:
    """The roles given in one table, by the index of a column, of a row of the body, or of the header.

    `chosen` are the columns that the option `column` names. An `ambiguous` assignment names one column by its
    heading and another by its letter.
    """

    columns: dict[int, Assignment] = field(default_factory=dict)
    rows: dict[int, Assignment] = field(default_factory=dict)
    levels: dict[int, Assignment] = field(default_factory=dict)
    chosen: list[int] = field(default_factory=list)
    matched: set[Assignment] = field(default_factory=set)
    ambiguous: set[Assignment] = field(default_factory=set)


def find_given(tables: Sequence[Table], options: Options) -> list[GivenRoles]:
    """Return the roles given in each table.

    A heading or a label goes before an address, so that "R2" is the second repeat and not a cell.
    """
    givens = [GivenRoles() for _table in tables]
    for assignment in options.assignments:
        _assign(tables, givens, assignment)
    if options.column:
        for given, chosen in zip(givens, _chosen_columns(tables, options.column), strict=True):
            given.chosen = chosen
    return givens


def _assign(tables: Sequence[Table], givens: Sequence[GivenRoles], assignment: Assignment) -> None:
    is_a_row_number = assignment.target.isdigit()
    if not is_a_row_number:
        for table, given in zip(tables, givens, strict=True):
            _assign_by_name(table, given, assignment)

    area = assignment.area
    if area and not any(assignment in given.matched for given in givens):
        for table, given in zip(tables, givens, strict=True):
            _assign_by_area(table, given, assignment, area)


def _chosen_columns(tables: Sequence[Table], name: str) -> list[list[int]]:
    """Return the columns that a heading, or else an address, names in each table."""
    by_heading = [_headed(table, name) for table in tables]
    area = parse_area(name)
    if any(by_heading) or area is None:
        return by_heading
    return [_columns_in(table, area) for table in tables]


def _squeezed(text: str) -> str:
    return "".join(plain(text).replace("(", "").replace(")", "").split())


def _headed(table: Table, name: str) -> list[int]:
    """Return the columns whose heading, or a part of it, is this name."""
    wanted = _squeezed(name)
    whole = []
    in_part = []
    for index, parts in enumerate(_heading_parts(table)):
        if wanted == "".join(parts):
            whole.append(index)
        elif wanted in parts:
            in_part.append(index)
    return whole or in_part


def _heading_parts(table: Table) -> Iterator[list[str]]:
    """Yield the distinct parts of each column's heading. An empty upper part takes the one on its left."""
    no_parts = [""] * len(table.header)
    on_the_left = no_parts
    for cells in zip(*table.header, strict=True):
        texts = [_squeezed(cell.text) for cell in cells]
        if texts[-1]:
            texts = [text or left for text, left in zip(texts, on_the_left, strict=True)]
            on_the_left = texts
        else:
            on_the_left = no_parts
        yield list(dict.fromkeys(text for text in texts if text))


def _assign_by_name(table: Table, given: GivenRoles, assignment: Assignment) -> None:
    target = assignment.target
    area = assignment.area
    columns = _headed(table, target) or _headed(table, target.removeprefix("heading "))
    if columns:
        lettered = _columns_in(table, area) if area and area.rows is None else []
        if lettered and lettered != columns:
            given.ambiguous.add(assignment)
        given.columns |= dict.fromkeys(columns, assignment)
        given.matched.add(assignment)
        return

    if is_a_short_address(target):
        return
    for index in rows_labelled(table, target):
        given.rows[index] = assignment
        given.matched.add(assignment)


def is_a_short_address(target: str) -> bool:
    return len(target) <= _LONGEST_SHORT_ADDRESS and parse_area(target) is not None


def rows_labelled(table: Table, label: str) -> list[int]:
    """Return the rows of the body that have this label."""
    wanted = plain(label)
    return [
        index
        for index, row in enumerate(table.body)
        if any(not cell.is_value and plain(cell.text) == wanted for cell in row[:_MOST_LABEL_COLUMNS])
    ]


def _as_the_table_sees(table: Table, area: Area) -> Area:
    return Area(rows=area.columns, columns=area.rows) if table.is_transposed else area


def _inside(in_grid: Sequence[int], span: range | None) -> list[int]:
    """Return the indexes of the rows or columns that lie within a span of the grid. None spans them all."""
    return [index for index, position in enumerate(in_grid) if span is None or position in span]


def _columns_in(table: Table, area: Area) -> list[int]:
    area = _as_the_table_sees(table, area)
    if area.columns is None or not _inside([*table.header_at, *table.rows_at], area.rows):
        return []
    return _inside(table.columns_at, area.columns)


def _assign_by_area(table: Table, given: GivenRoles, assignment: Assignment, area: Area) -> None:
    area = _as_the_table_sees(table, area)
    columns = _inside(table.columns_at, area.columns)
    body_rows = _inside(table.rows_at, area.rows)
    header_rows = _inside(table.header_at, area.rows)
    if not columns or not (body_rows or header_rows):
        return
    given.matched.add(assignment)

    is_along_one_row = area.rows is not None and len(area.rows) == 1 and len(columns) > 1
    names_rows = area.columns is None or is_along_one_row
    if not names_rows:
        given.columns |= dict.fromkeys(columns, assignment)
    elif header_rows and assignment.role in (*LABELS, Role.PRESSURE):
        given.levels |= dict.fromkeys(header_rows, assignment)
    else:
        given.rows |= dict.fromkeys(body_rows, assignment)

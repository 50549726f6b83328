"""Columns, and the header of one to three rows that stands over them."""

from dataclasses import dataclass, replace
from itertools import groupby

from support.layouts.cells import BLANK, Cell

HEADING_FORMS = ("{} ({})", "{} ({})", "{} ({})", "{} [{}]", "{} {}", "{}, {}", "{}({})", "{}\n({})")


@dataclass(frozen=True)
class Column:
    """`spans` are the headings shared with the neighbouring columns, from the top down."""

    name: object
    cells: list
    role: str | None
    unit: str = ""
    spans: tuple = ()


def heading(author, name, unit):
    if not unit:
        return name
    if not name:
        return unit
    return author.pick("heading form", HEADING_FORMS).format(name, unit)


def table(author, columns):
    return header(author, columns) + body(columns)


def body(columns):
    marked = [[replace(cell, column_role=column.role) for cell in column.cells] for column in columns]
    return [list(row) for row in zip(*marked, strict=True)]


def header(author, columns):
    has_units = any(column.unit for column in columns)
    if has_units and author.chance("units row", 0.15):
        names = [Cell(column.name) for column in columns]
        unit_rows = [[_unit_cell(author, column.unit) for column in columns]]
    else:
        names = [Cell(heading(author, column.name, column.unit)) for column in columns]
        unit_rows = []

    depth = max(len(column.spans) for column in columns)
    span_rows = [_span_row(columns, level) for level in range(depth)]
    if depth and author.chance("plain headings at the top", 0.6):
        for index, column in enumerate(columns):
            if not column.spans:
                span_rows[0][index] = replace(names[index], height=depth + 1)
                names[index] = BLANK

    rows = [*span_rows, names, *unit_rows]
    return [[replace(cell, row_role="header") for cell in row] for row in rows]


def _unit_cell(author, unit):
    if not unit:
        return BLANK
    return Cell(author.pick("unit form", ["{}", "({})", "[{}]"]).format(unit))


def _span_row(columns, level):
    row = []
    for spans, neighbours in groupby(columns, key=lambda column: column.spans[: level + 1]):
        width = len(list(neighbours))
        if spans:
            row.append(Cell(spans[level], width=width))
        else:
            row.append(BLANK)
        row.extend([BLANK] * (width - 1))
    return row

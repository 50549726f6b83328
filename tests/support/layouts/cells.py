"""Cells, and blocks of them. A block is a list of rows, and a row is a list of cells."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Cell:
    """`width` and `height` are the extent of a merged cell.

    The roles are those that a user would give to the cell's whole column or row with the `role` option.
    """

    value: object = None
    decimals: int = 0
    suffix: str = ""
    width: int = 1
    height: int = 1
    column_role: str | None = None
    row_role: str | None = None


BLANK = Cell()


def number(value, decimals):
    if value is None:
        return BLANK
    # Adding zero turns a negative zero into a plain one.
    return Cell(round(value, decimals) + 0.0, decimals)


def numbers_in(cells):
    """Return the measured numbers, passing over words and blanks as a spreadsheet's formulas do."""
    return [cell.value for cell in cells if isinstance(cell.value, float)]


def as_cells(values):
    return [Cell(value) for value in values]


def written_once(values):
    """Write each run of equal values in its first row only, merged down where the file can merge."""
    cells = []
    first = 0
    for index, value in enumerate(values):
        if index > 0 and value == values[index - 1]:
            cells[first] = replace(cells[first], height=index - first + 1)
            cells.append(BLANK)
        else:
            first = index
            cells.append(Cell(value))
    return cells


def ignored_row(cells):
    return [replace(cell, row_role="ignore") for cell in cells]


def ignored_columns(block):
    return [[replace(cell, column_role="ignore", row_role=None) for cell in row] for row in block]


def blank_rows(count):
    return [[] for _ in range(count)]


def padded(block, height=0):
    """Return the block as a full rectangle, of at least the given height."""
    width = max(len(row) for row in block)
    rows = block + blank_rows(height - len(block))
    return [row + [BLANK] * (width - len(row)) for row in rows]


def beside(left, right, gap):
    height = max(len(left), len(right))
    pairs = zip(padded(left, height), padded(right, height), strict=True)
    return [left_row + [BLANK] * gap + right_row for left_row, right_row in pairs]


def transposed(block):
    return [[_turned(cell) for cell in column] for column in zip(*padded(block), strict=True)]


def _turned(cell):
    column_role = None if cell.row_role == "header" else cell.row_role
    return replace(
        cell, width=cell.height, height=cell.width, column_role=column_role, row_role=cell.column_role
    )

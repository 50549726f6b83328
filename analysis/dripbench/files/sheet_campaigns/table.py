"""Reads one of a campaign's [tables] by the fields of its rows' model. What does not fit is refused."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from dripbench.disk.text import FileError, read_text
from dripbench.files.sheet_campaigns.cells import find_decimal_mark
from dripbench.files.sheet_campaigns.columns import TRIAL, Column, columns_of, find_column
from dripbench.files.toml import field_at_fault
from dripbench.messages.errors import InputError, printable
from dripbench.messages.language import _, listing
from dripbench.model.fields import Frozen, Name, explain
from dripbench.sheets.limits import check_size, short_quote

# A user may add such a column. Any other that is unknown could be a misspelt measurement, and is refused.
_HEADINGS_OF_REMARKS = ("notes", "remarks", "comments", "notas", "observaciones", "comentarios")
_SEPARATORS = (",", ";", "\t")
# This is Excel's own way to name the separator, which the headings show as well.
_DECLARED_SEPARATOR = re.compile(r'\A"?sep=."?(?=\n)')


class TableRow(NamedTuple):
    """A row of a table, with the name of its trial and where it stands."""

    trial: str
    row: Frozen
    path: Path
    line: int


class _Owner(Frozen):
    trial: Name


class _Line(NamedTuple):
    number: int
    cells: list[str]


def read_table(path: Path, row_model: type[Frozen]) -> list[TableRow]:
    """Return the rows of a table, in their order."""
    text = _DECLARED_SEPARATOR.sub("", read_text(path))
    check_size(path, rows=text.count("\n"))

    first_line, _newline, _rest = text.lstrip().partition("\n")
    separator = max(_SEPARATORS, key=first_line.count)
    lines = _filled_lines(path, text, separator)
    if not lines:
        raise FileError(path, _("The sheet is empty."))

    header, *body = lines
    columns = _read_header(path, header, [TRIAL, *columns_of(row_model)])
    for line in body:
        _check_width(path, line, header)

    decimal_mark = find_decimal_mark(_numbers(body, columns), separator)
    reader = _RowReader(path, row_model, columns, decimal_mark)
    return [reader.read(line) for line in body]


def _filled_lines(path: Path, text: str, separator: str) -> list[_Line]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines = []
    try:
        for fields in reader:
            check_size(path, columns=len(fields))
            cells = [field.strip() for field in fields]
            if any(cells):
                lines.append(_Line(reader.line_num, cells))
    except csv.Error as error:
        raise FileError(path, _("This is not CSV: {reason}.", reason=error), line=reader.line_num) from None
    return lines


def _read_header(path: Path, header: _Line, known: list[Column]) -> dict[int, Column]:
    """Return the columns that have a heading, by their position."""
    columns: dict[int, Column] = {}
    names = set()
    for position, heading in enumerate(header.cells):
        if not heading or heading.lower() in _HEADINGS_OF_REMARKS:
            continue
        try:
            column = find_column(heading, known)
        except InputError as error:
            raise _error(path, header, heading, error) from None
        if column.name in names:
            raise _error(path, header, heading, _("Another column has this heading. Remove one."))
        columns[position] = column
        names.add(column.name)

    missing = [column.heading for column in known if column.is_required and column.name not in names]
    if missing:
        problem = _("These columns are missing: {headings}. Add them.", headings=listing(missing))
        raise FileError(path, problem, line=header.number)
    return columns


def _check_width(path: Path, line: _Line, header: _Line) -> None:
    """A cell too many or too few would put the row's other values under the wrong headings."""
    if len(line.cells) != len(header.cells):
        problem = _("This row does not have one cell for each heading. Look for a comma too many or too few.")
        raise FileError(path, problem, line=line.number)

    for heading, cell in zip(header.cells, line.cells, strict=True):
        if cell and not heading:
            problem = _('"{text}" stands under no heading. Remove it.', text=printable(short_quote(cell)))
            raise FileError(path, problem, line=line.number)


def _numbers(body: Sequence[_Line], columns: dict[int, Column]) -> list[str]:
    positions = [position for position, column in columns.items() if column.is_numeric]
    return [line.cells[position] for line in body for position in positions]


class _RowReader:
    def __init__(
        self, path: Path, row_model: type[Frozen], columns: dict[int, Column], decimal_mark: str | None
    ) -> None:
        self._path = path
        self._row_model = row_model
        self._columns = columns
        self._decimal_mark = decimal_mark

    def read(self, line: _Line) -> TableRow:
        values = self._read_cells(line)
        try:
            owner = _Owner.model_validate({TRIAL.name: values.pop(TRIAL.name)})
            row = self._row_model.model_validate(values)
        except ValidationError as invalid:
            complaint = invalid.errors()[0]
            field = ".".join(str(key) for key in field_at_fault(complaint))
            raise _error(self._path, line, field, explain(complaint)) from None
        return TableRow(trial=owner.trial, row=row, path=self._path, line=line.number)

    def _read_cells(self, line: _Line) -> dict[str, str | float]:
        values = {}
        for position, column in self._columns.items():
            cell = line.cells[position]
            try:
                if cell:
                    values[column.name] = column.read(cell, self._decimal_mark)
                elif column.is_required:
                    raise InputError(_("The cell is empty. Fill it in, or remove its row."))
            except InputError as error:
                raise _error(self._path, line, column.name, error) from None
        return values


def _error(path: Path, line: _Line, heading: str, problem: object) -> FileError:
    place = _('column "{name}"', name=printable(short_quote(heading))) if heading else ""
    return FileError(path, problem, line=line.number, place=place)

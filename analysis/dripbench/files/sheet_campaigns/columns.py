"""The columns of a table. Each is a field of the rows' model, and a quantity's heading has its unit."""

import re
from dataclasses import dataclass, replace
from typing import Self, get_args

from dripbench.files.sheet_campaigns import cells
from dripbench.messages.errors import InputError
from dripbench.messages.language import _, listing
from dripbench.model.fields import Frozen, Quantity

_HEADING = re.compile(r"(?P<name>[^()]*)(?:\((?P<unit>[^()]*)\))?")


@dataclass(frozen=True)
class Column:
    """A column of labels, of plain numbers, or of a `quantity` in `unit`."""

    name: str
    is_required: bool
    is_numeric: bool = False
    quantity: Quantity | None = None
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def write(self, value: str | float | None) -> str:
        """Return the cell for a value, which is in SI."""
        if value is None:
            return ""
        if not self.is_numeric:
            return cells.write_label(str(value))

        number = float(value)
        if self.quantity is not None:
            number /= self.quantity.dimension.size(self.unit)
        return cells.write_number(number)

    def read(self, cell: str, decimal_mark: str | None) -> str | float:
        """Return the value, in SI, of a cell that is not empty."""
        if not self.is_numeric:
            return cells.read_label(cell)

        number = cells.read_number(cell, decimal_mark)
        if self.quantity is not None:
            return self.quantity.dimension.to_si(number, self.unit)
        # A field that counts takes no float.
        return int(number) if number.is_integer() else number

    def in_unit(self, unit: str) -> Self:
        """Return the column of a heading that gives this unit, or none."""
        needs_a_unit = self.quantity is not None
        has_a_unit = bool(unit)
        if has_a_unit != needs_a_unit:
            raise InputError(_('Write this heading as "{heading}".', heading=self.heading))

        if self.quantity is not None:
            # This refuses a unit of another dimension.
            self.quantity.dimension.size(unit)
        return replace(self, unit=unit)


# Every table starts with the name of the trial that a row belongs to.
TRIAL = Column(name="trial", is_required=True)


def columns_of(row_model: type[Frozen]) -> list[Column]:
    """Return a column for each field of a model, with each quantity in its usual unit."""
    columns = []
    for name, field in row_model.model_fields.items():
        parts = _parts_of(field.rebuild_annotation())
        column = Column(name=name, is_required=field.is_required(), is_numeric=float in parts or int in parts)
        for part in parts:
            if isinstance(part, Quantity):
                column = replace(column, quantity=part, unit=part.unit)
        columns.append(column)
    return columns


def find_column(heading: str, columns: list[Column]) -> Column:
    """Return the column that a heading names, in the unit that it gives."""
    written = _HEADING.fullmatch(heading)
    for column in columns:
        if written and written["name"].strip().lower() == column.name:
            unit = written["unit"] or ""
            return column.in_unit(unit.strip())

    headings = listing([column.heading for column in columns])
    raise InputError(_("This table has only these columns: {headings}.", headings=headings))


def _parts_of(annotation: object) -> list[object]:
    """Return a field's type, with all the types and marks that it is made of."""
    parts = [annotation]
    for argument in get_args(annotation):
        parts += _parts_of(argument)
    return parts
